//! Rank, nilpotence and characteristic polynomial from the values at a few points, exactly.
//!
//! [`PointBounds`] tells how many ordinary points decide, which is never more than d + 1. Where F_p
//! has too few, points of its extensions make up the rest, and each counts once for each of its
//! conjugates.

use super::bounds::{PointBounds, apparent_factor};
use super::findings::{Findings, Question};
use super::point_values::PointValues;
use super::quadratic_points::QuadraticPoints;
use super::{Connection, katz};
use crate::arith::kernel::Kernel;
use crate::arith::{
    Context, Extension, Field, Fp, Fraction, FunctionField, Matrix, Packed, Poly, Result, parallel,
};
use crate::operator::{Operator, Stepping};

pub(super) const SOURCE: &str = "the bounds on the poles of the minors, proved in docs/paper.md";

/// The adjoint is tried if l has at least this many more roots that are not seen to be apparent
/// than roots that are.
const ADJOINT_DEGREE: usize = 24;

/// Points of F_(p²) beat Katz's recurrence once the degree is this many times the order. For each
/// missing point, they take about 4·r²·p² products of floats, and it takes 3·r·d·p² on 16 bits.
const QUADRATIC_POINT_COST: u64 = 8;

/// The primitive coefficients of the adjoint of the operator, or of its monic form.
///
/// The adjoint of a monic operator has l^r in its leading coefficient. If the input has such a
/// large power, it may be such an adjoint, and then only the adjoint of its monic form is small
/// again.
fn adjoint(coeffs: &[Poly<Fp>], context: &Context) -> Result<Vec<Poly<Fp>>> {
    let order = coeffs.len() - 1;
    let operator = Operator::from_polys(coeffs[order].field(), coeffs.to_vec());
    let is_large_power =
        |(q, power): &(Poly<Fp>, u64)| *power >= order as u64 && 2 * q.len() > ADJOINT_DEGREE;
    let has_large_power = coeffs[order]
        .squarefree_factors()
        .iter()
        .any(is_large_power);
    let operator = if has_large_power {
        operator.monic()
    } else {
        operator
    };
    Ok(operator.adjoint(context)?.primitive_coeffs())
}

/// A computation of invariants from the values at points, for an operator of order above 1 and
/// positive degree.
pub(super) struct PointInvariants {
    /// The operator, or its adjoint, whose curvature is similar to minus the transpose.
    connection: Connection,
    is_adjoint: bool,
    apparent: Poly<Fp>,
    bounds: PointBounds,
    /// Item k is the number of points that determine the coefficients of T^(r−1), …, T^(r−k) in the
    /// characteristic polynomial.
    for_coefficients: Vec<usize>,
    question: Question,
    found: Findings,
    /// The number of points visited, each counted with its conjugates.
    seen: usize,
    /// The characteristic polynomial at each point visited outside F_p.
    further_charpolys: Vec<Poly<Extension<Fp>>>,
}

impl PointInvariants {
    pub fn new(connection: &Connection, question: Question, context: &Context) -> Result<Self> {
        context.stage("bounds on the poles", 0, || {
            let mut coeffs = connection.coeffs();
            let mut apparent = apparent_factor(&coeffs, context)?;
            let mut is_adjoint = false;
            // An operator may have true poles where its adjoint has apparent singularities, so the
            // adjoint may need far fewer points.
            if connection.lead.len() >= ADJOINT_DEGREE + 2 * apparent.len() {
                let adjoint = adjoint(&coeffs, &context.quiet())?;
                let other = apparent_factor(&adjoint, context)?;
                is_adjoint = other.len() > apparent.len()
                    && adjoint[connection.size()].len() <= connection.lead.len();
                if is_adjoint {
                    (coeffs, apparent) = (adjoint, other);
                }
            }
            let bounds = PointBounds::new(&coeffs, &apparent, context)?;
            let mut for_coefficients = vec![0];
            for k in 1..coeffs.len() {
                for_coefficients.push(
                    bounds
                        .points_for_coefficient(k)
                        .max(for_coefficients[k - 1]),
                );
            }
            Ok(Self {
                connection: Connection::of_coeffs(&coeffs),
                is_adjoint,
                bounds,
                for_coefficients,
                apparent,
                question,
                seen: 0,
                further_charpolys: Vec::new(),
                found: Findings {
                    rank: 0,
                    is_nilpotent: true,
                    charpoly: None,
                },
            })
        })
    }

    /// The number of points that settle the question, if the largest rank among them is `rank`.
    pub fn needed(&self, rank: usize, is_nilpotent: bool) -> usize {
        let size = self.connection.size();
        let for_rank = if rank < size {
            self.bounds.points_for_minors(rank + 1)
        } else {
            0
        };
        match self.question {
            Question::IsZero if rank > 0 => 0,
            Question::IsZero | Question::Rank => for_rank,
            Question::IsNilpotent if !is_nilpotent => 0,
            Question::IsNilpotent | Question::Charpoly => self.for_coefficients[size],
            Question::Verdict if !is_nilpotent => for_rank,
            Question::Verdict => for_rank.max(self.for_coefficients[rank]),
            Question::Everything => for_rank.max(self.for_coefficients[size]),
        }
    }

    fn still_needed(&self) -> usize {
        self.needed(self.found.rank, self.found.is_nilpotent)
    }

    /// The number of points that settle the question, whatever they show.
    fn most_needed(&self) -> usize {
        (0..self.connection.size())
            .map(|rank| self.needed(rank, true))
            .fold(1, usize::max)
    }

    /// The ordinary points of F_p, up to the number that may be needed.
    fn points(&self) -> Vec<u64> {
        self.connection
            .ordinary_points()
            .take(self.most_needed())
            .collect()
    }

    /// How the values at the points would be computed, if F_p has enough of those.
    pub fn stepping(&self) -> Option<Stepping> {
        let points = self.points();
        (points.len() == self.most_needed())
            .then(|| PointValues::plan(&self.connection, &points).stepping)
    }

    /// Visits the points of F_p, and then points of extensions until the question is settled.
    pub fn run(mut self, threads: usize, context: &Context) -> Result<Findings> {
        let mut points = self.points();
        let mut charpolys = Vec::new();
        if !points.is_empty() {
            charpolys = self.visit(&points, threads, context)?;
            points.truncate(charpolys.len());
        }
        if self.prefers_quadratic_points() {
            self.visit_quadratic_points(context)?;
        }
        if self.missing() > 0 {
            self.visit_extension(context)?;
        }
        if self.question.wants_charpoly() {
            self.found.charpoly = Some(self.charpoly(&points, &charpolys, context)?);
        }
        Ok(self.found)
    }

    /// The answer, if these values of the operator's curvature at distinct ordinary points settle it.
    pub fn settled_by(
        mut self,
        values: Vec<(u64, Matrix<Fp>)>,
        context: &Context,
    ) -> Result<Option<Findings>> {
        let minus_one = self.connection.field().integer(-1);
        let mut points = Vec::new();
        let mut charpolys = Vec::new();
        for (a, mut value) in values {
            if self.is_adjoint {
                value = value.scale(&minus_one);
            }
            let charpoly = value.charpoly(context)?;
            self.include(value.rank(context)?, &charpoly, 1);
            points.push(a);
            charpolys.push(charpoly);
            if self.missing() == 0 {
                if self.question.wants_charpoly() {
                    self.found.charpoly = Some(self.charpoly(&points, &charpolys, context)?);
                }
                return Ok(Some(self.found));
            }
        }
        Ok(None)
    }

    /// The characteristic polynomial, from those at these points of F_p and at the further points.
    fn charpoly(
        &self,
        points: &[u64],
        charpolys: &[Poly<Fp>],
        context: &Context,
    ) -> Result<Poly<FunctionField<Fp>>> {
        let field = self.connection.field();
        let size = self.connection.size();
        let coefficient = |k: usize| {
            context.check()?;
            let denominator = self.bounds.denominator(field, size - k);
            let len = self.bounds.points_for_coefficient(size - k);
            let value = |(f, a): (&Poly<Fp>, &u64)| field.mul(&f.coeff(k), &denominator.eval(a));
            let values: Vec<_> = charpolys.iter().zip(points).map(value).collect();
            let mut numerator = Poly::interpolate(field, &points[..len.min(points.len())], &values);
            if len > points.len() {
                let known = Poly::vanishing(field, points);
                numerator = self.completed(numerator, known, k, &denominator, context)?;
            }
            let c = Fraction::reduced(&numerator, &denominator);
            let changes_sign = self.is_adjoint && (size - k) % 2 == 1;
            Ok(if changes_sign { -&c } else { c })
        };
        let coeffs = (0..size).map(coefficient).chain([Ok(Fraction::one(field))]);
        Ok(Poly::new(
            &FunctionField(*field),
            coeffs.collect::<Result<_>>()?,
        ))
    }

    /// The numerator of the coefficient of T^k, from its remainder by `known` and its values at the
    /// further points. If that coefficient is f(x^p), its value at a point z is f(z^p) = f(z)^p.
    fn completed(
        &self,
        mut numerator: Poly<Fp>,
        mut known: Poly<Fp>,
        k: usize,
        denominator: &Poly<Fp>,
        context: &Context,
    ) -> Result<Poly<Fp>> {
        for charpoly in &self.further_charpolys {
            context.check()?;
            let field = charpoly.field();
            let root = field.pth_root(&charpoly.coeff(k));
            let gap = field.mul(&root, &field.reduce(denominator)) - field.reduce(&numerator);
            let inverse = field.inv(&field.reduce(&known)).expect("the point is new");
            numerator = numerator + field.mul(&gap, &inverse) * &known;
            known = known * field.modulus();
        }
        Ok(numerator)
    }

    /// Records the rank and the characteristic polynomial at a point with this many conjugates,
    /// itself included.
    fn include<K: Field>(&mut self, rank: usize, charpoly: &Poly<K>, conjugates: usize) {
        self.found.rank = self.found.rank.max(rank);
        self.found.is_nilpotent &= charpoly.valuation() == Some(self.connection.size());
        self.seen += conjugates;
    }

    /// Records the value of the curvature at the generator of an extension.
    fn include_further(&mut self, value: &Matrix<Extension<Fp>>, context: &Context) -> Result<()> {
        let charpoly = value.charpoly(context)?;
        self.include(value.rank(context)?, &charpoly, value.field().degree());
        self.further_charpolys.push(charpoly);
        Ok(())
    }

    /// How many more points are needed, unless they raise the rank or disprove nilpotence.
    fn missing(&self) -> usize {
        self.still_needed().saturating_sub(self.seen)
    }

    /// Visits the points in order until the question is settled, and returns the characteristic
    /// polynomial at each one visited.
    fn visit(
        &mut self,
        points: &[u64],
        threads: usize,
        context: &Context,
    ) -> Result<Vec<Poly<Fp>>> {
        let connection = self.connection.clone();
        let values = PointValues::plan(&connection, points);
        values.reserve(context)?;
        context.algorithm("values at ordinary points", SOURCE, || {
            let subject = if self.is_adjoint {
                "the adjoint has degree"
            } else {
                "the degree is"
            };
            let apparent = match self.apparent.len() - 1 {
                0 => String::new(),
                degree => format!(", of which {degree} is apparent"),
            };
            format!(
                "{subject} {}{apparent}; the points that decide are at most {}",
                connection.degree(),
                self.most_needed()
            )
        });
        values.announce(context);
        let mut batch = values.stepping.batch(threads);
        let mut charpolys = Vec::new();
        let total = connection.field().p().saturating_mul(points.len() as u64);
        context.stage("values at the points", total, || {
            while charpolys.len() < self.still_needed().max(1).min(points.len()) {
                let rest = &points[charpolys.len()..];
                let wanted = self.still_needed().max(1) - charpolys.len();
                let count = wanted
                    .next_multiple_of(values.stepping.batch(1))
                    .min(batch)
                    .min(rest.len());
                let invariants =
                    |value: Matrix<Fp>| Ok((value.rank(context)?, value.charpoly(context)?));
                for (rank, charpoly) in
                    parallel::try_map(values.at(&rest[..count], context)?, invariants)?
                {
                    self.include(rank, &charpoly, 1);
                    charpolys.push(charpoly);
                }
                batch = values.stepping.batch(rayon::current_num_threads());
            }
            Ok(())
        })?;
        context.note(|| {
            format!(
                "{} of {} points computed; the largest rank among them is {}",
                charpolys.len(),
                points.len(),
                self.found.rank
            )
        });
        Ok(charpolys)
    }

    /// Whether points are missing, and those of F_(p²) cost less than Katz's recurrence.
    fn prefers_quadratic_points(&self) -> bool {
        let p = self.connection.field().p();

        let degree = self.connection.degree() as u64;
        let cost = QUADRATIC_POINT_COST * self.connection.size() as u64;
        p > 2 && self.missing() > 0 && cost <= degree
    }

    fn visit_quadratic_points(&mut self, context: &Context) -> Result<()> {
        let connection = self.connection.clone();
        let p = connection.field().p();
        context.algorithm("values at points of a quadratic extension", SOURCE, || {
            format!("F_{p} lacks {} ordinary points", self.missing())
        });
        let batch = Kernel::current().lanes() * rayon::current_num_threads();
        let total = p * self.missing().div_ceil(2) as u64;
        context.stage("values at the further points", total, || {
            for family in QuadraticPoints::families(&connection) {
                let mut ordinary = family.ordinary();
                loop {
                    let count = self.missing().div_ceil(2).min(batch);
                    let points: Vec<_> = ordinary.by_ref().take(count).collect();
                    if points.is_empty() {
                        break;
                    }
                    for value in family.values(&points, context)? {
                        self.include_further(&value, context)?;
                    }
                }
                if self.missing() == 0 {
                    break;
                }
            }
            Ok(())
        })
    }

    /// Visits one point whose conjugates are enough, whatever they show.
    fn visit_extension(&mut self, context: &Context) -> Result<()> {
        let connection = self.connection.clone();
        let field = connection.field();
        let size = connection.size();
        let needed = self.most_needed();
        let terms = (size * connection.degree()) as f64 * (field.p() as f64 + size as f64);
        context.reserve(16.0 * terms, "Katz's recurrence", Some("curvature_trace"))?;
        context.algorithm(
            "Katz's recurrence, then one point of an extension",
            katz::SOURCE,
            || format!("F_{} has fewer than {needed} ordinary points", field.p()),
        );
        let extension = connection.ordinary_extension(needed - self.seen, context)?;
        let modulus = extension.modulus();
        let mut column = katz::columns(&connection, Some(modulus), context)?.swap_remove(0);
        context.stage("elimination over the extension", size as u64, || {
            let inverse = extension
                .inv(&connection.lead.rem(modulus))
                .expect("the point is ordinary");
            let mut entries = Vec::new();
            for power in (connection.pole_order()..).take(size) {
                let scale = extension.pow(&inverse, power);
                let remainders =
                    modulus.remainders_of(&column.iter().map(Packed::residues).collect::<Vec<_>>());
                entries.extend(remainders.iter().map(|entry| extension.mul(entry, &scale)));
                let correction = connection.lead.derivative().scale(&field.reduce(power));
                column = connection.step(&column, &correction, &Poly::one(field));
                context.advance(1)?;
            }
            let transposed = Matrix::from_entries(&extension, size, size, entries);
            self.include_further(&transposed, context)
        })
    }
}
