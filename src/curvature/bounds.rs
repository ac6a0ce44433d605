//! How many ordinary points decide an invariant: bounds on the poles of the minors of the curvature.
//!
//! `docs/paper.md` proves the bounds, under "How many points decide". A minor of size k on the rows
//! I and the columns J has the weight w = k·p + ΣJ − ΣI, and each bound on the order of a pole has
//! the form a + b·w.

use crate::arith::{Context, Fp, Poly, Result};

/// The bounds on the poles of the minors of an operator's curvature, at every singular point.
pub(super) struct PointBounds {
    p: i128,
    order: usize,
    /// Coprime squarefree factors of l, with the bounds that hold at each of their roots.
    finite: Vec<(Poly<Fp>, PoleOrder)>,
    infinity: PoleOrder,
}

/// Pairs (a, b) such that a minor of weight w has a pole of order at most a + b·w.
struct PoleOrder(Vec<(i128, i128)>);

impl PoleOrder {
    /// The bounds at one place. `poles` has a pair for each l_i that is not zero: the order of the
    /// pole of l_i/l, and r − i. There is one bound for each integer slope s from `least` up to the
    /// largest slope of the Newton polygon.
    fn of_coefficients(p: i128, poles: &[(i128, i128)], least: i128) -> Self {
        let mut bounds = Vec::new();
        for weight in least.. {
            let excess = poles
                .iter()
                .map(|(pole, gap)| pole - weight * gap)
                .fold(0, i128::max);
            bounds.push((p * excess, weight));
            // The slope 0 is always tried at infinity, since its bound keeps the points within d + 1.
            if excess == 0 && weight >= 0 {
                break;
            }
        }
        Self(bounds)
    }

    /// The best bound that holds for every weight within `spread` of `weight`.
    fn at_most(&self, weight: i128, spread: i128) -> i128 {
        let bounds = self
            .0
            .iter()
            .map(|(a, b)| a + b * weight + b.abs() * spread);
        bounds.min().expect("there is a bound")
    }
}

impl PointBounds {
    /// The bounds for the operator with the polynomial coefficients l_0, …, l_r, where r > 0.
    /// `apparent` is their [`apparent_factor`].
    pub fn new(coeffs: &[Poly<Fp>], apparent: &Poly<Fp>, context: &Context) -> Result<Self> {
        let (lead, rest) = coeffs.split_last().expect("the operator is not zero");
        let p = lead.field().p().into();
        let terms = || rest.iter().rev().zip(1..).filter(|(l, _)| !l.is_zero());
        let mut finite = Vec::new();
        for (part, multiplicity) in lead.squarefree_factors() {
            let shared = part.gcd(apparent);
            for q in [part.div_exact(&shared), shared] {
                if q.is_constant() {
                    continue;
                }
                let valuation = |f: &Poly<Fp>| -> Result<i128> {
                    Ok(f.without_factor(&q, multiplicity, context)?.0.into())
                };
                let pole = |(l, gap)| Ok((i128::from(multiplicity) - valuation(l)?, gap));
                let poles = terms().map(pole).collect::<Result<Vec<_>>>()?;
                let mut order = PoleOrder::of_coefficients(p, &poles, 1);
                let removed = valuation(apparent)?;
                order
                    .0
                    .push((p * (multiplicity as i128 - removed) + removed, 0));
                finite.push((q, order));
            }
        }
        let degrees = terms().map(|(l, gap)| (l.len() as i128 - lead.len() as i128, gap));
        Ok(Self {
            p,
            order: rest.len(),
            finite,
            infinity: PoleOrder::of_coefficients(p, &degrees.collect::<Vec<_>>(), -1),
        })
    }

    /// If the rank is below `size` at this many ordinary points, it is below `size`.
    pub fn points_for_minors(&self, size: usize) -> usize {
        let weight = size as i128 * self.p;
        let spread = size as i128 * (self.order - size) as i128;
        let poles = self.total(|order| order.at_most(weight, spread));
        (poles.div_euclid(self.p) + 1).max(0) as usize
    }

    /// This many ordinary points determine the coefficient of T^(r − `size`) in the characteristic polynomial.
    pub fn points_for_coefficient(&self, size: usize) -> usize {
        (self.total(|order| self.in_xp(order, size)) + 1).max(0) as usize
    }

    /// A denominator of the coefficient of T^(r − `size`), with x in place of x^p. The numerator
    /// over it has at most [`Self::points_for_coefficient`] terms.
    pub fn denominator(&self, field: &Fp, size: usize) -> Poly<Fp> {
        let power = |(q, order): &(Poly<Fp>, PoleOrder)| q.pow(self.in_xp(order, size) as u64);
        self.finite
            .iter()
            .map(power)
            .fold(Poly::one(field), |product, power| product * power)
    }

    /// The order of the pole of a sum of principal minors, as a function of x^p.
    fn in_xp(&self, order: &PoleOrder, size: usize) -> i128 {
        order.at_most(size as i128 * self.p, 0).div_euclid(self.p)
    }

    /// The sum of a bound over all the singular points and infinity.
    fn total(&self, at: impl Fn(&PoleOrder) -> i128) -> i128 {
        let finite = self
            .finite
            .iter()
            .map(|(q, order)| (q.len() - 1) as i128 * at(order));
        finite.sum::<i128>() + at(&self.infinity)
    }
}

/// The part of l whose roots are seen to be apparent singularities. It is the largest monic factor
/// of l that is prime to l_(r−1), and that divides every coefficient of (D + u)·L for some
/// polynomial u. The operator has polynomial coefficients and a positive order.
///
/// Apart from the leading one, the coefficients of (D + u)·L are m_i + u·l_i, where m_i = l_i′ +
/// l_(i−1). The case i = r − 1 forces u = −m_(r−1)/l_(r−1) modulo the factor. So the factor must
/// divide every m_i·l_(r−1) − m_(r−1)·l_i.
pub(crate) fn apparent_factor(coeffs: &[Poly<Fp>], context: &Context) -> Result<Poly<Fp>> {
    let order = coeffs.len() - 1;
    let m = |i: usize| match i {
        0 => coeffs[0].derivative(),
        _ => coeffs[i].derivative() + &coeffs[i - 1],
    };
    let below = &coeffs[order - 1];
    let mut factor = coeffs[order].monic();
    let mut common = factor.gcd(below);
    while !common.is_constant() {
        context.check()?;
        factor = factor.div_exact(&common);
        common = factor.gcd(&(&common * &common));
    }
    let m_below = m(order - 1);
    for (i, l) in coeffs.iter().enumerate().rev() {
        if factor.is_constant() {
            break;
        }
        context.check()?;
        factor = factor.gcd(&(m(i) * below - &m_below * l));
    }
    Ok(factor)
}
