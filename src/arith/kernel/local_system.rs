//! What the kernels for power series solutions share, and the choice between them.

use super::{Expansion, Kernel, ResiduesMut};
use crate::arith::{Field, Fp, Matrix, Poly};

/// A system at an ordinary origin.
#[derive(Clone)]
pub(crate) struct LocalSystem {
    /// l, with l(0) = 1.
    pub lead: Poly<Fp>,
    /// The columns of C.
    pub columns: Vec<Vec<Poly<Fp>>>,
    /// Terms that come before the solution, oldest first, for one that continues another. They
    /// act on the later terms, but need not obey the equation. Their number is a multiple of
    /// [`STEP_MULTIPLE`], and the same for all the systems of an expansion.
    pub lead_in: Vec<Matrix<Fp>>,
    /// The constant term of the solution.
    pub start: Matrix<Fp>,
    /// h and g, with g(0) = 1 and h of lower degree, for a further term (h/g)·B in the equation.
    pub twist: (Poly<Fp>, Poly<Fp>),
}

impl LocalSystem {
    /// The largest degree in l and C, over all the systems.
    pub fn degree(systems: &[Self]) -> usize {
        let polys = systems
            .iter()
            .flat_map(|system| system.columns.iter().flatten().chain([&system.lead]));
        polys.map(Poly::len).fold(1, usize::max) - 1
    }

    /// Term n of those that are given and not computed: the lead-in, and then the start.
    pub(super) fn given(&self, n: usize) -> &Matrix<Fp> {
        self.lead_in.get(n).unwrap_or(&self.start)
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
    /// Takes one step from each of the degrees n from `start` on, given as the inverses of n + 1.
    /// Their number is a multiple of [`STEP_MULTIPLE`], but in the last call.
    ///
    /// The terms stepped from go to `outputs`, by entry and then by system. The entries are those
    /// of the first column for a companion matrix, and else all, by columns.
    fn advance(&mut self, start: usize, inverses: &[u32], outputs: &mut [ResiduesMut]);
}

/// See [`Expand::advance`].
pub(crate) const STEP_MULTIPLE: usize = 32;

/// The kernel that expands some systems.
pub(crate) struct Grouping {
    pub kernel: Kernel,
    /// The most that one expansion takes.
    pub systems: usize,
    /// For `explain`.
    pub name: String,
}

/// What the choice of a kernel depends on.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(crate) struct SystemSize {
    pub order: usize,
    pub degree: usize,
    pub is_companion: bool,
}

#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
impl Kernel {
    /// The kernel on 16 bits, where it takes these systems.
    #[cfg(target_arch = "x86_64")]
    fn expanding_shorts(self, field: &Fp, size: SystemSize) -> Option<super::shorts::Shorts> {
        self.shorts(field)
            .filter(|shorts| size.is_companion && shorts.suits(size.order, size.degree))
    }

    /// How `count` systems are best shared out among calls of [`Self::horizontal`].
    pub fn grouping(self, field: &Fp, size: SystemSize, count: usize) -> Grouping {
        #[cfg(target_arch = "x86_64")]
        if self.expanding_shorts(field, size).is_some() {
            return Grouping {
                kernel: self,
                systems: super::shorts::GROUP,
                name: "avx2 kernel on 16-bit integers".into(),
            };
        }
        let kernel = self.for_problems(count);
        Grouping {
            kernel,
            systems: kernel.lanes(),
            name: format!("{} kernel on floats", kernel.name()),
        }
    }

    /// The solutions of B′ = B·A − A·B + (h/g)·B. `None` if the sums are too long for the prime.
    pub fn horizontal(
        self,
        systems: &[LocalSystem],
        is_companion: bool,
    ) -> Option<Box<dyn Expand>> {
        let size = SystemSize {
            order: systems[0].start.rows(),
            degree: LocalSystem::degree(systems),
            is_companion,
        };
        let led_in = |mut expansion: Box<dyn Expand>| {
            expansion.advance(0, &vec![0; systems[0].lead_in.len()], &mut []);
            expansion
        };
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.expanding_shorts(systems[0].lead.field(), size) {
            return Some(led_in(Box::new(shorts.expansion(systems))));
        }
        Some(led_in(Box::new(Expansion::new(
            self,
            systems,
            is_companion,
            true,
        )?)))
    }
}
