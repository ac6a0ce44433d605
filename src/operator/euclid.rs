//! Greatest common right divisors and least common left multiples.

use std::cmp::Reverse;

use super::derivatives::system_bytes;
use super::modular::{Unlucky, lift_operator};
use super::{Connection, Operator};
use crate::arith::field::assert_same_field;
use crate::arith::poly::{make_primitive, max_len};
use crate::arith::{Context, Field, Fp, PointCount, Poly, Result};

/// A result over Q is held as residues, as integers, and as fractions over its leading coefficient.
const LIFTED_COPIES: f64 = 6.0;

const MULTIPLE: &str = "this least common left multiple";

/// Over Q, small operators up to this order have too few remainders for them to swell.
const DIRECT_ORDER: usize = 3;

impl<F: Field> Operator<F> {
    /// The monic greatest common right divisor, which is zero only for two zeros.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let square = Operator::from_integers(&Rationals, &[&[], &[], &[1]]);
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    /// assert_eq!(square.gcrd(&line, &Context::default())?.to_string(), "D - 1/x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn gcrd(&self, other: &Self, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), other.field());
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
        let rationals = self.field().as_rationals();
        let Some(same) = rationals.filter(|_| !short(self) || !short(other)) else {
            context.algorithm("Euclid's algorithm", "Ore 1933", || {
                "the last remainder before zero; each is made primitive to stay small".into()
            });
            let (_, coeffs) = self.last_remainder(other, context)?.cleared();
            return Self::monic_from(coeffs, context);
        };
        context.algorithm(
            "Euclid's algorithm modulo primes",
            "Li and Nemes 1997",
            || "over Q the remainders would swell".into(),
        );
        let [a, b] = [self, other].map(Self::primitive_coeffs);
        let coeffs = lift_operator(
            &same,
            &[&a, &b],
            Unlucky::Higher,
            context,
            &|images, context| {
                if !keep_their_orders(&images) {
                    return Ok(None);
                }
                let field = *images[0][0].field();
                let [a, b] = [0, 1].map(|i| Operator::from_polys(&field, images[i].clone()));
                Ok(Some(a.last_remainder(&b, context)?.primitive_coeffs()))
            },
            &|coeffs, _, context| {
                Ok(right_divides(coeffs, &a, context)? && right_divides(coeffs, &b, context)?)
            },
        )?;
        Self::monic_from(coeffs, context)
    }

    /// The monic greatest common right divisor of any number of operators. It is zero for none.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let power = |k: usize| Operator::from_integers(&Rationals, &[&[][..], &[], &[], &[1]][3 - k..]);
    /// let divisor = Operator::gcrd_of(&Rationals, &[3, 1, 2].map(power), &Context::default())?;
    /// assert_eq!(divisor.to_string(), "D");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn gcrd_of(field: &F, operators: &[Self], context: &Context) -> Result<Self> {
        let mut rising: Vec<_> = operators.iter().collect();
        rising.sort_by_key(|operator| operator.order());
        match rising[..] {
            [] => Ok(Self::zero(field)),
            [only] => Ok(only.monic()),
            [first, ref rest @ ..] => rest
                .iter()
                .try_fold(first.clone(), |divisor, other| divisor.gcrd(other, context)),
        }
    }

    fn last_remainder(&self, other: &Self, context: &Context) -> Result<Self> {
        let quiet = context.quiet();
        let shown = self.is_small() && other.is_small();
        let (mut a, mut b) = self.by_falling_order(other).map(Self::clone).into();
        while !b.is_zero() {
            let (mut tops, _) = Connection::of_operator(&b)?.remainder(&a.cleared().1, &quiet)?;
            make_primitive(&mut tops);
            (a, b) = (b, Self::from_polys(self.field(), tops));
            if shown {
                context.show(|| ("primitive remainder".into(), b.clone()));
            }
        }
        Ok(a)
    }

    pub(super) fn by_falling_order<'a>(&'a self, other: &'a Self) -> [&'a Self; 2] {
        if self.order() < other.order() {
            [other, self]
        } else {
            [self, other]
        }
    }

    /// The monic least common left multiple, which is zero if either operator is.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let d = Operator::from_integers(&Rationals, &[&[], &[1]]);
    /// let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    /// assert_eq!(d.lclm(&line, &Context::default())?.to_string(), "D^2");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn lclm(&self, other: &Self, context: &Context) -> Result<Self> {
        Self::lclm_of(self.field(), &[self.clone(), other.clone()], context)
    }

    /// The monic least common left multiple of any number of operators. It is 1 for none.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let power = |k: i64| Operator::from_integers(&Rationals, &[&[-k], &[0, 1]]);
    /// let multiple = Operator::lclm_of(&Rationals, &[0, 1, 2].map(power), &Context::default())?;
    /// assert_eq!(multiple.to_string(), "D^3");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn lclm_of(field: &F, operators: &[Self], context: &Context) -> Result<Self> {
        for operator in operators {
            assert_same_field(field, operator.field());
        }
        if operators.iter().any(Self::is_zero) {
            return Ok(Self::zero(field));
        }
        let constants: Option<Vec<_>> = operators.iter().map(Self::as_constants).collect();
        if let Some(constants) = constants {
            context.algorithm("lcm of polynomials in D", "Euclid", || {
                "constant coefficients commute with D".into()
            });
            let lcm = |lcm: Poly<F>, f| context.check().map(|()| lcm.lcm(f));
            let multiple = constants.iter().try_fold(Poly::one(field), lcm)?;
            return Ok(Self::from_constants(&multiple));
        }
        context.algorithm("least multiple by linear algebra", "Ore 1933", || {
            "it is U*A, for the first relation U among the remainders of A, D*A, D^2*A, … by B"
                .into()
        });
        let mut falling: Vec<_> = operators.iter().collect();
        falling.sort_by_key(|operator| Reverse(operator.order()));
        let parts: Vec<_> = falling.into_iter().map(Self::primitive_coeffs).collect();
        let mut multiple = parts[0].clone();
        for count in 2..=parts.len() {
            multiple = proved_multiple(&multiple, &parts[..count], context)?;
        }
        Self::monic_from(multiple, context)
    }
}

/// The primitive coefficients of the multiple of some parts, by falling order. A is the multiple of
/// all but the last.
fn proved_multiple<F: Field>(
    a: &[Poly<F>],
    parts: &[Vec<Poly<F>>],
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let b = &parts[parts.len() - 1];
    reserve_multiple(a, b, context)?;
    let count = PointCount::default();
    let Some(same) = a[0].field().as_rationals() else {
        return least_multiple(a, b, &count, &context.unexplained());
    };
    let inputs: Vec<_> = [a]
        .into_iter()
        .chain(parts.iter().map(Vec::as_slice))
        .collect();
    lift_operator(
        &same,
        &inputs,
        Unlucky::Lower,
        context,
        &|images, context| {
            let multiple = || least_multiple(&images[0], &images[parts.len()], &count, context);
            keep_their_orders(&images).then(multiple).transpose()
        },
        // The parts are much shorter than A, and each divides the candidate modulo the primes.
        &|coeffs, modulus, context| {
            for part in parts.iter().filter(|part| part.len() > 1) {
                let connection = Connection::of_coeffs(part);
                let one = connection.basis_vector(0);
                let divides = match coeffs.len() < 2 * part.len() {
                    true => right_divides(part, coeffs, context)?,
                    false => connection.annihilates_beyond(coeffs, &one, modulus, context)?,
                };
                if !divides {
                    return Ok(false);
                }
            }
            Ok(true)
        },
    )
}

/// Whether no leading coefficient has vanished in these images.
fn keep_their_orders(images: &[Vec<Poly<Fp>>]) -> bool {
    let keeps_order = |coeffs: &Vec<Poly<Fp>>| coeffs.last().is_some_and(|l| !l.is_zero());
    images.iter().all(keeps_order)
}

fn right_divides<F: Field>(
    divisor: &[Poly<F>],
    multiple: &[Poly<F>],
    context: &Context,
) -> Result<bool> {
    // Few steps of a division take fewer products than as many derivatives of a long vector.
    if multiple.len() < 2 * divisor.len() {
        let [divisor, multiple] = [divisor, multiple]
            .map(|coeffs| Operator::from_polys(divisor[0].field(), coeffs.to_vec()));
        return Ok(multiple.right_div(&divisor, context)?.1.is_zero());
    }
    let (rest, _) = Connection::of_coeffs(divisor).remainder(multiple, context)?;
    Ok(rest.iter().all(Poly::is_zero))
}

/// For A of the higher order. The multiple is U·A, where U has the order n of B, and n times
/// the degree and the digits of the remainder of A by B.
fn reserve_multiple<F: Field>(a: &[Poly<F>], b: &[Poly<F>], context: &Context) -> Result<()> {
    let connection = Connection::of_coeffs(b);
    let n = connection.size() as f64;
    let system = system_bytes(n, connection.degree(), max_len(a));
    context.reserve(system, MULTIPLE, None)?;
    let terms = a.iter().filter(|l| !l.is_zero()).count() as f64 * (n + 1.0);
    let terms = terms.min(a.len() as f64 + n);
    let len = n * (max_len(a).max(max_len(b)) - 1) as f64;
    let factorials = match connection.field().characteristic() {
        0 => n * n.max(1.0).log2() / 8.0,
        _ => 0.0,
    };
    let scalar = size_of::<F::Elem>() as f64 + factorials;
    context.reserve(terms * len * scalar, MULTIPLE, None)?;
    connection.reserve_remainder(a.len(), LIFTED_COPIES * terms * n, MULTIPLE, context)
}

/// The primitive coefficients of the multiple, from those of A and B. The linear system has the
/// order of B as its size.
fn least_multiple<F: Field>(
    a: &[Poly<F>],
    b: &[Poly<F>],
    count: &PointCount,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let connection = Connection::of_coeffs(b);
    let field = connection.field();
    let (tops, bottom) = connection.remainder(a, context)?;
    let cofactor = connection.first_relation(&tops, count, MULTIPLE, context)?;
    let scaled = Operator::from_polys(field, a.iter().map(|l| l * &bottom).collect());
    let product = Operator::from_polys(field, cofactor).compose(&scaled, context)?;
    Ok(product.primitive_coeffs())
}
