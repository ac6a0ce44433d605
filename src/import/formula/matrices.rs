//! A matrix, as Mathematica, Maple, Sage, SymPy, Magma, Maxima and PARI write it.

use super::Formula;
use crate::import::derivatives::is_named;
use crate::import::equation::Scope;
use crate::import::names::Meaning;
use crate::import::rings::unknown_ring;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Result};
use crate::value::{Value, prime_field};

/// Maple's options that say how a matrix is stored, and leave its entries as they are.
const STORAGE_OPTIONS: [&str; 4] = ["datatype", "storage", "order", "sparse"];

fn items(expr: &Expr) -> Option<&[Expr]> {
    match &expr.kind {
        Kind::List(items) | Kind::Tuple(items) => Some(items),
        _ => None,
    }
}

/// The arguments of `matrix(…)` and of its like.
fn arguments(expr: &Expr) -> Option<Vec<&Expr>> {
    match &expr.kind {
        Kind::Call(callee, arguments) if is_named(callee, &["matrix", "Matrix", "Mat"]) => {
            Some(arguments.iter().map(|argument| &argument.value).collect())
        }
        Kind::Index(head, inside) if is_named(head, &["MatrixForm"]) => {
            Some(inside.iter().collect())
        }
        _ => None,
    }
}

/// Whether a node is a list of rows, or a call that builds a matrix.
pub fn is_matrix(expr: &Expr) -> bool {
    let is_row = |row| {
        items(row)
            .is_some_and(|row| !row.is_empty() && row.iter().all(|entry| items(entry).is_none()))
    };
    arguments(expr).is_some()
        || items(expr).is_some_and(|rows| !rows.is_empty() && rows.iter().all(is_row))
}

fn unknown_form() -> Error {
    Error::new("dfq cannot tell which matrix this is")
        .with_hint("write it as the list of its rows, as in [[1, x], [0, 1]]")
}

impl Formula<'_> {
    pub(super) fn matrix(&mut self, expr: &Expr) -> Result<Value> {
        let mut one = Value::integer(1);
        let mut sizes = Vec::new();
        let mut lists = Vec::new();
        let arguments = arguments(expr).unwrap_or(vec![expr]);
        for (position, argument) in arguments.iter().enumerate() {
            match &argument.kind {
                Kind::List(_) | Kind::Tuple(_) => lists.push(*argument),
                _ if arguments.len() == 1 => {
                    let entry = self.value(argument)?;
                    return match &expr.kind {
                        // PARI's Mat(a) has one entry, while Maple's Matrix(2) has four.
                        Kind::Call(callee, _) if is_named(callee, &["Mat"]) => {
                            self.calculator().matrix(vec![vec![entry]])
                        }
                        _ if entry.is_matrix() => Ok(entry),
                        _ => Err(unknown_form()),
                    };
                }
                Kind::Number(n) => sizes.push(usize::try_from(n).map_err(|_| unknown_form())?),
                Kind::Equation(option)
                    if is_named(&option[0], &STORAGE_OPTIONS)
                        || is_named(&option[0], &["shape"])
                            && items(&option[1]).is_some_and(<[_]>::is_empty) => {}
                _ if position == 0 => one = self.one_of_ring(argument)?,
                _ => return self.reader.refuse(unknown_form(), argument.span),
            }
        }
        let size = match sizes[..] {
            [] => None,
            [n] => Some((n, n)),
            [height, width] => Some((height, width)),
            _ => return Err(unknown_form()),
        };
        let rows = match (&lists[..], size) {
            ([rows], _) if is_matrix(rows) => self.rows(items(rows).unwrap_or_default())?,
            ([list], Some(size)) => self.filled(items(list).unwrap_or_default(), size)?,
            ([_, ..], None) => self.rows(lists)?,
            _ => return Err(unknown_form()),
        };
        if size.is_some_and(|(height, width)| rows.len() != height || rows[0].len() != width) {
            return Err(Error::new(
                "this matrix does not have the size that it states",
            ));
        }
        self.calculator()
            .multiply(&one, &self.calculator().matrix(rows)?)
    }

    /// The 1 of `QQ`, `GF(p)` or a ring that the file has declared.
    fn one_of_ring(&mut self, ring: &Expr) -> Result<Value> {
        let field = match &ring.kind {
            Kind::Name(name) if &**name == "SR" => None,
            Kind::Name(name) if let Meaning::Ring(ring) = self.meaning(name) => ring.field,
            Kind::Call(callee, order) if is_named(callee, &["GF"]) && order.len() == 1 => {
                Some(prime_field(&self.value(&order[0].value)?)?)
            }
            _ => {
                return self.reader.refuse(
                    unknown_ring().with_hint(
                        "declare the ring on a line of its own, or delete this argument",
                    ),
                    ring.span,
                );
            }
        };
        Ok(field.map_or(Value::integer(1), |field| Value::Residue(field, 1)))
    }

    fn rows<'e>(&mut self, rows: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Vec<Value>>> {
        let entries = |row| items(row).unwrap_or_default().iter();
        rows.into_iter()
            .map(|row| entries(row).map(|entry| self.value(entry)).collect())
            .collect()
    }

    /// The rows from a flat list of all entries, or from Maple's `{(1, 2) = a, …}`, which leaves out zeros.
    fn filled(
        &mut self,
        entries: &[Expr],
        (height, width): (usize, usize),
    ) -> Result<Vec<Vec<Value>>> {
        let is_flat = !entries
            .iter()
            .all(|entry| matches!(entry.kind, Kind::Equation(_)));
        if height.min(width) == 0 || is_flat && height.checked_mul(width) != Some(entries.len()) {
            return Err(Error::new(
                "this matrix does not have the size that it states",
            ));
        }
        let bytes = 8.0 * height as f64 * width as f64 * size_of::<Value>() as f64;
        self.reader.context.reserve(bytes, "this matrix", None)?;
        let mut rows = vec![vec![Value::integer(0); width]; height];
        let from_one = |index: &Expr, count| match &index.kind {
            Kind::Number(n) => usize::try_from(n)
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < count),
            _ => None,
        };
        for (k, entry) in entries.iter().enumerate() {
            match &entry.kind {
                _ if is_flat => rows[k / width][k % width] = self.value(entry)?,
                Kind::Equation(sides)
                    if let Some([i, j]) = items(&sides[0])
                        && let Some((i, j)) = from_one(i, height).zip(from_one(j, width)) =>
                {
                    rows[i][j] = self.value(&sides[1])?
                }
                _ => return self.reader.refuse(unknown_form(), entry.span),
            }
        }
        Ok(rows)
    }
}
