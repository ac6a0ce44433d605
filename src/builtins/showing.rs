//! Help, and ways to look at values and at computations.

use std::any::Any;
use std::time::Instant;

use super::hints;
use super::host::{Format, Report, Step};
use super::{Builtin, Call, SUBJECTS, Subject, TOPICS, exact, unevaluated, value};
use crate::arith::{self, Fp, Fraction, FunctionField, Matrix, Poly, Rationals};
use crate::eval::Evaluator;
use crate::eval::Session;
use crate::operator::{Operator, Recurrence};
use crate::syntax::Source;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::{Expr, Kind, Name};
use crate::value::Value;
use crate::value::{Algebraic, Ground, Shape};

/// A failed `assert` shows the two sides only if each takes less memory than this.
const LARGEST_SIDE_SHOWN_BYTES: f64 = 65536.0;

pub const SUBJECT: Subject = Subject {
    name: "showing",
    summary: "Help, printing, checks, and a look behind the results",
    builtins: &[
        Builtin {
            name: "help",
            parameters: &[unevaluated("name").optional()],
            summary: "Lists the functions, or explains a function, a subject or a part of the language. `?name` does the same.",
            cost: "none",
            example: "help(curvature)",
            run: help,
        },
        Builtin {
            name: "vars",
            parameters: &[],
            summary: "Lists the bound names with their types, sizes and primes.",
            cost: "none",
            example: "L := x*D^2 + 1 mod 7\nvars",
            run: |call| {
                let bound = call.evaluator.session.bindings();
                let bindings: Vec<_> = bound
                    .map(|(name, value)| (name.clone(), value.clone()))
                    .collect();
                present(call, &Report::Bindings(&bindings))
            },
        },
        Builtin {
            name: "print",
            parameters: &[value("values").rest()],
            summary: "Prints its arguments on one line, strings without their quotes.",
            cost: "the size of the text",
            example: "print(\"D*x is\", D*x)",
            run: |call| {
                let values = call.values().to_vec();
                call.evaluator.host.print(&values).map(|()| Value::Nothing)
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
            run: explain,
        },
        Builtin {
            name: "time",
            parameters: &[unevaluated("e")],
            summary: "The value of e, with a note of the time it took.",
            cost: "that of e",
            example: "time(degree((x + 1)^100000 mod 101))",
            run: |call| {
                let start = Instant::now();
                let result = call.evaluator.eval(call.expr(0))?;
                call.evaluator
                    .host
                    .present(&Report::Time(start.elapsed()))
                    .map(|()| result)
            },
        },
        Builtin {
            name: "latex",
            parameters: &[value("v")],
            summary: "The LaTeX of a value, as a string.",
            cost: "the size of the text",
            example: "print(latex(x/2*D^2 + 1))",
            run: |call| Ok(written(call, call.value(0), Format::Latex)?.as_str().into()),
        },
        Builtin {
            name: "lessons",
            parameters: &[],
            summary: "The table of the built-in lessons.",
            cost: "none",
            example: "lessons()",
            run: |call| {
                let lessons = call.evaluator.host.lessons().iter().zip(1usize..);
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
            summary: "Runs a lesson, counted from 1. It leaves your bindings alone.",
            cost: "seconds at most",
            example: "lesson(1)",
            run: lesson,
        },
    ],
};

pub(super) fn present(call: &mut Call, report: &Report) -> Result<Value> {
    call.evaluator.host.present(report).map(|()| Value::Nothing)
}

fn written(call: &Call, value: &Value, format: Format) -> Result<String> {
    // Escapes make a string up to 16 times as long, and the text is copied twice.
    let copies = if matches!(value, Value::Text(_)) {
        48.0
    } else {
        1.0
    };
    call.context()
        .reserve(copies * value.bytes(), "this text", None)?;
    let mut text = Vec::new();
    call.evaluator.host.write(value, format, &mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

fn help(call: &mut Call) -> Result<Value> {
    let topic = match call.has(0).then(|| &call.expr(0).kind) {
        None => None,
        Some(Kind::Name(name) | Kind::Text(name)) => Some(name.clone()),
        Some(_) => match call.evaluator.eval(call.expr(0))? {
            Value::Text(name) => Some(name),
            _ => {
                return Err(call.blame(
                    0,
                    Error::new("`help` takes a name").with_hint("as in help(curvature)"),
                ));
            }
        },
    };
    show_help(call.evaluator, topic.as_deref()).map(|()| Value::Nothing)
}

pub fn show_help(evaluator: &mut Evaluator, name: Option<&str>) -> Result<()> {
    let Some(name) = name else {
        return evaluator.host.present(&Report::Overview);
    };
    let builtin = super::find(name).map(Report::Builtin);
    let subject = SUBJECTS
        .iter()
        .find(|subject| subject.name.eq_ignore_ascii_case(name))
        .map(Report::Subject);
    let topic = TOPICS
        .iter()
        .find(|topic| topic.name == name || topic.aliases.contains(&name))
        .map(Report::Topic);
    // A name can be both a function and a subject.
    let mut reports: Vec<_> = [builtin, subject, topic].into_iter().flatten().collect();
    let binding: Vec<(Name, Value)> = evaluator
        .bound(name)
        .map(|value| (name.into(), value.clone()))
        .into_iter()
        .collect();
    match binding.first() {
        Some((_, function @ Value::Function(_))) => return evaluator.host.show(function),
        Some(_) if reports.is_empty() => reports.push(Report::Bindings(&binding)),
        _ => {}
    }
    if reports.is_empty() {
        let subjects = SUBJECTS
            .iter()
            .map(|subject| subject.name)
            .chain(TOPICS.iter().map(|topic| topic.name));
        let near = || {
            hints::nearest(
                name,
                super::all().map(|builtin| builtin.name).chain(subjects),
            )
        };
        let hint = hints::from_other_systems(name)
            .or_else(near)
            .unwrap_or_else(|| "`help` lists what there is".into());
        return Err(Error::new(format!("there is no help on `{}`", excerpt(name))).with_hint(hint));
    }
    reports
        .iter()
        .try_for_each(|report| evaluator.host.present(report))
}

fn assert(call: &mut Call) -> Result<Value> {
    if call.flag(0)? {
        return Ok(Value::Nothing);
    }
    let text = match call.value(1) {
        Value::Nothing => excerpt(call.evaluator.source.slice(call.expr(0).span)),
        Value::Text(text) => text.to_string(),
        other => written(call, other, Format::Plain)?,
    };
    let mut error = Error::new(format!("assertion failed: {text}"));
    if let Some(sides) = call
        .evaluator
        .unequal
        .take()
        .filter(|_| ends_in_comparison(call.expr(0)))
        && sides
            .iter()
            .all(|side| side.bytes() < LARGEST_SIDE_SHOWN_BYTES)
        && let [Ok(left), Ok(right)] = sides.map(|side| written(call, &side, Format::Plain))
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

fn explain(call: &mut Call) -> Result<Value> {
    let (expr, recording) = (call.expr(0), call.context().explaining());
    let evaluator = &mut *call.evaluator;
    let before = std::mem::replace(&mut evaluator.context, recording.clone());
    let start = Instant::now();
    let result = evaluator.eval(expr);
    let time = start.elapsed();
    evaluator.context = before;
    let result = result?;

    let mut variable = result.variable().cloned();
    expr.for_each_name(&mut |name| {
        let own = evaluator.session.is_variable(name).then_some(name);
        variable = variable
            .take()
            .or(evaluator.bound(name).map_or(own, Value::variable).cloned());
    });
    let steps: Vec<_> = recording
        .steps()
        .into_iter()
        .map(|step| shown_step(step, &variable))
        .collect();
    evaluator.host.present(&Report::Explanation {
        call: evaluator.source.slice(expr.span),
        steps: &steps,
        time,
    })?;
    Ok(result)
}

fn shown_step(step: arith::Step, variable: &Option<Name>) -> Step {
    match step {
        arith::Step::Algorithm { name, why, source } => Step::Algorithm { name, why, source },
        arith::Step::Stage { name, time } => Step::Stage { name, time },
        arith::Step::Detail { label, value } => {
            if let Some(recurrence) = value
                .as_ref()
                .and_then(|any| any.downcast_ref::<Recurrence>())
            {
                let in_n = |c: Poly<Fp>| {
                    Algebraic::new(Some("n".into()), Shape::Function(c.into())).into()
                };
                return Step::Detail {
                    label: format!("{label}, as the c_j in Σ c_j(n)·u(n + j) = 0"),
                    value: Value::list(recurrence.coeffs().into_iter().map(in_n)).ok(),
                };
            }
            let convert = |any: &dyn Any| {
                shown_value::<Fp>(any, variable).or_else(|| shown_value::<Rationals>(any, variable))
            };
            Step::Detail {
                label,
                value: value.and_then(|any| convert(&*any)),
            }
        }
    }
}

fn shown_value<F: Ground>(any: &dyn Any, variable: &Option<Name>) -> Option<Value> {
    let shape = None
        .or_else(|| {
            any.downcast_ref::<Poly<F>>()
                .map(|f| Shape::Function(f.clone().into()))
        })
        .or_else(|| {
            any.downcast_ref::<Fraction<F>>()
                .cloned()
                .map(Shape::Function)
        })
        .or_else(|| {
            any.downcast_ref::<Operator<F>>()
                .cloned()
                .map(Shape::Operator)
        })
        .or_else(|| {
            any.downcast_ref::<Matrix<FunctionField<F>>>()
                .cloned()
                .map(Shape::Matrix)
        })
        .or_else(|| any.downcast_ref::<Matrix<F>>().map(Shape::constant_matrix))?;
    Some(Algebraic::new(variable.clone(), shape).into())
}

fn lesson(call: &mut Call) -> Result<Value> {
    let (n, lessons) = (call.size(0)?, call.evaluator.host.lessons());
    let Some(lesson) = n.checked_sub(1).and_then(|index| lessons.get(index)) else {
        let error = Error::new(format!(
            "there is no lesson {n}: they go from 1 to {}",
            lessons.len()
        ));
        return Err(call.blame(0, error.with_hint("lessons() lists them")));
    };
    let source = Source::new(format!("lesson {n}"), lesson.text);
    call.evaluator
        .run_script(&source, Some(&mut Session::default()), true)
        .map(|()| Value::Nothing)
}
