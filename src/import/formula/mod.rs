//! The value of a formula of a file.

mod calls;
mod matrices;
mod readings;

use std::collections::HashMap;
use std::sync::Arc;

use dashu_int::IBig;

use crate::arith::Fp;
use crate::import::commuting::{Reading, mixed_symbols};
use crate::import::derivatives::leibniz;
use crate::import::equation::Scope;
use crate::import::names::Meaning;
use crate::import::{Reader, not_data};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Join, Kind, Sign};
use crate::syntax::{Error, Name, Result, Source};
use crate::value::{
    Accumulator, Calculator, Monomial, Term, TermCalculator, Value, not_an_integer, prime_field,
};
pub use matrices::is_matrix;

pub struct Formula<'a> {
    reader: &'a Reader<'a>,
    /// The meaning of each name of the formula. Entries have been replaced by their values.
    names: &'a HashMap<Name, Meaning>,
    field: Option<Fp>,
    reading: Reading,
    /// The first product in which the order of the factors mattered.
    noncommuting: Option<Span>,
    /// The system that wrote the formula reads `L(f)` as L applied to f, and not as a product.
    pub applies_operators: bool,
}

impl<'a> Formula<'a> {
    pub fn new(
        reader: &'a Reader<'a>,
        names: &'a HashMap<Name, Meaning>,
        field: Option<Fp>,
    ) -> Self {
        Formula {
            reader,
            names,
            field,
            reading: Reading::Composed,
            noncommuting: None,
            applies_operators: false,
        }
    }

    pub fn reduced(&self, value: Value) -> Result<Value> {
        match &self.field {
            Some(field) => value.reduce(field),
            None => Ok(value),
        }
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        let term = self.term(expr)?;
        self.reader.placed(self.dense(term), expr.span)
    }

    fn terms(&self) -> TermCalculator<'_> {
        TermCalculator {
            values: self.calculator(),
            modulus: self.field,
        }
    }

    fn dense(&self, term: Term) -> Result<Value> {
        self.terms().densify(term, None)
    }

    fn term(&mut self, expr: &Expr) -> Result<Term> {
        let mut pieces = Vec::new();
        self.pieces(expr, &mut pieces)?;
        let product = pieces
            .into_iter()
            .map(Ok)
            .reduce(|left, right| self.multiply(left?, right?, expr.span));
        self.reader
            .placed(product.expect("a formula has a factor"), expr.span)
    }

    /// Adds the factors that one node turns out to be: `x(x + 1)^2` is x and (x + 1)^2.
    fn pieces(&mut self, expr: &Expr, pieces: &mut Vec<Term>) -> Result<()> {
        let last = match &expr.kind {
            Kind::Number(n) => Ok(Value::integer(n.clone()).into()),
            _ if self.reader.wants_matrices() && is_matrix(expr) => self.matrix(expr).map(Term::from),
            Kind::Name(name) => self.symbol(self.meaning(name)),
            Kind::Group(inner) => self.term(inner),
            Kind::Sum(terms) => self.sum(terms, Self::term),
            Kind::Product(factors) => self.product(factors),
            Kind::Negate(inner) => {
                self.pieces(inner, pieces)?;
                let mut last = pieces.pop().expect("a formula has a factor");
                self.terms().negate(&mut last).map(|()| last)
            }
            Kind::Power(pair) => {
                self.pieces(&pair[0], pieces)?;
                self.power(pieces.pop().expect("a formula has a factor"), pair, expr.span)
            }
            Kind::Call(callee, arguments) => self.call(callee, arguments, pieces),
            Kind::Index(variable, inside) if matches!(&**inside, [Expr { kind: Kind::Sum(_), .. }]) && self.is_variable(variable) => {
                self.pieces(variable, pieces)?;
                self.term(&inside[0])
            }
            Kind::Index(..) => Err(Error::new("this name with an index has no value in the file")
                .with_hint("systems count the items of a list from 0 or from 1, so only an item that is assigned by itself can be named")),
            Kind::Mod(pair) => self.modulo(&pair[0], &pair[1]),
            _ => Err(not_data()),
        };
        pieces.push(self.reader.placed(last, expr.span)?);
        Ok(())
    }

    fn meaning(&self, name: &str) -> &'a Meaning {
        &self.names[name]
    }

    fn is_variable(&self, expr: &Expr) -> bool {
        expr.name()
            .is_some_and(|name| matches!(self.meaning(name), Meaning::Variable(_)))
    }

    fn symbol(&self, meaning: &Meaning) -> Result<Term> {
        Ok(Term::Monomial(match (meaning, self.reading) {
            (Meaning::Variable(name), _) => Monomial::variable(name.clone()),
            (Meaning::Euler(_), Reading::CommutingD)
            | (Meaning::Derivation(_), Reading::CommutingTheta) => return Err(mixed_symbols()),
            (Meaning::Euler(name), Reading::Composed) => Monomial {
                degree: 1,
                ..Monomial::derivation(name.clone())
            },
            (Meaning::Derivation(name) | Meaning::Euler(name), _) => {
                Monomial::derivation(name.clone())
            }
            (Meaning::Value(value), _) if value.is_algebraic() => {
                return Ok(self
                    .reading
                    .admit(value.clone(), self.reader.context)?
                    .into());
            }
            (Meaning::Refused(error), _) => return Err(error.clone()),
            _ => return Err(not_data()),
        }))
    }

    fn sum(
        &mut self,
        terms: &[(Sign, Expr)],
        evaluate: fn(&mut Self, &Expr) -> Result<Term>,
    ) -> Result<Term> {
        let mut sum = Accumulator::default();
        for (sign, expr) in terms {
            let mut term = evaluate(self, expr)?;
            if *sign == Sign::Minus {
                self.terms().negate(&mut term)?;
            }
            self.reader
                .placed(self.terms().add(&mut sum, term), expr.span)?;
        }
        self.terms().total(sum).map(Term::from)
    }

    fn product(&mut self, factors: &[(Join, Expr)]) -> Result<Term> {
        let mut product: Option<Term> = None;
        let mut pieces = Vec::new();
        let mut rest = factors;
        while let [(join, expr), later @ ..] = rest {
            if let Some(quotient) = leibniz(rest)
                .filter(|quotient| quotient.operand.is_none() && quotient.function.is_none())
            {
                let derivation = self.symbol(self.meaning(quotient.differential))?;
                pieces.push(self.raise(derivation, &quotient.order.into(), expr.span)?);
                if quotient.negated {
                    pieces.push(Value::integer(-1).into());
                }
                rest = &rest[quotient.length..];
            } else {
                self.pieces(expr, &mut pieces)?;
                rest = later;
            }
            let span = factors[0].1.span.to(expr.span);
            for (i, piece) in pieces.drain(..).enumerate() {
                let factor = match i == 0 && *join == Join::Over {
                    true => self.reader.placed(self.inverse(piece), expr.span)?,
                    false => piece,
                };
                product = Some(match product {
                    Some(left) => self
                        .reader
                        .placed(self.multiply(left, factor, span), span)?,
                    None => factor,
                });
            }
        }
        Ok(product.expect("a product has factors"))
    }

    fn inverse(&self, divisor: Term) -> Result<Term> {
        Ok(self.calculator().inverse(&self.dense(divisor)?)?.into())
    }

    fn multiply(&mut self, left: Term, right: Term, span: Span) -> Result<Term> {
        if !left.commutes_past(&right) {
            self.noncommuting.get_or_insert(span);
        }
        self.reader.context.check()?;
        self.terms().multiply(left, right)
    }

    fn power(&mut self, base: Term, [name, exponent]: &[Expr; 2], span: Span) -> Result<Term> {
        if let Some(variable) = name.name().and_then(|name| name.strip_prefix('∂'))
            && variable.starts_with(char::is_alphabetic)
            && !self
                .reader
                .options
                .names
                .iter()
                .any(|(given, _)| Some(given) == name.name())
        {
            return Err(Error::new(format!("this could be a power of the derivation in {variable}, or ∂ times a power of {variable}"))
                .with_hint(format!("pass names = {{\"∂{variable}\": D}} for the first, or write ∂*{variable} for the second")));
        }
        let n = self.integer(exponent, "an exponent")?;
        self.raise(base, &n, span)
    }

    fn raise(&mut self, base: Term, n: &IBig, span: Span) -> Result<Term> {
        if !base.commutes_in_power(n) {
            self.noncommuting.get_or_insert(span);
        }
        if matches!(&base, Term::Monomial(m) if m.coefficient.is_one())
            && let Some(power) = self.terms().unit_power(&base, n)
        {
            return Ok(Term::Monomial(power));
        }
        Ok(self.calculator().power(&self.dense(base)?, n)?.into())
    }

    fn modulo(&mut self, left: &Expr, right: &Expr) -> Result<Term> {
        let (value, modulus) = (self.value(left)?, self.value(right)?);
        Ok(Term::Value(match modulus.is_scalar() {
            true => value.reduce(&prime_field(&modulus)?)?,
            false => self.calculator().remainder(&value, &modulus)?,
        }))
    }
}

impl Scope for Formula<'_> {
    fn source(&self) -> &Arc<Source> {
        &self.reader.source
    }

    fn calculator(&self) -> Calculator<'_> {
        Calculator {
            context: self.reader.context,
            commutative: self.reading != Reading::Composed,
        }
    }

    fn factors(&mut self, expr: &Expr) -> Result<Vec<Value>> {
        let mut pieces = Vec::new();
        self.pieces(expr, &mut pieces)?;
        pieces.into_iter().map(|piece| self.dense(piece)).collect()
    }

    fn integer(&mut self, expr: &Expr, role: &str) -> Result<IBig> {
        if let Kind::Number(n) = &expr.kind {
            return Ok(n.clone().into());
        }
        let value = self.value(expr)?;
        self.reader.placed(
            value
                .as_integer()
                .ok_or_else(|| not_an_integer(role, &value)),
            expr.span,
        )
    }

    fn variable(&self, name: &str) -> Option<Name> {
        match self.names.get(name) {
            Some(Meaning::Variable(variable)) => Some(variable.clone()),
            None => Some(name.into()),
            _ => None,
        }
    }

    fn note(&mut self, span: Span, text: String) {
        self.reader.note_at(span, &text);
    }

    fn is_function(&self, name: &str) -> bool {
        matches!(self.names.get(name), Some(Meaning::Refused(_)))
    }
}
