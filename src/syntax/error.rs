//! Errors as data: what went wrong, where, and what to try.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::source::{Place, Source, Span};

pub type Result<T> = std::result::Result<T, Error>;

/// Callers beyond this many are left out of an error: endless recursion has a thousand.
const MAX_CALLERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A fault in the script, or a failed `assert`.
    Failed,
    /// The computation was cancelled.
    Interrupted,
    /// The reader of the output has gone away.
    ClosedOutput,
}

/// The content of an [`Error`].
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub kind: ErrorKind,
    pub message: String,
    pub hint: Option<String>,
    pub place: Option<Place>,
    /// The calls, loads and reads that led to `place`, innermost first.
    pub callers: Vec<Place>,
    /// Computing over Q in place of modulo p would fail too.
    pub(crate) is_final: bool,
}

#[derive(Clone, Debug)]
pub struct Error(Box<Diagnostic>);

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error::of_kind(ErrorKind::Failed, message)
    }

    pub fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Error {
        let message = message.into();
        Error(Box::new(Diagnostic {
            kind,
            message,
            hint: None,
            place: None,
            callers: Vec::new(),
            is_final: kind != ErrorKind::Failed,
        }))
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Error {
        self.0.hint = Some(hint.into());
        self
    }

    /// Marks an error that no enclosing `mod` has caused.
    pub(crate) fn finally(mut self) -> Error {
        self.0.is_final = true;
        self
    }

    /// Gives the error a place, unless it has one.
    pub fn at(mut self, source: &Arc<Source>, span: Span) -> Error {
        self.0.place.get_or_insert_with(|| Place {
            source: source.clone(),
            span,
        });
        self
    }

    /// Records the call through which the error's place was reached.
    pub fn called_from(mut self, source: &Arc<Source>, span: Span) -> Error {
        let same = |place: &Place| place.span == span && place.source.name() == source.name();
        let known = self.place.iter().chain(&self.callers).any(same);
        if self.place.is_some() && !known && self.callers.len() < MAX_CALLERS {
            self.0.callers.push(Place {
                source: source.clone(),
                span,
            });
        }
        self.at(source, span)
    }
}

impl Deref for Error {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            let (line, column) = place.line_and_column();
            write!(f, "{}:{line}:{column}: ", place.source.name())?;
        }
        f.write_str(&self.message)?;
        self.hint
            .iter()
            .try_for_each(|hint| write!(f, " (hint: {hint})"))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        let kind = match error.kind() {
            std::io::ErrorKind::BrokenPipe => ErrorKind::ClosedOutput,
            _ => ErrorKind::Failed,
        };
        Error::of_kind(kind, format!("cannot write: {}", cause(&error)))
    }
}

impl From<crate::arith::Error> for Error {
    fn from(refusal: crate::arith::Error) -> Error {
        use crate::arith::Error::*;
        let error = Error::new(refusal.to_string());
        match refusal {
            Cancelled => Error::of_kind(ErrorKind::Interrupted, "interrupted"),
            Memory { instead: Some(lighter), .. } => {
                error.with_hint(format!("`{lighter}` takes far less; --max-memory sets the budget")).finally()
            }
            Memory { .. } => error.with_hint("--max-memory sets the budget").finally(),
            NotPrime(n) => error.with_hint(format!(
                "only numbers go modulo a composite; anything else needs a prime, such as next_prime({n})"
            )),
            ModulusTooLarge => error.with_hint("the largest is 2^62 - 57; only numbers go modulo more"),
            DenominatorVanishes(_) => error.with_hint("choose another prime, or clear the denominators of an operator with `primitive(L)`"),
            _ => error,
        }
    }
}

/// The system's words for an input or output error, without its number.
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or(&text)
        .to_lowercase()
}

/// The start of a text, on one line, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 48;
    let mut kept: String = text.chars().take(LENGTH).collect();
    if kept.len() < text.len() {
        kept.push('…');
    }
    kept.replace(char::is_control, " ")
}
