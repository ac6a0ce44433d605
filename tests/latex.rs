//! LaTeX output compiles, and all of it lands on the page. The tests that compile need `pdflatex`
//! and `pdftotext` (on Debian, texlive-latex-base and poppler-utils), so they run only with
//! `cargo test -- --include-ignored`.

mod command;

use std::fs;
use std::process::Command;

use command::run;

const INLINE: &str = "$\\input{value}$";
const DISPLAY: &str = "\\[\\input{value}\\]";
const TEXT: &str = "\\input{value}";

fn latex(script: &str) -> String {
    run(&["--format", "latex"], script).success()
}

/// The text on the pages of an article that has each script's output in its frame.
fn typeset(samples: &[(&str, &str)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut body = String::new();
    for (i, (frame, script)) in samples.iter().enumerate() {
        fs::write(folder.path().join(format!("v{i}.tex")), latex(script)).unwrap();
        body += &format!("\\noindent{}\n\n", frame.replace("value", &format!("v{i}")));
    }
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{amsmath}}\\pagestyle{{empty}}\n\
         \\begin{{document}}\n{body}\\end{{document}}\n"
    );
    fs::write(folder.path().join("main.tex"), document).unwrap();
    let output_of = |program, arguments: &[&str]| {
        let output = Command::new(program)
            .args(arguments)
            .current_dir(folder.path())
            .output()
            .unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{text}");
        text
    };
    output_of("pdflatex", &["-interaction=nonstopmode", "main.tex"]);
    let log = fs::read(folder.path().join("main.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    assert!(
        !log.contains("Overfull") && !log.contains("Missing character"),
        "{log}"
    );
    output_of("pdftotext", &["-raw", "main.pdf", "-"])
}

/// How often each digit occurs.
fn digits(text: &str) -> [usize; 10] {
    std::array::from_fn(|k| text.matches(char::from(b'0' + k as u8)).count())
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn every_digit_of_a_long_formula_is_on_a_page() {
    let formulas = [
        "(x + 1)^30*D^2 - (x - 2)^25*D + 3",
        "(x + 1)^40/(x^2 + 1)^7*D - 1/3",
        "(x + 1)^900 mod 1009",
        "curvature((x^2 + 1)*D^2 + x*D + 3*x mod 101)",
        "matrix([[100*i + j for j in 1..30] for i in 1..3])",
        "matrix([[i] for i in 1..90])",
        "exp(x + O(x^40))/x^3",
        "3^9000",
        "2^400/3^300*x - 5^200",
        "primes(2..9000)",
        "[x^k/(x + k) for k in 1..300]",
        "{first: (x + 1)^20, second: [[(x - 1)^20], 2^70..2^300]}",
        "charpoly(matrix([[(x + 7)^9, 1], [x, (x - 5)^9]])) mod 2^61 - 1",
    ];
    let frames = formulas.map(|formula| [(INLINE, formula), (DISPLAY, formula)]);
    let pages = typeset(frames.as_flattened());
    let plain = run(&[], &formulas.join(";\n")).success();
    // A long numerator follows the fraction of its denominator, which adds a 1.
    let ones_aside = |counts: [usize; 10]| [&counts[..1], &counts[2..]].concat();
    let expected = digits(&plain.repeat(2));
    assert_eq!(ones_aside(digits(&pages)), ones_aside(expected));
    assert!(digits(&pages)[1] >= expected[1]);
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn local_solutions_fit_the_page() {
    let bases = [
        r#"local_solutions(example("quintic"), 0, 25)"#,
        r#"local_solutions(D^3 - x, "infinity", 40)"#,
        r#"local_solutions(example("apery3"), x^2 - 34*x + 1, 8)"#,
    ];
    let pages = typeset(&bases.map(|basis| (DISPLAY, basis)));
    for text in ["623360743125120", "log", "exp", "where"] {
        assert!(pages.contains(text), "{text} is not in {pages}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn a_table_goes_on_over_pages_and_wraps_its_cells() {
    let tables = [
        "sweep(theta^2 - 2, 2..1000)",
        "[{name: \"big\", L: (x + 1)^150*D + 1/(x + 2)}, {name: \"small\", L: D}]",
        "[{k: k, f: 1/(x + k), M: matrix([[k], [2], [3]])} for k in 1..50]",
        "examples()",
        "sweep(D, 24..28)",
    ];
    let pages = typeset(&tables.map(|table| (TEXT, table)));
    let csv = run(&["--format", "csv"], &tables.join(";\n")).success();
    assert_eq!(digits(&pages), digits(&csv));
    assert!(pages.matches("solutions curvature").count() > 4, "{pages}");
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn a_wide_table_is_cut_into_bands_of_columns() {
    let fields: Vec<String> = ('a'..='z')
        .map(|name| format!("column_{name}: \"{name}{name}{name}\""))
        .collect();
    let table = format!("[{{key: 77, {}}}]", fields.join(", "));
    let pages = typeset(&[(TEXT, &table)]);
    assert!(('a'..='z').all(|name| pages.contains(&name.to_string().repeat(3))));
    assert!(pages.matches("77").count() > 3, "{pages}");
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn any_label_compiles() {
    let all_of = |range: std::ops::RangeInclusive<char>| range.collect::<String>();
    let labels = [
        all_of('\u{a0}'..='\u{21f}') + &all_of('Α'..='ϑ'),
        all_of('\u{2010}'..='\u{2089}').replace(['\u{2028}', '\u{2029}'], ""),
        all_of('∀'..='⊗') + "ℓ→●○ #$%&_{}~^<>|",
    ]
    .map(|label| format!("\"{label}\""));
    let rows = r#"[{a: "θ + ∂"}, {a: "[one]"}, {a: " [two]"}, {a: "\n*three"}, {a: "数"}]"#;
    let mut samples = vec![(TEXT, rows), (DISPLAY, "var Γ; var ж; [Γ^2, ж*D]")];
    samples.extend(labels.iter().map(|label| (DISPLAY, label.as_str())));
    let pages = typeset(&samples);
    for text in ["θ + ∂", "[one]", "[two]", "*three", "[U+6570]"] {
        assert!(pages.contains(text), "{text} is not in {pages}");
    }
}

#[test]
fn a_range_shows_its_own_items() {
    assert_eq!(latex("5..2"), latex("[]"));
    assert_eq!(latex("2..5"), "2, \\ldots, 5\n");
    assert_eq!(
        latex("[1..3, 5]"),
        "\\left[\\left[1, \\ldots, 3\\right], 5\\right]\n"
    );
}

#[test]
fn the_string_of_a_formula_has_only_what_a_browser_can_set() {
    let text = run(&[], "print(latex((x + 1)^900/(x - 1)*D + 2^400 mod 1009))").success();
    let known = ["", "begin", "end", "frac", "partial", "pmod"];
    for command in text.split('\\').skip(1) {
        let name = command.split(|letter: char| !letter.is_alphabetic()).next();
        assert!(known.contains(&name.unwrap()), "\\{command}");
    }
    assert!(text.matches("\\begin{aligned}").count() > 1 && !text.contains('$'));
}

#[test]
fn a_formula_in_lines_reads_back() {
    let formulas = [
        "(x + 1)^30*D^2 - (x - 2)^25/(x^2 + 1)^3*D + 3",
        "(t + 1)^400 mod 1009",
        "2^400/3^300*x - 5^200",
        "1/(x^30 + 2*(x + 1)^20)*D - 2^300/7",
        "-(x + 2)^30/(3*x*(x^30 + (x + 1)^20)^2)",
        "curvature((x^2 + 1)*D^2 + x*D + 3*x mod 53)",
        "matrix([[1/(i + j*x) for j in 1..12] for i in 1..2])",
        "charpoly(matrix([[(x + 7)^9, 1], [x, (x - 5)^9]]))",
        "primes(2..500)",
    ];
    for formula in formulas {
        let text = latex(formula);
        assert!(text.contains("aligned"), "{text}");
        let script = format!("v := {formula}; from_latex(latex(v)); from_latex({text:?})");
        let plain = run(&[], formula).success();
        assert_eq!(run(&[], &script).success(), plain.repeat(2));
    }
}

#[test]
fn the_title_of_a_picture_has_room() {
    let folder = tempfile::tempdir().unwrap();
    let script =
        "export(as_sweep(sweep(D, [1000000000039, 1000000000061]), partial = true), \"a.svg\")";
    command::run_in(folder.path(), &[], script).success();
    let svg = fs::read_to_string(folder.path().join("a.svg")).unwrap();
    let between = |start, end| svg.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let width: usize = between("width=\"", "\"").parse().unwrap();
    // Bold letters of 16 pixels are 10 wide on average.
    assert!(width > 10 * between("<title>", "<").len() + 20, "{svg}");
}
