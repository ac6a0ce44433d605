//! Comparisons, and whether `==` between numbers inside `mod` is an equality or a congruence.
//!
//! | The comparison | is |
//! |---|---|
//! | has a count or a true integer as a side | an equality |
//! | is the `mod`'s own | a congruence |
//! | stands in a block or an `if`, is an `in`, or filters on bare names and numbers | an equality |
//! | any other | a congruence |
//!
//! Where the two disagree and the choice is not plain, a note says which was taken.

use dashu_int::IBig;

use super::Evaluator;
use super::modulus::as_remainder;
use crate::arith::Fp;
use crate::syntax::error::{Result, excerpt};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind, Relation};
use crate::value::{Modulus, Value};

/// Where a comparison stands, inside its `mod`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Setting {
    #[default]
    Plain,
    /// The condition of a comprehension.
    Filter,
    /// A function's block, or an `if`. A congruence there would end a recursion or a loop early.
    Block,
}

/// What a `mod` knows of the comparisons inside it.
#[derive(Default)]
pub(super) struct Comparisons {
    setting: Setting,
    /// Those that plainly belong to it, and how many calls were in progress when it began.
    own: Vec<Span>,
    calls: usize,
}

/// One relation of a chain such as `a == b == c`.
struct Link<'e> {
    sides: [&'e Expr; 2],
    relation: Relation,
    is_own: bool,
}

/// Evaluates a side of a comparison.
type Side<'f, E> = &'f dyn Fn(&mut E, &Expr) -> Result<Value>;

impl Evaluator<'_> {
    pub(super) fn comparing<T>(
        &mut self,
        setting: Setting,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.enclosure.comparisons.setting;
        self.enclosure.comparisons.setting = setting.max(before);
        let result = work(self);
        self.enclosure.comparisons.setting = before;
        result
    }

    /// Records the comparisons that plainly belong to the `mod` after `left`.
    pub(super) fn claim_comparisons(&mut self, left: &Expr) {
        let comparisons = &mut self.enclosure.comparisons;
        comparisons.calls = self.usage.calls;
        comparisons.own.clear();
        find_own(left, false, &mut comparisons.own);
    }

    fn is_own(&self, first: &Expr) -> bool {
        let comparisons = &self.enclosure.comparisons;
        comparisons.calls == self.usage.calls
            && comparisons
                .own
                .binary_search_by_key(&first.span.range().start, |span| span.range().start)
                .is_ok_and(|at| comparisons.own[at] == first.span)
    }

    /// `a < b <= c` holds if each link does.
    #[inline(never)]
    pub(super) fn compare(&mut self, first: &Expr, rest: &[(Relation, Expr)]) -> Result<bool> {
        if self.is_own(first) {
            self.compare_by(first, rest, &Self::up_to_multiples)
        } else {
            self.compare_by(first, rest, &Self::eval)
        }
    }

    /// As [`Self::compare`]. Unless the chain orders its sides, `side` gives their values.
    pub(super) fn compare_by(
        &mut self,
        first: &Expr,
        rest: &[(Relation, Expr)],
        side: Side<Self>,
    ) -> Result<bool> {
        use Relation::*;
        let ordered = rest
            .iter()
            .any(|(relation, _)| matches!(relation, Less | AtMost | Greater | AtLeast));
        let side = if ordered { &Self::eval } else { side };
        let mut before = first;
        let mut left = self.side(first, ordered, side)?;
        let mut integer_left = self.integer_left.take();
        for (relation, expr) in rest {
            let right = self.side(expr, ordered, side)?;
            integer_left = self.integer_left.take().or(integer_left);
            let link = Link {
                sides: [before, expr],
                relation: *relation,
                is_own: self.is_own(first),
            };
            if !self.holds(&link, [&left, &right], integer_left.as_ref())? {
                self.unequal = Some([left, right]);
                return Ok(false);
            }
            left = right;
            before = expr;
        }
        self.unequal = None;
        Ok(true)
    }

    /// The value of a side. Afterwards `integer_left` is set only if that is a `mod`.
    fn side(&mut self, expr: &Expr, ordered: bool, evaluate: Side<Self>) -> Result<Value> {
        self.integer_left = None;
        let value = self.exactly(ordered, |this| evaluate(this, expr))?;
        let value = match (&expr.kind, self.integer_left.take()) {
            (Kind::Mod(pair), Some(Modulus::Prime(field))) => {
                self.count_as_residue(&value, pair, field)
            }
            (_, modulus) => {
                self.integer_left =
                    modulus.filter(|_| matches!(expr.ungrouped().kind, Kind::Mod(_)));
                value
            }
        };
        Ok(if ordered {
            as_remainder(expr, value)
        } else {
            value
        })
    }

    /// `len(v) mod 2 == 0` asks for a remainder, though `mod` leaves a count alone elsewhere.
    #[inline(never)]
    fn count_as_residue(&mut self, count: &Value, parts: &[Expr; 2], field: Fp) -> Value {
        let count = count.as_integer().unwrap_or_default();
        let remainder = field.reduce_integer(&count);
        if count != remainder.into() {
            let span = parts[0].span.to(parts[1].span);
            self.note_once(span, &|this| {
                format!(
                    "`{0}` was read as irem({1}, {2}); to compare the count itself write `({0})`",
                    this.quoted(span),
                    this.quoted(parts[0].span),
                    field.p()
                )
            });
        }
        Value::Residue(field, remainder)
    }

    /// `integer_left` is the modulus of a `mod` that is one of the sides, and gave no residue: it
    /// left a count alone, or is composite.
    #[inline(never)]
    fn holds(
        &mut self,
        link: &Link,
        sides: [&Value; 2],
        integer_left: Option<&Modulus>,
    ) -> Result<bool> {
        let [left, right] = sides;
        let are_remainders = link
            .sides
            .iter()
            .all(|side| matches!(side.ungrouped().kind, Kind::Mod(_)));
        if let Some(modulus) =
            integer_left.filter(|n| matches!(n, Modulus::Prime(_)) || !are_remainders)
        {
            self.note_integer_left(link, sides, modulus);
        }
        Ok(match link.relation {
            Relation::Equal | Relation::Unequal => {
                self.note_rebound_t(&sides, &mut link.sides.into_iter());
                self.equal_at(link, sides)? == (link.relation == Relation::Equal)
            }
            Relation::In => self.contains(link, sides)?,
            Relation::NotIn => !self.contains(link, sides)?,
            Relation::Less => left.ordering(right)?.is_lt(),
            Relation::AtMost => left.ordering(right)?.is_le(),
            Relation::Greater => left.ordering(right)?.is_gt(),
            Relation::AtLeast => left.ordering(right)?.is_ge(),
        })
    }

    fn contains(&mut self, link: &Link, [item, whole]: [&Value; 2]) -> Result<bool> {
        match (item, whole) {
            (Value::Text(part), Value::Text(text)) => return Ok(text.contains(&**part)),
            (Value::Text(name), Value::Record(record)) => return Ok(record.get(name).is_some()),
            // The item itself and the first number in its class are all that could match.
            (_, Value::Range(range)) => {
                let scalar = item.as_scalar();
                let modulus = match item.field().or(self.enclosing_field()) {
                    Some(field) => Some(IBig::from(field.p())),
                    None => self.enclosure.modulus.as_ref().map(Modulus::value),
                };
                let residue = match (&scalar, self.enclosing_field()) {
                    (Some(number), Some(field)) => number.reduce(&field).ok().or(scalar.clone()),
                    _ => scalar,
                };
                let candidates = range.candidates(item.as_integer(), residue, modulus);
                return self.contains(link, [item, &Value::list(candidates)?]);
            }
            _ => {}
        }
        let Value::List(list) = whole else {
            return Err(self.not_iterable(whole, link.sides[1].span));
        };
        // An equal item settles it under either reading, and no note is due.
        for other in list
            .items()
            .iter()
            .filter(|_| self.enclosure.modulus.is_some())
        {
            if self.calculator().equal(item, other).unwrap_or(false) {
                return Ok(true);
            }
        }
        for other in list.items() {
            if self.equal_at(link, [item, other])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn equal_at(&mut self, link: &Link, sides: [&Value; 2]) -> Result<bool> {
        let [left, right] = sides;
        let Some(modulus) = self.enclosure.modulus.clone() else {
            return self.calculator().equal(left, right);
        };
        if let Some(pairs) = left.paired_with(right) {
            for [a, b] in pairs {
                if !self.equal_at(link, [&a, &b])? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        if left.is_number() && right.is_number() {
            return self.equal_numbers(link, sides, &modulus);
        }
        if link.is_own && left.is_algebraic() {
            modulus.require_prime()?;
        }
        let equal = self.is_equal(sides, !link.is_own)?;
        let may_be_integers = self.enclosure.reduced_early.get()
            && sides.iter().all(|side| side.is_scalar())
            && sides.iter().any(|side| side.field() == self.modulus);
        if equal && may_be_integers && !link.is_own {
            self.note_reading(link, &modulus, true, false);
        }
        Ok(equal)
    }

    /// Compares modulo the enclosing prime, unless an inner `mod` has brought in another. With
    /// `or_as_they_are`, values that have no image modulo p are compared over Q.
    pub(super) fn is_equal(&self, sides: [&Value; 2], or_as_they_are: bool) -> Result<bool> {
        let [left, right] = sides;
        let as_they_are = || self.calculator().equal(left, right);
        let Some(field) = self.enclosing_field() else {
            return as_they_are();
        };
        if sides
            .iter()
            .any(|side| side.field().is_some_and(|own| own != field))
        {
            return as_they_are();
        }
        match (left.reduce(&field), right.reduce(&field)) {
            (Err(_), _) | (_, Err(_)) if or_as_they_are => as_they_are(),
            (left, right) => self.calculator().equal(&left?, &right?),
        }
    }

    fn equal_numbers(
        &mut self,
        link: &Link,
        sides: [&Value; 2],
        modulus: &Modulus,
    ) -> Result<bool> {
        let has_count = sides.iter().any(|side| matches!(side, Value::Count(_)));
        let has_true_integer = sides
            .iter()
            .any(|side| matches!(side, Value::TrueInteger(_)));
        let has_integer = has_count || has_true_integer;
        if link.is_own && !has_integer {
            return modulus.congruent(sides);
        }
        if sides[0].ordering(sides[1])?.is_eq() {
            return Ok(true);
        }
        if !modulus.congruent(sides).unwrap_or(false) {
            return Ok(false);
        }
        let is_bare =
            |side: &&Expr| matches!(side.ungrouped().kind, Kind::Name(_) | Kind::Number(_));
        let is_congruence = match self.enclosure.comparisons.setting {
            _ if has_integer || link.is_membership() => false,
            Setting::Plain => true,
            Setting::Filter => !link.sides.iter().all(is_bare),
            Setting::Block => false,
        };
        // `irem` and its like are how one asks for the equality.
        if link.is_own || !has_true_integer {
            self.note_reading(link, modulus, is_congruence, has_integer);
        }
        Ok(is_congruence)
    }

    fn note_integer_left(&mut self, link: &Link, [left, right]: [&Value; 2], modulus: &Modulus) {
        let others = match (link.relation, right) {
            (Relation::Equal | Relation::Unequal, _) => std::slice::from_ref(right),
            (Relation::In | Relation::NotIn, Value::List(list)) => list.items(),
            _ => return,
        };
        let numbers = || others.iter().filter(|n| n.is_number() && left.is_number());
        if numbers().any(|n| left.ordering(n).is_ok_and(|order| order.is_eq()))
            || !numbers().any(|n| modulus.congruent([left, n]).unwrap_or(false))
        {
            return;
        }
        self.note_once(link.span(), &|this| {
            let (whole, n) = (this.quoted(link.span()), excerpt(&modulus.value().to_string()));
            match modulus {
                Modulus::Prime(_) => format!(
                    "in `{whole}`, `mod` leaves the count as it is, and integers were compared; \
                     for its remainder write irem(…, {n})"
                ),
                Modulus::Integer(_) => format!(
                    "in `{whole}`, `mod {n}` gives an integer from 0 on, which was compared as such; \
                     for the congruence put `mod {n}` on both sides"
                ),
            }
        });
    }

    fn note_reading(
        &mut self,
        link: &Link,
        modulus: &Modulus,
        is_congruence: bool,
        has_integer: bool,
    ) {
        self.note_once(link.span(), &|this| {
            let whole = this.quoted(link.span());
            let [left, right] = link.sides.map(|side| this.quoted(side.span));
            let n = excerpt(&modulus.value().to_string());
            let sign = if link.relation == Relation::Unequal {
                "!="
            } else {
                "=="
            };
            if is_congruence {
                return format!(
                    "`{whole}` was read as a congruence modulo {n}; \
                     to compare integers write `lift({left}) {sign} {right}`"
                );
            }
            let congruence = match (has_integer, link.is_membership()) {
                (false, _) => format!("({whole} mod {n})"),
                (true, false) => format!("irem({left}, {n}) {sign} irem({right}, {n})"),
                (true, true) => format!("irem({left}, {n}) in …"),
            };
            format!(
                "`{whole}` was read as an equality of integers; \
                 for the congruence modulo {n} write `{congruence}`"
            )
        });
    }
}

impl Link<'_> {
    fn span(&self) -> Span {
        self.sides[0].span.to(self.sides[1].span)
    }

    fn is_membership(&self) -> bool {
        matches!(self.relation, Relation::In | Relation::NotIn)
    }
}

/// Collects the first sides of the comparisons that a `mod` after `expr` plainly means: the last
/// clause, all the clauses in brackets, and the items of a list.
fn find_own(expr: &Expr, in_brackets: bool, own: &mut Vec<Span>) {
    match &expr.kind {
        Kind::Compare(first, _) => own.push(first.span),
        Kind::Group(inner) => find_own(inner, true, own),
        Kind::Not(inner) => find_own(inner, in_brackets, own),
        Kind::List(items) => items.iter().for_each(|item| find_own(item, true, own)),
        Kind::And(clauses) | Kind::Or(clauses) => {
            let skipped = if in_brackets { 0 } else { clauses.len() - 1 };
            for clause in &clauses[skipped..] {
                find_own(clause, in_brackets, own);
            }
        }
        _ => {}
    }
}
