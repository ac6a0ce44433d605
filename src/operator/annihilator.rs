//! The operator of least order that annihilates a vector of a connection.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::derivatives::system_bytes;
use super::modular::{Unlucky, lift_operator};
use super::{Connection, Operator};
use crate::arith::modular::holds_modulo_further_primes;
use crate::arith::poly::max_len;
use crate::arith::{Context, Field, Fp, PointCount, Poly, Rationals, Result};

/// Over Q, the derivatives are taken once, and not modulo each prime, in a space of at least this
/// dimension, unless they would take more bytes than this.
const EXACT_DERIVATIVES_SIZE: usize = 8;
const EXACT_DERIVATIVES_BYTES: f64 = (128 << 20) as f64;

impl<F: Field> Connection<F> {
    /// The monic annihilator of v. A refusal for its size calls it `what`.
    pub fn annihilator(&self, v: &[Poly<F>], what: &str, context: &Context) -> Result<Operator<F>> {
        context.algorithm("first relation among derivatives", "Stanley 1980", || {
            let size = self.size();
            format!("the derivatives lie in a space of dimension {size}")
        });
        let count = PointCount::default();
        let rationals = self.field().as_rationals();
        let Some(same) = rationals.filter(|_| !self.affords_exact_derivatives(v, context)) else {
            let coeffs = self.first_relation(v, &count, what, context)?;
            return Operator::monic_from(coeffs, context);
        };
        let coeffs = lift_operator(
            &same,
            &self.lists(v),
            Unlucky::Lower,
            context,
            &|images, context| {
                let Some((connection, v)) = assemble(images, self.is_companion) else {
                    return Ok(None);
                };
                connection
                    .first_relation(&v, &count, what, context)
                    .map(Some)
            },
            &|coeffs, modulus, context| self.annihilates_beyond(coeffs, v, modulus, context),
        )?;
        Operator::monic_from(coeffs, context)
    }

    /// The lists l, v, and the columns.
    fn lists<'a>(&'a self, v: &'a [Poly<F>]) -> Vec<&'a [Poly<F>]> {
        let columns = self.columns.iter().map(Vec::as_slice);
        let first = [std::slice::from_ref(&self.lead), v];
        first.into_iter().chain(columns).collect()
    }

    /// Whether Σ a_k·D^k annihilates v over Q, given that it does so modulo each prime of `modulus`,
    /// and that none of them divides l.
    pub(super) fn annihilates_beyond(
        &self,
        a: &[Poly<F>],
        v: &[Poly<F>],
        modulus: &IBig,
        context: &Context,
    ) -> Result<bool> {
        let same = self.field().as_rationals().expect("the field is Q");
        let lists: Vec<_> = self.lists(v).into_iter().map(same.view).collect();
        let rational = (same.view)(a);
        let Some(bits) = image_bits(&lists, rational) else {
            return self.annihilates(a, v, context);
        };
        let keeps_lead = |field: &Fp| lists[0][0].reduce(field).is_ok_and(|l| !l.is_zero());
        let holds = |field: &Fp, context: &Context| {
            annihilates_modulo(field, &lists, self.is_companion, rational, context)
        };
        holds_modulo_further_primes(modulus, bits, context, &keeps_lead, &holds)
    }

    /// Each derivative adds the digits of the connection to its numbers, and those of a factorial.
    fn affords_exact_derivatives(&self, v: &[Poly<F>], context: &Context) -> bool {
        let digits = |polys: &[Poly<F>]| {
            let bytes = polys
                .iter()
                .flat_map(Poly::coeffs)
                .map(|c| self.field().bytes(c));
            bytes.fold(size_of::<F::Elem>(), usize::max) - size_of::<F::Elem>()
        };
        let size = self.size();
        let step = self
            .columns
            .iter()
            .map(|column| digits(column))
            .fold(0, usize::max)
            + 1;
        let scalar = (size_of::<F::Elem>() + digits(v) + size * step / 2) as f64;
        let bytes = system_bytes(size as f64, self.degree(), max_len(v)) * scalar / 24.0;
        size >= EXACT_DERIVATIVES_SIZE
            && bytes <= EXACT_DERIVATIVES_BYTES.min(context.max_memory() as f64 / 4.0)
    }
}

/// The connection and the vector from the lists l, v, and the columns; `None` if l is zero.
fn assemble(
    mut lists: Vec<Vec<Poly<Fp>>>,
    is_companion: bool,
) -> Option<(Connection, Vec<Poly<Fp>>)> {
    let columns = lists.split_off(2);
    let v = lists.pop()?;
    let lead = lists.pop()?.pop().filter(|l| !l.is_zero())?;
    let connection = Connection {
        lead,
        columns,
        is_companion,
    };
    Some((connection, v))
}

/// For the lists l, v, and the columns, the bits of a bound on the coefficients of
/// l^r·Σ a_k·D^k·v; `None` unless all coefficients are integers.
///
/// With |f| the sum of the sizes of the coefficients, let c = |l| + Σ|Â_ij|, and let e bound the
/// degrees of the inputs. The numerator v_k of D^k·v over l^k has degree at most (k + 1)·e, and
/// v_(k+1) = l·v_k' − k·l'·v_k + Â·v_k. So |v_(k+1)| ≤ (2r·e + 2)·c·|v_k|.
fn image_bits(inputs: &[&[Poly<Rationals>]], a: &[Poly<Rationals>]) -> Option<usize> {
    let norm_bits = |lists: &[&[Poly<Rationals>]]| {
        let mut coeffs = lists.iter().copied().flatten().flat_map(Poly::coeffs);
        let norm = coeffs.try_fold(IBig::ZERO, |sum, c| {
            c.is_int()
                .then(|| sum + c.numerator() * c.numerator().signum())
        });
        norm.map(|norm| norm.bit_len())
    };
    let order = a.len() - 1;
    let len = inputs.iter().map(|list| max_len(list)).max()?;
    let system = norm_bits(&[&inputs[..1], &inputs[2..]].concat())?;
    let step = system + (2 * order as u64 * len as u64 + 2).bit_len();
    Some(norm_bits(&[a])? + norm_bits(&inputs[1..2])? + order * step)
}

/// Whether Σ a_k·D^k annihilates v modulo a prime that does not divide l.
fn annihilates_modulo(
    field: &Fp,
    inputs: &[&[Poly<Rationals>]],
    is_companion: bool,
    a: &[Poly<Rationals>],
    context: &Context,
) -> Result<bool> {
    let reduce = |list: &[Poly<Rationals>]| -> Result<Vec<_>> {
        list.iter().map(|f| f.reduce(field)).collect()
    };
    let images = inputs.iter().map(|list| reduce(list));
    let assembled = assemble(images.collect::<Result<_>>()?, is_companion);
    let (connection, v) = assembled.expect("the prime does not divide l");
    connection.annihilates(&reduce(a)?, &v, context)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::lifting_fields;
    use crate::arith::testing::Random;

    #[test]
    fn the_bound_holds_for_the_image_itself() {
        let context = Context::default();
        let mut random = Random::new(1);
        for order in 1..8 {
            let coeffs = random.operator(&Rationals, 3, 2).primitive_coeffs();
            let connection = Connection::of_coeffs(&coeffs);
            let a = random.operator(&Rationals, 2, order).primitive_coeffs();
            let v = connection.basis_vector(0);
            let inputs = [&coeffs[coeffs.len() - 1..], &v, &connection.columns[0]];
            let bits = image_bits(&inputs, &a).unwrap();
            let (tops, bottom) = connection.image(&a, v.clone(), &context).unwrap();
            let scale = connection.lead.pow(order as u64).div_exact(&bottom);
            for top in tops {
                let cleared = top * &scale;
                assert!(
                    cleared
                        .coeffs()
                        .iter()
                        .all(|c| c.numerator().bit_len() <= bits)
                );
            }
        }
    }

    #[test]
    fn exact_derivatives_give_what_their_images_do() {
        let operator = Random::new(1).operator(&Rationals, 1, EXACT_DERIVATIVES_SIZE);
        let connection = Connection::of_operator(&operator).unwrap();
        let v = connection.basis_vector(2);
        let contexts = [Context::default(), Context::with_max_memory(60_000)];
        let takes_exact = |context| connection.affords_exact_derivatives(&v, context);
        assert_eq!(contexts.each_ref().map(takes_exact), [true, false]);
        let [exact, lifted] = contexts.map(|context| connection.annihilator(&v, "", &context));
        assert_eq!(exact.unwrap(), lifted.unwrap());
    }

    #[test]
    fn a_relation_modulo_the_first_primes_is_not_believed() {
        // Modulo the first two primes, y' = N·x·y has the solution 1.
        let fields = lifting_fields().take(2);
        let product: IBig = fields.map(|field| IBig::from(field.p())).product();
        let entry = Poly::monomial(&Rationals, product.into(), 1);
        let one = Poly::one(&Rationals);
        let connection = Connection::of_columns(one.clone(), vec![vec![entry.clone()]]);
        let found = connection.annihilator(std::slice::from_ref(&one), "", &Context::default());
        assert_eq!(
            found,
            Ok(Operator::from_polys(&Rationals, vec![-&entry, one]))
        );
    }
}
