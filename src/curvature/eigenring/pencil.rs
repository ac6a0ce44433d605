//! The polynomial matrices with l·B' + Â·B − B·Â = 0, by one period of their recurrence.
//!
//! The coefficients of B obey a recurrence of period p. One period is a linear map from a state and
//! some free parameters to the next state and some conditions, and the polynomial solutions are the
//! kernel of a matrix pencil built from that map. This works for every operator and prime, and
//! takes O(r⁴·d²·p + r⁶·d³) operations.

use crate::arith::{Context, Field, Fp, FunctionField, Matrix, Poly, Result};
use crate::curvature::Connection;
use crate::operator::Unroller;
use crate::solutions::staircase;

/// This many coefficients of B are unrolled at a time.
const RUN: usize = 64;

pub(super) struct Pencil {
    /// The point that was moved to 0. It is an ordinary point, if F_p has one.
    origin: u64,
    order: usize,
    field: Fp,
    unroller: Unroller<Fp>,
    /// The number of consecutive coefficients of B that make a state.
    depth: usize,
    /// The number of scalars in a state and in the free parameters of one period together.
    size: usize,
}

impl Pencil {
    pub fn new(connection: &Connection, context: &Context) -> Result<Self> {
        let order = connection.size();
        let depth = connection.degree() + 1;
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
        Ok(Self {
            origin: origin.unwrap_or(0),
            order,
            field: *connection.field(),
            unroller: recurrence(&moved, depth),
            depth,
            size: order * order * (depth + free),
        })
    }

    fn states(&self) -> usize {
        self.order * self.order * self.depth
    }

    /// Takes each column of `input`, a state followed by parameters, through one period. Each
    /// column of the result is the final state followed by the conditions. On the way it calls
    /// `visit` with the index of a column, a degree, and that column's coefficients from that
    /// degree on. In a state, the latest coefficient comes first.
    fn run(
        &self,
        input: &Matrix<Fp>,
        context: &Context,
        mut visit: impl FnMut(usize, usize, &[u64]),
    ) -> Result<Matrix<Fp>> {
        let entries = self.order * self.order;
        let states = self.states();
        let reversed = |i: usize| (self.depth - 1 - i / entries) * entries + i % entries;
        let list = |j| (0..states).map(|i| input[(reversed(i), j)]).collect();
        let mut lists: Vec<Vec<u64>> = (0..input.cols()).map(list).collect();
        let mut conditions = Vec::new();
        context.stage("unrolling one period", self.field.p(), || {
            let p = self.field.p() as usize;
            for n in (0..p).step_by(RUN) {
                let places = states + n * entries..states + p.min(n + RUN) * entries;
                for (j, list) in lists.iter_mut().enumerate() {
                    let parameter = |i| if i < self.size { input[(i, j)] } else { 0 };
                    list.extend(places.clone().map(parameter));
                }
                let mut slices: Vec<_> = lists.iter_mut().map(Vec::as_mut_slice).collect();
                let obstructions = self.unroller.fill(n as i64, &mut slices, context)?;
                conditions.extend(obstructions.into_iter().flat_map(|found| found.residuals));
                for (j, list) in lists.iter_mut().enumerate() {
                    visit(j, n, &list[states..]);
                    list.drain(..places.len());
                }
            }
            Ok(())
        })?;
        let state = (0..states).flat_map(|i| lists.iter().map(move |list| list[reversed(i)]));
        let entries = state.chain(conditions).collect();
        Ok(Matrix::from_entries(
            &self.field,
            self.size,
            input.cols(),
            entries,
        ))
    }

    /// A basis over F_p(x^p). All periods of all its matrices are unrolled side by side.
    pub fn basis(&self, context: &Context) -> Result<Vec<Matrix<FunctionField<Fp>>>> {
        let field = &self.field;
        let order = self.order;
        let p = field.p() as usize;
        let entries = order * order;
        let reserve = |periods: usize| {
            let bytes = 16.0 * periods as f64 * entries as f64 * field.p() as f64;
            context.reserve(bytes, "this eigenring", Some("eigenring_dim"))
        };
        // Passing this also shows that p fits in a `usize`.
        reserve(order)?;
        let period = self.run(&Matrix::identity(field, self.size), context, |_, _, _| {})?;
        let basis = staircase::kernel(&period, &Matrix::identity(field, self.states()), context)?;
        let mut places = Vec::new();
        let mut inputs = Vec::new();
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
        self.run(&input, context, |column, n, coeffs| {
            let (index, offset) = places[column];
            for (i, &c) in coeffs.iter().enumerate() {
                lists[index][i % entries][offset + n + i / entries] = c;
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

/// The recurrence that sets the coefficient of x^(n−1) in l·B' + Â·B − B·Â to zero. It gives the
/// n-th coefficient of B from the `depth` coefficients before it.
fn recurrence(connection: &Connection, depth: usize) -> Unroller<Fp> {
    let field = connection.field();
    let order = connection.size();
    let entries = order * order;
    let place = |lag: usize, entry: usize| (depth - lag) * entries + entry;
    let derivative = |lag: usize| {
        Poly::from_integers(field, &[-(lag as i64), 1]).scale(&connection.lead.coeff(lag))
    };
    let equation = |entry: usize| {
        let i = entry / order;
        let j = entry % order;
        let mut terms: Vec<_> = (1..depth)
            .map(|lag| (place(lag, entry), derivative(lag)))
            .collect();
        for k in 0..order {
            let left = (connection.entry(i, k), k * order + j);
            let right = (-&connection.entry(k, j), i * order + k);
            for (factor, source) in [left, right] {
                let term =
                    |(lag, c): (usize, &u64)| (place(lag, source), Poly::constant(field, *c));
                terms.extend((1..).zip(factor.coeffs()).map(term));
            }
        }
        terms
    };
    Unroller::new(
        derivative(0),
        (0..entries).map(equation).collect(),
        depth * entries,
    )
}
