//! What the coefficients tell of the denominator of the curvature, before it is computed.
//!
//! A power of l always clears it, but most of that power cancels for the operators that people
//! study. A smaller denominator needs fewer points, and leaves less to cancel afterwards.

use crate::arith::{Field, Fp, Poly};
use crate::curvature::Connection;

/// Up to this many powers of a factor cancel faster afterwards than by a twist of the series.
const FEW_POWERS: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pole {
    /// Of at most this order, which is a multiple of p or just below one.
    Bounded(u64),
    /// Simple: the solutions are regular there.
    Apparent,
    /// Of at most the second order, and expected to have the first. The result is checked.
    Expected(u64, u64),
}

impl Pole {
    pub fn order(self) -> u64 {
        match self {
            Self::Bounded(order) | Self::Expected(order, _) => order,
            Self::Apparent => 1,
        }
    }

    /// What is proved of it.
    pub fn certain(self) -> Self {
        match self {
            Self::Expected(_, bound) => Self::Bounded(bound),
            pole => pole,
        }
    }
}

/// The poles of the first column of an operator's curvature, or of all of a system's.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Poles {
    /// One for each irreducible factor of l.
    pub finite: Vec<(Poly<Fp>, Pole)>,
    /// The most by which a numerator's degree exceeds the denominator's.
    at_infinity: i128,
}

impl Poles {
    pub fn new(connection: &Connection, factors: &[(Poly<Fp>, u64)]) -> Self {
        let pole = |(q, multiplicity): &(Poly<Fp>, u64)| {
            let bound = multiplicity * connection.pole_order();
            match multiplicity {
                _ if !connection.is_companion || bound == 0 => Pole::Bounded(bound),
                1 => simple_factor(connection, q),
                _ => Pole::Bounded(bound.min(slope(connection, q, *multiplicity) * q.field().p())),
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

    pub fn certain(&self) -> Self {
        Self {
            finite: self
                .finite
                .iter()
                .map(|(q, pole)| (q.clone(), pole.certain()))
                .collect(),
            ..*self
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

/// At a simple factor q of l, the pole of D^k mod L deepens with k, but for one stall at the order
/// σ = −l_(r−1)/l′ mod q, if that lies in F_p. From there a logarithm starts a new pole.
fn simple_factor(connection: &Connection, q: &Poly<Fp>) -> Pole {
    let (field, column, bound) = (
        connection.field(),
        &connection.columns[0],
        connection.pole_order(),
    );
    let (top, slope) = (
        column[column.len() - 1].rem(q),
        connection.lead.derivative().rem(q),
    );
    let at = slope.len() - 1;
    let stall = field.mul(
        &top.coeff(at),
        &field.inv(&slope.coeff(at)).expect("q is a simple factor"),
    );
    if top != slope.scale(&stall) || stall > bound {
        Pole::Bounded(bound)
    } else if stall == 1 && is_closed(column, q) {
        Pole::Apparent
    } else if stall.min(bound - stall) > FEW_POWERS && q.coeff(0) != 0 {
        Pole::Expected(stall.max(bound - stall), bound)
    } else {
        Pole::Bounded(bound)
    }
}

/// With σ = 1, whether the residue of D^(r+1) mod L at q is a multiple of that of D^r. Then the
/// span of 1, …, D^r over the local ring is closed under D, and holds every power of D.
fn is_closed(column: &[Poly<Fp>], q: &Poly<Fp>) -> bool {
    let residue = |i: usize| match i {
        0 => column[0].derivative().rem(q),
        _ => (column[i].derivative() + &column[i - 1]).rem(q),
    };
    let last = column.len() - 1;
    let (top, next_top) = (column[last].rem(q), residue(last));
    (0..last).all(|i| {
        (residue(i) * &top - &next_top * &column[i])
            .rem(q)
            .is_zero()
    })
}

/// The least s ≥ 1 for which each l_i/l has a pole of order at most s·(r − i) at q: 1 at a regular
/// singular point. By induction, entry i of D^k mod L has one of order at most s·(k − i).
fn slope(connection: &Connection, q: &Poly<Fp>, multiplicity: u64) -> u64 {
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

/// A bound on the degree of the entries, as fractions: the same induction, at infinity.
fn growth(connection: &Connection) -> i128 {
    let (lead, steps) = (
        connection.lead.len() as i128,
        connection.pole_order() as i128,
    );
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
