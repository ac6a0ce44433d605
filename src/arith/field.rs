//! The trait that all arithmetic over a field is written over.

use std::fmt::Debug;

use super::poly::{Poly, plain};
use super::{Context, Fp, Intermediate, Matrix, Rationals, Result, Same, Shown};

/// A field, as a value that operates on its elements. [`Fp`](crate::Fp),
/// [`Rationals`](crate::Rationals) and [`FunctionField`](crate::FunctionField) implement it.
///
/// Combining values of different fields panics.
pub trait Field: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// An element, in a canonical form: equal elements compare equal.
    type Elem: Clone + PartialEq + Debug + Send + Sync + 'static;

    /// p, or 0.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.characteristic(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn characteristic(&self) -> u64;
    /// The image of an integer.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.integer(-1), 6);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn integer(&self, n: i64) -> Self::Elem;
    /// Whether a = 0.
    ///
    /// ```
    /// # use dfq::{Field, Rationals};
    /// assert!(Rationals.is_zero(&Rationals.integer(0)));
    /// ```
    fn is_zero(&self, a: &Self::Elem) -> bool;
    /// a + b.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.add(&3, &5), 1);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// −a.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.neg(&3), 4);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    /// a·b.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.mul(&3, &5), 1);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// 1/a, or `None` for zero.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.inv(&3), Some(5));
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn inv(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// 0.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.zero(), 0);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn zero(&self) -> Self::Elem {
        self.integer(0)
    }

    /// 1.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.one(), 1);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    /// a − b.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.sub(&3, &5), 5);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    /// a^n.
    ///
    /// ```
    /// # use dfq::{Field, Fp};
    /// assert_eq!(Fp::new(7)?.pow(&3, 6), 1);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    fn pow(&self, a: &Self::Elem, n: u64) -> Self::Elem {
        power(a, n, self.one(), |a, b| self.mul(a, b))
    }

    /// The b with b^p = a, in a finite field of characteristic p. In F_p that is a.
    #[doc(hidden)]
    fn pth_root(&self, a: &Self::Elem) -> Self::Elem {
        a.clone()
    }

    /// Adds `scale`·`source` to the start of `target`.
    #[doc(hidden)]
    fn add_scaled(&self, target: &mut [Self::Elem], source: &[Self::Elem], scale: &Self::Elem) {
        for (t, s) in target.iter_mut().zip(source) {
            *t = self.add(t, &self.mul(s, scale));
        }
    }

    /// The product of two nonempty coefficient lists.
    #[doc(hidden)]
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        plain::convolve(self, a, b)
    }

    /// Quotient and remainder, for 0 ≤ deg b ≤ deg a.
    #[doc(hidden)]
    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        plain::div_rem(a, b)
    }

    /// The monic gcd of two polynomials of positive degree.
    #[doc(hidden)]
    fn poly_gcd(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        plain::gcd(a, b)
    }

    /// f^n, for f of positive degree.
    #[doc(hidden)]
    fn poly_pow(f: &Poly<Self>, n: u64) -> Poly<Self> {
        power(f, n, Poly::one(f.field()), |a, b| a * b)
    }

    /// The product of two matrices whose shapes fit, in cubic time.
    #[doc(hidden)]
    fn matrix_product(a: &Matrix<Self>, b: &Matrix<Self>) -> Matrix<Self> {
        a.plain_product(b)
    }

    #[doc(hidden)]
    fn matrix_rank(matrix: &Matrix<Self>, context: &Context) -> Result<usize> {
        matrix.plain_rank(context)
    }

    #[doc(hidden)]
    fn matrix_kernel(matrix: &Matrix<Self>, context: &Context) -> Result<Vec<Vec<Self::Elem>>> {
        matrix.plain_kernel(context)
    }

    /// Of a square matrix.
    #[doc(hidden)]
    fn matrix_det(matrix: &Matrix<Self>, context: &Context) -> Result<Self::Elem> {
        matrix.plain_det(context)
    }

    /// Of a square matrix.
    #[doc(hidden)]
    fn matrix_charpoly(matrix: &Matrix<Self>, context: &Context) -> Result<Poly<Self>> {
        matrix.plain_charpoly(context)
    }

    #[doc(hidden)]
    fn as_prime_field(&self) -> Option<Same<Self, Fp>> {
        None
    }

    #[doc(hidden)]
    fn as_rationals(&self) -> Option<Same<Self, Rationals>> {
        None
    }

    /// Brings a caller's values to their canonical form. It panics on those of another field.
    #[doc(hidden)]
    fn adopt(&self, _values: &mut [Self::Elem]) {}

    /// The scalar to divide a list of polynomials by for its normal form. The last one is not zero.
    #[doc(hidden)]
    fn content(&self, polys: &[Poly<Self>]) -> Self::Elem {
        polys.last().map_or_else(|| self.one(), Poly::leading)
    }

    /// A value over this field as `explain` shows it, if the language has the field.
    #[doc(hidden)]
    fn shown(_: Intermediate<Self>) -> Option<Shown> {
        None
    }

    /// The memory that an element takes, for estimates.
    #[doc(hidden)]
    fn bytes(&self, _: &Self::Elem) -> usize {
        size_of::<Self::Elem>()
    }

    /// Σ a·b.
    #[doc(hidden)]
    fn dot_product<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Elem, &'a Self::Elem)>,
    ) -> Self::Elem {
        pairs.fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// Replaces each value by its inverse. Zeros stay.
    #[doc(hidden)]
    fn invert_each(&self, values: &mut [Self::Elem]) {
        for value in values {
            *value = self.inv(value).unwrap_or_else(|| self.zero());
        }
    }
}

/// A caller's value in its canonical form.
pub(crate) fn adopted<F: super::Ring>(field: &F, a: &F::Elem) -> F::Elem {
    let mut value = a.clone();
    field.adopt(std::slice::from_mut(&mut value));
    value
}

/// An exponent that becomes a length. Callers reserve the memory first, so it fits.
pub(crate) fn as_length(n: u64) -> usize {
    usize::try_from(n).expect("the result would not fit in memory")
}

#[track_caller]
pub(crate) fn assert_same_field<F: super::Ring>(a: &F, b: &F) {
    assert!(
        a == b,
        "values over {a:?} and over {b:?} cannot be combined"
    );
}

/// Binary powering in any monoid.
pub(crate) fn power<T: Clone>(base: &T, n: u64, one: T, mul: impl Fn(&T, &T) -> T) -> T {
    let Some(top) = n.checked_ilog2() else {
        return one;
    };
    (0..top).rev().fold(base.clone(), |result, bit| {
        let square = mul(&result, &result);
        if n >> bit & 1 == 1 {
            mul(&square, base)
        } else {
            square
        }
    })
}

/// Derives the operators on owned values from those on references.
macro_rules! owned_operators {
    ($type:ident: $($trait:ident $method:ident),*) => {
        $crate::arith::field::owned_operators!($type over Field: $($trait $method),*);
    };
    ($type:ident over $bound:ident: $($trait:ident $method:ident),*) => {$(
        impl<F: $bound> std::ops::$trait for $type<F> {
            type Output = $type<F>;
            fn $method(self, other: Self) -> $type<F> {
                std::ops::$trait::$method(&self, &other)
            }
        }
        impl<F: $bound> std::ops::$trait<&$type<F>> for $type<F> {
            type Output = $type<F>;
            fn $method(self, other: &Self) -> $type<F> {
                std::ops::$trait::$method(&self, other)
            }
        }
    )*};
}
pub(crate) use owned_operators;
