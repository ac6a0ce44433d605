//! Running scripts, and taking results away.

use super::frontend::Format;
use super::{Builtin, Call, Request, Subject, value};
use crate::syntax::error::{Error, Result};
use crate::value::Value;

const EXTENSIONS: [(&str, Format); 5] = [
    ("dfq", Format::Plain),
    ("tex", Format::TexFile),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("svg", Format::Svg),
];

pub const SUBJECT: Subject = Subject {
    name: "files",
    summary: "Running scripts, saving and exporting; paths are relative to the script",
    builtins: &[
        Builtin {
            name: "load",
            parameters: &[value("path")],
            summary: "Runs a script in this session. A file that `save` wrote restores its bindings, all of them or none.",
            cost: "that of the script",
            example: "L := D^2 - x\nsave(\"work.dfq\")\nL := 0\nload(\"work.dfq\")\nL",
            run: |call| {
                let script = call.file(0)?;
                call.caller.carry_out(Request::Load(&script))
            },
        },
        Builtin {
            name: "save",
            parameters: &[value("path")],
            summary: "Writes every binding, functions and variables included, as a script that `load` restores. The file is written whole or not at all.",
            cost: "the size of the text",
            example: "square(a) := a*a\nsave(\"session.dfq\")",
            run: |call| {
                let path = call.path(0)?;
                call.caller.carry_out(Request::Save(&path))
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
