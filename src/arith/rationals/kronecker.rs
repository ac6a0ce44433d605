//! Kronecker substitution: a polynomial over Z as one integer, its value at a large power of two.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig, Word};

use crate::arith::modular;

const WORD_BITS: usize = Word::BITS as usize;

/// What handling an integer costs, counted as extra words of it.
const OVERHEAD_WORDS: usize = 8;

/// What a word of the packed product costs, in products of words.
const PACKED_WORD_COST: usize = 100;

/// Shorter factors gained little or nothing, in timings with coefficients of 8 to 4096 bits.
const PACKED_MIN_LEN: usize = 10;

/// A bound on the bits of each magnitude.
pub(super) fn height(a: &[IBig]) -> usize {
    a.iter().map(|n| n.bit_len() + 1).max().unwrap_or(0)
}

/// The words that hold any coefficient of a·b, with its sign.
fn product_slot(a: &[IBig], b: &[IBig]) -> usize {
    (height(a) + height(b) + a.len().min(b.len()).bit_len() + 1).div_ceil(WORD_BITS)
}

/// Whether one long product is cheaper than the products of all pairs of terms.
pub(super) fn pays(a: &[IBig], b: &[IBig]) -> bool {
    let weight = |poly: &[IBig]| {
        let terms = poly.iter().filter(|n| !n.is_zero());
        terms
            .map(|n| n.as_sign_words().1.len() + OVERHEAD_WORDS)
            .sum::<usize>() as f64
    };
    let words = (a.len() + b.len()) as f64 * product_slot(a, b) as f64;
    a.len().min(b.len()) >= PACKED_MIN_LEN
        && weight(a) * weight(b) > words * PACKED_WORD_COST as f64
}

fn pack(a: &[IBig], slot: usize) -> IBig {
    let part = |wanted: Sign| {
        let mut packed = vec![0; a.len() * slot];
        for (target, n) in packed.chunks_mut(slot).zip(a) {
            let (sign, words) = n.as_sign_words();
            if sign == wanted {
                target[..words.len()].copy_from_slice(words);
            }
        }
        IBig::from(UBig::from_words(&packed))
    };
    part(Sign::Positive) - part(Sign::Negative)
}

/// The lowest `len` digits, each of least magnitude.
fn unpack(packed: &IBig, slot: usize, len: usize) -> Vec<IBig> {
    let (sign, words) = packed.as_sign_words();
    let bits = slot * WORD_BITS;
    let mut chunks = words.chunks(slot);
    let mut carry = false;
    let base = IBig::ONE << bits;
    let digit = |_| {
        let mut digit = IBig::from(UBig::from_words(chunks.next().unwrap_or(&[])));
        digit += u8::from(carry);
        carry = digit.bit_len() >= bits;
        if carry {
            digit -= &base;
        }
        digit * sign
    };
    (0..len).map(digit).collect()
}

pub(super) fn multiply(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    let slot = product_slot(a, b);
    unpack(
        &modular::multiply(&pack(a, slot), &pack(b, slot)),
        slot,
        a.len() + b.len() - 1,
    )
}

/// a/b over Z, or `Some(None)` if b does not divide a. It gives `None`, no verdict, when the
/// quotient may have outgrown its slots.
pub(super) fn exact_quotient(a: &[IBig], b: &[IBig]) -> Option<Option<Vec<IBig>>> {
    let slot = height(a).max(height(b)).div_ceil(WORD_BITS) + 1;
    let (sign, divisor) = pack(b, slot).into_parts();
    let (packed, rest) = modular::Divisor::new(divisor.into()).div_rem(&(pack(a, slot) * sign));
    if !rest.is_zero() {
        return Some(None);
    }
    let quotient = unpack(&packed, slot, a.len() - b.len() + 1);
    let proved = product_slot(&quotient, b) <= slot && pack(&quotient, slot) == packed;
    proved.then_some(Some(quotient))
}
