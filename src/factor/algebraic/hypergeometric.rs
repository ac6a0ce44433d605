//! The interlacing criterion of Beukers and Heckman (1989).
//!
//! An operator whose recurrence has two terms, c_0(n)·a(n) + c_s(n)·a(n + s) = 0, is hypergeometric
//! in a variable z = c·x^s. Up to a sign and modulo 1, its parameters α and β are the roots of c_0
//! and of c_s, divided by s. An algebraic change of variable keeps a function algebraic.
//!
//! A pair α ≡ β gives the operator a composition factor with the solution z^α. Once all such pairs
//! are cancelled, what is left is one irreducible hypergeometric operator H (Katz 1990, section
//! 3.7). Its solutions are algebraic exactly when its parameters are rational and, for each k prime
//! to their common denominator, the k·α and the k·β alternate around the circle R/Z. Otherwise no
//! solution of H but zero is algebraic, since H is irreducible.

use dashu_base::{Gcd, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::arith::{Context, Poly, Rationals, Result, factor_polynomial};
use crate::operator::Operator;
use crate::sequence::recurrence;

/// The rational parameters of H, in [0, 1). The two lists are disjoint, and equally long.
pub(super) struct Hypergeometric {
    alphas: Vec<RBig>,
    betas: Vec<RBig>,
    /// The order of the whole operator.
    order: usize,
}

impl Hypergeometric {
    /// `None` unless the operator is hypergeometric, and H has as many rational α as rational β.
    pub fn of(operator: &Operator<Rationals>, context: &Context) -> Result<Option<Self>> {
        let quiet = context.quiet();
        let coeffs = recurrence(operator, &quiet)?;
        let [first, between @ .., last] = &coeffs[..] else {
            return Ok(None);
        };
        if first.len() != last.len() || !between.iter().all(Poly::is_zero) {
            return Ok(None);
        }
        let step = RBig::from(coeffs.len() - 1);
        let parameters = |c: &Poly<Rationals>| -> Result<Vec<RBig>> {
            let mut found = Vec::new();
            for (q, power) in factor_polynomial(c, &quiet)? {
                if let [constant, slope] = q.coeffs() {
                    found.extend((0..power).map(|_| modulo_one(constant / slope / &step)));
                }
            }
            Ok(found)
        };
        let mut alphas = parameters(first)?;
        let mut betas = parameters(last)?;
        alphas.retain(|alpha| !remove(&mut betas, alpha));
        Ok(
            (alphas.len() == betas.len() && !alphas.is_empty()).then_some(Self {
                alphas,
                betas,
                order: operator.nonzero_order()?,
            }),
        )
    }

    /// Whether H is the whole operator, and has only rational parameters.
    pub fn is_irreducible(&self) -> bool {
        self.alphas.len() == self.order
    }

    /// Whether the parameters interlace for every k.
    pub fn interlaces(&self, context: &Context) -> Result<bool> {
        context.algorithm("interlacing criterion", "Beukers and Heckman 1989", || {
            "the recurrence has two terms, so the operator is hypergeometric".into()
        });
        if is_imprimitive(&self.alphas, &self.betas) || is_imprimitive(&self.betas, &self.alphas) {
            return Ok(true);
        }
        self.interlaces_by_trial(context)
    }

    /// Outside the imprimitive families, the finite groups have small denominators once a parameter
    /// is turned to 0. The multipliers k come in long strides, so that a failure shows early even
    /// if the denominator is huge and the parameters are close to some that interlace.
    pub(super) fn interlaces_by_trial(&self, context: &Context) -> Result<bool> {
        let all = self.alphas.iter().chain(&self.betas);
        let turned: Vec<_> = all.map(|a| modulo_one(a - &self.alphas[0])).collect();
        let lcm = |n: UBig, a: &RBig| a.denominator() / (&n).gcd(a.denominator()) * n;
        let common = turned.iter().fold(UBig::ONE, lcm);
        let is_unit = |k: &UBig| k.gcd(&common).is_one();
        let tops: Vec<_> = turned.iter().map(|a| (a * &common).floor()).collect();
        // The ratio is that of two Fibonacci numbers, whose multiples spread evenly.
        let mut stride = &common * 1_134_903_170u32 / 1_836_311_903u32;
        while !is_unit(&stride) {
            stride += 1u8;
        }
        let mut k = stride.clone();
        while !k.is_zero() {
            context.check()?;
            if is_unit(&k) {
                let point = |(i, top): (usize, &IBig)| {
                    (
                        (top * &k).rem_euclid(IBig::from(common.clone())),
                        i < self.alphas.len(),
                    )
                };
                let mut circle: Vec<_> = tops.iter().enumerate().map(point).collect();
                circle.sort();
                if circle.windows(2).any(|pair| pair[0].1 == pair[1].1) {
                    return Ok(false);
                }
            }
            k = (k + &stride) % &common;
        }
        Ok(true)
    }
}

fn modulo_one(a: RBig) -> RBig {
    let whole = a.floor();
    a - whole
}

/// Removes one copy of an item, and tells whether there was one.
fn remove(list: &mut Vec<RBig>, item: &RBig) -> bool {
    let place = list.iter().position(|other| other == item);
    place.map(|place| list.swap_remove(place)).is_some()
}

/// Removes a regular polygon a + i/`sides` through the first point a, and returns `sides`·a.
fn remove_polygon(points: &mut Vec<RBig>, sides: usize) -> Option<RBig> {
    let first = points.first()?.clone();
    let corner = |i: usize| modulo_one(RBig::from(i) / RBig::from(sides) + &first);
    let is_there = (0..sides).all(|i| remove(points, &corner(i)));
    is_there.then(|| first * RBig::from(sides))
}

/// Whether the β are a regular r-gon through c, and the α are another one, or else a p-gon through
/// a and a q-gon through b with p·a + q·b ≡ r·c. Such parameters interlace, whatever their
/// denominator is.
///
/// Up to constants, the number of β below t is ⌊r·(t − c)⌋, and that of α is ⌊u⌋ + ⌊v⌋ for
/// u = p·(t − a) and v = q·(t − b). The first is ⌊u + v⌋ plus a constant, so the difference takes only
/// two values, as ⌊u + v⌋ − ⌊u⌋ − ⌊v⌋ does. That is interlacing, and two r-gons interlace too. A
/// multiplier k keeps the polygons and the congruence.
fn is_imprimitive(alphas: &[RBig], betas: &[RBig]) -> bool {
    let order = betas.len();
    let Some(whole) = remove_polygon(&mut betas.to_vec(), order) else {
        return false;
    };
    (1..=order).any(|sides| {
        let mut rest = alphas.to_vec();
        remove_polygon(&mut rest, sides).is_some_and(|first| {
            sides == order
                || remove_polygon(&mut rest, order - sides)
                    .is_some_and(|second| (first + second - &whole).is_int())
        })
    })
}
