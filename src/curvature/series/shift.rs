//! From powers of x − a back to powers of x, for series of p terms: one product with exp(−a·x).

use rayon::prelude::*;

use crate::arith::kernel::{Kernel, prefer_huge_pages};
use crate::arith::{Context, Field, Fp, LowProduct, Result, Spectrum};
use crate::curvature::expansion::Factorials;

/// Terms scaled at a time.
const PIECE: usize = 1 << 14;

pub(super) struct Shift<'a> {
    field: &'a Fp,
    factorials: &'a Factorials,
    /// `None` at the point 0.
    exponential: Option<LowProduct>,
    room: Vec<Spectrum>,
}

impl<'a> Shift<'a> {
    pub fn new(field: &'a Fp, a: u64, factorials: &'a Factorials) -> Self {
        let exponential = (a != 0)
            .then(|| LowProduct::new(field, &exponential(field, field.neg(&a), factorials)));
        let room = exponential
            .as_ref()
            .map(LowProduct::room)
            .unwrap_or_default();
        Self {
            field,
            factorials,
            exponential,
            room,
        }
    }

    /// Each entry comes as term n times n!, from the top down, and goes as coefficients of powers
    /// of x. Reports a unit of progress for each.
    pub fn apply(self, entries: &mut [Vec<u32>], context: &Context) -> Result<()> {
        // Each product under way takes fresh memory, so no more run at once than the threads need.
        let shares = rayon::current_num_threads()
            .div_ceil(self.exponential.as_ref().map_or(1, LowProduct::threads));
        let mut rooms = vec![self.room];
        rooms.resize_with(shares, Vec::new);
        entries
            .par_chunks_mut(entries.len().div_ceil(shares))
            .zip(rooms)
            .try_for_each(|(entries, mut room)| {
                let mut piece = Vec::new();
                entries.iter_mut().try_for_each(|terms| {
                    if let Some(exponential) = &self.exponential {
                        exponential.multiply(terms, &mut room);
                    }
                    terms.reverse();
                    for (terms, inverses) in terms
                        .chunks_mut(PIECE)
                        .zip(self.factorials.inverse.chunks(PIECE))
                    {
                        terms.clone_into(&mut piece);
                        Kernel::current().multiply_termwise(
                            self.field,
                            piece[..].into(),
                            inverses.into(),
                            terms.into(),
                        );
                    }
                    context.advance(1)
                })
            })
    }
}

/// The terms c^n/n! for n < p.
fn exponential(field: &Fp, c: u64, factorials: &Factorials) -> Vec<u32> {
    let (kernel, mut terms) = (Kernel::current(), vec![0u32; factorials.inverse.len()]);
    prefer_huge_pages(&mut terms);
    let powers: Vec<u64> = std::iter::successors(Some(1), |power| Some(field.mul(power, &c)))
        .take(1024)
        .collect();
    let (mut scaled, leap, mut first) = (powers.clone(), field.pow(&c, powers.len() as u64), 1);
    for (terms, inverses) in terms
        .chunks_mut(powers.len())
        .zip(factorials.inverse.chunks(powers.len()))
    {
        kernel.combine(
            field,
            &[first],
            &[powers[..].into()],
            &mut [(&mut scaled[..]).into()],
        );
        kernel.multiply_termwise(field, scaled[..].into(), inverses.into(), terms.into());
        first = field.mul(&first, &leap);
    }
    terms
}
