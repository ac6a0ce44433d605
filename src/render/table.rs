//! A list of records, seen as rows and columns.

use std::collections::HashSet;

use super::local_solution::SolutionFormula;
use crate::value::Value;
use crate::value::{Origin, Record};

/// The header of a sweep that met no prime.
const SWEEP_COLUMNS: [&str; 3] = ["p", "solutions", "curvature"];

pub struct Table<'a> {
    /// Every field of any row, in the order they first occur.
    pub columns: Vec<&'a str>,
    pub rows: Vec<&'a Record>,
}

impl<'a> Table<'a> {
    pub fn of(value: &'a Value) -> Option<Self> {
        match value {
            Value::List(list) if list.items().first().and_then(SolutionFormula::of).is_some() => {
                None
            }
            Value::List(list) if list.items().is_empty() && list.origin != Origin::Plain => {
                Some(Table {
                    columns: SWEEP_COLUMNS.into(),
                    rows: Vec::new(),
                })
            }
            Value::List(list) => Self::of_rows(list.items()),
            _ => None,
        }
    }

    pub fn of_rows(items: &'a [Value]) -> Option<Self> {
        let record = |item: &'a Value| match item {
            Value::Record(record) => Some(&**record),
            _ => None,
        };
        let rows: Vec<&Record> = items.iter().map(record).collect::<Option<_>>()?;
        let mut seen = HashSet::new();
        let names = rows
            .iter()
            .flat_map(|row| row.fields())
            .map(|(name, _)| &**name);
        let columns: Vec<&str> = names.filter(|name| seen.insert(*name)).collect();
        (!columns.is_empty()).then_some(Table { columns, rows })
    }

    /// A field that is missing or `none` leaves its cell empty.
    pub fn cells(&self, row: &'a Record) -> impl Iterator<Item = Option<&'a Value>> {
        self.columns.iter().map(move |name| {
            row.get(name)
                .filter(|value| !matches!(value, Value::Nothing))
        })
    }
}
