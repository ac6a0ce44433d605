//! The declarations of rings in Sage, Magma, Maple and FriCAS: their primes, variables and derivations.

use std::rc::Rc;

use super::Product;
use super::derivatives::for_each_node;
use super::entries::Catalogue;
use super::names::{Binding, Meaning};
use crate::arith::Fp;
use crate::syntax::error::excerpt;
use crate::syntax::tree::{Argument, Expr, Kind};
use crate::syntax::{Error, Name, Result};
use crate::value::prime_field;

#[derive(Clone, Default)]
pub struct Ring {
    pub field: Option<Fp>,
    /// Its variable, or that of its coefficients, if there is just one.
    pub variable: Option<Name>,
    pub generators: Vec<(Name, Meaning)>,
    /// It is a ring of operators, where `*` composes.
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
    /// Obeys `targets = expr`, or `ring.<generators> = expr`, if that is a declaration.
    pub(super) fn declare(
        &mut self,
        targets: &[Name],
        generators: &[Name],
        expr: &Expr,
    ) -> Result<bool> {
        let meanings = match (call(expr), &expr.kind) {
            (_, Kind::List(pair)) if targets.len() == 1 && &*targets[0] == "_Envdiffopdomain" => {
                return self.declare_maple_domain(pair, None).map(|()| true);
            }
            (Some(("diff_algebra", None, arguments)), _) => {
                return self.declare_maple_algebra(arguments).map(|()| true);
            }
            (_, Kind::Index(head, _))
                if head.name().is_some_and(|name| &**name == "OreAlgebra") =>
            {
                return Ok(true);
            }
            (Some(("var" | "symbols" | "Symbol", _, arguments)), _) => {
                let names = if targets.is_empty() {
                    quoted_names(values(arguments))
                } else {
                    targets.to_vec()
                };
                names.iter().for_each(|name| self.declare_symbol(name));
                return Ok(true);
            }
            _ if is_unknown_function(expr) => {
                targets.iter().for_each(|name| self.names.unbind(name));
                return Ok(true);
            }
            (Some(("DifferentialOperators", _, arguments)), _) => {
                self.differential_operators(targets, arguments)?
            }
            (Some(("polygen", None, arguments)), _) if targets.len() == 1 => {
                let base = self.base(arguments, expr)?;
                generators_of(&self.polynomials(&base, targets))
            }
            (
                Some((
                    method @ ("gen" | "gens" | "_first_ngens" | "objgen" | "objgens"),
                    Some(object),
                    arguments,
                )),
                _,
            ) => {
                let ring = self.required(object)?;
                let mut meanings = generators_of(&ring);
                if method == "gen" && !arguments.is_empty() {
                    let index = self
                        .value_here(&arguments[0].value)?
                        .as_integer()
                        .and_then(|index| usize::try_from(index).ok());
                    meanings = index
                        .and_then(|index| meanings.get(index))
                        .cloned()
                        .into_iter()
                        .collect();
                }
                if method.starts_with("obj") {
                    meanings.insert(0, binding(Meaning::Ring(Rc::new(ring.clone())), ring.field));
                }
                meanings
            }
            // Sage's R.0 and Magma's R.1.
            (_, Kind::Field(object, index)) if matches!(&**index, "0" | "1") => {
                generators_of(&self.required(object)?)
            }
            _ => {
                let Some(ring) = self.ring(expr, generators)? else {
                    return Ok(false);
                };
                for ((name, _), meaning) in ring.generators.iter().zip(generators_of(&ring)) {
                    self.names.bind(name, meaning);
                }
                self.enter(&ring);
                vec![binding(Meaning::Ring(Rc::new(ring.clone())), ring.field)]
            }
        };
        if meanings.len() != targets.len() && !targets.is_empty() {
            return self.reader.refuse(unknown_ring(), expr.span);
        }
        for (name, meaning) in targets.iter().zip(meanings) {
            match &meaning.meaning {
                Meaning::Ring(ring) => self.enter(ring),
                Meaning::Variable(_) => self.ring.field = meaning.field,
                _ => {}
            }
            self.names.bind(name, meaning);
        }
        Ok(true)
    }

    /// Makes a ring the one of the entries that follow and name no other.
    fn enter(&mut self, ring: &Ring) {
        if ring.variable.is_some() {
            self.ring = ring.clone();
        }
        if ring.composes {
            self.product = Product::Composed;
        }
    }

    pub(super) fn declare_symbol(&mut self, name: &Name) {
        self.names.unbind(name);
        if matches!(self.names.customary(name), Meaning::Refused(_)) {
            self.names
                .bind(name, Meaning::Variable(name.clone()).into());
        }
    }

    /// `[DF, u]`. Maple's products commute.
    fn declare_maple_domain(&mut self, pair: &[Expr], field: Option<Fp>) -> Result<()> {
        let [Some(derivation), Some(variable)] =
            pair.iter().map(Expr::name).collect::<Vec<_>>()[..]
        else {
            return Err(unknown_ring());
        };
        self.names.bind(
            variable,
            binding(Meaning::Variable(variable.clone()), field),
        );
        self.names.bind(
            derivation,
            binding(Meaning::Derivation(Some(variable.clone())), field),
        );
        self.product = Product::Commutative;
        Ok(())
    }

    /// `diff_algebra([Dx, x], characteristic = p)`.
    fn declare_maple_algebra(&mut self, arguments: &[Argument]) -> Result<()> {
        let mut field = None;
        for option in values(arguments).skip(1) {
            match &option.kind {
                Kind::Equation(pair)
                    if pair[0].name().is_some_and(|key| &**key == "characteristic") =>
                {
                    let zero = self
                        .value_here(&pair[1])?
                        .as_integer()
                        .is_some_and(|n| n.is_zero());
                    field = if zero {
                        None
                    } else {
                        Some(self.prime(&pair[1])?)
                    };
                }
                Kind::Equation(pair)
                    if pair[0]
                        .name()
                        .is_some_and(|key| matches!(&**key, "comm" | "polynom")) => {}
                _ => return self.reader.refuse(unknown_ring(), option.span),
            }
        }
        match values(arguments).next().map(|domain| &domain.kind) {
            Some(Kind::List(pair)) => self.declare_maple_domain(pair, field),
            _ => Err(unknown_ring()),
        }
    }

    /// `Dops, x, Dx = DifferentialOperators(QQ, 'x')`.
    fn differential_operators(
        &mut self,
        targets: &[Name],
        arguments: &[Argument],
    ) -> Result<Vec<Binding>> {
        let mut field = None;
        for argument in values(arguments) {
            match &argument.kind {
                Kind::Text(_) => {}
                Kind::Equation(pair) if matches!(pair[1].kind, Kind::Text(_)) => {}
                Kind::Equation(pair) => field = self.required(&pair[1])?.field,
                _ => field = self.required(argument)?.field,
            }
        }
        let own = targets.get(1).filter(|name| &***name != "_").cloned();
        let variable = own
            .or(quoted_names(values(arguments)).pop())
            .unwrap_or_else(|| "x".into());
        let derivation = Meaning::Derivation(Some(variable.clone()));
        let generators = vec![(format!("D{variable}").into(), derivation.clone())];
        let ring = Ring {
            field,
            variable: Some(variable.clone()),
            generators,
            composes: true,
        };
        self.enter(&ring);
        let meanings = [
            Meaning::Ring(Rc::new(ring)),
            Meaning::Variable(variable),
            derivation,
        ];
        Ok(meanings.map(|meaning| binding(meaning, field)).into())
    }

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

fn binding(meaning: Meaning, field: Option<Fp>) -> Binding {
    Binding {
        meaning,
        field,
        declared: true,
    }
}

fn generators_of(ring: &Ring) -> Vec<Binding> {
    ring.generators
        .iter()
        .map(|(_, meaning)| binding(meaning.clone(), ring.field))
        .collect()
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
            .with_hint("dfq reads operators in Dx and in Tx; `rec` reads a recurrence"),
        ),
    }
}

/// `function('y')(x)`, SymPy's `Function('y')`, or FriCAS's `operator 'y`.
fn is_unknown_function(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Call(callee, _) => {
            matches!(call(expr), Some(("function" | "Function" | "operator", ..)))
                || is_unknown_function(callee)
        }
        Kind::Product(factors) => {
            factors.len() == 2
                && factors[0]
                    .1
                    .name()
                    .is_some_and(|name| &**name == "operator")
        }
        _ => false,
    }
}
