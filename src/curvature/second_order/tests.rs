//! Theorem 4 against the curvature by definition.

use super::*;
use crate::arith::Step;
use crate::arith::testing::{EDGE_PRIMES, Random, fp};
use crate::curvature::division;

#[test]
fn every_status_holds_for_the_curvature_by_definition() {
    let (mut random, context) = (Random::new(1), Context::default());
    let mut seen = [0; 4];
    for _ in 0..400 {
        let (p, degree) = (random.pick(&[3, 3, 5, 7, 11]), random.below(4));
        let operator = random.edgy_operator(&fp(p), degree, 2);
        let whole = division::of_operator(&operator, &context).unwrap();
        let found = second_order(&operator, &context).unwrap();
        assert_eq!(found.trace_root.inflate(p as usize), whole.trace());
        assert_eq!(found.beta, 2 - whole.rank(&context).unwrap());
        let scalar = whole == Matrix::identity(whole.field(), 2).scale(&whole[(0, 0)]);
        assert_eq!(found.gamma, if scalar { 4 } else { 2 });
        let expand = |c: Curvature| c.into_matrix(&context).unwrap();
        let candidates: Vec<_> = found.candidates.into_iter().map(expand).collect();
        let holds = match (found.status, &candidates[..]) {
            (Status::Exact, [one]) => *one == whole,
            (Status::TwoCandidates, [a, b]) => (*a == whole) != (*b == whole),
            (Status::UpToConstant, [one]) => {
                let c = &whole[(1, 0)] * &one[(1, 0)].inverse().unwrap();
                c.derivative().is_zero() && one.scale(&c) == whole
            }
            (Status::Undetermined, []) => !scalar && found.beta == 0 && !whole.trace().is_zero(),
            _ => false,
        };
        assert!(holds, "{}: {operator:?}", found.status.name());
        seen[found.status as usize] += 1;
    }
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}

/// (D − x)² is D² twisted by exp(x²/2), so its curvature is x^p times the identity.
#[test]
fn a_scalar_curvature_is_held_by_its_root() {
    let (field, context) = (fp((1 << 61) - 1), Context::with_max_memory(1 << 20));
    let first = Operator::from_polys(&field, vec![-&Poly::x(&field), Poly::one(&field)]);
    let found = second_order(&first.pow(2, &context).unwrap(), &context).unwrap();
    let root = Matrix::identity(&FunctionField(field), 2).scale(&Poly::x(&field).into());
    assert_eq!(found.candidates[0].pth_root(), Some(&root));
}

#[test]
fn candidates_that_cannot_fit_are_refused_before_the_search() {
    let (field, context) = (fp(1000000000039), Context::with_max_memory(4 << 30));
    let x = Poly::x(&field);
    let bessel = Operator::from_polys(&field, vec![x.clone(), Poly::one(&field), x]);
    let context = context.explaining(crate::arith::system_clock);
    let refusal = second_order(&bessel, &context).unwrap_err();
    assert!(matches!(refusal, Error::Memory { needed, .. } if needed > 1e12));
    let is_search = |step: &Step| matches!(step, Step::Algorithm { name, .. } if name != "the eigenring in order 2");
    assert!(!context.steps().iter().any(is_search));
}

#[test]
fn other_orders_and_the_prime_two_are_refused() {
    for (p, order) in [(2, 2), (5, 1), (5, 3)] {
        let found = second_order(&Operator::derivation(&fp(p), order), &Context::default());
        assert!(matches!(found, Err(Error::Domain(_))));
    }
}

/// Modulo D² + D every odd power of D is D, so the curvature is the companion matrix.
#[test]
fn constant_coefficients_have_candidates_at_every_prime() {
    for field in EDGE_PRIMES[1..].iter().map(|&p| fp(p)) {
        let operator = Operator::derivation(&field, 2) + Operator::derivation(&field, 1);
        let found = second_order(&operator, &Context::default()).unwrap();
        let companion = operator.companion().unwrap();
        assert_eq!(found.status, Status::TwoCandidates);
        assert!(found.candidates.iter().any(|c| c.matrix == companion));
    }
}
