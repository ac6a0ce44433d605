//! A far term of a recurrence over Q, by binary splitting (Chudnovsky and Chudnovsky, 1988): the
//! matrices of the steps are multiplied in a balanced tree, on integers, with one division at the end.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::arith::{Context, Poly, Rationals, Result, parallel};
use crate::solutions::common_denominator::{Window, value};

/// Up to this many steps, times the order of the recurrence, are taken one by one.
const PLAIN_STEPS: u64 = 16;

/// Columns of terms, over one denominator.
struct Scaled {
    columns: Vec<Vec<IBig>>,
    bottom: IBig,
}

struct Splitting<'a> {
    /// c_0, …, c_m, with integer coefficients.
    coeffs: &'a [Poly<Rationals>],
    context: &'a Context,
}

/// u(`steps` + m − 1) from the `state` u(0), …, u(m − 1), where Σ c_i(n)·u(n + i) = 0 and c_m does
/// not vanish on the way.
pub(super) fn last_term(
    coeffs: &[Poly<Rationals>],
    state: &[RBig],
    steps: u64,
    context: &Context,
) -> Result<RBig> {
    let order = state.len() as u64;
    let is_short = steps / order / order <= PLAIN_STEPS;
    let middle = (steps / 2 + 1).min(i64::MAX as u64) as i64;
    let step_bits = coeffs
        .iter()
        .map(|c| value(c, middle).bit_len())
        .fold(1, usize::max);
    let numbers = 4.0 * (order as f64 + 2.0);
    context.reserve(
        numbers * steps as f64 * step_bits as f64 / 8.0,
        "this term over Q",
        None,
    )?;
    if is_short {
        context.algorithm("unrolling on integers", "the recurrence itself", || {
            format!("{steps} steps are too few for products of matrices of size {order}")
        });
    } else {
        context.algorithm("binary splitting", "Chudnovsky and Chudnovsky 1988", || {
            format!("a balanced product of {steps} matrices of size {order} keeps the factors equally long")
        });
    }
    let Window { tops, bottom } = Window::of(state);
    let splitting = Splitting { coeffs, context };
    let mut reached = Scaled {
        columns: vec![tops.into()],
        bottom: bottom.into(),
    };
    context.stage("running the recurrence", steps, || {
        if is_short {
            return splitting.one_by_one(&mut reached, 0..steps);
        }
        // A product by a column costs m times less than one by a matrix, so the top of the tree is a chain.
        let stretch = steps.div_ceil(order);
        for start in (0..order).map(|k| k * stretch) {
            reached = splitting.product(
                &splitting.transfer(start..steps.min(start + stretch))?,
                &reached,
            )?;
        }
        Ok(())
    })?;
    let top = reached.columns[0].pop().expect("the order is positive");
    Ok(RBig::from_parts_signed(top, reached.bottom))
}

impl Splitting<'_> {
    fn one_by_one(&self, state: &mut Scaled, steps: Range<u64>) -> Result<()> {
        for n in steps {
            self.context.advance(1)?;
            let mut values: Vec<_> = self.coeffs.iter().map(|c| value(c, n as i64)).collect();
            let divisor = -values.pop().expect("there is a leading coefficient");
            for column in &mut state.columns {
                let next = column.iter().zip(&values).map(|(u, c)| u * c).sum();
                column.remove(0);
                column.iter_mut().for_each(|u| *u *= &divisor);
                column.push(next);
            }
            state.bottom *= divisor;
        }
        Ok(())
    }

    /// The matrix of these steps.
    fn transfer(&self, steps: Range<u64>) -> Result<Scaled> {
        let order = self.coeffs.len() - 1;
        let len = steps.end - steps.start;
        if len <= PLAIN_STEPS * order as u64 {
            let unit = |j| (0..order).map(|i| IBig::from(u8::from(i == j))).collect();
            let mut matrix = Scaled {
                columns: (0..order).map(unit).collect(),
                bottom: IBig::ONE,
            };
            self.one_by_one(&mut matrix, steps)?;
            return Ok(matrix);
        }
        let middle = steps.start + len / 2;
        let (first, second) = parallel::join(
            || self.transfer(steps.start..middle),
            || self.transfer(middle..steps.end),
        );
        self.product(&second?, &first?)
    }

    fn product(&self, left: &Scaled, right: &Scaled) -> Result<Scaled> {
        let order = left.columns.len();
        let entry = |k: usize| {
            let mut pairs = left.columns.iter().zip(&right.columns[k / order]);
            pairs.try_fold(IBig::ZERO, |sum, (column, u)| {
                self.context.check().map(|()| sum + &column[k % order] * u)
            })
        };
        let (entries, bottom) = parallel::join(
            || parallel::try_map(0..order * right.columns.len(), entry),
            || &left.bottom * &right.bottom,
        );
        let mut entries = entries?.into_iter();
        let column = |_| entries.by_ref().take(order).collect();
        Ok(Scaled {
            columns: right.columns.iter().map(column).collect(),
            bottom,
        })
    }
}
