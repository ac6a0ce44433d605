//! Power series modulo (x − a)^p at ordinary points, on the vector kernel.

use super::Connection;
use crate::arith::kernel::{
    Arena, Array, Expand, Expansion, Kernel, LocalSystem, Residues, ResiduesMut, STEP_MULTIPLE,
};
use crate::arith::{Context, Error, Field, Fp, Matrix, Poly, Result, parallel};

/// The factorials n! for n < p < 2^32, and their inverses. These take no division, since n!·(p − 1
/// − n)! = ±1.
pub(super) struct FactorialTable {
    field: Fp,
    pub direct: Array<u32>,
    pub inverse: Array<u32>,
}

impl FactorialTable {
    pub fn new(field: &Fp) -> Self {
        let p = field.p();
        let len = usize::try_from(p).expect("the memory for p terms is reserved");
        let arena = Arena::new(2, len * size_of::<u32>());
        let (mut direct, mut inverse) = (arena.zeros(len), arena.zeros(len));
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

    /// Writes 1/(n + 1) for each n from `start` on. For n = p − 1 it writes 0.
    fn write_inverses(&self, start: usize, inverses: &mut [u32]) {
        let direct = Residues::from(&self.direct[start..]);
        let next = Residues::from(&self.inverse[start + 1..]);
        Kernel::current().multiply_termwise(&self.field, direct, next, inverses.into());
    }
}

impl Connection {
    /// The system moved to the ordinary point `a`, for the solution whose value there is `start`.
    pub(super) fn local_system(&self, a: u64, start: Matrix<Fp>) -> LocalSystem {
        let field = self.field();
        let Self { lead, columns, .. } = self.centred_at(a);
        // Only the first p terms of the coefficients reach the first p terms of a solution.
        let cut = |f: &Poly<Fp>| f.truncate(usize::try_from(field.p()).unwrap_or(usize::MAX));
        let cut_all = |column: &Vec<_>| column.iter().map(cut).collect();
        LocalSystem {
            lead: cut(&lead),
            columns: columns.iter().map(cut_all).collect(),
            lead_in: Vec::new(),
            start,
            twist: (Poly::zero(field), Poly::one(field)),
        }
    }
}

/// The error for an expansion whose sums no kernel can hold.
pub(super) fn too_large() -> Error {
    Error::Domain(
        "the order times the degree is too large for the series method at this prime".into(),
    )
}

/// About this many products of each system are taken between two checks for cancellation.
const PRODUCTS_BETWEEN_CHECKS: usize = 1 << 20;

/// The kernel takes at most this many steps in one call, so that their inverses stay in the
/// first-level cache.
const MOST_STEPS: usize = 2048;

/// Runs an expansion through all the degrees below p. It reports p units of progress for each
/// system.
pub(super) fn expand(
    expansion: &mut dyn Expand,
    systems: &[LocalSystem],
    factorials: &FactorialTable,
    outputs: &mut [ResiduesMut],
    context: &Context,
) -> Result<()> {
    let len = factorials.direct.len();
    let entries = systems[0].start.entries().len();
    let steps = PRODUCTS_BETWEEN_CHECKS
        / entries
        / systems[0].columns.len()
        / (LocalSystem::degree(systems) + 1);
    let mut inverses = vec![0; steps.clamp(1, MOST_STEPS).next_multiple_of(STEP_MULTIPLE)];
    for start in (0..len).step_by(inverses.len()) {
        inverses.truncate(len - start);
        factorials.write_inverses(start, &mut inverses);
        expansion.advance(start, &inverses, outputs);
        context.advance((inverses.len() * systems.len()) as u64)?;
    }
    Ok(())
}

/// The curvature at ordinary points, in p steps each. It reports p units of progress for each point.
///
/// If Z′ = Z·A and Z(a) = 1, then A_p(a) is the p-th derivative of Z at a. That is (p − 1)! times
/// the term of degree p − 1 of Z′, and (p − 1)! = −1 by Wilson's theorem.
pub(super) fn values(
    connection: &Connection,
    points: &[u64],
    factorials: &FactorialTable,
    context: &Context,
) -> Result<Vec<Matrix<Fp>>> {
    let identity = Matrix::identity(connection.field(), connection.size());
    let kernel = Kernel::current().for_problems(points.len());
    let groups = parallel::try_map(points.chunks(kernel.lanes()), |group| {
        let systems: Vec<_> = group
            .iter()
            .map(|&a| connection.local_system(a, identity.clone()))
            .collect();
        let mut expansion = Expansion::new(kernel, &systems, connection.is_companion, false)
            .ok_or_else(too_large)?;
        expand(&mut expansion, &systems, factorials, &mut [], context)?;
        let values = (0..group.len()).map(|lane| -&expansion.derivative(lane));
        Ok(values.collect::<Vec<_>>())
    });
    Ok(groups?.concat())
}
