//! Power series modulo (x − a)^p at ordinary points, on the vector kernel.

use std::ops::Range;

use super::Connection;
use crate::arith::kernel::{Expand, LocalSystem, prefer_huge_pages};
use crate::arith::{Context, Error, Field, Fp, Matrix, Poly, Result};

/// n! for n < p < 2^32, which also gives their inverses: n!·(p−1−n)! = ±1.
pub(super) struct Factorials {
    field: Fp,
    pub direct: Vec<u32>,
    pub inverse: Vec<u32>,
}

impl Factorials {
    pub fn new(field: &Fp) -> Self {
        let p = field.p();
        let (mut direct, mut inverse) = (vec![0; p as usize], vec![0; p as usize]);
        prefer_huge_pages(&mut direct);
        prefer_huge_pages(&mut inverse);
        let mut product = 1;
        for (n, (direct, inverse)) in (0..p).zip(direct.iter_mut().zip(inverse.iter_mut().rev())) {
            *direct = product as u32;
            *inverse = if n % 2 == 1 {
                product
            } else {
                field.neg(&product)
            } as u32;
            product = field.reduce(product * (n + 1));
        }
        Self {
            field: *field,
            direct,
            inverse,
        }
    }

    /// 1/(n + 1), or 0 for n = p − 1, and n!.
    fn step(&self, n: usize) -> (u64, u64) {
        let factorial = self.direct[n].into();
        (
            self.field.mul(
                &factorial,
                &self.inverse.get(n + 1).map_or(0, |&c| c.into()),
            ),
            factorial,
        )
    }
}

impl Connection {
    /// The system at the ordinary point `a`, with no twist and no divisor.
    pub(super) fn local_system(&self, a: u64, start: Matrix<Fp>) -> LocalSystem {
        let (Self { lead, columns, .. }, field) = (self.centred_at(a), self.field());
        LocalSystem {
            lead,
            columns,
            start,
            twist: (Poly::zero(field), Poly::one(field)),
            divisor: Poly::one(field),
        }
    }
}

/// For an expansion that no kernel can take.
pub(super) fn too_large() -> Error {
    Error::Domain(
        "the order times the degree is too large for the series method at this prime".into(),
    )
}

/// Steps through all degrees below p, weighting degree n by n!, and calls `take` after each run of degrees.
/// Reports p units of progress for each of the `count` systems.
pub(super) fn expand(
    expansion: &mut dyn Expand,
    count: usize,
    factorials: &Factorials,
    context: &Context,
    mut take: impl FnMut(&dyn Expand, Range<usize>),
) -> Result<()> {
    let (len, mut steps) = (factorials.direct.len(), Vec::new());
    for start in (0..len).step_by(expansion.run_len()) {
        let degrees = start..len.min(start + expansion.run_len());
        steps.clear();
        steps.extend(degrees.clone().map(|n| factorials.step(n)));
        expansion.advance(&steps);
        take(expansion, degrees);
        context.advance((steps.len() * count) as u64)?;
    }
    Ok(())
}
