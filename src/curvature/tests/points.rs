//! The reduced numbers of points, on operators with apparent and logarithmic singularities.

use super::*;
use crate::arith::Fraction;
use crate::curvature::bounds::{PointBounds, apparent_factor};

/// Of order 1 or 2: mostly with a logarithm or with exponents in F_p, at 0 and at one more point.
fn piece(random: &mut Random, field: &Fp) -> Operator<Fp> {
    let x = Poly::x(field);
    let linear = random.poly_of_degree(field, 1);
    let constant = |random: &mut Random| random.poly(field, 1);
    let coeffs = match random.below(6) {
        // Gauss's equation with c = 1.
        0 | 1 => {
            let middle = Poly::new(field, vec![linear.coeff(0), random.elem(field)]);
            vec![constant(random), middle, &x * &linear]
        }
        // The solutions 1 and log(linear).
        2 => vec![Poly::zero(field), linear.derivative(), linear],
        3 => {
            let f = random.poly_of_degree(field, 2);
            vec![f.derivative() * constant(random), f]
        }
        4 => vec![random.poly(field, 3), linear.pow(2)],
        _ => return random.edgy_operator(field, 1, 2),
    };
    Operator::from_polys(field, coeffs)
}

/// The zeros of the Wronskian of a least common multiple are apparent singularities.
fn composite(random: &mut Random, field: &Fp, pieces: usize) -> Operator<Fp> {
    let context = Context::default();
    let operator = (1..pieces).fold(piece(random, field), |operator, _| {
        let other = piece(random, field);
        match random.below(5) {
            0 => operator.compose(&other, &context).unwrap(),
            _ => operator.lclm(&other, &context).unwrap(),
        }
    });
    match random.below(4) {
        0 => operator.adjoint(&context).unwrap(),
        _ => operator,
    }
}

/// Compares the invariants with those from all points, or from the definition where F_p has too few.
pub(super) fn check_one(random: &mut Random) {
    let context = Context::default();
    let field = fp(random.pick(&[2, 3, 5, 7, 13, 67, 67, 101, 101, 131]));
    let pieces = if field.p() <= 13 {
        2
    } else {
        2 + random.below(3)
    };
    let operator = composite(random, &field, pieces);
    let connection = Connection::of_operator(&operator).unwrap();
    let size = connection.size();
    let points: Vec<_> = connection.ordinary_points().collect();
    let found = curvature_charpoly(&operator, &context).unwrap();
    let rank = if field.p() <= 13 {
        let matrix = whole(&operator, Method::Division).unwrap();
        let in_x = |f: &Fraction<Fp>| f.inflate(field.p() as usize);
        let expected = matrix.charpoly(&context).unwrap();
        assert_eq!(
            found.coeffs().iter().map(in_x).collect::<Vec<_>>(),
            expected.coeffs()
        );
        matrix.rank(&context).unwrap()
    } else {
        let values = PointValues::new(&connection, &points, &context).unwrap();
        let mut ranks = Vec::new();
        for (a, value) in points.iter().zip(values.at(&points, &context).unwrap()) {
            let at_a: Vec<_> = found.coeffs().iter().map(|c| c.eval(a).unwrap()).collect();
            assert_eq!(at_a, value.charpoly(&context).unwrap().coeffs());
            ranks.push(value.rank(&context).unwrap());
        }
        // The verdicts would seldom show a bound that is too low, so the bound itself is checked.
        let rank = ranks.iter().copied().max().unwrap();
        let coeffs = connection.coeffs();
        let apparent = apparent_factor(&coeffs, &context).unwrap();
        let bounds = PointBounds::new(&coeffs, &apparent, &context).unwrap();
        for k in 1..=rank {
            let drops = ranks.iter().filter(|&&at| at < k).count();
            assert!(drops < bounds.points_for_minors(k));
            assert!(bounds.points_for_minors(k) <= connection.degree() + 1);
        }
        rank
    };
    assert_eq!(curvature_rank(&operator, &context), Ok(rank));
    assert_eq!(solution_dim(&operator, &context), Ok(size - rank));
    assert_eq!(has_zero_curvature(&operator, &context), Ok(rank == 0));
    assert_eq!(
        is_nilpotent(&operator, &context),
        Ok(found.valuation() == Some(size))
    );
}

#[test]
fn few_points_give_what_all_points_give() {
    for seed in 0..150 {
        check_one(&mut Random::new(seed));
    }
}

/// The curvature has the eigenvalues 0 and f(x^p), so it is nilpotent at each root of f.
#[test]
fn the_bounds_are_sharp_where_the_first_points_mislead() {
    let field = fp(101);
    let context = Context::default();
    for degree in 1..20 {
        let linear = |a: i64| Poly::from_integers(&field, &[-a, 1]);
        let f = (0..degree)
            .map(linear)
            .fold(Poly::one(&field), |f, factor| f * factor);
        let first = Operator::from_polys(&field, vec![-&f, Poly::one(&field)]);
        let operator = first
            .lclm(&Operator::derivation(&field, 1), &context)
            .unwrap();
        let product = first
            .compose(&Operator::derivation(&field, 1), &context)
            .unwrap();
        for operator in [operator, product] {
            assert_eq!(is_nilpotent(&operator, &context), Ok(false));
            assert_eq!(curvature_rank(&operator, &context), Ok(1));
            let trace = curvature_charpoly(&operator, &context).unwrap().coeff(1);
            assert_eq!(trace, (-&f).into());
        }
    }
}

/// Each translate of Legendre's operator has logarithms at two points of its own.
#[test]
fn apparent_singularities_cost_no_points() {
    let field = fp(211);
    let context = Context::default();
    let legendre = over_q(&[&[-1], &[4, -8], &[0, 4, -4]])
        .reduce(&field)
        .unwrap()
        .primitive_coeffs();
    let translate = |k: u64| {
        Operator::from_polys(
            &field,
            legendre.iter().map(|l| l.translate(&(3 * k))).collect(),
        )
    };
    let sum = (2..=5)
        .map(translate)
        .fold(translate(1), |sum, next| sum.lclm(&next, &context).unwrap());
    assert_eq!(Connection::of_operator(&sum).unwrap().degree(), 30);
    let adjoints = [&sum, &sum.primitive()].map(|sum| sum.adjoint(&context).unwrap());
    for operator in adjoints.into_iter().chain([sum]) {
        let steps =
            routes::explained(|context| assert_eq!(is_nilpotent(&operator, context), Ok(true)));
        assert!(
            steps.contains("the points that decide are at most 10"),
            "{steps}"
        );
        assert_eq!(curvature_rank(&operator, &context), Ok(5));
        let steps =
            routes::explained(|context| assert_eq!(solution_dim(&operator, context), Ok(5)));
        assert!(steps.contains("values at ordinary points"), "{steps}");
    }
}

/// Every minor is a determinant over l^p, however far its weight is from a multiple of p.
#[test]
fn an_order_above_the_prime_takes_no_more_than_d_plus_one_points() {
    let field = fp(2);
    let mut coeffs = vec![Poly::zero(&field); 6];
    coeffs[0] = Poly::one(&field);
    coeffs[5] = Poly::from_integers(&field, &[1, 0, 1, 0, 0, 1]);
    let bounds = PointBounds::new(&coeffs, &coeffs[0], &Context::default()).unwrap();
    assert!((1..=5).all(|size| bounds.points_for_minors(size) <= 6));
}

/// The degrees lie on both sides of the one from which points of F_(p²) are taken. Modulo 5 those
/// run out, and a point of a larger extension completes them.
#[test]
fn points_of_extensions_complete_those_of_a_small_field() {
    let mut random = Random::new(1);
    let context = Context::default();
    for (p, degree, is_quadratic) in [
        (11, 14, false),
        (11, 30, true),
        (5, 28, true),
        (2, 20, false),
    ] {
        let field = fp(p);
        let coeffs = (0..=2).map(|_| random.poly_of_degree(&field, degree));
        let dense = Operator::from_polys(&field, coeffs.collect());
        let steps = routes::explained(|context| curvature_charpoly(&dense, context));
        assert_eq!(steps.contains("quadratic"), is_quadratic, "{steps}");
        let left = random.operator(&field, degree, 1);
        let singular = left.compose(&Operator::derivation(&field, 1), &context);
        for operator in [dense, singular.unwrap()] {
            let matrix = whole(&operator, Method::Katz).unwrap();
            let found = curvature_charpoly(&operator, &context).unwrap();
            let in_x = |f: &Fraction<Fp>| f.inflate(p as usize);
            assert_eq!(
                found.coeffs().iter().map(in_x).collect::<Vec<_>>(),
                matrix.charpoly(&context).unwrap().coeffs()
            );
            assert_eq!(curvature_rank(&operator, &context), matrix.rank(&context));
        }
    }
}
