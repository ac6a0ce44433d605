//! The language: parse → tree → evaluate → value.
//!
//! A [`Session`] runs the statements of a parsed [`Source`] on a thread with a stack of [`STACK_SIZE`], and hands whatever
//! is to be shown to a [`Host`].

pub mod builtins;
pub mod catalogue;
mod error;
mod eval;
mod files;
mod hints;
pub mod host;
mod limits;
mod saving;
mod session;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
pub mod value;

pub use error::{Error, ErrorKind, Result, cause};
pub use host::Host;
pub use limits::STACK_SIZE;
pub use session::Session;
pub use source::{Place, Source};
pub use syntax::tree::Name;
pub use syntax::{KEYWORDS, is_name, is_unfinished, parse_script, quote};
pub use value::Value;
