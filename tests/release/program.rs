//! A program that uses all that the first release made public.

use std::borrow::Cow;
use std::fmt::Debug;

use dfq::{
    Context, Curvature, Error, Field, Fp, Fraction, Functions, Matrix, Method, Operator, Poly,
    Progress, Rationals, Result, SweepRow, Verdict, curvature, curvature_at, curvature_charpoly,
    curvature_rank, has_solutions, has_zero_curvature, is_nilpotent, polynomial_solutions,
    solution_dim, solutions, sweep, system_curvature,
};

fn operator<F: Field>(field: &F, coeffs: &[&[i64]]) -> Operator<F> {
    let polys = coeffs.iter().map(|l| Poly::from_integers(field, l));
    Operator::from_polys(field, polys.collect())
}

fn legendre<F: Field>(field: &F) -> Operator<F> {
    operator(field, &[&[-1], &[4, -8], &[0, 4, -4]])
}

/// Each operator on references, on values, and on one of each.
macro_rules! assert_forms_agree {
    ($a:expr, $b:expr, $($operator:tt)*) => {$(
        assert_eq!($a.clone() $operator $b.clone(), &$a $operator &$b);
        assert_eq!($a.clone() $operator &$b, &$a $operator &$b);
    )*};
}

fn arithmetic<F: Field>(field: &F) -> Result<()> {
    let n = |n| field.integer(n);
    assert_eq!(field.sub(&field.pow(&n(2), 2), &field.one()), n(3));
    assert!(field.is_zero(&field.add(&n(3), &field.neg(&n(3)))));
    assert_eq!(field.mul(&field.inv(&n(2)).unwrap(), &n(2)), n(1));
    assert_eq!(field.inv(&field.zero()), None);

    let x = Poly::new(field, vec![n(0), n(1), n(0)]);
    let f = Poly::from_integers(field, &[1, 0, 1]);
    assert_eq!(
        (f.degree(), f.field(), x.coeffs()),
        (Some(2), field, &[n(0), n(1)][..])
    );
    assert_eq!((&f * &x).eval(&n(2)), n(10));
    assert!((&f.derivative() + &-&(&x + &x)).is_zero());
    assert_forms_agree!(f, x, + - *);

    let u = Fraction::new(&f * &x, &x * &x)?;
    let numerator: Cow<Poly<F>> = u.numerator();
    assert_eq!((&*numerator, u.denominator(), u.field()), (&f, &x, field));
    assert_eq!(
        (u.eval(&n(0)), u.derivative().eval(&n(1))),
        (None, Some(n(0)))
    );
    let v = u.inverse().unwrap();
    let one = Fraction::from(Poly::from_integers(field, &[1]));
    assert!((&(&u * &v) + &-&one).is_zero());
    assert_forms_agree!(u, v, + - *);

    let Functions(ground) = Functions(field.clone());
    assert_eq!(Functions(ground).one(), one);

    let mut m: Matrix<F> = Matrix::from_fn(field, 2, 2, |i, j| n((2 * i + j) as i64));
    m[(0, 0)] = n(1);
    assert_eq!((m.rows(), m.cols(), &(&m * &m)[(1, 1)]), (2, 2, &n(11)));
    assert!((&m + &-&m).is_zero());
    assert_forms_agree!(m, m, + - *);

    let context = Context::default();
    let d = Operator::new(field, vec![Functions(field.clone()).zero(), one.clone()]);
    let a = legendre(field);
    let product = d.compose(&Operator::from(Fraction::from(x.clone())), &context)?;
    assert_eq!(product, operator(field, &[&[1], &[0, 1]]));
    assert_eq!(
        (a.order(), a.coeffs().len(), a.field()),
        (Some(2), 3, field)
    );
    assert_eq!(d.pow(2, &context)?.apply(&f.into(), &context)?, &one + &one);
    let (quotient, remainder) = a.right_div(&product, &context)?;
    assert_eq!(quotient.compose(&product, &context)? + remainder, a);
    let (quotient, remainder) = a.left_div(&product, &context)?;
    assert_eq!(product.compose(&quotient, &context)? + remainder, a);
    assert_eq!(a.lclm(&d, &context)?.gcrd(&d, &context)?, d);
    assert_eq!((&d + &d).primitive(), d);
    assert_eq!((&a + &-&a).order(), None);
    let companion: Matrix<Functions<F>> = a.companion()?;
    assert_eq!(companion[(1, 0)], one);
    assert_forms_agree!(a, d, + -);
    Ok(())
}

#[test]
fn the_rings_work_over_both_fields() -> Result<()> {
    let field = Fp::new(101)?;
    arithmetic(&field)?;
    arithmetic(&Rationals)?;
    assert_eq!(
        (
            field.p(),
            field.characteristic(),
            Rationals.characteristic()
        ),
        (101, 101, 0)
    );
    let half: dashu_ratio::RBig = Rationals.inv(&Rationals.integer(2)).unwrap();
    let f = Poly::new(&Rationals, vec![half]);
    assert_eq!(f.reduce(&field)?.coeffs(), [51u64]);
    assert_eq!(
        Fraction::from(f).reduce(&Fp::new(2)?),
        Err(Error::DenominatorVanishes(2))
    );
    assert_eq!(legendre(&Rationals).reduce(&field)?, legendre(&field));
    Ok(())
}

/// The field with two elements, with no more methods than a `Field` had to have.
#[derive(Clone, Debug, PartialEq)]
struct Bits;

impl Field for Bits {
    type Elem = bool;

    fn characteristic(&self) -> u64 {
        2
    }

    fn integer(&self, n: i64) -> bool {
        n % 2 != 0
    }

    fn is_zero(&self, a: &bool) -> bool {
        !a
    }

    fn add(&self, a: &bool, b: &bool) -> bool {
        a ^ b
    }

    fn neg(&self, a: &bool) -> bool {
        *a
    }

    fn mul(&self, a: &bool, b: &bool) -> bool {
        a & b
    }

    fn inv(&self, a: &bool) -> Option<bool> {
        a.then_some(true)
    }
}

#[test]
fn a_field_can_be_defined_outside() -> Result<()> {
    let square = operator(&Bits, &[&[0, 1], &[1]]).pow(2, &Context::default())?;
    assert_eq!(square, operator(&Bits, &[&[1, 0, 1], &[], &[1]]));
    Ok(())
}

#[test]
fn the_curvature_and_the_solutions_of_legendre() -> Result<()> {
    let field = Fp::new(11)?;
    let context = Context::with_max_memory(1 << 30);
    let l = legendre(&field);
    let whole: Curvature = curvature(&l, Method::default(), &context)?;
    let matrix: Matrix<Functions<Fp>> = whole.clone().into_matrix(&context)?;
    for (name, method) in [
        ("auto", Method::Auto),
        ("division", Method::Division),
        ("katz", Method::Katz),
        ("subquadratic", Method::Subquadratic),
        ("series", Method::Series),
    ] {
        assert_eq!(name.parse::<Method>()?, method);
        let of_system = system_curvature(&l.companion()?, method, &context)?;
        assert_eq!(of_system.into_matrix(&context)?, matrix);
    }
    let at_two: Matrix<Fp> = curvature_at(&l, 2, &context)?;
    assert_eq!(Some(at_two[(0, 1)]), matrix[(0, 1)].eval(&2));
    let charpoly: Poly<Functions<Fp>> = curvature_charpoly(&l, &context)?;
    assert_eq!(charpoly, Poly::from_integers(&Functions(field), &[0, 0, 1]));
    assert_eq!(
        (curvature_rank(&l, &context)?, solution_dim(&l, &context)?),
        (1usize, 1usize)
    );
    assert!(is_nilpotent(&l, &context)? && !has_zero_curvature(&l, &context)?);
    assert!(has_solutions(&l, &context)?);
    let hasse: Vec<Poly<Fp>> = solutions(&l, &context)?;
    assert_eq!(hasse[0].coeffs(), [1, 3, 1, 1, 3, 1]);
    assert_eq!(polynomial_solutions(&l, Some(10u64), &context)?, hasse);
    assert_eq!(polynomial_solutions(&l, None, &context)?.len(), 2);

    let first_order = curvature(&operator(&field, &[&[0, -1], &[1]]), Method::Auto, &context)?;
    let root: &Matrix<Functions<Fp>> = first_order.pth_root().unwrap();
    assert_eq!(root[(0, 0)], Poly::from_integers(&field, &[0, 1]).into());
    Ok(())
}

#[test]
fn a_sweep_has_each_verdict() -> Result<()> {
    let context = Context::default();
    // 3θ² − 1, whose exponents are the square roots of 1/3.
    let l = operator(&Rationals, &[&[-1], &[0, 3], &[0, 0, 3]]);
    let mut rows: Vec<SweepRow> = sweep(&l, &[3, 5, 11], true, &context)?;
    rows.extend(sweep(&legendre(&Rationals), &[7], false, &context)?);
    let summary = |row: SweepRow| {
        let SweepRow {
            p,
            verdict,
            solutions,
            charpoly,
            ..
        } = row;
        let charpoly: Option<Poly<Functions<Fp>>> = charpoly;
        // No arm catches the rest, so that a new verdict would break this program.
        let letter = match verdict {
            Verdict::Zero => 'z',
            Verdict::Nilpotent => 'n',
            Verdict::NotNilpotent => 'x',
            Verdict::BadPrime => 'b',
        };
        (p, letter, solutions, charpoly.is_some())
    };
    let expected: [(u64, char, Option<usize>, bool); 4] = [
        (3, 'b', None, false),
        (5, 'x', Some(0), true),
        (11, 'z', Some(2), true),
        (7, 'n', Some(1), false),
    ];
    assert_eq!(rows.into_iter().map(summary).collect::<Vec<_>>(), expected);
    Ok(())
}

#[test]
fn each_refusal_has_its_variant() -> Result<()> {
    let field = Fp::new(1_000_003)?;
    let l = legendre(&field);
    let zero = Poly::from_integers(&field, &[]);
    assert_eq!(Fp::new(6), Err(Error::NotPrime(6)));
    assert_eq!(Fp::new(u64::MAX), Err(Error::ModulusTooLarge));
    assert_eq!(
        Fraction::new(zero.clone(), zero),
        Err(Error::DivisionByZero)
    );
    assert_eq!(operator(&field, &[]).companion(), Err(Error::ZeroOperator));
    assert!(matches!("none".parse::<Method>(), Err(Error::Domain(text)) if text.contains("none")));

    let context = Context::with_max_memory(1000);
    let refusal = curvature(&l, Method::Auto, &context).unwrap_err();
    let Error::Memory {
        what,
        needed,
        budget,
        instead,
        ..
    } = refusal.clone()
    else {
        panic!("{refusal}");
    };
    let _: (&String, f64, u64, Option<&'static str>) = (&what, needed, budget, instead);
    let refusal: Box<dyn std::error::Error + Send + Sync> = refusal.into();
    assert!(needed > 1000.0 && budget == 1000 && refusal.to_string().contains(&what));

    let context = Context::default();
    let watcher = context.clone();
    std::thread::spawn(move || watcher.cancel()).join().unwrap();
    assert_eq!(solution_dim(&l, &context), Err(Error::Cancelled));
    let parts = |Progress {
                     task, done, total, ..
                 }|
     -> (&'static str, u64, u64) { (task, done, total) };
    assert_eq!(context.progress().map(parts), None);
    Ok(())
}

/// These hold when the program compiles.
const _: () = {
    const fn shared<T: Clone + Send + Sync + 'static>() {}
    const fn value<T: Clone + Debug + PartialEq + Send + Sync + 'static>() {}
    const fn plain<T: Copy + Debug + Eq + Send + Sync + 'static>() {}
    shared::<(Context, Curvature)>();
    value::<(
        Error,
        SweepRow,
        Functions<Fp>,
        Poly<Fp>,
        Fraction<Fp>,
        Matrix<Fp>,
        Operator<Rationals>,
    )>();
    plain::<(Fp, Rationals, Method, Verdict, Progress)>();
    let _: fn() -> ! = dfq::run_command;
};
