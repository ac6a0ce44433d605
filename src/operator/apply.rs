//! The image of a rational function under an operator.

use super::Operator;
use super::cleared::{Denominators, max_len};
use super::matrices::{GiantSteps, OperatorMatrix};
use crate::arith::field::assert_same_field;
use crate::arith::kernel::Summation;
use crate::arith::{Context, Field, Fp, Fraction, Poly, Result};

/// Baby and giant steps measured faster from this many terms on (orders 32 to 256), but only for
/// a function with poles, and for primes too large for the vector kernels.
pub(super) const GIANT_STEPS_MIN_TERMS: usize = 128;

/// And only when the image is this many times as long as the coefficients of the Euler form.
const GIANT_STEPS_MIN_SLICES: usize = 32;

impl<F: Field> Operator<F> {
    /// L(f), in lowest terms. It takes a few products of polynomials per derivative and one gcd.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Poly, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// let cube = Poly::from_integers(&Rationals, &[0, 0, 0, 1]);
    /// assert_eq!(airy.apply(&cube.into(), &Context::default())?.to_string(), "-x^4 + 6*x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn apply(&self, f: &Fraction<F>, context: &Context) -> Result<Fraction<F>> {
        assert_same_field(self.field(), f.field());
        let field = self.field();
        // In characteristic p, the p-th derivative of every function is zero.
        let limit = if f.is_polynomial() {
            f.numerator_len() as u64
        } else {
            u64::MAX
        };
        let limit = match field.characteristic() {
            0 => limit,
            p => limit.min(p),
        };
        let acting = self
            .symbol
            .truncate(limit.min(self.coeffs().len() as u64) as usize);
        let (below_a, a) = Self::from_symbol(acting).cleared();
        let (below_f, mut top) = Self::from(f.clone()).cleared();
        let (Some(order), Some(top)) = (a.len().checked_sub(1), top.pop()) else {
            return Ok(Fraction::zero(field));
        };
        let mut denominators = Denominators::of(&below_f);
        let growth = (order * (denominators.radical.len() - 1)) as f64;
        let len = (max_len(&a) + top.len() + below_f.len()) as f64 + growth;
        let factorials = if field.characteristic() == 0 {
            order / 8
        } else {
            0
        };
        let scalar = (size_of::<F::Elem>() + factorials) as f64;
        context.reserve(2.0 * len * scalar, "this application of an operator", None)?;

        let bottom = denominators.radical.pow(order as u64) * &below_f;
        let terms = a.iter().filter(|l| !l.is_zero()).count();
        let in_steps = field
            .as_prime_field()
            .is_some_and(|same| Summation::of(same.field.p(), 1).is_none())
            && !f.is_polynomial()
            && terms >= GIANT_STEPS_MIN_TERMS.max(order / 2)
            && len as usize >= GIANT_STEPS_MIN_SLICES * (max_len(&a) + order)
            && below_f.valuation() == Some(0)
            && GiantSteps::bytes(1, order, max_len(&a), len as usize)
                <= context.max_memory() as f64;
        let image = if in_steps {
            let source = "Bostan and Schost 2009, section 6.2";
            context.algorithm("application by baby and giant steps", source, || {
                format!(
                    "the order {order} is high, and the function is long beside the coefficients"
                )
            });
            let same = field.as_prime_field().expect("the field is F_p");
            let [top, below_f, bottom] = [&top, &below_f, &bottom].map(|f| same.view_one(f));
            let a = (same.view)(&a).to_vec();
            same.back_one(by_giant_steps(a, top.clone(), below_f, bottom, context)?)
        } else {
            by_derivatives(&a, top, &mut denominators, context)?
        };
        Ok(Fraction::reduced(&image, &(bottom * below_a)))
    }
}

/// The numerator of Σ a_i·f^(i) over the denominator of the last derivative.
fn by_derivatives<F: Field>(
    a: &[Poly<F>],
    mut top: Poly<F>,
    denominators: &mut Denominators<F>,
    context: &Context,
) -> Result<Poly<F>> {
    let mut sum = &a[0] * &top;
    let polynomial = denominators.radical.is_one();
    for factor in &a[1..] {
        context.check()?;
        if polynomial {
            top = top.derivative();
        } else {
            (top, sum) = (denominators.derive(&top), sum * &denominators.radical);
            denominators.advance();
        }
        if !factor.is_zero() {
            sum = sum + factor * &top;
        }
    }
    Ok(sum)
}

/// The same numerator, over `bottom`, for f = `top`/`below` with no pole at 0.
fn by_giant_steps(
    a: Vec<Poly<Fp>>,
    top: Poly<Fp>,
    below: &Poly<Fp>,
    bottom: &Poly<Fp>,
    context: &Context,
) -> Result<Poly<Fp>> {
    let len = max_len(&a) + top.len() + bottom.len() - below.len() - 1;
    let steps = GiantSteps::new(&OperatorMatrix::scalar(a), context)?;
    Ok(steps
        .apply_to_fractions(&[top], below, bottom, len, context)?
        .swap_remove(0))
}
