//! Lists, records and ranges.

use std::sync::Arc;

use dashu_base::RemEuclid;
use dashu_int::IBig;

use super::Value;
use crate::arith::Context;
use crate::syntax::error::{Error, Result};
use crate::syntax::limits::max_nesting;
use crate::syntax::tree::Name;

/// Depth and size, known without a walk. The depth is bounded, so that whatever recurses on a
/// value stays within its stack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    depth: usize,
    pub bytes: f64,
}

impl Extent {
    fn include(&mut self, item: &Value) -> Result<()> {
        let below = match item {
            Value::List(list) => list.extent.depth,
            Value::Record(record) => record.extent.depth,
            _ => 0,
        };
        if below >= max_nesting() {
            return Err(Error::new(format!(
                "this value nests deeper than the nesting limit of {}",
                max_nesting()
            )));
        }
        self.depth = self.depth.max(below + 1);
        self.bytes += item.bytes();
        Ok(())
    }
}

/// Where a list comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Plain,
    Sweep,
    /// An interrupted sweep: the primes that had finished.
    PartialSweep,
}

#[derive(Clone, Debug, Default)]
pub struct List {
    items: Vec<Value>,
    pub origin: Origin,
    /// A modulus that is known to leave every item as it is.
    pub reduced_by: Option<u64>,
    pub(super) extent: Extent,
}

impl List {
    pub fn new(items: Vec<Value>) -> Result<List> {
        let mut extent = Extent::default();
        items.iter().try_for_each(|item| extent.include(item))?;
        Ok(List {
            items,
            origin: Origin::Plain,
            reduced_by: None,
            extent,
        })
    }

    pub fn items(&self) -> &[Value] {
        &self.items
    }

    /// Appends an item, within the memory budget.
    pub(crate) fn push(&mut self, item: Value, context: &Context) -> Result<()> {
        self.extent = self.admit(&item, context)?;
        self.store(item);
        Ok(())
    }

    /// Refuses one more item if it would pass the memory budget or the nesting limit.
    pub(crate) fn admit(&self, item: &Value, context: &Context) -> Result<Extent> {
        let mut extent = self.extent;
        extent.include(item)?;
        // A growing vector holds up to twice its items.
        let spare = size_of_val(self.items()) as f64;
        context.reserve(extent.bytes + spare, "this list", None)?;
        Ok(extent)
    }

    /// Appends an item that [`Self::admit`] has passed.
    pub(crate) fn push_admitted(&mut self, item: Value) {
        self.extent.include(&item).ok();
        self.store(item);
    }

    /// With one more item, the list is no sweep any more, and may not be reduced.
    fn store(&mut self, item: Value) {
        self.origin = Origin::Plain;
        self.reduced_by = None;
        self.items.push(item);
    }
}

impl From<List> for Value {
    fn from(list: List) -> Value {
        Value::List(Arc::new(list))
    }
}

#[derive(Debug)]
pub struct Record {
    fields: Vec<(Name, Value)>,
    pub(super) extent: Extent,
}

impl Record {
    /// In the order they were written.
    pub fn fields(&self) -> &[(Name, Value)] {
        &self.fields
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.fields
            .iter()
            .find(|(field, _)| **field == *name)
            .map(|(_, value)| value)
    }
}

/// The integers from `first` to `last`, both included. It compares equal to their list.
#[derive(Debug)]
pub struct Range {
    pub first: IBig,
    pub last: IBig,
}

impl Range {
    pub fn count(&self) -> IBig {
        (&self.last - &self.first + IBig::ONE).max(IBig::ZERO)
    }

    /// Those of its items that could equal a value: the `integer` that it is, and the first in the
    /// class of its `residue` modulo n.
    pub(crate) fn candidates(
        &self,
        integer: Option<IBig>,
        residue: Option<Value>,
        n: Option<IBig>,
    ) -> Vec<Value> {
        let class = residue
            .and_then(Value::into_rational)
            .filter(|c| c.is_int());
        let first_in_class = class
            .zip(n)
            .map(|(c, n)| &self.first + IBig::from((c.numerator() - &self.first).rem_euclid(n)));
        integer
            .into_iter()
            .chain(first_in_class)
            .filter(|n| (&self.first..=&self.last).contains(&n))
            .map(Value::integer)
            .collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = Value> + '_ {
        std::iter::successors(Some(self.first.clone()), |n| Some(n + IBig::ONE))
            .take_while(|n| *n <= self.last)
            .map(Value::integer)
    }
}

impl Value {
    pub fn list(items: impl IntoIterator<Item = Value>) -> Result<Value> {
        List::new(items.into_iter().collect()).map(Value::from)
    }

    pub(crate) fn try_list(items: impl IntoIterator<Item = Result<Value>>) -> Result<Value> {
        List::new(items.into_iter().collect::<Result<_>>()?).map(Value::from)
    }

    pub fn record<N: Into<Name>>(fields: impl IntoIterator<Item = (N, Value)>) -> Result<Value> {
        let fields: Vec<(Name, Value)> = fields
            .into_iter()
            .map(|(name, value)| (name.into(), value))
            .collect();
        let mut extent = Extent::default();
        fields
            .iter()
            .try_for_each(|(_, value)| extent.include(value))?;
        Ok(Value::Record(Arc::new(Record { fields, extent })))
    }

    /// The items of a list or a range, one at a time.
    pub fn items(&self) -> Option<Box<dyn Iterator<Item = Value> + '_>> {
        match self {
            Value::List(list) => Some(Box::new(list.items.iter().cloned())),
            Value::Range(range) => Some(Box::new(range.iter())),
            _ => None,
        }
    }

    /// The item of a list or a range at a position, counted from 0.
    pub(crate) fn item_at(&self, position: u64) -> Option<Value> {
        match self {
            Value::List(list) => list.items.get(usize::try_from(position).ok()?).cloned(),
            Value::Range(range) => Some(&range.first + position)
                .filter(|n| *n <= range.last)
                .map(Value::integer),
            _ => None,
        }
    }

    /// The number of items of a list or a range.
    pub(crate) fn item_count(&self) -> Option<IBig> {
        match self {
            Value::List(list) => Some(list.items.len().into()),
            Value::Range(range) => Some(range.count()),
            _ => None,
        }
    }

    /// A list as it is, and a range written out within the memory budget.
    pub(crate) fn to_list(&self, context: &Context) -> Result<Option<Arc<List>>> {
        match self {
            Value::List(list) => Ok(Some(list.clone())),
            Value::Range(range) => {
                context.reserve(
                    range.count().to_f64().value() * size_of::<Value>() as f64,
                    "this list",
                    None,
                )?;
                Ok(Some(Arc::new(List::new(range.iter().collect())?)))
            }
            _ => Ok(None),
        }
    }

    /// The items of two lists of one length, or the fields of two records with the same names.
    pub(crate) fn paired_with<'v>(
        &'v self,
        other: &'v Value,
    ) -> Option<Box<dyn Iterator<Item = [Value; 2]> + 'v>> {
        match (self, other) {
            (Value::Range(_), Value::Range(_)) => None,
            (Value::Record(r), Value::Record(s)) if r.fields.len() == s.fields.len() => {
                let pairs = r
                    .fields
                    .iter()
                    .map(|(name, value)| Some([value.clone(), s.get(name)?.clone()]));
                Some(Box::new(pairs.collect::<Option<Vec<_>>>()?.into_iter()))
            }
            _ if self.item_count()? != other.item_count()? => None,
            _ => Some(Box::new(
                self.items()?.zip(other.items()?).map(<[Value; 2]>::from),
            )),
        }
    }

    /// Whether it passes `test`, or for a list or a record, whether anything inside does.
    pub(crate) fn any_leaf(&self, test: &dyn Fn(&Value) -> bool) -> bool {
        match self {
            Value::List(list) => list.items.iter().any(|item| item.any_leaf(test)),
            Value::Record(record) => record.fields.iter().any(|(_, value)| value.any_leaf(test)),
            _ => test(self),
        }
    }

    /// The same lists and records around the images of everything else.
    pub(crate) fn map_leaves(
        &self,
        image: &mut dyn FnMut(&Value) -> Result<Value>,
    ) -> Result<Value> {
        match self {
            Value::List(list) => {
                Value::try_list(list.items.iter().map(|item| item.map_leaves(image)))
            }
            Value::Record(record) => {
                let fields = record
                    .fields
                    .iter()
                    .map(|(name, value)| Ok((name.clone(), value.map_leaves(image)?)));
                Value::record(fields.collect::<Result<Vec<_>>>()?)
            }
            _ => image(self),
        }
    }
}
