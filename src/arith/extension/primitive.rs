//! Primitive elements, which turn an extension of an extension into one extension of the base.

use super::Extension;
use crate::arith::{Context, Error, Field, Matrix, Poly, Result};

/// In characteristic p, this many elements x + s·α are tried before the random ones.
const TRIED_SHIFTS: u64 = 8;

/// Over Q and F_p a trial fails with a probability of at most about 1/2. The limit only ends the
/// search over a base that is not perfect, where there may be no primitive element.
const MOST_TRIALS: u64 = 1000;

/// A field with a new root, and the embedding into it of the field that it was made from.
pub(crate) struct Adjoined<K: Field> {
    pub field: Extension<K>,
    pub root: Poly<K>,
    /// The image of the old generator.
    generator: Poly<K>,
}

impl<K: Field> Adjoined<K> {
    /// The image of an element of the old field.
    pub fn map(&self, a: &Poly<K>) -> Poly<K> {
        if a.is_constant() || self.generator == Poly::x(a.field()) {
            return a.clone();
        }
        self.field.embed_poly(a).eval(&self.generator)
    }

    /// The image of a polynomial over the old field.
    pub fn map_poly(&self, f: &Poly<Extension<K>>) -> Poly<Extension<K>> {
        let coeffs = f.coeffs().iter().map(|c| self.map(c));
        Poly::new(&self.field, coeffs.collect())
    }
}

impl<K: Field> Extension<K> {
    /// The first answer of `attempt` on a fixed sequence of elements of E[x]/(f), where E is this
    /// field. Most of them generate that algebra over K, if any element does.
    ///
    /// Trager's x + s·α come first, for the generator α. A small field has too few of those.
    pub(crate) fn try_generators<T>(
        &self,
        f: &Poly<Self>,
        mut attempt: impl FnMut(&Poly<Self>) -> Result<Option<T>>,
    ) -> Result<T> {
        let base = self.base();
        let p = self.characteristic();
        let mut random = fastrand::Rng::with_seed(0);
        for trial in 0..MOST_TRIALS {
            let coeffs = if p == 0 || trial < p.min(TRIED_SHIFTS) {
                let shift = self.generator().scale(&base.integer(trial as i64));
                vec![shift, self.one()]
            } else {
                let mut digit = || base.integer(random.u64(..p) as i64);
                let mut element = || Poly::new(base, (0..self.degree()).map(|_| digit()).collect());
                (1..f.len()).map(|_| element()).collect()
            };
            if let Some(answer) = attempt(&Poly::new(self, coeffs))? {
                return Ok(answer);
            }
        }
        Err(Error::Domain(
            "no primitive element was found for this extension".into(),
        ))
    }

    /// The field that a root of the irreducible f generates over this one, as an extension of K.
    /// If f has degree 1, that is this field with the same generator.
    pub(crate) fn adjoin(&self, f: &Poly<Self>, context: &Context) -> Result<Adjoined<K>> {
        let f = &f.monic();
        let base = self.base();
        if f.len() == 2 {
            return Ok(Adjoined {
                field: self.clone(),
                root: -&f.coeff(0),
                generator: self.generator(),
            });
        }
        if self.degree() == 1 {
            return Ok(Adjoined {
                field: Self::new(self.component(f, 0)),
                root: Poly::x(base),
                generator: self.generator(),
            });
        }
        let dimension = (f.len() - 1) * self.degree();
        let bytes = (dimension as f64).powi(2) * size_of::<K::Elem>() as f64;
        context.reserve(4.0 * bytes, "this field extension", None)?;
        let columns = |elements: &[Poly<Self>]| {
            let entries = elements.iter().flat_map(|a| self.coordinates(a, f));
            Matrix::from_entries(base, elements.len(), dimension, entries.collect()).transpose()
        };
        // An element u is primitive exactly if x and the old generator are polynomials in it.
        self.try_generators(f, |u| {
            let mut powers = vec![Poly::one(self)];
            for k in 0..dimension {
                context.check()?;
                powers.push((&powers[k] * u).rem(f));
            }
            let top = powers.pop().expect("the powers start with 1");
            let wanted = [top, Poly::x(self), Poly::constant(self, self.generator())];
            let solution = columns(&powers).solve(&columns(&wanted), &context.quiet())?;
            Ok(solution.map(|solution| {
                let solution = solution.transpose();
                let in_u = |i: usize| Poly::new(base, solution.row(i).to_vec());
                Adjoined {
                    field: Self::new(Poly::monomial(base, base.one(), dimension) - in_u(0)),
                    root: in_u(1),
                    generator: in_u(2),
                }
            }))
        })
    }
}
