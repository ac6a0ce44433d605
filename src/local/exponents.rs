//! The indicial polynomial at a place, its exponents, and the generalised exponents.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Place;
use super::expansion::Expansion;
use super::newton::{Request, branches};
use crate::arith::factor::remove;
use crate::arith::{Context, Extension, Factorable, Field, Poly, Result, factor_polynomial, roots};
use crate::operator::Operator;

/// A generalised exponent, up to conjugation over the field of its place.
///
/// With z the local parameter and t^`ramification` = z, it stands for solutions y such that
/// z·y′/y = `constant` + Σ `polar`[k]·t^(−k) + o(1). Over the exponents of a place, the products of
/// `multiplicity` and `conjugates` add up to the order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Exponent<K: Field> {
    pub field: Extension<K>,
    /// The point of the place in `field`, unless it is infinity.
    pub point: Option<Poly<K>>,
    pub ramification: usize,
    /// A polynomial in 1/t with no constant term.
    pub polar: Poly<Extension<K>>,
    pub constant: Poly<K>,
    pub multiplicity: usize,
    /// The degree of `field` over the field of the place.
    pub conjugates: usize,
}

impl<K: Field> Exponent<K> {
    /// The sum of the constant terms of all conjugates, at all points of the place.
    pub fn trace(&self) -> K::Elem {
        self.field.trace(&self.constant)
    }

    /// The order of the pole in z, as a numerator and a denominator.
    pub fn slope(&self) -> (usize, usize) {
        (self.polar.degree().unwrap_or(0), self.ramification)
    }

    /// The constant term, if it lies in K.
    pub fn rational(&self) -> Option<K::Elem> {
        self.field.as_base(&self.constant)
    }
}

/// All generalised exponents at a place, by rising slope.
pub(crate) fn exponents<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Vec<Exponent<K>>> {
    generalised(operator, place, false, context)
}

/// The generalised exponents that need no ramification, and lie in the field of the place.
pub(crate) fn unramified_exponents<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Vec<Exponent<K>>> {
    generalised(operator, place, true, context)
}

fn generalised<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    unramified_only: bool,
    context: &Context,
) -> Result<Vec<Exponent<K>>> {
    let request = Request {
        terms: 1,
        unramified_only,
    };
    let mut found = Vec::new();
    for branch in branches(operator, place, request, context)? {
        for (factor, multiplicity) in factor_polynomial(&branch.form[0], context)? {
            if unramified_only && factor.len() > 2 {
                continue;
            }
            let adjoined = branch.field.adjoin(&factor, context)?;
            found.push(Exponent {
                point: branch.point.as_ref().map(|point| adjoined.map(point)),
                ramification: branch.ramification,
                polar: adjoined.map_poly(&branch.polar),
                multiplicity: multiplicity as usize,
                conjugates: adjoined.field.degree() / place.degree(),
                constant: adjoined.root,
                field: adjoined.field,
            });
        }
    }
    Ok(found)
}

/// The monic polynomial whose roots are the e such that a solution may start with z^e.
pub(crate) fn indicial<K: Field>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Poly<Extension<K>>> {
    let indicial = Expansion::new(operator, place, context)?.indicial(context)?;
    let field = indicial.field();
    let in_base = field.base_divisor(&indicial);
    Ok(match in_base.len() == indicial.len() {
        true => field.embed_poly(&in_base),
        false => indicial.monic(),
    })
}

/// The product of the monic indicial polynomials at all points of a place.
pub(crate) fn indicial_norm<K: Field>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Poly<K>> {
    let indicial = indicial(operator, place, context)?;
    place.field().norm_of_poly(&indicial, context)
}

impl<F: Field> Operator<F> {
    /// The monic polynomial whose roots are the exponents at `a`. Its degree is below the order
    /// exactly at an irregular singular point.
    ///
    /// ```
    /// # use dfq::{Context, Field, Operator, Rationals};
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    /// assert_eq!(line.indicial(&Rationals.zero(), &Context::default())?.to_string(), "x - 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn indicial(&self, a: &F::Elem, context: &Context) -> Result<Poly<F>> {
        indicial_norm(self, &Place::number(self.field(), a.clone()), context)
    }
}

/// The roots in K of the indicial polynomial, rising, each as often as it occurs.
pub(crate) fn ground_exponents<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Vec<K::Elem>> {
    let indicial = Expansion::new(operator, place, context)?.indicial(context)?;
    roots_in_base(&indicial, context)
}

/// The roots in K of a polynomial over an extension, rising, each as often as it occurs.
pub(super) fn roots_in_base<K: Factorable>(
    f: &Poly<Extension<K>>,
    context: &Context,
) -> Result<Vec<K::Elem>> {
    let base = f.field().base();
    let mut rest = f.field().base_divisor(f);
    let mut found = Vec::new();
    for root in roots(&rest, context)? {
        let factor = Poly::new(base, vec![base.neg(&root), base.one()]);
        let count = remove(&mut rest, &factor, context)?;
        found.extend((0..count).map(|_| root.clone()));
    }
    Ok(found)
}

/// The least exponent that is an integer. Modulo p the exponents are read by [`small_fraction`].
pub(crate) fn least_integer_exponent<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Option<IBig>> {
    let exponents = ground_exponents(operator, place, context)?;
    let fractions = exponents
        .iter()
        .map(|e| small_fraction(operator.field(), e));
    Ok(fractions
        .filter(RBig::is_int)
        .map(|e| e.into_parts().0)
        .min())
}

/// Modulo p, the fraction n/d with the residue `a` that has the least height max(|n|, d), and among
/// those the least denominator. Over Q, the number itself. It panics over any other field.
pub(crate) fn small_fraction<K: Field>(field: &K, a: &K::Elem) -> RBig {
    if let Some(same) = field.as_rationals() {
        return (same.scalars)(vec![a.clone()]).swap_remove(0);
    }
    let same = field.as_prime_field().expect("the field is Q or F_p");
    // The shortest vectors (n, d) with n = a·d are among those of Euclid's algorithm on p and a.
    let mut previous = (i128::from(same.field.p()), 0);
    let mut current = (i128::from((same.scalars)(vec![a.clone()])[0]), 1i128);
    let height = |(n, d): (i128, i128)| n.max(d.abs());
    let mut best = current;
    while current.0 != 0 {
        let quotient = previous.0 / current.0;
        let next = (
            previous.0 - quotient * current.0,
            previous.1 - quotient * current.1,
        );
        previous = std::mem::replace(&mut current, next);
        if height(current) < height(best) {
            best = current;
        }
    }
    RBig::from_parts_signed(best.0.into(), best.1.into())
}
