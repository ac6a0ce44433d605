//! Factors of polynomials in T over F_p(x), lifted from those at one place. Each is proved by division.

use super::hensel::{class_product, classes, lift, log_derivatives, precisions};
use super::rings::{PlacePower, Truncated};
use super::{Factorable, Factors, remove};
use crate::arith::{Context, Extension, Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};

type Bivariate = Poly<FunctionField<Fp>>;

/// This many points of F_p are tried before the places of higher degree, and before a gcd.
const TRIED_POINTS: u64 = 16;

pub(super) fn factors(f: &Bivariate, context: &Context) -> Result<Factors<FunctionField<Fp>>> {
    let field = &f.field().0;
    if let Some(constants) = f.coeffs().iter().map(Fraction::as_constant).collect() {
        let in_t = |(q, multiplicity): (Poly<Fp>, u64)| {
            let coeffs = q.coeffs().iter().map(|c| Fraction::constant(field, *c));
            (Poly::new(f.field(), coeffs.collect()), multiplicity)
        };
        let factors = Fp::factors(&Poly::new(field, constants), context)?;
        return Ok(factors.into_iter().map(in_t).collect());
    }
    let source = "Belabas, van Hoeij, Klüners and Steel 2009";
    context.algorithm("lifting from one place", source, || {
        "linear algebra over F_p finds which factors there belong together".into()
    });
    let degree = f
        .coeffs()
        .iter()
        .map(|c| c.numerator_len() + c.denominator_degree())
        .max();
    let terms = f.len() as f64 * degree.unwrap_or(0) as f64;
    context.reserve(
        8.0 * terms * (f.len() + 64) as f64,
        "factoring this polynomial",
        None,
    )?;
    of_monic(f.monic(), &context.quiet())
}

fn of_monic(mut rest: Bivariate, context: &Context) -> Result<Factors<FunctionField<Fp>>> {
    let functions = rest.field().clone();
    let mut found = Vec::new();
    if !rest.derivative().is_zero() {
        let separable = separable_part(&rest, context)?;
        let factors = of_separable(&separable, context)?;
        if separable.len() == rest.len() {
            return Ok(factors.into_iter().map(|q| (q, 1)).collect());
        }
        for factor in factors {
            let multiplicity = remove(&mut rest, &factor, context)?;
            found.push((factor, multiplicity));
        }
    }
    if rest.is_constant() {
        return Ok(found);
    }
    // What is left is G(T^p). For an irreducible H, H(T^p) is irreducible or else a p-th power.
    let p = functions.0.p();
    let stride = usize::try_from(p).expect("p is at most the degree");
    let deflated = rest.deflate(stride).expect("the derivative is zero");
    for (factor, multiplicity) in of_monic(deflated, context)? {
        let roots: Option<Vec<_>> = factor.coeffs().iter().map(|c| c.deflate(stride)).collect();
        found.push(match roots {
            Some(roots) => (Poly::new(&functions, roots), multiplicity * p),
            None => (factor.inflate(stride), multiplicity),
        });
    }
    Ok(found)
}

/// The product of the separable factors whose multiplicity p does not divide.
fn separable_part(f: &Bivariate, context: &Context) -> Result<Bivariate> {
    let field = &f.field().0;
    let is_squarefree_at = |a: u64| {
        let values: Option<Vec<_>> = f.coeffs().iter().map(|c| c.eval(&a)).collect();
        values.is_some_and(|values| is_squarefree(&Poly::new(field, values)))
    };
    if (0..field.p().min(TRIED_POINTS)).any(is_squarefree_at) {
        return Ok(f.clone());
    }
    let mut common = f.clone();
    let mut next = f.derivative().monic();
    while !next.is_zero() {
        context.check()?;
        let rest = common.rem(&next).monic();
        common = std::mem::replace(&mut next, rest);
    }
    Ok(f.div_exact(&common))
}

fn is_squarefree<F: Field>(f: &Poly<F>) -> bool {
    f.gcd(&f.derivative()).is_constant()
}

/// The image of Σ `coeffs`[i]·T^i at a place where it keeps its degree and stays squarefree.
fn good_image(coeffs: &[Poly<Fp>], context: &Context) -> Result<Poly<Extension<Fp>>> {
    let field = coeffs[0].field();
    let points =
        (0..field.p().min(TRIED_POINTS)).map(|a| Ok(Poly::new(field, vec![field.neg(&a), 1])));
    let higher = (2..).map(|degree| Poly::irreducible(field, degree, context));
    for place in points.chain(higher) {
        context.check()?;
        let place = place?;
        let values = coeffs.iter().map(|c| c.rem(&place)).collect();
        let image = Poly::new(&Extension::new(place), values);
        if image.len() == coeffs.len() && is_squarefree(&image) {
            return Ok(image.monic());
        }
    }
    unreachable!("only finitely many places divide the discriminant")
}

fn of_separable(f: &Bivariate, context: &Context) -> Result<Vec<Bivariate>> {
    let field = &f.field().0;
    if f.len() <= 2 {
        return Ok(vec![f.clone()]);
    }
    let (_, coeffs) = Fraction::common_denominator(field, f.coeffs());
    let image = good_image(&coeffs, context)?;
    let images = Extension::factors(&image, context)?;
    let images: Vec<_> = images.into_iter().map(|(q, _)| q).collect();
    if images.len() == 1 {
        return Ok(vec![f.clone()]);
    }
    // A rational place moves to 0, where a remainder is a truncation.
    let place = image.field().modulus();
    let origin = if place.len() == 2 {
        field.neg(&place.coeff(0))
    } else {
        0
    };
    let place = place.translate(&origin);
    let coeffs: Vec<_> = coeffs.iter().map(|c| c.translate(&origin)).collect();
    let len = coeffs.iter().map(Poly::len).max().unwrap_or(0);
    let mut precision = (len + 2).div_ceil(place.len() - 1);
    loop {
        let steps = precisions(precision);
        let rings: Vec<_> = steps.iter().map(|&k| PlacePower::new(&place, k)).collect();
        let whole = rings[rings.len() - 1].poly(&coeffs);
        let lifted = lift(whole.monic(), &images, &rings, &Poly::clone, context)?;
        let mut rest = f.clone();
        let mut found = Vec::new();
        let partition = partition(&whole, &lifted, len, context)?;
        for class in &partition[1..] {
            context.check()?;
            let product = class_product(&lifted, class, &whole.leading());
            if product.coeffs().iter().any(|c| c.len() > len) {
                break;
            }
            let back = product
                .coeffs()
                .iter()
                .map(|c| c.translate(&field.neg(&origin)).into());
            let candidate = Poly::new(f.field(), back.collect()).monic();
            let (quotient, remainder) = rest.div_rem(&candidate);
            if !remainder.is_zero() {
                break;
            }
            rest = quotient;
            found.push(candidate);
        }
        found.push(rest);
        if found.len() == partition.len() {
            return Ok(found);
        }
        precision *= 2;
    }
}

/// The classes of lifted factors that no true factor separates. For a true factor g, the
/// coefficients of f·g′/g have at most `len` terms, as those of f do.
fn partition(
    whole: &Poly<PlacePower>,
    lifted: &[Poly<PlacePower>],
    len: usize,
    context: &Context,
) -> Result<Vec<Vec<usize>>> {
    let field = *whole.leading().field();
    let excess = whole.field().degree() - len;
    let derivatives = log_derivatives(whole, lifted, context)?;
    let equations = Matrix::from_fn(
        &field,
        excess * (whole.len() - 1),
        lifted.len(),
        |row, i| {
            let coeff = derivatives[i].coeffs().get(row / excess);
            coeff.map_or(0, |c| c.coeff(len + row % excess))
        },
    );
    Ok(classes(&equations.kernel(context)?, lifted.len()))
}
