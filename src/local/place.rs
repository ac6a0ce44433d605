//! The places of K(x), and which of them are singular for an operator.

use crate::arith::poly::normalize;
use crate::arith::{Context, Error, Extension, Factorable, Field, Poly, Result, factor_polynomial};
use crate::operator::Operator;

/// Where an operator is studied: a number, the roots of an irreducible polynomial, or infinity.
///
/// ```
/// use dfq::{Context, Poly, Rationals, local::Place};
///
/// let linear = Poly::from_integers(&Rationals, &[-6, 2]);
/// assert_eq!(Place::roots_of(linear, &Context::default())?, Place::number(&Rationals, 3.into()));
/// # Ok::<(), dfq::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Place<K: Field> {
    /// Primitive over Q and else monic, or `None` at infinity.
    polynomial: Option<Poly<K>>,
    field: Extension<K>,
}

impl<K: Field> Place<K> {
    /// The point x = a.
    ///
    /// ```
    /// # use dfq::{Fp, local::Place};
    /// assert_eq!(Place::number(&Fp::new(7)?, 1).polynomial().unwrap().coeffs(), [6, 1]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn number(field: &K, a: K::Elem) -> Self {
        Self::irreducible(Poly::x(field) - Poly::constant(field, a))
    }

    /// The point at infinity, where the local parameter is 1/x.
    ///
    /// ```
    /// # use dfq::{Rationals, local::Place};
    /// assert_eq!(Place::infinity(&Rationals).polynomial(), None);
    /// ```
    pub fn infinity(field: &K) -> Self {
        Self {
            polynomial: None,
            field: Extension::trivial(field),
        }
    }

    /// The roots of a polynomial that is known to be irreducible.
    pub(crate) fn irreducible(mut polynomial: Poly<K>) -> Self {
        normalize(std::slice::from_mut(&mut polynomial));
        Self {
            field: Extension::new(polynomial.monic()),
            polynomial: Some(polynomial),
        }
    }

    /// The roots of a polynomial. It is an error if that is not irreducible.
    ///
    /// ```
    /// # use dfq::{Context, Poly, Rationals, local::Place};
    /// let at = |coeffs: &[i64]| Place::roots_of(Poly::from_integers(&Rationals, coeffs), &Context::default());
    /// assert!(at(&[1, 0, 1]).is_ok() && at(&[-1, 0, 1]).is_err());
    /// ```
    pub fn roots_of(polynomial: Poly<K>, context: &Context) -> Result<Self>
    where
        K: Factorable,
    {
        match factor_polynomial(&polynomial, &context.quiet())?[..] {
            [(_, 1)] => Ok(Self::irreducible(polynomial)),
            _ => Err(Error::Domain(
                "this polynomial is not irreducible, so its roots are not conjugate".into(),
            )),
        }
    }

    /// The irreducible polynomial that vanishes here, primitive over Q and else monic. Infinity has none.
    ///
    /// ```
    /// # use dfq::{Rationals, local::Place};
    /// assert_eq!(Place::number(&Rationals, 3.into()).polynomial().unwrap().to_string(), "x - 3");
    /// ```
    pub fn polynomial(&self) -> Option<&Poly<K>> {
        self.polynomial.as_ref()
    }

    /// The residue field. At a finite place its generator is the point.
    ///
    /// ```
    /// # use dfq::{Rationals, local::Place};
    /// assert_eq!(Place::number(&Rationals, 3.into()).field().degree(), 1);
    /// ```
    pub fn field(&self) -> Extension<K> {
        self.field.clone()
    }

    /// The number of conjugate points.
    pub(crate) fn degree(&self) -> usize {
        self.field.degree()
    }

    /// The point as an element of the residue field, unless it is infinity.
    pub(crate) fn point(&self) -> Option<Poly<K>> {
        self.polynomial.as_ref().map(|_| self.field.generator())
    }
}

/// The places where an operator may be singular.
pub(crate) struct SingularPlaces<K: Field> {
    /// The irreducible factors of the leading coefficient that do not divide `apparent`, and then
    /// infinity, whether it is singular or not. A few of them may still be apparent.
    pub places: Vec<Place<K>>,
    /// The product of the places that have the exponents 0, …, r − 2, r and no logarithm.
    pub apparent: Poly<K>,
}

/// Lists the singular places. The usual apparent ones, which make up most of the degree of a
/// published operator, are set aside by gcds, so they are neither factored nor expanded at.
pub(crate) fn singular_places<K: Factorable>(
    operator: &Operator<K>,
    context: &Context,
) -> Result<SingularPlaces<K>> {
    let order = operator.nonzero_order()?;
    let coeffs = operator.primitive_coeffs();
    let mut apparent = Poly::one(operator.field());
    let mut places = Vec::new();
    for (mut part, multiplicity) in coeffs[order].squarefree_factors() {
        if multiplicity == 1 {
            apparent = removed_in_one_step(&coeffs, &part, context)?;
            part = part.div_exact(&apparent);
        }
        let factors = factor_polynomial(&part, &context.quiet())?;
        places.extend(factors.into_iter().map(|(q, _)| Place::irreducible(q)));
    }
    places.push(Place::infinity(operator.field()));
    Ok(SingularPlaces { places, apparent })
}

/// The part of `simple` whose roots are apparent with the exponents 0, …, r − 2, r. The roots of
/// `simple` must be simple roots of the leading coefficient l_r.
///
/// D·L has the coefficients m_i = l_i′ + l_(i−1). At a root α where m_r vanishes, l_(r−1) = −l_r′
/// does not, and the exponents are those above. If the m_i(α) are also proportional to the l_i(α),
/// then x − α divides (D + u)·L for a number u. The quotient is ordinary at α, so all solutions of L
/// are power series there. Modulo p ≤ r those exponents are not distinct, and nothing is removed.
pub(super) fn removed_in_one_step<K: Field>(
    coeffs: &[Poly<K>],
    simple: &Poly<K>,
    context: &Context,
) -> Result<Poly<K>> {
    let order = coeffs.len() - 1;
    if simple.is_constant() || (1..=order as u64).contains(&simple.field().characteristic()) {
        return Ok(Poly::one(simple.field()));
    }
    let derived = |i: usize| match i {
        0 => coeffs[0].derivative(),
        _ => coeffs[i].derivative() + &coeffs[i - 1],
    };
    let mut common = simple.gcd(&derived(order));
    let top = derived(order - 1);
    for i in 0..order - 1 {
        if common.is_constant() {
            break;
        }
        context.check()?;
        common = common.gcd(&(derived(i) * &coeffs[order - 1] - &top * &coeffs[i]));
    }
    Ok(common)
}
