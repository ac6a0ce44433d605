//! The prime field F_p, and the fast polynomial algorithms over it.

mod convolver;
mod division;
mod exact_division;
mod extrapolation;
mod factor;
mod folding;
mod gcd;
mod low_product;
mod points;
mod product;
mod quotient;
mod roots;
#[cfg(test)]
mod tests;

pub(crate) use convolver::{Convolver, Spectrum};
pub(crate) use extrapolation::Extrapolation;
pub(crate) use low_product::LowProduct;
pub(crate) use points::Points;
pub(super) use product::product_cost;
pub(crate) use roots::roots;

use super::kernel::{Kernel, Residues, ResiduesMut};
use super::{Error, Field, Matrix, Poly, Result, Same};

/// From this many columns on, a matrix product runs on vectors (`cargo bench --bench arithmetic`).
const VECTOR_COLUMNS: usize = 8;

/// The field F_p for a prime below 2^62. Its elements are `u64` residues in `0..p`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fp {
    p: u64,
    /// ⌊2^64/p⌋, for Barrett's reduction of one word.
    word_inverse: u64,
    /// The reciprocal of Möller and Granlund, for reducing two words. It is that of p shifted left
    /// to fill a word.
    wide_inverse: u64,
}

impl std::fmt::Debug for Fp {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "F_{}", self.p)
    }
}

/// A deterministic primality test.
pub(crate) fn is_prime(n: u64) -> bool {
    machine_prime::is_prime(n)
}

impl Fp {
    /// Every modulus is below this.
    pub(crate) const LIMIT: u64 = 1 << 62;

    /// The field of `p` elements.
    ///
    /// ```
    /// # use dfq::{Error, Fp};
    /// assert!(Fp::new(10007).is_ok());
    /// assert_eq!(Fp::new(10), Err(Error::NotPrime(10)));
    /// ```
    pub fn new(p: u64) -> Result<Self> {
        if p >= Self::LIMIT {
            return Err(Error::ModulusTooLarge);
        }
        if !is_prime(p) {
            return Err(Error::NotPrime(p));
        }
        Ok(Self::of_prime(p))
    }

    /// The field for a `p` that is already known to be a prime below 2^62.
    pub(crate) const fn of_prime(p: u64) -> Self {
        Self {
            p,
            word_inverse: ((1u128 << 64) / p as u128) as u64,
            wide_inverse: (u128::MAX / (p << p.leading_zeros()) as u128) as u64,
        }
    }

    /// The prime.
    ///
    /// ```
    /// # use dfq::Fp;
    /// assert_eq!(Fp::new(7)?.p(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn p(&self) -> u64 {
        self.p
    }

    /// n modulo p.
    #[inline]
    pub(crate) fn reduce(&self, n: u64) -> u64 {
        let quotient = ((n as u128 * self.word_inverse as u128) >> 64) as u64;
        self.below_p(n - quotient * self.p)
    }

    /// n modulo p, for n < 2p.
    #[inline]
    fn below_p(&self, n: u64) -> u64 {
        n.min(n.wrapping_sub(self.p))
    }

    /// n modulo p, for n < p·2^64.
    #[inline]
    pub(super) fn reduce_product(&self, n: u128) -> u64 {
        let shift = self.p.leading_zeros();
        let n = n << shift;
        let divisor = self.p << shift;
        let estimate = ((n >> 64) * self.wide_inverse as u128).wrapping_add(n);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (n as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = if rest > estimate as u64 {
            rest.wrapping_add(divisor)
        } else {
            rest
        };
        rest.min(rest.wrapping_sub(divisor)) >> shift
    }

    /// n modulo p.
    #[inline]
    pub(crate) fn reduce_wide(&self, n: u128) -> u64 {
        if n >> 64 == 0 {
            return self.reduce(n as u64);
        }
        self.reduce_product((self.reduce((n >> 64) as u64) as u128) << 64 | n as u64 as u128)
    }

    /// Σ a·b, with the reductions delayed.
    #[inline]
    pub(crate) fn dot(&self, pairs: impl IntoIterator<Item = (u64, u64)>) -> u64 {
        let (carries, sum) = pairs
            .into_iter()
            .fold((0, 0u128), |(carries, sum), (a, b)| {
                let (sum, carry) = sum.overflowing_add(a as u128 * b as u128);
                (carries + u64::from(carry), sum)
            });
        if carries == 0 {
            return self.reduce_wide(sum);
        }
        let high = self.reduce_product((self.reduce(carries) as u128) << 64 | sum >> 64);
        self.reduce_product((high as u128) << 64 | sum as u64 as u128)
    }

    /// Replaces each value by its inverse, at three products each. Zeros stay.
    pub(crate) fn invert_all(&self, values: &mut [u64]) {
        let mut running = 1;
        let mut before = Vec::with_capacity(values.len());
        for value in values.iter() {
            before.push(running);
            if *value != 0 {
                running = self.mul(&running, value);
            }
        }
        let mut inverse = self.inv(&running).expect("a product of units");
        for (value, before) in values
            .iter_mut()
            .zip(before)
            .rev()
            .filter(|(v, _)| **v != 0)
        {
            (*value, inverse) = (self.mul(&inverse, &before), self.mul(&inverse, value));
        }
    }
}

impl Field for Fp {
    type Elem = u64;

    fn shown(value: super::Intermediate<Self>) -> Option<super::Shown> {
        Some(super::Shown::Modular(value))
    }

    fn characteristic(&self) -> u64 {
        self.p
    }

    #[inline]
    fn integer(&self, n: i64) -> u64 {
        let size = self.reduce(n.unsigned_abs());
        if n < 0 { self.neg(&size) } else { size }
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.below_p(a + b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.below_p(a + self.p - b)
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.below_p(self.p - a)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        if self.p >> 32 == 0 {
            self.reduce(a * b)
        } else {
            self.reduce_product(*a as u128 * *b as u128)
        }
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        let (mut r0, mut r1, mut t0, mut t1) = (self.p, *a, 0i64, 1i64);
        while r1 != 0 {
            let q = r0 / r1;
            (r0, r1, t0, t1) = (r1, r0 - q * r1, t1, t0 - q as i64 * t1);
        }
        (r0 == 1).then(|| self.integer(t0))
    }

    #[inline]
    fn dot_product<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        self.dot(pairs.map(|(a, b)| (*a, *b)))
    }

    fn invert_each(&self, values: &mut [u64]) {
        self.invert_all(values);
    }

    fn as_prime_field(&self) -> Option<Same<Self, Self>> {
        Some(Same::new(*self))
    }

    fn adopt(&self, values: &mut [u64]) {
        // The top bit of the accumulated word is set if some value is p or more. This test has no
        // branch, so the compiler runs it on vectors.
        let excess = |bits: u64, value: &u64| bits | value | (self.p - 1).wrapping_sub(*value);
        if values.iter().fold(0, excess) >> 63 == 1 {
            values.iter_mut().for_each(|c| *c = self.reduce(*c));
        }
    }

    fn add_scaled(&self, target: &mut [u64], source: &[u64], scale: &u64) {
        product::add_scaled(self, target, source, *scale);
    }

    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        product::convolve(Kernel::current(), self, a, b)
    }

    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        division::div_rem(a, b)
    }

    fn poly_gcd(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        gcd::gcd(a, b)
    }

    fn matrix_product(a: &Matrix<Self>, b: &Matrix<Self>) -> Matrix<Self> {
        let field = a.field();
        if b.cols() < VECTOR_COLUMNS {
            let column = |j: usize| b.entries().iter().skip(j).step_by(b.cols()).copied();
            return Matrix::from_fn(field, a.rows(), b.cols(), |i, j| {
                field.dot(a.row(i).iter().copied().zip(column(j)))
            });
        }
        let rows: Vec<_> = b.entries().chunks(b.cols()).map(Residues::from).collect();
        let mut entries = vec![0; a.rows() * b.cols()];
        Kernel::current().combine(
            field,
            a.entries(),
            &rows,
            &mut ResiduesMut::from(&mut entries[..]).chunks(b.cols()),
        );
        Matrix::from_entries(field, a.rows(), b.cols(), entries)
    }
}
