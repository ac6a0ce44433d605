//! The remainder of right division, without the quotient.

use dashu_base::BitTest;
use dashu_int::UBig;

use super::{Connection, Operator};
use crate::arith::field::assert_same_field;
use crate::arith::{Context, Error, Field, Poly, Result};

/// Up to this many terms, each power of D is reduced by squaring modulo a constant divisor.
const SQUARED_TERMS: usize = 16;

/// A product holds its factors, its result and their packed forms.
pub(super) const WORKING_COPIES: f64 = 4.0;

const WHAT: &str = "this remainder";

impl<F: Field> Operator<F> {
    /// The remainder of [`Self::right_div`]. It keeps one D^i mod B at a time, on polynomials.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let square = Operator::from_integers(&Rationals, &[&[], &[], &[1]]);
    /// let divisor = Operator::from_integers(&Rationals, &[&[0, -1], &[1]]);
    /// assert_eq!(square.right_rem(&divisor, &Context::default())?.to_string(), "x^2 + 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn right_rem(&self, divisor: &Self, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), divisor.field());
        let order = divisor.order().ok_or(Error::DivisionByZero)?;
        if self.coeffs().len() <= order {
            return Ok(self.clone());
        }
        if let Some(modulus) = divisor.monic().as_constants() {
            if self.terms().count() <= SQUARED_TERMS {
                explain_squaring(context);
                let mut sum = Self::zero(self.field());
                for (i, l) in self.terms() {
                    let power = power_of_x(&i.into(), &modulus, context)?;
                    sum = sum + Self::from_constants(&power).scale(l);
                }
                return Ok(sum);
            }
            if let Some(constants) = self.as_constants() {
                return Ok(Self::from_constants(&constants.rem(&modulus)));
            }
        }
        context.algorithm("remainder by successive derivatives", "Ore 1933", || {
            "each D^i mod B follows from the one before, and no quotient is kept".into()
        });
        let (tops, bottom) = Connection::of_operator(divisor)?.vector_of(self, context)?;
        Self::over(tops, &bottom, context)
    }

    /// D^n modulo this operator, in log n products; `None` unless its monic form has constant
    /// coefficients.
    pub(crate) fn rem_of_derivation(&self, n: &UBig, context: &Context) -> Result<Option<Self>> {
        self.order().ok_or(Error::DivisionByZero)?;
        let Some(modulus) = self.monic().as_constants() else {
            return Ok(None);
        };
        explain_squaring(context);
        Ok(Some(Self::from_constants(&power_of_x(
            n, &modulus, context,
        )?)))
    }
}

fn explain_squaring(context: &Context) {
    context.algorithm("remainder by repeated squaring", "Fiduccia 1985", || {
        "the divisor has constant coefficients, which commute with D".into()
    });
}

/// x^n modulo a monic polynomial of degree r.
///
/// Over Q, if every root is 0 or a root of unity, the coefficients of x^k are integers below
/// (2k + 2)^r. Digits beyond those double with each squaring, which foretells the size.
fn power_of_x<F: Field>(n: &UBig, modulus: &Poly<F>, context: &Context) -> Result<Poly<F>> {
    let field = modulus.field();
    let mut power = Poly::one(field).rem(modulus);
    for bit in (0..n.bit_len()).rev() {
        power = (&power * &power).shift_up(n.bit(bit).into()).rem(modulus);
        let largest = power.coeffs().iter().map(|c| field.bytes(c)).max();
        let digits = largest.map_or(0, |bytes| bytes - size_of::<F::Elem>()) as f64;
        let bounded = modulus.len() as f64 * (n.bit_len() - bit + 2) as f64 / 8.0;
        let foreseen = if digits > bounded {
            (digits - bounded) * (bit as f64).exp2() * power.len() as f64
        } else {
            0.0
        };
        context.reserve(WORKING_COPIES * foreseen, WHAT, None)?;
    }
    Ok(power)
}
