//! The files and notations of other systems.
//!
//! A text becomes `tokens`, which `lines` groups into statements and `parser` into trees. `names`
//! and `rings` say what each name stands for, and `formula` or `equation` gives a tree its value.
//! Nothing here runs a program, and what has two readings is refused.

mod commuting;
mod derivatives;
mod entries;
mod equation;
mod evaluation;
mod file;
mod formula;
mod latex;
mod lines;
mod names;
mod parser;
mod recurrence;
mod rings;
mod statements;
mod terms;
mod tokens;
mod trivia;
mod typeset;
mod unknown;

use std::cell::RefCell;
use std::sync::Arc;

use crate::arith::Context;
use crate::syntax::source::Span;
use crate::syntax::{Error, Name, Result, Source};
use crate::value::Value;
pub use commuting::{Reading, is_made_of_theta, mixed_symbols};
pub use equation::{Scope, operator_of_equation};
pub use file::DataFile;
pub use recurrence::{operator_of_recurrence, sequence_in};
pub use terms::read_terms;
pub use typeset::from_latex;
pub use unknown::{Role, Unknown};

/// How `*` is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Product {
    /// As the file declares, or else either way, where both agree.
    #[default]
    Unstated,
    Composed,
    Commutative,
}

/// What a line break outside brackets does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Layout {
    /// What the rest of the file shows.
    #[default]
    Unstated,
    Lines,
    Joined,
}

/// What the user says of a text.
#[derive(Default)]
pub struct Options {
    pub product: Product,
    pub layout: Layout,
    /// What the text's own names stand for.
    pub names: Vec<(Name, Value)>,
    /// The variables that the user has declared.
    pub variables: Vec<Name>,
}

/// A text being read.
pub struct Reader<'a> {
    source: Arc<Source>,
    options: Options,
    context: &'a Context,
    notes: RefCell<Vec<String>>,
}

/// Further notes on one text would bury the result.
const MAX_NOTES: usize = 5;

impl<'a> Reader<'a> {
    pub fn new(source: Arc<Source>, options: Options, context: &'a Context) -> Self {
        Reader {
            source,
            options,
            context,
            notes: RefCell::default(),
        }
    }

    /// What the user should know of the reading that was taken.
    pub fn into_notes(self) -> Vec<String> {
        self.notes.into_inner()
    }

    fn has_enough_notes(&self) -> bool {
        self.notes.borrow().len() >= MAX_NOTES
    }

    fn note(&self, text: String) {
        if !self.has_enough_notes() && !self.notes.borrow().contains(&text) {
            self.notes.borrow_mut().push(text);
        }
    }

    fn refuse<T>(&self, error: Error, span: Span) -> Result<T> {
        Err(error.at(&self.source, span))
    }

    fn placed<T>(&self, result: Result<T>, span: Span) -> Result<T> {
        result.map_err(|error| error.at(&self.source, span))
    }
}

fn not_data() -> Error {
    Error::new("a data file holds only operators, and reading one runs nothing").with_hint(
        "numbers, a variable, its derivation and + - * / ^ may occur; print the result in the system that wrote this, or `load` a script of dfq",
    )
}
