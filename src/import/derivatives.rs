//! The spellings of a derivative, told from the tree alone.

use crate::syntax::Name;
use crate::syntax::tree::{Argument, Expr, Join, Kind, Relation};

/// The functions and methods that differentiate.
const DIFF: [&str; 7] = [
    "diff",
    "Diff",
    "deriv",
    "derivative",
    "Derivative",
    "differentiate",
    "Differentiate",
];

pub enum Order<'e> {
    Fixed(u64),
    Count(&'e Expr),
    /// The arguments after the function, such as `x, x`, `x$2`, `x, 2` or `(x, 2)`.
    Steps(Vec<&'e Expr>),
}

pub struct Derivative<'e> {
    pub operand: &'e Expr,
    pub order: Order<'e>,
}

pub fn is_named(expr: &Expr, names: &[&str]) -> bool {
    expr.name().is_some_and(|name| names.contains(&&**name))
}

fn values(arguments: &[Argument]) -> Vec<&Expr> {
    arguments.iter().map(|argument| &argument.value).collect()
}

/// The derivative that a node spells in a way that can mean nothing else.
pub fn derivative(expr: &Expr) -> Option<Derivative<'_>> {
    let (operand, order) = match &expr.kind {
        Kind::Derivative(operand, primes) => (&**operand, Order::Fixed(*primes as u64)),
        Kind::Call(_, arguments) if arguments.iter().any(|argument| argument.name.is_some()) => {
            return None;
        }
        Kind::Call(callee, arguments) => match (&callee.kind, &**arguments) {
            // Sage and SymPy: y.diff(x, 2).
            (Kind::Field(operand, method), steps) if DIFF.contains(&&**method) => {
                (&**operand, Order::Steps(values(steps)))
            }
            // FriCAS has D(y(x), x, 2).
            (_, [first, steps @ ..])
                if is_named(callee, &DIFF) || is_named(callee, &["D"]) && !steps.is_empty() =>
            {
                (&first.value, Order::Steps(values(steps)))
            }
            // Sage's D[0, 0](y) and Maple's D[1, 1](y) have an index for each derivative.
            (Kind::Index(d, places), [only])
                if is_named(d, &["D"]) && places.iter().all(is_first_place) =>
            {
                (&only.value, Order::Fixed(places.len() as u64))
            }
            // Maple's `lprint` writes `@@`(D, 2)(y).
            (Kind::Call(repeat, pair), [only])
                if is_named(repeat, &["@@"])
                    && pair.len() == 2
                    && is_named(&pair[0].value, &["D"]) =>
            {
                (&only.value, Order::Count(&pair[1].value))
            }
            _ => return None,
        },
        // Mathematica: Derivative[2][y] and D[y[x], {x, 2}].
        Kind::Index(head, inside) => match (&head.kind, &**inside) {
            (Kind::Index(name, count), [only])
                if is_named(name, &["Derivative"]) && count.len() == 1 =>
            {
                (only, Order::Count(&count[0]))
            }
            (_, [first, steps @ ..])
                if is_named(head, &["D"]) && !steps.is_empty() && !is_first_place(first) =>
            {
                (first, Order::Steps(steps.iter().collect()))
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(Derivative { operand, order })
}

pub fn has_derivative(expr: &Expr) -> bool {
    let mut found = false;
    for_each_node(expr, &mut |node| {
        found = found || derivative(node).is_some()
    });
    found
}

fn is_first_place(index: &Expr) -> bool {
    matches!(&index.kind, Kind::Number(n) if n.is_zero() || n.is_one())
}

/// `y^(4)`, which is a derivative only if y is the unknown.
pub fn bracketed_power(expr: &Expr) -> Option<(&Name, &Expr)> {
    match &expr.kind {
        Kind::Power(pair) if matches!(pair[1].kind, Kind::Group(_)) => {
            Some((pair[0].name()?, &pair[1]))
        }
        _ => None,
    }
}

/// A quotient such as d/dx, dy/dx, d^2 y/dx^2 or d/dx(x y), at the start of a product.
pub struct Leibniz<'e> {
    pub order: u64,
    /// The name in the denominator, such as `dx`.
    pub differential: &'e Name,
    /// The function in the numerator, which is y in `dy`.
    pub function: Option<&'e str>,
    pub operand: Option<&'e Expr>,
    pub negated: bool,
    /// The number of factors of the product that make up the quotient.
    pub length: usize,
}

impl<'e> Leibniz<'e> {
    pub fn variable(&self) -> &'e str {
        &self.differential[1..]
    }
}

/// A name that starts with d, with its exponent or else with the bracket after it.
fn differential(expr: &Expr) -> Option<(&Name, u64, Option<&Expr>)> {
    let (name, order, bracket) = match &expr.ungrouped().kind {
        Kind::Name(name) => (name, 1, None),
        Kind::Power(pair) => match &pair[1].ungrouped().kind {
            Kind::Number(order) => (pair[0].name()?, order.try_into().ok()?, None),
            _ => return None,
        },
        Kind::Call(callee, arguments) if arguments.len() == 1 => {
            (callee.name()?, 1, Some(&arguments[0].value))
        }
        _ => return None,
    };
    name.starts_with('d').then_some((name, order, bracket))
}

pub fn leibniz(factors: &[(Join, Expr)]) -> Option<Leibniz<'_>> {
    let [(join, first), rest @ ..] = factors else {
        return None;
    };
    let (first, negated) = match &first.kind {
        Kind::Negate(inner) => (&**inner, true),
        _ => (first, false),
    };
    let (top, order, bracket) = differential(first).filter(|_| *join != Join::Over)?;
    let (between, below, length) = match rest {
        [(Join::Over, below), ..] => (None, below, 2),
        [
            (Join::Beside | Join::Times, operand),
            (Join::Over, below),
            ..,
        ] if &**top == "d" => (Some(operand), below, 3),
        _ => return None,
    };
    let (differential, same, after) = differential(below).filter(|(name, ..)| name.len() > 1)?;
    let function = top.get(1..).filter(|function| !function.is_empty());
    // The bracket of dy(x)/dx only repeats the variable.
    let bracket = bracket.filter(|point| {
        function.is_none() || point.name().is_none_or(|name| **name != differential[1..])
    });
    let mut operands = [bracket, between, after].into_iter().flatten();
    let operand = operands.next();
    let is_whole = same == order
        && operands.next().is_none()
        && (function.is_none() || operand.is_none() && order == 1);
    is_whole.then_some(Leibniz {
        order,
        differential,
        function,
        operand,
        negated,
        length,
    })
}

/// Whether an item of a set only accompanies an equation. It gives a value at one point, as
/// `y(0) = 1`, `y'[0] == 1` and `(D@@2)(y)(0) = 1` do, or it is a range such as `n >= 1`.
pub fn is_condition(expr: &Expr) -> bool {
    let left = match &expr.kind {
        Kind::Compare(left, rest)
            if matches!(**rest, [(Relation::AtLeast | Relation::Greater, _)]) =>
        {
            return left.name().is_some();
        }
        Kind::Equation(sides) => &sides[0],
        Kind::Compare(left, _) => left,
        _ => return false,
    };
    let is_bracket =
        |(_, factor): &(Join, Expr)| matches!(factor.kind, Kind::Group(_) | Kind::Power(_));
    let point = match &left.kind {
        _ if derivative(left).is_some() => return false,
        Kind::Call(_, arguments) if arguments.len() == 1 => &arguments[0].value,
        Kind::Index(_, indices) if indices.len() == 1 => &indices[0],
        Kind::Product(factors) if factors.iter().all(is_bracket) => match factors.last() {
            Some((Join::Beside, point)) => point,
            _ => return false,
        },
        _ => return false,
    };
    let mut is_constant = true;
    point.for_each_name(&mut |_| is_constant = false);
    is_constant
}

/// Calls `visit` on a node of a formula and on all below it.
pub fn for_each_node<'e>(expr: &'e Expr, visit: &mut dyn FnMut(&'e Expr)) {
    visit(expr);
    let mut walk = |inner: &'e Expr| for_each_node(inner, visit);
    match &expr.kind {
        Kind::Group(inner)
        | Kind::Negate(inner)
        | Kind::Field(inner, _)
        | Kind::Derivative(inner, _) => walk(inner),
        Kind::Power(pair) | Kind::Mod(pair) | Kind::Equation(pair) | Kind::Repeat(pair) => {
            pair.iter().for_each(walk)
        }
        Kind::List(items) | Kind::Tuple(items) => items.iter().for_each(walk),
        Kind::Record(fields) => fields.iter().for_each(|(_, value)| walk(value)),
        Kind::Sum(terms) => terms.iter().for_each(|(_, term)| walk(term)),
        Kind::Product(factors) => factors.iter().for_each(|(_, factor)| walk(factor)),
        Kind::Call(first, rest) => [&**first].into_iter().chain(values(rest)).for_each(walk),
        Kind::Index(first, rest) => [&**first].into_iter().chain(rest).for_each(walk),
        Kind::Compare(first, rest) => [&**first]
            .into_iter()
            .chain(rest.iter().map(|(_, side)| side))
            .for_each(walk),
        _ => {}
    }
}

/// What stands before one value in round or square brackets, and that value.
pub fn before_bracket(expr: &Expr) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        Kind::Call(callee, arguments) => match &**arguments {
            [Argument { name: None, value }] => Some((callee, value)),
            _ => None,
        },
        Kind::Index(whole, indices) if indices.len() == 1 => Some((whole, &indices[0])),
        _ => None,
    }
}
