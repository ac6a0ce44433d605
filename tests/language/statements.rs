//! Loops, blocks, `if` as an expression, and text with two readings.

use crate::{Folder, asserted, holds, noted, printed, refused};

const FUNCTIONS: &str = "
fact(n) := if n == 0 { 1 } else { n*fact(n - 1) }
steps(n) := {
    count := 0  # a comment, with a } in it
    while n != 1 {
        n := if n mod 2 == 0 { n/2 } else { 3n + 1 }
        count := count + 1
    }
    count
}
first_factor(n) := {
    found := none
    for d in 2..n { if irem(n, d) != 0 { continue }; found := d; break }
    found
}
sign(a) := { if a < 0 { -1 } else if a == 0 { 0 } else { 1 } }
pair(a) := {low: a, high: a + 1}
count := \"mine\"; d := 5";

const CLAIMS: &str = "
    fact(20) == factorial(20) and steps(27) == 111 and count == \"mine\"
    first_factor(91) == 7 and first_factor(1) == none and d == 5
    [sign(a) for a in -1..1] == -1..1 and pair(1).high == 2";

#[test]
fn functions_have_blocks_and_recursion() {
    holds(FUNCTIONS, CLAIMS);
    holds(
        "even(n) := if n == 0 { true } else { odd(n - 1) }; odd(n) := n != 0 and even(n - 1)",
        "even(200) and 1 + if odd(3) { 1 } else { 2 }*3 == 4 and (if false { 1 }) == none
         [if k > 1 { k } else { 0 } for k in 1..3 if k != 2] == [0, 3]",
    );
    assert_eq!(
        printed("f(a) := { a; print(7); a + 1 }; 5; f(1) + %"),
        "5\n7\n7\n"
    );
    refused(
        "f(a) := { b := a; g(a) }; g(a) := b; f(1)",
        &["unknown name `b`"],
    );
    refused("f(a) := { g(b) := a; g(1) }", &["outside any function"]);
    refused("f(n) := { f(n + 1) }; f(1) mod 7", &["recursion"]);
    refused(&"if ".repeat(100_000), &["error"]);
}

#[test]
fn functions_with_blocks_are_saved() {
    let folder = Folder::with(&[]);
    let save = "held := [steps]; while := 1; break := 2; sort := 3; save(\"s.dfq\")";
    folder.run(&format!("{FUNCTIONS}\n{save}")).success();
    let claims = format!("{CLAIMS}\nheld[0](6) == 8 and while + break + sort == 6");
    folder.run(&asserted("load(\"s.dfq\")", &claims)).success();
}

#[test]
fn loops_break_and_continue() {
    let nested = "k := 0; while true { k := k + 1; if k == 2 { continue }; if k > 3 { break }
                  for j in 1..10^30 { if j > k { break }; 10k + j } }";
    assert_eq!(printed(nested), "11\n31\n32\n33\n");
    assert_eq!(
        printed("while := 2; break := 3; continue(a) := a; while*break; break; continue(1)"),
        "6\n3\n1\n"
    );
    noted(
        "break := 3; for k in 1..3 { k; break }",
        "1",
        &["acts on the loop"],
    );
    refused("break", &["loop"]);
    refused("for k in 1..2 { a := if true { break } }", &["loop"]);
    refused("while 1 { }", &["true or false"]);
}

#[test]
fn membership_and_open_slices() {
    holds(
        "v := [1, x, [2], \"a\"]",
        "x in v and [2] in v and 2 not in v and not 2 in v and \"b\" in \"abc\" and \"p\" in {p: 1}
         10^29 in 1..10^30 and 0 not in 1..10^30 and 1/2 not in 0..1 and (3 mod 7) in 9..10
         (8 in [1, 2] mod 7) and (15 in 1..2 mod 7) and not (10 in 1..2 mod 7) and 9 mod 4 in [1, 2]
         v[2..] == [[2], \"a\"] and v[4..] == [] and v[0..-1] == [] and (1..5)[3..] == [4, 5]",
    );
    refused("[1][2..]", &["out of range"]);
    refused("[1, 2, 3][1..-1]", &["out of range"]);
    refused("1 in 2", &["list"]);
}

#[test]
fn pasted_prompts_are_dropped() {
    assert_eq!(
        printed("dfq> a := 1 +\n 2\ndfq> a\ndfq> -a\n-3\n  dfq> [a,\n a]"),
        "3\n-3\n-3\n[3, 3]\n"
    );
}

#[test]
fn text_with_two_readings_gets_one_note() {
    noted("θ2 − x(θ + 1/2)2 == 2θ - 2x*θ - x", "true", &["θ^2", "^2"]);
    noted("∂t^2 == D*t^2", "true", &["write Dt^2"]);
    noted("P := x^2; P (2x+1) D == (2x+1)^2*D", "true", &["P*(2x+1)"]);
    noted(
        "f(a) := a 2; for k in 1..3 { f(k): }; f(1); f(2)",
        "2\n4",
        &["a^2"],
    );
    noted(
        "P := x^2; n := 3; [P(x) D, P(2x+1), P (2), n(n+1), 2x, x D(x^2), x∂]:",
        "",
        &[],
    );
}

#[test]
fn an_empty_product_of_polynomials_is_a_polynomial() {
    noted("f := prod([x - k for k in 1..0]); f(5)", "1", &[]);
    noted("f := prod([]); f(5)", "5", &["subs(f, 5)"]);
    noted("L := prod([D - k*x for k in 1..0]); L*x", "x", &[]);
    noted(
        "L := prod([D - k*x for k in 1..0]); L(x^2)",
        "x^2",
        &["product"],
    );
    noted("x^prod([k for k in 1..0])", "x", &[]);
}

#[test]
fn a_rebound_t_gets_a_note() {
    let setup = "M := matrix([[1, x], [x, 2]]); T := trace(M)";
    let claim = "T^2 - trace(M)*T + det(M) == charpoly(M)";
    noted(&format!("{setup}; {claim}"), "false", &["`T` was rebound"]);
    noted(
        &format!("{setup}; T == 3; var T; {claim}"),
        "true\ntrue",
        &[],
    );
}

#[test]
fn help_finds_topics() {
    for question in [
        "?p-curvature",
        "help(p-curvature)",
        "help(\"p-curvature\")",
        "? P curvature",
        "p-curvature?",
    ] {
        assert!(printed(question).contains("curvature(L"), "{question}");
    }
    for (question, words) in [
        ("?while", "break"),
        ("?:=", "binds"),
        ("?nilpotent", "is_nilpotent"),
        ("?Loop", "break"),
        ("?Cartier-Katz", "curvature"),
        ("?right_gcd", "gcrd(A, B"),
        ("help(\"gfun:-listtodiffeq\")", "guess(a,"),
        ("help(nops)", "len(list)"),
        ("?DEtools[indicialeq]", "indicial(L"),
        ("?range", "includes b"),
        ("?expsols", "hyperexponential_solutions(L"),
        ("?Homomorphisms", "homomorphisms(A, B"),
        ("?chrem", "reconstruct(images"),
        ("?listtorec", "guess_recurrence(a"),
        ("?irreduc", "is_irreducible(v"),
        ("?Theorem 4", "second_order(L)"),
        ("?thm1", "has_solutions"),
        ("help(\"Cor. 1\")", "is_nilpotent"),
        ("?square root of a series", "sqrt"),
        ("?guessing", "guess_algebraic"),
    ] {
        assert!(printed(question).contains(words), "{question}");
    }
}

#[test]
fn a_value_hides_only_a_later_builtin() {
    noted(
        "sort := x - 4; sort(5); sort := none; sort([2, 1])",
        "1\n[1, 2]",
        &["your value"],
    );
    noted(
        "series := x; series := series(1/(1 - series), 2); order := 3; order(series*D)",
        "1",
        &[],
    );
}

#[test]
fn appending_in_a_loop_leaves_other_names_alone() {
    holds(
        "v := [0]; w := v; for k in 1..3 { v := append(v, len(v)) }; f(a) := { v := append(v, a); v }; u := f(9)",
        "v == 0..3 and w == [0] and u == [0, 1, 2, 3, 9]",
    );
}

#[test]
fn none_shows_only_as_an_answer() {
    assert_eq!(printed("none; assert(true); modulus(x)"), "none\n");
}

#[test]
fn an_if_statement_takes_no_operator() {
    refused("f(c) := { if c { 1 } else { 2 } + 1 }", &["round brackets"]);
}

#[test]
fn a_lesson_leaves_its_names_unless_they_are_the_users() {
    let run = crate::command::run(
        &[],
        "L := 5; x := 1; lesson(1); assert(L == 5 and x == 1 and order(Q) == 1)",
    );
    assert!(run.err.contains("keep your values"), "{}", run.err);
    run.success();
    printed("lesson(3); a := L; lesson(1); assert(order(L) > 0 and str(a) != str(L))");
}
