//! Bounds on the denominator of the curvature, read from the coefficients before it is computed.
//!
//! A power of l is always a denominator, but for the operators that people study most of that power
//! cancels. A smaller denominator needs fewer points, and leaves less to cancel afterwards.

use crate::arith::{Field, Fp, Poly};
use crate::curvature::Connection;
use crate::curvature::numerators::Leading;

/// If at most this many powers of a factor cancel, dividing them out afterwards is faster than
/// twisting the series.
const FEW_POWERS: u64 = 8;

/// What is known of the pole at the roots of one irreducible factor of l.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pole {
    /// The pole has exactly this order. Modulo the factor, the numerators are the coefficients of
    /// the operator times a common unit.
    Exact(u64),
    /// The pole has at most this order, which is a multiple of p or just below one.
    Bounded(u64),
    /// The pole is simple at most. Some left multiple of order r + 1 is not singular there, so the
    /// span of 1, …, D^r over the local ring is closed under D, and holds every power of D.
    Apparent,
    /// The pole has at most this order k, which is far from a multiple of p. Multiplying each
    /// series by q^k would be slow, so the term k·q′/q is added to their equation instead.
    Twisted { order: u64, residue: u64 },
}

impl Pole {
    pub fn order(self) -> u64 {
        match self {
            Self::Exact(order) | Self::Bounded(order) | Self::Twisted { order, .. } => order,
            Self::Apparent => 1,
        }
    }

    /// See [`simple_factor`] for the twisted case.
    pub fn leading(self, p: u64) -> Leading {
        match self {
            Self::Exact(_) => Leading::Exact,
            Self::Twisted { residue, .. } if 2 * residue > p => Leading::Parallel(residue),
            _ => Leading::Unknown,
        }
    }
}

/// The poles of the first column of an operator's curvature, or of all of a system's.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PoleBounds {
    /// Each irreducible factor of l, with the pole at its roots.
    pub finite: Vec<(Poly<Fp>, Pole)>,
    /// The most by which a numerator's degree exceeds the denominator's.
    at_infinity: i128,
}

impl PoleBounds {
    /// The bounds from the irreducible factors of l with their multiplicities. `apparent` is the
    /// product of the factors whose roots are apparent singularities.
    pub fn new(connection: &Connection, factors: &[(Poly<Fp>, u64)], apparent: &Poly<Fp>) -> Self {
        let pole = |(q, multiplicity): &(Poly<Fp>, u64)| {
            let bound = multiplicity * connection.pole_order();
            match multiplicity {
                _ if !connection.is_companion || bound == 0 => Pole::Bounded(bound),
                1 if apparent.rem(q).is_zero() => Pole::Apparent,
                1 => simple_factor(connection, q),
                _ => Pole::Bounded(
                    bound.min(newton_slope(connection, q, *multiplicity) * q.field().p()),
                ),
            }
        };
        Self {
            finite: factors
                .iter()
                .map(|factor| (factor.0.clone(), pole(factor)))
                .collect(),
            at_infinity: growth(connection),
        }
    }

    /// The most terms that a numerator has.
    pub fn numerator_len(&self) -> usize {
        let degrees = self
            .finite
            .iter()
            .map(|(q, pole)| (q.len() - 1) as i128 * pole.order() as i128);
        (degrees.sum::<i128>() + self.at_infinity + 1).max(0) as usize
    }
}

/// The pole at a simple factor q of l.
///
/// Let t be the distance to a root of q. The residue R of A has rank 1, and its trace is σ =
/// −l_(r−1)/l′. A step v ↦ v′ + A·v multiplies the leading coefficient of a pole of order e by R −
/// e. So the order grows by 1 at each step unless e is 0 or σ. If it never meets σ, the first
/// column has a pole of order exactly b = p − r + 1.
///
/// Otherwise σ is in F_p; let 0 < σ < p. The map θ = t·D is linear over the series in t^p, so the
/// vectors of series are the direct sum of its generalised eigenspaces Λ_i, for i in F_p, with
/// t·Λ_i ⊂ Λ_(i+1). They have a basis of r − 1 vectors in Λ_0 and one in Λ_σ. The map θ^p − θ =
/// t^p·A_p keeps each Λ_i, and it is zero modulo t because R^p = R. A vector of Λ_0 or Λ_σ that t
/// divides is divisible by t^σ or t^(p−σ). So no column of A_p has a pole of order above max(σ, p −
/// σ). If the first had one above max(σ, b − σ), then r − 1 steps would take it past that bound in
/// the last column. If σ > p − σ, a pole of order σ comes from Λ_σ alone, so its leading coefficient
/// is in the image of R.
fn simple_factor(connection: &Connection, q: &Poly<Fp>) -> Pole {
    let field = connection.field();
    let column = &connection.columns[0];
    let bound = connection.pole_order();
    let top = column[column.len() - 1].rem(q);
    let bottom = connection.lead.derivative().rem(q);
    let scale = field.inv(&bottom.leading()).expect("q is a simple factor");
    let residue = field.mul(&top.coeff(bottom.len() - 1), &scale);
    if top != bottom.scale(&residue) || residue > bound {
        Pole::Exact(bound)
    } else if residue.min(bound - residue) > FEW_POWERS && q.coeff(0) != 0 {
        Pole::Twisted {
            order: residue.max(bound - residue),
            residue,
        }
    } else {
        Pole::Bounded(bound)
    }
}

/// The least s ≥ 1 such that each l_i/l has a pole of order at most s·(r − i) at q. It is 1 at a
/// regular singular point.
///
/// Entry i of D^k mod L then has a pole of order at most s·(k − i), by induction on k. Indeed,
/// entry i of the next remainder is the sum of three terms: the derivative of entry i, whose order
/// is at most 1 ≤ s higher; entry i − 1; and l_i/l times entry r − 1. Each has order at most s·(k +
/// 1 − i).
fn newton_slope(connection: &Connection, q: &Poly<Fp>, multiplicity: u64) -> u64 {
    let pole_order = |coefficient: &Poly<Fp>| {
        let quotients = std::iter::successors(Some(coefficient.clone()), |f| {
            let (quotient, rest) = f.div_rem(q);
            rest.is_zero().then_some(quotient)
        });
        multiplicity - quotients.skip(1).take(multiplicity as usize).count() as u64
    };
    let slopes = connection.columns[0]
        .iter()
        .rev()
        .zip(1..)
        .map(|(c, gap)| pole_order(c).div_ceil(gap));
    slopes.fold(1, u64::max)
}

/// A bound on the degree of the entries, as fractions. It follows from the induction of
/// [`newton_slope`] at infinity, where a derivative lowers the degree by 1.
fn growth(connection: &Connection) -> i128 {
    let lead = connection.lead.len() as i128;
    let steps = connection.pole_order() as i128;
    let coarse = (connection.degree() as i128 + 1 - lead) * steps;
    if !connection.is_companion {
        return coarse;
    }
    let coefficients = connection.columns[0]
        .iter()
        .rev()
        .zip(1..)
        .filter(|(c, _)| !c.is_zero());
    let bounds = coefficients.map(|(c, gap)| {
        let excess = c.len() as i128 - lead;
        let count = if excess > 0 {
            connection.field().p().into()
        } else {
            steps
        };
        (excess * count).div_euclid(gap)
    });
    bounds.fold(-steps, i128::max).min(coarse)
}
