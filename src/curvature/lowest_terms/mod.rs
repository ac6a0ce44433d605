//! From numerators to the matrix in lowest terms, without a long gcd.
//!
//! Only the irreducible factors of l can cancel, and the remainders of the numerators by those
//! factors tell which do. The remainders of one column determine those of the next. So most
//! numerators are written once and never read again.

mod valuation;

use std::collections::HashMap;
use std::sync::Arc;

use super::numerators::Leading;
use super::{Connection, Numerators};
use crate::arith::kernel::Arena;
use crate::arith::{
    Context, Denominator, Fp, Fraction, FunctionField, Matrix, Packed, Poly, Result, parallel,
};

/// A connection, and the irreducible factors of l with their multiplicities.
struct FactoredConnection<'a> {
    connection: &'a Connection,
    factors: Vec<(Poly<Fp>, u64)>,
    leading: Vec<Leading>,
    arena: Arena,
}

/// Fractions over one denominator.
struct Column {
    numerators: Vec<Packed>,
    /// The exponent of each factor of l in the denominator.
    exponents: Vec<u64>,
    /// For each factor of l, the numerators modulo that factor, up to a common unit.
    remainders: Vec<Vec<Poly<Fp>>>,
}

impl Column {
    /// The indices of the factors of the denominator that divide every numerator.
    fn cancelling(&self) -> Vec<usize> {
        let cancels =
            |k: &usize| self.exponents[*k] > 0 && self.remainders[*k].iter().all(Poly::is_zero);
        (0..self.exponents.len()).filter(cancels).collect()
    }

    /// Each entry, as a column of its own.
    fn entries(self) -> impl Iterator<Item = Self> {
        let alone = move |(i, numerator): (usize, Packed)| Self {
            numerators: vec![numerator],
            exponents: self.exponents.clone(),
            remainders: self
                .remainders
                .iter()
                .map(|all| vec![all[i].clone()])
                .collect(),
        };
        self.numerators.into_iter().enumerate().map(alone)
    }
}

/// The whole matrix in lowest terms. Any columns that are not given are derived by steps. The
/// polynomial l is monic.
pub(super) fn matrix(
    connection: &Connection,
    numerators: Numerators,
    context: &Context,
) -> Result<Matrix<FunctionField<Fp>>> {
    let field = connection.field();
    let size = connection.size();
    let name = if numerators.columns.len() < size {
        "further columns and lowest terms"
    } else {
        "lowest terms"
    };
    context.stage(name, size as u64, || {
        let poles = FactoredConnection {
            connection,
            factors: numerators.factors,
            leading: numerators.leading,
            arena: numerators.arena,
        };
        // In a derived column a factor cancels only a few times, if at all. So for this many rounds
        // it is divided out one power at a time.
        let single_rounds = poles
            .factors
            .iter()
            .map(|(_, multiplicity)| *multiplicity)
            .fold(0, u64::max)
            + size as u64;
        let mut given = numerators.columns.into_iter();
        let mut columns: Vec<Column> = Vec::new();
        for _ in 0..size {
            let (column, rounds) = match (given.next(), columns.last()) {
                (Some(column), _) => (poles.column(column, &numerators.exponents), 0),
                (None, before) => {
                    let before = before.expect("the first column is given");
                    (poles.next_column(before, context)?, single_rounds)
                }
            };
            columns.push(poles.cancel(column, rounds, context)?);
            context.advance(1)?;
        }
        // Often just one entry of a column has more to cancel, so the columns share the threads.
        let alone = columns.into_iter().flat_map(Column::entries);
        let lowest = parallel::try_map(alone, |entry| poles.cancel(entry, single_rounds, context))?;
        let mut denominators = HashMap::new();
        let fraction = |mut entry: Column| {
            let denominator =
                denominators
                    .entry(entry.exponents)
                    .or_insert_with_key(|exponents: &Vec<u64>| {
                        let factors = poles.factors.iter().zip(exponents);
                        let powers = factors.map(|((q, _), e)| (q.clone(), *e));
                        Arc::new(Denominator::from_factors(field, powers))
                    });
            Fraction::from_packed(entry.numerators.swap_remove(0), denominator.clone())
        };
        let entries = lowest.into_iter().map(fraction).collect();
        Ok(Matrix::from_entries(&FunctionField(*field), size, size, entries).transpose())
    })
}

impl FactoredConnection<'_> {
    fn column(&self, numerators: Vec<Packed>, exponents: &[u64]) -> Column {
        let mut column = Column {
            numerators,
            exponents: exponents.to_vec(),
            remainders: vec![Vec::new(); self.factors.len()],
        };
        let (exact, others): (Vec<_>, Vec<_>) =
            (0..self.factors.len()).partition(|&k| self.leading[k] == Leading::Exact);
        self.reduce(&mut column, &self.connection.columns[0], &exact);
        self.refresh(&mut column, &others);
        column
    }

    /// Sets the column's remainders by the factors with these indices to the remainders of `polys`.
    fn reduce(&self, column: &mut Column, polys: &[Poly<Fp>], poles: &[usize]) {
        for &k in poles {
            column.remainders[k] = polys.iter().map(|f| f.rem(&self.factors[k].0)).collect();
        }
    }

    fn product(&self, poles: &[usize]) -> Poly<Fp> {
        poles
            .iter()
            .fold(Poly::one(self.connection.field()), |product, &k| {
                product * &self.factors[k].0
            })
    }

    /// Recomputes from the numerators their remainders by the factors with these indices.
    fn refresh(&self, column: &mut Column, poles: &[usize]) {
        if poles.is_empty() {
            return;
        }
        // If the remainders are parallel to a known column, the last of them gives the others.
        let known = &self.connection.columns[0];
        let is_parallel = |k: &usize| self.leading[*k] == Leading::Parallel(column.exponents[*k]);
        let skipped = match poles.iter().all(is_parallel) {
            true => column.numerators.len() - 1,
            false => 0,
        };
        let numerators = column.numerators[skipped..].iter().map(Packed::residues);
        let product = self.product(poles);
        let reach = if product == Poly::x(product.field()) {
            1
        } else {
            usize::MAX
        };
        let mut remainders = product.remainders_of(
            &numerators
                .map(|terms| terms.slice(0..reach))
                .collect::<Vec<_>>(),
        );
        if skipped > 0 {
            remainders = known.iter().map(|c| c * &remainders[0]).collect();
        }
        self.reduce(column, &remainders, poles);
    }

    /// The next column, v′ + A·v. The remainders show in advance which poles keep their order, and
    /// the step divides by those factors as it goes.
    fn next_column(&self, column: &Column, context: &Context) -> Result<Column> {
        let Connection { lead, columns, .. } = self.connection;
        let field = lead.field();
        let log_derivative = self
            .factors
            .iter()
            .zip(&column.exponents)
            .fold(Poly::zero(field), |sum, ((q, _), e)| {
                sum + lead.div_exact(q) * q.derivative().scale(&field.reduce(*e))
            });
        let next_remainders = |((q, _), remainders): (&(Poly<Fp>, u64), &Vec<Poly<Fp>>)| {
            let last = &remainders[remainders.len() - 1];
            let log_derivative = log_derivative.rem(q);
            remainders
                .iter()
                .zip(&columns[0])
                .map(|(own, c)| (c * last - &log_derivative * own).rem(q))
                .collect()
        };
        let mut next = Column {
            numerators: Vec::new(),
            exponents: self
                .factors
                .iter()
                .zip(&column.exponents)
                .map(|((_, multiplicity), e)| e + multiplicity)
                .collect(),
            remainders: self
                .factors
                .iter()
                .zip(&column.remainders)
                .map(next_remainders)
                .collect(),
        };
        let mut unchanged = next.cancelling();
        unchanged.retain(|&k| self.factors[k].0.coeff(0) != 0);
        unchanged.iter().for_each(|&k| next.exponents[k] -= 1);
        let divisor = self.product(&unchanged);
        next.numerators = self.connection.step_in(
            &self.arena,
            &column.numerators,
            &log_derivative,
            &divisor,
            context,
        )?;
        self.refresh(&mut next, &unchanged);
        Ok(next)
    }

    /// Cancels the factors that all the numerators share with the denominator. The first
    /// `single_rounds` rounds remove one power of each factor, and a later round removes all that
    /// remain.
    fn cancel(&self, mut column: Column, single_rounds: u64, context: &Context) -> Result<Column> {
        if column
            .numerators
            .iter()
            .all(|numerator| numerator.len() == 0)
        {
            column.exponents.fill(0);
        }
        for round in 0.. {
            let poles = column.cancelling();
            if poles.is_empty() {
                break;
            }
            let mut powers: Vec<_> = poles
                .iter()
                .map(|&k| (&self.factors[k].0, column.exponents[k]))
                .collect();
            column.numerators = valuation::strip(
                column.numerators,
                &mut powers,
                round < single_rounds,
                context,
            )?;
            poles
                .iter()
                .zip(powers)
                .for_each(|(&k, (_, taken))| column.exponents[k] -= taken);
            self.refresh(&mut column, &poles);
        }
        Ok(column)
    }
}
