//! Polynomial matrices over Q, from their images modulo primes.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::evaluation::free_columns;
use super::{Invariant, PointCount, PolyMatrix};
use crate::arith::modular::{holds_modulo_further_primes, lift_over, primes_below};
use crate::arith::poly::{max_len, normalize};
use crate::arith::{Context, Field, Fp, Poly, Rationals, Result, lift_integers, lifting_fields};

/// Floats add up products exactly below this.
const EXACT_SUMS: u64 = 1 << 51;

impl PolyMatrix<Rationals> {
    /// For integer coefficients, the bits of the largest.
    fn height(&self) -> usize {
        let coeffs = self.entries.iter().flat_map(Poly::coeffs);
        coeffs
            .map(|c| c.numerator().bit_len() + 1)
            .fold(0, usize::max)
    }

    /// For integer coefficients.
    fn reduce(&self, field: &Fp) -> PolyMatrix<Fp> {
        let image = |f: &Poly<Rationals>| f.reduce(field).expect("integers have images");
        let entries = self.entries.iter().map(image).collect();
        PolyMatrix::from_entries(field, self.rows, self.cols, entries)
    }

    /// Scales each row to coprime integer coefficients.
    fn with_integer_rows(mut self) -> Self {
        self.entries
            .chunks_mut(self.cols.max(1))
            .for_each(normalize);
        self
    }

    /// An image of the matrix with its rows scaled.
    pub(super) fn any_image(self) -> PolyMatrix<Fp> {
        let field = lifting_fields().next().expect("there are primes");
        self.with_integer_rows().reduce(&field)
    }

    /// For integer coefficients, the bits of ∏_i (1 + Σ_j |m_ij|), with |f| the sum of the sizes of
    /// the coefficients. It bounds those of det(T − M) and of every minor.
    fn minor_bits(&self) -> usize {
        let row_bits = |i: usize| {
            let coeffs = self.row(i).iter().flat_map(Poly::coeffs);
            let norm: UBig = coeffs.map(|c| c.numerator().unsigned_abs()).sum();
            norm.bit_len()
        };
        (0..self.rows).map(row_bits).sum()
    }

    pub(super) fn invariant_from_images(
        mut self,
        which: Invariant,
        context: &Context,
    ) -> Result<Vec<Poly<Rationals>>> {
        // A determinant lets each row have its own scale.
        let group = match which {
            Invariant::Determinant => self.cols,
            Invariant::Charpoly => self.entries.len(),
        };
        let mut scales = Vec::new();
        for entries in self.entries.chunks_mut(group) {
            let content = Rationals.content(entries);
            let inverse = Rationals.inv(&content).unwrap_or(RBig::ONE);
            entries.iter_mut().for_each(|f| *f = f.scale(&inverse));
            scales.push(content);
        }
        let bits = self.minor_bits();
        let terms = which.len(self.rows) as f64 * (self.minor_degree() as f64 + 1.0);
        context.reserve(terms * bits as f64 / 4.0, which.name(), None)?;
        let mut polys = lift_integers(bits, context, &|field, context| {
            let image = self.reduce(field).invariant_from_values(which, context)?;
            Ok(image.expect("a lifting field has more points than memory holds"))
        })?;
        let scale = scales.into_iter().fold(RBig::ONE, |a, b| a * b);
        let mut power = match which {
            Invariant::Determinant => scale.clone(),
            Invariant::Charpoly => RBig::ONE,
        };
        for poly in polys.iter_mut().rev() {
            context.check()?;
            *poly = poly.scale(&power);
            power *= &scale;
        }
        Ok(polys)
    }

    /// The columns that are independent in an image are independent. The product with the lifted
    /// vectors proves that the others are not: it vanishes modulo primes whose product exceeds its
    /// coefficients.
    pub(super) fn kernel_from_images(
        self,
        limit: usize,
        context: &Context,
    ) -> Result<Vec<Vec<Poly<Rationals>>>> {
        let matrix = self.with_integer_rows();
        let cols = matrix.cols;
        let count = PointCount::default();
        let image = |field: &Fp, context: &Context| {
            let kernel = matrix
                .reduce(field)
                .first_relations(limit, &count, context)?;
            let free = free_columns(&kernel, Poly::is_zero);
            let lens = kernel.iter().zip(&free).map(|(vector, &j)| vector[j].len());
            let lens: Vec<_> = lens.collect();
            Ok(Some(((free, lens), kernel.concat())))
        };
        let proves = |entries: &[Poly<Rationals>], modulus: &IBig, context: &Context| {
            let vectors = PolyMatrix::from_fn(&Rationals, cols, entries.len() / cols, |i, k| {
                entries[k * cols + i].clone()
            });
            let terms = cols as u64 * max_len(&matrix.entries) as u64;
            let bits = matrix.height() + vectors.height() + terms.bit_len();
            holds_modulo_further_primes(modulus, bits, context, &|_| true, &|field, context| {
                let product = matrix
                    .reduce(field)
                    .product(&vectors.reduce(field), context)?;
                Ok(product.entries.iter().all(Poly::is_zero))
            })
        };
        // On vectors, primes whose sums need only one reduction give the most bits for the time.
        let narrow = match matrix.suits_vectors(limit) {
            true => (EXACT_SUMS / (max_len(&matrix.entries) + cols) as u64).isqrt(),
            false => 0,
        };
        let primes = primes_below(narrow).take_while(|field| field.p() > narrow / 2);
        let primes = primes.chain(lifting_fields());
        let bits = matrix.minor_bits();
        let lifted = lift_over(primes, context, &|_| bits, &image, &proves)?;
        let mut entries = lifted.expect("the primes outlast the memory");
        entries.chunks_mut(cols).for_each(normalize);
        Ok(entries.chunks(cols).map(<[_]>::to_vec).collect())
    }
}
