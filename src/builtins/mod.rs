//! The builtin functions, one file for each subject.

mod basics;
mod call;
pub mod catalogue;
mod curvature;
mod declaration;
pub mod disk;
mod files;
pub mod hints;
pub mod host;
mod lists;
mod matrices;
mod numbers;
mod operators;
mod saving;
mod showing;
mod solutions;
mod sweeps;
mod topics;

use call::Call;
pub(crate) use call::invoke;
pub use declaration::{Builtin, Parameter, Presence, Subject};
use declaration::{equation, exact, unevaluated, value};
pub use host::Host;
pub(crate) use showing::show_help;
pub use topics::{TOPICS, Topic};

/// In the order of the manual.
pub static SUBJECTS: &[Subject] = &[
    basics::SUBJECT,
    curvature::SUBJECT,
    solutions::SUBJECT,
    sweeps::SUBJECT,
    operators::SUBJECT,
    matrices::SUBJECT,
    lists::SUBJECT,
    numbers::SUBJECT,
    files::SUBJECT,
    showing::SUBJECT,
];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    SUBJECTS.iter().flat_map(|subject| subject.builtins)
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    all().find(|builtin| builtin.name == name)
}
