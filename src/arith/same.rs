//! How code that is generic over the field reaches the algorithms of one field.

use super::{Field, Poly};

/// A proof that the fields `A` and `B` are one type. Only `A = B` can make one.
pub struct Same<A: Field, B: Field> {
    pub(crate) field: B,
    pub(crate) view: fn(&[Poly<A>]) -> &[Poly<B>],
    pub(crate) back: fn(Vec<Poly<B>>) -> Vec<Poly<A>>,
    pub(crate) scalars: fn(Vec<A::Elem>) -> Vec<B::Elem>,
    pub(crate) scalars_back: fn(Vec<B::Elem>) -> Vec<A::Elem>,
}

impl<F: Field> Same<F, F> {
    pub(super) fn new(field: F) -> Self {
        Self {
            field,
            view: |polys| polys,
            back: |polys| polys,
            scalars: |scalars| scalars,
            scalars_back: |scalars| scalars,
        }
    }
}

impl<A: Field, B: Field> Same<A, B> {
    pub(crate) fn view_one<'a>(&self, poly: &'a Poly<A>) -> &'a Poly<B> {
        &(self.view)(std::slice::from_ref(poly))[0]
    }

    pub(crate) fn back_one(&self, poly: Poly<B>) -> Poly<A> {
        (self.back)(vec![poly]).swap_remove(0)
    }
}
