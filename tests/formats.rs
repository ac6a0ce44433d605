//! What each format writes.

mod command;

use std::fs;

use command::{run, run_in};
use serde_json::json;

const LABELS: &str = r#"[{name: "=1+2", n: -3}, {name: "a, \"b\" & $c_1$ \\input", n: -x}]"#;

fn shown(format: &str, script: &str) -> String {
    run(&["--format", format], script).success()
}

/// Random values of each type, with sparse, dense, rational and repeated factors.
fn samples() -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut poly = |variable: &str| {
        let mut term = |k| {
            format!(
                "({}/{})*{variable}^{k}",
                random.i32(-2..3),
                [1, 1, 11][random.usize(..3)]
            )
        };
        let terms: Vec<String> = (0..3).map(&mut term).collect();
        format!(
            "({} + {}{variable}^{})",
            terms.join(" + "),
            ["", "-"][random.usize(..2)],
            random.usize(3..5)
        )
    };
    let mut samples = Vec::new();
    for modulus in ["", " mod 2", " mod 7", " mod 2^61 - 1"] {
        for variable in ["x", "t", "x", "z"] {
            let [a, b, c] = [(); 3].map(|()| poly(variable));
            let shapes = [
                format!("{a}^40"),
                format!("{a}/({variable}^2*{b}^3*{c})"),
                format!("-{a}*D^3 - D^2/{b} - 1/{variable}*D - {c}"),
                format!("matrix([[{a}, 0], [-1/{variable}, {b}/{c}^2]])"),
                format!("[{a}, [], [-3/11, D{variable}^2], {{f: 1/{b}}}]"),
                format!("charpoly(matrix([[{a}, 1], [1/{b}, 0]]))"),
            ];
            samples.extend(shapes.map(|shape| shape + modulus));
        }
    }
    samples
}

#[test]
fn plain_text_takes_one_line_and_reads_back() {
    let mut values = samples();
    let edges = [
        "0*D",
        "0*x mod 3",
        "-2^200/3",
        "[1 mod 5, 2 mod 7, 3]",
        "-5..-2",
        "[\"a\\n\\\"\", true]",
        "{\"a b\": 1, \"if\": 2}",
        "(x + 3)^20000 mod 1000003",
        "curvature(D - x^5 - 1/(x^2 + 1) mod 2^61 - 1)",
        "curvature((x^2 + 1)*D^2 + x*D + 3*x mod 101)",
    ];
    values.extend(edges.map(String::from));
    let printed = shown("plain", &values.join(";\n"));
    assert_eq!(printed.lines().count(), values.len());
    let script: String = values
        .iter()
        .zip(printed.lines())
        .map(|(value, text)| format!("v := {text}; assert(v == ({value})); v;\n"))
        .collect();
    // Equality would reduce a value that had lost its modulus, so the text must come back too.
    assert!(shown("plain", &script) == printed);
}

#[test]
fn formulas_have_nothing_needless() {
    let cases = [
        (
            "3 + x*D + (1 + x^2)*D^2 mod 101",
            "(x^2 + 1)*D^2 + x*D + 3 mod 101",
            r"\left(x^{2} + 1\right) \partial_{x}^{2} + x \partial_{x} + 3 \pmod{101}",
        ),
        (
            "-D^2 + (1 - t)*D - t + 1/2",
            "-Dt^2 - (t - 1)*Dt - t + 1/2",
            r"-\partial_{t}^{2} - \left(t - 1\right) \partial_{t} - t + \frac{1}{2}",
        ),
        (
            "1/(x^2 + 1)^101 mod 103",
            "1/(x^2 + 1)^101 mod 103",
            r"\frac{1}{\left(x^{2} + 1\right)^{101}} \pmod{103}",
        ),
        (
            "-1/(6*x^2 + 3*x)*D",
            "-1/(3*x*(2*x + 1))*D",
            r"-\frac{1}{3 x \left(2 x + 1\right)} \partial_{x}",
        ),
        (
            "matrix([[1, x], [0, -1]])",
            "matrix([[1, x], [0, -1]])",
            r"\begin{pmatrix} 1 & x \\ 0 & -1 \end{pmatrix}",
        ),
        (
            "[x, 8] mod 7",
            "[x, 1] mod 7",
            r"\left[x, 1\right] \pmod{7}",
        ),
    ];
    for (value, plain, latex) in cases {
        assert_eq!(shown("plain", value).trim_end(), plain);
        assert_eq!(shown("latex", value).trim_end(), latex);
    }
}

#[test]
fn json_has_one_line_for_each_value() {
    let text = shown(
        "json",
        "2^100; [1/2, 9 mod 7, true, 1..2]; {a: \"\\\"\\n\", L: D*x mod 5}; 1/t; print(\"hi\")",
    );
    let values: Vec<serde_json::Value> = text
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(values[0].to_string(), "1267650600228229401496703205376");
    let operator = json!({"type": "operator", "modulus": 5, "text": "x*D + 1 mod 5"});
    let fraction = json!({"type": "fraction", "modulus": null, "text": "1/t"});
    assert_eq!(
        values[1..],
        [
            json!(["1/2", 2, true, [1, 2]]),
            json!({"a": "\"\n", "L": operator}),
            fraction,
            json!("hi")
        ]
    );
}

#[test]
fn json_refuses_a_range_that_would_never_end() {
    let run = run(&["--format", "json"], "[{a: 10..10^100}]");
    assert!(
        run.status == Some(1) && run.out.is_empty() && run.err.contains("10^8"),
        "{run:?}"
    );
}

#[test]
fn labels_stay_text_in_csv() {
    let text = shown("csv", LABELS);
    let rows: Vec<csv::StringRecord> = csv::Reader::from_reader(text.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect();
    assert!(text.starts_with("name,n\n"));
    assert_eq!(
        rows,
        [
            vec!["'=1+2", "-3"],
            vec![r#"a, "b" & $c_1$ \input"#, "(-x)"]
        ]
    );
    assert_eq!(shown("csv", "[{a: 1}, {b: 2}]"), "a,b\n1,\n,2\n");
    assert_eq!(shown("csv", "sweep(D, 24..28)"), "p,solutions,curvature\n");
    assert!(
        run(&["--format", "csv"], "D")
            .err
            .contains("list of records")
    );
}

#[test]
fn labels_stay_text_in_latex() {
    let text = shown("latex", LABELS);
    assert!(
        text.starts_with("\\begin{tabular}{ll}\nname & n \\\\\n"),
        "{text}"
    );
    assert!(
        text.contains(r#"a, "b" \& \$c\_1\$ \textbackslash{}input & $-x$ \\"#),
        "{text}"
    );
}

#[test]
fn a_picture_has_each_prime_and_no_markup_from_labels() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"export(sweep(2*x*D - 1, 2..12), "a.svg"); export([{p: 5, curvature: "<script>"}], "b.svg")"#;
    run_in(folder.path(), &[], script).success();
    let [sweep, forged] =
        ["a.svg", "b.svg"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    for text in [
        ">2<",
        ">3<",
        ">5<",
        ">7<",
        ">11<",
        "zero: 4",
        "bad prime: 1",
        "not proof",
    ] {
        assert!(sweep.contains(text), "{text}");
    }
    assert!(forged.ends_with("</svg>\n") && !forged.contains("script"));
}

#[test]
fn a_sweep_is_called_evidence_and_its_plot_reads_without_colour() {
    assert!(
        shown("pretty", "sweep(D - 1, 2..9)")
            .ends_with("evidence, not proof: other primes may differ.\n")
    );
    let plot = shown("plain", "plot(sweep(theta^2 - 2, 2..8))");
    assert!(
        plot.starts_with("2○  3×  5×  7●\n") && plot.contains("× not nilpotent"),
        "{plot}"
    );
}

#[test]
fn pretty_output_fits_the_screen_and_says_when_it_is_shortened() {
    let huge = [
        "(x + 1)^5000 mod 10007",
        "3^100000",
        "primes(2..10^5)",
        "(D + x)^90",
        "[{k: k, f: (x + k)^30, g: D^k*x} for k in 1..100]",
        "identity(60)",
        "matrix([[(x + i + j)^90 for i in 1..7] for j in 1..7])",
        "{a: [matrix([[(x + 1)^900]])], b: [[[primes(2..10^4)]]]}",
        "curvature((x^2 + 1)*D^2 + x*D + 3*x mod 1009)",
    ];
    for value in huge {
        let text = shown("pretty", value);
        assert!(
            text.contains("Shortened: ") && text.contains("print(%)") && text.lines().count() < 400,
            "{text}"
        );
        assert!(
            text.lines().all(|line| line.chars().count() <= 80),
            "{text}"
        );
    }
    let wrapped = shown("pretty", "(x - 1)^30*D + 1/(x + 2)^3");
    assert!(wrapped.lines().count() > 3 && !wrapped.contains('…'));
    assert_eq!(
        shown("plain", &wrapped),
        shown("plain", "(x - 1)^30*D + 1/(x + 2)^3")
    );
    assert_eq!(shown("pretty", "print(3^100000)").len(), 47_713 + 1);
}
