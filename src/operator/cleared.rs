//! Coefficients as polynomials over one denominator, so that gcds wait until the end.

use super::Operator;
use crate::arith::{Context, Field, Fraction, Poly, Result};

impl<F: Field> Operator<F> {
    /// `(b, coefficients of b·L)`. Over Q all have integer coefficients.
    pub(super) fn cleared(&self) -> (Poly<F>, Vec<Poly<F>>) {
        let field = self.field();
        let mut common = Poly::one(field);
        for (_, l) in self.terms() {
            if !l.is_polynomial() && *l.denominator() != common {
                common = common.lcm(l.denominator());
            }
        }
        let mut polys = vec![Poly::zero(field); self.coeffs().len()];
        for (i, l) in self.terms() {
            polys[i] = match l.denominator() {
                bottom if *bottom == common => l.numerator().into_owned(),
                bottom => common.div_exact(bottom) * &*l.numerator(),
            };
        }
        polys.push(common);
        normalize(&mut polys);
        (polys.pop().expect("the denominator is there"), polys)
    }

    /// The operator with these numerators over `bottom`, which is not zero.
    pub(super) fn over(polys: Vec<Poly<F>>, bottom: &Poly<F>, context: &Context) -> Result<Self> {
        let field = bottom.field();
        if bottom.is_one() {
            return Ok(Self::from_polys(field, polys));
        }
        let mut coeffs = vec![Fraction::zero(field); polys.len()];
        for (slot, top) in coeffs
            .iter_mut()
            .zip(polys)
            .filter(|(_, top)| !top.is_zero())
        {
            context.check()?;
            *slot = Fraction::reduced(&top, bottom);
        }
        Ok(Self::new(field, coeffs))
    }

    /// The coefficients of [`Self::primitive`].
    pub(crate) fn primitive_coeffs(&self) -> Vec<Poly<F>> {
        let (_, mut polys) = self.cleared();
        make_primitive(&mut polys);
        polys
    }

    /// The left multiple with coprime polynomial coefficients: over Q they have coprime integer
    /// coefficients and a positive leading one, modulo p the leading coefficient is monic.
    pub fn primitive(&self) -> Self {
        Self::from_polys(self.field(), self.primitive_coeffs())
    }
}

/// Divides by the scalar that [`Field::content`] gives.
fn normalize<F: Field>(polys: &mut [Poly<F>]) {
    let Some(last) = polys.iter().rposition(|f| !f.is_zero()) else {
        return;
    };
    let field = polys[last].field().clone();
    let scale = field.inv(&field.content(&polys[..=last]));
    if let Some(scale) = scale.filter(|scale| *scale != field.one()) {
        polys.iter_mut().for_each(|f| *f = f.scale(&scale));
    }
}

fn primitive<F: Field>(poly: Poly<F>) -> Poly<F> {
    let mut list = [poly];
    normalize(&mut list);
    let [poly] = list;
    poly
}

/// Divides by the gcd of all, and normalizes. Mostly that takes one gcd and a division each.
pub(super) fn make_primitive<F: Field>(polys: &mut [Poly<F>]) {
    let nonzero = polys.iter().filter(|f| !f.is_zero());
    let Some(mut common) = nonzero.min_by_key(|f| f.len()).cloned() else {
        return;
    };
    let mut quotients: Vec<Poly<F>> = Vec::new();
    while !common.is_constant() && quotients.len() < polys.len() {
        let poly = &polys[quotients.len()];
        if quotients.is_empty() && !poly.is_zero() {
            common = primitive(common.gcd(poly));
        }
        match poly.div_rem(&common) {
            (quotient, rest) if rest.is_zero() => quotients.push(quotient),
            _ => (common, quotients) = (primitive(common.gcd(poly)), Vec::new()),
        }
    }
    if !common.is_constant() {
        polys.swap_with_slice(&mut quotients);
    }
    normalize(polys);
}

/// a and b divided by their gcd.
pub(super) fn cofactors<F: Field>(a: &Poly<F>, b: &Poly<F>) -> [Poly<F>; 2] {
    let common = primitive(a.gcd(b));
    [a.div_exact(&common), b.div_exact(&common)]
}

/// The largest degree plus one.
pub(super) fn max_len<F: Field>(polys: &[Poly<F>]) -> usize {
    polys.iter().map(Poly::len).max().unwrap_or(0)
}

/// The denominators b, b·ρ, b·ρ², … of successive derivatives, where ρ = b/gcd(b, b').
pub(super) struct Poles<F: Field> {
    /// ρ.
    pub radical: Poly<F>,
    /// ρ times the logarithmic derivative of the current denominator.
    slope: Poly<F>,
}

impl<F: Field> Poles<F> {
    pub fn of(bottom: &Poly<F>) -> Self {
        let [slope, radical] = cofactors(&bottom.derivative(), bottom);
        Self { radical, slope }
    }

    /// The derivative of `top` over the current denominator, as a numerator over the next.
    pub fn derive(&self, top: &Poly<F>) -> Poly<F> {
        top.derivative() * &self.radical - top * &self.slope
    }

    pub fn advance(&mut self) {
        self.slope = &self.slope + &self.radical.derivative();
    }
}
