//! Operators from a data file. It is evaluated apart from the session, and can call nothing.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::Evaluator;
use super::Session;
use super::reading::mentions;
use crate::arith::Context;
use crate::builtins::{Product, hints};
use crate::syntax::Source;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::{Entry, Expr, Kind, Name};
use crate::syntax::{parse_data, quote};
use crate::value::Value;

pub struct DataFile {
    source: Arc<Source>,
    entries: Vec<Entry>,
    /// For each entry, the earlier ones that it names.
    uses: Vec<Vec<(Name, usize)>>,
    values: Vec<Option<Value>>,
    product: Product,
}

pub fn not_data() -> Error {
    Error::new("a data file holds only operators, and reading one runs nothing").with_hint(
        "numbers, a variable, its derivation and + - * / ^ may occur; `load` runs a script",
    )
}

impl DataFile {
    pub fn parse(source: Arc<Source>, product: Product, context: &Context) -> Result<DataFile> {
        let entries = parse_data(&source, context)?;
        let mut latest: HashMap<&str, usize> = HashMap::new();
        let mut uses = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let names = names_in(&entry.value);
            uses.push(
                names
                    .into_iter()
                    .filter_map(|name| Some((name.clone(), *latest.get(&**name)?)))
                    .collect(),
            );
            if let Some(label) = entry.label.as_deref().filter(|_| entry.assigns) {
                latest.insert(label, index);
            }
        }
        Ok(DataFile {
            values: vec![None; entries.len()],
            source,
            entries,
            uses,
            product,
        })
    }

    /// The label of an entry; for one without, its position from 1.
    pub fn label(&self, index: usize) -> String {
        self.entries[index]
            .label
            .clone()
            .unwrap_or_else(|| (index + 1).to_string())
    }

    /// The entry with a label, whatever its spaces. Of several assignments it is the last.
    pub fn find(&self, label: &str) -> Result<usize> {
        let squeezed = |text: &str| text.split_whitespace().collect::<String>();
        let labels: Vec<_> = (0..self.entries.len())
            .map(|index| self.label(index))
            .collect();
        let mut matches: Vec<_> = (0..labels.len())
            .filter(|&index| labels[index] == label)
            .collect();
        if matches.is_empty() {
            matches.extend(
                (0..labels.len()).filter(|&index| squeezed(&labels[index]) == squeezed(label)),
            );
        }
        let (file, shown) = (self.source.name(), excerpt(label));
        match matches[..] {
            [only] => Ok(only),
            [.., last] if matches.iter().all(|&index| self.entries[index].assigns) => Ok(last),
            [_, ..] => Err(Error::new(format!(
                "{file} has {} operators named \"{shown}\"",
                matches.len()
            ))
            .with_hint("`read_all` gives them all")),
            [] => {
                let near = hints::nearest(label, labels.iter().map(String::as_str));
                Err(
                    Error::new(format!("{file} has no operator named \"{shown}\""))
                        .with_hint(near.unwrap_or_else(|| self.some_names(0..labels.len()))),
                )
            }
        }
    }

    pub fn only_operator(&mut self, caller: &mut Evaluator) -> Result<usize> {
        match &self.operators(caller)?[..] {
            &[only] => Ok(only),
            several => Err(Error::new(format!(
                "{} holds {} operators: name one, or use `read_all`",
                self.source.name(),
                several.len()
            ))
            .with_hint(self.some_names(several.iter().copied()))),
        }
    }

    fn some_names(&self, mut indices: impl Iterator<Item = usize>) -> String {
        let shown: Vec<_> = indices
            .by_ref()
            .take(5)
            .map(|index| quote(&excerpt(&self.label(index))))
            .collect();
        let more = if indices.next().is_some() {
            ", …"
        } else {
            ""
        };
        format!("its names are [{}{more}]", shown.join(", "))
    }

    /// The entries, without the parameters and coefficients that others are built from.
    pub fn operators(&mut self, caller: &mut Evaluator) -> Result<Vec<usize>> {
        if self.entries.is_empty() {
            return Err(Error::new(format!(
                "{} holds no operator",
                self.source.name()
            )));
        }
        let mut listed = vec![true; self.entries.len()];
        let used: BTreeSet<usize> = self
            .uses
            .iter()
            .flatten()
            .map(|&(_, index)| index)
            .collect();
        for index in used {
            listed[index] = self.value(index, caller)?.is_operator();
        }
        Ok((0..listed.len()).filter(|&index| listed[index]).collect())
    }

    /// Evaluates one entry, and those it is built from.
    pub fn value(&mut self, index: usize, caller: &mut Evaluator) -> Result<Value> {
        let mut pending = vec![index];
        loop {
            let top = pending[pending.len() - 1];
            if let Some(&(_, missing)) = self.uses[top]
                .iter()
                .find(|&&(_, used)| self.values[used].is_none())
            {
                pending.push(missing);
                continue;
            }
            let value = match self.values[top].take() {
                Some(known) => known,
                None => self.evaluate(top, caller)?,
            };
            self.values[top] = Some(value.clone());
            pending.pop();
            if pending.is_empty() {
                value
                    .variable()
                    .into_iter()
                    .for_each(|variable| caller.session.declare(variable));
                return Ok(value);
            }
        }
    }

    fn evaluate(&self, index: usize, caller: &mut Evaluator) -> Result<Value> {
        let expr = &self.entries[index].value;
        let mut session = Session::default();
        caller
            .session
            .declared()
            .chain(variables_in(expr))
            .for_each(|variable| session.declare(variable));
        for (name, used) in &self.uses[index] {
            session.rebind(name, self.values[*used].clone());
        }
        let fresh = Evaluator::new(
            &mut session,
            caller.host,
            &caller.context.quiet(),
            &self.source,
        );
        let mut evaluator = Evaluator {
            in_data: true,
            usage: caller.usage.clone(),
            ..fresh
        };
        match self.product {
            Product::Composed => evaluator.eval(expr),
            Product::Commutative => evaluator.commutative_terms(expr),
            Product::Unstated => evaluator.either_reading(expr),
        }
    }
}

fn names_in(expr: &Expr) -> BTreeSet<&Name> {
    let mut names = BTreeSet::new();
    expr.for_each_name(&mut |name| {
        names.insert(name);
    });
    names
}

/// A file declares no variables: they are its single letters, and the `s` of `Ds` or `ds`.
fn variables_in(expr: &Expr) -> Vec<&str> {
    let names = names_in(expr);
    let is_letter = |name: &str| name.chars().count() == 1 && name != "D";
    let variable = |name: &'_ Name| match name.strip_prefix(['D', 'd']) {
        Some(rest)
            if is_letter(rest) || names.iter().any(|name| ***name == *rest && rest != "theta") =>
        {
            Some(1)
        }
        _ => is_letter(name).then_some(0),
    };
    names
        .iter()
        .filter_map(|&name| Some(&name[variable(name)?..]))
        .collect()
}

impl Evaluator<'_> {
    /// The commutative reading. Some terms may be in `theta` and others in `D`.
    fn commutative_terms(&mut self, expr: &Expr) -> Result<Value> {
        let (Kind::Sum(terms), true) = (&expr.ungrouped().kind, mentions(expr, "theta")) else {
            return self.commutative(expr);
        };
        self.sum_by(
            terms.iter().map(|(sign, term)| (*sign, term)),
            Self::commutative,
        )
    }

    fn either_reading(&mut self, expr: &Expr) -> Result<Value> {
        let commutative = self.commutative_terms(expr);
        let site = self.noncommuting;
        if site.is_none() && commutative.is_ok() {
            return commutative;
        }
        let composed = self.eval(expr)?;
        // With no commutative reading, the composed one stands if the order never mattered.
        let Some(site) = site.or(self.noncommuting) else {
            return Ok(composed);
        };
        if commutative.is_ok() && self.calculator().equal(&commutative?, &composed)? {
            return Ok(composed);
        }
        let term = self.source.slice(site);
        let tail = term
            .char_indices()
            .rev()
            .nth(40)
            .map_or(term.to_owned(), |(at, _)| format!("…{}", &term[at..]));
        Err(Error::new(format!("the composed and the commutative reading of this file differ, at `{}`", excerpt(&tail)))
            .with_hint("pass product = \"commutative\" if Maple or another commutative system printed it, or product = \"composed\" if D*x means x*D + 1")
            .at(&self.source, site))
    }
}
