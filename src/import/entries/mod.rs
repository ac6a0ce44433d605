//! From the statements of a file to its entries.

mod statements;

use std::collections::HashSet;

use crate::arith::Fp;
use crate::import::derivatives::{has_derivative, is_initial_condition};
use crate::import::names::{Binding, Meaning, Names};
use crate::import::parser::parse;
use crate::import::rings::Ring;
use crate::import::tokens::{Lexeme, Token, span_of, unquoted};
use crate::import::{Product, Reader};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Name, Result};
use crate::value::{Value, prime_field};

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
    /// The names that stand for initial conditions.
    conditions: HashSet<String>,
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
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
            conditions: HashSet::new(),
        }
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
        if let Some(label) = &label {
            let are_conditions = match &expr.kind {
                Kind::List(items) | Kind::Tuple(items) => {
                    !items.is_empty() && items.iter().all(is_initial_condition)
                }
                _ => is_initial_condition(&expr),
            };
            if are_conditions {
                self.conditions.insert(label.clone());
                return;
            }
            self.conditions.remove(label);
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
                || item.name().is_some_and(|name| {
                    matches!(&**name, "ogf" | "egf") || self.conditions.contains(&**name)
                })
        };
        let mut items: Vec<_> = items.into_iter().filter(|item| !is_aside(item)).collect();
        match &items[..] {
            // In `dsolve({de, ics})`, the name repeats an entry.
            [only]
                if label.is_none()
                    && count > 1
                    && only.name().is_some_and(|name| {
                        matches!(self.names.find(name).meaning, Meaning::Entry(_))
                    }) => {}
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
