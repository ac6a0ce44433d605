//! From images modulo primes back to Q.

use super::{Builtin, Call, Subject, exact};
use crate::arith::modular::{
    Reconstruction, SPARE_BITS, reconstruct_fraction, reconstruct_polynomial,
};
use crate::arith::series::LaurentSeries;
use crate::arith::{Context, Fp, Poly, Rationals};
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::Name;
use crate::value::{Algebraic, Expansion, Ground, Shape, Value, common_field, shared_variable};

pub const SUBJECT: Subject = Subject {
    name: "reconstruction",
    summary: "From images modulo primes back to Q",
    builtins: &[Builtin {
        name: "reconstruct",
        parameters: &[exact("images"), exact("integers").named("true")],
        summary: "The value over Q of least height that has this list of images modulo different primes, or none. \
                  It is a number, function, operator, matrix, series or list. \
                  Operators count up to a factor, and come out primitive. `integers = true` seeks only integers. \
                  Each coefficient needs 16 bits to spare, and the result is still a guess.",
        cost: "quasi-linear",
        example: "reconstruct([x^2 - 22/7 mod p for p in [32749, 32719]])",
        run: reconstruct,
    }],
};

fn reconstruct(call: &mut Call) -> Result<Value> {
    let list = call.list(0)?;
    let mut images = Vec::new();
    for (position, image) in list.items().iter().enumerate() {
        let Some(field) = common_field([image]).map_err(|error| call.blame(0, error))? else {
            let text = format!(
                "image {position} is {}, and not modulo a prime",
                image.described()
            );
            let hint = match image {
                Value::Nothing => "a search found nothing modulo that prime: leave it out",
                _ => "list the images of one value, as in [f mod p for p in [32749, 32719]]",
            };
            return Err(call.blame(0, Error::new(text).with_hint(hint)));
        };
        images.push((field, image));
    }
    if images.is_empty() {
        return Err(call.blame(0, Error::new("there is no image")));
    }
    let source = "Wang 1981; Monagan 2004";
    call.context().algorithm("rational reconstruction", source, || {
        "the Chinese remainder theorem joins the images, and a large quotient in Euclid's algorithm shows each fraction".into()
    });
    let mut lift = Lift {
        integers: call.flag(1)?,
        spare_bits: usize::MAX,
        context: call.context(),
    };
    let primes = match images.len() {
        1 => "1 prime".into(),
        count => format!("{count} primes"),
    };
    let (value, note) = match lift.value(&images) {
        Ok(value) => {
            let bits = lift.spare_bits;
            let note = format!(
                "this is a guess, not a theorem: it has the images modulo {primes}, and each coefficient has at least {bits} bits to spare"
            );
            (value, note)
        }
        Err(Stop::TooFewPrimes) => (
            Value::Nothing,
            format!(
                "nothing is reconstructed from {primes}: that is too few, or an image is wrong. Each coefficient needs {SPARE_BITS} bits to spare"
            ),
        ),
        Err(Stop::UnlikeShapes) => (
            Value::Nothing,
            "nothing is reconstructed: the images have unlike shapes. Compare their types, lengths, orders and degrees, and leave out the primes that differ".into(),
        ),
        Err(Stop::Failed(error)) => return Err(call.blame(0, error)),
    };
    call.caller.host_mut().note(&note);
    Ok(value)
}

/// Why there is no value.
enum Stop {
    TooFewPrimes,
    UnlikeShapes,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

type Lifted<T> = std::result::Result<T, Stop>;

/// The images of one value, each with its field.
type Images<'a> = [(Fp, &'a Value)];

/// The walk through a value, which keeps the fewest bits that any part had to spare.
struct Lift<'a> {
    integers: bool,
    spare_bits: usize,
    context: &'a Context,
}

/// What `view` sees in each image, if it sees something in all.
fn alike<'a, A, T>(images: &'a [A], view: impl FnMut(&'a A) -> Option<T>) -> Lifted<Vec<T>> {
    let views: Option<_> = images.iter().map(view).collect();
    views.ok_or(Stop::UnlikeShapes)
}

fn variable<'a>(mut names: impl Iterator<Item = &'a Option<Name>>) -> Result<Option<Name>> {
    names.try_fold(None, |known, name| {
        shared_variable(known.as_ref(), name.as_ref())
    })
}

impl Lift<'_> {
    fn accept<T>(&mut self, reconstruction: Reconstruction<T>) -> Lifted<T> {
        match reconstruction {
            Reconstruction::Found { value, spare_bits } => {
                self.spare_bits = self.spare_bits.min(spare_bits);
                Ok(value)
            }
            Reconstruction::TooFewPrimes => Err(Stop::TooFewPrimes),
            Reconstruction::UnlikeShapes => Err(Stop::UnlikeShapes),
        }
    }

    fn value(&mut self, images: &Images) -> Lifted<Value> {
        self.context.check()?;
        match images[0].1 {
            Value::List(_) => self.list(images),
            Value::Series(_) => self.series(images),
            _ if images.iter().all(|(_, image)| image.is_scalar()) => {
                let rows: Vec<_> = images
                    .iter()
                    .map(|(f, v)| (*f, std::slice::from_ref(*v)))
                    .collect();
                Ok(self.numbers(&rows)?.swap_remove(0))
            }
            first if first.is_algebraic() => self.algebraic(images),
            first => Err(Error::new(format!("{} has no value over Q", first.described())).into()),
        }
    }

    /// Coefficients in a row, where a leading zero is no difference of shape.
    fn coefficients(&mut self, images: &[Poly<Fp>]) -> Lifted<Poly<Rationals>> {
        match reconstruct_polynomial(images, self.integers, self.context)? {
            Reconstruction::UnlikeShapes => Err(Stop::TooFewPrimes),
            found => self.accept(found),
        }
    }

    /// Rows of numbers of one length. They go together, since they often share a denominator.
    fn numbers(&mut self, rows: &[(Fp, &[Value])]) -> Lifted<Vec<Value>> {
        let mut images = Vec::new();
        for (field, row) in rows {
            let residues = row.iter().map(|item| field.constant_of(item));
            let residues = residues.collect::<Result<Option<_>>>()?;
            images.push(Poly::new(field, residues.ok_or(Stop::UnlikeShapes)?));
        }
        let found = self.coefficients(&images)?;
        Ok((0..rows[0].1.len())
            .map(|k| Value::Number(found.coeff(k)))
            .collect())
    }

    fn list(&mut self, images: &Images) -> Lifted<Value> {
        let rows = alike(images, |(field, image)| match image {
            Value::List(list) if image.item_count() == images[0].1.item_count() => {
                Some((*field, list.items()))
            }
            _ => None,
        })?;
        if rows.iter().all(|(_, row)| row.iter().all(Value::is_scalar)) {
            return Ok(Value::list(self.numbers(&rows)?)?);
        }
        let mut items = Vec::new();
        for k in 0..rows[0].1.len() {
            let column: Vec<_> = rows.iter().map(|(field, row)| (*field, &row[k])).collect();
            items.push(self.value(&column)?);
        }
        Ok(Value::list(items)?)
    }

    /// The result is known as far as all the images are.
    fn series(&mut self, images: &Images) -> Lifted<Value> {
        let values = alike(images, |(_, image)| match image {
            Value::Series(value) => Some(value),
            _ => None,
        })?;
        let all = alike(&values, |value| match &value.expansion {
            Expansion::Modular(series) => Some(series),
            Expansion::Rational(_) => None,
        })?;
        let precision = all.iter().map(|f| f.precision()).fold(i64::MAX, i64::min);
        let start = all
            .iter()
            .filter_map(|f| f.valuation())
            .fold(precision, i64::min);
        let last_terms = all.iter().filter_map(|f| f.terms().next_back());
        let end = last_terms
            .fold(start, |end, (k, _)| end.max(k + 1))
            .min(precision);
        let bytes = 64.0 * (end - start) as f64 * all.len() as f64;
        self.context.reserve(bytes, "this series", None)?;
        let known = |f: &&LaurentSeries<Fp>| {
            Poly::new(f.field(), (start..end).filter_map(|k| f.coeff(k)).collect())
        };
        let terms = self.coefficients(&all.iter().map(known).collect::<Vec<_>>())?;
        let variable = variable(values.iter().map(|value| &value.variable))?;
        let series = LaurentSeries::new(terms, start, precision)?;
        Ok(Rationals::wrap_series(variable, series))
    }

    fn algebraic(&mut self, images: &Images) -> Lifted<Value> {
        let mut all = Vec::new();
        for (field, image) in images {
            if !image.is_algebraic() || matches!(image, Value::Series(_)) {
                return Err(Stop::UnlikeShapes);
            }
            all.push(field.import(image)?.expanded(self.context)?);
        }
        let variable = variable(all.iter().map(|image| &image.variable))?;
        let first = &all[0].shape;
        let shape = if let Shape::Operator(_) = first {
            let operators = alike(&all, |image| match &image.shape {
                Shape::Operator(operator) => Some(operator.clone()),
                _ => None,
            })?;
            let found = Operator::reconstruct(&operators, self.integers, self.context)?;
            Shape::Operator(self.accept(found)?)
        } else {
            let parts = alike(&all, |image| {
                let is_like = match (first, &image.shape) {
                    (Shape::Matrix(a), Shape::Matrix(b)) => a.rows() == b.rows(),
                    (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
                };
                Some(image.shape.parts())
                    .filter(|parts| is_like && parts.len() == first.parts().len())
            })?;
            let mut index = 0;
            first.try_map(&Rationals, |_| {
                let column: Vec<_> = parts.iter().map(|row| row[index].clone()).collect();
                index += 1;
                self.accept(reconstruct_fraction(&column, self.integers, self.context)?)
            })?
        };
        Ok(Algebraic::new(variable, shape).into())
    }
}
