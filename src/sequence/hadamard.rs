//! The operator of the termwise products of two series.
//!
//! The recurrence of an operator holds at every integer n. Used without any division, it writes
//! each a(n + k), times a polynomial, as a combination of a(n), …, a(n + s − 1). So the first
//! relation among the products a(n + k)·b(n + k) holds at every integer too. Its common factor is
//! then dropped, except for the roots at which the relation would fail without it.

use dashu_int::IBig;

use super::recurrence::{operator_of_recurrence, recurrence};
use crate::arith::poly::make_primitive;
use crate::arith::{Context, Factorable, Field, Matrix, PointCount, Poly, Result, roots};
use crate::operator::{Operator, Vectors, system_bytes};

impl<F: Factorable> Operator<F> {
    /// A primitive operator that kills Σ a(n)·b(n)·x^n, for all power series solutions Σ a(n)·x^n
    /// of `self` and Σ b(n)·x^n of `other`. Its recurrence is the shortest that those of the two
    /// imply; its own order need not be the least.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let exp = Operator::from_integers(&Rationals, &[&[-1], &[1]]);
    /// let bessel = exp.hadamard_product(&exp, &Context::default())?;
    /// assert_eq!(bessel.to_string(), "x*D^2 + D - 1");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn hadamard_product(&self, other: &Self, context: &Context) -> Result<Self> {
        let inner = context.unexplained();
        let factors = [recurrence(self, &inner)?, recurrence(other, &inner)?];
        let size = (factors[0].len() - 1).saturating_mul(factors[1].len() - 1);
        context.algorithm("first relation among shifts", "Stanley 1980", || {
            format!("the shifted products of terms lie in a space of dimension {size}")
        });
        let degree = self.nonzero_order()? + other.nonzero_order()?;
        let bytes = system_bytes(size as f64, degree, 1);
        context.reserve(bytes, "this Hadamard product", None)?;
        let a = shifts(&factors[0], size, context)?;
        let b = shifts(&factors[1], size, context)?;
        let mut products = Vectors {
            tops: Vec::new(),
            bottoms: Vec::new(),
        };
        for k in 0..=size {
            context.check()?;
            let row = |f| b.tops[k].iter().map(move |g| f * g);
            products.tops.push(a.tops[k].iter().flat_map(row).collect());
            products.bottoms.push(&a.bottoms[k] * &b.bottoms[k]);
        }
        let whole = products.first_relation(&PointCount::default(), context)?;
        let mut coeffs = whole.clone();
        make_primitive(&mut coeffs);
        let last = coeffs.len() - 1;
        let mut kept = Poly::one(self.field());
        for root in roots(&whole[last].div_exact(&coeffs[last]), &inner)? {
            if may_fail(&coeffs, &factors, &root, &inner)? {
                let field = self.field();
                kept = kept * Poly::new(field, vec![field.neg(&root), field.one()]);
            }
        }
        let coeffs: Vec<_> = coeffs.iter().map(|c| c * &kept).collect();
        operator_of_recurrence(&coeffs, &[], context)
    }
}

/// The terms a(n + k) for k up to `last`, in the basis a(n), …, a(n + s − 1). Nothing is cancelled.
fn shifts<F: Field>(coeffs: &[Poly<F>], last: usize, context: &Context) -> Result<Vectors<F>> {
    let (lead, lower) = coeffs.split_last().expect("the recurrence is not zero");
    let field = lead.field();
    // The vector has one more entry, for a(n + s), until the recurrence removes it.
    let mut vector = vec![Poly::zero(field); coeffs.len()];
    vector[0] = Poly::one(field);
    let mut bottom = Poly::one(field);
    let mut vectors = Vectors {
        tops: Vec::new(),
        bottoms: Vec::new(),
    };
    for _ in 0..=last {
        context.check()?;
        if let Some(top) = vector.pop().filter(|top| !top.is_zero()) {
            for (entry, c) in vector.iter_mut().zip(lower) {
                *entry = &*entry * lead - c * &top;
            }
            bottom = bottom * lead;
        }
        vectors.tops.push(vector.clone());
        vectors.bottoms.push(bottom.clone());
        let shifted = vector.iter().map(|entry| entry.translate(&field.one()));
        vector = [Poly::zero(field)].into_iter().chain(shifted).collect();
        bottom = bottom.translate(&field.one());
    }
    Ok(vectors)
}

/// Whether the relation fails at n for the product of two sequences that meet their recurrences
/// around n. Over Q, n must be an integer for that, and the terms of negative index are zero.
fn may_fail<F: Field>(
    relation: &[Poly<F>],
    factors: &[Vec<Poly<F>>; 2],
    n: &F::Elem,
    context: &Context,
) -> Result<bool> {
    let field = relation[0].field();
    let mut index = None;
    if let Some(same) = field.as_rationals() {
        let (top, bottom) = (same.scalars)(vec![n.clone()]).swap_remove(0).into_parts();
        if !bottom.is_one() {
            return Ok(false);
        }
        index = Some(top);
    }
    // A basis of the windows a(n − margin), …, with the same margin beyond the end of the relation.
    let windows = |coeffs: &[Poly<F>]| -> Result<Vec<Vec<F::Elem>>> {
        let margin = coeffs.len() - 1;
        let width = relation.len() + 2 * margin;
        let mut rows = Vec::new();
        for start in 0..width {
            let offset = start as i64 - margin as i64;
            if index.as_ref().is_some_and(|n| n + offset < IBig::ZERO) {
                rows.extend((0..width).map(|j| field.integer((j == start).into())));
            }
            if start + margin < width {
                let at = field.add(n, &field.integer(offset));
                let coeff = |j: usize| coeffs.get(j.checked_sub(start)?);
                let entry = |j| coeff(j).map_or_else(|| field.zero(), |c| c.eval(&at));
                rows.extend((0..width).map(entry));
            }
        }
        let matrix = Matrix::from_entries(field, rows.len() / width, width, rows);
        let basis = matrix.kernel(context)?.into_iter();
        Ok(basis.map(|window| window[margin..].to_vec()).collect())
    };
    let weights: Vec<_> = relation.iter().map(|c| c.eval(n)).collect();
    let seconds = windows(&factors[1])?;
    Ok(windows(&factors[0])?.iter().any(|a| {
        let weighted: Vec<_> = weights
            .iter()
            .zip(a)
            .map(|(c, a)| field.mul(c, a))
            .collect();
        let fails = |b: &Vec<F::Elem>| !field.is_zero(&field.dot_product(weighted.iter().zip(b)));
        seconds.iter().any(fails)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rationals;
    use crate::arith::testing::{Random, campaign, fp};

    /// The dense kernel of the action on the first `len` terms. Its vectors are series solutions,
    /// but for their last terms.
    fn solutions<F: Field>(operator: &Operator<F>, len: usize) -> Vec<Vec<F::Elem>> {
        let (field, context) = (operator.field(), Context::default());
        let image = |k| {
            let monomial = Poly::monomial(field, field.one(), k).into();
            let image = operator.primitive().apply(&monomial, &context).unwrap();
            image.numerator().into_owned()
        };
        let images: Vec<_> = (0..len).map(image).collect();
        let rows = len - operator.order().unwrap();
        let matrix = Matrix::from_fn(field, rows, len, |i, k| images[k].coeff(i));
        matrix.kernel(&context).unwrap()
    }

    fn case<F: Factorable>(field: &F, random: &mut Random) {
        const LEN: usize = 40;
        let context = Context::default();
        let mut operator = || {
            let (degree, order) = (random.below(2), 1 + random.below(2));
            let mut coeffs = random.operator(field, degree, order).primitive_coeffs();
            // Half of the operators are singular at 0, with small natural exponents.
            if random.below(2) == 0 {
                let first = Poly::from_integers(field, &[-(random.below(5) as i64)]);
                coeffs[order - 1] = first + random.poly(field, 1).shift_up(1);
                coeffs[order] = Poly::x(field);
            }
            Operator::from_polys(field, coeffs)
        };
        let (first, second) = (operator(), operator());
        let product = first.hadamard_product(&second, &context).unwrap();
        assert!(!product.is_zero() && product == product.primitive());
        let sure = (LEN - 4).saturating_sub(product.order().unwrap());
        for a in solutions(&first, LEN) {
            for b in solutions(&second, LEN) {
                let terms = a.iter().zip(&b).map(|(a, b)| field.mul(a, b));
                let series = Poly::new(field, terms.collect()).into();
                let image = product.apply(&series, &context).unwrap();
                assert!(image.numerator().truncate(sure).is_zero());
            }
        }
    }

    #[test]
    fn the_campaign_kills_the_products_of_all_series_solutions() {
        campaign("Hadamard products", 60, |seed| {
            let random = &mut Random::new(seed);
            match [0, 2, 3, 7, 10007, 4611686018427387847][seed as usize % 6] {
                0 => case(&Rationals, random),
                p => case(&fp(p), random),
            }
        });
    }
}
