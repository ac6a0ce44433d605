//! The crate as a library, through its public items alone.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dfq::{
    Context, Error, Field, Fp, Fraction, FunctionField, Matrix, Method, Operator, Poly, Rationals,
    Status,
};

const LEGENDRE: [&[i64]; 3] = [&[-1], &[4, -8], &[0, 4, -4]];

fn fp(p: u64) -> Fp {
    Fp::new(p).unwrap()
}

#[test]
fn values_of_different_fields_do_not_mix() {
    let context = Context::default();
    let [f, g] = [7, 11].map(|p| Poly::from_integers(&fp(p), &[1, 1]));
    let [u, v] = [&f, &g].map(|f| Fraction::from(f.clone()));
    let [a, b] = [7, 11].map(|p| Operator::from_integers(&fp(p), &LEGENDRE));
    let [m, n] = [7, 11].map(|p| Matrix::identity(&fp(p), 2));
    let zero = Poly::new(&fp(11), Vec::new());
    let mixtures: [&dyn Fn(); 22] = [
        &|| drop(&f + &g),
        &|| drop(&f - &g),
        &|| drop(&f * &zero),
        &|| drop(f.gcd(&g)),
        &|| drop(f.div_rem(&g)),
        &|| drop(Fraction::new(f.clone(), g.clone())),
        &|| drop(&u + &Fraction::from(zero.clone())),
        &|| drop(&u * &v),
        &|| drop(Operator::new(&fp(7), vec![v.clone()])),
        &|| drop(Operator::from_polys(&fp(7), vec![g.clone()])),
        &|| drop(&a - &b),
        &|| drop(a.compose(&b, &context)),
        &|| drop(a.right_div(&b, &context)),
        &|| drop(a.left_div(&b, &context)),
        &|| drop(a.gcrd(&b, &context)),
        &|| drop(a.lclm(&b, &context)),
        &|| drop(a.apply(&v, &context)),
        &|| drop(a.symmetric_product(&b, &context)),
        &|| drop(&m + &n),
        &|| drop(&m * &n),
        &|| drop(m.solve(&n, &context)),
        &|| {
            drop(Matrix::from_fn(&FunctionField(fp(7)), 1, 1, |_, _| {
                v.clone()
            }))
        },
    ];
    for (index, mixture) in mixtures.into_iter().enumerate() {
        let panic = catch_unwind(AssertUnwindSafe(mixture)).expect_err(&index.to_string());
        let message = panic.downcast_ref::<String>().unwrap();
        assert!(
            message.contains("F_7") && message.contains("F_11"),
            "{message}"
        );
    }
}

#[test]
fn residues_are_reduced_as_they_enter() {
    let field = fp(7);
    assert_eq!(Poly::new(&field, vec![1, 7]), Poly::new(&field, vec![1]));
    assert_eq!(Poly::new(&field, vec![u64::MAX, 1 << 63]).coeffs(), [1, 1]);
    assert_eq!(Poly::new(&field, vec![0, 0, 3]).eval(&u64::MAX), 3);
    assert!(Matrix::from_fn(&field, 2, 2, |i, _| 7 * i as u64).is_zero());
    let operator = Operator::from_integers(&field, &LEGENDRE);
    let context = Context::default();
    assert_eq!(
        operator.translate(&u64::MAX, &context),
        operator.translate(&1, &context)
    );
}

#[test]
fn the_invariants_are_those_of_the_matrix() -> dfq::Result<()> {
    let context = Context::default();
    let legendre = Operator::from_integers(&fp(13), &LEGENDRE);
    let matrix = dfq::curvature(&legendre, Method::Auto, &context)?.into_matrix(&context)?;
    assert!(matrix.trace().is_zero() && dfq::curvature_trace(&legendre, &context)?.is_zero());
    assert!(matrix.det(&context)?.is_zero());
    assert_eq!(matrix.inverse(&context)?, None);
    assert_eq!(matrix.kernel(&context)?.len(), 1);
    assert_eq!(matrix.charpoly(&context)?.to_string(), "T^2 mod 13");

    let ring = dfq::eigenring(&legendre, &context)?;
    assert_eq!(ring.len(), dfq::eigenring_dim(&legendre, &context)?);
    assert!(ring.iter().all(|b| b * &matrix == &matrix * b));
    let found = dfq::second_order(&legendre, &context)?;
    assert_eq!((found.gamma, found.beta), (2, 1));
    assert_eq!(found.status, Status::UpToConstant);
    Ok(())
}

#[test]
fn operators_over_q_have_their_toolbox() -> dfq::Result<()> {
    let context = Context::default();
    let legendre = Operator::from_integers(&Rationals, &LEGENDRE);
    assert_eq!(legendre.adjoint(&context)?, legendre);
    let flip = Poly::from_integers(&Rationals, &[1, -1]).into();
    assert_eq!(legendre.pullback(&flip, &context)?, legendre.primitive());

    let [top, bottom] = [&[1][..], &[1, -2]].map(|f| Poly::from_integers(&Rationals, f));
    let geometric = Fraction::new(top, bottom)?;
    let first_order = Operator::from_integers(&Rationals, &[&[-2], &[1, -2]]);
    let multiple = legendre.lclm(&first_order, &context)?;
    assert!(multiple.apply(&geometric, &context)?.is_zero());
    assert_eq!(multiple.gcrd(&legendre, &context)?, legendre.monic());
    assert_eq!(
        geometric.series(3, &context)?.to_string(),
        "4*x^2 + 2*x + 1"
    );
    Ok(())
}

#[test]
fn refusals_are_errors() {
    let context = Context::with_max_memory(4 << 30);
    let is_refused = |result| matches!(result, Err(Error::Memory { .. }));
    let d = Operator::from_integers(&Rationals, &[&[], &[1]]);
    let x = Operator::from_integers(&Rationals, &[&[0, 1]]);
    let power = |n| d.pow(n, &context).unwrap();
    let legendre = Operator::from_integers(&Rationals, &LEGENDRE);
    let airy = power(2) - &x;
    assert!(is_refused(power(1_000_000).right_rem(&legendre, &context)));
    assert!(is_refused(power(1_000_000).right_rem(&airy, &context)));
    assert!(is_refused(
        (power(10_000) + &x).lclm(&(power(10_000) - &x), &context)
    ));
    assert!(is_refused((power(100_000) + &x).lclm(&legendre, &context)));

    let one = Fraction::from(Poly::new(&Rationals, vec![Rationals.one()]));
    assert!(matches!(
        legendre.pullback(&one, &context),
        Err(Error::Domain(_))
    ));
    let wide = Matrix::from_fn(&fp(7), 1, 2, |_, _| 1);
    assert!(matches!(wide.det(&context), Err(Error::Domain(_))));
}

#[cfg(feature = "lang")]
#[test]
fn display_is_the_plain_format_and_reads_back() {
    use std::fmt::{Debug, Display};
    use std::str::FromStr;

    fn check<T>(text: &str)
    where
        T: FromStr<Err: Debug> + Display + Debug + Clone + PartialEq + Into<dfq::Object>,
    {
        let value: T = text.parse().unwrap();
        assert_eq!(value.to_string(), value.clone().into().to_string());
        assert_eq!(value.to_string().parse::<T>().unwrap(), value);
    }

    let tops = [
        "0",
        "1",
        "-1",
        "-2/3",
        "x",
        "-x^2/5",
        "1 - x",
        "x^3/2 - x + 1",
    ];
    let bottoms = [
        "1",
        "x",
        "3x^2",
        "2x + 1",
        "x^2 + x",
        "x*(x - 1)^2*(x^2 + 2)^3",
    ];
    for top in tops {
        check::<Poly<Rationals>>(top);
        check::<Poly<Fp>>(&format!("{top} mod 7"));
        for bottom in bottoms {
            let f = format!("(({top})/({bottom}))");
            let operator = format!("{f}*D^3 - D^2 - {f}*D + {f}");
            let matrix = format!("matrix([[{f}, 1], [0, -{f}]])");
            check::<Fraction<Rationals>>(&f);
            check::<Fraction<Fp>>(&format!("{f} mod 7"));
            check::<Operator<Rationals>>(&operator);
            check::<Operator<Fp>>(&format!("{operator} mod 7"));
            check::<Matrix<FunctionField<Rationals>>>(&matrix);
            check::<Matrix<FunctionField<Fp>>>(&format!("{matrix} mod 7"));
        }
    }
}
