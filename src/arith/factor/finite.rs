//! Factors over an extension of F_p, by Cantor and Zassenhaus. Only small primes need them.

use crate::arith::{Context, Extension, Field, Poly, Result};

/// The monic irreducible factors of a monic squarefree polynomial.
pub(super) fn factors(f: &Poly<Extension>, context: &Context) -> Result<Vec<Poly<Extension>>> {
    let field = f.field();
    let prime_field = field.modulus().field();
    let height = field.modulus().len() - 1;
    if height == 1 {
        let image = Poly::new(prime_field, f.coeffs().iter().map(|c| c.coeff(0)).collect());
        let embedded = |(q, _): (Poly<_>, u64)| {
            let coeffs = q.into_coeffs().into_iter();
            Poly::new(
                field,
                coeffs.map(|c| Poly::constant(prime_field, c)).collect(),
            )
        };
        return Ok(image
            .irreducible_factors(context)?
            .into_iter()
            .map(embedded)
            .collect());
    }
    let x = Poly::x(field);
    let mut found = Vec::new();
    let mut rest = f.clone();
    let mut frobenius = x.clone();
    for degree in 1.. {
        if rest.len() <= 2 * degree {
            break;
        }
        for _ in 0..height {
            context.check()?;
            frobenius = frobenius.pow_mod(prime_field.p(), &rest);
        }
        let part = rest.gcd(&(&frobenius - &x));
        rest = rest.div_exact(&part);
        found.extend(equal_degree(part, degree, context)?);
    }
    found.extend((!rest.is_constant()).then_some(rest));
    Ok(found)
}

fn equal_degree(
    product: Poly<Extension>,
    degree: usize,
    context: &Context,
) -> Result<Vec<Poly<Extension>>> {
    let field = product.field().clone();
    let p = field.characteristic();
    let height = field.modulus().len() - 1;
    let mut random = fastrand::Rng::with_seed(0);
    let mut element = || {
        Poly::new(
            field.modulus().field(),
            (0..height).map(|_| random.u64(..p)).collect(),
        )
    };
    let mut found = Vec::new();
    let mut pending = vec![product];
    while let Some(part) = pending.pop() {
        if part.len() <= degree + 1 {
            found.extend((!part.is_constant()).then_some(part));
            continue;
        }
        let trial = Poly::new(&field, (1..part.len()).map(|_| element()).collect());
        let mut trace = trial.clone();
        for _ in 1..degree * height {
            context.check()?;
            trace = trace.pow_mod(p, &part) + &trial;
        }
        let squares = part.gcd(&(trace.pow_mod(p / 2, &part) - Poly::one(&field)));
        pending.push(part.div_exact(&squares));
        pending.push(squares);
    }
    Ok(found)
}
