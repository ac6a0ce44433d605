//! A record of `local_solutions`, written as the formula that it stands for.

use std::io::Result;

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::formula::{Base, Rank};
use super::latex;
use super::pen::{Notation, Pen};
use super::scalar::Scalar;
use super::selection::ends;
use crate::arith::{Fraction, Poly, Rationals};
use crate::value::{Algebraic, Form, Ground, Value};

const FIELDS: [&str; 7] = [
    "point",
    "field",
    "ramification",
    "exponential",
    "exponent",
    "series",
    "precision",
];

/// The fields of a record that has the names and the types of a local solution.
pub struct SolutionFormula<'a> {
    point: &'a Value,
    field: &'a Value,
    ramification: u64,
    exponential: &'a Value,
    exponent: &'a Value,
    series: &'a [Value],
    precision: i64,
}

/// The coefficients in T of a function, or of a polynomial in T, over the field F.
fn parts<'v, F: Ground>(field: &F, value: &'v Value) -> Option<&'v [Fraction<F>]> {
    let std::borrow::Cow::Borrowed(whole) = field.view(value).ok()? else {
        return None;
    };
    let parts = whole.shape.parts();
    let is_formula = !matches!(whole.shape.form(), Form::Operator | Form::Matrix);
    let is_laurent = parts.iter().all(|f| f.denominator().is_monomial());
    (is_formula && is_laurent && whole.stride == 1).then_some(parts)
}

impl<'a> SolutionFormula<'a> {
    pub fn of(value: &'a Value) -> Option<Self> {
        let Value::Record(record) = value else {
            return None;
        };
        if !record.fields().iter().map(|(name, _)| &**name).eq(FIELDS) {
            return None;
        }
        let [
            point,
            field,
            ramification,
            exponential,
            exponent,
            series,
            precision,
        ] = std::array::from_fn(|i| &record.fields()[i].1);
        let Value::List(series) = series else {
            return None;
        };
        let is_readable = |value: &Value| match exponential.field() {
            Some(field) => parts(&field, value).is_some(),
            None => parts(&Rationals, value).is_some(),
        };
        let is_number = |value: &Value| value.is_algebraic() && value.has_constant_coefficients();
        let is_point =
            is_number(point) || matches!(point, Value::Text(text) if &**text == "infinity");
        let is_solution = is_point
            && is_number(exponent)
            && !series.items().is_empty()
            && series.items().iter().chain([exponential]).all(is_readable);
        is_solution.then_some(Self {
            point,
            field,
            ramification: u64::try_from(ramification.as_integer()?)
                .ok()
                .filter(|e| *e > 0)?,
            exponential,
            exponent,
            series: series.items(),
            precision: precision.as_integer()?.try_into().ok()?,
        })
    }

    /// In LaTeX a solution is broken only if it is longer than a line.
    pub fn write(&self, pen: &mut Pen) -> Result<()> {
        match pen.unbroken(|pen| self.write_parts(pen))? {
            true => Ok(()),
            false => self.write_parts(pen),
        }
    }

    fn write_parts(&self, pen: &mut Pen) -> Result<()> {
        match self.exponential {
            Value::Rational(like) => self.write_over(like, pen)?,
            Value::Modular(like) => self.write_over(like, pen)?,
            _ => unreachable!("the exponential is a function or a polynomial in T"),
        }
        if !matches!(self.field, Value::Nothing) {
            pen.allow_break()?;
            pen.either(" where ", " \\text{ where } ")?;
            pen.bare(self.field)?;
            pen.put(" = 0")?;
        }
        self.exponential.field().map_or(Ok(()), |field| {
            let p = field.p();
            pen.either(&format!(" mod {p}"), &format!(" \\pmod{{{p}}}"))
        })
    }

    fn write_over<F: Ground + Scalar>(&self, like: &Algebraic<F>, pen: &mut Pen) -> Result<()> {
        let parts = |value| parts(like.field(), value).expect("each part has been checked");
        let z = self.parameter(like, pen.is_latex())?;
        let mut has_factor = false;
        if parts(self.exponential).iter().any(|f| !f.is_zero()) {
            pen.either("exp", "\\exp")?;
            pen.bracketed(true, |pen| z.sum(parts(self.exponential), pen).map(drop))?;
            has_factor = true;
        }
        if self.exponent.clone().into_rational() != Some(RBig::ZERO) {
            if has_factor {
                times(pen)?;
            }
            match self.exponent {
                Value::Number(exponent) => z.power(exponent, pen)?,
                exponent => z.symbolic_power(exponent, pen)?,
            }
            has_factor = true;
        }
        if has_factor {
            times(pen)?;
        }
        let has_logarithm = self.series.len() > 1;
        pen.bracketed(has_factor && has_logarithm, |pen| {
            for (k, series) in self.series.iter().enumerate() {
                if k > 0 {
                    pen.sign(Rank::Later, false)?;
                }
                let has_terms = parts(series).iter().any(|f| !f.is_zero());
                pen.bracketed(has_terms && (has_factor || has_logarithm), |pen| {
                    let rank = z.sum(parts(series), pen)?;
                    pen.sign(rank, false)?;
                    pen.put("O(")?;
                    z.power_of_root(self.precision, pen)?;
                    pen.put(")")
                })?;
                z.logarithm(k, pen)?;
            }
            Ok(())
        })
    }

    fn parameter<F: Ground + Scalar>(
        &self,
        like: &Algebraic<F>,
        is_latex: bool,
    ) -> Result<Parameter> {
        let name = like.variable_name();
        let mut text = Vec::new();
        let notation = if is_latex {
            Notation::Latex
        } else {
            Notation::Text
        };
        let mut pen = Pen::new(&mut text, notation, None);
        pen.either(name, &latex::symbol(name))?;
        let is_at_infinity = matches!(self.point, Value::Text(_));
        let constant = like.field().constant_of(self.point).ok().flatten();
        let is_bare = is_at_infinity || constant == Some(like.field().zero());
        match constant {
            _ if is_bare => {}
            Some(a) => {
                pen.sign(Rank::Later, !F::is_negative(&a))?;
                pen.magnitude::<F>(&a)?;
            }
            None => {
                let parts = parts(like.field(), self.point).unwrap_or_default();
                let is_generator = matches!(parts, [a, b] if a.is_zero() && b.is_one());
                pen.put(" - ")?;
                pen.bracketed(!is_generator, |pen| pen.bare(self.point))?;
            }
        }
        Ok(Parameter {
            text: String::from_utf8_lossy(&text).into_owned(),
            is_bare,
            is_at_infinity,
            ramification: self.ramification,
            sums: self.series.len(),
        })
    }
}

fn times(pen: &mut Pen) -> Result<()> {
    pen.allow_break()?;
    pen.either("*", " ")
}

/// The local parameter z, which is x − a or 1/x.
struct Parameter {
    /// The text of x − a, or of x at infinity.
    text: String,
    /// Whether the text needs no brackets.
    is_bare: bool,
    is_at_infinity: bool,
    ramification: u64,
    /// The number of series, which share the terms that a shortened formula may keep.
    sums: usize,
}

impl Parameter {
    fn base(&self, pen: &mut Pen, exponent: &str) -> Result<()> {
        match self.is_bare {
            true => pen.put(&format!("{}{exponent}", self.text)),
            false => pen.put(&format!("({}){exponent}", self.text)),
        }
    }

    /// Writes z^`exponent`.
    fn power(&self, exponent: &RBig, pen: &mut Pen) -> Result<()> {
        let exponent = if self.is_at_infinity {
            -exponent
        } else {
            exponent.clone()
        };
        let raised = match exponent {
            _ if exponent.is_zero() => return pen.put("1"),
            _ if exponent.is_one() => String::new(),
            _ if pen.is_latex() => format!("^{{{exponent}}}"),
            _ if exponent.is_int() => format!("^{exponent}"),
            _ => format!("^({exponent})"),
        };
        self.base(pen, &raised)
    }

    /// Writes t^k, for the root t of z.
    fn power_of_root(&self, k: i64, pen: &mut Pen) -> Result<()> {
        self.power(&RBig::from_parts(k.into(), self.ramification.into()), pen)
    }

    /// Writes a power of z whose exponent is a residue or a polynomial in T.
    fn symbolic_power(&self, exponent: &Value, pen: &mut Pen) -> Result<()> {
        let mut text = Vec::new();
        let notation = if pen.is_latex() {
            Notation::Latex
        } else {
            Notation::Text
        };
        Pen::new(&mut text, notation, pen.brevity).bare(exponent)?;
        let text = String::from_utf8_lossy(&text);
        let raised = match pen.is_latex() {
            true => format!("^{{{text}}}"),
            false if text == "T" => "^T".into(),
            false => format!("^({text})"),
        };
        match self.is_at_infinity {
            true => pen.put(&format!("(1/{}){raised}", self.text)),
            false => self.base(pen, &raised),
        }
    }

    /// Writes the factor log(z)^k/k!, unless k is 0.
    fn logarithm(&self, k: usize, pen: &mut Pen) -> Result<()> {
        if k == 0 {
            return Ok(());
        }
        let over = if self.is_at_infinity { "1/" } else { "" };
        let logarithm = format!("log({over}{})", self.text);
        let factorial: UBig = (1..=k).map(UBig::from).product();
        times(pen)?;
        match k {
            1 => pen.either(&logarithm, &format!("\\{logarithm}")),
            _ => pen.either(
                &format!("{logarithm}^{k}/{factorial}"),
                &format!("\\frac{{\\{logarithm}^{{{k}}}}}{{{factorial}}}"),
            ),
        }
    }

    /// Writes Σ `parts`[i]·T^i by rising powers of t, and returns the rank of a further term.
    fn sum<F: Scalar>(&self, parts: &[Fraction<F>], pen: &mut Pen) -> Result<Rank> {
        let numerators: Vec<_> = parts.iter().map(Fraction::numerator).collect();
        let poles: Vec<_> = parts
            .iter()
            .map(|f| f.denominator_degree() as i64)
            .collect();
        let coeff = |i: usize, k: i64| {
            numerators[i]
                .coeffs()
                .get(usize::try_from(k + poles[i]).ok()?)
        };
        let is_present = |k: &i64| {
            (0..parts.len()).any(|i| coeff(i, *k).is_some_and(|c| !parts[i].field().is_zero(c)))
        };
        let lowest = -poles.iter().max().unwrap_or(&0);
        let end = numerators.iter().map(|f| f.len() as i64).max().unwrap_or(0);
        let kept = pen
            .brevity
            .map(|brevity| (brevity.terms / self.sums).max(2));
        let mut rank = Rank::First;
        for k in ends((lowest..end).filter(is_present), kept, &mut pen.shortened) {
            match k {
                Some(k) => {
                    let field = parts[0].field();
                    let coeffs =
                        (0..parts.len()).map(|i| coeff(i, k).map_or(field.zero(), Clone::clone));
                    self.term(&Poly::new(field, coeffs.collect()), k, rank, pen)?;
                }
                None => pen.put(" + …")?,
            }
            rank = Rank::Later;
        }
        Ok(rank)
    }

    /// Writes c·t^k, for a polynomial c in T that is not zero.
    fn term<F: Scalar>(&self, c: &Poly<F>, k: i64, rank: Rank, pen: &mut Pen) -> Result<()> {
        let is_negative = F::is_negative(&c.leading());
        let size = if is_negative { -c } else { c.clone() };
        pen.sign(rank, is_negative)?;
        if size.is_one() {
            return self.power_of_root(k, pen);
        }
        let generator = Base { name: "T", step: 1 };
        pen.bracketed(!size.is_monomial(), |pen| {
            pen.fraction(&size.into(), generator)
        })?;
        if k == 0 {
            return Ok(());
        }
        pen.either("*", " ")?;
        self.power_of_root(k, pen)
    }
}
