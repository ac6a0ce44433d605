//! Linear combinations of long rows: a matrix product whose right factor is wide.

use super::modulus::Modulus;
use super::simd::{Simd, vectorized};
use super::{Buffer, Kernel, Residues, ResiduesMut, Summation};
use crate::arith::Fp;

/// The block of sums that is kept in registers has this many rows, of this many vectors each.
const TILE_ROWS: usize = 3;
const TILE_VECTORS: usize = 4;

/// The inputs are processed in vertical strips of this many floats, which fit the first-level
/// cache.
const STRIP_FLOATS: usize = 3072;

/// The rows to combine, or `None` if they are the outputs. Every kernel reads a strip of all the
/// inputs before it writes to that strip.
pub(super) type Inputs<'a> = Option<&'a [Residues<'a>]>;

pub(super) fn input_count(inputs: Inputs, outputs: &[ResiduesMut]) -> usize {
    inputs.map_or(outputs.len(), <[_]>::len)
}

#[inline(always)]
pub(super) fn input<'a>(inputs: Inputs<'a>, outputs: &'a [ResiduesMut], k: usize) -> Residues<'a> {
    inputs.map_or_else(|| outputs[k].as_residues(), |inputs| inputs[k])
}

impl Kernel {
    /// Sets the rows `outputs` to the matrix `weights` times the rows `inputs`. The weights are
    /// given row after row. A short input counts as padded with zeros.
    pub fn combine(
        self,
        field: &Fp,
        weights: &[u64],
        inputs: &[Residues],
        outputs: &mut [ResiduesMut],
    ) {
        assert_eq!(weights.len(), inputs.len() * outputs.len());
        self.combine_rows(field, weights, Some(inputs), outputs);
    }

    /// Multiplies rows of one length by the square matrix `weights`, in place.
    pub fn combine_in_place(self, field: &Fp, weights: &[u64], rows: &mut [ResiduesMut]) {
        assert_eq!(weights.len(), rows.len() * rows.len());
        self.combine_rows(field, weights, None, rows);
    }

    fn combine_rows(
        self,
        field: &Fp,
        weights: &[u64],
        inputs: Inputs,
        outputs: &mut [ResiduesMut],
    ) {
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.shorts(field)
            && outputs
                .iter()
                .any(|out| out.len() >= super::filter::SHORTS_LEN)
        {
            return shorts.combine(weights, inputs, outputs);
        }
        match Summation::of(field.p(), input_count(inputs, outputs)) {
            Some(summation) => combine_floats(self, field.p(), summation, weights, inputs, outputs),
            None => plain(field, weights, inputs, outputs),
        }
    }
}

pub(super) fn plain(field: &Fp, weights: &[u64], inputs: Inputs, outputs: &mut [ResiduesMut]) {
    let count = input_count(inputs, outputs);
    let mut column = Vec::new();
    for n in 0..outputs.iter().map(ResiduesMut::len).max().unwrap_or(0) {
        column.clear();
        column.extend((0..count).map(|k| input(inputs, outputs, k).get(n)));
        for (i, out) in outputs
            .iter_mut()
            .enumerate()
            .filter(|(_, out)| n < out.len())
        {
            out.set(
                n,
                field.dot(
                    weights[i * column.len()..]
                        .iter()
                        .copied()
                        .zip(column.iter().copied()),
                ),
            );
        }
    }
}

vectorized! {
    fn combine_floats<'a, 'b>(
        simd, p: u64, summation: Summation, weights: &'a [u64], inputs: Inputs<'a>, outputs: &'a mut [ResiduesMut<'b>],
    ) {
        let modulus = Modulus::new(simd, p);
        let count = input_count(inputs, outputs);
        let len = outputs.iter().map(ResiduesMut::len).max().unwrap_or(0);
        let width = (STRIP_FLOATS / (count + TILE_ROWS)).min(len).max(1).next_multiple_of(TILE_VECTORS * S::LANES);
        let mut scratch = Buffer::zeros((count + TILE_ROWS) * width + (outputs.len() + TILE_ROWS) * count);
        let (strip, rest) = scratch.split_at_mut(count * width);
        let (sums, scales) = rest.split_at_mut(TILE_ROWS * width);
        Residues::from(weights).load(0, scales);
        for start in (0..len).step_by(width) {
            for (k, row) in strip.chunks_mut(width).enumerate() {
                let input = input(inputs, outputs, k);
                input.load(start, row);
                input.slice(start + width..start + 2 * width).prefetch();
            }
            for (block, outs) in outputs.chunks_mut(TILE_ROWS).enumerate() {
                let scales = &scales[block * TILE_ROWS * count..][..TILE_ROWS * count];
                match summation {
                    Summation::Delayed => combine_strip::<S, false>(modulus, scales, strip, sums),
                    Summation::Eager => combine_strip::<S, true>(modulus, scales, strip, sums),
                }
                for (out, row) in outs.iter_mut().zip(sums.chunks(width)) {
                    out.store(start.min(out.len()), row);
                }
            }
        }
    }
}

#[inline(always)]
fn combine_strip<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    scales: &[f64],
    strip: &[f64],
    sums: &mut [f64],
) {
    let simd = modulus.simd;
    let count = scales.len() / TILE_ROWS;
    let strip = simd.vectors(strip).as_chunks::<TILE_VECTORS>().0;
    let sums = simd.vectors_mut(sums).as_chunks_mut::<TILE_VECTORS>().0;
    let tiles = sums.len() / TILE_ROWS;
    for t in 0..tiles {
        let mut running = [[simd.splat(0.0); TILE_VECTORS]; TILE_ROWS];
        for k in 0..count {
            let values = &strip[k * tiles + t];
            // With the scales loaded first, the sums and the operands just fit in sixteen registers.
            let mut column = [simd.splat(0.0); TILE_ROWS];
            for (i, scale) in column.iter_mut().enumerate() {
                *scale = simd.splat(scales[i * count + k]);
            }
            for (j, value) in values.iter().enumerate() {
                for (row, scale) in running.iter_mut().zip(column) {
                    row[j] = modulus.add_product::<EAGER>(row[j], *value, scale);
                }
            }
        }
        for (i, row) in running.iter().enumerate() {
            for (out, sum) in sums[i * tiles + t].iter_mut().zip(row) {
                *out = modulus.canonical(*sum);
            }
        }
    }
}
