//! From terms to equations, and back.

use super::{Builtin, Call, Subject, exact, value};
use crate::arith::{Field, FunctionField, Poly};
use crate::sequence::{self, Guess, Limits, SURPLUS, Size};
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::Kind;
use crate::value::{Algebraic, Form, Ground, Shape, Value, over_field};

/// A note lists at most this many of the sizes that were ruled out.
const LISTED_SIZES: usize = 5;

pub const SUBJECT: Subject = Subject {
    name: "sequences",
    summary: "Terms of series, recurrences, and equations guessed from terms",
    builtins: &[
        Builtin {
            name: "terms",
            parameters: &[
                value("L"),
                value("start"),
                exact("n"),
                exact("modulus").named("m"),
            ],
            summary: "The first n coefficients of the power series solution that begins with the list `start`. The origin may be singular. Modulo p it stops where the recurrence would divide by p. For L over Q and a prime power m, `modulus = m` gives the true terms as integers from 0 to m - 1, also past those divisions.",
            cost: "n*r*(r + d) operations on numbers",
            example: "terms((1 - 4*x)*D - 2, [1], 8)",
            run: |call| {
                if call.has(3) {
                    return super::congruences::terms(call);
                }
                over_field!(call.values(), |field| {
                    let (_, [operator]) = call.operators(field)?;
                    let (start, len) = (numbers(call, field, 1)?, call.natural(2)?);
                    let bytes =
                        len as f64 * (size_of::<Value>() + size_of_val(&field.zero())) as f64;
                    call.context()
                        .reserve(bytes, "a list of this length", Some("term"))?;
                    let terms = sequence::terms(&operator, &start, len, call.context())?;
                    Value::list(terms.into_iter().map(|term| field.scalar(term)))
                })
            },
        },
        Builtin {
            name: "term",
            parameters: &[
                value("L"),
                value("start"),
                exact("n"),
                exact("modulus").named("m"),
            ],
            summary: "The coefficient of x^n alone, in the series of `terms`, and with the same `modulus`.",
            cost: "about √n modulo p; over Q, products of numbers of n*r*log(n) bits, and one gcd",
            example: "term((1 - 4*x)*D - 2 mod 1000003, [1], 500000)",
            run: |call| {
                if call.has(3) {
                    return super::congruences::term(call);
                }
                over_field!(call.values(), |field| {
                    let (_, [operator]) = call.operators(field)?;
                    let (start, index) = (numbers(call, field, 1)?, call.natural(2)?);
                    Ok(field.scalar(sequence::term(&operator, &start, index, call.context())?))
                })
            },
        },
        Builtin {
            name: "guess",
            parameters: &[
                value("a"),
                exact("order").named("r"),
                exact("degree").named("d"),
            ],
            summary: "The primitive operator of least order that it finds to fit all terms of the list or series a, or none. A fit has at least 10 more equations than unknowns, and is still no proof. `order` and `degree` bound the systems that are tried.",
            cost: "quasi-linear in n, times r^2, for each order r that it tries",
            example: "guess([binomial(2*k, k) for k in 0..19])",
            run: |call| {
                over_field!(&call.values()[..1], |field| {
                    let (terms, limits) = (given_terms(call, field)?, limits(call)?);
                    let guess = sequence::guess(field, &terms, limits, call.context())?;
                    Ok(equation(
                        call,
                        field,
                        &terms,
                        Sought::Operator,
                        guess.map(Shape::Operator),
                    ))
                })
            },
        },
        Builtin {
            name: "guess_algebraic",
            parameters: &[
                value("a"),
                exact("order").named("r"),
                exact("degree").named("d"),
            ],
            summary: "An irreducible polynomial in T that has the series of the list a as a root, as far as its terms tell, or none. It is a guess, as that of `guess` is. `order` bounds the degree in T, and `degree` that in x.",
            cost: "quasi-linear in n, times r^2, for each degree r in T that it tries",
            example: "guess_algebraic([binomial(2*k, k)/(k + 1) for k in 0..19])",
            run: |call| {
                over_field!(&call.values()[..1], |field| {
                    let (terms, limits) = (given_terms(call, field)?, limits(call)?);
                    let guess = sequence::guess_algebraic(field, &terms, limits, call.context())?;
                    Ok(equation(
                        call,
                        field,
                        &terms,
                        Sought::Polynomial,
                        guess.map(Shape::Charpoly),
                    ))
                })
            },
        },
        Builtin {
            name: "guess_recurrence",
            parameters: &[
                value("a"),
                exact("order").named("s"),
                exact("degree").named("d"),
            ],
            summary: "The recurrence of least order that it finds to fit all terms of the list a, or none: coprime polynomials [c_0, …, c_s] in n, as `recurrence` gives them. It is a guess, as that of `guess` is. `order` bounds s, and `degree` the degree in n.",
            cost: "n^2*s for each order s that it tries",
            example: "guess_recurrence([binomial(2*k, k) for k in 0..19])",
            run: |call| {
                over_field!(&call.values()[..1], |field| {
                    let (terms, limits) = (given_terms(call, field)?, limits(call)?);
                    let guess = sequence::guess_recurrence(field, &terms, limits, call.context())?;
                    let order = guess.clone().map(|coeffs| coeffs.len() - 1);
                    report(call, field, &terms, Sought::Recurrence, &order);
                    guess
                        .fit
                        .map_or(Ok(Value::Nothing), |fit| in_n(call, fit.equation))
                })
            },
        },
        Builtin {
            name: "annihilator",
            parameters: &[value("P")],
            summary: "The monic operator of least order that kills every root of a polynomial in T.",
            cost: "a kernel of polynomials of degree n^2*d, for the degree n in T",
            example: "annihilator(x*T^2 - T + 1)",
            run: |call| {
                if call.value(0).form() != Some(Form::Charpoly) {
                    return Err(call.expected(0, "a polynomial in T"));
                }
                over_field!(call.values(), |field| {
                    let like = call.import(field, 0)?.expanded(call.context())?;
                    let polynomial = Poly::new(&FunctionField(*field), like.shape.parts().to_vec());
                    let operator = sequence::annihilator(&polynomial, call.context())?;
                    Ok(like.with(Shape::Operator(operator)).into())
                })
            },
        },
        Builtin {
            name: "recurrence",
            parameters: &[value("L")],
            summary: "Polynomials [c_0, …, c_s] in n, such that the sum of the c_i(n)*a(n + i) is zero for the coefficients a of every series solution. It declares n a variable, and leaves a binding of n alone.",
            cost: "about r*(r + d) operations on numbers",
            example: "recurrence((1 - 4*x)*D - 2)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (_, [operator]) = call.operators(field)?;
                    let coeffs = sequence::recurrence(&operator, call.context())?;
                    in_n(call, coeffs)
                })
            },
        },
    ],
};

/// The coefficients of a recurrence. Once n is declared, they read back from what is printed or saved.
fn in_n<F: Ground>(call: &mut Call, coeffs: Vec<Poly<F>>) -> Result<Value> {
    call.caller.declare("n");
    let zero = Shape::Function(Poly::zero(coeffs[0].field()).into());
    Algebraic::new(Some("n".into()), zero).list(coeffs)
}

/// A list of numbers, in this field.
pub(super) fn numbers<F: Ground>(call: &Call, field: &F, index: usize) -> Result<Vec<F::Elem>> {
    if call.value(index).item_count().is_none() && !call.value(index).is_series() {
        let error = call.expected(index, "a list of numbers");
        return Err(match call.value(index).form() {
            Some(Form::Polynomial) => {
                error.with_hint("`coeffs(f)` lists the terms of a polynomial")
            }
            None if matches!(call.value(index), Value::Text(_)) => {
                error.with_hint("`read_terms(path)` reads the terms in a file")
            }
            _ => error,
        });
    }
    let number = |(place, item): (usize, &Value)| {
        call.context().check()?;
        let constant = field
            .constant_of(item)
            .map_err(|error| call.blame(index, error))?;
        constant.ok_or_else(|| {
            let error = Error::new(format!("the term of index {place} is {}", item.described()));
            call.blame(
                index,
                error
                    .with_hint("the list holds the coefficients of x^0, x^1, …, which are numbers"),
            )
        })
    };
    call.terms(index)?
        .items()
        .iter()
        .enumerate()
        .map(number)
        .collect()
}

/// The terms to guess from. Remainders by a composite are integers, but not the terms that are meant.
fn given_terms<F: Ground>(call: &Call, field: &F) -> Result<Vec<F::Elem>> {
    let terms = numbers(call, field, 0)?;
    let is_reduced = matches!(call.expr(0).ungrouped().kind, Kind::Mod(_));
    if is_reduced && field.characteristic() == 0 && !terms.is_empty() {
        let error = Error::new("a guess needs terms over Q, or modulo a prime below 2^62");
        return Err(call.blame(0, error.with_hint("32749 is a prime with fast kernels")));
    }
    Ok(terms)
}

fn limits(call: &Call) -> Result<Limits> {
    let bound = |index| call.has(index).then(|| call.size(index)).transpose();
    Ok(Limits {
        order: bound(1)?,
        degree: bound(2)?,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Sought {
    Operator,
    Polynomial,
    Recurrence,
}

impl Sought {
    fn noun(self) -> &'static str {
        match self {
            Sought::Operator => "operator",
            Sought::Polynomial => "polynomial",
            Sought::Recurrence => "recurrence",
        }
    }

    fn variable(self) -> &'static str {
        match self {
            Sought::Recurrence => "n",
            _ => "x",
        }
    }

    /// The equation of this kind that a polynomial f satisfies.
    fn of_polynomial(self) -> &'static str {
        match self {
            Sought::Operator => "then `f*D - diff(f)` kills it",
            Sought::Polynomial => "then it is the root of `T - f`",
            Sought::Recurrence => "then `recurrence(f*D - diff(f))` gives one",
        }
    }

    /// What measures it besides the degree in its variable.
    fn measure(self) -> &'static str {
        match self {
            Sought::Operator | Sought::Recurrence => "order",
            Sought::Polynomial => "degree in T",
        }
    }
}

/// The equation or `none`, after a note that says what it is worth.
fn equation<F: Ground>(
    call: &mut Call,
    field: &F,
    terms: &[F::Elem],
    sought: Sought,
    guess: Guess<Shape<F>>,
) -> Value {
    let order = guess.clone().map(|shape| shape.parts().len() - 1);
    report(call, field, terms, sought, &order);
    // A list names no variable, so the equation takes the one that it meets, as `theta` does.
    guess.fit.map_or(Value::Nothing, |fit| {
        Algebraic::new(None, fit.equation).into()
    })
}

/// Says in a note what a guess is worth. The equation is given by its order.
fn report<F: Ground>(
    call: &mut Call,
    field: &F,
    terms: &[F::Elem],
    sought: Sought,
    guess: &Guess<usize>,
) {
    let zeros = terms.iter().rev().take_while(|term| field.is_zero(term));
    let last_zeros = zeros.count();
    let (noun, len) = (sought.noun(), terms.len());
    let mut note = match &guess.fit {
        Some(fit) => {
            let evidence = fit.evidence;
            let system = if evidence.order == fit.equation {
                String::new()
            } else {
                format!(" for a multiple of {} {}", sought.measure(), evidence.order)
            };
            format!(
                "this is a guess, not a theorem: it fits all {len} terms, with a surplus of {} ({} equations, {} unknowns{system})",
                evidence.surplus(),
                evidence.equations,
                evidence.unknowns,
            )
        }
        None if len > 0 && last_zeros == len => {
            format!(
                "no {noun} is guessed, and no size is ruled out: all terms are zero, so every equation is empty"
            )
        }
        None if last_zeros >= SURPLUS.min(len / 2).max(2) && guess.ruled_out.is_empty() => format!(
            "no {noun} is guessed, and no size is ruled out: the terms from index {} on are zero, and zero terms make empty equations, so more zeros would not help. If the series is the polynomial `f := polynomial(a)`, {}",
            len - last_zeros,
            sought.of_polynomial()
        ),
        None if guess.ruled_out.is_empty() => format!(
            "no {noun} is guessed, and no size is ruled out: give more terms. A fit needs {SURPLUS} more equations than unknowns, not counting those that zero terms make empty"
        ),
        None => format!(
            "no {noun} is guessed from {len} terms; ruled out, as ({}, degree in {}), is everything up to {}",
            sought.measure(),
            sought.variable(),
            listed(&guess.ruled_out)
        ),
    };
    if let Some(index) = guess.misfit {
        note += &match guess.fit {
            Some(_) => format!(
                ". Its coefficients keep a common factor, since without it the term of index {index} does not fit"
            ),
            None => {
                format!(". One fits the terms before index {index}: check the term of that index")
            }
        };
    }
    let p = field.characteristic();
    if p != 0 && len as u64 > p {
        note += &match sought {
            Sought::Operator => format!(
                ". There are more terms than p = {p}: D^{p} kills every series, so only lower orders count, and an operator may hold modulo {p} that comes from none over Q"
            ),
            Sought::Recurrence => format!(
                ". There are more terms than p = {p}: only degrees below {p} count, and a recurrence may hold modulo {p} that comes from none over Q"
            ),
            Sought::Polynomial => format!(
                ". There are more terms than p = {p}: a series may be algebraic modulo {p} that is not over Q"
            ),
        };
    }
    call.caller.host_mut().note(&note);
}

/// The first and the last size, and some between them.
fn listed(sizes: &[Size]) -> String {
    let count = sizes.len().min(LISTED_SIZES);
    let shown = (0..count).map(|k| sizes[k * (sizes.len() - 1) / (count - 1).max(1)]);
    let shown: Vec<_> = shown
        .map(|size| format!("({}, {})", size.order, size.degree))
        .collect();
    let rest = if count < sizes.len() {
        "; `explain` lists every size"
    } else {
        ""
    };
    shown.join(", ") + rest
}
