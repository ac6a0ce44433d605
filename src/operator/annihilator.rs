//! The first linear relation among the derivatives of a vector.

use super::cleared::{cofactors, make_primitive, max_len};
use super::module::Module;
use crate::arith::{Context, Field, Matrix, Poly, Result};

/// Where the order is guessed. Any point will do: a poor guess costs time only.
const PROBE: i64 = 1_000_003;

impl<F: Field> Module<F> {
    /// The primitive coefficients of the operator of least order that annihilates the marked vector.
    pub fn annihilator(&self, context: &Context) -> Result<Vec<Poly<F>>> {
        let (field, n) = (self.lead.field(), self.size());
        let mut columns = vec![self.marked.clone()];
        for k in 0..n {
            context.check()?;
            columns.push(self.derive(&columns[k], k));
        }
        let point = field.integer(PROBE);
        let values = Matrix::from_fn(field, n, n, |i, k| columns[k][i].eval(&point));
        let mut relation = match first_relation(field, &columns[..=values.rank(context)?], context)?
        {
            Some(relation) => relation,
            None => first_relation(field, &columns, context)?.expect("n + 1 vectors are dependent"),
        };
        let mut power = Poly::one(field);
        for coeff in &mut relation[1..] {
            power = power * &self.lead;
            *coeff = &*coeff * &power;
        }
        make_primitive(&mut relation);
        Ok(relation)
    }

    /// Whether Σ a_k·D^k annihilates the marked vector.
    pub fn is_annihilated_by(&self, a: &[Poly<F>], context: &Context) -> Result<bool> {
        Ok(self
            .image(a, self.marked.clone(), context)?
            .iter()
            .all(Poly::is_zero))
    }
}

/// The coefficients of the relation among the fewest leading columns, if there is one.
/// Rows are kept primitive, so no entry outgrows a minor, and zeros cost nothing.
fn first_relation<F: Field>(
    field: &F,
    columns: &[Vec<Poly<F>>],
    context: &Context,
) -> Result<Option<Vec<Poly<F>>>> {
    let row = |i: usize| columns.iter().map(|column| column[i].clone()).collect();
    let mut rows: Vec<Vec<Poly<F>>> = (0..columns[0].len()).map(row).collect();
    rows.iter_mut().for_each(|row| make_primitive(row));
    let mut pivots = Vec::new();
    for j in 0..columns.len() {
        let candidates = (0..rows.len()).filter(|&i| !rows[i][j].is_zero());
        let Some(best) = candidates.min_by_key(|&i| (rows[i][j].len(), max_len(&rows[i]))) else {
            return back_substitute(field, &pivots, context).map(Some);
        };
        let pivot = rows.swap_remove(best);
        for row in rows.iter_mut().filter(|row| !row[j].is_zero()) {
            let [mine, theirs] = cofactors(&row[j], &pivot[j]);
            row[j] = Poly::zero(field);
            for (entry, above) in row.iter_mut().zip(&pivot).skip(j + 1) {
                context.check()?;
                *entry = &*entry * &theirs - above * &mine;
            }
            make_primitive(row);
        }
        pivots.push(pivot);
    }
    Ok(None)
}

/// The solution of r triangular equations in the first r + 1 unknowns.
fn back_substitute<F: Field>(
    field: &F,
    rows: &[Vec<Poly<F>>],
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    let mut solution = vec![Poly::one(field); rows.len() + 1];
    for (i, row) in rows.iter().enumerate().rev() {
        context.check()?;
        let known = row.iter().zip(&solution).skip(i + 1);
        let sum = known.fold(Poly::zero(field), |sum, (a, u)| sum - a * u);
        let [top, bottom] = cofactors(&sum, &row[i]);
        solution[i + 1..]
            .iter_mut()
            .for_each(|u| *u = &*u * &bottom);
        solution[i] = top;
    }
    Ok(solution)
}
