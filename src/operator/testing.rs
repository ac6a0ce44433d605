//! Seeded random operators for the property tests.

use super::Operator;
use crate::arith::testing::Random;
use crate::arith::{Context, Field, Fp, Fraction, Poly};

impl Random {
    /// Of exactly this order, with polynomial coefficients of at most this degree.
    pub(crate) fn operator<F: Field>(
        &mut self,
        field: &F,
        degree: usize,
        order: usize,
    ) -> Operator<F> {
        let mut coeffs: Vec<_> = (0..order).map(|_| self.poly(field, degree + 1)).collect();
        let top = degree - self.pick(&[0, 0, 0, 1, degree]).min(degree);
        coeffs.push(self.poly_of_degree(field, top));
        Operator::from_polys(field, coeffs)
    }

    /// Of exactly this order, and of a kind that random operators seldom are: with rational
    /// coefficients, solutions, apparent singularities, or a leading coefficient that has repeated
    /// factors, p-th powers or all of F_p as roots. The degree is a guide.
    pub(crate) fn edgy_operator(
        &mut self,
        field: &Fp,
        degree: usize,
        order: usize,
    ) -> Operator<Fp> {
        let (p, x) = (field.p(), Poly::x(field));
        let base = self.operator(field, degree, order);
        let linear = self.poly_of_degree(field, 1);
        let with_leading = |factor: Poly<Fp>| {
            let extra = Fraction::from(factor - Poly::one(field)) * base.leading();
            &base + &Operator::monomial(extra, order)
        };
        match self.below(10) {
            0 => with_leading(x.pow(1 + self.below(3) as u64)),
            1 => with_leading(linear.pow(2 + self.below(2) as u64)),
            2 if p <= 7 => with_leading(x.pow(p) - &x),
            3 if p <= 7 => with_leading(linear.pow(p)),
            4 if order > 0 => {
                &base + &Operator::monomial(self.fraction(field, 2), self.below(order))
            }
            5 | 6 if order > 0 => {
                let solved = 1 + self.below(order.min(3));
                let left = self.operator(field, degree.min(1), order - solved);
                (0..solved).fold(left, |left, _| {
                    let right = self.solvable_first_order(field);
                    left.compose(&right, &Context::default()).unwrap()
                })
            }
            7 if order > 0 => {
                let (top, bottom) = (
                    self.euler_product(field, order),
                    self.euler_product(field, order),
                );
                bottom - top.scale(&x.into())
            }
            _ => base,
        }
    }

    /// With a solution f^e.
    fn solvable_first_order(&mut self, field: &Fp) -> Operator<Fp> {
        let degree = self.below(3);
        let (f, e) = (self.poly_of_degree(field, degree), self.elem(field));
        Operator::from_polys(field, vec![f.derivative().scale(&e), f])
    }

    /// ∏ (theta + a).
    fn euler_product(&mut self, field: &Fp, order: usize) -> Operator<Fp> {
        (0..order).fold(Operator::derivation(field, 0), |product, _| {
            let factor = Operator::from_polys(field, vec![self.poly(field, 1), Poly::x(field)]);
            factor.compose(&product, &Context::default()).unwrap()
        })
    }
}
