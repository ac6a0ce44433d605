//! Factors and roots of polynomials: over F_p, over Q, over their extensions, and in T over F_p(x).

mod bivariate;
mod extension;
mod float_lattice;
mod hensel;
mod integers;
mod knapsack;
mod lattice;
mod rational;
mod rings;
#[cfg(test)]
mod tests;

pub(crate) use integers::factor_integer;

use dashu_ratio::RBig;

use crate::arith::{Context, Error, Field, Fp, FunctionField, Poly, Rationals, Result};

/// Irreducible factors, each with its multiplicity.
pub(crate) type Factors<F> = Vec<(Poly<F>, u64)>;

/// A field over which [`factor_polynomial`] and [`roots`] work: [`Fp`], [`Rationals`], an
/// [`Extension`](crate::local::Extension) of either, and the [`FunctionField`] of an [`Fp`].
pub trait Factorable: Field {
    /// The factors of a polynomial that is not zero, in any order.
    #[doc(hidden)]
    fn factors(f: &Poly<Self>, context: &Context) -> Result<Factors<Self>>;

    /// The distinct roots of a polynomial that is not zero.
    #[doc(hidden)]
    fn roots(f: &Poly<Self>, context: &Context) -> Result<Vec<Self::Elem>>;

    /// The order in which factors and roots are listed.
    #[doc(hidden)]
    fn sort_key(a: &Self::Elem) -> impl Ord;

    /// The element as a natural number, if it is one, and at most `u64::MAX`. A residue counts as
    /// its least representative.
    #[doc(hidden)]
    fn natural(a: &Self::Elem) -> Option<u64>;
}

impl Factorable for Fp {
    fn factors(f: &Poly<Self>, context: &Context) -> Result<Factors<Self>> {
        let source = "Kaltofen and Shoup 1998";
        context.algorithm("distinct degrees, then equal degrees", source, || {
            "x^(p^k) - x is the product of the irreducibles whose degree divides k".into()
        });
        f.irreducible_factors(context)
    }

    fn roots(f: &Poly<Self>, context: &Context) -> Result<Vec<u64>> {
        crate::arith::fp::roots(f, context)
    }

    fn sort_key(a: &u64) -> impl Ord {
        *a
    }

    fn natural(a: &u64) -> Option<u64> {
        Some(*a)
    }
}

impl Factorable for Rationals {
    fn factors(f: &Poly<Self>, context: &Context) -> Result<Factors<Self>> {
        rational::factors(f, context)
    }

    fn roots(f: &Poly<Self>, context: &Context) -> Result<Vec<RBig>> {
        rational::roots(f, context)
    }

    fn sort_key(a: &RBig) -> impl Ord {
        a.clone()
    }

    fn natural(a: &RBig) -> Option<u64> {
        let is_natural = a.is_int() && *a >= RBig::ZERO;
        is_natural.then(|| u64::try_from(a.numerator()).unwrap_or(u64::MAX))
    }
}

impl Factorable for FunctionField<Fp> {
    fn factors(f: &Poly<Self>, context: &Context) -> Result<Factors<Self>> {
        bivariate::factors(f, context)
    }

    fn roots(f: &Poly<Self>, context: &Context) -> Result<Vec<Self::Elem>> {
        let factors = bivariate::factors(f, context)?;
        let linear = factors.iter().filter(|(q, _)| q.len() == 2);
        Ok(linear.map(|(q, _)| -&q.coeff(0)).collect())
    }

    fn sort_key(a: &Self::Elem) -> impl Ord {
        (poly_key(a.denominator()), poly_key(&a.numerator()))
    }

    fn natural(a: &Self::Elem) -> Option<u64> {
        a.as_constant()
    }
}

/// The degree, then the coefficients from the top.
fn poly_key(f: &Poly<Fp>) -> (usize, Vec<u64>) {
    (f.len(), f.coeffs().iter().rev().copied().collect())
}

/// The irreducible factors and their multiplicities, by rising degree. They are primitive over Q
/// and else monic, so their product is the polynomial up to a scalar.
///
/// ```
/// use dfq::{Context, Fp, Poly, Rationals};
///
/// let f = Poly::from_integers(&Rationals, &[1, 0, 0, 0, 1]);
/// let context = Context::default();
/// assert_eq!(dfq::factor_polynomial(&f, &context)?, [(f.clone(), 1)]);
///
/// let field = Fp::new(2)?;
/// let factors = dfq::factor_polynomial(&f.reduce(&field)?, &context)?;
/// assert_eq!(factors, [(Poly::from_integers(&field, &[1, 1]), 4)]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn factor_polynomial<F: Factorable>(
    f: &Poly<F>,
    context: &Context,
) -> Result<Vec<(Poly<F>, u64)>> {
    if f.is_zero() {
        return Err(Error::Domain("zero has no factorization".into()));
    }
    let mut factors = F::factors(f, context)?;
    factors.sort_by(|(a, _), (b, _)| {
        let [left, right] = [a, b].map(|q| q.coeffs().iter().rev().map(F::sort_key));
        a.len().cmp(&b.len()).then_with(|| left.cmp(right))
    });
    Ok(factors)
}

/// The distinct roots that lie in the field, rising.
///
/// ```
/// use dfq::{Context, Fp, Poly};
///
/// let f = Poly::from_integers(&Fp::new(7)?, &[0, -2, 0, 1]);
/// assert_eq!(dfq::roots(&f, &Context::default())?, [0, 3, 4]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn roots<F: Factorable>(f: &Poly<F>, context: &Context) -> Result<Vec<F::Elem>> {
    if f.is_zero() {
        return Err(Error::Domain("every number is a root of zero".into()));
    }
    let mut roots = F::roots(f, context)?;
    roots.sort_by(|a, b| F::sort_key(a).cmp(&F::sort_key(b)));
    Ok(roots)
}

/// Divides a polynomial that is not zero by `factor` as often as it can, and tells how often.
pub(crate) fn remove<F: Field>(
    f: &mut Poly<F>,
    factor: &Poly<F>,
    context: &Context,
) -> Result<u64> {
    let mut count = 0;
    loop {
        context.check()?;
        let (quotient, rest) = f.div_rem(factor);
        if !rest.is_zero() {
            return Ok(count);
        }
        *f = quotient;
        count += 1;
    }
}
