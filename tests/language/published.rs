//! Files that hold more than operators: calls, definitions, recurrences, matrices and exports.

use crate::command::Run;
use crate::{Folder, asserted, holds, refused};

fn run(text: &str, script: &str) -> Run {
    Folder::with(&[("f", text.as_bytes())]).run(script)
}

/// Checks the operators of a file, and that its notes have some words.
#[track_caller]
fn reads(text: &str, expected: &str, words: &[&str]) {
    let run = run(
        text,
        &format!("assert([e.operator for e in read_all(\"f\")] == [{expected}])"),
    );
    let notes = run.err.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        run.status == Some(0) && words.iter().all(|word| notes.contains(word)),
        "{text}\n{notes}"
    );
}

#[track_caller]
fn refuses(text: &str, words: &[&str]) {
    Folder::with(&[("f", text.as_bytes())]).refuses("read_all(\"f\")", words);
}

#[test]
fn a_call_is_never_one_of_its_arguments_by_guesswork() {
    reads(
        "w = IVP(0, Dx**2 + 4, [0, 2])",
        "D^2 + 4",
        &["`0` (line 1)", "`[0, 2]`"],
    );
    reads(
        "w = IVP(ini = [1], dop = Dx - 1)",
        "D - 1",
        &["`ini = [1]`"],
    );
    reads(
        "HolonomicFunction((-1) + (x)*Dx, x, 1, [1])",
        "x*D - 1",
        &["`[1]`"],
    );
    refuses("w = IVP(Dx, Dx**2)", &["f:1:5", "runs nothing"]);
    refuses("w = Problem(0, Dx)", &["f:1:5", "runs nothing"]);
}

#[test]
fn a_star_after_a_bracket_may_be_no_comment() {
    let module = "def f(*parts):\n    return 1\nA = Dx\nprint(*[1])\nB = x*Dx  # as in (*)\n";
    reads(module, "D, x*D", &["`def f` (line 1)"]);
    reads("x(*the (first) factor*) D + (* 1) a *) 2", "x*D + 2", &[]);
}

#[test]
fn lines_that_mathematica_wraps() {
    reads(
        "Out[1]= x Der[x]^2 + 12\\\n \n>    34 Der[x]",
        "x*D^2 + 1234D",
        &[],
    );
    reads(
        "Out[1]= Der[x]^2 + 12 x\n \n>    Der[x] -\n \n>    1",
        "D^2 + 12x*D - 1",
        &[],
    );
}

#[test]
fn a_definition_after_a_formula_is_obeyed() {
    for text in [
        r"L = D^2 - z(D + 1), \quad D = z\frac{d}{dz}",
        r"\[ \tilde{L}_{\rm top} := \delta^2 - z(\delta + a) \qquad \delta = z\partial, \text{ with } a = 1. \]",
        "L = D^2 - z*(D + 1), where D = z*d/dz",
    ] {
        run(text, "assert(read(\"f\") == theta^2 - z*(theta + 1))").success();
    }
    let by_name = "assert(read(\"f\", \"L\") == theta^2 - z)";
    run(r"L = D^2 - z, \quad D = z\frac{d}{dz}", by_name).success();
    holds(
        "",
        r#"from_latex("D^2 - z, \\quad D = z\\frac{d}{dz}") == theta^2 - z"#,
    );
    refuses(
        r"\theta^2 - z, \quad z = \frac{1}{x}",
        &["change the variable"],
    );
    let late = "L = D^2 - z\nD = z*d/dz";
    refuses(late, &["f:2:1", "names = {D: theta}"]);
    run(
        late,
        "assert(read(\"f\", \"L\", names = {D: theta}) == theta^2 - z)",
    )
    .success();
}

#[test]
fn fonts_and_greek_letters() {
    holds(
        "",
        r#"from_latex("\\theta^2 \\Pi(z) = z \\Pi(z)") == theta^2 - z
           from_latex("\\mathcal{L}_{\\mathrm{PF}} = x \\frac{{\\rm d}}{{\\rm d} x} - \\Lambda", names = {Lambda: 2}) == theta - 2
           from_latex("{\\cal L} = \\partial + \\lambda", names = {lambda: 6}) == D + 6"#,
    );
    refused(r#"from_latex("\\hat{x + 1}")"#, &["one letter"]);
}

#[test]
fn what_is_left_out_is_named() {
    let module = "import sys\nsys.setrecursionlimit(9999)\nR, (a, t) = PolynomialRing(ZZ, ('a', 't')).objgens()\n\
                  kernel = 1/(1 - a*t)\nu, v = roots()\nini = [1, 0]\nL = t*Dt - 1";
    let names = [
        "`sys.setrecursionlimit(9999)` (line 2)",
        "`kernel` (line 4)",
        "`v` (line 5)",
        "`ini` (line 6)",
    ];
    reads(module, "t*D - 1", &names);
    refuses("A, x, Dx = Operators()\nL = x*Dx", &["f:1:", "declaration"]);
    reads(
        "{diff(y(x), x) = y(x), y(0) = 1}",
        "D - 1",
        &["`y(0) = 1` (line 1)"],
    );
    reads(
        "p0 := x + 1; p1 := x^2;",
        "x + 1, x^2",
        &["`p0`, `p1`", "order 0", "operator(["],
    );
    let one = run("q := x + 1\nL := x*D", "read(\"f\")");
    assert!(
        one.out == "x*D\n" && one.err.contains("`q` (line 1)"),
        "{one:?}"
    );
    assert_eq!(
        run("from a import b\n# L\nc = 2\nL = c*D", "read(\"f\")").err,
        ""
    );
}

#[test]
fn recurrences_in_files() {
    let catalan = "rec((n + 2)*a(n + 1) = (4n + 2)*a(n))";
    for text in [
        "[{(n+2)*u(n+1)-(4*n+2)*u(n), u(0) = _C[0]}, ogf]",
        "RSolve[{(2 + k) c[1 + k] == (2 + 4 k) c[k], c[0] == 1}, c[k], k]",
        "(n+1)*a(n) = (4*n-2)*a(n-1)",
    ] {
        reads(text, catalan, &["recurrence"]);
    }
    for text in [
        "b(n) = 2*b(n-1) + n, n >= 3",
        "b(n) = 2*b(n-1) + n for n > 2",
        "b[1] = 1; b[2] = 5; b[n] = 2 b[n-1] + n",
        "b(1) = 1, b(2) = 5\nb(n) = 2*b(n-1) + n",
        "r := b(n) = 2*b(n-1) + n:\nics := b(1) = 1, b(2) = 5:",
    ] {
        reads(text, "rec(b(n) = 2*b(n - 1) + n, n >= 3)", &["right side"]);
    }
    refuses("a[n_] := a[n - 1] + a[n - 2]", &["f:1:7"]);
    refuses("a(n + 1) = c*a(n)", &["names = {c: 1/2}"]);
    refuses("t^2 - s(t + 1) - s(t + 2)", &["names"]);
}

#[test]
fn many_updates_make_one_sum() {
    let lines: String = (0..10_000)
        .map(|k| format!("L += {k}*x^{k}*Dx + 1\n"))
        .collect();
    let claim = "L := read(\"f\"); assert(degree(L) == 9999 and coeffs(L)[0] == 10000 and coeffs(L)[1](1) == 49995000)";
    run(&format!("L = 0\n{lines}"), claim).success();
    reads(
        "c = 1\nL = c*D\nc = 2\nL += c*x\nL -= x - 1\nM = L\nL += L\nL *= 2",
        "D + x + 1, 4*(D + x + 1)",
        &[],
    );
}

#[test]
fn matrices_of_several_systems() {
    for text in [
        "{{1/x, 0}, {x + 1, -2 x}}",
        "A = MatrixForm[1/x*{{1, 0}, {x^2 + x, -2 x^2}}];",
        "A := Matrix(2, 2, [[1/x, 0], [x+1, -2*x]]):",
        "Matrix(2,2,{(1, 1) = 1/x, (2, 1) = x+1, (2, 2) = -2*x},datatype = anything,storage = rectangular,order = Fortran_order,shape = [])",
        "R.<x> = QQ[]\nK = Frac(R)\nc = 2\nA = matrix(K, 2, 2, [1/x, 0, x + 1, -c*x])\nL = Dx",
        "sage: A\n[  1/x     0]\n[x + 1  -2*x]",
        "[1/x 0]\n\n[x + 1 -2*x]\n",
        "A = [1/x, 0; x + 1, -2*x];",
        "matrix([1/x, 0], [x + 1, -2*x])",
        r"\begin{pmatrix} \frac{1}{x} & 0 \\ x + 1 & -2x \end{pmatrix}",
    ] {
        let run = run(
            text,
            "assert(read_matrix(\"f\") == matrix([[1/x, 0], [x + 1, -2x]]))",
        );
        assert_eq!(run.status, Some(0), "{text}\n{}", run.err);
    }
    let two = Folder::with(&[("f", b"A = {{d/x}}\nB = matrix(GF(5), [[7*x]])\nc = 3")]);
    let claims = "read_matrix(\"f\", \"A\", names = {d: 4}) == matrix([[4/x]]) and modulus(read_matrix(\"f\", \"B\")) == 5";
    two.run(&asserted("", claims)).success();
    two.refuses("read_matrix(\"f\")", &["2 matrices", "[\"A\", \"B\"]"]);
    two.refuses("read_matrix(\"f\", \"A\")", &["names = {d: 1/2}"]);
    two.refuses("read_matrix(\"f\", \"c\")", &["no matrix"]);
    for (text, cause) in [
        ("{{1, x}, {2}}", "differ in length"),
        ("Matrix(2, 3, [[1, x], [2, 3]])", "size"),
        (
            "Matrix(2, 2, {(1, 2) = x}, shape = [symmetric])",
            "which matrix",
        ),
        ("Matrix(10000000, 10000000, {})", "memory"),
        ("x*D + 1", "no matrix"),
    ] {
        Folder::with(&[("f", text.as_bytes())]).refuses("read_matrix(\"f\")", &[cause]);
    }
}

#[test]
fn what_export_writes_reads_back() {
    Folder::with(&[])
        .run(
            r##"long := sum([(-7)^(9k)*x^k*D^irem(k, 3) for k in 0..40])
             named := [{name: "airy", operator: -D^2 + x}, {name: "-b, \"c\" #1", operator: t*D + 1/2 mod 7},
                       {name: "7", operator: long}, {name: "last", operator: x + 1}]
             M := matrix([[-1, x], [1/x, -x]])
             for e in ["dfq", "json", "csv", "tex"] {
                 path := "f." + e
                 export(named, path)
                 assert(read_all(path) == named and read(path, "airy") == x - D^2, e)
                 for A in [M, M mod 7] {
                     export(A, path)
                     assert(read_matrix(path) == A and modulus(read_matrix(path)) == modulus(A), e)
                 }
                 export([{p: 5, operator: D}, {p: 7, operator: x*D}], path)
                 assert(read_all(path) == [{name: "1", operator: D}, {name: "2", operator: x*D}], e)
                 if e != "csv" { export(-long mod 101, path); assert(read(path) == (-long mod 101), e) }
             }"##,
        )
        .success();
}

/// Each file is refused, and is read once the option that the hint shows is passed.
#[test]
fn hints_lead_to_a_result() {
    for text in [
        "x*D^2 + lambda",
        "L := lambda*D + x:",
        "s ∂s^2 + 1",
        "x*D + `my name`",
        "x*D + %1",
        "x*D + Subscript[a, 1]",
        r"x \partial + a_{1,2}",
        r"x \partial + \lambda \hat{\mu}",
        "I*D + 1",
        "x*D + a + b + c + e + f",
        "x2*D + 1",
        "t^2 - z*(t + a)",
    ] {
        let mut names = Vec::new();
        let mut result = run(text, "read(\"f\")");
        while let Some((_, hint)) = result
            .err
            .split_once("names = {")
            .filter(|_| names.len() < 2)
        {
            names.push(hint.split_once('}').unwrap().0.to_owned());
            result = run(
                text,
                &format!("read(\"f\", names = {{{}}})", names.join(", ")),
            );
        }
        assert!(
            !names.is_empty() && result.status == Some(0),
            "{text}\n{result:?}"
        );
    }
}

#[test]
fn the_answer_to_a_call_at_the_prompt_of_magma() {
    reads(
        "> L := D + 1;\n> SymmetricPower(L, 2);\nD + 2",
        "D + 1, D + 2",
        &[],
    );
    reads(
        "> dsolve(diff(y(x), x) = 2*x*y(x), y(x));\ny(x) = x^2",
        "D - 2x",
        &[],
    );
}

#[test]
fn exports_that_other_programs_have_saved_again() {
    let expected = "assert(read_all(path) == [{name: \"é\", operator: D - 1}])";
    for (path, text) in [
        (
            "f.csv",
            "sep=;\nMy operators\nOperator;Name;note\n\"D - 1\";é;see D\n;;",
        ),
        (
            "f.json",
            "[{\"name\": \"\\u00e9\",\n \"operator\": {\"modulus\": null,\n \"text\": \"D - 1\", \"type\": \"operator\"}}]",
        ),
    ] {
        Folder::with(&[(path, text.as_bytes())])
            .run(&format!("path := {path:?}; {expected}"))
            .success();
    }
    for (text, cause) in [
        ("name,operator", "no operator"),
        ("name,operator\na,", "f.csv:2:1"),
    ] {
        Folder::with(&[("f.csv", text.as_bytes())]).refuses("read_all(\"f.csv\")", &[cause]);
    }
}
