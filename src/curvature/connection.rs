//! The system D + A with its denominators cleared: what every algorithm starts from.

use crate::arith::{Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};
use crate::operator::Operator;

/// D + Â/l, with polynomials Â and l.
#[derive(Clone, Debug)]
pub(crate) struct Connection {
    /// l, which is not zero.
    pub lead: Poly<Fp>,
    /// The last columns of Â: all for a system, one for a companion matrix, whose
    /// other columns hold only l, below the diagonal.
    pub columns: Vec<Vec<Poly<Fp>>>,
    pub is_companion: bool,
}

impl Connection {
    pub fn of_operator(operator: &Operator<Fp>) -> Result<Self> {
        operator.nonzero_order()?;
        Ok(Self::of_coeffs(&operator.primitive_coeffs()))
    }

    /// From polynomials l_0, …, l_r, the last not zero.
    pub fn of_coeffs(coeffs: &[Poly<Fp>]) -> Self {
        let (lead, rest) = coeffs.split_last().expect("the operator is not zero");
        Self {
            lead: lead.clone(),
            columns: vec![rest.iter().map(|l| -l).collect()],
            is_companion: true,
        }
    }

    pub fn of_system(matrix: &Matrix<FunctionField<Fp>>) -> Result<Self> {
        matrix.require_square()?;
        let (lead, entries) =
            Fraction::common_denominator(&matrix.field().0, matrix.transpose().entries());
        let columns = entries
            .chunks(matrix.rows().max(1))
            .map(<[_]>::to_vec)
            .collect();
        Ok(Self {
            lead,
            columns,
            is_companion: false,
        })
    }

    pub fn field(&self) -> &Fp {
        self.lead.field()
    }

    /// r, the order.
    pub fn size(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// d, the largest degree in l and Â.
    pub fn degree(&self) -> usize {
        self.columns
            .iter()
            .flatten()
            .map(Poly::len)
            .fold(self.lead.len(), usize::max)
            - 1
    }

    /// An entry of Â.
    pub fn entry(&self, i: usize, j: usize) -> Poly<Fp> {
        match (j + self.columns.len()).checked_sub(self.size()) {
            Some(stored) => self.columns[stored][i].clone(),
            None if i == j + 1 => self.lead.clone(),
            None => Poly::zero(self.field()),
        }
    }

    /// The points of F_p where l is not zero, from 0 up. Hypothesis H says that there is one.
    pub fn ordinary_points(&self) -> impl Iterator<Item = u64> + '_ {
        (0..self.field().p()).filter(|a| self.lead.eval(a) != 0)
    }

    /// The connection with the ordinary point `a` moved to 0, scaled so that l(0) = 1.
    pub fn centred_at(&self, a: u64) -> Self {
        let scale = self
            .field()
            .inv(&self.lead.eval(&a))
            .expect("the point is ordinary");
        let moved = |f: &Poly<Fp>| f.translate(&a).scale(&scale);
        Self {
            lead: moved(&self.lead),
            columns: self
                .columns
                .iter()
                .map(|column| column.iter().map(moved).collect())
                .collect(),
            is_companion: self.is_companion,
        }
    }

    /// A^p, which is the curvature when the degree is 0.
    pub fn constant_curvature(&self) -> Matrix<Fp> {
        let (field, centred) = (self.field(), self.centred_at(0));
        Matrix::from_fn(field, self.size(), self.size(), |i, j| {
            centred.entry(i, j).coeff(0)
        })
        .pow(field.p())
    }

    /// l_0, …, l_r, for a companion matrix.
    pub fn coeffs(&self) -> Vec<Poly<Fp>> {
        debug_assert!(self.is_companion);
        self.columns[0]
            .iter()
            .map(|c| -c)
            .chain([self.lead.clone()])
            .collect()
    }
}
