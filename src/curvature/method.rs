//! The choice of an algorithm for the whole curvature.

use std::str::FromStr;

use super::bounds::apparent_factor;
use super::{
    Connection, Curvature, Numerators, division, first_order, katz, lowest_terms, series,
    subquadratic,
};
use crate::arith::{
    Context, Error, Fp, Fraction, FunctionField, Matrix, Packed, Poly, Result, parallel,
};
use crate::operator::Operator;

/// An algorithm for the p-curvature. The costs are in p, for a fixed order and degree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest that applies. It answers for every prime.
    #[default]
    Auto,
    /// The definition, on fractions: Õ(p²).
    Division,
    /// Katz's recurrence without fractions: O(p²).
    Katz,
    /// Theorem 5 of Bostan and Schost: Õ(p^(1 + ω/3)) for a matrix product of exponent ω. At every
    /// size that runs, its matrices are too small for Strassen's product, so that ω = 3.
    /// It needs an ordinary point in F_p.
    Subquadratic,
    /// Power series at ordinary points, glued by interpolation: Õ(p). It needs about as many
    /// ordinary points in F_p as the degree, less the number of apparent singularities.
    Series,
}

impl Method {
    pub(crate) const ALL: [Self; 5] = [
        Self::Auto,
        Self::Division,
        Self::Katz,
        Self::Subquadratic,
        Self::Series,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Division => "division",
            Self::Katz => "katz",
            Self::Subquadratic => "subquadratic",
            Self::Series => "series",
        }
    }
}

impl FromStr for Method {
    type Err = Error;
    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|method| method.name() == name);
        found.ok_or_else(|| Error::Domain(format!("there is no method \"{name}\"")))
    }
}

/// Katz's recurrence is the fastest method while p is at most this number plus the order (`cargo
/// bench --bench arithmetic`).
const KATZ_PRIME: u64 = 20;

/// The p-curvature of an operator, in lowest terms: entry (i, j) is the coefficient of D^i in the
/// remainder of D^(p+j).
///
/// ```
/// # use dfq::{Context, Fp, Method, Operator};
/// let airy = Operator::from_integers(&Fp::new(3)?, &[&[0, -1], &[], &[1]]);
/// let context = Context::default();
/// let matrix = dfq::curvature(&airy, Method::Auto, &context)?.into_matrix(&context)?;
/// assert_eq!(matrix.to_string(), "matrix([[1, x^2], [x, 2]]) mod 3");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature(operator: &Operator<Fp>, method: Method, context: &Context) -> Result<Curvature> {
    let connection = Connection::of_operator(operator)?;
    solve(&connection, method, context, || {
        division::of_operator(operator, context)
    })
}

/// The p-curvature (D + A)^p of a square system, in lowest terms. For Y′ = M·Y, pass −M.
///
/// ```
/// # use dfq::{Context, Fp, Method, Operator};
/// let airy = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[], &[1]]);
/// let context = Context::default();
/// let of_system = dfq::system_curvature(&airy.companion()?, Method::Auto, &context)?;
/// let of_operator = dfq::curvature(&airy, Method::Auto, &context)?;
/// assert_eq!(of_system.into_matrix(&context)?, of_operator.into_matrix(&context)?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn system_curvature(
    system: &Matrix<FunctionField<Fp>>,
    method: Method,
    context: &Context,
) -> Result<Curvature> {
    let connection = Connection::of_system(system)?;
    solve(&connection, method, context, || {
        division::of_system(system, context)
    })
}

fn solve(
    connection: &Connection,
    method: Method,
    context: &Context,
    by_definition: impl FnOnce() -> Result<Matrix<FunctionField<Fp>>>,
) -> Result<Curvature> {
    let field = connection.field();
    let functions = FunctionField(*field);
    if connection.size() == 0 {
        return Ok(Curvature {
            matrix: Matrix::zero(&functions, 0, 0),
            in_xp: false,
        });
    }
    if method == Method::Auto && connection.size() == 1 {
        let operator = Operator::from_polys(
            field,
            vec![-&connection.entry(0, 0), connection.lead.clone()],
        );
        let root = first_order::curvature_root(&operator, context)?;
        return Ok(Curvature {
            matrix: Matrix::from_entries(&functions, 1, 1, vec![root]),
            in_xp: true,
        });
    }
    if method == Method::Auto && connection.degree() == 0 {
        context.algorithm(
            "binary powering",
            "A commutes with D, so the curvature is A^p",
            || "the coefficients are constant".into(),
        );
        let power = context.stage("powering", 0, || Ok(connection.constant_curvature()))?;
        return Ok(Curvature {
            matrix: power.map(&functions, |c| Fraction::constant(field, *c)),
            in_xp: false,
        });
    }
    let matrix = match method {
        Method::Division => {
            reserve(connection, method, context)?;
            context.algorithm(method.name(), division::SOURCE, || ASKED.into());
            by_definition()?
        }
        _ => parallel::on_a_worker(|| {
            let numerators = match method {
                Method::Katz => by_katz(connection, ASKED.into(), context),
                Method::Subquadratic => by_giant_steps(connection, context),
                Method::Series => by_series(connection, context),
                _ => by_the_fastest(connection, context),
            };
            lowest_terms::matrix(connection, numerators?, context)
        })?,
    };
    Ok(Curvature {
        matrix,
        in_xp: false,
    })
}

/// The reason that `explain` gives for a method that the caller named.
const ASKED: &str = "it was asked for";

fn by_the_fastest(connection: &Connection, context: &Context) -> Result<Numerators> {
    let p = connection.field().p();
    let cutoff = KATZ_PRIME + connection.size() as u64;
    if p <= cutoff {
        let why = format!("p = {p} is at most {cutoff}, where the quadratic recurrence is faster");
        return by_katz(connection, why, context);
    }
    let plan = plan(connection, context)?;
    let why = match plan.missing() {
        0 => format!("p = {p} is above {cutoff}, and F_{p} has enough ordinary points"),
        missing if plan.beats_katz() => {
            format!("F_{p} lacks only {missing} ordinary points, which Katz's recurrence replaces")
        }
        _ => {
            let why = format!("F_{p} has too few ordinary points for the series method");
            return by_katz(connection, why, context);
        }
    };
    context.algorithm(Method::Series.name(), series::SOURCE, || why);
    let gluing = plan.fastest_gluing();
    plan.numerators(gluing, context)
}

fn by_katz(connection: &Connection, why: String, context: &Context) -> Result<Numerators> {
    reserve(connection, Method::Katz, context)?;
    context.algorithm(Method::Katz.name(), katz::SOURCE, || why);
    let columns = katz::columns(connection, None, context)?;
    Numerators::over_power(connection, columns, connection.pole_order(), context)
}

fn by_giant_steps(connection: &Connection, context: &Context) -> Result<Numerators> {
    reserve(connection, Method::Subquadratic, context)?;
    let source = "Bostan and Schost (2009), Theorem 5";
    context.algorithm(Method::Subquadratic.name(), source, || ASKED.into());
    let entries = subquadratic::numerators(connection, context)?;
    let size = connection.size();
    let column = |j: usize| {
        entries[j..]
            .iter()
            .step_by(size)
            .map(Packed::from)
            .collect()
    };
    let columns = (0..size).map(column).collect();
    Numerators::over_power(connection, columns, connection.field().p(), context)
}

/// Apparent singularities lower the estimate of the memory. Up to this degree they are found
/// quickly, so they are sought before the work can be refused.
const QUICK_GCD_DEGREE: usize = 4000;

fn plan<'a>(connection: &'a Connection, context: &Context) -> Result<series::Plan<'a>> {
    if connection.degree() > QUICK_GCD_DEGREE {
        reserve(connection, Method::Series, context)?;
    }
    let apparent = match connection.is_companion {
        true => apparent_factor(&connection.coeffs(), context)?,
        false => Poly::one(connection.field()),
    };
    reserve_without(apparent.len() - 1, connection, Method::Series, context)?;
    series::Plan::new(connection, &apparent, context)
}

fn by_series(connection: &Connection, context: &Context) -> Result<Numerators> {
    let plan = plan(connection, context)?;
    context.algorithm(Method::Series.name(), series::SOURCE, || ASKED.into());
    plan.require_points()?;
    plan.numerators(series::Gluing::Shifts, context)
}

/// Refuses an answer that would not fit.
fn reserve(connection: &Connection, method: Method, context: &Context) -> Result<()> {
    reserve_without(0, connection, method, context)
}

/// Like [`reserve`], for an operator with this many apparent singularities. The poles there are
/// simple, so they add little to the answer.
fn reserve_without(
    apparent: usize,
    connection: &Connection,
    method: Method,
    context: &Context,
) -> Result<()> {
    let p = connection.field().p();
    let size = connection.size() as f64;
    let degree = (connection.degree() - apparent) as f64;
    let column_terms = size * (degree * p as f64 + apparent as f64 * size + 64.0);
    let word = size_of::<u64>() as f64;
    let bytes = match method {
        Method::Division => {
            2.0 * word * column_terms * (size + 4.0) * connection.columns.len().min(3) as f64
        }
        _ => column_terms * ((size + 2.0) * Packed::bytes_per_residue(p) as f64 + 2.0 * word),
    };
    let working = if method == Method::Series {
        series::working_bytes(connection, degree + 1.0)
    } else {
        0.0
    };
    context.reserve(
        bytes + working,
        "the whole curvature",
        Some(cheaper_function(connection, context)),
    )?;
    if p >= Packed::LIMIT && method != Method::Division {
        return Err(Error::Domain(format!(
            "the {} method needs a prime below 2^32",
            method.name()
        )));
    }
    Ok(())
}

/// The function to suggest in a refusal: one that gives an invariant of the curvature within the
/// budget.
fn cheaper_function(connection: &Connection, context: &Context) -> &'static str {
    let factorial_bytes = 100.0
        * ((connection.size() + connection.degree()) as f64).powi(2)
        * (connection.field().p() as f64).sqrt();
    if factorial_bytes < context.max_memory() as f64 {
        "curvature_charpoly"
    } else {
        "curvature_trace"
    }
}
