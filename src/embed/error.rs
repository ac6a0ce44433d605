//! The errors of scripts, for a host to show.

use std::fmt;
use std::ops::Range;

use crate::render::{self, Paint, View};
use crate::syntax::{Error, ErrorKind};

/// Why a script stopped. It displays as one line, with its place and its hint.
#[derive(Clone, Debug)]
pub struct ScriptError(pub(super) Error);

/// The place of an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The name of the script or file.
    pub name: &'a str,
    /// All of its text.
    pub text: &'a str,
    /// The bytes of `text` that are at fault.
    pub range: Range<usize>,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

impl ScriptError {
    /// What went wrong.
    ///
    /// ```
    /// let error = "curvatur(D)".parse::<dfq::Object>().unwrap_err();
    /// assert_eq!(error.message(), "unknown function `curvatur`");
    /// ```
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to try.
    ///
    /// ```
    /// let error = "curvatur(D)".parse::<dfq::Object>().unwrap_err();
    /// assert_eq!(error.hint(), Some("did you mean `curvature`?"));
    /// ```
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it went wrong.
    ///
    /// ```
    /// let error = "1 + nothing".parse::<dfq::Object>().unwrap_err();
    /// let place = error.location().unwrap();
    /// assert_eq!((&place.text[place.range], place.column), ("nothing", 5));
    /// ```
    pub fn location(&self) -> Option<Location<'_>> {
        let place = self.0.place.as_ref()?;
        let (line, column) = place.line_and_column();
        Some(Location {
            name: place.source.name(),
            text: place.source.text(),
            range: place.span.range(),
            line,
            column,
        })
    }

    /// Whether the context was cancelled.
    ///
    /// ```
    /// let context = dfq::Context::default();
    /// context.cancel();
    /// let outcome = dfq::Session::default().run("1", &mut dfq::Transcript::default(), &context);
    /// assert!(outcome.unwrap_err().is_interruption());
    /// ```
    pub fn is_interruption(&self) -> bool {
        self.0.kind == ErrorKind::Interrupted
    }

    /// The same error, with the host's own way to set the memory budget in place of the flag
    /// `--max-memory` in its hint.
    ///
    /// ```
    /// let error = "x^(10^12)".parse::<dfq::Object>().unwrap_err();
    /// let error = error.with_budget_setting("the Memory menu");
    /// assert_eq!(error.hint(), Some("the Memory menu sets the budget"));
    /// ```
    pub fn with_budget_setting(self, setting: &str) -> ScriptError {
        let hint = self
            .hint()
            .map(|hint| hint.replace("--max-memory", setting));
        match hint {
            Some(hint) => ScriptError(self.0.with_hint(hint)),
            None => self,
        }
    }

    /// The error as the shell shows it, with its place underlined, in lines of at most `width`.
    ///
    /// ```
    /// let error = "1 + nothing".parse::<dfq::Object>().unwrap_err();
    /// assert!(error.pretty(80).contains("^^^^^^^"));
    /// ```
    pub fn pretty(&self, width: usize) -> String {
        render::error(&self.0, View::new(width, Paint::new(false)))
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for ScriptError {}

impl From<crate::arith::Error> for ScriptError {
    fn from(refusal: crate::arith::Error) -> Self {
        ScriptError(refusal.into())
    }
}
