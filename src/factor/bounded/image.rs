//! The solutions of an operator at an ordinary point, as series modulo a prime.
//!
//! A solution y has the coordinates y, y′, …, y^(r−1), and is named by their values at the point.
//! A solution z of the adjoint has the coordinates Z_(r−1) = l_r·z and Z_(i−1) = l_i·z − Z_i′, and
//! is named by their values too. The sum Σ Z_i·y^(i) is constant, so the orthogonal of the
//! solutions of a right factor is the space of the solutions of a right factor of the adjoint.

use std::sync::OnceLock;

use super::piece::Piece;
use super::primes::{lift, reduce_all, search_fields};
use crate::arith::poly::{max_len, normalize};
use crate::arith::{Context, Factorable, Field, Fp, Matrix, Poly, Result, Rows, approximants};
use crate::operator::Operator;
use crate::solutions::series_solutions;

/// A system is given at least this many more equations than unknowns, if p leaves room for them.
pub(super) const MARGIN: usize = 16;

/// This many integers are tried for an ordinary point, beyond the number of singular ones.
const SPARE_POINTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Direct,
    Adjoint,
}

/// An operator modulo p, moved so that an ordinary point lies at 0.
pub(super) struct Image {
    pub point: i64,
    pub operator: Operator<Fp>,
    coeffs: Vec<Poly<Fp>>,
    adjoint: OnceLock<Operator<Fp>>,
}

/// The integers from 1 on at which none of the polynomials vanishes. The point 0 is left out,
/// since a series at a centre of symmetry has gaps, and gaps give false relations.
pub(super) fn ordinary_points<'a, F: Field>(
    polys: &'a [&'a Poly<F>],
) -> impl Iterator<Item = i64> + 'a {
    let count = polys.iter().map(|f| f.len()).sum::<usize>() + SPARE_POINTS;
    let is_root = |f: &Poly<F>, a: i64| f.field().is_zero(&f.eval(&f.field().integer(a)));
    (1..=count as i64).filter(move |a| !polys.iter().any(|f| is_root(f, *a)))
}

impl Image {
    /// It is `None` if the point is singular modulo the prime, or the prime is too small for a series.
    pub fn new<F: Field>(coeffs: &[Poly<F>], point: i64, field: &Fp) -> Option<Self> {
        let shift = field.integer(point);
        let reduced = reduce_all(coeffs, field)?;
        let coeffs: Vec<_> = reduced.iter().map(|l| l.translate(&shift)).collect();
        let is_usable = coeffs.last()?.coeff(0) != 0 && field.p() > 2 * coeffs.len() as u64;
        is_usable.then(|| Self {
            point,
            operator: Operator::from_polys(field, coeffs.clone()),
            coeffs,
            adjoint: OnceLock::new(),
        })
    }

    /// Each attempt has a point and a prime of its own, as far as the field has enough.
    pub fn of_attempt<F: Factorable>(piece: &Piece<F>, attempt: usize) -> Option<Self> {
        let leading = [piece.leading()];
        let points = ordinary_points(&leading).take(attempt % SPARE_POINTS + 1);
        let point = points.last()?;
        search_fields(piece.field(), attempt).find_map(|p| Self::new(&piece.coeffs, point, &p))
    }

    pub fn field(&self) -> &Fp {
        self.operator.field()
    }

    pub fn order(&self) -> usize {
        self.coeffs.len() - 1
    }

    /// How many terms of every coordinate are determined modulo p.
    pub fn max_len(&self) -> usize {
        usize::try_from(self.field().p()).unwrap_or(usize::MAX) - self.order()
    }

    /// The first `count` coordinates, each to `len` terms, of the solutions that the rows of
    /// `vectors` name. Item i holds coordinate i of every solution; for the adjoint, Z_(r−1−i).
    pub fn coordinates(
        &self,
        side: Side,
        vectors: &Matrix<Fp>,
        count: usize,
        len: usize,
        context: &Context,
    ) -> Result<Rows> {
        let field = self.field();
        let order = self.order();
        let bytes = 8.0 * (order + count * vectors.rows()) as f64 * len as f64;
        context.reserve(bytes, "the search for a factor", None)?;
        let operator = match (side, self.adjoint.get()) {
            (Side::Direct, _) => &self.operator,
            (Side::Adjoint, Some(adjoint)) => adjoint,
            (Side::Adjoint, None) => {
                let adjoint = self.operator.adjoint(context)?;
                self.adjoint.get_or_init(|| adjoint)
            }
        };
        let known = (len + count).max(order);
        let basis = series_solutions(operator, known as u64, context)?;
        let name = |y: &Poly<Fp>| {
            let coordinates = self.derive(side, y.truncate(order), order, order);
            let mut values: Vec<_> = coordinates.iter().map(|f| f.coeff(0)).collect();
            if side == Side::Adjoint {
                values.reverse();
            }
            values
        };
        let names = basis.iter().flat_map(name).collect();
        let inverse = Matrix::from_entries(field, order, order, names).inverse(context)?;
        let weights = vectors * &inverse.expect("the point is ordinary, and p is above the order");
        let mut rows = vec![Vec::new(); count];
        for j in 0..vectors.rows() {
            context.check()?;
            let mut terms = vec![0; known];
            for (y, weight) in basis.iter().zip(weights.row(j)).filter(|(_, c)| **c != 0) {
                field.add_scaled(&mut terms, y.coeffs(), weight);
            }
            let derived = self.derive(side, Poly::new(field, terms), count, known);
            for (row, coordinate) in rows.iter_mut().zip(derived) {
                row.push(coordinate.truncate(len));
            }
        }
        Ok(rows)
    }

    /// The first coordinates of a solution of which `known` terms are given.
    fn derive(&self, side: Side, solution: Poly<Fp>, count: usize, known: usize) -> Vec<Poly<Fp>> {
        let mut coordinates: Vec<Poly<Fp>> = Vec::new();
        for l in self.coeffs.iter().rev().take(count) {
            let derivative = coordinates.last().map(Poly::derivative);
            coordinates.push(match (side, derivative) {
                (Side::Direct, None) => solution.clone(),
                (Side::Direct, Some(derivative)) => derivative,
                (Side::Adjoint, None) => l.mul_trunc(&solution, known),
                (Side::Adjoint, Some(derivative)) => l.mul_trunc(&solution, known) - derivative,
            });
        }
        coordinates
    }

    /// The coefficients of an operator of at most this degree that seems to kill the solutions
    /// that the rows of `space` name. Its order is their number, and its leading term is monic.
    fn equation(
        &self,
        space: &Matrix<Fp>,
        degree: usize,
        context: &Context,
    ) -> Result<Option<Vec<Poly<Fp>>>> {
        // The multiples of a factor of the next lower order leave two polynomials free.
        let len = (2 * (degree + 1) + space.rows() + MARGIN).min(self.max_len());
        let series = self.coordinates(Side::Direct, space, space.rows() + 1, len, context)?;
        let rows = approximants(&series, len, degree, context)?;
        let is_full = |row: &Vec<Poly<Fp>>| !row[space.rows()].is_zero();
        Ok(rows.into_iter().next().filter(is_full).map(|mut row| {
            normalize(&mut row);
            row
        }))
    }

    /// A degree at which the right factor whose solutions are `space` is found, if there is one.
    /// `degree` is that of the relation that led to the space.
    fn factor_degree(
        &self,
        space: &Matrix<Fp>,
        degree: usize,
        context: &Context,
    ) -> Result<Option<usize>> {
        // Each further derivative adds at most the degree of the operator to that of a relation.
        let largest = self.order().pow(2) * (degree + max_len(&self.coeffs));
        let largest = largest.min(self.max_len() - 1);
        let mut tried = degree.max(MARGIN).min(largest);
        loop {
            if let Some(coeffs) = self.equation(space, tried, context)? {
                let factor = Operator::from_polys(self.field(), coeffs);
                if self.operator.right_rem(&factor, context)?.is_zero() {
                    return Ok(Some(tried));
                }
            }
            if tried == largest {
                return Ok(None);
            }
            tried = (2 * tried).min(largest);
        }
    }
}

/// Gives the reduction of one space of solutions, as independent rows, or `None` at an unlucky prime.
pub(super) type SpaceAt<'a> = dyn Fn(&Image, &Context) -> Result<Option<Matrix<Fp>>> + Sync + 'a;

/// The proper right factor that has this space of solutions, with polynomial coefficients. `divides`
/// is its proof. `degree` is a first guess at its degree.
pub(super) fn factor_of_space<F: Factorable>(
    piece: &Piece<F>,
    first: &Image,
    space: &SpaceAt,
    degree: usize,
    divides: &dyn Fn(&Operator<F>) -> Result<bool>,
    context: &Context,
) -> Result<Option<Operator<F>>> {
    let quiet = context.quiet();
    let is_proper = |space: &Matrix<Fp>| (1..piece.order()).contains(&space.rows());
    let Some(known) = space(first, &quiet)?.filter(is_proper) else {
        return Ok(None);
    };
    let Some(degree) = first.factor_degree(&known, degree, &quiet)? else {
        return Ok(None);
    };
    let equation = |field: &Fp, context: &Context| {
        let Some(image) = Image::new(&piece.coeffs, first.point, field) else {
            return Ok(None);
        };
        let Some(space) = space(&image, context)?.filter(|s| s.rows() == known.rows()) else {
            return Ok(None);
        };
        let back = field.integer(-first.point);
        let moved = |coeffs: Vec<Poly<Fp>>| coeffs.iter().map(|l| l.translate(&back)).collect();
        Ok(image.equation(&space, degree, context)?.map(moved))
    };
    let operator = |coeffs: &[Poly<F>]| Operator::from_polys(piece.field(), coeffs.to_vec());
    let proves = |coeffs: &[Poly<F>]| divides(&operator(coeffs));
    let lifted = lift(piece.field(), first.field(), context, &equation, &proves)?;
    Ok(lifted.as_deref().map(operator))
}
