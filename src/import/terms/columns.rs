//! The terms in a table: which column holds them, and which their indices.

use super::list::{number, with_advice_to_cut};
use super::pad;
use crate::import::tokens::scan;
use crate::import::{Reader, some_of};
use crate::syntax::error::excerpt;
use crate::syntax::source::Span;
use crate::syntax::{Error, Result, quote};
use crate::value::Value;

/// A column of indices starts below this.
const SMALL_INTEGERS: usize = 1_000_000;

/// How the user names a column.
pub enum Column {
    Named(String),
    /// From 0.
    Position(usize),
}

pub struct TableCell {
    pub span: Span,
    /// The value of a formula. A cell without one is read from its text.
    pub value: Option<Result<Value>>,
}

pub struct Table {
    /// Empty if the table has none.
    pub header: Vec<String>,
    pub width: usize,
    /// At least one.
    pub rows: Vec<(Span, Vec<TableCell>)>,
    /// The first column holds the names that R gives to rows, which count from 1.
    pub has_row_names: bool,
}

/// The step in which some numbers rise, if it is always the same.
pub fn step_of(numbers: &[usize]) -> Option<usize> {
    let step = numbers
        .get(1)?
        .checked_sub(numbers[0])
        .filter(|&step| step > 0)?;
    let is_even = numbers
        .windows(2)
        .all(|pair| pair[1].checked_sub(pair[0]) == Some(step));
    is_even.then_some(step)
}

/// Whether some integers are small and never fall, as indices and primes do. A column of a wrapped
/// list soon outgrows the square of its length.
pub fn is_like_indices(numbers: &[usize]) -> bool {
    let [first, .., last] = numbers else {
        return false;
    };
    let rises_evenly = numbers.len() > 2 && step_of(numbers).is_some();
    numbers.is_sorted()
        && *first < SMALL_INTEGERS
        && (rises_evenly || (last - first).isqrt() < numbers.len())
}

pub fn no_exponent() -> Error {
    Error::new("an index is the exponent of its term, and this is no exponent of a power series")
        .with_hint("shift the indices to start at 0, or delete the terms before that index")
}

impl Table {
    pub fn terms(&self, reader: &Reader) -> Result<Vec<Value>> {
        if let Some((span, row)) = self.rows.iter().find(|(_, row)| row.len() != self.width) {
            let rule = match self.width {
                2 => "a row of this table has an index and a term".into(),
                width => format!("the rows of this table have {width} cells"),
            };
            let error = Error::new(format!("{rule}, and this one has {}", row.len()));
            return reader.refuse(error.with_hint("mend the row, or pass layout = \"joined\" if the file is one list; `#` starts a comment"), *span);
        }
        let (column, index) = self.choose(reader)?;
        let mut terms = Vec::new();
        let mut indices: Vec<usize> = Vec::new();
        for (span, row) in &self.rows {
            reader.context.check()?;
            if let Some(index) = index {
                let next = self.next_index(reader, &indices, &row[index])?;
                reader.placed(pad(reader, &mut terms, next), *span)?;
                indices.push(next);
            }
            let term = value_of(reader, &row[column]);
            terms
                .push(term.map_err(|error| with_advice_to_cut(reader, error, *span, terms.len()))?);
        }
        if let Some(step) = step_of(&indices).filter(|&step| step > 1) {
            reader.note(format!(
                "the indices rise in steps of {step}, and the terms between them are taken to be 0"
            ));
        }
        Ok(terms)
    }

    /// The columns of the terms and of the indices.
    fn choose(&self, reader: &Reader) -> Result<(usize, Option<usize>)> {
        let options = &reader.options;
        let find = |column: &Option<Column>| {
            column
                .as_ref()
                .map(|column| self.position(reader, column))
                .transpose()
        };
        let (column, index) = (find(&options.column)?, find(&options.index)?);
        let is_filled = |&k: &usize| {
            self.header.get(k).is_some_and(|name| !name.is_empty())
                || self
                    .rows
                    .iter()
                    .any(|(_, row)| !row[k].span.range().is_empty())
                || self.width == 2
        };
        let filled: Vec<_> = (0..self.width).filter(is_filled).collect();
        // pandas and R put a column with no header before the user's own, to number the rows.
        let numbers_rows = self.has_row_names
            || filled.len() > 2 && self.header.first().is_some_and(String::is_empty);
        let own: Vec<_> = filled
            .iter()
            .copied()
            .filter(|&k| k > 0 || !numbers_rows)
            .collect();
        let column = match (column, &own[..]) {
            (Some(column), _) => column,
            (_, &[other, named]) if Some(named) == index => other,
            (_, &[only] | &[_, only]) => only,
            _ => return reader.refuse(self.several_columns(reader), self.rows[0].0),
        };
        if index == Some(column) {
            return Err(Error::new(
                "the terms and their indices cannot be in the same column",
            ));
        }
        let is_index = |&first: &usize| {
            first != column && (own.len() == 2 || self.rises_evenly(reader, first))
        };
        let default = own.first().copied().filter(is_index);
        let index = index.or(default);
        let others = filled.iter().filter(|&&k| k != column && Some(k) != index);
        let others: Vec<_> = others.map(|&k| self.label(k)).collect();
        if !others.is_empty() {
            let indexed = index.map_or("start at x^0".into(), |k| {
                format!("have their indices in column {}", self.label(k))
            });
            let others = some_of(others.into_iter());
            reader.note(format!(
                "the terms of column {} {indexed}; the columns left out are {others}",
                self.label(column)
            ));
        }
        Ok((column, index))
    }

    /// A column as the user would name it.
    fn label(&self, k: usize) -> String {
        match self.header.get(k) {
            Some(name)
                if !name.is_empty()
                    && self.header.iter().filter(|other| *other == name).count() == 1 =>
            {
                quote(name)
            }
            _ => k.to_string(),
        }
    }

    fn position(&self, reader: &Reader, column: &Column) -> Result<usize> {
        let headed = |fits: &dyn Fn(&str) -> bool| -> Vec<_> {
            (0..self.header.len())
                .filter(|&k| fits(&self.header[k]))
                .collect()
        };
        let (found, shown): (Vec<_>, _) = match column {
            Column::Position(k) => (
                (0..self.width).filter(|own| own == k).collect(),
                k.to_string(),
            ),
            Column::Named(name) => {
                let mut found = headed(&|own| own == name);
                if found.is_empty() {
                    found = headed(&|own| own.eq_ignore_ascii_case(name.trim()));
                }
                (found, quote(&excerpt(name)))
            }
        };
        let count = match found[..] {
            [only] => return Ok(only),
            [] => "no",
            _ => "more than one",
        };
        let labels = some_of((0..self.width).map(|k| self.label(k)));
        Err(Error::new(format!(
            "{} has {count} column {shown}",
            reader.source.name()
        ))
        .with_hint(format!("its columns are {labels}")))
    }

    fn rises_evenly(&self, reader: &Reader, k: usize) -> bool {
        let numbers = self
            .rows
            .iter()
            .map(|(_, row)| reader.source.slice(row[k].span).parse().ok());
        let numbers = numbers.collect::<Option<Vec<_>>>();
        numbers.is_some_and(|numbers| numbers.len() == 1 || step_of(&numbers).is_some())
    }

    /// Options that would read this table, for a hint.
    fn likely_options(&self, reader: &Reader) -> String {
        let is_named = |k: &usize| self.header.get(*k).is_none_or(|name| !name.is_empty());
        let index = (0..self.width)
            .filter(is_named)
            .find(|&k| self.rises_evenly(reader, k));
        let holds_numbers = |k: usize| value_of(reader, &self.rows[0].1[k]).is_ok();
        let column = (0..self.width).rfind(|&k| Some(k) != index && holds_numbers(k));
        let index = index.map_or(String::new(), |k| format!(", index = {}", self.label(k)));
        format!("column = {}{index}", self.label(column.unwrap_or(0)))
    }

    fn several_columns(&self, reader: &Reader) -> Error {
        let message = format!(
            "this is a table of {} columns, and any of them could hold the terms",
            self.width
        );
        let options = self.likely_options(reader);
        Error::new(message).with_hint(format!(
            "name theirs, as in {options}, or pass layout = \"joined\" if the file is one list"
        ))
    }

    /// The index in a cell, which must go on from those `before` in their step.
    fn next_index(&self, reader: &Reader, before: &[usize], cell: &TableCell) -> Result<usize> {
        let index = value_of(reader, cell)?
            .as_integer()
            .and_then(|index| usize::try_from(index).ok());
        // Where some column rises evenly, the wrong one was probably taken for the index.
        let other_columns = || {
            let is_likely = (0..self.width).any(|k| self.rises_evenly(reader, k));
            is_likely.then(|| format!("name the columns, as in {}", self.likely_options(reader)))
        };
        let Some(index) = index else {
            let error = other_columns()
                .into_iter()
                .fold(no_exponent(), Error::with_hint);
            return reader.refuse(error, cell.span);
        };
        let message = match *before {
            [.., last] if index <= last => {
                "the indices of a table must rise, and this one does not".into()
            }
            [.., earlier, last] if index - last > last - earlier => {
                format!("the index {} is missing here", 2 * last - earlier)
            }
            [.., earlier, last] if index - last < last - earlier => {
                format!(
                    "the indices rise in steps of {} above, and by {} here",
                    last - earlier,
                    index - last
                )
            }
            _ => return Ok(index),
        };
        let hint = other_columns().unwrap_or_else(|| {
            "the indices of a table rise in even steps; pass layout = \"joined\" if the file is one list".into()
        });
        reader.refuse(Error::new(message).with_hint(hint), cell.span)
    }
}

fn value_of(reader: &Reader, cell: &TableCell) -> Result<Value> {
    let not_a_number = || {
        let error = match reader.source.slice(cell.span) {
            "" => Error::new("expected a number, and this cell is empty"),
            text => Error::new(format!("expected a number, found `{}`", excerpt(text))),
        };
        let hint = "a cell holds an integer or a fraction, with no marks between thousands; `#` starts a comment";
        error.with_hint(hint).at(&reader.source, cell.span)
    };
    if let Some(value) = &cell.value {
        return value.clone()?.as_scalar().ok_or_else(not_a_number);
    }
    let (tokens, _) = scan(reader, cell.span.range())?;
    if tokens
        .first()
        .is_none_or(|first| first.name().is_some() || first.nesting() != 0)
    {
        return Err(not_a_number());
    }
    match number(reader, &tokens)? {
        (value, length) if length == tokens.len() => Ok(Value::Number(value)),
        _ => Err(not_a_number()),
    }
}
