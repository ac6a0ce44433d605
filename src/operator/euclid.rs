//! Greatest common right divisors and least common left multiples.

use super::Operator;
use super::cleared::make_primitive;
use super::modular::{Unlucky, from_images, is_rational};
use super::module::Module;
use crate::arith::{Context, Field, Poly, Result};

/// Over Q, small operators up to this order have too few remainders for them to swell.
const DIRECT_ORDER: usize = 3;

impl<F: Field> Operator<F> {
    /// The monic greatest common right divisor, which is zero only for two zeros.
    pub fn gcrd(&self, other: &Self, context: &Context) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok((self + other).monic());
        }
        if let (Some(a), Some(b)) = (self.as_constants(), other.as_constants()) {
            context.algorithm("gcd of polynomials in D", "Euclid", || {
                "constant coefficients commute with D".into()
            });
            return Ok(Self::from_constants(&a.gcd(&b)));
        }
        let short = |l: &Self| l.is_small() && l.coeffs().len() <= DIRECT_ORDER + 1;
        if !is_rational(self.field()) || (short(self) && short(other)) {
            context.algorithm("Euclid's algorithm", "Ore 1933", || {
                "the last remainder before zero; each is made primitive to stay small".into()
            });
            return Ok(self.last_remainder(other, context)?.monic());
        }
        context.algorithm(
            "Euclid's algorithm modulo primes",
            "Li and Nemes 1997",
            || "over Q the remainders would swell".into(),
        );
        from_images(
            &[self, other],
            Unlucky::Higher,
            context,
            |inputs, context| {
                Ok(inputs[0]
                    .last_remainder(&inputs[1], context)?
                    .primitive_coeffs())
            },
            |coeffs, context| {
                let divisor = Self::from_polys(self.field(), coeffs.to_vec());
                Ok(divisor.right_divides(&self.cleared().1, context)?
                    && divisor.right_divides(&other.cleared().1, context)?)
            },
        )
    }

    fn last_remainder(&self, other: &Self, context: &Context) -> Result<Self> {
        let (quiet, shown) = (context.quiet(), self.is_small() && other.is_small());
        let (mut a, mut b) = self.by_falling_order(other).map(Self::clone).into();
        while !b.is_zero() {
            let (mut tops, _) = Module::of(&b).remainder(&a.cleared().1, &quiet)?;
            make_primitive(&mut tops);
            (a, b) = (b, Self::from_polys(self.field(), tops));
            if shown {
                context.show(|| ("primitive remainder".into(), b.clone()));
            }
        }
        Ok(a)
    }

    fn by_falling_order<'a>(&'a self, other: &'a Self) -> [&'a Self; 2] {
        if self.order() < other.order() {
            [other, self]
        } else {
            [self, other]
        }
    }

    fn right_divides(&self, coeffs: &[Poly<F>], context: &Context) -> Result<bool> {
        Ok(Module::of(self)
            .remainder(coeffs, context)?
            .0
            .iter()
            .all(Poly::is_zero))
    }

    /// The monic least common left multiple, which is zero if either operator is.
    pub fn lclm(&self, other: &Self, context: &Context) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(Self::zero(self.field()));
        }
        if let (Some(a), Some(b)) = (self.as_constants(), other.as_constants()) {
            context.algorithm("lcm of polynomials in D", "Euclid", || {
                "constant coefficients commute with D".into()
            });
            return Ok(Self::from_constants(&a.lcm(&b)));
        }
        context.algorithm("least multiple by linear algebra", "Ore 1933", || {
            "it is U*A, for the first relation U among the remainders of A, D*A, D^2*A, … by B"
                .into()
        });
        if !is_rational(self.field()) {
            return Ok(self.least_multiple(other, &context.quiet())?.monic());
        }
        from_images(
            &[self, other],
            Unlucky::Lower,
            context,
            |inputs, context| {
                Ok(inputs[0]
                    .least_multiple(&inputs[1], context)?
                    .primitive_coeffs())
            },
            |coeffs, context| {
                Ok(self.right_divides(coeffs, context)? && other.right_divides(coeffs, context)?)
            },
        )
    }

    /// The linear system has the lower of the two orders as its size.
    fn least_multiple(&self, other: &Self, context: &Context) -> Result<Self> {
        let [a, b] = self.by_falling_order(other);
        let (field, coeffs, mut module) = (self.field(), a.primitive_coeffs(), Module::of(b));
        let (tops, bottom) = module.remainder(&coeffs, context)?;
        module.marked = tops;
        let cofactor = Self::from_polys(field, module.annihilator(context)?);
        let scaled = Self::from_polys(field, coeffs).scale(&bottom.into());
        cofactor.compose(&scaled, context)
    }
}
