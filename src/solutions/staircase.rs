//! The polynomial kernel of the pencil in x^p that one period of the recurrence gives.
//!
//! A period is a square matrix. It takes free parameters and a state to conditions, which must
//! vanish, and the next state. A solution starts from the zero state, runs through some periods, and
//! ends in a state where it may stop. The states from which an end can be reached in i periods form
//! a rising chain of spaces. Each new vector of it costs two eliminations, and no degree bound is needed.

use crate::arith::{Context, Field, Fp, Matrix, Result};

const STAGE: &str = "solving the pencil in x^p";

/// Rows with distinct leading positions among their first `rows.len()` entries. The entries after
/// those ride along, and are taken as zero beyond the end of a row.
struct Echelon {
    field: Fp,
    rows: Vec<Option<Vec<u64>>>,
}

enum Inserted {
    /// The leading position and the new row, which has a one there.
    Row(usize, Vec<u64>),
    /// The vector was dependent, and this rode along.
    Rest(Vec<u64>),
}

impl Echelon {
    fn insert(&mut self, mut vector: Vec<u64>) -> Inserted {
        let field = self.field;
        for (j, slot) in self.rows.iter_mut().enumerate() {
            let Some(c) = Some(vector[j]).filter(|&c| c != 0) else {
                continue;
            };
            let Some(row) = slot else {
                let inverse = field.inv(&c).expect("it is not zero");
                vector.iter_mut().for_each(|v| *v = field.mul(v, &inverse));
                *slot = Some(vector.clone());
                return Inserted::Row(j, vector);
            };
            vector.resize(vector.len().max(row.len()), 0);
            field.add_scaled(&mut vector[j..], &row[j..], &field.neg(&c));
        }
        Inserted::Rest(vector.split_off(self.rows.len()))
    }
}

/// The bytes that [`kernel`] may take.
pub(crate) fn bytes(states: usize, parameters: usize) -> f64 {
    let (states, size) = (states as f64, (states + parameters) as f64);
    8.0 * size * (8.0 * size + states * parameters as f64)
}

/// A basis of the solutions over F_p[x^p], each as its parameters, period after period.
///
/// The columns of `period` are the state, then the parameters; its rows the next state, then the
/// conditions. A solution may stop in the kernel of `end`. The first parameter of a solution that is
/// not zero is one, and lies at a different place for each, which takes as few periods as it can.
pub(crate) fn kernel(
    period: &Matrix<Fp>,
    end: &Matrix<Fp>,
    context: &Context,
) -> Result<Vec<Vec<u64>>> {
    context.stage(STAGE, 0, || climb(period, end, usize::MAX, context))
}

/// The size of that basis. It takes the [`bytes`] of a pencil of this size without parameters.
pub(super) fn nullity(period: &Matrix<Fp>, end: &Matrix<Fp>, context: &Context) -> Result<usize> {
    context.stage(STAGE, 0, || Ok(climb(period, end, 1, context)?.len()))
}

/// For a solution that [`kernel`] found, the state and the parameters that enter each period.
pub(crate) fn inputs(period: &Matrix<Fp>, states: usize, parameters: &[u64]) -> Vec<Vec<u64>> {
    let mut state = vec![0; states];
    let enter = |parameters| {
        let input = [&state[..], parameters].concat();
        for (i, entry) in state.iter_mut().enumerate() {
            let pairs = period.row(i).iter().zip(&input);
            *entry = period.field().dot(pairs.map(|(&a, &b)| (a, b)));
        }
        input
    };
    parameters
        .chunks(period.rows() - states)
        .map(enter)
        .collect()
}

/// Keeps the parameters of the first `kept` periods of each solution.
fn climb(
    period: &Matrix<Fp>,
    end: &Matrix<Fp>,
    kept: usize,
    context: &Context,
) -> Result<Vec<Vec<u64>>> {
    let (field, size, states) = (*period.field(), period.rows(), end.cols());
    let parameters = size - states;
    // A tail is a state, then the parameters that lead from it to an end. A row of `images` is
    // what a tail misses its second state and its first conditions by, then that tail.
    let [mut images, mut tails] = [(); 2].map(|()| Echelon {
        field,
        rows: vec![None; size],
    });
    let mut attempts: Vec<Vec<u64>> = (0..size)
        .map(|j| {
            let unit = (0..size).map(|i| u64::from(i == j));
            (0..size).map(|i| period[(i, j)]).chain(unit).collect()
        })
        .collect();
    let (mut found, mut solutions) = (end.kernel(context)?, Vec::new());
    for periods in 0.. {
        let len = states + kept.min(periods) * parameters;
        for mut tail in found.drain(..) {
            context.check()?;
            tail.resize(size.max(len), 0);
            // An end state comes up again, as a tail that runs through one period of zeros.
            let Inserted::Row(lead, mut tail) = tails.insert(tail) else {
                continue;
            };
            tail.truncate(len);
            let history = tail.split_off(states);
            if lead >= states {
                solutions.push(history);
            } else {
                let mut attempt: Vec<_> = tail.iter().map(|c| field.neg(c)).collect();
                attempt.resize(2 * size, 0);
                attempts.push([attempt, history].concat());
            }
        }
        if attempts.is_empty() {
            break;
        }
        for attempt in attempts.drain(..) {
            context.check()?;
            if let Inserted::Rest(tail) = images.insert(attempt) {
                found.push(tail);
            }
        }
    }
    Ok(solutions)
}
