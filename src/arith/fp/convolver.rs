//! Cyclic products modulo p. They are computed over the integers, by transforms modulo as many
//! primes as the size of the coefficients requires.

use super::Fp;
use crate::arith::kernel::transform::{MIN_LEN, PRIMES, Recombination, Transform};
use crate::arith::kernel::{Buffer, Kernel, Residues, ResiduesMut};
use crate::arith::parallel;

/// From this length on, a transform is worth a task of its own: it takes far longer than waking a thread.
pub(super) const PARALLEL_LEN: usize = 1 << 16;

/// Products modulo x^len − 1.
pub(crate) struct Convolver {
    p: u64,
    /// Whether the input is first moved to the range from −p/2 to p/2. That takes a pass, so it is
    /// done only if it saves a prime.
    balances: bool,
    len: usize,
    transforms: Vec<Transform>,
    recombination: Recombination,
}

/// The number-theoretic transforms of one polynomial, one for each prime.
pub(crate) struct Spectrum(Vec<Buffer>);

impl Spectrum {
    /// Touches each page of an unused spectrum, so that the page faults happen now.
    pub fn fault_in(&mut self) {
        for image in &mut self.0 {
            image.iter_mut().step_by(512).for_each(|value| *value = 1.0);
        }
    }
}

impl Convolver {
    /// How many transform primes a sum of `terms` products needs.
    pub fn primes(field: &Fp, terms: usize) -> usize {
        Self::primes_for(Transform::balanced_size(field.p()), terms)
    }

    /// Like [`Self::primes`], for factors whose absolute value is at most `size`.
    fn primes_for(size: u64, terms: usize) -> usize {
        let bound = (size as f64).powi(2) * terms as f64;
        let enough = |count: &usize| {
            bound
                < PRIMES[..*count]
                    .iter()
                    .fold(0.48, |room, q| room * q.p() as f64)
        };
        (1..=PRIMES.len())
            .find(enough)
            .expect("four primes hold any length that fits in memory")
    }

    /// The least length of a transform that holds `terms` terms.
    pub fn len_for(terms: usize) -> usize {
        terms.next_power_of_two().max(MIN_LEN)
    }

    /// The time of one transform modulo one prime, with its loading and pointwise products. The
    /// unit is the time of a butterfly.
    pub fn cost(len: usize) -> usize {
        len / 2 * (len.ilog2() as usize + 6) + 1000
    }

    /// Prepares products of a length given by [`Self::len_for`]. Each coefficient of a result may
    /// be a sum of at most `terms` products.
    pub fn new(kernel: Kernel, field: &Fp, len: usize, terms: usize) -> Self {
        let primes = Self::primes(field, terms);
        Self {
            p: field.p(),
            balances: primes < Self::primes_for(field.p(), terms),
            len,
            transforms: (0..primes)
                .map(|prime| Transform::new(kernel, prime, len))
                .collect(),
            recombination: Recombination::new(kernel, field, primes, len),
        }
    }

    /// Memory for a spectrum, with arbitrary content.
    pub fn blank(&self) -> Spectrum {
        Spectrum(
            self.transforms
                .iter()
                .map(|_| Buffer::scratch(self.len))
                .collect(),
        )
    }

    /// How many threads one transform keeps busy.
    pub fn threads(&self) -> usize {
        if self.len >= PARALLEL_LEN {
            self.transforms.len()
        } else {
            1
        }
    }

    fn for_each_prime(
        &self,
        spectrum: &mut Spectrum,
        work: impl Fn(usize, &Transform, &mut [f64]) + Sync,
    ) {
        let run = |(i, image): (usize, &mut Buffer)| work(i, &self.transforms[i], image);
        if self.threads() > 1 {
            parallel::for_each(spectrum.0.iter_mut().enumerate(), run);
        } else {
            spectrum.0.iter_mut().enumerate().for_each(run);
        }
    }

    pub fn forward_into(&self, input: Residues, spectrum: &mut Spectrum) {
        self.for_each_prime(spectrum, |_, transform, image| {
            transform.forward(self.p, self.balances, input, image)
        });
    }

    pub fn forward(&self, input: Residues) -> Spectrum {
        let mut spectrum = self.blank();
        self.forward_into(input, &mut spectrum);
        spectrum
    }

    /// Computes `work`·`factor` plus the products of the `pairs`, and writes its coefficients from
    /// index `start` on. It overwrites `work`. Without a factor, `work` is only scratch memory.
    pub fn write_products(
        &self,
        (work, factor): (&mut Spectrum, Option<&Spectrum>),
        pairs: &[(&Spectrum, &Spectrum)],
        start: usize,
        out: ResiduesMut,
    ) {
        self.for_each_prime(work, |i, transform, image| {
            let pairs: Vec<_> = pairs
                .iter()
                .map(|(a, b)| (&a.0[i][..], &b.0[i][..]))
                .collect();
            transform.multiply(image, factor.map(|factor| &factor.0[i][..]), &pairs);
            transform.inverse(image);
        });
        if out.len() > PARALLEL_LEN {
            let pieces = out.chunks(PARALLEL_LEN).into_iter().enumerate();
            parallel::for_each(pieces, |(i, piece)| {
                self.recombination
                    .write(&work.0, start + i * PARALLEL_LEN, piece)
            });
        } else {
            self.recombination.write(&work.0, start, out);
        }
    }
}
