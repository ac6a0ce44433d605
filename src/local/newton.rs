//! The Newton polygon at a place, and the exponential parts of the solutions that it gives.
//!
//! Let t^e = z, and write the operator as Σ a_i(t)·θ^i with θ = z·d/dz. An edge of slope k > 0 of the
//! polygon of the points (i, valuation of a_i) stands for the solutions with θy/y = c·t^(−k) + …,
//! where c is a root of the polynomial of the terms on that edge. Putting θ + c·t^(−k) for θ removes
//! that term from them. Then they lie on edges of smaller slopes, whose lengths add up to the
//! multiplicity of c. The solutions of the level edge have no exponential part left.

use dashu_base::Gcd;

use super::Place;
use super::expansion::{Expansion, ThetaForm, transposed};
use crate::arith::factor_polynomial;
use crate::arith::{Adjoined, Context, Error, Extension, Factorable, Field, Poly, Result};
use crate::operator::Operator;

/// An edge of a Newton polygon. Its slope is `rise`/`length`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    /// The power of θ at its left end.
    pub start: usize,
    /// The number of solutions that it stands for.
    pub length: usize,
    pub rise: usize,
}

/// The edges of the Newton polygon, by rising slope. Their lengths add up to the order.
pub(crate) fn slopes<K: Field>(
    operator: &Operator<K>,
    place: &Place<K>,
    context: &Context,
) -> Result<Vec<Edge>> {
    let expansion = Expansion::new(operator, place, context)?;
    let form = expansion.theta_form(expansion.height() + 1, context)?;
    Ok(polygon(&form, expansion.order()))
}

/// The edges up to the power `width` of θ, where the polygon must have a corner.
fn polygon<F: Field>(form: &[Poly<F>], width: usize) -> Vec<Edge> {
    let level = Edge {
        start: 0,
        length: form[0].len() - 1,
        rise: 0,
    };
    let mut edges = vec![level];
    let mut corner = (level.length, 0);
    while corner.0 < width {
        let (start, height) = corner;
        // Only the highest power of θ in each P_j can be a corner.
        let reaching = form.iter().enumerate().skip(height + 1);
        let reaching = reaching.filter(|(_, row)| (start + 2..=width + 1).contains(&row.len()));
        let candidates = reaching.map(|(j, row)| Edge {
            start,
            length: row.len() - 1 - start,
            rise: j - height,
        });
        let flattest = candidates.min_by(|a, b| {
            let by_slope = (a.rise * b.length).cmp(&(b.rise * a.length));
            by_slope.then(b.length.cmp(&a.length))
        });
        let edge = flattest.expect("the polygon has a corner further right");
        corner = (start + edge.length, height + edge.rise);
        edges.push(edge);
    }
    edges.retain(|edge| edge.length > 0);
    edges
}

/// An exponential part up to conjugation, with the operator of the solutions divided by it.
#[derive(Clone)]
pub(super) struct Branch<K: Field> {
    pub field: Extension<K>,
    /// The point of the place in `field`, unless it is infinity.
    pub point: Option<Poly<K>>,
    /// The e with t^e = z.
    pub ramification: usize,
    /// The logarithmic derivative θy/y of the exponential part, as a polynomial in 1/t.
    pub polar: Poly<Extension<K>>,
    /// The operator in powers of t. Its θ is still z·d/dz.
    pub form: ThetaForm<K>,
}

/// What is wanted of the branches.
#[derive(Clone, Copy)]
pub(super) struct Request {
    /// How many terms of each operator must be right, counting the indicial polynomial.
    pub terms: usize,
    /// Whether to skip those that need a ramification, or a field larger than that of the place.
    pub unramified_only: bool,
}

/// The branches whose indicial polynomial is not constant, by rising slope.
///
/// A twist along an edge of slope s, by a root of multiplicity m, puts the indicial polynomials of
/// its branches at most s·m above the line of that edge, and s·m is at most the height H of the
/// polygon. No twist moves a term of valuation N to less than N − H above that line. So 2·H terms
/// of the operator are enough, beyond those that are requested.
pub(super) fn branches<K: Factorable>(
    operator: &Operator<K>,
    place: &Place<K>,
    request: Request,
    context: &Context,
) -> Result<Vec<Branch<K>>> {
    let expansion = Expansion::new(operator, place, context)?;
    let len = request.terms.saturating_add(2 * expansion.height());
    let whole = Branch {
        field: place.field(),
        point: place.point(),
        ramification: 1,
        polar: Poly::zero(&place.field()),
        form: expansion.theta_form(len, context)?,
    };
    let mut found = Vec::new();
    whole.split(expansion.order(), request, &mut found, context)?;
    Ok(found)
}

impl<K: Factorable> Branch<K> {
    /// Adds the branches of the first `width` solutions, which are those of the least slopes.
    fn split(
        &self,
        width: usize,
        request: Request,
        found: &mut Vec<Self>,
        context: &Context,
    ) -> Result<()> {
        let mut height = 0;
        for edge in polygon(&self.form, width) {
            if edge.rise == 0 {
                let mut branch = self.clone();
                branch.form.truncate(request.terms);
                found.push(branch);
                continue;
            }
            let steps = edge.rise.gcd(edge.length);
            let pole = edge.rise / steps;
            let stride = edge.length / steps;
            let on_edge = |k: usize| self.form[height + k * pole].coeff(edge.start + k * stride);
            let characteristic = Poly::new(&self.field, (0..=steps).map(on_edge).collect());
            height += edge.rise;
            if request.unramified_only && stride > 1 {
                continue;
            }
            if self.field.is_zero(&self.field.integer(stride as i64)) {
                return Err(Error::Domain(format!(
                    "the solutions here need a root of order {stride} of the local parameter, \
                     and modulo {} that root has no derivative",
                    self.field.characteristic()
                )));
            }
            let factors = factor_polynomial(&characteristic.inflate(stride), context)?;
            for (factor, multiplicity) in factors {
                if request.unramified_only && factor.len() > 2 {
                    continue;
                }
                let multiplicity = multiplicity as usize;
                let adjoined = self.field.adjoin(&factor, context)?;
                let mut branch = self.over(&adjoined).ramified(stride, context)?;
                branch.twist(&adjoined.root, pole, context)?;
                // The bound of `branches` holds again, with this edge alone.
                let order = crate::arith::poly::max_len(&branch.form) - 1;
                let needed = request.terms.saturating_add(pole * (multiplicity + order));
                branch.form.truncate(needed);
                branch.split(multiplicity, request, found, context)?;
            }
        }
        Ok(())
    }

    /// The same branch over a larger field.
    pub fn over(&self, adjoined: &Adjoined<K>) -> Self {
        Self {
            field: adjoined.field.clone(),
            point: self.point.as_ref().map(|point| adjoined.map(point)),
            ramification: self.ramification,
            polar: adjoined.map_poly(&self.polar),
            form: self.form.iter().map(|row| adjoined.map_poly(row)).collect(),
        }
    }

    /// The same branch in a root of t of this order.
    fn ramified(self, order: usize, context: &Context) -> Result<Self> {
        let len = (self.form.len() - 1) * order + 1;
        let entries = len as f64 * crate::arith::poly::max_len(&self.form) as f64;
        let bytes = entries * self.field.bytes(&self.field.generator()) as f64;
        context.reserve(4.0 * bytes, "this local expansion", None)?;
        let mut form = vec![Poly::zero(&self.field); len];
        for (slot, row) in form.iter_mut().step_by(order).zip(self.form) {
            *slot = row;
        }
        Ok(Self {
            ramification: self.ramification * order,
            polar: self.polar.inflate(order),
            form,
            ..self
        })
    }

    /// Puts θ + c·t^(−k) for θ.
    ///
    /// The operators W_i = t^(k·i)·(θ + c·t^(−k))^i have polynomial coefficients, and satisfy
    /// W_(i+1) = (t^k·(θ − k·i/e) + c)·W_i. The result is Σ a_i·t^(k·(r − i))·W_i.
    fn twist(&mut self, c: &Poly<K>, k: usize, context: &Context) -> Result<()> {
        let field = &self.field;
        let unit = field.inv(&field.integer(self.ramification as i64));
        let unit = unit.expect("the ramification is prime to the characteristic");
        let coeffs = transposed(field, &self.form);
        let order = coeffs.len() - 1;
        let bytes = (self.form.len() + k * order) as f64 * order as f64 * field.bytes(c) as f64;
        context.reserve(4.0 * bytes, "this local expansion", None)?;
        let mut sum = vec![Poly::zero(field); order + 1];
        let mut power = vec![Poly::one(field)];
        for (i, a) in coeffs.iter().enumerate() {
            let mut next = vec![Poly::zero(field); i + 2];
            for (j, b) in power.iter().enumerate() {
                context.check()?;
                sum[j] = &sum[j] + &(a * b).shift_up(k * (order - i));
                let lowered = b.derivative().shift_up(1) - b.scale(&field.integer((k * i) as i64));
                next[j] = &next[j] + &lowered.scale(&unit).shift_up(k) + b.scale(c);
                next[j + 1] = b.shift_up(k);
            }
            power = next;
        }
        let lowest = sum.iter().filter_map(Poly::valuation).min().unwrap_or(0);
        self.form = transposed(field, &sum).split_off(lowest);
        self.polar = &self.polar + &Poly::monomial(field, c.clone(), k);
        Ok(())
    }
}
