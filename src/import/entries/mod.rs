//! From the statements of a file to its entries.

mod containers;
mod statements;
mod updates;

use std::collections::HashSet;

use crate::arith::Fp;
use crate::import::derivatives::{for_each_node, has_derivative};
use crate::import::formula::is_matrix;
use crate::import::names::{Binding, Meaning, Names};
use crate::import::parser::parse;
use crate::import::recurrence::recurrence_in;
use crate::import::rings::Ring;
use crate::import::tokens::{Gap, Lexeme, Token, span_of, unquoted};
use crate::import::unknown::Role;
use crate::import::{Product, Reader};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Name, Result};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryOrigin {
    Bare,
    Labelled,
    Assigned,
    /// The entry is assigned to a name that had a value already.
    Reassigned,
    Item,
    /// The entry is never listed: it repeats an earlier one, defines a symbol, or was replaced by `+=`.
    Hidden,
}

pub struct Entry {
    pub label: Option<String>,
    pub origin: EntryOrigin,
    /// A formula that cannot be parsed is an error only when it is needed.
    pub formula: Result<Expr>,
    pub span: Span,
    pub context: Declarations,
    /// The formula has a derivation, a derivative or a recurrence, or names an entry that has. Where matrices
    /// are wanted, this tells instead whether it has a matrix.
    pub is_differential: bool,
    /// The number of entries and declarations that name it.
    pub users: usize,
    pub value: Option<Value>,
}

/// What the file had declared where a formula stands.
pub struct Declarations {
    pub names: Vec<(Name, Binding)>,
    /// The prime field of the last ring that was declared.
    pub field: Option<Fp>,
    /// The prime field of a `mod` around the list that holds the formula.
    pub modulus: Option<Fp>,
    pub product: Product,
}

impl Declarations {
    /// The entries that the formula names.
    pub fn uses(&self) -> impl Iterator<Item = usize> {
        self.names
            .iter()
            .filter_map(|(_, binding)| match binding.meaning {
                Meaning::Entry(index) => Some(index),
                _ => None,
            })
    }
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
    /// The names that stand before a shifted index somewhere, as in `a[n + 1]`.
    sequences: HashSet<Name>,
    /// The names of lists of operators.
    lists: HashSet<Name>,
    /// The names of types of FriCAS.
    types: HashSet<Name>,
    /// The names that stand for initial conditions.
    conditions: HashSet<String>,
    /// The initial conditions that stand apart from any equation.
    pub loose_conditions: Vec<Expr>,
}

/// The `a` of tokens that start as `a[n + 1]` or as `a[1 + n]`.
fn shifted_sequence(tokens: &[Token]) -> Option<Name> {
    let [name, open, first, sign, second] = tokens else {
        return None;
    };
    let is_shifted = open.symbol() == "["
        && open.gap == Gap::None
        && first.name().xor(second.name()).is_some()
        && matches!(sign.symbol(), "+" | "-");
    name.name().filter(|_| is_shifted).cloned()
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
            sequences: tokens.windows(5).filter_map(shifted_sequence).collect(),
            lists: HashSet::new(),
            types: HashSet::new(),
            conditions: HashSet::new(),
            loose_conditions: Vec::new(),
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
            _ if self.reader.wants_matrices() => false,
            Meaning::Value(value) => value.is_operator(),
            Meaning::Ring(ring) => ring.composes,
            meaning => meaning.is_derivation() || self.lists.contains(name),
        }
    }

    fn is_differential(&self, expr: &Expr) -> bool {
        if names_in(expr).into_iter().any(|name| self.derives(name)) {
            return true;
        }
        if !self.reader.wants_matrices() {
            return has_derivative(expr) || self.has_recurrence(expr);
        }
        let mut has_matrix = false;
        for_each_node(expr, &mut |node| has_matrix = has_matrix || is_matrix(node));
        has_matrix
    }

    fn has_recurrence(&self, expr: &Expr) -> bool {
        match &expr.ungrouped().kind {
            Kind::List(items) | Kind::Tuple(items) => {
                items.iter().any(|item| self.has_recurrence(item))
            }
            _ => {
                let role =
                    |name: &str| role_in_recurrence(name, &self.names.find(&name.into()).meaning);
                recurrence_in(expr, &role).is_some()
            }
        }
    }

    fn push(&mut self, label: Option<String>, origin: EntryOrigin, expr: Expr) {
        let is_list = matches!(expr.kind, Kind::List(_) | Kind::Tuple(_));
        let mut context = self.declarations(names_in(&expr));
        if is_list {
            context.names.extend(self.symbols_of_lists());
        }
        context
            .uses()
            .for_each(|used| self.entries[used].users += 1);
        let is_differential = self.is_differential(&expr);
        self.entries.push(Entry {
            label,
            origin,
            span: expr.span,
            formula: Ok(expr),
            context,
            is_differential,
            users: 0,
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

    pub fn declarations(&self, names: Vec<&Name>) -> Declarations {
        let names = names
            .into_iter()
            .map(|name| (name.clone(), self.names.find(name)))
            .collect();
        Declarations {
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

/// x, t and z are neither the sequence nor the index of a recurrence in a file, since s(t + 1) is
/// more often a product.
pub fn role_in_recurrence(name: &str, meaning: &Meaning) -> Role {
    match meaning {
        _ if matches!(name, "x" | "t" | "z") => Role::Variable,
        Meaning::Variable(_) | Meaning::Refused(_) => Role::Free,
        _ => Role::Coefficient,
    }
}
