//! Verdicts from the factors of an operator, for one whose points are all regular, with rational
//! exponents. Its factors and its adjoint then have only such points too.
//!
//! A finite group acts completely reducibly (Maschke). So all solutions are algebraic exactly when
//! the operator is a direct sum of irreducible ones, each with only algebraic solutions.

use super::hypergeometric::Hypergeometric;
use super::polynomial::has_algebraic_solution;
use super::{Algebraicity, is_algebraic};
use crate::arith::{Context, Error, Field, Fraction, Rationals, Result};
use crate::factor::{decompose, hyperexponential_solutions, irreducible_factors};
use crate::local::twisted;
use crate::operator::Operator;
use crate::solutions::rational_solutions;

type Rational = Operator<Rationals>;

/// Whether all solutions are algebraic. If `hypergeometric` is given, it is that of this operator
/// or of a left multiple.
pub(super) fn decide(
    operator: &Rational,
    hypergeometric: Option<&Hypergeometric>,
    context: &Context,
) -> Result<Algebraicity> {
    let order = operator.nonzero_order()?;
    // A solution exp(∫u) is ∏ (x − a)^e, for u has simple poles with rational residues e.
    if order == 1 {
        return Ok(Algebraicity::new(
            true,
            "it has order 1, simple poles and rational residues",
        ));
    }
    if let Some(parameters) = hypergeometric.filter(|parameters| parameters.is_irreducible()) {
        return by_interlacing(parameters, context);
    }
    let quiet = context.quiet();
    let radicals = hyperexponential_solutions(operator, &quiet)?;
    context.note(|| {
        format!(
            "the roots of fractions among the solutions span the dimension {}",
            radicals.len()
        )
    });
    if radicals.len() == order {
        return Ok(Algebraicity::new(
            true,
            "it has a basis of roots of fractions",
        ));
    }
    let Some(rest) = complement(operator, &radicals, &quiet)? else {
        let reason =
            "it has a factor of order 1 that does not split off, so its Galois group is infinite";
        return Ok(Algebraicity::new(false, reason));
    };
    // A hypergeometric operator has composition factors z^α, then H, then z^α again. The rest has
    // none of order 1 on its left or right, so it is a part of H.
    let answer = match hypergeometric {
        Some(parameters) => by_interlacing(parameters, context)?,
        None if order - radicals.len() == 2 => by_invariants(&rest, context)?,
        None => by_factors(&rest, context)?,
    };
    Ok(match radicals.len() {
        0 => answer,
        count => answer.after(&format!(
            "it splits into roots of fractions and an operator of order {}",
            order - count
        )),
    })
}

/// The left cofactor N of the operator whose solutions are spanned by the exp(∫u), which are all
/// the hyperexponential ones. The operator is the direct sum of that one and N, and N has no factor of
/// order 1 on either side. `None` proves that the operator is not completely reducible.
///
/// Let V be the space of solutions, S that of the exp(∫u), and V/K the largest quotient that is a sum
/// of modules of order 1, which is dual to the hyperexponential solutions of the adjoint. If V is
/// completely reducible, then S and V/K have one dimension, and V/S has no quotient of order 1.
/// Conversely these two facts give V = S ⊕ K. For V/(S + K) is a quotient of both V/K and V/S, hence
/// zero, and the dimensions of S and K add up to that of V.
fn complement(
    operator: &Rational,
    radicals: &[Fraction<Rationals>],
    context: &Context,
) -> Result<Option<Rational>> {
    let left_count = |operator: &Rational| -> Result<usize> {
        Ok(hyperexponential_solutions(&operator.adjoint(context)?, context)?.len())
    };
    if left_count(operator)? != radicals.len() {
        return Ok(None);
    }
    if radicals.is_empty() {
        return Ok(Some(operator.clone()));
    }
    let first_order =
        |u: &Fraction<_>| Operator::new(&Rationals, vec![-u, Fraction::one(&Rationals)]);
    let factors: Vec<_> = radicals.iter().map(first_order).collect();
    let right = Operator::lclm_of(&Rationals, &factors, context)?;
    let rest = operator.right_div(&right, context)?.0.primitive();
    Ok((left_count(&rest)? == 0).then_some(rest))
}

fn by_interlacing(parameters: &Hypergeometric, context: &Context) -> Result<Algebraicity> {
    let interlaces = parameters.interlaces(context)?;
    let verb = if interlaces {
        "interlace"
    } else {
        "do not interlace"
    };
    let reason = format!("it has hypergeometric parameters that {verb} (Beukers and Heckman)");
    Ok(Algebraicity::new(interlaces, reason))
}

/// For order 2 with no factor over Q(x).
///
/// The Wronskian is algebraic. Dividing the solutions by its square root puts the Galois group G in
/// SL_2, and then the invariants of G of degree k are the rational solutions of the k-th symmetric
/// power. If G kept just one line, that line would give a factor over Q(x). If G keeps or swaps two
/// lines, spanned by y and z, it has the invariant (y·z)² of degree 4. Every other G is SL_2, which
/// has no invariant, or the tetrahedral, octahedral or icosahedral group, whose first invariant has
/// degree 6, 8 or 12 (Singer and Ulmer 1993).
fn by_invariants(operator: &Rational, context: &Context) -> Result<Algebraicity> {
    context.algorithm(
        "invariants of symmetric powers",
        "Singer and Ulmer 1993",
        || "each finite subgroup of SL_2 has an invariant of degree 4, 6, 8 or 12".into(),
    );
    let quiet = context.quiet();
    let minus_half = Rationals.integer(-1) / Rationals.integer(2);
    let unimodular = twisted(
        operator,
        &operator.monic().coeff(1).scale(&minus_half),
        &quiet,
    )?;
    let has_invariant = |degree| {
        context.stage("a symmetric power and its rational solutions", 0, || {
            let power = unimodular.symmetric_power(degree, &quiet)?;
            Ok(!rational_solutions(&power, &quiet)?.is_empty())
        })
    };
    if has_invariant(4)? {
        let undecided = "it has a dihedral or diagonal Galois group";
        return by_one_solution(operator, undecided, context);
    }
    for (degree, name) in [(6, "tetrahedral"), (8, "octahedral"), (12, "icosahedral")] {
        if has_invariant(degree)? {
            let reason = format!("it has the {name} group, by an invariant of degree {degree}");
            return Ok(Algebraicity::new(true, reason));
        }
    }
    let reason = "it has no invariant of degree 4, 6, 8 or 12, so its Galois group contains SL_2";
    Ok(Algebraicity::new(false, reason))
}

/// For an operator that is irreducible over Q(x), where one algebraic solution makes all algebraic.
fn by_one_solution(
    operator: &Rational,
    otherwise: &str,
    context: &Context,
) -> Result<Algebraicity> {
    Ok(match has_algebraic_solution(operator, context)? {
        Some(degree) => Algebraicity::new(
            true,
            format!(
                "it is irreducible, with a solution that a polynomial of degree {degree} proves algebraic"
            ),
        ),
        None => Algebraicity::new(
            None,
            format!("{otherwise}; no singular point rules it out, and no polynomial was found"),
        ),
    })
}

/// One factor with a transcendental solution gives the verdict `false`, and a direct sum of
/// operators with only algebraic solutions gives `true`.
fn by_factors(operator: &Rational, context: &Context) -> Result<Algebraicity> {
    let quiet = context.quiet();
    let factors = match irreducible_factors(operator, &quiet) {
        Err(Error::Domain(why)) => {
            return Ok(Algebraicity::new(
                None,
                format!("it could not be factored ({why})"),
            ));
        }
        other => other?,
    };
    if let [only] = &factors[..]
        && only.power == 1
    {
        if !only.is_proved() {
            return Ok(Algebraicity::new(
                None,
                "it is not proved irreducible, and has no known factor",
            ));
        }
        return by_one_solution(operator, "it is irreducible", context);
    }
    let summands = match decompose(operator, &quiet) {
        Err(Error::Domain(_)) => Vec::new(),
        other => other?,
    };
    let is_sum = summands.len() > 1;
    let parts = match is_sum {
        true => summands,
        false => factors.into_iter().map(|factor| factor.operator).collect(),
    };
    let mut undecided = None;
    for part in &parts {
        let step = format!("it has a factor of order {}", part.nonzero_order()?);
        let answer = is_algebraic(part, context)?.after(&step);
        match answer.verdict {
            Some(true) => {}
            Some(false) => return Ok(answer),
            None => undecided = Some(answer),
        }
    }
    Ok(undecided.unwrap_or_else(|| match is_sum {
        true => Algebraicity::new(
            true,
            "it is a direct sum of operators that are each proved so",
        ),
        false => Algebraicity::new(
            None,
            "it has algebraic factors, but was not split into their sum",
        ),
    }))
}
