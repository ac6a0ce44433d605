//! `from_latex`.

use crate::command::run;
use crate::{holds, refused};

fn call(latex: &str) -> String {
    format!("from_latex({latex:?})")
}

#[test]
fn formulas_of_papers() {
    let claims = [
        (
            r"\theta^{2} - \frac{x}{4}\left(2\theta + 1\right)^2",
            "theta^2 - x*(theta + 1/2)^2",
        ),
        (
            r"$L_2 := \vartheta^4 - 5\cdot 2^{3} z\bigl[\vartheta + \tfrac12\bigr]^2$.",
            "theta^4 - 40z*(theta + 1/2)^2",
        ),
        (r"\[ t\,\partial^2_t + 1\,000 D_t \]", "t*D^2 + 1000D"),
        (
            r"x\frac{d^2}{dx^2} - \frac{\mathrm{d}}{\mathrm{d}x} + \left(x\frac{\partial}{\partial x}\right)^2",
            "x*D^2 - D + theta^2",
        ),
        (
            r"x y^{\prime\prime} + y^{(3)}(x) = \frac{dy}{dx}",
            "D^3 + x*D^2 - D",
        ),
        (r"y = y''", "1 - D^2"),
        (r"\mathit{Dx}^{2}+{x}^{2}{\it Dx}", "D^2 + x^2*D"),
        (r"\partial_x x", "x*D + 1"),
        (
            "\\begin{align*} L = {}& \\left(x + \\right. \\\\ & \\left. 1\\right) D \\\\[2pt] & - 2 % note\n\\end{align*}",
            "(x + 1)*D - 2",
        ),
    ];
    holds(
        "",
        &claims
            .map(|(latex, value)| format!("{} == {value}", call(latex)))
            .join("\n"),
    );
    holds(
        "",
        r#"from_latex("\theta \times \left(x\right)") == theta*x
           from_latex("\\delta^2 x - a", names = {δ: theta, a: 3}, product = "commutative") == x*theta^2 - 3"#,
    );
    assert!(run(&[], &call(r"D \cdot x")).err.contains("compositions"));
    assert_eq!(run(&[], &call(r"\theta^2 - x")).err, "");
}

#[test]
fn doubtful_formulas_are_refused() {
    for (latex, cause) in [
        (r"x^23", "braces"),
        (r"1/2x", "\\frac"),
        (r"D + 1/x(x+1)", "\\frac"),
        (r"D + 1/(x-1)^{2}\left(x+1\right)", "\\frac"),
        (r"D^2 - {} \\ {} - x", "repeat"),
        (r"x Dx", "D_x"),
        (r"\sqrt{x}", "\\sqrt"),
        (r"x + \cdots + 1", "left out"),
        (r"\partial + x \qquad (3)", "number of the formula"),
        (r"y' + y^{2} = 0", "linear"),
        (r"a \partial_x", "names"),
        (r"\frac{1}{x", "never closed"),
        (r"0.5 x", "decimal"),
        ("", "no formula"),
    ] {
        refused(&call(latex), &[cause]);
    }
}

#[test]
fn what_latex_writes_reads_back() {
    holds(
        "var w, alpha, long_name
         long := sum([(-3)^k*(x + k)^9/(k + 1)*D^k for k in 0..30])
         values := [
           0, -3/4, 7^900, -7^300/11^200, 5 mod 7, x, (x^2 + 1)/(3x)*D^12 - 5, w*Dw - 1/w, alpha*Dalpha + 1,
           long_name*Dlong_name, t*D + 9 mod 7, long, long mod 101, 1/(x + 2)^2*long, (x + 3)^60/((x + 1)^40 + 1)*D,
           T^2 - x*T + 1/x, curvature_charpoly(D - x mod 2^61 - 1), matrix([[1, x], [-1/x, 0]]), matrix([[x]]),
           identity(12) mod 5, curvature(x*D^2 + D + x^3 mod 29), [], [x], [x + 1], [[1], [2, D]], [1, x] mod 7,
           1/(t - t^2) + O(t^4), 1/(1 - 3x) + O(x^60) mod 7, [{n: 1, a: \"b\"}, {n: 2, a: x}],
           [1 mod 5, x mod 7], 1..5, [1..3, 4], {p: 5, kind: \"a_b θ\", fine: true, rest: none}]
         for v in values { assert(from_latex(latex(v)) == v, latex(v)) }",
        "modulus(from_latex(latex(D mod 7))) == 7 and precision(from_latex(latex(1 + O(x^3)))) == 3",
    );
}
