//! The invariant factors of the curvature, from its values at points (Bostan, Caruso and Schost 2016).
//!
//! They follow from the ranks of the f(A_p), for the powers f of each repeated factor N. A rank at a
//! point is a lower bound, and enough points make it exact:
//!
//! Let the operator have degree d and leading coefficient l, and let f have degree n. The entries of
//! l^(pn)·f(A_p) are polynomials of degree at most p·n·d. That matrix commutes with D, so its minors
//! of size s solve a linear differential system. Where all vanish at an ordinary point, they vanish
//! to the order p. So if they are not all zero, they vanish together at no more than s·n·d such points.

use super::piece::Piece;
use super::spectrum::{InT, Spectrum, at_point};
use crate::arith::{Context, Fp, FunctionField, Matrix, Poly, Result};
use crate::curvature::{Connection, PointValues, curvature_charpoly, curvature_rank};
use crate::operator::Operator;

/// After the first point, this many are computed together.
const BATCH: usize = 16;

/// The invariant factors of the p-curvature, with x in place of x^p in their coefficients. They are
/// monic and not constant, and each divides the next.
///
/// It costs what [`curvature_charpoly`] does if that has no repeated factor, and else about √p at
/// up to r²·d more points. Only a prime with too few points needs the whole matrix.
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// // The curvature of D² is zero, and that of x·D² + D is nilpotent.
/// let field = Fp::new(101)?;
/// let count = |coeffs: [&[i64]; 3]| {
///     let operator = Operator::from_polys(&field, coeffs.map(|l| Poly::from_integers(&field, l)).into());
///     dfq::curvature_invariants(&operator, &Context::default()).map(|factors| factors.len())
/// };
/// assert_eq!(count([&[], &[], &[1]])?, 2);
/// assert_eq!(count([&[], &[1], &[0, 1]])?, 1);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn curvature_invariants(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Vec<Poly<FunctionField<Fp>>>> {
    let spectrum = Spectrum::of(operator, context)?;
    let mut ranks = Ranks::new(operator, &spectrum)?;
    let mut invariants: Vec<InT> = Vec::new();
    for (factor, multiplicity) in &spectrum.0 {
        for count in ranks.block_counts(factor, *multiplicity, context)? {
            invariants.resize(count.max(invariants.len()), Poly::one(factor.field()));
            for invariant in &mut invariants[..count] {
                context.check()?;
                *invariant = &*invariant * factor;
            }
        }
    }
    invariants.reverse();
    Ok(invariants)
}

/// Whether a gauge transformation over F_p(x) takes one operator to the other. That is so exactly
/// when they have the same [`curvature_invariants`] (van der Put 1995).
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// // The solutions 1 and x³ differ by a factor in F_p(x), and exp(x) does not.
/// let field = Fp::new(101)?;
/// let operator = |coeffs: [&[i64]; 2]| {
///     Operator::from_polys(&field, coeffs.map(|l| Poly::from_integers(&field, l)).into())
/// };
/// let derivation = operator([&[], &[1]]);
/// assert!(dfq::is_equivalent(&derivation, &operator([&[-3], &[0, 1]]), &Context::default())?);
/// assert!(!dfq::is_equivalent(&derivation, &operator([&[-1], &[1]]), &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_equivalent(a: &Operator<Fp>, b: &Operator<Fp>, context: &Context) -> Result<bool> {
    if a.nonzero_order()? != b.nonzero_order()? {
        context.note(|| "the orders differ".into());
        return Ok(false);
    }
    let charpoly = curvature_charpoly(a, context)?;
    if charpoly != curvature_charpoly(b, context)? {
        context.note(|| "the characteristic polynomials differ".into());
        return Ok(false);
    }
    let spectrum = Spectrum::of_charpoly(&charpoly, context)?;
    let mut first = Ranks::new(a, &spectrum)?;
    let mut second = Ranks::new(b, &spectrum)?;
    for (factor, multiplicity) in &spectrum.0 {
        if first.block_counts(factor, *multiplicity, context)?
            != second.block_counts(factor, *multiplicity, context)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The ranks of polynomials in the curvature of one operator.
struct Ranks {
    piece: Piece,
    connection: Connection,
    /// The first ordinary points, each with the curvature there.
    values: Vec<(u64, Matrix<Fp>)>,
}

impl Ranks {
    fn new(operator: &Operator<Fp>, spectrum: &Spectrum) -> Result<Self> {
        Ok(Self {
            piece: Piece::with_spectrum(operator, Ok(spectrum.clone())),
            connection: Connection::of_operator(operator)?,
            values: Vec::new(),
        })
    }

    /// Item k counts the invariant factors that N^(k+1) divides.
    fn block_counts(
        &mut self,
        factor: &InT,
        multiplicity: usize,
        context: &Context,
    ) -> Result<Vec<usize>> {
        let mut counts = Vec::new();
        let mut found = 0;
        while found < multiplicity {
            let count = if counts.last() == Some(&1) || found + 1 == multiplicity {
                1
            } else {
                self.copies_killed(factor, counts.len() as u64 + 1, found + 1, context)? - found
            };
            found += count;
            counts.push(count);
        }
        if multiplicity > 1 {
            context.note(|| format!("the powers of a factor of multiplicity {multiplicity} divide {counts:?} invariant factors"));
        }
        Ok(counts)
    }

    /// The dimension of the kernel of N(A_p)^`power` divided by deg N, known to be at least `least`.
    fn copies_killed(
        &mut self,
        factor: &InT,
        power: u64,
        least: usize,
        context: &Context,
    ) -> Result<usize> {
        let order = self.piece.order();
        let degree = factor.len() - 1;
        let p = self.piece.field().p();
        let per_minor = degree as u64 * power * self.connection.degree() as u64;
        let mut most = order / degree;
        for seen in 0.. {
            let needed = (order - most * degree + 1) as u64 * per_minor + 1;
            if most == least || seen as u64 >= needed {
                return Ok(most);
            }
            if seen > 0 && power == 1 && factor.valuation() == Some(1) {
                return Ok(order - curvature_rank(&self.piece.operator, context)?);
            }
            if (seen > 0 && needed > p) || !self.reach(seen, needed, context)? {
                break;
            }
            let (point, value) = &self.values[seen];
            let rank = at_point(factor, *point, value).pow(power).rank(context)?;
            most = most.min((order - rank) / degree);
        }
        context
            .note(|| format!("F_{p} has too few ordinary points, so the whole curvature is used"));
        let common = self.piece.common_divisor(&factor.pow(power), context)?;
        Ok(common.nonzero_order()? / degree)
    }

    /// Computes the value with this index, and some of the `needed` after it. False if the points run out.
    fn reach(&mut self, index: usize, needed: u64, context: &Context) -> Result<bool> {
        if index < self.values.len() {
            return Ok(true);
        }
        let count = if index == 0 {
            1
        } else {
            (needed - index as u64).min(BATCH as u64) as usize
        };
        let points: Vec<_> = self
            .connection
            .ordinary_points()
            .skip(index)
            .take(count)
            .collect();
        if points.is_empty() {
            return Ok(false);
        }
        let values = PointValues::new(&self.connection, &points, &context.quiet())?;
        let total = self.piece.field().p().saturating_mul(points.len() as u64);
        let values = context.stage("values at more points", total, || {
            values.at(&points, context)
        })?;
        self.values.extend(points.into_iter().zip(values));
        Ok(true)
    }
}
