//! What the names of a file stand for: what the user says, what the file declares, or else custom.

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;
use std::rc::Rc;

use super::Reader;
use super::commuting::Reading;
use super::rings::Ring;
use super::tokens::Token;
use crate::arith::{Context, Fp};
use crate::syntax::error::excerpt;
use crate::syntax::{Error, Name, is_name, quote};
use crate::value::Value;

/// Functions that give back the number or the formula that they are given, or the quotient of two.
const CASTS: [&str; 17] = [
    "ZZ",
    "QQ",
    "Integer",
    "Rational",
    "Fraction",
    "int",
    "sympify",
    "expand",
    "simplify",
    "normal",
    "Expand",
    "Simplify",
    "Together",
    "Factor",
    "InputForm",
    "ToOrePolynomial",
    "Normal",
];

#[derive(Clone)]
pub enum Meaning {
    Variable(Name),
    /// The derivation in a given variable or, with `None`, in whichever variable it meets.
    Derivation(Option<Name>),
    /// The Euler operator x·D, with its variable as for `Derivation`.
    Euler(Option<Name>),
    Value(Value),
    /// The value of an earlier entry.
    Entry(usize),
    Ring(Rc<Ring>),
    Refused(Error),
}

/// A meaning, and the prime field in which the file declared it.
#[derive(Clone)]
pub struct Binding {
    pub meaning: Meaning,
    pub field: Option<Fp>,
    pub declared: bool,
}

impl From<Meaning> for Binding {
    fn from(meaning: Meaning) -> Binding {
        Binding {
            meaning,
            field: None,
            declared: false,
        }
    }
}

impl Binding {
    /// Whether two bindings of one name, at two places of a file, are certainly the same.
    pub fn is_same(&self, other: &Binding) -> bool {
        let (a, b) = (&self.meaning, &other.meaning);
        self.field == other.field
            && match (a, b) {
                (Meaning::Entry(a), Meaning::Entry(b)) => a == b,
                (Meaning::Ring(a), Meaning::Ring(b)) => {
                    a.field == b.field && a.variable == b.variable && a.composes == b.composes
                }
                _ => discriminant(a) == discriminant(b) && a.variable() == b.variable(),
            }
    }
}

/// A name as the key of a record, for a hint that shows how to pass `names`.
pub fn as_key(name: &str) -> String {
    let shown = excerpt(name);
    if is_name(name) { shown } else { quote(&shown) }
}

impl Meaning {
    /// The meaning of a name for `value`: the variable, D or theta if it equals one of those.
    pub fn of(value: Value, context: &Context) -> Meaning {
        let variable = value.variable().cloned();
        let is_derivation = |value: &Value| {
            let parts = value.parts().ok().and_then(|parts| {
                Some(parts.items()?.map(|part| lifted(&part)).collect::<Vec<_>>())
            });
            parts.is_some_and(|parts| parts == [Some(0), Some(1)])
        };
        if value.order() == Some(1) {
            if is_derivation(&value) {
                return Meaning::Derivation(variable);
            }
            if Reading::CommutingTheta
                .admit(value.clone(), context)
                .is_ok_and(|symbol| is_derivation(&symbol))
            {
                return Meaning::Euler(variable);
            }
        }
        match variable {
            Some(name) if is_variable(&value) => Meaning::Variable(name),
            _ => Meaning::Value(value),
        }
    }

    pub fn is_derivation(&self) -> bool {
        matches!(self, Meaning::Derivation(_) | Meaning::Euler(_))
    }

    pub fn variable(&self) -> Option<&Name> {
        match self {
            Meaning::Variable(name) => Some(name),
            Meaning::Derivation(name) | Meaning::Euler(name) => name.as_ref(),
            Meaning::Value(value) if !value.has_constant_coefficients() => value.variable(),
            _ => None,
        }
    }
}

/// A constant as a machine word, if it is a residue or a small natural number.
fn lifted(value: &Value) -> Option<u64> {
    match value.as_scalar()? {
        Value::Residue(_, c) => Some(c),
        number => number.as_integer()?.try_into().ok(),
    }
}

fn is_variable(value: &Value) -> bool {
    use crate::arith::Poly;
    use crate::value::Shape;
    match value {
        Value::Rational(a) => a.shape == Shape::Function(Poly::x(a.field()).into()),
        Value::Modular(a) => a.stride == 1 && a.shape == Shape::Function(Poly::x(a.field()).into()),
        _ => false,
    }
}

/// The meanings that names have at some point of a file.
pub struct Names<'a> {
    reader: &'a Reader<'a>,
    given: HashMap<Name, Binding>,
    bound: HashMap<Name, Binding>,
    /// Every name in the file.
    mentioned: HashSet<Name>,
    /// The file has no usual derivation, so that `d` is one and no parameter.
    d_derives: bool,
}

fn is_letter(name: &str) -> bool {
    name.chars().count() == 1 && name != "D" && name.chars().all(char::is_alphabetic)
}

impl<'a> Names<'a> {
    pub fn new(reader: &'a Reader<'a>, tokens: &[Token]) -> Self {
        let given = reader.options.names.iter().map(|(name, value)| {
            let binding = Binding {
                meaning: Meaning::of(value.clone(), reader.context),
                field: value.field(),
                declared: false,
            };
            (
                if matches!(&**name, "θ" | "ϑ" | "Θ") {
                    "theta".into()
                } else {
                    name.clone()
                },
                binding,
            )
        });
        let mut names = Names {
            reader,
            given: given.collect(),
            bound: HashMap::new(),
            mentioned: tokens.iter().filter_map(Token::name).cloned().collect(),
            d_derives: false,
        };
        let derives = |name: &Name| {
            names.find(name).meaning.is_derivation()
                || matches!(&**name, "Der" | "Euler" | "Subscript" | "diff")
        };
        let has_primes = tokens
            .iter()
            .any(|token| matches!(token.lexeme, super::tokens::Lexeme::Primes(_)));
        names.d_derives =
            !has_primes && !reader.wants_matrices() && !names.mentioned.iter().any(derives);
        names
    }

    pub fn bind(&mut self, name: &Name, binding: Binding) {
        if self.given.contains_key(name) && matches!(binding.meaning, Meaning::Entry(_)) {
            self.reader.note(format!(
                "`names` replaces the value that {} gives `{name}`",
                self.reader.source.name()
            ));
        }
        self.bound.insert(name.clone(), binding);
    }

    pub fn unbind(&mut self, name: &str) {
        self.bound.remove(name);
    }

    pub fn clear(&mut self) {
        self.bound.clear();
    }

    pub fn is_bound(&self, name: &str) -> bool {
        self.bound.contains_key(name)
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.given.contains_key(name)
    }

    pub fn is_mentioned(&self, name: &str) -> bool {
        let is_theta = matches!(name, "θ" | "ϑ" | "Θ");
        self.mentioned
            .contains(if is_theta { "theta" } else { name })
    }

    pub fn find(&self, name: &Name) -> Binding {
        match (self.given.get(name), self.bound.get(name)) {
            (Some(given), Some(bound)) if bound.declared => Binding {
                meaning: given.meaning.clone(),
                ..bound.clone()
            },
            (Some(given), _) => given.clone(),
            (_, Some(bound)) => match &bound.meaning {
                Meaning::Derivation(Some(variable)) => Binding {
                    meaning: self.renamed(Meaning::Derivation, variable),
                    ..bound.clone()
                },
                Meaning::Euler(Some(variable)) => Binding {
                    meaning: self.renamed(Meaning::Euler, variable),
                    ..bound.clone()
                },
                _ => bound.clone(),
            },
            _ => self.customary(name).into(),
        }
    }

    /// The derivation in `variable`, or in the variable to which the option `names` renames it.
    fn renamed(&self, kind: fn(Option<Name>) -> Meaning, variable: &str) -> Meaning {
        match self.given.get(variable).map(|given| &given.meaning) {
            None => kind(Some(variable.into())),
            Some(Meaning::Variable(new)) => kind(Some(new.clone())),
            Some(_) => no_variable(variable),
        }
    }

    fn derivation(&self, kind: fn(Option<Name>) -> Meaning, variable: &str) -> Meaning {
        match self.bound.get(variable).map(|bound| &bound.meaning) {
            Some(Meaning::Entry(_)) if !self.given.contains_key(variable) => no_variable(variable),
            Some(Meaning::Variable(own)) => self.renamed(kind, own),
            _ => self.renamed(kind, variable),
        }
    }

    fn is_declared(&self, name: &str) -> bool {
        self.reader
            .options
            .variables
            .iter()
            .any(|variable| **variable == *name)
    }

    /// What a name means when nothing says otherwise.
    pub fn customary(&self, name: &Name) -> Meaning {
        let is_known =
            |variable: &str| self.mentioned.contains(variable) || self.is_declared(variable);
        let is_derived = |prefix| self.mentioned.contains(&*format!("{prefix}{name}"));
        match &**name {
            _ if self.is_declared(name) => return Meaning::Variable(name.clone()),
            "D" | "∂" => return Meaning::Derivation(None),
            "d" if self.d_derives => return Meaning::Derivation(None),
            "DF" if !is_known("F") => return Meaning::Derivation(None),
            "theta" | "Theta" => return Meaning::Euler(None),
            "I" | "π" if !is_derived("D") => {
                let error = Error::new(format!("`{name}` is a number that is not rational"));
                return Meaning::Refused(error.with_hint(format!(
                    "dfq computes over Q and F_p; if it stands for something else, say so, as in names = {{{name}: 1/2}}"
                )));
            }
            "S" if self.mentioned.contains("sympy") => return Meaning::Ring(Rc::default()),
            _ if CASTS.contains(&&**name) => return Meaning::Ring(Rc::default()),
            _ => {}
        }
        let after = |prefix: &str| {
            let rest = name.strip_prefix(prefix)?;
            if prefix.contains('[') {
                rest.strip_suffix(']')
            } else {
                Some(rest)
            }
        };
        let is_variable =
            |rest: &&str| is_letter(rest) || is_known(rest) && !matches!(*rest, "theta" | "D");
        if let Some(variable) = ["Der[", "Subscript[D,", "D_", "d_", "∂_", "∂", "D", "d"]
            .into_iter()
            .filter_map(after)
            .find(is_variable)
        {
            return self.derivation(Meaning::Derivation, variable);
        }
        let is_usual =
            |rest: &&str| is_known(rest) && is_variable(rest) || matches!(*rest, "x" | "t" | "z");
        if let Some(variable) = ["Euler[", "theta_", "Theta_", "T"]
            .into_iter()
            .filter_map(after)
            .find(is_usual)
        {
            return self.derivation(Meaning::Euler, variable);
        }
        if is_letter(name) || ["D", "d", "∂_", "D_"].into_iter().any(is_derived) {
            return Meaning::Variable(name.clone());
        }
        Meaning::Refused(self.unknown(name))
    }

    fn unknown(&self, name: &str) -> Error {
        let key = as_key(name);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_shift = name
            .strip_prefix('S')
            .is_some_and(|rest| self.mentioned.contains(rest));
        let hint = if is_shift {
            "a shift makes a recurrence; write it with an unknown, as in (n + 1)*a(n + 1) = 2*a(n)"
                .into()
        } else if stem.len() < name.len()
            && matches!(stem, "x" | "t" | "z" | "D" | "Dx" | "Dt" | "Dz" | "theta")
        {
            format!(
                "if an exponent was lost, write `{stem}^{}`; or say what it stands for, as in names = {{{key}: 1/2}}",
                excerpt(&name[stem.len()..])
            )
        } else {
            format!(
                "say what it stands for, as in names = {{{key}: 1/2}} or names = {{{key}: theta}}"
            )
        };
        Error::new(format!("unknown name `{}`", excerpt(name))).with_hint(hint)
    }
}

fn no_variable(name: &str) -> Meaning {
    Meaning::Refused(
        Error::new(format!(
            "this is the derivation in `{name}`, which has been given a value"
        ))
        .with_hint("`pullback` changes the variable of an operator after it is read"),
    )
}
