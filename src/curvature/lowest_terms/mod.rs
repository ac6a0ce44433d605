//! From numerators to the matrix in lowest terms, without a long gcd.
//!
//! Only the irreducible factors of l can cancel. Remainders modulo l tell which do, and the
//! remainders of one column give those of the next, so most entries are never read again.

mod valuation;

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Connection, Numerators};
use crate::arith::{Context, Denominator, Fp, Fraction, Functions, Matrix, Packed, Poly, Result};
use valuation::Suspect;

/// The irreducible factors of l, with their multiplicities.
struct Poles<'a> {
    connection: &'a Connection,
    factors: Vec<(Poly<Fp>, u64)>,
}

/// Fractions over one denominator.
struct Column {
    numerators: Vec<Packed>,
    /// The numerators modulo l.
    remainders: Vec<Poly<Fp>>,
    /// Of each pole in the denominator.
    exponents: Vec<u64>,
}

/// For a monic l.
pub(super) fn matrix(
    connection: &Connection,
    numerators: Numerators,
    context: &Context,
) -> Result<Matrix<Functions<Fp>>> {
    let (field, size) = (connection.field(), connection.size());
    let name = if numerators.columns.len() < size {
        "further columns and lowest terms"
    } else {
        "lowest terms"
    };
    context.stage(name, size as u64, || {
        let poles = Poles {
            connection,
            factors: connection.lead.irreducible_factors(context)?,
        };
        let exponents: Vec<_> = poles
            .factors
            .iter()
            .map(|(_, multiplicity)| multiplicity * numerators.power)
            .collect();
        let mut given = numerators.columns.into_iter();
        let (mut entries, mut denominators, mut derived) = (Vec::new(), HashMap::new(), None);
        for j in 1..=size {
            let column = match given.next() {
                Some(numerators) => {
                    poles.cancel(poles.column(numerators, exponents.clone()), false, context)?
                }
                None => poles.cancel(
                    derived.take().expect("the column before gave it"),
                    true,
                    context,
                )?,
            };
            if j < size && given.len() == 0 {
                derived = Some(poles.next_column(&column));
            }
            for (numerator, exponents) in poles.separate(column, context)? {
                let denominator =
                    denominators
                        .entry(exponents)
                        .or_insert_with_key(|exponents: &Vec<u64>| {
                            let factors = poles
                                .factors
                                .iter()
                                .zip(exponents)
                                .map(|((q, _), e)| (q.clone(), *e));
                            Arc::new(Denominator::from_factors(field, factors))
                        });
                entries.push(Fraction::from_packed(numerator, denominator.clone()));
            }
            context.advance(1)?;
        }
        Ok(Matrix::from_entries(&Functions(*field), size, size, entries).transpose())
    })
}

impl Poles<'_> {
    fn column(&self, numerators: Vec<Packed>, exponents: Vec<u64>) -> Column {
        let lead = &self.connection.lead;
        let remainder = |numerator: &Packed| {
            if lead.is_constant() {
                Poly::zero(lead.field())
            } else {
                lead.remainder_of(numerator.residues())
            }
        };
        Column {
            remainders: numerators.par_iter().map(remainder).collect(),
            numerators,
            exponents,
        }
    }

    /// v′ + A·v.
    fn next_column(&self, column: &Column) -> Column {
        let Connection { lead, columns, .. } = self.connection;
        let field = lead.field();
        let slope = self
            .factors
            .iter()
            .zip(&column.exponents)
            .fold(Poly::zero(field), |sum, ((q, _), e)| {
                sum + lead.div_exact(q) * q.derivative().scale(&field.reduce(*e))
            });
        let last = &column.remainders[column.remainders.len() - 1];
        Column {
            numerators: self.connection.step(&column.numerators, &slope),
            remainders: column
                .remainders
                .iter()
                .zip(&columns[0])
                .map(|(own, c)| (c * last - &slope * own).rem(lead))
                .collect(),
            exponents: self
                .factors
                .iter()
                .zip(&column.exponents)
                .map(|((_, multiplicity), e)| e + multiplicity)
                .collect(),
        }
    }

    /// Cancels what all the numerators share with the denominator. `slight` expects that to be little.
    fn cancel(&self, mut column: Column, slight: bool, context: &Context) -> Result<Column> {
        if column
            .numerators
            .iter()
            .all(|numerator| numerator.len() == 0)
        {
            column.exponents.fill(0);
            return Ok(column);
        }
        let divides_all = |i: &usize| {
            column.exponents[*i] > 0
                && column
                    .remainders
                    .iter()
                    .all(|f| f.rem(&self.factors[*i].0).is_zero())
        };
        let indices: Vec<usize> = (0..self.factors.len()).filter(divides_all).collect();
        if indices.is_empty() {
            return Ok(column);
        }
        let suspect = |&i: &usize| {
            let ((factor, multiplicity), most) = (&self.factors[i], column.exponents[i]);
            Suspect {
                factor,
                most,
                likely: if slight {
                    most.min(multiplicity + self.connection.size() as u64)
                } else {
                    0
                },
            }
        };
        let suspects: Vec<_> = indices.iter().map(suspect).collect();
        let (numerators, valuations) = valuation::strip(&column.numerators, &suspects, context)?;
        indices
            .iter()
            .zip(valuations)
            .for_each(|(&i, v)| column.exponents[i] -= v);
        Ok(self.column(numerators, column.exponents))
    }

    /// Each entry in lowest terms, with the exponents of its denominator.
    fn separate(&self, column: Column, context: &Context) -> Result<Vec<(Packed, Vec<u64>)>> {
        let entries = column
            .numerators
            .into_par_iter()
            .zip(column.remainders)
            .map(|(numerator, remainder)| {
                let alone = Column {
                    numerators: vec![numerator],
                    remainders: vec![remainder],
                    exponents: column.exponents.clone(),
                };
                let mut entry = self.cancel(alone, true, context)?;
                Ok((entry.numerators.swap_remove(0), entry.exponents))
            });
        entries.collect()
    }
}
