//! Seeded random values for the property tests, biased to the edges.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::kernel::Kernel;
use super::{Extension, Field, Fp, Fraction, Poly, Rationals};

/// 2 and 3, and the primes on each side of every boundary between kernels or word sizes.
pub(crate) const EDGE_PRIMES: [u64; 20] = [
    2,
    3,
    5,
    101,
    10007,
    32749,
    32771,
    65521,
    65537,
    1000003,
    16777213,
    67108859,
    67108879,
    4294967291,
    4294967311,
    1099511627689,
    562949953421231,
    562949953421381,
    2305843009213693951,
    4611686018427387847,
];

pub(crate) fn fp(p: u64) -> Fp {
    Fp::new(p).unwrap()
}

/// Runs `case` on `quick` seeds, or on `DFQ_CASES` of them from `DFQ_SEED` on. Returns their number.
pub(crate) fn campaign(subject: &str, quick: u64, mut case: impl FnMut(u64)) -> u64 {
    let setting = |name, default| std::env::var(name).map_or(default, |n| n.parse().unwrap());
    let first = setting("DFQ_SEED", 0);
    let cases = setting("DFQ_CASES", quick);
    for seed in first..first + cases {
        let outcome = catch_unwind(AssertUnwindSafe(|| case(seed)));
        assert!(outcome.is_ok(), "{subject} fails with DFQ_SEED={seed}");
    }
    println!(
        "{cases} cases of {subject} agree on the {} kernel with {} threads",
        Kernel::current().name(),
        rayon::current_num_threads()
    );
    cases
}

pub(crate) struct Random(fastrand::Rng);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// In `0..bound`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Often 0, −1 or ±1/2, which are the extreme residues. Over Q, a small fraction.
    pub(crate) fn elem<F: Field>(&mut self, field: &F) -> F::Elem {
        if let Some(element) = self
            .algebraic::<F, Fp>(field)
            .or_else(|| self.algebraic::<F, Rationals>(field))
        {
            return element;
        }
        let p = field.characteristic() as i64;
        match self.below(12) {
            0 => field.zero(),
            1 => field.integer(-1),
            _ if p == 0 => {
                let bottom = field
                    .inv(&field.integer(self.pick(&[1, 1, 1, 2, 3])))
                    .unwrap();
                field.mul(&field.integer(self.0.i64(-9..10)), &bottom)
            }
            2 => field.integer(p / 2 + self.0.i64(0..2)),
            _ => field.integer(self.0.i64(0..p)),
        }
    }

    /// An element with random coordinates, if the field is an extension of K.
    fn algebraic<F: Field, K: Field>(&mut self, field: &F) -> Option<F::Elem> {
        let field = (field as &dyn Any).downcast_ref::<Extension<K>>()?;
        let element: Box<dyn Any> = Box::new(self.poly(field.base(), field.degree()));
        element.downcast().ok().map(|element| *element)
    }

    /// With at most `len` coefficients.
    pub(crate) fn poly<F: Field>(&mut self, field: &F, len: usize) -> Poly<F> {
        Poly::new(field, (0..len).map(|_| self.elem(field)).collect())
    }

    /// Of exactly this degree.
    pub(crate) fn poly_of_degree<F: Field>(&mut self, field: &F, degree: usize) -> Poly<F> {
        let top = Some(self.elem(field))
            .filter(|c| !field.is_zero(c))
            .unwrap_or_else(|| field.one());
        self.poly(field, degree) + Poly::monomial(field, top, degree)
    }

    /// With both degrees below `len`.
    pub(crate) fn fraction<F: Field>(&mut self, field: &F, len: usize) -> Fraction<F> {
        let degree = self.below(len);
        Fraction::reduced(&self.poly(field, len), &self.poly_of_degree(field, degree))
    }
}

/// Runs a generic `check(field, random)` at every edge prime and over Q.
macro_rules! in_every_field {
    ($check:ident) => {
        for p in $crate::arith::testing::EDGE_PRIMES {
            $check(&$crate::arith::testing::fp(p), &mut Random::new(p));
        }
        $check(&$crate::arith::Rationals, &mut Random::new(0));
    };
}
pub(crate) use in_every_field;

/// Runs a generic `check(field, random)` over small and large finite fields, and over number fields.
macro_rules! in_every_extension {
    ($check:ident) => {
        use $crate::arith::{Context, Extension, Poly, Rationals, testing::fp};
        for (p, degree) in [(2, 1), (2, 3), (3, 2), (7, 4), (4611686018427387847, 2)] {
            let field = Extension::of_degree(&fp(p), degree, &Context::default()).unwrap();
            $check(&field, &mut Random::new(p));
        }
        for modulus in [&[-3, 1][..], &[1, 0, 1], &[-2, 0, 0, 3]] {
            let field = Extension::new(Poly::from_integers(&Rationals, modulus).monic());
            $check(&field, &mut Random::new(0));
        }
    };
}
pub(crate) use in_every_extension;
