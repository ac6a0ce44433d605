//! Decimal digits of machine words, fast enough for tens of millions of terms.

use std::ops::Range;

/// The four digits of each number below 10^4 as byte values 0 to 9, the first digit lowest.
static QUADS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        table[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

const EIGHT_DIGITS: u64 = 100_000_000;
const ASCII_ZEROS: u64 = 0x3030_3030_3030_3030;

/// The room that [`put`] may touch.
const WORD_ROOM: usize = 24;

/// The longest `*x^` that [`Terms`] can copy in one move.
const JOINT_ROOM: usize = 16;

#[inline(always)]
fn eight(n: u64) -> u64 {
    QUADS[(n / 10_000) as usize] as u64 | (QUADS[(n % 10_000) as usize] as u64) << 32
}

/// Writes `n` at `at` and returns the end. Bytes past the end may be overwritten.
#[inline(always)]
fn put(buffer: &mut [u8], at: usize, n: u64) -> usize {
    if n >= EIGHT_DIGITS {
        return put_long(buffer, at, n);
    }
    let digits = eight(n);
    let blank = (digits | 1 << 56).trailing_zeros() / 8;
    buffer[at..at + 8].copy_from_slice(&((digits | ASCII_ZEROS) >> (8 * blank)).to_le_bytes());
    at + 8 - blank as usize
}

fn put_long(buffer: &mut [u8], at: usize, n: u64) -> usize {
    let at = put(buffer, at, n / EIGHT_DIGITS);
    buffer[at..at + 8].copy_from_slice(&(eight(n % EIGHT_DIGITS) | ASCII_ZEROS).to_le_bytes());
    at + 8
}

/// Writes runs of terms ` + c*x^k` with residues c and exponents k from 2 on.
pub struct Terms {
    joint: [u8; JOINT_ROOM],
    joint_len: usize,
    step: u64,
}

impl Terms {
    /// For powers of `variable`^`step`. `None` if the name is too long or an exponent too large.
    pub fn new(variable: &str, step: u64, len: usize) -> Option<Self> {
        step.checked_mul(len as u64)?;
        let text = format!("*{variable}^");
        let mut joint = [0; JOINT_ROOM];
        joint
            .get_mut(..text.len())?
            .copy_from_slice(text.as_bytes());
        Some(Self {
            joint,
            joint_len: text.len(),
            step,
        })
    }

    /// The text of the terms with indices in `range`, by falling degree. It lies in `buffer`.
    pub fn write<'a>(
        &self,
        coeffs: &[u64],
        range: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> &'a [u8] {
        let room = range.len() * (4 + 2 * WORD_ROOM + JOINT_ROOM);
        if buffer.len() < room {
            *buffer = vec![0; room];
        }
        let (text, mut at) = (&mut buffer[..], 0);
        for (&c, k) in coeffs[range.clone()].iter().zip(range).rev() {
            if c == 0 {
                continue;
            }
            text[at..at + 4].copy_from_slice(b" +  ");
            at += 3;
            if c == 1 {
                text[at..at + JOINT_ROOM - 1].copy_from_slice(&self.joint[1..]);
                at += self.joint_len - 1;
            } else {
                at = put(text, at, c);
                text[at..at + JOINT_ROOM].copy_from_slice(&self.joint);
                at += self.joint_len;
            }
            at = put(text, at, k as u64 * self.step);
        }
        &text[..at]
    }
}

/// A count with its thousands apart, as in `1,229`.
pub fn grouped(n: usize) -> String {
    match n {
        ..1000 => n.to_string(),
        _ => format!("{},{:03}", grouped(n / 1000), n % 1000),
    }
}

/// A count with its noun, as in `1 prime` and `2 primes`.
pub fn counted(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(n), if n == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_have_the_digits_that_the_standard_library_gives() {
        let powers = (0..20).map(|k| 10u64.pow(k));
        let mut random = fastrand::Rng::with_seed(1);
        let scattered: Vec<u64> = (0..2000)
            .map(|_| random.u64(..) >> random.u32(..64))
            .collect();
        for n in powers
            .flat_map(|n| [n - 1, n, n + 1])
            .chain([u64::MAX])
            .chain(scattered)
        {
            let mut buffer = [0; WORD_ROOM];
            let end = put(&mut buffer, 0, n);
            assert_eq!(&buffer[..end], n.to_string().as_bytes());
        }
    }

    #[test]
    fn a_run_skips_zeros_and_ones() {
        let terms = Terms::new("t", 7, 6).unwrap();
        let mut buffer = Vec::new();
        assert_eq!(
            terms.write(&[9, 9, 1, 0, 12, 5], 2..5, &mut buffer),
            b" + 12*t^28 + t^14"
        );
        assert!(Terms::new("x", 1 << 61, 9).is_none());
        assert_eq!(counted(1_002_003, "term"), "1,002,003 terms");
    }
}
