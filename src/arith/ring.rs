//! The trait that polynomial arithmetic is written over.

use std::fmt::Debug;

use super::Field;
use super::poly::{Poly, plain};

/// A commutative ring, as a value that operates on its elements. The methods mean what those of
/// [`Field`] mean.
///
/// Every field is a ring by the implementation below, so a field of another crate implements only
/// [`Field`]. Code that needs a ring alone imports this trait, and not that one.
pub trait Ring: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// An element, in a canonical form: equal elements compare equal.
    type Elem: Clone + PartialEq + Debug + Send + Sync + 'static;

    fn integer(&self, n: i64) -> Self::Elem;
    fn is_zero(&self, a: &Self::Elem) -> bool;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// 1/a, or `None` if a is not a unit.
    fn inv(&self, a: &Self::Elem) -> Option<Self::Elem>;

    fn zero(&self) -> Self::Elem {
        self.integer(0)
    }

    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    /// Adds `scale`·`source` to the start of `target`.
    fn add_scaled(&self, target: &mut [Self::Elem], source: &[Self::Elem], scale: &Self::Elem) {
        for (t, s) in target.iter_mut().zip(source) {
            *t = self.add(t, &self.mul(s, scale));
        }
    }

    /// The product of two nonempty coefficient lists.
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        plain::convolve(self, a, b)
    }

    /// Quotient and remainder, for 0 ≤ deg b ≤ deg a. The leading coefficient of b must be a unit.
    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        a.div_rem_by_series(b)
    }

    /// Brings a caller's values to their canonical form.
    fn adopt(&self, _values: &mut [Self::Elem]) {}
}

/// Writes methods of [`Ring`] that call those of [`Field`] with the same names.
macro_rules! as_in_the_field {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline(always)]
        fn $name(&self, $($argument: $type),*) $(-> $result)? {
            Field::$name(self, $($argument),*)
        }
    )*};
}

impl<F: Field> Ring for F {
    type Elem = <F as Field>::Elem;

    as_in_the_field! {
        fn integer(n: i64) -> F::Elem;
        fn is_zero(a: &F::Elem) -> bool;
        fn add(a: &F::Elem, b: &F::Elem) -> F::Elem;
        fn neg(a: &F::Elem) -> F::Elem;
        fn mul(a: &F::Elem, b: &F::Elem) -> F::Elem;
        fn inv(a: &F::Elem) -> Option<F::Elem>;
        fn zero() -> F::Elem;
        fn one() -> F::Elem;
        fn sub(a: &F::Elem, b: &F::Elem) -> F::Elem;
        fn add_scaled(target: &mut [F::Elem], source: &[F::Elem], scale: &F::Elem);
        fn convolve(a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem>;
        fn adopt(values: &mut [F::Elem]);
    }

    fn poly_div_rem(a: &Poly<F>, b: &Poly<F>) -> (Poly<F>, Poly<F>) {
        <F as Field>::poly_div_rem(a, b)
    }
}
