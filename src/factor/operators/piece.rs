//! A piece is a factor of the operator that is not yet known to be irreducible.
//!
//! Most factors have a degree near p, and at that degree it would cost too much to compute their
//! curvature from the start. So a piece derives its curvature and its characteristic polynomial
//! from those of its parent, the piece that it was split from.

use std::cell::OnceCell;
use std::rc::Rc;

use super::charpoly::{FactoredCharpoly, PolyInT};
use crate::arith::{Context, Error, Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};
use crate::curvature::{Method, curvature};
use crate::operator::Operator;

/// A piece is small if its degree is at most twice that of the whole operator, plus this number.
const SMALL_EXCESS: usize = 16;

pub(super) type FunctionMatrix = Matrix<FunctionField<Fp>>;

pub(super) struct Piece {
    /// The factor itself, which is monic and of positive order.
    pub operator: Operator<Fp>,
    /// The characteristic polynomial of the curvature, or the refusal if computing it would exceed
    /// the memory budget.
    pub charpoly: Result<FactoredCharpoly>,
    pub solutions: Option<ExponentialSolutions>,
    /// A large piece derives its curvature from this parent. A small piece has none, and computes
    /// its curvature directly.
    parent: Option<Parent>,
    small_degree: usize,
    curvature: OnceCell<FunctionMatrix>,
}

enum Parent {
    /// The piece is a right factor of this one.
    RightOf(Rc<Piece>),
    /// The piece is the quotient of this one by this right factor.
    LeftOf(Rc<Piece>, Operator<Fp>),
}

/// Solutions f·exp(∫u), independent over F_p(x^p).
#[derive(Clone)]
pub(super) struct ExponentialSolutions {
    /// The factor T − c of the characteristic polynomial that they belong to.
    pub factor: PolyInT,
    pub u: Fraction<Fp>,
    /// The function f of each solution. There is at least one.
    pub multipliers: Vec<Fraction<Fp>>,
}

/// A proper right factor, and how it was found.
pub(super) struct Split {
    pub right: Operator<Fp>,
    /// If the characteristic polynomial of `right` is known to be a power of one irreducible, the
    /// index of that irreducible among the factors for the whole piece.
    pub within: Option<usize>,
    /// Known solutions of the left factor, which give the next split at little cost.
    pub solutions: Option<ExponentialSolutions>,
    /// Whether the degree of `right` has a bound that does not depend on p.
    pub is_small: bool,
    pub reason: &'static str,
}

impl Split {
    /// A split whose right factor has a degree that does not grow with p.
    pub fn small(right: Operator<Fp>, reason: &'static str) -> Self {
        Self {
            right: right.monic(),
            within: None,
            solutions: None,
            is_small: true,
            reason,
        }
    }

    /// A split whose right factor belongs to one irreducible factor of the characteristic
    /// polynomial, the one at `index`.
    pub fn within(index: usize, right: Operator<Fp>, reason: &'static str) -> Self {
        Self {
            within: Some(index),
            is_small: false,
            ..Self::small(right, reason)
        }
    }
}

/// The largest degree of a numerator or denominator.
pub(super) fn degree(operator: &Operator<Fp>) -> usize {
    let degree = |l: &Fraction<Fp>| {
        l.numerator_len()
            .saturating_sub(1)
            .max(l.denominator_degree())
    };
    operator.coeffs().iter().map(degree).max().unwrap_or(0)
}

/// Turns a refusal for memory into a value and passes other errors on. A small factor can still be
/// found without the characteristic polynomial.
fn unless_too_large<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(Error::Memory { .. }) | Ok(_) => Ok(result),
        Err(error) => Err(error),
    }
}

impl Piece {
    pub fn whole(operator: &Operator<Fp>, context: &Context) -> Result<Self> {
        Ok(Self::with_charpoly(
            operator,
            unless_too_large(FactoredCharpoly::of(operator, context))?,
        ))
    }

    pub fn with_charpoly(operator: &Operator<Fp>, charpoly: Result<FactoredCharpoly>) -> Self {
        let operator = operator.monic();
        Self {
            small_degree: 2 * degree(&operator) + SMALL_EXCESS,
            operator,
            charpoly,
            solutions: None,
            parent: None,
            curvature: OnceCell::new(),
        }
    }

    pub fn field(&self) -> &Fp {
        self.operator.field()
    }

    pub fn order(&self) -> usize {
        self.operator.coeffs().len() - 1
    }

    pub fn is_small(&self) -> bool {
        self.parent.is_none()
    }

    /// The small piece that has this one as a left factor, if there is one.
    pub fn small_multiple(&self) -> Option<&Self> {
        match &self.parent {
            None => Some(self),
            Some(Parent::LeftOf(whole, _)) => whole.small_multiple(),
            Some(Parent::RightOf(_)) => None,
        }
    }

    /// The two pieces that a split makes, left and right. `left` is the quotient by the right
    /// factor of the split.
    pub fn parts(
        self: &Rc<Self>,
        left: Operator<Fp>,
        split: Split,
        context: &Context,
    ) -> Result<[Self; 2]> {
        let right = split.right;
        let [left_charpoly, right_charpoly] = match &self.charpoly {
            Ok(charpoly) => charpoly
                .split_between([&left, &right], split.within, context)?
                .map(Ok),
            Err(_) => [
                unless_too_large(FactoredCharpoly::of(&left, context))?,
                unless_too_large(FactoredCharpoly::of(&right, context))?,
            ],
        };
        let part = |operator: Operator<Fp>, charpoly, parent, solutions| {
            let is_small =
                (split.is_small && self.is_small()) || degree(&operator) <= self.small_degree;
            Self {
                operator,
                charpoly,
                solutions,
                parent: (!is_small).then_some(parent),
                small_degree: self.small_degree,
                curvature: OnceCell::new(),
            }
        };
        Ok([
            part(
                left,
                left_charpoly,
                Parent::LeftOf(self.clone(), right.clone()),
                split.solutions,
            ),
            part(right, right_charpoly, Parent::RightOf(self.clone()), None),
        ])
    }

    /// The matrix of the curvature, whose column j holds D^(p+j) modulo the operator.
    pub fn curvature(&self, context: &Context) -> Result<&FunctionMatrix> {
        if let Some(known) = self.curvature.get() {
            return Ok(known);
        }
        let matrix = match &self.parent {
            None => curvature(&self.operator, Method::Auto, context)?.into_matrix(context)?,
            Some(parent) => {
                self.columns_from(parent.remainder(&self.operator, context)?, context)?
            }
        };
        Ok(self.curvature.get_or_init(|| matrix))
    }

    /// The matrix of the curvature from its first column. Each column is D times the one before.
    fn columns_from(&self, first: Operator<Fp>, context: &Context) -> Result<FunctionMatrix> {
        let order = self.order();
        let companion = self.operator.companion()?;
        let mut columns = vec![(0..order).map(|i| first.coeff(i)).collect::<Vec<_>>()];
        for j in 1..order {
            columns.push(derive(&companion, &columns[j - 1], context)?);
        }
        Ok(Matrix::from_fn(companion.field(), order, order, |i, j| {
            columns[j][i].clone()
        }))
    }

    /// The greatest common right divisor of the operator and f(D^p), for f over F_p(x^p).
    /// Its order is the dimension of the kernel of f(A_p).
    pub fn common_divisor(&self, f: &PolyInT, context: &Context) -> Result<Operator<Fp>> {
        let field = self.field();
        let order = self.order();
        let matrix = self.curvature(context)?;
        let (_, weights) = Fraction::common_denominator(field, f.coeffs());
        let longest = matrix
            .entries()
            .iter()
            .map(Fraction::bytes)
            .max()
            .unwrap_or(0);
        let weight_bytes = weights
            .iter()
            .map(|w| w.bytes() - w.bytes().min(8))
            .max()
            .unwrap_or(0);
        let bytes = (longest * f.len()) as f64 + weight_bytes as f64 * field.p() as f64;
        context.reserve((order * (order + 16)) as f64 * bytes, "this factor", None)?;
        let (bottom, entries) = Fraction::common_denominator(field, matrix.entries());
        // Horner's rule runs on the numerators alone, because multiplying an operator on the left
        // by a function does not change its right divisors.
        let mut vector = vec![Poly::zero(field); order];
        let mut power = Poly::one(field);
        for weight in weights.iter().rev() {
            let image = |row: &[Poly<Fp>]| {
                let mut terms = row.iter().zip(&vector);
                terms.try_fold(Poly::zero(field), |sum, (a, b)| {
                    context.check().map(|()| sum + a * b)
                })
            };
            vector = entries.chunks(order).map(image).collect::<Result<_>>()?;
            vector[0] = &vector[0] + &(weight.inflate(field.p() as usize) * &power);
            power = power * &bottom;
        }
        let remainder = Operator::from_polys(field, vector);
        context.stage("greatest common right divisor", 0, || {
            self.operator.gcrd(&remainder, &context.quiet())
        })
    }
}

impl Parent {
    /// The remainder of D^p by the piece. Let L = Q·R be the parent. For the right factor R, the
    /// remainder by L is reduced further. For the left factor Q, D^p commutes with R, so the
    /// remainder of D^p·R by L is (D^p modulo Q)·R.
    fn remainder(&self, piece: &Operator<Fp>, context: &Context) -> Result<Operator<Fp>> {
        let field = piece.field();
        let quiet = context.quiet();
        match self {
            Self::RightOf(whole) => {
                let matrix = whole.curvature(context)?;
                let column = (0..matrix.rows()).map(|i| matrix[(i, 0)].clone());
                Operator::new(field, column.collect()).right_rem(piece, &quiet)
            }
            Self::LeftOf(whole, right) => {
                let image = multiply(whole.curvature(context)?, right.coeffs(), context)?;
                Ok(Operator::new(field, image).right_div(right, &quiet)?.0)
            }
        }
    }
}

/// The product of a matrix and a vector. A short vector is padded with zeros.
fn multiply(
    matrix: &FunctionMatrix,
    vector: &[Fraction<Fp>],
    context: &Context,
) -> Result<Vec<Fraction<Fp>>> {
    let entry = |i: usize| {
        let mut terms = matrix.row(i).iter().zip(vector);
        terms.try_fold(matrix.field().zero(), |sum, (a, b)| {
            context.check().map(|()| sum + a * b)
        })
    };
    (0..matrix.rows()).map(entry).collect()
}

/// Applies D to a vector v of the module with connection matrix A, which gives v′ + A·v.
pub(super) fn derive(
    connection: &FunctionMatrix,
    vector: &[Fraction<Fp>],
    context: &Context,
) -> Result<Vec<Fraction<Fp>>> {
    let image = multiply(connection, vector, context)?
        .into_iter()
        .zip(vector);
    image
        .map(|(a, v)| context.check().map(|()| a + v.derivative()))
        .collect()
}
