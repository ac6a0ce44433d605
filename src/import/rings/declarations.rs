//! The statements that declare a ring, a generator or an unknown.

use super::{Ring, call, quoted_names, unknown_ring, values};
use crate::arith::Fp;
use crate::import::Product;
use crate::import::entries::Catalogue;
use crate::import::names::{Binding, Meaning};
use crate::syntax::tree::{Argument, Expr, Kind};
use crate::syntax::{Name, Result};
use std::rc::Rc;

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

/// Whether a node declares an unknown: `function('y')(x)`, SymPy's `Function('y')`, or FriCAS's `operator 'y`.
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

impl Catalogue<'_> {
    /// Obeys `targets = expr`, or `ring.<generators> = expr`, if that is a declaration.
    pub fn declare(&mut self, targets: &[Name], generators: &[Name], expr: &Expr) -> Result<bool> {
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

    pub fn declare_symbol(&mut self, name: &Name) {
        self.names.unbind(name);
        if matches!(self.names.customary(name), Meaning::Refused(_)) {
            self.names
                .bind(name, Meaning::Variable(name.clone()).into());
        }
    }

    /// Obeys Maple's pair of a derivation and a variable, such as `[DF, u]`. Its products commute.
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

    /// Obeys Maple's `diff_algebra([Dx, x], characteristic = p)`.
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

    /// The meanings of the three names in ore_algebra's `Dops, x, Dx = DifferentialOperators(QQ, 'x')`.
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
}
