//! The polynomial kernel of the pencil in x^p that one period of the recurrence gives.
//!
//! A period is a square matrix. It takes free parameters and a state to conditions, which must
//! vanish, and the next state. A solution starts from the zero state, runs through some periods, and
//! ends in a state where it may stop. The states from which an end can be reached in i periods form
//! a rising chain of spaces. Each new vector of it costs two eliminations, and no degree bound is needed.

use crate::arith::{Context, Echelon, Field, Fp, Inserted, Matrix, Result};

const STAGE: &str = "solving the pencil in x^p";

/// The bytes that [`kernel`] may take.
pub(crate) fn bytes(states: usize, parameters: usize) -> f64 {
    let (states, size) = (states as f64, (states + parameters) as f64);
    8.0 * size * (8.0 * size + states * parameters as f64)
}

/// The cycles of [`nullity`] for a period of this size, roughly.
pub(super) fn cost(size: usize) -> f64 {
    3.0 * (size as f64).powi(3)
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
    context.stage(STAGE, 0, || reach_ends(period, end, usize::MAX, context))
}

/// The size of that basis. It takes the [`bytes`] of a pencil of this size without parameters.
pub(super) fn nullity(period: &Matrix<Fp>, end: &Matrix<Fp>, context: &Context) -> Result<usize> {
    context.stage(STAGE, 0, || Ok(reach_ends(period, end, 1, context)?.len()))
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
fn reach_ends(
    period: &Matrix<Fp>,
    end: &Matrix<Fp>,
    kept: usize,
    context: &Context,
) -> Result<Vec<Vec<u64>>> {
    let field = *period.field();
    let size = period.rows();
    let states = end.cols();
    let parameters = size - states;
    // A tail is a state, then the parameters that lead from it to an end. A row of `images` is
    // what a tail misses its second state and its first conditions by, then that tail.
    let [mut images, mut tails] = [(); 2].map(|()| Echelon::new(&field, size));
    let mut attempts: Vec<Vec<u64>> = (0..size)
        .map(|j| {
            let unit = (0..size).map(|i| u64::from(i == j));
            (0..size).map(|i| period[(i, j)]).chain(unit).collect()
        })
        .collect();
    let mut found = end.kernel(context)?;
    let mut solutions = Vec::new();
    for periods in 0.. {
        let len = states + kept.min(periods) * parameters;
        for mut tail in found.drain(..) {
            context.check()?;
            tail.resize(size.max(len), 0);
            // An end state comes up again, as a tail that runs through one period of zeros.
            let Inserted::Row { lead, row, .. } = tails.insert(tail) else {
                continue;
            };
            let mut tail = row[..len].to_vec();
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
