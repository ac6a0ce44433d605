//! The syntax tree. Sums, products and other chains are flat, so its depth follows the nesting.

use std::sync::Arc;

use dashu_int::UBig;

use super::source::{Source, Span};

pub type Name = Arc<str>;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    /// It ended in `:`.
    pub silent: bool,
}

#[derive(Debug)]
pub enum StatementKind {
    Expression(Expr),
    Assignment(Pattern, Expr),
    Definition(Arc<Definition>),
    Declaration(Vec<Name>),
    /// `?name`, or `?` alone.
    Question(Option<Name>),
    For(Pattern, Expr, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Jump(Jump),
    If(Conditional),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
}

#[derive(Debug, Default)]
pub struct Conditional {
    /// The conditions with their blocks.
    pub branches: Vec<(Expr, Vec<Statement>)>,
    /// The block after the last `else`.
    pub otherwise: Vec<Statement>,
}

/// A function of the user's.
#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub source: Arc<Source>,
}

impl Definition {
    /// The definition as a statement: `f(a, b) := a*b`.
    pub fn text(&self) -> String {
        self.text_as(&self.name)
    }

    pub fn text_as(&self, name: &str) -> String {
        format!(
            "{name}({}) := {}",
            self.parameters.join(", "),
            self.source.slice(self.body.span)
        )
    }
}

#[derive(Debug)]
pub enum Pattern {
    Name(Name),
    List(Vec<Name>),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Debug)]
pub enum Kind {
    Number(UBig),
    Text(Arc<str>),
    Bool(bool),
    Name(Name),
    /// `%`
    Last,
    /// Round brackets, which matter to juxtaposition.
    Group(Box<Expr>),
    List(Box<[Expr]>),
    Comprehension(Box<Expr>, Box<[Clause]>),
    Record(Box<[(Name, Expr)]>),
    Sum(Box<[(Sign, Expr)]>),
    Product(Box<[(Join, Expr)]>),
    Negate(Box<Expr>),
    Power(Box<[Expr; 2]>),
    /// A name before brackets. Whether that calls, applies, substitutes or multiplies depends
    /// on what the name is bound to.
    Call(Box<Expr>, Box<[Argument]>),
    Index(Box<Expr>, Box<[Expr]>),
    Field(Box<Expr>, Name),
    /// `y''`
    Derivative(Box<Expr>, usize),
    Range(Box<[Expr; 2]>),
    /// `1..`, as an index.
    Onward(Box<Expr>),
    If(Box<Conditional>),
    /// The body of a function.
    Block(Box<[Statement]>),
    Compare(Box<Expr>, Box<[(Relation, Expr)]>),
    Not(Box<Expr>),
    And(Box<[Expr]>),
    Or(Box<[Expr]>),
    Mod(Box<[Expr; 2]>),
    /// `a = b`, as an argument.
    Equation(Box<[Expr; 2]>),
    /// `x$2`, as an argument.
    Repeat(Box<[Expr; 2]>),
    /// `(t, 2)` or `{y' = y, y(0) = 1}`, as an argument.
    Tuple(Box<[Expr]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

/// How a factor joins those before it. The first has `Times`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    Times,
    Over,
    Beside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

#[derive(Debug)]
pub enum Clause {
    For(Pattern, Expr),
    If(Expr),
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

impl Expr {
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The expression without the round brackets around it.
    pub fn ungrouped(&self) -> &Expr {
        match &self.kind {
            Kind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }

    /// Calls `visit` on every name, from left to right.
    pub fn for_each_name<'a>(&'a self, visit: &mut dyn FnMut(&'a Name)) {
        let mut walk = |expr: &'a Expr| expr.for_each_name(visit);
        match &self.kind {
            Kind::Name(name) => visit(name),
            Kind::Number(_) | Kind::Text(_) | Kind::Bool(_) | Kind::Last => {}
            Kind::Group(inner)
            | Kind::Negate(inner)
            | Kind::Not(inner)
            | Kind::Onward(inner)
            | Kind::Field(inner, _)
            | Kind::Derivative(inner, _) => walk(inner),
            Kind::Power(pair)
            | Kind::Range(pair)
            | Kind::Mod(pair)
            | Kind::Equation(pair)
            | Kind::Repeat(pair) => pair.iter().for_each(walk),
            Kind::List(items) | Kind::And(items) | Kind::Or(items) => items.iter().for_each(walk),
            Kind::Tuple(items) => items.iter().for_each(walk),
            Kind::Record(fields) => fields.iter().for_each(|(_, value)| walk(value)),
            Kind::Sum(terms) => terms.iter().for_each(|(_, term)| walk(term)),
            Kind::Product(factors) => factors.iter().for_each(|(_, factor)| walk(factor)),
            Kind::Call(first, rest) => [&**first]
                .into_iter()
                .chain(rest.iter().map(|argument| &argument.value))
                .for_each(walk),
            Kind::Index(first, rest) => [&**first].into_iter().chain(rest).for_each(walk),
            Kind::Compare(first, rest) => [&**first]
                .into_iter()
                .chain(rest.iter().map(|(_, e)| e))
                .for_each(walk),
            Kind::If(conditional) => conditional.for_each_expression(&mut walk),
            Kind::Block(block) => for_each_expression(block, &mut walk),
            Kind::Comprehension(item, clauses) => {
                walk(item);
                clauses
                    .iter()
                    .for_each(|(Clause::For(_, inner) | Clause::If(inner))| walk(inner));
            }
        }
    }
}

impl Conditional {
    fn for_each_expression<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        for (condition, block) in &self.branches {
            visit(condition);
            for_each_expression(block, visit);
        }
        for_each_expression(&self.otherwise, visit);
    }
}

fn for_each_expression<'a>(block: &'a [Statement], visit: &mut dyn FnMut(&'a Expr)) {
    for statement in block {
        match &statement.kind {
            StatementKind::Expression(expr) | StatementKind::Assignment(_, expr) => visit(expr),
            StatementKind::For(_, head, body) | StatementKind::While(head, body) => {
                visit(head);
                for_each_expression(body, visit);
            }
            StatementKind::If(conditional) => conditional.for_each_expression(visit),
            StatementKind::Definition(_)
            | StatementKind::Declaration(_)
            | StatementKind::Question(_)
            | StatementKind::Jump(_) => {}
        }
    }
}

impl Pattern {
    pub fn names(&self) -> &[Name] {
        match self {
            Pattern::Name(name) => std::slice::from_ref(name),
            Pattern::List(names) => names,
        }
    }
}
