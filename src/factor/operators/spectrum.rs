//! The factors of the characteristic polynomial of the curvature.

use crate::arith::factor::remove;
use crate::arith::factor_polynomial;
use crate::arith::{Context, Field, Fp, FunctionField, Matrix, Poly, Result};
use crate::curvature::curvature_charpoly;
use crate::operator::Operator;

/// A polynomial in T over F_p(x). Where it stands for one over F_p(x^p), x takes the place of x^p.
pub(super) type InT = Poly<FunctionField<Fp>>;

/// The monic irreducible factors over F_p(x^p), by rising degree, with their multiplicities.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spectrum(pub Vec<(InT, usize)>);

impl Spectrum {
    pub fn of(operator: &Operator<Fp>, context: &Context) -> Result<Self> {
        Self::of_charpoly(&curvature_charpoly(operator, context)?, context)
    }

    pub fn of_charpoly(charpoly: &InT, context: &Context) -> Result<Self> {
        context.show(|| {
            (
                "the characteristic polynomial, with x for x^p".into(),
                charpoly.clone(),
            )
        });
        let factors = factor_polynomial(charpoly, &context.quiet())?;
        for (factor, multiplicity) in &factors {
            context.show(|| {
                (
                    format!("its irreducible factor of multiplicity {multiplicity}"),
                    factor.clone(),
                )
            });
        }
        Ok(Self(
            factors.into_iter().map(|(q, e)| (q, e as usize)).collect(),
        ))
    }

    /// The only factor and its multiplicity, if there is but one.
    pub fn primary(&self) -> Option<(&InT, usize)> {
        match &self.0[..] {
            [(factor, multiplicity)] => Some((factor, *multiplicity)),
            _ => None,
        }
    }

    pub fn has_repeats(&self) -> bool {
        self.0.iter().any(|(_, multiplicity)| *multiplicity > 1)
    }

    /// The spectra of Q and R, where this is that of Q·R. `within` is the only factor that R has,
    /// if that is known.
    pub fn shared(
        &self,
        [left, right]: [&Operator<Fp>; 2],
        within: Option<usize>,
        context: &Context,
    ) -> Result<[Self; 2]> {
        let order = right.nonzero_order()?;
        let counts = match within {
            Some(index) => {
                let mut counts = vec![0; self.0.len()];
                counts[index] = order / (self.0[index].0.len() - 1);
                counts
            }
            None => match self.only_part_of_degree(order) {
                Some(counts) => counts,
                None if left.order() < right.order() => {
                    self.others(&self.counts_in(left, context)?)
                }
                None => self.counts_in(right, context)?,
            },
        };
        Ok([self.others(&counts), counts].map(|counts| {
            let present = self.0.iter().zip(counts).filter(|(_, count)| *count > 0);
            Self(
                present
                    .map(|((factor, _), count)| (factor.clone(), count))
                    .collect(),
            )
        }))
    }

    fn others(&self, counts: &[usize]) -> Vec<usize> {
        self.0
            .iter()
            .zip(counts)
            .map(|((_, all), count)| all - count)
            .collect()
    }

    fn counts_in(&self, part: &Operator<Fp>, context: &Context) -> Result<Vec<usize>> {
        let mut charpoly = curvature_charpoly(part, context)?;
        let count =
            |(factor, _): &(InT, usize)| Ok(remove(&mut charpoly, factor, context)? as usize);
        self.0.iter().map(count).collect()
    }

    /// The multiplicities in the divisor of this degree, if there is only one such divisor.
    fn only_part_of_degree(&self, degree: usize) -> Option<Vec<usize>> {
        // For each degree, at most two of the divisors made of the factors so far.
        let mut parts: Vec<Vec<Vec<usize>>> = vec![Vec::new(); degree + 1];
        parts[0].push(Vec::new());
        for (factor, multiplicity) in &self.0 {
            let step = factor.len() - 1;
            let extended = |total: usize| {
                let counts = 0..=(total / step).min(*multiplicity);
                let with = |count: usize| {
                    parts[total - count * step]
                        .iter()
                        .map(move |part| [&part[..], &[count]].concat())
                };
                counts.flat_map(with).take(2).collect()
            };
            parts = (0..=degree).map(extended).collect();
        }
        parts.pop().filter(|found| found.len() == 1)?.pop()
    }
}

/// N(A_p) at an ordinary point, from the value of A_p there. A factor N has no pole at such a point.
pub(super) fn at_point(factor: &InT, point: u64, value: &Matrix<Fp>) -> Matrix<Fp> {
    let field = value.field();
    let size = value.rows();
    factor
        .coeffs()
        .iter()
        .rev()
        .fold(Matrix::zero(field, size, size), |sum, c| {
            let mut sum = &sum * value;
            let c = c
                .eval(&point)
                .expect("the eigenvalues are integral at an ordinary point");
            for i in 0..size {
                sum[(i, i)] = field.add(&sum[(i, i)], &c);
            }
            sum
        })
}
