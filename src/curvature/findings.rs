//! The questions about the invariants of the curvature, and the choice of a way to answer them.

use super::point_invariants::PointInvariants;
use super::{Connection, Method, first_order, system_curvature};
use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};
use crate::operator::Operator;

/// The invariant that is asked for. No more points are visited once it is settled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    IsZero,
    IsNilpotent,
    Rank,
    Charpoly,
    /// The rank and nilpotence.
    Verdict,
    /// The rank and the characteristic polynomial.
    Everything,
}

impl Question {
    pub fn wants_charpoly(self) -> bool {
        matches!(self, Self::Charpoly | Self::Everything)
    }
}

/// The invariants as far as the points seen so far show them. Only the answer to the question that
/// was asked is final.
pub(super) struct Findings {
    pub rank: usize,
    pub is_nilpotent: bool,
    /// The characteristic polynomial with x in place of x^p, if it was asked for.
    pub charpoly: Option<Poly<FunctionField<Fp>>>,
}

impl Findings {
    /// Answers a question for any connection. The first batch of points, which often decides, is
    /// sized for this many threads.
    pub fn of(
        connection: &Connection,
        question: Question,
        threads: usize,
        context: &Context,
    ) -> Result<Self> {
        if !Self::takes_points(connection) {
            return Self::of_whole(connection, context);
        }
        PointInvariants::new(connection, question, context)?.run(threads, context)
    }

    /// Whether the invariants of this connection are computed from points, by [`PointInvariants`].
    pub fn takes_points(connection: &Connection) -> bool {
        connection.is_companion && connection.size() > 1 && connection.degree() > 0
    }

    /// Reads the invariants off the whole curvature. That is done in first order, for constant
    /// coefficients, and for a system with no cyclic vector.
    fn of_whole(connection: &Connection, context: &Context) -> Result<Self> {
        let field = connection.field();
        let functions = FunctionField(*field);
        let size = connection.size();
        let (rank, charpoly) = if size == 1 {
            let operator = Operator::from_polys(
                field,
                vec![-&connection.entry(0, 0), connection.lead.clone()],
            );
            let root = first_order::curvature_root(&operator, context)?;
            (usize::from(!root.is_zero()), vec![-&root, functions.one()])
        } else if connection.degree() == 0 {
            context.algorithm(
                "binary powering",
                "A commutes with D, so the curvature is A^p",
                || "the coefficients are constant".into(),
            );
            let value = connection.constant_curvature();
            let constant = |c: &u64| Fraction::constant(field, *c);
            (
                value.rank(context)?,
                value
                    .charpoly(context)?
                    .coeffs()
                    .iter()
                    .map(constant)
                    .collect(),
            )
        } else {
            let entry = |i, j| Fraction::reduced(&connection.entry(i, j), &connection.lead);
            let system = Matrix::from_fn(&functions, size, size, entry);
            let whole = system_curvature(&system, Method::Auto, context)?.into_matrix(context)?;
            // The whole matrix fits in memory, so p fits in a `usize`.
            let root = |c: &Fraction<Fp>| {
                c.deflate(field.p() as usize)
                    .expect("it is a function of x^p")
            };
            (
                whole.rank(context)?,
                whole.charpoly(context)?.coeffs().iter().map(root).collect(),
            )
        };
        let charpoly = Poly::new(&functions, charpoly);
        Ok(Self {
            rank,
            is_nilpotent: charpoly.valuation() == Some(size),
            charpoly: Some(charpoly),
        })
    }
}
