//! The curvature of v·D² + w·D + u through its eigenring, for odd p.
//!
//! A matrix of trace zero with B' = BA − AB is determined by its lower left entry, and those
//! entries are the solutions of an equation of order 3.

#[cfg(test)]
mod tests;

use super::first_order::trace_root;
use super::{Connection, Curvature, Numerators, lowest_terms, solution_dim};
use crate::arith::fp::roots;
use crate::arith::{
    Context, Error, Field, Fp, Fraction, FunctionField, Matrix, Packed, Poly, Result,
};
use crate::operator::Operator;
use crate::solutions::{solution_bounds, solutions};

const SOURCE: &str = "Bostan and Schost (2009), Theorem 4";

/// `explain` shows intermediate values up to this degree.
const SHOWN_DEGREE: usize = 24;

/// The memory for each coefficient of an entry, in words. It covers the entries and the products
/// that build them.
const WORDS_PER_COEFF: f64 = 32.0;

/// The information that Theorem 4 of Bostan and Schost gives on the curvature of an operator of
/// order 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SecondOrder {
    /// The dimension of the eigenring: 2 or 4.
    pub gamma: usize,
    /// The dimension of the solutions.
    pub beta: usize,
    /// The f such that the trace of the curvature is f(x^p).
    pub trace_root: Fraction<Fp>,
    /// The matrices that the theorem leaves for the curvature.
    pub candidates: Vec<Curvature>,
    /// How the candidates relate to the curvature.
    pub status: Status,
}

/// How the candidates relate to the curvature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The curvature is the only candidate.
    Exact,
    /// The curvature is one of the two candidates.
    TwoCandidates,
    /// The curvature is the only candidate times a function of x^p.
    UpToConstant,
    /// The theorem gives no candidate.
    Undetermined,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::TwoCandidates => "two candidates",
            Self::UpToConstant => "up to a constant",
            Self::Undetermined => "undetermined",
        }
    }
}

/// Theorem 4, for order 2 and odd p. It takes about √p operations for the dimensions, and time
/// quasi-linear in p only for candidates that are not scalar.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Status};
/// let legendre = Operator::from_integers(&Fp::new(7)?, &[&[-1], &[4, -8], &[0, 4, -4]]);
/// let found = dfq::second_order(&legendre, &Context::default())?;
/// assert_eq!((found.beta, found.status), (1, Status::UpToConstant));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn second_order(operator: &Operator<Fp>, context: &Context) -> Result<SecondOrder> {
    let equation = SecondOrderEquation::new(operator)?;
    context.algorithm("the eigenring in order 2", SOURCE, || {
        "the curvature lies in the eigenring, whose dimension is 4 if it is scalar, and 2 if not".into()
    });
    let quiet = context.quiet();
    let trace_root = context.stage("the trace", 0, || trace_root(operator, &quiet))?;
    if trace_root.is_zero() {
        // With trace zero, a candidate must be built unless the curvature is scalar. A scalar
        // curvature would give the third-order equation three solutions.
        equation.reserve_early(2, &quiet)?;
    }
    let beta = solution_dim(operator, context)?;
    let gamma = equation.gamma(beta, &trace_root, context)?;
    let expanded = |matrix| Curvature {
        matrix,
        in_xp: false,
    };
    let (status, candidates) = if gamma == 4 {
        let identity = Matrix::identity(&FunctionField(*operator.field()), 2);
        let matrix = identity.scale(&trace_root.scale(&equation.half));
        let in_xp = true;
        (Status::Exact, vec![Curvature { matrix, in_xp }])
    } else if trace_root.is_zero() {
        let basis = equation.traceless_basis(context)?;
        (
            Status::UpToConstant,
            basis.into_iter().map(expanded).collect(),
        )
    } else if beta == 1 {
        let both = equation.singular_candidates(&trace_root, context)?;
        (Status::TwoCandidates, both.map(expanded).into())
    } else {
        (Status::Undetermined, Vec::new())
    };
    Ok(SecondOrder {
        gamma,
        beta,
        trace_root,
        candidates,
        status,
    })
}

/// The operator v·D² + w·D + u, with polynomial coefficients, modulo an odd prime.
pub(super) struct SecondOrderEquation {
    u: Poly<Fp>,
    w: Poly<Fp>,
    v: Poly<Fp>,
    half: u64,
}

impl SecondOrderEquation {
    pub fn new(operator: &Operator<Fp>) -> Result<Self> {
        let order = operator.nonzero_order()?;
        let Ok([u, w, v]) = <[_; 3]>::try_from(operator.primitive_coeffs()) else {
            return Err(Error::Domain(format!(
                "second_order needs an operator of order 2, and this one has order {order}; \
                 curvature and eigenring take any order"
            )));
        };
        let Some(half) = v.field().inv(&v.field().integer(2)) else {
            return Err(Error::Domain(
                "second_order divides by 2, so it needs an odd prime; \
                 curvature and eigenring also work modulo 2"
                    .into(),
            ));
        };
        Ok(Self { u, w, v, half })
    }

    /// The dimension of the eigenring, which is 4 if the curvature is scalar and 2 if not.
    pub fn gamma(&self, beta: usize, trace: &Fraction<Fp>, context: &Context) -> Result<usize> {
        Ok(match beta {
            2 => 4,
            0 if !trace.is_zero() => 1 + solution_dim(&self.third_order(context), context)?,
            // A scalar matrix with a kernel, or with trace zero, would be zero.
            _ => 2,
        })
    }

    fn degree(&self) -> usize {
        self.u.len().max(self.w.len()).max(self.v.len()) - 1
    }

    /// The polynomial T = uv + (v'w − vw')/2.
    fn t(&self) -> Poly<Fp> {
        let Self { u, w, v, half } = self;
        u * v + (v.derivative() * w - w.derivative() * v).scale(half)
    }

    /// The equation of the lower left entry: v³·D³ + v·I·D + v·I'/2 − v'·I, with I = 4T − w².
    fn third_order(&self, context: &Context) -> Operator<Fp> {
        let v = &self.v;
        let field = self.v.field();
        let invariant = self.t().scale(&field.integer(4)) - &self.w * &self.w;
        let constant = (invariant.derivative() * v).scale(&self.half) - v.derivative() * &invariant;
        let coeffs = vec![constant, invariant * v, Poly::zero(field), v.pow(3)];
        let operator = Operator::from_polys(field, coeffs);
        context.algorithm("third-order equation", "Bostan and Schost (2009), section 5", || {
            "its solutions are the lower left entries of the matrices of trace zero in the eigenring".into()
        });
        if 3 * self.degree() <= SHOWN_DEGREE {
            context.show(|| ("the third-order equation".into(), operator.clone()));
        }
        operator
    }

    /// Refuses, before the search for it, a solution of the third-order equation that would not fit
    /// in memory. The curvature always gives that equation a solution. The refusal is made only if
    /// the exponents allow at most `most` solutions.
    fn reserve_early(&self, most: usize, context: &Context) -> Result<()> {
        if reserve(2.0 * self.v.field().p() as f64, context).is_ok() {
            return Ok(());
        }
        match solution_bounds(&self.third_order(context), context)? {
            (count, least) if count <= most => reserve(least as f64, context),
            _ => Ok(()),
        }
    }

    /// A basis of least degree of the solutions of the third-order equation. It also reserves the
    /// memory for their matrices.
    fn lower_left_entries(&self, context: &Context) -> Result<Vec<Poly<Fp>>> {
        self.reserve_early(3, &context.quiet())?;
        let entries = solutions(&self.third_order(context), context)?;
        reserve(entries.iter().map(Poly::len).sum::<usize>() as f64, context)?;
        for y in entries.iter().filter(|y| y.len() <= SHOWN_DEGREE) {
            context.show(|| ("a least solution of it".into(), y.clone()));
        }
        Ok(entries)
    }

    /// The a and b such that [[a/v, b/v²], [y, −a/v]] is in the eigenring.
    fn first_row(&self, y: &Poly<Fp>) -> [Poly<Fp>; 2] {
        let Self { w, v, half, .. } = self;
        let derivative = y.derivative();
        let b = ((w * &derivative - v * &derivative.derivative()) * v).scale(half) - self.t() * y;
        [(w * y - v * &derivative).scale(half), b]
    }

    /// A basis of the matrices of trace zero in the eigenring.
    pub fn traceless_basis(&self, context: &Context) -> Result<Vec<Matrix<FunctionField<Fp>>>> {
        let v = &self.v;
        let functions = FunctionField(*self.v.field());
        let matrix = |y: Poly<Fp>| {
            context.check()?;
            let [a, b] = self.first_row(&y);
            let a = Fraction::reduced(&a, v);
            let b = Fraction::reduced(&b, &(v * v));
            let entries = vec![a.clone(), b, y.into(), -&a];
            Ok(Matrix::from_entries(&functions, 2, 2, entries))
        };
        let entries = self.lower_left_entries(context)?;
        context.stage("the other entries", 0, || {
            entries.into_iter().map(matrix).collect()
        })
    }

    /// The two matrices of determinant zero and this trace τ, which is not zero, in an eigenring of
    /// dimension 2. With N of trace zero they are τ/2 ± c·N, where c² = −τ²/(4·det N).
    fn singular_candidates(
        &self,
        trace: &Fraction<Fp>,
        context: &Context,
    ) -> Result<[Matrix<FunctionField<Fp>>; 2]> {
        let v = &self.v;
        let field = self.v.field();
        reserve(self.degree() as f64 * field.p() as f64, context)?;
        // If p does not fit in a `usize`, only constant coefficients have passed the reservation.
        let p = usize::try_from(field.p()).unwrap_or(usize::MAX);
        let y = self.lower_left_entries(context)?.swap_remove(0);
        context.stage("the two candidates", 0, || {
            let [a, b] = self.first_row(&y);
            let square = Fraction::reduced(&(&a * &a + &b * &y), &(v * v)).deflate(p);
            let square = square.expect("a determinant in the eigenring is a function of x^p");
            // Both v^p·τ/2 and v^p·c are polynomials in x^p, because y is a solution of least
            // degree.
            let middle = trace.scale(&self.half) * Fraction::from(v.clone());
            let c = (&*middle.numerator() * &square_root(square.denominator(), context)?)
                .div_exact(&square_root(&square.numerator(), context)?);
            let middle = middle.numerator().inflate(p);
            let c = c.inflate(p);
            let a = (&c * &a).div_exact(v);
            let b = (&c * &b).div_exact(&(v * v));
            let y = &c * &y;
            let one = self.over_v_to_the_p([[&middle + &a, y], [b, &middle - &a]], context)?;
            // The other candidate is τ minus this one, which is the adjugate of this one.
            let other = Matrix::from_fn(one.field(), 2, 2, |i, j| {
                if i == j {
                    one[(1 - i, 1 - j)].clone()
                } else {
                    -&one[(i, j)]
                }
            });
            Ok([one, other])
        })
    }

    /// The matrix in lowest terms, from the columns of its product by v^p.
    fn over_v_to_the_p(
        &self,
        columns: [[Poly<Fp>; 2]; 2],
        context: &Context,
    ) -> Result<Matrix<FunctionField<Fp>>> {
        let field = self.v.field();
        let power = self.v.field().p();
        // A prime too large for packed numerators gets here only with constant coefficients, or
        // with a budget of terabytes.
        if power >= Packed::LIMIT {
            let bottom = self.v.inflate(usize::try_from(power).unwrap_or(usize::MAX));
            let entry = |i: usize, j: usize| Fraction::reduced(&columns[j][i], &bottom);
            return Ok(Matrix::from_fn(&FunctionField(*field), 2, 2, entry));
        }
        let columns = columns
            .map(|column| column.iter().map(Packed::from).collect())
            .into();
        let connection = Connection::of_coeffs(&[&self.u, &self.w, &self.v].map(Poly::clone));
        let numerators = Numerators::over_power(&connection, columns, power, context)?;
        lowest_terms::matrix(&connection, numerators, &context.quiet())
    }
}

fn reserve(coeffs: f64, context: &Context) -> Result<()> {
    let bytes = 8.0 * WORDS_PER_COEFF * coeffs;
    let instead = Some("curvature_charpoly");
    context.reserve(bytes, "a matrix of this eigenring", instead)
}

/// A square root of a polynomial that is a square and is not zero.
fn square_root(square: &Poly<Fp>, context: &Context) -> Result<Poly<Fp>> {
    let field = square.field();
    let mut factors = square.squarefree_factors();
    factors.iter_mut().for_each(|(_, exponent)| *exponent /= 2);
    let leads = roots(
        &Poly::new(field, vec![field.neg(&square.leading()), 0, 1]),
        context,
    )?;
    Ok(Poly::product_of_powers(field, &factors).scale(&leads[0]))
}
