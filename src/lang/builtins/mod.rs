//! The builtin functions, one file for each subject.

mod call;
mod curvature;
mod declaration;
mod showing;
mod topics;

use call::Call;
pub(super) use call::invoke;
pub(super) use curvature::curvature_of;
pub use declaration::{Builtin, Parameter, Presence, Subject};
use declaration::{exact, unevaluated, value};
pub(super) use showing::show_help;
pub use topics::{TOPICS, Topic};

/// In the order of the manual.
pub static SUBJECTS: &[Subject] = &[curvature::SUBJECT, showing::SUBJECT];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    SUBJECTS.iter().flat_map(|subject| subject.builtins)
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    all().find(|builtin| builtin.name == name)
}
