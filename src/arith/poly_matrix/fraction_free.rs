//! The algorithms that stay among polynomials, over any field. They are the twins of those by values.

use super::PolyMatrix;
use crate::arith::poly::{cofactors, make_primitive, max_len, normalize};
use crate::arith::{Context, Field, Poly, Result};

/// What keeps the entries of an elimination from outgrowing a minor.
#[derive(Clone, Copy, PartialEq)]
enum Divisor {
    /// The pivot before, as Bareiss does. It takes no gcd, and each pivot is a minor.
    Pivot,
    /// The content of the row. Entries stay as small as they can, and zeros cost nothing.
    Content,
}

/// Rows in echelon form.
struct Pivots<F: Field> {
    /// Each row with its leading column.
    rows: Vec<(usize, Vec<Poly<F>>)>,
    /// The columns that lead no row.
    free: Vec<usize>,
    /// Whether the rows were permuted oddly.
    is_odd: bool,
}

impl<F: Field> PolyMatrix<F> {
    /// Stops after `limit` free columns.
    fn eliminate(&self, divisor: Divisor, limit: usize, context: &Context) -> Result<Pivots<F>> {
        let mut rows: Vec<_> = (0..self.rows).map(|i| self.row(i).to_vec()).collect();
        if divisor == Divisor::Content {
            rows.iter_mut().for_each(|row| make_primitive(row));
        }
        let mut pivots = Pivots {
            rows: Vec::new(),
            free: Vec::new(),
            is_odd: false,
        };
        let mut minor = Poly::one(&self.field);
        for j in 0..self.cols {
            let candidates = (0..rows.len()).filter(|&i| !rows[i][j].is_zero());
            let Some(best) = candidates.min_by_key(|&i| (rows[i][j].len(), max_len(&rows[i])))
            else {
                pivots.free.push(j);
                if pivots.free.len() == limit {
                    break;
                }
                continue;
            };
            let pivot = rows.remove(best);
            pivots.is_odd ^= best % 2 == 1;
            for row in &mut rows {
                let [mine, theirs] = match divisor {
                    Divisor::Pivot => [row[j].clone(), pivot[j].clone()],
                    Divisor::Content if row[j].is_zero() => continue,
                    Divisor::Content => cofactors(&row[j], &pivot[j]),
                };
                row[j] = Poly::zero(&self.field);
                for (entry, above) in row.iter_mut().zip(&pivot).skip(j + 1) {
                    context.check()?;
                    *entry = (&*entry * &theirs - above * &mine).div_exact(&minor);
                }
                if divisor == Divisor::Content {
                    make_primitive(row);
                }
            }
            if divisor == Divisor::Pivot {
                minor = pivot[j].clone();
            }
            pivots.rows.push((j, pivot));
        }
        Ok(pivots)
    }

    /// The determinant, in O(n³) products and exact divisions.
    pub(super) fn bareiss(&self, context: &Context) -> Result<Poly<F>> {
        let pivots = self.eliminate(Divisor::Pivot, 1, context)?;
        Ok(match pivots.rows.last() {
            _ if !pivots.free.is_empty() => Poly::zero(&self.field),
            None => Poly::one(&self.field),
            Some((j, row)) if pivots.is_odd => -&row[*j],
            Some((j, row)) => row[*j].clone(),
        })
    }

    pub(super) fn fraction_free_kernel(
        &self,
        limit: usize,
        context: &Context,
    ) -> Result<Vec<Vec<Poly<F>>>> {
        let zero = Poly::zero(&self.field);
        let pivots = self.eliminate(Divisor::Content, limit, context)?;
        let back_substitute = |&free: &usize| {
            let mut vector = vec![zero.clone(); self.cols];
            vector[free] = Poly::one(&self.field);
            for (j, row) in pivots.rows.iter().rev().filter(|(j, _)| *j < free) {
                context.check()?;
                let known = row.iter().zip(&vector).skip(j + 1);
                let known = known.filter(|(a, u)| !a.is_zero() && !u.is_zero());
                let sum = known.fold(zero.clone(), |sum, (a, u)| sum - a * u);
                let [top, bottom] = cofactors(&sum, &row[*j]);
                if !bottom.is_one() {
                    vector.iter_mut().for_each(|u| *u = &*u * &bottom);
                }
                vector[*j] = top;
            }
            // Each step has kept the entries coprime.
            normalize(&mut vector);
            Ok(vector)
        };
        pivots.free.iter().map(back_substitute).collect()
    }

    /// The characteristic polynomial, in O(n⁴) products and no division (Berkowitz 1984).
    pub(super) fn berkowitz(&self, context: &Context) -> Result<Vec<Poly<F>>> {
        let zero = Poly::zero(&self.field);
        let dot = |left: &[Poly<F>], right: &mut dyn Iterator<Item = &Poly<F>>| {
            let pairs = left.iter().zip(right);
            let pairs = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
            let sum = pairs.fold(zero.clone(), |sum, (a, b)| sum + a * b);
            context.check().map(|()| sum)
        };
        // That of the leading block of side k, highest first.
        let mut coeffs = vec![Poly::one(&self.field)];
        for k in 0..self.rows {
            // With the block B, and the column C and row R that border it: 1, −m_kk, −RC, −RBC, …
            let mut series = vec![Poly::one(&self.field), -&self[(k, k)]];
            let mut vector: Vec<_> = self.column(k).take(k).cloned().collect();
            while series.len() < k + 2 && !vector.iter().all(Poly::is_zero) {
                series.push(-&dot(self.row(k), &mut vector.iter())?);
                if series.len() < k + 2 {
                    let image = (0..k).map(|i| dot(self.row(i), &mut vector.iter()));
                    vector = image.collect::<Result<_>>()?;
                }
            }
            coeffs.push(zero.clone());
            let product = (0..k + 2).map(|i| dot(&series, &mut coeffs[..=i].iter().rev()));
            coeffs = product.collect::<Result<_>>()?;
        }
        coeffs.reverse();
        Ok(coeffs)
    }
}
