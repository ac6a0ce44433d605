//! Products and adjoints term by term, from D^i·f = Σ C(i, j)·f^(j)·D^(i − j).

use super::Operator;
use crate::arith::{Context, Field, Fraction, Result};

/// The largest j for which C(i, j)·f^(j) may not vanish, given that f^(limit + 1) does.
pub(super) fn reach<F: Field>(field: &F, i: usize, limit: usize) -> usize {
    let residue = (i as u64).checked_rem(field.characteristic());
    residue.map_or(i, |residue| residue as usize).min(limit)
}

/// (i − j)/(j + 1), which takes C(i, j) to C(i, j + 1), for j < [`reach`].
pub(super) fn binomial_ratio<F: Field>(field: &F, i: usize, j: usize) -> F::Elem {
    let inverse = field.inv(&field.integer(j as i64 + 1));
    field.mul(
        &field.integer((i - j) as i64),
        &inverse.expect("j + 1 is below p"),
    )
}

/// C(i, 0), …, C(i, last), for `last` at most [`reach`].
pub(super) fn binomials<F: Field>(field: &F, i: usize, last: usize) -> Vec<F::Elem> {
    let mut row = vec![field.one()];
    for j in 0..last {
        row.push(field.mul(&row[j], &binomial_ratio(field, i, j)));
    }
    row
}

/// f, f', … up to the one of order `last`, or to the last that is not zero.
fn derivatives<F: Field>(
    f: &Fraction<F>,
    last: usize,
    context: &Context,
) -> Result<Vec<Fraction<F>>> {
    let mut all = vec![f.clone()];
    for j in 0..last {
        context.check()?;
        match all[j].derivative() {
            next if next.is_zero() => break,
            next => all.push(next),
        }
    }
    Ok(all)
}

impl<F: Field> Operator<F> {
    pub(super) fn leibniz_product(&self, other: &Self, context: &Context) -> Result<Self> {
        let field = self.field();
        let depth = self.depth(other);
        let mut sum = vec![Fraction::zero(field); self.coeffs().len() + other.coeffs().len() - 1];
        let row = |(i, a)| (i, a, binomials(field, i, reach(field, i, depth)));
        let left: Vec<_> = self.terms().map(row).collect();
        for (k, b) in other.terms() {
            let derived = derivatives(b, depth, context)?;
            for (i, a, row) in &left {
                for (j, (binomial, b)) in row.iter().zip(&derived).enumerate() {
                    context.check()?;
                    let term = if j == 0 {
                        *a * b
                    } else {
                        &a.scale(binomial) * b
                    };
                    sum[i - j + k] = &sum[i - j + k] + &term;
                }
            }
        }
        Ok(Self::new(field, sum))
    }

    /// The adjoint Σ (−D)^i·l_i.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    /// assert_eq!(line.adjoint(&Context::default())?.to_string(), "-x*D - 2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn adjoint(&self, context: &Context) -> Result<Self> {
        let field = self.field();
        self.reserve_product(self, context)?;
        let mut sum = vec![Fraction::zero(field); self.coeffs().len()];
        for (i, l) in self.terms() {
            let signed = if i % 2 == 0 { l.clone() } else { -l };
            let derived = derivatives(&signed, reach(field, i, i), context)?;
            let row = binomials(field, i, derived.len() - 1);
            for (j, (f, binomial)) in derived.iter().zip(&row).enumerate() {
                context.check()?;
                sum[i - j] = &sum[i - j] + &f.scale(binomial);
            }
        }
        Ok(Self::new(field, sum))
    }
}
