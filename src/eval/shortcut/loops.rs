//! Assignments, and whole rounds of a loop, in the short way.
//!
//! The names that a round assigns stay operands until the try ends, so a loop neither makes values
//! nor looks these names up. A round that gives up half way leaves no trace.

use super::operand::Operand;
use super::{MOST_LEVELS, Shortcut};
use crate::eval::Evaluator;
use crate::eval::blocks::Manner;
use crate::syntax::tree::{Expr, Name, Pattern, Statement, StatementKind};
use crate::value::Value;

/// The most rounds of one try. Between tries, the loop checks for an interruption.
const MOST_ROUNDS: u64 = 256;

/// What starts a round of a loop.
#[derive(Clone, Copy)]
pub(in crate::eval) enum Head<'a> {
    While(&'a Expr),
    /// The name, the list or the range, and the position of its next item.
    For(&'a Name, &'a Value, u64),
}

impl Evaluator<'_> {
    /// Assigns `expr` to `name`, if that can be done in the short way.
    #[inline(never)]
    pub(in crate::eval) fn assigns_by_shortcut(
        &mut self,
        name: &Name,
        expr: &Expr,
        manner: Manner,
    ) -> bool {
        let Some(value) = self.shortcut(expr) else {
            return false;
        };
        if manner != Manner::Valued {
            self.session.last = Some(value.clone());
        }
        self.rebind(name, Some(value));
        true
    }

    /// Runs some of the next rounds of a loop in the short way, and returns their number.
    #[inline(never)]
    pub(in crate::eval) fn rounds_by_shortcut(
        &mut self,
        head: Head,
        body: &[Statement],
        manner: Manner,
    ) -> u64 {
        let Some(mut shortcut) = Shortcut::new(self) else {
            return 0;
        };
        let (mut rounds, mut assigned, mut last) = (0, Vec::new(), None);
        while rounds < MOST_ROUNDS
            && shortcut.start_round(head, rounds).is_some()
            && let Some(result) = shortcut.perform(body)
        {
            rounds += 1;
            assigned.clone_from(&shortcut.assigned);
            last = result.or(last);
        }
        let value = |operand| shortcut.arithmetic.value(operand);
        let last = last.and_then(value).filter(|_| manner != Manner::Valued);
        let bindings: Vec<_> = assigned
            .into_iter()
            .map(|(name, operand)| (name.clone(), value(operand)))
            .collect();
        for (name, value) in bindings {
            self.rebind(&name, value);
        }
        if last.is_some() {
            self.session.last = last;
        }
        rounds
    }

    /// Some of the next items of a comprehension, had in the short way.
    #[inline(never)]
    pub(in crate::eval) fn items_by_shortcut(&self, head: Head, item: &Expr) -> Vec<Value> {
        let Some(mut shortcut) = Shortcut::new(self) else {
            return Vec::new();
        };
        let next_item = |round| {
            shortcut.arithmetic.clear();
            shortcut.start_round(head, round)?;
            shortcut.value(item)
        };
        (0..MOST_ROUNDS).map_while(next_item).collect()
    }
}

impl<'a> Shortcut<'a, '_> {
    /// Gives up at the end of the loop too, and leaves it to the general way to find that.
    fn start_round(&mut self, head: Head<'a>, rounds: u64) -> Option<()> {
        let (name, item) = match head {
            Head::While(condition) => return self.truth(condition)?.then_some(()),
            Head::For(name, Value::List(list), next) => {
                let item = list.items().get((next + rounds) as usize)?;
                (name, self.arithmetic.operand(item)?)
            }
            Head::For(name, Value::Range(range), next) => {
                let first = i64::try_from(&range.first).ok()?;
                let item = first.checked_add_unsigned(next + rounds)?;
                let is_within = item <= i64::try_from(&range.last).ok()?;
                (name, is_within.then_some(Operand::Word(item))?)
            }
            Head::For(..) => return None,
        };
        self.assign(name, item)
    }

    /// Runs a block of assignments and `if`s, and returns the last operand that it assigned, if any.
    fn perform(&mut self, statements: &'a [Statement]) -> Option<Option<Operand<'a>>> {
        let mut last = None;
        for statement in statements {
            match &statement.kind {
                StatementKind::Assignment(Pattern::Name(name), expr) => {
                    let operand = self.operand(expr)?;
                    self.assign(name, operand)?;
                    last = Some(operand);
                }
                StatementKind::If(conditional) if self.levels < MOST_LEVELS => {
                    let branch = self.branch(conditional)?;
                    self.levels += 1;
                    last = self.perform(branch)?.or(last);
                    self.levels -= 1;
                }
                _ => return None,
            }
        }
        Some(last)
    }
}
