//! Numbers, polynomials, fractions and operators as text or LaTeX, written as they are formed.

use std::borrow::Cow;
use std::io::Result;

use dashu_int::UBig;
use rayon::prelude::*;

use super::digits::{Terms, grouped};
use super::latex;
use super::pen::{Paper, Pen};
use super::scalar::{Scalar, least_digits, outer_digits};
use super::selection::ends;
use crate::arith::series::LaurentSeries;
use crate::arith::{Fraction, Poly, WrittenFraction};

/// Terms formatted in one piece: their text stays in the second-level cache.
const RUN: usize = 8192;

/// Runs formatted in parallel between writes.
const BATCH: usize = 16;

/// Shorter polynomials do not repay the buffer of a run.
const LEAST_RUN: usize = 64;

/// A shortened number keeps this many digits at each end.
const OUTER_DIGITS: usize = 12;

/// The variable of a formula. Coefficient k stands for the power `step`·k.
#[derive(Clone, Copy)]
pub struct Base<'a> {
    pub name: &'a str,
    pub step: u64,
}

/// Where a term stands in its sum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    First,
    Later,
}

impl Pen<'_> {
    pub fn number<F: Scalar>(&mut self, c: &F::Elem) -> Result<()> {
        self.sign(Rank::First, F::is_negative(c))?;
        self.magnitude::<F>(c)
    }

    pub fn fraction<F: Scalar>(&mut self, f: &Fraction<F>, base: Base) -> Result<()> {
        if f.is_zero() {
            return self.put("0");
        }
        self.summand(f, base, Rank::First, None)
    }

    /// Σ c_k·`symbol`^k by falling k, with the coefficients on the left.
    pub fn polynomial_in<F: Scalar>(
        &mut self,
        coeffs: &[Fraction<F>],
        base: Base,
        symbol: &str,
    ) -> Result<()> {
        let terms: Vec<usize> = (0..coeffs.len())
            .rev()
            .filter(|&k| !coeffs[k].is_zero())
            .collect();
        let mut rank = Rank::First;
        for k in self.select(terms.into_iter()) {
            match k {
                Some(k) => self.summand(&coeffs[k], base, rank, (k > 0).then_some((symbol, k)))?,
                None => self.put(" + …")?,
            }
            rank = Rank::Later;
        }
        if rank == Rank::First {
            self.put("0")
        } else {
            Ok(())
        }
    }

    /// The known terms by rising exponent, and then the O.
    pub fn series<F: Scalar>(&mut self, series: &LaurentSeries<F>, name: &str) -> Result<()> {
        let base = Base { name, step: 1 };
        let mut rank = Rank::First;
        let kept = self.brevity.map(|brevity| brevity.terms);
        for term in ends(series.terms(), kept, &mut self.shortened) {
            match term {
                Some((k, c)) => self.term::<F>(c, base, k, rank, false)?,
                None => self.put(" + …")?,
            }
            rank = Rank::Later;
        }
        self.sign(rank, false)?;
        self.put("O(")?;
        self.power(base, series.precision().into())?;
        self.put(")")
    }

    /// A nonzero fraction with its sign, times a power of a symbol.
    fn summand<F: Scalar>(
        &mut self,
        f: &Fraction<F>,
        base: Base,
        rank: Rank,
        factor: Option<(&str, usize)>,
    ) -> Result<()> {
        let WrittenFraction {
            top,
            constant,
            powers,
        } = WrittenFraction::of(f);
        if powers.is_empty() && factor.is_none() {
            return self.sum(&top, base, rank, false);
        }
        let negative = F::is_negative(&top.leading());
        self.sign(rank, negative)?;
        let unit = || top.is_constant() && F::magnitude(&top.leading()) == (UBig::ONE, UBig::ONE);
        let silent = powers.is_empty() && unit();
        if !powers.is_empty() && self.is_latex() {
            self.latex_fraction(
                |pen| pen.sum(&top, base, Rank::First, negative),
                |pen| pen.denominator(constant.as_ref(), &powers, base),
            )?;
        } else if !silent {
            self.bracketed(!top.is_monomial(), |pen| {
                pen.sum(&top, base, Rank::First, negative)
            })?;
            if !powers.is_empty() {
                self.put("/")?;
                self.denominator(constant.as_ref(), &powers, base)?;
            }
        }
        let Some((symbol, k)) = factor else {
            return Ok(());
        };
        if !silent {
            self.either("*", " ")?;
        }
        self.power_of(symbol, k as i128)
    }

    /// No line can end inside `\frac`, so what is too long for one moves out of it.
    fn latex_fraction(
        &mut self,
        top: impl Fn(&mut Pen) -> Result<()>,
        bottom: impl Fn(&mut Pen) -> Result<()>,
    ) -> Result<()> {
        if self.unbroken(|pen| pen.frac(&top, &bottom))? {
            return Ok(());
        }
        let has_bar = self.unbroken(|pen| pen.frac(|pen| pen.put("1"), &bottom))?;
        if has_bar {
            self.put(" ")?;
        }
        self.bracketed(true, |pen| top(pen))?;
        if has_bar {
            return Ok(());
        }
        self.allow_break()?;
        self.put(" (")?;
        bottom(self)?;
        self.put(")^{-1}")
    }

    fn frac(
        &mut self,
        top: impl Fn(&mut Pen) -> Result<()>,
        bottom: impl Fn(&mut Pen) -> Result<()>,
    ) -> Result<()> {
        self.either("", "\\frac{")?;
        top(self)?;
        self.either("/", "}{")?;
        bottom(self)?;
        self.either("", "}")
    }

    fn denominator<F: Scalar>(
        &mut self,
        constant: Option<&F::Elem>,
        powers: &[(Cow<Poly<F>>, u64)],
        base: Base,
    ) -> Result<()> {
        let single = constant.is_none() && powers.len() == 1;
        self.bracketed(!single && !self.is_latex(), |pen| {
            constant.map_or(Ok(()), |c| pen.magnitude::<F>(c))?;
            for (i, (q, e)) in powers.iter().enumerate() {
                if i > 0 || constant.is_some() {
                    pen.allow_break()?;
                    pen.either("*", " ")?;
                }
                if q.is_monomial() {
                    pen.power(base, (q.len() - 1) as i128 * *e as i128)?;
                } else {
                    let bare = single && *e == 1 && pen.is_latex();
                    pen.raised(!bare, *e as i128, |pen| {
                        pen.sum(q, base, Rank::First, false)
                    })?;
                }
            }
            Ok(())
        })
    }

    /// The terms of a nonzero polynomial or of its opposite, by falling degree.
    fn sum<F: Scalar>(
        &mut self,
        f: &Poly<F>,
        base: Base,
        mut rank: Rank,
        opposite: bool,
    ) -> Result<()> {
        let (field, coeffs) = (f.field(), f.coeffs());
        let mut end = coeffs.len();
        let long = end > LEAST_RUN && self.brevity.is_none() && !self.is_latex();
        if let Some(words) = F::words(coeffs).filter(|_| long)
            && let Some(terms) = Terms::new(base.name, base.step, end)
        {
            end -= 1;
            self.term::<F>(&coeffs[end], base, end as i64, rank, opposite)?;
            rank = Rank::Later;
            self.runs(&terms, words, end)?;
            end = 2;
        }
        let degrees = (0..end).rev().filter(|&k| !field.is_zero(&coeffs[k]));
        for k in ends(
            degrees,
            self.brevity.map(|brevity| brevity.terms),
            &mut self.shortened,
        ) {
            match k {
                Some(k) => self.term::<F>(&coeffs[k], base, k as i64, rank, opposite)?,
                None => self.put(" + …")?,
            }
            rank = Rank::Later;
        }
        Ok(())
    }

    /// The terms of degrees from `end` − 1 down to 2. Several runs are formatted at a time.
    fn runs(&mut self, terms: &Terms, words: &[u64], end: usize) -> Result<()> {
        let Paper::Stream(out, _) = &mut self.paper else {
            unreachable!("only LaTeX is broken into lines, and it has no runs");
        };
        let ranges: Vec<_> = (3..=end)
            .rev()
            .step_by(RUN)
            .map(|end| end.saturating_sub(RUN).max(2)..end)
            .collect();
        self.buffers.resize_with(BATCH, Vec::new);
        if let [range] = &ranges[..] {
            return out.write_all(terms.write(words, range.clone(), &mut self.buffers[0]));
        }
        for batch in ranges.chunks(BATCH) {
            let runs = self.buffers.par_iter_mut().zip(batch);
            let texts: Vec<&[u8]> = runs
                .map(|(buffer, range)| terms.write(words, range.clone(), buffer))
                .collect();
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
        Ok(())
    }

    fn term<F: Scalar>(
        &mut self,
        c: &F::Elem,
        base: Base,
        k: i64,
        rank: Rank,
        opposite: bool,
    ) -> Result<()> {
        self.sign(rank, F::is_negative(c) != opposite)?;
        if k == 0 {
            return self.magnitude::<F>(c);
        }
        if F::magnitude(c) != (UBig::ONE, UBig::ONE) {
            self.magnitude::<F>(c)?;
            self.either("*", " ")?;
        }
        self.power(base, k.into())
    }

    pub fn sign(&mut self, rank: Rank, negative: bool) -> Result<()> {
        if rank == Rank::Later {
            self.allow_break()?;
        }
        self.put(match (rank, negative) {
            (Rank::First, false) => "",
            (Rank::First, true) => "-",
            (Rank::Later, false) => " + ",
            (Rank::Later, true) => " - ",
        })
    }

    pub fn magnitude<F: Scalar>(&mut self, c: &F::Elem) -> Result<()> {
        let (top, bottom) = F::magnitude(c);
        if bottom.is_one() {
            return self.natural(&top);
        }
        if self.unbroken(|pen| pen.frac(|pen| pen.natural(&top), |pen| pen.natural(&bottom)))? {
            return Ok(());
        }
        self.bracketed(true, |pen| {
            pen.natural(&top)?;
            pen.allow_break()?;
            pen.put(" / ")?;
            pen.natural(&bottom)
        })
    }

    fn natural(&mut self, n: &UBig) -> Result<()> {
        if let Paper::Lines(lines) = &mut self.paper {
            return lines.digits(&n.to_string());
        }
        if let Ok(word) = u64::try_from(n) {
            return self.put(itoa::Buffer::new().format(word));
        }
        if self
            .brevity
            .is_none_or(|brevity| least_digits(n) <= brevity.digits)
        {
            return self.put(&n.to_string());
        }
        self.shortened = true;
        let (first, last, count) = outer_digits(n, OUTER_DIGITS);
        self.put(&format!("{first}…({} digits)…{last}", grouped(count)))
    }

    fn power(&mut self, base: Base, k: i128) -> Result<()> {
        let symbol = if self.is_latex() {
            latex::symbol(base.name)
        } else {
            base.name.into()
        };
        self.power_of(&symbol, k * base.step as i128)
    }

    /// A symbol or a closing bracket, which no break may part from its exponent.
    fn power_of(&mut self, symbol: &str, k: i128) -> Result<()> {
        if k == 1 {
            return self.put(symbol);
        }
        if self.is_latex() {
            return self.put(&format!("{symbol}^{{{k}}}"));
        }
        self.put(symbol)?;
        self.put("^")?;
        self.put(itoa::Buffer::new().format(k))
    }

    pub fn bracketed(
        &mut self,
        needed: bool,
        inside: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.raised(needed, 1, inside)
    }

    /// A power, which can do without brackets only if it is the first.
    fn raised(
        &mut self,
        bracketed: bool,
        k: i128,
        inside: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if !bracketed {
            return inside(self);
        }
        self.put(self.bracket("(", "\\left(", "("))?;
        inside(self)?;
        self.power_of(self.bracket(")", "\\right)", ")"), k)
    }
}
