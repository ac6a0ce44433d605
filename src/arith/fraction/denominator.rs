//! A denominator, expanded or factored as the need arises.

use std::sync::OnceLock;

use crate::arith::{Field, Poly};

/// A monic polynomial, held expanded, factored, or both. The missing form is computed when it is
/// first asked for.
#[derive(Debug)]
pub(crate) struct Denominator<F: Field> {
    field: F,
    expanded: OnceLock<Poly<F>>,
    /// The squarefree decomposition, which is unique.
    factors: OnceLock<Vec<(Poly<F>, u64)>>,
}

impl<F: Field> Denominator<F> {
    pub(super) fn from_monic(poly: Poly<F>) -> Self {
        Self {
            field: poly.field().clone(),
            expanded: poly.into(),
            factors: OnceLock::new(),
        }
    }

    /// From monic, squarefree, coprime factors of positive degree, with their exponents.
    pub(crate) fn from_factors(
        field: &F,
        factors: impl IntoIterator<Item = (Poly<F>, u64)>,
    ) -> Self {
        Self {
            field: field.clone(),
            expanded: OnceLock::new(),
            factors: Poly::group_by_exponent(factors).into(),
        }
    }

    pub(super) fn field(&self) -> &F {
        &self.field
    }

    pub(super) fn expanded(&self) -> &Poly<F> {
        self.expanded
            .get_or_init(|| Poly::product_of_powers(&self.field, self.factors()))
    }

    pub(super) fn factors(&self) -> &[(Poly<F>, u64)] {
        self.factors
            .get_or_init(|| self.expanded().squarefree_factors())
    }

    pub(super) fn known_factors(&self) -> Option<&[(Poly<F>, u64)]> {
        self.factors.get().map(Vec::as_slice)
    }

    pub(super) fn degree(&self) -> usize {
        match self.known_factors() {
            Some(factors) => factors
                .iter()
                .map(|(q, e)| (q.len() - 1) * *e as usize)
                .sum(),
            None => self.expanded().len() - 1,
        }
    }

    pub(super) fn eval(&self, a: &F::Elem) -> F::Elem {
        let field = &self.field;
        match self.known_factors() {
            Some(factors) => factors.iter().fold(field.one(), |value, (q, e)| {
                field.mul(&value, &field.pow(&q.eval(a), *e))
            }),
            None => self.expanded().eval(a),
        }
    }
}

impl<F: Field> PartialEq for Denominator<F> {
    fn eq(&self, other: &Self) -> bool {
        match (self.known_factors(), other.known_factors()) {
            (Some(mine), Some(theirs)) => mine == theirs,
            _ => self.degree() == other.degree() && self.expanded() == other.expanded(),
        }
    }
}
