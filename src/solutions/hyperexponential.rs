//! Solutions exp(∫u) for a fraction u, by their generalised exponents (Beke 1894; van Hoeij 1997).
//!
//! At each place such a solution has a generalised exponent of the operator that needs neither a
//! root of the local variable nor a new algebraic number. Call two exponents congruent if they
//! differ by an integer. A type is a choice of one congruence class at every singular place. Let v
//! be the fraction whose polar parts are the least exponents of those classes. The solutions of that
//! type are the P·exp(∫v) for polynomials P, and the residues of u add up to zero, which gives the
//! degree of P. Solutions of different types are independent.

use dashu_int::IBig;

use super::polynomial_part::polynomial_parts;
use crate::arith::{Context, Error, Factorable, Field, Fraction, Poly, Result};
use crate::local::{Exponent, Place, singular_places, small_fraction, unramified_exponents};
use crate::operator::Operator;

/// For each singular place, the index of a class.
pub(crate) type Type = Vec<usize>;

/// The classes of exponents that a hyperexponential solution can have at each singular place.
pub(crate) struct LocalTypes<F: Factorable> {
    operator: Operator<F>,
    places: Vec<(Place<F>, Vec<Class<F>>)>,
}

struct Class<F: Factorable> {
    least: Exponent<F>,
    /// The sum of the constant term of that exponent over the points of the place.
    trace: F::Elem,
}

impl<F: Factorable> LocalTypes<F> {
    /// For an operator of positive order.
    pub fn of(operator: &Operator<F>, context: &Context) -> Result<Self> {
        let operator = operator.primitive();
        let quiet = context.quiet();
        let singular = singular_places(&operator, &quiet)?.places;
        let mut places = Vec::new();
        context.stage("generalised exponents", singular.len() as u64, || {
            for place in singular {
                let classes = classes(unramified_exponents(&operator, &place, &quiet)?);
                let is_hopeless = classes.is_empty();
                places.push((place, classes));
                context.advance(1)?;
                if is_hopeless {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(Self { operator, places })
    }

    /// The number of types.
    pub fn count(&self) -> f64 {
        let counts = self.places.iter().map(|(_, classes)| classes.len() as f64);
        counts.product()
    }

    /// The types that leave P a natural number for its degree, as Fuchs's relation demands.
    pub fn admissible(&self, context: &Context) -> Result<Vec<Type>> {
        let count = self.count();
        let bytes = count * 8.0 * (self.places.len() + 3) as f64;
        let what = format!("a list of {count:.0} combinations of exponents");
        context.reserve(bytes, &what, None)?;
        let mut found = Vec::new();
        context.stage("combinations of exponents", count as u64, || {
            for mut number in 0..count as usize {
                let mut choice = Vec::new();
                for (_, classes) in &self.places {
                    choice.push(number % classes.len());
                    number /= classes.len();
                }
                if self.max_degree(&choice).is_some() {
                    found.push(choice);
                }
                context.advance(1)?;
            }
            Ok(())
        })?;
        found.sort();
        Ok(found)
    }

    /// The type of exp(∫u), if the operator has that exponent at each of its singular places.
    pub fn type_of(&self, u: &Fraction<F>, context: &Context) -> Result<Option<Type>> {
        let field = u.field();
        let first_order = Operator::new(field, vec![-u, Fraction::one(field)]).primitive();
        let mut choice = Vec::new();
        for (place, classes) in &self.places {
            let own = unramified_exponents(&first_order, place, &context.quiet())?;
            let holds_it = |class: &Class<F>| integer_gap(&own[0], &class.least).is_some();
            let Some(index) = classes.iter().position(holds_it) else {
                return Ok(None);
            };
            choice.push(index);
        }
        Ok(Some(choice))
    }

    /// The logarithmic derivatives of a basis of the solutions of these distinct types.
    pub fn solutions(&self, types: &[Type], context: &Context) -> Result<Vec<Fraction<F>>> {
        let quiet = context.quiet();
        let mut found = Vec::new();
        context.stage("polynomial parts", types.len() as u64, || {
            for choice in types {
                if let Some(max_degree) = self.max_degree(choice) {
                    let mut v = Fraction::zero(self.operator.field());
                    for (place, class) in self.chosen(choice) {
                        v = v + polar_part(place, &class.least)?;
                    }
                    for part in polynomial_parts(&self.operator, &v, &max_degree, &quiet)? {
                        found.push(Fraction::reduced(&part.derivative(), &part) + &v);
                    }
                }
                context.advance(1)?;
            }
            Ok(())
        })?;
        Ok(found)
    }

    fn chosen(&self, choice: &[usize]) -> impl Iterator<Item = (&Place<F>, &Class<F>)> {
        let pairs = self.places.iter().zip(choice);
        pairs.map(|((place, classes), &index)| (place, &classes[index]))
    }

    /// The bound for the degree of P, if it is a natural number.
    fn max_degree(&self, choice: &[usize]) -> Option<IBig> {
        let field = self.operator.field();
        let traces = self.chosen(choice).map(|(_, class)| &class.trace);
        let degree = traces.fold(field.zero(), |degree, trace| field.sub(&degree, trace));
        as_integer(field, &degree).filter(|degree| *degree >= IBig::ZERO)
    }
}

fn as_integer<F: Factorable>(field: &F, a: &F::Elem) -> Option<IBig> {
    let fraction = small_fraction(field, a);
    fraction.is_int().then(|| fraction.numerator().clone())
}

/// a − b, if that is an integer.
fn integer_gap<F: Factorable>(a: &Exponent<F>, b: &Exponent<F>) -> Option<IBig> {
    let gap = a.field.as_base(&a.field.sub(&a.constant, &b.constant))?;
    as_integer(a.field.base(), &gap).filter(|_| a.polar == b.polar)
}

fn classes<F: Factorable>(exponents: Vec<Exponent<F>>) -> Vec<Class<F>> {
    let mut least: Vec<Exponent<F>> = Vec::new();
    for exponent in exponents {
        let mut known = least.iter_mut();
        match known.find_map(|other| Some((integer_gap(&exponent, other)?, other))) {
            Some((gap, other)) if gap < IBig::ZERO => *other = exponent,
            Some(_) => {}
            None => least.push(exponent),
        }
    }
    let class = |least: Exponent<F>| Class {
        trace: least.trace(),
        least,
    };
    least.into_iter().map(class).collect()
}

/// What a generalised exponent at a place adds to the partial fractions of y'/y.
///
/// At infinity that is the polynomial part. At the roots α of q it is the sum over α and k of
/// c_k(α)/(x − α)^(k+1). The sum of the c(α)/(x − α) is (c·q' mod q)/q, and its derivatives give the
/// higher powers.
fn polar_part<F: Factorable>(place: &Place<F>, exponent: &Exponent<F>) -> Result<Fraction<F>> {
    let field = exponent.field.base();
    let polar = exponent.polar.coeffs();
    let Some(q) = place.polynomial() else {
        let coeffs = polar.iter().skip(1).map(|c| field.neg(&c.coeff(0)));
        return Ok(Poly::new(field, coeffs.collect()).into());
    };
    let simple_poles = |c: &Poly<F>| Fraction::reduced(&(q.derivative() * c).rem(q), q);
    let mut higher = Fraction::zero(field);
    for (k, c) in polar.iter().enumerate().skip(1).rev() {
        let Some(scale) = field.inv(&field.integer(-(k as i64))) else {
            let text =
                format!("an exponential part has a pole of order {k}; choose a prime above it");
            return Err(Error::Domain(text));
        };
        higher = (simple_poles(c) + higher).derivative().scale(&scale);
    }
    Ok(simple_poles(&exponent.constant) + higher)
}
