//! The operator of a linear differential equation.

mod orders;

use std::sync::Arc;

use dashu_int::IBig;

use crate::import::derivatives::{
    before_bracket, bracketed_power, derivative, is_condition, leibniz,
};
use crate::import::unknown::Unknown;
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Join, Kind, Relation, Sign};
use crate::syntax::{Error, Name, Result, Source};
use crate::value::{
    Calculator, Monomial, Shape, Term, TermCalculator, Value, over_field, prime_field,
    shared_variable,
};

/// Where the coefficients of an equation get their values: a session, or a file.
pub trait Scope {
    fn source(&self) -> &Arc<Source>;
    fn calculator(&self) -> Calculator<'_>;
    /// The factors that a node turns out to be: `x(x + 1)^2` is x and (x + 1)^2.
    fn factors(&mut self, expr: &Expr) -> Result<Vec<Value>>;
    fn integer(&mut self, expr: &Expr, role: &str) -> Result<IBig>;
    /// The variable that a name stands for.
    fn variable(&self, name: &str) -> Option<Name>;
    /// Tells the user which reading of a part was taken.
    fn note(&mut self, span: Span, text: String);
    /// Whether a bracket after the name would call it.
    fn is_function(&self, name: &str) -> bool;
}

/// An operator that kills every solution of an equation. `left` is a name before its `=`.
pub fn operator_of_equation(
    scope: &mut dyn Scope,
    left: Option<&Name>,
    expr: &Expr,
    unknown: &Unknown,
) -> Result<Value> {
    let (expr, conditions) = without_conditions(scope, expr)?;
    if let Some(first) = conditions.first() {
        scope.note(first.span, "the initial conditions are left out".into());
    }
    let mut equation = Equation {
        scope,
        unknown,
        variable: None,
        lowest_shift: None,
    };
    let linear = match left {
        Some(name) => {
            let kind = Kind::Name(name.clone());
            equation.difference(
                &Expr {
                    kind,
                    span: expr.span,
                },
                expr,
            )?
        }
        None => equation.linear(expr)?,
    };
    // The product makes the result an operator in the variable that the equation has shown.
    let identity = equation.derivation(0)?;
    let calculator = scope.calculator();
    let operator = calculator.multiply(&linear.operator, &identity)?;
    let Some(free) = linear.free else {
        return Ok(operator);
    };
    let raised: Option<Value> = over_field!([&operator, &free], |field| {
        let pair = calculator.expanded(field, [&operator, &free])?;
        let left = pair[0].to_operator()?;
        let right = pair[1].to_operator()?.coeff(0);
        (!right.is_zero()).then(|| {
            pair[0]
                .with(Shape::Operator(left.homogenized(&right)))
                .into()
        })
    });
    if raised.is_some() {
        let text = "the equation has a right side, so this is the operator of the next order that kills its solutions";
        scope.note(expr.span, text.into());
    }
    Ok(raised.unwrap_or(operator))
}

/// The equation of a set such as `{y' = y, y(0) = 1}`, and the conditions beside it.
pub fn without_conditions<'e>(
    scope: &dyn Scope,
    expr: &'e Expr,
) -> Result<(&'e Expr, Vec<&'e Expr>)> {
    let (Kind::Tuple(items) | Kind::List(items)) = &expr.ungrouped().kind else {
        return Ok((expr, Vec::new()));
    };
    let (conditions, equations): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| is_condition(item));
    let [only] = equations[..] else {
        let error = Error::new("this must hold one equation, beside its initial conditions");
        return Err(error.at(scope.source(), expr.span));
    };
    let (equation, inner) = without_conditions(scope, only)?;
    Ok((equation, [inner, conditions].concat()))
}

/// A part of an equation, which stands for `operator`(y) + `free`(1).
pub struct Linear {
    pub operator: Value,
    /// The terms without the unknown, if there are any. Operators on their left have been composed
    /// with them, so the function that they stand for is the coefficient of D^0.
    pub free: Option<Value>,
    /// The part is the unknown or one of its derivatives, with no coefficient.
    is_bare: bool,
    /// The part names the point at which the unknown is taken, as y(x) does.
    has_point: bool,
}

impl Linear {
    fn compound(operator: Value) -> Linear {
        Linear {
            operator,
            free: None,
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
    /// The part with a factor on its left.
    fn times(&self, factor: &Value, linear: Linear) -> Result<Linear> {
        let times = |part: &Value| self.scope.calculator().multiply(factor, part);
        Ok(Linear {
            operator: times(&linear.operator)?,
            free: linear.free.as_ref().map(times).transpose()?,
            ..linear
        })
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
        let derivation = Monomial::derivation(self.variable.clone());
        self.value_of(Monomial {
            order,
            ..derivation
        })
    }

    fn value_of(&self, monomial: Monomial) -> Result<Value> {
        let terms = TermCalculator {
            values: self.scope.calculator(),
            modulus: None,
        };
        terms.densify(Term::Monomial(monomial), None)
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

    pub fn linear(&mut self, expr: &Expr) -> Result<Linear> {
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
                let linear = self.linear(&pair[0])?;
                self.times(&Value::Residue(field, 1), linear)
            }
            _ if !self.unknown.is_in(expr) => {
                let value = self.value(expr)?;
                if self.scope.calculator().equal(&value, &Value::integer(0))? {
                    return Ok(Linear::compound(value));
                }
                if value.is_operator() {
                    let y = &self.unknown.name;
                    return Err(Error::new(format!("this operator does not act on {y}")));
                }
                self.admit(&value, false, expr)?;
                Ok(Linear {
                    free: Some(value),
                    ..Linear::compound(Value::integer(0))
                })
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
            Kind::Name(name) if self.unknown.is_glued(name) => self.glued(name, 0, expr),
            Kind::Derivative(operand, primes)
                if let Some(name) = operand.name().filter(|name| self.unknown.is_glued(name)) =>
            {
                self.glued(name, *primes as u64, expr)
            }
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
            is_bare: true,
            ..Linear::compound(self.derivation(order)?)
        })
    }

    /// Reads `xy''`, which a paper writes for x·y″.
    fn glued(&mut self, name: &str, order: u64, expr: &Expr) -> Result<Linear> {
        let (factor, y) = name.split_at(1);
        self.meet_named(factor)?;
        self.scope
            .note(expr.span, format!("`{name}` is read as {factor}*{y}"));
        let variable = Monomial::variable(self.variable.clone().unwrap_or_default());
        self.times(&self.value_of(variable)?, self.bare(order)?)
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
        let mut sum = Linear::compound(Value::integer(0));
        for (sign, expr) in terms {
            let mut term = self.linear(expr)?;
            if sign == Sign::Minus {
                term = self.times(&Value::integer(-1), term)?;
            }
            let calculator = self.scope.calculator();
            calculator.context.check()?;
            sum.operator = self.placed(calculator.add(&sum.operator, &term.operator), expr)?;
            sum.free = match (sum.free, term.free) {
                (Some(a), Some(b)) => Some(self.placed(calculator.add(&a, &b), expr)?),
                (a, b) => a.or(b),
            };
        }
        Ok(sum)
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
        let mut linear = found.ok_or_else(|| self.not_linear())?;
        linear.is_bare &= is_bare;
        self.times(&left, linear)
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
        self.times(&factor, linear)
    }
}
