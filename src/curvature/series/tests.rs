//! Compares the series method with Katz's recurrence, on each of its routes.

use super::local::Cofactor;
use super::poles::{Pole, PoleBounds};
use super::{Gluing, Plan};
use crate::arith::testing::{Random, fp};
use crate::arith::{
    Context, Error, Field, Fp, FunctionField, Matrix, Packed, Poly, Step, system_clock,
};
use crate::curvature::bounds::apparent_factor;
use crate::curvature::tests::routes::explained;
use crate::curvature::{Connection, Method, curvature, lowest_terms};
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

/// The series method with this gluing, and with Katz's recurrence for any points that are missing.
/// `None` if F_p has no ordinary point.
pub(in crate::curvature) fn glued(
    operator: &Operator<Fp>,
    gluing: Gluing,
    context: &Context,
) -> Option<Matrix<FunctionField<Fp>>> {
    let connection = Connection::of_operator(operator).unwrap();
    connection.ordinary_points().next()?;
    let apparent = apparent_factor(&connection.coeffs(), context).unwrap();
    let plan = Plan::new(&connection, &apparent, context).unwrap();
    let numerators = plan.numerators(gluing, context).unwrap();
    Some(lowest_terms::matrix(&connection, numerators, context).unwrap())
}

fn took_second_pass(context: &Context) -> bool {
    let is_it = |step: &Step| matches!(step, Step::Stage { name, .. } if name.contains("origin"));
    context.steps().iter().any(is_it)
}

/// The leading coefficients are dense, short, a square, a product of linear factors, or constant.
/// Linear factors give twists, and a short one needs more of the top terms.
#[test]
fn a_second_pass_agrees_with_the_shifts() {
    let mut random = Random::new(5);
    let mut passes = 0;
    for case in 0..40 {
        let field = fp(if case == 0 {
            32771
        } else {
            [131, 257][case % 2]
        });
        let order = if case == 0 { 2 } else { 2 + case % 7 };
        let degree = 2 + random.below(4);
        let mut coeffs = dense(&mut random, &field, degree, order).primitive_coeffs();
        let mut linear = || random.poly_of_degree(&field, 1);
        match case % 5 {
            0 => {}
            1 => coeffs[order] = linear(),
            2 => coeffs[order] = linear().pow(2),
            3 => coeffs[order] = linear() * linear(),
            _ => coeffs[order] = Poly::one(&field),
        }
        let operator = Operator::from_polys(&field, coeffs);
        let context = Context::default().explaining(system_clock);
        let found = glued(&operator, Gluing::SecondPass, &context);
        assert!(found == Some(whole(&operator, Method::Series)), "{case}");
        passes += usize::from(took_second_pass(&context));
    }
    assert!(passes >= 25, "{passes}");
}

#[test]
fn the_second_pass_is_chosen_for_large_primes_and_low_orders() {
    let mut random = Random::new(7);
    for (degree, order, p, is_chosen) in [
        (2, 2, 39989, false),
        (2, 2, 40009, true),
        (2, 3, 60013, false),
        (21, 2, 40009, false),
    ] {
        let operator = dense(&mut random, &fp(p), degree, order);
        let context = Context::default().explaining(system_clock);
        let found = curvature(&operator, Method::Auto, &context).unwrap();
        assert_eq!(took_second_pass(&context), is_chosen, "{p}");
        assert!(found.into_matrix(&context).unwrap() == whole(&operator, Method::Series));
    }
}

#[test]
fn katz_stands_in_for_missing_points() {
    let mut random = Random::new(6);
    let context = Context::default();
    for (p, degree, order) in [(2, 3, 3), (3, 9, 2), (5, 6, 7), (31, 36, 2), (31, 70, 3)] {
        let field = fp(p);
        let operator = random.edgy_operator(&field, degree, order);
        let sum = operator.lclm(&dense(&mut random, &field, 1, 1), &context);
        for operator in [sum.unwrap(), operator] {
            let expected = whole(&operator, Method::Katz);
            let found = glued(&operator, Gluing::Shifts, &context);
            assert!(found.is_none_or(|found| found == expected), "{p} {degree}");
        }
    }
    let operator = dense(&mut random, &fp(67), 69, 2);
    let steps = explained(|context| curvature(&operator, Method::Auto, context));
    assert!(steps.contains("lacks only"), "{steps}");
}

/// The orders up to 10 fit one band of rows, and an odd one has a row of zeros. In the last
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

/// At a simple root of l the residue σ decides the order of the pole. Above p/2, one entry gives
/// the remainders of a whole column; below it, the last row has a smaller pole.
#[test]
fn every_residue_at_a_simple_root_agrees_with_the_definition() {
    let mut random = Random::new(8);
    let field = fp(37);
    for (residue, order) in (0..37).flat_map(|residue| [(residue, 2), (residue, 4)]) {
        let mut coeffs = dense(&mut random, &field, 2, order).primitive_coeffs();
        coeffs[order] = Poly::from_integers(&field, &[2, -3, 1]);
        // The residues at 1 and at 2 are σ and 30.
        let values = [residue, field.neg(&30)];
        coeffs[order - 1] = Poly::interpolate(&field, &[1, 2], &values);
        let operator = Operator::from_polys(&field, coeffs);
        let series = whole(&operator, Method::Series);
        assert!(
            series == whole(&operator, Method::Division),
            "{residue} {order}"
        );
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
            .multiply(7, vec![entries[0].residues_mut()], &Context::default())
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
