//! Estimates of the memory that a result will take, made before computing it.

use dashu_base::EstimatedLog2;
use dashu_ratio::RBig;

use super::{Ground, Shape};
use crate::arith::{Context, Fraction};
use crate::syntax::error::Result;

/// The peak of a product, in copies of its result: the factors, their transforms, the result.
pub const WORKING_COPIES: f64 = 4.0;

/// The allocations of an empty [`Fraction`].
pub const FRACTION_BYTES: usize = 320;

/// log2 of the numerator times the denominator.
pub fn number_bits(n: &RBig) -> f64 {
    if n.is_zero() {
        0.0
    } else {
        f64::from(n.numerator().log2_est() + n.denominator().log2_est())
    }
}

/// Bounds on a value, as floats so that absurd requests can be told too.
#[derive(Clone, Copy, Debug)]
pub struct SizeBound {
    /// The number of its coefficients that are not zero; not counted modulo p.
    pub terms: f64,
    /// The number of functions in it.
    pub parts: f64,
    /// The largest sum of the degrees of a numerator and its denominator.
    pub degree: f64,
    /// log2 of the sum of the sizes of the coefficients; 0 modulo p.
    pub bits: f64,
}

impl SizeBound {
    pub fn of<F: Ground>(shape: &Shape<F>) -> SizeBound {
        let degree = |f: &Fraction<F>| f.numerator_len().max(1) - 1 + f.denominator_degree();
        let mut widest = 0.0f64;
        let mut terms = 0usize;
        if shape.field().characteristic() == 0 {
            for f in shape.parts() {
                let top = f.numerator();
                let below = f.denominator().coeffs().iter().rev().skip(1);
                for c in top
                    .coeffs()
                    .iter()
                    .chain(below)
                    .filter(|c| !shape.field().is_zero(c))
                {
                    widest = widest.max(F::growing_bits(c));
                    terms += 1;
                }
            }
        }
        SizeBound {
            terms: terms as f64,
            parts: shape.parts().len() as f64,
            degree: shape.parts().iter().map(degree).max().unwrap_or(0) as f64,
            bits: widest + (terms.max(1) as f64).log2(),
        }
    }

    /// Of a product with `parts` functions.
    pub fn times(self, other: SizeBound, parts: f64) -> SizeBound {
        SizeBound {
            terms: self.terms * other.terms,
            parts,
            degree: self.degree + other.degree,
            bits: self.bits + other.bits,
        }
    }

    /// Of an n-th power with `parts` functions.
    pub fn power(self, n: f64, parts: f64) -> SizeBound {
        let scaled = |size: f64| if size == 0.0 { 0.0 } else { size * n };
        SizeBound {
            terms: self.terms.powf(n),
            parts,
            degree: scaled(self.degree),
            bits: scaled(self.bits),
        }
    }

    /// Refuses to compute a value of this size if that would exceed the budget.
    pub fn reserve<F: Ground>(self, what: &str, context: &Context) -> Result<()> {
        let slots = self.parts * (self.degree + 1.0);
        let coefficients =
            slots * size_of::<F::Elem>() as f64 + slots.min(self.terms) * self.bits / 8.0;
        let bytes = self.parts * FRACTION_BYTES as f64 + WORKING_COPIES * coefficients;
        Ok(context.reserve(bytes, what, None)?)
    }
}
