//! Values as text, in the variable x. It is the plain format of the shell, and reads back.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use super::series::LaurentSeries;
use super::{Field, Fp, Fraction, FunctionField, Matrix, Poly, Rationals};

/// F_p and Q, whose elements have a text.
pub trait Written: Field<Elem: Display> {}

impl Written for Fp {}

impl Written for Rationals {}

/// A fraction as people write it: top/(constant·∏ q^e), with integer coefficients over Q.
pub(crate) struct WrittenFraction<'a, F: Field> {
    pub top: Cow<'a, Poly<F>>,
    pub constant: Option<F::Elem>,
    pub powers: Vec<(Cow<'a, Poly<F>>, u64)>,
}

impl<'a, F: Field> WrittenFraction<'a, F> {
    pub fn of(f: &'a Fraction<F>) -> Self {
        let field = f.field();
        let mut top = f.numerator();
        let mut powers = Vec::new();
        let mut constant = field.one();
        for (q, e) in f.denominator_factors() {
            if q.len() > 2 && field.is_zero(&q.coeff(0)) {
                powers.push((Cow::Owned(Poly::x(field)), *e));
                powers.push((Cow::Owned(q.shift_down(1)), *e));
            } else {
                powers.push((Cow::Borrowed(q), *e));
            }
        }
        powers.sort_by_key(|(q, _)| (!q.is_monomial(), q.len()));
        if field.characteristic() == 0 && !f.is_polynomial() {
            let denominator = |f: &Poly<F>| {
                let content = field.content(&[f.clone(), Poly::one(field)]);
                field.inv(&content).expect("it divides one")
            };
            for (q, e) in &mut powers {
                let scale = denominator(q);
                *q = Cow::Owned(q.scale(&scale));
                top = Cow::Owned(top.scale(&field.pow(&scale, *e)));
            }
            constant = denominator(&top);
            top = Cow::Owned(top.scale(&constant));
        }
        Self {
            top,
            constant: (constant != field.one()).then_some(constant),
            powers,
        }
    }
}

fn power(symbol: &str, k: i64) -> String {
    match k {
        1 => symbol.into(),
        _ => format!("{symbol}^{k}"),
    }
}

/// A factor times a power of a symbol. Here and below, a text that starts with `-` is negative.
fn term(factor: String, symbol: &str, k: i64) -> String {
    match &factor[..] {
        _ if k == 0 => factor,
        "1" => power(symbol, k),
        "-1" => format!("-{}", power(symbol, k)),
        _ => format!("{factor}*{}", power(symbol, k)),
    }
}

fn sum(mut terms: impl Iterator<Item = String>) -> String {
    let first = terms.next().unwrap_or_else(|| "0".into());
    terms.fold(first, |sum, term| match term.strip_prefix('-') {
        Some(opposite) => sum + " - " + opposite,
        None => sum + " + " + &term,
    })
}

fn polynomial<F: Written>(f: &Poly<F>) -> String {
    let terms = f.coeffs().iter().enumerate().rev();
    let terms = terms.filter(|(_, c)| !f.field().is_zero(c));
    sum(terms.map(|(k, c)| term(c.to_string(), "x", k as i64)))
}

/// A polynomial as a factor: a sum is in brackets, with its sign before them.
fn factor<F: Written>(f: &Poly<F>) -> String {
    match polynomial(f) {
        text if f.is_monomial() => text,
        text if text.starts_with('-') => format!("-({})", polynomial(&-f)),
        text => format!("({text})"),
    }
}

fn fraction<F: Written>(f: &Fraction<F>) -> String {
    if f.is_polynomial() {
        return polynomial(&f.numerator());
    }
    let quotient = WrittenFraction::of(f);
    let powers = quotient.powers.iter().map(|(q, e)| match q.is_monomial() {
        true => power("x", (q.len() - 1) as i64 * *e as i64),
        false => power(&factor(q), *e as i64),
    });
    let constant = quotient.constant.iter().map(ToString::to_string);
    let below: Vec<_> = constant.chain(powers).collect();
    match &below[..] {
        [single] => format!("{}/{single}", factor(&quotient.top)),
        _ => format!("{}/({})", factor(&quotient.top), below.join("*")),
    }
}

fn write<F: Field>(out: &mut Formatter, text: String, field: &F) -> fmt::Result {
    match field.characteristic() {
        0 => out.pad(&text),
        p => out.pad(&format!("{text} mod {p}")),
    }
}

impl<F: Written> Poly<FunctionField<F>> {
    /// As a polynomial in `symbol`, with the coefficients on the left.
    pub(crate) fn write_in(&self, symbol: &str, out: &mut Formatter) -> fmt::Result {
        let terms = self.coeffs().iter().enumerate().rev();
        let terms = terms.filter(|(_, f)| !f.is_zero()).map(|(k, f)| {
            if k > 0 && f.is_polynomial() {
                term(factor(&f.numerator()), symbol, k as i64)
            } else {
                term(fraction(f), symbol, k as i64)
            }
        });
        write(out, sum(terms), self.field())
    }
}

impl<K: Field> Matrix<K> {
    fn write_with(&self, entry: fn(&K::Elem) -> String, out: &mut Formatter) -> fmt::Result {
        let row = |i| self.row(i).iter().map(entry).collect::<Vec<_>>().join(", ");
        let rows: Vec<_> = (0..self.rows()).map(|i| format!("[{}]", row(i))).collect();
        write(out, format!("matrix([{}])", rows.join(", ")), self.field())
    }
}

impl<F: Written> Display for Poly<F> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write(out, polynomial(self), self.field())
    }
}

impl<F: Written> Display for Fraction<F> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write(out, fraction(self), self.field())
    }
}

impl<F: Written> Display for LaurentSeries<F> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let terms = self.terms().map(|(k, c)| term(c.to_string(), "x", k));
        let unknown = format!("O({})", power("x", self.precision()));
        write(out, sum(terms.chain([unknown])), self.field())
    }
}

/// As a polynomial in T.
impl<F: Written> Display for Poly<FunctionField<F>> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.write_in("T", out)
    }
}

impl<F: Written> Display for Matrix<F> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.write_with(ToString::to_string, out)
    }
}

impl<F: Written> Display for Matrix<FunctionField<F>> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.write_with(fraction, out)
    }
}
