//! The declarations of rings in Sage, Magma, Maple and FriCAS: their primes, variables and derivations.

mod declarations;

use crate::arith::Fp;
use crate::import::derivatives::for_each_node;
use crate::import::entries::Catalogue;
use crate::import::names::Meaning;
use crate::syntax::error::excerpt;
use crate::syntax::tree::{Argument, Expr, Kind};
use crate::syntax::{Error, Name, Result};
use crate::value::prime_field;

#[derive(Clone, Default)]
pub struct Ring {
    pub field: Option<Fp>,
    /// The variable of the ring or of its coefficients, if there is just one.
    pub variable: Option<Name>,
    pub generators: Vec<(Name, Meaning)>,
    /// The ring is one of operators, where `*` composes.
    pub composes: bool,
}

const RATIONAL: [&str; 9] = [
    "QQ",
    "ZZ",
    "QQbar",
    "AA",
    "SR",
    "Rationals",
    "RationalField",
    "Integers",
    "IntegerRing",
];
const FINITE: [&str; 7] = [
    "GF",
    "FiniteField",
    "GaloisField",
    "PrimeField",
    "Integers",
    "Zmod",
    "IntegerModRing",
];
const POLYNOMIAL: [&str; 7] = [
    "PolynomialRing",
    "PolynomialAlgebra",
    "FunctionField",
    "RationalFunctionField",
    "LaurentPolynomialRing",
    "PowerSeriesRing",
    "RationalDifferentialField",
];

/// The name of the function or the method that a node calls, what it is called on, and the arguments.
fn call(expr: &Expr) -> Option<(&str, Option<&Expr>, &[Argument])> {
    let Kind::Call(callee, arguments) = &expr.kind else {
        return None;
    };
    match &callee.kind {
        Kind::Name(name) => Some((name, None, arguments)),
        Kind::Field(object, method) => Some((method, Some(object), arguments)),
        _ => None,
    }
}

/// The names in the strings of some arguments, such as `'x, y'` or `names=('x',)`.
fn quoted_names<'e>(arguments: impl IntoIterator<Item = &'e Expr>) -> Vec<Name> {
    let mut names = Vec::new();
    for argument in arguments {
        let value = match &argument.kind {
            Kind::Equation(pair)
                if pair[0]
                    .name()
                    .is_some_and(|key| matches!(&**key, "name" | "names" | "var")) =>
            {
                &pair[1]
            }
            Kind::Equation(_) => continue,
            _ => argument,
        };
        for_each_node(value, &mut |node| {
            if let Kind::Text(text) = &node.kind {
                names.extend(
                    text.split([',', ' '])
                        .filter(|name| !name.is_empty())
                        .map(Name::from),
                );
            }
        });
    }
    names
}

fn values(arguments: &[Argument]) -> impl Iterator<Item = &Expr> {
    arguments.iter().map(|argument| &argument.value)
}

/// Whether a word of a statement that was not understood could declare a ring or a prime.
pub fn names_a_ring(word: &str) -> bool {
    let is_numerical = word.starts_with("Real") || word.starts_with("Complex");
    let builds = ["Ring", "Field", "Algebra", "_algebra"]
        .iter()
        .any(|kind| word.ends_with(kind));
    FINITE.contains(&word)
        || builds && !is_numerical
        || matches!(word, "DifferentialOperators" | "PF" | "change_ring")
}

pub fn unknown_ring() -> Error {
    Error::new("dfq cannot tell what this declaration means")
        .with_hint("it knows polynomials and fractions over Q and F_p, with D or theta; delete the line, and say what its names stand for with `names`")
}

impl Catalogue<'_> {
    fn prime(&mut self, expr: &Expr) -> Result<Fp> {
        let field = prime_field(&self.value_here(expr)?)
            .map_err(|error| error.with_hint("dfq computes over Q and over prime fields"));
        self.reader.placed(field, expr.span)
    }

    fn required(&mut self, expr: &Expr) -> Result<Ring> {
        self.ring(expr, &[])?
            .ok_or_else(|| unknown_ring().at(&self.reader.source, expr.span))
    }

    fn base(&mut self, arguments: &[Argument], call: &Expr) -> Result<Ring> {
        match arguments.first() {
            Some(first) => self.required(&first.value),
            None => self.reader.refuse(unknown_ring(), call.span),
        }
    }

    /// The ring that a node builds, if it builds one. `named` are the names between `<` and `>`.
    fn ring(&mut self, expr: &Expr, named: &[Name]) -> Result<Option<Ring>> {
        let names_or = |quoted: Vec<Name>| {
            if named.is_empty() {
                quoted
            } else {
                named.to_vec()
            }
        };
        let ring = match (&expr.kind, call(expr)) {
            (Kind::Name(name), _) if self.names.is_bound(name) => {
                match self.names.find(name).meaning {
                    Meaning::Ring(ring) => (*ring).clone(),
                    _ => return Ok(None),
                }
            }
            (Kind::Name(name), _) if RATIONAL.contains(&&**name) => Ring::default(),
            (Kind::Index(base, inside), _) => {
                let Some(base) = self.ring(base, &[])? else {
                    return Ok(None);
                };
                let mut names = quoted_names(inside);
                match &**inside {
                    // R['d', der] is a skew ring.
                    [first, _, ..]
                        if matches!(first.kind, Kind::Text(_)) && names.len() < inside.len() =>
                    {
                        return self.reader.refuse(unknown_ring(), expr.span);
                    }
                    _ => names.extend(inside.iter().filter_map(Expr::name).cloned()),
                }
                self.polynomials(&base, &names_or(names))
            }
            (_, Some((name, None, []))) if RATIONAL.contains(&name) => Ring::default(),
            (_, Some((name, None, [order]))) if FINITE.contains(&name) => Ring {
                field: Some(self.prime(&order.value)?),
                ..Ring::default()
            },
            (_, Some((name, None, _))) if FINITE.contains(&name) => {
                return self.reader.refuse(unknown_ring(), expr.span);
            }
            (_, Some((name, _, arguments))) if POLYNOMIAL.contains(&name) => {
                let base = self.base(arguments, expr)?;
                self.polynomials(&base, &names_or(quoted_names(values(arguments).skip(1))))
            }
            (
                _,
                Some((
                    "Frac" | "FractionField" | "FieldOfFractions" | "fraction_field",
                    object,
                    arguments,
                )),
            ) => {
                let base = match object {
                    Some(object) => self.required(object)?,
                    None => self.base(arguments, expr)?,
                };
                if named.is_empty() {
                    base
                } else {
                    self.polynomials(&base, named)
                }
            }
            (_, Some(("NumberField" | "QuadraticField" | "CyclotomicField", None, arguments))) => {
                let irrational = |name: Name| {
                    let error = Error::new(format!("`{name}` is an algebraic number"))
                        .with_hint("dfq computes over Q and over prime fields");
                    (name, Meaning::Refused(error))
                };
                Ring {
                    generators: names_or(quoted_names(values(arguments)))
                        .into_iter()
                        .map(irrational)
                        .collect(),
                    ..Ring::default()
                }
            }
            (
                _,
                Some((
                    kind @ ("OreAlgebra" | "DifferentialOperatorRing" | "OrePolynomialRing"),
                    _,
                    arguments,
                )),
            ) => {
                let base = self.base(arguments, expr)?;
                let options: Vec<_> = values(arguments).skip(1).collect();
                let (twists, options) =
                    options.split_at(usize::from(kind == "OrePolynomialRing").min(options.len()));
                let is_usual = twists
                    .iter()
                    .all(|twist| matches!(call(twist), Some(("derivation", Some(_), []))));
                if !is_usual
                    || !options.iter().all(|&option| {
                        !quoted_names([option]).is_empty() && !matches!(option.kind, Kind::Tuple(_))
                    })
                {
                    return self.reader.refuse(unknown_ring(), expr.span);
                }
                let quoted = quoted_names(options.iter().copied());
                let own = names_or(quoted.clone());
                let generators = own.iter().enumerate().map(|(i, name)| {
                    let meaning = match kind {
                        "OreAlgebra" => ore_generator(quoted.get(i).unwrap_or(name)),
                        _ => Meaning::Derivation(base.variable.clone()),
                    };
                    (name.clone(), meaning)
                });
                Ring {
                    generators: generators.collect(),
                    composes: true,
                    ..base
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(ring))
    }

    /// A ring of polynomials. Some files take `Dx` or `theta` for one of its variables.
    fn polynomials(&self, base: &Ring, names: &[Name]) -> Ring {
        let generator = |name: &Name| match self.names.customary(name) {
            derivation
                if derivation.is_derivation() && (names.len() > 1 || base.variable.is_some()) =>
            {
                (name.clone(), derivation)
            }
            _ => (name.clone(), Meaning::Variable(name.clone())),
        };
        let variable = match names {
            [only] => Some(only.clone()),
            _ => None,
        };
        Ring {
            field: base.field,
            variable,
            generators: names.iter().map(generator).collect(),
            ..Ring::default()
        }
    }
}

/// In ore_algebra the first letter of a generator tells its kind, and the rest its variable.
fn ore_generator(name: &str) -> Meaning {
    match name.split_at_checked(1) {
        Some(("D", variable)) if !variable.is_empty() => Meaning::Derivation(Some(variable.into())),
        Some(("T", variable)) if !variable.is_empty() => Meaning::Euler(Some(variable.into())),
        _ => Meaning::Refused(
            Error::new(format!(
                "`{}` is no derivation in the algebra that this file declares",
                excerpt(name)
            ))
            .with_hint("dfq reads operators in Dx and in Tx; write a recurrence with an unknown, as in a(n + 1) = 2*a(n)"),
        ),
    }
}
