//! What each kind of statement adds to the entries.

use super::containers::TAKE_AN_EQUATION;
use super::updates::updated;
use super::{Catalogue, Entry, EntryOrigin, squeezed};
use crate::import::derivatives::derivative;
use crate::import::formula::is_matrix;
use crate::import::names::Meaning;
use crate::import::parser::{PROGRAM_WORDS, parse};
use crate::import::rings::{names_a_ring, unknown_ring};
use crate::import::statements::{Head, head, is_harmless, is_type};
use crate::import::tokens::{Lexeme, Token, span_of};
use crate::import::{Product, not_data};
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Name, Result};

/// Methods that a transcript calls to look at an operator, and that change nothing.
const QUERIES: [&str; 8] = [
    "order",
    "degree",
    "parent",
    "leading_coefficient",
    "indicial_polynomial",
    "singularities",
    "coefficients",
    "list",
];

fn is_query(tokens: &[Token]) -> bool {
    matches!(tokens, [_, dot, query, _, ..] if dot.symbol() == "." && QUERIES.contains(&query.word()))
}

fn names_among(tokens: &[Token]) -> Vec<Name> {
    tokens.iter().filter_map(Token::name).cloned().collect()
}

impl Catalogue<'_> {
    /// Takes in a statement at a prompt. It returns whether the answer printed below is a new entry.
    pub fn add_question(&mut self, tokens: &[Token]) -> Result<bool> {
        let first = tokens[0].word();
        if self.lists.contains(first)
            || PROGRAM_WORDS.contains(&first)
            || TAKE_AN_EQUATION.contains(&first)
        {
            return self.add(tokens, None).map(|()| false);
        }
        if let [only] = tokens
            && let Some(Meaning::Entry(index)) =
                only.name().map(|name| self.names.find(name).meaning)
        {
            return Ok(self.value(index).is_err());
        }
        Ok(!is_query(tokens))
    }

    /// Takes in one statement. `heading` is the comment above it.
    pub fn add(&mut self, tokens: &[Token], heading: Option<&str>) -> Result<()> {
        let span = span_of(tokens);
        if is_harmless(tokens) && self.quoted_formula(tokens).is_none() {
            return Ok(());
        }
        let tokens = self.without_definitions(tokens)?;
        let (head, length) = head(tokens);
        let body = match &tokens[length..] {
            [] => {
                return self
                    .reader
                    .refuse(Error::new("a formula is missing after this"), span);
            }
            [body @ .., comma] if comma.symbol() == "," && !body.is_empty() => body,
            body => body,
        };
        let result = match head {
            Head::Bare => self.add_bare(body, heading),
            Head::Label(label) => self.add_formula(Some(label.into()), EntryOrigin::Labelled, body),
            Head::Assignment(target, _) if self.is_equation_in(target, tokens) => {
                self.add_bare(tokens, heading)
            }
            Head::Assignment(target, symbol) => self.assign(target, symbol, body),
            Head::Unpacking(targets) => self.unpack(&names_among(targets), body),
            Head::Ring(ring, generators) => {
                match self.declare(
                    &names_among(std::slice::from_ref(ring)),
                    &names_among(generators),
                    &parse(self.reader, body)?,
                ) {
                    Ok(false) => Err(unknown_ring()),
                    declared => declared.map(drop),
                }
            }
            Head::Typed(name, kind) if self.take_type(kind) => {
                self.assign(std::slice::from_ref(name), ":=", body)
            }
            Head::Typed(..) => Err(unknown_ring()),
        };
        self.reader.placed(result, span)
    }

    /// Whether `y = y''`, `y[x] = …` or `a[n] = a[n - 1]` is an equation, and no assignment.
    fn is_equation_in(&self, target: &[Token], tokens: &[Token]) -> bool {
        let name = target[0].word();
        if target.len() > 1 && self.sequences.contains(name) {
            return true;
        }
        let is_differentiated = |near: &[Token]| {
            near[0].word() == name && matches!(near[1].lexeme, Lexeme::Primes(_))
                || matches!(near[0].word(), "diff" | "Diff" | "D" | "Derivative")
                    && near.get(2).is_some_and(|token| token.word() == name)
        };
        let body = &tokens[target.len() + 1..];
        tokens[target.len()].symbol() == "="
            && (0..body.len().saturating_sub(1)).any(|at| is_differentiated(&body[at..]))
    }

    /// Whether these tokens are a type of FriCAS over Q. In its operators, `*` composes.
    fn take_type(&mut self, tokens: &[Token]) -> bool {
        let names_type = |token: &Token| is_type(token.word()) || self.types.contains(token.word());
        let is_part = |token: &Token| {
            names_type(token)
                || token.word().len() == 1
                || matches!(token.symbol(), "(" | ")" | ",")
        };
        // The usual derivation is written `f +-> D(f, x)`.
        let is_arrow = |at: usize| {
            tokens[at..]
                .iter()
                .take(4)
                .map(|token| token.symbol())
                .eq(["+", "-", ">", ""])
                && tokens[at + 3].word() == "D"
                && tokens.len() == at + 10
        };
        let is_allowed =
            |at: usize| is_part(&tokens[at]) || (at.saturating_sub(2)..=at).any(is_arrow);
        let found = tokens.first().is_some_and(names_type) && (0..tokens.len()).all(is_allowed);
        if found && tokens[0].word().starts_with(['L']) {
            self.product = Product::Composed;
        }
        found
    }

    fn add_bare(&mut self, tokens: &[Token], heading: Option<&str>) -> Result<()> {
        let first = tokens[0].word();
        if matches!(first, "restart" | "reset" | "Clear" | "ClearAll") {
            match first.starts_with('r') {
                true => self.names.clear(),
                false => names_among(tokens)
                    .iter()
                    .for_each(|name| self.names.unbind(name)),
            }
            return Ok(());
        }
        if first == "var" && tokens.get(1).is_some_and(|token| token.name().is_some()) {
            names_among(&tokens[1..])
                .iter()
                .for_each(|name| self.declare_symbol(name));
            return Ok(());
        }
        if PROGRAM_WORDS.contains(&first) {
            let error = Error::new(format!(
                "`{first}` belongs to a program, which could change any operator, and reading a data file runs nothing"
            ));
            return Err(
                error.with_hint("run it in the system that it is for, and read what that prints")
            );
        }
        if is_query(tokens) {
            return Ok(());
        }
        // A statement that is not understood could change what the others mean.
        let expr = self.unwrapped(self.formula(tokens)?);
        if self.declare(&[], &[], &expr)? {
            return Ok(());
        }
        let is_command = match &expr.kind {
            Kind::Call(callee, _) => {
                !self.is_differential(&expr)
                    && !callee.name().is_some_and(|name| self.is_known(name))
                    || matches!(callee.kind, Kind::Field(..)) && derivative(&expr).is_none()
            }
            _ => false,
        };
        if is_command && first != "Eq" {
            // A call such as sys.setrecursionlimit(9) touches nothing that the file has defined.
            let is_own =
                |name: &Name| self.names.is_bound(name) || self.derives(name) || names_a_ring(name);
            if tokens[1].symbol() == "."
                && !tokens.iter().filter_map(Token::name).any(is_own)
                && !self.is_differential(&expr)
            {
                self.reader.leave_out(expr.span);
                return Ok(());
            }
            return Err(not_data().with_hint("a call could change what the other lines mean; delete it if it does not, or else print its result in the system that it is for"));
        }
        let repeats = expr.name().is_some_and(|name| {
            matches!(self.names.find(name).meaning, Meaning::Entry(_)) || self.lists.contains(name)
        });
        let origin = if repeats {
            EntryOrigin::Hidden
        } else {
            EntryOrigin::Bare
        };
        self.expand(heading.map(str::to_owned), origin, expr);
        Ok(())
    }

    fn is_known(&self, name: &Name) -> bool {
        !matches!(self.names.find(name).meaning, Meaning::Refused(_))
    }

    fn add_formula(
        &mut self,
        label: Option<String>,
        origin: EntryOrigin,
        tokens: &[Token],
    ) -> Result<()> {
        let formula = self.formula(tokens);
        self.add_parsed(label, origin, formula, tokens)
    }

    fn add_parsed(
        &mut self,
        label: Option<String>,
        origin: EntryOrigin,
        formula: Result<Expr>,
        tokens: &[Token],
    ) -> Result<()> {
        if let Some(token) = tokens
            .iter()
            .find(|token| names_a_ring(token.word()) && !self.names.is_bound(token.word()))
            .filter(|_| !(self.reader.wants_matrices() && formula.as_ref().is_ok_and(is_matrix)))
        {
            return self.reader.refuse(unknown_ring(), token.span);
        }
        match formula {
            Ok(expr) => self.expand(label, origin, expr),
            Err(error) => {
                self.reader.context.check()?;
                let has_primes = tokens
                    .iter()
                    .any(|token| matches!(token.lexeme, Lexeme::Primes(_)));
                let is_differential = has_primes
                    || self.reader.wants_matrices()
                        && tokens.windows(2).any(|pair| {
                            pair.iter().all(|token| matches!(token.symbol(), "[" | "{"))
                        })
                    || tokens
                        .iter()
                        .filter_map(Token::name)
                        .any(|name| self.derives(name) || &**name == "diff");
                let context = self.declarations(Vec::new());
                self.entries.push(Entry {
                    label,
                    origin,
                    formula: Err(error),
                    span: span_of(tokens),
                    context,
                    is_differential,
                    users: 0,
                    value: None,
                });
            }
        }
        Ok(())
    }

    pub(super) fn assign(&mut self, target: &[Token], symbol: &str, body: &[Token]) -> Result<()> {
        let label = self.reader.source.slice(span_of(target));
        let base = target[0].name().cloned().unwrap_or_default();
        let name = if target.len() == 1 {
            base.clone()
        } else {
            squeezed(label).into()
        };
        let is_empty = matches!(body, [.., open, close] if body.len() <= 3 && open.nesting() > 0 && close.nesting() < 0 && matches!(body[0].word(), "" | "dict" | "table" | "list"));
        if is_empty
            || matches!(body, [only] if only.name() == Some(&name))
                && symbol.ends_with('=')
                && !self.names.is_bound(&name)
        {
            return Ok(());
        }
        // Maple frees a name by quoting it.
        if matches!(body, [Token { lexeme: Lexeme::Text(text), .. }] if *text == name) {
            self.names.unbind(&name);
            return Ok(());
        }
        // `Dx := D()` of FriCAS gives a name its customary meaning.
        if matches!(body, [d, _, close] if d.word() == "D" && close.symbol() == ")")
            && self.names.customary(&name).is_derivation()
        {
            return Ok(());
        }
        if self.take_type(body) {
            self.types.insert(name);
            return Ok(());
        }
        if target.len() > 1 && self.lists.contains(&base) {
            return Err(Error::new(
                "this changes an item of a list, and systems count those from 0 or from 1",
            )
            .with_hint("put the item in the list itself"));
        }
        let mut formula = self.formula(body);
        if let Ok(expr) = &formula
            && self.declare(std::slice::from_ref(&name), &[], expr)?
        {
            return Ok(());
        }
        if !matches!(symbol, "=" | ":=") {
            formula = match formula.map(|change| self.extend_sum(&name, symbol, change)) {
                Ok(None) => return Ok(()),
                Ok(Some(change)) => Ok(change),
                Err(error) => Err(error),
            };
            let old = Expr {
                kind: Kind::Name(name.clone()),
                span: span_of(target),
            };
            formula = formula.map(|change| updated(old, symbol, change));
            if let Meaning::Entry(index) = self.names.find(&name).meaning {
                self.entries[index].origin = EntryOrigin::Hidden;
            }
        }
        let origin = if self.names.is_bound(&name) {
            EntryOrigin::Reassigned
        } else {
            EntryOrigin::Assigned
        };
        let first = self.entries.len();
        self.add_parsed(Some(label.into()), origin, formula, body)?;
        if target.len() > 1 {
            self.tables.insert(base);
        }
        self.bind_entry(&name, first);
        match origin {
            EntryOrigin::Assigned => self.refuse_late_definition(&name, first),
            _ => Ok(()),
        }
    }

    /// Binds a name to the entries from `first` on.
    fn bind_entry(&mut self, name: &Name, first: usize) {
        let meaning = match &self.entries[first..] {
            [only] if only.origin != EntryOrigin::Item && !only.is_list() => Meaning::Entry(first),
            items => {
                if items.iter().any(|item| item.is_differential) {
                    self.lists.insert(name.clone());
                }
                Meaning::Refused(Error::new(format!("`{name}` is a list, and no formula")))
            }
        };
        self.names.bind(name, meaning.into());
    }

    fn unpack(&mut self, targets: &[Name], body: &[Token]) -> Result<()> {
        let expr = self.formula(body)?;
        if self.declare(targets, &[], &expr)? {
            return Ok(());
        }
        let (Kind::List(items) | Kind::Tuple(items)) = expr.kind else {
            let is_symbol = |name: &Name| matches!(&**name, "x" | "t" | "z") || self.derives(name);
            if targets.iter().any(is_symbol)
                || self.is_differential(&expr)
                || body.iter().any(|token| names_a_ring(token.word()))
            {
                return Err(unknown_ring());
            }
            // The statement does no harm, unless a later one needs a name that it gives.
            let error = unknown_ring().at(&self.reader.source, expr.span);
            for name in targets {
                self.names
                    .bind(name, Meaning::Refused(error.clone()).into());
                self.reader.leave_out_named(expr.span, name);
            }
            return Ok(());
        };
        if items.len() != targets.len() {
            return Err(Error::new(format!(
                "this gives {} values to {} names",
                items.len(),
                targets.len()
            )));
        }
        let first = self.entries.len();
        for (name, item) in targets.iter().zip(items) {
            self.push(Some(name.to_string()), EntryOrigin::Assigned, item);
        }
        for (index, name) in (first..).zip(targets) {
            self.names.bind(name, Meaning::Entry(index).into());
        }
        Ok(())
    }
}
