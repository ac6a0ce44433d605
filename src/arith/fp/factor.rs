//! Irreducible polynomials over F_p, by Cantor and Zassenhaus. Chance decides the time, never the result.

use super::Fp;
use crate::arith::{Context, Poly, Result};

/// The same polynomials on every run, so that times repeat too.
struct Trials(fastrand::Rng);

impl Trials {
    fn new() -> Self {
        Self(fastrand::Rng::with_seed(0))
    }

    fn poly(&mut self, field: &Fp, len: usize) -> Poly<Fp> {
        Poly::new(field, (0..len).map(|_| self.0.u64(..field.p())).collect())
    }
}

impl Poly<Fp> {
    /// The monic irreducible factors and their multiplicities. About cubic in the degree.
    pub(crate) fn irreducible_factors(&self, context: &Context) -> Result<Vec<(Self, u64)>> {
        let (mut factors, mut trials) = (Vec::new(), Trials::new());
        for (mut rest, multiplicity) in self.squarefree_factors() {
            let mut frobenius = Self::x(self.field());
            let mut degree = 0;
            while !rest.is_constant() {
                context.check()?;
                degree += 1;
                if rest.len() <= 2 * degree {
                    factors.push((rest, multiplicity));
                    break;
                }
                let part = rest.next_degree_part(&mut frobenius);
                rest = rest.div_exact(&part);
                factors.extend(
                    part.split_equal_degree(degree, &mut trials)
                        .into_iter()
                        .map(|q| (q, multiplicity)),
                );
            }
        }
        Ok(factors)
    }

    /// Takes `frobenius` from x^(p^(k−1)) to x^(p^k), and gives the product of the factors of degree dividing k.
    fn next_degree_part(&self, frobenius: &mut Self) -> Self {
        *frobenius = frobenius.pow_mod(self.field().p(), self);
        self.gcd(&(&*frobenius - &Self::x(self.field())))
    }

    /// The factors of a product of distinct irreducibles of one degree.
    fn split_equal_degree(self, degree: usize, trials: &mut Trials) -> Vec<Self> {
        let field = *self.field();
        if self.len() <= degree + 1 {
            return if self.is_constant() {
                Vec::new()
            } else {
                vec![self]
            };
        }
        loop {
            // The trace lies in F_p modulo each factor; whether it is a square tells them apart.
            let trial = trials.poly(&field, self.len() - 1);
            let trace = (1..degree).fold(trial.clone(), |sum, _| {
                sum.pow_mod(field.p(), &self) + &trial
            });
            let part = self.gcd(&(trace.pow_mod(field.p() / 2, &self) - Self::one(&field)));
            if !part.is_constant() && part.len() < self.len() {
                let mut factors = self.div_exact(&part).split_equal_degree(degree, trials);
                factors.extend(part.split_equal_degree(degree, trials));
                return factors;
            }
        }
    }

    /// A monic irreducible polynomial of a positive degree, by Ben-Or's test.
    pub(crate) fn irreducible(field: &Fp, degree: usize, context: &Context) -> Result<Self> {
        let mut trials = Trials::new();
        loop {
            context.check()?;
            let candidate = Self::monomial(field, 1, degree) + trials.poly(field, degree);
            let mut frobenius = Self::x(field);
            if (0..degree / 2).all(|_| candidate.next_degree_part(&mut frobenius).is_constant()) {
                return Ok(candidate);
            }
        }
    }
}
