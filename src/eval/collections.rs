//! Lists, comprehensions, indices and fields.

use std::sync::Arc;

use dashu_base::Signed;
use dashu_int::IBig;

use super::Evaluator;
use super::comparison::Setting;
use super::shortcut::Head;
use super::statements::unpack;
use super::terms::{Accumulator, Term};
use crate::builtins;
use crate::builtins::hints;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::source::Span;
use crate::syntax::tree::{Clause, Expr, Kind, Name, Pattern};
use crate::value::Value;
use crate::value::{Ground, List, Range, Shape, over_field};

impl Evaluator<'_> {
    pub(super) fn list(&mut self, items: &[Expr]) -> Result<Value> {
        let mut list = List::default();
        for item in items {
            let value = self.eval(item)?;
            self.placed(list.push(value, &self.context), item.span)?;
        }
        Ok(list.into())
    }

    pub(super) fn iterable(&mut self, expr: &Expr) -> Result<Value> {
        let value = self.eval(expr)?;
        if value.item_count().is_some() {
            return Ok(value);
        }
        Err(self.not_iterable(&value, expr.span))
    }

    pub(super) fn not_iterable(&self, value: &Value, span: Span) -> Error {
        Error::new(format!(
            "expected a list or a range, found {}",
            value.described()
        ))
        .with_hint("a range reads `1..n`, and a list `[a, b]`")
        .at(&self.source, span)
    }

    pub(super) fn comprehension(&mut self, item: &Expr, clauses: &[Clause]) -> Result<Value> {
        let mut list = List::default();
        self.each(item, clauses, true, &mut |this, known| {
            list.push(known.map_or_else(|| this.eval(item), Ok)?, &this.context)
        })?;
        Ok(list.into())
    }

    /// The sum of a list. That of a comprehension is taken term by term, with no list.
    pub fn sum_of(&mut self, list: &Expr) -> Result<Value> {
        let mut sum = Accumulator::default();
        if let Kind::Comprehension(item, clauses) = &list.kind {
            self.each(item, clauses, false, &mut |this, known| {
                let term = match known.or_else(|| this.shortcut(item)) {
                    Some(value) => Term::Value(value),
                    None => this.term(item)?,
                };
                this.accumulate(&mut sum, term)
            })?;
        } else {
            let items = self.iterable(list)?;
            if let Value::Range(range) = &items {
                let twice = range.count() * (&range.first + &range.last);
                return self.enter(Value::integer(twice / 2));
            }
            for item in items.items().into_iter().flatten() {
                self.accumulate(&mut sum, Term::Value(self.enter(item)?))?;
            }
        }
        self.total(sum)
    }

    /// The product of no factors. It is a polynomial if the factors of a comprehension would plainly
    /// have been, so that `f(5)` substitutes for it as for any longer product.
    pub(super) fn empty_product(&mut self, list: &Expr) -> Result<Value> {
        let Kind::Comprehension(item, clauses) = &list.ungrouped().kind else {
            return Ok(Value::integer(1));
        };
        let is_local = |name: &Name| {
            clauses.iter().any(|clause| matches!(clause, Clause::For(pattern, _) if pattern.names().contains(name)))
        };
        let mut variable = None;
        let mut others_are_numbers = true;
        item.for_each_name(&mut |name| match self.bound(name) {
            _ if is_local(name) => {}
            None if self.is_indeterminate(name) => variable = Some(name),
            None => others_are_numbers = false,
            Some(value) => others_are_numbers &= !value.any_leaf(&|leaf| !leaf.is_scalar()),
        });
        let Some(variable) = variable.filter(|_| others_are_numbers) else {
            return Ok(Value::integer(1));
        };
        let variable = self.name(variable)?;
        let one = self.raise(variable, &IBig::ZERO)?;
        self.densify(one, None)
    }

    /// Calls `visit` for each binding that the clauses give, with the value of `item` if the
    /// shortcut has found it. With `kept`, each binding yields an item of a list.
    fn each(
        &mut self,
        item: &Expr,
        clauses: &[Clause],
        kept: bool,
        visit: &mut dyn FnMut(&mut Self, Option<Value>) -> Result<()>,
    ) -> Result<()> {
        let (pattern, list, rest) = match clauses {
            [] => return visit(self, None),
            [Clause::If(condition), rest @ ..] if self.passes(condition)? => {
                return self.each(item, rest, kept, visit);
            }
            [Clause::If(_), ..] => return Ok(()),
            [Clause::For(pattern, list), rest @ ..] => (pattern, list, rest),
        };
        let items = self.iterable(list)?;
        if let (Value::Range(range), true, []) = (&items, kept, rest) {
            self.context.reserve(
                range.count().to_f64().value() * size_of::<Value>() as f64,
                "this list",
                None,
            )?;
        }
        let outer = self.locals.len();
        let (mut next, mut is_short) = (0, rest.is_empty());
        self.nested(list.span, |this| {
            loop {
                if let (Pattern::Name(name), true) = (pattern, is_short) {
                    let values = this.items_by_shortcut(Head::For(name, &items, next), item);
                    (next, is_short) = (next + values.len() as u64, !values.is_empty());
                    values
                        .into_iter()
                        .try_for_each(|value| visit(this, Some(value)))?;
                }
                let Some(value) = items.item_at(next) else {
                    return Ok(());
                };
                next += 1;
                this.context.check()?;
                match pattern {
                    Pattern::Name(name) => this.locals.push((name.clone(), value)),
                    _ => this.locals.extend(unpack(pattern, value)?),
                }
                let outcome = this.each(item, rest, kept, visit);
                this.locals.truncate(outer);
                outcome?;
            }
        })
    }

    fn passes(&mut self, condition: &Expr) -> Result<bool> {
        self.comparing(Setting::Filter, |this| this.truth(condition))
    }

    pub(super) fn record(&mut self, fields: &[(Name, Expr)]) -> Result<Value> {
        let fields = fields
            .iter()
            .map(|(name, value)| Ok((name.clone(), self.eval(value)?)));
        let record = Value::record(fields.collect::<Result<Vec<_>>>()?)?;
        self.context.reserve(record.bytes(), "this record", None)?;
        Ok(record)
    }

    pub(super) fn index(&mut self, whole: &Expr, indices: &[Expr]) -> Result<Value> {
        let mut value = self.eval(whole)?;
        let mut rest = indices;
        while let Some((first, after)) = rest.split_first() {
            (value, rest) = match after.split_first() {
                _ if !value.is_matrix() => (self.item(&value, first)?, after),
                Some((column, after)) => (self.entry(&value, first, Some(column))?, after),
                None => (self.entry(&value, first, None)?, after),
            };
        }
        self.enter(value)
    }

    /// An entry of a matrix, or a row as a list.
    fn entry(&mut self, matrix: &Value, row: &Expr, column: Option<&Expr>) -> Result<Value> {
        over_field!([matrix], |field| {
            let whole = field.view(matrix)?;
            let Shape::Matrix(m) = &whole.shape else {
                return Ok(matrix.clone());
            };
            let i = self.position(row, m.rows(), "rows")?;
            match column {
                Some(column) => {
                    Ok(whole.part(m[(i, self.position(column, m.cols(), "columns")?)].clone()))
                }
                None => Value::list(m.row(i).iter().map(|entry| whole.part(entry.clone()))),
            }
        })
    }

    fn item(&mut self, whole: &Value, index: &Expr) -> Result<Value> {
        match (whole, &index.kind) {
            (Value::List(_) | Value::Range(_), Kind::Range(ends)) => {
                self.slice(whole, &ends[0], Some(&ends[1]))
            }
            (Value::List(_) | Value::Range(_), Kind::Onward(first)) => {
                self.slice(whole, first, None)
            }
            (Value::List(list), _) => {
                Ok(list.items()[self.position(index, list.items().len(), "items")?].clone())
            }
            (Value::Range(range), _) => {
                let n = self.integer(index, "an index")?;
                if n.is_negative() || n >= range.count() {
                    return Err(
                        out_of_range(&n, &range.count(), "items").at(&self.source, index.span)
                    );
                }
                Ok(Value::integer(&range.first + n))
            }
            (Value::Record(_), Kind::Text(name)) => field_of(whole, name),
            _ => Err(
                Error::new(format!("cannot index {}", whole.described())).with_hint(match whole {
                    Value::Record(_) => "a field is read as `r.name`",
                    Value::Function(_) | Value::Builtin(_) => {
                        "a function takes its arguments in round brackets"
                    }
                    _ => "lists and matrices take indices; `coeffs(v)` is the list of coefficients",
                }),
            ),
        }
    }

    /// The items from `first` to `last`, or to the end. An empty slice may lie just past either end.
    fn slice(&mut self, whole: &Value, first: &Expr, last: Option<&Expr>) -> Result<Value> {
        let count = whole.item_count().unwrap_or_default();
        let start = self.integer(first, "an index")?;
        if start.is_negative() || start > count {
            return Err(out_of_range(&start, &count, "items").at(&self.source, first.span));
        }
        let mut end = count.clone();
        if let Some(last) = last {
            let index = self.integer(last, "an index")?;
            end = &index + IBig::ONE;
            // In Python, v[1..-1] would count from the end.
            if end > count || index.is_negative() && end != start {
                return Err(out_of_range(&index, &count, "items").at(&self.source, last.span));
            }
        }
        match whole {
            Value::Range(range) => Ok(Value::Range(Arc::new(Range {
                first: &range.first + start,
                last: &range.first + end - IBig::ONE,
            }))),
            _ => {
                let [start, end] = [start, end].map(|n| usize::try_from(n).unwrap_or(usize::MAX));
                let list = whole.to_list(&self.context)?.unwrap_or_default();
                Value::list(
                    list.items()
                        .get(start..end)
                        .unwrap_or_default()
                        .iter()
                        .cloned(),
                )
            }
        }
    }

    fn position(&mut self, index: &Expr, count: usize, things: &str) -> Result<usize> {
        let n = self.integer(index, "an index")?;
        usize::try_from(&n)
            .ok()
            .filter(|&at| at < count)
            .ok_or_else(|| out_of_range(&n, &count.into(), things).at(&self.source, index.span))
    }

    pub(super) fn field(&mut self, whole: &Expr, name: &str) -> Result<Value> {
        let record = self.eval(whole)?;
        self.enter(field_of(&record, name)?)
    }
}

fn out_of_range(index: &IBig, count: &IBig, things: &str) -> Error {
    let hint = if index.is_negative() {
        "the last item is v[len(v) - 1]"
    } else {
        "indices start at 0"
    };
    Error::new(format!(
        "the index {} is out of range: the number of {things} is {}",
        excerpt(&index.to_string()),
        excerpt(&count.to_string())
    ))
    .with_hint(hint)
}

fn field_of(whole: &Value, name: &str) -> Result<Value> {
    let Value::Record(record) = whole else {
        let error = Error::new(format!("{} has no field `{name}`", whole.described()));
        return Err(
            error.with_hint(match (whole, hints::from_other_systems(name)) {
                (_, Some(hint)) => hint,
                _ if builtins::find(name).is_some() => {
                    format!("`{name}` is a function: write {name}(…)")
                }
                (Value::List(_), _) => {
                    format!("a column of a table is [row.{name} for row in table]")
                }
                _ => "only records have fields; `*` multiplies".into(),
            }),
        );
    };
    record.get(name).cloned().ok_or_else(|| {
        let names: Vec<&str> = record.fields().iter().map(|(field, _)| &**field).collect();
        let hint = hints::nearest(name, names.iter().copied())
            .unwrap_or_else(|| format!("its fields are: {}", names.join(", ")));
        Error::new(format!("this record has no field `{name}`")).with_hint(hint)
    })
}
