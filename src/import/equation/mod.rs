//! The operator of a linear homogeneous equation.

mod orders;

use std::sync::Arc;

use dashu_int::IBig;

use crate::arith::Rationals;
use crate::import::derivatives::{
    before_bracket, bracketed_power, derivative, is_initial_condition, leibniz,
};
use crate::import::unknown::Unknown;
use crate::syntax::tree::{Expr, Join, Kind, Relation, Sign};
use crate::syntax::{Error, Name, Result, Source};
use crate::value::{Calculator, Monomial, SparseSum, Value, prime_field, shared_variable};

/// Where the coefficients of an equation get their values: a session, or a file.
pub trait Scope {
    fn source(&self) -> &Arc<Source>;
    fn calculator(&self) -> Calculator<'_>;
    /// The factors that a node turns out to be: `x(x + 1)^2` is x and (x + 1)^2.
    fn factors(&mut self, expr: &Expr) -> Result<Vec<Value>>;
    fn integer(&mut self, expr: &Expr, role: &str) -> Result<IBig>;
    /// The variable that a name stands for.
    fn variable(&self, name: &str) -> Option<Name>;
    /// Whether a bracket after the name would call it.
    fn is_function(&self, name: &str) -> bool;
}

/// The L for which an equation says L(y) = 0. `left` is a name before its `=`.
pub fn operator_of_equation(
    scope: &mut dyn Scope,
    left: Option<&Name>,
    expr: &Expr,
    unknown: &Unknown,
) -> Result<Value> {
    let mut equation = Equation {
        scope,
        unknown,
        variable: None,
        lowest_shift: None,
    };
    let mut operator = equation.whole(expr)?;
    if let Some(name) = left {
        if !unknown.is_spelled(name) {
            return Err(Error::new(format!(
                "the equation must be homogeneous: one side has a term without {}",
                unknown.name
            )));
        }
        let left = equation.named(name)?.operator;
        let calculator = equation.scope.calculator();
        operator = calculator.add(&left, &calculator.negate(&operator)?)?;
    }
    equation
        .scope
        .calculator()
        .multiply(&operator, &equation.derivation(0)?)
}

/// A part of an equation, as the operator that it applies to the unknown.
struct Linear {
    operator: Value,
    /// It is the unknown or one derivative, with no coefficient.
    is_bare: bool,
    /// It has its point, as y(x) has.
    has_point: bool,
}

impl Linear {
    fn compound(operator: Value) -> Linear {
        Linear {
            operator,
            is_bare: false,
            has_point: false,
        }
    }
}

pub struct Equation<'a> {
    pub scope: &'a mut dyn Scope,
    pub unknown: &'a Unknown,
    pub variable: Option<Name>,
    /// In a recurrence, a(n + k) is held as D to the power k − `lowest_shift`.
    pub lowest_shift: Option<IBig>,
}

impl Equation<'_> {
    /// The equation, or the one in a set that has initial conditions too.
    pub fn whole(&mut self, expr: &Expr) -> Result<Value> {
        let (Kind::Tuple(items) | Kind::List(items)) = &expr.kind else {
            return self.linear(expr).map(|linear| linear.operator);
        };
        match items
            .iter()
            .filter(|item| !is_initial_condition(item))
            .collect::<Vec<_>>()[..]
        {
            [only] => self.whole(only),
            _ => self.placed(
                Err(Error::new(
                    "this must hold one equation, beside its initial conditions",
                )),
                expr,
            ),
        }
    }

    fn placed<T>(&self, result: Result<T>, expr: &Expr) -> Result<T> {
        result.map_err(|error| error.at(self.scope.source(), expr.span))
    }

    fn not_linear(&self) -> Error {
        let y = &self.unknown.name;
        Error::new(format!("the equation must be linear in {y}")).with_hint(match self.lowest_shift {
            Some(_) => format!("each term is a coefficient times one value, such as {y}(n + 1)"),
            None => format!("each term is a coefficient times {y} or one derivative: {y}'', {y}''[x] or diff({y}(x), x$2)"),
        })
    }

    fn derivation(&self, order: u64) -> Result<Value> {
        let context = self.scope.calculator().context;
        let mut sum = SparseSum::default();
        sum.push(
            Monomial {
                order,
                ..Monomial::derivation(self.variable.clone())
            },
            context,
        )?;
        sum.into_value(&Rationals, context)
    }

    fn meet(&mut self, variable: Option<&Name>) -> Result<()> {
        self.variable = shared_variable(self.variable.as_ref(), variable)?;
        Ok(())
    }

    fn meet_named(&mut self, name: &str) -> Result<()> {
        let variable = self
            .scope
            .variable(name)
            .ok_or_else(|| self.no_variable())?;
        self.meet(Some(&variable))
    }

    fn no_variable(&self) -> Error {
        Error::new(format!("expected the variable of {} here", self.unknown.name))
            .with_hint("write `*` before a factor; a name that is bound to a value is no variable, and `var` frees it")
    }

    fn linear(&mut self, expr: &Expr) -> Result<Linear> {
        let result = self.dispatch(expr);
        self.placed(result, expr)
    }

    fn dispatch(&mut self, expr: &Expr) -> Result<Linear> {
        match &expr.kind {
            Kind::Group(inner) => self.linear(inner),
            Kind::Sum(terms) => self.sum(terms.iter().map(|(sign, term)| (*sign, term))),
            Kind::Equation(sides) => self.difference(&sides[0], &sides[1]),
            Kind::Compare(left, rest) => match &**rest {
                [(Relation::Equal, right)] => self.difference(left, right),
                _ => Err(Error::new("an equation has one `=` or `==`")),
            },
            Kind::Mod(pair) => {
                let modulus = Value::integer(self.scope.integer(&pair[1], "the modulus")?);
                let field = self.placed(prime_field(&modulus), &pair[1])?;
                Ok(Linear::compound(
                    self.linear(&pair[0])?.operator.reduce(&field)?,
                ))
            }
            _ if !self.unknown.is_in(expr) => {
                let value = self.value(expr)?;
                match self.scope.calculator().equal(&value, &Value::integer(0))? {
                    true => Ok(Linear::compound(value)),
                    false => Err(Error::new(format!(
                        "the equation must be homogeneous, and this term has no {}",
                        self.unknown.name
                    ))),
                }
            }
            Kind::Negate(inner) => self.sum([(Sign::Minus, &**inner)]),
            Kind::Product(factors) => self.product(factors),
            // SymPy's Eq(a, b).
            Kind::Call(callee, sides)
                if callee.name().is_some_and(|name| &**name == "Eq") && sides.len() == 2 =>
            {
                self.difference(&sides[0].value, &sides[1].value)
            }
            _ if self.lowest_shift.is_some() => self.bracketed(expr),
            Kind::Name(name) => self.named(name),
            _ => match (derivative(expr), bracketed_power(expr)) {
                (Some(derivative), _) => self.differentiate(derivative),
                (_, Some((name, order))) if *name == self.unknown.name => {
                    let order = self.count(order)?;
                    self.bare(order)
                }
                _ => self.bracketed(expr),
            },
        }
    }

    fn bare(&self, order: u64) -> Result<Linear> {
        Ok(Linear {
            operator: self.derivation(order)?,
            is_bare: true,
            has_point: false,
        })
    }

    fn named(&mut self, name: &Name) -> Result<Linear> {
        match self.unknown.aliases.get(name) {
            Some((order, variable)) => {
                variable
                    .iter()
                    .try_for_each(|variable| self.meet_named(variable))?;
                self.bare(*order)
            }
            None if *name == self.unknown.name => self.bare(0),
            None => Err(Error::new(format!(
                "`{name}` is a derivative only in a quotient such as {name}/dx"
            ))),
        }
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        let factors = self.scope.factors(expr)?;
        let calculator = self.scope.calculator();
        factors
            .iter()
            .try_fold(Value::integer(1), |product, factor| {
                calculator.multiply(&product, factor)
            })
    }

    fn difference(&mut self, left: &Expr, right: &Expr) -> Result<Linear> {
        self.sum([(Sign::Plus, left), (Sign::Minus, right)])
    }

    fn sum<'e>(&mut self, terms: impl IntoIterator<Item = (Sign, &'e Expr)>) -> Result<Linear> {
        let mut sum = Value::integer(0);
        for (sign, expr) in terms {
            let term = self.linear(expr)?.operator;
            let calculator = self.scope.calculator();
            calculator.context.check()?;
            let signed = if sign == Sign::Minus {
                calculator.negate(&term)?
            } else {
                term
            };
            sum = self.placed(calculator.add(&sum, &signed), expr)?;
        }
        Ok(Linear::compound(sum))
    }

    /// Checks a factor without the unknown. Before the unknown it may be an operator.
    fn admit(&mut self, factor: &Value, may_derive: bool, expr: &Expr) -> Result<()> {
        let result = if factor.is_function()
            || factor.is_operator() && may_derive && self.lowest_shift.is_none()
        {
            self.meet(factor.variable().filter(|_| factor.as_scalar().is_none()))
        } else {
            Err(Error::new(format!(
                "a coefficient must be a function, and this is {}",
                factor.described()
            )))
        };
        self.placed(result, expr)
    }

    fn product(&mut self, factors: &[(Join, Expr)]) -> Result<Linear> {
        let mut left = Value::integer(1);
        let mut found: Option<Linear> = None;
        // A bracket or a quotient ends what the operators before it act on.
        let mut is_enclosed = false;
        let mut is_bare = true;
        let mut at = 0;
        while let Some((join, expr)) = factors.get(at) {
            let quotient = leibniz(&factors[at..]).filter(|_| self.lowest_shift.is_none());
            at += quotient.as_ref().map_or(1, |quotient| quotient.length);
            if found.is_some() && (quotient.is_some() || self.unknown.is_in(expr)) {
                return Err(self.not_linear());
            }
            if let Some(quotient) = quotient {
                self.meet_named(quotient.variable())?;
                let sign = Value::integer(if quotient.negated { -1 } else { 1 });
                let signed = self.scope.calculator().multiply(&left, &sign)?;
                left = self
                    .scope
                    .calculator()
                    .multiply(&signed, &self.derivation(quotient.order)?)?;
                is_bare &= !quotient.negated;
                found = match (quotient.function, quotient.operand) {
                    (Some(function), _) if *function == *self.unknown.name => Some(self.bare(0)?),
                    (_, Some(operand)) if self.unknown.is_in(operand) => {
                        Some(self.linear(operand)?)
                    }
                    (None, None) => None,
                    _ => return Err(self.not_linear()),
                };
                is_enclosed = found.is_some();
            } else if self.unknown.is_in(expr) {
                if *join == Join::Over {
                    return Err(self.not_linear());
                }
                found = Some(self.linear(expr)?);
                is_enclosed = *join == Join::Beside && matches!(expr.kind, Kind::Group(_));
            } else if let (Some(linear), Join::Beside, Kind::Group(inside)) =
                (&mut found, join, &expr.kind)
                && self.is_point(linear, &factors[at - 2].1, inside)?
            {
                linear.has_point = true;
            } else {
                if found.is_some() && left.order() > Some(0) && !is_enclosed {
                    let error =
                        Error::new("the operator on the left could act on this factor, or not");
                    return self.placed(
                        Err(error.with_hint("put what it acts on in brackets")),
                        expr,
                    );
                }
                for (i, factor) in self.scope.factors(expr)?.into_iter().enumerate() {
                    self.admit(&factor, found.is_none(), expr)?;
                    is_bare &= factor.is_operator() && factor.has_constant_coefficients();
                    let calculator = self.scope.calculator();
                    let factor = if i == 0 && *join == Join::Over {
                        self.placed(calculator.inverse(&factor), expr)?
                    } else {
                        factor
                    };
                    left = match found {
                        Some(_) => calculator.multiply(&factor, &left)?,
                        None => calculator.multiply(&left, &factor)?,
                    };
                }
            }
        }
        let linear = found.ok_or_else(|| self.not_linear())?;
        let operator = self.scope.calculator().multiply(&left, &linear.operator)?;
        Ok(Linear {
            operator,
            is_bare: is_bare && linear.is_bare,
            ..linear
        })
    }

    /// Whether the bracket after a part with the unknown holds its point, and no factor.
    fn is_point(&mut self, linear: &Linear, head: &Expr, inside: &Expr) -> Result<bool> {
        if self.lowest_shift.is_some() {
            return Ok(false);
        }
        let variable = inside.name().and_then(|name| self.scope.variable(name));
        let needs_point = linear.is_bare && !linear.has_point;
        let is_whole =
            matches!(head.kind, Kind::Group(_)) && derivative(head.ungrouped()).is_some();
        let result = match variable {
            Some(variable) if needs_point => self.meet(Some(&variable)).map(|()| true),
            Some(variable) => Err(Error::new(format!(
                "this could be a factor {variable}, or the point at which {} is taken",
                self.unknown.name
            ))
            .with_hint("write `*` before a factor, and leave a point out")),
            None if needs_point && !is_whole
                || linear.is_bare && matches!(inside.kind, Kind::Number(_)) =>
            {
                Err(self.no_variable())
            }
            None => Ok(false),
        };
        self.placed(result, inside)
    }

    /// `y(x)`, `y[x]`, `a(n + 1)`, or a coefficient or an operator before a bracket.
    fn bracketed(&mut self, expr: &Expr) -> Result<Linear> {
        let (head, inside) = before_bracket(expr).ok_or_else(|| self.not_linear())?;
        if let Some(lowest) = self.lowest_shift.clone()
            && head.name() == Some(&self.unknown.name)
        {
            let order = u64::try_from(self.shift(inside)? - lowest).unwrap_or(u64::MAX);
            return self.bare(order);
        }
        let is_call = matches!(expr.kind, Kind::Call(..));
        let (factor, mut linear, place) =
            match (self.unknown.is_in(head), self.unknown.is_in(inside)) {
                (true, false) => {
                    let linear = self.linear(head)?;
                    if self.is_point(&linear, head, inside)? {
                        return Ok(Linear {
                            has_point: true,
                            ..linear
                        });
                    }
                    (self.value(inside)?, linear, inside)
                }
                (false, true) if head.name().is_none_or(|name| !self.scope.is_function(name)) => {
                    (self.value(head)?, self.linear(inside)?, head)
                }
                _ => return Err(self.not_linear()),
            };
        if !is_call && !factor.is_operator() {
            return Err(self.not_linear());
        }
        self.admit(&factor, std::ptr::eq(place, head), place)?;
        linear.is_bare &= factor.is_operator();
        linear.operator = self
            .scope
            .calculator()
            .multiply(&factor, &linear.operator)?;
        Ok(linear)
    }
}
