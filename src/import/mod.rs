//! The files and notations of other systems.
//!
//! A text becomes `tokens`, which `lines` groups into statements and `parser` into trees. `names`
//! and `rings` say what each name stands for, and `formula` or `equation` gives a tree its value.
//! Nothing here runs a program, and what has two readings is refused.

mod cells;
mod commuting;
mod derivatives;
mod entries;
mod equation;
mod evaluation;
mod exports;
mod file;
mod formula;
mod latex;
mod lines;
mod names;
mod parser;
mod recurrence;
mod rings;
mod statements;
mod sweep;
mod terms;
mod tokens;
mod trivia;
mod typeset;
mod unknown;

use std::cell::RefCell;
use std::sync::Arc;

use crate::arith::Context;
use crate::syntax::error::excerpt;
use crate::syntax::source::Span;
use crate::syntax::{Error, Name, Place, Result, Source};
use crate::value::Value;
pub use commuting::{Reading, is_made_of_theta, mixed_symbols};
pub use equation::{Scope, operator_of_equation};
pub use file::DataFile;
pub use recurrence::{operator_of_recurrence, sequence_in};
pub use sweep::read_sweep;
pub use terms::{Column, read_terms};
pub use typeset::from_latex;
pub use unknown::{Role, Unknown};

/// How `*` is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Product {
    /// As the file declares. If it declares nothing, the two readings must agree.
    #[default]
    Unstated,
    Composed,
    Commutative,
}

/// What a line break outside brackets does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LineBreaks {
    /// The rest of the file must show which of the two is meant.
    #[default]
    Unstated,
    Lines,
    Joined,
}

/// The options that the user gives for reading a text.
#[derive(Default)]
pub struct Options {
    pub product: Product,
    pub layout: LineBreaks,
    /// What the text's own names stand for.
    pub names: Vec<(Name, Value)>,
    /// The variables that the user has declared.
    pub variables: Vec<Name>,
    /// The entries that are wanted are matrices, and no operators.
    pub reads_matrices: bool,
    /// Whether the lines of a file of terms are the rows of a table, or one list.
    pub is_table: Option<bool>,
    /// The column of a table that holds the terms of a sequence.
    pub column: Option<Column>,
    /// The column that holds their indices.
    pub index: Option<Column>,
}

/// A text being read.
pub struct Reader<'a> {
    source: Arc<Source>,
    options: Options,
    context: &'a Context,
    notes: RefCell<Vec<String>>,
    /// The parts of the text that are not in the result, by their place and by the text that names them.
    left_out: RefCell<Vec<(Span, String)>>,
}

/// Further notes on one text would bury the result.
const MAX_NOTES: usize = 5;

/// A note or a hint names at most so many things.
const MAX_NAMED: usize = 8;

impl<'a> Reader<'a> {
    pub fn new(source: Arc<Source>, options: Options, context: &'a Context) -> Self {
        Reader {
            source: latex::table_as_list(&source).unwrap_or(source),
            left_out: RefCell::default(),
            options,
            context,
            notes: RefCell::default(),
        }
    }

    /// The notes that tell the user which reading was taken, and what was left out.
    pub fn into_notes(self) -> Vec<String> {
        let mut left_out = self.left_out.take();
        left_out.sort_by_key(|(span, _)| span.range().start);
        left_out.dedup();
        let named = left_out
            .iter()
            .map(|(span, name)| format!("`{name}` (line {})", self.line_of(*span)));
        let summary = (!left_out.is_empty())
            .then(|| format!("left out of {}: {}", self.source.name(), some_of(named)));
        let mut notes = self.notes.into_inner();
        notes.extend(summary);
        notes
    }

    pub fn wants_matrices(&self) -> bool {
        self.options.reads_matrices
    }

    fn line_of(&self, span: Span) -> usize {
        let source = self.source.clone();
        Place { source, span }.line_and_column().0
    }

    fn note(&self, text: String) {
        let mut notes = self.notes.borrow_mut();
        if notes.contains(&text) || notes.len() > MAX_NOTES {
            return;
        }
        let count = notes.len();
        notes.push(match count {
            MAX_NOTES => format!("{} has further notes", self.source.name()),
            _ => text,
        });
    }

    fn note_at(&self, span: Span, text: &str) {
        if self.notes.borrow().len() <= MAX_NOTES {
            self.note(format!(
                "{}:{}: {text}",
                self.source.name(),
                self.line_of(span)
            ));
        }
    }

    /// Records that a part of the text is not in the result. One note names all such parts.
    fn leave_out(&self, span: Span) {
        self.leave_out_named(span, self.source.slice(span));
    }

    fn leave_out_named(&self, span: Span, name: &str) {
        self.left_out
            .borrow_mut()
            .push((span, excerpt(name.trim())));
    }

    fn refuse<T>(&self, error: Error, span: Span) -> Result<T> {
        Err(error.at(&self.source, span))
    }

    fn placed<T>(&self, result: Result<T>, span: Span) -> Result<T> {
        result.map_err(|error| error.at(&self.source, span))
    }
}

/// The first few items between commas, and how many more there are.
fn some_of(mut items: impl ExactSizeIterator<Item = String>) -> String {
    let shown: Vec<_> = items.by_ref().take(MAX_NAMED).collect();
    match items.len() {
        0 => shown.join(", "),
        more => format!("{}, and {more} more", shown.join(", ")),
    }
}

fn not_data() -> Error {
    Error::new("a data file holds only operators, and reading one runs nothing").with_hint(
        "numbers, a variable, its derivation and + - * / ^ may occur; print the result in the system that wrote this, or `load` a script of dfq",
    )
}
