//! Left multiples without the apparent singular points.
//!
//! Let the solutions at an apparent point be power series y_i with the valuations e_1 < … < e_r.
//! The matrix of the derivatives y_i^(e_j) is triangular at that point, with factorials on its
//! diagonal, so its determinant does not vanish there. By Cramer's rule, the left multiple of L that
//! has only the powers D^(e_1), …, D^(e_r) and D^(e_r + 1) is regular at that point. It has new
//! singular points, but a combination with a multiple of L leads with the gcd of the two leading
//! coefficients, and so has neither (Abramov, Barkatou and van Hoeij 2006).

use std::collections::BTreeMap;

use super::{SingularityKind, singularities};
use crate::arith::poly::{cofactors, make_primitive, max_len, normalize};
use crate::arith::{Context, Error, Factorable, Field, PointCount, Poly, Result};
use crate::operator::{Connection, Operator};

const WHAT: &str = "removing these apparent singular points";

impl<F: Factorable> Operator<F> {
    /// A primitive left multiple whose leading coefficient divides that of the primitive operator,
    /// and has none of the points that [`singularities`] calls apparent. Its order is one more than
    /// the largest exponent at those points.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// // The solution x^2 has no singular point.
    /// let operator = Operator::from_integers(&Rationals, &[&[-2], &[0, 1]]);
    /// assert_eq!(operator.desingularize(&Context::default())?.to_string(), "D^3");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn desingularize(&self, context: &Context) -> Result<Self> {
        let inner = context.unexplained();
        let apparent = apparent_points(self, &inner)?;
        context.algorithm(
            "multiples that are regular at each apparent point",
            "Abramov, Barkatou and van Hoeij 2006",
            || {
                format!(
                    "the number of sets of exponents among the apparent points is {}",
                    apparent.len()
                )
            },
        );
        let coeffs = self.primitive_coeffs();
        let connection = Connection::of_coeffs(&coeffs);
        let mut multiple = coeffs.clone();
        for (falling, points) in &apparent {
            if multiple[multiple.len() - 1].gcd(points).is_constant() {
                continue;
            }
            let regular = regular_multiple(&connection, falling, &inner)?;
            let known = raised(&multiple, regular.len(), &inner)?;
            let combined = combination(&regular, &known, &inner)?;
            multiple = reduced(combined, &multiple, &inner)?;
            if !multiple[multiple.len() - 1].gcd(points).is_constant() {
                let text = "an apparent singular point cannot be removed modulo this prime";
                return Err(Error::Domain(text.into()));
            }
        }
        make_primitive(&mut multiple);
        Ok(Self::from_polys(self.field(), multiple))
    }
}

/// For each list of exponents, from the largest down, the product of the apparent points with them.
fn apparent_points<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<BTreeMap<Vec<u64>, Poly<F>>> {
    let mut apparent = BTreeMap::new();
    for singularity in singularities(operator, context)? {
        let Some(point) = singularity.point else {
            continue;
        };
        let exponents = singularity.exponents.iter().filter_map(F::natural);
        let falling: Vec<_> = exponents.rev().collect();
        match singularity.kind {
            SingularityKind::Apparent => {
                let known = apparent.remove(&falling);
                apparent.insert(falling, known.into_iter().fold(point, |a, b| a * b));
            }
            SingularityKind::RegularOrApparent => {
                return Err(Error::Domain(format!(
                    "a singular point may be apparent, but its exponent {} is too large to decide that or to remove it",
                    falling[0]
                )));
            }
            _ => {}
        }
    }
    Ok(apparent)
}

/// The primitive left multiple with only these powers of D, and the one above them.
fn regular_multiple<F: Field>(
    connection: &Connection<F>,
    falling: &[u64],
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let field = connection.field();
    // The multiple of order n has up to n coefficients, and each step adds to degrees and digits.
    let steps = falling[0] as f64 + 2.0 - falling.len() as f64;
    let digits = match field.characteristic() {
        0 => steps * steps.log2() / 8.0,
        _ => 0.0,
    };
    let terms = (falling[0] as f64 + 2.0) * (steps * connection.degree() as f64 + 1.0);
    context.reserve(terms * (size_of::<F::Elem>() as f64 + digits), WHAT, None)?;
    let top = falling[0] as usize + 1;
    let orders = || falling.iter().rev().map(|e| *e as usize).chain([top]);
    let vectors = connection.derivatives(&connection.basis_vector(0), orders(), context)?;
    let relation = vectors.first_relation(&PointCount::default(), context)?;
    let mut coeffs = vec![Poly::zero(field); top + 1];
    for (order, coeff) in orders().zip(relation) {
        coeffs[order] = coeff;
    }
    make_primitive(&mut coeffs);
    Ok(coeffs)
}

/// The D^k·L that has `len` coefficients.
fn raised<F: Field>(coeffs: &[Poly<F>], len: usize, context: &Context) -> Result<Vec<Poly<F>>> {
    let field = coeffs[0].field();
    let power = Operator::derivation(field, len - coeffs.len());
    let product = power.compose(&Operator::from_polys(field, coeffs.to_vec()), context)?;
    let polys = product.coeffs().iter();
    Ok(polys.map(|l| l.numerator().into_owned()).collect())
}

/// For two operators of one order, the s·A + t·B that leads with the gcd of their leading
/// coefficients, up to a constant.
fn combination<F: Field>(a: &[Poly<F>], b: &[Poly<F>], context: &Context) -> Result<Vec<Poly<F>>> {
    let [lead_a, lead_b] = cofactors(&a[a.len() - 1], &b[b.len() - 1]);
    if lead_b.is_constant() {
        return Ok(b.to_vec());
    }
    let [s, constant] = lead_a.scaled_inverse(&lead_b, context)?;
    let t = (constant - &s * &lead_a).div_exact(&lead_b);
    let sum = |(f, g): (&Poly<F>, &Poly<F>)| context.check().map(|()| &s * f + &t * g);
    a.iter().zip(b).map(sum).collect()
}

/// Lowers the degrees of all coefficients but the leading one, by subtracting left multiples of an
/// operator of lower order.
fn reduced<F: Field>(
    mut coeffs: Vec<Poly<F>>,
    lower: &[Poly<F>],
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let lead = &lower[lower.len() - 1];
    for order in (lower.len() - 1..coeffs.len() - 1).rev() {
        context.check()?;
        if coeffs[order].len() < max_len(lower) {
            continue;
        }
        // Over Q, an integer scale in place of fractions spares a gcd for each coefficient.
        let mut pair = [coeffs[order].div_rem(lead).0, Poly::one(lead.field())];
        normalize(&mut pair);
        let [quotient, scale] = pair;
        if !scale.is_one() {
            coeffs.iter_mut().for_each(|l| *l = &*l * &scale);
        }
        for (l, term) in coeffs.iter_mut().zip(raised(lower, order + 1, context)?) {
            *l = &*l - &(term * &quotient);
        }
    }
    normalize(&mut coeffs);
    Ok(coeffs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rationals;
    use crate::arith::testing::{Random, campaign, fp};

    /// The solutions are polynomials, some with a multiple root, and an exponential if asked.
    fn planted<F: Factorable>(field: &F, random: &mut Random) {
        let context = Context::default();
        let mut operators = Vec::new();
        for _ in 0..1 + random.below(2) {
            let root = random
                .poly_of_degree(field, 1)
                .pow(random.pick(&[0, 1, 2, 4]));
            let f = root * random.poly_of_degree(field, 2);
            operators.push(Operator::from_polys(field, vec![-&f.derivative(), f]));
        }
        let pole = Poly::from_integers(field, &[11, 1]).pow(random.pick(&[0, 2]));
        operators.push(Operator::from_polys(field, vec![Poly::one(field), pole]));
        let operator = Operator::lclm_of(field, &operators, &context).unwrap();
        let multiple = operator.desingularize(&context).unwrap();
        assert_eq!(multiple, multiple.primitive());
        assert!(multiple.right_rem(&operator, &context).unwrap().is_zero());
        let lead = multiple.leading().numerator().into_owned();
        assert!(
            operator
                .primitive()
                .leading()
                .numerator()
                .rem(&lead)
                .is_zero()
        );
        for singularity in singularities(&operator, &context).unwrap() {
            if let Some(point) = singularity.point {
                let is_apparent = singularity.kind == SingularityKind::Apparent;
                assert_eq!(lead.gcd(&point).is_constant(), is_apparent);
            }
        }
    }

    #[test]
    fn the_campaign_removes_exactly_the_apparent_points() {
        campaign("desingularization", 32, |seed| {
            let random = &mut Random::new(seed);
            match [0, 2, 3, 5, 101, 0, 10007, 4611686018427387847][seed as usize % 8] {
                0 => planted(&Rationals, random),
                p => planted(&fp(p), random),
            }
        });
    }
}
