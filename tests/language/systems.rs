//! Files as other systems write them: each is read rightly, or refused with its line and cause.

use crate::{Folder, asserted};

/// Checks the operators of a file, read with some options.
#[track_caller]
fn reads(text: &str, options: &str, expected: &str) {
    let setup = format!("found := [e.operator for e in read_all(\"f\"{options})]");
    let claim = format!("found == [{expected}] and modulus(found[0]) == modulus([{expected}][0])");
    let run = Folder::with(&[("f", text.as_bytes())]).run(&asserted(&setup, &claim));
    assert_eq!(run.status, Some(0), "{text}\n{}", run.err);
}

#[track_caller]
fn refuses(text: &str, words: &[&str]) {
    let run = Folder::with(&[("f", text.as_bytes())]).run("read_all(\"f\")");
    let has_words = words.iter().all(|word| run.err.contains(word));
    assert!(run.status == Some(1) && has_words, "{text}\n{run:?}");
}

const LINES: &str = ", layout = \"lines\"";
const JOINED: &str = ", layout = \"joined\"";

#[test]
fn a_line_with_a_sign_follows_the_layout_of_its_file() {
    reads(
        "x*D + 1\n-D^2 + x\nD - 3\n-D^3",
        "",
        "x*D + 1, x - D^2, D - 3, -D^3",
    );
    reads("-x*D + 1\nD\n- 2*D", "", "1 - x*D, D, -2D");
    reads("D + 1\n\n-D", "", "D + 1, -D");
    for wrapped in [
        "x*D^2\n+ 2*D\n- x*D",
        "x*D^2\n  - (x - 2)*D",
        "x*D^2\n- (x - 2)*D;",
        "L = x*D^2\n- (x - 2)*D",
        "L := x*D^2\n# the rest\n- (x - 2)*D:",
        "x*D^2 + 1 -\n(x - 2)*D\n- 1",
        "x\n*D^2 - (x - 2)*D",
    ] {
        reads(wrapped, "", "x*D^2 + (2 - x)*D");
    }
    reads("D^2\n  - D\nD^3\n  - 1\n-D", "", "D^2 - D, D^3 - 1, -D");
    let unclear = "x*D^2 + 1\n-D + x";
    refuses(
        unclear,
        &["f:2:1", "layout = \"lines\"", "layout = \"joined\""],
    );
    reads(unclear, LINES, "x*D^2 + 1, x - D");
    reads(unclear, JOINED, "x*D^2 + 1 - D + x");
    refuses("D^2\nD^3\n+ D", &["f:3:1", "layout"]);
    refuses("D^2\n\n+ D", &["f:3:1", "layout"]);
}

#[test]
fn a_line_wrapped_with_no_mark_is_never_cut_short() {
    let wrapped = "L := x*D^2 + 12\n34*D + 1;";
    refuses(wrapped, &["f:2:1", "layout"]);
    reads(wrapped, JOINED, "x*D^2 + 1234*D + 1");
    refuses("x*D^2 + 12\n34*x", &["f:2:1", "layout"]);
    refuses("L = x*D^2 + 12\n34*D + 1", &["f:2:1", "layout"]);
    let long = format!("{}Dx^2", "1234567*x^2*Dx + ".repeat(12));
    let cut = long.as_bytes().chunks(71).collect::<Vec<_>>().join(&b'\n');
    let cut = String::from_utf8(cut).unwrap();
    refuses(&cut, &["f:2:1", "layout"]);
    reads(&cut, JOINED, &long);
    reads("x*D\nx^2 + 1", JOINED, "x*D^2 + 1");
    refuses("[x*D + 1\n (x + 1)*D]", &["f:2:2", "comma"]);
    refuses("      2\n  x Dx  + 1", &["f:2:3", "layout"]);
    refuses("    2   2\n\n   x  Dx  + 1", &["f:1:5", "lprint"]);
}

#[test]
fn a_sign_or_a_bracket_with_two_readings_is_refused() {
    refuses("D^2 -\n- x", &["repeat"]);
    reads("D^2 - -x", "", "D^2 + x");
    refuses(
        "p = x^2 + 1;\nL = p(x + 1) y'[x] + y[x] == 0;",
        &["substitute"],
    );
    reads(
        "p = x^2\nL = p(x + 1)*D + p(x) D^2",
        "",
        "(x + 1)^2*D + x^2*D^2",
    );
    refuses("P = θ^2 + 1\nL = θ^2 - x*P(θ + 2)", &["substitute"]);
}

#[test]
fn prompts() {
    reads("sage: L = x*Dx + 5\n....: 1*x + 2", "", "x*D + 51x + 2");
    reads("sage: L = x*D\n....: x^2 + 3*\n....: x", "", "x*D^2 + 3x");
    reads("sage: L = Dx + 12\\\n....: 3", "", "D + 123");
    reads("sage: a = 2\n....: L = a*Dx", "", "2D");
    reads(
        ">>> L = (x*Dx\n...      + 1)\n>>> L.order()\n>>> print(L)",
        "",
        "x*D + 1",
    );
    reads("sage: Dx + 1\nsage: -Dx", "", "D + 1, -D");
    reads("sage: L = x*Dx + 5  \n....: 1", "", "x*D + 51");
    reads(
        "sage: A.<Dx> = OreAlgebra(GF(5)['x']); L = x*Dx; L\nx*Dx\nsage: L.order()\n1",
        "",
        "x*D mod 5",
    );
    reads(
        "sage: guess(data, A)\n-x*Dx + 2\nsage: L = guess(data, B)\nsage: L\nDx^2",
        "",
        "2 - x*D, D^2",
    );
    reads(
        "(1) -> Dx : LODO(EXPR INT, f +-> D(f, x)) := D()\n(2) -> L := Dx*x",
        "",
        "x*D + 1",
    );
    reads("```\n\u{1b}[1;32mx*D\u{1b}[0m + 1\n```", "", "x*D + 1");
    reads("dfq> L := x*D + 1\ndfq> L", "", "x*D + 1");
    reads("In[1]:= x Der[x] - 1", "", "x*D - 1");
    reads("? L = x*D + 1 \\\\ PARI", "", "x*D + 1");
    reads(
        "> with(DEtools);\n  [DFactor, LCLM]\n> L := x*Dx^2\n>  + 1;\n             2\n    L := x Dx  + 1\n",
        "",
        "x*D^2 + 1",
    );
    refuses("x^5*D +\n... + 1", &["f:2:1", "left out"]);
}

#[test]
fn rings_are_obeyed() {
    for text in [
        "R.<x> = GF(5)[]\nA.<Dx> = OreAlgebra(R)\nL = x*Dx + 7",
        "R.<x> = GF(5)[]\n-4*x*D + 7",
        "p = 5; K = FiniteField(p)\nR = PolynomialRing(K, 'x'); x = R.gen()\nA = OreAlgebra(R.fraction_field(), 'Dx'); Dx = A.gen()\nL = Dx*x + 1",
        "Dops, x, Dx = DifferentialOperators(GF(5))\nL = Dops('x*Dx + 7')",
        "x = polygen(Zmod(5))\nx*Dx + 1/3",
        "F<x> := RationalDifferentialField(GF(5));\nR<D> := DifferentialOperatorRing(F);\nL := R![7, x]; // Magma",
        "A := diff_algebra([Dx, x], characteristic = 5):\nL := Dx*x + 7;",
        "x*D + 7 mod 5",
        "Mod(1, 5)*x*D + Mod(2, 5)",
    ] {
        reads(text, "", "x*D + 2 mod 5");
    }
    reads("R.<x> = QQ[]\nK.<t> = GF(5)[]\nL = x*Dx + 7", "", "x*D + 7");
    reads(
        "R.<z> = QQ[]\nA.<Tz> = OreAlgebra(R)\nL = Tz^2*z",
        "",
        "z*(theta + 1)^2",
    );
    reads(
        "R.<z> = QQ[]\nA.<th> = OreAlgebra(R, 'Tz')\nL = th^2 - z",
        "",
        "theta^2 - z",
    );
    reads(
        "R.<z> = QQ[]\nA.<Dz> = OreAlgebra(R)\ntheta = z*Dz\nL = theta^2 - z*(theta + 1)^2",
        "",
        "theta^2 - z*(theta + 1)^2",
    );
    reads(
        "R.<s> = QQ[]\nA.<e> = OrePolynomialRing(R, R.derivation())\nL = e*s",
        "",
        "s*Ds + 1",
    );
    reads(
        "_Envdiffopdomain := [S, u]:\nL := S^2*u + 1;",
        "",
        "u*Du^2 + 1",
    );
    reads(
        ")clear all\n-- An operator of FriCAS\nRFZ := FRAC UP('x, INT)\nx : RFZ := 'x\nDx : LODO1 RFZ := D()\nL := Dx*x + 1",
        "",
        "x*D + 2",
    );
    refuses("R.<x> = GF(25)[]\nx*Dx", &["f:1:12", "25"]);
    refuses("R.<x> = Qp(5)[]\nx*Dx", &["f:1:", "declaration"]);
    refuses("R = MyRing(GF(5))\nx*Dx", &["f:1:", "declaration"]);
    refuses(
        "R.<n> = QQ[]\nA.<Sn> = OreAlgebra(R)\nL = n*Sn - 1",
        &["f:3:7", "no derivation"],
    );
    refuses(
        "R.<x> = QQ[]\nA = OreAlgebra(R, ('D', lambda p: p, lambda p: x*p))\nD + x",
        &["f:2:"],
    );
    refuses(
        "R.<x> = QQ[]\nA = OreAlgebra(R, Dx=({}, {x: x}))\nDx + x",
        &["f:2:"],
    );
    refuses(
        "K.<a> = QuadraticField(2)\na*D + 1",
        &["f:2:1", "algebraic"],
    );
    refuses(
        "A, x, Dx = DifferentialOperators()\nL = Dx(x^2) + Dx",
        &["f:2:5", "applies"],
    );
}

#[test]
fn python_modules() {
    let module = r#"# -*- coding: utf-8 -*-
r"""
Operators, as in $\frac{d}{dx}$::

    sage: L = Dx
"""
from __future__ import division
from sage.rings.all import (ZZ,
                            QQ)
import collections
__all__ = ["dop"]

Dops, z, Dz = DifferentialOperators(QQ, 'z')
IVP = collections.namedtuple("IVP", ["dop", "ini"])

def scaled(k):
    '''Twice.'''
    L = k*Dz
    return L

a, b = 2, QQ((1, 2))
dop = {}
dop[1, 0] = (ZZ(a)*z - 1)*Dz + QQ('1/3')
dop[2] = dop[1,0]*Dz
dop[2] += b
ini = [1, 0]
eps = 1e-10
named = {'first': Dz**Integer(2), 'second': Dops([1, z])}

if __name__ == "__main__":
    dop[2] = Dz
"#;
    reads(
        module,
        "",
        "(2z - 1)*D + 1/3, (2z - 1)*D^2 + 1/3*D + 1/2, Dz^2, z*D + 1",
    );
    let claims =
        "read(\"f\", \"dop[1,0]\") == (2z - 1)*D + 1/3 and read(\"f\", \"named[first]\") == Dz^2";
    Folder::with(&[("f", module.as_bytes())])
        .run(&asserted("", claims))
        .success();
    refuses(
        "L = Dx - 1\nfor k in range(3):\n    L = L*Dx",
        &["f:2:1", "`for`"],
    );
    refuses("ops = [Dx]\nops.append(Dx^2)", &["f:2:1", "runs nothing"]);
    refuses("L = Dx\nL = load('other')", &["f:2:5", "runs nothing"]);
    refuses("L = Dx\nM = L.adjoint()", &["f:2:5", "runs nothing"]);
    refuses(
        "ops = [Dx, x*Dx]\nL = ops[1]*Dx",
        &["f:2:5", "from 0 or from 1"],
    );
    refuses("L = 7//2*Dx", &["f:1:6", "Python"]);
}

#[test]
fn comments_are_skipped_only_where_they_can_be_nothing_else() {
    for text in [
        "(* a (* nested *) comment *)\nx D + 3",
        "/* Magma,\n or PARI */ L := x*D + 3; // 2*x",
        "L := x*D + 3 -- the first operator",
        "% Matlab\nx*D--3",
        "L: x*D + 3$",
    ] {
        reads(text, "", "x*D + 3");
    }
    refuses("L := x*Dx^2 + Dx -- 2 * x", &["f:1:18", "FriCAS"]);
    refuses("L := x*Dx^2 + Dx\n-- 2 * x", &["f:2:1"]);
}

#[test]
fn text_from_a_pdf() {
    reads("θ² − x(θ + 1/2)²", "", "theta^2 - x*(theta + 1/2)^2");
    reads("ϑ^2 − 2z[ϑ + 1]", "", "theta^2 - 2z*(theta + 1)");
    reads("t ∂_t^2 + ∂t", "", "t*D^2 + D");
    reads(
        "(x d/dx)^2 - d^2/dx^2",
        ", product = \"composed\"",
        "theta^2 - D^2",
    );
    refuses("θ2 − x(θ + 1/2)2", &["f:1:1", "lost exponent"]);
    refuses("x2*D + 1", &["f:1:1", "x^2"]);
    refuses("t ∂t^2 + 1", &["f:1:3", "names"]);
    reads("t ∂t^2 + 1", ", names = {\"∂t\": Dt}", "t*D^2 + 1");
    refuses("(3) θ^2 - x", &["f:1:1", "number of the formula"]);
    refuses("θ^2 - x (3)", &["f:1:", "number of the formula"]);
    refuses("1,000*x*D + 1", &["f:1:1", "comma"]);
    refuses("1 x*D + 1\n2 -D^2", &["f:2:1", "count the lines"]);
    refuses("7\tx*D + 1", &["f:1:1", "count the lines"]);
    refuses("a, x*D + 1", &["f:1:1", "no derivation"]);
    refuses("I*D + 1", &["f:1:1", "not rational"]);
}

#[test]
fn derivations_and_parameters() {
    for text in [
        "x*d^2 + 1",
        "DF^2*1 + 1 + (x - 1)*DF^2",
        "x Der[x]^2 + 1",
        "(1/x)*(Tx^2 - Tx) + 1",
        "x*D_x^2 + 1",
        "x Subscript[D, x]^2 + 1",
        "x := 2: x := 'x': x*Dx^2 + 1;",
        "p = IVP(dop = x*Dx^2 + 1, ini = [1, 0])",
        "(1/x) (\\[Theta]^2 - \\[Theta]) + 1",
    ] {
        reads(text, "", "x*D^2 + 1");
    }
    let euler = "t^2 - 4*z*(2*t + 1)^2";
    refuses(euler, &["f:1:1", "names = {t: theta}"]);
    reads(euler, ", names = {t: theta}", "theta^2 - 4z*(2theta + 1)^2");
    reads(
        "t^2*z + 1",
        ", names = {t: z*Dz}, product = \"commutative\"",
        "z*theta^2 + 1",
    );
    reads(
        "t := theta:\nL := t^2*z;",
        ", product = \"commutative\"",
        "z*theta^2",
    );
    reads("D^2 - x", ", names = {D: theta}", "theta^2 - x");
    reads("x*Dx + 1", ", names = {x: t}", "t*D + 1");
    refuses("(x - a)*Dx + d", &["f:1:6", "names = {a: 1/2, d: 1/2}"]);
    reads(
        "R.<a, x> = QQ[]\n(x^a - mu)*Dx",
        ", names = {a: 2, mu: 1/2}",
        "(x^2 - 1/2)*D",
    );
}

#[test]
fn lists() {
    reads("ops := [x*D, [D^2, D^3]]:", "", "x*D, D^2, D^3");
    reads("ops := x*D,\n  D^2;", "", "x*D, D^2");
    reads("{x Der[x], Der[x]^2}", "", "x*D, D^2");
    reads("[(\"a\", x*D), (\"b\", D^2)]", "", "x*D, D^2");
    reads("[\"x*Dx\", \"Dx^2\"]", "", "x*D, D^2");
    reads("[[1, -2], [], [\"1/2\", 1]]", "", "(x + 1/2)*D^2 + 1 - 2x");
    reads("[[[1], [0, 1]], [[2], [1]]]", "", "x*D + 1, D + 2");
    reads("L := [t, 1/t, 3];", "", "3D^2 + 1/t*D + t");
    reads("[[0, 1], [], [1]]", ", names = {D: theta}", "theta^2 + x");
    reads("[x*D, D + 8] mod 7", "", "x*D mod 7, D + 1 mod 7");
    reads(
        "\"Two operators\"\n\"x*D + 1\"\n\"b\",\"D^2\"",
        "",
        "x*D + 1, D^2",
    );
    reads("x + 1\nx + 2\n-x", "", "x + 1, x + 2, -x");
    refuses("[[x, 1], [1, x]]", &["f:1:3", "matrix"]);
    refuses("p = 7\nL = [[1], [2]]", &["f:2:5", "other data"]);
    refuses("{\"modulus\": 7, \"coefficients\": [[1], [2]]}", &["f:1:1"]);
    refuses("[[1, x*D], [2, D]]", &["f:1:3", "no derivation"]);
}

#[test]
fn equations_in_files() {
    for text in [
        "deq := {x*diff(diff(y(x), x), x) - y(x), y(0) = 0, (D(y))(0) = 1};",
        "[{x*(D@@2)(f)(x) - f(x), f(0) = 0, (D@@2)(f)(0) = _C[0]}, ogf]",
        "x*`@@`(D,2)(y)(x)-y(x)",
        "x*diff(y(x), [x$2]) = y(x);\ny(0) = 1;",
        "DSolve[{x y''[x] == y[x], y[0] == 0, y'[0] == 1}, y[x], x]",
        "DifferentialRoot[Function[{\\[FormalY], x}, {-\\[FormalY][x] + x Derivative[2][\\[FormalY]][x] == 0, \\[FormalY][0] == 0}]][x]",
        "x = symbols('x')\nf = Function('f')\neq = Eq(x*Derivative(f(x), (x, 2)), f(x))",
        "y = function('y')(x)\nde = x*y.diff(x, 2) - y == 0",
        "eq: x*'diff(y, x, 2) - 'diff(y, x, 0) = 0$",
        "y := operator 'y\ndeq := x*D(y(x), x, 2) - y(x) = 0",
        "x*diff(y(x),`$`(x,2))-y(x)",
        "x (y^\\[Prime]\\[Prime])[x] - y[x] == 0",
        "from sympy import *\nS(1)*x*D**2 - S(3)/3",
        "x y″\n- y = 0",
        "x d^2y/dx^2 = y",
        "(x D^2 - 1) y(x) = 0",
        "x*D^2 - 1 = 0",
        "\\[ x \\frac{d^2 y}{dx^2} - y = 0 \\]",
    ] {
        reads(text, "", "x*D^2 - 1");
    }
    for conditions in ["y(0) = 1", "y(0) = 1, D(y)(0) = 0"] {
        let text = format!(
            "de := diff(y(x), x$2) = y(x):\nics := {conditions}:\ndsolve({{de, ics}}, y(x));"
        );
        reads(&text, "", "D^2 - 1");
    }
    reads("y = x*y''", "", "1 - x*D^2");
    reads(
        "diff(y(tau), tau) - a*tau*y(tau)",
        ", names = {a: 2}",
        "Dtau - 2tau",
    );
    reads("{diff(y(x), x) - y(x) - 1, y(0) = 0}", "", "D^2 - D");
    refuses("D(y x, x) + y x = 0", &["f:1:3", "FriCAS"]);
    refuses("y'' + a*y = x*y", &["f:1:7", "names = {a: 1/2}"]);
    refuses(
        "$x \\partial + 1$\n$\\partial^2$",
        &["f:2:2", "one formula"],
    );
}

#[test]
fn long_and_deep_files() {
    let terms: Vec<_> = (0..50_000)
        .map(|k| format!("{}/3*x^{k}*Dx^{}", k + 1, k % 2))
        .collect();
    let folder = Folder::with(&[("f", terms.join("\n+ ").as_bytes())]);
    folder
        .run("L := read(\"f\"); assert(degree(L) == 49999 and coeffs(L)[1](1) == 25000*25001/3)")
        .success();
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("-", ""),
        ("2^", ""),
        ("", "(1)"),
        ("\\frac{1}{", "}"),
    ] {
        let open = open.replace('-', "- ");
        refuses(
            &format!("{}D{}", open.repeat(100_000), close.repeat(100_000)),
            &["nesting limit"],
        );
    }
    refuses("D^(10^12)", &["of memory"]);
}
