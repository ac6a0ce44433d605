//! The builtin functions, one file for each subject.

mod basics;
mod call;
mod caller;
pub mod catalogue;
mod checkpoint;
mod closure;
mod coefficients;
mod congruences;
mod curvature;
mod declaration;
mod established;
mod factoring;
mod files;
pub mod foreign;
pub mod frontend;
pub mod hints;
pub mod lessons;
mod lists;
mod local;
mod matrices;
mod numbers;
mod operators;
mod reading;
mod reconstruct;
pub mod search;
mod sequences;
mod series;
mod showing;
mod solutions;
mod structure;
mod sweeps;
mod topics;
mod verdicts;

use std::sync::LazyLock;

use crate::value::NameMap;
pub use call::{Call, arrange};
pub use caller::{Caller, Request};
pub use declaration::{Builtin, Parameter, Passing, Presence, Subject};
use declaration::{equation, exact, unevaluated, unreduced, up_to_scale, value};
pub use established::is_established;
pub use frontend::Frontend;
pub use topics::{PAPER, SYNONYMS, TOPICS, Topic};

/// In the order of the manual.
pub static SUBJECTS: &[Subject] = &[
    basics::SUBJECT,
    coefficients::SUBJECT,
    series::SUBJECT,
    curvature::SUBJECT,
    solutions::SUBJECT,
    sequences::SUBJECT,
    sweeps::SUBJECT,
    operators::SUBJECT,
    closure::SUBJECT,
    reconstruct::SUBJECT,
    structure::SUBJECT,
    verdicts::SUBJECT,
    local::SUBJECT,
    matrices::SUBJECT,
    lists::SUBJECT,
    numbers::SUBJECT,
    reading::SUBJECT,
    files::SUBJECT,
    showing::SUBJECT,
];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    SUBJECTS.iter().flat_map(|subject| subject.builtins)
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    static BY_NAME: LazyLock<NameMap<&str, &Builtin>> =
        LazyLock::new(|| all().map(|builtin| (builtin.name, builtin)).collect());
    BY_NAME.get(name).copied()
}

/// The builtin that a value names.
pub fn declared(name: &str) -> &'static Builtin {
    find(name).expect("such a value is made from a declaration")
}
