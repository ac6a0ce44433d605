//! Assignments that extend a value, such as `v := append(v, e)`, `s := s + "a"` and
//! `f := f + c*x^k mod p`. They change it in place, so that a loop of them takes linear time.
//!
//! First the new part is evaluated and checked, while the name keeps its value. Then the name lets
//! go of it, which usually leaves one reference, and nothing can fail any more.

use std::cell::Cell;
use std::sync::Arc;

use super::Evaluator;
use super::blocks::Manner;
use super::terms::{Accumulator, Term};
use crate::arith::Fp;
use crate::builtins;
use crate::syntax::error::Result;
use crate::syntax::tree::{Argument, Expr, Kind, Name, Sign};
use crate::value::{Algebraic, Ground, List, Shape, Text, Value};

/// Copying a shorter polynomial takes no longer than evaluating a term.
const SHORTEST_EXTENDED: usize = 16;

/// `name := body`, or `name := body mod n`, where the body starts with that name.
#[derive(Clone, Copy)]
struct Update<'e> {
    name: &'e Name,
    body: &'e Expr,
    /// The modulus as it is written, and its value.
    modulus: Option<(&'e Expr, u64)>,
    manner: Manner,
}

impl Evaluator<'_> {
    /// The new value of `name`, or `None` for an assignment that extends nothing.
    pub(super) fn extended(
        &mut self,
        name: &Name,
        expr: &Expr,
        manner: Manner,
    ) -> Result<Option<Value>> {
        let (body, right) = match &expr.kind {
            Kind::Mod(pair) => (pair[0].ungrouped(), Some(&pair[1])),
            _ => (expr, None),
        };
        let first = match &body.kind {
            Kind::Call(_, given) if given.iter().all(|given| given.name.is_none()) => {
                given.first().and_then(|first| first.value.name())
            }
            Kind::Sum(terms) if terms[0].0 == Sign::Plus => terms[0].1.name(),
            _ => None,
        };
        if first != Some(name) {
            return Ok(None);
        }
        let modulus = right.and_then(|right| {
            let n = u64::try_from(self.shortcut(right)?.as_integer()?).ok()?;
            self.enclosure.modulus.is_none().then_some((right, n))
        });
        if modulus.is_some() != right.is_some() {
            return Ok(None);
        }
        let update = Update {
            name,
            body,
            modulus,
            manner,
        };
        let extended = match (self.bound(name).cloned(), &body.kind) {
            (Some(Value::List(list)), Kind::Call(callee, given)) => {
                self.extend_list(update, list, callee, given)
            }
            (Some(Value::Text(text)), Kind::Sum(terms)) if modulus.is_none() => {
                self.extend_text(update, text, terms).map(Some)
            }
            (Some(Value::Rational(f)), Kind::Sum(terms)) => self.extend_function(update, f, terms),
            (Some(Value::Modular(f)), Kind::Sum(terms)) => self.extend_function(update, f, terms),
            _ => Ok(None),
        };
        self.placed(extended, expr.span)
    }

    /// Drops the references to the old value that the assignment is about to replace.
    fn let_go(&mut self, update: Update) {
        self.rebind(update.name, Some(Value::Nothing));
        if update.manner != Manner::Valued {
            self.session.last = None;
        }
    }

    /// Runs `work` inside the `mod` of an update, if it has one.
    fn within_update(
        &mut self,
        update: Update,
        work: &dyn Fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let placed = |this: &mut Self| this.nested(update.body.span, work);
        match update.modulus {
            Some((right, _)) => self.modulo_with(right, placed, |this, _| placed(this)),
            None => placed(self),
        }
    }

    fn extend_list(
        &mut self,
        update: Update,
        mut list: Arc<List>,
        callee: &Expr,
        given: &[Argument],
    ) -> Result<Option<Value>> {
        let function = callee
            .name()
            .and_then(|name| self.function_named(name, false));
        let builtin = match (function, given, update.modulus) {
            (Some(Value::Builtin("append")), [_, item], None) => {
                let item = self.eval(&item.value)?;
                list.admit(&item, &self.context)?;
                self.let_go(update);
                Arc::make_mut(&mut list).push_admitted(item);
                return Ok(Some(Value::List(list)));
            }
            (Some(Value::Builtin(name @ ("append" | "concat"))), [_, _, ..], _) => {
                builtins::declared(name)
            }
            _ => return Ok(None),
        };
        // Items that a `mod` has been through already can stay out of it.
        let n = update.modulus.map(|(_, n)| n);
        if n.is_some() && list.reduced_by != n {
            let whole = Value::List(list);
            let invoke =
                |this: &mut Self| this.invoke_on(builtin, Some(&whole), given, update.body.span);
            let result = self.within_update(update, &invoke)?;
            return Ok(Some(marked(result, n)));
        }
        let empty = Value::from(List::default());
        let invoke =
            |this: &mut Self| this.invoke_on(builtin, Some(&empty), given, update.body.span);
        let added = marked(self.within_update(update, &invoke)?, n);
        let added = added.to_list(&self.context)?.unwrap_or_default();
        let bytes = Value::List(list.clone()).bytes() + Value::List(added.clone()).bytes();
        let spare = size_of_val(list.items()) as f64;
        self.context.reserve(bytes + spare, "this list", None)?;
        self.let_go(update);
        let longer = Arc::make_mut(&mut list);
        for item in added.items() {
            longer.push_admitted(item.clone());
        }
        longer.reduced_by = added.reduced_by;
        longer.origin = added.origin;
        Ok(Some(Value::List(list)))
    }

    /// The terms of a sum after its first, with their signs.
    fn later_terms(&mut self, terms: &[(Sign, Expr)]) -> Result<Vec<Term>> {
        let signed = |(sign, expr): &(Sign, Expr)| match (sign, self.term(expr)?) {
            (Sign::Plus, term) => Ok(term),
            (Sign::Minus, Term::Monomial(mut m)) => {
                m.coefficient = -m.coefficient;
                Ok(Term::Monomial(m))
            }
            (Sign::Minus, Term::Value(value)) => {
                self.placed(self.calculator().negate(&value).map(Term::Value), expr.span)
            }
        };
        terms[1..].iter().map(signed).collect()
    }

    /// The general sum, for terms that cannot be added in place.
    fn sum_of_terms(
        &mut self,
        first: Value,
        later: Vec<Term>,
        terms: &[(Sign, Expr)],
    ) -> Result<Value> {
        let mut sum = Accumulator::default();
        for (term, (_, expr)) in [first.into()].into_iter().chain(later).zip(terms) {
            self.placed(self.accumulate(&mut sum, term), expr.span)?;
        }
        let sum = self.total(sum)?;
        self.note_rebound_t(&[&sum], &mut terms.iter().map(|(_, term)| term));
        Ok(sum)
    }

    fn extend_text(
        &mut self,
        update: Update,
        mut text: Text,
        terms: &[(Sign, Expr)],
    ) -> Result<Value> {
        let later = self.later_terms(terms)?;
        let parts = later.iter().map(|term| match term {
            Term::Value(Value::Text(part)) => Some(&**part),
            _ => None,
        });
        let Some(parts) = parts.collect::<Option<Vec<_>>>() else {
            return self.sum_of_terms(Value::Text(text), later, terms);
        };
        let len = parts.iter().map(|part| part.len()).sum::<usize>() + text.len();
        self.context
            .reserve(2.0 * len as f64, "this string", None)?;
        self.let_go(update);
        parts.into_iter().for_each(|part| text.push_str(part));
        Ok(Value::Text(text))
    }

    fn extend_function<F: Ground>(
        &mut self,
        update: Update,
        whole: Arc<Algebraic<F>>,
        terms: &[(Sign, Expr)],
    ) -> Result<Option<Value>> {
        let p = whole.field().characteristic();
        let enclosing = self.modulus.map(|field| field.p());
        let modulus = update.modulus.map(|(_, n)| n).or(enclosing);
        let is_long_polynomial = matches!(&whole.shape, Shape::Function(f)
            if f.is_polynomial() && f.numerator_len() >= SHORTEST_EXTENDED && whole.stride == 1);
        if !is_long_polynomial || modulus.is_some_and(|n| n != p || p == 0) {
            return Ok(None);
        }
        let monomials = Cell::new(None);
        let sum = self.within_update(update, &|this| {
            let later = this.later_terms(terms)?;
            match later
                .iter()
                .map(|term| this.monomial_in(&whole, term))
                .collect()
            {
                None => this.sum_of_terms(Algebraic::clone(&whole).into(), later, terms),
                found => {
                    monomials.set(found);
                    Ok(Value::Nothing)
                }
            }
        })?;
        let Some(monomials): Option<Vec<_>> = monomials.take() else {
            return Ok(Some(sum));
        };
        self.let_go(update);
        let mut whole = Arc::unwrap_or_clone(whole);
        if let Shape::Function(f) = &mut whole.shape {
            for (c, degree) in monomials {
                f.add_term(&c, degree);
            }
        }
        Ok(Some(whole.into()))
    }

    /// The coefficient and the degree of a term, if a polynomial can take it within the budget.
    fn monomial_in<F: Ground>(&self, f: &Algebraic<F>, term: &Term) -> Option<(F::Elem, usize)> {
        match term {
            Term::Monomial(m) if !m.is_operator && m.variable == f.variable => {
                let bytes = 2.0 * m.degree as f64 * size_of::<F::Elem>() as f64;
                self.context.reserve(bytes, "this polynomial", None).ok()?;
                Some((f.field().element(&m.coefficient).ok()?, m.degree as usize))
            }
            Term::Value(c) if c.is_scalar() => Some((f.field().constant_of(c).ok()??, 0)),
            _ => None,
        }
    }
}

/// Marks the list that `mod n` has given as one that it would leave alone. That does not hold of a
/// count, which leaves a prime's `mod` as an integer.
fn marked(mut result: Value, n: Option<u64>) -> Value {
    let has_count = n.is_some_and(|n| result.any_leaf(&Value::is_number) && Fp::new(n).is_ok());
    if let (Value::List(list), false) = (&mut result, has_count) {
        Arc::make_mut(list).reduced_by = n;
    }
    result
}
