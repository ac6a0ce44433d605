//! The successive derivatives of a vector in a connection, and the operators that act through them.

use super::remainder::WORKING_COPIES;
use super::{Connection, Operator};
use crate::arith::poly::normalize;
use crate::arith::{Context, Field, Fp, Poly, Result, parallel};

/// Factors of l cancel from the first steps on or seldom at all, so the search for them stops
/// after this many steps in a row without one.
const STEPS_WITHOUT_CANCELLATION: usize = 4;

/// From this many bytes in a vector on, each of its entries is worth a task.
const PARALLEL_BYTES: usize = 1 << 16;

/// The growth of the derivatives is extrapolated from at most this many.
const SAMPLED_STEPS: usize = 256;

/// A vector v/m, where each factor of m divides l.
pub(super) struct Derivative<'a, F: Field> {
    connection: &'a Connection<F>,
    /// For each row of Â, the entries that are not zero with their columns.
    rows: Vec<Vec<(usize, &'a Poly<F>)>>,
    /// The numerators v.
    pub tops: Vec<Poly<F>>,
    /// l·m'/m.
    log_derivative: Poly<F>,
    idle_steps: usize,
}

fn bytes<F: Field>(polys: &[Poly<F>]) -> usize {
    polys.iter().map(Poly::bytes).sum()
}

/// `work(0)`, …, for each index of `vector`, on all threads if the vector is large.
fn entrywise<F: Field, T: Send>(
    vector: &[Poly<F>],
    context: &Context,
    work: &(dyn Fn(usize) -> T + Sync),
) -> Result<Vec<T>> {
    let checked = |i| context.check().map(|()| work(i));
    if bytes(vector) < PARALLEL_BYTES {
        return (0..vector.len()).map(checked).collect();
    }
    parallel::try_map(0..vector.len(), checked)
}

impl<'a, F: Field> Derivative<'a, F> {
    pub fn new(connection: &'a Connection<F>, tops: Vec<Poly<F>>) -> Self {
        let mut rows = vec![Vec::new(); tops.len()];
        for (i, j, value) in connection.terms() {
            rows[i].push((j, value));
        }
        Self {
            connection,
            rows,
            tops,
            log_derivative: Poly::zero(connection.field()),
            idle_steps: 0,
        }
    }

    /// Differentiates, and returns the factor that m gains. That is l, less what cancels: at an
    /// apparent singularity the poles do not grow, and at a regular one they grow by one.
    pub fn step(&mut self, context: &Context) -> Result<Poly<F>> {
        let lead = &self.connection.lead;
        let tops = &self.tops;
        self.tops = entrywise(tops, context, &|i| {
            let mut times_lead = tops[i].derivative();
            let mut own = -&self.log_derivative;
            let mut sum = Poly::zero(lead.field());
            for &(j, value) in self.rows[i].iter().filter(|(j, _)| !tops[*j].is_zero()) {
                if j == i {
                    own = own + value;
                } else if value == lead {
                    times_lead = times_lead + &tops[j];
                } else {
                    sum = sum + value * &tops[j];
                }
            }
            times_lead * lead + own * &tops[i] + sum
        })?;
        let common = self.cancel(context)?;
        let growth = lead.div_exact(&common);
        self.log_derivative = &self.log_derivative + &(growth.derivative() * common);
        Ok(growth)
    }

    /// Divides the numerators by their gcd with l, and returns it.
    fn cancel(&mut self, context: &Context) -> Result<Poly<F>> {
        let mut common = self.connection.lead.clone();
        if common.is_constant() || self.idle_steps == STEPS_WITHOUT_CANCELLATION {
            return Ok(Poly::one(common.field()));
        }
        // One entry mostly shows the gcd, and a division that leaves a rest shows another to ask.
        let mut witness = self.tops.iter().rposition(|top| !top.is_zero());
        while let Some(i) = witness {
            common = common.gcd(&self.tops[i]);
            if common.is_constant() {
                self.idle_steps += 1;
                break;
            }
            normalize(std::slice::from_mut(&mut common));
            let divided = entrywise(&self.tops, context, &|i| self.tops[i].div_rem(&common))?;
            witness = divided.iter().position(|(_, rest)| !rest.is_zero());
            if witness.is_none() {
                self.tops = divided.into_iter().map(|(quotient, _)| quotient).collect();
                self.idle_steps = 0;
            }
        }
        Ok(common)
    }
}

impl<F: Field> Connection<F> {
    /// The image of v under Σ a_k·D^k: its numerators and their denominator.
    pub(super) fn image(
        &self,
        a: &[Poly<F>],
        v: Vec<Poly<F>>,
        context: &Context,
    ) -> Result<(Vec<Poly<F>>, Poly<F>)> {
        let field = self.field();
        let mut sum = vec![Poly::zero(field); v.len()];
        let mut bottom = Poly::one(field);
        let mut derivative = Derivative::new(self, v);
        // What the denominator has gained since the last term, as powers.
        let mut gained: Vec<(Poly<F>, u64)> = Vec::new();
        context.stage("derivatives", a.len() as u64, || {
            for (k, factor) in a.iter().enumerate() {
                if k > 0 {
                    let growth = derivative.step(context)?;
                    match gained.iter_mut().find(|(known, _)| *known == growth) {
                        Some((_, count)) => *count += 1,
                        None => gained.push((growth, 1)),
                    }
                }
                if !factor.is_zero() || k + 1 == a.len() {
                    let growth = Poly::product_of_powers(field, &std::mem::take(&mut gained));
                    let tops = &derivative.tops;
                    sum = entrywise(&sum, context, &|i| &sum[i] * &growth + factor * &tops[i])?;
                    bottom = &bottom * &growth;
                }
                context.advance(1)?;
            }
            Ok(())
        })?;
        Ok((sum, bottom))
    }

    /// For the connection of B, the remainder of Σ a_k·D^k by B: its numerators and their denominator.
    pub(super) fn remainder(
        &self,
        a: &[Poly<F>],
        context: &Context,
    ) -> Result<(Vec<Poly<F>>, Poly<F>)> {
        let field = self.field();
        let order = self.size();
        if order == 0 || a.len() <= order {
            let coeff = |i| a.get(i).cloned().unwrap_or_else(|| Poly::zero(field));
            return Ok(((0..order).map(coeff).collect(), Poly::one(field)));
        }
        // The powers of D below the order need no denominator, so start from the last of them.
        let (low, high) = a.split_at(order - 1);
        let (mut tops, bottom) = self.image(high, self.basis_vector(order - 1), context)?;
        for (top, l) in tops.iter_mut().zip(low) {
            *top = &*top + &(l * &bottom);
        }
        Ok((tops, bottom))
    }

    /// For the connection of B, the remainder of an operator by B: its numerators and their denominator.
    pub(super) fn vector_of(
        &self,
        operator: &Operator<F>,
        context: &Context,
    ) -> Result<(Vec<Poly<F>>, Poly<F>)> {
        let len = operator.coeffs().len();
        self.reserve_remainder(len, WORKING_COPIES, "this remainder", context)?;
        let (bottom, polys) = operator.cleared();
        let (tops, growth) = self.remainder(&polys, context)?;
        Ok((tops, bottom * growth))
    }

    /// Over Q, refuses work that holds `copies` of the remainder of D^n by the operator of this
    /// connection. Its size is extrapolated from the first steps, since the number of terms and
    /// the digits of each grow about linearly.
    pub(super) fn reserve_remainder(
        &self,
        n: usize,
        copies: f64,
        what: &str,
        context: &Context,
    ) -> Result<()> {
        let steps = n.saturating_sub(self.size());
        if self.field().characteristic() > 0 || self.size() == 0 {
            return Ok(());
        }
        let mut derivative = Derivative::new(self, self.basis_vector(self.size() - 1));
        let mut earlier = [f64::INFINITY; 2];
        for k in 1..=SAMPLED_STEPS.min(steps / 16) {
            derivative.step(context)?;
            if k >= 4 && k.is_power_of_two() {
                let terms = derivative.tops.iter().map(Poly::len).sum::<usize>() as f64;
                let now = [terms, bytes(&derivative.tops) as f64 / terms.max(1.0)];
                // The digits are those of a factorial, whose rate grows as the logarithm.
                let speedup = [1.0, (steps as f64).log(k as f64).min(2.0)];
                let foreseen = |i: usize| {
                    let rate = (now[i] - earlier[i]).max(0.0) / (k / 2) as f64;
                    now[i] + rate * speedup[i] * (steps - k) as f64
                };
                context.reserve(copies * foreseen(0) * foreseen(1), what, None)?;
                earlier = now;
            }
        }
        Ok(())
    }

    /// Whether Σ a_k·D^k annihilates v.
    pub(super) fn annihilates(
        &self,
        a: &[Poly<F>],
        v: &[Poly<F>],
        context: &Context,
    ) -> Result<bool> {
        let (image, _) = self.image(a, v.to_vec(), context)?;
        Ok(image.iter().all(Poly::is_zero))
    }
}

/// Three copies of a square matrix whose k-th column has `len` + k·`degree` coefficients.
pub(crate) fn system_bytes(size: f64, degree: usize, len: usize) -> f64 {
    let coeffs = len as f64 + size * degree as f64 / 3.0;
    3.0 * size * size * (size_of::<Poly<Fp>>() as f64 + 8.0 * coeffs)
}
