//! Differential modules with a marked vector, whose annihilators are the closure operations.

use std::collections::HashMap;

use super::Operator;
use crate::arith::{Context, Field, Fraction, Functions, Matrix, Poly, Result};

/// F(x)^n with the derivation v ↦ v' + Â·v/l, and a vector in it.
pub(super) struct Module<F: Field> {
    /// l.
    lead: Poly<F>,
    /// Â, as terms (row, column, value) that add up.
    terms: Vec<(usize, usize, Poly<F>)>,
    /// Which basis vectors the marked vector is the sum of.
    marked: Vec<bool>,
}

impl<F: Field> Module<F> {
    /// With the basis y, y', … for a solution y of an operator that is not zero, and y marked.
    fn of(operator: &Operator<F>) -> Self {
        let mut coeffs = operator.primitive_coeffs();
        let lead = coeffs.pop().expect("the operator is not zero");
        let order = coeffs.len();
        let shifts = (1..order).map(|i| (i, i - 1, lead.clone()));
        let last = coeffs.iter().enumerate().map(|(i, l)| (i, order - 1, -l));
        Self {
            terms: shifts.chain(last).collect(),
            marked: (0..order).map(|i| i == 0).collect(),
            lead,
        }
    }

    fn size(&self) -> usize {
        self.marked.len()
    }

    /// The modules of two operators, over one denominator.
    fn pair(a: &Operator<F>, b: &Operator<F>) -> [Self; 2] {
        let mut pair = [Self::of(a), Self::of(b)];
        let shared = pair[0].lead.gcd(&pair[1].lead);
        let shared = shared.scale(&unit_to_primitive(&shared));
        let cofactors = [1, 0].map(|i| pair[i].lead.div_exact(&shared));
        for (module, cofactor) in pair.iter_mut().zip(cofactors) {
            module.lead = &module.lead * &cofactor;
            for (_, _, value) in &mut module.terms {
                *value = &*value * &cofactor;
            }
        }
        pair
    }

    /// With y + z marked, for solutions y of `a` and z of `b`.
    pub(super) fn sum(a: &Operator<F>, b: &Operator<F>) -> Self {
        let [mut sum, second] = Self::pair(a, b);
        let offset = sum.size();
        let moved = second.terms.into_iter();
        sum.terms
            .extend(moved.map(|(i, j, value)| (i + offset, j + offset, value)));
        sum.marked.extend(second.marked);
        sum
    }

    /// With y·z marked.
    pub(super) fn product(a: &Operator<F>, b: &Operator<F>) -> Self {
        let [first, second] = Self::pair(a, b);
        let (m, n) = (first.size(), second.size());
        let mut terms = Vec::new();
        for (i, j, value) in &first.terms {
            terms.extend((0..n).map(|k| (i * n + k, j * n + k, value.clone())));
        }
        for (i, j, value) in &second.terms {
            terms.extend((0..m).map(|k| (k * n + i, k * n + j, value.clone())));
        }
        Self {
            lead: first.lead,
            terms,
            marked: (0..m * n).map(|i| i == 0).collect(),
        }
    }

    /// With y^k marked, for an operator of positive order. The basis is the monomials of degree k
    /// in y, y', … that derivation reaches from y^k.
    pub(super) fn power(operator: &Operator<F>, k: u64, context: &Context) -> Result<Self> {
        let (base, field) = (Self::of(operator), operator.field());
        let mut start = vec![0; base.size()];
        start[0] = k;
        let mut places = HashMap::from([(start.clone(), 0)]);
        let (mut monomials, mut terms, mut column) = (vec![start], Vec::new(), 0);
        while let Some(monomial) = monomials.get(column).cloned() {
            context.check()?;
            for (i, j, value) in &base.terms {
                let value = value.scale(&natural(field, monomial[*j]));
                if value.is_zero() {
                    continue;
                }
                let mut image = monomial.clone();
                image[*j] -= 1;
                image[*i] += 1;
                let row = *places.entry(image).or_insert_with_key(|image| {
                    monomials.push(image.clone());
                    monomials.len() - 1
                });
                terms.push((row, column, value));
            }
            column += 1;
        }
        Ok(Self {
            lead: base.lead,
            terms,
            marked: (0..column).map(|i| i == 0).collect(),
        })
    }

    /// The monic operator of least order that annihilates the marked vector.
    pub(super) fn annihilator(&self, context: &Context) -> Result<Operator<F>> {
        let (field, n) = (self.lead.field(), self.size());
        let functions = Functions(field.clone());
        let mut columns: Vec<Vec<_>> =
            vec![(self.marked.iter().map(|&m| functions.integer(m.into()))).collect()];
        for k in 0..n {
            context.check()?;
            let mut next: Vec<_> = columns[k].iter().map(Fraction::derivative).collect();
            for (i, j, value) in &self.terms {
                next[*i] = &next[*i] + &(Fraction::reduced(value, &self.lead) * &columns[k][*j]);
            }
            columns.push(next);
        }
        let matrix = Matrix::from_fn(&functions, n, n + 1, |i, k| columns[k][i].clone());
        Ok(Operator::new(field, matrix.kernel(context)?.swap_remove(0)))
    }
}

fn unit_to_primitive<F: Field>(poly: &Poly<F>) -> F::Elem {
    let field = poly.field();
    let content = field.content(std::slice::from_ref(poly));
    field.inv(&content).expect("the polynomial is not zero")
}

/// The image of any `u64`.
fn natural<F: Field>(field: &F, n: u64) -> F::Elem {
    let half = field.integer((n / 2) as i64);
    field.add(&field.add(&half, &half), &field.integer((n % 2) as i64))
}
