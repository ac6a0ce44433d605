//! The system D + A with its denominators cleared: F(x)^r with the derivation v ↦ v' + A·v.

use super::Operator;
use crate::arith::{Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};

/// D + Â/l, with polynomials Â and l.
#[derive(Clone, Debug)]
pub(crate) struct Connection<F: Field = Fp> {
    /// l, which is not zero.
    pub lead: Poly<F>,
    /// The last columns of Â: all for a system, one for a companion matrix, whose
    /// other columns hold only l, below the diagonal.
    pub columns: Vec<Vec<Poly<F>>>,
    pub is_companion: bool,
}

impl<F: Field> Connection<F> {
    /// In the basis y, y', … for a solution y.
    pub fn of_operator(operator: &Operator<F>) -> Result<Self> {
        operator.nonzero_order()?;
        Ok(Self::of_coeffs(&operator.primitive_coeffs()))
    }

    /// From polynomials l_0, …, l_r, the last not zero.
    pub fn of_coeffs(coeffs: &[Poly<F>]) -> Self {
        let (lead, rest) = coeffs.split_last().expect("the operator is not zero");
        Self {
            lead: lead.clone(),
            columns: vec![rest.iter().map(|l| -l).collect()],
            is_companion: true,
        }
    }

    /// From l and all the columns of Â.
    pub fn of_columns(lead: Poly<F>, columns: Vec<Vec<Poly<F>>>) -> Self {
        Self {
            lead,
            columns,
            is_companion: false,
        }
    }

    pub fn of_system(matrix: &Matrix<FunctionField<F>>) -> Result<Self> {
        matrix.require_square()?;
        let (lead, entries) =
            Fraction::common_denominator(&matrix.field().0, matrix.transpose().entries());
        let columns = entries.chunks(matrix.rows().max(1)).map(<[_]>::to_vec);
        Ok(Self::of_columns(lead, columns.collect()))
    }

    /// From l, and terms (row, column, value) that add up to Â.
    pub(super) fn of_terms(
        lead: Poly<F>,
        size: usize,
        terms: Vec<(usize, usize, Poly<F>)>,
    ) -> Self {
        let mut columns = vec![vec![Poly::zero(lead.field()); size]; size];
        for (i, j, value) in terms {
            columns[j][i] = value + &columns[j][i];
        }
        Self::of_columns(lead, columns)
    }

    pub fn field(&self) -> &F {
        self.lead.field()
    }

    /// r, the order.
    pub fn size(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// d, the largest degree in l and Â.
    pub fn degree(&self) -> usize {
        let lens = self.columns.iter().flatten().map(Poly::len);
        lens.fold(self.lead.len(), usize::max) - 1
    }

    /// An entry of Â.
    pub fn entry(&self, i: usize, j: usize) -> Poly<F> {
        match (j + self.columns.len()).checked_sub(self.size()) {
            Some(stored) => self.columns[stored][i].clone(),
            None if i == j + 1 => self.lead.clone(),
            None => Poly::zero(self.field()),
        }
    }

    /// The entries of Â that are not zero, each with its row and column.
    pub(super) fn terms(&self) -> impl Iterator<Item = (usize, usize, &Poly<F>)> {
        let first_stored = self.size().saturating_sub(self.columns.len());
        let shifts = (0..first_stored).map(|j| (j + 1, j, &self.lead));
        let stored = (first_stored..).zip(&self.columns).flat_map(|(j, column)| {
            let entries = column.iter().enumerate();
            entries.map(move |(i, value)| (i, j, value))
        });
        shifts
            .chain(stored)
            .filter(|(_, _, value)| !value.is_zero())
    }

    /// l_0, …, l_r, for a companion matrix.
    pub fn coeffs(&self) -> Vec<Poly<F>> {
        debug_assert!(self.is_companion);
        let lower = self.columns[0].iter().map(|c| -c);
        lower.chain([self.lead.clone()]).collect()
    }

    /// The vector of the basis with this index, or zero if there is none.
    pub fn basis_vector(&self, index: usize) -> Vec<Poly<F>> {
        let entry = |i| Poly::from_integers(self.field(), &[(i == index).into()]);
        (0..self.size()).map(entry).collect()
    }
}
