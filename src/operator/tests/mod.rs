//! Every fast route against the plain rule that defines it.

mod closure;
mod division;
mod product;
mod toolbox;

use super::Operator;
use crate::arith::axioms::RingAxioms;
use crate::arith::testing::{Random, in_every_field};
use crate::arith::{Context, Field, Fraction};

/// Of order at most `order`: dense or sparse, with constant, polynomial or rational coefficients.
fn any_operator<F: Field>(random: &mut Random, field: &F, order: usize) -> Operator<F> {
    let (order, kind) = (random.below(order + 1), random.below(5));
    let mut coeff = |_| match kind {
        0 => random.poly(field, 1).into(),
        1 => random.fraction(field, 2),
        2 if random.below(2) == 0 => Fraction::zero(field),
        _ => random.poly(field, 3).into(),
    };
    let operator = Operator::new(field, (0..=order).map(&mut coeff).collect());
    if operator.is_zero() {
        Operator::derivation(field, order)
    } else {
        operator
    }
}

/// Σ a_i·(D^i·B).
pub(super) fn plain_product<F: Field>(a: &Operator<F>, b: &Operator<F>) -> Operator<F> {
    let derived = std::iter::successors(Some(b.clone()), |b| Some(b.derive()));
    let terms = a.coeffs().iter().zip(derived);
    terms.fold(Operator::zero(a.field()), |sum, (l, b)| sum + b.scale(l))
}

/// Σ a_i·f^(i).
pub(super) fn plain_image<F: Field>(a: &Operator<F>, f: &Fraction<F>) -> Fraction<F> {
    let derived = std::iter::successors(Some(f.clone()), |f| Some(f.derivative()));
    let terms = a.coeffs().iter().zip(derived);
    terms.fold(Fraction::zero(a.field()), |sum, (l, f)| sum + l * &f)
}

#[test]
fn operators_are_a_ring() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let operators = RingAxioms {
            one: Operator::derivation(field, 0),
            add: &|a, b| a + b,
            sub: &|a, b| a - b,
            mul: &|a, b| a.compose(b, &Context::default()).unwrap(),
            commutative: false,
        };
        operators.check(6, || any_operator(random, field, 3));
    }
    in_every_field!(check);
}
