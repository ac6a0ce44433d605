//! The bindings that last from one statement to the next.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Evaluator;
use super::interruption::InterruptedSweep;
use super::notes::Noted;
use crate::arith::Context;
use crate::builtins::Frontend;
use crate::syntax::Name;
use crate::syntax::Script;
use crate::syntax::error::Result;
use crate::value::{NameMap, Value};

/// The variables that need no `var`.
pub const STANDARD_VARIABLES: [&str; 3] = ["x", "t", "z"];

/// Bound names, declared variables and the last result. A clone is a cheap snapshot.
#[derive(Clone, Default)]
pub struct Session {
    bindings: Arc<NameMap<Name, Value>>,
    declared: Arc<BTreeSet<Name>>,
    pub(crate) last: Option<Value>,
    /// The names that a lesson bound, and the user has not bound since.
    from_lessons: Arc<BTreeSet<Name>>,
    pub(super) noted: Noted,
    /// The state of `random`.
    pub(crate) random: u64,
    /// The sweep that was interrupted in the latest statement, if one was.
    pub(crate) interrupted: Option<InterruptedSweep>,
}

impl Session {
    /// Runs one statement of a script. What was bound before an error stays bound, and so does a
    /// sweep that an interruption cut short.
    pub(crate) fn execute(
        &mut self,
        script: &Script,
        index: usize,
        host: &mut dyn Frontend,
        context: &Context,
    ) -> Result<()> {
        host.announce(&script.announcement(index, false))?;
        self.interrupted = None;
        let mut evaluator = Evaluator::new(self, host, context, &script.source);
        evaluator
            .statement(&script.statements[index], true)
            .map_err(|error| evaluator.stopped_at(&script.statements[index..], error))
    }

    #[inline]
    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.bindings.get(name)
    }

    /// The value of `%`.
    pub(crate) fn last(&self) -> Option<&Value> {
        self.last.as_ref()
    }

    /// By name.
    pub(crate) fn bindings(&self) -> impl Iterator<Item = (&Name, &Value)> {
        let mut bindings: Vec<_> = self.bindings.iter().collect();
        bindings.sort_unstable_by_key(|&(name, _)| name);
        bindings.into_iter()
    }

    /// `x`, `t`, `z` and the declared variables, rebound or not.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &str> {
        STANDARD_VARIABLES.into_iter().chain(self.declared())
    }

    pub(crate) fn declared(&self) -> impl Iterator<Item = &str> {
        self.declared.iter().map(|name| &**name)
    }

    pub(crate) fn is_variable(&self, name: &str) -> bool {
        STANDARD_VARIABLES.contains(&name) || self.declared.contains(name)
    }

    /// Makes `name` known as a variable. A binding of that name still hides it.
    pub(crate) fn declare(&mut self, name: &str) {
        if !self.is_variable(name) {
            Arc::make_mut(&mut self.declared).insert(name.into());
        }
    }

    /// Takes over the names of a lesson, but for those that are the user's own, and returns these.
    pub(super) fn adopt(&mut self, lesson: &Session) -> Vec<Name> {
        let is_taken = |this: &Session, name: &str| {
            this.is_variable(name) || this.get(name).is_some() && !this.from_lessons.contains(name)
        };
        for variable in lesson.declared() {
            if !is_taken(self, variable) {
                self.declare(variable);
                self.rebind(&variable.into(), None);
            }
        }
        let mut kept = Vec::new();
        for (name, value) in lesson.bindings() {
            if is_taken(self, name) {
                kept.push(name.clone());
                continue;
            }
            self.rebind(name, Some(value.clone()));
            Arc::make_mut(&mut self.from_lessons).insert(name.clone());
        }
        kept
    }

    /// Binds or unbinds a name, and returns its old value.
    pub(crate) fn rebind(&mut self, name: &Name, value: Option<Value>) -> Option<Value> {
        if self.from_lessons.contains(name) {
            Arc::make_mut(&mut self.from_lessons).remove(name);
        }
        let bindings = Arc::make_mut(&mut self.bindings);
        match value {
            Some(value) if let Some(slot) = bindings.get_mut(name) => {
                Some(std::mem::replace(slot, value))
            }
            Some(value) => bindings.insert(name.clone(), value),
            None => bindings.remove(name),
        }
    }
}
