//! Substitution, derivatives and application, entry by entry on lists and matrices.

use super::arithmetic::settle;
use super::{Algebraic, Calculator, Form, Ground, Shape, SizeBound, Value, over_field};
use crate::arith::{Field, Fraction};
use crate::syntax::error::{Error, Result};

impl Calculator<'_> {
    /// `head(argument)`: an operator applies, a polynomial in T takes a value for T, and anything
    /// else one for its variable.
    pub fn call(self, head: &Value, argument: &Value) -> Result<Value> {
        match head.form() {
            Some(Form::Operator) => self.apply(head, argument),
            Some(Form::Charpoly) => {
                let coeffs: Vec<_> = head.parts()?.items().into_iter().flatten().collect();
                self.horner(coeffs.into_iter(), argument)
            }
            _ => self.substitute(head, argument),
        }
    }

    /// `target` with `argument` in place of its variable.
    pub fn substitute(self, target: &Value, argument: &Value) -> Result<Value> {
        if let Value::List(list) = target {
            return Value::try_list(
                list.items()
                    .iter()
                    .map(|item| self.substitute(item, argument)),
            );
        }
        if target.is_series() || argument.is_series() {
            return self.substitute_series(target, argument);
        }
        over_field!([target, argument], |field| {
            let (outer, inner) = (field.import(target)?, field.import(argument)?);
            match (&outer.shape, &inner.shape) {
                (Shape::Operator(_), _) => Err(Error::new("cannot substitute into an operator")
                    .with_hint("translate(L, a) shifts the variable, and subs(coeffs(L), a) gives the coefficients")),
                (_, Shape::Function(_)) => {
                    let scalar = argument.is_scalar() && matches!(outer.shape, Shape::Function(_));
                    Ok(settle(self.compose(outer, inner)?, scalar))
                }
                (Shape::Function(f), _) if f.is_polynomial() => {
                    let expanded = outer.expanded(self.context)?;
                    let coeffs = expanded.shape.parts()[0].numerator();
                    self.horner(coeffs.coeffs().iter().map(|c| field.scalar(c.to_owned())), argument)
                }
                _ => Err(Error::new(format!("cannot substitute {} into {}", argument.described(), target.described()))
                    .with_hint("write `*` to multiply")),
            }
        })
    }

    /// Σ c_i·argument^i, from the c_i lowest first.
    fn horner(
        self,
        coeffs: impl DoubleEndedIterator<Item = Value>,
        argument: &Value,
    ) -> Result<Value> {
        coeffs.rev().try_fold(Value::integer(0), |sum, c| {
            self.add(&self.multiply(&sum, argument)?, &c)
        })
    }

    fn compose<F: Ground>(self, outer: Algebraic<F>, inner: Algebraic<F>) -> Result<Algebraic<F>> {
        // g(x)^p = g(x^p), so f(g^p) is held by f(g), unless g is itself held that way.
        let inner = if outer.stride > 1 {
            inner.expanded(self.context)?
        } else {
            inner
        };
        let size = SizeBound::of(&outer.shape);
        let grown = SizeBound::of(&inner.shape).power(size.degree, size.parts);
        SizeBound {
            terms: grown.terms * size.terms,
            bits: grown.bits + size.bits,
            ..grown
        }
        .reserve::<F>("this substitution", self.context)?;
        let shape = outer.shape.try_map(outer.field(), |f| {
            self.context.check()?;
            f.compose(&inner.shape.parts()[0])
                .ok_or_else(|| Error::new("this point is a pole: a denominator is zero there"))
        })?;
        Ok(Algebraic {
            variable: inner.variable,
            stride: outer.stride.max(inner.stride),
            shape,
        })
    }

    /// The k-th derivative. That of an operator differentiates its coefficients.
    pub fn differentiate(self, target: &Value, k: u64) -> Result<Value> {
        if let Value::List(list) = target {
            return Value::try_list(list.items().iter().map(|item| self.differentiate(item, k)));
        }
        if let Value::Series(series) = target {
            return self.differentiate_series(series, k);
        }
        over_field!([target], |field| {
            let value = field.import(target)?;
            let p = field.characteristic();
            let shape = value.shape.try_map(field, |f| -> Result<_> {
                let constant = k > 0 && value.stride > 1;
                if constant
                    || (p > 0 && k >= p)
                    || (f.is_polynomial() && k >= f.numerator_len() as u64)
                {
                    return Ok(Fraction::zero(field));
                }
                self.derivative(f, k)
            })?;
            Ok(settle(value.with(shape), target.is_scalar()))
        })
    }

    fn derivative<F: Ground>(self, f: &Fraction<F>, k: u64) -> Result<Fraction<F>> {
        if !f.is_polynomial() {
            let mut size = SizeBound::of(&Shape::Function(f.clone()));
            if f.field().characteristic() == 0 {
                size.bits += (k.max(1) as f64).log2();
            }
            size.power(k as f64, 1.0)
                .reserve::<F>("this derivative", self.context)?;
        }
        (0..k).try_fold(f.clone(), |f, _| {
            Ok(self.context.check().map(|()| f.derivative())?)
        })
    }

    /// L(f).
    pub fn apply(self, operator: &Value, target: &Value) -> Result<Value> {
        if let Value::List(list) = target {
            return Value::try_list(list.items().iter().map(|item| self.apply(operator, item)));
        }
        if target.is_series() {
            return self.apply_to_series(operator, target);
        }
        if target.order() > Some(0) {
            return Err(
                Error::new("an operator applies to a function, not to an operator")
                    .with_hint("`*` composes operators"),
            );
        }
        over_field!([operator, target], |field| {
            let mut pair = [field.import(operator)?, field.import(target)?];
            let Shape::Operator(l) = pair[0].shape.clone() else {
                return self.multiply(operator, target);
            };
            if pair[1].stride > 1 {
                // To the derivation, a function of x^p is a constant.
                return self.multiply(&pair[0].part(l.coeff(0)), target);
            }
            Algebraic::align(&mut pair, self.context)?;
            let shape = pair[1]
                .shape
                .as_function()
                .map_or_else(|| pair[1].shape.clone(), Shape::Function);
            Ok(pair[1]
                .with(shape.try_map(field, |f| l.apply(f, self.context))?)
                .into())
        })
    }
}
