//! The polynomial kernel of the pencil in x^p that one period of the recurrence gives.
//!
//! A period is a square matrix M. It takes a state s and free parameters v to the next state s' and
//! conditions c, so that (s', c) = M·(s, v). A solution is a list v_1, …, v_k of parameters that
//! leads from s = 0, with c = 0 in every period, to a final state: one in the kernel of a matrix E.
//!
//! Let W_0 be the kernel of E, and let W_(i+1) be the space of the states s with M·(s, v) in
//! W_i × {0} for some v. So W_i holds the states that can reach a final one in i periods. A final
//! state stays final through a period without parameters, hence W_0 ⊂ W_1 ⊂ …. Each space is
//! determined by the one before, so the chain is constant from the first i with W_i = W_(i+1), and
//! that i is at most the length of a state. This is why no degree bound is needed.
//!
//! The pairs (s, v) with M·(s, v) in W_i × {0} form a rising chain too, which is kept in echelon
//! form with s before v. A new row with s ≠ 0 enlarges W_(i+1). A new row with s = 0 is a solution,
//! and no shorter solution has the first parameter that is not zero at the same place. Multiplying
//! by x^p appends a period and keeps that place. So every solution reduces to zero by multiples of
//! these rows, and they are independent over F_p[x^p] since their places differ. Each vector of the
//! chain costs two eliminations.

use crate::arith::{Context, Echelon, Field, Fp, Inserted, Matrix, Result};

const STAGE: &str = "solving the pencil in x^p";

/// The bytes that [`kernel`] may take.
pub(crate) fn bytes(states: usize, parameters: usize) -> f64 {
    let (states, size) = (states as f64, (states + parameters) as f64);
    8.0 * size * (8.0 * size + states * parameters as f64)
}

/// An estimate of the processor cycles that [`nullity`] takes for a period of this size.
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

/// The size of the basis of [`kernel`]. It takes the [`bytes`] of a pencil of this size without parameters.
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

/// Builds the chain of spaces, and returns the parameters of the first `kept` periods of each solution.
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
    // A path is a state, followed by the parameters that lead from it to a final state. The rows of
    // `images` start with M·(s, v) − (s', 0), for the s' found so far, and go on with s, v and the
    // parameters of the path from s'. Where elimination clears that start, the rest is a new path.
    let [mut images, mut paths] = [(); 2].map(|()| Echelon::new(&field, size));
    let mut pending: Vec<Vec<u64>> = (0..size)
        .map(|j| {
            let unit = (0..size).map(|i| u64::from(i == j));
            (0..size).map(|i| period[(i, j)]).chain(unit).collect()
        })
        .collect();
    let mut found = end.kernel(context)?;
    let mut solutions = Vec::new();
    for periods in 0.. {
        let len = states + kept.min(periods) * parameters;
        for mut path in found.drain(..) {
            context.check()?;
            path.resize(size.max(len), 0);
            // A final state is found a second time, as a path through one period of zero parameters.
            let Inserted::Row { lead, row, .. } = paths.insert(path) else {
                continue;
            };
            let mut path = row[..len].to_vec();
            let later = path.split_off(states);
            if lead >= states {
                solutions.push(later);
            } else {
                let mut row_of_images: Vec<_> = path.iter().map(|c| field.neg(c)).collect();
                row_of_images.resize(2 * size, 0);
                pending.push([row_of_images, later].concat());
            }
        }
        if pending.is_empty() {
            break;
        }
        for row_of_images in pending.drain(..) {
            context.check()?;
            if let Inserted::Rest(path) = images.insert(row_of_images) {
                found.push(path);
            }
        }
    }
    Ok(solutions)
}
