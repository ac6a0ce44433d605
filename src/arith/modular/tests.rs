//! Long integers against the plain arithmetic, and the driver against planted answers.

use dashu_base::{BitTest, DivRem, DivRemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::divisor::BARRETT_BITS;
use super::fraction::RECURSIVE_BITS;
use super::product::{MIN_TRANSFORM_BITS, by_transforms, magnitude_bits};
use super::tree::{PRIMES_IN_LEAF, Remaindering};
use super::*;
use crate::arith::poly::normalize;
use crate::arith::testing::{Random, campaign};
use crate::arith::{Context, Error, Poly, Rationals};

/// A positive integer of exactly so many bits, often all ones or a power of two.
fn positive(random: &mut Random, bits: usize) -> IBig {
    let bytes: Vec<_> = (0..bits / 8).map(|_| random.below(256) as u8).collect();
    let top = IBig::ONE << (bits - 1);
    match random.below(6) {
        0 => top,
        1 => UBig::ones(bits).into(),
        _ => top | IBig::from(UBig::from_le_bytes(&bytes)),
    }
}

fn signed(random: &mut Random, bits: usize) -> IBig {
    positive(random, bits) * random.pick(&[1, 1, 1, -1, -1, -1, 0])
}

#[test]
fn matrix_products_match_the_plain_ones() {
    campaign("integer matrices", 60, |seed| {
        let random = &mut Random::new(seed);
        let shape @ [rows, inner, cols] = [0; 3].map(|_| 1 + random.below(4));
        let mut entries = |count: usize| -> Vec<_> {
            let bits = random.pick(&[1, 64, MIN_TRANSFORM_BITS, 2688, 4096, 5300, 30_000]);
            (0..count).map(|_| signed(random, bits)).collect()
        };
        let a = entries(rows * inner);
        let b = entries(inner * cols);
        let entry = |n: usize| -> IBig {
            let term = |k: usize| &a[n / cols * inner + k] * &b[k * cols + n % cols];
            (0..inner).map(term).sum()
        };
        let expected: Vec<_> = (0..rows * cols).map(entry).collect();
        assert_eq!(by_transforms(&a, &b, shape), expected);
        assert_eq!(matrix_product(&a, &b, shape), expected);
    });
}

#[test]
fn the_largest_digits_do_not_overflow() {
    for bits in (2500..4200).step_by(31).chain([41 << 9, 64 << 9, 64 << 13]) {
        let ones = IBig::from(UBig::ones(bits));
        let square = &ones * &ones;
        assert_eq!(multiply(&ones, &-&ones), -&square);
        let row = vec![ones; 4];
        assert_eq!(by_transforms(&row, &row, [1, 4, 1]), [square * 4]);
    }
}

#[test]
fn barrett_matches_the_plain_division() {
    campaign("long divisions", 16, |seed| {
        let random = &mut Random::new(seed);
        let bits = random.pick(&[70, BARRETT_BITS, BARRETT_BITS + 77, 5 * BARRETT_BITS]);
        let divisor = Divisor::new(positive(random, bits));
        for excess in [1, BARRETT_BITS + 1, bits, bits + 65, 3 * bits + 500] {
            let multiple = signed(random, excess) * divisor.modulus();
            for n in [signed(random, bits + excess), &multiple - 1, multiple] {
                let (quotient, rest) = (&n).div_rem_euclid(divisor.modulus());
                assert_eq!(divisor.div_rem(&n), (quotient, rest.into()));
            }
        }
    });
}

#[test]
fn remaindering_undoes_reduction() {
    let random = &mut Random::new(1);
    let counts = [1, 2, PRIMES_IN_LEAF, PRIMES_IN_LEAF + 1, 5 * PRIMES_IN_LEAF];
    for (count, limit) in counts.into_iter().flat_map(|n| [(n, 1000), (n, u64::MAX)]) {
        let fields: Vec<_> = primes_below(limit).take(count).collect();
        let remaindering = Remaindering::new(&fields);
        for _ in 0..5 {
            let n = signed(random, remaindering.modulus().bit_len() - 2);
            let plain = |field: &Fp| (&n).div_rem_euclid(IBig::from(field.p())).1;
            let residues = remaindering.residues(&n);
            for (field, residue) in fields.iter().zip(&residues) {
                assert_eq!(UBig::from(*residue), plain(field));
                assert_eq!(*residue, field.reduce_integer(&n));
            }
            assert_eq!(remaindering.integer(|i| residues[i]), n);
        }
    }
}

/// Euclid's algorithm, one step at a time.
fn plain_fraction(residue: &IBig, modulus: &IBig, spare_bits: usize) -> Option<(IBig, UBig)> {
    let mut rows = [(modulus.clone(), IBig::ZERO), (residue.clone(), IBig::ONE)];
    while let [(r0, t0), (r1, t1)] = &rows
        && !r1.is_zero()
    {
        if r1.bit_len() + magnitude_bits(t1) + spare_bits <= modulus.bit_len() {
            return Some((r1 * t1.signum(), t1.unsigned_abs()));
        }
        let (quotient, rest) = r0.div_rem(r1);
        rows = [rows[1].clone(), (rest, t0 - quotient * t1)];
    }
    None
}

#[test]
fn fractions_match_euclid() {
    campaign("rational reconstruction", 80, |seed| {
        let random = &mut Random::new(seed);
        let bits = random.pick(&[30, 127, 500, RECURSIVE_BITS, 3 * RECURSIVE_BITS]);
        let modulus = positive(random, bits) + 12345;
        // The residue is next to a fraction of the modulus, which plants a large quotient.
        let bottom_bits = 2 + random.below(bits - 2);
        let bottom = positive(random, bottom_bits) + 1;
        let noise_bits = bits.saturating_sub(2 * bottom_bits + random.below(40));
        let near = &modulus * positive(random, bottom_bits - 1) / bottom;
        let residue = (near + positive(random, noise_bits.max(1))) % &modulus;
        for spare_bits in [2, 10, 14, 16, 24] {
            let expected = plain_fraction(&residue, &modulus, spare_bits);
            assert_eq!(small_fraction(&residue, &modulus, spare_bits), expected);
        }
    });
}

/// Lifts a planted list. The images modulo the primes that `is_unlucky` names are of another list.
fn lift_planted(
    planted: &[Poly<Rationals>],
    primes: impl Iterator<Item = Fp>,
    is_unlucky: impl Fn(u64) -> bool + Sync,
    context: &Context,
) -> crate::Result<Option<Vec<Poly<Rationals>>>> {
    let normalized = |polys: &[Poly<Rationals>]| {
        let mut polys = polys.to_vec();
        normalize(&mut polys);
        polys
    };
    let image = |field: &Fp, _: &Context| {
        if is_unlucky(field.p()) {
            return Ok(Some((field.p() % 3, vec![Poly::one(field)])));
        }
        let polys: crate::Result<_> = planted.iter().map(|f| f.reduce(field)).collect();
        Ok(polys.ok().map(|polys| (5, polys)))
    };
    let proves = |found: &[Poly<Rationals>], _: &IBig, _: &Context| {
        Ok(normalized(found) == normalized(planted))
    };
    lift_over(primes, context, &|_| 0, &image, &proves)
}

#[test]
fn the_driver_finds_planted_answers_among_unlucky_primes() {
    campaign("lifts", 12, |seed| {
        let random = &mut Random::new(seed);
        let bits = random.pick(&[3, 100, 1500]);
        let mut coeff = |k: usize| {
            let bottom = positive(random, 1 + bits / (1 + k));
            RBig::from_parts_signed(signed(random, bits), bottom)
        };
        let mut poly = |len| Poly::new(&Rationals, (0..len).map(&mut coeff).collect());
        let planted = [poly(4), poly(0), poly(7), Poly::one(&Rationals)];
        let primes = || primes_below([1 << 15, 1 << 40, u64::MAX][seed as usize % 3]);
        let context = Context::default();
        let lifted = lift_planted(&planted, primes(), |p| p % 5 == 2, &context);
        let lifted = lifted.unwrap().unwrap();
        let scale = lifted[3].leading();
        assert_eq!(lifted, planted.each_ref().map(|f| f.scale(&scale)));
        let lifted = lift_planted(&planted, primes().take(9), |_| true, &context);
        assert_eq!(lifted, Ok(None));
        context.cancel();
        let lifted = lift_planted(&planted, primes(), |_| false, &context);
        assert_eq!(lifted, Err(Error::Cancelled));
    });
}
