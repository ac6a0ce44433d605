//! Degree bounds for right factors, from Fuchs's relation (van Hoeij 1997; Bostan, Rivoal and
//! Salvy 2022).
//!
//! Let a right factor of order m have the solutions y_1, …, y_m, and write them as the vectors
//! (y, y′, …, y^(r−1)). The m × m minors of these vectors are h·P, where h′/h is a fraction and P is
//! a list of coprime polynomials. Call the degree δ of P the degree of the factor. The coefficients
//! of the factor are among the entries of P, so their degree is at most δ.
//!
//! At a place s, let v_s be the least exponent of the minors. The exponents of h are the residues
//! of h′/h, and they add up to zero. So δ = −Σ v_s, where the sum includes infinity. The identity
//! survives when each algebraic number is replaced by the mean of its conjugates, because that
//! mean is linear over Q. Lower bounds on the v_s therefore bound δ.
//!
//! Let σ be the largest slope at s, and let S_j be the least sum of j exponents. The factor has a
//! basis of formal solutions whose exponents are m of those of the operator.
//!
//! - At a finite place, each derivative lowers an exponent by at most 1 + σ. A minor takes m
//!   different derivatives, so v_s ≥ S_m − (1 + σ)·T_m, where T_j = (r − 1) + … + (r − j).
//! - If the leading coefficient vanishes μ times at s, at least r − μ independent solutions are
//!   power series (Malgrange 1974), and they and their derivatives have no pole. All but j ≤ μ
//!   columns can be taken among them, so v_s is at least the least S_j − (1 + σ)·T_j with j ≤ μ.
//! - Where all solutions are power series, v_s ≥ 0.
//! - At infinity each derivative raises the exponent by at least 1 − σ. So v_s ≥ S_m + (1 − σ)·T,
//!   where T = 0 + … + (m − 1) if σ ≤ 1, and T = T_m otherwise.

use dashu_base::UnsignedAbs;
use dashu_ratio::RBig;

use super::image::{MARGIN, Side};
use super::piece::Piece;
use crate::arith::{Context, Factorable, Result};
use crate::local::{self, Place};
use crate::operator::Operator;

/// Larger bounds are stored as this one, which no search reaches.
pub(super) const OUT_OF_REACH: usize = 1 << 30;

/// A fraction is believed up to a height of p over this number, and always up to this number.
const CREDIBLE_SHARE: u64 = 64;

/// A generalised exponent, as far as bounds depend on it.
#[derive(Clone, Debug)]
pub(super) struct MeanExponent {
    /// The mean of the conjugates of the constant term.
    pub mean: RBig,
    pub slope: RBig,
}

/// The r exponents at a place, by rising mean. Modulo p, a mean is the fraction of least height.
pub(super) fn mean_exponents<F: Factorable>(
    operator: &Operator<F>,
    place: &Place<F>,
    context: &Context,
) -> Result<Vec<MeanExponent>> {
    let field = operator.field();
    let mut found = Vec::new();
    for exponent in local::exponents(operator, place, context)? {
        let count = exponent.conjugates * place.degree();
        let mean = match field.inv(&field.integer(count as i64)) {
            Some(inverse) => field.mul(&exponent.trace(), &inverse),
            None => exponent.rational().unwrap_or_else(|| field.zero()),
        };
        let (rise, ramification) = exponent.slope();
        let item = MeanExponent {
            mean: local::small_fraction(field, &mean),
            slope: RBig::from(rise) / RBig::from(ramification),
        };
        let copies = exponent.multiplicity * exponent.conjugates;
        found.extend(std::iter::repeat_n(item, copies));
    }
    found.sort_by(|a, b| a.mean.cmp(&b.mean));
    Ok(found)
}

pub(super) fn largest_slope(exponents: &[MeanExponent]) -> RBig {
    let slopes = exponents.iter().map(|exponent| exponent.slope.clone());
    slopes.max().unwrap_or_default()
}

/// The largest natural number below a bound, or `None` if the bound is negative.
pub(super) fn natural_below(bound: &RBig) -> Option<usize> {
    let natural = || usize::try_from(bound.floor()).map_or(OUT_OF_REACH, |n| n.min(OUT_OF_REACH));
    (*bound >= RBig::ZERO).then(natural)
}

/// For each order m from 0 to r, a bound on the degree δ of a proper right factor of that order.
/// It is `None` where there is no such factor.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bounds(pub Vec<Option<usize>>);

impl Bounds {
    pub fn of<F: Factorable>(piece: &Piece<F>, context: &Context) -> Result<Self> {
        let order = piece.order();
        let quiet = context.quiet();
        let mut degrees = vec![RBig::ZERO; order + 1];
        let mut are_credible = true;
        context.stage("degree bounds", piece.places.len() as u64, || {
            for place in piece.places.iter() {
                let multiplicity = piece.multiplicity(place, &quiet)?;
                if multiplicity == Some(0) {
                    continue;
                }
                let exponents = mean_exponents(&piece.operator, place, &quiet)?;
                are_credible &= exponents
                    .iter()
                    .all(|e| is_credible(piece.field(), &e.mean));
                let valuations = least_valuations(&exponents, multiplicity);
                for (degree, valuation) in degrees.iter_mut().zip(valuations) {
                    *degree -= valuation * RBig::from(place.degree());
                }
                context.advance(1)?;
            }
            Ok(())
        })?;
        let least = (!are_credible).then(|| piece.degree() + MARGIN);
        let bound = |degree: &RBig| natural_below(degree).max(least);
        let mut bounds: Vec<_> = degrees.iter().map(bound).collect();
        bounds[0] = None;
        bounds[order] = None;
        let bounds = Self(bounds);
        context.note(|| bounds.described());
        Ok(bounds)
    }

    fn order(&self) -> usize {
        self.0.len() - 1
    }

    /// The bound for a space of this dimension of solutions, of the operator or of its adjoint.
    /// The orthogonal of a factor has the same minors, and so the same degree.
    pub fn of_dimension(&self, side: Side, dimension: usize) -> Option<usize> {
        match side {
            Side::Direct => self.0[dimension],
            Side::Adjoint => self.0[self.order() - dimension],
        }
    }

    /// A degree at which every solution in a proper factor has a relation among all its r
    /// coordinates, or `None` if there is no proper factor.
    ///
    /// The relations of a space of dimension m have a basis of r − m polynomial vectors whose
    /// degrees add up to δ (Forney 1975). So one of them has a degree of at most δ/(r − m).
    pub fn relation_degree(&self, side: Side) -> Option<usize> {
        let order = self.order();
        let degree = |m: usize| match self.of_dimension(side, m)? {
            OUT_OF_REACH => Some(OUT_OF_REACH),
            bound => Some(bound / (order - m)),
        };
        (1..order).filter_map(degree).max()
    }

    pub fn leave_no_order(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }

    fn described(&self) -> String {
        let item =
            |(m, bound): (usize, &Option<usize>)| Some(format!("{} in order {m}", (*bound)?));
        let items: Vec<_> = self.0.iter().enumerate().filter_map(item).collect();
        match items.is_empty() {
            true => "Fuchs's relation leaves no order for a proper factor".into(),
            false => format!(
                "Fuchs's relation bounds the degree of a right factor by {}",
                items.join(", ")
            ),
        }
    }
}

/// Whether a fraction is too small to be the reading of a residue by chance. Modulo p, an irrational
/// exponent reads as a fraction of a height near p, and then the bounds mean nothing.
fn is_credible<F: Factorable>(field: &F, mean: &RBig) -> bool {
    let p = field.characteristic();
    let height = mean.numerator().unsigned_abs() * mean.denominator();
    p == 0 || height <= (p / CREDIBLE_SHARE).max(CREDIBLE_SHARE).into()
}

/// For each m from 0 to r, a lower bound on v_s. `multiplicity` is μ, and `None` at infinity.
fn least_valuations(exponents: &[MeanExponent], multiplicity: Option<usize>) -> Vec<RBig> {
    let order = exponents.len();
    let slope = largest_slope(exponents);
    let gain = match multiplicity {
        Some(_) => -RBig::ONE - slope,
        None => RBig::ONE - slope,
    };
    let mut sums = vec![RBig::ZERO];
    for (j, exponent) in exponents.iter().enumerate() {
        let derivative = if gain < RBig::ZERO { order - 1 - j } else { j };
        sums.push(&sums[j] + &exponent.mean + &gain * RBig::from(derivative));
    }
    let valuation = |m: usize| {
        let with_series = multiplicity.and_then(|mu| sums[..=mu.min(m)].iter().min());
        with_series.map_or(&sums[m], |least| least.max(&sums[m]))
    };
    (0..=order).map(valuation).cloned().collect()
}
