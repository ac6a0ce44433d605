//! Arithmetic that keeps monomials sparse until their sum is whole, so that a long sum takes
//! linear time. Scripts and data files both compute with it.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::{Calculator, Monomial, SparseSum, Value};
use crate::arith::{Fp, Rationals};
use crate::syntax::Result;

/// A value on its way into a sum.
#[derive(Clone)]
pub enum Term {
    Monomial(Monomial),
    Value(Value),
}

/// A sum in progress.
#[derive(Default)]
pub struct Accumulator {
    sparse: SparseSum,
    /// The sum of the terms that are no monomials.
    pub dense: Option<Value>,
}

impl From<Value> for Term {
    fn from(value: Value) -> Term {
        Term::Value(value)
    }
}

impl Term {
    pub fn is_operator(&self) -> bool {
        match self {
            Term::Monomial(m) => m.is_operator,
            Term::Value(value) => value.is_operator(),
        }
    }

    pub fn has_derivation(&self) -> bool {
        match self {
            Term::Monomial(m) => m.order > 0,
            Term::Value(value) => value.order() > Some(0),
        }
    }

    pub fn has_variable(&self) -> bool {
        match self {
            Term::Monomial(m) => m.degree > 0,
            Term::Value(value) => !value.has_constant_coefficients(),
        }
    }

    pub fn field(&self) -> Option<Fp> {
        match self {
            Term::Monomial(_) => None,
            Term::Value(value) => value.field(),
        }
    }

    /// Whether the product with `right` needs no step of Leibniz's rule.
    pub fn commutes_past(&self, right: &Term) -> bool {
        !(self.has_derivation() && right.has_variable())
    }

    /// Whether the n-th power needs no step of Leibniz's rule.
    pub fn commutes_in_power(&self, n: &IBig) -> bool {
        self.commutes_past(self) || n.unsigned_abs() < 2u8.into()
    }
}

/// The operations on terms.
#[derive(Clone, Copy)]
pub struct TermCalculator<'a> {
    pub values: Calculator<'a>,
    /// The field in which monomials are written out. Their coefficients are rational until then.
    pub modulus: Option<Fp>,
}

impl TermCalculator<'_> {
    /// The term as a value: in the field of the modulus, or else in the `field` that it will meet.
    pub fn densify(self, term: Term, field: Option<Fp>) -> Result<Value> {
        match term {
            Term::Value(value) => Ok(value),
            Term::Monomial(monomial) => {
                let mut sum = SparseSum::default();
                sum.push(monomial, self.values.context)?;
                self.write_out(sum, field)
            }
        }
    }

    fn write_out(self, sum: SparseSum, field: Option<Fp>) -> Result<Value> {
        match self.modulus.or(field) {
            Some(field) => sum.into_value(&field, self.values.context),
            None => sum.into_value(&Rationals, self.values.context),
        }
    }

    pub fn negate(self, term: &mut Term) -> Result<()> {
        match term {
            Term::Monomial(m) => m.coefficient = -std::mem::take(&mut m.coefficient),
            Term::Value(value) => *value = self.values.negate(value)?,
        }
        Ok(())
    }

    pub fn add(self, sum: &mut Accumulator, term: Term) -> Result<()> {
        self.values.context.check()?;
        match (term, &sum.dense) {
            (Term::Monomial(monomial), _) => sum.sparse.push(monomial, self.values.context)?,
            (Term::Value(value), None) => sum.dense = Some(value),
            (Term::Value(value), Some(dense)) => sum.dense = Some(self.values.add(dense, &value)?),
        }
        Ok(())
    }

    pub fn total(self, sum: Accumulator) -> Result<Value> {
        match sum.dense {
            dense if sum.sparse.is_empty() => Ok(dense.unwrap_or(Value::integer(0))),
            Some(dense) => self
                .values
                .add(&self.write_out(sum.sparse, dense.field())?, &dense),
            None => self.write_out(sum.sparse, None),
        }
    }

    /// Whether the product of two terms is a monomial.
    pub fn stays_sparse(self, left: &Term, right: &Term) -> bool {
        match (left, right) {
            (Term::Monomial(_), Term::Monomial(_)) => {
                self.values.commutative || left.commutes_past(right)
            }
            (Term::Monomial(_), Term::Value(c)) | (Term::Value(c), Term::Monomial(_)) => {
                c.is_scalar() && (c.field().is_none() || c.field() == self.modulus)
            }
            _ => false,
        }
    }

    pub fn multiply(self, left: Term, right: Term) -> Result<Term> {
        let (left, right) = match (self.stays_sparse(&left, &right), left, right) {
            (true, Term::Monomial(a), Term::Monomial(b)) => match a.times(&b)? {
                Some(product) => return Ok(Term::Monomial(product)),
                None => (Term::Monomial(a), Term::Monomial(b)),
            },
            (true, Term::Monomial(mut m), Term::Value(c))
            | (true, Term::Value(c), Term::Monomial(mut m)) => {
                let c = c.into_rational().unwrap_or_default();
                m.coefficient = if m.coefficient.is_one() {
                    c
                } else {
                    self.values.multiply_numbers(&m.coefficient, &c)?
                };
                return Ok(Term::Monomial(m));
            }
            (_, left, right) => (left, right),
        };
        let field = left.field().or(right.field());
        let left = self.densify(left, field)?;
        let right = self.densify(right, field)?;
        self.values.multiply(&left, &right).map(Term::Value)
    }

    /// The n-th power of a monomial without its coefficient, if that is a monomial too.
    pub fn unit_power(self, base: &Term, n: &IBig) -> Option<Monomial> {
        match base {
            Term::Monomial(m) if self.values.commutative || base.commutes_in_power(n) => {
                m.unit_power(u64::try_from(n).ok()?)
            }
            _ => None,
        }
    }
}
