//! The engine's values, with the name of their variable.

use std::convert::Infallible;

use super::{Ground, Value};
use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Matrix, Poly};
use crate::curvature::Curvature;
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::Name;

#[derive(Clone, Debug)]
pub struct Algebraic<F: Field> {
    /// `None` until the value meets a variable, as for `D` and `theta`. It then prints in `x`.
    pub variable: Option<Name>,
    /// 1, or p for a function of x^p held by f: every x in `shape` stands for x^stride.
    /// Always 1 for an operator. A degree times the stride may need 128 bits.
    pub stride: u64,
    pub shape: Shape<F>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape<F: Field> {
    Function(Fraction<F>),
    Operator(Operator<F>),
    Matrix(Matrix<FunctionField<F>>),
    /// A polynomial in `T`, such as a characteristic polynomial.
    Charpoly(Poly<FunctionField<F>>),
}

/// The type of a [`Shape`], whatever its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Polynomial,
    Fraction,
    Operator,
    Matrix,
    Charpoly,
}

impl<F: Field> Shape<F> {
    pub(crate) fn constant_matrix(matrix: &Matrix<F>) -> Shape<F> {
        let field = matrix.field();
        Shape::Matrix(matrix.map(&FunctionField(field.clone()), |c| {
            Fraction::constant(field, c.clone())
        }))
    }

    pub fn field(&self) -> &F {
        match self {
            Shape::Function(f) => f.field(),
            Shape::Operator(l) => l.field(),
            Shape::Matrix(m) => &m.field().0,
            Shape::Charpoly(c) => &c.field().0,
        }
    }

    pub fn form(&self) -> Form {
        match self {
            Shape::Function(f) if f.is_polynomial() => Form::Polynomial,
            Shape::Function(_) => Form::Fraction,
            Shape::Operator(_) => Form::Operator,
            Shape::Matrix(_) => Form::Matrix,
            Shape::Charpoly(_) => Form::Charpoly,
        }
    }

    pub fn type_name(&self) -> &'static str {
        match self.form() {
            Form::Polynomial => "polynomial",
            Form::Fraction => "fraction",
            Form::Operator => "operator",
            Form::Matrix => "matrix",
            Form::Charpoly => "polynomial in T",
        }
    }

    /// The function itself, the coefficients lowest first, or the entries row after row.
    pub fn parts(&self) -> &[Fraction<F>] {
        match self {
            Shape::Function(f) => std::slice::from_ref(f),
            Shape::Operator(l) => l.coeffs(),
            Shape::Matrix(m) => m.entries(),
            Shape::Charpoly(c) => c.coeffs(),
        }
    }

    /// The same shape around the images of its parts.
    pub(crate) fn try_map<G: Field, E>(
        &self,
        field: &G,
        mut image: impl FnMut(&Fraction<F>) -> std::result::Result<Fraction<G>, E>,
    ) -> std::result::Result<Shape<G>, E> {
        let functions = FunctionField(field.clone());
        let mut images = || {
            self.parts()
                .iter()
                .map(&mut image)
                .collect::<std::result::Result<Vec<_>, E>>()
        };
        Ok(match self {
            Shape::Function(_) => Shape::Function(images()?.remove(0)),
            Shape::Operator(_) => Shape::Operator(Operator::new(field, images()?)),
            Shape::Matrix(m) => Shape::Matrix(Matrix::from_entries(
                &functions,
                m.rows(),
                m.cols(),
                images()?,
            )),
            Shape::Charpoly(_) => Shape::Charpoly(Poly::new(&functions, images()?)),
        })
    }

    pub(crate) fn map(&self, mut image: impl FnMut(&Fraction<F>) -> Fraction<F>) -> Shape<F> {
        let Ok(shape) = self.try_map(self.field(), |part| Ok::<_, Infallible>(image(part)));
        shape
    }

    /// The function that this equals, if it has no `D` and no `T`.
    pub(crate) fn as_function(&self) -> Option<Fraction<F>> {
        match (self, self.parts()) {
            (Shape::Matrix(_), _) | (_, [_, _, ..]) => None,
            (_, [f]) => Some(f.clone()),
            (_, []) => Some(Fraction::zero(self.field())),
        }
    }

    pub(super) fn order(&self) -> Option<usize> {
        match self {
            Shape::Operator(l) => l.order(),
            _ => None,
        }
    }

    pub(super) fn has_constant_coefficients(&self) -> bool {
        self.parts()
            .iter()
            .all(|part| part.numerator_len() <= 1 && part.is_polynomial())
    }

    pub(super) fn bytes(&self) -> f64 {
        self.parts()
            .iter()
            .map(|part| (part.bytes() + super::size::FRACTION_BYTES) as f64)
            .sum()
    }
}

impl<F: Ground> From<Algebraic<F>> for Value {
    fn from(algebraic: Algebraic<F>) -> Value {
        F::wrap(algebraic)
    }
}

impl<F: Field> Algebraic<F> {
    pub fn field(&self) -> &F {
        self.shape.field()
    }

    /// The name to print.
    pub fn variable_name(&self) -> &str {
        self.variable.as_deref().unwrap_or("x")
    }
}

impl<F: Ground> Algebraic<F> {
    pub fn new(variable: Option<Name>, shape: Shape<F>) -> Self {
        Algebraic {
            variable,
            stride: 1,
            shape,
        }
    }

    /// Another shape with the same variable and stride.
    pub fn with(&self, shape: Shape<F>) -> Self {
        Algebraic {
            variable: self.variable.clone(),
            stride: self.stride,
            shape,
        }
    }

    /// One of its parts, or any function of x^stride, as a value.
    pub fn part(&self, f: Fraction<F>) -> Value {
        self.with(Shape::Function(f)).into()
    }

    /// Functions of x^stride as a list.
    pub(crate) fn list(&self, functions: Vec<impl Into<Fraction<F>>>) -> Result<Value> {
        Value::list(functions.into_iter().map(|f| self.part(f.into())))
    }

    pub(super) fn as_scalar(&self) -> Option<Value> {
        Some(
            self.field()
                .scalar(self.shape.as_function()?.as_constant()?),
        )
    }

    /// The same value with a stride of 1, if the memory budget allows it.
    pub(crate) fn expanded(self, context: &Context) -> Result<Self> {
        if self.stride == 1 || self.shape.has_constant_coefficients() {
            return Ok(Algebraic { stride: 1, ..self });
        }
        let degrees: usize = self
            .shape
            .parts()
            .iter()
            .map(|f| f.numerator_len().max(1) - 1 + f.denominator_degree())
            .sum();
        let bytes = degrees as f64 * self.stride as f64 * size_of::<F::Elem>() as f64;
        let what = format!(
            "writing out a function of {}^{}",
            self.variable_name(),
            self.stride
        );
        context.reserve(super::size::WORKING_COPIES * bytes, &what, Some("pth_root"))?;
        let stride = usize::try_from(self.stride)
            .map_err(|_| Error::new(format!("{what} needs more memory than can be addressed")))?;
        let shape = self.shape.map(|f| f.inflate(stride));
        Ok(Algebraic::new(self.variable, shape))
    }

    /// The same value with a stride of p, if it is a function of x^p.
    pub(crate) fn compacted(&self) -> Option<Self> {
        let p = self.field().characteristic();
        if p == 0 || matches!(self.shape, Shape::Operator(_)) {
            return None;
        }
        let shape = if self.stride == p || self.shape.has_constant_coefficients() {
            self.shape.clone()
        } else {
            // No degree reaches a prime that does not fit in `usize`.
            let stride = usize::try_from(p).ok()?;
            self.shape
                .try_map(self.field(), |f| f.deflate(stride).ok_or(()))
                .ok()?
        };
        Some(Algebraic {
            variable: self.variable.clone(),
            stride: p,
            shape,
        })
    }

    /// Gives all the values one variable and one stride: p if that holds them all, else 1.
    pub(crate) fn align(values: &mut [Self], context: &Context) -> Result<()> {
        let varying = |value: &&Self| {
            value.shape.order() > Some(0) || !value.shape.has_constant_coefficients()
        };
        let mut variable = None;
        for value in values.iter().filter(varying) {
            variable = shared_variable(variable.as_ref(), value.variable.as_ref())?;
        }
        let variable = variable.or_else(|| values.iter().find_map(|value| value.variable.clone()));
        if values.iter().any(|value| value.stride > 1) {
            let compact: Option<Vec<_>> = values.iter().map(Self::compacted).collect();
            let aligned = match compact {
                Some(compact) => compact,
                None => values
                    .iter()
                    .map(|value| value.clone().expanded(context))
                    .collect::<Result<_>>()?,
            };
            values.clone_from_slice(&aligned);
        }
        values
            .iter_mut()
            .for_each(|value| value.variable.clone_from(&variable));
        Ok(())
    }
}

impl Algebraic<Fp> {
    /// The same with x^p in place of x. Its stride must be 1.
    pub(crate) fn at_pth_power(&self) -> Self {
        Algebraic {
            stride: self.field().p(),
            ..self.clone()
        }
    }

    /// A curvature in the same variable.
    pub(crate) fn with_curvature(&self, curvature: Curvature) -> Self {
        let stride = if curvature.in_xp { self.field().p() } else { 1 };
        Algebraic {
            variable: self.variable.clone(),
            stride,
            shape: Shape::Matrix(curvature.matrix),
        }
    }
}

/// The variable of a result made from values in these two.
pub fn shared_variable(a: Option<&Name>, b: Option<&Name>) -> Result<Option<Name>> {
    match (a, b) {
        (Some(a), Some(b)) if a != b => Err(Error::new(format!("this mixes the variables `{a}` and `{b}`"))
            .with_hint(format!("a value has one variable: fix a parameter as in `{b} := 1`, or rename with subs(f, {a})"))),
        _ => Ok(a.or(b).cloned()),
    }
}
