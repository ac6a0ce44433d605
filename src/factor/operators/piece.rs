//! A factor on its way, with what it inherits from the operator that it was cut from.
//!
//! Most factors have a degree near p, at which their curvature could not be computed anew.

use std::cell::OnceCell;
use std::rc::Rc;

use super::spectrum::{InT, Spectrum};
use crate::arith::{Context, Error, Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};
use crate::curvature::{Method, curvature};
use crate::operator::Operator;

/// A factor counts as small up to twice the degree of the whole operator, and this much more.
const SMALL_EXCESS: usize = 16;

pub(super) type Functions = Matrix<FunctionField<Fp>>;

pub(super) struct Piece {
    /// Monic, and of positive order.
    pub operator: Operator<Fp>,
    /// The error is that of the memory budget.
    pub spectrum: Result<Spectrum>,
    pub solutions: Option<Solutions>,
    /// Where the curvature of a large piece comes from. A small one has its own computed.
    origin: Option<Origin>,
    small_degree: usize,
    curvature: OnceCell<Functions>,
}

enum Origin {
    RightOf(Rc<Piece>),
    /// The piece is the quotient by this right factor.
    LeftOf(Rc<Piece>, Operator<Fp>),
}

/// Solutions f·exp(∫u), independent over F_p(x^p).
#[derive(Clone)]
pub(super) struct Solutions {
    /// The factor T − c of the characteristic polynomial that they belong to.
    pub factor: InT,
    pub u: Fraction<Fp>,
    /// The f. There is at least one.
    pub multipliers: Vec<Fraction<Fp>>,
}

/// A proper right factor, and how it was found.
pub(super) struct Split {
    pub right: Operator<Fp>,
    /// The only factor of the characteristic polynomial that it has, if that is known.
    pub within: Option<usize>,
    /// The solutions that the quotient has.
    pub solutions: Option<Solutions>,
    /// Whether the degree is bounded whatever p is.
    pub is_small: bool,
    pub reason: &'static str,
}

impl Split {
    pub fn small(right: Operator<Fp>, reason: &'static str) -> Self {
        Self {
            right: right.monic(),
            within: None,
            solutions: None,
            is_small: true,
            reason,
        }
    }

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

/// Keeps a refusal for memory as a value, since a small factor may be found without what was refused.
fn unless_too_large<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(Error::Memory { .. }) | Ok(_) => Ok(result),
        Err(error) => Err(error),
    }
}

impl Piece {
    pub fn whole(operator: &Operator<Fp>, context: &Context) -> Result<Self> {
        Ok(Self::with_spectrum(
            operator,
            unless_too_large(Spectrum::of(operator, context))?,
        ))
    }

    pub fn with_spectrum(operator: &Operator<Fp>, spectrum: Result<Spectrum>) -> Self {
        let operator = operator.monic();
        Self {
            small_degree: 2 * degree(&operator) + SMALL_EXCESS,
            operator,
            spectrum,
            solutions: None,
            origin: None,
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
        self.origin.is_none()
    }

    /// The small piece that has this one as a left factor, if there is one.
    pub fn small_multiple(&self) -> Option<&Self> {
        match &self.origin {
            None => Some(self),
            Some(Origin::LeftOf(whole, _)) => whole.small_multiple(),
            Some(Origin::RightOf(_)) => None,
        }
    }

    /// The left and the right piece, from the quotient by the right factor of a split.
    pub fn parts(
        self: &Rc<Self>,
        left: Operator<Fp>,
        split: Split,
        context: &Context,
    ) -> Result<[Self; 2]> {
        let right = split.right;
        let [left_spectrum, right_spectrum] = match &self.spectrum {
            Ok(spectrum) => spectrum
                .shared([&left, &right], split.within, context)?
                .map(Ok),
            Err(_) => [
                unless_too_large(Spectrum::of(&left, context))?,
                unless_too_large(Spectrum::of(&right, context))?,
            ],
        };
        let part = |operator: Operator<Fp>, spectrum, origin, solutions| {
            let is_small =
                (split.is_small && self.is_small()) || degree(&operator) <= self.small_degree;
            Self {
                operator,
                spectrum,
                solutions,
                origin: (!is_small).then_some(origin),
                small_degree: self.small_degree,
                curvature: OnceCell::new(),
            }
        };
        Ok([
            part(
                left,
                left_spectrum,
                Origin::LeftOf(self.clone(), right.clone()),
                split.solutions,
            ),
            part(right, right_spectrum, Origin::RightOf(self.clone()), None),
        ])
    }

    /// Column j holds D^(p+j) modulo the operator.
    pub fn curvature(&self, context: &Context) -> Result<&Functions> {
        if let Some(known) = self.curvature.get() {
            return Ok(known);
        }
        let matrix = match &self.origin {
            None => curvature(&self.operator, Method::Auto, context)?.into_matrix(context)?,
            Some(origin) => {
                self.columns_from(origin.remainder(&self.operator, context)?, context)?
            }
        };
        Ok(self.curvature.get_or_init(|| matrix))
    }

    fn columns_from(&self, first: Operator<Fp>, context: &Context) -> Result<Functions> {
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
    pub fn common_divisor(&self, f: &InT, context: &Context) -> Result<Operator<Fp>> {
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
        // Horner's rule on numerators: a multiple by a function has the same right divisors.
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

impl Origin {
    /// D^p modulo the piece. For L = Q·R, D^p·R modulo L is (D^p modulo Q)·R, as D^p commutes with R.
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

/// M·v. The vector is zero past its end.
fn multiply(
    matrix: &Functions,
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

/// v′ + A·v.
pub(super) fn derive(
    connection: &Functions,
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
