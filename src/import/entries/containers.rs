//! The lists, records and calls that hold entries.

use super::{Catalogue, EntryOrigin};
use crate::import::derivatives::{for_each_node, is_condition, is_named};
use crate::import::formula::is_matrix;
use crate::import::names::Meaning;
use crate::syntax::Name;
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind};
use crate::value::{Value, prime_field};

/// The functions of other systems whose first argument is an equation or an operator.
pub const TAKE_AN_EQUATION: [&str; 13] = [
    "dsolve",
    "desolve",
    "ode2",
    "DESol",
    "rsolve",
    "DSolve",
    "DSolveValue",
    "RSolve",
    "RecurrenceTable",
    "DifferentialRoot",
    "DifferenceRoot",
    "ToOrePolynomial",
    "HolonomicFunction",
];

impl Catalogue<'_> {
    /// Adds an entry, or one for each operator of a list.
    pub(super) fn expand(&mut self, label: Option<String>, origin: EntryOrigin, expr: Expr) {
        let expr = self.unwrapped(expr);
        if let Kind::Mod(pair) = &expr.kind
            && let (Kind::List(_), Kind::Number(p)) = (&pair[0].kind, &pair[1].kind)
            && let (None, Ok(field)) = (self.modulus, prime_field(&Value::integer(p.clone())))
            && let Kind::Mod(pair) = expr.kind
        {
            let [list, _] = *pair;
            self.modulus = Some(field);
            self.expand(label, origin, list);
            self.modulus = None;
            return;
        }
        let are_conditions = match &expr.kind {
            Kind::List(items) | Kind::Tuple(items) => {
                !items.is_empty() && items.iter().all(is_condition)
            }
            _ => is_condition(&expr),
        };
        if are_conditions {
            self.reader.leave_out(expr.span);
            self.conditions.extend(label);
            return match expr.kind {
                Kind::List(items) | Kind::Tuple(items) => self.loose_conditions.extend(items),
                _ => self.loose_conditions.push(expr),
            };
        }
        if let Some(label) = &label {
            self.conditions.remove(label);
        }
        if let Kind::Record(fields) = expr.kind {
            return self.expand_record(label, origin, fields.into(), expr.span);
        }
        if self.is_one_entry(&expr) {
            let span = expr.span;
            let kind = Kind::Group(Box::new(expr));
            return self.push(label, origin, Expr { kind, span });
        }
        let is_collection = matches!(expr.kind, Kind::List(_) | Kind::Tuple(_));
        if !is_collection || !self.is_differential(&expr) && depth(&expr) < 3 {
            return self.push(label, origin, expr);
        }
        let is_set = matches!(expr.kind, Kind::Tuple(_));
        let (Kind::List(items) | Kind::Tuple(items)) = expr.kind else {
            return;
        };
        let count = items.len();
        // gfun says after an equation which kind of generating function it is for.
        let is_aside = |item: &Expr| {
            is_condition(item)
                || item.name().is_some_and(|name| {
                    matches!(&**name, "ogf" | "egf") || self.conditions.contains(&**name)
                })
        };
        let (aside, mut items): (Vec<_>, Vec<_>) = items.into_iter().partition(is_aside);
        for item in aside
            .iter()
            .filter(|item| item.name().is_none() || is_named(item, &["egf"]))
        {
            self.reader.leave_out(item.span);
        }
        self.loose_conditions
            .extend(aside.into_iter().filter(is_condition));
        match &items[..] {
            // In `dsolve({de, ics})`, the name repeats an entry.
            [only]
                if label.is_none()
                    && count > 1
                    && only.name().is_some_and(|name| {
                        matches!(self.names.find(name).meaning, Meaning::Entry(_))
                    }) => {}
            [_] if count > 1 || is_set => self.expand(label, origin, items.remove(0)),
            [
                Expr {
                    kind: Kind::Text(own),
                    ..
                },
                _,
            ] => self.expand(
                Some(own.to_string()),
                EntryOrigin::Labelled,
                items.remove(1),
            ),
            _ => {
                for (index, item) in items.into_iter().enumerate() {
                    self.expand(
                        label.as_ref().map(|label| format!("{label}[{index}]")),
                        EntryOrigin::Item,
                        item,
                    );
                }
            }
        }
    }

    /// Whether a list is a matrix, or a recurrence with the conditions that say where it starts.
    fn is_one_entry(&self, expr: &Expr) -> bool {
        let (Kind::List(items) | Kind::Tuple(items)) = &expr.kind else {
            return false;
        };
        if self.reader.wants_matrices() {
            return is_matrix(expr);
        }
        let others: Vec<_> = items.iter().filter(|item| !is_condition(item)).collect();
        matches!(others[..], [only] if items.len() > 1 && depth(only) == 0 && self.has_recurrence(only))
    }

    /// Adds an entry for each operator of a record. One with a `name` gives that to its only operator.
    fn expand_record(
        &mut self,
        label: Option<String>,
        origin: EntryOrigin,
        fields: Vec<(Name, Expr)>,
        span: Span,
    ) {
        let is_wanted =
            |(key, value): &(Name, Expr)| &**key == "operator" || self.is_differential(value);
        if !fields.iter().any(is_wanted) {
            let kind = Kind::Record(fields.into());
            return self.push(label, origin, Expr { kind, span });
        }
        let (wanted, others): (Vec<_>, Vec<_>) = fields.into_iter().partition(is_wanted);
        let mut name = None;
        for (key, value) in others {
            match value.kind {
                Kind::Text(text) if &*key == "name" && wanted.len() == 1 => {
                    name = (!text.is_empty()).then(|| text.to_string())
                }
                _ => self.reader.leave_out_named(value.span, &key),
            }
        }
        for (key, value) in wanted {
            let (label, origin) = match &label {
                _ if name.is_some() => (name.take(), EntryOrigin::Labelled),
                _ if &*key == "operator" => (label.clone(), EntryOrigin::Labelled),
                Some(label) => (Some(format!("{label}[{key}]")), EntryOrigin::Item),
                None => (Some(key.to_string()), EntryOrigin::Item),
            };
            self.expand(label, origin, value);
        }
    }

    /// The equation inside `dsolve(…)` and its like, or the operator inside `IVP(…)`.
    pub(super) fn unwrapped(&self, expr: Expr) -> Expr {
        let (head, arguments): (_, Vec<_>) = match &expr.kind {
            Kind::Call(head, arguments) => (
                head,
                arguments.iter().map(|argument| &argument.value).collect(),
            ),
            Kind::Index(head, inside) => (head, inside.iter().collect()),
            _ => return expr,
        };
        let position = match (&head.kind, &expr.kind) {
            _ if is_named(head, &TAKE_AN_EQUATION) => 0,
            (_, Kind::Index(..)) if is_named(head, &["Function"]) => 1,
            // Each of ore_algebra's examples defines its own IVP, with the fields in some order.
            _ if is_named(head, &["IVP"])
                && let [only] = (0..arguments.len())
                    .filter(|&at| self.is_differential(arguments[at]))
                    .collect::<Vec<_>>()[..] =>
            {
                only
            }
            (Kind::Index(root, _), Kind::Index(..))
                if is_named(root, &["DifferentialRoot", "DifferenceRoot"])
                    && matches!(arguments[..], [point] if point.name().is_some()) =>
            {
                let Kind::Index(root, _) = expr.kind else {
                    return expr;
                };
                return self.unwrapped(*root);
            }
            _ => return expr,
        };
        if position >= arguments.len() {
            return expr;
        }
        // An argument that only names the unknown or the variable holds no data.
        for (_, other) in arguments
            .iter()
            .enumerate()
            .filter(|&(at, _)| at != position)
        {
            let mut has_data = false;
            for_each_node(other, &mut |node| {
                has_data |= matches!(node.kind, Kind::Number(_) | Kind::Equation(_))
            });
            if has_data {
                self.reader.leave_out(other.span);
            }
        }
        let inner = match expr.kind {
            Kind::Call(_, arguments) => arguments.into_vec().swap_remove(position).value,
            Kind::Index(_, inside) => inside.into_vec().swap_remove(position),
            _ => return expr,
        };
        match inner.kind {
            Kind::Equation(sides) if is_named(&sides[0], &["dop"]) => {
                let [_, operator] = *sides;
                operator
            }
            _ => self.unwrapped(inner),
        }
    }
}

/// How deep lists nest at the start of a tree.
fn depth(expr: &Expr) -> usize {
    match &expr.kind {
        Kind::List(items) | Kind::Tuple(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}
