//! One operator modulo many primes, and the catalogue of operators to try it on.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::catalogue::EXAMPLES;
use super::checkpoint::Checkpoint;
use super::frontend::{Format, Report};
use super::hints;
use super::numbers::primes_in;
use super::showing::present;
use super::{Builtin, Call, Request, Subject, exact, value};
use crate::arith::{Fp, Rationals};
use crate::curvature::{self, SweepRow};
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::{Name, Source};
use crate::value::Value;
use crate::value::{Algebraic, List, Origin, Shape, prime_field};

/// What a row takes, in the engine and as a record, without a characteristic polynomial.
const ROW_BYTES: f64 = 600.0;

pub const SUBJECT: Subject = Subject {
    name: "sweeps",
    summary: "One operator modulo many primes, and classical operators to try",
    builtins: &[
        Builtin {
            name: "sweep",
            parameters: &[
                value("L"),
                exact("primes"),
                value("charpoly").named("false"),
                value("checkpoint").named("path"),
            ],
            summary: "The curvature of primitive(L), over Q, modulo each prime of a range or a list. A record has `p`, `solutions` \
                      (their dimension), and `curvature`: \"zero\", \"nilpotent\", \"not nilpotent\", or \"bad prime\" where the order \
                      drops, and the other fields are `none`. `charpoly = true` adds that field. An interrupted sweep holds the first primes, with no gap. \
                      `checkpoint` names a file that gets each row as it is found, and from which a later call goes on. \
                      A square matrix A stands for D + A, and a prime is bad where it divides a denominator.",
            cost: "about d*√p at each of at most d + 1 points for each prime, in parallel; for all primes up to N, quasi-linear in N",
            example: "sweep(theta^2 - 2, 2..30)",
            run: sweep,
        },
        Builtin {
            name: "sweep_terms",
            parameters: &[
                value("L"),
                value("start"),
                exact("primes"),
                exact("index").named("x - 1"),
                exact("power").named("1"),
            ],
            summary: "For each prime p, one term of the series of `terms(L, start, n)`, over Q, modulo p^power. Its index is the value \
                      at x = p of `index`, which has degree 1. A record has `p` and `term`. The term is `none` where the index is \
                      no natural number, or where p divides its denominator.",
            cost: "for all primes up to N, quasi-linear in N",
            example: "sweep_terms(example(\"apery3\"), [1], 2..30, power = 3)",
            run: super::congruences::sweep_terms,
        },
        Builtin {
            name: "plot",
            parameters: &[exact("sweep")],
            summary: "Draws a sweep as a grid of primes. export(S, \"name.svg\") writes the drawing to a file.",
            cost: "linear",
            example: "plot(sweep(theta^2 - 2, 2..200))",
            run: |call| {
                let rows = Value::from(rows(call)?.clone());
                present(call, &Report::Plot(&rows))
            },
        },
        Builtin {
            name: "is_partial",
            parameters: &[exact("sweep")],
            summary: "Whether a sweep was interrupted before its last prime.",
            cost: "linear",
            example: "is_partial(sweep(D - 1, 2..10))",
            run: |call| Ok((rows(call)?.origin == Origin::PartialSweep).into()),
        },
        Builtin {
            name: "as_sweep",
            parameters: &[exact("rows"), value("partial").named("false")],
            summary: "Rows of sweeps as one sweep, which prints with its summary.",
            cost: "linear",
            example: "as_sweep(concat(sweep(theta^2 - 2, 2..10), sweep(theta^2 - 2, 11..20)))",
            run: |call| Ok(marked(rows(call)?.clone(), call.flag(1)?)),
        },
        Builtin {
            name: "read_sweep",
            parameters: &[value("path")],
            summary: "The sweep in a .csv, .json, .dfq or .tex file that `export` wrote. The file does not say whether it was partial.",
            cost: "linear in the file",
            example: "export(sweep(theta^2 - 2, 2..10), \"rows.csv\")\nread_sweep(\"rows.csv\")",
            run: |call| {
                let rows = super::reading::sweep_rows(call)?;
                let rows = rows.as_sweep().expect("the reader has checked each row");
                Ok(marked(rows.clone(), false))
            },
        },
        Builtin {
            name: "example",
            parameters: &[value("name")],
            summary: "A classical operator from the built-in catalogue, over Q.",
            cost: "none",
            example: "example(\"airy\")",
            run: example,
        },
        Builtin {
            name: "examples",
            parameters: &[],
            summary: "The catalogue as a table: each name, and why the operator matters.",
            cost: "none",
            example: "examples()",
            run: |_| {
                Value::try_list(EXAMPLES.iter().map(|entry| {
                    Value::record([("name", entry.name.into()), ("about", entry.about.into())])
                }))
            },
        },
    ],
};

fn rows<'c>(call: &'c Call) -> Result<&'c List> {
    call.value(0).as_sweep().ok_or_else(|| {
        call.expected(0, "the rows of a sweep")
            .with_hint("make them with sweep(L, 2..100)")
    })
}

fn marked(mut rows: List, partial: bool) -> Value {
    rows.origin = if partial {
        Origin::PartialSweep
    } else {
        Origin::Sweep
    };
    rows.into()
}

fn sweep(call: &mut Call) -> Result<Value> {
    if let Some(field) = call.value(0).field() {
        let error = Error::new(format!(
            "`sweep` needs an operator over Q, and this one is modulo {}",
            field.p()
        ));
        return Err(call.blame(
            0,
            error.with_hint("leave out the `mod`: the sweep reduces it for each prime"),
        ));
    }
    let primes = primes(call, 1)?;
    let charpoly = call.flag(2)?;
    let like = if call.value(0).is_matrix() {
        let (like, matrix) = super::curvature::system(call, &Rationals)?;
        like.with(Shape::Matrix(matrix))
    } else {
        let (like, [operator]) = call.operators(&Rationals)?;
        operator.nonzero_order()?;
        like.with(Shape::Operator(operator.primitive()))
    };
    let (checkpoint, mut known) = if call.has(3) {
        let operator = call.written(&like.clone().into(), Format::Plain)?;
        let (checkpoint, known) =
            Checkpoint::open(call.caller.host(), call.path(3)?, &operator, charpoly)
                .map_err(|error| call.blame(3, error))?;
        (Some(checkpoint), known)
    } else {
        (None, BTreeMap::new())
    };
    let mut missing = primes.clone();
    missing.retain(|p| !known.contains_key(p));
    let mut written = Ok(());
    let keep = &mut |rows: Vec<SweepRow>| {
        written = checkpoint.iter().try_for_each(|file| file.append(&rows));
        known.extend(rows.into_iter().map(|row| (row.p, row)));
        match written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    };
    let context = call.context();
    match &like.shape {
        Shape::Matrix(matrix) => curvature::system_sweep(matrix, &missing, charpoly, context, keep),
        _ => curvature::operator_sweep(&like.to_operator()?, &missing, charpoly, context, keep),
    }?;
    written.map_err(|error| call.blame(3, error))?;
    if let Some(path) = checkpoint.map(|checkpoint| checkpoint.path) {
        note_checkpoint(
            call,
            &path.display().to_string(),
            primes.len() - missing.len(),
        );
    }
    let names = ["p", "solutions", "curvature", "charpoly"].map(Name::from);
    let record = |row: SweepRow| {
        let held = |root| Algebraic {
            variable: like.variable.clone(),
            stride: row.p,
            shape: Shape::<Fp>::Charpoly(root),
        };
        let fields = [
            Value::integer(row.p),
            row.solutions.map_or(Value::Nothing, Value::integer),
            row.verdict.name().into(),
            row.charpoly
                .map_or(Value::Nothing, |root| held(root).into()),
        ];
        Value::record(
            names
                .iter()
                .cloned()
                .zip(fields)
                .take(if charpoly { 4 } else { 3 }),
        )
    };
    let found = primes.iter().map_while(|p| known.get(p).cloned());
    let rows = List::new(found.map(record).collect::<Result<_>>()?)?;
    let is_partial = rows.items().len() < primes.len();
    // An empty result is not worth the binding that it would replace.
    if is_partial && rows.items().is_empty() {
        call.context().check()?;
    }
    let rows = marked(rows, is_partial);
    if call.context().check().is_err() {
        call.caller.carry_out(Request::KeepInterrupted {
            rows: rows.clone(),
            is_written: call.has(3),
        })?;
    }
    Ok(rows)
}

fn note_checkpoint(call: &mut Call, path: &str, resumed: usize) {
    if resumed > 0 {
        let text = format!("{path} already had the rows for {resumed} of these primes");
        call.caller.host_mut().note(&text);
    }
    if call.context().check().is_err() {
        let text =
            format!("{path} has the rows found so far, and the same call goes on from there");
        call.caller.host_mut().note(&text);
    }
}

/// The primes of a range, or those of a list in its order.
pub(super) fn primes(call: &Call, index: usize) -> Result<Vec<u64>> {
    let primes = match call.value(index) {
        Value::Range(range) => primes_in(range, ROW_BYTES, call.context()),
        Value::List(list) => list
            .items()
            .iter()
            .map(|p| Ok(prime_field(p)?.p()))
            .collect(),
        _ => Err(call.expected(index, "a range or a list of primes")),
    };
    primes.map_err(|error| call.blame(index, error))
}

fn example(call: &mut Call) -> Result<Value> {
    let name = call.text(0)?;
    let Some(entry) = EXAMPLES
        .iter()
        .find(|entry| entry.name.eq_ignore_ascii_case(name))
    else {
        let near = hints::nearest(name, EXAMPLES.iter().map(|entry| entry.name));
        let error = Error::new(format!(
            "the catalogue has no example \"{}\"",
            excerpt(name)
        ));
        return Err(call.blame(
            0,
            error.with_hint(near.unwrap_or_else(|| "examples() lists them".into())),
        ));
    };
    let file = Source::new(entry.name, entry.definition);
    super::reading::composed(call, file)
}
