//! The polynomial matrices with l·B' + Â·B − B·Â = 0, by one period of their recurrence.
//!
//! It holds for every operator and prime, and takes O(r⁴·d²·p + r⁶·d³) operations.

use std::collections::VecDeque;

use crate::arith::{Context, Field, Fp, FunctionField, Matrix, Poly, Result};
use crate::curvature::Connection;
use crate::solutions::staircase;

pub(super) struct Pencil {
    /// The point moved to 0: an ordinary one, if F_p has any.
    origin: u64,
    order: usize,
    lead: Poly<Fp>,
    /// Â·B − B·Â: the entry that gains, the entry of B, and its factor.
    terms: Vec<(usize, usize, Poly<Fp>)>,
    /// A state is this many coefficients of B.
    depth: usize,
    /// A state and the parameters of a period have this many entries.
    size: usize,
}

impl Pencil {
    pub fn new(connection: &Connection, context: &Context) -> Result<Self> {
        let (order, depth) = (connection.size(), connection.degree() + 1);
        let origin = connection.ordinary_points().next();
        let moved = origin.map_or_else(|| connection.clone(), |a| connection.centred_at(a));
        let free = origin.map_or(connection.field().p() as usize, |_| 1);
        let bytes = staircase::bytes(order * order * depth, order * order * free);
        context.reserve(
            bytes,
            "the equations of this eigenring",
            Some("eigenring_dim"),
        )?;
        context.algorithm(
            "recurrence on matrices",
            "Bostan and Schost (2009), section 3",
            || "B' = BA - AB gives a recurrence of period p, and one period a pencil in x^p".into(),
        );
        let mut terms = Vec::new();
        for (i, k) in (0..order).flat_map(|i| (0..order).map(move |k| (i, k))) {
            let entry = moved.entry(i, k);
            for j in (0..order).filter(|_| !entry.is_zero()) {
                terms.push((i * order + j, k * order + j, entry.clone()));
                terms.push((j * order + k, j * order + i, -&entry));
            }
        }
        Ok(Self {
            origin: origin.unwrap_or(0),
            order,
            lead: moved.lead,
            terms,
            depth,
            size: order * order * (depth + free),
        })
    }

    fn states(&self) -> usize {
        self.order * self.order * self.depth
    }

    /// Takes each column of `input` through one period, and shows `visit` each coefficient on the way.
    fn run(
        &self,
        input: &Matrix<Fp>,
        context: &Context,
        mut visit: impl FnMut(usize, &[u64]),
    ) -> Result<Matrix<Fp>> {
        let (field, lanes) = (self.lead.field(), input.cols());
        let mut blocks = input.entries().chunks(self.order * self.order * lanes);
        // The latest coefficient comes first.
        let mut state: VecDeque<_> = blocks
            .by_ref()
            .take(self.depth)
            .map(<[_]>::to_vec)
            .collect();
        let mut conditions = Vec::new();
        context.stage("unrolling one period", field.p(), || {
            for n in 0..field.p() as i64 {
                let mut sum = vec![0; state[0].len()];
                for ((l, earlier), k) in self.lead.coeffs()[1..].iter().zip(&state).zip(1..) {
                    field.add_scaled(&mut sum, earlier, &field.mul(l, &field.integer(n - k)));
                }
                for (to, from, factor) in &self.terms {
                    for (c, earlier) in factor.coeffs().iter().zip(&state).filter(|(c, _)| **c != 0)
                    {
                        field.add_scaled(
                            &mut sum[to * lanes..],
                            &earlier[from * lanes..][..lanes],
                            c,
                        );
                    }
                }
                let mut next = state.pop_back().expect("the depth is positive");
                next.fill(0);
                match field.inv(&field.mul(&self.lead.coeff(0), &field.integer(-n))) {
                    Some(scale) => field.add_scaled(&mut next, &sum, &scale),
                    None => {
                        next.copy_from_slice(
                            blocks.next().expect("a parameter for each free step"),
                        );
                        conditions.push(sum);
                    }
                }
                visit(n as usize, &next);
                state.push_front(next);
                context.advance(1)?;
            }
            Ok(())
        })?;
        let entries = state.into_iter().chain(conditions).flatten().collect();
        Ok(Matrix::from_entries(field, self.size, lanes, entries))
    }

    /// A basis over F_p(x^p). All periods of all its matrices are unrolled side by side.
    pub fn basis(&self, context: &Context) -> Result<Vec<Matrix<FunctionField<Fp>>>> {
        let (field, order) = (self.lead.field(), self.order);
        let (p, entries) = (field.p() as usize, order * order);
        let reserve = |periods: usize| {
            let bytes = 16.0 * periods as f64 * entries as f64 * p as f64;
            context.reserve(bytes, "this eigenring", Some("eigenring_dim"))
        };
        reserve(order)?;
        let period = self.run(&Matrix::identity(field, self.size), context, |_, _| {})?;
        let basis = staircase::kernel(&period, &Matrix::identity(field, self.states()), context)?;
        let (mut places, mut inputs) = (Vec::new(), Vec::new());
        for (index, parameters) in basis.iter().enumerate() {
            let periods = staircase::inputs(&period, self.states(), parameters);
            places.extend((0..periods.len()).map(|i| (index, i * p)));
            inputs.extend(periods);
        }
        reserve(inputs.len())?;
        let blank = |parameters: &Vec<u64>| {
            vec![vec![0; parameters.len() / (self.size - self.states()) * p]; entries]
        };
        let mut lists: Vec<_> = basis.iter().map(blank).collect();
        let input = Matrix::from_fn(field, self.size, inputs.len(), |i, j| inputs[j][i]);
        self.run(&input, context, |n, block| {
            for (entry, lanes) in block.chunks(places.len()).enumerate() {
                for (&(index, offset), &c) in places.iter().zip(lanes) {
                    lists[index][entry][offset + n] = c;
                }
            }
        })?;
        let entry = |list| {
            context.check()?;
            Ok(Poly::new(field, list)
                .translate(&field.neg(&self.origin))
                .into())
        };
        let matrix = |lists: Vec<_>| {
            let entries = lists.into_iter().map(entry).collect::<Result<_>>()?;
            Ok(Matrix::from_entries(
                &FunctionField(*field),
                order,
                order,
                entries,
            ))
        };
        lists.into_iter().map(matrix).collect()
    }
}
