//! The language for other programs. What is public here is a promise, so it hides the tree and the
//! inner form of values.

pub(crate) mod completion;
mod convert;
mod digest;
mod error;
pub mod help;
mod host;
mod object;
#[cfg(test)]
mod reference;
mod script;
mod session;
mod state;

pub use completion::Completion;
pub use error::{Location, ScriptError};
pub use host::{Host, Transcript};
pub use object::{Contents, Object};
pub use script::{Script, Statement};

use crate::builtins::Builtin;
use crate::builtins::lessons::{LESSONS, Lesson};

/// The declarations of the builtin functions, in the order of the manual.
///
/// ```
/// assert!(dfq::builtins().any(|builtin| builtin.name == "curvature"));
/// ```
pub fn builtins() -> impl Iterator<Item = &'static Builtin> {
    crate::builtins::all()
}

/// The scripts of the course, in order.
///
/// ```
/// assert!(dfq::lessons()[2].title.contains("p-curvature"));
/// ```
pub fn lessons() -> &'static [Lesson] {
    LESSONS
}
