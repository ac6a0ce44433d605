//! An operator at a place, as a series Σ z^j·P_j(θ) in the local parameter z, with θ = z·d/dz.
//!
//! The parameter is x − α at a root α, and 1/x at infinity. The series is scaled so that P_0 is not
//! zero, which makes P_0 the indicial polynomial. Nothing is inverted in the field of the place.

use super::Place;
use crate::arith::poly::max_len;
use crate::arith::{Context, Extension, Field, Poly, Result, factor::remove};
use crate::operator::{FallingFactorials, Operator};

/// The coefficients P_0, P_1, … of an operator Σ z^j·P_j(θ), as far as they are needed.
pub(super) type ThetaForm<K> = Vec<Poly<Extension<K>>>;

/// An operator at a place, ready to give any number of terms of its [`ThetaForm`].
pub(super) struct Expansion<'a, K: Field> {
    coeffs: Vec<Poly<K>>,
    place: &'a Place<K>,
    /// The first level of [`Self::levels`] that is not zero.
    lowest: usize,
    /// The levels from `lowest` to the first that has a term of the full order.
    first: Vec<Vec<Poly<K>>>,
}

impl<'a, K: Field> Expansion<'a, K> {
    pub fn new(operator: &Operator<K>, place: &'a Place<K>, context: &Context) -> Result<Self> {
        let order = operator.nonzero_order()?;
        let coeffs = operator.cleared().1;
        let leading_level = match place.polynomial() {
            Some(q) if q.is_monomial() => coeffs[order].valuation().unwrap_or(0),
            Some(q) => remove(&mut coeffs[order].clone(), q, context)? as usize,
            None => max_len(&coeffs) + order - coeffs[order].len(),
        };
        let mut expansion = Self {
            coeffs,
            place,
            lowest: 0,
            first: Vec::new(),
        };
        let mut levels = expansion.levels(leading_level + 1, context)?;
        let lowest = levels.iter().position(|level| !level.is_empty());
        expansion.lowest = lowest.expect("the leading coefficient is on the last level");
        expansion.first = levels.split_off(expansion.lowest);
        Ok(expansion)
    }

    pub fn order(&self) -> usize {
        self.coeffs.len() - 1
    }

    /// The height of the Newton polygon, which is the first j such that P_j has the full order.
    /// It is zero exactly if Fuchs's condition holds.
    pub fn height(&self) -> usize {
        self.first.len() - 1
    }

    /// The indicial polynomial, up to a factor.
    pub fn indicial(&self, context: &Context) -> Result<Poly<Extension<K>>> {
        Ok(self.theta_form(1, context)?.swap_remove(0))
    }

    /// The first `len` ≥ 1 of the P_j, or fewer if the rest are zero.
    pub fn theta_form(&self, len: usize, context: &Context) -> Result<ThetaForm<K>> {
        let field = self.place.field();
        let more;
        let levels = match self.first.get(..len) {
            Some(levels) => levels,
            None => {
                more = self.levels(self.lowest.saturating_add(len), context)?;
                &more[self.lowest..]
            }
        };
        let basis = FallingFactorials::new(field.base(), max_len_of(levels), context)?;
        let in_theta = |level: &Vec<Poly<K>>| {
            context.check()?;
            // The change of basis is linear over K, so it acts on each power of the generator.
            let component = |power| {
                let weights: Vec<_> = level.iter().map(|c| c.coeff(power)).collect();
                basis.expand(&weights)
            };
            let components: Vec<_> = (0..max_len(level)).map(component).collect();
            let row = Poly::new(&field, transposed(field.base(), &components));
            // The θ of 1/x is the opposite of x·D.
            Ok(match self.place.polynomial() {
                Some(_) => row,
                None => row.reflected(),
            })
        };
        levels.iter().map(in_theta).collect()
    }

    /// The first `len` levels, or all of them. Up to a factor, L is the sum over m of
    /// z^m·Σ c_(m,i)·u^i·D^i, where u is x − α, or x at infinity. Level m lists the c_(m,i), up to
    /// the last that is not zero.
    fn levels(&self, len: usize, context: &Context) -> Result<Vec<Vec<Poly<K>>>> {
        let field = self.place.field();
        let order = self.order();
        let longest = max_len(&self.coeffs);
        let len = len.min(longest + order);
        let bytes = len as f64 * size_of::<Vec<Poly<K>>>() as f64;
        context.reserve(bytes, "this local expansion", None)?;
        let mut levels = vec![Vec::new(); len];
        let mut held = 0.0;
        for (i, l) in self.coeffs.iter().enumerate().filter(|(_, l)| !l.is_zero()) {
            let start = match self.place.polynomial() {
                Some(_) => order - i,
                None => longest + i - l.len(),
            };
            let count = len.saturating_sub(start).min(l.len());
            let embedded = |c: &K::Elem| field.embed(c.clone());
            let terms = match self.place.polynomial() {
                None => l.coeffs().iter().rev().take(count).map(embedded).collect(),
                Some(q) if q.is_monomial() => l.coeffs()[..count].iter().map(embedded).collect(),
                Some(q) if q.len() == 2 => taylor_at_number(l, q, longest, count, context)?,
                Some(_) => taylor_at_root(l, &field, count, context)?,
            };
            for (level, term) in levels.iter_mut().skip(start).zip(terms) {
                if !term.is_zero() {
                    held += ((i - level.len()) * size_of::<Poly<K>>() + field.bytes(&term)) as f64;
                    context.reserve(2.0 * held, "this local expansion", None)?;
                    level.resize(i, field.zero());
                    level.push(term);
                }
            }
        }
        Ok(levels)
    }
}

fn max_len_of<T>(lists: &[Vec<T>]) -> usize {
    lists.iter().map(Vec::len).max().unwrap_or(0)
}

/// Exchanges the two variables of a polynomial that is given as a list of polynomials.
pub(super) fn transposed<F: Field>(field: &F, polys: &[Poly<F>]) -> Vec<Poly<F>> {
    let column = |k| Poly::new(field, polys.iter().map(|f| f.coeff(k)).collect());
    (0..max_len(polys)).map(column).collect()
}

/// The first `count` Taylor coefficients of b^(`longest` − 1)·l at the root of q = b·x − a, as
/// constant polynomials. Over Q that factor keeps every step of Horner's rule in the integers.
fn taylor_at_number<K: Field>(
    l: &Poly<K>,
    q: &Poly<K>,
    longest: usize,
    count: usize,
    context: &Context,
) -> Result<Vec<Poly<K>>> {
    let field = l.field();
    let a = field.neg(&q.coeff(0));
    let b = q.leading();
    if count == 0 {
        return Ok(Vec::new());
    }
    // The polynomial is first written in y = b·x, whose value at the root is a.
    let mut coeffs = l.coeffs().to_vec();
    let mut power = field.pow(&b, (longest - l.len()) as u64);
    for c in coeffs.iter_mut().rev() {
        *c = field.mul(c, &power);
        power = field.mul(&power, &b);
    }
    let mut power = field.one();
    let mut terms = Vec::new();
    for k in 0..count {
        context.check()?;
        for n in (k..coeffs.len() - 1).rev() {
            coeffs[n] = field.add(&coeffs[n], &field.mul(&a, &coeffs[n + 1]));
        }
        terms.push(Poly::constant(field, field.mul(&coeffs[k], &power)));
        power = field.mul(&power, &b);
    }
    Ok(terms)
}

/// The first `count` Taylor coefficients of l at the generator of `field`.
fn taylor_at_root<K: Field>(
    l: &Poly<K>,
    field: &Extension<K>,
    count: usize,
    context: &Context,
) -> Result<Vec<Poly<K>>> {
    let base = l.field();
    // In round k, item n is binomial(n + k, k). Sums alone keep it right in characteristic p.
    let mut binomials = vec![base.one(); l.len()];
    let mut terms = Vec::new();
    for k in 0..count {
        context.check()?;
        let pairs = l.coeffs()[k..].iter().zip(&binomials);
        let weighted = pairs.map(|(c, binomial)| base.mul(c, binomial));
        terms.push(field.reduce(&Poly::new(base, weighted.collect())));
        for n in 1..l.len() - k {
            binomials[n] = base.add(&binomials[n], &binomials[n - 1]);
        }
    }
    Ok(terms)
}
