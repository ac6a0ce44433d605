//! What the line editor does as one types: colour, hints, and telling when input is complete.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use crate::builtins;
use crate::embed::completion::Surroundings;
use crate::eval::Session;
use crate::render::{self, Paint, Role};
use crate::syntax::is_unfinished;
use crate::value::Value;

/// Longer input is not drawn anew at each key, which keeps a paste fast on any terminal.
const LIVELY_BYTES: usize = 1_000;

/// Longer input is not coloured at all.
const COLOURED_BYTES: usize = 50_000;

const HINT_WIDTH: usize = 72;

pub struct Assistant {
    session: Session,
    paint: Paint,
    /// False for the last drawing of a line, which stays on the screen.
    marks_brackets: std::cell::Cell<bool>,
}

impl Assistant {
    pub fn new(session: Session, paint: Paint) -> Self {
        Assistant {
            session,
            paint,
            marks_brackets: true.into(),
        }
    }

    fn signature(&self, line: &str) -> Option<Suggestion> {
        let name = Surroundings::of(line).call?;
        let signature = match self.session.get(name) {
            Some(Value::Function(definition)) => {
                format!("{name}({})", definition.parameters.join(", "))
            }
            Some(Value::Builtin(builtin)) => builtins::find(builtin)?.signature(),
            Some(_) => return None,
            None => builtins::find(name)?.signature(),
        };
        Some(Suggestion {
            shown: render::clipped(&format!("   # {signature}"), HINT_WIDTH),
            typed: None,
        })
    }
}

impl Helper for Assistant {}

pub struct Suggestion {
    shown: String,
    /// What the right arrow adds.
    typed: Option<String>,
}

impl Hint for Suggestion {
    fn display(&self) -> &str {
        &self.shown
    }

    fn completion(&self) -> Option<&str> {
        self.typed.as_deref()
    }
}

impl Hinter for Assistant {
    type Hint = Suggestion;

    fn hint(&self, line: &str, cursor: usize, context: &Context) -> Option<Suggestion> {
        if cursor < line.len() || line.len() > LIVELY_BYTES {
            return None;
        }
        let remembered = || {
            let rest = HistoryHinter::new().hint(line, cursor, context)?;
            Some(Suggestion {
                shown: render::clipped(&rest.replace(char::is_control, " "), HINT_WIDTH),
                typed: Some(rest),
            })
        };
        if line.ends_with('(') {
            self.signature(line).or_else(remembered)
        } else {
            remembered().or_else(|| self.signature(line))
        }
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > COLOURED_BYTES {
            return line.into();
        }
        render::highlight(
            line,
            self.marks_brackets.get().then_some(cursor),
            self.paint,
        )
        .into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.paint.apply(Role::Aside, hint).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        let lively = self.paint.is_on() && line.len() <= LIVELY_BYTES;
        self.marks_brackets
            .set(lively && kind != CmdKind::ForcedRefresh);
        lively
    }
}

/// Whether an input goes on. Three empty lines end any, so that a missing bracket gets its error.
pub fn is_open(input: &str) -> bool {
    is_unfinished(input) && !input.ends_with("\n\n\n")
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_open(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let found = self.session.complete(&line[..cursor]);
        if found.wants_path {
            let quoted = &line[found.start..cursor];
            let (start, paths) = FilenameCompleter::new()
                .complete_path(quoted, quoted.len())
                .unwrap_or_default();
            return Ok((found.start + start, paths));
        }
        let pair = |replacement: String| Pair {
            display: replacement.trim_matches(['"', '\'', ' ']).into(),
            replacement,
        };
        Ok((
            found.start,
            found.candidates.into_iter().map(pair).collect(),
        ))
    }
}
