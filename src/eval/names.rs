//! What a name stands for.

use super::Evaluator;
use super::monomials::Monomial;
use super::reading::Reading;
use super::terms::Term;
use crate::arith::{Fraction, FunctionField, Poly, Rationals};
use crate::builtins;
use crate::builtins::hints;
use crate::operator::Operator;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::Name;
use crate::value::Value;
use crate::value::{Algebraic, Shape};

/// The names of one script share their text, so most comparisons end at the address, the length or
/// the first byte.
#[inline]
pub(super) fn is_same(a: &str, b: &str) -> bool {
    std::ptr::eq(a, b) || a.len() == b.len() && a.bytes().next() == b.bytes().next() && a == b
}

impl Evaluator<'_> {
    /// The value of a parameter or of a bound name.
    #[inline]
    pub fn bound(&self, name: &str) -> Option<&Value> {
        let local = self.locals[self.frame..]
            .iter()
            .rev()
            .find(|(local, _)| is_same(local, name));
        local
            .map(|(_, value)| value)
            .or_else(|| self.session.get(name))
    }

    /// The `t` of `Dt` or `dt`.
    pub(super) fn derived_variable<'n>(&self, name: &'n str) -> Option<&'n str> {
        name.strip_prefix(['D', 'd'])
            .filter(|variable| self.session.is_variable(variable))
    }

    /// Whether the name stands for an indeterminate, so that `x(x+1)` is a product.
    pub(super) fn is_indeterminate(&self, name: &str) -> bool {
        self.bound(name).is_none() && (self.session.is_variable(name) || name == "T")
    }

    pub(super) fn name(&mut self, name: &Name) -> Result<Term> {
        if let Some(value) = self.bound(name) {
            return self.enter(value.clone()).map(Term::Value);
        }
        if self.session.is_variable(name) {
            return Ok(Term::Monomial(Monomial::variable(name.clone())));
        }
        let variable = self.derived_variable(name);
        if variable.is_some() || &**name == "D" {
            self.reading.admit_derivation()?;
            return Ok(Term::Monomial(Monomial::derivation(
                variable.map(Name::from),
            )));
        }
        let shape = match (&**name, self.reading) {
            ("theta", Reading::CommutingTheta) => {
                return Ok(Term::Monomial(Monomial::derivation(None)));
            }
            ("theta", Reading::CommutingD) => return Err(super::reading::mixed_symbols()),
            ("theta", _) => {
                Shape::Operator(Operator::monomial(Fraction::from(Poly::x(&Rationals)), 1))
            }
            ("none", _) => return Ok(Value::Nothing.into()),
            ("T", _) => Shape::Charpoly(Poly::x(&FunctionField(Rationals))),
            _ => {
                return builtins::find(name)
                    .map(|found| Term::Value(Value::Builtin(found.name)))
                    .ok_or_else(|| self.unknown(name, false));
            }
        };
        self.enter(Algebraic::new(None, shape).into())
            .map(Term::Value)
    }

    /// The error for a name that means nothing, with the likeliest cure.
    pub fn unknown(&self, name: &str, called: bool) -> Error {
        let error = Error::new(format!(
            "unknown {} `{}`",
            if called { "function" } else { "name" },
            excerpt(name)
        ));
        let locals = self.locals[self.frame..].iter().map(|(local, _)| &**local);
        let known = locals
            .chain(self.session.bindings().map(|(bound, _)| &**bound))
            .chain(self.session.variables());
        let known: Vec<&str> = known.chain(["D", "theta"]).collect();
        let builtins = builtins::all().map(|builtin| builtin.name);
        let hint = hints::from_other_systems(name)
            .or_else(|| hints::as_product(name, &known))
            .or_else(|| hints::nearest(name, known.iter().copied().chain(builtins)))
            .unwrap_or_else(|| match name.strip_prefix(['D', 'd']) {
                _ if called => "`help` lists the functions".into(),
                Some(variable) if variable.len() == 1 => {
                    format!("declare its variable first: `var {variable}`")
                }
                _ => format!(
                    "bind it with `{0} := …`, or declare a variable with `var {0}`",
                    excerpt(name)
                ),
            });
        error.with_hint(hint).finally()
    }
}
