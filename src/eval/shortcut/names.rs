//! Names and calls in a shortcut.

use std::cmp::Ordering;

use super::operand::Operand;
use super::{MOST_BITS, Shortcut};
use crate::eval::names::is_same;
use crate::syntax::limits::MAX_RECURSION;
use crate::syntax::tree::{Argument, Definition, Name};
use crate::value::Value;

/// The most lookups that one try remembers. They are searched one by one.
const MOST_LOOKUPS: usize = 16;

/// A running function, and where its parameters start among those of the try.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    definition: &'a Definition,
    start: usize,
}

/// What a name was found to be bound to outside the try.
pub(super) struct Lookup<'a> {
    name: &'a Name,
    /// The function in which it stands.
    function: Option<*const Definition>,
    value: Option<&'a Value>,
}

impl<'a> Shortcut<'a, '_> {
    /// The names of this try that are in sight.
    #[inline(always)]
    fn own_names(&self) -> &[(&'a Name, Operand<'a>)] {
        match self.frame {
            Some(Frame { definition, start }) => {
                &self.parameters[start..][..definition.parameters.len()]
            }
            None => &self.assigned,
        }
    }

    /// Equal names of one script share their text, so the address is enough to find most.
    #[inline(always)]
    pub(super) fn name(&mut self, name: &'a Name) -> Option<Operand<'a>> {
        let own = self.own_names();
        match own.iter().find(|(own, _)| Name::ptr_eq(own, name)) {
            Some(&(_, operand)) => Some(operand),
            None => self.outer_operand(name),
        }
    }

    #[inline(never)]
    fn outer_operand(&mut self, name: &'a Name) -> Option<Operand<'a>> {
        let value = self.outer(name)??;
        self.arithmetic.operand(value)
    }

    /// What a name is bound to outside this try, if anything.
    #[inline(always)]
    fn outer(&mut self, name: &'a Name) -> Option<Option<&'a Value>> {
        let function = self.frame.map(|frame| std::ptr::from_ref(frame.definition));
        let is_it = |known: &&Lookup| Name::ptr_eq(known.name, name) && known.function == function;
        match self.lookups.iter().find(is_it) {
            Some(known) => Some(known.value),
            None => self.look_up(name, function),
        }
    }

    /// Gives up on a variable, and on a name that the try may have bound itself.
    #[inline(never)]
    fn look_up(
        &mut self,
        name: &'a Name,
        function: Option<*const Definition>,
    ) -> Option<Option<&'a Value>> {
        let session = &self.evaluator.session;
        let value = match function {
            Some(_) => session.get(name),
            None => self.evaluator.bound(name),
        };
        let mut own = self.assigned.iter().chain(self.own_names());
        if own.any(|(own, _)| is_same(own, name)) || value.is_none() && session.is_variable(name) {
            return None;
        }
        if self.lookups.len() < MOST_LOOKUPS {
            self.lookups.push(Lookup {
                name,
                function,
                value,
            });
        }
        Some(value)
    }

    pub(super) fn assign(&mut self, name: &'a Name, operand: Operand<'a>) -> Option<()> {
        match self.assigned.iter_mut().find(|(own, _)| is_same(own, name)) {
            _ if matches!(operand, Operand::Count(_)) => return None,
            Some((_, old)) => *old = operand,
            None => {
                self.assigned.push((name, operand));
                self.lookups.clear();
            }
        }
        Some(())
    }

    #[inline(never)]
    pub(super) fn call(
        &mut self,
        name: &'a Name,
        arguments: &'a [Argument],
    ) -> Option<Operand<'a>> {
        let is_positional = arguments.iter().all(|given| given.name.is_none());
        match self.outer(name).filter(|_| is_positional)? {
            Some(Value::Function(definition)) => self.call_defined(definition, arguments),
            Some(_) => None,
            None => self.call_builtin(name, arguments),
        }
    }

    fn call_defined(
        &mut self,
        definition: &'a Definition,
        arguments: &'a [Argument],
    ) -> Option<Operand<'a>> {
        let depth = self.calls.iter().position(Option::is_none)?;
        let mut running = self.calls.iter().flatten();
        if running.any(|&running| std::ptr::eq(running, definition))
            || arguments.len() != definition.parameters.len()
            || self.evaluator.usage.calls + depth >= MAX_RECURSION
        {
            return None;
        }
        let start = self.parameters.len();
        for (parameter, argument) in definition.parameters.iter().zip(arguments) {
            let operand = self.operand(&argument.value)?;
            self.parameters.push((parameter, operand));
        }
        let outer = self.frame.replace(Frame { definition, start });
        self.calls[depth] = Some(definition);
        let result = self.operand(&definition.body);
        self.calls[depth] = None;
        self.frame = outer;
        self.parameters.truncate(start);
        result
    }

    /// The builtins that cost far less than a general call does.
    fn call_builtin(&mut self, name: &str, arguments: &'a [Argument]) -> Option<Operand<'a>> {
        let result = match (name, arguments) {
            ("len", [list]) => match self.operand(&list.value)? {
                Operand::Collection(Value::List(list)) => Operand::Word(list.items().len() as i64),
                _ => return None,
            },
            ("irem" | "iquo", [a, b]) => {
                let dividend = self.operand(&a.value)?;
                let divisor = self.operand(&b.value)?;
                let (quotient, rest) = self.arithmetic.divided(dividend, divisor, MOST_BITS)?;
                if name == "irem" { rest } else { quotient }
            }
            ("abs", [a]) => {
                return Some(Operand::Word(
                    self.operand(&a.value)?.word()?.checked_abs()?,
                ));
            }
            ("max" | "min", [a, b]) => {
                let a = self.operand(&a.value)?;
                let b = self.operand(&b.value)?;
                let wanted = if name == "max" {
                    Ordering::is_gt
                } else {
                    Ordering::is_lt
                };
                return Some(if wanted(self.arithmetic.ordering(b, a)?) {
                    b
                } else {
                    a
                });
            }
            _ => return None,
        };
        match self.modulus {
            Some(_) => Some(Operand::Count(result.word()?)),
            None => Some(result),
        }
    }
}
