//! The singular points of an operator, their kinds and their exponents.

use super::changes::inverted;
use super::expansion::Expansion;
use super::exponents::{roots_in_base, small_fraction};
use super::frobenius::{self, Start};
use super::place::{Place, removed_in_one_step};
use crate::arith::{
    Context, Extension, Factorable, Field, Poly, Rationals, Result, factor_polynomial,
};
use crate::operator::Operator;

/// Logarithms are sought between exponents at most this far apart. Modulo p nearly all exponents
/// are natural numbers of the size of p, and the search takes a step for each unit.
const LARGEST_GAP: u64 = 1 << 16;

/// The same over Q, where the numbers grow with each step.
const LARGEST_RATIONAL_GAP: u64 = 1 << 11;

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
    /// A polynomial over the field of the point, whose roots are the other exponents.
    pub other_exponents: Poly<Extension<F>>,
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
    read_singularities(operator, F::natural, context)
}

/// The same for an operator modulo p that is the image of one over Q. An exponent then counts as a
/// natural number only if its [`small_fraction`] is one.
pub(crate) fn small_singularities<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Singularity<F>>> {
    let natural = |e: &F::Elem| Rationals::natural(&small_fraction(operator.field(), e));
    read_singularities(operator, natural, context)
}

/// The singular points, where `natural` tells which numbers are natural numbers.
fn read_singularities<F: Factorable>(
    operator: &Operator<F>,
    natural: impl Fn(&F::Elem) -> Option<u64>,
    context: &Context,
) -> Result<Vec<Singularity<F>>> {
    let order = operator.nonzero_order()?;
    let field = operator.field();
    let coeffs = operator.primitive_coeffs();
    let factors = factor_polynomial(&coeffs[order], context)?;
    context.algorithm("local expansions", "Fuchs 1866, Frobenius 1873", || {
        "the valuations tell a regular point, and the series between its exponents an apparent one".into()
    });
    let quiet = &context.quiet();
    context.stage("singular points", factors.len() as u64 + 1, || {
        let simple = factors
            .iter()
            .filter(|(_, multiplicity)| *multiplicity == 1);
        let simple = simple.fold(Poly::one(field), |product, (q, _)| product * q);
        let usual = removed_in_one_step(&coeffs, &simple, quiet)?;
        let operator = Operator::from_polys(field, coeffs);
        let mut found = Vec::new();
        for (point, _) in factors {
            let is_usual = !usual.gcd(&point).is_constant();
            let place = Place::irreducible(point);
            found.push(match is_usual {
                true => usual_apparent(&place, order),
                false => classify(&operator, &place, &natural, quiet)?,
            });
            context.advance(1)?;
        }
        if is_singular_at_infinity(&operator, quiet)? {
            found.push(classify(
                &operator,
                &Place::infinity(field),
                &natural,
                quiet,
            )?);
        }
        Ok(found)
    })
}

/// A point with the exponents 0, …, r − 2, r and no logarithm.
fn usual_apparent<F: Field>(place: &Place<F>, order: usize) -> Singularity<F> {
    let field = place.field();
    let exponents = (0..order - 1).chain([order]);
    Singularity {
        point: place.polynomial().cloned(),
        kind: SingularityKind::Apparent,
        exponents: exponents.map(|e| field.base().integer(e as i64)).collect(),
        other_exponents: Poly::one(&field),
    }
}

fn is_singular_at_infinity<F: Field>(operator: &Operator<F>, context: &Context) -> Result<bool> {
    let place = Place::infinity(operator.field());
    let expansion = Expansion::new(operator, &place, context)?;
    let order = expansion.order();
    let indicial = expansion.indicial(context)?;
    // An ordinary point has the exponents 0, …, r − 1, which nearly always settles it.
    let is_root = |e: usize| indicial.eval(&indicial.field().integer(e as i64)).is_zero();
    if expansion.height() > 0 || !(0..order).all(is_root) {
        return Ok(true);
    }
    let far = inverted(operator, context)?.primitive_coeffs();
    Ok(far[order].valuation() > Some(0))
}

fn classify<F: Factorable>(
    operator: &Operator<F>,
    place: &Place<F>,
    natural: impl Fn(&F::Elem) -> Option<u64>,
    context: &Context,
) -> Result<Singularity<F>> {
    let field = operator.field();
    let expansion = Expansion::new(operator, place, context)?;
    let indicial = expansion.indicial(context)?;
    let exponents = roots_in_base(&indicial, context)?;
    let linear = |e: &F::Elem| Poly::new(field, vec![field.neg(e), field.one()]);
    let split = exponents
        .iter()
        .fold(Poly::one(field), |f, e| f * linear(e));
    let are_natural = exponents.iter().all(|e| natural(e).is_some());
    let kind = if expansion.height() > 0 {
        SingularityKind::Irregular
    } else if exponents.len() < expansion.order() || !are_natural {
        SingularityKind::Regular
    } else {
        match search_logarithm(&expansion, &exponents, context)? {
            Some(true) => SingularityKind::Regular,
            Some(false) => SingularityKind::Apparent,
            None => SingularityKind::RegularOrApparent,
        }
    };
    Ok(Singularity {
        point: place.polynomial().cloned(),
        kind,
        exponents,
        other_exponents: indicial.div_exact(&place.field().embed_poly(&split)),
    })
}

/// Whether a solution has a logarithm, at a regular place whose exponents all lie in K. The answer
/// is `None` at any other place, or if two are too far apart to tell. Modulo p their differences
/// are read by [`small_fraction`].
pub(crate) fn has_logarithm<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Option<bool>> {
    let field = operator.field();
    let expansion = Expansion::new(operator, place, context)?;
    let exponents = roots_in_base(&expansion.indicial(context)?, context)?;
    if exponents.len() < expansion.order() {
        return Ok(None);
    }
    let mut answer = Some(false);
    let mut rest = exponents;
    while let Some(first) = rest.first().cloned() {
        let gap = |e: &K::Elem| small_fraction(field, &field.sub(e, &first));
        let mut class: Vec<_> = rest.extract_if(.., |e| gap(e).is_int()).collect();
        class.sort_by_cached_key(gap);
        match search_logarithm(&expansion, &class, context)? {
            Some(true) => return Ok(Some(true)),
            Some(false) => {}
            None => answer = None,
        }
    }
    Ok(answer)
}

/// Whether there is a logarithm among the solutions with the `exponents`, which rise by natural
/// numbers. All exponents of the place must lie in K.
///
/// The indicial polynomial is c times one over K. Putting c·z for z keeps the logarithms, and lets
/// the whole operator be divided by c. So c, which may be a long algebraic number, is not inverted.
fn search_logarithm<K: Factorable>(
    expansion: &Expansion<K>,
    exponents: &[K::Elem],
    context: &Context,
) -> Result<Option<bool>> {
    let indicial = expansion.indicial(context)?;
    let field = indicial.field();
    let largest_gap = match field.characteristic() {
        0 => LARGEST_RATIONAL_GAP,
        _ => LARGEST_GAP,
    };
    if exponents.windows(2).any(|pair| pair[0] == pair[1]) {
        return Ok(Some(true));
    }
    let least = &exponents[0];
    let start = |index| Start {
        index,
        multiplicity: 1,
    };
    let gaps = exponents
        .iter()
        .filter_map(|e| K::natural(&field.base().sub(e, least)));
    let starts: Vec<_> = gaps
        .take_while(|gap| *gap <= largest_gap)
        .map(start)
        .collect();
    if let [_, .., last] = starts[..] {
        let mut form = expansion.theta_form(last.index as usize + 1, context)?;
        if field.degree() > 1 {
            form[0] = field.embed_poly(&field.base_divisor(&indicial));
            let mut scale = field.one();
            for row in form.iter_mut().skip(2) {
                context.check()?;
                scale = field.mul(&scale, &indicial.leading());
                *row = row.scale(&scale);
            }
        }
        let shift = field.embed(least.clone());
        let shifted = |row: &Poly<_>| context.check().map(|()| row.translate(&shift));
        let form = form.iter().map(shifted).collect::<Result<Vec<_>>>()?;
        if frobenius::has_logarithm(&form, &starts, context)? {
            return Ok(Some(true));
        }
    }
    Ok((starts.len() == exponents.len()).then_some(false))
}
