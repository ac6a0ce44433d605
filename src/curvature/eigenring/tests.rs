//! Each route against the equation, and against the commutant of the curvature by definition.

use super::commutant::commutator;
use super::*;
use crate::arith::Poly;
use crate::arith::testing::{Random, fp};
use crate::curvature::division;

/// Checks that the matrices are independent and satisfy B' = BA − AB.
fn check_basis(operator: &Operator<Fp>, basis: &[Matrix<FunctionField<Fp>>]) {
    let (a, context) = (operator.companion().unwrap(), Context::default());
    for b in basis {
        assert_eq!(
            b.map(b.field(), Fraction::derivative),
            b * &a - &a * b,
            "{operator:?}"
        );
    }
    let entries = a.entries().len();
    let stacked = Matrix::from_fn(a.field(), basis.len(), entries, |i, j| {
        basis[i].entries()[j].clone()
    });
    assert_eq!(stacked.rank(&context), Ok(basis.len()), "{operator:?}");
}

#[test]
fn every_route_finds_the_whole_eigenring() {
    let (mut random, context) = (Random::new(1), Context::default());
    let mut between = 0;
    for _ in 0..200 {
        let (field, order) = (
            fp(random.pick(&[2, 3, 3, 5, 7])),
            random.pick(&[0, 1, 2, 2, 3, 3, 3]),
        );
        let degree = random.below(3);
        let operator = random.edgy_operator(&field, degree, order);
        let whole = division::of_operator(&operator, &context).unwrap();
        let dimension = order * order - commutator(&whole).rank(&context).unwrap();
        between += usize::from(order < dimension && dimension < order * order);
        assert_eq!(
            eigenring_dim(&operator, &context),
            Ok(dimension),
            "{operator:?}"
        );
        let mut bases = vec![eigenring(&operator, &context).unwrap()];
        if order > 0 {
            let pencil = Pencil::new(&Connection::of_operator(&operator).unwrap(), &context);
            bases.push(pencil.unwrap().basis(&context).unwrap());
        }
        for basis in bases {
            assert_eq!(basis.len(), dimension, "{operator:?}");
            check_basis(&operator, &basis);
        }
    }
    assert!(between > 5, "few curvatures were neither cyclic nor scalar");
}

/// The module is the sum of two that are trivial and one that is not.
#[test]
fn points_decide_a_curvature_that_is_not_cyclic() {
    let (mut random, context) = (Random::new(2), Context::default());
    let twisted = random.operator(&fp(37), 1, 1);
    assert_eq!(solution_dim(&twisted, &context), Ok(0));
    let operator = twisted
        .lclm(&Operator::derivation(&fp(37), 2), &context)
        .unwrap();
    assert_eq!(eigenring_dim(&operator, &context), Ok(5));
    let basis = eigenring(&operator, &context).unwrap();
    assert_eq!(basis.len(), 5);
    check_basis(&operator, &basis);
}

#[test]
fn solutions_and_rank_add_up_to_the_order() {
    let (mut random, context) = (Random::new(3), Context::default());
    for _ in 0..200 {
        let field = fp(random.pick(&[2, 3, 11, 101, 1009, 10007]));
        let (degree, order) = (random.below(4), random.below(5));
        let operator = random.edgy_operator(&field, degree, order);
        let rank = crate::curvature::curvature_rank(&operator, &context).unwrap();
        assert_eq!(
            solution_dim(&operator, &context),
            Ok(order - rank),
            "{operator:?}"
        );
    }
}

#[test]
fn constant_coefficients_give_the_basis_of_the_pencil() {
    let mut random = Random::new(4);
    let context = Context::default();
    for case in 0..40 {
        let field = fp([11, 13, 101][case % 3]);
        let repeated = random.poly_of_degree(&field, 1 + case % 2).pow(2);
        let product = repeated * random.poly_of_degree(&field, case / 2 % 2);
        let coeffs: Vec<_> = product
            .coeffs()
            .iter()
            .map(|&c| Poly::constant(&field, c))
            .collect();
        let connection = Connection::of_coeffs(&coeffs);
        let expected = Pencil::new(&connection, &context).unwrap().basis(&context);
        assert_eq!(constant::basis(&connection, &context), expected);
    }
}
