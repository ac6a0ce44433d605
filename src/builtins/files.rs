//! Reading operators, running scripts, and taking results away.

use super::frontend::Format;
use super::{Builtin, Call, Parameter, Subject, exact, value};
use crate::syntax::error::{Error, Result};
use crate::value::Value;

/// How `*` is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Product {
    /// Either way, where both agree.
    Unstated,
    Composed,
    Commutative,
}

const PRODUCT: Parameter = value("product")
    .named("\"composed\"")
    .among(&["composed", "commutative"]);

const EXTENSIONS: [(&str, Format); 5] = [
    ("dfq", Format::Plain),
    ("tex", Format::TexFile),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("svg", Format::Svg),
];

pub const SUBJECT: Subject = Subject {
    name: "files",
    summary: "Reading operators and scripts, saving and exporting; paths are relative to the script",
    builtins: &[
        Builtin {
            name: "read",
            parameters: &[value("path"), exact("name").optional(), PRODUCT],
            summary: "One operator from a data file, as Maple or Sage prints it. The file holds a bare expression, assignments, \
                      `'label', expr` lines, or `# label` lines above expressions, and reading it runs nothing. \
                      Where its composed and its commutative reading differ, `product` must say which is meant.",
            cost: "linear in the file",
            example: "export(x*D^2 + D - x, \"bessel.dfq\")\nread(\"bessel.dfq\")",
            run: |call| {
                let label = match call.value(1) {
                    _ if !call.has(1) => None,
                    Value::Number(position) => Some(position.to_string()),
                    _ => Some(call.text(1)?.to_owned()),
                };
                let product = product(call, 2)?;
                let file = call.file(0)?;
                call.caller.read(file, label.as_deref(), product)
            },
        },
        Builtin {
            name: "read_all",
            parameters: &[value("path"), PRODUCT],
            summary: "Every operator of a data file, as records `name`, `operator`. One with no label is named by its position, from 1.",
            cost: "linear in the file",
            example: "export(D^2 - x, \"airy.dfq\")\nread_all(\"airy.dfq\")",
            run: |call| {
                let product = product(call, 1)?;
                let file = call.file(0)?;
                call.caller.read_all(file, product)
            },
        },
        Builtin {
            name: "load",
            parameters: &[value("path")],
            summary: "Runs a script in this session. A file that `save` wrote restores its bindings, all of them or none.",
            cost: "that of the script",
            example: "L := D^2 - x\nsave(\"work.dfq\")\nL := 0\nload(\"work.dfq\")\nL",
            run: |call| {
                let script = call.file(0)?;
                call.caller.load(&script).map(|()| Value::Nothing)
            },
        },
        Builtin {
            name: "save",
            parameters: &[value("path")],
            summary: "Writes every binding, functions and variables included, as a script that `load` restores. The file is written whole or not at all.",
            cost: "the size of the text",
            example: "square(a) := a*a\nsave(\"session.dfq\")",
            run: |call| {
                let host = call.caller.host();
                host.write_file(&call.path(0)?, &mut |out| call.caller.save(out))?;
                Ok(Value::Nothing)
            },
        },
        Builtin {
            name: "export",
            parameters: &[value("v"), value("path")],
            summary: "Writes a value to a file, whole or not at all. The format follows the extension: .dfq, .tex, .json, \
                      .csv for a table, or .svg for a sweep.",
            cost: "the size of the text",
            example: "export([{p: p, dim: solution_dim(theta^2 - 2 mod p)} for p in primes(2..20)], \"dims.csv\")",
            run: export,
        },
    ],
};

fn product(call: &Call, index: usize) -> Result<Product> {
    Ok(
        match call.has(index).then(|| call.text(index)).transpose()? {
            None => Product::Unstated,
            Some("composed") => Product::Composed,
            Some(_) => Product::Commutative,
        },
    )
}

fn export(call: &mut Call) -> Result<Value> {
    let path = call.path(1)?;
    let extension = path.extension().unwrap_or_default();
    let Some(format) = EXTENSIONS
        .iter()
        .find(|(known, _)| extension.eq_ignore_ascii_case(known))
        .map(|&(_, format)| format)
        .or_else(|| call.caller.host().stream_format(&path))
    else {
        let known = EXTENSIONS.map(|(known, _)| format!(".{known}")).join(", ");
        let error = Error::new("the extension of this path names no format")
            .with_hint(format!("end it in one of {known}"));
        return Err(call.blame(1, error));
    };
    if format == Format::Svg && call.value(0).as_sweep().is_none() {
        return Err(call.expected(0, "a sweep, to draw as SVG,"));
    }
    let host = call.caller.host();
    host.write_file(&path, &mut |out| {
        host.write(call.value(0), format, out)?;
        if matches!(format, Format::Plain | Format::TexFile) {
            writeln!(out)?;
        }
        Ok(())
    })?;
    Ok(Value::Nothing)
}
