//! A hash that equal values share, by which `unique` compares few of them.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Ground, Value};
use crate::arith::{Fp, Poly, Rationals};

/// A range equals its list, and may be endless.
const ITEMS_HASHED: usize = 1 << 12;

/// Hashes the values of one list.
pub struct Fingerprints {
    /// A value over Q equals its image in the field that it meets, so that image is hashed.
    field: Option<Fp>,
    /// With several primes, or a series, equality is not transitive, and no hash can follow it.
    skips_algebraic: bool,
}

impl Fingerprints {
    pub fn for_items_of(list: &Value) -> Self {
        let fields = RefCell::new(BTreeMap::new());
        let has_series = Cell::new(false);
        list.any_leaf(&|leaf| {
            let field = leaf.field().map(|field| (field.p(), field));
            fields.borrow_mut().extend(field);
            has_series.set(has_series.get() || leaf.is_series());
            false
        });
        let fields = fields.into_inner();
        Fingerprints {
            field: fields.values().next().copied(),
            skips_algebraic: fields.len() > 1 || has_series.get(),
        }
    }

    pub fn of(&self, value: &Value) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.feed(value, &mut hasher);
        hasher.finish()
    }

    fn feed(&self, value: &Value, hasher: &mut DefaultHasher) {
        if let Some(items) = value.items() {
            let items = items.take(ITEMS_HASHED);
            return items.for_each(|item| self.feed(&item, hasher));
        }
        match (value, self.field) {
            (Value::Text(text), _) => text.hash(hasher),
            (Value::Bool(truth), _) => truth.hash(hasher),
            (Value::Record(record), _) => {
                // The order of the fields does not count.
                let hashes = record
                    .fields()
                    .iter()
                    .map(|(name, field)| (name, self.of(field)));
                hashes.collect::<BTreeMap<_, _>>().hash(hasher);
            }
            _ if self.skips_algebraic => {}
            (_, Some(field)) => feed_terms(&field, value, hasher),
            (_, None) => feed_terms(&Rationals, value, hasher),
        }
    }
}

/// Hashes the terms that are not zero. So a number, the constant polynomial and the operator of
/// order 0 agree, and so do a matrix and the list of its rows.
fn feed_terms<F: Ground<Elem: Hash>>(field: &F, value: &Value, hasher: &mut DefaultHasher) {
    let Ok(whole) = field.view(value) else {
        return;
    };
    let mut feed = |f: &Poly<F>| {
        let terms = f.coeffs().iter().zip(0u128..);
        for (c, degree) in terms.filter(|(c, _)| !field.is_zero(c)) {
            (c, degree * u128::from(whole.stride)).hash(hasher);
        }
    };
    for part in whole.shape.parts().iter().filter(|part| !part.is_zero()) {
        feed(&part.numerator());
        feed(part.denominator());
    }
}
