//! Comparison across types and fields.

use std::cmp::Ordering;
use std::sync::Arc;

use super::arithmetic::promote;
use super::{Algebraic, Calculator, Ground, Shape, Value, over_field};
use crate::syntax::error::{Error, Result};

impl Value {
    /// The order of rational numbers, of strings, or of lists of them item by item.
    pub(crate) fn ordering(&self, other: &Value) -> Result<Ordering> {
        if let (Some(u), Some(v)) = (self.items(), other.items()) {
            for (a, b) in u.zip(v) {
                match a.ordering(&b)? {
                    // Two ranges that start alike differ only in length.
                    Ordering::Equal
                        if matches!((self, other), (Value::Range(_), Value::Range(_))) =>
                    {
                        break;
                    }
                    Ordering::Equal => {}
                    unequal => return Ok(unequal),
                }
            }
            return Ok(self.item_count().cmp(&other.item_count()));
        }
        match (
            self.as_scalar().as_ref().unwrap_or(self),
            other.as_scalar().as_ref().unwrap_or(other),
        ) {
            (Value::Number(a), Value::Number(b)) => Ok(a.cmp(b)),
            (Value::Text(a), Value::Text(b)) => Ok(a.cmp(b)),
            (a, b) => Err(Error::new(format!(
                "cannot order {} and {}",
                a.described(),
                b.described()
            ))
            .with_hint("only rational numbers, strings and lists of them have an order; `lift` turns a residue into an integer")),
        }
    }
}

impl Calculator<'_> {
    /// Values of unrelated types are unequal; two primes or two variables are an error.
    pub fn equal(self, a: &Value, b: &Value) -> Result<bool> {
        self.context.check()?;
        Ok(match (a, b) {
            (Value::Number(m), Value::Number(n)) => m == n,
            (Value::Nothing, Value::Nothing) => true,
            (Value::Bool(m), Value::Bool(n)) => m == n,
            (Value::Text(m), Value::Text(n)) => m == n,
            (Value::Builtin(f), Value::Builtin(g)) => f == g,
            (Value::Function(f), Value::Function(g)) => Arc::ptr_eq(f, g) || f.text() == g.text(),
            (Value::Range(r), Value::Range(s)) => {
                r.count() == s.count() && (r.first == s.first || r.count().is_zero())
            }
            (Value::Series(_), _) | (_, Value::Series(_)) => self.equal_series(a, b)?,
            _ if a.is_algebraic() && b.is_algebraic() => {
                over_field!([a, b], |field| self
                    .equal_algebraic(field.import(a)?, field.import(b)?)?)
            }
            (Value::List(_), _) if b.is_matrix() => self.equal(b, a)?,
            (_, Value::List(_)) if a.is_matrix() => {
                a.rows()?.map_or(Ok(false), |rows| self.equal(&rows, b))?
            }
            _ => a
                .paired_with(b)
                .map_or(Ok(false), |pairs| self.all_equal(pairs))?,
        })
    }

    fn all_equal(self, pairs: impl Iterator<Item = [Value; 2]>) -> Result<bool> {
        for [a, b] in pairs {
            if !self.equal(&a, &b)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn equal_algebraic<F: Ground>(self, a: Algebraic<F>, b: Algebraic<F>) -> Result<bool> {
        let mut pair = [a, b].map(|value| match value.shape.as_function() {
            Some(f) => value.with(Shape::Function(f)),
            None => value,
        });
        // What is no function of x^p differs from one, so nothing is ever written out.
        if pair[0].stride != pair[1].stride {
            let [Some(a), Some(b)] = pair.map(|value| value.compacted()) else {
                return Ok(false);
            };
            pair = [a, b];
        }
        Algebraic::align(&mut pair, self.context)?;
        Ok(match (&pair[0].shape, &pair[1].shape) {
            (Shape::Function(f), other) | (other, Shape::Function(f)) => {
                promote(f, other).as_ref() == Some(other)
            }
            (a, b) => a == b,
        })
    }
}
