//! Building comparisons, `not`, `and` and `or`, and deciding how much of them a `mod` covers.
//!
//! Before a comparison, as in `p mod 4 == 1`, a `mod` covers the operand on its left. Anywhere else
//! it covers the clauses on its left, back to the last one that has a `mod` of its own.

use super::error::Result;
use super::expressions::binary;
use super::tree::{Expr, Kind, Relation};
use super::{Builder, Pair, Rule, next, parts};

/// One or more clauses, with the `mod`s at their end not yet applied to them.
struct Clause {
    expr: Expr,
    moduli: Vec<Expr>,
    /// The clause holds a `mod` outside brackets, so that no later `mod` covers it.
    is_shielded: bool,
}

impl Clause {
    fn plain(expr: Expr) -> Clause {
        Clause {
            expr,
            moduli: Vec::new(),
            is_shielded: false,
        }
    }

    fn closed(self) -> Expr {
        modulo(self.expr, self.moduli)
    }
}

impl<'a> Builder<'a> {
    pub(super) fn clauses(&mut self, pair: Pair<'a>) -> Result<Expr> {
        self.clause(pair).map(Clause::closed)
    }

    fn clause(&mut self, mut pair: Pair<'a>) -> Result<Clause> {
        while pair.as_rule() != Rule::comparison && pair.clone().into_inner().len() == 1 {
            pair = next(&mut pair.into_inner());
        }
        match pair.as_rule() {
            Rule::disjunction => self.chain(pair, Kind::Or),
            Rule::conjunction => self.chain(pair, Kind::And),
            Rule::negation => self.negation(parts(pair)),
            _ => self.comparison(pair),
        }
    }

    fn chain(&mut self, pair: Pair<'a>, kind: fn(Box<[Expr]>) -> Kind) -> Result<Clause> {
        let depth = self.depth;
        let mut covered = Vec::new();
        let mut uncovered = Vec::new();
        let mut inner = parts(pair).peekable();
        while let Some(part) = inner.next() {
            let clause = self.clause(part)?;
            self.depth = depth;
            if clause.is_shielded {
                covered.append(&mut uncovered);
                covered.push(clause.closed());
                continue;
            }
            uncovered.push(clause.expr);
            if covered.is_empty() && inner.peek().is_none() {
                return Ok(Clause {
                    expr: joined(uncovered, kind),
                    ..clause
                });
            }
            if !clause.moduli.is_empty() {
                let clauses = joined(std::mem::take(&mut uncovered), kind);
                covered.push(modulo(clauses, clause.moduli));
            }
        }
        covered.append(&mut uncovered);
        Ok(Clause {
            is_shielded: true,
            ..Clause::plain(joined(covered, kind))
        })
    }

    fn negation(&mut self, mut inner: impl Iterator<Item = Pair<'a>>) -> Result<Clause> {
        let first = next(&mut inner);
        if first.as_rule() != Rule::kw_not {
            return self.comparison(first);
        }
        let span = self.span(&first);
        self.descend(span)?;
        let operand = self.negation(inner)?;
        let expr = Expr {
            span: span.to(operand.expr.span),
            kind: Kind::Not(Box::new(operand.expr)),
        };
        Ok(Clause { expr, ..operand })
    }

    fn comparison(&mut self, pair: Pair<'a>) -> Result<Clause> {
        let mut inner = parts(pair);
        let mut sides = Vec::new();
        let mut relations = Vec::new();
        let mut last = Clause::plain(self.level(next(&mut inner))?);
        let mut is_shielded = false;
        while let Some(part) = inner.next() {
            if part.as_rule() == Rule::modulus {
                self.descend(self.span(&part))?;
                last.moduli.push(self.level(next(&mut parts(part)))?);
                continue;
            }
            is_shielded |= !last.moduli.is_empty();
            sides.push(last.closed());
            relations.push(relation(part.as_rule()));
            last = Clause::plain(self.level(next(&mut inner))?);
        }
        if sides.is_empty() {
            return Ok(last);
        }
        // In `a mod m == b mod n`, each side has its own modulus.
        if is_shielded {
            last = Clause::plain(last.closed());
        }
        let first = sides.remove(0);
        let span = first.span.to(last.expr.span);
        sides.push(last.expr);
        let kind = Kind::Compare(Box::new(first), relations.into_iter().zip(sides).collect());
        Ok(Clause {
            expr: Expr { kind, span },
            moduli: last.moduli,
            is_shielded,
        })
    }
}

fn modulo(left: Expr, moduli: Vec<Expr>) -> Expr {
    moduli
        .into_iter()
        .fold(left, |left, modulus| binary(Kind::Mod, left, modulus))
}

fn joined(mut clauses: Vec<Expr>, kind: fn(Box<[Expr]>) -> Kind) -> Expr {
    match &clauses[..] {
        [first, .., last] => Expr {
            span: first.span.to(last.span),
            kind: kind(clauses.into()),
        },
        _ => clauses.remove(0),
    }
}

fn relation(rule: Rule) -> Relation {
    match rule {
        Rule::equal => Relation::Equal,
        Rule::unequal => Relation::Unequal,
        Rule::less => Relation::Less,
        Rule::at_most => Relation::AtMost,
        Rule::greater => Relation::Greater,
        Rule::among => Relation::In,
        Rule::outside => Relation::NotIn,
        _ => Relation::AtLeast,
    }
}
