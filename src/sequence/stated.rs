//! Recurrences as papers state them: with fractions, a right side, and a first index of their own.

use std::collections::BTreeMap;

use super::recurrence::{from_recurrence_since, reserve_free_terms};
use crate::arith::{Context, Field, Fraction, Poly, Result, roots};
use crate::operator::Operator;

/// The recurrence Σ c_i(n)·a(n + `lowest` + i) = r(n).
pub(crate) struct StatedRecurrence<F: Field> {
    pub coeffs: Vec<Fraction<F>>,
    pub lowest: i64,
    pub right: Fraction<F>,
}

/// Initial values by their index. One that is no number, such as a parameter, is `None`.
pub(crate) type InitialValues<F> = BTreeMap<i64, Option<<F as Field>::Elem>>;

impl<F: Field> StatedRecurrence<F> {
    /// The n from which the recurrence holds for a sequence that starts with `values`. With no
    /// values, that is the least n ≥ 0 at which no index is negative.
    ///
    /// The recurrence must hold where it gives the term after the last value. The start then moves
    /// down from there for as long as the values satisfy the recurrence, since each n that is
    /// gained can lower the order of the operator.
    pub fn start(&self, values: &InitialValues<F>, context: &Context) -> Result<i64> {
        let usual = (-self.lowest).max(0);
        let (Some(&first), Some(&last)) = (values.keys().next(), values.keys().next_back()) else {
            return Ok(usual);
        };
        let shifts = || self.terms().map(|(shift, _)| shift);
        let (Some(bottom), Some(top)) = (shifts().next(), shifts().last()) else {
            return Ok(usual);
        };
        let next = last + 1 - top;
        let mut start = next.max(first - bottom);
        reserve_free_terms::<F>(start + top, context)?;
        while start > usual.min(next) {
            context.check()?;
            let n = start - 1;
            let holds = if n >= next {
                // Too few values are given, which is right if the others have no weight at this n.
                self.terms()
                    .all(|(shift, c)| n + shift >= first || self.vanishes(c, n))
            } else {
                self.is_satisfied(n, first, values).unwrap_or(false)
            };
            if !holds {
                break;
            }
            start = n;
        }
        Ok(start)
    }

    /// The shifts that occur, rising, with their coefficients.
    fn terms(&self) -> impl Iterator<Item = (i64, &Fraction<F>)> {
        (self.lowest..)
            .zip(&self.coeffs)
            .filter(|(_, c)| !c.is_zero())
    }

    fn vanishes(&self, c: &Fraction<F>, n: i64) -> bool {
        let field = c.field();
        c.eval(&field.integer(n)).is_some_and(|c| field.is_zero(&c))
    }

    /// Whether the recurrence holds at n, if the values tell. Terms before the `first` are zero.
    fn is_satisfied(&self, n: i64, first: i64, values: &InitialValues<F>) -> Option<bool> {
        let field = self.right.field();
        let point = field.integer(n);
        let mut sum = field.zero();
        for (shift, c) in self.terms() {
            if n + shift >= first && !self.vanishes(c, n) {
                let value = values.get(&(n + shift))?.as_ref()?;
                sum = field.add(&sum, &field.mul(&c.eval(&point)?, value));
            }
        }
        Some(sum == self.right.eval(&point)?)
    }

    /// A primitive operator that kills the series of every sequence that satisfies the recurrence
    /// for all n ≥ `start`. Terms of negative index are zero.
    pub fn operator(&self, start: i64, context: &Context) -> Result<Operator<F>> {
        let field = self.right.field();
        let fractions = [&self.coeffs[..], std::slice::from_ref(&self.right)].concat();
        let (denominator, numerators) = Fraction::common_denominator(field, &fractions);
        // At a pole the recurrence says nothing, so there all its coefficients must vanish.
        let poles = integer_roots_from(start, &denominator, context)?;
        let mut coeffs: Vec<_> = numerators.iter().map(|c| c * &poles).collect();
        if let Some(right) = coeffs.pop().filter(|right| !right.is_zero()) {
            coeffs = without_right_side(&coeffs, &right);
        }
        let offset = field.integer(-self.lowest);
        let coeffs: Vec<_> = coeffs.iter().map(|c| c.translate(&offset)).collect();
        from_recurrence_since(start + self.lowest, &coeffs, context)
    }
}

/// The product of the n − k over the integer roots k ≥ `start` of f. Modulo p it is 1.
fn integer_roots_from<F: Field>(start: i64, f: &Poly<F>, context: &Context) -> Result<Poly<F>> {
    let Some(same) = f.field().as_rationals() else {
        return Ok(Poly::one(f.field()));
    };
    let f = same.view_one(f);
    let field = f.field();
    let product = roots(f, context)?
        .into_iter()
        .filter(|root| root.denominator().is_one() && *root >= field.integer(start))
        .fold(Poly::one(field), |product, root| {
            product * Poly::new(field, vec![-root, field.one()])
        });
    Ok(same.back_one(product))
}

/// If E(n) = r(n), then r(n)·E(n + 1) − r(n + 1)·E(n) = 0. The two weights may lose their common
/// factor, since that leaves an identity of polynomials.
fn without_right_side<F: Field>(coeffs: &[Poly<F>], right: &Poly<F>) -> Vec<Poly<F>> {
    let field = right.field();
    let next = |f: &Poly<F>| f.translate(&field.one());
    let common = right.gcd(&next(right));
    let weight_of_next = right.div_rem(&common).0;
    let weight = next(right).div_rem(&common).0;
    let mut result = vec![Poly::zero(field); coeffs.len() + 1];
    for (i, c) in coeffs.iter().enumerate() {
        result[i] = &result[i] - &(c * &weight);
        result[i + 1] = &next(c) * &weight_of_next;
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Fp;

    /// The terms are unrolled one by one, from random values before the start.
    #[test]
    fn the_operator_kills_the_unrolled_terms() {
        let context = Context::default();
        let mut random = fastrand::Rng::with_seed(18);
        for p in [2, 3, 101, (1 << 62) - 57] {
            let field = Fp::new(p).unwrap();
            for round in 0..24 {
                let mut poly = |length| {
                    let coeffs = (0..length).map(|_| random.u64(..p)).collect();
                    Fraction::from(Poly::new(&field, coeffs))
                };
                let mut coeffs: Vec<_> = (0..=round % 2).map(|_| poly(2)).collect();
                let top = coeffs.len() as i64 - round % 3;
                coeffs.push(Fraction::one(&field));
                let recurrence = StatedRecurrence {
                    coeffs,
                    lowest: -(round % 3),
                    right: poly(round % 4),
                };
                let start = round % 5 - top;
                let mut terms: Vec<_> = (0..start + top).map(|_| random.u64(..p)).collect();
                for n in start..30 - top {
                    let at = |f: &Fraction<Fp>| f.eval(&field.integer(n)).unwrap();
                    let known = recurrence
                        .terms()
                        .filter(|(shift, _)| (0..n + top).contains(&(n + shift)));
                    let term = known.fold(at(&recurrence.right), |rest, (shift, c)| {
                        field.sub(&rest, &field.mul(&at(c), &terms[(n + shift) as usize]))
                    });
                    terms.push(term);
                }
                let operator = recurrence.operator(start, &context).unwrap();
                let mut derivative = Poly::new(&field, terms);
                let mut image = Poly::zero(&field);
                for c in operator.coeffs() {
                    image = image + &*c.numerator() * &derivative;
                    derivative = derivative.derivative();
                }
                let certain = 30 - operator.coeffs().len();
                assert!(!operator.is_zero() && (0..certain).all(|k| image.coeff(k) == 0));
            }
        }
    }
}
