//! The value of an entry: a formula, an equation or a list of coefficients.

use std::collections::HashMap;

use super::derivatives::{for_each_node, has_derivative, leibniz};
use super::entries::{Catalogue, LIST_DERIVATION, LIST_VARIABLE, Surroundings, names_in};
use super::equation::operator_of_equation;
use super::formula::Formula;
use super::names::Meaning;
use super::unknown::{Role, Unknown};
use super::{Product, not_data};
use crate::arith::Fp;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Name, Result};
use crate::value::{Value, common_field};

type Meanings = HashMap<Name, Meaning>;

impl Catalogue<'_> {
    /// Evaluates one entry, and those it is built from.
    pub fn value(&mut self, index: usize) -> Result<Value> {
        let mut pending = vec![index];
        loop {
            let top = pending[pending.len() - 1];
            let entry = &self.entries[top];
            let waiting = pending.len();
            pending.extend(uses(&entry.context).filter(|&used| self.entries[used].value.is_none()));
            if pending.len() > waiting {
                continue;
            }
            let value = match &entry.value {
                Some(known) => known.clone(),
                None => self.evaluate(
                    entry.formula.as_ref().map_err(Error::clone)?,
                    &entry.context,
                )?,
            };
            self.entries[top].value = Some(value.clone());
            pending.pop();
            if pending.is_empty() {
                return Ok(value);
            }
        }
    }

    /// The value of a formula that is no entry, with the names now in sight.
    pub fn value_here(&mut self, expr: &Expr) -> Result<Value> {
        let context = self.surroundings(names_in(expr));
        for used in uses(&context) {
            self.value(used)?;
            self.entries[used].is_used = true;
        }
        if matches!(expr.kind, Kind::List(_) | Kind::Tuple(_)) {
            return self.reader.refuse(not_data(), expr.span);
        }
        self.evaluate(expr, &context)
    }

    fn evaluate(&self, expr: &Expr, context: &Surroundings) -> Result<Value> {
        let mut meanings: Meanings = (context.names.iter())
            .map(|(name, binding)| (name.clone(), self.resolved(name, &binding.meaning)))
            .collect();
        let field = self
            .reader
            .placed(field_of(context, &meanings), expr.span)?;
        let unknown = self.reader.placed(unknown_of(expr, &meanings), expr.span)?;
        if let Some(variable) = unknown
            .as_ref()
            .and_then(|unknown| unknown.variable.as_ref())
            && let Some(meaning @ Meaning::Refused(_)) = meanings.get_mut(variable)
        {
            *meaning = Meaning::Variable(variable.clone());
        }
        let variable = self.only_variable(expr, &meanings, unknown.as_ref())?;
        let mut formula = Formula::new(self.reader, &meanings, field);
        let value = match (&unknown, &expr.kind) {
            (Some(unknown), _) => operator_of_equation(&mut formula, None, expr, unknown)
                .and_then(|operator| formula.reduced(operator)),
            (_, Kind::List(items) | Kind::Tuple(items)) => {
                let name = self.reader.source.name();
                self.reader.note(format!(
                    "a list in {name} is read as the coefficients of an operator, lowest first"
                ));
                let variable = variable.map_or(meanings[LIST_VARIABLE].clone(), Meaning::Variable);
                formula.operator_of(items, &meanings[LIST_DERIVATION], &variable)
            }
            (_, Kind::Equation(sides)) if matches!(&sides[1].kind, Kind::Number(n) if n.is_zero()) => {
                self.read(formula, &sides[0], context)
            }
            _ => self.read(formula, expr, context),
        };
        let value = self.reader.placed(value, expr.span)?;
        for (name, binding) in &context.names {
            if let (Some(variable), Meaning::Derivation(_), false) = (
                name.strip_prefix('∂'),
                &binding.meaning,
                self.is_given(name),
            ) && variable.starts_with(char::is_alphabetic)
            {
                self.reader.note(format!("`{name}` is read as the derivation in {variable}; write ∂*{variable} for a product"));
            }
        }
        Ok(value)
    }

    fn is_given(&self, name: &Name) -> bool {
        self.reader
            .options
            .names
            .iter()
            .any(|(given, _)| given == name)
    }

    fn read(&self, mut formula: Formula, expr: &Expr, context: &Surroundings) -> Result<Value> {
        match self.reader.options.product {
            Product::Unstated if self.is_typeset => formula.read(expr, Product::Unstated).or_else(|_| {
                let composed = formula.read(expr, Product::Composed)?;
                self.reader.note("products are read as compositions, so that ∂ x is x ∂ + 1; pass product = \"commutative\" if Maple printed this".into());
                Ok(composed)
            }),
            Product::Unstated => {
                formula.applies_operators = context.product == Product::Composed;
                formula.read(expr, context.product)
            }
            stated => formula.read(expr, stated),
        }
    }

    /// The meaning of a name, with the value of an entry in its place.
    fn resolved(&self, name: &str, meaning: &Meaning) -> Meaning {
        let Meaning::Entry(index) = meaning else {
            return meaning.clone();
        };
        let value = self.entries[*index].value.clone().unwrap_or(Value::Nothing);
        match is_symbol_name(name).then(|| Meaning::of(value.clone(), self.reader.context)) {
            Some(symbol) if symbol.is_derivation() && value.field().is_none() => symbol,
            _ => Meaning::Value(value),
        }
    }

    /// The variable of a formula. A second one is a parameter, or a derivation under another name.
    fn only_variable(
        &self,
        expr: &Expr,
        meanings: &Meanings,
        unknown: Option<&Unknown>,
    ) -> Result<Option<Name>> {
        let mut has_quotient = false;
        if meanings.contains_key("d") {
            for_each_node(expr, &mut |node| {
                if let Kind::Product(factors) = &node.kind {
                    has_quotient |= (0..factors.len()).any(|at| leibniz(&factors[at..]).is_some());
                }
            });
        }
        let counts = |name: &&Name| {
            !(has_quotient && &***name == "d"
                || unknown.is_some_and(|unknown| unknown.is_spelled(name)))
        };
        let names: Vec<_> = names_in(expr).into_iter().filter(counts).collect();
        let variables = || {
            names
                .iter()
                .filter_map(|&name| Some((name, meanings[name].variable()?)))
        };
        let rank = |(name, variable): &(&Name, &Name)| {
            let is_point = unknown.is_some_and(|unknown| unknown.variable.as_ref() == Some(name));
            (
                !(is_point || meanings[*name].is_derivation()),
                ["x", "z", "t"]
                    .iter()
                    .position(|usual| **usual == ***variable)
                    .unwrap_or(3),
            )
        };
        let Some((_, main)) = variables().min_by_key(rank) else {
            return Ok(None);
        };
        let others: Vec<&Name> = variables()
            .filter(|(_, variable)| *variable != main)
            .map(|(name, _)| name)
            .collect();
        let Some(&second) = others.first() else {
            return Ok(Some(main.clone()));
        };
        let mut place = None;
        let mut calls = false;
        for_each_node(expr, &mut |node| {
            if node.name() == Some(second) {
                place.get_or_insert(node.span);
            }
            calls |= unknown.is_none() && is_unknown_call(node, meanings);
        });
        if calls {
            return self.reader.refuse(not_data(), expr.span);
        }
        let has_derivation =
            unknown.is_some() || names.iter().any(|&name| meanings[name].is_derivation());
        let stands_for = |(i, name): (usize, &&Name)| match &meanings[*name] {
            Meaning::Variable(_) if i == 0 && !has_derivation => format!("{name}: theta"),
            Meaning::Variable(_) => format!("{name}: 1/2"),
            _ => format!("{name}: D"),
        };
        let example: Vec<_> = others.iter().take(4).enumerate().map(stands_for).collect();
        let error = Error::new(format!("this mixes the variables `{main}` and `{second}`"))
            .with_hint(format!(
                "say what a parameter or a derivation stands for, as in names = {{{}}}",
                example.join(", ")
            ));
        self.reader.refuse(error, place.unwrap_or(expr.span))
    }
}

/// Whether a name that a file gives to D or to x·D makes it a symbol, and no operator to list.
pub fn is_symbol_name(name: &str) -> bool {
    let is_word = ["theta", "Theta", "delta"]
        .iter()
        .any(|word| name.starts_with(word));
    is_word
        || name.chars().count() <= 2
            && name.starts_with(['t', 'T', 'd', 'D', 'δ'])
            && !name.ends_with(|c: char| c.is_ascii_digit())
}

fn is_unknown_call(node: &Expr, meanings: &Meanings) -> bool {
    matches!(&node.kind, Kind::Call(callee, _) if callee.name().is_none_or(|name| matches!(meanings[name], Meaning::Refused(_))) && !matches!(callee.kind, Kind::Call(..)))
}

fn uses(context: &Surroundings) -> impl Iterator<Item = usize> {
    context
        .names
        .iter()
        .filter_map(|(_, binding)| match binding.meaning {
            Meaning::Entry(index) => Some(index),
            _ => None,
        })
}

/// The prime of the rings whose generators a formula names, or else of the last ring declared.
fn field_of(context: &Surroundings, meanings: &Meanings) -> Result<Option<Fp>> {
    let bindings = || context.names.iter().map(|(_, binding)| binding);
    let zeros: Vec<_> = bindings()
        .filter_map(|binding| binding.field)
        .chain(context.modulus)
        .map(|field| Value::Residue(field, 0))
        .collect();
    let is_symbol =
        |meaning: &Meaning| meaning.is_derivation() || matches!(meaning, Meaning::Variable(_));
    let is_open = !bindings().any(|binding| binding.declared) && meanings.values().any(is_symbol);
    Ok(common_field(&zeros)?.or(context.field.filter(|_| is_open)))
}

/// The unknown, if a formula is an equation.
fn unknown_of(expr: &Expr, meanings: &Meanings) -> Result<Option<Unknown>> {
    let is_derived = |variable: &Name| {
        meanings.iter().any(|(name, meaning)| {
            meaning.is_derivation() && meaning.variable() == Some(variable) && &**name != "dy"
        })
    };
    let role = |name: &str| match meanings.get(name) {
        Some(Meaning::Variable(variable))
            if matches!(name, "x" | "t" | "z") || is_derived(variable) =>
        {
            Role::Variable
        }
        Some(Meaning::Variable(_) | Meaning::Refused(_)) | None => Role::Free,
        _ => Role::Coefficient,
    };
    let has_sign = matches!(expr.kind, Kind::Equation(_)) || meanings.contains_key("Eq");
    let is_program = !has_sign && is_unknown_call(expr, meanings) && !has_derivative(expr);
    if is_program || matches!(expr.kind, Kind::List(_) | Kind::Tuple(_)) {
        return Ok(None);
    }
    match Unknown::of(None, expr, &role) {
        Ok(Some(unknown)) => {
            let is_called = unknown
                .variable
                .as_deref()
                .is_some_and(|point| matches!(meanings.get(point), Some(Meaning::Variable(_))));
            let is_letter = unknown.name.chars().count() == 1;
            Ok((has_sign
                || unknown.is_certain
                || is_called && is_letter
                || !unknown.aliases.is_empty())
            .then_some(unknown))
        }
        Err(error) if has_sign || has_derivative(expr) => Err(error),
        _ => Ok(None),
    }
}
