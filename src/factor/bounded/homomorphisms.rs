//! The operators that take the solutions of one operator to those of another.
//!
//! Such an operator R = Σ R_i·D^i acts on the solutions y_k of the source as a constant matrix C:
//! R(y_k) = Σ C_kj·z_j. So R_i = Σ C_kj·z_j·Z_ki, where the Z_k are the solutions of the adjoint
//! that are dual to the y_k. Given a denominator and a degree for the R_i, it is a linear condition
//! on C that these series are fractions of that size (Singer 1996).
//!
//! The sizes come from Cramer's rule. R_i times the Wronskian of the y_k is the determinant in which
//! the R(y_k) replace the y_k^(i). Let σ be the largest slope of the source at a place, and let g be
//! the least difference between an exponent of the target and one of the source that can belong to
//! y and R(y). Each derivative lowers an exponent by at most 1 + σ, and the exponent of the Wronskian
//! is at most Σ e − r(r − 1)/2. So R_i has a valuation of at least g + (1 + σ)·i − σ·r(r − 1)/2. At
//! infinity the same holds with σ − 1 for 1 + σ. At the usual apparent points of the source the
//! Wronskian has a simple zero, so R_i has at most a simple pole.
//!
//! The conditions have at least as many solutions modulo a prime as there are operators over Q, and
//! each lifted one is proved by division. So the basis is complete.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::bound::{OUT_OF_REACH, largest_slope, mean_exponents, natural_below};
use super::image::{Image, MARGIN, Side, ordinary_points};
use super::primes::{lift, reduce_all, search_fields};
use super::spaces::{from_rows, generic_elements, left_kernel, rows_of, trace_rank};
use crate::arith::poly::make_primitive;
use crate::arith::{
    Context, Echelon, Error, Factorable, Field, Fp, Fraction, Inserted, Matrix, Poly, Result,
    parallel,
};
use crate::local;
use crate::operator::Operator;
use crate::solutions::series_solutions;

/// The number of equations is doubled this many times before the lift is given up.
const ATTEMPTS: usize = 6;

/// This many homomorphisms are tried for an invertible one, before the ranks are counted.
const TRIALS: usize = 4;

/// Every homomorphism is a list of polynomials with at most `len` terms, over `denominator`.
struct Sizes<F: Field> {
    denominator: Poly<F>,
    len: usize,
}

/// A basis over the ground field of the operators R, of order below that of `source`, that take
/// solutions of `source` to solutions of `target`. They come by rising order. Modulo p, only the
/// degrees are sought that the exponents allow when they are read as small fractions.
///
/// ```
/// use dfq::{Context, Operator, Rationals};
///
/// // D takes the solutions of Airy's operator to their derivatives.
/// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
/// let derived = Operator::from_integers(&Rationals, &[&[0, 0, -1], &[-1], &[0, 1]]);
/// let basis = dfq::factor::homomorphisms(&airy, &derived, &Context::default())?;
/// assert_eq!(basis, [Operator::from_integers(&Rationals, &[&[], &[1]])]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn homomorphisms<F: Factorable>(
    source: &Operator<F>,
    target: &Operator<F>,
    context: &Context,
) -> Result<Vec<Operator<F>>> {
    let field = source.field();
    let order = source.nonzero_order()?;
    if order == 0 || target.nonzero_order()? == 0 {
        return Ok(Vec::new());
    }
    context.algorithm(
        "homomorphisms from series at one point",
        "Singer 1996",
        || {
            "the exponents bound the poles, and the action on the solutions is a constant matrix"
                .into()
        },
    );
    let (source, target) = (source.primitive(), target.primitive());
    let Some(sizes) = context.stage("degree bounds", 0, || {
        sizes(&source, &target, &context.quiet())
    })?
    else {
        context.note(|| "the exponents leave no homomorphism".into());
        return Ok(Vec::new());
    };
    context.note(|| {
        let poles = sizes.denominator.len() - 1;
        format!(
            "the coefficients have a degree of at most {} over one of {poles}",
            sizes.len - 1
        )
    });
    let coeffs = [&source, &target].map(Operator::primitive_coeffs);
    let point = common_point(&[&source, &target])?;
    let images = |field: &Fp| {
        let [a, b] = [0, 1].map(|i| Image::new(&coeffs[i], point, field));
        a.zip(b)
    };
    let operators = |polys: &[Poly<F>]| {
        let (bottom, tops) = polys.split_last().expect("the denominator comes last");
        let fraction = |top: &Poly<F>| Fraction::reduced(top, bottom);
        let operator = |tops: &[Poly<F>]| Operator::new(field, tops.iter().map(fraction).collect());
        tops.chunks(order).map(operator).collect::<Vec<_>>()
    };
    let quiet = context.quiet();
    let proves = |polys: &[Poly<F>]| {
        for map in operators(polys) {
            if !target
                .compose(&map, &quiet)?
                .right_rem(&source, &quiet)?
                .is_zero()
            {
                return Ok(false);
            }
        }
        Ok(true)
    };
    for attempt in 0..ATTEMPTS {
        let surplus = (coeffs[1].len() + MARGIN) << attempt;
        let first = search_fields(field, attempt).find_map(|field| images(&field));
        let Some((first, _)) =
            first.filter(|(a, b)| sizes.len + surplus <= a.max_len().min(b.max_len()))
        else {
            break;
        };
        let image = |field: &Fp, context: &Context| {
            let denominator = reduce_all(std::slice::from_ref(&sizes.denominator), field);
            let (Some((source, target)), Some(mut denominator)) = (images(field), denominator)
            else {
                return Ok(None);
            };
            let sizes = Sizes {
                denominator: denominator.swap_remove(0),
                len: sizes.len,
            };
            candidates(&source, &target, &sizes, surplus, context).map(Some)
        };
        if let Some(polys) = lift(field, first.field(), context, &image, &proves)? {
            return Ok(operators(&polys));
        }
    }
    Err(Error::Domain(format!(
        "the exponents allow a homomorphism of degree {}, which takes more terms than a series has modulo the prime",
        sizes.len - 1
    )))
}

/// It is `None` if the exponents rule out every homomorphism.
fn sizes<F: Factorable>(
    source: &Operator<F>,
    target: &Operator<F>,
    context: &Context,
) -> Result<Option<Sizes<F>>> {
    let order = source.nonzero_order()?;
    let own = local::singular_places(source, context)?;
    let mut places = own.places;
    if source != target {
        for place in local::singular_places(target, context)?.places {
            if places
                .iter()
                .all(|known| known.polynomial() != place.polynomial())
            {
                places.push(place);
            }
        }
    }
    let mut poles = Vec::new();
    let mut degree = RBig::from(own.apparent.len() - 1);
    for place in &places {
        let from = mean_exponents(source, place, context)?;
        let to = mean_exponents(target, place, context)?;
        let pairs = from.iter().flat_map(|e| to.iter().map(move |f| (e, f)));
        let pairs = pairs.filter(|(e, f)| e.slope == f.slope);
        let gaps = pairs.map(|(e, f)| (&f.mean - &e.mean, e.slope.is_zero()));
        let gaps = gaps.filter(|(gap, is_regular)| gap.is_int() || !is_regular);
        let Some(gap) = gaps.map(|(gap, _)| gap).min() else {
            return Ok(None);
        };
        let slope = largest_slope(&from);
        let pole = &slope * RBig::from(order * (order - 1) / 2) - gap;
        match place.polynomial() {
            Some(point) => {
                let power = pole.floor().max(0.into());
                degree += RBig::from(&power * place.degree());
                poles.push((point, power));
            }
            None => degree += pole + (RBig::ONE - slope).max(RBig::ZERO) * RBig::from(order - 1),
        }
    }
    let Some(degree) = natural_below(&degree) else {
        return Ok(None);
    };
    let sizes = poles.iter().map(|(point, power)| power * (point.len() - 1));
    let size = natural_below(&sizes.sum::<IBig>().into())
        .unwrap_or(0)
        .max(degree);
    if size == OUT_OF_REACH {
        return Err(Error::Domain(
            "the exponents allow a homomorphism of a degree above 10^9".into(),
        ));
    }
    // Over Q, the coefficients of the denominator have about as many digits as its degree.
    let digits = if source.field().characteristic() == 0 {
        size as f64
    } else {
        0.0
    };
    let series = 8.0 * (order * order + target.nonzero_order()?) as f64;
    let what = format!("a homomorphism of degree {size}");
    context.reserve(size as f64 * (series + digits), &what, None)?;
    let mut denominator = own.apparent;
    for (point, power) in poles {
        context.check()?;
        denominator = denominator * point.pow(u64::try_from(power).expect("the size is bounded"));
    }
    Ok(Some(Sizes {
        denominator: denominator.monic(),
        len: degree + 1,
    }))
}

/// The numerators of an echelon basis of the operators that meet the conditions, and last their
/// denominator. `surplus` terms of each numerator are made to vanish.
fn candidates(
    source: &Image,
    target: &Image,
    sizes: &Sizes<Fp>,
    surplus: usize,
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let field = source.field();
    let (order, count) = (source.order(), target.order());
    let unknowns = (order * count) as f64;
    let bytes = 24.0 * unknowns * (order * surplus) as f64;
    context.reserve(bytes, "the equations of these homomorphisms", None)?;
    let len = sizes.len + surplus;
    let shift = field.integer(source.point);
    let denominator = sizes.denominator.translate(&shift);
    let identity = |size| Matrix::identity(field, size);
    let duals = source.coordinates(Side::Adjoint, &identity(order), order, len, context)?;
    let solutions = target.coordinates(Side::Direct, &identity(count), 1, len, context)?;
    let scaled: Vec<_> = solutions[0]
        .iter()
        .map(|z| z.mul_trunc(&denominator, len))
        .collect();
    let equations = parallel::try_map(0..order * count, |index| {
        context.check()?;
        let product = |dual: &Vec<Poly<Fp>>| &dual[index / count] * &scaled[index % count];
        let tail = |f: Poly<Fp>| (sizes.len..len).map(move |n| f.coeff(n));
        Ok(duals.iter().map(product).flat_map(tail).collect::<Vec<_>>())
    })?;
    let actions = left_kernel(&from_rows(field, order * surplus, equations), context)?;
    // A row holds the numerators by falling order, each by falling degree.
    let mut rows = Vec::new();
    for action in rows_of(&actions) {
        context.check()?;
        let combined = |weights: &[u64]| {
            let terms = scaled.iter().zip(weights).map(|(z, c)| z.scale(c));
            terms.fold(Poly::zero(field), |sum, term| sum + term)
        };
        let images: Vec<_> = action.chunks(count).map(combined).collect();
        let numerator = |dual: &Vec<Poly<Fp>>| {
            let terms = dual
                .iter()
                .zip(&images)
                .map(|(a, b)| a.mul_trunc(b, sizes.len));
            let sum = terms.fold(Poly::zero(field), |sum, term| sum + term);
            let sum = sum.translate(&field.neg(&shift));
            (0..sizes.len).rev().map(move |n| sum.coeff(n))
        };
        rows.push(duals.iter().flat_map(numerator).collect());
    }
    let basis = reduced_echelon(&from_rows(field, order * sizes.len, rows), context)?;
    let mut entries = basis.entries().to_vec();
    entries.reverse();
    let numerators = entries
        .chunks(sizes.len)
        .map(|c| Poly::new(field, c.to_vec()));
    let mut polys: Vec<_> = numerators.chain([sizes.denominator.clone()]).collect();
    make_primitive(&mut polys);
    Ok(polys)
}

/// The reduced echelon basis of the span of the rows.
fn reduced_echelon(matrix: &Matrix<Fp>, context: &Context) -> Result<Matrix<Fp>> {
    let field = matrix.field();
    let mut echelon = Echelon::new(field, matrix.cols());
    let mut rows = Vec::new();
    for row in rows_of(matrix) {
        if let Inserted::Row { lead, row, .. } = echelon.insert(row) {
            rows.push((lead, row.to_vec()));
        }
    }
    rows.sort();
    let pivots = Matrix::from_fn(field, rows.len(), rows.len(), |i, j| rows[i].1[rows[j].0]);
    let rows = from_rows(
        field,
        matrix.cols(),
        rows.into_iter().map(|(_, row)| row).collect(),
    );
    match pivots.inverse(context)? {
        Some(inverse) if rows.rows() > 0 => Ok(inverse * rows),
        _ => Ok(rows),
    }
}

/// An integer that is an ordinary point of all the operators, which have polynomial coefficients.
pub(super) fn common_point<F: Field>(operators: &[&Operator<F>]) -> Result<i64> {
    let leading = |operator: &&Operator<F>| operator.leading().numerator().into_owned();
    let leading: Vec<_> = operators.iter().map(leading).collect();
    let leading: Vec<_> = leading.iter().collect();
    let point = ordinary_points(&leading).next();
    point.ok_or_else(|| Error::Domain("the prime is too small: every point is singular".into()))
}

/// For each operator R, the matrix whose row j holds the first `width` derivatives of R(y) at an
/// ordinary point, for the solution y of `source` that has the j-th unit vector as its derivatives.
pub(super) fn actions<F: Field>(
    source: &Operator<F>,
    maps: &[Operator<F>],
    point: i64,
    width: usize,
    context: &Context,
) -> Result<Vec<Matrix<F>>> {
    let field = source.field();
    let order = source.nonzero_order()?;
    let shift = field.integer(point);
    let len = order + width;
    let solutions = series_solutions(&source.translate(&shift, context)?, len as u64, context)?;
    let mut factorials = vec![field.one()];
    for k in 1..order.max(width) {
        factorials.push(field.mul(&factorials[k - 1], &field.integer(k as i64)));
    }
    let action = |map: &Operator<F>| {
        let series = |c: &Fraction<F>| c.translate(&shift).series(width, context);
        let coeffs: Vec<_> = map.coeffs().iter().map(series).collect::<Result<_>>()?;
        let mut rows = Vec::new();
        for (y, factorial) in solutions.iter().zip(&factorials) {
            context.check()?;
            let mut derivative = y.scale(&field.inv(factorial).expect("p is above the order"));
            let mut image = Poly::zero(field);
            for c in &coeffs {
                image = image + c.mul_trunc(&derivative, width);
                derivative = derivative.derivative();
            }
            rows.push(
                (0..width)
                    .map(|k| field.mul(&image.coeff(k), &factorials[k]))
                    .collect(),
            );
        }
        Ok(from_rows(field, width, rows))
    };
    maps.iter().map(action).collect()
}

/// Whether a gauge transformation over Q(x) takes one operator to the other. Modulo p it must have
/// a degree that the exponents allow, as for [`homomorphisms`].
///
/// ```
/// use dfq::{Context, Operator, Rationals};
///
/// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
/// let derived = Operator::from_integers(&Rationals, &[&[0, 0, -1], &[-1], &[0, 1]]);
/// assert!(dfq::factor::are_gauge_equivalent(&airy, &derived, &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn are_gauge_equivalent<F: Factorable>(
    a: &Operator<F>,
    b: &Operator<F>,
    context: &Context,
) -> Result<bool> {
    let order = a.nonzero_order()?;
    if order != b.nonzero_order()? || order == 0 {
        return Ok(a.order() == b.order());
    }
    let (a, b) = (a.primitive(), b.primitive());
    let quiet = context.quiet();
    let maps = |source: &Operator<F>, target: &Operator<F>| {
        let basis = homomorphisms(source, target, context)?;
        actions(source, &basis, common_point(&[&a, &b])?, order, &quiet)
    };
    let forth = maps(&a, &b)?;
    if forth.is_empty() {
        return Ok(false);
    }
    for map in generic_elements(&forth, TRIALS) {
        if map.rank(&quiet)? == order {
            return Ok(true);
        }
    }
    // Let two modules have m_i and n_i copies of each indecomposable one, whose endomorphisms have
    // the dimension d_i modulo their radical. The trace pairs the maps in both directions with the
    // rank Σ d_i·m_i·n_i. So Σ d_i·(m_i − n_i)² is a sum of three such ranks.
    let rank = |pair: [&[Matrix<F>]; 2]| trace_rank(a.field(), pair, &quiet);
    let [own, other] = [maps(&a, &a)?, maps(&b, &b)?];
    Ok(rank([&own, &own])? + rank([&other, &other])? == 2 * rank([&forth, &maps(&b, &a)?])?)
}
