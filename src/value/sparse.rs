//! Terms c·x^k·D^j, which stay sparse until their sum is whole.

use dashu_ratio::RBig;

use super::{Algebraic, FRACTION_BYTES, Ground, Shape, Value, shared_variable};
use crate::arith::{Context, Poly};
use crate::operator::Operator;
use crate::syntax::error::Result;
use crate::syntax::tree::Name;

#[derive(Clone)]
pub struct Monomial {
    pub coefficient: RBig,
    pub degree: u64,
    pub order: u64,
    pub variable: Option<Name>,
    /// It is an operator even at order 0, as `D^0` is.
    pub is_operator: bool,
}

impl Monomial {
    pub fn variable(name: Name) -> Monomial {
        Monomial {
            coefficient: RBig::ONE,
            degree: 1,
            order: 0,
            variable: Some(name),
            is_operator: false,
        }
    }

    pub fn derivation(variable: Option<Name>) -> Monomial {
        Monomial {
            coefficient: RBig::ONE,
            degree: 0,
            order: 1,
            variable,
            is_operator: true,
        }
    }

    /// The product with x and D commuting, if its exponents fit.
    pub fn times(&self, other: &Monomial) -> Result<Option<Monomial>> {
        let variable = shared_variable(self.variable.as_ref(), other.variable.as_ref())?;
        let exponents = self
            .degree
            .checked_add(other.degree)
            .zip(self.order.checked_add(other.order));
        Ok(exponents.map(|(degree, order)| Monomial {
            coefficient: match other.coefficient.is_one() {
                true => self.coefficient.clone(),
                false => &self.coefficient * &other.coefficient,
            },
            degree,
            order,
            variable,
            is_operator: self.is_operator || other.is_operator,
        }))
    }

    /// The n-th power of x^k·D^j with x and D commuting, if its exponents fit.
    pub fn unit_power(&self, n: u64) -> Option<Monomial> {
        let (degree, order) = (self.degree.checked_mul(n)?, self.order.checked_mul(n)?);
        Some(Monomial {
            coefficient: RBig::ONE,
            degree,
            order,
            variable: self.variable.clone(),
            ..*self
        })
    }
}

/// A sum of monomials.
#[derive(Default)]
pub struct SparseSum {
    /// The coefficient, the degree and the order of each.
    terms: Vec<(RBig, u64, u64)>,
    variable: Option<Name>,
    is_operator: bool,
}

impl SparseSum {
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn push(&mut self, monomial: Monomial, context: &Context) -> Result<()> {
        if self.variable != monomial.variable {
            self.variable = shared_variable(self.variable.as_ref(), monomial.variable.as_ref())?;
        }
        context.reserve(
            (2 * size_of_val(self.terms.as_slice())) as f64,
            "this sum",
            None,
        )?;
        self.is_operator |= monomial.is_operator;
        self.terms
            .push((monomial.coefficient, monomial.degree, monomial.order));
        Ok(())
    }

    /// In time linear in the terms and in the size of the result.
    pub fn into_value<F: Ground>(self, field: &F, context: &Context) -> Result<Value> {
        let mut terms = Vec::with_capacity(self.terms.len());
        for (coefficient, degree, order) in self.terms {
            let c = field.element(&coefficient)?;
            if !field.is_zero(&c) {
                terms.push((c, degree, order));
            }
        }
        let p = field.characteristic();
        let top_degree = terms
            .iter()
            .map(|&(_, degree, _)| degree)
            .max()
            .unwrap_or(0);
        let compact = p > 0
            && top_degree > 0
            && !self.is_operator
            && terms.iter().all(|(_, degree, _)| degree % p == 0);
        let stride = if compact { p } else { 1 };

        let what = if self.is_operator {
            "this operator"
        } else {
            "this polynomial"
        };
        let top_order = terms.iter().map(|&(_, _, order)| order).max().unwrap_or(0);
        let spine = (top_order as f64 + 1.0) * FRACTION_BYTES as f64;
        context.reserve(spine, what, None)?;
        let mut degrees = vec![None; top_order as usize + 1];
        for &(_, degree, order) in &terms {
            degrees[order as usize] = degrees[order as usize].max(Some(degree / stride));
        }
        let length: f64 = degrees
            .iter()
            .flatten()
            .map(|&degree| degree as f64 + 1.0)
            .sum();
        context.reserve(spine + length * size_of::<F::Elem>() as f64, what, None)?;

        let zeros = |degree: &Option<u64>| {
            vec![field.zero(); degree.map_or(0, |degree| degree as usize + 1)]
        };
        let mut rows: Vec<_> = degrees.iter().map(zeros).collect();
        for (c, degree, order) in terms {
            let slot = &mut rows[order as usize][(degree / stride) as usize];
            *slot = if field.is_zero(slot) {
                c
            } else {
                field.add(slot, &c)
            };
        }
        let mut polys: Vec<_> = rows.into_iter().map(|row| Poly::new(field, row)).collect();
        let shape = match self.is_operator {
            true => Shape::Operator(Operator::from_polys(field, polys)),
            false => Shape::Function(polys.remove(0).into()),
        };
        Ok(Algebraic {
            variable: self.variable,
            stride,
            shape,
        }
        .into())
    }
}
