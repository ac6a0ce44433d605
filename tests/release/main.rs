//! What was made with the first release, commit c885542, goes on working. That release wrote
//! `saved.dfq` from `session.dfq`, and `history`, which the tests of the terminal open.
//! None of these files, nor `program.rs`, may be changed to make a test pass.

#[path = "../command/mod.rs"]
mod command;
mod program;

use std::path::Path;

use command::{run, run_in};

const SESSION: &str = include_str!("session.dfq");

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release"))
}

#[test]
fn a_saved_session_opens_whole() {
    let names = SESSION.lines().filter_map(|line| line.split_once(" := "));
    // Functions are checked by calls, below: those in `tools` come back under other names.
    let values = names.filter(|(name, _)| !name.contains('(') && *name != "tools");
    let shown: String = values.map(|(name, _)| format!("[{name}];\n")).collect();
    assert_eq!(shown.lines().count(), 51);
    let after = |file| {
        let script = format!("load(\"{file}\")\n{shown}vars\nis_partial(cut)");
        run_in(folder(), &[], &script).success()
    };
    assert_eq!(after("saved.dfq"), after("session.dfq"));
}

#[test]
fn its_names_win_over_later_builtins_and_keywords() {
    let checks = "
        assert([while, break, continue, nested.while, rec.term] == [1, 2, 3, 1, 10])
        assert([subs(factor, 5), terms[2], guess + 6, roots, det, T, z] == [1, 5, D, 7, 22, 23, 24])
        assert([abs(-1), lcm(4, 6), coeff(5, 7), tools[0](3)] == [20, 31, 37, 9])
        assert(append([1], 2) == [2, 1] and reverse(D) == -D + x - 4)
        assert(free(t) == -t and in_w(w) == 6*w^2 and C == alias(D^2 - x mod 5))
    ";
    let restored = format!("load({:?})\n", folder().join("saved.dfq"));
    run(&[], &format!("{restored}{checks}")).success();
    let saved_again = tempfile::tempdir().unwrap();
    run_in(
        saved_again.path(),
        &[],
        &format!("{restored}save(\"again.dfq\")"),
    )
    .success();
    run_in(
        saved_again.path(),
        &[],
        &format!("load(\"again.dfq\")\n{checks}"),
    )
    .success();
}

#[test]
fn a_bound_value_is_still_applied_where_a_builtin_now_has_its_name() {
    let checks = "assert([factor(5), guess(x), roots(x + 1)] == [1, 1 - 6*x, 7*x + 7])";
    run_in(folder(), &[], &format!("load(\"saved.dfq\")\n{checks}")).success();
}
