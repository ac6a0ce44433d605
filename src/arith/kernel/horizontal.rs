//! Power series solutions of B′ = B·A − A·B or of Z′ = Z·A, term by term, one system to a lane.
//!
//! A = S + C/l, where S is zero or the ones of a companion matrix, and C fills the last m columns.
//! A term costs about 2·r²·m·d products: B·C and C·(B/l) take half each.

use super::lanes::{Floats, Rows, add_products, interleave, rewind};
use super::modulus::Modulus;
use super::simd::{Simd, Task};
use super::{Buffer, Expand, Kernel, LocalSystem, Summation};
use crate::arith::{Field, Fp, Matrix};

#[derive(Clone, Copy)]
struct Shape {
    size: usize,
    dense: usize,
    degree: usize,
    divisor_degree: usize,
    twist_degree: usize,
    is_companion: bool,
    /// Whether the equation has the term −A·B.
    two_sided: bool,
    /// Terms between two moves of the histories back to the front of their buffers.
    run: usize,
}

impl Shape {
    /// The entries that come out, by columns: the first for a companion matrix, else all.
    fn outputs(self) -> usize {
        if self.two_sided {
            self.size * self.dense
        } else {
            0
        }
    }

    /// The series divided by l: the last columns of B·C, then the last rows of B.
    fn quotients(self) -> usize {
        self.size * self.dense + self.outputs()
    }

    /// Odd, so that rows fall in different cache sets.
    fn stride(self, history: usize) -> usize {
        (history + self.run) | 1
    }
}

/// The state of the expansions of up to [`Kernel::lanes`] systems of one shape.
pub(crate) struct Expansion {
    kernel: Kernel,
    field: Fp,
    summation: Summation,
    shape: Shape,
    /// C by (degree, column, row).
    columns: Buffer,
    /// −C by (column, row, falling degree).
    negated_columns: Buffer,
    /// −l and −divisor by falling degree, without the constant term.
    lead: Buffer,
    divisor: Buffer,
    /// The terms of h and −g in pairs, by rising degree.
    twist: Buffer,
    /// Partial sums of the coming terms of (h/g)·B, by (entry, degree).
    twisted: Buffer,
    /// The current term of B, and the same term of B′.
    term: Buffer,
    slope: Buffer,
    /// Partial sums of the coming terms of B·C, by (row, degree, column).
    pending: Buffer,
    quotients: Buffer,
    outputs: Buffer,
    sums: Buffer,
    scaled: Buffer,
}

impl Expansion {
    /// An upper bound of the memory that an expansion takes.
    pub fn bytes(size: usize, dense: usize, degree: usize) -> f64 {
        let (r, m, d) = (size as f64, dense as f64, degree as f64);
        64.0 * r * (2.0 * r * (d + 1.0) + 8.0 * m * (d + 128.0))
    }

    /// `None` if p is too large for floats. Without `two_sided` the equation is Z′ = Z·A.
    pub fn new(
        kernel: Kernel,
        systems: &[LocalSystem],
        is_companion: bool,
        two_sided: bool,
    ) -> Option<Self> {
        let (field, size, dense) = (
            *systems[0].lead.field(),
            systems[0].start.rows(),
            systems[0].columns.len(),
        );
        let degree = LocalSystem::degree(systems);
        let divisor_degree = systems
            .iter()
            .map(|system| system.divisor.len())
            .fold(1, usize::max)
            - 1;
        let twist_degree = systems[0].twist.1.len() - 1;
        let run = (256 / (size * dense)).clamp(32, 128);
        let shape = Shape {
            size,
            dense,
            degree,
            divisor_degree,
            twist_degree,
            is_companion,
            two_sided,
            run,
        };
        let summation = Summation::of(
            field.p(),
            (size + 1) * (degree + 1) + divisor_degree.max(2 * twist_degree) + 3,
        )?;

        let (lanes, span) = (kernel.lanes(), degree + 1);
        let zeros = |vectors: usize| Buffer::zeros(vectors * lanes);
        let gather = |count, value: &dyn Fn(&LocalSystem, usize) -> u64| {
            interleave(systems, lanes, count, value)
        };
        Some(Self {
            kernel,
            field,
            summation,
            shape,
            columns: gather(span * dense * size, &|s, i| {
                s.columns[i / size % dense][i % size].coeff(i / size / dense)
            }),
            negated_columns: gather(dense * size * span, &|s, i| {
                field.neg(&s.columns[i / span / size][i / span % size].coeff(degree - i % span))
            }),
            lead: gather(degree, &|s, k| field.neg(&s.lead.coeff(degree - k))),
            divisor: gather(divisor_degree, &|s, k| {
                field.neg(&s.divisor.coeff(divisor_degree - k))
            }),
            twist: gather(2 * twist_degree, &LocalSystem::twist_tap),
            twisted: zeros(size * size * twist_degree),
            term: gather(size * size, &|s, i| s.start.entries()[i]),
            slope: zeros(size * size),
            pending: zeros(size * dense * shape.stride(degree)),
            quotients: zeros(shape.quotients() * shape.stride(degree)),
            outputs: zeros(shape.outputs() * shape.stride(divisor_degree)),
            sums: zeros(shape.quotients()),
            scaled: zeros(shape.outputs() * run),
        })
    }

    /// The term of B′ in the last degree stepped from.
    pub fn slope(&self, lane: usize) -> Matrix<Fp> {
        let entries = self
            .slope
            .chunks(self.kernel.lanes())
            .map(|vector| self.field.integer(vector[lane] as i64));
        Matrix::from_entries(
            &self.field,
            self.shape.size,
            self.shape.size,
            entries.collect(),
        )
    }
}

impl Expand for Expansion {
    fn run_len(&self) -> usize {
        self.shape.run
    }

    fn advance(&mut self, steps: &[(u64, u64)]) {
        assert!(steps.len() <= self.shape.run);
        // In a low order the loops cost more than the products, unless their lengths are constants.
        let is_special =
            self.summation == Summation::Delayed && self.shape.is_companion && self.shape.two_sided;
        let kernel = self.kernel;
        match self.shape.size {
            2 if is_special => kernel.run(Advance::<false, 2>(self, steps)),
            3 if is_special => kernel.run(Advance::<false, 3>(self, steps)),
            4 if is_special => kernel.run(Advance::<false, 4>(self, steps)),
            5 if is_special => kernel.run(Advance::<false, 5>(self, steps)),
            _ => advance_any_shape(self, steps),
        }
    }

    fn write_reversed(&self, lane: usize, entry: usize, out: &mut [u32]) {
        let lanes = self.kernel.lanes();
        let vectors = self.scaled[entry * self.shape.run * lanes..].chunks_exact(lanes);
        for (slot, vector) in out.iter_mut().rev().zip(vectors) {
            *slot = super::residues::to_integer(vector[lane]) as u32;
        }
    }
}

/// Each variant is a task of its own: together in one function they take minutes to compile.
struct Advance<'a, const EAGER: bool, const ORDER: usize>(&'a mut Expansion, &'a [(u64, u64)]);

impl<const EAGER: bool, const ORDER: usize> Task for Advance<'_, EAGER, ORDER> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        if const { ORDER == 0 || S::IS_TUNED } {
            advance::<S, EAGER, ORDER>(simd, self.0, self.1)
        } else {
            advance_any_shape(self.0, self.1)
        }
    }
}

#[inline(never)]
fn advance_any_shape(expansion: &mut Expansion, steps: &[(u64, u64)]) {
    let kernel = expansion.kernel;
    match expansion.summation {
        Summation::Delayed => kernel.run(Advance::<false, 0>(expansion, steps)),
        Summation::Eager => kernel.run(Advance::<true, 0>(expansion, steps)),
    }
}

/// Ends the next term of quotients by a polynomial, from the dividends' terms in `sums`.
/// Each of `rows` starts with the terms that `taps` reaches back to.
#[inline(always)]
fn divide<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    sums: &mut [S::V],
    rows: &mut [S::V],
    stride: usize,
    taps: &[S::V],
) {
    let count = sums.len();
    add_products(
        Floats::<S, EAGER>(modulus),
        (sums, 1),
        Rows::new(rows, stride, count),
        Rows::new(taps, 0, 1),
        taps.len(),
    );
    for (i, sum) in sums.iter_mut().enumerate() {
        *sum = modulus.reduce(*sum);
        rows[i * stride + taps.len()] = *sum;
    }
}

/// Adds the next term of (h/g)·B to the slope, and its share to the sums for later ones.
#[inline(always)]
fn add_twist<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    twist: &[[S::V; 2]],
    term: &[S::V],
    coming: &mut [S::V],
    slope: &mut [S::V],
) {
    let (simd, last) = (modulus.simd, twist.len() - 1);
    for ((b, sums), slope) in term
        .iter()
        .zip(coming.chunks_exact_mut(twist.len()))
        .zip(slope)
    {
        let next = modulus.reduce(modulus.add_product::<EAGER>(sums[0], twist[0][0], *b));
        *slope = simd.add(*slope, next);
        for k in 0..last {
            let sum = modulus.add_product::<EAGER>(sums[k + 1], twist[k + 1][0], *b);
            sums[k] = modulus.add_product::<EAGER>(sum, twist[k][1], next);
        }
        sums[last] = modulus.add_product::<EAGER>(simd.splat(0.0), twist[last][1], next);
    }
}

/// `ORDER` is that of a companion matrix, or 0 for any shape.
#[inline(always)]
fn advance<S: Simd, const EAGER: bool, const ORDER: usize>(
    simd: S,
    state: &mut Expansion,
    steps: &[(u64, u64)],
) {
    let (modulus, zero) = (Modulus::new(simd, state.field.p()), simd.splat(0.0));
    let shape = match ORDER {
        0 => state.shape,
        size => Shape {
            size,
            dense: 1,
            is_companion: true,
            two_sided: true,
            ..state.shape
        },
    };
    let Shape {
        size,
        dense,
        degree,
        divisor_degree,
        run,
        ..
    } = shape;
    let (span, stride, output_stride) = (
        degree + 1,
        shape.stride(degree),
        shape.stride(divisor_degree),
    );
    let (columns, negated_columns) = (
        simd.vectors(&state.columns),
        simd.vectors(&state.negated_columns),
    );
    let (term, slope) = (
        simd.vectors_mut(&mut state.term),
        simd.vectors_mut(&mut state.slope),
    );
    let (pending, quotients) = (
        simd.vectors_mut(&mut state.pending),
        simd.vectors_mut(&mut state.quotients),
    );
    let (outputs, scaled) = (
        simd.vectors_mut(&mut state.outputs),
        simd.vectors_mut(&mut state.scaled),
    );
    let (lead, sums) = (simd.vectors(&state.lead), simd.vectors_mut(&mut state.sums));
    let (term, slope, sums) = (
        &mut term[..size * size],
        &mut slope[..size * size],
        &mut sums[..shape.quotients()],
    );
    let (block, first_dense) = (size * dense, size - dense);
    let (twist, twisted) = (
        simd.vectors(&state.twist).as_chunks().0,
        simd.vectors_mut(&mut state.twisted),
    );

    for (t, &(inverse, _)) in steps.iter().enumerate() {
        let sums_ahead = (&mut pending[t * dense..], stride * dense);
        add_products(
            Floats::<S, EAGER>(modulus),
            sums_ahead,
            Rows::new(term, size, size),
            Rows::new(columns, size, span * dense),
            size,
        );
        for i in 0..size {
            for j in 0..dense {
                sums[j * size + i] = pending[(i * stride + t) * dense + j];
                if shape.two_sided {
                    sums[block + j * size + i] = term[(first_dense + j) * size + i];
                    scaled[(j * size + i) * run + t] = term[i * size + j];
                }
            }
        }
        divide::<S, EAGER>(modulus, sums, &mut quotients[t..], stride, lead);
        for (i, row) in slope.chunks_exact_mut(size).enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let right = if j < first_dense {
                    term[i * size + j + 1]
                } else {
                    sums[(j - first_dense) * size + i]
                };
                let left = if shape.is_companion && shape.two_sided && i > 0 {
                    term[(i - 1) * size + j]
                } else {
                    zero
                };
                *entry = simd.sub(right, left);
            }
        }
        for j in 0..shape.outputs() / size {
            let column = Rows::new(&negated_columns[j * size * span..], span, size);
            let row = Rows::new(&quotients[(block + j * size) * stride + t..], stride, size);
            add_products(
                Floats::<S, EAGER>(modulus),
                (slope, size),
                column,
                row,
                span,
            );
        }
        if shape.twist_degree > 0 {
            add_twist::<S, EAGER>(modulus, twist, term, twisted, slope);
        }
        let inverse = simd.splat(inverse as f64);
        for (entry, slope) in term.iter_mut().zip(slope.iter()) {
            *entry = modulus.mul(*slope, inverse);
        }
    }
    rewind(quotients, stride, steps.len(), degree);
    rewind(pending, stride * dense, steps.len() * dense, degree * dense);
    for row in pending.chunks_exact_mut(stride * dense) {
        row[degree * dense..].fill(zero);
    }

    // A few outputs at a time, so that their histories stay in the first-level cache.
    let divisor = simd.vectors(&state.divisor);
    let together = if ORDER > 0 {
        ORDER
    } else {
        (3000 / S::LANES / output_stride).max(5)
    };
    for (rows, terms) in outputs
        .chunks_mut(together * output_stride)
        .zip(scaled.chunks_mut(together * run))
    {
        let sums = &mut sums[..if ORDER > 0 { ORDER } else { terms.len() / run }];
        for (t, &(_, weight)) in steps.iter().enumerate() {
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = terms[i * run + t];
            }
            divide::<S, EAGER>(modulus, sums, &mut rows[t..], output_stride, divisor);
            for (i, sum) in sums.iter().enumerate() {
                terms[i * run + t] =
                    modulus.canonical(modulus.mul(*sum, simd.splat(weight as f64)));
            }
        }
        rewind(rows, output_stride, steps.len(), divisor_degree);
    }
}
