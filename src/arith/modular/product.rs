//! Products of long integers, and of matrices of them, by the number-theoretic transform.
//!
//! An integer is cut into digits, which are the coefficients of a polynomial. In a product of
//! matrices each entry is transformed once, and each sum is transformed back once.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig, Word};

use crate::arith::kernel::transform::{MIN_LEN, PRIMES, Recombination, Transform};
use crate::arith::kernel::{Buffer, Kernel};
use crate::arith::{Convolver, parallel};

/// The bits of a transform prime.
const PRIME_BITS: usize = 49;

/// No transform pays unless both factors have this many bits (`cargo bench --bench arithmetic`).
pub(super) const MIN_TRANSFORM_BITS: usize = 2048;

/// From this length on, the transforms of different entries are worth a task each.
const PARALLEL_LEN: usize = 1 << 13;

/// Up to this many limbs a plain product is quadratic. Above, its time grows as `PLAIN_EXPONENT`.
const SCHOOLBOOK_LIMBS: f64 = 24.0;
const PLAIN_EXPONENT: f64 = 1.55;

/// The time of a product of two limbs, in butterflies (`cargo bench --bench arithmetic`).
const LIMB_PRODUCT_COST: f64 = 1.6;

/// The magnitude in limbs of 64 bits, lowest first, whatever the word of the machine is.
pub(super) fn limbs(n: &IBig) -> Vec<u64> {
    let limb = |words: &[Word]| {
        let join = |high: u128, word: &Word| high << Word::BITS | u128::from(*word);
        words.iter().rfold(0, join) as u64
    };
    let words = n.as_sign_words().1;
    words.chunks(64 / Word::BITS as usize).map(limb).collect()
}

/// The inverse of [`limbs`].
pub(super) fn from_limbs(limbs: &[u64]) -> IBig {
    let per_limb = 64 / Word::BITS as usize;
    let word = |i: usize| (limbs[i / per_limb] >> (i % per_limb * Word::BITS as usize)) as Word;
    let words: Vec<_> = (0..limbs.len() * per_limb).map(word).collect();
    UBig::from_words(&words).into()
}

/// The bits of the magnitude. For a negative power of two, `bit_len` has one less.
pub(super) fn magnitude_bits(n: &IBig) -> usize {
    let words = n.as_sign_words().1;
    let below = words.len().saturating_sub(1) * Word::BITS as usize;
    words.last().map_or(0, |top| below + top.bit_len())
}

/// The size of the transforms for some products.
#[derive(Clone, Copy)]
struct Plan {
    primes: usize,
    len: usize,
    digit_bits: usize,
}

impl Plan {
    /// The cheapest plan that holds `bits` bits, for sums of up to `terms` products. Two and three
    /// primes take digits of about 41 and 64 bits, so one of them fills a power of two well.
    fn new(bits: usize, terms: usize) -> Self {
        let shortest = |primes: usize| {
            let plan = |len: usize| {
                let sum_bits = (terms as u64 * len as u64 - 1).bit_len();
                let digit_bits = ((PRIME_BITS * primes - 2 - sum_bits) / 2).min(64);
                Self {
                    primes,
                    len,
                    digit_bits,
                }
            };
            let mut plans = (MIN_LEN.ilog2()..).map(|log| plan(1 << log));
            let holds = |plan: &Self| plan.len >= bits.div_ceil(plan.digit_bits);
            plans.find(holds).expect("the lengths have no end")
        };
        let [two, three] = [2, 3].map(shortest);
        if two.len <= three.len { two } else { three }
    }
}

/// An integer, transformed modulo each prime.
pub(super) struct Transformed {
    images: Vec<Buffer>,
    digits: usize,
}

/// Products of integers modulo 2^K − 1, where K is [`Self::capacity`]. Those below 2^K are exact.
pub(super) struct Multiplier {
    plan: Plan,
    transforms: Vec<Transform>,
    recombination: Recombination,
}

impl Multiplier {
    /// With a capacity of at least `bits`, for sums of up to `terms` products.
    pub fn new(bits: usize, terms: usize) -> Self {
        let plan = Plan::new(bits, terms);
        let kernel = Kernel::current();
        let transform = |prime| Transform::new(kernel, prime, plan.len);
        Self {
            plan,
            transforms: (0..plan.primes).map(transform).collect(),
            recombination: Recombination::new(kernel, &PRIMES[0], plan.primes, plan.len),
        }
    }

    pub fn capacity(&self) -> usize {
        self.plan.len * self.plan.digit_bits
    }

    /// The digits of the magnitude, lowest first.
    fn digits(&self, n: &IBig) -> Vec<u64> {
        let bits = self.plan.digit_bits;
        let mut limbs = limbs(n);
        if bits == 64 {
            return limbs;
        }
        limbs.push(0);
        let digit = |k: usize| {
            let place = k * bits;
            let pair = u128::from(limbs[place / 64 + 1]) << 64 | u128::from(limbs[place / 64]);
            (pair >> (place % 64)) as u64 & ((1 << bits) - 1)
        };
        (0..magnitude_bits(n).div_ceil(bits)).map(digit).collect()
    }

    /// For an integer within the capacity.
    pub fn forward(&self, n: &IBig) -> Transformed {
        let digits = self.digits(n);
        let largest = u64::MAX >> (64 - self.plan.digit_bits);
        let image = |transform: &Transform| {
            let mut image = Buffer::scratch(self.plan.len);
            transform.forward(largest, false, digits[..].into(), &mut image);
            if n.sign() == Sign::Negative {
                image.iter_mut().for_each(|value| *value = -*value);
            }
            image
        };
        Transformed {
            images: self.transforms.iter().map(image).collect(),
            digits: digits.len(),
        }
    }

    /// The sum of the products of the pairs.
    pub fn sum(&self, pairs: &[(&Transformed, &Transformed)]) -> IBig {
        let Some(count) = pairs.iter().map(|(a, b)| a.digits + b.digits).max() else {
            return IBig::ZERO;
        };
        let count = count.min(self.plan.len);
        let image = |(i, transform): (usize, &Transform)| {
            let factors = pairs.iter().map(|(a, b)| (&*a.images[i], &*b.images[i]));
            let mut image = Buffer::scratch(self.plan.len);
            transform.multiply(&mut image, None, &factors.collect::<Vec<_>>());
            transform.inverse(&mut image);
            image
        };
        let mut images: Vec<_> = self.transforms.iter().enumerate().map(image).collect();
        self.recombination.write_digits(&mut images, count);
        let [first, second] = [&images[0][..count], &images[1][..count]];
        let lows = first.iter().map(|digit| *digit as i64);
        let highs = second.iter().map(|digit| i128::from(*digit as i64));
        let Some(third) = images.get(2) else {
            return self.carried(lows.zip(highs));
        };
        let radix = i128::from(PRIMES[1].p() as i64);
        let tops = third.iter().map(|digit| radix * i128::from(*digit as i64));
        self.carried(lows.zip(highs.zip(tops).map(|(high, top)| high + top)))
    }

    /// The integer whose k-th digit, before carrying, is low + q·high for the first prime q.
    fn carried(&self, terms: impl ExactSizeIterator<Item = (i64, i128)>) -> IBig {
        let bits = self.plan.digit_bits;
        let mask = u64::MAX >> (64 - bits);
        let radix = i128::from(PRIMES[0].p());
        let total = terms.len() * bits;
        let mut limbs = vec![0; total / 64 + 2];
        let mut carry = 0i128;
        for (k, (low, high)) in terms.enumerate() {
            // The product q·high may pass 128 bits, so its upper part joins the next carry.
            let sum = carry + i128::from(low) + radix * i128::from(high as u64 & mask);
            carry = (sum >> bits) + radix * (high >> bits);
            let place = k * bits;
            let shifted = u128::from(sum as u64 & mask) << (place % 64);
            limbs[place / 64] |= shifted as u64;
            limbs[place / 64 + 1] = (shifted >> 64) as u64;
        }
        match carry {
            0 => from_limbs(&limbs),
            _ => from_limbs(&limbs) + (IBig::from(carry) << total),
        }
    }

    /// The results of `work`, on all threads if the transforms are long.
    fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        if count > 1 && self.plan.len >= PARALLEL_LEN {
            return parallel::map(0..count, work);
        }
        (0..count).map(work).collect()
    }
}

/// a·b.
pub(crate) fn multiply(a: &IBig, b: &IBig) -> IBig {
    let [left, right] = [a, b].map(std::slice::from_ref);
    if !transforms_pay(left, right, [1; 3]) {
        return a * b;
    }
    by_transforms(left, right, [1; 3]).swap_remove(0)
}

/// The product of a matrix of `rows` × `inner` entries by one of `inner` × `cols`. Matrices are
/// held row after row.
pub(crate) fn matrix_product(a: &[IBig], b: &[IBig], shape: [usize; 3]) -> Vec<IBig> {
    let [rows, inner, cols] = shape;
    assert!(a.len() == rows * inner && b.len() == inner * cols);
    if transforms_pay(a, b, shape) {
        return by_transforms(a, b, shape);
    }
    let entry = |index: usize| {
        let pairs = (0..inner).map(|k| (&a[index / cols * inner + k], &b[k * cols + index % cols]));
        let pairs = pairs.filter(|(m, n)| !m.is_zero() && !n.is_zero());
        pairs.fold(IBig::ZERO, |sum, (m, n)| sum + m * n)
    };
    (0..rows * cols).map(entry).collect()
}

fn height(entries: &[IBig]) -> usize {
    entries.iter().map(magnitude_bits).max().unwrap_or(0)
}

fn transforms_pay(a: &[IBig], b: &[IBig], [rows, inner, cols]: [usize; 3]) -> bool {
    if height(a).min(height(b)) < MIN_TRANSFORM_BITS {
        return false;
    }
    let nonzero = |entries: &[IBig]| entries.iter().filter(|n| !n.is_zero()).count() as f64;
    let mean_limbs = |entries: &[IBig]| {
        let bits: f64 = entries.iter().map(|n| magnitude_bits(n) as f64).sum();
        bits / 64.0 / nonzero(entries)
    };
    let products = nonzero(a) * nonzero(b) / inner as f64;
    let short = mean_limbs(a).min(mean_limbs(b));
    let saving = (short / SCHOOLBOOK_LIMBS)
        .max(1.0)
        .powf(2.0 - PLAIN_EXPONENT);
    let plain = products * mean_limbs(a) * mean_limbs(b) / saving * LIMB_PRODUCT_COST;
    let plan = Plan::new(height(a) + height(b), inner);
    // An inverse transform with its carries takes about as long as two forward ones.
    let transforms = nonzero(a) + nonzero(b) + 2.0 * (rows * cols) as f64;
    let per_prime = transforms * Convolver::cost(plan.len) as f64 + products * plan.len as f64;
    per_prime * (plan.primes as f64) < plain
}

/// It holds the transforms of all of `b`, and of one row of `a` at a time.
pub(super) fn by_transforms(a: &[IBig], b: &[IBig], [_, inner, cols]: [usize; 3]) -> Vec<IBig> {
    let multiplier = Multiplier::new(height(a) + height(b), inner);
    let transformed = |entries: &[IBig]| {
        multiplier.map(entries.len(), |i| {
            (!entries[i].is_zero()).then(|| multiplier.forward(&entries[i]))
        })
    };
    let right = transformed(b);
    let product_row = |row: &[IBig]| {
        let left = transformed(row);
        multiplier.map(cols, |j| {
            let pair = |k: usize| left[k].as_ref().zip(right[k * cols + j].as_ref());
            multiplier.sum(&(0..inner).filter_map(pair).collect::<Vec<_>>())
        })
    };
    a.chunks(inner).flat_map(product_row).collect()
}
