//! Guessing the recurrence of a sequence from its first terms.

use dashu_ratio::RBig;

use super::ansatz::SURPLUS;
use super::guess::{Fit, Guess, Limits, Size, lift_equation, search_fields};
use super::interpolant::{FoundRecurrence, Progression};
use super::search::{default_order, rungs};
use crate::arith::poly::make_primitive;
use crate::arith::{Context, Error, Field, Fp, Poly, Rationals, Result, lifting_fields};

/// The search starts on this many terms and doubles them, since its time is quadratic in them.
const FIRST_LEN: usize = 64;

/// A lower order than the one found is sought in up to this many times the terms that showed it.
const LOWERING_FACTOR: usize = 4;

/// Up to this many terms, every order is tried. With more, only those on the ladder are.
const EVERY_ORDER_LEN: usize = 1200;

/// Guesses the recurrence of least order that `terms` satisfy, over F_p or Q: polynomials
/// c_0, …, c_s in n with Σ c_i(n)·a(n + i) = 0 for every n ≥ 0 that the terms reach. They are scaled
/// as those of [`recurrence`](crate::recurrence) are, and neither c_0 nor c_s is zero.
///
/// They are coprime, but for a factor n − m where the recurrence would fail at n = m without it.
/// Then [`Guess::misfit`] is the first index that the coprime recurrence does not fit.
///
/// For N terms, each order s that is tried takes about s·N² operations.
///
/// ```
/// use dfq::{Context, Field, Limits, Poly, Rationals, sequence::guess_recurrence};
///
/// let squares: Vec<_> = (1..20).map(|n| Rationals.integer(n * n)).collect();
/// let guess = guess_recurrence(&Rationals, &squares, Limits::default(), &Context::default())?;
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// assert_eq!(guess.fit.unwrap().equation, [poly(&[-4, -4, -1]), poly(&[1, 2, 1])]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn guess_recurrence<F: Field>(
    field: &F,
    terms: &[F::Elem],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Vec<Poly<F>>>> {
    context.algorithm("interpolant bases", "Van Barel and Bultheel 1992", || {
        "one basis covers every degree that the terms allow at an order".into()
    });
    let mut guess = if let Some(same) = field.as_prime_field() {
        let residues = (same.scalars)(terms.to_vec());
        modulo_p(&same.field, &residues, limits, context)?.map(same.back)
    } else if let Some(same) = field.as_rationals() {
        over_q(&(same.scalars)(terms.to_vec()), limits, context)?.map(same.back)
    } else {
        return Err(Error::Domain("guessing needs terms in F_p or in Q".into()));
    };
    if let Some(fit) = &guess.fit {
        let mut coprime = fit.equation.clone();
        make_primitive(&mut coprime);
        if coprime != fit.equation {
            guess.misfit = misfit(&coprime, terms, context)?;
        }
    }
    // A factor that serves only the last few terms is made for them, and nothing confirms it.
    if guess
        .misfit
        .is_some_and(|index| terms.len() - index <= SURPLUS)
    {
        guess.fit = None;
    }
    Ok(guess)
}

/// The index of the first term that the recurrence does not fit, if there is one.
fn misfit<F: Field>(
    coeffs: &[Poly<F>],
    terms: &[F::Elem],
    context: &Context,
) -> Result<Option<usize>> {
    let field = coeffs[0].field();
    for (n, window) in terms.windows(coeffs.len()).enumerate() {
        context.check()?;
        let point = field.integer(n as i64);
        let values: Vec<_> = coeffs.iter().map(|c| c.eval(&point)).collect();
        if !field.is_zero(&field.dot_product(values.iter().zip(window))) {
            return Ok(Some(n + coeffs.len() - 1));
        }
    }
    Ok(None)
}

fn modulo_p(
    field: &Fp,
    terms: &[u64],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Vec<Poly<Fp>>>> {
    let Some(progression) = Progression::new(field, terms) else {
        return Ok(Guess::nothing());
    };
    let guess = search(&progression, limits, context)?;
    Ok(guess.map(|found| progression.spread(&found.coeffs)))
}

/// A recurrence over Q reduces to one modulo p, so what the search rules out is ruled out over Q.
fn over_q(
    terms: &[RBig],
    limits: Limits,
    context: &Context,
) -> Result<Guess<Vec<Poly<Rationals>>>> {
    let mut lifting = lifting_fields();
    for (field, residues) in search_fields(terms, context) {
        let Some(progression) = Progression::new(&field, &residues) else {
            break;
        };
        let guess = search(&progression, limits, context)?;
        let Some(system) = guess.fit.as_ref().map(|fit| fit.equation.system) else {
            return Ok(guess.map(|_| Vec::new()));
        };
        let image = |field: &Fp, residues: &[u64], context: &Context| {
            let progression = Progression::new(field, residues).expect("a term is not zero");
            let (_, found) = progression.solve(system, context)?;
            Ok(found.map(|found| progression.spread(&found.coeffs)))
        };
        let fits = |coeffs: &[_], context: &Context| Ok(misfit(coeffs, terms, context)?.is_none());
        if let Some(coeffs) = lift_equation(terms, &mut lifting, context, &image, &fits)? {
            return Ok(guess.map(|_| coeffs));
        }
    }
    context.check().map(|()| Guess::nothing())
}

/// Climbs a ladder of orders on ever more terms. A higher order shows the multiples of a
/// recurrence, so the orders between the rungs come last.
fn search(
    progression: &Progression,
    limits: Limits,
    context: &Context,
) -> Result<Guess<FoundRecurrence>> {
    let all = progression.terms.len();
    let top = |len: usize| {
        let wanted = limits.order.map(|order| order / progression.stride);
        wanted
            .unwrap_or(default_order(len))
            .min(len.saturating_sub(SURPLUS + 1))
    };
    let mut guess = Guess::nothing();
    let mut attempt = |order: usize, len: usize| -> Result<_> {
        let Some(system) = progression.system(order, len, limits.degree) else {
            return Ok(None);
        };
        let size = Size {
            order: order * progression.stride,
            degree: system.degree,
        };
        let covers = |a: &Size, b: &Size| a.order >= b.order && a.degree >= b.degree;
        if guess.ruled_out.iter().any(|known| covers(known, &size)) {
            return Ok(None);
        }
        let (solutions, found) = progression.solve(system, &context.unexplained())?;
        context.note(|| {
            let Size { order, degree } = size;
            format!("order {order}, degree {degree}, on {len} terms: solutions: {solutions}")
        });
        if solutions == 0 {
            guess.ruled_out.retain(|known| !covers(&size, known));
            guess.ruled_out.push(size);
        }
        Ok(found)
    };
    let lens = std::iter::successors(Some(FIRST_LEN), |len| Some(2 * len));
    let lens = lens.take_while(|len| 2 * len <= all).chain([all]);
    let ladder = lens.flat_map(|len| rungs(top(len)).into_iter().map(move |order| (order, len)));
    let between = (1..top(all)).rev().filter(|_| all <= EVERY_ORDER_LEN);
    let mut best = None;
    for (order, len) in ladder.chain(between.map(|order| (order, all))) {
        best = attempt(order, len)?;
        if best.is_some() {
            break;
        }
    }
    let len = best
        .as_ref()
        .map_or(0, |found| all.min(LOWERING_FACTOR * found.system.len));
    while let Some(order @ 2..) = best.as_ref().map(|found| found.coeffs.len() - 1) {
        // A lone solution may be a multiple, which a higher order would show by a second one.
        let is_lower = |found: &FoundRecurrence| found.coeffs.len() <= order;
        let mut lower = attempt(order - 1, len)?;
        if lower.is_none() {
            lower = attempt(top(len).min(order + 1 + order / 8), len)?.filter(is_lower);
        }
        if lower.is_none() {
            break;
        }
        best = lower;
    }
    guess.ruled_out.sort_by_key(|size| size.order);
    guess.fit = best.map(|found| Fit {
        evidence: found.evidence,
        equation: found,
    });
    Ok(guess)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Matrix;
    use crate::arith::testing::{EDGE_PRIMES, Random, campaign, fp};

    /// Whether the dense system has a recurrence of this size.
    fn has_dense_fit<F: Field>(field: &F, terms: &[F::Elem], size: Size) -> bool {
        let unknowns = (size.order + 1) * (size.degree + 1);
        let entry = |n: usize, u: usize| {
            let power = field.pow(&field.integer(n as i64), (u / (size.order + 1)) as u64);
            field.mul(&power, &terms[n + u % (size.order + 1)])
        };
        let matrix = Matrix::from_fn(field, terms.len() - size.order, unknowns, entry);
        matrix.rank(&Context::default()).unwrap() < unknowns
    }

    fn case<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        let (order, degree) = (1 + random.below(3), random.below(3));
        let lower = [0; 3].map(|_| random.poly_of_degree(field, degree));
        let needed = (order + 1) * (degree + 1) + order + SURPLUS;
        // Over Q a dense system on many terms would take minutes.
        let lens = [needed - 2, needed, needed + 9, 2 * FIRST_LEN];
        let len = random.pick(&lens[..lens.len() - usize::from(field.characteristic() == 0)]);
        let mut terms: Vec<_> = (0..order).map(|_| random.elem(field)).collect();
        for n in 0..len - order {
            let values = lower.each_ref().map(|c| c.eval(&field.integer(n as i64)));
            terms.push(field.dot_product(values.iter().zip(&terms[n..])));
        }
        let guess = guess_recurrence(field, &terms, Limits::default(), &context).unwrap();
        for size in guess.ruled_out {
            assert!(!has_dense_fit(field, &terms, size), "{size:?}");
        }
        let is_plain = !(1..200).contains(&field.characteristic())
            && terms.iter().all(|term| !field.is_zero(term));
        let Some(Fit { equation, evidence }) = guess.fit else {
            return assert!(len < needed || !is_plain);
        };
        assert_eq!(misfit(&equation, &terms, &context), Ok(None));
        assert!(evidence.surplus() >= SURPLUS && !equation[0].is_zero());
        assert!(equation.len() <= order + 1 || !is_plain);
    }

    #[test]
    fn the_campaign_of_recurrences_agrees_with_dense_kernels() {
        campaign("guessed recurrences", 60, |seed| {
            let random = &mut Random::new(seed);
            match seed % 6 {
                0 => case(&Rationals, random),
                _ => case(&fp(random.pick(&EDGE_PRIMES)), random),
            }
        });
    }
}
