//! Euclidean division on either side.

use super::Operator;
use super::cleared::{cofactors, max_len};
use super::leibniz::{binomials, reach};
use crate::arith::field::assert_same_field;
use crate::arith::{Context, Error, Field, Fraction, Poly, Result};

const SOURCE: &str = "Ore 1933";

/// Over Q, a division with constant coefficients and a longer quotient goes step by step, where
/// the growth of its numbers is watched.
const UNWATCHED_STEPS: usize = 2000;

impl<F: Field> Operator<F> {
    /// `(Q, R)` with `self` = Q·`divisor` + R, and R of lower order than the divisor.
    ///
    /// For a divisor of order r and degree d, a term of Q takes about r + d products and one gcd.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let square = Operator::from_integers(&Rationals, &[&[], &[], &[1]]);
    /// let divisor = Operator::from_integers(&Rationals, &[&[0, -1], &[1]]);
    /// let (quotient, rest) = square.right_div(&divisor, &Context::default())?;
    /// assert_eq!(quotient.to_string(), "D + x");
    /// assert_eq!(rest.to_string(), "x^2 + 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn right_div(&self, divisor: &Self, context: &Context) -> Result<(Self, Self)> {
        if let Some(answer) = self.quick_division(divisor, context)? {
            return Ok(answer);
        }
        context.algorithm("right division", SOURCE, || {
            "each step subtracts the multiple q*D^k*B that cancels the leading term".into()
        });
        let quiet = context.quiet();
        let mut division = RightDivision::new(self, divisor);
        let shown = context.explains() && self.is_small() && divisor.is_small();
        let factor = Self::from(Fraction::from(division.factor.clone()));
        let mut quotient = vec![Fraction::zero(self.field()); self.steps(divisor)];
        let mut bytes = 0;
        context.stage("division", quotient.len() as u64, || {
            for (k, slot) in quotient.iter_mut().enumerate().rev() {
                context.advance(1)?;
                let Some(q) = division.step(k) else {
                    continue;
                };
                bytes += q.bytes();
                context.reserve(bytes as f64, "this quotient", None)?;
                if shown {
                    let term = Self::monomial(q.clone(), k).compose(&factor, &quiet)?;
                    show_step(context, term, division.rest());
                }
                *slot = q;
            }
            Ok(())
        })?;
        let quotient = Self::new(self.field(), quotient);
        let quotient = match factor.as_constants() {
            Some(_) => quotient.scale(&factor.leading()),
            None => quotient.compose(&factor, &quiet)?,
        };
        Ok((quotient, division.rest()))
    }

    /// `(Q, R)` with `self` = `divisor`·Q + R, and R of lower order than the divisor.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let square = Operator::from_integers(&Rationals, &[&[], &[], &[1]]);
    /// let divisor = Operator::from_integers(&Rationals, &[&[0, -1], &[1]]);
    /// let (quotient, rest) = square.left_div(&divisor, &Context::default())?;
    /// assert_eq!(quotient.to_string(), "D + x");
    /// assert_eq!(rest.to_string(), "x^2 - 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn left_div(&self, divisor: &Self, context: &Context) -> Result<(Self, Self)> {
        if let Some(answer) = self.quick_division(divisor, context)? {
            return Ok(answer);
        }
        context.algorithm("left division", SOURCE, || {
            "each step subtracts the multiple B*q*D^k that cancels the leading term".into()
        });
        let field = self.field();
        let quiet = context.quiet();
        let shown = context.explains() && self.is_small() && divisor.is_small();
        let inverse = divisor.leading().inverse().ok_or(Error::DivisionByZero)?;
        let mut quotient = vec![Fraction::zero(field); self.steps(divisor)];
        let mut rest = self.coeffs().to_vec();
        let mut bytes = 0;
        context.stage("division", quotient.len() as u64, || {
            for (k, slot) in quotient.iter_mut().enumerate().rev() {
                context.advance(1)?;
                let Some(top) = rest.pop().filter(|top| !top.is_zero()) else {
                    continue;
                };
                *slot = top * &inverse;
                bytes += slot.bytes();
                context.reserve(bytes as f64, "this quotient", None)?;
                let multiple = divisor.compose(&slot.clone().into(), &quiet)?;
                for (l, m) in rest[k..].iter_mut().zip(multiple.coeffs()) {
                    *l = &*l - m;
                }
                if shown {
                    let term = Self::monomial(slot.clone(), k);
                    show_step(context, term, Self::new(field, rest.clone()));
                }
            }
            Ok(())
        })?;
        Ok((Self::new(field, quotient), Self::new(field, rest)))
    }

    /// The number of coefficients of the quotient.
    fn steps(&self, divisor: &Self) -> usize {
        (self.coeffs().len() + 1).saturating_sub(divisor.coeffs().len())
    }

    /// Refuses what cannot be divided, and answers where the side makes no difference.
    fn quick_division(&self, divisor: &Self, context: &Context) -> Result<Option<(Self, Self)>> {
        assert_same_field(self.field(), divisor.field());
        let field = self.field();
        let steps = self.steps(divisor);
        let order = divisor.order().ok_or(Error::DivisionByZero)?;
        if steps == 0 {
            return Ok(Some((Self::zero(field), self.clone())));
        }
        if !self.is_small()
            && (field.characteristic() > 0 || steps <= UNWATCHED_STEPS)
            && let (Some(a), Some(b)) = (self.as_constants(), divisor.as_constants())
        {
            context.algorithm("division of polynomials in D", "Euclid", || {
                "constant coefficients commute with D".into()
            });
            let (quotient, rest) = a.div_rem(&b);
            return Ok(Some((
                Self::from_constants(&quotient),
                Self::from_constants(&rest),
            )));
        }
        // With two terms or more, the degrees in the quotient grow by about this much each step.
        if divisor.terms().count() > 1 {
            let growth = divisor.monic_degree() as f64 / order as f64;
            let bytes = (steps as f64).powi(2) / 2.0 * growth * size_of::<F::Elem>() as f64;
            context.reserve(bytes, "this quotient", None)?;
        }
        Ok(None)
    }

    /// The degree of the ratio of the outer terms: a cheap lower bound on that of the monic form.
    fn monic_degree(&self) -> usize {
        let (Some((_, low)), Some(inverse)) = (self.terms().next(), self.leading().inverse())
        else {
            return 0;
        };
        Self::from(low * &inverse).max_degree()
    }
}

fn show_step<F: Field>(context: &Context, term: Operator<F>, rest: Operator<F>) {
    context.show(|| ("next term of the quotient".into(), term));
    context.show(|| ("which leaves".into(), rest));
}

/// A right division by P = b·B, on polynomials. A step touches only a window of the dividend,
/// so only that window is kept over the growing denominator.
struct RightDivision<F: Field> {
    /// b.
    factor: Poly<F>,
    /// The coefficients of P, then of its derivatives as far as they are needed.
    derived: Vec<Vec<Poly<F>>>,
    /// The numerators of what is left: over `bottom`, and from `window` on over `bottom`·`growth`.
    tops: Vec<Poly<F>>,
    window: usize,
    bottom: Poly<F>,
    growth: Poly<F>,
}

impl<F: Field> RightDivision<F> {
    fn new(dividend: &Operator<F>, divisor: &Operator<F>) -> Self {
        let field = dividend.field();
        let (bottom, tops) = dividend.cleared();
        let (mut factor, mut polys) = divisor.cleared();
        let unit = field
            .inv(&field.content(&polys))
            .expect("the divisor is not zero");
        for poly in polys.iter_mut().chain([&mut factor]) {
            *poly = poly.scale(&unit);
        }
        let count = max_len(&polys).min(dividend.steps(divisor));
        let derive = |polys: &Vec<Poly<F>>| Some(polys.iter().map(Poly::derivative).collect());
        Self {
            factor,
            derived: std::iter::successors(Some(polys), derive)
                .take(count)
                .collect(),
            window: tops.len(),
            tops,
            bottom,
            growth: Poly::one(field),
        }
    }

    /// Cancels the top coefficient by q·D^k·P and returns q, unless it is zero already.
    fn step(&mut self, k: usize) -> Option<Fraction<F>> {
        let field = self.bottom.field().clone();
        let start = k.saturating_sub(self.derived.len() - 1);
        for top in &mut self.tops[start..self.window] {
            *top = &*top * &self.growth;
        }
        self.window = start;
        let top = self.tops.pop().filter(|top| !top.is_zero())?;
        let [q, extra] = cofactors(&top, self.derived[0].last()?);
        if !extra.is_one() {
            for top in self.tops[start..].iter_mut().chain([&mut self.growth]) {
                *top = &*top * &extra;
            }
        }
        let mut multiple = vec![Poly::zero(&field); self.tops.len() - start];
        let row = binomials(&field, k, reach(&field, k, k - start));
        for (j, (binomial, polys)) in row.iter().zip(&self.derived).enumerate() {
            let terms = multiple[k - j - start..].iter_mut().zip(polys);
            for (sum, l) in terms.filter(|(_, l)| !l.is_zero()) {
                *sum = &*sum + &l.scale(binomial);
            }
        }
        for (top, l) in self.tops[start..].iter_mut().zip(multiple) {
            if !l.is_zero() {
                *top = &*top - &(l * &q);
            }
        }
        Some(Fraction::reduced(&q, &(&self.bottom * &self.growth)))
    }

    fn rest(&self) -> Operator<F> {
        let grown = &self.bottom * &self.growth;
        let coeff = |(i, top)| {
            Fraction::reduced(
                top,
                if i < self.window {
                    &self.bottom
                } else {
                    &grown
                },
            )
        };
        Operator::new(
            grown.field(),
            self.tops.iter().enumerate().map(coeff).collect(),
        )
    }
}
