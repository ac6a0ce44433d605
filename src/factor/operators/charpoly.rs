//! The factors of the characteristic polynomial of the curvature.

use crate::arith::factor::remove;
use crate::arith::factor_polynomial;
use crate::arith::{Context, Field, Fp, FunctionField, Matrix, Poly, Result};
use crate::curvature::curvature_charpoly;
use crate::operator::Operator;

/// A polynomial in T over F_p(x). One over F_p(x^p) is stored with x in place of x^p.
pub(super) type PolyInT = Poly<FunctionField<Fp>>;

/// The characteristic polynomial of the curvature, as its monic irreducible factors over F_p(x^p),
/// by rising degree, each with its multiplicity.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct FactoredCharpoly(pub Vec<(PolyInT, usize)>);

impl FactoredCharpoly {
    pub fn of(operator: &Operator<Fp>, context: &Context) -> Result<Self> {
        Self::of_charpoly(&curvature_charpoly(operator, context)?, context)
    }

    pub fn of_charpoly(charpoly: &PolyInT, context: &Context) -> Result<Self> {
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

    /// The irreducible factor and its multiplicity, if the polynomial is a power of one
    /// irreducible.
    pub fn primary(&self) -> Option<(&PolyInT, usize)> {
        match &self.0[..] {
            [(factor, multiplicity)] => Some((factor, *multiplicity)),
            _ => None,
        }
    }

    pub fn has_repeats(&self) -> bool {
        self.0.iter().any(|(_, multiplicity)| *multiplicity > 1)
    }

    /// Splits the characteristic polynomial of Q·R into those of Q and R. If that of R is known to
    /// be a power of one irreducible factor, `within` is the index of that factor.
    pub fn split_between(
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
                    self.complement(&self.counts_in(left, context)?)
                }
                None => self.counts_in(right, context)?,
            },
        };
        Ok([self.complement(&counts), counts].map(|counts| {
            let present = self.0.iter().zip(counts).filter(|(_, count)| *count > 0);
            Self(
                present
                    .map(|((factor, _), count)| (factor.clone(), count))
                    .collect(),
            )
        }))
    }

    /// The multiplicities that remain when a divisor with these multiplicities is divided out.
    fn complement(&self, counts: &[usize]) -> Vec<usize> {
        self.0
            .iter()
            .zip(counts)
            .map(|((_, all), count)| all - count)
            .collect()
    }

    /// The multiplicity of each factor in the characteristic polynomial of `part`.
    fn counts_in(&self, part: &Operator<Fp>, context: &Context) -> Result<Vec<usize>> {
        let mut charpoly = curvature_charpoly(part, context)?;
        let count =
            |(factor, _): &(PolyInT, usize)| Ok(remove(&mut charpoly, factor, context)? as usize);
        self.0.iter().map(count).collect()
    }

    /// The multiplicities in the divisor of this degree, if there is only one such divisor.
    fn only_part_of_degree(&self, degree: usize) -> Option<Vec<usize>> {
        // Entry k lists the divisors of degree k that are made of the factors seen so far. Two are
        // enough to show that there is more than one.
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

/// The value of N(A_p) at an ordinary point, from the value of A_p there. The coefficients of a
/// factor N have no pole at such a point.
pub(super) fn at_point(factor: &PolyInT, point: u64, value: &Matrix<Fp>) -> Matrix<Fp> {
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
