//! The examples of the second release's documentation on curvature, factors, solutions and sequences.

use dfq::{
    Context, Field, Fp, FunctionField, Limits, Operator, Poly, Rationals, SingularityKind, Status,
};

use super::Outcome;

#[test]
fn eigenring() -> Outcome {
    let square = Operator::from_integers(&Fp::new(7)?, &[&[], &[], &[1]]);
    assert_eq!(dfq::eigenring(&square, &Context::default())?.len(), 4);
    Ok(())
}

#[test]
fn eigenring_dim() -> Outcome {
    let airy = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[], &[1]]);
    assert_eq!(dfq::eigenring_dim(&airy, &Context::default())?, 2);
    Ok(())
}

#[test]
fn trace_root() -> Outcome {
    let gauss = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[1]]);
    assert_eq!(
        dfq::curvature_trace(&gauss, &Context::default())?.to_string(),
        "x mod 7"
    );
    Ok(())
}

#[test]
fn second_order() -> Outcome {
    let legendre = Operator::from_integers(&Fp::new(7)?, &[&[-1], &[4, -8], &[0, 4, -4]]);
    let found = dfq::second_order(&legendre, &Context::default())?;
    assert_eq!((found.beta, found.status), (1, Status::UpToConstant));
    Ok(())
}

#[test]
fn curvature_invariants() -> Outcome {
    // The curvature of D² is zero, and that of x·D² + D is nilpotent.
    let field = Fp::new(101)?;
    let count = |coeffs: [&[i64]; 3]| {
        let operator = Operator::from_polys(
            &field,
            coeffs.map(|l| Poly::from_integers(&field, l)).into(),
        );
        dfq::curvature_invariants(&operator, &Context::default()).map(|factors| factors.len())
    };
    assert_eq!(count([&[], &[], &[1]])?, 2);
    assert_eq!(count([&[], &[1], &[0, 1]])?, 1);
    Ok(())
}

#[test]
fn is_equivalent() -> Outcome {
    // The solutions 1 and x³ differ by a factor in F_p(x), and exp(x) does not.
    let field = Fp::new(101)?;
    let operator = |coeffs: [&[i64]; 2]| {
        Operator::from_polys(
            &field,
            coeffs.map(|l| Poly::from_integers(&field, l)).into(),
        )
    };
    let derivation = operator([&[], &[1]]);
    assert!(dfq::is_equivalent(
        &derivation,
        &operator([&[-3], &[0, 1]]),
        &Context::default()
    )?);
    assert!(!dfq::is_equivalent(
        &derivation,
        &operator([&[-1], &[1]]),
        &Context::default()
    )?);
    Ok(())
}

#[test]
fn factor_operator() -> Outcome {
    // Legendre's operator has the right factor D − H′/H, for the Hasse polynomial H.
    let field = Fp::new(101)?;
    let coeffs: [&[i64]; 3] = [&[-1], &[4, -8], &[0, 4, -4]];
    let legendre = Operator::from_polys(
        &field,
        coeffs.map(|l| Poly::from_integers(&field, l)).into(),
    );
    let factors = dfq::factor_operator(&legendre, &Context::default())?;
    assert_eq!(factors.len(), 2);
    assert_eq!(factors[1].0.coeffs()[0].denominator().degree(), Some(50));
    Ok(())
}

#[test]
fn right_factor() -> Outcome {
    let field = Fp::new(10007)?;
    let context = Context::default();
    let polys = |coeffs: &[&[i64]]| {
        coeffs
            .iter()
            .map(|l| Poly::from_integers(&field, l))
            .collect()
    };
    let airy = Operator::from_polys(&field, polys(&[&[0, -1], &[], &[1]]));
    let product = Operator::from_polys(&field, polys(&[&[0, 1], &[1]])).compose(&airy, &context)?;
    assert_eq!(dfq::right_factor(&product, &context)?, Some(airy.clone()));
    assert_eq!(dfq::right_factor(&airy, &context)?, None);
    Ok(())
}

#[test]
fn is_irreducible() -> Outcome {
    let field = Fp::new(1_000_003)?;
    let coeffs: [&[i64]; 3] = [&[0, -1], &[], &[1]];
    let airy = Operator::from_polys(
        &field,
        coeffs.map(|l| Poly::from_integers(&field, l)).into(),
    );
    assert!(dfq::is_irreducible(&airy, &Context::default())?);
    Ok(())
}

#[test]
fn factor_polynomial() -> Outcome {
    let f = Poly::from_integers(&Rationals, &[1, 0, 0, 0, 1]);
    let context = Context::default();
    assert_eq!(dfq::factor_polynomial(&f, &context)?, [(f.clone(), 1)]);
    let field = Fp::new(2)?;
    let factors = dfq::factor_polynomial(&f.reduce(&field)?, &context)?;
    assert_eq!(factors, [(Poly::from_integers(&field, &[1, 1]), 4)]);
    Ok(())
}

#[test]
fn roots() -> Outcome {
    let f = Poly::from_integers(&Fp::new(7)?, &[0, -2, 0, 1]);
    assert_eq!(dfq::roots(&f, &Context::default())?, [0, 3, 4]);
    Ok(())
}

#[test]
fn singularities() -> Outcome {
    // (x − 1)·D² − x·D + 1 has the solutions x and exp(x).
    let coeffs: [&[i64]; 3] = [&[1], &[0, -1], &[-1, 1]];
    let polys = coeffs.map(|l| Poly::from_integers(&Rationals, l));
    let operator = Operator::from_polys(&Rationals, polys.into());
    let points = dfq::singularities(&operator, &Context::default())?;
    assert_eq!(points[0].kind, SingularityKind::Apparent);
    assert_eq!(points[0].exponents, [0.into(), 2.into()]);
    assert_eq!(
        (&points[1].point, points[1].kind),
        (&None, SingularityKind::Irregular)
    );
    Ok(())
}

#[test]
fn annihilator() -> Outcome {
    // Both roots of T² − x solve 2x·D − 1.
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let coeffs = vec![poly(&[0, -1]).into(), poly(&[]).into(), poly(&[1]).into()];
    let curve = Poly::new(&FunctionField(Rationals), coeffs);
    let operator = dfq::annihilator(&curve, &Context::default())?.primitive();
    assert_eq!(
        operator,
        Operator::from_polys(&Rationals, vec![poly(&[-1]), poly(&[0, 2])])
    );
    Ok(())
}

#[test]
fn surplus() -> Outcome {
    let guess = dfq::guess(
        &Fp::new(101)?,
        &[1; 20],
        Limits::default(),
        &Context::default(),
    )?;
    assert_eq!(guess.fit.unwrap().evidence.surplus(), 16);
    Ok(())
}

#[test]
fn guess() -> Outcome {
    let (mut a, mut b, mut fibonacci) = (1, 1, Vec::new());
    for _ in 0..30 {
        fibonacci.push(Rationals.integer(a));
        (a, b) = (b, a + b);
    }
    let guess = dfq::guess(
        &Rationals,
        &fibonacci,
        Limits::default(),
        &Context::default(),
    )?;
    let operator = guess.fit.unwrap().equation;
    assert_eq!(
        *operator.coeffs()[1].numerator(),
        Poly::from_integers(&Rationals, &[-1, 1, 1])
    );
    Ok(())
}

#[test]
fn guess_algebraic() -> Outcome {
    // The series of Thue and Morse has degree 2 over F_2(x).
    let terms: Vec<u64> = (0..64u64).map(|n| u64::from(n.count_ones() % 2)).collect();
    let guess = dfq::guess_algebraic(&Fp::new(2)?, &terms, Limits::default(), &Context::default())?;
    assert_eq!(guess.fit.unwrap().equation.degree(), Some(2));
    Ok(())
}

#[test]
fn recurrence() -> Outcome {
    // The coefficients of exp(x) satisfy (n + 1)·a(n + 1) − a(n) = 0.
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let operator = Operator::from_polys(&Rationals, vec![poly(&[-1]), poly(&[1])]);
    assert_eq!(
        dfq::recurrence(&operator, &Context::default())?,
        [poly(&[-1]), poly(&[1, 1])]
    );
    Ok(())
}

#[test]
fn from_recurrence() -> Outcome {
    // (n + 1)·a(n + 1) = 2·a(n) gives D − 2.
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let operator = dfq::from_recurrence(&[poly(&[-2]), poly(&[1, 1])], &Context::default())?;
    assert_eq!(
        operator,
        Operator::from_polys(&Rationals, vec![poly(&[-2]), poly(&[1])])
    );
    Ok(())
}

#[test]
fn terms() -> Outcome {
    // (1 − 4x)·D − 2 kills the series of the central binomial coefficients.
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let operator = Operator::from_polys(&Rationals, vec![poly(&[-2]), poly(&[1, -4])]);
    let terms = dfq::terms(&operator, &[Rationals.one()], 5, &Context::default())?;
    assert_eq!(terms, [1, 2, 6, 20, 70].map(|n| Rationals.integer(n)));
    Ok(())
}

#[test]
fn term() -> Outcome {
    // The coefficient of x^(p − 1) in exp(x) is 1/(p − 1)!, which is −1 by Wilson's theorem.
    let field = Fp::new(1_000_003)?;
    let poly = |coeffs: &[i64]| Poly::from_integers(&field, coeffs);
    let operator = Operator::from_polys(&field, vec![poly(&[-1]), poly(&[1])]);
    assert_eq!(
        dfq::term(&operator, &[1], 1_000_002, &Context::default())?,
        1_000_002
    );
    Ok(())
}

#[test]
fn series_solutions() -> Outcome {
    // Legendre's operator has one series at its singular point 0. The other solution has a logarithm.
    let field = Fp::new(7)?;
    let coeffs: [&[i64]; 3] = [&[-1], &[4, -8], &[0, 4, -4]];
    let legendre = Operator::from_polys(
        &field,
        coeffs.map(|l| Poly::from_integers(&field, l)).into(),
    );
    let basis = dfq::series_solutions(&legendre, 4, &Context::default())?;
    assert_eq!(basis, [Poly::from_integers(&field, &[1, 2, 2, 1])]);
    Ok(())
}

#[test]
fn wronskian() -> Outcome {
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs).into();
    let functions = [poly(&[0, 1]), poly(&[0, 0, 1])];
    let found = dfq::wronskian(&Rationals, &functions, &Context::default())?;
    assert_eq!(found.to_string(), "x^2");
    Ok(())
}
