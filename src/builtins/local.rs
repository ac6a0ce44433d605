//! Singular points, exponents and local solutions.

use super::frontend::Format;
use super::{Builtin, Call, Subject, exact, value};
use crate::arith::{Extension, Factorable, Fraction, FunctionField, Poly, Rationals};
use crate::local::{self, LocalSolution, Place, Singularity, SingularityKind, small_fraction};
use crate::syntax::error::{Error, Result, excerpt};
use crate::value::{Algebraic, Form, Ground, Shape, Value, over_field, shared_variable};

/// A note names the exponents that are left out at this many points.
const NAMED_POINTS: usize = 4;

/// It writes them out at a point of at most this degree. Beyond that they fill pages.
const NAMED_DEGREE: usize = 8;

pub const SUBJECT: Subject = Subject {
    name: "local",
    summary: "Singular points, exponents and local solutions",
    builtins: &[
        Builtin {
            name: "indicial",
            parameters: &[value("L"), value("a")],
            summary: "The monic indicial polynomial at the point a or at \"infinity\", written in the variable. \
                      Its roots are the exponents: the e such that a solution may start with (x - a)^e, or with (1/x)^e. \
                      For an irreducible polynomial a, it is the product of the indicial polynomials at all roots of a.",
            cost: "the first few Taylor coefficients of each coefficient of L",
            example: "indicial(x^2*D^2 + x*D + x^2 - 1/4, 0)\nindicial((x^2 - 2)*D - 1, x^2 - 2)",
            run: |call| over_field!(call.values(), |field| indicial(call, field)),
        },
        Builtin {
            name: "singularities",
            parameters: &[value("L"), value("small").named("false")],
            summary: "A record for each irreducible factor of the leading coefficient of primitive(L), and for \"infinity\" if that is singular. \
                      It has the `point`; its `kind`, \"apparent\", \"regular\" or \"irregular\"; and the `exponents` that lie in Q or F_p, with repeats. \
                      A note names the other exponents. \
                      A point is apparent if power series make a basis of the solutions there. Modulo p they are cut before the power p. \
                      With small = true an operator modulo p is read as the image of one over Q, whose exponents are the fractions of least height.",
            cost: "factoring the leading coefficient, and a series between the exponents at each point: modulo p, up to min(p, 2^16) terms",
            example: "singularities(lclm(D - 1, x*D - 1))\nsingularities(hypergeometric([1/3, 2/3], [1/2]) mod 10007, small = true)",
            run: |call| over_field!(call.values(), |field| singularities(call, field)),
        },
        Builtin {
            name: "local_solutions",
            parameters: &[
                value("L"),
                value("a"),
                exact("n"),
                value("small").named("false"),
            ],
            summary: "A basis of the formal solutions at a number, at \"infinity\", or at the roots of an irreducible polynomial. \
                      With z for x - `point`, or for 1/x, a record stands for exp(`exponential`) * z^`exponent` * sum of `series`[k] * log(z)^k/k!. \
                      The exponential and the series are functions of t, where t^`ramification` = z, written in the variable; each series is cut before t^n, and `precision` is n. \
                      If `field` is not `none`, it is an irreducible polynomial in T, the other fields are polynomials in that T, and the record stands for its conjugates too. \
                      Each solution has a leading monomial z^e * log(z)^k/k! that the others lack. They come by exponential, then by rising e and k. \
                      Modulo p it needs small = true.",
            cost: "r^2*d*n operations on numbers for each distinct exponent, where n reaches at least to the last exponent that differs from it by an integer",
            example: "local_solutions(theta^2 - x, 0, 3)\nlocal_solutions(D^2 - x, \"infinity\", 4)",
            run: |call| over_field!(call.values(), |field| local_solutions(call, field)),
        },
    ],
};

/// The second argument as a place, for an operator in the variable of `like`. An operator that has
/// no variable yet takes that of the place.
fn place<F: Ground + Factorable>(
    call: &Call,
    field: &F,
    like: &mut Algebraic<F>,
) -> Result<Place<F>> {
    match call.value(1) {
        Value::Text(text) if &**text == "infinity" => Ok(Place::infinity(field)),
        point if point.as_scalar().is_some() => {
            let point = super::operators::shift(call, field, like)?;
            Ok(Place::number(field, point))
        }
        point if point.form() == Some(Form::Polynomial) => {
            like.variable = shared_variable(like.variable.as_ref(), point.variable())
                .map_err(|error| call.blame(1, error))?;
            let given = call.import(field, 1)?.expanded(call.context())?;
            let polynomial = given.shape.parts()[0].numerator().into_owned();
            Place::roots_of(polynomial, call.context()).map_err(|error| {
                let hint = "`factor` gives its irreducible factors; take them one at a time";
                match error {
                    crate::arith::Error::Domain(_) => call.blame(1, error.into()).with_hint(hint),
                    _ => error.into(),
                }
            })
        }
        _ => Err(call.expected(1, "a number, an irreducible polynomial or \"infinity\"")),
    }
}

fn indicial<F: Ground + Factorable>(call: &Call, field: &F) -> Result<Value> {
    let (mut like, [operator]) = call.operators(field)?;
    let place = place(call, field, &mut like)?;
    let indicial = local::indicial_norm(&operator, &place, call.context())?;
    Ok(like.part(indicial.into()))
}

/// Whether the argument `small` is true and the field is F_p. Then a note says what that means.
fn reads_as_image<F: Ground>(call: &mut Call, field: &F, index: usize) -> Result<bool> {
    let p = field.characteristic();
    let is_image = call.flag(index)? && p != 0;
    if is_image {
        note(
            call,
            &format!(
                "this is evidence about Q, not proof: each exponent is read as the fraction of least height with its residue modulo {p}"
            ),
        );
    }
    Ok(is_image)
}

fn note(call: &mut Call, text: &str) {
    call.caller.host_mut().note(text);
}

fn singularities<F: Ground + Factorable>(call: &mut Call, field: &F) -> Result<Value> {
    let (like, [operator]) = call.operators(field)?;
    let is_image = reads_as_image(call, field, 1)?;
    let points = match is_image {
        true => local::small_singularities(&operator, call.context())?,
        false => local::singularities(&operator, call.context())?,
    };
    let may_be_apparent = |found: &Singularity<F>| found.kind == SingularityKind::RegularOrApparent;
    let is_natural = |e: &F::Elem| Rationals::natural(&small_fraction(field, e)).is_some();
    let misleads = |found: &Singularity<F>| {
        (found.kind == SingularityKind::Apparent || may_be_apparent(found))
            && !found.exponents.iter().all(is_natural)
    };
    if points.iter().any(may_be_apparent) {
        note(
            call,
            "a regular point here may also be apparent: its exponents are too far apart to search for logarithms",
        );
    }
    if points.iter().any(misleads) {
        note(
            call,
            "modulo p every exponent is a natural number, so a pole or a root may pass as apparent; add `small = true` to read the exponents as fractions",
        );
    }
    if let Some(text) = exponents_left_out(call, &like, &points, operator.nonzero_order()?)? {
        note(call, &text);
    }
    Value::try_list(points.into_iter().map(|found| {
        let kind = match found.kind {
            SingularityKind::Apparent => "apparent",
            SingularityKind::Regular | SingularityKind::RegularOrApparent => "regular",
            SingularityKind::Irregular => "irregular",
        };
        let exponents = if is_image {
            let fractions = found.exponents.iter().map(|e| small_fraction(field, e));
            let mut fractions: Vec<_> = fractions.collect();
            fractions.sort();
            Value::list(fractions.into_iter().map(Value::Number))
        } else {
            Value::list(found.exponents.iter().map(|e| field.scalar(e.clone())))
        };
        Value::record([
            ("point", point_of(&like, &found)),
            ("kind", kind.into()),
            ("exponents", exponents?),
        ])
    }))
}

fn point_of<F: Ground>(like: &Algebraic<F>, found: &Singularity<F>) -> Value {
    let polynomial = found.point.clone();
    polynomial.map_or("infinity".into(), |q| like.part(q.into()))
}

/// The text of a note on the points that have fewer exponents in the field than the order.
fn exponents_left_out<F: Ground>(
    call: &Call,
    like: &Algebraic<F>,
    points: &[Singularity<F>],
    order: usize,
) -> Result<Option<String>> {
    let text = |value: &Value| -> Result<String> {
        let whole = call.written(value, Format::Plain)?;
        let bare = whole.split(" mod ").next().unwrap_or_default();
        Ok(excerpt(bare.trim_matches('"')).to_string())
    };
    let lacking: Vec<_> = points
        .iter()
        .filter(|found| found.exponents.len() < order)
        .collect();
    let mut clauses = Vec::new();
    for found in lacking.iter().take(NAMED_POINTS) {
        let others = &found.other_exponents;
        let field = others.field();
        let mut parts = Vec::new();
        if field.degree() > NAMED_DEGREE && !others.is_constant() {
            parts.push(format!("{} whose norm `indicial` gives", others.len() - 1));
        } else if !others.is_constant() {
            let in_e = Algebraic::new(Some("e".into()), like.shape.clone());
            let polynomial = in_generator(&in_e, &others.monic(), 0);
            let meaning = match polynomial.form() {
                Some(Form::Charpoly) => ", where T is a root of the point",
                _ => "",
            };
            parts.push(format!("the roots of {}{meaning}", text(&polynomial)?));
        }
        if let count @ 1.. = order + 1 - found.exponents.len() - others.len() {
            parts.push(format!("{count} with an exponential part"));
        }
        let point = text(&point_of(like, found))?;
        clauses.push(format!("at the point {point}, {}", parts.join(", and ")));
    }
    if lacking.len() > NAMED_POINTS {
        clauses.push(format!(
            "some at {} more points",
            lacking.len() - NAMED_POINTS
        ));
    }
    let clauses = clauses.join("; ");
    Ok((!lacking.is_empty())
        .then(|| format!("exponents are left out: {clauses}. `local_solutions` has them all")))
}

/// f(x)/x^`pole` for f over an extension: a function, or a polynomial in its generator T.
fn in_generator<F: Ground>(like: &Algebraic<F>, f: &Poly<Extension<F>>, pole: usize) -> Value {
    let field = f.field();
    let base = field.base();
    let bottom = Poly::monomial(base, base.one(), pole);
    let component = |power| match pole {
        0 => field.component(f, power).into(),
        _ => Fraction::reduced(&field.component(f, power), &bottom),
    };
    let components = (0..field.degree()).map(component).collect();
    let in_t = Poly::new(&FunctionField(base.clone()), components);
    match in_t.is_constant() {
        true => like.part(in_t.coeff(0)),
        false => like.with(Shape::Charpoly(in_t)).into(),
    }
}

/// A polynomial over the ground field as one in T, or as a number if it is constant.
fn in_t<F: Ground>(like: &Algebraic<F>, f: &Poly<F>) -> Value {
    let field = f.field();
    if f.is_constant() {
        return field.scalar(f.coeff(0));
    }
    let coeffs = f
        .coeffs()
        .iter()
        .map(|c| Fraction::constant(field, c.clone()));
    let in_t = Poly::new(&FunctionField(field.clone()), coeffs.collect());
    like.with(Shape::Charpoly(in_t)).into()
}

fn local_solutions<F: Ground + Factorable>(call: &mut Call, field: &F) -> Result<Value> {
    let (mut like, [operator]) = call.operators(field)?;
    let place = place(call, field, &mut like)?;
    let len = call.size(2)?;
    let p = field.characteristic();
    if !reads_as_image(call, field, 3)? && p != 0 {
        let error = Error::new(format!(
            "this is a question about Q, and the operator is modulo {p}"
        ));
        let hint = "add `small = true` to read it as the image of one over Q; `series_solutions` works in characteristic p";
        return Err(call.blame(0, error.with_hint(hint)));
    }
    let record = |solution: LocalSolution<F>| {
        let exponential = &solution.exponential;
        let pole = exponential.degree().unwrap_or(0);
        let exponent = match solution.field.as_base(&solution.exponent) {
            Some(exponent) => Value::Number(small_fraction(field, &exponent)),
            None => in_t(&like, &solution.exponent),
        };
        let modulus = match solution.field.degree() {
            1 => Value::Nothing,
            _ => in_t(&like, &solution.field.primitive_modulus()),
        };
        let series = solution.series.iter().map(|f| in_generator(&like, f, 0));
        let point = solution.point.as_ref();
        Value::record([
            ("point", point.map_or("infinity".into(), |a| in_t(&like, a))),
            ("field", modulus),
            ("ramification", call.count(solution.ramification)?),
            (
                "exponential",
                in_generator(&like, &exponential.reverse(pole + 1), pole),
            ),
            ("exponent", exponent),
            ("series", Value::list(series)?),
            ("precision", call.count(len)?),
        ])
    };
    let basis = local::local_solutions(&operator, &place, len, call.context())?;
    Value::try_list(basis.into_iter().map(record))
}
