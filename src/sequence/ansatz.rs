//! The linear systems behind a guess: which series are combined, and how much a solution proves.

use dashu_int::UBig;

use crate::arith::{Context, Field, Fp, Poly, Result};
use crate::arith::{Rows, approximants};
use crate::operator::Operator;

/// A fit needs this many more equations than unknowns.
pub(crate) const SURPLUS: usize = 10;

/// The known terms of a series that is not zero, as x^valuation·g(x^stride).
///
/// In x itself, a series in x^k would give k systems that have nothing in common, and one of them
/// could be short of equations while the total looks safe.
pub(super) struct Series {
    pub field: Fp,
    pub valuation: usize,
    pub stride: usize,
    /// The known terms of g.
    pub terms: Vec<u64>,
}

/// What the unknown polynomials multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// The y^(i), each times the least power of x that lowers exponents by `class` modulo the stride.
    Derivatives { class: usize },
    /// The x^i·y^(i), which span what the θ^i·y do.
    Euler,
    /// The powers of g.
    Powers,
    /// The powers of y, if its valuation is a multiple of the stride.
    WholePowers,
}

/// The equations and unknowns of a system that has a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The order of the solution, or its degree in T.
    pub order: usize,
    /// The equations, without those that zero terms make empty.
    pub equations: usize,
    /// The unknowns.
    pub unknowns: usize,
}

impl Evidence {
    /// How many more equations than unknowns there are: at least 10.
    ///
    /// ```
    /// use dfq::{Context, Fp, Limits};
    ///
    /// let guess = dfq::guess(&Fp::new(101)?, &[1; 20], Limits::default(), &Context::default())?;
    /// assert_eq!(guess.fit.unwrap().evidence.surplus(), 16);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn surplus(&self) -> usize {
        self.equations - self.unknowns
    }
}

/// The system Σ P_i·column_i = 0, in polynomials P_i in x^stride.
pub(super) struct Ansatz<'a> {
    series: &'a Series,
    columns: Vec<Poly<Fp>>,
    /// The bits of the terms of each column that no zero term of the series accounts for.
    masks: Vec<UBig>,
    /// The power of x that goes with each P_i in the equation of y.
    offsets: Vec<usize>,
    /// How many terms of every column are known.
    pub len: usize,
    /// The surplus that a solution needs.
    margin: usize,
}

impl Series {
    /// `None` if all terms are zero.
    pub fn new(field: &Fp, terms: &[u64]) -> Option<Self> {
        let valuation = terms.iter().position(|c| *c != 0)?;
        let places = (0..terms.len() - valuation).filter(|k| terms[valuation + k] != 0);
        let stride = places.fold(0, gcd).max(1);
        Some(Self {
            field: *field,
            valuation,
            stride,
            terms: terms[valuation..].iter().step_by(stride).copied().collect(),
        })
    }

    /// The system of this form with `order` + 1 columns.
    pub fn ansatz(&self, form: Form, order: usize, context: &Context) -> Result<Ansatz<'_>> {
        let bytes = 8.0 * (order as f64 + 1.0) * (self.terms.len() + self.valuation) as f64;
        context.reserve(bytes, "this guess", None)?;
        let stride = self.stride;
        match form {
            Form::Derivatives { class } => {
                let offsets = (0..=order).map(|i| (i + stride - class) % stride);
                self.derivatives(offsets.collect(), context)
            }
            Form::Euler => self.derivatives((0..=order).collect(), context),
            Form::Powers => {
                let offsets = (0..=order).rev().map(|i| i * self.valuation);
                self.powers(0, offsets.collect(), context)
            }
            Form::WholePowers => self.powers(self.valuation / stride, vec![0; order + 1], context),
        }
    }

    fn derivatives(&self, offsets: Vec<usize>, context: &Context) -> Result<Ansatz<'_>> {
        let (field, order) = (&self.field, offsets.len() - 1);
        let mut terms = self.terms.clone();
        let mut columns = Vec::new();
        // Each column starts this many terms later than the last one.
        let delay = |i: usize| (order + offsets[i] - i - offsets[order]) / self.stride;
        for i in 0..=order {
            context.check()?;
            columns.push(Poly::new(field, terms.clone()).shift_up(delay(i)));
            for (k, term) in terms.iter_mut().enumerate() {
                let exponent = (self.valuation + k * self.stride) as i64;
                *term = field.mul(term, &field.integer(exponent - i as i64));
            }
        }
        let known = self.terms.len();
        let empty = columns
            .iter()
            .filter_map(Poly::valuation)
            .fold(known, usize::min);
        let support = mask(&self.terms);
        // At the order p − 1 the columns separate the exponents modulo p, and the system falls into
        // p systems, each of which needs its surplus.
        let systems = if order as u64 + 1 == field.p() {
            order + 1
        } else {
            1
        };
        Ok(Ansatz {
            series: self,
            columns: columns.iter().map(|f| f.slice(empty..known)).collect(),
            masks: (0..=order)
                .map(|i| (&support << delay(i)) >> empty)
                .collect(),
            len: known - empty,
            margin: SURPLUS * systems,
            offsets,
        })
    }

    fn powers(&self, zeros: usize, offsets: Vec<usize>, context: &Context) -> Result<Ansatz<'_>> {
        let base = Poly::new(&self.field, self.terms.clone()).shift_up(zeros);
        let len = self.terms.len() + zeros;
        let mut columns = vec![Poly::one(&self.field)];
        for i in 1..offsets.len() {
            context.check()?;
            columns.push(columns[i - 1].mul_trunc(&base, len));
        }
        Ok(Ansatz {
            series: self,
            masks: columns.iter().map(|f| mask(f.coeffs())).collect(),
            columns,
            offsets,
            len,
            margin: SURPLUS,
        })
    }
}

pub(super) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The number whose bits tell the terms that are not zero.
fn mask(terms: &[u64]) -> UBig {
    let byte = |eight: &[u64]| {
        eight
            .iter()
            .rfold(0, |bits, c| bits << 1 | u8::from(*c != 0))
    };
    UBig::from_le_bytes(&terms.chunks(8).map(byte).collect::<Vec<_>>())
}

impl Ansatz<'_> {
    /// The largest degree of the P_i that leaves the surplus, if any does.
    pub fn max_degree(&self) -> Option<usize> {
        (self.len.checked_sub(self.margin)? / self.columns.len()).checked_sub(1)
    }

    /// Generators of the solutions up to this degree.
    pub fn solve(&self, degree: usize, context: &Context) -> Result<Rows> {
        let columns: Rows = self.columns.iter().map(|f| vec![f.clone()]).collect();
        context.stage("approximant basis", self.len as u64, || {
            approximants(&columns, self.len, degree, context)
        })
    }

    /// The coefficients of the equation of y that a solution stands for.
    pub fn equation(&self, solution: &[Poly<Fp>]) -> Vec<Poly<Fp>> {
        let coeff =
            |(f, offset): (&Poly<Fp>, &usize)| f.inflate(self.series.stride).shift_up(*offset);
        let mut coeffs: Vec<_> = solution.iter().zip(&self.offsets).map(coeff).collect();
        coeffs.truncate(
            coeffs
                .iter()
                .rposition(|f| !f.is_zero())
                .map_or(0, |i| i + 1),
        );
        let common = coeffs.iter().filter_map(Poly::valuation).min().unwrap_or(0);
        coeffs.iter().map(|f| f.shift_down(common)).collect()
    }

    /// The inverse of [`Self::equation`].
    pub fn solution(&self, coeffs: &[Poly<Fp>]) -> Option<Vec<Poly<Fp>>> {
        let top = *self.offsets.iter().max()?;
        let lifted = |(f, offset): (&Poly<Fp>, &usize)| f.shift_up(top - offset);
        let lifted: Vec<_> = coeffs.iter().zip(&self.offsets).map(lifted).collect();
        let common = lifted.iter().filter_map(Poly::valuation).min()?;
        let deflated = |f: &Poly<Fp>| f.shift_down(common).deflate(self.series.stride);
        lifted.iter().map(deflated).collect()
    }

    /// The size of the system of this solution's order and degree, if it has the surplus. The
    /// unknowns that are not zero must have it too, among the equations that they enter: a series
    /// with few terms has solutions that involve few.
    pub fn evidence(&self, solution: &[Poly<Fp>]) -> Option<Evidence> {
        let order = solution.iter().rposition(|f| !f.is_zero())?;
        let len = solution.iter().map(Poly::len).max()?;
        let known = UBig::ones(self.len);
        let any = self.masks[..=order]
            .iter()
            .fold(UBig::ZERO, |any, mask| any | mask);
        let equations = ((0..len).fold(UBig::ZERO, |all, j| all | &any << j) & &known).count_ones();
        let unknowns = (order + 1) * len;
        if order == 0 || equations < unknowns + self.margin {
            return None;
        }
        let used = solution
            .iter()
            .flat_map(Poly::coeffs)
            .filter(|c| **c != 0)
            .count();
        let mut entered = UBig::ZERO;
        let is_overdetermined = (0..len).any(|j| {
            for (f, mask) in solution.iter().zip(&self.masks) {
                if f.coeff(j) != 0 {
                    entered |= mask << j;
                }
            }
            (&entered & &known).count_ones() >= used + self.margin
        });
        is_overdetermined.then_some(Evidence {
            order,
            equations,
            unknowns,
        })
    }
}

/// The primitive operator of least degree, and of at most this order, that kills all the `series`
/// as far as their `len` terms tell, if there is one with [`SURPLUS`] equations to spare.
///
/// It is a guess: the caller proves it.
pub(crate) fn fitting_operator(
    series: &[Poly<Fp>],
    len: usize,
    order: usize,
    context: &Context,
) -> Result<Option<Operator<Fp>>> {
    let known = len.saturating_sub(order);
    let unknowns = (known * series.len()).saturating_sub(SURPLUS);
    let Some(degree) = (unknowns / (order + 1)).checked_sub(1) else {
        return Ok(None);
    };
    let mut derivatives = vec![series.to_vec()];
    for i in 0..order {
        context.check()?;
        derivatives.push(derivatives[i].iter().map(Poly::derivative).collect());
    }
    let rows = context.stage("approximant basis", known as u64, || {
        approximants(&derivatives, known, degree, context)
    })?;
    let operator = |row| Operator::from_polys(series[0].field(), row).primitive();
    Ok(rows.into_iter().next().map(operator))
}
