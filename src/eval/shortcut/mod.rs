//! A quick first try at an expression, for the integer arithmetic that loops are made of.
//!
//! The general evaluator is ready at every node for an operator, a note or an error, and pays for
//! that. This one knows only integers, residues, truth values and the lists that hold them. It
//! borrows what names are bound to, changes nothing, and gives up on anything else, errors and
//! notes included. The general evaluator then does that node, and tries again on its parts.
//!
//! An expression has no loop and no recursion here, and its numbers are short, so little is lost
//! when it gives up.

mod loops;
mod names;
mod operand;
#[cfg(test)]
mod tests;

use super::Evaluator;
use super::modulus::LARGEST_UNREDUCED_BITS;
use crate::arith::Fp;
use crate::syntax::tree::{
    Conditional, Definition, Expr, Join, Kind, Name, Relation, Sign, Statement, StatementKind,
};
use crate::value::{Modulus, Value};
pub(super) use loops::Head;
use names::{Frame, Lookup};
use operand::{Arithmetic, Operand};

/// The deepest tree that is tried. It bounds the stack, and how often a node can be tried in vain.
const MOST_LEVELS: usize = 40;

/// The most calls of the user's functions that may be in progress in one try.
const MOST_CALLS: usize = 4;

/// Arithmetic on longer integers takes more time than the general evaluator adds to it.
const MOST_BITS: usize = 1 << 15;

/// One try at an expression.
struct Shortcut<'a, 'host> {
    evaluator: &'a Evaluator<'host>,
    arithmetic: Arithmetic<'a>,
    /// The modulus of the enclosing `mod`.
    modulus: Option<u64>,
    /// The modulus of the last `mod` that has ended, if that is not prime.
    composite: Option<u64>,
    levels: usize,
    /// The functions that are running, and their parameters. Those of `frame` are in sight.
    calls: [Option<&'a Definition>; MOST_CALLS],
    parameters: Vec<(&'a Name, Operand<'a>)>,
    frame: Option<Frame<'a>>,
    /// The names that the rounds of a loop have assigned.
    assigned: Vec<(&'a Name, Operand<'a>)>,
    lookups: Vec<Lookup<'a>>,
}

impl Evaluator<'_> {
    /// The value of an expression, if it can be had in the short way.
    #[inline(never)]
    pub(super) fn shortcut(&mut self, expr: &Expr) -> Option<Value> {
        let mut shortcut = Shortcut::new(self)?;
        let value = shortcut.value(expr)?;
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
    #[inline(always)]
    fn new(evaluator: &'a Evaluator<'host>) -> Option<Self> {
        let modulus = match &evaluator.enclosure.modulus {
            _ if !evaluator.takes_shortcuts => return None,
            None => None,
            Some(Modulus::Prime(field)) => Some(field.p()),
            Some(Modulus::Integer(n)) => Some(n.try_into().ok()?),
        };
        Some(Shortcut {
            evaluator,
            arithmetic: Arithmetic::default(),
            modulus,
            composite: None,
            levels: 0,
            calls: [None; MOST_CALLS],
            parameters: Vec::new(),
            frame: None,
            assigned: Vec::new(),
            lookups: Vec::new(),
        })
    }

    #[inline(always)]
    fn value(&mut self, expr: &'a Expr) -> Option<Value> {
        match self.operand(expr)? {
            // `assert` shows the sides of a false comparison, which only the general way keeps.
            Operand::False => None,
            operand => self.arithmetic.value(operand),
        }
    }

    /// Names and literals are most of the nodes, so they take no call.
    #[inline(always)]
    fn operand(&mut self, expr: &'a Expr) -> Option<Operand<'a>> {
        match &expr.kind {
            Kind::Name(name) => self.name(name),
            Kind::Number(n) => self.arithmetic.literal(n),
            _ if self.levels == MOST_LEVELS => None,
            kind => {
                self.levels += 1;
                let operand = self.compound(kind);
                self.levels -= 1;
                operand
            }
        }
    }

    /// The larger cases are kept apart, or each node would pay for saving their registers.
    fn compound(&mut self, kind: &'a Kind) -> Option<Operand<'a>> {
        match kind {
            Kind::Group(inner) => self.operand(inner),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Product(factors) => self.product(factors),
            Kind::Negate(inner) => {
                let inner = self.operand(inner)?;
                self.arithmetic.negated(inner)
            }
            Kind::Power(pair) => self.power(&pair[0], &pair[1]),
            Kind::Mod(pair) => self.modulo(&pair[0], &pair[1]),
            Kind::Index(whole, indices) => self.index(whole, indices),
            Kind::Field(whole, name) => match self.operand(whole)? {
                Operand::Collection(Value::Record(record)) => {
                    self.arithmetic.operand(record.get(name)?)
                }
                _ => None,
            },
            Kind::Call(callee, arguments) => self.call(callee.name()?, arguments),
            Kind::If(conditional) => self.conditional(conditional),
            Kind::Block(statements) => self.block(statements),
            Kind::Bool(truth) => Some((*truth).into()),
            Kind::Compare(first, rest) => self.compare(first, rest, false).map(Operand::from),
            Kind::Not(operand) => Some((!self.truth(operand)?).into()),
            Kind::And(operands) => Some((!self.any_is(operands, false)?).into()),
            Kind::Or(operands) => Some(self.any_is(operands, true)?.into()),
            _ => None,
        }
    }

    /// Inside `mod`, a longer number would have to be reduced.
    fn most_bits(&self) -> usize {
        match self.modulus {
            Some(_) => LARGEST_UNREDUCED_BITS as usize - 1,
            None => MOST_BITS,
        }
    }

    #[inline(never)]
    fn sum(&mut self, terms: &'a [(Sign, Expr)]) -> Option<Operand<'a>> {
        let ((sign, first), rest) = terms.split_first()?;
        let mut sum = self.operand(first)?;
        if *sign == Sign::Minus {
            sum = self.arithmetic.negated(sum)?;
        }
        for (sign, term) in rest {
            let term = self.operand(term)?;
            sum = self.arithmetic.sum(sum, *sign, term, self.most_bits())?;
        }
        Some(sum)
    }

    #[inline(never)]
    fn product(&mut self, factors: &'a [(Join, Expr)]) -> Option<Operand<'a>> {
        let ((_, first), rest) = factors.split_first()?;
        let mut product = self.operand(first)?;
        for (join, expr) in rest {
            let factor = self.operand(expr)?;
            product = match (join, &expr.kind) {
                (Join::Over, _) => self
                    .arithmetic
                    .quotient(product, factor, self.most_bits())?,
                // A number beside a factor gets a note.
                (Join::Beside, Kind::Number(_)) => return None,
                (Join::Beside, Kind::Power(pair)) if matches!(pair[0].kind, Kind::Number(_)) => {
                    return None;
                }
                _ => self.arithmetic.product(product, factor, self.most_bits())?,
            };
        }
        Some(product)
    }

    #[inline(never)]
    fn power(&mut self, base: &'a Expr, exponent: &'a Expr) -> Option<Operand<'a>> {
        let base = self.operand(base)?;
        let exponent = self.natural(exponent)?;
        self.arithmetic.power(base, exponent, self.most_bits())
    }

    /// Where only an integer will do, a `mod` written on the spot gives one.
    #[inline(always)]
    fn as_remainder(&mut self, expr: &'a Expr) -> Option<Operand<'a>> {
        Some(match self.operand(expr)? {
            Operand::Residue(c) if is_mod(expr) => Operand::Word(c as i64),
            operand => operand,
        })
    }

    #[inline(always)]
    fn natural(&mut self, expr: &'a Expr) -> Option<usize> {
        self.as_remainder(expr)?.word()?.try_into().ok()
    }

    #[inline(never)]
    fn index(&mut self, whole: &'a Expr, indices: &'a [Expr]) -> Option<Operand<'a>> {
        let mut item = self.operand(whole)?;
        for index in indices {
            let Operand::Collection(Value::List(list)) = item else {
                return None;
            };
            let value = list.items().get(self.natural(index)?)?;
            item = self.arithmetic.operand(value)?;
        }
        Some(item)
    }

    #[inline(never)]
    fn modulo(&mut self, left: &'a Expr, right: &'a Expr) -> Option<Operand<'a>> {
        let modulus = self.operand(right)?;
        let n = u64::try_from(modulus.word()?).ok().filter(|&n| n > 1)?;
        if self.modulus.replace(n).is_some() {
            return None;
        }
        let operand = match &left.ungrouped().kind {
            Kind::Compare(first, rest) => self.compare(first, rest, true)?.into(),
            _ => self.operand(left)?,
        };
        self.modulus = None;
        let cache = &self.evaluator.last_field;
        let field = cache.get().filter(|field| field.p() == n);
        let field = field.or_else(|| Fp::new(n).ok().inspect(|&field| cache.set(Some(field))));
        self.composite = field.is_none().then_some(n);
        match (operand, field) {
            (Operand::True | Operand::False, _) => Some(operand),
            (Operand::Count(_), _) => None,
            (_, Some(field)) => self.arithmetic.reduced(operand, field),
            (_, None) => Some(self.arithmetic.divided(operand, modulus, MOST_BITS)?.1),
        }
    }

    #[inline(always)]
    fn truth(&mut self, expr: &'a Expr) -> Option<bool> {
        match &expr.kind {
            Kind::Compare(first, rest) => self.compare(first, rest, false),
            _ => self.operand(expr)?.truth(),
        }
    }

    #[inline(never)]
    fn any_is(&mut self, operands: &'a [Expr], wanted: bool) -> Option<bool> {
        for operand in operands {
            if self.truth(operand)? == wanted {
                return Some(true);
            }
        }
        Some(false)
    }

    /// With `is_own`, the comparison is all that stands before its `mod`.
    #[inline(never)]
    fn compare(
        &mut self,
        first: &'a Expr,
        rest: &'a [(Relation, Expr)],
        is_own: bool,
    ) -> Option<bool> {
        let had_residues = self.arithmetic.field.is_some();
        let truth = match rest {
            [(Relation::Equal, second)] => self.are_equal(first, second, is_own)?,
            [(Relation::Unequal, second)] => !self.are_equal(first, second, is_own)?,
            _ => self.chain(first, rest)?,
        };
        // No residue leaves a comparison, so the next one may have another modulus.
        if !had_residues {
            self.arithmetic.field = None;
        }
        Some(truth)
    }

    #[inline(never)]
    fn are_equal(&mut self, first: &'a Expr, second: &'a Expr, is_own: bool) -> Option<bool> {
        let left = self.operand(first)?;
        let composite = self.composite.filter(|_| is_mod(first));
        let right = self.operand(second)?;
        let composite = self.composite.filter(|_| is_mod(second)).or(composite);
        Some(match (left, right, self.modulus.or(composite)) {
            (Operand::Word(a), Operand::Word(b), None) => a == b,
            (Operand::True | Operand::False, _, _) => left.truth()? == right.truth()?,
            (Operand::Residue(a), b, None) | (b, Operand::Residue(a), None) => {
                a == self.arithmetic.residue(b)?
            }
            (_, _, None) => self.arithmetic.ordering(left, right)?.is_eq(),
            (_, _, Some(n)) => self.arithmetic.equals_modulo(left, right, n, is_own)?,
        })
    }

    /// A chain of inequalities.
    #[inline(always)]
    fn chain(&mut self, first: &'a Expr, rest: &'a [(Relation, Expr)]) -> Option<bool> {
        let mut left = self.as_remainder(first)?;
        for (relation, expr) in rest {
            let right = self.as_remainder(expr)?;
            let ordering = self.arithmetic.ordering(left, right)?;
            let holds = match relation {
                Relation::Less => ordering.is_lt(),
                Relation::AtMost => ordering.is_le(),
                Relation::Greater => ordering.is_gt(),
                Relation::AtLeast => ordering.is_ge(),
                _ => return None,
            };
            if !holds {
                return Some(false);
            }
            left = right;
        }
        Some(true)
    }

    /// The block of an `if` that is to run.
    fn branch(&mut self, conditional: &'a Conditional) -> Option<&'a [Statement]> {
        for (condition, block) in &conditional.branches {
            if self.truth(condition)? {
                return Some(block);
            }
        }
        Some(&conditional.otherwise)
    }

    #[inline(never)]
    fn conditional(&mut self, conditional: &'a Conditional) -> Option<Operand<'a>> {
        let branch = self.branch(conditional)?;
        self.block(branch)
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
}
