//! Which name of an equation is its unknown, and which its variable.

use std::collections::BTreeMap;

use super::derivatives::{
    Order, before_bracket, bracketed_power, derivative, for_each_node, leibniz,
};
use super::entries::names_in;
use crate::syntax::tree::{Expr, Join, Kind};
use crate::syntax::{Error, Name, Result};

/// What a name stands for outside the equation. A role that comes earlier here makes the name a
/// likelier unknown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Free,
    /// A list or the like, which no coefficient could be.
    Data,
    Variable,
    /// A number, a function or an operator, or a function of the language.
    Coefficient,
}

pub struct Unknown {
    pub name: Name,
    /// The name of its variable or index, if the equation shows it.
    pub variable: Option<Name>,
    /// Names that spell a derivative, such as `y_xx` and `D2y`, with its order and variable.
    pub(super) aliases: BTreeMap<Name, (u64, Option<Name>)>,
    /// Names such as `xy`, in which the variable and the unknown stand with no space between them.
    pub(super) glued: Vec<Name>,
    /// Some derivative is spelled in a way that can mean nothing else.
    pub(super) is_certain: bool,
}

/// The name of `y`, `y(x)` or `y'[x]`.
fn function_in(expr: &Expr) -> Option<&Name> {
    let expr = expr.ungrouped();
    match (derivative(expr), before_bracket(expr)) {
        (Some(derivative), _) => function_in(derivative.operand),
        (_, Some((head, inside))) if head.name().is_some_and(|name| &**name == "D") => {
            function_in(inside)
        }
        (_, Some((head, _))) => function_in(head),
        _ => expr.name(),
    }
}

fn mentions(expr: &Expr, wanted: impl Fn(&str) -> bool) -> bool {
    let mut found = false;
    expr.for_each_name(&mut |name| found |= wanted(name));
    found
}

/// The function, the order and the variable in `y_xx`.
fn subscripted(name: &str) -> Option<(&str, u64, &str)> {
    let (function, letters) = name.split_once('_')?;
    let variable = letters
        .get(..1)
        .filter(|letter| matches!(*letter, "x" | "t" | "z"))?;
    let is_function = !matches!(function, "" | "D" | "d" | "∂" | "theta" | "Theta");
    (is_function && letters.trim_start_matches(variable).is_empty()).then_some((
        function,
        letters.len() as u64,
        variable,
    ))
}

/// The `y` of `xy`, if `xy` has no meaning of its own and `y` is among the `names` of the equation.
fn unglued<'n>(name: &str, names: &[&'n Name], role: &dyn Fn(&str) -> Role) -> Option<&'n Name> {
    let rest = name
        .strip_prefix(['x', 't', 'z'])
        .filter(|rest| rest.chars().count() == 1)?;
    let other = names.iter().find(|other| ****other == *rest)?;
    (role(name) == Role::Free && role(other) != Role::Variable).then_some(other)
}

/// The names that could be the unknown, in four groups of falling certainty: those with an explicit
/// derivative, with a likely one such as `y^(2)`, with a point as in `y(x)`, and all free names.
fn candidates(expr: &Expr, role: &dyn Fn(&str) -> Role) -> [Vec<Name>; 4] {
    let [mut certain, mut likely, mut called, mut free] = [const { Vec::<Name>::new() }; 4];
    for_each_node(expr, &mut |node| {
        if let Some(derivative) = derivative(node) {
            certain.extend(function_in(derivative.operand).cloned());
        } else if let Some((head, inside)) = before_bracket(node) {
            match head.name() {
                Some(name) if &**name == "D" => likely.extend(function_in(inside).cloned()),
                Some(name) if inside.name().is_some() && role(name) <= Role::Data => {
                    called.push(name.clone())
                }
                _ => {}
            }
        }
        likely.extend(bracketed_power(node).map(|(name, _)| name.clone()));
        match &node.kind {
            Kind::Name(name) if role(name) == Role::Free => match subscripted(name) {
                Some((function, ..)) => likely.push(function.into()),
                None if &**name != "d" => free.push(name.clone()),
                None => {}
            },
            Kind::Product(factors) => {
                for at in 0..factors.len() {
                    if let Some(quotient) = leibniz(&factors[at..]) {
                        certain.extend(
                            quotient
                                .function
                                .map(Name::from)
                                .or_else(|| quotient.operand.and_then(function_in).cloned()),
                        );
                    } else if let [
                        (_, operator),
                        (
                            Join::Beside,
                            Expr {
                                kind: Kind::Group(inside),
                                ..
                            },
                        ),
                        ..,
                    ] = &factors[at..]
                        && matches!(&operator.ungrouped().kind, Kind::Power(pair) if pair[0].name().is_some_and(|name| &**name == "D"))
                    {
                        likely.extend(inside.name().cloned());
                    }
                }
            }
            _ => {}
        }
    });
    free.sort();
    free.dedup();
    // Matlab's D2y spells a derivative of y, and is no candidate itself.
    let is_marked = |name: &Name| {
        name.strip_prefix('D').is_some_and(|rest| {
            free.iter()
                .any(|other| **other == *rest.trim_start_matches(|c: char| c.is_ascii_digit()))
        })
    };
    let free = free
        .iter()
        .filter(|name| !is_marked(name))
        .cloned()
        .collect();
    [certain, likely, called, free]
}

/// The name whose role makes it the likeliest unknown. It is an error if two are equally likely.
pub(super) fn likeliest(
    mut names: Vec<Name>,
    role: &dyn Fn(&str) -> Role,
    what: &str,
) -> Result<Option<Name>> {
    let best = names.iter().map(|name| role(name)).min();
    names.retain(|name| Some(role(name)) == best);
    names.sort();
    names.dedup();
    match &names[..] {
        [first, second, ..] => Err(Error::new(format!(
            "both `{first}` and `{second}` could be {what}"
        ))
        .with_hint(
            "the equation must be linear in one unknown, and its coefficients must be known",
        )),
        _ => Ok(names.pop()),
    }
}

impl Unknown {
    /// The unknown of a differential equation, if it has one. `left` is a name before its `=`.
    pub fn of(
        left: Option<&Name>,
        expr: &Expr,
        role: &dyn Fn(&str) -> Role,
    ) -> Result<Option<Unknown>> {
        let names: Vec<_> = left.into_iter().chain(names_in(expr)).collect();
        let function_of = |name: Name| unglued(&name, &names, role).cloned().unwrap_or(name);
        let [certain, likely, called, free] = candidates(expr, role)
            .map(|found| found.into_iter().map(function_of).collect::<Vec<_>>());
        let is_certain = !certain.is_empty();
        let is_y = |name: &str| name == "y";
        let has_y = mentions(expr, is_y);
        // With y in the equation, another name is the unknown only if it is plainly differentiated.
        let rivals_y = |name: &Name| role(name) < Role::Coefficient;
        let name = if certain.iter().any(|name| is_y(name))
            || has_y
                && !certain.iter().any(rivals_y)
                && (is_certain
                    || likely
                        .iter()
                        .all(|name| role(name) != Role::Free || is_y(name)))
        {
            Some("y".into())
        } else if is_certain {
            likeliest(certain, role, "the unknown")?
        } else {
            let is_power_of_variable = |name: &Name| {
                role(name) >= Role::Variable && !(called.is_empty() && free.is_empty())
            };
            let likely: Vec<_> = likely
                .into_iter()
                .filter(|name| !is_power_of_variable(name))
                .collect();
            let names = [likely, called, free]
                .into_iter()
                .find(|names| !names.is_empty());
            likeliest(names.unwrap_or_default(), role, "the unknown")?
        };
        Ok(name.or(left.cloned()).map(|name| Unknown {
            is_certain,
            ..Unknown::named(name, &names, expr, role)
        }))
    }

    fn named(name: Name, names: &[&Name], expr: &Expr, role: &dyn Fn(&str) -> Role) -> Unknown {
        let mut aliases = BTreeMap::new();
        for &other in names {
            let alias = match (
                subscripted(other),
                other
                    .strip_suffix(&*name)
                    .and_then(|mark| mark.strip_prefix('D')),
            ) {
                (Some((function, order, variable)), _) if *function == *name => {
                    Some((order, Some(variable.into())))
                }
                (_, Some("")) => Some((1, None)),
                (_, Some(digits)) => digits.parse().ok().map(|order| (order, None)),
                _ => None,
            };
            if let Some(alias) = alias.filter(|_| role(other) == Role::Free) {
                aliases.insert(other.clone(), alias);
            }
        }
        let glued = names
            .iter()
            .filter(|other| unglued(other, names, role) == Some(&name));
        let mut unknown = Unknown {
            glued: glued.map(|&other| other.clone()).collect(),
            name,
            variable: None,
            aliases,
            is_certain: false,
        };
        unknown.variable = unknown.variable_in(expr);
        unknown
    }

    /// Whether a name is the unknown, its differential or one of its derivatives.
    pub(super) fn is_spelled(&self, name: &str) -> bool {
        *name == *self.name
            || name.strip_prefix('d') == Some(&self.name)
            || self.aliases.contains_key(name)
            || self.is_glued(name)
    }

    pub(super) fn is_glued(&self, name: &str) -> bool {
        self.glued.iter().any(|glued| **glued == *name)
    }

    pub(super) fn is_in(&self, expr: &Expr) -> bool {
        mentions(expr, |name| self.is_spelled(name))
    }

    fn variable_in(&self, expr: &Expr) -> Option<Name> {
        let mut found: Option<Name> = None;
        for_each_node(expr, &mut |node| {
            if found.is_some() {
                return;
            }
            let named = match (derivative(node), before_bracket(node), &node.kind) {
                (Some(derivative), ..) => match derivative.order {
                    Order::Steps(steps) => steps.first().and_then(|step| {
                        let mut first = None;
                        step.for_each_name(&mut |name| {
                            _ = first.get_or_insert_with(|| name.clone())
                        });
                        first
                    }),
                    _ => None,
                },
                (_, Some((head, point)), _) if self.is_in(head) => point.name().cloned(),
                (.., Kind::Product(factors)) => {
                    (0..factors.len()).find_map(|at| match &factors[at..] {
                        [
                            (_, head),
                            (
                                Join::Beside,
                                point @ Expr {
                                    kind: Kind::Group(_),
                                    ..
                                },
                            ),
                            ..,
                        ] if self.is_in(head) => point.ungrouped().name().cloned(),
                        rest => leibniz(rest).map(|quotient| quotient.variable().into()),
                    })
                }
                _ => None,
            };
            found = named.filter(|name| *name != self.name);
        });
        found
    }
}
