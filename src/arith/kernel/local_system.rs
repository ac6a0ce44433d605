//! What the kernels for power series solutions share, and the choice between them.

use super::{Expansion, Kernel};
use crate::arith::{Field, Fp, Matrix, Poly};

/// A system at an ordinary origin.
pub(crate) struct LocalSystem {
    /// l, with l(0) = 1.
    pub lead: Poly<Fp>,
    /// The columns of C.
    pub columns: Vec<Vec<Poly<Fp>>>,
    /// The constant term of the solution.
    pub start: Matrix<Fp>,
    /// h and g, with g(0) = 1 and h of lower degree, for a further term (h/g)·B in the equation.
    pub twist: (Poly<Fp>, Poly<Fp>),
    /// The series that come out are divided by this, whose constant term is 1.
    pub divisor: Poly<Fp>,
}

impl LocalSystem {
    /// The largest degree in l and C, over all the systems.
    pub(super) fn degree(systems: &[Self]) -> usize {
        let polys = systems
            .iter()
            .flat_map(|system| system.columns.iter().flatten().chain([&system.lead]));
        polys.map(Poly::len).fold(1, usize::max) - 1
    }

    /// h_0, −g_1, h_1, −g_2, …
    pub(super) fn twist_tap(&self, i: usize) -> u64 {
        match i % 2 {
            0 => self.twist.0.coeff(i / 2),
            _ => self.lead.field().neg(&self.twist.1.coeff(i / 2 + 1)),
        }
    }
}

/// The expansions of a few systems of one shape, one to a lane.
pub(crate) trait Expand {
    /// The steps that each call of [`Self::advance`] takes. The last may take fewer.
    fn run_len(&self) -> usize;

    /// Takes one step from each of some consecutive degrees n, given as pairs of 1/(n + 1) and a weight.
    fn advance(&mut self, steps: &[(u64, u64)]);

    /// The terms of an entry that the last call stepped from, each times its weight, from the top down.
    fn write_reversed(&self, lane: usize, entry: usize, out: &mut [u32]);
}

#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
impl Kernel {
    /// The kernel on 16 bits, where it takes these systems.
    #[cfg(target_arch = "x86_64")]
    fn expanding_shorts(self, field: &Fp, is_companion: bool) -> Option<super::shorts::Shorts> {
        self.shorts(field)
            .filter(|shorts| is_companion && shorts.can_expand())
    }

    /// How many of `count` systems go to one call of [`Self::horizontal`], and the kernel to call.
    pub fn horizontal_group(self, field: &Fp, is_companion: bool, count: usize) -> (usize, Self) {
        #[cfg(target_arch = "x86_64")]
        if self.expanding_shorts(field, is_companion).is_some() {
            return (super::shorts::SYSTEMS, self);
        }
        let kernel = self.for_problems(count);
        (kernel.lanes(), kernel)
    }

    /// The solutions of B′ = B·A − A·B + (h/g)·B. `None` if the sums are too long for the prime.
    pub fn horizontal(
        self,
        systems: &[LocalSystem],
        is_companion: bool,
    ) -> Option<Box<dyn Expand>> {
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.expanding_shorts(systems[0].lead.field(), is_companion) {
            return Some(Box::new(shorts.expansion(systems)));
        }
        Some(Box::new(Expansion::new(self, systems, is_companion, true)?))
    }
}
