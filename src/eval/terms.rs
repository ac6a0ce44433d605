//! Sums, products, powers and juxtaposition.

use dashu_int::IBig;

use super::Evaluator;
use super::reading::Reading;
use crate::arith::Fp;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Join, Kind, Sign};
pub use crate::value::{Accumulator, Term};
use crate::value::{TermCalculator, Value};

/// What one factor of the tree turns out to be: `x(x+1)^2` is the two factors x and (x+1)^2.
pub struct Factors {
    pub leading: Vec<Term>,
    pub last: Term,
}

impl From<Term> for Factors {
    fn from(last: Term) -> Factors {
        Factors {
            leading: Vec::new(),
            last,
        }
    }
}

impl Factors {
    fn first_mut(&mut self) -> &mut Term {
        self.leading.first_mut().unwrap_or(&mut self.last)
    }
}

impl Evaluator<'_> {
    fn terms(&self) -> TermCalculator<'_> {
        TermCalculator {
            values: self.calculator(),
            modulus: self.modulus,
        }
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Result<Term> {
        let Factors { leading, last } = self.factors(expr)?;
        let product = leading
            .into_iter()
            .rev()
            .try_fold(last, |right, left| self.multiply(left, right));
        self.placed(product, expr.span)
    }

    pub(super) fn factors(&mut self, expr: &Expr) -> Result<Factors> {
        self.nested(expr.span, |this| match &expr.kind {
            Kind::Name(name) => this.name(name).map(Factors::from),
            Kind::Group(inner) => this.term(inner).map(Factors::from),
            Kind::Product(factors) => {
                let product = this.product(factors)?;
                this.note_juxtapositions(factors);
                Ok(product.into())
            }
            Kind::Power(pair) => this.power(&pair[0], &pair[1]),
            Kind::Call(callee, arguments) => this.call(callee, arguments, expr.span),
            Kind::Negate(inner) => {
                let mut factors = this.factors(inner)?;
                this.terms().negate(factors.first_mut())?;
                Ok(factors)
            }
            _ => Ok(Term::Value(this.dispatch(expr)?).into()),
        })
    }

    /// The term as a value: modulo the enclosing `mod`, or else in the `field` that it will meet.
    pub(super) fn densify(&self, term: Term, field: Option<Fp>) -> Result<Value> {
        self.terms().densify(term, field)
    }

    pub(super) fn sum(&mut self, terms: &[(Sign, Expr)]) -> Result<Value> {
        let sum = self.sum_by(terms.iter().map(|(sign, term)| (*sign, term)), Self::term)?;
        self.note_rebound_t(&[&sum], &mut terms.iter().map(|(_, term)| term));
        Ok(sum)
    }

    /// The signed sum of what `evaluate` makes of each term.
    pub(super) fn sum_by<'e, T: Into<Term>>(
        &mut self,
        terms: impl IntoIterator<Item = (Sign, &'e Expr)>,
        evaluate: fn(&mut Self, &Expr) -> Result<T>,
    ) -> Result<Value> {
        let mut sum = Accumulator::default();
        for (sign, expr) in terms {
            let mut term = evaluate(self, expr)?.into();
            if sign == Sign::Minus {
                self.placed(self.terms().negate(&mut term), expr.span)?;
            }
            self.placed(self.accumulate(&mut sum, term), expr.span)?;
        }
        self.total(sum)
    }

    pub(super) fn accumulate(&self, sum: &mut Accumulator, term: Term) -> Result<()> {
        let adds_values = matches!(term, Term::Value(_)) && sum.dense.is_some();
        self.terms().add(sum, term)?;
        if let Some(dense) = sum.dense.take_if(|_| adds_values) {
            sum.dense = Some(self.bounded(dense)?);
        }
        Ok(())
    }

    pub(super) fn total(&self, sum: Accumulator) -> Result<Value> {
        self.terms().total(sum)
    }

    fn product(&mut self, factors: &[(Join, Expr)]) -> Result<Term> {
        if let Some(monomial) = self.literal_monomial(factors) {
            return Ok(Term::Monomial(monomial));
        }
        let mut product: Option<Term> = None;
        let mut operator_before: Option<Span> = None;
        for (join, expr) in factors {
            let mut next = self.factors(expr)?;
            if let Some(operator) =
                operator_before.filter(|_| *join == Join::Beside && starts_with_bracket(expr))
            {
                self.refuse_ambiguity(operator, next.first_mut(), expr.span)?;
            }
            operator_before = next.last.is_operator().then_some(expr.span);
            let span = factors[0].1.span.to(expr.span);
            self.extend_product(
                &mut product,
                next,
                (*join == Join::Over).then_some(expr.span),
                span,
            )?;
        }
        Ok(product.unwrap_or(Term::Value(Value::integer(1))))
    }

    /// Multiplies by the next factors, or with the span of a `divisor`, divides by the first of them.
    /// It stands apart from `product`, whose stack frame every level of a recursion pays for.
    #[inline(never)]
    fn extend_product(
        &mut self,
        product: &mut Option<Term>,
        next: Factors,
        mut divisor: Option<Span>,
        span: Span,
    ) -> Result<()> {
        for mut factor in next.leading.into_iter().chain([next.last]) {
            if let Some(divisor) = divisor.take() {
                let inverse = self.inverse(factor, product.as_ref().and_then(Term::field));
                factor = Term::Value(self.placed(inverse, divisor)?);
            }
            let result = match product.take() {
                Some(left) => self.multiply(left, factor),
                None => Ok(factor),
            };
            *product = Some(self.placed(result, span)?);
        }
        Ok(())
    }

    /// An unnamed operator before a bracketed function could compose with it or apply to it.
    pub(super) fn refuse_ambiguity(
        &self,
        operator: Span,
        bracketed: &Term,
        span: Span,
    ) -> Result<()> {
        if bracketed.is_operator() || self.reading != Reading::Composed {
            return Ok(());
        }
        let l = excerpt(self.source.slice(operator));
        let f = excerpt(self.source.slice(span));
        Err(
            Error::new("an operator before a bracketed function is ambiguous")
                .with_hint(format!(
                    "write {l}*{f} to compose, or apply({l}, {f}) to apply"
                ))
                .at(&self.source, operator.to(span)),
        )
    }

    fn inverse(&self, divisor: Term, dividend_field: Option<Fp>) -> Result<Value> {
        let divisor = self.densify(divisor, dividend_field)?;
        if !divisor.is_algebraic() {
            return Err(Error::new(format!(
                "cannot divide by {}",
                divisor.described()
            )));
        }
        // A number divides exactly, unless the dividend is reduced already.
        if let Some(field) = dividend_field {
            let inverse = self.calculator().inverse(&divisor.reduce(&field)?)?;
            if !divisor.is_scalar() {
                return Ok(inverse);
            }
        }
        self.calculator().inverse(&divisor)
    }

    fn multiply(&mut self, left: Term, right: Term) -> Result<Term> {
        if self.modulus.is_some() && self.terms().stays_sparse(&left, &right) {
            self.keep_p_from_cancelling([&left, &right])?;
        }
        match self.terms().multiply(left, right)? {
            Term::Value(value) => self.bounded(value).map(Term::Value),
            monomial => Ok(monomial),
        }
    }

    /// A coefficient that stands for a residue must not meet a denominator that p divides.
    fn keep_p_from_cancelling(&mut self, factors: [&Term; 2]) -> Result<()> {
        self.enclosure.holds_residues |= factors.iter().any(|factor| factor.field().is_some());
        if let Some(field) = self.modulus.filter(|_| self.enclosure.holds_residues) {
            for factor in factors {
                match factor {
                    Term::Monomial(m) => _ = field.reduce_rational(&m.coefficient)?,
                    Term::Value(c) => _ = c.reduce(&field)?,
                }
            }
        }
        Ok(())
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Factors> {
        let Factors { mut leading, last } = self.factors(base)?;
        // In `x^n(x+1)`, with n a number, the bracket is the next factor and no part of the exponent.
        if let Some((number, bracketed)) = self.number_before_bracket(exponent)? {
            let n = self.integer(number, "an exponent")?;
            let power = self.raise(last, &n)?;
            let next = self.term(bracketed)?;
            if power.is_operator() {
                self.refuse_ambiguity(
                    base.span.to(number.span),
                    &next,
                    exponent.span.after(number.span),
                )?;
            }
            leading.push(power);
            return Ok(Factors {
                leading,
                last: next,
            });
        }
        if let Term::Value(Value::Series(series)) = &last {
            let last = self.series_power(series, exponent)?.into();
            return Ok(Factors { leading, last });
        }
        let n = self.integer(exponent, "an exponent")?;
        Ok(Factors {
            leading,
            last: self.raise(last, &n)?,
        })
    }

    fn number_before_bracket<'e>(
        &self,
        exponent: &'e Expr,
    ) -> Result<Option<(&'e Expr, &'e Expr)>> {
        let is_number = |name: &str| {
            self.bound(name).is_some_and(Value::is_scalar) && !self.is_function_name(name)
        };
        let inner = match &exponent.kind {
            Kind::Call(callee, arguments) => match &**arguments {
                [only]
                    if only.name.is_none() && callee.name().is_some_and(|name| is_number(name)) =>
                {
                    return Ok(Some((callee, &only.value)));
                }
                _ => callee,
            },
            Kind::Negate(inner) => inner,
            Kind::Power(pair) => &pair[0],
            _ => return Ok(None),
        };
        match self.number_before_bracket(inner)? {
            Some(_) => Err(Error::new("it is ambiguous where this exponent ends")
                .with_hint("write `*` before the bracket, or put the whole exponent in brackets")
                .at(&self.source, exponent.span)),
            None => Ok(None),
        }
    }

    pub(super) fn raise(&mut self, base: Term, n: &IBig) -> Result<Term> {
        if let Term::Monomial(m) = &base
            && let Some(power) = self.terms().unit_power(&base, n)
        {
            if m.coefficient.is_one() {
                return Ok(Term::Monomial(power));
            }
            let coefficient = self.raise(Term::Value(Value::Number(m.coefficient.clone())), n)?;
            return self.multiply(coefficient, Term::Monomial(power));
        }
        let base = self.base_of_power(self.densify(base, None)?, n)?;
        self.calculator().power(&base, n).map(Term::Value)
    }
}

fn starts_with_bracket(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Group(_) => true,
        Kind::Power(pair) => starts_with_bracket(&pair[0]),
        _ => false,
    }
}
