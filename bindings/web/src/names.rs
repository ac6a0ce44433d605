//! The page keeps a copy of each value as text, from which a new engine gets its names back.

use std::collections::{BTreeMap, BTreeSet};

use dfq::{Object, Session, Transcript};
use serde_json::json;

use crate::context;
use crate::host::tell;

/// The name under which the last result is kept.
const LAST: &str = "%";

/// A larger value would take seconds to write out and to read back.
const LARGEST_SAVED_BYTES: u64 = 1 << 20;

/// The rows of a sweep are short as text, and may have taken hours.
const LARGEST_SAVED_SWEEP_BYTES: u64 = 32 << 20;

/// What the page has been told of a session.
#[derive(Default)]
pub struct Ledger {
    values: BTreeMap<String, Object>,
    preamble: String,
    /// The names whose values the page has not got yet.
    unsaved: BTreeSet<String>,
}

/// `%` is no name, so it is saved under one.
fn saved_name(name: &str) -> &str {
    if name == LAST { "last_result" } else { name }
}

fn saved(name: &str, value: &Object) -> Option<String> {
    let limit = if value.is_sweep() {
        LARGEST_SAVED_SWEEP_BYTES
    } else {
        LARGEST_SAVED_BYTES
    };
    if value.bytes() > limit {
        return None;
    }
    let mut alone = Session::default();
    alone.set(saved_name(name), value.clone()).ok()?;
    alone.save(&context()).ok()
}

impl Ledger {
    /// Tells the page which of its copies are out of date.
    pub fn note_changes(&mut self, session: &Session) {
        let last = session.last_result().map(|value| (LAST, value));
        let mut bound = Vec::new();
        for (name, value) in session.values().chain(last) {
            if self.values.get(name).is_none_or(|old| !old.is(&value)) {
                self.values.insert(name.into(), value);
                self.unsaved.insert(name.into());
                bound.push(name);
            }
        }
        let is_gone = |name: &String, _: &mut Object| name != LAST && session.value(name).is_none();
        let gone = self.values.extract_if(.., is_gone);
        let unbound: Vec<String> = gone.map(|(name, _)| name).collect();
        let preamble = session.preamble();
        if !bound.is_empty() || !unbound.is_empty() || preamble != self.preamble {
            tell(
                json!({"kind": "changed", "bound": bound, "unbound": unbound, "preamble": preamble}),
            );
            self.preamble = preamble;
        }
    }

    /// Gives the page the copies that it lacks, but for those that are too large.
    pub fn save(&mut self) {
        for name in std::mem::take(&mut self.unsaved) {
            if let Some(text) = self.values.get(&name).and_then(|value| saved(&name, value)) {
                tell(json!({"kind": "saved", "name": name, "text": text}));
            }
        }
    }

    pub fn restore(&mut self, session: &mut Session, name: &str, saved: &str) -> Option<()> {
        let mut alone = Session::default();
        let mut host = Transcript::default();
        alone.load(saved, &mut host, &context()).ok()?;
        let value = alone.value(saved_name(name))?;
        if name == LAST {
            session.set_last_result(Some(value.clone()));
        } else {
            session.set(name, value.clone()).ok()?;
        }
        self.values.insert(name.into(), value);
        Some(())
    }
}
