//! Sums, products and quotients of values.

use dashu_ratio::RBig;

use super::size::WORKING_COPIES;
use super::{Algebraic, Ground, Shape, SizeBound, Value, common_field, number_bits, over_field};
use crate::arith::{self, Context, Field, Fraction, FunctionField, Matrix, Poly, Rationals};
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};

/// Arithmetic on values of any types, within a memory budget.
#[derive(Clone, Copy)]
pub struct Calculator<'a> {
    pub context: &'a Context,
    /// Operators multiply as polynomials in x and D.
    pub commutative: bool,
}

fn mismatch(verb: &str, a: &Value, b: &Value) -> Error {
    let error = Error::new(format!(
        "cannot {verb} {} and {}",
        a.described(),
        b.described()
    ));
    match (a, b) {
        (Value::Builtin(_) | Value::Function(_), _)
        | (_, Value::Builtin(_) | Value::Function(_)) => {
            error.with_hint("a function takes its arguments in round brackets")
        }
        (Value::List(_), Value::List(_)) => {
            error.with_hint("`matrix(rows)` makes a matrix, and `concat` joins lists")
        }
        _ if a.is_operator() && b.is_matrix() => {
            error.with_hint("apply(L, M) applies an operator to each entry")
        }
        _ => error,
    }
}

fn dimensions<K: Field>(m: &Matrix<K>) -> String {
    format!("{}×{}", m.rows(), m.cols())
}

impl Calculator<'_> {
    pub fn negate(self, a: &Value) -> Result<Value> {
        match a {
            Value::Number(n) => Ok(Value::Number(-n)),
            Value::List(list) => Value::try_list(list.items().iter().map(|item| self.negate(item))),
            _ if a.is_algebraic() => self.multiply(&Value::integer(-1), a),
            _ => Err(Error::new(format!("cannot negate {}", a.described()))),
        }
    }

    pub fn add(self, a: &Value, b: &Value) -> Result<Value> {
        match (a, b) {
            (Value::Number(m), Value::Number(n)) => Ok(Value::Number(Rationals.add(m, n))),
            (Value::Residue(field, m), Value::Residue(other, n)) if field == other => {
                Ok(field.scalar(field.add(m, n)))
            }
            (Value::Text(m), Value::Text(n)) => {
                self.context
                    .reserve(2.0 * (m.len() + n.len()) as f64, "this string", None)?;
                Ok(Value::Text(format!("{m}{n}").into()))
            }
            (Value::List(u), Value::List(v)) if u.items().len() == v.items().len() => {
                Value::try_list(u.items().iter().zip(v.items()).map(|(a, b)| self.add(a, b)))
            }
            (Value::List(_), Value::List(_)) => Err(Error::new(
                "lists add item by item, and these differ in length",
            )
            .with_hint("`concat` joins lists")),
            (Value::Series(_), other) | (other, Value::Series(_)) if other.is_algebraic() => {
                self.add_series(a, b)
            }
            _ if a.is_algebraic() && b.is_algebraic() => {
                over_field!([a, b], |field| self.combine(field, a, b, "add", add_shapes))
            }
            _ => Err(mismatch("add", a, b)),
        }
    }

    pub fn multiply(self, a: &Value, b: &Value) -> Result<Value> {
        match (a, b) {
            (Value::Number(m), Value::Number(n)) => self.multiply_numbers(m, n).map(Value::Number),
            (Value::Residue(field, m), Value::Residue(other, n)) if field == other => {
                Ok(field.scalar(field.mul(m, n)))
            }
            (_, Value::List(v)) if a.is_matrix() => {
                let column = v.items().iter().map(|entry| vec![entry.clone()]).collect();
                self.multiply(a, &self.matrix(column)?)?.parts()
            }
            (Value::List(v), _) if b.is_matrix() => self
                .multiply(&self.matrix(vec![v.items().to_vec()])?, b)?
                .parts(),
            (_, Value::List(v)) if a.is_algebraic() => {
                self.bounded_list(v.items().iter().map(|b| self.multiply(a, b)))
            }
            (Value::List(v), _) if b.is_algebraic() => {
                self.bounded_list(v.items().iter().map(|a| self.multiply(a, b)))
            }
            (Value::Series(_), other) | (other, Value::Series(_)) if other.is_algebraic() => {
                self.multiply_series(a, b)
            }
            _ if a.is_algebraic() && b.is_algebraic() => {
                over_field!([a, b], |field| self.combine(
                    field,
                    a,
                    b,
                    "multiply",
                    |a, b| self.multiply_shapes(a, b)
                ))
            }
            _ => Err(mismatch("multiply", a, b)),
        }
    }

    /// Collects items that may each fit the memory budget, while their list does not.
    fn bounded_list(self, items: impl Iterator<Item = Result<Value>>) -> Result<Value> {
        let mut list = super::List::default();
        for item in items {
            list.push(item?, self.context)?;
        }
        Ok(list.into())
    }

    pub fn multiply_numbers(self, m: &RBig, n: &RBig) -> Result<RBig> {
        self.context.reserve(
            WORKING_COPIES * (number_bits(m) + number_bits(n)) / 8.0,
            "this product",
            None,
        )?;
        Ok(Rationals.mul(m, n))
    }

    pub fn divide(self, a: &Value, b: &Value) -> Result<Value> {
        if !b.is_algebraic() {
            return Err(mismatch("divide", a, b));
        }
        // A divisor over Q is reduced first, so that a multiple of p is seen to be zero.
        let inverse = match common_field([a, b])? {
            Some(field) if b.field().is_none() => self.inverse(&b.reduce(&field)?),
            _ => self.inverse(b),
        };
        self.multiply(a, &inverse?)
    }

    pub fn inverse(self, a: &Value) -> Result<Value> {
        if let Value::Series(series) = a {
            return self.series_power(series, &RBig::NEG_ONE);
        }
        over_field!([a], |field| {
            let value = field.import(a)?;
            let shape = match (&value.shape, value.shape.as_function()) {
                (_, Some(f)) => Shape::Function(
                    f.inverse()
                        .ok_or_else(|| zero_divisor(field.characteristic()))?,
                ),
                (Shape::Matrix(m), _) => {
                    m.require_square()?;
                    let singular =
                        || Error::new("this matrix has no inverse: its determinant is zero");
                    Shape::Matrix(m.inverse(self.context)?.ok_or_else(singular)?)
                }
                (Shape::Operator(_), _) => {
                    return Err(Error::new("cannot divide by an operator")
                        .with_hint("rdiv(A, B) and ldiv(A, B) divide with a remainder"));
                }
                _ => return Err(Error::new("cannot divide by a polynomial in T")),
            };
            Ok(settle(value.with(shape), a.is_scalar()))
        })
    }

    /// The matrix with these rows of numbers and functions.
    pub fn matrix(self, rows: Vec<Vec<Value>>) -> Result<Value> {
        let width = rows.first().map_or(0, Vec::len);
        if let Some(at) = rows.iter().position(|row| row.len() != width) {
            let found = rows[at].len();
            return Err(Error::new(format!(
                "the rows differ in length: row 0 has {width} entries, row {at} has {found}"
            )));
        }
        over_field!(rows.iter().flatten(), |field| {
            let (like, entries) = self.functions(field, rows.iter().flatten())?;
            let matrix = Matrix::from_entries(&FunctionField(*field), rows.len(), width, entries);
            Ok(like.with(Shape::Matrix(matrix)).into())
        })
    }

    /// Values as functions with one variable and stride, and a value that has these.
    pub fn functions<'v, F: Ground>(
        self,
        field: &F,
        values: impl IntoIterator<Item = &'v Value>,
    ) -> Result<(Algebraic<F>, Vec<Fraction<F>>)> {
        let import = |value: &Value| {
            let imported = value
                .is_algebraic()
                .then(|| field.import(value))
                .transpose()?;
            let function =
                imported.and_then(|a| Some(a.with(Shape::Function(a.shape.as_function()?))));
            function.ok_or_else(|| {
                Error::new(format!(
                    "expected a number or a function, found {}",
                    value.described()
                ))
            })
        };
        let mut imported = values.into_iter().map(import).collect::<Result<Vec<_>>>()?;
        Algebraic::align(&mut imported, self.context)?;
        let functions = imported
            .iter()
            .flat_map(|a| a.shape.parts())
            .cloned()
            .collect();
        Ok((
            imported
                .pop()
                .map_or_else(|| field.import(&Value::integer(0)), Ok)?,
            functions,
        ))
    }

    /// As [`Self::functions`], with a stride of 1.
    pub fn expanded_functions<F: Ground>(
        self,
        field: &F,
        values: &[Value],
    ) -> Result<(Algebraic<F>, Vec<Fraction<F>>)> {
        let (like, functions) = self.functions(field, values)?;
        let row =
            Matrix::from_entries(&FunctionField(field.clone()), 1, functions.len(), functions);
        let expanded = like.with(Shape::Matrix(row)).expanded(self.context)?;
        let functions = expanded.shape.parts().to_vec();
        Ok((expanded, functions))
    }

    fn combine<F: Ground>(
        self,
        field: &F,
        a: &Value,
        b: &Value,
        verb: &str,
        operation: impl FnOnce(&Shape<F>, &Shape<F>) -> Result<Option<Shape<F>>>,
    ) -> Result<Value> {
        let mut pair = [field.import(a)?, field.import(b)?];
        Algebraic::align(&mut pair, self.context)?;
        let shape =
            operation(&pair[0].shape, &pair[1].shape)?.ok_or_else(|| mismatch(verb, a, b))?;
        Ok(settle(pair[0].with(shape), a.is_scalar() && b.is_scalar()))
    }

    fn multiply_shapes<F: Ground>(self, a: &Shape<F>, b: &Shape<F>) -> Result<Option<Shape<F>>> {
        let (left, right) = (SizeBound::of(a), SizeBound::of(b));
        let mut size = left.times(right, left.parts + right.parts - 1.0);
        match (a, b) {
            (Shape::Matrix(m), Shape::Matrix(n)) => size.parts = m.rows() as f64 * n.cols() as f64,
            (Shape::Function(_), _) => {
                size.parts = b.parts().iter().filter(|part| !part.is_zero()).count() as f64
            }
            (Shape::Operator(_), _) if !b.has_constant_coefficients() => {
                // Each derivative makes new terms, and raises the degree of a denominator.
                size.terms *= left.parts;
                if !b.parts().iter().all(Fraction::is_polynomial) {
                    size.degree += left.parts * right.degree;
                }
            }
            _ => {}
        }
        size.reserve::<F>("this product", self.context)?;
        let compose = |l: &Operator<F>, m: &Operator<F>| -> Result<_> {
            Ok(Shape::Operator(match self.commutative {
                true => Operator::from_symbol(l.symbol() * m.symbol()),
                false => l.compose(m, self.context)?,
            }))
        };
        Ok(Some(match (a, b) {
            (Shape::Function(f), _) => b.map(|part| {
                if part.is_zero() {
                    part.clone()
                } else {
                    f * part
                }
            }),
            (Shape::Operator(l), Shape::Function(f)) if f.as_constant().is_none() => {
                compose(l, &f.clone().into())?
            }
            (_, Shape::Function(f)) => a.map(|part| part * f),
            (Shape::Operator(l), Shape::Operator(m)) => compose(l, m)?,
            (Shape::Charpoly(c), Shape::Charpoly(d)) => Shape::Charpoly(c * d),
            (Shape::Matrix(m), Shape::Matrix(n)) if m.cols() == n.rows() => Shape::Matrix(m * n),
            (Shape::Matrix(m), Shape::Matrix(n)) => {
                return Err(Error::new(format!(
                    "cannot multiply a {} matrix by a {} one",
                    dimensions(m),
                    dimensions(n)
                )));
            }
            _ => return Ok(None),
        }))
    }
}

impl Value {
    /// The rows of a matrix, as a list of lists.
    pub(crate) fn rows(&self) -> Result<Option<Value>> {
        if !self.is_matrix() {
            return Ok(None);
        }
        over_field!([self], |field| {
            let whole = field.import(self)?;
            let Shape::Matrix(m) = &whole.shape else {
                return Ok(None);
            };
            Value::try_list((0..m.rows()).map(|i| whole.list(m.row(i).to_vec()))).map(Some)
        })
    }

    /// The coefficients of an operator or of a polynomial in T, or the entries of a matrix.
    pub(crate) fn parts(&self) -> Result<Value> {
        over_field!([self], |field| {
            let whole = field.import(self)?;
            Value::list(whole.shape.parts().iter().map(|f| whole.part(f.clone())))
        })
    }
}

/// Arithmetic on numbers alone gives a number.
pub(super) fn settle<F: Ground>(result: Algebraic<F>, scalar: bool) -> Value {
    scalar
        .then(|| result.as_scalar())
        .flatten()
        .unwrap_or_else(|| result.into())
}

pub(super) fn zero_divisor(p: u64) -> Error {
    match p {
        0 => arith::Error::DivisionByZero.into(),
        _ => Error::new(format!(
            "division by zero: the denominator is divisible by {p}"
        )),
    }
}

/// A function as a value of the type of `like`: for a square matrix, a multiple of the identity.
pub(super) fn promote<F: Field>(f: &Fraction<F>, like: &Shape<F>) -> Option<Shape<F>> {
    let functions = FunctionField(f.field().clone());
    Some(match like {
        Shape::Function(_) => Shape::Function(f.clone()),
        Shape::Operator(_) => Shape::Operator(f.clone().into()),
        Shape::Charpoly(_) => Shape::Charpoly(Poly::constant(&functions, f.clone())),
        Shape::Matrix(m) if f.is_zero() => {
            Shape::Matrix(Matrix::zero(&functions, m.rows(), m.cols()))
        }
        Shape::Matrix(m) if m.rows() == m.cols() => {
            Shape::Matrix(Matrix::identity(&functions, m.rows()).scale(f))
        }
        Shape::Matrix(_) => return None,
    })
}

fn add_shapes<F: Field>(a: &Shape<F>, b: &Shape<F>) -> Result<Option<Shape<F>>> {
    Ok(Some(match (a, b) {
        (Shape::Function(f), Shape::Function(g)) => Shape::Function(f + g),
        (Shape::Operator(l), Shape::Operator(m)) => Shape::Operator(l + m),
        (Shape::Charpoly(c), Shape::Charpoly(d)) => Shape::Charpoly(c + d),
        (Shape::Matrix(m), Shape::Matrix(n)) if (m.rows(), m.cols()) == (n.rows(), n.cols()) => {
            Shape::Matrix(m + n)
        }
        (Shape::Matrix(m), Shape::Matrix(n)) => {
            return Err(Error::new(format!(
                "cannot add a {} matrix and a {} one",
                dimensions(m),
                dimensions(n)
            )));
        }
        (Shape::Function(f), other) | (other, Shape::Function(f)) => {
            return promote(f, other).map_or(Ok(None), |promoted| add_shapes(&promoted, other));
        }
        _ => return Ok(None),
    }))
}
