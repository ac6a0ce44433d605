//! A quick first try at an expression, for the integer arithmetic that loops are made of.
//!
//! The general evaluator is ready at every node for an operator, a note or an error, and pays for
//! that. This one knows only integers, residues, truth values and the lists that hold them. It
//! borrows what names are bound to, changes nothing, and gives up on anything else, errors and
//! notes included. The general evaluator then does that node, and tries again on its parts.
//!
//! It has no loop and no recursion, and its numbers are short, so little is lost when it gives up.

mod operand;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::ops::Range;

use super::Evaluator;
use super::modulus::LARGEST_UNREDUCED_BITS;
use super::names::is_same;
use crate::arith::Fp;
use crate::syntax::limits::MAX_RECURSION;
use crate::syntax::tree::{
    Argument, Conditional, Definition, Expr, Join, Kind, Name, Relation, Sign, Statement,
    StatementKind,
};
use crate::value::{Modulus, Value};
use operand::Operand;

/// The deepest tree that is tried. It bounds the stack, and how often a node can be tried in vain.
const MOST_LEVELS: usize = 40;

/// The most calls of the user's functions that may be in progress in one try.
const MOST_CALLS: usize = 4;

/// Arithmetic on longer integers takes more time than the general evaluator adds to it.
const MOST_BITS: usize = 1 << 15;

/// One try at an expression.
struct Shortcut<'a, 'host> {
    evaluator: &'a Evaluator<'host>,
    /// The modulus of the enclosing `mod`.
    modulus: Option<u64>,
    /// The modulus of the last `mod` that has ended, if that is not prime.
    composite: Option<u64>,
    levels: usize,
    /// The functions that are running, and their parameters. Those in `frame` are in sight.
    calls: [Option<&'a Definition>; MOST_CALLS],
    parameters: Vec<(&'a Name, Operand<'a>)>,
    frame: Option<Range<usize>>,
}

impl Evaluator<'_> {
    /// The value of an expression, if it can be had in the short way.
    #[inline(never)]
    pub(super) fn shortcut(&mut self, expr: &Expr) -> Option<Value> {
        let mut shortcut = Shortcut::new(self)?;
        let value = match shortcut.operand(expr)? {
            // `assert` shows the sides of a false comparison, which only the general way keeps.
            Operand::Truth(false) => return None,
            operand => operand.into_value()?,
        };
        let composite = shortcut.composite;
        drop(shortcut);
        if composite.is_some() && is_mod(expr) {
            self.integer_left = composite.map(|n| Modulus::Integer(n.into()));
        }
        Some(value)
    }

    #[inline(never)]
    pub(super) fn shortcut_truth(&self, condition: &Expr) -> Option<bool> {
        Shortcut::new(self)?.truth(condition)
    }
}

fn is_mod(expr: &Expr) -> bool {
    matches!(expr.ungrouped().kind, Kind::Mod(_))
}

impl<'a, 'host> Shortcut<'a, 'host> {
    #[inline]
    fn new(evaluator: &'a Evaluator<'host>) -> Option<Self> {
        let modulus = match &evaluator.enclosure.modulus {
            _ if !evaluator.takes_shortcuts => return None,
            None => None,
            Some(Modulus::Prime(field)) => Some(field.p()),
            Some(Modulus::Integer(n)) => Some(n.try_into().ok()?),
        };
        Some(Shortcut {
            evaluator,
            modulus,
            composite: None,
            levels: 0,
            calls: [None; MOST_CALLS],
            parameters: Vec::new(),
            frame: None,
        })
    }

    /// Names and literals are most of the nodes, so they take no call.
    #[inline(always)]
    fn operand(&mut self, expr: &'a Expr) -> Option<Operand<'a>> {
        match &expr.kind {
            Kind::Name(name) => self.name(name),
            Kind::Number(n) => Operand::of_literal(n),
            _ if self.levels == MOST_LEVELS => None,
            kind => {
                self.levels += 1;
                let operand = self.compound(kind);
                self.levels -= 1;
                operand
            }
        }
    }

    fn compound(&mut self, kind: &'a Kind) -> Option<Operand<'a>> {
        match kind {
            Kind::Group(inner) => self.operand(inner),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => self.product(factors),
            Kind::Negate(inner) => self.operand(inner)?.negated(),
            Kind::Power(pair) => self.power(&pair[0], &pair[1]),
            Kind::Mod(pair) => self.modulo(&pair[0], &pair[1]),
            Kind::Index(whole, indices) => self.index(whole, indices),
            Kind::Field(whole, name) => match self.operand(whole)? {
                Operand::Collection(Value::Record(record)) => Operand::of(record.get(name)?),
                _ => None,
            },
            Kind::Call(callee, arguments) => self.call(callee.name()?, arguments),
            Kind::If(conditional) => self.conditional(conditional),
            Kind::Block(statements) => self.block(statements),
            Kind::Bool(truth) => Some(Operand::Truth(*truth)),
            Kind::Compare(first, rest) => self.compare(first, rest, false).map(Operand::Truth),
            Kind::Not(operand) => Some(Operand::Truth(!self.truth(operand)?)),
            Kind::And(operands) => Some(Operand::Truth(!self.any_is(operands, false)?)),
            Kind::Or(operands) => Some(Operand::Truth(self.any_is(operands, true)?)),
            _ => None,
        }
    }

    fn parameter(&self, name: &Name) -> Option<&Operand<'a>> {
        let visible = &self.parameters[self.frame.clone()?];
        let found = visible.iter().find(|(own, _)| is_same(own, name));
        found.map(|(_, operand)| operand)
    }

    /// What a name is bound to, other than as a parameter in this try.
    fn bound(&self, name: &Name) -> Option<&'a Value> {
        match self.frame {
            Some(_) => self.evaluator.session.get(name),
            None => self.evaluator.bound(name),
        }
    }

    fn name(&self, name: &Name) -> Option<Operand<'a>> {
        match self.parameter(name) {
            Some(operand) => Some(operand.clone()),
            None => Operand::of(self.bound(name)?),
        }
    }

    /// Inside `mod`, a longer number would have to be reduced.
    fn most_bits(&self) -> usize {
        match self.modulus {
            Some(_) => LARGEST_UNREDUCED_BITS as usize - 1,
            None => MOST_BITS,
        }
    }

    fn sum(&mut self, terms: &'a [(Sign, Expr)]) -> Option<Operand<'a>> {
        let ((sign, first), rest) = terms.split_first()?;
        let mut sum = self.operand(first)?;
        if *sign == Sign::Minus {
            sum = sum.negated()?;
        }
        for (sign, term) in rest {
            let term = self.operand(term)?;
            sum = sum.plus(*sign, term, self.most_bits())?;
        }
        Some(sum)
    }

    fn product(&mut self, factors: &'a [(Join, Expr)]) -> Option<Operand<'a>> {
        let ((_, first), rest) = factors.split_first()?;
        let mut product = self.operand(first)?;
        for (join, expr) in rest {
            let factor = self.operand(expr)?;
            product = match (join, &expr.kind) {
                (Join::Over, _) => product.over(factor, self.most_bits())?,
                // A number beside a factor gets a note.
                (Join::Beside, Kind::Number(_)) => return None,
                (Join::Beside, Kind::Power(pair)) if matches!(pair[0].kind, Kind::Number(_)) => {
                    return None;
                }
                _ => product.times(factor, self.most_bits())?,
            };
        }
        Some(product)
    }

    fn power(&mut self, base: &'a Expr, exponent: &'a Expr) -> Option<Operand<'a>> {
        let base = self.operand(base)?;
        base.power(self.natural(exponent)?, self.most_bits())
    }

    /// Where only an integer will do, a `mod` written on the spot gives one.
    #[inline]
    fn as_remainder(&mut self, expr: &'a Expr) -> Option<Operand<'a>> {
        Some(match self.operand(expr)? {
            Operand::Residue(_, c) if is_mod(expr) => Operand::Word(c as i64),
            operand => operand,
        })
    }

    fn natural(&mut self, expr: &'a Expr) -> Option<usize> {
        self.as_remainder(expr)?.word()?.try_into().ok()
    }

    fn index(&mut self, whole: &'a Expr, indices: &'a [Expr]) -> Option<Operand<'a>> {
        let mut item = self.operand(whole)?;
        for index in indices {
            let Operand::Collection(Value::List(list)) = item else {
                return None;
            };
            item = Operand::of(list.items().get(self.natural(index)?)?)?;
        }
        Some(item)
    }

    fn modulo(&mut self, left: &'a Expr, right: &'a Expr) -> Option<Operand<'a>> {
        let n = self.operand(right)?.word()?;
        let n = u64::try_from(n).ok().filter(|&n| n > 1)?;
        if self.modulus.replace(n).is_some() {
            return None;
        }
        let operand = match &left.ungrouped().kind {
            Kind::Compare(first, rest) => Operand::Truth(self.compare(first, rest, true)?),
            _ => self.operand(left)?,
        };
        self.modulus = None;
        let cache = &self.evaluator.last_field;
        let field = cache.get().filter(|field| field.p() == n);
        let field = field.or_else(|| Fp::new(n).ok().inspect(|&field| cache.set(Some(field))));
        self.composite = field.is_none().then_some(n);
        match (operand, field) {
            (truth @ Operand::Truth(_), _) => Some(truth),
            (Operand::Count(_), _) => None,
            (operand, Some(field)) => Some(Operand::Residue(field, operand.residue(&field)?)),
            (operand, None) => Some(operand.divided(Operand::Word(n as i64), MOST_BITS)?.1),
        }
    }

    #[inline]
    fn truth(&mut self, expr: &'a Expr) -> Option<bool> {
        match &expr.kind {
            Kind::Compare(first, rest) => self.compare(first, rest, false),
            _ => match self.operand(expr)? {
                Operand::Truth(truth) => Some(truth),
                _ => None,
            },
        }
    }

    fn any_is(&mut self, operands: &'a [Expr], wanted: bool) -> Option<bool> {
        for operand in operands {
            if self.truth(operand)? == wanted {
                return Some(true);
            }
        }
        Some(false)
    }

    /// With `is_own`, the comparison is all that stands before its `mod`.
    fn compare(
        &mut self,
        first: &'a Expr,
        rest: &'a [(Relation, Expr)],
        is_own: bool,
    ) -> Option<bool> {
        let [(relation, second)] = rest else {
            return self.chain(first, rest);
        };
        if !matches!(relation, Relation::Equal | Relation::Unequal) {
            return self.chain(first, rest);
        }
        let left = self.operand(first)?;
        let composite = self.composite.filter(|_| is_mod(first));
        let right = self.operand(second)?;
        let composite = self.composite.filter(|_| is_mod(second)).or(composite);
        let are_equal = match (&left, &right, self.modulus.or(composite)) {
            (Operand::Word(a), Operand::Word(b), None) => a == b,
            (Operand::Truth(a), Operand::Truth(b), _) => a == b,
            (Operand::Residue(field, a), b, None) | (b, Operand::Residue(field, a), None) => {
                *a == b.residue(field)?
            }
            (_, _, None) => left.ordering(&right)?.is_eq(),
            (_, _, Some(n)) => left.equals_modulo(&right, n, is_own)?,
        };
        Some(are_equal == (*relation == Relation::Equal))
    }

    /// A chain of inequalities.
    fn chain(&mut self, first: &'a Expr, rest: &'a [(Relation, Expr)]) -> Option<bool> {
        let mut left = self.as_remainder(first)?;
        for (relation, expr) in rest {
            let right = self.as_remainder(expr)?;
            let holds = match relation {
                Relation::Less => Ordering::is_lt,
                Relation::AtMost => Ordering::is_le,
                Relation::Greater => Ordering::is_gt,
                Relation::AtLeast => Ordering::is_ge,
                _ => return None,
            };
            if !holds(left.ordering(&right)?) {
                return Some(false);
            }
            left = right;
        }
        Some(true)
    }

    fn conditional(&mut self, conditional: &'a Conditional) -> Option<Operand<'a>> {
        for (condition, block) in &conditional.branches {
            if self.truth(condition)? {
                return self.block(block);
            }
        }
        self.block(&conditional.otherwise)
    }

    fn block(&mut self, statements: &'a [Statement]) -> Option<Operand<'a>> {
        let [only] = statements else {
            return None;
        };
        match &only.kind {
            StatementKind::Expression(expr) => self.operand(expr),
            StatementKind::If(conditional) if self.levels < MOST_LEVELS => {
                self.levels += 1;
                let operand = self.conditional(conditional);
                self.levels -= 1;
                operand
            }
            _ => None,
        }
    }

    fn call(&mut self, name: &Name, arguments: &'a [Argument]) -> Option<Operand<'a>> {
        if arguments.iter().any(|given| given.name.is_some()) || self.parameter(name).is_some() {
            return None;
        }
        match self.bound(name) {
            Some(Value::Function(definition)) => self.call_defined(definition, arguments),
            None if self.evaluator.session.declared().all(|own| own != &**name) => {
                self.call_builtin(name, arguments)
            }
            _ => None,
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
        let outer = self.frame.replace(start..self.parameters.len());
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
                let (quotient, rest) = dividend.divided(self.operand(&b.value)?, MOST_BITS)?;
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
                return Some(if wanted(b.ordering(&a)?) { b } else { a });
            }
            _ => return None,
        };
        match self.modulus {
            Some(_) => Some(Operand::Count(result.word()?)),
            None => Some(result),
        }
    }
}
