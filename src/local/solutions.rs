//! A basis of the formal solutions at any place.

use dashu_ratio::RBig;

use super::Place;
use super::exponents::{roots_in_base, small_fraction};
use super::frobenius::{self, Start};
use super::newton::{Branch, Request, branches};
use crate::arith::{Context, Error, Extension, Factorable, Field, Poly, Result, factor_polynomial};
use crate::operator::Operator;

/// The formal solution exp(`exponential`)·z^`exponent`·Σ `series`\[k\]·log(z)^k/k!, and its conjugates.
///
/// Here z is x − `point`, or 1/x at infinity, and t^`ramification` = z.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LocalSolution<K: Field> {
    /// The field of all the numbers below. It has degree 1 if they lie in K.
    pub field: Extension<K>,
    /// `None` at infinity.
    pub point: Option<Poly<K>>,
    /// The order of the root t of z.
    pub ramification: usize,
    /// A polynomial in 1/t with no constant term.
    pub exponential: Poly<Extension<K>>,
    /// The power of z in the leading monomial.
    pub exponent: Poly<K>,
    /// Power series in t, one for each power of the logarithm that the whole solution has.
    pub series: Vec<Poly<Extension<K>>>,
}

/// A basis of the formal solutions at a place, up to conjugation, with each series cut before t^`len`.
///
/// Each solution has a leading monomial z^e·log(z)^k/k!. Its coefficient is 1 there, and 0 in the
/// other solutions with the same exponential. They come by exponential, then by rising e, then by
/// rising k. Irrational e are ordered by the mean of their conjugates.
///
/// An operator modulo p is read as the image of one over Q: two exponents differ by an integer if
/// the fraction of least height with the residue of their difference is one. A term that divides by
/// p is an error. The cost is O(r²·d·`len`) operations on numbers for each distinct exponent.
///
/// ```
/// use dfq::local::{Place, local_solutions};
/// use dfq::{Context, Operator, Poly, Rationals};
///
/// // θ² − x has the solutions 1 + x + … and (1 + x + …)·log(x) − 2x + ….
/// let operator = Operator::from_integers(&Rationals, &[&[-1], &[1], &[0, 1]]);
/// let origin = Place::number(&Rationals, 0.into());
/// let basis = local_solutions(&operator, &origin, 2, &Context::default())?;
/// let series = |coeffs: &[i64]| Poly::from_integers(&basis[1].field, coeffs);
/// assert_eq!(basis[1].series, [series(&[0, -2]), series(&[1, 1])]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn local_solutions<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    len: usize,
    context: &Context,
) -> Result<Vec<LocalSolution<K>>> {
    let order = operator.nonzero_order()?;
    let base = operator.field();
    let p = base.characteristic();
    if (1..=order as u64).contains(&p) {
        return Err(Error::Domain(format!(
            "modulo {p} the exponents of an operator of order {order} say nothing about Q: \
             the prime must be above the order"
        )));
    }
    let at = |terms| {
        let request = Request {
            terms,
            unramified_only: false,
        };
        branches(operator, place, request, &context.quiet())
    };
    // The exponents tell how far the operator must be known, since the logarithms of a solution
    // are only settled at the last exponent of its class.
    let mut all_classes = Vec::new();
    for branch in at(1)? {
        all_classes.push(classes(&branch, &context.quiet())?);
    }
    let gaps = all_classes.iter().flatten().flat_map(|class| &class.starts);
    let widest = gaps.map(|start| start.index).max().unwrap_or(0);
    let branches = at(len.max(usize::try_from(widest + 1).unwrap_or(usize::MAX)))?;
    if branches.iter().any(|branch| !branch.polar.is_zero()) {
        context.algorithm("Newton polygons", "Fabry 1885", || {
            "the point is irregular, and each edge gives the next term of an exponential part"
                .into()
        });
    }
    context.algorithm("series with logarithms", "Frobenius 1873", || {
        "each root of the indicial polynomial starts a solution, and a logarithm may enter at each later one".into()
    });
    let mut basis = Vec::new();
    for (branch, classes) in branches.iter().zip(all_classes) {
        let first = basis.len();
        for class in classes {
            basis.extend(class.solutions(branch, len, context)?);
        }
        basis[first..].sort_by_cached_key(|solution| {
            let field = &solution.field;
            let mean = match field.as_base(&solution.exponent) {
                Some(exponent) => small_fraction(base, &exponent),
                None => {
                    let trace = small_fraction(base, &field.trace(&solution.exponent));
                    trace / RBig::from(field.degree())
                }
            };
            (mean, field.degree())
        });
    }
    Ok(basis)
}

/// The exponents λ + n/e of a branch with the ramification e, for natural numbers n.
struct Class<K: Field> {
    /// The field of the branch with one of the exponents adjoined.
    adjoined: crate::arith::Adjoined<K>,
    /// The least exponent λ.
    least: Poly<K>,
    /// The n, rising from 0.
    starts: Vec<Start>,
}

/// The exponent λ + n/e.
fn stepped<K: Field>(field: &Extension<K>, least: &Poly<K>, e: usize) -> Poly<Extension<K>> {
    let unit = field.inv(&field.integer(e as i64));
    let unit = unit.expect("the ramification is prime to the characteristic");
    Poly::new(field, vec![least.clone(), unit])
}

/// The classes of the exponents of a branch, up to conjugation.
fn classes<K: Factorable>(branch: &Branch<K>, context: &Context) -> Result<Vec<Class<K>>> {
    let base = branch.field.base();
    let mut factors = factor_polynomial(&branch.form[0], context)?;
    let mut found = Vec::new();
    while let Some((first, _)) = factors.first() {
        let adjoined = branch.field.adjoin(first, context)?;
        let exponent = stepped(&adjoined.field, &adjoined.root, branch.ramification);
        let mut members = Vec::new();
        let mut others = Vec::new();
        for (factor, multiplicity) in factors {
            // Two roots of an irreducible polynomial do not differ by an integer, so it has at most one.
            let roots = roots_in_base(&adjoined.map_poly(&factor).compose(&exponent), context)?;
            let steps = roots.into_iter().map(|n| (small_fraction(base, &n), n));
            match steps
                .filter(|(step, _)| step.is_int())
                .min_by_key(|(step, _)| step * step)
            {
                Some((step, n)) => members.push((step, n, multiplicity as usize)),
                None => others.push((factor, multiplicity)),
            }
        }
        factors = others;
        members.sort_by(|a, b| a.0.cmp(&b.0));
        let (lowest, shift, _) = &members[0];
        let start = |(step, _, multiplicity): &(RBig, K::Elem, usize)| {
            let gap = step - lowest;
            let too_far = |_| {
                Error::Domain(format!(
                    "two exponents here are {gap} terms apart, which is too far to search for logarithms"
                ))
            };
            Ok(Start {
                index: i64::try_from(gap.numerator()).map_err(too_far)? as u64,
                multiplicity: *multiplicity,
            })
        };
        found.push(Class {
            least: exponent.eval(&adjoined.field.embed(shift.clone())),
            starts: members.iter().map(start).collect::<Result<_>>()?,
            adjoined,
        });
    }
    Ok(found)
}

impl<K: Factorable> Class<K> {
    fn solutions(
        &self,
        branch: &Branch<K>,
        len: usize,
        context: &Context,
    ) -> Result<Vec<LocalSolution<K>>> {
        let branch = branch.over(&self.adjoined);
        let field = &branch.field;
        let e = branch.ramification;
        let exponent = stepped(field, &self.least, e);
        // With a monic indicial polynomial, the divisions of the recurrence are mostly in K.
        let scale = field.inv(&branch.form[0].leading());
        let scale = scale.expect("the indicial polynomial is not zero");
        let shifted = |row: &Poly<_>| {
            context
                .check()
                .map(|()| row.scale(&scale).compose(&exponent))
        };
        let form = branch
            .form
            .iter()
            .map(shifted)
            .collect::<Result<Vec<_>>>()?;
        let exponential = exponential(&branch)?;
        let monomials = self.starts.iter();
        let monomials =
            monomials.flat_map(|start| (0..start.multiplicity).map(|k| (start.index, k)));
        let basis = frobenius::solutions(&form, &self.starts, len, context)?;
        let solution = |((index, k), mut series): ((u64, usize), Vec<Poly<_>>)| {
            if e > 1 {
                // The recurrence has log(t), which is log(z)/e.
                let mut weight = field.pow(&field.integer(e as i64), k as u64);
                for f in &mut series {
                    *f = f.scale(&weight);
                    weight = field.mul(&weight, &exponent.leading());
                }
            }
            LocalSolution {
                field: field.clone(),
                point: branch.point.clone(),
                ramification: e,
                exponential: exponential.clone(),
                exponent: exponent.eval(&field.integer(index as i64)),
                series,
            }
        };
        Ok(monomials.zip(basis).map(solution).collect())
    }
}

/// The polynomial in 1/t whose derivative by θ is the polar part of a branch.
fn exponential<K: Field>(branch: &Branch<K>) -> Result<Poly<Extension<K>>> {
    let field = &branch.field;
    let ramification = field.integer(branch.ramification as i64);
    let term = |(c, k): (&Poly<K>, i64)| match field.inv(&field.integer(-k)) {
        Some(inverse) => Ok(field.mul(c, &field.mul(&inverse, &ramification))),
        None if c.is_zero() => Ok(field.zero()),
        None => Err(Error::DenominatorVanishes(field.characteristic())),
    };
    let coeffs = branch.polar.coeffs().iter().zip(0..).map(term);
    Ok(Poly::new(field, coeffs.collect::<Result<_>>()?))
}
