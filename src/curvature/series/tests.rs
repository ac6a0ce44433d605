//! The series method against Katz's recurrence, where its own routes part.

use super::Plan;
use super::local::Cofactor;
use super::poles::{Pole, PoleBounds};
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Error, Field, Fp, FunctionField, Matrix, Packed, Poly};
use crate::curvature::bounds::apparent_factor;
use crate::curvature::{Connection, Method, curvature};
use crate::operator::Operator;

fn whole(operator: &Operator<Fp>, method: Method) -> Matrix<FunctionField<Fp>> {
    let context = Context::default();
    let answer = curvature(operator, method, &context).unwrap();
    answer.into_matrix(&context).unwrap()
}

fn dense(random: &mut Random, field: &Fp, degree: usize, order: usize) -> Operator<Fp> {
    let coeffs = (0..=order).map(|_| random.poly_of_degree(field, degree));
    Operator::from_polys(field, coeffs.collect())
}

/// The orders have loops of their own up to 6, and an odd one has a row of zeros. In the last
/// shape, the power of l that divides the series is longer than they are.
#[test]
fn every_order_agrees_with_katz() {
    let mut random = Random::new(1);
    let small = (1..=9).map(|order| (1 + order % 6, order, 307));
    for (degree, order, p) in small.chain([(12, 11, 67)]) {
        let operator = dense(&mut random, &fp(p), degree, order);
        let series = whole(&operator, Method::Series);
        assert!(series == whole(&operator, Method::Katz), "{degree} {order}");
    }
}

#[test]
fn cofactors_multiply_alike_on_both_sides_of_the_cutoff() {
    let mut random = Random::new(2);
    let field = fp(1009);
    let connection = Connection::of_operator(&dense(&mut random, &field, 1, 1)).unwrap();
    let [top, bottom] = [[1, 5, 1], [1, 0, 3]].map(|q| Poly::from_integers(&field, &q));
    for power in [0, 1, 190, 210, 390, 410, 600] {
        let mut poles = PoleBounds::new(&connection, &[], &top);
        poles.finite = vec![
            (top.clone(), Pole::Apparent),
            (bottom.clone(), Pole::Bounded(1009 - power)),
        ];
        let series = random.poly_of_degree(&field, 1008);
        let mut entries = [Packed::from(&series)];
        let cofactor = Cofactor::new(&field, &poles);
        cofactor
            .multiply(7, &mut entries, &Context::default())
            .unwrap();
        let unit = |q: &Poly<Fp>| q.translate(&7).scale(&field.inv(&q.eval(&7)).unwrap());
        let product = entries[0].unpack(&field);
        assert_eq!(
            product.mul_trunc(&unit(&bottom).pow(power), 1009),
            series.mul_trunc(&unit(&top), 1009)
        );
    }
}

#[test]
fn apparent_singularities_need_no_points() {
    let mut random = Random::new(3);
    let context = Context::default();
    let field = fp(29);
    let [a, b] = [0; 2].map(|_| dense(&mut random, &field, 5, 3));
    let operator = a.lclm(&b, &context).unwrap();
    let connection = Connection::of_operator(&operator).unwrap();
    assert!(connection.degree() > 29);
    let apparent = apparent_factor(&connection.coeffs(), &context).unwrap();
    assert!(Plan::new(&connection, &apparent, &context).unwrap().needed < 15);
    assert!(whole(&operator, Method::Series) == whole(&operator, Method::Katz));
}

#[test]
fn apparent_singularities_need_no_memory() {
    let mut random = Random::new(4);
    let field = fp(10007);
    let [a, b] = [0; 2].map(|_| dense(&mut random, &field, 3, 3));
    let operator = a.lclm(&b, &Context::default()).unwrap();
    let degree = Connection::of_operator(&operator).unwrap().degree();
    let needed = |operator: &Operator<Fp>| match curvature(
        operator,
        Method::Series,
        &Context::with_max_memory(1),
    ) {
        Err(Error::Memory { needed, .. }) => needed,
        _ => panic!("it cannot fit in a byte"),
    };
    assert!(needed(&operator) < needed(&dense(&mut random, &field, degree, 6)) - 2e7);
}
