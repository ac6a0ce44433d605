//! The files and notations of other systems.

use std::sync::Arc;

use super::{
    Builtin, Call, Parameter, Request, Subject, equation, exact, hints, unevaluated, value,
};
use crate::import::{self, Column, DataFile, LineBreaks, Options, Product, Reader};
use crate::syntax::{Error, Result, Source};
use crate::value::Value;

const PRODUCT: Parameter = value("product")
    .named("\"composed\"")
    .among(&["composed", "commutative"]);
const NAMES: Parameter = exact("names").named("{t: theta}");
const LAYOUT: Parameter = value("layout")
    .named("\"lines\"")
    .among(&["lines", "joined"]);

pub const SUBJECT: Subject = Subject {
    name: "reading",
    summary: "Operators, equations and terms as other systems and papers write them",
    builtins: &[
        Builtin {
            name: "read",
            parameters: &[
                value("path"),
                exact("name").optional(),
                PRODUCT,
                NAMES,
                LAYOUT,
            ],
            summary: "One operator from a data file of Sage, Maple, Mathematica, Magma or the like. The file holds bare expressions, \
                      assignments, labelled lines, lists of operators or of coefficients, equations or recurrences. Reading it runs nothing, and obeys the ring that it declares. \
                      `names` says what its own names stand for. What has two readings is refused, until `product` or `layout` says which is meant.",
            cost: "linear in the file for a sum of monomials; else the size of the operator, for each term",
            example: "export(x*D^2 + D - x, \"bessel.dfq\")\nread(\"bessel.dfq\")",
            run: |call| read_one(call, options(call, 2)?),
        },
        Builtin {
            name: "read_all",
            parameters: &[value("path"), PRODUCT, NAMES, LAYOUT],
            summary: "Every operator of a data file, as records `name`, `operator`. One with no label is named by its position, from 1.",
            cost: "linear in the file for a sum of monomials; else the size of the operator, for each term",
            example: "export([D^2 - x, x*D - 1], \"two.dfq\")\nread_all(\"two.dfq\")",
            run: |call| {
                let source = call.file(0)?;
                read_with(call, source, options(call, 1)?, |reader| {
                    let mut file = DataFile::parse(reader)?;
                    Value::try_list(file.operators()?.into_iter().map(|index| {
                        Value::record([
                            ("name", file.label(index).as_str().into()),
                            ("operator", file.value(index)?),
                        ])
                    }))
                })
            },
        },
        Builtin {
            name: "read_matrix",
            parameters: &[
                value("path"),
                exact("name").optional(),
                PRODUCT,
                NAMES,
                LAYOUT,
            ],
            summary: "One matrix from a data file, as Mathematica, Maple, Sage or PARI writes it, or as `export` does. \
                      It takes the options of `read`, so `names` gives a parameter its value. For a system Y' = MY, pass -M to `curvature`.",
            cost: "linear in the file for sums of monomials; else the size of an entry, for each term",
            example: "export(matrix([[0, 1], [x, 1/x]]), \"system.dfq\")\nread_matrix(\"system.dfq\")",
            run: |call| {
                let options = Options {
                    reads_matrices: true,
                    ..options(call, 2)?
                };
                read_one(call, options)
            },
        },
        Builtin {
            name: "read_terms",
            parameters: &[
                value("path"),
                exact("column").named("\"a\""),
                exact("index").named("\"n\""),
                LAYOUT,
            ],
            summary: "The terms of a sequence, from a file. It holds a table such as an OEIS b-file, whose indices are exponents; an OEIS entry; numbers between commas, \
                      blanks or line ends, in brackets or not; or a series that ends in its O(x^n). Of two columns, the first is the index. \
                      In a wider table `column` names the terms and `index` their indices, by header or by position from 0. `layout = \"joined\"` says that the lines are one list.",
            cost: "linear in the file",
            example: "export([1, 2, 6, 20, 70], \"terms.dfq\")\nread_terms(\"terms.dfq\")",
            run: |call| {
                let options = Options {
                    column: column(call, 1)?,
                    index: column(call, 2)?,
                    is_table: choice(call, 3)?.map(|layout| layout == "lines"),
                    ..Options::default()
                };
                let source = call.file(0)?;
                read_with(call, source, options, import::read_terms)
            },
        },
        Builtin {
            name: "ode",
            parameters: &[equation("e")],
            summary: "The operator of a linear differential equation in one unknown of any name. Derivatives read as in Maple, Mathematica, Sage, SymPy or a paper: \
                      y'', y^(4), dy/dx, diff(y(x), x$2), (D@@2)(y)(x), D[y[x], {x, 2}] or y(x).diff(x, 2). The two sides are joined by = or ==, or there is one side. \
                      A right side that is a fraction gives the operator of the next order that kills the solutions.",
            cost: "the size of the operator, for each term",
            example: "ode(x*y'' + y' = x*y)",
            run: |call| call.caller.carry_out(Request::Equation(call.argument(0))),
        },
        Builtin {
            name: "rec",
            parameters: &[equation("e"), equation("range").optional()],
            summary: "A primitive operator that kills the series of every solution of a linear recurrence. Its two names are unknowns, whatever they are bound to, and its right side may be a fraction. \
                      It holds in the `range`, such as n >= 1, or after the initial values in {e, a(1) = 1}, or else from the least n ≥ 0 at which no index is negative. \
                      The terms before are free, which can raise the order.",
            cost: "polynomial in the order and the degree of the recurrence",
            example: "rec((n + 1)*a(n + 1) = (4*n + 2)*a(n))",
            run: |call| {
                let range = call.has(1).then(|| call.argument(1));
                call.caller
                    .carry_out(Request::Recurrence(call.argument(0), range))
            },
        },
        Builtin {
            name: "commutative",
            parameters: &[unevaluated("e")],
            summary: "Reads e with x and D commuting, coefficients to the left, as Maple prints operators. With theta in e, or a name for it, x commutes with that.",
            cost: "that of e",
            example: "commutative(D^2*x + D/x)",
            run: |call| call.caller.carry_out(Request::Commutative(call.expr(0))),
        },
        Builtin {
            name: "from_latex",
            parameters: &[value("text"), PRODUCT, NAMES],
            summary: "The value that a LaTeX formula shows, or the operator of an equation. It reads what `latex` writes. \
                      Products compose unless `product` says otherwise, and `names` says what other letters stand for.",
            cost: "linear in the text for a sum of monomials; else the size of the operator, for each term",
            example: "from_latex(\"\\\\theta^{2} - \\\\frac{x}{4}\\\\left(2\\\\theta + 1\\\\right)^2\")",
            run: |call| {
                let source = Source::new("<latex>", call.text(0)?);
                read_with(call, source, options(call, 1)?, import::from_latex)
            },
        },
    ],
};

/// The operator of a text of dfq's own, in which `*` composes.
pub(super) fn composed(call: &mut Call, source: Arc<Source>) -> Result<Value> {
    let options = Options {
        product: Product::Composed,
        ..Options::default()
    };
    read_with(call, source, options, |reader| {
        let mut file = DataFile::parse(reader)?;
        let index = file.only_entry()?;
        file.value(index)
    })
}

/// The rows of the sweep in the file that the first argument names.
pub(super) fn sweep_rows(call: &mut Call) -> Result<Value> {
    let options = Options {
        variables: call.caller.declared(),
        ..Options::default()
    };
    let source = call.file(0)?;
    read_with(call, source, options, import::read_sweep)
}

/// The entry that the second argument names, or else the only one of the file.
fn read_one(call: &mut Call, options: Options) -> Result<Value> {
    let label = match call.value(1).as_integer() {
        _ if !call.has(1) => None,
        Some(position) => Some(position.to_string()),
        None => Some(call.text(1)?.to_owned()),
    };
    let source = call.file(0)?;
    read_with(call, source, options, |reader| {
        let mut file = DataFile::parse(reader)?;
        let index = match &label {
            Some(label) => file.find(label, |labels| {
                hints::nearest(label, labels.iter().map(String::as_str))
            })?,
            None => file.only_entry()?,
        };
        let value = file.value(index)?;
        if reader.wants_matrices() && !value.is_matrix() {
            return Err(Error::new(format!(
                "this entry is {}, and no matrix",
                value.described()
            )));
        }
        Ok(value)
    })
}

/// Reads a text, then shows the notes and declares the variables of the result.
fn read_with(
    call: &mut Call,
    source: Arc<Source>,
    options: Options,
    read: impl FnOnce(&Reader) -> Result<Value>,
) -> Result<Value> {
    let context = call.context().quiet();
    let reader = Reader::new(source, options, &context);
    let value = read(&reader)?;
    for note in reader.into_notes() {
        call.caller.host_mut().note(&note);
    }
    value.map_leaves(&mut |leaf| {
        leaf.variable()
            .into_iter()
            .for_each(|variable| call.caller.declare(variable));
        Ok(Value::Nothing)
    })?;
    Ok(value)
}

/// A string among the choices of a parameter, if the builtin has that parameter and it is given.
fn choice<'c>(call: &'c Call, index: usize) -> Result<Option<&'c str>> {
    (index < call.values().len() && call.has(index))
        .then(|| call.text(index))
        .transpose()
}

fn column(call: &Call, index: usize) -> Result<Option<Column>> {
    Ok(Some(match call.value(index) {
        _ if !call.has(index) => return Ok(None),
        Value::Text(name) => Column::Named(name.to_string()),
        _ => Column::Position(call.size(index)?),
    }))
}

/// `product`, `names`, and `layout` if the builtin has it.
fn options(call: &Call, first: usize) -> Result<Options> {
    let names = match call.value(first + 1) {
        _ if !call.has(first + 1) => Vec::new(),
        Value::Record(record) => record.fields().to_vec(),
        _ => return Err(call.expected(first + 1, "a record such as {t: theta, a: 1/2}")),
    };
    if let Some((name, value)) = names
        .iter()
        .find(|(_, value)| !value.is_function() && !value.is_operator())
    {
        let error = Error::new(format!(
            "`{name}` must stand for a number, a function or an operator, and this is {}",
            value.described()
        ));
        return Err(call.blame(first + 1, error));
    }
    Ok(Options {
        product: match choice(call, first)? {
            None => Product::Unstated,
            Some("composed") => Product::Composed,
            Some(_) => Product::Commutative,
        },
        layout: match choice(call, first + 2)? {
            None => LineBreaks::Unstated,
            Some("lines") => LineBreaks::Lines,
            Some(_) => LineBreaks::Joined,
        },
        names,
        variables: call.caller.declared(),
        ..Options::default()
    })
}
