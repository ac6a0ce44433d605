//! Rational reconstruction, in the time of a half-gcd (Schönhage 1971; Möller 2008).
//!
//! Euclid's algorithm on a modulus M and a residue u gives remainders r_i ≡ t_i·u. As
//! M = r_(i−1)·|t_i| + r_i·|t_(i−1)|, the fraction r_i/t_i is much shorter than M exactly where
//! r_i is much shorter than r_(i−1). So the search runs to the first large quotient.

use dashu_base::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::matrix_product;
use super::product::magnitude_bits;

/// A leading part of this many bits is reduced in machine integers.
const MACHINE_BITS: usize = 126;

/// From this many bits on, the leading part is half of the number, and is reduced recursively.
pub(super) const RECURSIVE_BITS: usize = 4096;

/// A quotient that is read from leading parts may seem shorter than the bits that its fraction
/// spares, by at most this many bits.
const QUOTIENT_SLACK: usize = 3;

/// The first fraction on Euclid's way that has this residue, and whose two parts together are at
/// least `spare_bits` shorter than the modulus. The parts may share a factor of the modulus.
pub(crate) fn small_fraction(
    residue: &IBig,
    modulus: &IBig,
    spare_bits: usize,
) -> Option<(IBig, UBig)> {
    let residue = residue % modulus;
    let first = IBig::from((&residue).unsigned_abs());
    let mut euclid = Euclid {
        rows: vec![modulus.clone(), IBig::ZERO, first, residue.signum()],
    };
    if residue.is_zero() {
        return (spare_bits < modulus.bit_len()).then_some((residue, UBig::ONE));
    }
    while let [_, _, top, bottom] = &euclid.rows[..]
        && !top.is_zero()
    {
        if top.bit_len() + magnitude_bits(bottom) + spare_bits <= modulus.bit_len() {
            return Some((top * bottom.signum(), bottom.unsigned_abs()));
        }
        let (quotient, rest) = euclid.larger().div_rem(euclid.smaller());
        euclid.step(&quotient, rest);
        euclid.advance(0, spare_bits.saturating_sub(QUOTIENT_SLACK));
    }
    None
}

/// Two rows, each a remainder followed by its cofactors. The first remainder is the larger.
struct Euclid {
    rows: Vec<IBig>,
}

impl Euclid {
    fn width(&self) -> usize {
        self.rows.len() / 2
    }

    fn larger(&self) -> &IBig {
        &self.rows[0]
    }

    fn smaller(&self) -> &IBig {
        &self.rows[self.width()]
    }

    fn step(&mut self, quotient: &IBig, rest: IBig) {
        let width = self.width();
        let (first, second) = self.rows.split_at_mut(width);
        first[0] = rest;
        for (cofactor, other) in first.iter_mut().zip(&*second).skip(1) {
            *cofactor -= quotient * other;
        }
        self.rows.rotate_left(width);
    }

    /// Takes steps while the remainders keep more than `floor` bits, and differ in length by less
    /// than `gap` bits. Returns whether it took any.
    ///
    /// The steps are found on leading parts of k bits, as far as they keep k/2 + 2 bits. Their
    /// cofactors are then below 2^(k/2 − 1), so the trailing bits change the whole remainders by
    /// less than an eighth. These stay positive, and so no step overshoots.
    fn advance(&mut self, floor: usize, gap: usize) -> bool {
        let longest_part = match self.larger().bit_len() {
            ..RECURSIVE_BITS => MACHINE_BITS,
            bits => bits / 2,
        };
        let mut has_moved = false;
        loop {
            let bits = self.larger().bit_len();
            let smaller_bits = self.smaller().bit_len();
            if smaller_bits <= floor || bits - smaller_bits >= gap {
                return has_moved;
            }
            let kept = longest_part.min(2 * (bits - floor)).min(bits);
            let parts = [self.larger(), self.smaller()].map(|n| n >> (bits - kept));
            if let Some(matrix) = steps_on_parts(parts, kept, gap) {
                let width = self.width();
                self.rows = matrix_product(&matrix, &self.rows, [2, 2, width]);
                // The last quotient may have been too small by one.
                if self.larger() < self.smaller() {
                    self.rows.rotate_left(width);
                }
            } else {
                let (quotient, rest) = self.larger().div_rem(self.smaller());
                if rest.bit_len() <= floor {
                    return has_moved;
                }
                self.step(&quotient, rest);
            }
            has_moved = true;
        }
    }
}

/// The matrix of the steps that leading parts of `bits` bits determine, if there are any.
fn steps_on_parts([a, b]: [IBig; 2], bits: usize, gap: usize) -> Option<[IBig; 4]> {
    let floor = bits / 2 + 2;
    if bits > MACHINE_BITS {
        let mut euclid = Euclid {
            rows: vec![a, IBig::ONE, IBig::ZERO, b, IBig::ZERO, IBig::ONE],
        };
        let has_moved = euclid.advance(floor, gap);
        return has_moved.then(|| [1, 2, 4, 5].map(|i| std::mem::take(&mut euclid.rows[i])));
    }
    let [mut a, mut b] = [a, b].map(|n| u128::try_from(n).expect("the part is short"));
    let identity = [1i64, 0, 0, 1];
    let mut matrix = identity;
    while b.bit_len() > floor && a.bit_len() - b.bit_len() < gap {
        let quotient = a / b;
        let rest = a - quotient * b;
        if rest.bit_len() <= floor {
            break;
        }
        (a, b) = (b, rest);
        let [s0, t0, s1, t1] = matrix;
        let quotient = quotient as i64;
        matrix = [s1, t1, s0 - quotient * s1, t0 - quotient * t1];
    }
    (matrix != identity).then(|| matrix.map(IBig::from))
}
