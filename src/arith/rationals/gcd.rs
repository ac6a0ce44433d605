//! The gcd over Q from its images modulo primes, proved by division.

use std::cmp::Reverse;

use dashu_int::IBig;

use super::integers::{exact_quotient, primitive};
use super::{Rationals, lifting_fields};
use crate::arith::{Fp, Lift, Poly};

/// For polynomials that are not zero. Where p keeps both degrees, the gcd modulo p has at least the
/// degree of the true one, so a common divisor of that degree is the answer.
pub(super) fn gcd(a: &Poly<Rationals>, b: &Poly<Rationals>) -> Poly<Rationals> {
    let [low_a, low_b] = [a, b].map(|f| f.valuation().unwrap_or(0));
    let (a, b) = (a.shift_down(low_a), b.shift_down(low_b));
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let common = if short.is_constant() || short == long {
        short
    } else {
        lifted_gcd(&short, &long)
    };
    common.monic().shift_up(low_a.min(low_b))
}

fn lifted_gcd(short: &Poly<Rationals>, long: &Poly<Rationals>) -> Poly<Rationals> {
    let a = primitive(short).0;
    let b = primitive(long).0;
    let mut lift = Lift::new();
    let reduce = |f: &[IBig], field: &Fp| {
        Poly::new(field, f.iter().map(|n| field.reduce_integer(n)).collect())
    };
    for field in lifting_fields() {
        let (image_a, image_b) = (reduce(&a, &field), reduce(&b, &field));
        if image_a.len() < a.len() || image_b.len() < b.len() {
            continue;
        }
        let image = image_a.gcd(&image_b);
        if image.is_constant() {
            return Poly::one(&Rationals);
        }
        // The shorter of the gcd and its cofactor tends to need the fewer primes.
        let rank = Reverse(image.len());
        let by_cofactor = 2 * image.len() > a.len();
        let part = if by_cofactor {
            image_a.div_exact(&image).monic()
        } else {
            image
        };
        let Some(candidate) = lift.push(&field, rank, &[part]) else {
            continue;
        };
        let (part, _) = primitive(&candidate[0]);
        let Some(other) = exact_quotient(&a, &part) else {
            continue;
        };
        let common = if by_cofactor { other } else { part };
        if exact_quotient(&b, &common).is_some() {
            return Poly::new(&Rationals, common.into_iter().map(Into::into).collect());
        }
    }
    unreachable!("only finitely many primes are unlucky")
}
