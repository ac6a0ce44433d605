//! Operators from data files.

use crate::{Folder, asserted};

fn file(text: &str) -> Folder {
    Folder::with(&[("f.txt", text.as_bytes())])
}

#[test]
fn one_operator_as_other_systems_print_it() {
    for text in [
        "(t**2 - 1/2)*Dt**2 - 12*t",
        "L:=(t^2-1/2)*D^2-12*t:",
        "# A title\n\nL := (t^2 -\n\n 1/2\n)*dt^2\n  - 1\\\n2*t;\n",
        "'name', (t^2 - 1/2)*Dt^2 - 12*t",
        "sage: from ore_algebra import *\nsage: Dops, t, Dt = DifferentialOperators(QQ, 't')\n\
         sage: dop = ((t^2 - 1/2)*Dt^2\n....:   - 12*t)",
        "with(DEtools):\na := 12: lead := t^2 - 1/2:\nL := lead*Dt^2 - a*t;",
        "(1 - 1/2/t^2)*(theta^2 - theta) - 12*t",
        "(1 - 1/2/t^2)*theta^2 - (t - 1/2/t)*Dt - 12*t",
    ] {
        file(text)
            .run(&asserted(
                "L := read(\"f.txt\")",
                "L == (t^2 - 1/2)*Dt^2 - 12t",
            ))
            .success();
    }
}

#[test]
fn labels() {
    let text = "# first\nD + 1\n# second\n-D\ndop[1, 0, 0] = (x*D)\ndop.1.2 := D^2\n\"a, b\", D^3\nD^4\nbad := 1/0";
    let claims = "at(\"first\") == D + 1 and at(\"second\") == -D and at(\"dop[1,0,0]\") == x*D
                  at(\"dop.1.2\") == D^2 and at(\"a, b\") == D^3 and at(6) == D^4";
    let folder = file(text);
    folder
        .run(&asserted("at(name) := read(\"f.txt\", name)", claims))
        .success();
    folder.refuses("read(\"f.txt\", \"frist\")", &["did you mean `first`"]);
    folder.refuses("read(\"f.txt\")", &["7 operators", "read_all"]);
    folder.refuses("read_all(\"f.txt\")", &["f.txt:9:", "zero"]);
    file("'a', D\n'a', x*D").refuses("read(\"f.txt\", \"a\")", &["2 operators named"]);
    let all =
        "read_all(\"f.txt\") == [{name: \"A\", operator: 2D}, {name: \"B\", operator: 2D + 1}]";
    file("c := 2\nA := c*D\nB := A + 1")
        .run(&asserted("", all))
        .success();
}

#[test]
fn the_session_and_the_file_stay_apart() {
    let folder = file("L := s*Ds + x0\nM := s*Ds + 8\nN := x*D");
    let claims = "read(\"f.txt\", \"M\") == s*Ds + 8 and read(\"f.txt\", \"N\") == theta and M == 5
                  (read(\"f.txt\", \"M\") mod 7) == s*Ds + 1";
    folder.run(&asserted("x := 2; M := 5", claims)).success();
    folder.refuses("x0 := 1; read(\"f.txt\", \"L\")", &["f.txt:1:", "x0"]);
}

#[test]
fn differing_readings_are_never_guessed() {
    for (text, composed, commutative) in [
        ("x*D^2 + D*x^2", "x*D^2 + x^2*D + 2x", "x*D^2 + x^2*D"),
        ("(D + x)^2", "D^2 + 2x*D + x^2 + 1", "D^2 + 2x*D + x^2"),
        ("D/x", "1/x*D - 1/x^2", "1/x*D"),
        ("D(x + 1)", "(x + 1)*D + 1", "(x + 1)*D"),
        ("theta^2*x", "x*(theta + 1)^2", "x*theta^2"),
    ] {
        let folder = file(text);
        folder.refuses(
            "read(\"f.txt\")",
            &[
                "differ",
                "product = \"composed\"",
                "product = \"commutative\"",
            ],
        );
        let claims =
            format!("at(\"composed\") == {composed} and at(\"commutative\") == {commutative}");
        folder
            .run(&asserted(
                "at(way) := read(\"f.txt\", product = way)",
                &claims,
            ))
            .success();
    }
    file("x*D^2 + D*x^2").refuses("read_all(\"f.txt\")", &["`D*x^2`", "f.txt:1:9"]);
    file("D*x - D*x + D")
        .run("assert(read(\"f.txt\") == D)")
        .success();
}

#[test]
fn reading_runs_nothing() {
    for text in [
        "save(\"made.dfq\")",
        "L := D + len([save(\"made.dfq\")])",
        "[k for k in 1..10^12]",
    ] {
        let folder = file(text);
        folder.refuses("read(\"f.txt\")", &["f.txt:1:", "runs nothing"]);
        assert!(!folder.0.path().join("made.dfq").exists());
    }
    file("D\nfor k in 1..2 { D }").refuses("read_all(\"f.txt\")", &["f.txt:2:"]);
    file("# only a comment").refuses("read(\"f.txt\")", &["no operator"]);
    file("").refuses("read_all(\"f.txt\")", &["no operator"]);
}
