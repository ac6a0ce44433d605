//! The second release, commit 8b46c6a. It wrote `saved.dfq` from `session.dfq`.

mod algebra;
mod embedding;
mod equations;

use crate::command::run_in;

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[test]
fn a_saved_session_opens_whole() {
    let folder = crate::folder().join("second");
    assert_eq!(crate::compare_with_its_session(&folder), 25);
}

#[test]
fn its_names_win_over_later_builtins() {
    let checks = "
        assert([O(2), exp(x), log[1], sqrt(4), integral(2), reversion(x)] == [5, 1 - x, 2, 5, 1/2, 3x])
        assert(degree(truncate(1/(1 - x))) == 9 and reconstruct(2, 3) == 6 and is_algebraic)
        assert(gauge(2)[0, 0] == 2 and minimal_polynomial(x) == x^2 - x and O(x^2) == x^4 + 1)
        assert(collatz(27) == 111 and alias(catalan) == guessed and free*t == (theta^2 - t)*t)
    ";
    let folder = crate::folder().join("second");
    run_in(&folder, &[], &format!("load(\"saved.dfq\")\n{checks}")).success();
}
