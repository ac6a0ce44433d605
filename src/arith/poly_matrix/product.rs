//! The product of polynomial matrices. Over F_p each entry is packed or transformed once.

use super::PolyMatrix;
use crate::arith::fp::product_cost;
use crate::arith::kernel::{Kernel, Residues, ResiduesMut};
use crate::arith::poly::max_len;
use crate::arith::{Context, Convolver, Field, Fp, Poly, Result, parallel};

/// The time to set up one product of polynomials and add it to a sum, in butterflies.
const ENTRY_COST: f64 = 200.0;

/// The time of one product of two terms of spectra, in butterflies.
const POINTWISE_COST: f64 = 1.2;

/// The work of one task, in butterflies: far more than it takes to wake a thread.
const TASK_COST: f64 = 1e6;

/// The rows in one task of the packed product: enough to pay for loading the right factor.
const PACKED_ROWS: usize = 12;

/// The schemes for a product over F_p.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scheme {
    /// One product of polynomials for each pair of entries: for sparse or uneven factors.
    Entrywise,
    /// One product of scalar matrices: for a left factor of low degree.
    Packed,
    /// The same for a right factor of low degree.
    PackedTransposed,
    Transforms,
}

/// `work(0)`, …, `work(count − 1)`, which cost `cost` together, on all threads if that pays.
fn tasks<T: Send>(
    count: usize,
    cost: f64,
    context: &Context,
    work: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>> {
    let checked = |i| context.check().map(|()| work(i));
    if cost < TASK_COST {
        return (0..count).map(checked).collect();
    }
    parallel::try_map(0..count, checked)
}

impl<F: Field> PolyMatrix<F> {
    /// For shapes that fit.
    pub fn product(&self, other: &Self, context: &Context) -> Result<Self> {
        assert_eq!(self.cols, other.rows);
        let entries = match self.field.as_prime_field() {
            Some(same) => {
                let factors = Factors::new(&same.field, [self, other], same.view);
                match factors.fastest() {
                    (Scheme::Entrywise, cost) => self.entrywise(other, cost, context)?,
                    (scheme, cost) => (same.back)(factors.product(scheme, cost, context)?),
                }
            }
            None => {
                let bytes = |m: &Self| m.entries.iter().map(Poly::bytes).sum::<usize>() as f64;
                let cost = bytes(self) * bytes(other) / (64 * self.cols.max(1)) as f64;
                self.entrywise(other, cost, context)?
            }
        };
        Ok(Self::from_entries(
            &self.field,
            self.rows,
            other.cols,
            entries,
        ))
    }

    pub(super) fn entrywise(
        &self,
        other: &Self,
        cost: f64,
        context: &Context,
    ) -> Result<Vec<Poly<F>>> {
        tasks(self.rows * other.cols, cost, context, |index| {
            let pairs = self.row(index / other.cols).iter();
            let pairs = pairs.zip(other.column(index % other.cols));
            let pairs = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
            pairs.fold(Poly::zero(&self.field), |sum, (a, b)| sum + a * b)
        })
    }
}

/// Two factors over F_p, row after row.
pub(super) struct Factors<'a> {
    field: Fp,
    left: Vec<&'a [u64]>,
    right: Vec<&'a [u64]>,
    rows: usize,
    inner: usize,
    cols: usize,
    /// The longest entry on each side, and at least 1.
    lens: [usize; 2],
}

fn transposed<T: Clone>(entries: &[T], rows: usize, cols: usize) -> Vec<T> {
    let entry = |k: usize| entries[k % rows * cols + k / rows].clone();
    (0..entries.len()).map(entry).collect()
}

impl<'a> Factors<'a> {
    pub fn new<F: Field>(
        field: &Fp,
        [a, b]: [&'a PolyMatrix<F>; 2],
        view: fn(&[Poly<F>]) -> &[Poly<Fp>],
    ) -> Self {
        let coeffs = |m: &'a PolyMatrix<F>| view(&m.entries).iter().map(Poly::coeffs).collect();
        Self {
            field: *field,
            left: coeffs(a),
            right: coeffs(b),
            rows: a.rows,
            inner: a.cols,
            cols: b.cols,
            lens: [a, b].map(|m| max_len(&m.entries).max(1)),
        }
    }

    fn product_len(&self) -> usize {
        self.lens[0] + self.lens[1] - 1
    }

    /// The most products of scalars in one coefficient of the result.
    fn terms(&self) -> usize {
        self.inner.max(1) * self.lens[0].min(self.lens[1])
    }

    /// The scheme of least estimated time, and that time in butterflies.
    fn fastest(&self) -> (Scheme, f64) {
        let mut pairs = 0.0;
        let mut schoolbook = 0.0;
        let count = |[entries, terms]: [f64; 2], f: &&[u64]| {
            [entries + f64::from(!f.is_empty()), terms + f.len() as f64]
        };
        for k in 0..self.inner {
            let column = self.left.iter().skip(k).step_by(self.inner);
            let left = column.fold([0.0; 2], count);
            let right = self.right[k * self.cols..][..self.cols].iter();
            let right = right.fold([0.0; 2], count);
            pairs += left[0] * right[0];
            schoolbook += left[1] * right[1];
        }
        let scalar = product_cost(&self.field, self.terms());
        let len = Convolver::len_for(self.product_len());
        let primes = Convolver::primes(&self.field, self.terms()) as f64;
        let transform = primes * Convolver::cost(len) as f64;
        let spectra = self.left.len() + self.right.len() + self.rows * self.cols;
        let triples = self.left.len() as f64 * self.cols as f64;
        // Loading a term of the packed factor costs about one butterfly.
        let packed = |short: usize, rows: usize| {
            let terms = triples * short as f64 * self.product_len() as f64;
            terms * (scalar + 1.0 / rows.clamp(1, PACKED_ROWS) as f64) + ENTRY_COST * spectra as f64
        };
        let entrywise = (schoolbook * scalar.max(0.5)).min(3.0 * pairs * transform);
        let pointwise = pairs * primes * len as f64 * POINTWISE_COST;
        let costs = [
            (Scheme::Entrywise, entrywise + ENTRY_COST * pairs),
            (Scheme::Packed, packed(self.lens[0], self.rows)),
            (Scheme::PackedTransposed, packed(self.lens[1], self.cols)),
            (Scheme::Transforms, spectra as f64 * transform + pointwise),
        ];
        let best = costs.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        best.expect("there are schemes")
    }

    /// By any scheme but the entrywise one, for sides that are not zero.
    pub fn product(&self, scheme: Scheme, cost: f64, context: &Context) -> Result<Vec<Poly<Fp>>> {
        let words = (self.rows + self.inner) as f64 * self.cols as f64 * self.product_len() as f64;
        context.reserve(16.0 * words, "this product of matrices", None)?;
        match scheme {
            Scheme::Packed => self.packed(cost, context),
            Scheme::PackedTransposed => {
                let mirrored = Self {
                    left: transposed(&self.right, self.inner, self.cols),
                    right: transposed(&self.left, self.rows, self.inner),
                    rows: self.cols,
                    cols: self.rows,
                    lens: [self.lens[1], self.lens[0]],
                    ..*self
                };
                let product = mirrored.packed(cost, context)?;
                Ok(transposed(&product, self.cols, self.rows))
            }
            _ => self.by_transforms(cost, context),
        }
    }

    /// A row of the right factor is one long vector, with room for a product after each entry.
    /// A row of the result is then a linear combination of shifts of these vectors.
    fn packed(&self, cost: f64, context: &Context) -> Result<Vec<Poly<Fp>>> {
        let shifts = self.lens[0];
        let stride = self.product_len();
        let width = self.cols * stride;
        let mut packed = vec![0; shifts - 1 + self.inner * width];
        for (slot, f) in packed[shifts - 1..].chunks_mut(stride).zip(&self.right) {
            slot[..f.len()].copy_from_slice(f);
        }
        let shifted = |index: usize| {
            let start = index / shifts * width + shifts - 1 - index % shifts;
            Residues::from(&packed[start..][..width])
        };
        let inputs: Vec<_> = (0..self.inner * shifts).map(shifted).collect();
        let blocks: Vec<_> = self.left.chunks(PACKED_ROWS * self.inner).collect();
        let blocks = tasks(blocks.len(), cost, context, |block| {
            let entries = blocks[block];
            let mut weights = vec![0; entries.len() * shifts];
            for (slot, f) in weights.chunks_mut(shifts).zip(entries) {
                slot[..f.len()].copy_from_slice(f);
            }
            let mut sums = vec![0; entries.len() / self.inner * width];
            let mut rows = ResiduesMut::from(&mut sums[..]).chunks(width);
            Kernel::current().combine(&self.field, &weights, &inputs, &mut rows);
            let entry = |coeffs: &[u64]| Poly::new(&self.field, coeffs.to_vec());
            sums.chunks(stride).map(entry).collect::<Vec<_>>()
        })?;
        Ok(blocks.into_iter().flatten().collect())
    }

    fn by_transforms(&self, cost: f64, context: &Context) -> Result<Vec<Poly<Fp>>> {
        let field = &self.field;
        let len = Convolver::len_for(self.product_len());
        let convolver = Convolver::new(Kernel::current(), field, len, self.terms());
        let words = (len * Convolver::primes(field, self.terms())) as f64;
        let spectra = (self.right.len() + self.inner * rayon::current_num_threads()) as f64;
        context.reserve(8.0 * words * spectra, "this product of matrices", None)?;
        let spectrum = |f: &[u64]| (!f.is_empty()).then(|| convolver.forward(f.into()));
        let right = tasks(self.right.len(), cost, context, |i| spectrum(self.right[i]))?;
        let rows = tasks(self.rows, cost, context, |i| {
            let row = &self.left[i * self.inner..][..self.inner];
            let left: Vec<_> = row.iter().map(|f| spectrum(f)).collect();
            let mut work = convolver.blank();
            let entry = |j: usize| {
                context.check()?;
                let pairs = left.iter().zip(right[j..].iter().step_by(self.cols));
                let pairs: Vec<_> = pairs
                    .filter_map(|(a, b)| a.as_ref().zip(b.as_ref()))
                    .collect();
                if pairs.is_empty() {
                    return Ok(Poly::zero(field));
                }
                let mut coeffs = vec![0; self.product_len()];
                convolver.write_products((&mut work, None), &pairs, 0, (&mut coeffs[..]).into());
                Ok(Poly::new(field, coeffs))
            };
            (0..self.cols).map(entry).collect::<Vec<_>>()
        })?;
        rows.into_iter().flatten().collect()
    }
}
