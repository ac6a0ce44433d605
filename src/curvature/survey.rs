//! Rank, nilpotence and characteristic polynomial from the values at d + 1 points, exactly.
//!
//! l^p times the characteristic polynomial has degree at most d in x^p, and the rank falls at no
//! more than d ordinary points. Where F_p is too small, the d + 1 conjugates of one point of an
//! extension serve.

use super::point_values::PointValues;
use super::{Connection, first_order, katz};
use crate::arith::kernel::Kernel;
use crate::arith::{
    Context, Extension, Field, Fp, Fraction, FunctionField, Matrix, Packed, Poly, Result,
};
use crate::operator::Operator;

const SOURCE: &str = "Bostan and Schost (2009), Lemmas 1 and 2 and Proposition 1, at d + 1 points";

/// What a survey must settle. It stops at the first point that does.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    IsZero,
    IsNilpotent,
    /// The rank, and nilpotence with it.
    Rank,
    /// Everything.
    Charpoly,
}

/// What the points seen so far show. Only the answer to the question asked is final.
pub(super) struct Survey {
    pub rank: usize,
    pub is_nilpotent: bool,
    /// With x in place of x^p. Only for [`Question::Charpoly`].
    pub charpoly: Option<Poly<FunctionField<Fp>>>,
}

impl Survey {
    pub fn of(connection: &Connection, question: Question, context: &Context) -> Result<Self> {
        let mut survey = Self {
            rank: 0,
            is_nilpotent: true,
            charpoly: None,
        };
        let (field, size, needed) = (
            connection.field(),
            connection.size(),
            connection.degree() + 1,
        );
        if size <= 1 {
            return Self::of_low_order(connection, context);
        }
        let points: Vec<_> = connection.ordinary_points().take(needed).collect();
        let enough = points.len() == needed;
        if !points.is_empty() && (enough || question != Question::Charpoly) {
            context.algorithm("values at ordinary points", SOURCE, || {
                format!("the degree is {}, so {needed} points decide", needed - 1)
            });
            let charpolys = survey.visit(connection, &points, question, context)?;
            if question == Question::Charpoly {
                let leads: Vec<_> = points.iter().map(|a| connection.lead.eval(a)).collect();
                survey.set_charpoly(connection, |k| {
                    let values: Vec<_> = charpolys
                        .iter()
                        .zip(&leads)
                        .map(|(f, l)| field.mul(&f.coeff(k), l))
                        .collect();
                    Poly::interpolate(field, &points, &values)
                });
            }
        }
        if !enough && !survey.settles(question, size) {
            survey.visit_extension(connection, question, context)?;
        }
        Ok(survey)
    }

    /// In order 0 or 1, in logarithmic time.
    fn of_low_order(connection: &Connection, context: &Context) -> Result<Self> {
        let functions = FunctionField(*connection.field());
        if connection.size() == 0 {
            return Ok(Self {
                rank: 0,
                is_nilpotent: true,
                charpoly: Some(Poly::one(&functions)),
            });
        }
        let root = first_order::curvature_root(
            &Operator::from_polys(&functions.0, connection.coeffs()),
            context,
        )?;
        let charpoly = Poly::new(&functions, vec![-&root, functions.one()]);
        Ok(Self {
            rank: usize::from(!root.is_zero()),
            is_nilpotent: root.is_zero(),
            charpoly: Some(charpoly),
        })
    }

    fn settles(&self, question: Question, size: usize) -> bool {
        match question {
            Question::IsZero => self.rank > 0,
            Question::IsNilpotent => !self.is_nilpotent,
            Question::Rank => self.rank == size,
            Question::Charpoly => false,
        }
    }

    /// Takes in the curvature at one point, and returns its characteristic polynomial.
    fn include<K: Field>(&mut self, value: &Matrix<K>, context: &Context) -> Result<Poly<K>> {
        let charpoly = value.charpoly(context)?;
        self.rank = self.rank.max(value.rank(context)?);
        self.is_nilpotent &= charpoly.valuation() == Some(value.rows());
        Ok(charpoly)
    }

    /// From the numerator over l of each coefficient.
    fn set_charpoly(&mut self, connection: &Connection, numerator: impl Fn(usize) -> Poly<Fp>) {
        let coeffs =
            (0..=connection.size()).map(|k| Fraction::reduced(&numerator(k), &connection.lead));
        self.charpoly = Some(Poly::new(
            &FunctionField(*connection.field()),
            coeffs.collect(),
        ));
    }

    fn visit(
        &mut self,
        connection: &Connection,
        points: &[u64],
        question: Question,
        context: &Context,
    ) -> Result<Vec<Poly<Fp>>> {
        let values = PointValues::new(connection, points, context)?;
        let lanes = Kernel::current().lanes();
        let (mut batch, later) = match question {
            _ if values.route.takes_giant_steps() => (1, 1),
            Question::Charpoly => (points.len(), 0),
            _ => (lanes, lanes * rayon::current_num_threads()),
        };
        let mut charpolys = Vec::new();
        context.stage(
            "values at the points",
            connection.field().p().saturating_mul(points.len() as u64),
            || {
                while charpolys.len() < points.len() && !self.settles(question, connection.size()) {
                    let rest = &points[charpolys.len()..];
                    for value in values.at(&rest[..batch.min(rest.len())], context)? {
                        charpolys.push(self.include(&value, context)?);
                    }
                    batch = later;
                }
                Ok(())
            },
        )?;
        context.note(|| {
            format!(
                "{} of {} points computed; the largest rank among them is {}",
                charpolys.len(),
                points.len(),
                self.rank
            )
        });
        Ok(charpolys)
    }

    fn visit_extension(
        &mut self,
        connection: &Connection,
        question: Question,
        context: &Context,
    ) -> Result<()> {
        let (field, size, degree) = (connection.field(), connection.size(), connection.degree());
        context.algorithm(
            "Katz's recurrence, then one point of an extension",
            katz::SOURCE,
            || {
                format!(
                    "F_{} has fewer than {} ordinary points",
                    field.p(),
                    degree + 1
                )
            },
        );
        let terms = (size * degree) as f64 * (field.p() as f64 + size as f64);
        context.reserve(16.0 * terms, "Katz's recurrence", Some("curvature_trace"))?;
        let mut columns = katz::columns(connection, context)?;
        context.stage("elimination over the extension", 0, || {
            let extension = Extension::of_degree(field, degree + 1, context)?;
            let inverse = extension
                .inv(&connection.lead)
                .expect("l has a lower degree than the modulus");
            let (mut column, mut entries) = (columns.swap_remove(0), Vec::new());
            for power in (connection.pole_order()..).take(size) {
                context.check()?;
                let scale = extension.pow(&inverse, power);
                let remainders = extension
                    .modulus()
                    .remainders_of(&column.iter().map(Packed::residues).collect::<Vec<_>>());
                entries.extend(remainders.iter().map(|entry| extension.mul(entry, &scale)));
                let slope = connection.lead.derivative().scale(&field.reduce(power));
                column = connection.step(&column, &slope, &Poly::one(field));
            }
            let charpoly = self.include(
                &Matrix::from_entries(&extension, size, size, entries),
                context,
            )?;
            if question == Question::Charpoly {
                self.set_charpoly(connection, |k| {
                    extension.mul(&extension.pth_root(&charpoly.coeff(k)), &connection.lead)
                });
            }
            Ok(())
        })
    }
}
