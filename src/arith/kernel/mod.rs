//! Vector kernels, chosen at run time. All `unsafe` code is in this folder.
//!
//! The kernels hold a residue as an `f64` with an integer value of either sign. This is exact: a
//! product below 2^53 fits in a float, and a fused multiply-add splits a larger one in two. Each
//! kernel is written once over [`Simd`], and compiled for AVX-512, for AVX2 and for any processor.
//! For primes below 2^15, the busiest loops also have a version on 16-bit integers, in `shorts`.
#![allow(unsafe_code)]

mod arena;
mod buffer;
mod combine;
mod filter;
mod horizontal;
mod lanes;
mod local_system;
mod modulus;
mod point_kernels;
mod portable;
mod residues;
#[cfg(target_arch = "x86_64")]
mod shorts;
mod simd;
#[cfg(test)]
mod tests;
pub(crate) mod transform;
mod unroll;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::LazyLock;

use super::Fp;

pub(crate) use arena::{Arena, Array};
pub(crate) use buffer::{Buffer, prefer_huge_pages};
pub(crate) use filter::Filter;
pub(crate) use horizontal::Expansion;
pub(crate) use local_system::{Expand, Grouping, LocalSystem, STEP_MULTIPLE, SystemSize};
pub(crate) use modulus::Summation;
pub(crate) use point_kernels::PivotedMatrix;
pub(crate) use residues::{Residues, ResiduesMut, Weights};
use simd::{Simd, Task};
pub(crate) use unroll::{FallingSum, Lane, LaneKernel};

/// Multiplies the terms of a series by a fixed one, in place.
pub(crate) type Multiplier = Box<dyn Fn(&mut [u32]) + Send + Sync>;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Kernel {
    /// The environment variable that names a kernel to use in place of the best one.
    pub const VARIABLE: &str = "DFQ_KERNEL";

    /// The kernels that this processor can run, from the slowest to the fastest.
    pub fn available() -> Vec<Self> {
        #[cfg(target_arch = "x86_64")]
        let native = [
            x86::Avx2::detect().map(Self::Avx2),
            x86::Avx512::detect().map(Self::Avx512),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let native = [];
        [Some(Self::Portable)]
            .into_iter()
            .chain(native)
            .flatten()
            .collect()
    }

    /// The fastest kernel, unless [`Self::VARIABLE`] names another that is available.
    pub fn current() -> Self {
        static CURRENT: LazyLock<Kernel> = LazyLock::new(|| {
            let wanted = std::env::var(Kernel::VARIABLE).unwrap_or_default();
            let preferred = Kernel::available()
                .into_iter()
                .max_by_key(|kernel| kernel.name() == wanted);
            preferred.unwrap_or(Kernel::Portable)
        });
        *CURRENT
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
        }
    }

    /// The kernel for `count` problems, one to a lane. It is a narrower one if the problems are so
    /// few that this one would leave threads idle.
    pub fn for_problems(self, count: usize) -> Self {
        let is_enough = |kernel: &Self| count <= kernel.lanes() * rayon::current_num_threads();
        let narrower = Self::available()
            .into_iter()
            .rfind(|kernel| kernel.lanes() < self.lanes());
        narrower.filter(is_enough).unwrap_or(self)
    }

    /// Whether this prime has kernels on 16 bits: AVX2 is there, and the prime is odd and fits.
    pub fn has_shorts(self, field: &Fp) -> bool {
        !matches!(self, Self::Portable) && (3..1 << 15).contains(&field.p())
    }

    /// The product by this series modulo x^n, if the 16-bit kernels have one that beats transforms.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn low_product(self, field: &Fp, series: &[u32]) -> Option<Multiplier> {
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.shorts(field) {
            return shorts.low_product(series);
        }
        None
    }

    /// How many residues a vector holds.
    pub fn lanes(self) -> usize {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => x86::Avx512::LANES,
            _ => portable::Native::LANES,
        }
    }

    fn run<T: Task>(self, task: T) -> T::Output {
        match self {
            Self::Portable => task.run(portable::Native {}),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => x86::run(simd, task),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => x86::run(simd, task),
        }
    }
}
