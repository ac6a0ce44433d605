//! Composition: the choice of an algorithm, and those for dense factors.

use super::Operator;
use super::cleared::{Denominators, max_len};
use super::leibniz::{binomial_ratio, reach};
use super::matrices::OperatorMatrix;
use crate::arith::field::assert_same_field;
use crate::arith::{Context, Field, Fraction, Poly, Result};

/// How much more a term weighs when it takes gcds. A rough figure: it only tells sparse from dense.
const FRACTION_COST: f64 = 4.0;

/// Evaluation and interpolation is the fastest product modulo p from this many derivatives on
/// (timed on dense factors of degree 2 to 1024 and order 2 to 512, at 14 and 62 bits).
pub(super) const EVALUATION_MIN_DEPTH: usize = 24;

/// And, in the same timings, while its order plus the degree of the left factor is at most this many times as large.
const EVALUATION_MAX_SIZE_PER_DEPTH: usize = 20;

/// The algorithms for a product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Algorithm {
    /// Term by term: for sparse factors.
    Leibniz,
    /// One long product for each derivative of the right factor, which has polynomial coefficients.
    Packed,
    /// D·B, D²·B, … over their common denominators.
    Iterated,
    /// Over F_p, for p above the order of the product, and no pole at 0 in the right factor.
    Evaluation,
}

impl<F: Field> Operator<F> {
    /// D·L.
    pub(crate) fn derive(&self) -> Self {
        self.map_terms(Fraction::derivative) + Self::from_symbol(self.symbol.shift_up(1))
    }

    /// How many times the coefficients can be differentiated before all are zero.
    fn derivative_limit(&self) -> usize {
        if self.has_polynomial_coeffs() {
            self.max_degree()
        } else {
            usize::MAX
        }
    }

    /// How many derivatives of `other` enter `self`·`other`.
    pub(super) fn depth(&self, other: &Self) -> usize {
        let limit = other.derivative_limit();
        self.terms()
            .map(|(i, _)| reach(self.field(), i, limit))
            .max()
            .unwrap_or(0)
    }

    /// The product `self`·`other`: apply `other` first.
    ///
    /// Sparse factors cost what their terms do. Dense ones of order r and degree d take
    /// min(r, d) products of polynomials of length r·d, or one product of matrices modulo p.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let d = Operator::from_integers(&Rationals, &[&[], &[1]]);
    /// let x = Operator::from_integers(&Rationals, &[&[0, 1]]);
    /// assert_eq!(d.compose(&x, &Context::default())?.to_string(), "x*D + 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn compose(&self, other: &Self, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), other.field());
        if self.is_zero() || other.is_zero() {
            return Ok(Self::zero(self.field()));
        }
        self.reserve_product(other, context)?;
        self.compose_by(self.algorithm(other), other, context)
    }

    pub(super) fn reserve_product(&self, other: &Self, context: &Context) -> Result<()> {
        let depth = self.depth(other);
        let len = self.coeffs().len() + other.coeffs().len();
        let pairs = self.terms().count() as f64 * other.terms().count() as f64;
        let terms = (pairs * (depth + 1) as f64).min(len as f64);
        let poles = if other.has_polynomial_coeffs() {
            0
        } else {
            depth
        };
        let width = (self.max_degree() + other.max_degree() + poles + 1) as f64;
        let scalar = self.scalar_bytes().max(other.scalar_bytes());
        // Over Q, the j-th derivative brings a factor of j!.
        let factorials = match self.field().characteristic() {
            0 => depth as f64 * (depth as f64 + 1.0).log2() / 16.0,
            _ => 0.0,
        };
        let slots = len as f64 * size_of::<Fraction<F>>() as f64;
        let bytes = slots + terms * (width * scalar + factorials * (poles + 1) as f64);
        context.reserve(bytes, "this product of operators", None)
    }

    pub(super) fn algorithm(&self, other: &Self) -> Algorithm {
        let field = self.field();
        let limit = other.derivative_limit();
        let depth = self.depth(other);
        let order = self.coeffs().len() - 1;
        let polynomial = other.has_polynomial_coeffs();
        let len = order + other.coeffs().len();
        let left: f64 = self
            .terms()
            .map(|(i, _)| reach(field, i, limit) as f64 + 1.0)
            .sum();
        let weight = if polynomial && self.has_polynomial_coeffs() {
            1.0
        } else {
            FRACTION_COST
        };
        let sparse_cost = left * other.terms().count() as f64 * weight;
        let passes = if polynomial { depth } else { order } + 1;
        let dense_cost = 2.0 * len as f64 * (passes as f64 + weight - 1.0);
        if sparse_cost <= dense_cost || self.terms().count() == 1 {
            Algorithm::Leibniz
        } else if field
            .as_prime_field()
            .is_some_and(|same| same.field.p() >= len as u64)
            && depth >= EVALUATION_MIN_DEPTH
            && self.max_degree() + len <= EVALUATION_MAX_SIZE_PER_DEPTH * depth
            && other
                .terms()
                .all(|(_, l)| l.denominator().valuation() == Some(0))
        {
            Algorithm::Evaluation
        } else if polynomial {
            Algorithm::Packed
        } else {
            Algorithm::Iterated
        }
    }

    /// For factors that are not zero, and an algorithm that applies to them.
    pub(super) fn compose_by(
        &self,
        algorithm: Algorithm,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        let (name, source, why) = algorithm.description();
        context.algorithm(name, source, || why.into());
        if algorithm == Algorithm::Leibniz {
            return self.leibniz_product(other, context);
        }
        let ((below_a, a), (below_b, b)) = (self.cleared(), other.cleared());
        let mut denominators = Denominators::of(&below_b);
        let bottom = match algorithm {
            Algorithm::Packed => below_b.clone(),
            _ => denominators.radical.pow(a.len() as u64 - 1) * &below_b,
        };
        let tops = match algorithm {
            Algorithm::Packed => packed_product(a, b, self.depth(other), context)?,
            Algorithm::Iterated => iterated_product(&a, b, &mut denominators, context)?,
            _ => {
                let len = max_len(&a) + max_len(&b) + bottom.len() - below_b.len() - 1;
                let same = self.field().as_prime_field().expect("the field is F_p");
                let [a, b] = [a, b].map(|l| OperatorMatrix::scalar((same.view)(&l).to_vec()));
                let [divisor, multiplier] = [&below_b, &bottom].map(|f| same.view_one(f));
                let mut product = a.product(divisor, &b, multiplier, len, context)?;
                (same.back)(product.entries.swap_remove(0))
            }
        };
        Self::over(tops, &(bottom * below_a), context)
    }
}

impl Algorithm {
    /// The name, the source and the reason that `explain` shows.
    fn description(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Leibniz => (
                "product term by term",
                "Leibniz's rule",
                "the factors have few terms",
            ),
            Self::Packed => (
                "product by Kronecker substitution",
                "Leibniz's rule",
                "the right factor has polynomial coefficients: each of its derivatives takes one commutative product",
            ),
            Self::Iterated => (
                "product by iterated derivation",
                "Leibniz's rule",
                "the right factor B has denominators: each D^i*B is built from the one before",
            ),
            Self::Evaluation => (
                "product by evaluation and interpolation",
                "Bostan and Schost 2009, section 6.1",
                "the factors are large and p exceeds the order: their matrices on the powers of x are multiplied",
            ),
        }
    }
}

/// Σ_j (∂^j A/∂D^j / j!)·(∂^j B/∂x^j) for j ≤ `depth`, the products commutative, with x^stride for D.
fn packed_product<F: Field>(
    mut a: Vec<Poly<F>>,
    mut b: Vec<Poly<F>>,
    depth: usize,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let field = a[0].field().clone();
    let stride = max_len(&a) + max_len(&b) - 1;
    let pack = |polys: &[Poly<F>]| {
        let mut packed = vec![field.zero(); polys.len() * stride];
        for (slot, poly) in packed.chunks_mut(stride).zip(polys) {
            slot[..poly.len()].clone_from_slice(poly.coeffs());
        }
        Poly::new(&field, packed)
    };
    let mut sum = pack(&a) * pack(&b);
    for j in 0..depth {
        context.check()?;
        for (i, l) in a.iter_mut().enumerate().skip(j + 1) {
            *l = l.scale(&binomial_ratio(&field, i, j));
        }
        b.iter_mut().for_each(|l| *l = l.derivative());
        sum = sum + pack(&a[j + 1..]) * pack(&b);
    }
    let unpacked = sum.coeffs().chunks(stride);
    Ok(unpacked.map(|l| Poly::new(&field, l.to_vec())).collect())
}

/// The numerators of Σ a_i·D^i·B over the denominator of the last D^i·B.
fn iterated_product<F: Field>(
    a: &[Poly<F>],
    mut b: Vec<Poly<F>>,
    denominators: &mut Denominators<F>,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let zero = Poly::zero(a[0].field());
    let mut sum: Vec<_> = b.iter().map(|l| l * &a[0]).collect();
    for factor in &a[1..] {
        b.push(zero.clone());
        sum.push(zero.clone());
        for k in (0..b.len()).rev() {
            context.check()?;
            let lower = k.checked_sub(1).map_or(&zero, |k| &b[k]);
            b[k] = denominators.derive(&b[k]) + lower * &denominators.radical;
            sum[k] = &sum[k] * &denominators.radical + factor * &b[k];
        }
        denominators.advance();
    }
    Ok(sum)
}
