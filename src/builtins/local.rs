//! Singular points, exponents and local solutions.

use super::{Builtin, Call, Subject, value};
use crate::arith::Factorable;
use crate::local::{self, Place, SingularityKind};
use crate::syntax::error::Result;
use crate::value::{Algebraic, Form, Ground, Value, over_field, shared_variable};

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
            parameters: &[value("L")],
            summary: "A record for each irreducible factor of the leading coefficient of primitive(L), and for \"infinity\" if that is singular. \
                      It has the `point`; its `kind`, \"apparent\", \"regular\" or \"irregular\"; and the `exponents` that lie in Q or F_p, with repeats. \
                      A point is apparent if power series make a basis of the solutions there. Modulo p they are cut before the power p.",
            cost: "factoring the leading coefficient, and a series between the exponents at each point: modulo p, up to min(p, 2^16) terms",
            example: "singularities(lclm(D - 1, x*D - 1))",
            run: |call| over_field!(call.values(), |field| singularities(call, field)),
        },
    ],
};

/// The second argument as a place, for an operator in the variable of `like`.
fn place<F: Ground + Factorable>(call: &Call, field: &F, like: &Algebraic<F>) -> Result<Place<F>> {
    match call.value(1) {
        Value::Text(text) if &**text == "infinity" => Ok(Place::infinity(field)),
        point if point.as_scalar().is_some() => {
            let point = super::operators::shift(call, field, like)?;
            Ok(Place::number(field, point))
        }
        point if point.form() == Some(Form::Polynomial) => {
            shared_variable(like.variable.as_ref(), point.variable())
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
    let (like, [operator]) = call.operators(field)?;
    let place = place(call, field, &like)?;
    let indicial = local::indicial_norm(&operator, &place, call.context())?;
    Ok(like.part(indicial.into()))
}

fn singularities<F: Ground + Factorable>(call: &mut Call, field: &F) -> Result<Value> {
    let (like, [operator]) = call.operators(field)?;
    let points = local::singularities(&operator, call.context())?;
    if points
        .iter()
        .any(|point| point.kind == SingularityKind::RegularOrApparent)
    {
        call.caller.host_mut().note("a regular point here may also be apparent: its exponents are too far apart to search for logarithms");
    }
    Value::try_list(points.into_iter().map(|found| {
        let kind = match found.kind {
            SingularityKind::Apparent => "apparent",
            SingularityKind::Regular | SingularityKind::RegularOrApparent => "regular",
            SingularityKind::Irregular => "irregular",
        };
        let exponents = found.exponents.into_iter().map(|e| field.scalar(e));
        Value::record([
            (
                "point",
                found
                    .point
                    .map_or("infinity".into(), |q| like.part(q.into())),
            ),
            ("kind", kind.into()),
            ("exponents", Value::list(exponents)?),
        ])
    }))
}
