//! The steps of B′ = B·A − A·B for a companion matrix of order 2, where a loop for each of the
//! sums would cost more than their products.
//!
//! A step makes one pass over the degrees. It adds the share of the current term to the partial
//! sums of each coming term, and moves those sums down by one degree. That stores r² sums for
//! each degree, so from order 3 on it is no faster than the general step.

use super::{Expansion, add_twist};
use crate::arith::kernel::modulus::Modulus;
use crate::arith::kernel::simd::{Simd, Task};

/// The order.
const R: usize = 2;

/// The number of partial sums for each degree, in rows of R: those of B′, then B·C/l, and then the
/// last row of −B/l.
pub(super) const SHARES: usize = (R + 2) * R;

/// One step for each inverse.
pub(super) struct AdvanceOrderTwo<'a>(pub &'a mut Expansion, pub &'a [u32]);

impl Task for AdvanceOrderTwo<'_> {
    type Output = ();

    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn run<S: Simd>(self, simd: S) {
        let Self(state, inverses) = self;
        let modulus = Modulus::new(simd, state.field.p());
        let zero = simd.splat(0.0);
        let run = state.shape.run;
        let columns = simd.vectors(&state.columns).as_chunks::<R>().0;
        let (first, later) = columns.split_first().expect("C has a constant term");
        let lead = simd.vectors(&state.lead);
        let twist = simd.vectors(&state.twist).as_chunks().0;
        let twisted = simd.vectors_mut(&mut state.twisted);
        let shares = simd.vectors_mut(&mut state.shares).as_chunks_mut::<R>().0;
        let outputs = &mut simd.vectors_mut(&mut state.outputs)[..R * run];
        let stored = simd.vectors_mut(&mut state.term);
        let mut given = &simd.vectors(&state.given)[state.used..];
        state.used += given.len().min(inverses.len() * R * R);

        // A step waits for the one before, so the term stays in registers.
        let mut term = [[zero; R]; R];
        term.as_flattened_mut().copy_from_slice(stored);
        for (t, &inverse) in inverses.iter().enumerate() {
            if let Some((next, rest)) = given.split_at_checked(R * R) {
                term.as_flattened_mut().copy_from_slice(next);
                given = rest;
            }
            let sums = &shares[..R + 2];
            let (mut column, mut row) = (sums[R], sums[R + 1]);
            for i in 0..R {
                outputs[i * run + t] = term[i][0];
                column[i] = modulus.reduce(dot(simd, column[i], &term[i], first));
                row[i] = modulus.reduce(simd.sub(row[i], term[R - 1][i]));
            }
            let mut derivative = [[zero; R]; R];
            if !twist.is_empty() {
                let (term, mut sums) = (term, derivative);
                add_twist::<S, false>(
                    modulus,
                    twist,
                    term.as_flattened(),
                    twisted,
                    sums.as_flattened_mut(),
                );
                derivative = sums;
            }
            let inverse = simd.splat(inverse.into());
            for i in 0..R {
                for j in 0..R {
                    let mut sum = simd.add(derivative[i][j], sums[i][j]);
                    if i > 0 {
                        sum = simd.sub(sum, term[i - 1][j]);
                    }
                    sum = simd.add(sum, if j + 1 < R { term[i][j + 1] } else { column[i] });
                    derivative[i][j] = modulus.mul(simd.mul_add(first[i], row[j], sum), inverse);
                }
            }

            let mut degrees = shares.chunks_exact_mut(R + 2);
            let mut to = degrees.next().expect("the sums of degree 0 were read");
            for ((from, c), &l) in degrees.zip(later).zip(lead.iter().rev()) {
                for i in 0..R {
                    for j in 0..R {
                        to[i][j] = simd.mul_add(c[i], row[j], from[i][j]);
                    }
                    to[R][i] = simd.mul_add(l, column[i], dot(simd, from[R][i], &term[i], c));
                    to[R + 1][i] = simd.mul_add(l, row[i], from[R + 1][i]);
                }
                to = from;
            }
            term = derivative;
        }
        stored.copy_from_slice(term.as_flattened());
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, mut sum: S::V, a: &[S::V; R], b: &[S::V; R]) -> S::V {
    for (a, b) in a.iter().zip(b) {
        sum = simd.mul_add(*a, *b, sum);
    }
    sum
}
