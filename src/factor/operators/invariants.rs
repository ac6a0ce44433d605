//! The invariant factors of the curvature, from its values at points (Bostan, Caruso and Schost 2016).
//!
//! The invariant factors follow from the ranks of the matrices f(A_p), where f runs over the powers
//! of each repeated factor N of the characteristic polynomial. The rank at a point is a lower bound
//! for the rank, and the following argument shows how many points make it exact.
//!
//! Let the operator have degree d and leading coefficient l, and let f have degree n in T. The
//! entries of M = l^(pn)·f(A_p) are polynomials of degree at most p·n·d, so its minors of size s
//! have degree at most s·p·n·d. As M commutes with D, the vector of all these minors solves a
//! linear differential system with poles only at the roots of l. So if they all vanish at an
//! ordinary point, they all vanish there to the order p. Hence, unless they are all zero, they have
//! at most s·n·d ordinary common zeros.

use super::charpoly::{FactoredCharpoly, PolyInT, at_point};
use super::piece::Piece;
use crate::arith::{Context, Fp, FunctionField, Matrix, Poly, Result};
use crate::curvature::{Connection, PointValues, curvature_charpoly, curvature_rank};
use crate::operator::Operator;

/// The first point is computed alone, since it often decides. Later ones come in batches of this
/// size.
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
    let factored = FactoredCharpoly::of(operator, context)?;
    let mut ranks = Ranks::new(operator, &factored)?;
    let mut invariants: Vec<PolyInT> = Vec::new();
    for (factor, multiplicity) in &factored.0 {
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
    let factored = FactoredCharpoly::of_charpoly(&charpoly, context)?;
    let mut first = Ranks::new(a, &factored)?;
    let mut second = Ranks::new(b, &factored)?;
    for (factor, multiplicity) in &factored.0 {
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
    fn new(operator: &Operator<Fp>, factored: &FactoredCharpoly) -> Result<Self> {
        Ok(Self {
            piece: Piece::with_charpoly(operator, Ok(factored.clone())),
            connection: Connection::of_operator(operator)?,
            values: Vec::new(),
        })
    }

    /// A list whose item k is the number of invariant factors that N^(k+1) divides.
    fn block_counts(
        &mut self,
        factor: &PolyInT,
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

    /// The dimension of the kernel of N(A_p)^`power`, divided by deg N. The caller knows that the
    /// result is at least `least`, so the search stops if it reaches that number.
    fn copies_killed(
        &mut self,
        factor: &PolyInT,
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
            if (seen > 0 && needed > p) || !self.compute_value(seen, needed, context)? {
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

    /// Makes sure that the value at the point with this index is known, computing a batch of the
    /// `needed` points if it is not. Returns false if F_p has no more ordinary points.
    fn compute_value(&mut self, index: usize, needed: u64, context: &Context) -> Result<bool> {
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
