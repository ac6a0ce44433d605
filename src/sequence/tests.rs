//! Guesses against dense kernels, and terms against the equation that they solve.

use super::*;
use crate::arith::approximants;
use crate::arith::testing::{EDGE_PRIMES, Random, campaign, fp};
use crate::arith::{Context, Error, Field, Fp, Matrix, Poly, Rationals};
use crate::operator::Operator;

const QUICK_CASES: u64 = 120;

/// The dimension of the P of at most this degree with P·`series` = 0 modulo x^`len`.
fn dense_nullity(series: &[Vec<Poly<Fp>>], len: usize, degree: usize) -> usize {
    let (field, width) = (series[0][0].field(), series[0].len());
    let unknowns = series.len() * (degree + 1);
    let matrix = Matrix::from_fn(field, len * width, unknowns, |e, u| {
        let power = (e / width).checked_sub(u / series.len());
        power.map_or(0, |k| series[u % series.len()][e % width].coeff(k))
    });
    unknowns - matrix.rank(&Context::default()).unwrap()
}

/// Whether the dense system has an operator within this size.
fn has_dense_fit(field: &Fp, terms: &[u64], size: Size) -> bool {
    let mut columns = vec![vec![Poly::new(field, terms.to_vec())]];
    for i in 0..size.order {
        columns.push(vec![columns[i][0].derivative()]);
    }
    dense_nullity(
        &columns,
        terms.len().saturating_sub(size.order),
        size.degree,
    ) > 0
}

/// Whether L(y) vanishes as far as the terms of y reach in every derivative.
fn kills<F: Field>(operator: &Operator<F>, terms: &[F::Elem]) -> bool {
    let series = Poly::new(operator.field(), terms.to_vec()).into();
    let image = operator
        .primitive()
        .apply(&series, &Context::default())
        .unwrap();
    image
        .numerator()
        .truncate(terms.len().saturating_sub(operator.order().unwrap()))
        .is_zero()
}

/// An operator with an ordinary origin, and first terms that are not all zero.
fn ordinary<F: Field>(
    random: &mut Random,
    field: &F,
    degree: usize,
    order: usize,
) -> (Operator<F>, Vec<F::Elem>) {
    let mut coeffs: Vec<_> = (0..order)
        .map(|_| random.poly_of_degree(field, degree))
        .collect();
    coeffs.push(random.poly(field, degree).shift_up(1) + Poly::one(field));
    let mut start: Vec<_> = (0..order).map(|_| random.elem(field)).collect();
    start[random.below(order)] = field.one();
    (Operator::from_polys(field, coeffs), start)
}

fn guessed<F: Field>(field: &F, terms: &[F::Elem]) -> Option<Operator<F>> {
    let guess = guess(field, terms, Limits::default(), &Context::default()).unwrap();
    guess.fit.map(|fit| fit.equation)
}

fn basis_case(random: &mut Random) {
    let field = fp(random.pick(&EDGE_PRIMES));
    let (size, width) = (1 + random.below(5), random.pick(&[1, 1, 2, 3]));
    let len = random.pick(&[0, 1, 20, 96, 97, 210]) / width;
    let entry = |random: &mut Random| {
        let own_len = random.pick(&[0, 3, len, len, len, len]);
        random
            .poly(&field, own_len)
            .shift_up(random.pick(&[0, 0, 0, 7]))
    };
    let series: Vec<Vec<_>> = (0..size)
        .map(|_| (0..width).map(|_| entry(random)).collect())
        .collect();
    let degree = (len * width / size + random.below(3)).saturating_sub(random.pick(&[0, 1, 2, 9]));
    let rows = approximants(&series, len, degree, &Context::default()).unwrap();
    let mut nullity = 0;
    for row in &rows {
        for j in 0..width {
            let sum = row
                .iter()
                .zip(&series)
                .fold(Poly::zero(&field), |sum, (a, f)| sum + a * &f[j]);
            assert!(sum.truncate(len).is_zero());
        }
        nullity += degree + 1 - row.iter().filter_map(Poly::degree).max().unwrap();
    }
    assert_eq!(nullity, dense_nullity(&series, len, degree));
}

/// What is ruled out has no dense solution, and an operator with the surplus is not missed.
fn guess_case(random: &mut Random) {
    let field = fp(random.pick(&EDGE_PRIMES[3..]));
    let (degree, order) = (1 + random.below(5), 1 + random.below(5));
    let (operator, start) = ordinary(random, &field, degree, order);
    let needed = (order + 1) * (degree + 1) + order + SURPLUS;
    let len = needed + random.pick(&[0, 0, 1, 5, 25, 40]) - random.pick(&[0, 0, 0, 1, 8]);
    let terms = terms(&operator, &start, len as u64, &Context::default()).unwrap();
    let guess = guess(&field, &terms, Limits::default(), &Context::default()).unwrap();
    for size in guess.ruled_out {
        assert!(!has_dense_fit(&field, &terms, size), "{size:?}");
    }
    let Some(fit) = guess.fit else {
        let is_sparse = terms.iter().filter(|term| **term == 0).count() > len / 3;
        return assert!(
            len < needed + order || is_sparse && len < 3 * needed || terms.ends_with(&[0; 8])
        );
    };
    assert!(kills(&fit.equation, &terms) && fit.evidence.surplus() >= SURPLUS);
    let divisor = fit.equation.gcrd(&operator, &Context::default()).unwrap();
    assert_eq!(divisor, fit.equation.monic());
}

/// Small primes have operators of their own, so only the fit and the exclusions can be checked.
fn small_prime_case(random: &mut Random) {
    let field = fp(random.pick(&[2, 3, 5, 7]));
    let len = 20 + random.below(60);
    let bottom = random.poly(&field, 3).shift_up(1) + Poly::one(&field);
    let top = random.pick(&[2, 4, len]);
    let series = random
        .poly(&field, top)
        .mul_trunc(&bottom.inverse_series(len).unwrap(), len);
    let series = series
        .inflate(random.pick(&[1, 1, 2, 3]))
        .shift_up(random.pick(&[0, 0, 1, 5]));
    let terms: Vec<_> = (0..len).map(|k| series.coeff(k)).collect();
    let guess = guess(&field, &terms, Limits::default(), &Context::default()).unwrap();
    for size in guess.ruled_out {
        assert!(!has_dense_fit(&field, &terms, size), "{size:?}");
    }
    if let Some(fit) = guess.fit {
        assert!(kills(&fit.equation, &terms));
        assert!((1..field.p()).contains(&(fit.equation.order().unwrap() as u64)));
    }
}

fn term_case<F: Field>(random: &mut Random, field: &F, lens: &[u64]) {
    let context = Context::default();
    let (degree, order) = (random.below(3), 1 + random.below(3));
    let (operator, start) = ordinary(random, field, degree, order);
    let len = random.pick(lens);
    let p = field.characteristic();
    if p != 0 && len > p.max(order as u64) {
        assert!(matches!(
            terms(&operator, &start, len, &context),
            Err(Error::Domain(_))
        ));
        return assert!(matches!(
            term(&operator, &start, len - 1, &context),
            Err(Error::Domain(_))
        ));
    }
    let all = terms(&operator, &start, len, &context).unwrap();
    assert!(kills(&operator, &all[..all.len().min(300)]));
    assert!(all.starts_with(&start) || start.starts_with(&all));
    for index in [len - 1, random.below(len as usize) as u64] {
        assert_eq!(
            term(&operator, &start, index, &context).unwrap(),
            all[index as usize]
        );
    }
}

#[test]
fn the_campaign_agrees_with_dense_kernels_and_single_steps() {
    campaign("sequences", QUICK_CASES, |seed| {
        let random = &mut Random::new(seed);
        let field = fp(random.pick(&EDGE_PRIMES));
        match seed % 6 {
            0 => basis_case(random),
            1 | 2 => guess_case(random),
            3 => small_prime_case(random),
            4 => term_case(random, &field, &[1, 2, 3, 90, 3000, 20_000]),
            _ => term_case(random, &Rationals, &[1, 4, 20, 70, 300]),
        }
    });
}

#[test]
fn an_operator_over_q_is_rebuilt_from_its_terms() {
    let mut random = Random::new(1);
    for (degree, order) in [(1, 1), (3, 2), (2, 4)] {
        let (operator, start) = ordinary(&mut random, &Rationals, degree, order);
        let operator = operator
            .translate(&Rationals.integer(1_000_000_007), &Context::default())
            .unwrap();
        let terms = terms(&operator, &start, 45, &Context::default()).unwrap();
        assert_eq!(guessed(&Rationals, &terms), Some(operator.primitive()));
    }
}

#[test]
fn several_series_share_their_operator() {
    let (field, context) = (fp(10007), Context::default());
    let (operator, _) = ordinary(&mut Random::new(1), &field, 20, 3);
    let series = crate::solutions::series_solutions(&operator, 40, &context).unwrap();
    assert_eq!(
        fitting_operator(&series, 40, 3, &context),
        Ok(Some(operator.primitive()))
    );
    assert_eq!(fitting_operator(&series[..1], 40, 3, &context), Ok(None));
}

#[test]
fn recurrences_go_to_operators_that_kill_every_solution() {
    let (field, context) = (fp(1_000_003), Context::default());
    let mut random = Random::new(1);
    for round in 0..20 {
        let span = 1 + round % 4;
        let mut coeffs: Vec<_> = (0..span)
            .map(|_| random.poly(&field, round % 3 + 1))
            .collect();
        coeffs.push(Poly::from_integers(
            &field,
            &[1 + random.below(3) as i64, 1],
        ));
        let mut terms: Vec<_> = (0..span).map(|_| random.elem(&field)).collect();
        for n in 0..30 {
            let values: Vec<_> = coeffs.iter().map(|c| c.eval(&(n as u64))).collect();
            let sum = field.dot(values.iter().copied().zip(terms[n..].iter().copied()));
            terms.push(field.mul(&sum, &field.inv(&field.neg(&values[span])).unwrap()));
        }
        let operator = from_recurrence(&coeffs, &context).unwrap();
        assert!(kills(&operator, &terms));
        let back = recurrence(&operator, &context).unwrap();
        for (n, window) in terms.windows(back.len()).enumerate() {
            let values = back.iter().map(|c| c.eval(&(n as u64)));
            assert_eq!(field.dot(values.zip(window.iter().copied())), 0);
        }
    }
}

#[test]
fn a_near_fit_modulo_the_search_primes_is_not_believed() {
    // Modulo each factor of `unlucky`, the terms are 1, …, 1, 2. Over Q they are those of a fraction.
    let unlucky = [4_000_037, 4_000_039, (1 << 61) + 15].map(|p| Rationals.integer(p));
    let unlucky = unlucky.into_iter().fold(Rationals.one(), |a, b| a * b);
    let term = |n: u64| {
        let power = Rationals.pow(&Rationals.integer(2), n);
        Rationals.integer(1 + i64::from(n == 36)) + &unlucky * power
    };
    let mut terms: Vec<_> = (0..37).map(term).collect();
    let limits = Limits {
        order: Some(1),
        degree: Some(2),
    };
    let guess_within = |terms: &[_], limits| guess(&Rationals, terms, limits, &Context::default());
    assert_eq!(guess_within(&terms, limits).unwrap().misfit, None);
    let guess = guess_within(&terms, Limits::default()).unwrap();
    assert_eq!((guess.fit, guess.misfit), (None, Some(36)));

    // Now the last term follows from an operator, whose recurrence divides by `unlucky` there.
    let lead = &unlucky - Rationals.integer(36);
    terms = vec![Rationals.one()];
    for n in 1..37 {
        let n = Rationals.integer(n);
        let ratio = (&lead + &n + &unlucky) / (&lead + &n);
        terms.push(&terms[terms.len() - 1] * ratio);
    }
    let fit = guess_within(&terms, Limits::default()).unwrap().fit;
    assert!(kills(&fit.unwrap().equation, &terms));
}
