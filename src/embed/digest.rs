//! What the hash of a value is made from, in a host whose `==` is that of the language.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use dashu_ratio::RBig;

use super::Object;
use crate::arith::{Fraction, Poly};
use crate::value::{Algebraic, Ground, Shape, Value};

impl Object {
    /// A number that equal values over one field share, and that of a constant is the constant.
    /// A value modulo p has the digest of its lift. Digests may change with the release.
    ///
    /// ```
    /// let digest = |text: &str| text.parse::<dfq::Object>().unwrap().digest();
    /// assert_eq!(digest("x + 0*D"), digest("x*identity(2)"));
    /// assert_eq!(digest("10 mod 7"), 3.into());
    /// assert_ne!(digest("D"), digest("D^2"));
    /// ```
    pub fn digest(&self) -> RBig {
        match &self.0 {
            Value::Number(_) | Value::Residue(..) => lifted(self.0.clone()),
            Value::Rational(value) => of_algebraic(value),
            Value::Modular(value) => of_algebraic(value),
            // Series are equal where both are known, so no coefficient may tell them apart.
            other => hashed(other.type_name()),
        }
    }
}

fn hashed(content: impl Hash) -> RBig {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish().into()
}

fn lifted(scalar: Value) -> RBig {
    match scalar {
        Value::Number(n) => n,
        Value::Residue(_, c) => c.into(),
        _ => RBig::ZERO,
    }
}

/// A function equals an operator of order 0, and a multiple of the identity matrix. So a part is
/// placed by its power or by its distance from the diagonal, and zeros and repeats do not count.
/// The variable does not count either, since `D` equals both `Dx` and `Dt`.
fn of_algebraic<F: Ground>(value: &Algebraic<F>) -> RBig {
    let place = |index: usize| match &value.shape {
        Shape::Matrix(matrix) => (index % matrix.cols()).wrapping_sub(index / matrix.cols()),
        _ => index,
    };
    let parts = value.shape.parts().iter().enumerate();
    let placed: BTreeSet<(usize, RBig)> = parts
        .filter(|(_, part)| !part.is_zero())
        .map(|(index, part)| (place(index), of_function(part, value.stride)))
        .collect();
    match placed.last() {
        None => RBig::ZERO,
        Some((0, function)) if placed.len() == 1 => function.clone(),
        Some(_) => hashed(placed),
    }
}

/// The digest of f(x^stride).
fn of_function<F: Ground>(f: &Fraction<F>, stride: u64) -> RBig {
    let field = f.field();
    if let Some(constant) = f.as_constant() {
        return lifted(field.scalar(constant));
    }
    let terms = |poly: &Poly<F>| -> Vec<(u128, RBig)> {
        let term = |(k, c): (usize, &F::Elem)| {
            (
                k as u128 * u128::from(stride),
                lifted(field.scalar(c.clone())),
            )
        };
        let all = poly.coeffs().iter().enumerate().map(term);
        all.filter(|(_, c)| !c.is_zero()).collect()
    };
    hashed([terms(&f.numerator()), terms(f.denominator())])
}
