//! How a builtin is declared. Help, completion, argument errors and the reference page all come
//! from the declaration.

use super::Call;
use crate::syntax::error::Result;
use crate::value::Value;

/// The declaration of a builtin function.
#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// What it means, in a sentence or a few. The first stands alone in lists.
    pub summary: &'static str,
    /// With r the order, d the degree, p the prime and n the size of the input.
    pub cost: &'static str,
    /// A script that runs in a new session, in a folder where it may write.
    pub example: &'static str,
    pub(super) run: fn(&mut Call) -> Result<Value>,
}

/// The builtins of one subject.
pub struct Subject {
    pub name: &'static str,
    pub summary: &'static str,
    pub builtins: &'static [Builtin],
}

/// A parameter of a [`Builtin`].
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub presence: Presence,
    /// The strings it takes, if they are few.
    pub choices: &'static [&'static str],
    pub(super) passing: Passing,
}

/// Whether an argument must be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presence {
    Required,
    Optional,
    /// Optional and usually given by name; the text shows a value.
    Named(&'static str),
    /// Any number of arguments.
    Rest,
}

/// What happens to an argument before the builtin runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// It is evaluated, and inside `mod` reduced.
    Reduced,
    /// It is evaluated, and its numbers stay as they are inside `mod`.
    Exact,
    /// It is evaluated, and inside `mod` its numbers are reduced only if they are large.
    Unreduced,
    /// As `Reduced`, but it stays over Q if it has no image modulo p, or only zero.
    UpToScale,
    /// The builtin evaluates it.
    Unevaluated,
    /// As `Unevaluated`, and `y = …` is an equation, not a named argument.
    Equation,
}

pub(super) const fn value(name: &'static str) -> Parameter {
    Parameter {
        name,
        presence: Presence::Required,
        choices: &[],
        passing: Passing::Reduced,
    }
}

pub(super) const fn exact(name: &'static str) -> Parameter {
    Parameter {
        passing: Passing::Exact,
        ..value(name)
    }
}

pub(super) const fn unreduced(name: &'static str) -> Parameter {
    Parameter {
        passing: Passing::Unreduced,
        ..value(name)
    }
}

pub(super) const fn up_to_scale(name: &'static str) -> Parameter {
    Parameter {
        passing: Passing::UpToScale,
        ..value(name)
    }
}

pub(super) const fn unevaluated(name: &'static str) -> Parameter {
    Parameter {
        passing: Passing::Unevaluated,
        ..value(name)
    }
}

pub(super) const fn equation(name: &'static str) -> Parameter {
    Parameter {
        passing: Passing::Equation,
        ..value(name)
    }
}

impl Parameter {
    /// Whether the builtin looks at the argument as it is written, as `ode` and `explain` do.
    ///
    /// ```
    /// let ode = dfq::builtins().find(|builtin| builtin.name == "ode").unwrap();
    /// assert!(ode.parameters[0].takes_source());
    /// ```
    pub fn takes_source(&self) -> bool {
        matches!(self.passing, Passing::Unevaluated | Passing::Equation)
    }

    pub(super) const fn optional(self) -> Parameter {
        Parameter {
            presence: Presence::Optional,
            ..self
        }
    }

    pub(super) const fn named(self, shown: &'static str) -> Parameter {
        Parameter {
            presence: Presence::Named(shown),
            ..self
        }
    }

    pub(super) const fn rest(self) -> Parameter {
        Parameter {
            presence: Presence::Rest,
            ..self
        }
    }

    pub(super) const fn among(self, choices: &'static [&'static str]) -> Parameter {
        Parameter { choices, ..self }
    }
}

impl Builtin {
    /// Such as `diff(f, k?)` or `curvature(L, method = "auto")`.
    ///
    /// ```
    /// assert!(dfq::builtins().any(|builtin| builtin.signature() == "diff(f, k?)"));
    /// ```
    pub fn signature(&self) -> String {
        let shown = self
            .parameters
            .iter()
            .map(|Parameter { name, presence, .. }| match presence {
                Presence::Required => (*name).to_owned(),
                Presence::Optional => format!("{name}?"),
                Presence::Named(value) => format!("{name} = {value}"),
                Presence::Rest => format!("{name}…"),
            });
        format!("{}({})", self.name, shown.collect::<Vec<_>>().join(", "))
    }

    /// What happens to the argument at a position. The last parameter may take any number.
    pub(crate) fn passing(&self, index: usize) -> Passing {
        self.parameters[index.min(self.parameters.len() - 1)].passing
    }

    pub(crate) fn needs_arguments(&self) -> bool {
        self.parameters
            .iter()
            .any(|parameter| matches!(parameter.presence, Presence::Required | Presence::Rest))
    }
}
