//! The values on the way that `explain` shows.

use super::{Field, Fp, Fraction, FunctionField, Matrix, Poly, Rationals};

/// A value on the way, over the field F.
#[derive(Clone)]
pub enum Intermediate<F: Field> {
    Function(Fraction<F>),
    /// An operator, as a polynomial in D.
    Operator(Poly<FunctionField<F>>),
    /// A polynomial in T.
    InT(Poly<FunctionField<F>>),
    Matrix(Matrix<FunctionField<F>>),
}

/// A value on the way, with its field.
#[derive(Clone)]
pub enum Shown {
    Modular(Intermediate<Fp>),
    Rational(Intermediate<Rationals>),
    /// The c_j of a recurrence Σ c_j(n)·u(n + j) = 0.
    Recurrence(Vec<Poly<Fp>>),
}

/// What [`Context::show`](super::Context::show) takes.
pub(crate) trait Show {
    /// `None` over a field that the language lacks.
    fn shown(self) -> Option<Shown>;
}

impl Show for Shown {
    fn shown(self) -> Option<Shown> {
        Some(self)
    }
}

impl<F: Field> Show for Fraction<F> {
    fn shown(self) -> Option<Shown> {
        F::shown(Intermediate::Function(self))
    }
}

impl Show for Poly<Fp> {
    fn shown(self) -> Option<Shown> {
        Fraction::from(self).shown()
    }
}

impl<F: Field> Show for Poly<FunctionField<F>> {
    fn shown(self) -> Option<Shown> {
        F::shown(Intermediate::InT(self))
    }
}

impl<F: Field> Show for Matrix<FunctionField<F>> {
    fn shown(self) -> Option<Shown> {
        F::shown(Intermediate::Matrix(self))
    }
}

impl Show for Matrix<Fp> {
    fn shown(self) -> Option<Shown> {
        let field = *self.field();
        self.map(&FunctionField(field), |&c| Fraction::constant(&field, c))
            .shown()
    }
}
