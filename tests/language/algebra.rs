//! Matrices, and the operators that are built through them.

use super::{holds, refused};

#[test]
fn matrices_satisfy_their_characteristic_polynomials() {
    holds(
        "M := matrix([[(x + i)^irem(i*j, 3) + irem(i^j, 5)/(x + j) for j in 1..5] for i in 1..5]); c := coeffs(charpoly(M))",
        "sum([c[k]*M^k for k in 0..5]) == 0*M
         c[0] == -det(M) and c[4] == -trace(M)
         inverse(M)*M == identity(5)
         charpoly(M mod 7) == charpoly(M) mod 7
         det(M mod 1000003) == det(M) mod 1000003
         coeffs(charpoly(companion(x*D^5 - D^2 + x^2))) == [x, 0, -1/x, 0, 0, 1]
         inverse(2) == 1/2 and inverse(x + 1) == 1/(x + 1)",
    );
}

#[test]
fn operators_are_made_from_lists_and_pullbacks() {
    holds(
        "airy := D^2 - x",
        "operator([[1, -2], 0, x^2]) == x^2*D^2 + 1 - 2*x
         operator([[0, 1], t]) == t*Dt + t
         operator([]) == 0 and operator(coeffs(airy/x)) == airy/x
         pullback(airy, 1/t) == t^5*Dt^2 + 2*t^4*Dt - 1
         pullback(pullback(airy, x^2), x + 1) == pullback(airy, (x + 1)^2)
         (D^(10^30) mod (D^2 + 1)) == 1",
    );
}

#[test]
fn refusals_name_their_cause() {
    refused("inverse([[1, 2], [3, 4]])", &["matrix(rows)"]);
    refused(
        "inverse(matrix([[1, 2], [2, 4]]))",
        &["determinant is zero"],
    );
    refused("operator([[x]])", &["lists of numbers"]);
    refused("pullback(D - 1, 3)", &["derivative is not zero"]);
    refused("D^(10^6) mod (D^2 - x)", &["this remainder needs about"]);
    refused("lclm(D^5000 + x, D^5000 + 1)", &["multiple needs about"]);
}
