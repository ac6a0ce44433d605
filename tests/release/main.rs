//! What was made with the first release, commit c885542, goes on working. That release wrote
//! `saved.dfq` from `session.dfq`, and `history`, which the tests of the terminal open.
//! `second` holds the same of the next release. None of these files, nor the Rust programs, may
//! be changed to make a test pass.

#[path = "../command/mod.rs"]
mod command;
mod program;
mod second;

use std::path::Path;

use command::{run, run_in};

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release"))
}

/// Checks that `saved.dfq` binds the values that `session.dfq` computes, and counts them.
fn compare_with_its_session(folder: &Path) -> usize {
    let session = std::fs::read_to_string(folder.join("session.dfq")).unwrap();
    let names = session.lines().filter_map(|line| line.split_once(" := "));
    // Functions are checked by calls, below: those in `tools` come back under other names.
    let values = names.filter(|(name, _)| !name.contains(['(', ' ']) && *name != "tools");
    let shown: String = values.map(|(name, _)| format!("[{name}];\n")).collect();
    let after = |file| {
        let script = format!("load(\"{file}\")\n{shown}vars\nis_partial(cut)");
        run_in(folder, &[], &script).success()
    };
    assert_eq!(after("saved.dfq"), after("session.dfq"));
    shown.lines().count()
}

#[test]
fn a_saved_session_opens_whole() {
    assert_eq!(compare_with_its_session(folder()), 51);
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
