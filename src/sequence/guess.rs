//! Guessing the differential or algebraic equation of a series from its first terms.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::ansatz::Evidence;
use super::equation::Kind;
use super::search::Search;
use crate::arith::modular::{lift_over, lifting_fields};
use crate::arith::poly::normalize;
use crate::arith::{Context, Error, Field, Fp, FunctionField, Poly, Rationals, Result};
use crate::operator::Operator;

/// Over Q the search runs modulo the first suitable prime from here on, which is small enough for
/// the fast kernels.
const SEARCH_PRIME: u64 = 4_000_000;

/// Bounds on the linear systems that a guess tries. The default leaves them to the search.
///
/// An operator that is the common divisor of several solutions may have a higher degree than they.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    /// The highest order, or degree in T. Without it, that is √N for N terms, and at least 40.
    pub order: Option<usize>,
    /// The highest degree in x.
    pub degree: Option<usize>,
}

/// The size of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// The order, or the degree in T.
    pub order: usize,
    /// The degree in x.
    pub degree: usize,
}

/// What a search for an equation came to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess<T> {
    /// The equation, if one was found.
    pub fit: Option<Fit<T>>,
    /// No equation within one of these sizes fits the terms. That is proved.
    pub ruled_out: Vec<Size>,
    /// If an equation was found that fits only the terms before some index: that index.
    pub misfit: Option<usize>,
}

/// An equation that fits every known term. Nothing proves that it fits the others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit<T> {
    /// The operator, or the polynomial in T.
    pub equation: T,
    /// The system that it solves, or that a left multiple of it solves.
    pub evidence: Evidence,
}

/// Guesses the primitive operator of least order that kills the series Σ `terms`\[n\]·x^n, over F_p
/// or Q. Its order is positive, and modulo p it is below p.
///
/// For N terms, each order r that is tried takes about r²·N operations, up to logarithms.
///
/// ```
/// use dfq::{Context, Field, Limits, Poly, Rationals};
///
/// let (mut a, mut b, mut fibonacci) = (1, 1, Vec::new());
/// for _ in 0..30 {
///     fibonacci.push(Rationals.integer(a));
///     (a, b) = (b, a + b);
/// }
/// let guess = dfq::guess(&Rationals, &fibonacci, Limits::default(), &Context::default())?;
/// let operator = guess.fit.unwrap().equation;
/// assert_eq!(*operator.coeffs()[1].numerator(), Poly::from_integers(&Rationals, &[-1, 1, 1]));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn guess<F: Field>(
    field: &F,
    terms: &[F::Elem],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Operator<F>>> {
    let guess = over_any(Kind::Differential, field, terms, limits, context)?;
    Ok(guess.map(|coeffs| Operator::from_polys(field, coeffs)))
}

/// Guesses the irreducible polynomial in T that has the series Σ `terms`\[n\]·x^n as a root, over
/// F_p or Q. Its coefficients are coprime polynomials. The cost is that of [`guess`].
///
/// ```
/// use dfq::{Context, Field, Fp, Limits};
///
/// // The series of Thue and Morse has degree 2 over F_2(x).
/// let terms: Vec<u64> = (0..64u64).map(|n| u64::from(n.count_ones() % 2)).collect();
/// let guess = dfq::guess_algebraic(&Fp::new(2)?, &terms, Limits::default(), &Context::default())?;
/// assert_eq!(guess.fit.unwrap().equation.degree(), Some(2));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn guess_algebraic<F: Field>(
    field: &F,
    terms: &[F::Elem],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Poly<FunctionField<F>>>> {
    let guess = over_any(Kind::Algebraic, field, terms, limits, context)?;
    Ok(guess.map(|coeffs| Operator::from_polys(field, coeffs).symbol().clone()))
}

impl<T> Guess<T> {
    pub(super) fn nothing() -> Self {
        Self {
            fit: None,
            ruled_out: Vec::new(),
            misfit: None,
        }
    }

    pub(crate) fn map<U>(self, image: impl FnOnce(T) -> U) -> Guess<U> {
        Guess {
            fit: self.fit.map(|Fit { equation, evidence }| Fit {
                equation: image(equation),
                evidence,
            }),
            ruled_out: self.ruled_out,
            misfit: self.misfit,
        }
    }
}

fn over_any<F: Field>(
    kind: Kind,
    field: &F,
    terms: &[F::Elem],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Vec<Poly<F>>>> {
    context.algorithm(
        "Hermite–Padé approximants",
        "Beckermann and Labahn 1994; Giorgi, Jeannerod and Villard 2003",
        || "one approximant basis covers every degree that the terms allow at an order".into(),
    );
    if let Some(same) = field.as_prime_field() {
        let terms = (same.scalars)(terms.to_vec());
        return Ok(modulo_p(kind, &same.field, &terms, limits, context)?.map(same.back));
    }
    let Some(same) = field.as_rationals() else {
        return Err(Error::Domain("guessing needs terms in F_p or in Q".into()));
    };
    Ok(over_q(kind, &(same.scalars)(terms.to_vec()), limits, context)?.map(same.back))
}

fn modulo_p(
    kind: Kind,
    field: &Fp,
    terms: &[u64],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Vec<Poly<Fp>>>> {
    let Some(mut search) = Search::new(kind, field, terms, limits, context) else {
        return Ok(Guess::nothing());
    };
    let found = search.run()?.map(|found| {
        let coeffs = found.coeffs.clone();
        (found, coeffs)
    });
    search.outcome(found)
}

/// The terms modulo p, unless p divides a denominator or a numerator that is not zero.
fn reduced(field: &Fp, terms: &[RBig]) -> Option<Vec<u64>> {
    let image = |term: &RBig| {
        let residue = field.reduce_rational(term).ok()?;
        (term.is_zero() || residue != 0).then_some(residue)
    };
    terms.iter().map(image).collect()
}

/// The fields in which to search for an equation over Q, each with the terms. They end only when
/// the work is cancelled.
pub(super) fn search_fields(
    terms: &[RBig],
    context: &Context,
) -> impl Iterator<Item = (Fp, Vec<u64>)> {
    let fields = (SEARCH_PRIME..).filter_map(|n| Fp::new(n).ok());
    let fields = fields.take_while(|_| context.check().is_ok());
    fields.filter_map(|field| {
        let residues = reduced(&field, terms)?;
        context.note(|| format!("the search runs modulo {}", field.p()));
        Some((field, residues))
    })
}

/// An equation over Q reduces to one modulo p, so what the search rules out is ruled out over Q.
/// What it finds counts only once it is lifted to Q. That goes for an equation that fits up to
/// some index too, since one that holds only modulo this prime can hide the true equation.
fn over_q(
    kind: Kind,
    terms: &[RBig],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Vec<Poly<Rationals>>>> {
    // No prime is used twice, so the unlucky ones run out.
    let mut lifting = lifting_fields();
    for (field, residues) in search_fields(terms, context) {
        let Some(mut search) = Search::new(kind, &field, &residues, limits, context) else {
            break;
        };
        let found = search.run()?;
        let (trial, misfit) = match (&found, &search.near_fit) {
            (Some(found), _) => (found.trial, None),
            (None, Some(near)) => (near.trial, Some(near.misfit)),
            (None, None) => return search.outcome(None),
        };
        let image = |field: &Fp, residues: &[u64], context: &Context| {
            let search = Search::new(kind, field, residues, limits, context);
            let mut search = search.expect("a term is not zero");
            let found = search.solve(trial)?.1.map(|found| found.coeffs);
            let near = search.near_fit.filter(|near| Some(near.misfit) == misfit);
            Ok(misfit.map_or(found, |_| near.map(|near| near.coeffs)))
        };
        let fits =
            |coeffs: &[_], context: &Context| Ok(kind.misfit(coeffs, terms, context)? == misfit);
        if let Some(coeffs) = lift_equation(terms, &mut lifting, context, &image, &fits)? {
            return search.outcome(found.map(|found| (found, coeffs)));
        }
    }
    context.check().map(|()| Guess::nothing())
}

/// Solves one linear system for the terms modulo a prime. The last coefficient is monic.
type Solver<'a> = dyn Fn(&Fp, &[u64], &Context) -> Result<Option<Vec<Poly<Fp>>>> + Sync + 'a;

/// Checks an equation against the terms over Q.
type Check<'a> = dyn Fn(&[Poly<Rationals>], &Context) -> Result<bool> + 'a;

/// The equation over Q, with coprime integer coefficients, that `solve` gives modulo many primes and
/// that `fits` accepts. `None` if `solve` gives nothing modulo one of them.
pub(super) fn lift_equation(
    terms: &[RBig],
    fields: &mut dyn Iterator<Item = Fp>,
    context: &Context,
    solve: &Solver,
    fits: &Check,
) -> Result<Option<Vec<Poly<Rationals>>>> {
    let has_failed = AtomicBool::new(false);
    let image = |field: &Fp, context: &Context| {
        let Some(residues) = reduced(field, terms) else {
            return Ok(None);
        };
        let coeffs = solve(field, &residues, context)?;
        has_failed.fetch_or(coeffs.is_none(), Relaxed);
        Ok(coeffs.map(|coeffs| ((coeffs.len(), coeffs.last().map(Poly::len)), coeffs)))
    };
    let proves = |coeffs: &[Poly<Rationals>], _: &IBig, context: &Context| fits(coeffs, context);
    let fields = fields.take_while(|_| !has_failed.load(Relaxed));
    let mut lifted = context.stage("the same system modulo other primes", 0, || {
        lift_over(fields, &context.unexplained(), &|_| 0, &image, &proves)
    })?;
    match &mut lifted {
        Some(coeffs) => normalize(coeffs),
        None => context.note(|| "that equation did not lift to Q".into()),
    }
    Ok(lifted)
}
