//! The recurrence on the coefficients of the power series solutions at 0.

use super::common_denominator;
use crate::arith::fp::roots;
use crate::arith::{Context, Error, Factorable, Field, Matrix, Poly, Rationals, Result};
use crate::operator::{Obstruction, Operator, unroll};

/// c_0, …, c_s with Σ c_i(n)·a(n + i) = 0, where c_s(n − s) is the indicial polynomial.
pub(crate) fn taylor_recurrence<F: Field>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    operator.nonzero_order()?;
    let field = operator.field();
    let euler = operator.primitive().euler(context)?;
    let euler: Vec<_> = euler.iter().map(|l| l.numerator()).collect();
    let low = euler
        .iter()
        .filter_map(|l| l.valuation())
        .min()
        .unwrap_or(0);
    let high = euler.iter().map(|l| l.len()).max().unwrap_or(0);
    // Each becomes a value of its own, which costs several times its header.
    let bytes = 8 * size_of::<Poly<F>>() + 2 * size_of::<F::Elem>();
    context.reserve((high - low) as f64 * bytes as f64, "this recurrence", None)?;
    let mut coeffs = Vec::new();
    for (power, i) in (low..high).rev().zip(0..) {
        context.check()?;
        let in_theta = Poly::new(field, euler.iter().map(|l| l.coeff(power)).collect());
        coeffs.push(in_theta.translate(&field.integer(i)));
    }
    let scale = field
        .inv(&field.content(&coeffs))
        .expect("the operator is not zero");
    Ok(coeffs.iter().map(|c| c.scale(&scale)).collect())
}

/// The recurrence of an operator. Its equation of index k gives the coefficient of x^k, unless k is
/// a root of the indicial polynomial. Then that is free, and the equation binds those before it.
pub(crate) struct Taylor<F: Field> {
    /// As [`taylor_recurrence`] gives them.
    pub coeffs: Vec<Poly<F>>,
    /// The roots of the indicial polynomial among the natural numbers, or among the residues, rising.
    pub exponents: Vec<u64>,
}

/// Sequences that meet every equation that gives a coefficient.
pub(crate) struct Unrolled<F: Field> {
    pub lists: Vec<Vec<F::Elem>>,
    /// The other equations, each at its index.
    pub obstructions: Vec<Obstruction<F>>,
}

impl<F: Field> Taylor<F> {
    pub fn of(operator: &Operator<F>, context: &Context) -> Result<Self> {
        let coeffs = taylor_recurrence(operator, context)?;
        let span = coeffs.len() - 1;
        let indicial = coeffs[span].translate(&operator.field().integer(-(span as i64)));
        let exponents = if let Some(same) = operator.field().as_prime_field() {
            roots(same.view_one(&indicial), context)?
        } else if let Some(same) = operator.field().as_rationals() {
            natural_roots(same.view_one(&indicial), context)?
        } else {
            return Err(Error::Domain(
                "series need coefficients in F_p or in Q".into(),
            ));
        };
        Ok(Self { coeffs, exponents })
    }

    pub fn field(&self) -> &F {
        self.coeffs[0].field()
    }

    /// The first index from `from` on whose equation does not give a coefficient.
    pub fn next_free(&self, from: u64) -> Option<u64> {
        match self.field().characteristic() {
            0 => self.exponents.iter().copied().find(|k| *k >= from),
            p => {
                let ahead = self.exponents.iter().map(|k| (k + p - from % p) % p);
                ahead.min()?.checked_add(from)
            }
        }
    }

    /// The free indices in `from..to`.
    pub fn free(&self, from: u64, to: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(self.next_free(from), |k| self.next_free(k + 1))
            .take_while(move |k| *k < to)
    }

    /// How many terms decide the first `len` of a solution. Over Q an equation at a later exponent
    /// may forbid them. Modulo p every solution over Q would fail somewhere, so those are left aside.
    pub fn horizon(&self, len: u64) -> u64 {
        match self.exponents[..] {
            [_, .., last] if self.field().characteristic() == 0 => len.max(last + 1),
            _ => len,
        }
    }

    /// A list of `len` terms for each seed, which sets free coefficients by their index.
    pub fn unroll(
        &self,
        seeds: &[Vec<(u64, F::Elem)>],
        len: u64,
        context: &Context,
    ) -> Result<Unrolled<F>> {
        let (field, span) = (self.field(), self.coeffs.len() - 1);
        let bytes = seeds.len() as f64 * (len as f64 + span as f64) * size_of::<F::Elem>() as f64;
        let what = match self.exponents.last() {
            Some(last) if len == last + 1 => {
                format!("a series up to an exponent of {last} or more")
            }
            _ => "a series of this length".into(),
        };
        context.reserve(bytes, &what, None)?;
        let blank = |seed: &Vec<(u64, F::Elem)>| {
            let mut list = vec![field.zero(); span + len as usize];
            for (index, value) in seed {
                list[span + *index as usize] = value.clone();
            }
            list
        };
        let mut lists: Vec<_> = seeds.iter().map(blank).collect();
        let from = -(span as i64);
        let obstructions = context.stage("unrolling the recurrence", len, || {
            let Some(same) = field.as_rationals() else {
                let mut slices: Vec<_> = lists.iter_mut().map(Vec::as_mut_slice).collect();
                return unroll(&self.coeffs, from, &mut slices, context);
            };
            let coeffs = (same.view)(&self.coeffs);
            let mut rational: Vec<_> = lists.drain(..).map(same.scalars).collect();
            let obstructions = common_denominator::unroll(coeffs, from, &mut rational, context)?;
            lists.extend(rational.into_iter().map(same.scalars_back));
            let back = |Obstruction { step, residuals }| Obstruction {
                step,
                residuals: (same.scalars_back)(residuals),
            };
            Ok(obstructions.into_iter().map(back).collect())
        })?;
        lists.iter_mut().for_each(|list| drop(list.drain(..span)));
        Ok(Unrolled {
            lists,
            obstructions,
        })
    }
}

impl<F: Field> Unrolled<F> {
    /// The weights of the combinations of the lists that meet the first `count` obstructions, in
    /// reduced echelon form: each starts with a one, later than the one before.
    pub fn solutions(
        &self,
        field: &F,
        count: usize,
        context: &Context,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let width = self.lists.len();
        let entry = |i: usize, j: usize| self.obstructions[i].residuals[width - 1 - j].clone();
        let mut kernel = Matrix::from_fn(field, count, width, entry).kernel(context)?;
        kernel.iter_mut().for_each(|weights| weights.reverse());
        kernel.reverse();
        Ok(kernel)
    }

    /// The first `len` terms of a combination from [`Self::solutions`]. It uses up the list that it
    /// starts with, which is in no other.
    pub fn combine(
        &mut self,
        field: &F,
        weights: &[F::Elem],
        len: usize,
        context: &Context,
    ) -> Result<Vec<F::Elem>> {
        let mut parts = self
            .lists
            .iter_mut()
            .zip(weights)
            .filter(|(_, weight)| !field.is_zero(weight));
        let mut sum = std::mem::take(parts.next().expect("a solution is not zero").0);
        sum.truncate(len);
        for (list, weight) in parts {
            for (total, term) in sum.iter_mut().zip(&*list) {
                context.check()?;
                *total = field.add(total, &field.mul(term, weight));
            }
        }
        Ok(sum)
    }
}

/// The natural roots of a polynomial that is not zero, rising. Those that no index can reach count
/// as 2^63, so that they still bind the solutions that start before them.
fn natural_roots(f: &Poly<Rationals>, context: &Context) -> Result<Vec<u64>> {
    let roots = crate::arith::roots(f, context)?;
    let naturals = roots.iter().filter_map(Rationals::natural);
    Ok(naturals.map(|k| k.min(1 << 63)).collect())
}
