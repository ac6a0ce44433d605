//! Building the forms that only equations use.

use super::error::Result;
use super::expressions::binary;
use super::tree::{Expr, Kind};
use super::{Builder, Pair, Rule, next, parts};

/// The order of the derivative that a character marks.
pub fn primes_in(mark: char) -> usize {
    match mark {
        '\'' | '′' | '’' => 1,
        '″' => 2,
        '‴' => 3,
        _ => 0,
    }
}

impl<'a> Builder<'a> {
    pub(super) fn tuple(&mut self, pair: Pair<'a>) -> Result<Expr> {
        let span = self.span(&pair);
        let items = parts(pair).map(|part| match part.as_rule() {
            Rule::name => Ok(Expr {
                kind: Kind::Name(self.name(part.as_str())),
                span: self.span(&part),
            }),
            Rule::equation => self.equation(part),
            _ => self.expression(part),
        });
        Ok(Expr {
            kind: Kind::Tuple(items.collect::<Result<_>>()?),
            span,
        })
    }

    fn equation(&mut self, pair: Pair<'a>) -> Result<Expr> {
        let mut sides = parts(pair).filter(|part| part.as_rule() == Rule::expression);
        let left = self.expression(next(&mut sides))?;
        Ok(match sides.next() {
            Some(right) => binary(Kind::Equation, left, self.expression(right)?),
            None => left,
        })
    }
}
