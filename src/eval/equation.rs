//! The operator of a linear homogeneous equation in y.

use super::Evaluator;
use super::monomials::Monomial;
use super::reading::mentions;
use super::terms::Term;
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::{Argument, Expr, Join, Kind, Name, Relation, Sign};
use crate::value::Value;
use crate::value::shared_variable;

const UNKNOWN: &str = "y";

fn not_linear() -> Error {
    Error::new("the equation must be linear in y").with_hint(
        "each term is a coefficient times y or one derivative: y'', y''[x] or diff(y(x), x$2)",
    )
}

impl Evaluator<'_> {
    pub fn equation(&mut self, argument: &Argument) -> Result<Value> {
        let Argument { name, value } = argument;
        let mut variable = Ok(None);
        value.for_each_name(&mut |name| {
            if let (Ok(known), true) = (
                &variable,
                self.session.is_variable(name) && self.is_indeterminate(name) && &**name != UNKNOWN,
            ) {
                variable = shared_variable(known.as_ref(), Some(name));
            }
        });
        variable?;
        match name.as_deref() {
            // The grammar takes `y = …` for a named argument.
            Some(UNKNOWN) => {
                let (left, right) = (self.derivation(0, None)?, self.linear(value)?);
                self.calculator()
                    .add(&left, &self.calculator().negate(&right)?)
            }
            Some(_) => Err(Error::new(
                "the equation must be homogeneous: one side has a term without y",
            )),
            None if mentions(value, UNKNOWN) => self.linear(value),
            None => Err(Error::new("the equation does not mention y")
                .with_hint("write it as in ode(x*y'' + y' = x*y)")),
        }
    }

    fn derivation(&self, order: u64, variable: Option<Name>) -> Result<Value> {
        self.densify(
            Term::Monomial(Monomial {
                order,
                ..Monomial::derivation(variable)
            }),
            None,
        )
    }

    /// The L with `expr` = L(y).
    fn linear(&mut self, expr: &Expr) -> Result<Value> {
        self.nested(expr.span, |this| match &expr.kind {
            Kind::Name(name) if &**name == UNKNOWN => this.derivation(0, None),
            Kind::Group(inner) => this.linear(inner),
            Kind::Negate(inner) => this.signed_sum([(Sign::Minus, &**inner)]),
            Kind::Sum(terms) => this.signed_sum(terms.iter().map(|(sign, term)| (*sign, term))),
            Kind::Equation(sides) => {
                this.signed_sum([(Sign::Plus, &sides[0]), (Sign::Minus, &sides[1])])
            }
            Kind::Compare(left, rest) => match &**rest {
                [(Relation::Equal, right)] => {
                    this.signed_sum([(Sign::Plus, &**left), (Sign::Minus, right)])
                }
                _ => Err(Error::new("an equation has one `=` or `==`")),
            },
            Kind::Mod(pair) => this.modulo_with(
                &pair[1],
                |this| this.linear(&pair[0]),
                |_, _| Err(not_linear()),
            ),
            _ if !mentions(expr, UNKNOWN) => {
                let value = this.eval(expr)?;
                match this.is_equal([&value, &Value::integer(0)], false)? {
                    true => Ok(value),
                    false => Err(Error::new(
                        "the equation must be homogeneous, and this term has no y",
                    )),
                }
            }
            Kind::Product(factors) => this.linear_product(factors),
            Kind::Derivative(inner, order) => this.derived(inner, *order as u64, None),
            Kind::Index(inner, point) if point.len() == 1 => this.at_variable(inner, &point[0]),
            Kind::Call(callee, arguments) => this.linear_call(callee, arguments),
            _ => Err(not_linear()),
        })
    }

    fn signed_sum<'e>(
        &mut self,
        terms: impl IntoIterator<Item = (Sign, &'e Expr)>,
    ) -> Result<Value> {
        self.sum_by(terms, Self::linear)
    }

    fn linear_product(&mut self, factors: &[(Join, Expr)]) -> Result<Value> {
        let (mut coefficient, mut linear) = (Value::integer(1), None);
        for (join, factor) in factors {
            if mentions(factor, UNKNOWN) {
                if linear.is_some() || *join == Join::Over {
                    return Err(not_linear());
                }
                linear = Some(self.linear(factor)?);
                continue;
            }
            let pieces = self.factors(factor)?;
            for (i, piece) in pieces.leading.into_iter().chain([pieces.last]).enumerate() {
                let value = self.coefficient(piece, factor)?;
                coefficient = match i == 0 && *join == Join::Over {
                    true => self.calculator().divide(&coefficient, &value)?,
                    false => self.calculator().multiply(&coefficient, &value)?,
                };
            }
        }
        self.calculator()
            .multiply(&coefficient, &linear.ok_or_else(not_linear)?)
    }

    fn coefficient(&self, term: Term, expr: &Expr) -> Result<Value> {
        let value = self.densify(term, None)?;
        let error = || {
            Error::new(format!(
                "a coefficient must be a function, and this is {}",
                value.described()
            ))
        };
        self.placed(
            value.is_function().then(|| value.clone()).ok_or_else(error),
            expr.span,
        )
    }

    fn linear_call(&mut self, callee: &Expr, arguments: &[Argument]) -> Result<Value> {
        match arguments {
            _ if arguments.iter().any(|argument| argument.name.is_some()) => Err(not_linear()),
            [first, steps @ ..]
                if callee
                    .name()
                    .is_some_and(|name| matches!(&**name, "diff" | "Diff")) =>
            {
                let (mut order, mut variable) = (u64::from(steps.is_empty()), None);
                for (position, Argument { value: step, .. }) in steps.iter().enumerate() {
                    let (named, count) = match &step.kind {
                        Kind::Repeat(pair) => (Some(&pair[0]), self.repetitions(&pair[1])?),
                        Kind::Name(name) if self.is_indeterminate(name) => (Some(step), 1),
                        // Sage's diff(y, x, 2) is a second derivative.
                        _ => (None, self.repetitions(step)? - u64::from(position > 0)),
                    };
                    let named = named.map(|name| self.variable(name)).transpose()?;
                    variable = shared_variable(variable.as_ref(), named.as_ref())?;
                    order = order.saturating_add(count);
                }
                self.derived(&first.value, order, variable)
            }
            [point] if mentions(callee, UNKNOWN) => self.at_variable(callee, &point.value),
            // x(y' + y), or an operator applied to y.
            [inner]
                if callee
                    .name()
                    .is_none_or(|name| !self.is_function_name(name)) =>
            {
                let (left, right) = (self.eval(callee)?, self.linear(&inner.value)?);
                self.calculator().multiply(&left, &right)
            }
            _ => Err(not_linear()),
        }
    }

    fn repetitions(&mut self, expr: &Expr) -> Result<u64> {
        let n = self.integer(expr, "the order of a derivative")?;
        let positive = u64::try_from(n).ok().filter(|&n| n > 0);
        self.placed(
            positive.ok_or_else(|| {
                Error::new("the order of a derivative must be positive, and below 2^64")
            }),
            expr.span,
        )
    }

    fn variable(&self, expr: &Expr) -> Result<Name> {
        let variable = expr
            .name()
            .filter(|name| self.session.is_variable(name) && self.is_indeterminate(name));
        let error = || {
            Error::new("expected the variable of y here")
                .with_hint("x, t and z are variables, and `var w` declares another")
        };
        self.placed(variable.cloned().ok_or_else(error), expr.span)
    }

    fn at_variable(&mut self, inner: &Expr, point: &Expr) -> Result<Value> {
        let variable = self.variable(point)?;
        self.derived(inner, 0, Some(variable))
    }

    fn derived(&mut self, inner: &Expr, order: u64, variable: Option<Name>) -> Result<Value> {
        let inner = self.linear(inner)?;
        let named = variable.or_else(|| inner.variable().cloned());
        self.calculator()
            .multiply(&self.derivation(order, named)?, &inner)
    }
}
