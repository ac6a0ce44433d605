//! The value of an entry: a formula, an equation or a list of coefficients.

use std::collections::HashMap;

use super::derivatives::{for_each_node, has_derivative, leibniz};
use super::entries::{
    Catalogue, Declarations, LIST_DERIVATION, LIST_VARIABLE, names_in, role_in_recurrence,
};
use super::equation::{Scope, operator_of_equation, without_conditions};
use super::formula::Formula;
use super::names::{Meaning, as_key};
use super::recurrence::{operator_of_recurrence, recurrence_in};
use super::unknown::{Role, Unknown};
use super::{MAX_NAMED, Product, not_data};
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
            if entry.value.is_none() {
                pending.extend(
                    entry
                        .context
                        .uses()
                        .filter(|&used| self.entries[used].value.is_none()),
                );
            }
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
            // After many lines of `L = L + …`, only the last value is kept.
            let is_spent = |&used: &usize| {
                self.entries[used].users == 1 && self.entries[used].label == entry.label
            };
            let spent = entry.context.uses().find(is_spent);
            if let Some(spent) = spent {
                self.entries[spent].value = None;
            }
            self.entries[top].value = Some(value.clone());
            pending.pop();
            if pending.is_empty() {
                return Ok(value);
            }
        }
    }

    /// The value of a formula that is no entry, with the meanings that its names have at this point.
    pub fn value_here(&mut self, expr: &Expr) -> Result<Value> {
        let context = self.declarations(names_in(expr));
        for used in context.uses() {
            self.value(used)?;
            self.entries[used].users += 1;
        }
        if matches!(expr.kind, Kind::List(_) | Kind::Tuple(_)) {
            return self.reader.refuse(not_data(), expr.span);
        }
        self.evaluate(expr, &context)
    }

    fn evaluate(&self, expr: &Expr, context: &Declarations) -> Result<Value> {
        let mut meanings: Meanings = (context.names.iter())
            .map(|(name, binding)| (name.clone(), self.resolved(name, &binding.meaning)))
            .collect();
        let field = self
            .reader
            .placed(field_of(context, &meanings), expr.span)?;
        let role = |name: &str| {
            meanings
                .get(name)
                .map_or(Role::Free, |meaning| role_in_recurrence(name, meaning))
        };
        let unknown = if self.reader.wants_matrices() {
            None
        } else if let Some(sequence) = recurrence_in(expr, &role).filter(|_| {
            !meanings.values().any(Meaning::is_derivation) && !matches!(expr.kind, Kind::List(_))
        }) {
            return self
                .reader
                .placed(self.recurrence(expr, meanings, field, &sequence), expr.span);
        } else {
            self.reader.placed(unknown_of(expr, &meanings), expr.span)?
        };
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
                self.names.is_given(name),
            ) && variable.starts_with(char::is_alphabetic)
            {
                self.reader.note(format!("`{name}` is read as the derivation in {variable}; write ∂*{variable} for a product"));
            }
        }
        Ok(value)
    }

    /// The operator of a recurrence. One with no conditions of its own takes those of the file.
    fn recurrence(
        &self,
        expr: &Expr,
        mut meanings: Meanings,
        field: Option<Fp>,
        sequence: &Unknown,
    ) -> Result<Value> {
        let is_about_it = |condition: &&Expr| {
            names_in(condition).first().is_some_and(|&name| {
                *name == sequence.name || Some(name) == sequence.variable.as_ref()
            })
        };
        let mut loose: Vec<_> = self.loose_conditions.iter().filter(is_about_it).collect();
        for name in loose.iter().flat_map(|condition| names_in(condition)) {
            meanings
                .entry(name.clone())
                .or_insert_with(|| Meaning::Refused(not_data()));
        }
        if let Some(index) = &sequence.variable {
            meanings.insert(index.clone(), Meaning::Variable(index.clone()));
        }
        let mut formula = Formula::new(self.reader, &meanings, field);
        let (equation, own) = without_conditions(&formula, expr)?;
        if !own.is_empty() {
            loose.clear();
        }
        self.only_variable(equation, &meanings, Some(sequence))?;
        formula.note(expr.span, "this is read as a recurrence, and gives an operator that kills the series of its solutions".into());
        let operator = operator_of_recurrence(&mut formula, expr, &loose, sequence)?;
        formula.reduced(operator)
    }

    fn read(&self, mut formula: Formula, expr: &Expr, context: &Declarations) -> Result<Value> {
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

    /// The variable of a formula. A second one is refused, since it must be a parameter or a
    /// derivation under another name, and only the user can say which.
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
        let reads_matrices = self.reader.wants_matrices();
        if calls && !reads_matrices {
            return self.reader.refuse(not_data(), expr.span);
        }
        let has_derivation = reads_matrices
            || unknown.is_some()
            || names.iter().any(|&name| meanings[name].is_derivation());
        let stands_for = |(i, name): (usize, &&Name)| {
            let value = match &meanings[*name] {
                Meaning::Variable(_) if i == 0 && !has_derivation => "theta",
                Meaning::Variable(_) => "1/2",
                _ => "D",
            };
            format!("{}: {value}", as_key(name))
        };
        let example: Vec<_> = others
            .iter()
            .take(MAX_NAMED)
            .enumerate()
            .map(stands_for)
            .collect();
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

/// The prime of the rings whose generators a formula names, or else of the last ring declared.
fn field_of(context: &Declarations, meanings: &Meanings) -> Result<Option<Fp>> {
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
