//! Squarefree decomposition in characteristic 0 and over finite fields.

use std::collections::BTreeMap;

use super::Poly;
use crate::arith::Field;
use crate::arith::field::as_length;

impl<F: Field> Poly<F> {
    /// The monic, squarefree, coprime q_e of positive degree with monic(f) = ∏ q_e^e, by rising e.
    ///
    /// The cost is a few gcds, and one step on the radical per unit of the largest e (modulo p).
    pub(crate) fn squarefree_factors(&self) -> Vec<(Self, u64)> {
        if self.is_constant() {
            return Vec::new();
        }
        let whole = self.monic();
        let mut factors = whole.yun_factors();
        let p = self.field.characteristic();
        let found: usize = factors
            .iter()
            .map(|(q, e)| (q.len() - 1) * *e as usize)
            .sum();
        if found + 1 < whole.len() {
            // What is left is a polynomial in x^p, and so a p-th power.
            let rest = whole.div_exact(&Self::product_of_powers(&self.field, &factors));
            let deflated = rest
                .deflate(as_length(p))
                .expect("multiplicities are known modulo p");
            let roots = deflated.coeffs.iter().map(|c| self.field.pth_root(c));
            let root = Self::new(&self.field, roots.collect());
            for (mut high, e) in root.squarefree_factors() {
                for i in 0..factors.len() {
                    let shared = factors[i].0.gcd(&high);
                    factors[i].0 = factors[i].0.div_exact(&shared);
                    high = high.div_exact(&shared);
                    factors.push((shared, factors[i].1 + e * p));
                }
                factors.push((high, e * p));
                factors.retain(|(q, _)| !q.is_constant());
            }
        }
        Self::group_by_exponent(factors)
    }

    /// Yun's algorithm. In characteristic p it sees each multiplicity modulo p.
    fn yun_factors(&self) -> Vec<(Self, u64)> {
        let derived = self.derivative();
        let repeated = self.gcd(&derived);
        let mut radical = self.div_exact(&repeated);
        let mut weighted = derived.div_exact(&repeated);
        let mut factors = Vec::new();
        let mut exponent = 0;
        while !radical.is_constant() {
            exponent += 1;
            weighted = weighted - radical.derivative();
            let factor = radical.gcd(&weighted);
            if !factor.is_constant() {
                (radical, weighted) = (radical.div_exact(&factor), weighted.div_exact(&factor));
                factors.push((factor, exponent));
            }
        }
        factors
    }

    /// Multiplies together the factors that share an exponent, and drops those with exponent 0.
    pub(crate) fn group_by_exponent(
        factors: impl IntoIterator<Item = (Self, u64)>,
    ) -> Vec<(Self, u64)> {
        let mut groups = BTreeMap::<u64, Self>::new();
        for (q, e) in factors.into_iter().filter(|(_, e)| *e > 0) {
            groups
                .entry(e)
                .and_modify(|group| *group = &*group * &q)
                .or_insert(q);
        }
        groups.into_iter().map(|(e, q)| (q, e)).collect()
    }

    pub(crate) fn product_of_powers(field: &F, factors: &[(Self, u64)]) -> Self {
        factors
            .iter()
            .fold(Self::one(field), |product, (q, e)| product * q.pow(*e))
    }
}
