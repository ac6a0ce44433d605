//! Van Hoeij's lattice, whose short vectors tell which factors modulo p^k make up a factor over Z.
//!
//! For a factor g of f over Z, the polynomial f·g′/g has small integer coefficients, and it is the
//! sum of those of the factors of g modulo p^k. So the leading bits of these add up to almost nothing.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::float_lattice::try_keep_short;
use super::hensel::classes;
use super::lattice::keep_short;
use crate::arith::{Context, Result};

/// A column gains this many bits at a time, so that the basis stays within the precision of floats.
pub(super) const FED_BITS: usize = 16;

/// A row holds a weight for each factor, times `scale`. Each further entry is the weighted sum of the
/// leading bits of one coefficient, less a multiple of the power of two that stands for p^k.
pub(super) struct KnapsackLattice {
    rows: Vec<Vec<IBig>>,
    /// It makes the weights count about as much as the errors of rounding do.
    scale: usize,
    /// The row of a true factor, whose weights are 0 or 1, has at most this squared length.
    bound: IBig,
    /// For each factor, the leading bits of its coefficient in the last column.
    leading_bits: Vec<IBig>,
}

impl KnapsackLattice {
    pub fn new(count: usize) -> Self {
        let scale = count.isqrt() + 1;
        let unit = |i| {
            (0..count)
                .map(|j| IBig::from(scale * usize::from(i == j)))
                .collect()
        };
        Self {
            rows: (0..count).map(unit).collect(),
            scale,
            bound: IBig::from(scale * scale) * count,
            leading_bits: vec![IBig::ZERO; count],
        }
    }

    /// Starts a column for another coefficient, with no bits of it yet.
    pub fn add_column(&mut self) {
        let mut wrap = vec![IBig::ZERO; self.rows[0].len()];
        wrap.push(IBig::ONE);
        self.rows.iter_mut().for_each(|row| row.push(IBig::ZERO));
        self.rows.insert(0, wrap);
        self.leading_bits.fill(IBig::ZERO);
        // Each factor is rounded by half a unit, and the true coefficient is below one unit.
        self.bound += IBig::from(self.leading_bits.len() / 2 + 2).pow(2);
    }

    /// Gives the last column [`FED_BITS`] more bits of each factor's coefficient. That is a linear
    /// map of the lattice. Returns whether it lengthened a row, so that the basis was reduced again.
    pub fn refine(&mut self, leading_bits: Vec<IBig>, context: &Context) -> Result<bool> {
        let pairs = leading_bits.iter().zip(&self.leading_bits);
        let gains: Vec<_> = pairs.map(|(new, old)| new - (old << FED_BITS)).collect();
        self.leading_bits = leading_bits;
        let mut has_grown = false;
        for row in &mut self.rows {
            let (entry, weights) = row.split_last_mut().expect("there is a column");
            let gain: IBig = weights.iter().zip(&gains).map(|(w, gain)| w * gain).sum();
            *entry = (&*entry << FED_BITS) + gain / self.scale;
            has_grown |= &*entry * &*entry > self.bound;
        }
        if has_grown && !try_keep_short(&mut self.rows, &self.bound, context)? {
            keep_short(&mut self.rows, &self.bound, context)?;
        }
        Ok(has_grown)
    }

    /// The sets of factors that no row tells apart, if there are no more of them than rows.
    pub fn partition(&self) -> Option<Vec<Vec<usize>>> {
        let partition = classes(&self.rows, self.leading_bits.len());
        (partition.len() <= self.rows.len()).then_some(partition)
    }
}

/// For each j below the degree n of f, the bits of a bound on coefficient j of f·g′/g for every
/// factor g, and then j. The smallest bound comes first.
///
/// That polynomial is a sum of at most n polynomials f/(x − α). Coefficient j of such a one is the
/// sum of f_i·α^(i−j−1) over i > j, and also minus that sum over i ≤ j. For any radius ρ, the first
/// form bounds it where |α| ≤ ρ, and the second elsewhere. Bisection finds the best power 2^(t/16).
pub(super) fn log_derivative_bits(f: &[IBig]) -> Vec<(usize, usize)> {
    const STEPS_PER_BIT: i64 = 16;
    let terms = (0..).zip(f).filter(|(_, c)| !c.is_zero());
    let sizes: Vec<(i64, i64)> = terms.map(|(i, c)| (i, c.bit_len() as i64 + 1)).collect();
    let reach = STEPS_PER_BIT * sizes.iter().map(|(_, bits)| *bits).fold(0, i64::max);
    let bound = |j: usize| {
        let (lower, upper) = sizes.split_at(sizes.partition_point(|(i, _)| *i <= j as i64));
        let largest = |terms: &[(i64, i64)], t: i64| {
            let size = |(i, bits): &(i64, i64)| STEPS_PER_BIT * bits + t * (i - j as i64 - 1);
            terms.iter().map(size).fold(0, i64::max)
        };
        let mut range = [-reach, reach];
        while range[0] + 1 < range[1] {
            let t = range[0].midpoint(range[1]);
            range[usize::from(largest(upper, t) > largest(lower, t))] = t;
        }
        let [low, high] = range.map(|t| largest(upper, t).max(largest(lower, t)));
        (low.min(high) / STEPS_PER_BIT + 1) as usize + 2 * f.len().bit_len()
    };
    let mut bounds: Vec<_> = (0..f.len() - 1).map(|j| (bound(j), j)).collect();
    bounds.sort_unstable();
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rationals;
    use crate::arith::poly::normalize;
    use crate::arith::testing::Random;

    #[test]
    fn the_bound_holds_for_planted_factors() {
        let mut random = Random::new(1);
        for degree in 1..20 {
            let mut pair = [degree, 20 - degree].map(|d| [random.poly_of_degree(&Rationals, d)]);
            pair.iter_mut().for_each(|f| normalize(f));
            let [[g], [h]] = pair;
            let g = g.translate(&(degree * degree).into());
            let f: Vec<_> = (&g * &h)
                .coeffs()
                .iter()
                .map(|c| c.numerator().clone())
                .collect();
            let sum = g.derivative() * h;
            for (bits, j) in log_derivative_bits(&f) {
                assert!(sum.coeff(j).numerator().bit_len() < bits);
            }
        }
    }
}
