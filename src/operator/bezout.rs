//! The cofactors of a greatest common right divisor.

use super::derivatives::system_bytes;
use super::{Connection, Operator};
use crate::arith::poly::max_len;
use crate::arith::{Context, Field, Fraction, PointCount, Result};

const WHAT: &str = "the cofactors of this divisor";

impl<F: Field> Operator<F> {
    /// `[G, U, V]`, where G is [`Self::gcrd`] and G = U·`self` + V·`other`. If `other` is not zero,
    /// the order of U is below that of `other` less that of G, which makes U and V unique.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let d = Operator::from_integers(&Rationals, &[&[], &[1]]);
    /// let other = Operator::from_integers(&Rationals, &[&[0, -1], &[1]]);
    /// let found = d.xgcrd(&other, &Context::default())?;
    /// assert_eq!(found.map(|operator| operator.to_string()), ["1", "1/x", "-1/x"]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn xgcrd(&self, other: &Self, context: &Context) -> Result<[Self; 3]> {
        // The cofactor of the shorter operator has a remainder by it for each power of D.
        let [long, short] = self.by_falling_order(other);
        if !short.is_zero() {
            let len = long.coeffs().len();
            Connection::of_operator(short)?.reserve_remainder(
                len,
                len as f64 / 3.0,
                WHAT,
                context,
            )?;
        }
        let divisor = self.gcrd(other, context)?;
        let zero = Self::zero(self.field());
        let Some(order) = other.order() else {
            let inverse = self.leading().inverse().map(Self::from);
            return Ok([divisor, inverse.unwrap_or_else(|| zero.clone()), zero]);
        };
        context.algorithm("cofactors by linear algebra", "Ore 1933", || {
            "modulo B, the divisor is a combination of A, D*A, D^2*A, …".into()
        });
        let inner = context.unexplained();
        let first = match order - divisor.nonzero_order()? {
            0 => zero,
            count => self.cofactor(other, &divisor, count, &inner)?,
        };
        let rest = &divisor - &first.compose(self, &inner)?;
        let (second, _) = rest.right_div(other, &inner)?;
        Ok([divisor, first, second])
    }

    /// The U with `count` coefficients such that U·A and G agree modulo B. The left multiples of A
    /// modulo B are those of G, so the first `count` of the D^k·A are a basis of them.
    fn cofactor(&self, b: &Self, divisor: &Self, count: usize, context: &Context) -> Result<Self> {
        let connection = Connection::of_operator(b)?;
        let (tops, bottom) = connection.vector_of(self, context)?;
        let bytes = system_bytes(
            connection.size() as f64,
            connection.degree(),
            max_len(&tops),
        );
        context.reserve(bytes, WHAT, None)?;
        let mut vectors = connection.derivatives(&tops, 0..count, context)?;
        let (divisor_tops, divisor_bottom) = connection.vector_of(divisor, context)?;
        vectors.tops.push(divisor_tops);
        vectors.bottoms.push(divisor_bottom);
        let mut coeffs = vectors.first_relation(&PointCount::default(), context)?;
        let last = coeffs.pop().expect("the divisor is in the relation");
        let relation = Self::from_polys(self.field(), coeffs);
        let product = relation.compose(&Fraction::from(bottom).into(), context)?;
        let (_, coeffs) = Fraction::common_denominator(self.field(), product.coeffs());
        Self::over(coeffs, &-&last, context)
    }
}
