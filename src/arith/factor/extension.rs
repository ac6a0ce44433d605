//! Factors over an extension E of K, from factors over K. The method is Trager's (1976).
//!
//! For a squarefree f, the algebra A = E[x]/(f) is a product of fields, one for each irreducible
//! factor of f. Let u be an element of A, and h an irreducible factor over K of its characteristic
//! polynomial. Then gcd(f, h(u)) collects the fields in which u has the minimal polynomial h. Their
//! dimensions over K add up to deg h times the multiplicity of h, and each is at least deg h. So a
//! simple factor h gives an irreducible factor of f. The other parts are split by another u.

use dashu_base::Gcd;

use super::{Factorable, Factors};
use crate::arith::{Context, Extension, Poly, Result};

impl<K: Factorable> Factorable for Extension<K> {
    fn factors(f: &Poly<Self>, context: &Context) -> Result<Factors<Self>> {
        let field = f.field();
        let context = &context.quiet();
        // The factors over K come first. In an indicial polynomial they are often all that there is.
        let in_base = field.base_divisor(f);
        let rest = f.div_exact(&field.embed_poly(&in_base));
        let mut found = Vec::new();
        for (factor, multiplicity) in K::factors(&in_base, context)? {
            let factor = field.embed_poly(&factor.monic());
            let parts = match (factor.len() - 1).gcd(field.degree()) {
                1 => vec![factor],
                _ => of_squarefree(factor, context)?,
            };
            found.extend(parts.into_iter().map(|part| (part, multiplicity)));
        }
        for (part, multiplicity) in rest.squarefree_factors() {
            for factor in of_squarefree(part, context)? {
                match found.iter_mut().find(|(known, _)| *known == factor) {
                    Some((_, total)) => *total += multiplicity,
                    None => found.push((factor, multiplicity)),
                }
            }
        }
        Ok(found)
    }

    fn roots(f: &Poly<Self>, context: &Context) -> Result<Vec<Poly<K>>> {
        let factors = Self::factors(f, context)?;
        let linear = factors.iter().filter(|(q, _)| q.len() == 2);
        Ok(linear.map(|(q, _)| -&q.coeff(0)).collect())
    }

    fn sort_key(a: &Poly<K>) -> impl Ord {
        let from_top: Vec<_> = a.coeffs().iter().rev().map(K::sort_key).collect();
        // Zero takes its place among the constants.
        let zero = a.field().zero();
        let is_positive = a.len() == 1 && K::sort_key(&a.coeff(0)) > K::sort_key(&zero);
        (a.len().max(1), is_positive, a.is_zero(), from_top)
    }

    fn natural(a: &Poly<K>) -> Option<u64> {
        K::natural(&a.coeff(0)).filter(|_| a.is_constant())
    }
}

/// The monic irreducible factors of a monic squarefree polynomial of positive degree.
fn of_squarefree<K: Factorable>(
    f: Poly<Extension<K>>,
    context: &Context,
) -> Result<Vec<Poly<Extension<K>>>> {
    if f.len() == 2 {
        return Ok(vec![f]);
    }
    let field = f.field();
    field.try_generators(&f, |u| {
        let factors = K::factors(&field.charpoly_modulo(u, &f, context)?, context)?;
        if let [(_, multiplicity)] = factors[..] {
            return Ok((multiplicity == 1).then(|| vec![f.clone()]));
        }
        let mut found = Vec::new();
        for (h, multiplicity) in factors {
            let mut value = Poly::zero(field);
            for c in h.into_coeffs().into_iter().rev() {
                context.check()?;
                value = (value * u).rem(&f) + Poly::constant(field, field.embed(c));
            }
            let part = f.gcd(&value);
            match multiplicity {
                1 => found.push(part),
                _ => found.extend(of_squarefree(part, context)?),
            }
        }
        Ok(Some(found))
    })
}
