//! Polynomials over Q as integer coefficients over one denominator, which spares a gcd per operation.

use dashu_base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Rationals, kronecker};
use crate::arith::Poly;
use crate::arith::field::{as_length, power};

/// The recurrence for f^n beats squaring from this many units of n per term of f
/// (timed on dense f of degree 1 to 200 with small coefficients).
const RECURRENCE_EXPONENT_PER_TERM: u64 = 2;

/// The least common multiple of the denominators.
pub(super) fn common_denominator<'a>(coeffs: impl IntoIterator<Item = &'a RBig>) -> UBig {
    let mut common = UBig::ONE;
    for bottom in coeffs.into_iter().map(RBig::denominator) {
        if !bottom.is_one() && *bottom != common {
            common *= bottom / (&common).gcd(bottom);
        }
    }
    common
}

/// The numerators over the least common denominator, and that denominator.
pub(super) fn cleared(coeffs: &[RBig]) -> (Vec<IBig>, UBig) {
    let common = common_denominator(coeffs);
    let lift = |c: &RBig| match c.denominator() {
        bottom if c.is_zero() || *bottom == common => c.numerator().clone(),
        bottom => c.numerator() * (&common / bottom),
    };
    (coeffs.iter().map(lift).collect(), common)
}

/// The gcd, which is zero only if all are.
pub(super) fn gcd_of<'a>(integers: impl IntoIterator<Item = &'a IBig>) -> UBig {
    let mut common = UBig::ZERO;
    for n in integers.into_iter().filter(|n| !n.is_zero()) {
        common = common.gcd(n.unsigned_abs());
        if common.is_one() {
            break;
        }
    }
    common
}

/// Coprime integers, and the factor that turns them into the polynomial, which is not zero.
pub(super) fn primitive(poly: &Poly<Rationals>) -> (Vec<IBig>, RBig) {
    let (mut integers, bottom) = cleared(poly.coeffs());
    let top = gcd_of(integers.iter().rev());
    if !top.is_one() {
        integers.iter_mut().for_each(|n| *n /= &top);
    }
    (integers, RBig::from_parts(top.into(), bottom))
}

fn over(top: IBig, bottom: &UBig) -> RBig {
    if bottom.is_one() || top.is_zero() {
        return top.into();
    }
    RBig::from_parts(top, bottom.clone())
}

fn scaled(integers: Vec<IBig>, factor: &RBig) -> Poly<Rationals> {
    let scale = |n| over(n * factor.numerator(), factor.denominator());
    Poly::new(&Rationals, integers.into_iter().map(scale).collect())
}

fn terms(integers: &[IBig]) -> Vec<(usize, &IBig)> {
    let all = integers.iter().enumerate();
    all.filter(|(_, n)| !n.is_zero()).collect()
}

pub(super) fn convolve(a: &[RBig], b: &[RBig]) -> Vec<RBig> {
    let ((a, below_a), (b, below_b)) = (cleared(a), cleared(b));
    let bottom = below_a * below_b;
    let product = multiply(&a, &b).into_iter();
    product.map(|n| over(n, &bottom)).collect()
}

fn multiply(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    if kronecker::pays(a, b) {
        return kronecker::multiply(a, b);
    }
    let mut product = vec![IBig::ZERO; a.len() + b.len() - 1];
    let right = terms(b);
    for (i, m) in terms(a) {
        for (j, n) in &right {
            product[i + j] += m * *n;
        }
    }
    product
}

/// a/b for a primitive b no longer than a, or `None` if b does not divide a.
pub(super) fn exact_quotient(a: &[IBig], b: &[IBig]) -> Option<Vec<IBig>> {
    let degree = b.len() - 1;
    let lead = b.last()?;
    if kronecker::pays(&a[degree..], b)
        && let Some(verdict) = kronecker::exact_quotient(a, b)
    {
        return verdict;
    }
    // By Mignotte's bound, a longer coefficient belongs to no factor of a.
    let longest = kronecker::height(a) + 2 * a.len();
    let mut rest = a.to_vec();
    let lower = terms(&b[..degree]);
    for i in (0..a.len() - degree).rev() {
        let (c, left) = (&rest[i + degree]).div_rem(lead);
        if !left.is_zero() || c.bit_len() > longest {
            return None;
        }
        if !c.is_zero() {
            lower.iter().for_each(|(j, n)| rest[i + j] -= &c * *n);
        }
        rest[i + degree] = c;
    }
    let quotient = rest.split_off(degree);
    rest.iter().all(IBig::is_zero).then_some(quotient)
}

/// For 0 ≤ deg b ≤ deg a.
pub(super) fn div_rem(
    a: &Poly<Rationals>,
    b: &Poly<Rationals>,
) -> (Poly<Rationals>, Poly<Rationals>) {
    let (mut rest, bottom) = cleared(a.coeffs());
    let (divisor, unit) = primitive(b);
    let factor = over(IBig::ONE, &bottom) / unit;
    if let Some(quotient) = exact_quotient(&rest, &divisor) {
        return (scaled(quotient, &factor), Poly::zero(&Rationals));
    }
    // Only the coefficients under the divisor are kept over the growing denominator.
    let degree = divisor.len() - 1;
    let lead = &divisor[degree];
    let lower = terms(&divisor[..degree]);
    let mut quotient = Vec::new();
    let mut growth = UBig::ONE;
    for i in (0..rest.len() - degree).rev() {
        rest[i] *= &growth;
        let top = std::mem::take(&mut rest[i + degree]);
        let (c, extra) = RBig::from_parts_signed(top, lead.clone()).into_parts();
        if !extra.is_one() {
            rest[i..i + degree].iter_mut().for_each(|n| *n *= &extra);
            growth *= extra;
        }
        if !c.is_zero() {
            lower.iter().for_each(|(j, n)| rest[i + j] -= &c * *n);
        }
        quotient.push(over(c, &growth) * &factor);
    }
    quotient.reverse();
    rest.truncate(degree);
    let rest = scaled(rest, &over(IBig::ONE, &(bottom * growth)));
    (Poly::new(&Rationals, quotient), rest)
}

/// f^n, for f not zero. With few terms, each coefficient of g = f^n follows from those before it
/// by f·g' = n·f'·g (J. C. P. Miller's recurrence), in time linear in its size.
pub(super) fn pow(f: &Poly<Rationals>, n: u64) -> Poly<Rationals> {
    let valuation = f.valuation().unwrap_or(0);
    let exponent = as_length(n);
    let (base, unit) = primitive(&f.shift_down(valuation));
    let higher = &terms(&base)[1..];
    let result = if n < higher.len() as u64 * RECURRENCE_EXPONENT_PER_TERM {
        power(&base, n, vec![IBig::ONE], |a, b| multiply(a, b))
    } else {
        let mut result = vec![base[0].pow(exponent)];
        for k in 1..=(base.len() - 1) * exponent {
            let reached = higher.iter().take_while(|(i, _)| *i <= k);
            let weight = |i: usize| (n as i128 + 1) * i as i128 - k as i128;
            let sum: IBig = reached.map(|(i, c)| *c * weight(*i) * &result[k - i]).sum();
            result.push(sum / (&base[0] * k));
        }
        result
    };
    let (top, bottom) = unit.into_parts();
    let (top, bottom) = (top.pow(exponent), bottom.pow(exponent));
    scaled(result, &over(top, &bottom)).shift_up(valuation * exponent)
}

/// The sign and size to divide by for coprime integers, the last of them positive.
pub(super) fn content(polys: &[Poly<Rationals>]) -> RBig {
    let coeffs = || polys.iter().flat_map(Poly::coeffs).rev();
    let sign = coeffs().next().map_or(Sign::Positive, RBig::sign);
    let top = IBig::from_parts(sign, gcd_of(coeffs().map(RBig::numerator)));
    RBig::from_parts(top, common_denominator(coeffs()))
}
