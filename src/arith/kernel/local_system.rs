//! The input and the interface of the kernels for power series solutions, and the choice between
//! those kernels.

use super::{Expansion, Kernel, ResiduesMut};
use crate::arith::{Field, Fp, Matrix, Poly};

/// A differential system for a matrix B, at an ordinary point that has been moved to 0. Its matrix
/// is A = S + C/l, where S holds the ones of a companion matrix, if any.
#[derive(Clone)]
pub(crate) struct LocalSystem {
    /// The denominator l, scaled so that l(0) = 1.
    pub lead: Poly<Fp>,
    /// The columns of C.
    pub columns: Vec<Vec<Poly<Fp>>>,
    /// Terms that come before the solution, oldest first, for one that continues another. They
    /// act on the later terms, but need not obey the equation. Their number is a multiple of
    /// [`STEP_MULTIPLE`], and the same for all the systems of an expansion.
    pub lead_in: Vec<Matrix<Fp>>,
    /// The constant term of the solution.
    pub start: Matrix<Fp>,
    /// The polynomials h and g of an extra term (h/g)·B in the equation. They have g(0) = 1 and deg
    /// h < deg g.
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

    /// Item i of the sequence h_0, −g_1, h_1, −g_2, …, in which the kernels read the twist.
    pub(super) fn twist_tap(&self, i: usize) -> u64 {
        match i % 2 {
            0 => self.twist.0.coeff(i / 2),
            _ => self.lead.field().neg(&self.twist.1.coeff(i / 2 + 1)),
        }
    }
}

/// The expansions of a few systems of one shape, one to a lane.
pub(crate) trait Expand {
    /// Takes one step from each degree n, starting at `start`. The caller gives the inverses of the
    /// n + 1. The number of steps is a multiple of [`STEP_MULTIPLE`], except in the last call.
    ///
    /// The term of each degree n is written to `outputs`, which are ordered by entry and then by
    /// system, unless there are none. For a companion matrix the entries are those of the first
    /// column. Otherwise they are all the entries, column after column.
    fn advance(&mut self, start: usize, inverses: &[u32], outputs: &mut [ResiduesMut]);
}

/// See [`Expand::advance`].
pub(crate) const STEP_MULTIPLE: usize = 32;

/// The kernel chosen for some systems, and the size of the groups in which it takes them.
pub(crate) struct Grouping {
    pub kernel: Kernel,
    /// The largest number of systems in one expansion.
    pub systems: usize,
    /// The name that `explain` shows.
    pub name: String,
}

/// The dimensions of a system, on which the choice of a kernel depends.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(crate) struct SystemSize {
    pub order: usize,
    pub is_companion: bool,
}

#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
impl Kernel {
    /// The kernel on 16 bits, if it applies to systems of this size and is the faster one.
    #[cfg(target_arch = "x86_64")]
    fn expanding_shorts(self, field: &Fp, size: SystemSize) -> Option<super::shorts::Shorts> {
        self.shorts(field)
            .filter(|shorts| size.is_companion && shorts.suits(size.order))
    }

    /// How `count` systems are best shared out among calls of [`Self::horizontal`].
    pub fn grouping(self, field: &Fp, size: SystemSize, count: usize) -> Grouping {
        #[cfg(target_arch = "x86_64")]
        if self.expanding_shorts(field, size).is_some() {
            return Grouping {
                kernel: self,
                systems: super::shorts::GROUP,
                name: format!("{} kernel on 16-bit integers", self.name()),
            };
        }
        let kernel = self.for_problems(count);
        Grouping {
            kernel,
            systems: kernel.lanes(),
            name: format!("{} kernel on floats", kernel.name()),
        }
    }

    /// Starts to expand the solutions of B′ = B·A − A·B + (h/g)·B. Returns `None` if floats cannot
    /// hold the sums for this prime.
    pub fn horizontal(
        self,
        systems: &[LocalSystem],
        is_companion: bool,
    ) -> Option<Box<dyn Expand>> {
        let size = SystemSize {
            order: systems[0].start.rows(),
            is_companion,
        };
        let led_in = |mut expansion: Box<dyn Expand>| {
            expansion.advance(0, &vec![0; systems[0].lead_in.len()], &mut []);
            expansion
        };
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.expanding_shorts(systems[0].lead.field(), size) {
            return Some(led_in(shorts.expansion(systems)));
        }
        Some(led_in(Box::new(Expansion::new(
            self,
            systems,
            is_companion,
            true,
        )?)))
    }
}
