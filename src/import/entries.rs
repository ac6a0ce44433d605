//! From the statements of a file to its entries.

use std::collections::HashSet;

use super::derivatives::{derivative, has_derivative, is_initial_condition};
use super::names::{Binding, Meaning, Names};
use super::parser::{PROGRAM_WORDS, parse};
use super::rings::{Ring, names_a_ring, unknown_ring};
use super::statements::{Head, head, is_harmless, is_type};
use super::tokens::{Lexeme, Token, span_of, unquoted};
use super::{Product, Reader, not_data};
use crate::arith::Fp;
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Join, Kind, Sign};
use crate::syntax::{Error, Name, Result};
use crate::value::{Value, prime_field};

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Bare,
    Labelled,
    Assigned,
    /// Assigned to a name that had a value.
    Reassigned,
    Item,
    /// It only repeats an earlier entry, or `+=` has replaced it.
    Hidden,
}

pub struct Entry {
    pub label: Option<String>,
    pub origin: Origin,
    /// A formula that cannot be parsed is an error only when it is needed.
    pub formula: Result<Expr>,
    pub span: Span,
    pub context: Surroundings,
    /// It has a derivation or a derivative, or names an entry that has.
    pub is_differential: bool,
    pub is_used: bool,
    pub value: Option<Value>,
}

/// What the file had declared where a formula stands.
pub struct Surroundings {
    pub names: Vec<(Name, Binding)>,
    /// That of the last ring declared.
    pub field: Option<Fp>,
    /// That of a `mod` around the list that holds it.
    pub modulus: Option<Fp>,
    pub product: Product,
}

/// The entries of a file, and what it has declared so far.
pub struct Catalogue<'a> {
    pub reader: &'a Reader<'a>,
    pub names: Names<'a>,
    pub ring: Ring,
    pub modulus: Option<Fp>,
    pub product: Product,
    pub is_typeset: bool,
    pub entries: Vec<Entry>,
    /// The names of which an item has been assigned, as in `dop[1] = …`.
    tables: HashSet<Name>,
    lists: HashSet<Name>,
    types: HashSet<Name>,
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

fn names_among(tokens: &[Token]) -> Vec<Name> {
    tokens.iter().filter_map(Token::name).cloned().collect()
}

impl<'a> Catalogue<'a> {
    pub fn new(reader: &'a Reader<'a>, tokens: &[Token]) -> Self {
        Catalogue {
            reader,
            names: Names::new(reader, tokens),
            ring: Ring::default(),
            modulus: None,
            product: Product::Unstated,
            is_typeset: false,
            entries: Vec::new(),
            tables: HashSet::new(),
            lists: HashSet::new(),
            types: HashSet::new(),
        }
    }

    /// Takes in one statement. `heading` is the comment above it.
    pub fn add(&mut self, tokens: &[Token], heading: Option<&str>) -> Result<()> {
        let span = span_of(tokens);
        if is_harmless(tokens) && self.quoted_formula(tokens).is_none() {
            return Ok(());
        }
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
            Head::Label(label) => self.add_formula(Some(label.into()), Origin::Labelled, body),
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

    /// Whether `y = y''` or `y[x] = …` is an equation, and no assignment.
    fn is_equation_in(&self, target: &[Token], tokens: &[Token]) -> bool {
        let name = target[0].word();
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
        let found = tokens.first().is_some_and(names_type) && tokens.iter().all(is_part);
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
        if matches!(tokens, [_, _, query, _, ..] if tokens[1].symbol() == "." && QUERIES.contains(&query.word()))
        {
            return Ok(());
        }
        // A statement that is not understood could change what the others mean.
        let expr = unwrapped(self.formula(tokens)?);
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
        if is_command && !matches!(first, "Eq") {
            return Err(not_data());
        }
        if is_initial_condition(&expr) {
            return Ok(());
        }
        let repeats = expr.name().is_some_and(|name| {
            matches!(self.names.find(name).meaning, Meaning::Entry(_)) || self.lists.contains(name)
        });
        let origin = if repeats {
            Origin::Hidden
        } else {
            Origin::Bare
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
        origin: Origin,
        tokens: &[Token],
    ) -> Result<()> {
        let formula = self.formula(tokens);
        self.add_parsed(label, origin, formula, tokens)
    }

    fn add_parsed(
        &mut self,
        label: Option<String>,
        origin: Origin,
        formula: Result<Expr>,
        tokens: &[Token],
    ) -> Result<()> {
        if let Some(token) = tokens
            .iter()
            .find(|token| names_a_ring(token.word()) && !self.names.is_bound(token.word()))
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
                    || tokens
                        .iter()
                        .filter_map(Token::name)
                        .any(|name| self.derives(name) || &**name == "diff");
                let context = self.surroundings(Vec::new());
                self.entries.push(Entry {
                    label,
                    origin,
                    formula: Err(error),
                    span: span_of(tokens),
                    context,
                    is_differential,
                    is_used: false,
                    value: None,
                });
            }
        }
        Ok(())
    }

    fn assign(&mut self, target: &[Token], symbol: &str, body: &[Token]) -> Result<()> {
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
            let old = Expr {
                kind: Kind::Name(name.clone()),
                span: span_of(target),
            };
            formula = formula.map(|change| updated(old, symbol, change));
            if let Meaning::Entry(index) = self.names.find(&name).meaning {
                self.entries[index].origin = Origin::Hidden;
            }
        }
        let origin = if self.names.is_bound(&name) {
            Origin::Reassigned
        } else {
            Origin::Assigned
        };
        let first = self.entries.len();
        self.add_parsed(Some(label.into()), origin, formula, body)?;
        if target.len() > 1 {
            self.tables.insert(base);
        }
        self.bind_entry(&name, first);
        Ok(())
    }

    /// Binds a name to the entries from `first` on.
    fn bind_entry(&mut self, name: &Name, first: usize) {
        let meaning = match &self.entries[first..] {
            [only] if only.origin != Origin::Item && !only.is_list() => Meaning::Entry(first),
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
            return Err(unknown_ring());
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
            self.push(Some(name.to_string()), Origin::Assigned, item);
        }
        for (index, name) in (first..).zip(targets) {
            self.names.bind(name, Meaning::Entry(index).into());
        }
        Ok(())
    }

    /// The tree of a formula, in which `Der[x]` and `dop[1]` are names, and `R("…")` is `R(…)`.
    fn formula(&self, tokens: &[Token]) -> Result<Expr> {
        if let Some(formula) = self.quoted_formula(tokens) {
            return Ok(formula);
        }
        let only_data = tokens[0].symbol() == "["
            && tokens
                .iter()
                .all(|token| token.name().is_none() && token.symbol() != "{");
        let is_table = |token: &Token| {
            matches!(token.word(), "Der" | "Euler" | "Subscript")
                || self.tables.contains(token.word())
        };
        if !tokens
            .iter()
            .any(|token| token.is_text() || token.name().is_some() && is_table(token))
        {
            return parse(self.reader, tokens);
        }
        let is_cast = |at: usize| {
            at >= 2
                && tokens[at - 1].symbol() == "("
                && tokens[at - 2]
                    .name()
                    .is_some_and(|name| matches!(self.names.find(name).meaning, Meaning::Ring(_)))
        };
        let mut fused = Vec::with_capacity(tokens.len());
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let opens =
                is_table(token) && tokens.get(at + 1).is_some_and(|next| next.symbol() == "[");
            let length = opens
                .then(|| tokens[at..].iter().position(|token| token.symbol() == "]"))
                .flatten()
                .map_or(1, |close| close + 1);
            if length > 1 {
                let span = span_of(&tokens[at..at + length]);
                let lexeme = Lexeme::Name(squeezed(self.reader.source.slice(span)).into());
                fused.push(Token {
                    lexeme,
                    span,
                    ..*token
                });
            } else if token.is_text()
                && (only_data || is_cast(at))
                && let Some(inside) = unquoted(self.reader, token)?
            {
                fused.extend(inside);
            } else {
                fused.push(token.clone());
            }
            at += length;
        }
        parse(self.reader, &fused)
    }

    /// The operator in a lone string, as a spreadsheet quotes it. A docstring holds none.
    fn quoted_formula(&self, tokens: &[Token]) -> Option<Expr> {
        let [only] = tokens else {
            return None;
        };
        let inside = unquoted(self.reader, only).ok()??;
        let has_arithmetic = inside
            .iter()
            .any(|token| matches!(token.symbol(), "+" | "-" | "*" | "^"));
        let is_formula = has_arithmetic && !inside.iter().any(Token::is_text);
        is_formula
            .then(|| self.formula(&inside).ok())?
            .filter(|formula| self.is_differential(formula))
    }

    fn derives(&self, name: &Name) -> bool {
        match self.names.find(name).meaning {
            Meaning::Entry(index) => self.entries[index].is_differential,
            Meaning::Value(value) => value.is_operator(),
            Meaning::Ring(ring) => ring.composes,
            meaning => meaning.is_derivation() || self.lists.contains(name),
        }
    }

    fn is_differential(&self, expr: &Expr) -> bool {
        names_in(expr).into_iter().any(|name| self.derives(name)) || has_derivative(expr)
    }

    /// Adds an entry, or one for each operator of a list.
    fn expand(&mut self, label: Option<String>, origin: Origin, expr: Expr) {
        let expr = unwrapped(expr);
        if let Kind::Mod(pair) = &expr.kind
            && let (Kind::List(_), Kind::Number(p)) = (&pair[0].kind, &pair[1].kind)
            && let (None, Ok(field)) = (self.modulus, prime_field(&Value::integer(p.clone())))
            && let Kind::Mod(pair) = expr.kind
        {
            let [list, _] = *pair;
            self.modulus = Some(field);
            self.expand(label, origin, list);
            self.modulus = None;
            return;
        }
        let is_collection = matches!(expr.kind, Kind::List(_) | Kind::Tuple(_) | Kind::Record(_));
        if !is_collection || !self.is_differential(&expr) && depth(&expr) < 3 {
            return self.push(label, origin, expr);
        }
        let is_set = matches!(expr.kind, Kind::Tuple(_));
        let items = match expr.kind {
            Kind::List(items) | Kind::Tuple(items) => items.into_vec(),
            Kind::Record(fields) => {
                for (key, value) in fields {
                    if self.is_differential(&value) {
                        self.expand(
                            Some(
                                label
                                    .as_ref()
                                    .map_or(key.to_string(), |label| format!("{label}[{key}]")),
                            ),
                            Origin::Item,
                            value,
                        );
                    }
                }
                return;
            }
            _ => return,
        };
        let count = items.len();
        // gfun says after an equation which kind of generating function it is for.
        let is_aside = |item: &Expr| {
            is_initial_condition(item)
                || item
                    .name()
                    .is_some_and(|name| matches!(&**name, "ogf" | "egf"))
        };
        let mut items: Vec<_> = items.into_iter().filter(|item| !is_aside(item)).collect();
        match &items[..] {
            [_] if count > 1 || is_set => self.expand(label, origin, items.remove(0)),
            [
                Expr {
                    kind: Kind::Text(own),
                    ..
                },
                _,
            ] => self.expand(Some(own.to_string()), Origin::Labelled, items.remove(1)),
            _ => {
                for (index, item) in items.into_iter().enumerate() {
                    self.expand(
                        label.as_ref().map(|label| format!("{label}[{index}]")),
                        Origin::Item,
                        item,
                    );
                }
            }
        }
    }

    fn push(&mut self, label: Option<String>, origin: Origin, expr: Expr) {
        let is_list = matches!(expr.kind, Kind::List(_) | Kind::Tuple(_));
        let mut context = self.surroundings(names_in(&expr));
        if is_list {
            context.names.extend(self.symbols_of_lists());
        }
        for (_, binding) in &context.names {
            if let Meaning::Entry(index) = binding.meaning {
                self.entries[index].is_used = true;
            }
        }
        let is_differential = self.is_differential(&expr);
        self.entries.push(Entry {
            label,
            origin,
            span: expr.span,
            formula: Ok(expr),
            context,
            is_differential,
            is_used: false,
            value: None,
        });
    }

    /// The derivation and the variable of a list of coefficients, under names that no file has.
    fn symbols_of_lists(&self) -> [(Name, Binding); 2] {
        let own = self
            .ring
            .generators
            .iter()
            .find(|(_, meaning)| meaning.is_derivation());
        let derivation = own.map_or("D".into(), |(name, _)| name.clone());
        let variable = self.ring.variable.clone().unwrap_or_else(|| "x".into());
        [
            (LIST_DERIVATION.into(), self.names.find(&derivation)),
            (LIST_VARIABLE.into(), self.names.find(&variable)),
        ]
    }

    pub fn surroundings(&self, names: Vec<&Name>) -> Surroundings {
        let names = names
            .into_iter()
            .map(|name| (name.clone(), self.names.find(name)))
            .collect();
        Surroundings {
            names,
            field: self.ring.field,
            modulus: self.modulus,
            product: self.product,
        }
    }
}

pub const LIST_DERIVATION: &str = "the derivation";
pub const LIST_VARIABLE: &str = "the variable";

impl Entry {
    pub fn is_list(&self) -> bool {
        matches!(
            self.formula,
            Ok(Expr {
                kind: Kind::List(_) | Kind::Tuple(_),
                ..
            })
        )
    }
}

/// The distinct names, in the order in which they first occur.
pub fn names_in(expr: &Expr) -> Vec<&Name> {
    let mut seen = HashSet::new();
    let mut names: Vec<&Name> = Vec::new();
    expr.for_each_name(&mut |name| {
        if names.last() != Some(&name) && seen.insert(name) {
            names.push(name);
        }
    });
    names
}

/// How deep lists nest at the start of a tree.
fn depth(expr: &Expr) -> usize {
    match &expr.kind {
        Kind::List(items) | Kind::Tuple(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

/// The formula of `L += change`.
fn updated(old: Expr, symbol: &str, change: Expr) -> Expr {
    let span = old.span.to(change.span);
    let change = Expr {
        span: change.span,
        kind: Kind::Group(Box::new(change)),
    };
    let kind = match symbol {
        "*=" => Kind::Product([(Join::Times, old), (Join::Times, change)].into()),
        "+=" => Kind::Sum([(Sign::Plus, old), (Sign::Plus, change)].into()),
        _ => Kind::Sum([(Sign::Plus, old), (Sign::Minus, change)].into()),
    };
    Expr { kind, span }
}

/// The equation inside `dsolve(…)`, `DSolve[…]` or `DifferentialRoot[Function[{y, x}, …]][x]`.
fn unwrapped(expr: Expr) -> Expr {
    let named =
        |head: &Expr, names: &[&str]| head.name().is_some_and(|name| names.contains(&&**name));
    match expr.kind {
        Kind::Call(head, arguments)
            if named(&head, &["dsolve", "desolve", "ode2", "DESol"]) && !arguments.is_empty() =>
        {
            unwrapped(arguments.into_vec().swap_remove(0).value)
        }
        Kind::Index(head, inside)
            if named(
                &head,
                &[
                    "DSolve",
                    "DSolveValue",
                    "DifferentialRoot",
                    "ToOrePolynomial",
                ],
            ) && !inside.is_empty() =>
        {
            unwrapped(inside.into_vec().swap_remove(0))
        }
        // The examples of ore_algebra pair an operator with its initial values.
        Kind::Call(head, arguments) if named(&head, &["IVP"]) && !arguments.is_empty() => {
            let first = arguments.into_vec().swap_remove(0).value;
            match first.kind {
                Kind::Equation(sides) if named(&sides[0], &["dop"]) => {
                    let [_, operator] = *sides;
                    operator
                }
                kind => Expr {
                    kind,
                    span: first.span,
                },
            }
        }
        Kind::Index(head, inside) if named(&head, &["Function"]) && inside.len() == 2 => {
            unwrapped(inside.into_vec().swap_remove(1))
        }
        Kind::Index(head, inside)
            if matches!(&head.kind, Kind::Index(root, _) if named(root, &["DifferentialRoot"]))
                && matches!(&*inside, [point] if point.name().is_some()) =>
        {
            unwrapped(*head)
        }
        kind => Expr {
            kind,
            span: expr.span,
        },
    }
}
