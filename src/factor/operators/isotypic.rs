//! Splits a direct sum of copies of one simple module. Here N(A_p) = 0 for an irreducible N, so no
//! polynomial in the curvature separates the copies.
//!
//! The module is a vector space over E = F_p(x)[T]/N, where T acts as A_p. Let u in E solve the
//! p-Riccati equation u^p + u^(p−1) = T, where u^(p−1) is a derivative. Then D − u has zero
//! curvature, so it kills some vectors, and each of them spans one copy over E.

use super::charpoly::PolyInT;
use super::piece::{ExponentialSolutions, FunctionMatrix, Piece, Split, derive};
use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};
use crate::local::twisted;
use crate::operator::Operator;
use crate::solutions::solutions;

/// The solutions f·exp(∫u) of a small piece, for the u that belongs to its factor T − c.
pub(super) fn exponential_solutions(
    piece: &Piece,
    factor: &PolyInT,
    u: Fraction<Fp>,
    context: &Context,
) -> Result<ExponentialSolutions> {
    let basis = solutions(&twisted(&piece.operator, &u, context)?, context)?;
    Ok(ExponentialSolutions {
        factor: factor.clone(),
        u,
        multipliers: basis.into_iter().map(Fraction::from).collect(),
    })
}

/// Splits off the factor of order 1 that kills the first known solution. That factor maps the other
/// solutions to solutions of the quotient.
pub(super) fn first_order_factor(
    piece: &Piece,
    index: usize,
    known: &ExponentialSolutions,
    context: &Context,
) -> Result<Split> {
    let field = piece.field();
    let (first, others) = known
        .multipliers
        .split_first()
        .expect("there is a solution");
    let copies = (piece.order() + 4).pow(2);
    context.reserve(copies as f64 * first.bytes() as f64, "this factor", None)?;
    let log_derivative =
        first.derivative() * first.inverse().expect("the solutions are independent");
    let image = |f: &Fraction<Fp>| {
        context
            .check()
            .map(|()| f.derivative() - f * &log_derivative)
    };
    let multipliers: Vec<_> = others.iter().map(image).collect::<Result<_>>()?;
    let right = Operator::new(
        field,
        vec![-&(&log_derivative + &known.u), Fraction::one(field)],
    );
    Ok(Split {
        solutions: (!multipliers.is_empty()).then(|| ExponentialSolutions {
            multipliers,
            ..known.clone()
        }),
        ..Split::within(
            index,
            right,
            "from a polynomial solution, once an exponential is taken out",
        )
    })
}

/// A proper right factor of a large piece whose characteristic polynomial is a power of T − c, in
/// quasi-linear time. It is `None` unless the piece is a left factor of a small operator.
///
/// The adjoint of the piece is then a right factor of the small adjoint, so its solutions are among
/// those of the small adjoint, which are cheap to find. Dividing them out leaves a left factor of
/// the adjoint, and the adjoint of that is the result. If they are a basis, one of them is kept.
pub(super) fn by_adjoint(
    piece: &Piece,
    u: &Fraction<Fp>,
    context: &Context,
) -> Result<Option<Split>> {
    let Some(multiple) = piece.small_multiple() else {
        return Ok(None);
    };
    let field = piece.field();
    let quiet = context.quiet();
    let dual = |operator: &Operator<Fp>| twisted(&operator.adjoint(&quiet)?, &-u, &quiet);
    let primitive = multiple.operator.primitive();
    let basis = solutions(&dual(&primitive)?, context)?;
    let basis: Vec<_> = basis
        .into_iter()
        .map(|z| Fraction::from(z) * primitive.leading())
        .collect();
    let mut rest = dual(&piece.operator)?.monic();
    // The solutions wanted are the combinations over F_p(x^p) that `rest` maps to zero. They form
    // the kernel of the Wronskian matrix of the images.
    let mut rows = vec![
        basis
            .iter()
            .map(|z| rest.apply(z, &quiet))
            .collect::<Result<Vec<_>>>()?,
    ];
    for i in 1..basis.len().min(multiple.order() - piece.order()) {
        context.check()?;
        rows.push(rows[i - 1].iter().map(Fraction::derivative).collect());
    }
    let wronskian = Matrix::from_entries(
        &FunctionField(*field),
        rows.len(),
        basis.len(),
        rows.concat(),
    );
    let combined = |weights: &Vec<Fraction<Fp>>| {
        let mut terms = weights.iter().zip(&basis);
        terms.try_fold(Fraction::zero(field), |sum, (c, z)| {
            context.check().map(|()| sum + c * z)
        })
    };
    let kernel = wronskian.kernel(&quiet)?;
    let mut found: Vec<_> = kernel
        .iter()
        .skip(usize::from(kernel.len() == piece.order()))
        .map(combined)
        .collect::<Result<_>>()?;
    while let Some(z) = found.pop() {
        let log_derivative = z.derivative() * z.inverse().expect("the solutions are independent");
        let factor = Operator::new(field, vec![-&log_derivative, Fraction::one(field)]);
        rest = rest.right_div(&factor, &quiet)?.0;
        found = found
            .iter()
            .map(|z| factor.apply(z, &quiet))
            .collect::<Result<_>>()?;
    }
    let right = twisted(&rest, u, &quiet)?.monic().adjoint(&quiet)?;
    Ok(Some(Split::within(
        0,
        right,
        "from the polynomial solutions of the adjoint",
    )))
}

/// Solves the p-Riccati equation from a piece that is a sum of m copies, where p does not divide m.
/// The solution is the trace over E of the connection matrix, divided by m.
pub(super) fn mean_trace(piece: &Piece, factor: &PolyInT, context: &Context) -> Result<PolyInT> {
    let order = piece.order();
    let degree = factor.len() - 1;
    let copies = order / degree;
    let curvature = piece.curvature(context)?;
    let functions = curvature.field();
    let from_columns = |columns: &[Vec<Fraction<Fp>>]| {
        Matrix::from_fn(functions, order, columns.len(), |i, j| {
            columns[j][i].clone()
        })
    };
    let powers = powers(curvature, degree, context)?;
    let column = |matrix: &FunctionMatrix, j: usize| {
        (0..order)
            .map(|i| matrix[(i, j)].clone())
            .collect::<Vec<_>>()
    };
    // If N is separable, then 1, D, …, D^(m−1) are a basis over E. Otherwise a power of D may
    // depend on the earlier ones, and is skipped.
    let is_field = !factor.derivative().is_zero();
    let mut chosen = Vec::new();
    let mut columns = Vec::new();
    for i in 0..order {
        if chosen.len() == copies {
            break;
        }
        columns.extend(powers.iter().map(|power| column(power, i)));
        if is_field || from_columns(&columns).rank(context)? == columns.len() {
            chosen.push(i);
        } else {
            columns.truncate(columns.len() - degree);
        }
    }
    let companion = piece.operator.companion()?;
    let derivatives: Vec<_> = chosen.iter().map(|&i| column(&companion, i)).collect();
    let solved = from_columns(&columns).solve(&from_columns(&derivatives), context)?;
    let solved = solved.expect("the columns are a basis");
    let scale = piece.field().inv(&piece.field().reduce(copies as u64));
    let scale = scale.expect("p does not divide the number of copies");
    let coeff = |j: usize| {
        let diagonal = (0..copies).map(|k| &solved[(k * degree + j, k)]);
        diagonal
            .fold(functions.zero(), |sum, entry| sum + entry)
            .scale(&scale)
    };
    Ok(Poly::new(functions, (0..degree).map(coeff).collect()))
}

/// The first `count` powers of a matrix.
fn powers(matrix: &FunctionMatrix, count: usize, context: &Context) -> Result<Vec<FunctionMatrix>> {
    let mut powers = vec![Matrix::identity(matrix.field(), matrix.rows())];
    for k in 1..count {
        context.check()?;
        powers.push(&powers[k - 1] * matrix);
    }
    Ok(powers)
}

/// A right factor that leaves exactly one copy as the left factor. As (D − u)^p = 0, the last
/// vector (D − u)^k·1 that is not zero is killed by D − u, so it spans one copy.
pub(super) fn without_one_copy(piece: &Piece, u: &PolyInT, context: &Context) -> Result<Split> {
    let field = piece.field();
    let order = piece.order();
    let growth = u.coeffs().iter().map(Fraction::bytes).sum::<usize>();
    let bytes = (order * (order + 16)) as f64 * field.p() as f64 * growth as f64;
    context.reserve(bytes, "this factor", None)?;
    let mut connection = piece.operator.companion()?;
    for (power, c) in powers(piece.curvature(context)?, u.len(), context)?
        .iter()
        .zip(u.coeffs())
    {
        context.check()?;
        connection = connection - power.scale(c);
    }
    let mut vector: Vec<_> = (0..order)
        .map(|i| connection.field().integer((i == 0).into()))
        .collect();
    context.stage("search for a horizontal vector", field.p(), || {
        for _ in 1..field.p() {
            let next = derive(&connection, &vector, context)?;
            if next.iter().all(Fraction::is_zero) {
                break;
            }
            vector = next;
            context.advance(1)?;
        }
        Ok(())
    })?;
    let right = piece
        .operator
        .gcrd(&Operator::new(field, vector), &context.quiet())?;
    Ok(Split::within(
        0,
        right,
        "from a horizontal vector, which spans one of the equal copies",
    ))
}
