//! Proofs that a series is algebraic or transcendental.

use dashu_ratio::RBig;

use super::sequences::numbers;
use super::{Builtin, Call, Subject, value};
use crate::arith::Rationals;
use crate::factor::{self, Algebraicity};
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};
use crate::value::{Algebraic, Shape, Value, common_field};

pub const SUBJECT: Subject = Subject {
    name: "verdicts",
    summary: "Proofs that a series is algebraic or transcendental",
    builtins: &[
        Builtin {
            name: "is_algebraic",
            parameters: &[value("L"), value("start").optional()],
            summary: "Whether every solution of L, or the series that begins with the list `start`, is algebraic. A note names the proof of true or false, and none means undecided. It always decides order 1, hypergeometric operators, and order 2 outside the dihedral case. It is for Q only.",
            cost: "that of `minimal_operator` and the exponents; if they do not decide, that of `factor` and of guessing",
            example: "is_algebraic(example(\"apery3\"), [1])",
            run: is_algebraic,
        },
        Builtin {
            name: "minimal_polynomial",
            parameters: &[value("L"), value("start")],
            summary: "The irreducible polynomial in T of the series that begins with the list `start`, or none if none was found. It is proved, and written as `guess_algebraic` writes it. It is for Q only.",
            cost: "that of `is_algebraic`, and of `guess_algebraic` and `annihilator` for this polynomial",
            example: "minimal_polynomial((1 - 4*x)*D - 2, [1])",
            run: minimal_polynomial,
        },
    ],
};

fn operator_over_q(call: &Call) -> Result<(Algebraic<Rationals>, Operator<Rationals>)> {
    call.caller.refuse_composite()?;
    if let Some(field) = common_field(call.values())? {
        let p = field.p();
        let error = Error::new(format!(
            "a verdict needs an operator and terms over Q, not modulo {p}"
        ));
        let hint = "`reconstruct` leads from several primes back to Q; modulo p, see `has_zero_curvature` and `guess_algebraic`";
        return Err(call.blame(0, error.with_hint(hint)));
    }
    let (like, [operator]) = call.operators(&Rationals)?;
    Ok((like, operator))
}

fn start(call: &Call) -> Result<Vec<RBig>> {
    numbers(call, &Rationals, 1)
}

fn note_on_series(call: &mut Call, answer: &Algebraicity, more: &str) {
    let claim = match answer.verdict {
        Some(true) => "the series is algebraic",
        Some(false) => "the series is transcendental",
        None => "the series is undecided",
    };
    call.caller.host_mut().note(&format!(
        "{claim}: {}. {more}This is about the series of this operator: if the operator is a guess, that remains to be proved",
        answer.reason
    ));
}

fn is_algebraic(call: &mut Call) -> Result<Value> {
    let (_, operator) = operator_over_q(call)?;
    let answer;
    if call.has(1) {
        answer = factor::is_algebraic_series(&operator, &start(call)?, call.context())?;
        note_on_series(call, &answer, "");
    } else {
        answer = factor::is_algebraic(&operator, call.context())?;
        let claim = match answer.verdict {
            Some(true) => "this operator has only algebraic solutions",
            Some(false) => "this operator has a transcendental solution",
            None => "this operator is undecided",
        };
        call.caller
            .host_mut()
            .note(&format!("{claim}: {}", answer.reason));
    }
    Ok(answer.verdict.map_or(Value::Nothing, Value::from))
}

fn minimal_polynomial(call: &mut Call) -> Result<Value> {
    let (like, operator) = operator_over_q(call)?;
    let answer = factor::minimal_polynomial(&operator, &start(call)?, call.context())?;
    let more = match (answer.verdict, &answer.polynomial) {
        (Some(true), None) => "Its polynomial is too large for the search. ",
        _ => "",
    };
    note_on_series(call, &answer, more);
    let polynomial = answer.polynomial.map(Shape::Charpoly);
    Ok(polynomial.map_or(Value::Nothing, |shape| like.with(shape).into()))
}
