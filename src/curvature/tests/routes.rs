//! What `explain` credits, and the routes for systems and for constant coefficients.

use super::*;
use crate::arith::{Fraction, Step, system_clock};
use crate::curvature::eigenring::{eigenring, eigenring_dim};
use crate::curvature::second_order::second_order;

/// The algorithms that `work` records, a line for each.
pub(in crate::curvature) fn explained<T>(work: impl FnOnce(&Context) -> T) -> String {
    let context = Context::default().explaining(system_clock);
    work(&context);
    let line = |step| match step {
        Step::Algorithm { name, why, source } => Some(format!("{name}: {why} ({source})\n")),
        _ => None,
    };
    context.steps().into_iter().filter_map(line).collect()
}

fn modulo(p: u64, coeffs: &[&[i64]]) -> Operator<Fp> {
    over_q(coeffs).reduce(&fp(p)).unwrap()
}

#[test]
fn only_steps_that_ran_are_credited() {
    let airy = modulo(101, &[&[0, -1], &[], &[1]]);
    let legendre = modulo(101, &[&[-1], &[4, -8], &[0, 4, -4]]);
    for steps in [
        explained(|context| solution_dim(&airy, context)),
        explained(|context| crate::solutions(&legendre, context)),
    ] {
        assert!(!steps.is_empty() && !steps.contains("Theorem 1"), "{steps}");
    }
    let translated = modulo(101, &[&[-1], &[-20, -8], &[-24, -20, -4]]);
    let steps = explained(|context| solution_dim(&translated, context));
    assert!(steps.contains("Theorem 1"), "{steps}");

    let scalar = modulo(7, &[&[-2], &[0, 1], &[0, 0, 1]]);
    assert!(!explained(|context| second_order(&scalar, context)).contains("third-order"));
    assert!(!explained(|context| eigenring_dim(&airy, context)).contains("third-order"));
    assert!(explained(|context| eigenring(&airy, context)).contains("third-order"));
}

#[test]
fn the_kernel_that_ran_is_named() {
    let legendre = |p| modulo(p, &[&[-1], &[4, -8], &[0, 4, -4]]);
    let at = |p| explained(|context| curvature_at(&legendre(p), 2, context));
    let has_shorts = crate::arith::kernel::Kernel::current().has_shorts(&fp(101));
    assert_eq!(at(101).contains("16-bit"), has_shorts);
    assert!(at(32771).contains("floats"));
    // The recurrence from the top degree divides.
    let steps = explained(|context| crate::solutions(&legendre(101), context));
    assert!(steps.contains("no vector kernel"), "{steps}");
}

#[test]
fn a_system_has_the_invariants_of_its_blocks() {
    let context = Context::default();
    for field in [2, 3, 101, 1000003].map(fp) {
        // Two copies of the logarithm and one of exp(x²/2): no unit vector is cyclic.
        let x = Fraction::from(Poly::x(&field));
        let system = Matrix::from_fn(&FunctionField(field), 5, 5, |i, j| match (i, j) {
            (0, 1) | (2, 3) => x.inverse().unwrap(),
            (4, 4) => x.clone(),
            _ => Fraction::zero(&field),
        });
        let of = || Invariants {
            connection: Connection::of_system(&system).unwrap(),
            context: &context,
        };
        // The curvature of D + x is x^p, and x² + 1 modulo 2.
        let root = &x + &Fraction::constant(&field, u64::from(field.p() == 2));
        assert_eq!(
            of().charpoly().unwrap().coeffs()[4..],
            [-&root, Fraction::one(&field)]
        );
        assert_eq!(of().rank(), Ok(3));
        assert_eq!(of().is_nilpotent(), Ok(false));
    }
}

#[test]
fn a_sweep_of_a_system_marks_the_primes_of_its_denominators() {
    // The exponents at 0 are ±√(2/9).
    let over_x = |top, bottom| {
        Fraction::reduced(
            &Poly::from_integers(&Rationals, &[top]),
            &Poly::from_integers(&Rationals, &[0, bottom]),
        )
    };
    let entries = vec![over_x(0, 1), over_x(1, 9), over_x(2, 1), over_x(0, 1)];
    let system = Matrix::from_entries(&FunctionField(Rationals), 2, 2, entries);
    let mut rows = Vec::new();
    let keep = &mut |found| {
        rows.extend(found);
        std::ops::ControlFlow::Continue(())
    };
    system_sweep(&system, &[2, 3, 5, 7], true, &Context::default(), keep).unwrap();
    let verdicts: Vec<_> = rows.iter().map(|row| row.verdict).collect();
    use Verdict::*;
    assert_eq!(verdicts, [Nilpotent, BadPrime, NotNilpotent, Zero]);
}

#[test]
fn constant_coefficients_have_a_small_eigenring_at_any_prime() {
    let context = Context::with_max_memory(1 << 24);
    let cube: &[&[i64]] = &[&[], &[], &[], &[1]];
    let double_root: &[&[i64]] = &[&[], &[1], &[-2], &[1]];
    for p in [3, 5, (1 << 61) - 1] {
        for (coeffs, dimension) in [(cube, 9), (double_root, 5)] {
            let operator = modulo(p, coeffs);
            let companion = operator.companion().unwrap();
            let basis = eigenring(&operator, &context).unwrap();
            for b in &basis {
                assert_eq!(
                    b.map(b.field(), Fraction::derivative),
                    b * &companion - &companion * b
                );
            }
            let at_zero = |i: usize, k: usize| basis[i].entries()[k].eval(&0).unwrap();
            let values = Matrix::from_fn(operator.field(), basis.len(), 9, at_zero);
            assert_eq!(
                (basis.len(), values.rank(&context)),
                (dimension, Ok(dimension))
            );
        }
    }
}
