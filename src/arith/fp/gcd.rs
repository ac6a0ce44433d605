//! The half-gcd algorithm of Knuth, Schönhage and Moenck: O(M(n)·log n).

use super::Fp;
use super::convolver::Convolver;
use crate::arith::kernel::Kernel;
use crate::arith::poly::plain;
use crate::arith::{Field, Poly};

/// Euclid's algorithm is fastest up to this length inside the recursion, and up to twice this
/// length for a whole gcd (`cargo bench --bench arithmetic`).
pub(super) const PLAIN_LEN: usize = 192;

/// From this length on, the entries of a matrix product share their transforms.
const SHARED_LEN: usize = 200;

/// Nearly every quotient of Euclid's algorithm has at most this many terms. The multiple by such a
/// quotient is subtracted in place.
const SHORT_QUOTIENT_LEN: usize = 2;

type PolyPair = [Poly<Fp>; 2];

/// The 2 × 2 matrix of a sequence of Euclid's steps, stored by columns.
type StepMatrix = [PolyPair; 2];

pub(super) fn gcd(a: &Poly<Fp>, b: &Poly<Fp>) -> Poly<Fp> {
    let mut pair = if a.len() < b.len() {
        [b.clone(), a.clone()]
    } else {
        [a.clone(), b.clone()]
    };
    while pair[1].len() > 2 * PLAIN_LEN {
        pair = [pair[1].clone(), pair[0].rem(&pair[1])];
        // Only the pair is wanted, so the steps of successive rounds are never multiplied together.
        pair = top_steps(&pair, pair[0].len() / 2).1;
    }
    plain::gcd(&pair[0], &pair[1])
}

impl Poly<Fp> {
    /// Rational reconstruction: a numerator and a denominator whose quotient is this polynomial
    /// modulo `modulus`. The modulus has the higher degree, and each result has at most half of
    /// that degree.
    pub(crate) fn as_small_fraction(&self, modulus: &Self) -> [Self; 2] {
        let ([_, [_, bottom]], [_, top]) = half_gcd([modulus.clone(), self.clone()]);
        [top, bottom]
    }
}

/// The matrix times each of the columns.
fn apply<const N: usize>(matrix: &StepMatrix, columns: &[PolyPair; N]) -> [PolyPair; N] {
    let longest = |columns: &[PolyPair]| columns.iter().flatten().map(Poly::len).max().unwrap_or(0);
    let left = longest(matrix);
    let right = longest(columns);
    if left.min(right) < SHARED_LEN {
        return columns
            .each_ref()
            .map(|[a, b]| [0, 1].map(|i| &matrix[0][i] * a + &matrix[1][i] * b));
    }
    let field = matrix[0][0].field();
    let len = left + right - 1;
    let convolver = Convolver::new(
        Kernel::current(),
        field,
        Convolver::len_for(len),
        2 * left.min(right),
    );
    let spectra = |pair: &PolyPair| {
        pair.each_ref()
            .map(|f| convolver.forward(f.coeffs().into()))
    };
    let matrix = matrix.each_ref().map(spectra);
    let mut work = convolver.blank();
    columns.each_ref().map(spectra).map(|[a, b]| {
        [0, 1].map(|i| {
            let pairs = [(&matrix[0][i], &a), (&matrix[1][i], &b)];
            let mut coeffs = vec![0; len];
            convolver.write_products((&mut work, None), &pairs, 0, (&mut coeffs[..]).into());
            Poly::new(field, coeffs)
        })
    })
}

fn euclid_step(steps: StepMatrix, [a, b]: PolyPair) -> (StepMatrix, PolyPair) {
    let field = *a.field();
    let (quotient, rest) = a.div_rem(&b);
    let next = |[top, bottom]: PolyPair| {
        if quotient.len() > SHORT_QUOTIENT_LEN {
            let below = top - &quotient * &bottom;
            return [bottom, below];
        }
        let mut below = top.into_coeffs();
        below.resize(below.len().max(quotient.len() + bottom.len()), 0);
        for (k, c) in quotient.coeffs().iter().enumerate() {
            field.add_scaled(&mut below[k..], bottom.coeffs(), &field.neg(c));
        }
        [bottom, Poly::new(&field, below)]
    };
    (steps.map(next), [b, rest])
}

/// The steps of Euclid's algorithm that depend only on the terms of degree `cut` and above, and the
/// pair after those steps.
fn top_steps(pair: &PolyPair, cut: usize) -> (StepMatrix, PolyPair) {
    let (steps, high) = half_gcd(pair.each_ref().map(|f| f.shift_down(cut)));
    let [low] = apply(&steps, &[pair.each_ref().map(|f| f.truncate(cut))]);
    (steps, [0, 1].map(|i| high[i].shift_up(cut) + &low[i]))
}

/// Takes Euclid's steps on a pair (a, b) with deg a > deg b, until the second polynomial has degree
/// below deg(a)/2. Returns the matrix of the steps and the pair that they reach.
fn half_gcd(pair: PolyPair) -> (StepMatrix, PolyPair) {
    let field = *pair[0].field();
    let half = pair[0].len() / 2;
    if pair[1].len() <= half || pair[0].len() <= PLAIN_LEN {
        let identity = [
            [Poly::one(&field), Poly::zero(&field)],
            [Poly::zero(&field), Poly::one(&field)],
        ];
        let mut state = (identity, pair);
        while state.1[1].len() > half {
            state = euclid_step(state.0, state.1);
        }
        return state;
    }
    let (mut steps, mut pair) = top_steps(&pair, half);
    if pair[1].len() > half {
        (steps, pair) = euclid_step(steps, pair);
    }
    if pair[1].len() <= half {
        return (steps, pair);
    }
    let (later, pair) = top_steps(&pair, 2 * half + 1 - pair[0].len());
    (apply(&later, &steps), pair)
}
