//! `read_terms`.

use crate::Folder;

#[test]
fn terms_in_every_form() {
    for (text, expected) in [
        ("# A000108\n0 1\n1 1\n2 2\n\n3 5\n", "[1, 1, 2, 5]"),
        ("2 7\n3 -8\n4 9", "[0, 0, 7, -8, 9]"),
        ("n,a(n)\n0,3\n1,4\n2,5", "[3, 4, 5]"),
        ("0\t1\n1\t12\\\n34", "[1, 1234]"),
        ("1, -2, 3/4,\n5, ...", "[1, -2, 3/4, 5]"),
        ("1, 2,\n2, 3,\n3, 4", "[1, 2, 2, 3, 3, 4]"),
        ("1 -2 3\n4 5", "[1, -2, 3, 4, 5]"),
        ("1\n2\n\n-3\n", "[1, 2, -3]"),
        ("1 2", "[1, 2]"),
        ("1,20,300,400", "[1, 20, 300, 400]"),
        ("a := [0, 1,\n 1, 2];", "[0, 1, 1, 2]"),
        ("{1, 2}", "[1, 2]"),
        ("[1, \"1/2\"]", "[1, 1/2]"),
        ("[1, 9] mod 7", "[1, 2] mod 7"),
        ("A000108 ,1,1,2,", "[1, 1, 2]"),
        ("1 + 2*t^2\n- t^3/2 + O(t^6)", "[1, 0, 2, -1/2, 0, 0]"),
        ("f = x + 3 x^2 + O[x]^3", "[0, 1, 3]"),
        ("series(1+2*q+O(q^3),q,3)", "[1, 2, 0]"),
        ("O(x**2)", "[0, 0]"),
    ] {
        let run = Folder::with(&[("f", text.as_bytes())]).run("read_terms(\"f\")");
        assert_eq!(run.out.trim(), expected, "{text}\n{}", run.err);
    }
}

#[test]
fn rows_with_no_comma_at_their_end_get_a_note() {
    let run = Folder::with(&[("f", b"1, 2, 123\n789, 4")]).run("read_terms(\"f\")");
    assert_eq!(run.out, "[1, 2, 123, 789, 4]\n");
    assert!(run.err.contains("no comma"), "{run:?}");
}

#[test]
fn doubtful_terms_are_refused() {
    for (text, place, cause) in [
        ("0 1\n1 1\n3 5", "f:3:1", "index 2 is missing"),
        ("0 1\n1 1\n2 2\n3", "f:4:1", "an index and a term"),
        ("0 1\n1 1 430\n2 2", "f:2:1", "an index and a term"),
        ("-1 1\n0 744\n1 196884", "f:1:1", "no exponent"),
        ("1\n42\n1,430\n4,862", "f:3:3", "thousands"),
        ("1, 42, 1 430, 4 862", "f:1:10", "thousands"),
        ("[1,2,1,000]", "f:1:8", "starts with 0"),
        ("[1, 2, 14\n30, 5]", "f:2:1", "rest of the number"),
        ("1, 2.5", "f:1:4", "decimal"),
        ("1, 2, 1E+15", "f:1:7", "rounded"),
        ("1;2,5;3", "f:1:4", "inside a number"),
        ("1,,2", "f:1:3", "expected a number"),
        ("1 - 2", "f:1:3", "next term"),
        ("1 + x + x^2", "f:1:5", "O(x^n)"),
        ("1/x + 1 + O(x^2)", "f:1:1", "at least 0"),
        ("1 + x^2 + O(x^2)", "f:1:1", "below"),
        ("1 + O((x - 1)^2)", "f:1:5", "origin"),
        ("1 + a*x + O(x^2)", "f:1:5", "`a`"),
        ("1 + O(x^1000000000000)", "f:1:1", "memory"),
        ("# nothing", "f holds", "no terms"),
    ] {
        let run = Folder::with(&[("f", text.as_bytes())]).run("read_terms(\"f\")");
        assert!(
            run.err.contains(place) && run.err.contains(cause),
            "{text}\n{run:?}"
        );
    }
}
