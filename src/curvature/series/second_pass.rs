//! From the series at the points to powers of x in time O(r²·d²·p), where 0 is an ordinary point.
//!
//! Let B be the first column of the curvature times a denominator that makes it a polynomial, and
//! write B = Σ x^(kp)·B_k with deg B_k < p. The series at a, read as a polynomial in x, is
//! Σ a^k·B_k. The recurrence that gave those series also gives the terms of B at the origin, except
//! that it divides by zero at each multiple of p. So we restart it there, for all the blocks B_k
//! side by side.
//!
//! A restart needs little. The state of the recurrence at x^n is linear in B, and it depends only
//! on three things: the r terms of B from x^n on, the last w terms of T = B mod x^n, and the
//! remainder of T by l^r. To see this, let Δ be a multiple of l^r of degree below n − w. Each further
//! column divides by l once and raises the degree by at most δ = d − deg l. So all the columns that
//! Δ gives, and the quotients by l that the kernel keeps, are polynomials of degree below
//! n − w + r·δ. With w = d + r·δ, none of them has a term among the last d, and the state is zero.
//!
//! So we keep a short [`Digest`] of each series, and interpolate the digests in a. From them we
//! build a short polynomial that agrees with B in those three things, and lead the kernel
//! through its terms before it starts on the block.

use super::lagrange_weights;
use super::local::{self, Cofactor, blocks};
use super::poles::PoleBounds;
use crate::arith::kernel::{Arena, LocalSystem, STEP_MULTIPLE};
use crate::arith::{Context, Field, Fp, Matrix, Packed, Poly, Result, parallel};
use crate::curvature::Connection;
use crate::curvature::expansion::FactorialTable;

/// What a restart needs to know of a polynomial of degree below p.
#[derive(Clone)]
struct Digest {
    /// The remainder by x^r·l^r.
    remainder: Poly<Fp>,
    /// The terms of degree p − w and above, divided by x^(p − w).
    top: Poly<Fp>,
}

pub(super) struct SecondPass<'a> {
    connection: &'a Connection,
    poles: &'a PoleBounds,
    points: &'a [u64],
    cofactor: Cofactor,
    /// The polynomial c with c(0) = 1 such that B is c times the numerators. It divides l^r.
    excess: Poly<Fp>,
    /// The polynomial l^r.
    lead_power: Poly<Fp>,
    /// The number w of terms at the top of a digest.
    top_len: usize,
    /// The number of terms that the kernel is led through.
    lead_in_len: usize,
}

impl<'a> SecondPass<'a> {
    /// `None` unless the connection is that of an operator with no apparent singularity, the first
    /// point is 0, and a digest is much shorter than a block.
    pub fn new(
        connection: &'a Connection,
        poles: &'a PoleBounds,
        points: &'a [u64],
    ) -> Option<Self> {
        let field = connection.field();
        let order = connection.size();
        let lead_degree = connection.lead.len() - 1;
        let top_len = connection.degree() + order * (connection.degree() - lead_degree);
        let lead_in_len = (order * (lead_degree + 1) + top_len).next_multiple_of(STEP_MULTIPLE);
        if !connection.is_companion || points[0] != 0 || lead_in_len as u64 >= field.p() {
            return None;
        }
        let cofactor = Cofactor::new(field, poles);
        Some(Self {
            connection,
            poles,
            points,
            excess: cofactor.reciprocal()?,
            cofactor,
            lead_power: connection.lead.pow(order as u64),
            top_len,
            lead_in_len,
        })
    }

    /// The numerators of the first column, from the values of the curvature at the points. A spare
    /// thread touches the memory for the `further` columns in advance.
    pub fn numerators(
        &self,
        values: &[Matrix<Fp>],
        factorials: &FactorialTable,
        further: &mut Arena,
        context: &Context,
    ) -> Result<Vec<Packed>> {
        let connection = self.connection;
        let field = connection.field();
        let p = factorials.direct.len();
        let count = self.points.len();
        let arena = Packed::arena(field, connection.size(), count * p);
        let blank = |_| Packed::zeros_in(&arena, field, count * p);
        let mut column: Vec<_> = (0..connection.size()).map(blank).collect();

        // The series at the k-th point borrows the room of B_k. The one at 0 is B_0 itself.
        let systems = local::systems(connection, self.poles, self.points, values);
        context.stage("series at the points", (count * p) as u64, || {
            let outputs = blocks(&mut column, p);
            local::expand(connection, &systems, outputs, factorials, context)
        })?;
        let restarts = context.stage("restarts at the multiples of p", 0, || {
            let digests = parallel::try_map(self.points.iter().enumerate(), |(k, &a)| {
                context.check().map(|()| self.digests(&column, k * p, a))
            })?;
            Ok(self.restarts(&systems[0], &self.interpolated(&digests)))
        })?;
        context.stage("series at the origin", ((count - 1) * p) as u64, || {
            let outputs = blocks(&mut column, p).split_off(1);
            let expand = || local::expand(connection, &restarts, outputs, factorials, context);
            local::beside(expand, |stop| further.fault_in(stop), context)
        })?;
        context.stage("division by the powers of l that cancel", 0, || {
            let share = column.len().div_ceil(rayon::current_num_threads());
            parallel::try_map(column.chunks_mut(share), |entries| {
                let entries = entries.iter_mut().map(Packed::residues_mut).collect();
                self.cofactor.multiply(0, entries, context)
            })
        })?;
        Ok(column.into_iter().map(Packed::trimmed).collect())
    }

    /// The digest of B modulo x^p − a for each entry, from the series that start at `offset`.
    fn digests(&self, column: &[Packed], offset: usize, a: u64) -> Vec<Digest> {
        let field = self.connection.field();
        let p = field.p() as usize;
        let back = field.neg(&a);
        let scale = self.excess.eval(&a);
        let series: Vec<_> = column
            .iter()
            .map(|entry| entry.residues().slice(offset..offset + p))
            .collect();
        let modulus = self.lead_power.shift_up(column.len()).translate(&a);
        // As (x − a)^(p − w) = (x^p − a)/(x − a)^w, a short division moves the top terms back.
        let linear_power = Poly::new(field, vec![back, 1]).pow(self.top_len as u64);
        let remainders = modulus.remainders_of(&series).into_iter().zip(&series);
        remainders
            .map(|(remainder, terms)| {
                let top = Poly::new(field, terms.slice(p - self.top_len..p).to_vec());
                let top = top.translate(&back).shift_up(self.top_len);
                Digest {
                    remainder: remainder.translate(&back).scale(&scale),
                    top: top.div_rem(&linear_power).0.scale(&scale),
                }
            })
            .collect()
    }

    /// The digests of the blocks B_k, by entry and then by k, from those at the points.
    ///
    /// The points determine the numerators, but B = c·numerators can be longer. Interpolation
    /// gives B − V(x^p)·H, where V vanishes at the points and deg H < deg c. As c divides B, the
    /// remainder of that difference by c determines H.
    fn interpolated(&self, at_points: &[Vec<Digest>]) -> Vec<Vec<Digest>> {
        let field = self.connection.field();
        let excess = &self.excess;
        let weights = lagrange_weights(field, self.points, &Poly::one(field));
        let vanishing = Poly::vanishing(field, self.points);
        let power = Poly::x(field).pow_mod(field.p(), excess);
        let inverse = (!excess.is_constant()).then(|| {
            let inverse = vanishing.compose(&power).inverse_mod(excess);
            inverse.expect("the points are ordinary")
        });
        let blocks_of = |entry: usize| {
            let combined = |k: usize, part: fn(&Digest) -> &Poly<Fp>| {
                let terms = at_points.iter().zip(weights.row(k));
                terms.fold(Poly::zero(field), |sum, (digests, weight)| {
                    sum + part(&digests[entry]).scale(weight)
                })
            };
            let block = |k| Digest {
                remainder: combined(k, |digest| &digest.remainder),
                top: combined(k, |digest| &digest.top),
            };
            let mut blocks: Vec<_> = (0..self.points.len()).map(block).collect();
            if let Some(inverse) = &inverse {
                let difference = blocks.iter().rev().fold(Poly::zero(field), |sum, block| {
                    (sum * &power + &block.remainder).rem(excess)
                });
                let overflow = -&(difference * inverse).rem(excess);
                for (block, weight) in blocks.iter_mut().zip(vanishing.coeffs()) {
                    block.remainder = &block.remainder + &overflow.scale(weight);
                }
            }
            blocks
        };
        (0..self.connection.size()).map(blocks_of).collect()
    }

    /// The systems whose solutions are B_1, B_2, …
    fn restarts(&self, at_origin: &LocalSystem, blocks: &[Vec<Digest>]) -> Vec<LocalSystem> {
        let field = self.connection.field();
        let order = self.connection.size();
        let modulus = &self.lead_power;
        let scale = field.inv(&modulus.coeff(0)).expect("0 is ordinary");
        let inverse_of_x = modulus.shift_down(1).scale(&field.neg(&scale));
        let one_block_down = inverse_of_x.pow_mod(field.p(), modulus);
        let below_top = self.lead_in_len - self.top_len;
        let lift = Poly::x(field).pow_mod((below_top - order) as u64, modulus);
        // For each entry, this is T/x^(kp) modulo l^r.
        let mut prefixes = vec![Poly::zero(field); order];
        let restart = |k: usize| {
            let stand_in = |(prefix, blocks): (&mut Poly<Fp>, &Vec<Digest>)| {
                let before = &blocks[k - 1];
                *prefix = ((&*prefix + &before.remainder) * &one_block_down).rem(modulus);
                let low = ((prefix.shift_up(self.top_len) - &before.top) * &lift).rem(modulus);
                let first_terms = blocks[k].remainder.truncate(order);
                // The r zeros at the low end leave room for r derivatives.
                low.shift_up(order)
                    + before.top.shift_up(below_top)
                    + first_terms.shift_up(self.lead_in_len)
            };
            let column = prefixes.iter_mut().zip(blocks).map(stand_in).collect();
            self.continued(at_origin, column)
        };
        (1..self.points.len()).map(restart).collect()
    }

    /// The system at the origin, led through the matrix whose first column is given. That column
    /// stands for itself divided by x to the length of the lead-in.
    fn continued(&self, at_origin: &LocalSystem, first: Vec<Poly<Fp>>) -> LocalSystem {
        let field = self.connection.field();
        let order = first.len();
        let len = self.lead_in_len + order;
        let reciprocal = |f: &Poly<Fp>| f.inverse_series(len).expect("0 is ordinary");
        let over_lead = reciprocal(&at_origin.lead);
        let twist = at_origin
            .twist
            .0
            .mul_trunc(&reciprocal(&at_origin.twist.1), len);
        let offset = field.reduce(self.lead_in_len as u64);
        let mut columns = vec![first];
        for j in 1..order {
            let before = &columns[j - 1];
            let last = before[order - 1].mul_trunc(&over_lead, len);
            let entry = |i: usize| {
                let own = &before[i];
                let derivative = own.derivative() - own.shift_down(1).scale(&offset);
                let sum = derivative - own.mul_trunc(&twist, len)
                    + at_origin.columns[0][i].mul_trunc(&last, len);
                if i > 0 { sum + &before[i - 1] } else { sum }
            };
            columns.push((0..order).map(entry).collect());
        }
        let term = |n| Matrix::from_fn(field, order, order, |i, j| columns[j][i].coeff(n));
        LocalSystem {
            lead_in: (0..self.lead_in_len).map(term).collect(),
            start: term(self.lead_in_len),
            ..at_origin.clone()
        }
    }
}
