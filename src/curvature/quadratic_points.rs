//! The values of the curvature at points of F_(p²), for an operator whose degree is above p.
//!
//! Such a point is a + √n, with a in F_p and n not a square. It counts twice, because the value at
//! its conjugate is the conjugate value. Writing each series as a pair of series over F_p turns
//! the operator at that point into a system of twice the order over F_p, which the vector kernel
//! expands. A point costs O(r²·p²), whatever the degree.

use super::Connection;
use super::expansion::{self, FactorialTable};
use crate::arith::kernel::Expansion;
use crate::arith::{Context, Extension, Field, Fp, Matrix, Poly, Result};

/// The points a + √n for one n.
pub(super) struct QuadraticPoints {
    nonsquare: u64,
    /// The operator at x + √n, on the basis y, √n·y, y′, √n·y′, … Its matrix is a companion matrix
    /// of 2 × 2 blocks, so two columns are stored. The denominator is the norm of l(x + √n).
    doubled: Connection,
}

/// The field in which x stands for a + √n.
fn field_of(field: &Fp, a: u64, nonsquare: u64) -> Extension<Fp> {
    let at_zero = Poly::new(field, vec![field.neg(&nonsquare), 0, 1]);
    Extension::new(at_zero.translate(&field.neg(&a)))
}

impl QuadraticPoints {
    /// One family for each n, so that no two points are conjugate. The prime is odd.
    pub fn families(connection: &Connection) -> impl Iterator<Item = Self> {
        let field = connection.field();
        let nonsquares = (2..field.p()).filter(|n| field.pow(n, field.p() / 2) != 1);
        nonsquares.map(|n| Self::new(connection, n))
    }

    fn new(connection: &Connection, nonsquare: u64) -> Self {
        let extension = field_of(connection.field(), 0, nonsquare);
        let root = extension.generator();
        let moved = |f: &Poly<Fp>, to: &Poly<Fp>| extension.embed_poly(f).translate(to);
        let conjugate_lead = moved(&connection.lead, &-&root);
        let parts = |f: &Poly<Fp>| {
            let product = moved(f, &root) * &conjugate_lead;
            [0, 1].map(|power| extension.component(&product, power))
        };
        let mut columns = vec![Vec::new(); 2];
        for [rational, radical] in connection.columns[0].iter().map(parts) {
            columns[0].extend([rational.clone(), radical.scale(&nonsquare)]);
            columns[1].extend([radical, rational]);
        }
        let [norm, _] = parts(&connection.lead);
        Self {
            nonsquare,
            doubled: Connection {
                lead: norm,
                columns,
                is_companion: true,
            },
        }
    }

    /// The a for which a + √n is an ordinary point.
    pub fn ordinary(&self) -> impl Iterator<Item = u64> {
        self.doubled.ordinary_points()
    }

    /// The curvature at each a + √n, over the field in which x stands for that point.
    /// It reports p units of progress for each point.
    pub fn values(&self, points: &[u64], context: &Context) -> Result<Vec<Matrix<Extension<Fp>>>> {
        let field = self.doubled.field();
        let order = self.doubled.size() / 2;
        let terms = (self.doubled.degree() as u64).min(field.p()) as usize;
        let bytes = Expansion::bytes(2 * order, 2, terms) * rayon::current_num_threads() as f64;
        context.reserve(bytes, "the values at the points", Some("curvature_trace"))?;
        let factorials = FactorialTable::new(field);
        let values = expansion::values(&self.doubled, points, &factorials, context)?;
        let over_extension = |(&a, value): (&u64, Matrix<Fp>)| {
            let root = Poly::new(field, vec![field.neg(&a), 1]);
            let entry = |i: usize, j: usize| {
                root.scale(&value[(2 * i, 2 * j + 1)])
                    + Poly::constant(field, value[(2 * i, 2 * j)])
            };
            Matrix::from_fn(&field_of(field, a, self.nonsquare), order, order, entry)
        };
        Ok(points.iter().zip(values).map(over_extension).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Fraction;
    use crate::arith::testing::{Random, fp};
    use crate::curvature::{Method, curvature};

    #[test]
    fn the_values_are_those_of_the_whole_matrix() {
        let mut random = Random::new(1);
        let context = Context::default();
        for (p, degree, order) in [(3, 2, 4), (3, 7, 2), (5, 1, 2), (7, 9, 3), (37, 4, 2)] {
            let operator = random.operator(&fp(p), degree, order);
            let whole = curvature(&operator, Method::Katz, &context).unwrap().matrix;
            let connection = Connection::of_operator(&operator).unwrap();
            for family in QuadraticPoints::families(&connection).take(2) {
                let points: Vec<_> = family.ordinary().take(5).collect();
                for value in family.values(&points, &context).unwrap() {
                    let field = value.field();
                    let at_point = |f: &Fraction<Fp>| {
                        let inverse = field.inv(&field.reduce(f.denominator())).unwrap();
                        field.mul(&field.reduce(&f.numerator()), &inverse)
                    };
                    assert_eq!(value, whole.map(field, at_point));
                }
            }
        }
    }
}
