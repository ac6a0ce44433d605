//! Power series solutions of B′ = B·A − A·B or of Z′ = Z·A, term by term, one system to a lane.
//!
//! Here A = S + C/l, where C fills the last m columns. For a system, m = r and S is zero. For an
//! operator, m = 1 and S holds the ones of the companion matrix. In Z′ = Z·A, the ones may also lie
//! m places below the diagonal, as in a companion matrix of blocks. A term of B costs about
//! 2·r²·m·d products, half for B·C and half for C·(B/l).

mod order_two;

use std::ops::Range;

use super::lanes::{Floats, StridedRows, add_block, add_products, interleave, rewind};
use super::modulus::Modulus;
use super::simd::{MAX_LANES, Simd, Task, vectorized};
use super::{Buffer, Expand, Kernel, LocalSystem, ResiduesMut, Summation};
use crate::arith::{Field, Fp, Matrix};
use order_two::AdvanceOrderTwo;

/// This many series are divided by l together, which is enough to hide the latency of a
/// multiply-add.
const DIVIDED_TOGETHER: usize = 12;

#[derive(Clone, Copy)]
struct Dimensions {
    size: usize,
    dense: usize,
    degree: usize,
    twist_degree: usize,
    is_companion: bool,
    /// Whether the equation has the term −A·B.
    two_sided: bool,
    /// Each buffer of earlier terms has room for this many steps. After them, the terms that are
    /// still needed move back to its front.
    run: usize,
}

impl Dimensions {
    /// The number of entries that are written out: the first column for a companion matrix, and
    /// otherwise all of them.
    fn outputs(self) -> usize {
        if self.two_sided {
            self.size * self.dense
        } else {
            0
        }
    }

    /// The number of series that are divided by l: the last columns of B·C, and then the last rows
    /// of B.
    fn quotients(self) -> usize {
        self.size * self.dense + self.outputs()
    }

    /// The distance between rows of a buffer. It is odd, so that the rows fall in different cache
    /// sets.
    fn stride(self) -> usize {
        (self.degree + self.run) | 1
    }
}

/// The state of the expansions of up to [`Kernel::lanes`] systems of one shape.
pub(crate) struct Expansion {
    kernel: Kernel,
    field: Fp,
    summation: Summation,
    shape: Dimensions,
    /// The coefficients of C, indexed by (degree, column, row).
    columns: Buffer,
    /// The coefficients of −C, indexed by (column, row, falling degree).
    negated_columns: Buffer,
    /// The coefficients of −l by falling degree, without the constant term.
    lead: Buffer,
    /// The terms of h and −g in pairs, by rising degree.
    twist: Buffer,
    /// Partial sums of the coming terms of (h/g)·B, by (entry, degree).
    twisted: Buffer,
    /// The terms of B that are given, and how many of their vectors have been used.
    given: Buffer,
    used: usize,
    /// The current term of B, and the same term of B′.
    term: Buffer,
    derivative: Buffer,
    /// Partial sums of the coming terms of B·C, by (row, degree, column).
    pending: Buffer,
    /// The latest terms of the series that are divided by l, and the sums for their next terms.
    quotients: Buffer,
    sums: Buffer,
    /// The partial sums that [`order_two`] keeps in place of the last three.
    shares: Buffer,
    /// The output terms of the current run of steps, indexed by (entry, step).
    outputs: Buffer,
    /// The output terms of one entry, indexed by (lane, step).
    transposed: Buffer,
}

impl Expansion {
    /// An upper bound of the memory that an expansion takes.
    pub fn bytes(size: usize, dense: usize, degree: usize) -> f64 {
        let (r, m, d) = (size as f64, dense as f64, degree as f64);
        64.0 * r * (2.0 * r * (d + 1.0) + 8.0 * m * (d + 128.0))
    }

    /// Starts the expansions, or returns `None` if p is too large for floats. If `two_sided` is
    /// false, the equation is Z′ = Z·A.
    pub fn new(
        kernel: Kernel,
        systems: &[LocalSystem],
        is_companion: bool,
        two_sided: bool,
    ) -> Option<Self> {
        let field = *systems[0].lead.field();
        let size = systems[0].start.rows();
        let dense = systems[0].columns.len();
        let degree = LocalSystem::degree(systems);
        let twist_degree = systems[0].twist.1.len() - 1;
        let run = (256 / (size * dense))
            .clamp(32, 128)
            .next_multiple_of(MAX_LANES);
        let shape = Dimensions {
            size,
            dense,
            degree,
            twist_degree,
            is_companion,
            two_sided,
            run,
        };
        let summation = Summation::of(field.p(), (size + 1) * (degree + 1) + 2 * twist_degree + 3)?;

        let lanes = kernel.lanes();
        let span = degree + 1;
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
            twist: gather(2 * twist_degree, &LocalSystem::twist_tap),
            twisted: zeros(size * size * twist_degree),
            given: gather((systems[0].lead_in.len() + 1) * size * size, &|s, i| {
                s.given(i / (size * size)).entries()[i % (size * size)]
            }),
            used: 0,
            term: zeros(size * size),
            derivative: zeros(size * size),
            pending: zeros(size * dense * shape.stride()),
            quotients: zeros(shape.quotients() * shape.stride()),
            sums: zeros(shape.quotients()),
            shares: zeros(usize::from(size == 2) * span * order_two::SHARES),
            outputs: zeros(shape.outputs() * run),
            transposed: zeros(run),
        })
    }

    /// The term of B′ in the degree of the last step, for the system in this lane.
    pub fn derivative(&self, lane: usize) -> Matrix<Fp> {
        let entries = self
            .derivative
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
    fn advance(&mut self, start: usize, inverses: &[u32], outputs: &mut [ResiduesMut]) {
        // In a low order the loops cost more than the products, unless their lengths are constants.
        let Dimensions {
            is_companion,
            two_sided,
            size,
            run,
            ..
        } = self.shape;
        let is_special = self.summation == Summation::Delayed && is_companion && two_sided;
        let kernel = self.kernel;
        for (start, inverses) in (start..).step_by(run).zip(inverses.chunks(run)) {
            match size {
                2 if is_special => kernel.run(AdvanceOrderTwo(self, inverses)),
                3 if is_special => kernel.run(Advance::<false, 3>(self, inverses)),
                4 if is_special => kernel.run(Advance::<false, 4>(self, inverses)),
                5 if is_special => kernel.run(Advance::<false, 5>(self, inverses)),
                _ => advance_any_shape(self, inverses),
            }
            if !outputs.is_empty() {
                write_run(kernel, self, start..start + inverses.len(), outputs);
            }
        }
    }
}

vectorized! {
    fn write_run<'a, 'b>(simd, state: &'a mut Expansion, degrees: Range<usize>, outputs: &'a mut [ResiduesMut<'b>]) {
        let modulus = Modulus::new(simd, state.field.p());
        let run = state.shape.run;
        let entries = outputs.chunks_mut(outputs.len() / state.shape.outputs());
        for (terms, outs) in simd.vectors(&state.outputs).chunks(run).zip(entries) {
            let rows = simd.vectors_mut(&mut state.transposed);
            for (k, terms) in terms.chunks_exact(S::LANES).enumerate() {
                let mut square = [terms[0]; MAX_LANES];
                square[..S::LANES].copy_from_slice(terms);
                simd.transpose(&mut square);
                for lane in 0..S::LANES {
                    rows[lane * (run / S::LANES) + k] = modulus.canonical(square[lane]);
                }
            }
            for (out, row) in outs.iter_mut().zip(state.transposed.chunks(run)) {
                out.store(degrees.start, &row[..degrees.len()]);
            }
        }
    }
}

/// A run of steps. Each variant is a separate task, because one function with all of them takes
/// minutes to compile.
struct Advance<'a, const EAGER: bool, const ORDER: usize>(&'a mut Expansion, &'a [u32]);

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
fn advance_any_shape(expansion: &mut Expansion, inverses: &[u32]) {
    let kernel = expansion.kernel;
    match expansion.summation {
        Summation::Delayed => kernel.run(Advance::<false, 0>(expansion, inverses)),
        Summation::Eager => kernel.run(Advance::<true, 0>(expansion, inverses)),
    }
}

/// Adds the next term of (h/g)·B to the derivative, and updates the partial sums of its later
/// terms.
#[inline(always)]
fn add_twist<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    twist: &[[S::V; 2]],
    term: &[S::V],
    coming: &mut [S::V],
    derivative: &mut [S::V],
) {
    let simd = modulus.simd;
    let last = twist.len() - 1;
    for ((b, sums), derivative) in term
        .iter()
        .zip(coming.chunks_exact_mut(twist.len()))
        .zip(derivative)
    {
        let next = modulus.reduce(modulus.add_product::<EAGER>(sums[0], twist[0][0], *b));
        *derivative = simd.add(*derivative, next);
        for k in 0..last {
            let sum = modulus.add_product::<EAGER>(sums[k + 1], twist[k + 1][0], *b);
            sums[k] = modulus.add_product::<EAGER>(sum, twist[k][1], next);
        }
        sums[last] = modulus.add_product::<EAGER>(simd.splat(0.0), twist[last][1], next);
    }
}

/// Takes one step for each inverse. `ORDER` is the size of a companion matrix, known at compile
/// time, or 0 for any shape.
#[inline(always)]
fn advance<S: Simd, const EAGER: bool, const ORDER: usize>(
    simd: S,
    state: &mut Expansion,
    inverses: &[u32],
) {
    let modulus = Modulus::new(simd, state.field.p());
    let floats = Floats::<S, EAGER>(modulus);
    let zero = simd.splat(0.0);
    let shape = match ORDER {
        0 => state.shape,
        size => Dimensions {
            size,
            dense: 1,
            is_companion: true,
            two_sided: true,
            ..state.shape
        },
    };
    let Dimensions {
        size,
        dense,
        degree,
        run,
        ..
    } = shape;
    let span = degree + 1;
    let stride = shape.stride();
    let block = size * dense;
    let first_dense = size - dense;
    let columns = StridedRows::new(simd.vectors(&state.columns), size, span * dense);
    let negated_columns = simd.vectors(&state.negated_columns);
    let lead = StridedRows::new(simd.vectors(&state.lead), 0, 1);
    let twist = simd.vectors(&state.twist).as_chunks().0;
    let twisted = simd.vectors_mut(&mut state.twisted);
    let pending = simd.vectors_mut(&mut state.pending);
    let quotients = simd.vectors_mut(&mut state.quotients);
    let outputs = simd.vectors_mut(&mut state.outputs);
    let stored = simd.vectors_mut(&mut state.term);
    // In a low order a step waits for the one before, and each trip through memory adds to the
    // wait. Local arrays can live in registers.
    let mut local = (
        [[zero; ORDER]; ORDER],
        [[zero; ORDER]; ORDER],
        [[zero; ORDER]; 2],
    );
    let (term, derivative, sums) = if ORDER == 0 {
        (
            &mut stored[..size * size],
            &mut simd.vectors_mut(&mut state.derivative)[..size * size],
            &mut simd.vectors_mut(&mut state.sums)[..shape.quotients()],
        )
    } else {
        local.0.as_flattened_mut().copy_from_slice(stored);
        (
            local.0.as_flattened_mut(),
            local.1.as_flattened_mut(),
            local.2.as_flattened_mut(),
        )
    };

    let mut given = &simd.vectors(&state.given)[state.used..];
    state.used += given.len().min(inverses.len() * size * size);

    for (t, &inverse) in inverses.iter().enumerate() {
        if let Some((next, later)) = given.split_at_checked(size * size) {
            term.copy_from_slice(next);
            given = later;
        }
        let sums_ahead = (&mut pending[t * dense..], stride * dense);
        add_products(
            floats,
            sums_ahead,
            StridedRows::new(term, size, size),
            columns,
            size,
        );
        for i in 0..size {
            for j in 0..dense {
                sums[j * size + i] = pending[(i * stride + t) * dense + j];
                if shape.two_sided {
                    sums[block + j * size + i] = term[(first_dense + j) * size + i];
                    outputs[(j * size + i) * run + t] = term[i * size + j];
                }
            }
        }
        for (k, sums) in sums.chunks_mut(DIVIDED_TOGETHER).enumerate() {
            let earlier = StridedRows::new(
                &quotients[k * DIVIDED_TOGETHER * stride + t..],
                stride,
                sums.len(),
            );
            if const { S::IS_TUNED && !EAGER } && sums.len() == DIVIDED_TOGETHER {
                add_block::<_, DIVIDED_TOGETHER, 1>(floats, (sums, 1), earlier, lead, degree);
            } else {
                add_products(floats, (sums, 1), earlier, lead, degree);
            }
        }
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum = modulus.reduce(*sum);
            quotients[i * stride + t + degree] = *sum;
        }
        for (i, row) in derivative.chunks_exact_mut(size).enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let right = if j < first_dense {
                    term[i * size + j + dense]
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
            let column = StridedRows::new(&negated_columns[j * size * span..], span, size);
            let row = StridedRows::new(&quotients[(block + j * size) * stride + t..], stride, size);
            add_products(floats, (derivative, size), column, row, span);
        }
        if shape.twist_degree > 0 {
            add_twist::<S, EAGER>(modulus, twist, term, twisted, derivative);
        }
        let inverse = simd.splat(inverse.into());
        for (entry, derivative) in term.iter_mut().zip(derivative.iter()) {
            *entry = modulus.mul(*derivative, inverse);
        }
    }
    stored[..ORDER * ORDER].copy_from_slice(local.0.as_flattened());
    rewind(quotients, stride, inverses.len(), degree);
    rewind(
        pending,
        stride * dense,
        inverses.len() * dense,
        degree * dense,
    );
    for row in pending.chunks_exact_mut(stride * dense) {
        row[degree * dense..].fill(zero);
    }
}
