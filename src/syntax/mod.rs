//! From text to tree.

mod clauses;
mod complaint;
mod encoding;
mod equations;
pub mod error;
mod expressions;
mod footprint;
mod layout;
pub mod limits;
pub mod source;
mod statements;
mod symbols;
mod tokens;
pub mod tree;

use std::collections::HashMap;
use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pairs;

use crate::arith::Context;
pub use encoding::unreadable;
pub use equations::primes_in;
use error::excerpt;
pub use error::{Error, ErrorKind, Result, cause};
use grammar::{Grammar, Rule};
use layout::Layout;
pub use layout::{is_unfinished, nesting_error};
pub use limits::STACK_SIZE;
use limits::max_nesting;
pub use source::{Place, Source};
use source::{SAVE_VERSION, Span};
pub use symbols::arithmetic_sign;
pub use tokens::{decimal_error, natural, quote};
pub use tree::Name;
use tree::Statement;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/dfq.pest"]
    pub struct Grammar;
}

/// The words that cannot be names.
pub const KEYWORDS: [&str; 11] = [
    "and", "else", "false", "for", "if", "in", "mod", "not", "or", "true", "var",
];

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// A parsed script.
#[derive(Debug)]
pub struct Script {
    pub source: Arc<Source>,
    pub statements: Vec<Statement>,
}

/// A statement that is about to run, as it was written.
pub struct Announcement<'a> {
    /// The text since the statement before: comments and blank lines.
    pub preamble: &'a str,
    pub text: &'a str,
    /// It belongs to a lesson that `lesson(n)` runs.
    pub in_lesson: bool,
}

impl Script {
    pub fn announcement(&self, index: usize, in_lesson: bool) -> Announcement<'_> {
        let span = self.statements[index].span;
        let previous_end = index
            .checked_sub(1)
            .map_or(0, |previous| self.statements[previous].span.range().end);
        let preamble =
            self.source.text()[previous_end..span.range().start].trim_start_matches([';', ' ']);
        Announcement {
            preamble,
            text: self.source.slice(span),
            in_lesson,
        }
    }
}

/// Parses a script, in linear time.
pub fn parse_script(source: &Arc<Source>, context: &Context) -> Result<Script> {
    if let Some(version) = source
        .save_version()
        .filter(|version| version.parse() != Ok(SAVE_VERSION))
    {
        let message = format!(
            "this file has version {} of the save format, and this dfq reads version {SAVE_VERSION}",
            excerpt(version)
        );
        let error = Error::new(message).with_hint("a newer dfq wrote it; upgrade to load it");
        return Err(error.at(
            source,
            Span::new(0, source.text().lines().next().map_or(0, str::len)),
        ));
    }
    let layout = lay_out(source, context)?;
    let mut builder = Builder::new(source, &layout);
    let statements = builder.statements(builder.parse(Rule::script)?)?;
    Ok(Script {
        source: source.clone(),
        statements,
    })
}

fn lay_out(source: &Arc<Source>, context: &Context) -> Result<Layout> {
    let name = source.name();
    context.reserve(
        2.0 * source.text().len() as f64,
        &format!("reading {name}"),
        None,
    )?;
    let layout = Layout::new(source)?;
    footprint::reserve(name, &layout.text, context)?;
    Ok(layout)
}

/// Whether `text` can stand unquoted as a name or a field.
pub fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
        && !text.contains(['θ', '∂'])
}

/// Turns the grammar's pairs into the tree.
struct Builder<'a> {
    source: &'a Arc<Source>,
    layout: &'a Layout,
    names: HashMap<&'a str, Name>,
    depth: usize,
    enclosing: statements::Enclosing,
}

impl<'a> Builder<'a> {
    fn new(source: &'a Arc<Source>, layout: &'a Layout) -> Self {
        Builder {
            source,
            layout,
            names: HashMap::new(),
            depth: 0,
            enclosing: Default::default(),
        }
    }

    fn parse(&self, rule: Rule) -> Result<Pairs<'a, Rule>> {
        Grammar::parse(rule, &self.layout.text).map_err(|error| self.complain(&error))
    }

    fn span(&self, pair: &Pair<'a>) -> Span {
        let start = pair.as_span().start();
        self.layout
            .span(start, start + pair.as_str().trim_end().len())
    }

    fn fail<T>(&self, error: Error, span: Span) -> Result<T> {
        Err(error.at(self.source, span))
    }

    /// Counts a level of the tree. Whoever starts a chain of levels restores `depth` after it.
    fn descend(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        // The limit counts brackets, and the expression around the outermost one adds a level.
        if self.depth > max_nesting() + 1 {
            self.fail(nesting_error(), span)
        } else {
            Ok(())
        }
    }
}

/// The children of a pair that carry meaning.
fn parts(pair: Pair<'_>) -> impl Iterator<Item = Pair<'_>> {
    use Rule::*;
    pair.into_inner().filter(|part| {
        !matches!(
            part.as_rule(),
            kw_and
                | kw_else
                | kw_for
                | kw_help
                | kw_if
                | kw_in
                | kw_mod
                | kw_or
                | kw_var
                | kw_while
                | EOI
        )
    })
}

/// The next child, where the grammar guarantees one.
fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a>>) -> Pair<'a> {
    parts.next().expect("the grammar requires this part")
}
