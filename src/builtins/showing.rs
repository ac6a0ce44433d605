//! Help, and ways to look at values and at computations.

use super::frontend::{Format, Report};
use super::lessons::LESSONS;
use super::{Builtin, Call, Request, Subject, exact, unevaluated, unreduced, value};
use crate::syntax::Source;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::{Expr, Kind};
use crate::value::Value;

/// A failed `assert` shows the two sides only if each takes less memory than this.
const LARGEST_SIDE_SHOWN_BYTES: f64 = 65536.0;

pub const SUBJECT: Subject = Subject {
    name: "showing",
    summary: "Help, printing, checks, and a look behind the results",
    builtins: &[
        Builtin {
            name: "help",
            parameters: &[unevaluated("name").optional()],
            summary: "Lists the functions, or explains a function, a subject or a part of the language. `?name` does the same. \
                      Other words are searched for in the help, in the theorems of the paper, and among the names of Maple and Sage.",
            cost: "none",
            example: "help(curvature)",
            run: |call| {
                let topic = call.has(0).then(|| call.expr(0));
                call.caller.carry_out(Request::Help(topic))
            },
        },
        Builtin {
            name: "vars",
            parameters: &[],
            summary: "Lists the bound names with their types, sizes and primes.",
            cost: "none",
            example: "L := x*D^2 + 1 mod 7\nvars",
            run: |call| call.caller.carry_out(Request::ShowBindings),
        },
        Builtin {
            name: "print",
            parameters: &[value("values").rest()],
            summary: "Prints its arguments on one line, strings without their quotes.",
            cost: "the size of the text",
            example: "print(\"D*x is\", D*x)",
            run: |call| {
                let values = call.values().to_vec();
                call.caller.carry_out(Request::Print(&values))
            },
        },
        Builtin {
            name: "assert",
            parameters: &[value("condition"), value("text").optional()],
            summary: "Stops the script unless the condition holds. The error carries the text.",
            cost: "none",
            example: "assert(D*x == x*D + 1, \"Leibniz's rule\")",
            run: assert,
        },
        Builtin {
            name: "explain",
            parameters: &[unevaluated("call")],
            summary: "Runs a call and shows the algorithm chosen, why, its steps and its time. For a small input it also shows the values on the way.",
            cost: "that of the call",
            example: "explain(curvature(x*D^2 + 1 mod 5))",
            run: |call| call.caller.carry_out(Request::Explain(call.expr(0))),
        },
        Builtin {
            name: "time",
            parameters: &[unevaluated("e")],
            summary: "The value of e, with a note of the time it took.",
            cost: "that of e",
            example: "time(degree((x + 1)^100000 mod 101))",
            run: time,
        },
        Builtin {
            name: "latex",
            parameters: &[value("v")],
            summary: "The LaTeX of a value, as a string.",
            cost: "the size of the text",
            example: "print(latex(x/2*D^2 + 1))",
            run: |call| Ok(call.written(call.value(0), Format::Latex)?.as_str().into()),
        },
        Builtin {
            name: "str",
            parameters: &[unreduced("v")],
            summary: "The plain form of a value, as a string. A string stays as it is.",
            cost: "the size of the text",
            example: "\"p = \" + str(2^61 - 1)",
            run: |call| match call.value(0) {
                text @ Value::Text(_) => Ok(text.clone()),
                other => Ok(call.written(other, Format::Plain)?.as_str().into()),
            },
        },
        Builtin {
            name: "lessons",
            parameters: &[],
            summary: "The table of the built-in lessons.",
            cost: "none",
            example: "lessons()",
            run: |_| {
                let lessons = LESSONS.iter().zip(1usize..);
                Value::try_list(lessons.map(|(lesson, n)| {
                    Value::record([
                        ("lesson", Value::integer(n)),
                        ("title", lesson.title.into()),
                    ])
                }))
            },
        },
        Builtin {
            name: "lesson",
            parameters: &[exact("n")],
            summary: "Runs a lesson, counted from 1. Its names stay bound afterwards, unless you have bound them yourself.",
            cost: "seconds at most",
            example: "lesson(1)",
            run: lesson,
        },
    ],
};

pub(super) fn present(call: &mut Call, report: &Report) -> Result<Value> {
    call.caller
        .host_mut()
        .present(report)
        .map(|()| Value::Nothing)
}

fn time(call: &mut Call) -> Result<Value> {
    let now = call.caller.host().clock();
    let start = now();
    let result = call.caller.carry_out(Request::Evaluate(call.expr(0)))?;
    present(call, &Report::Time(now().saturating_sub(start)))?;
    Ok(result)
}

fn assert(call: &mut Call) -> Result<Value> {
    if call.flag(0)? {
        let source = call.caller.source().clone();
        let condition = source.slice(call.expr(0).span);
        call.caller.host_mut().assertion_held(condition);
        return Ok(Value::Nothing);
    }
    let text = match call.value(1) {
        Value::Nothing => excerpt(call.caller.source().slice(call.expr(0).span)),
        Value::Text(text) => text.to_string(),
        other => call.written(other, Format::Plain)?,
    };
    let mut error = Error::new(format!("assertion failed: {text}"));
    if let Ok(Value::List(sides)) = call.caller.carry_out(Request::UnequalSides)
        && let Some(sides) = sides.items().first_chunk::<2>()
        && ends_in_comparison(call.expr(0))
        && sides
            .iter()
            .all(|side| side.bytes() < LARGEST_SIDE_SHOWN_BYTES)
        && let [Ok(left), Ok(right)] = sides
            .each_ref()
            .map(|side| call.written(side, Format::Plain))
    {
        error = error.with_hint(format!(
            "the left side is {}, and the right side is {}",
            excerpt(&left),
            excerpt(&right)
        ));
    }
    Err(call.blame(0, error))
}

fn ends_in_comparison(condition: &Expr) -> bool {
    match &condition.ungrouped().kind {
        Kind::Mod(pair) => ends_in_comparison(&pair[0]),
        kind => matches!(kind, Kind::Compare(..)),
    }
}

fn lesson(call: &mut Call) -> Result<Value> {
    let n = call.size(0)?;
    let Some(lesson) = n.checked_sub(1).and_then(|index| LESSONS.get(index)) else {
        let error = Error::new(format!(
            "there is no lesson {n}: they go from 1 to {}",
            LESSONS.len()
        ));
        return Err(call.blame(0, error.with_hint("lessons() lists them")));
    };
    let source = Source::new(format!("lesson {n}"), lesson.text);
    call.caller.carry_out(Request::Lesson(&source))
}
