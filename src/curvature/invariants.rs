//! The invariants of the curvature that need no whole matrix. They are exact, and take about √p
//! operations in any order.

use super::cyclic::companion_form;
use super::findings::{Findings, Question};
use super::point_invariants::PointInvariants;
use super::{Connection, PointValues, first_order};
use crate::arith::{Context, Error, Fp, FunctionField, Matrix, Poly, Result};
use crate::operator::{Operator, Stepping};
use crate::solutions::Search;

/// From this prime on the trace is tried first. It costs log p, which is then a small part of the
/// cost of one point.
const TRACE_FIRST_PRIME: u64 = 100_000;

/// If one period of the recurrence for the solutions takes fewer processor cycles than this, it is
/// run without comparing its cost with that of the points.
const CHEAP_PERIOD: f64 = 1e6;

/// The invariants of the curvature of an operator or a system, as the functions of this module give them.
pub(crate) struct Invariants<'a> {
    pub connection: Connection,
    pub context: &'a Context,
}

impl<'a> Invariants<'a> {
    fn of(operator: &Operator<Fp>, context: &'a Context) -> Result<Self> {
        Ok(Self {
            connection: Connection::of_operator(operator)?,
            context,
        })
    }

    pub fn rank(&self) -> Result<usize> {
        self.rank_for(Question::Rank)
    }

    pub fn is_zero(&self) -> Result<bool> {
        Ok(!self.trace_decides()? && self.rank_for(Question::IsZero)? == 0)
    }

    pub fn is_nilpotent(&self) -> Result<bool> {
        Ok(!self.trace_decides()? && self.settle(Question::IsNilpotent)?.is_nilpotent)
    }

    pub fn charpoly(&self) -> Result<Poly<FunctionField<Fp>>> {
        Ok(self
            .settle(Question::Charpoly)?
            .charpoly
            .expect("it was asked for"))
    }

    fn settle(&self, question: Question) -> Result<Findings> {
        let connection = companion_form(self.connection.clone(), self.context)?;
        Findings::of(
            &connection,
            question,
            rayon::current_num_threads(),
            self.context,
        )
    }

    /// The rank, as far as the question needs it. If not even one point fits in memory, the
    /// exponents or the solutions of low degree may still give the dimension of the solutions, and
    /// hence the rank.
    fn rank_for(&self, question: Question) -> Result<usize> {
        let connection = companion_form(self.connection.clone(), self.context)?;
        match Findings::of(
            &connection,
            question,
            rayon::current_num_threads(),
            self.context,
        ) {
            Err(refusal @ Error::Memory { .. }) if connection.is_companion => {
                let operator = Operator::from_polys(connection.field(), connection.coeffs());
                match solution_dim(&operator, self.context) {
                    Err(Error::Memory { .. }) => Err(refusal),
                    dimension => Ok(connection.size() - dimension?),
                }
            }
            findings => Ok(findings?.rank),
        }
    }

    /// Whether the trace alone shows that the curvature is not nilpotent.
    fn trace_decides(&self) -> Result<bool> {
        let connection = &self.connection;
        let worthwhile = connection.field().p() >= TRACE_FIRST_PRIME && connection.size() > 1;
        Ok(worthwhile && !first_order::system_trace_root(connection, self.context)?.is_zero())
    }
}

/// The rank of the p-curvature: the order less the dimension of the solutions.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let logarithm = Operator::from_polys(&field, polys(&[&[], &[1], &[0, 1]])); // x·D² + D
/// assert_eq!(dfq::curvature_rank(&logarithm, &Context::default())?, 1);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_rank(operator: &Operator<Fp>, context: &Context) -> Result<usize> {
    Invariants::of(operator, context)?.rank()
}

/// Whether the p-curvature is nilpotent.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let logarithm = Operator::from_polys(&field, polys(&[&[], &[1], &[0, 1]])); // x·D² + D
/// assert!(dfq::is_nilpotent(&logarithm, &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_nilpotent(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    Invariants::of(operator, context)?.is_nilpotent()
}

/// Whether the p-curvature is zero.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let square_root = Operator::from_polys(&field, polys(&[&[], &[1], &[0, 2]])); // 2x·D² + D
/// assert!(dfq::has_zero_curvature(&square_root, &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn has_zero_curvature(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    Invariants::of(operator, context)?.is_zero()
}

/// The characteristic polynomial of the p-curvature, with x in place of x^p in its coefficients.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let airy = Operator::from_polys(&field, polys(&[&[0, -1], &[], &[1]])); // D² − x
/// let charpoly = dfq::curvature_charpoly(&airy, &Context::default())?; // T² − x^p
/// assert_eq!(charpoly.coeffs()[0], Poly::from_integers(&field, &[0, -1]).into());
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_charpoly(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Poly<FunctionField<Fp>>> {
    Invariants::of(operator, context)?.charpoly()
}

/// The p-curvature at a point of F_p where the leading coefficient of the primitive operator is not zero.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let logarithm = Operator::from_polys(&field, polys(&[&[], &[1], &[0, 1]])); // x·D² + D
/// assert!(!dfq::curvature_at(&logarithm, 1, &Context::default())?.is_zero());
/// assert!(dfq::curvature_at(&logarithm, 0, &Context::default()).is_err());
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_at(operator: &Operator<Fp>, point: u64, context: &Context) -> Result<Matrix<Fp>> {
    let connection = Connection::of_operator(operator)?;
    let field = operator.field();
    let point = field.reduce(point);
    if connection.lead.eval(&point) == 0 {
        return Err(Error::Domain(format!(
            "{point} is a singular point modulo {}, not an ordinary one: the leading coefficient is zero there",
            field.p()
        )));
    }
    match connection.size() {
        0 => Ok(Matrix::zero(field, 0, 0)),
        1 => {
            let value = first_order::curvature_root(operator, context)?.eval(&point);
            let value = value.expect("the poles are roots of l");
            Ok(Matrix::from_entries(field, 1, 1, vec![value]))
        }
        _ => {
            let values = PointValues::new(&connection, &[point], context)?;
            let value = || values.at(&[point], context);
            Ok(context
                .stage("the value at the point", field.p(), value)?
                .swap_remove(0))
        }
    }
}

/// The dimension over F_p(x^p) of the solutions in F_p(x), in about √p operations.
///
/// In first order, and whenever the exponents, the trace of the curvature and the solutions of low
/// degree settle it, the cost is logarithmic in p.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let square_root = Operator::from_polys(&field, polys(&[&[], &[1], &[0, 2]])); // 2x·D² + D
/// assert_eq!(dfq::solution_dim(&square_root, &Context::default())?, 2);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn solution_dim(operator: &Operator<Fp>, context: &Context) -> Result<usize> {
    count_solutions(operator, usize::MAX, context)
}

/// Whether there is a solution other than zero in F_p(x), at no more than the cost of [`solution_dim`].
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(101)?;
/// # let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let airy = Operator::from_polys(&field, polys(&[&[0, -1], &[], &[1]])); // D² − x
/// assert!(!dfq::has_solutions(&airy, &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn has_solutions(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    Ok(count_solutions(operator, 1, context)? > 0)
}

/// The dimension of the solutions, or a lower bound for it that is at least `enough`. It comes from
/// one period of the recurrence, or from the rank of the curvature where that is cheaper.
fn count_solutions(operator: &Operator<Fp>, enough: usize, context: &Context) -> Result<usize> {
    let search = Search::new(operator, context)?;
    if let Some(count) = search.count_by_bounds(enough, context)? {
        return Ok(count);
    }
    let period_cost = search.period_cost();
    let connection = Connection::of_operator(operator)?;
    if period_cost > CHEAP_PERIOD && Findings::takes_points(&connection) {
        let at_points = PointInvariants::new(&connection, Question::Rank, &context.quiet())?;
        let is_cheaper =
            |plan: Stepping| plan.cost < period_cost && plan.reserve(None, context).is_ok();
        if at_points.stepping().is_some_and(is_cheaper) {
            let findings = at_points.run(rayon::current_num_threads(), context)?;
            return Ok(connection.size() - findings.rank);
        }
    }
    search.count_by_period(context)
}
