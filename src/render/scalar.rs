//! What printing needs to know of a coefficient field.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::arith::{Field, Fp, Rationals};

pub trait Scalar: Field {
    /// Residues are never negative: they are written from 0 to p − 1.
    fn is_negative(c: &Self::Elem) -> bool;
    /// The numerator and denominator of the absolute value.
    fn magnitude(c: &Self::Elem) -> (UBig, UBig);
    /// The coefficients as machine words, if they are.
    fn words(coeffs: &[Self::Elem]) -> Option<&[u64]>;
}

impl Scalar for Fp {
    fn is_negative(_: &u64) -> bool {
        false
    }

    fn magnitude(c: &u64) -> (UBig, UBig) {
        ((*c).into(), UBig::ONE)
    }

    fn words(coeffs: &[u64]) -> Option<&[u64]> {
        Some(coeffs)
    }
}

impl Scalar for Rationals {
    fn is_negative(c: &RBig) -> bool {
        c.sign() == Sign::Negative
    }

    fn magnitude(c: &RBig) -> (UBig, UBig) {
        (c.numerator().unsigned_abs(), c.denominator().clone())
    }

    fn words(_: &[RBig]) -> Option<&[u64]> {
        None
    }
}

/// A lower bound on the number of digits of `n`, short by at most two.
pub fn least_digits(n: &UBig) -> usize {
    (n.bit_len() as f64 * std::f64::consts::LOG10_2 - 0.5) as usize
}

/// The first and last `kept` digits of a number that has more than twice as many, and their count.
/// It costs one power of ten, far less than all the digits.
pub fn outer_digits(n: &UBig, kept: usize) -> (String, String, usize) {
    let ten = UBig::from(10u8);
    let dropped = least_digits(n) - kept;
    let mut first = ((n >> dropped) / UBig::from(5u8).pow(dropped)).to_string();
    let count = first.len() + dropped;
    first.truncate(kept);
    (
        first,
        format!("{:0>kept$}", (n % ten.pow(kept)).to_string()),
        count,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outer_digits_agree_with_the_whole_number() {
        for k in 30..200 {
            let power = UBig::from(10u8).pow(k);
            for n in [&power - 1u8, power, UBig::from(7u8).pow(k)] {
                let all = n.to_string();
                let expected = (all[..6].into(), all[all.len() - 6..].into(), all.len());
                assert_eq!(outer_digits(&n, 6), expected);
            }
        }
    }
}
