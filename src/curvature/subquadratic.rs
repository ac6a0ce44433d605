//! Bostan and Schost's Theorem 5. With Λ = D + A, the curvature is Λ^p applied to the identity:
//! compute Γ = Λ^k for k near p^(2/3), then apply it about p^(1/3) times.

use super::Connection;
use crate::arith::{Context, Error, Field, Fp, Poly, Result};
use crate::operator::matrices::{GiantSteps, OperatorMatrix};

/// l^p·A_p, row after row, in Õ(r^ω·d²·p^(2ω/3) + r^ω·d·p^(1 + ω/3)) operations.
pub(crate) fn numerators(connection: &Connection, context: &Context) -> Result<Vec<Poly<Fp>>> {
    let field = connection.field();
    let size = connection.size();
    let degree = connection.degree();
    if size == 0 {
        return Ok(Vec::new());
    }
    let p = field.p();
    let Some(origin) = connection.ordinary_points().next() else {
        return Err(Error::Domain(format!(
            "the subquadratic method needs an ordinary point (hypothesis H), \
             and every point modulo {p} is singular"
        )));
    };
    // Γ is applied p^(1/3) times. In timings for p from 1009 to 10007, 0.6 times as many
    // applications were slower, and 1.5 times as many were no faster.
    let applications = (p as f64).cbrt() as u64;
    let k = (p - 1) / applications;
    context.reserve(
        peak_bytes(size, degree, p, k),
        "the subquadratic method",
        Some("curvature_charpoly"),
    )?;
    // The steps left over come first, while the degrees are low.
    let (k, single_steps) = (k as usize, (p - k * applications) as usize);
    context.note(|| format!("Λ = D + A, and Λ^{p} = (Λ^{k})^{applications}·Λ^{single_steps}"));
    if origin != 0 {
        context.note(|| format!("0 is singular, so the origin moves to {origin}"));
    }

    let centred = connection.centred_at(origin);
    let lead = &centred.lead;
    let lambda = cleared_lambda(&centred);
    let power = context.stage("power of D + A", 0, || {
        cleared_power(&lambda, lead, degree, k, context)
    })?;
    let gamma = context.stage("Euler form and slices", 0, || {
        GiantSteps::new(&power, context)
    })?;
    drop(power);

    let mut tops = first_matrices(&centred, single_steps, context)?;
    let mut bottom = lead.pow(single_steps as u64);
    let stride = lead.pow(k as u64);
    context.stage(
        "baby and giant steps",
        applications * (applications + 1) / 2,
        || {
            for i in 1..=applications {
                // The operator is l^k·Γ, so the numerators over l^(j + k) are its image times l^j.
                let len = (single_steps + i as usize * k) * degree + 1;
                tops = gamma.apply_to_fractions(&tops, &bottom, &bottom, len, context)?;
                bottom = &bottom * &stride;
                context.advance(i)?;
            }
            Ok(())
        },
    )?;

    // Centring divided l by l(origin), which is its own p-th power.
    let back = field.neg(&origin);
    let scale = connection.lead.eval(&origin);
    let restored = |top: &Poly<Fp>| context.check().map(|()| top.translate(&back).scale(&scale));
    tops.iter().map(restored).collect()
}

fn peak_bytes(size: usize, degree: usize, p: u64, k: u64) -> f64 {
    let length = |steps: u64| (steps as usize).saturating_mul(degree).saturating_add(1);
    let squaring = 8.0 * (size as f64 * (degree + 1) as f64 * k as f64).powi(2);
    squaring.max(GiantSteps::bytes(size, k as usize, length(k), length(p)))
}

/// The matrix of operators l·Λ = l·D + Â.
fn cleared_lambda(connection: &Connection) -> OperatorMatrix {
    let size = connection.size();
    let entry = |index: usize| {
        let i = index / size;
        let j = index % size;
        vec![
            connection.entry(i, j),
            connection.lead.scale(&(i == j).into()),
        ]
    };
    OperatorMatrix {
        size,
        entries: (0..size * size).map(entry).collect(),
    }
}

/// l^k·Λ^k, for 1 ≤ k < p, by squaring. Its coefficients have degree at most k·d.
fn cleared_power(
    lambda: &OperatorMatrix,
    lead: &Poly<Fp>,
    degree: usize,
    k: usize,
    context: &Context,
) -> Result<OperatorMatrix> {
    let times = |left: &OperatorMatrix, right: &OperatorMatrix| {
        let bottom = lead.pow(right.order() as u64);
        let len = (left.order() + right.order()) * degree + 1;
        left.product(&bottom, right, &bottom, len, context)
    };
    let mut power = lambda.clone();
    for bit in (0..k.ilog2()).rev() {
        power = times(&power, &power)?;
        if k >> bit & 1 == 1 {
            power = times(lambda, &power)?;
        }
    }
    Ok(power)
}

/// l^steps·A_steps, row after row, by A_(j + 1) = A_j' + A·A_j from the identity.
fn first_matrices(
    connection: &Connection,
    steps: usize,
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let field = connection.field();
    let n = connection.size();
    let lead = &connection.lead;
    let identity = (0..n * n).map(|i| Poly::constant(field, (i / n == i % n).into()));
    (0..steps).try_fold(identity.collect(), |tops: Vec<_>, j| {
        let correction = lead.derivative().scale(&field.integer(j as i64));
        let entry = |i: usize| {
            context.check()?;
            let own = tops[i].derivative() * lead - &tops[i] * &correction;
            Ok((0..n).fold(own, |sum, m| {
                sum + connection.entry(i / n, m) * &tops[m * n + i % n]
            }))
        };
        (0..n * n).map(entry).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, fp};
    use crate::arith::{Fraction, FunctionField, Matrix};
    use crate::operator::Operator;

    #[test]
    fn operators_match_the_definition() {
        let (mut random, context) = (Random::new(1), Context::default());
        for p in [2, 3, 5, 7, 11, 13, 29, 67] {
            for _ in 0..if p < 20 { 16 } else { 4 } {
                let (field, degree, order) = (fp(p), random.below(3), 1 + random.below(3));
                let operator = random.edgy_operator(&field, degree, order);
                let connection = Connection::of_operator(&operator).unwrap();
                let found = numerators(&connection, &context);
                if connection.ordinary_points().next().is_none() {
                    assert!(matches!(found, Err(Error::Domain(_))));
                    continue;
                }
                let (found, bottom) = (found.unwrap(), connection.lead.pow(p));
                for j in 0..order {
                    let power = Operator::derivation(&field, p as usize + j);
                    let column =
                        (0..order).map(|i| Fraction::reduced(&found[i * order + j], &bottom));
                    let column = Operator::new(&field, column.collect());
                    assert_eq!(power.right_rem(&operator, &context), Ok(column));
                }
            }
        }
    }

    /// The larger primes have enough points to evaluate the blocks at.
    #[test]
    fn systems_match_the_recurrence() {
        let (mut random, context) = (Random::new(2), Context::default());
        for (p, size, len) in [
            (5, 3, 2),
            (31, 2, 1),
            (127, 1, 3),
            (211, 3, 1),
            (1009, 2, 2),
        ] {
            let field = fp(p);
            let pole = Fraction::from(Poly::from_integers(&field, &[0, 3]))
                .inverse()
                .unwrap();
            let entry = |_, _| Fraction::from(random.poly(&field, len)) * &pole;
            let matrix = Matrix::from_fn(&FunctionField(field), size, size, entry);
            let connection = Connection::of_system(&matrix).unwrap();
            let expected = first_matrices(&connection, p as usize, &context).unwrap();
            assert_eq!(numerators(&connection, &context), Ok(expected));
        }
    }

    #[test]
    fn a_huge_prime_is_refused_at_once() {
        let operator = Random::new(3).operator(&fp(4611686018427387847), 9, 2);
        let connection = Connection::of_operator(&operator).unwrap();
        let refusal = numerators(&connection, &Context::with_max_memory(1 << 32));
        assert!(matches!(refusal, Err(Error::Memory { .. })));
    }
}
