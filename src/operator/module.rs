//! Differential modules with a marked vector, on polynomial numerators.

use std::collections::HashMap;

use super::Operator;
use super::cleared::cofactors;
use crate::arith::{Context, Field, Poly, Result};

/// F(x)^n with the derivation v ↦ v' + Â·v/l, and a vector in it.
pub(super) struct Module<F: Field> {
    /// l.
    pub lead: Poly<F>,
    /// Â, as terms (row, column, value) that add up.
    terms: Vec<(usize, usize, Poly<F>)>,
    pub marked: Vec<Poly<F>>,
}

impl<F: Field> Module<F> {
    /// With the basis y, y', … for a solution y of an operator that is not zero, and y marked.
    pub fn of(operator: &Operator<F>) -> Self {
        let mut coeffs = operator.primitive_coeffs();
        let lead = coeffs.pop().expect("the operator is not zero");
        let order = coeffs.len();
        let shifts = (1..order).map(|i| (i, i - 1, lead.clone()));
        let last = coeffs.iter().enumerate().map(|(i, l)| (i, order - 1, -l));
        Self {
            terms: shifts.chain(last).collect(),
            marked: unit_vector(lead.field(), order, 0),
            lead,
        }
    }

    pub fn size(&self) -> usize {
        self.marked.len()
    }

    /// The modules of two operators, over one denominator.
    fn pair(a: &Operator<F>, b: &Operator<F>) -> [Self; 2] {
        let mut pair = [Self::of(a), Self::of(b)];
        let missing = cofactors(&pair[1].lead, &pair[0].lead);
        for (module, cofactor) in pair.iter_mut().zip(missing) {
            module.lead = &module.lead * &cofactor;
            for (_, _, value) in &mut module.terms {
                *value = &*value * &cofactor;
            }
        }
        pair
    }

    /// With y·z marked.
    pub fn product(a: &Operator<F>, b: &Operator<F>) -> Self {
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
            marked: unit_vector(a.field(), m * n, 0),
            lead: first.lead,
            terms,
        }
    }

    /// With a product of k solutions marked, for an operator of positive order. A basis vector is
    /// the sum of all arrangements of a monomial in y, y', …, among those that derivation reaches.
    /// The monomials themselves would not do from k = p on, since y^p is a constant.
    pub fn power(operator: &Operator<F>, k: u64, context: &Context) -> Result<Self> {
        let (base, field) = (Self::of(operator), operator.field());
        let mut start = vec![0; base.size()];
        start[0] = k;
        let mut places = HashMap::from([(start.clone(), 0)]);
        let (mut monomials, mut terms, mut column) = (vec![start], Vec::new(), 0);
        while let Some(monomial) = monomials.get(column).cloned() {
            context.check()?;
            for (i, j, value) in base.terms.iter().filter(|(_, j, _)| monomial[*j] > 0) {
                let mut image = monomial.clone();
                image[*j] -= 1;
                image[*i] += 1;
                let value = value.scale(&natural(field, image[*i]));
                if value.is_zero() {
                    continue;
                }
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
            marked: unit_vector(field, column, 0),
        })
    }

    /// The derivative of v/l^k, as numerators over l^(k + 1).
    pub fn derive(&self, v: &[Poly<F>], k: usize) -> Vec<Poly<F>> {
        let slope = self
            .lead
            .derivative()
            .scale(&self.lead.field().integer(k as i64));
        let own = |f: &Poly<F>| f.derivative() * &self.lead - f * &slope;
        let mut next: Vec<_> = v.iter().map(own).collect();
        for (i, j, value) in self.terms.iter().filter(|(_, j, _)| !v[*j].is_zero()) {
            next[*i] = &next[*i] + &(value * &v[*j]);
        }
        next
    }

    /// The image of v under Σ a_k·D^k, as numerators over l^r for the last index r.
    pub fn image(
        &self,
        a: &[Poly<F>],
        mut v: Vec<Poly<F>>,
        context: &Context,
    ) -> Result<Vec<Poly<F>>> {
        let (mut sum, mut reached) = (vec![Poly::zero(self.lead.field()); v.len()], 0);
        context.stage("derivatives", a.len() as u64, || {
            for (k, factor) in a.iter().enumerate() {
                context.advance(1)?;
                if k > 0 {
                    v = self.derive(&v, k - 1);
                }
                if !factor.is_zero() || k + 1 == a.len() {
                    let growth = self.lead.pow((k - reached) as u64);
                    for (sum, f) in sum.iter_mut().zip(&v) {
                        *sum = &*sum * &growth + factor * f;
                    }
                    reached = k;
                }
            }
            Ok(sum)
        })
    }

    /// In the module of B, the remainder of Σ a_k·D^k by B: its numerators and their denominator.
    pub fn remainder(&self, a: &[Poly<F>], context: &Context) -> Result<(Vec<Poly<F>>, Poly<F>)> {
        let (field, order) = (self.lead.field(), self.size());
        if order == 0 || a.len() <= order {
            let coeff = |i| a.get(i).cloned().unwrap_or_else(|| Poly::zero(field));
            return Ok(((0..order).map(coeff).collect(), Poly::one(field)));
        }
        // The powers of D below the order need no denominator, so start from the last of them.
        let (low, high) = a.split_at(order - 1);
        let mut tops = self.image(high, unit_vector(field, order, order - 1), context)?;
        let bottom = self.lead.pow(high.len() as u64 - 1);
        for (top, l) in tops.iter_mut().zip(low) {
            *top = &*top + &(l * &bottom);
        }
        Ok((tops, bottom))
    }
}

fn unit_vector<F: Field>(field: &F, size: usize, place: usize) -> Vec<Poly<F>> {
    (0..size)
        .map(|i| Poly::from_integers(field, &[(i == place).into()]))
        .collect()
}

/// The image of any `u64`.
fn natural<F: Field>(field: &F, n: u64) -> F::Elem {
    let half = field.integer((n / 2) as i64);
    field.add(&field.add(&half, &half), &field.integer((n % 2) as i64))
}
