//! The cheap proof of irreducibility, by Norton's test with the curvature at one point.
//!
//! Let a proper right factor have the solutions V, and reduce the integer vectors of V modulo p. The
//! minors of V solve a system that is regular at the point, so they vanish there to an order that p
//! divides. The prime is above their degree, so that order is 0 and the factor stays regular. Hence
//! the curvature A at the point keeps V.
//!
//! Let f be an irreducible factor of the characteristic polynomial of A, and let θ be a polynomial
//! in A that is not zero and has θ·f(A) = 0. There are two cases.
//!
//! - θ kills V. Then every column of θ is orthogonal to V, and has a relation on the adjoint side.
//! - θ does not kill V. Then some deg f independent rows in the image of θ satisfy a relation of V.
//!   If θ has the rank k, one of them lies in the span of any k − deg f + 1 independent rows.
//!
//! So if those rows and one column have no relation within the bounds, there is no factor. That
//! takes r series on each side when k = deg f, where the search takes about r²/2.

use super::bound::Bounds;
use super::image::{Image, Side, ordinary_points};
use super::piece::Piece;
use super::relations::terms_needed;
use super::schedule::work;
use super::spaces::{evaluate, from_rows, rows_of, span};
use crate::arith::{
    Context, Error, Factorable, Fp, Matrix, Poly, Result, approximants, factor_polynomial, is_prime,
};
use crate::curvature::curvature_at;

/// Over Q the primes start here. Smaller ones are unlucky too often.
const FIRST_PRIME: u64 = 200;

/// After this many tests have found a relation, the operator is probably reducible.
const FAILED_TESTS: usize = 2;

/// The kernels take about this many steps of the curvature in one unit of [`work`].
const STEPS_PER_UNIT: f64 = 8.0;

/// The state of the test from one round to the next.
pub(super) struct Norton {
    /// How many rows the last matrix θ needed.
    rows: usize,
    last_prime: u64,
    failures: usize,
}

impl Norton {
    pub fn new() -> Self {
        Self {
            rows: 1,
            last_prime: FIRST_PRIME,
            failures: 0,
        }
    }

    /// The series and the degree on each side.
    fn systems(&self, order: usize, bounds: &Bounds) -> [(Side, usize, usize); 2] {
        [(Side::Direct, self.rows), (Side::Adjoint, 1)].map(|(side, vectors)| {
            let degree = bounds.relation_degree(side).unwrap_or(0);
            (side, vectors * order, degree)
        })
    }

    /// The work of the next test, which is infinite once the test has been given up.
    pub fn work(&self, order: usize, bounds: &Bounds) -> f64 {
        if self.failures == FAILED_TESTS {
            return f64::INFINITY;
        }
        let systems = self.systems(order, bounds);
        systems.iter().map(|(_, n, degree)| work(*n, *degree)).sum()
    }

    fn terms(&self, order: usize, bounds: &Bounds) -> usize {
        let systems = self.systems(order, bounds);
        let terms = systems.map(|(_, columns, degree)| terms_needed(columns, degree, 0));
        terms[0].max(terms[1])
    }

    /// Whether the operator has been proved irreducible within this budget. Orders that the
    /// characteristic polynomial rules out are struck from the bounds in any case.
    pub fn proves<F: Factorable>(
        &mut self,
        piece: &Piece<F>,
        bounds: &mut Bounds,
        budget: f64,
        context: &Context,
    ) -> Result<bool> {
        let order = piece.order();
        let quiet = context.quiet();
        if self.failures == FAILED_TESTS {
            return Ok(false);
        }
        let is_affordable = self.work(order, bounds) <= budget;
        let terms = if is_affordable {
            self.terms(order, bounds)
        } else {
            0
        };
        let Some(image) = self.next_image(piece, terms + order) else {
            return Ok(false);
        };
        let p = image.field().p();
        if curvature_work(p, order, piece.degree()) > budget {
            return Ok(false);
        }
        let curvature = match curvature_at(&image.operator, 0, &quiet) {
            Err(Error::Memory { .. }) => return Ok(false),
            other => other?,
        };
        let factors = factor_polynomial(&curvature.charpoly(&quiet)?, &quiet)?;
        strike_orders(bounds, &factors);
        if bounds.leave_no_order() {
            context.note(|| {
                format!("modulo {p}, the factors of the characteristic polynomial of the curvature leave no order for a factor")
            });
            return Ok(true);
        }
        let (rows, column) = best_matrix(&curvature, &factors);
        self.rows = rows.rows();
        if self.work(order, bounds) > budget || self.terms(order, bounds) > image.max_len() {
            return Ok(false);
        }
        let systems = self.systems(order, bounds);
        for ((side, columns, degree), vectors) in systems.into_iter().zip([rows, column]) {
            let len = terms_needed(columns, degree, 0);
            let series = image.coordinates(side, &vectors, order, len, &quiet)?;
            let series: Vec<_> = series.into_iter().flatten().map(|f| vec![f]).collect();
            let relations = context.stage("Norton's test", len as u64, || {
                approximants(&series, len, degree, context)
            })?;
            if !relations.is_empty() {
                self.failures += 1;
                return Ok(false);
            }
        }
        context.note(|| {
            let [(_, direct, bound), (_, adjoint, adjoint_bound)] = systems;
            format!(
                "Norton's test, with a polynomial in the curvature at {} modulo {p}: {direct} series have no relation of degree {bound}, \
                 and {adjoint} series of the adjoint have none of degree {adjoint_bound}",
                image.point
            )
        });
        Ok(true)
    }

    /// Over Q, the image modulo a new prime that leaves room for `terms` terms.
    fn next_image<F: Factorable>(&mut self, piece: &Piece<F>, terms: usize) -> Option<Image> {
        let leading = [piece.leading()];
        let point = ordinary_points(&leading).nth(self.failures)?;
        if let Some(same) = piece.field().as_prime_field() {
            return Image::new(&piece.coeffs, point, &same.field);
        }
        let primes = (self.last_prime.max(terms as u64) + 1..Fp::LIMIT).filter(|n| is_prime(*n));
        let mut fields = primes.map(Fp::of_prime);
        let image = fields.find_map(|field| Image::new(&piece.coeffs, point, &field))?;
        self.last_prime = image.field().p();
        Some(image)
    }
}

/// The curvature at a point takes p single steps, or about √p giant steps on whole matrices.
fn curvature_work(p: u64, order: usize, degree: usize) -> f64 {
    let window = (order + degree) as f64;
    let steps = (p as f64).min(64.0 * window * (p as f64).sqrt());
    steps * order as f64 * window / STEPS_PER_UNIT
}

/// A right factor of order m gives a factor of degree m of the characteristic polynomial.
fn strike_orders(bounds: &mut Bounds, factors: &[(Poly<Fp>, u64)]) {
    let mut is_sum = vec![false; bounds.0.len()];
    is_sum[0] = true;
    for (factor, power) in factors {
        let degree = factor.len() - 1;
        for _ in 0..*power {
            for m in (degree..is_sum.len()).rev() {
                is_sum[m] |= is_sum[m - degree];
            }
        }
    }
    for (bound, is_sum) in bounds.0.iter_mut().zip(is_sum) {
        *bound = bound.filter(|_| is_sum);
    }
}

/// The rows and the column to test, for the matrix θ that needs the fewest rows.
fn best_matrix(curvature: &Matrix<Fp>, factors: &[(Poly<Fp>, u64)]) -> (Matrix<Fp>, Matrix<Fp>) {
    let field = curvature.field();
    let order = curvature.rows();
    let values: Vec<_> = factors
        .iter()
        .map(|(f, _)| evaluate(f, curvature))
        .collect();
    let choice = |index: usize| {
        let mut theta = Matrix::identity(field, order);
        for other in (0..factors.len()).filter(|other| *other != index) {
            theta = theta * values[other].pow(factors[other].1);
        }
        while let next = &theta * &values[index]
            && !next.is_zero()
        {
            theta = next;
        }
        let image = span(field, order, rows_of(&theta));
        let needed = image.rows() + 2 - factors[index].0.len();
        let columns = span(field, order, rows_of(&theta.transpose()));
        let first =
            |space: &Matrix<Fp>, n| from_rows(field, order, rows_of(space).take(n).collect());
        (first(&image, needed), first(&columns, 1))
    };
    let choices = (0..factors.len()).map(choice);
    let best = choices.min_by_key(|(rows, _)| rows.rows());
    best.expect("the order is positive")
}
