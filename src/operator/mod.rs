//! Linear differential operators with rational coefficients.

mod division;
mod euclid;
mod euler;
mod module;
mod product;
mod symmetric;
#[cfg(test)]
pub(crate) mod testing;

use std::ops::{Add, Neg, Sub};

use crate::arith::field::owned_operators;
use crate::arith::{
    Context, Error, Field, Fp, Fraction, Functions, Matrix, Poly, Rationals, Result,
};

/// An operator Σ l_i·D^i with rational functions l_i, where D·x = x·D + 1.
/// It has `+` and `-`; the product is [`Operator::compose`].
#[derive(Clone, Debug, PartialEq)]
pub struct Operator<F: Field> {
    /// The l_i, as the coefficients of a polynomial in D.
    symbol: Poly<Functions<F>>,
}

impl<F: Field> From<Fraction<F>> for Operator<F> {
    fn from(f: Fraction<F>) -> Self {
        Self::new(&f.field().clone(), vec![f])
    }
}

impl<F: Field> Operator<F> {
    /// From l_0, l_1, …
    pub fn new(field: &F, coeffs: Vec<Fraction<F>>) -> Self {
        Self {
            symbol: Poly::new(&Functions(field.clone()), coeffs),
        }
    }

    /// From polynomials l_0, l_1, …
    pub fn from_polys(field: &F, coeffs: Vec<Poly<F>>) -> Self {
        Self::new(field, coeffs.into_iter().map(Fraction::from).collect())
    }

    pub(crate) fn zero(field: &F) -> Self {
        Self::new(field, Vec::new())
    }

    /// f·D^k.
    pub(crate) fn monomial(f: Fraction<F>, k: usize) -> Self {
        Self {
            symbol: Self::from(f).symbol.shift_up(k),
        }
    }

    /// D^k.
    pub(crate) fn derivation(field: &F, k: usize) -> Self {
        Self::monomial(Fraction::one(field), k)
    }

    /// The field of the scalars.
    pub fn field(&self) -> &F {
        &self.symbol.field().0
    }

    /// l_0, l_1, …, up to the leading one.
    pub fn coeffs(&self) -> &[Fraction<F>] {
        self.symbol.coeffs()
    }

    /// l_i, for any i.
    pub(crate) fn coeff(&self, i: usize) -> Fraction<F> {
        self.symbol.coeff(i)
    }

    /// The operator read commutatively, as a polynomial in D.
    pub(crate) fn symbol(&self) -> &Poly<Functions<F>> {
        &self.symbol
    }

    pub(crate) fn from_symbol(symbol: Poly<Functions<F>>) -> Self {
        Self { symbol }
    }

    /// The highest power of D; `None` for zero.
    pub fn order(&self) -> Option<usize> {
        self.symbol.degree()
    }

    /// The order, for questions that the zero operator has no answer to.
    pub(crate) fn nonzero_order(&self) -> Result<usize> {
        self.order().ok_or(Error::ZeroOperator)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.symbol.is_zero()
    }

    pub(crate) fn leading(&self) -> Fraction<F> {
        self.symbol.leading()
    }

    /// f·L.
    pub(crate) fn scale(&self, f: &Fraction<F>) -> Self {
        Self {
            symbol: self.symbol.scale(f),
        }
    }

    /// Zero stays zero.
    pub(crate) fn monic(&self) -> Self {
        Self {
            symbol: self.symbol.monic(),
        }
    }

    pub(crate) fn map_coeffs(&self, f: impl FnMut(&Fraction<F>) -> Fraction<F>) -> Self {
        Self::new(self.field(), self.coeffs().iter().map(f).collect())
    }

    /// With x + a for x.
    pub(crate) fn translate(&self, a: &F::Elem, context: &Context) -> Result<Self> {
        let moved = |l: &Fraction<F>| context.check().map(|()| l.translate(a));
        let coeffs = self.coeffs().iter().map(moved).collect::<Result<_>>()?;
        Ok(Self::new(self.field(), coeffs))
    }

    /// The coefficients of [`Self::primitive`].
    pub(crate) fn primitive_coeffs(&self) -> Vec<Poly<F>> {
        let field = self.field();
        let (_, polys) = Fraction::common_denominator(field, self.coeffs());
        let common = polys
            .iter()
            .fold(Poly::zero(field), |common, l| common.gcd(l));
        let polys: Vec<_> = polys.iter().map(|l| l.div_exact(&common)).collect();
        match field.inv(&field.content(&polys)) {
            Some(scale) => polys.iter().map(|l| l.scale(&scale)).collect(),
            None => polys,
        }
    }

    /// The left multiple with coprime polynomial coefficients: over Q they have coprime integer
    /// coefficients and a positive leading one, modulo p the leading coefficient is monic.
    pub fn primitive(&self) -> Self {
        Self::from_polys(self.field(), self.primitive_coeffs())
    }

    /// Ones below the diagonal, and −l_i/l_r down the last column.
    pub fn companion(&self) -> Result<Matrix<Functions<F>>> {
        let (order, monic, functions) = (self.nonzero_order()?, self.monic(), self.symbol.field());
        let mut matrix = Matrix::zero(functions, order, order);
        for i in 0..order {
            matrix[(i, order - 1)] = -&monic.coeffs()[i];
            if i > 0 {
                matrix[(i, i - 1)] = functions.one();
            }
        }
        Ok(matrix)
    }

    /// The memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.symbol.bytes()
    }
}

impl Operator<Rationals> {
    /// The image modulo p, unless p divides a denominator.
    pub fn reduce(&self, field: &Fp) -> Result<Operator<Fp>> {
        let coeffs = self.coeffs().iter().map(|l| l.reduce(field));
        Ok(Operator::new(field, coeffs.collect::<Result<_>>()?))
    }
}

impl<F: Field> Add for &Operator<F> {
    type Output = Operator<F>;
    fn add(self, other: Self) -> Operator<F> {
        Operator {
            symbol: &self.symbol + &other.symbol,
        }
    }
}

impl<F: Field> Sub for &Operator<F> {
    type Output = Operator<F>;
    fn sub(self, other: Self) -> Operator<F> {
        Operator {
            symbol: &self.symbol - &other.symbol,
        }
    }
}

impl<F: Field> Neg for &Operator<F> {
    type Output = Operator<F>;
    fn neg(self) -> Operator<F> {
        Operator {
            symbol: -&self.symbol,
        }
    }
}

owned_operators!(Operator: Add add, Sub sub);
