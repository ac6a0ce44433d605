//! The product of polynomials over F_p: term by term, or by transforms of blocks of the longer.

use super::Fp;
use super::convolver::{Convolver, PARALLEL_LEN};
use crate::arith::kernel::{Filter, Kernel, Residues, Summation, prefer_huge_pages};
use crate::arith::poly::plain;
use crate::arith::{Field, parallel};

/// Up to this many products, setting up vectors costs more than it saves (`cargo bench --bench arithmetic`).
pub(super) const SCALAR_PRODUCTS: usize = 256;

/// The time of a product in the term-by-term kernel, in butterflies (`cargo bench --bench arithmetic`).
pub(in crate::arith) fn product_cost(field: &Fp, terms: usize) -> f64 {
    match Summation::of(field.p(), terms) {
        _ if Kernel::current().has_shorts(field) => 0.06,
        Some(Summation::Delayed) => 0.17,
        Some(Summation::Eager) => 0.7,
        None => 3.5,
    }
}

/// The fastest length of transforms for factors of these lengths, or `None` if the term-by-term
/// product is faster.
pub(super) fn transform_len(field: &Fp, long: usize, short: usize) -> Option<usize> {
    let whole = Convolver::len_for(long + short - 1);
    let cost = |len: usize| {
        let blocks = if len == whole {
            1
        } else {
            (long + short - 1).div_ceil(len - short + 1)
        };
        (2 * blocks as u64 + 1)
            * Convolver::cost(len) as u64
            * Convolver::primes(field, short) as u64
    };
    let lengths = (Convolver::len_for(short + short / 4).min(whole).ilog2()..=whole.ilog2())
        .map(|log| 1 << log);
    let best = lengths.min_by_key(|&len| cost(len))?;
    ((cost(best) as f64) < (long + short) as f64 * short as f64 * product_cost(field, short))
        .then_some(best)
}

pub(super) fn convolve(kernel: Kernel, field: &Fp, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if short.len().saturating_mul(long.len()) <= SCALAR_PRODUCTS {
        return plain::convolve(field, short, long);
    }
    let mut product = vec![0; a.len() + b.len() - 1];
    prefer_huge_pages(&mut product);
    match transform_len(field, long.len(), short.len()) {
        Some(len) => by_transforms(kernel, field, long, short, len, &mut product),
        None => kernel.filter(
            field,
            &[Filter::new(short, long.into())],
            &[1],
            (&mut product[..]).into(),
        ),
    }
    product
}

fn by_transforms(
    kernel: Kernel,
    field: &Fp,
    long: &[u64],
    short: &[u64],
    len: usize,
    product: &mut [u64],
) {
    let convolver = Convolver::new(kernel, field, len, short.len());
    if product.len() <= len {
        let spectra = (
            || convolver.forward(long.into()),
            || convolver.forward(short.into()),
        );
        let (mut work, factor) = if len >= PARALLEL_LEN {
            parallel::join(spectra.0, spectra.1)
        } else {
            (spectra.0(), spectra.1())
        };
        return convolver.write_products((&mut work, Some(&factor)), &[], 0, product.into());
    }
    // Each window of the long factor overlaps the one before. The terms that wrap around in the
    // cyclic product fall in that overlap, and are dropped.
    let factor = convolver.forward(short.into());
    let overlap = short.len() - 1;
    let block = len - overlap;
    let blocks_in_task = PARALLEL_LEN.div_ceil(2 * block);
    let write = |(task, terms): (usize, &mut [u64])| {
        let mut work = convolver.blank();
        for (i, out) in (task * blocks_in_task..).zip(terms.chunks_mut(block)) {
            let first = (i * block).saturating_sub(overlap);
            let window = Residues::from(long).slice(first..(i + 1) * block);
            convolver.forward_into(window, &mut work);
            let factors = (&mut work, Some(&factor));
            convolver.write_products(factors, &[], i * block - first, out.into());
        }
    };
    if product.len() >= PARALLEL_LEN {
        let tasks = product.chunks_mut(blocks_in_task * block).enumerate();
        parallel::for_each(tasks, write);
    } else {
        write((0, product));
    }
}

/// Adds `scale`·`source` to `target`. For a large prime and enough terms it uses Shoup's
/// precomputed quotient.
pub(super) fn add_scaled(field: &Fp, target: &mut [u64], source: &[u64], scale: u64) {
    let p = field.p();
    let terms = target.iter_mut().zip(source);
    if p >> 32 == 0 {
        terms.for_each(|(t, s)| *t = field.reduce(*t + s * scale));
    } else if source.len() < 8 {
        terms.for_each(|(t, s)| *t = field.add(t, &field.mul(s, &scale)));
    } else {
        let ratio = ((scale as u128) << 64) / p as u128;
        for (t, s) in terms {
            let quotient = ((*s as u128 * (ratio as u64) as u128) >> 64) as u64;
            *t = field.add(
                t,
                &field.below_p(s.wrapping_mul(scale).wrapping_sub(quotient.wrapping_mul(p))),
            );
        }
    }
}
