//! The order and the variable of a derivative.

use super::{Equation, Linear};
use crate::import::derivatives::{Derivative, Order};
use crate::syntax::tree::{Expr, Join, Kind};
use crate::syntax::{Error, Result};

impl Equation<'_> {
    pub(super) fn differentiate(
        &mut self,
        Derivative { operand, order }: Derivative,
    ) -> Result<Linear> {
        if let Kind::Product(factors) = &operand.kind
            && matches!(&**factors, [(_, function), (Join::Beside, point)] if function.name() == Some(&self.unknown.name) && point.name().is_some())
        {
            let error =
                Error::new("this is a function at a point in FriCAS, and a product elsewhere");
            return self.placed(Err(error.with_hint("write y(x) or y*x")), operand);
        }
        let order = match order {
            Order::Fixed(order) => order,
            Order::Count(count) => self.count(count)?,
            Order::Steps(steps) if steps.is_empty() => 1,
            Order::Steps(steps) => self.steps(steps)?,
        };
        let inner = self.linear(operand)?;
        self.times(&self.derivation(order)?, inner)
    }

    /// The order that arguments such as `x, x`, `x$2`, `x, 2` or `{x, 2}` ask for.
    fn steps(&mut self, steps: Vec<&Expr>) -> Result<u64> {
        let mut order = 0u64;
        let mut follows_variable = false;
        for (position, step) in steps.into_iter().enumerate() {
            let is_variable = step
                .name()
                .is_some_and(|name| self.scope.variable(name).is_some());
            let (variable, count) = match &step.kind {
                _ if is_variable => (Some(step), 1),
                Kind::Repeat(pair) => (Some(&pair[0]), self.count(&pair[1])?),
                Kind::Tuple(pair) if pair.len() == 2 => (Some(&pair[0]), self.count(&pair[1])?),
                Kind::List(items) => (None, self.steps(items.iter().collect())?),
                Kind::Group(inner) => (None, self.steps(vec![inner])?),
                // Sage's diff(y, x, 2) is a second derivative, so its x has been counted once.
                _ if follows_variable => {
                    order -= 1;
                    (None, self.count(step)?)
                }
                _ if position == 0 => (None, self.count(step)?),
                _ => return self.placed(Err(self.no_variable()), step),
            };
            if let Some(variable) = variable {
                let met = self.meet_named(variable.name().map_or("", |name| name));
                self.placed(met, variable)?;
            }
            follows_variable = is_variable;
            order = order.saturating_add(count);
        }
        Ok(order)
    }

    pub(super) fn count(&mut self, expr: &Expr) -> Result<u64> {
        let n = self.scope.integer(expr, "the order of a derivative")?;
        let error = |_| Error::new("the order of a derivative must be at least 0, and below 2^64");
        self.placed(u64::try_from(n).map_err(error), expr)
    }
}
