//! The singular points of an operator, their kinds and their exponents.
//!
//! At a root α of an irreducible q, the work is done on polynomials in α, and never inverts one.

use std::collections::VecDeque;

use super::changes::{falling_sum, inverted, roots_with_repeats, twisted};
use crate::arith::{Context, Field, Fraction, Poly, Result};
use crate::arith::{Factorable, factor_polynomial};
use crate::operator::Operator;
use crate::solutions::series_solutions;

/// Logarithms are sought between exponents at most this far apart. Modulo p nearly all exponents
/// are natural numbers of the size of p, and the search takes a step for each unit.
const LARGEST_GAP: u64 = 1 << 16;

/// The same over Q, where the numbers grow with each step.
const LARGEST_RATIONAL_GAP: u64 = 1 << 11;

/// Over Q, remainders are taken by a q up to this degree.
const REDUCING_DEGREE: usize = 4;

/// How the solutions behave at a singular point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SingularityKind {
    /// Power series make a basis of the solutions. Modulo p they are cut before the power p.
    Apparent,
    /// Fuchs's condition holds, and the point is not apparent.
    Regular,
    /// Fuchs's condition holds, and the exponents are natural numbers too far apart to search for
    /// logarithms: by more than 2^16, or 2^11 over Q. The point may be apparent.
    RegularOrApparent,
    /// Fuchs's condition fails.
    Irregular,
}

/// The roots of one irreducible factor of the leading coefficient, or infinity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Singularity<F: Field> {
    /// The factor, as [`factor_polynomial`] gives it; `None` for infinity.
    pub point: Option<Poly<F>>,
    /// How the solutions behave there.
    pub kind: SingularityKind,
    /// The exponents that lie in the field, rising, with repeats. At infinity they are those of 1/x.
    pub exponents: Vec<F::Elem>,
}

/// The singular points of the primitive operator, with infinity last.
///
/// ```
/// use dfq::{Context, Operator, Poly, Rationals, SingularityKind};
///
/// // (x − 1)·D² − x·D + 1 has the solutions x and exp(x).
/// let coeffs: [&[i64]; 3] = [&[1], &[0, -1], &[-1, 1]];
/// let polys = coeffs.map(|l| Poly::from_integers(&Rationals, l));
/// let operator = Operator::from_polys(&Rationals, polys.into());
/// let points = dfq::singularities(&operator, &Context::default())?;
/// assert_eq!(points[0].kind, SingularityKind::Apparent);
/// assert_eq!(points[0].exponents, [0.into(), 2.into()]);
/// assert_eq!((&points[1].point, points[1].kind), (&None, SingularityKind::Irregular));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn singularities<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Singularity<F>>> {
    let order = operator.nonzero_order()?;
    let coeffs = operator.primitive_coeffs();
    let factors = factor_polynomial(&coeffs[order], context)?;
    context.algorithm("local expansions", "Fuchs 1866, Frobenius 1873", || {
        "the valuations tell a regular point, and the series between its exponents an apparent one".into()
    });
    let quiet = context.quiet();
    context.stage("singular points", factors.len() as u64 + 1, || {
        let mut found = Vec::new();
        for (point, multiplicity) in &factors {
            found.push(classify(&coeffs, point, *multiplicity as usize, &quiet)?);
            context.advance(1)?;
        }
        let far = inverted(operator, &quiet)?.primitive_coeffs();
        if let Some(multiplicity @ 1..) = far[order].valuation() {
            let at_zero = classify(&far, &Poly::x(operator.field()), multiplicity, &quiet)?;
            found.push(Singularity {
                point: None,
                ..at_zero
            });
        }
        Ok(found)
    })
}

/// A polynomial with the same value at α. Over Q a remainder by a long q would swell far more than
/// the few products that are taken.
fn shortened<F: Field>(f: Poly<F>, point: &Poly<F>) -> Poly<F> {
    if point.field().characteristic() == 0 && point.len() > REDUCING_DEGREE + 1 {
        return f;
    }
    f.rem(point)
}

/// Whether f(α) = 0, without a remainder.
fn vanishes<F: Field>(f: &Poly<F>, point: &Poly<F>) -> bool {
    !f.gcd(point).is_constant()
}

/// Whether a simple factor q of l_r has the exponents 0, …, r − 2, r and divides some (D + u)·L.
/// That is the usual apparent singularity, and it needs no expansion.
fn is_removed_in_one_step<F: Field>(
    coeffs: &[Poly<F>],
    point: &Poly<F>,
    context: &Context,
) -> Result<bool> {
    let order = coeffs.len() - 1;
    let derived = |i: usize| match i {
        0 => coeffs[0].derivative(),
        _ => coeffs[i].derivative() + &coeffs[i - 1],
    };
    if !vanishes(&derived(order), point) {
        return Ok(false);
    }
    let top = derived(order - 1);
    for i in 0..order - 1 {
        context.check()?;
        if !vanishes(
            &(derived(i) * &coeffs[order - 1] - &top * &coeffs[i]),
            point,
        ) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The Taylor coefficients of a polynomial at α, as polynomials in α, up to its degree or `len` of them.
fn taylor<F: Field>(
    l: &Poly<F>,
    point: &Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let field = l.field();
    // In round k, item n is binomial(n + k, k). Sums alone keep it right in characteristic p.
    let mut binomials = vec![field.one(); l.len()];
    let mut terms = Vec::new();
    for k in 0..len.min(l.len()) {
        context.check()?;
        let weighted = l.coeffs()[k..]
            .iter()
            .zip(&binomials)
            .map(|(c, b)| field.mul(c, b));
        terms.push(shortened(Poly::new(field, weighted.collect()), point));
        for n in 1..l.len() - k {
            binomials[n] = field.add(&binomials[n], &binomials[n - 1]);
        }
    }
    Ok(terms)
}

/// For a `point` that divides the leading coefficient exactly `multiplicity` times.
fn classify<F: Factorable>(
    coeffs: &[Poly<F>],
    point: &Poly<F>,
    multiplicity: usize,
    context: &Context,
) -> Result<Singularity<F>> {
    let field = point.field();
    let order = coeffs.len() - 1;
    let p = field.characteristic();
    if multiplicity == 1
        && (p == 0 || p > order as u64)
        && is_removed_in_one_step(coeffs, point, context)?
    {
        let exponents = (0..order - 1).chain([order]);
        return Ok(Singularity {
            point: Some(point.clone()),
            kind: SingularityKind::Apparent,
            exponents: exponents.map(|e| field.integer(e as i64)).collect(),
        });
    }
    let local = Expansion::new(coeffs, point, multiplicity + 1, context)?;
    let lowest =
        (0..=multiplicity).find(|&level| local.diagonal(level).iter().any(|c| !vanishes(c, point)));
    let lowest = lowest.expect("the leading coefficient has that valuation");
    // An exponent in the field is a root of the coefficient of each power of α.
    let reduced = |c: &Poly<F>| context.check().map(|()| c.rem(point));
    let diagonal: Vec<_> = local
        .diagonal(lowest)
        .iter()
        .map(reduced)
        .collect::<Result<_>>()?;
    let mut indicial = Poly::zero(field);
    for power in 0..point.len() - 1 {
        let weights = Poly::new(field, diagonal.iter().map(|c| c.coeff(power)).collect());
        indicial = indicial.gcd(&falling_sum(&weights, context)?);
    }
    let exponents = roots_with_repeats(&indicial, context)?;
    let are_natural = exponents.iter().all(|e| F::natural(e).is_some());
    let are_distinct = exponents.windows(2).all(|pair| pair[0] != pair[1]);
    let largest_gap = match p {
        0 => LARGEST_RATIONAL_GAP,
        _ => LARGEST_GAP,
    };
    let kind = if lowest < multiplicity {
        SingularityKind::Irregular
    } else if exponents.len() < order || !are_natural || !are_distinct {
        SingularityKind::Regular
    } else {
        let gap = |e: &F::Elem| F::natural(&field.sub(e, &exponents[0]));
        let gaps: Vec<_> = exponents.iter().filter_map(gap).collect();
        let last = gaps[order - 1].min(largest_gap);
        let has_logarithm = if p != 0 && point.len() == 2 {
            let count = series_count(coeffs, point, &exponents[0], last + 1, context)?;
            count < gaps.iter().filter(|gap| **gap <= last).count()
        } else {
            let len = multiplicity + 1 + last as usize;
            Expansion::new(coeffs, point, len, context)?.has_logarithm(
                multiplicity,
                &exponents,
                &gaps,
                last,
                context,
            )?
        };
        match has_logarithm {
            true => SingularityKind::Regular,
            false if last == gaps[order - 1] => SingularityKind::Apparent,
            false => SingularityKind::RegularOrApparent,
        }
    };
    Ok(Singularity {
        point: Some(point.clone()),
        kind,
        exponents,
    })
}

/// How many independent series solutions there are at the root of a monic `point` of degree 1, as
/// far as `len` terms from the power `first` on tell. They are unrolled on the vector kernels.
fn series_count<F: Field>(
    coeffs: &[Poly<F>],
    point: &Poly<F>,
    first: &F::Elem,
    len: u64,
    context: &Context,
) -> Result<usize> {
    let field = point.field();
    let root = field.neg(&point.coeff(0));
    let local = Operator::from_polys(field, coeffs.to_vec()).translate(&root, context)?;
    let pole = Fraction::from(Poly::x(field))
        .inverse()
        .expect("x is not zero");
    let lowered = twisted(&local, &pole.scale(first), context)?;
    Ok(series_solutions(&lowered, len, context)?.len())
}

/// The operator in powers of t = x − α.
struct Expansion<'a, F: Field> {
    point: &'a Poly<F>,
    /// The Taylor coefficients of each l_i.
    terms: Vec<Vec<Poly<F>>>,
}

impl<'a, F: Field> Expansion<'a, F> {
    fn new(coeffs: &[Poly<F>], point: &'a Poly<F>, len: usize, context: &Context) -> Result<Self> {
        let terms = coeffs.iter().map(|l| taylor(l, point, len, context));
        Ok(Self {
            point,
            terms: terms.collect::<Result<_>>()?,
        })
    }

    /// The c_i with t^r·L = … + t^`level`·Σ c_i·t^i·D^i + ….
    fn diagonal(&self, level: usize) -> Vec<Poly<F>> {
        let order = self.terms.len() - 1;
        let term = |i: usize| self.terms[i].get((level + i).checked_sub(order)?).cloned();
        (0..=order)
            .map(|i| term(i).unwrap_or_else(|| Poly::zero(self.point.field())))
            .collect()
    }

    /// Whether the series that starts at some exponent is stopped at a later one. `gaps` and `last`,
    /// where the search ends, count from the least exponent.
    ///
    /// The indicial polynomial is c·∏(n − e). Term n is held times c^n, so that c is not inverted.
    fn has_logarithm(
        &self,
        lowest: usize,
        exponents: &[F::Elem],
        gaps: &[u64],
        last: u64,
        context: &Context,
    ) -> Result<bool> {
        let field = self.point.field();
        let order = exponents.len();
        let mul = |a: &Poly<F>, b: &Poly<F>| shortened(a * b, self.point);
        let longest = self.terms.iter().map(Vec::len).max().unwrap_or(0);
        let width = (longest + order - lowest).min(last as usize);
        let lead = &self.terms[order][lowest];
        let mut diagonals: Vec<Vec<_>> = Vec::new();
        let mut scale = Poly::one(field);
        for level in lowest + 1..=lowest + width {
            context.check()?;
            diagonals.push(
                self.diagonal(level)
                    .iter()
                    .map(|c| mul(c, &scale))
                    .collect(),
            );
            scale = mul(&scale, lead);
        }
        for (start, exponent) in gaps.iter().zip(exponents).filter(|(e, _)| **e < last) {
            let mut n = exponent.clone();
            let mut term = Poly::one(field);
            // What the terms so far add to the equations of the next ones.
            let mut pending = VecDeque::from(vec![Poly::zero(field); width]);
            for _ in *start..last {
                for (sum, diagonal) in pending.iter_mut().zip(&diagonals) {
                    context.check()?;
                    let value = diagonal
                        .iter()
                        .enumerate()
                        .rev()
                        .fold(Poly::zero(field), |value, (i, c)| {
                            value.scale(&field.sub(&n, &field.integer(i as i64))) + c
                        });
                    *sum = &*sum - &mul(&value, &term);
                }
                pending.push_back(Poly::zero(field));
                term = pending.pop_front().expect("one was added");
                n = field.add(&n, &field.one());
                let divisor = exponents.iter().fold(field.one(), |product, e| {
                    field.mul(&product, &field.sub(&n, e))
                });
                match field.inv(&divisor) {
                    Some(inverse) => term = term.scale(&inverse),
                    None if vanishes(&term, self.point) => term = Poly::zero(field),
                    None => return Ok(true),
                }
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, fp};

    #[test]
    fn series_at_a_rational_point_agree_with_the_general_expansion() {
        let (mut random, context) = (Random::new(1), Context::default());
        let mut seen = [0; 2];
        for p in [2, 3, 5, 7, 13, 101].repeat(30) {
            let field = fp(p);
            let [tops, bottoms] =
                [3, 2].map(|n| Vec::from_iter((0..n).map(|_| random.below(p as usize) as u64)));
            let operator = Operator::hypergeometric(&field, &tops, &bottoms, &context).unwrap();
            let coeffs = operator.translate(&1, &context).unwrap().primitive_coeffs();
            for (point, multiplicity) in factor_polynomial(&coeffs[3], &context).unwrap() {
                let multiplicity = multiplicity as usize;
                let found = classify(&coeffs, &point, multiplicity, &context).unwrap();
                let e = &found.exponents;
                if found.kind == SingularityKind::Irregular
                    || e.len() < 3
                    || e[0] == e[1]
                    || e[1] == e[2]
                {
                    continue;
                }
                let gaps: Vec<_> = e.iter().map(|exponent| exponent - e[0]).collect();
                let local =
                    Expansion::new(&coeffs, &point, multiplicity + 1 + p as usize, &context);
                let expected = local
                    .unwrap()
                    .has_logarithm(multiplicity, e, &gaps, gaps[2], &context)
                    .unwrap();
                assert_eq!(
                    found.kind == SingularityKind::Regular,
                    expected,
                    "{operator}"
                );
                seen[usize::from(expected)] += 1;
            }
        }
        assert!(seen[0] > 10 && seen[1] > 10);
    }
}
