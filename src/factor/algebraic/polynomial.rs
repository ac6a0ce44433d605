//! The minimal polynomial of a series solution: guessed from its terms, and then proved.

use dashu_base::Gcd;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::obstruction::rational_point;
use crate::arith::{
    Context, Field, Fraction, FunctionField, Poly, Rationals, Result, factor_polynomial,
};
use crate::local::{Place, ground_exponents, singular_places, twisted};
use crate::operator::Operator;
use crate::sequence::{Limits, annihilator, guess_algebraic, terms};
use crate::solutions::rational_solutions;

type InT = Poly<FunctionField<Rationals>>;

/// A search guesses from this many terms first, and then doubles them.
const FIRST_TERMS: usize = 32;
/// The most terms of the search that runs before the criteria, and takes less time than they do.
pub(super) const SHORT_SEARCH: usize = 128;
/// The most terms of the search that runs when no criterion decides.
pub(super) const LONG_SEARCH: usize = 1024;
/// The most terms of the search for a polynomial that is known to exist.
pub(super) const LONGEST_SEARCH: usize = 2048;

/// Irreducibility is tested at this many values of x.
const SPECIALIZATIONS: i64 = 32;

/// Without a given series, this many local solutions are tried.
const LOCAL_SOLUTIONS: usize = 4;

/// The power series solution of an operator that begins with given terms.
pub(super) struct SeriesSolution {
    /// A primitive operator that kills the series.
    operator: Operator<Rationals>,
    /// The one of least order that is known to.
    least: Operator<Rationals>,
    /// The terms up to the last integer exponent of `operator` at least, which determine the series.
    start: Vec<RBig>,
    /// A guess from this many terms has been tried.
    searched: usize,
}

impl SeriesSolution {
    /// It is an error if `start` contradicts the operator, or leaves any coefficient free.
    pub fn new(operator: &Operator<Rationals>, start: &[RBig], context: &Context) -> Result<Self> {
        operator.nonzero_order()?;
        let operator = operator.primitive();
        let quiet = context.quiet();
        let origin = Place::number(&Rationals, RBig::ZERO);
        let exponents = ground_exponents(&operator, &origin, &quiet)?;
        let naturals = exponents.iter().filter(|e| e.is_int() && **e >= RBig::ZERO);
        let lens = naturals.map(|e| u64::try_from(e.numerator() + 1).unwrap_or(u64::MAX));
        let len = lens.fold(start.len() as u64, u64::max);
        Ok(Self {
            start: terms(&operator, start, len, &quiet)?,
            least: operator.clone(),
            operator,
            searched: 0,
        })
    }

    pub fn operator(&self) -> &Operator<Rationals> {
        &self.operator
    }

    pub fn start(&self) -> &[RBig] {
        &self.start
    }

    pub fn is_zero(&self) -> bool {
        self.start.iter().all(RBig::is_zero)
    }

    /// Records a primitive right factor that kills the series, which shortens the proof.
    pub fn is_killed_by(&mut self, factor: Operator<Rationals>) {
        self.least = factor;
    }

    fn terms(&self, len: usize, context: &Context) -> Result<Vec<RBig>> {
        terms(&self.operator, &self.start, len as u64, &context.quiet())
    }

    /// The proved minimal polynomial, if `most` terms are enough to guess it.
    pub fn search(&mut self, most: usize, context: &Context) -> Result<Option<InT>> {
        while self.searched < most {
            self.searched = FIRST_TERMS.max(2 * self.searched);
            let known = self.terms(self.searched, context)?;
            let guess = context.stage("guessing a polynomial", 0, || {
                guess_algebraic(&Rationals, &known, Limits::default(), &context.quiet())
            })?;
            let Some(fit) = guess.fit else {
                context.note(|| format!("{} terms show no polynomial", known.len()));
                continue;
            };
            let coeffs = Operator::from_symbol(fit.equation.clone()).primitive_coeffs();
            if is_irreducible(&coeffs, context)? && self.is_root(&coeffs, context)? {
                return Ok(Some(fit.equation));
            }
        }
        Ok(None)
    }

    /// Whether the series y is proved to be a root of P = Σ `coeffs`[i]·T^i.
    ///
    /// Let v be the valuation of P_T(y). If P(y) = O(x^N) with N > 2v, Hensel's lemma gives a power
    /// series z with P(z) = 0 and z − y = O(x^(N−v)). If the operator of the roots of P is a right
    /// factor of one that kills y, then z − y is a solution of that. So it is zero if N − v is above
    /// every integer exponent at 0.
    pub(super) fn is_root(&self, coeffs: &[Poly<Rationals>], context: &Context) -> Result<bool> {
        let slope_coeffs = coeffs.iter().zip(0..).skip(1);
        let slope_coeffs: Vec<_> = slope_coeffs.map(|(c, i)| c.scale(&RBig::from(i))).collect();
        let slope = self.substituted(&slope_coeffs, self.searched.max(FIRST_TERMS), context)?;
        let Some(v) = slope.valuation() else {
            return Ok(false);
        };
        // The exponents of a right factor are among those of the operator, which `start` passes.
        let len = v + 1 + v.max(self.start.len());
        context.algorithm("the operator of the roots", "Abel, Hensel", || {
            format!("it must divide that of the series, and {len} terms then single out the root")
        });
        if !self.substituted(coeffs, len, context)?.is_zero() {
            return Ok(false);
        }
        context.stage("proof by division", 0, || {
            let quiet = context.quiet();
            let curve = Operator::from_polys(&Rationals, coeffs.to_vec());
            let of_roots = annihilator(curve.symbol(), &quiet)?;
            Ok(self.least.right_rem(&of_roots, &quiet)?.is_zero())
        })
    }

    /// Σ `coeffs`[i]·y^i, cut before x^`len`.
    fn substituted(
        &self,
        coeffs: &[Poly<Rationals>],
        len: usize,
        context: &Context,
    ) -> Result<Poly<Rationals>> {
        let series = Poly::new(&Rationals, self.terms(len, context)?);
        context.reserve(
            64.0 * series.bytes() as f64,
            "the proof of this polynomial",
            None,
        )?;
        let mut sum = Poly::zero(&Rationals);
        for c in coeffs.iter().rev() {
            sum = sum.mul_trunc(&series, len) + c.truncate(len);
            context.check()?;
        }
        Ok(sum)
    }

    /// The minimal polynomial of an algebraic series, if an operator D − u is known to kill it.
    ///
    /// Let m be the common denominator of the exponents. Then y^m is a rational solution f of
    /// D − m·u, and no lower power of y is rational, even over the algebraic numbers. A factor of
    /// T^m − f of degree k has a constant times y^k for its constant term, so there is no proper one.
    pub fn radical_polynomial(&self, context: &Context) -> Result<Option<InT>> {
        if self.least.order() != Some(1) {
            return Ok(None);
        }
        let mut power = UBig::ONE;
        for place in singular_places(&self.least, context)?.places {
            for exponent in ground_exponents(&self.least, &place, context)? {
                power *= exponent.denominator() / (&power).gcd(exponent.denominator());
            }
        }
        let first = self.start.iter().find(|term| !term.is_zero());
        let first = first.expect("the series is not zero");
        let bytes = (size_of::<Fraction<Rationals>>() + Rationals.bytes(first)) as f64;
        let what = format!("a polynomial of degree {power} in T");
        context.reserve(4.0 * bytes * power.to_f64().value(), &what, None)?;
        let degree = usize::try_from(&power).expect("it fits in memory");
        let scaled = self.least.monic().coeff(0).scale(&power.into());
        let of_power = Operator::new(&Rationals, vec![scaled, Fraction::one(&Rationals)]);
        let Some(f) = rational_solutions(&of_power, &context.quiet())?.pop() else {
            return Ok(None);
        };
        let lowest = |g: &Poly<Rationals>| g.coeff(g.valuation().unwrap_or(0));
        let scale =
            Rationals.pow(first, degree as u64) * lowest(f.denominator()) / lowest(&f.numerator());
        let binomial = Operator::derivation(&Rationals, degree) - Operator::from(f.scale(&scale));
        Ok(Some(binomial.primitive().symbol().clone()))
    }
}

/// Whether some value of x proves the polynomial irreducible over Q(x). Factors would stay factors
/// wherever the degree in T is kept.
fn is_irreducible(coeffs: &[Poly<Rationals>], context: &Context) -> Result<bool> {
    for a in 2..2 + SPECIALIZATIONS {
        let values = coeffs.iter().map(|c| c.eval(&a.into()));
        let special = Poly::new(&Rationals, values.collect());
        if special.len() == coeffs.len()
            && matches!(factor_polynomial(&special, &context.quiet())?[..], [(_, 1)])
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The degree of a polynomial that proves some solution other than zero algebraic, if one is found.
/// The exponents must be rational. The solutions tried are the (x − a)^e·(1 + O(x − a)), where no
/// exponent at a is above e by an integer. Singular points come first, since the local monodromy
/// keeps the line of such a solution, which lowers its degree.
pub(super) fn has_algebraic_solution(
    operator: &Operator<Rationals>,
    context: &Context,
) -> Result<Option<usize>> {
    let quiet = context.quiet();
    let places = singular_places(operator, &quiet)?.places;
    let singular: Vec<_> = places.iter().filter_map(rational_point).collect();
    let another = (0..).map(RBig::from).find(|a| !singular.contains(a));
    let pole = Fraction::from(Poly::x(&Rationals))
        .inverse()
        .expect("x is not zero");
    let mut candidates = Vec::new();
    for point in singular.into_iter().chain(another) {
        let moved = operator.translate(&point, &quiet)?.primitive();
        let exponents = ground_exponents(&moved, &Place::number(&Rationals, RBig::ZERO), &quiet)?;
        for (i, e) in exponents.iter().enumerate() {
            let is_last = exponents[i + 1..].iter().all(|later| !(later - e).is_int());
            if is_last && candidates.len() < LOCAL_SOLUTIONS {
                let lowered = twisted(&moved, &pole.scale(e), &quiet)?;
                candidates.push(SeriesSolution::new(&lowered, &[RBig::ONE], &quiet)?);
            }
        }
    }
    for most in [SHORT_SEARCH, LONG_SEARCH / 2] {
        for series in &mut candidates {
            if let Some(polynomial) = series.search(most, context)? {
                return Ok(polynomial.degree());
            }
        }
    }
    Ok(None)
}
