//! `mod` with no prime on its right: an operator, a polynomial or a composite number.

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::Evaluator;
use super::modulus::LARGEST_UNREDUCED_BITS;
use super::terms::{Accumulator, Term};
use crate::arith::Context;
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::{Expr, Join, Kind, Sign};
use crate::value::{Form, Modulus, Monomial, Value, shared_variable};

/// What has gone into an expression modulo a composite. A remainder cannot be divided.
#[derive(Default)]
struct Parts {
    some_reduced: bool,
    some_not_integers: bool,
}

impl Evaluator<'_> {
    /// The remainder of `left`, or for a condition, its truth with remainders compared.
    pub(super) fn by_remainders(&mut self, left: &Expr, divisor: &Value) -> Result<Value> {
        let holds = |this: &mut Self, clause: &Expr| match clause.ungrouped().kind {
            Kind::Compare(..) | Kind::And(_) | Kind::Or(_) | Kind::Not(_) => {
                let truth = this.nested(clause.span, |this| this.by_remainders(clause, divisor))?;
                Ok(matches!(truth, Value::Bool(true)))
            }
            _ => this.truth(clause),
        };
        let left = left.ungrouped();
        Ok(Value::Bool(match &left.kind {
            Kind::Compare(first, rest) => self.compare_by(first, rest, &|this, side| {
                this.remainder(side, divisor, true)
            })?,
            Kind::Not(operand) => !holds(self, operand)?,
            Kind::And(clauses) => !self.any_is(clauses, false, &holds)?,
            Kind::Or(clauses) => self.any_is(clauses, true, &holds)?,
            _ => return self.remainder(left, divisor, false),
        }))
    }

    /// Powers of D and of polynomials are not written out before they are divided.
    fn remainder(&mut self, left: &Expr, divisor: &Value, in_comparison: bool) -> Result<Value> {
        let term = match &left.ungrouped().kind {
            Kind::Power(pair) if !pair.iter().any(|part| self.may_be_two_factors(part)) => {
                let base = self.term(&pair[0])?;
                let n = self.integer(&pair[1], "an exponent")?;
                match self.power_remainder(&base, &n, divisor)? {
                    Some(remainder) => return Ok(remainder),
                    None => self.raise(base, &n)?,
                }
            }
            _ => self.term(left)?,
        };
        if let Term::Monomial(m) = &term
            && let Some(remainder) = self.monomial_remainder(m, &m.order.into(), divisor)?
        {
            return Ok(remainder);
        }
        let dividend = self.densify(term, None)?;
        // Such a divisor leaves a number as it is, and a comparison must know that it is one.
        let keeps_numbers = in_comparison
            && (divisor.order() > Some(0)
                || divisor.form() == Some(Form::Polynomial) && divisor.as_scalar().is_none());
        dividend.map_leaves(&mut |leaf| match leaf {
            Value::Text(_) | Value::Nothing if in_comparison => Ok(leaf.clone()),
            _ if keeps_numbers && leaf.is_number() => Ok(leaf.clone()),
            _ => self.calculator().remainder(leaf, divisor),
        })
    }

    fn power_remainder(&self, base: &Term, n: &IBig, divisor: &Value) -> Result<Option<Value>> {
        match (base, UBig::try_from(n.clone())) {
            (Term::Monomial(m), Ok(n))
                if m.is_operator && m.degree == 0 && m.coefficient.is_one() =>
            {
                self.monomial_remainder(m, &(n * m.order), divisor)
            }
            _ if divisor.is_function() => {
                let base = self.densify(base.clone(), None)?;
                self.calculator().power_modulo(&base, n, divisor)
            }
            _ => Ok(None),
        }
    }

    /// The remainder of `m` with D^order in place of its own power of D, if there is a fast way.
    fn monomial_remainder(
        &self,
        m: &Monomial,
        order: &UBig,
        divisor: &Value,
    ) -> Result<Option<Value>> {
        if !m.is_operator || divisor.order() <= Some(0) {
            return Ok(None);
        }
        shared_variable(m.variable.as_ref(), divisor.variable())?;
        let Some(power) = self.calculator().derivation_modulo(order, divisor)? else {
            return Ok(None);
        };
        if m.degree == 0
            && m.coefficient.is_one()
            && (m.variable.is_none() || power.variable().is_some())
        {
            return Ok(Some(power));
        }
        let factor = Monomial {
            order: 0,
            // In first order the remainder may be a function of x^p, which no operator could hold.
            is_operator: power.is_operator(),
            ..m.clone()
        };
        let factor = self.densify(Term::Monomial(factor), None)?;
        self.calculator().multiply(&factor, &power).map(Some)
    }

    /// The value of `expr`. Modulo a composite, a large power in it is replaced by its remainder.
    pub(super) fn up_to_multiples(&mut self, expr: &Expr) -> Result<Value> {
        let Some(Modulus::Integer(n)) = self.enclosure.modulus.clone() else {
            return self.eval(expr);
        };
        let mut parts = Parts::default();
        let value = self.polynomial_expression(expr, &n, &mut parts)?;
        if parts.some_reduced && parts.some_not_integers {
            return self.eval(expr);
        }
        Ok(value)
    }

    /// Only sums, products and powers respect a congruence. Anything else is computed in full.
    fn polynomial_expression(&mut self, expr: &Expr, n: &UBig, parts: &mut Parts) -> Result<Value> {
        self.nested(expr.span, |this| match &expr.kind {
            Kind::Group(inner) => this.polynomial_expression(inner, n, parts),
            Kind::Negate(inner) => {
                let value = this.polynomial_expression(inner, n, parts)?;
                this.calculator().negate(&value)
            }
            Kind::Sum(terms) => {
                let mut sum = Accumulator::default();
                for (sign, term) in terms {
                    let mut value = this.polynomial_expression(term, n, parts)?;
                    if *sign == Sign::Minus {
                        value = this.calculator().negate(&value)?;
                    }
                    this.accumulate(&mut sum, value.into())?;
                }
                this.total(sum)
            }
            Kind::Product(factors) if factors.iter().all(|(join, _)| *join != Join::Over) => {
                factors
                    .iter()
                    .try_fold(Value::integer(1), |product, (_, factor)| {
                        let value = this.polynomial_expression(factor, n, parts)?;
                        this.calculator().multiply(&product, &value)
                    })
            }
            Kind::Power(pair) if !pair.iter().any(|part| this.may_be_two_factors(part)) => {
                let base = this.polynomial_expression(&pair[0], n, parts)?;
                let exponent = this.integer(&pair[1], "an exponent")?;
                parts.some_not_integers |= exponent.is_negative();
                match (base.as_integer(), UBig::try_from(exponent.clone())) {
                    (Some(base), Ok(exponent)) if is_large_power(&base, &exponent) => {
                        parts.some_reduced = true;
                        integer_power_modulo(base, &exponent, n, &this.context).map(Value::integer)
                    }
                    _ => this.calculator().power(&base, &exponent),
                }
            }
            _ => {
                let value = this.eval(expr)?;
                parts.some_not_integers |= value.as_integer().is_none();
                Ok(value)
            }
        })
    }

    /// `n(n + 1)` is a product, and a power takes only one of its factors.
    fn may_be_two_factors(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Call(callee, _) => callee
                .name()
                .is_none_or(|name| !self.is_function_name(name)),
            Kind::Negate(inner) => self.may_be_two_factors(inner),
            Kind::Power(pair) => self.may_be_two_factors(&pair[0]),
            _ => false,
        }
    }

    /// The remainders of the numbers in a value. A residue, function or operator gets `refusal`.
    pub(super) fn integer_remainders(
        &self,
        value: &Value,
        modulus: &Modulus,
        refusal: &Error,
    ) -> Result<Value> {
        value.map_leaves(&mut |leaf| match leaf {
            _ if leaf.is_number() => {
                let rest = modulus.remainder(leaf)?.into();
                Ok(Value::true_integer(rest, self.enclosure.modulus.as_ref()))
            }
            _ if leaf.is_algebraic() => Err(refusal.clone()),
            _ => Ok(leaf.clone()),
        })
    }
}

fn is_large_power(base: &IBig, exponent: &UBig) -> bool {
    base.unsigned_abs().bit_len() as f64 * exponent.to_f64().value() > LARGEST_UNREDUCED_BITS
}

/// By squaring, so that it can stop between two bits of a long exponent.
fn integer_power_modulo(base: IBig, exponent: &UBig, n: &UBig, context: &Context) -> Result<UBig> {
    let ring = ConstDivisor::new(n.clone());
    let base = ring.reduce(base);
    let mut power = ring.reduce(1u8);
    for bit in (0..exponent.bit_len()).rev() {
        context.check()?;
        power = power.sqr();
        if exponent.bit(bit) {
            power *= &base;
        }
    }
    Ok(power.residue())
}
