//! A session as a script that restores it.

use std::io::Write;

use super::Session;
use crate::arith::Context;
use crate::builtins;
use crate::builtins::frontend::{Format, Frontend};
use crate::syntax::error::Result;
use crate::syntax::source::{SAVE_HEADER, SAVE_VERSION};
use crate::syntax::{is_name, quote};
use crate::value::{Form, Origin, Value};

/// Functions inside lists and records are defined under names that start so.
const INNER_FUNCTION: &str = "_saved_function_";

struct Writer<'a> {
    host: &'a dyn Frontend,
    context: &'a Context,
    out: &'a mut dyn Write,
    inner_functions: usize,
}

pub fn write(
    session: &Session,
    host: &dyn Frontend,
    context: &Context,
    out: &mut dyn Write,
) -> Result<()> {
    writeln!(out, "{SAVE_HEADER}{SAVE_VERSION}")?;
    // Longest first: after `var a`, `da` is taken.
    let mut variables: Vec<_> = session.declared().collect();
    variables.sort_by_key(|name| std::cmp::Reverse(name.len()));
    variables
        .iter()
        .try_for_each(|name| writeln!(out, "var {name}"))?;

    let kept = session
        .bindings()
        .filter(|(name, _)| !name.starts_with(INNER_FUNCTION));
    let (functions, values): (Vec<_>, Vec<_>) =
        kept.partition(|(_, value)| matches!(value, Value::Function(_)));
    // Values are written with these names, so they are rebound last and all at once.
    let shadows = |name: &str| {
        let variable = name.strip_prefix(['D', 'd']).unwrap_or(name);
        matches!(name, "T" | "none")
            || session.is_variable(name)
            || session.is_variable(variable)
            || builtins::find(name).is_some()
    };
    let (shadowing, plain): (Vec<_>, Vec<_>) =
        values.into_iter().partition(|(name, _)| shadows(name));

    let mut writer = Writer {
        host,
        context,
        out,
        inner_functions: 0,
    };
    plain
        .iter()
        .chain(&shadowing)
        .try_for_each(|(_, value)| writer.define_inner_functions(value))?;
    writer.inner_functions = 0;
    for (name, value) in plain {
        write!(writer.out, "{name} := ")?;
        writer.value(value)?;
        writeln!(writer.out, ":")?;
    }
    if !shadowing.is_empty() {
        let names: Vec<&str> = shadowing.iter().map(|(name, _)| &***name).collect();
        write!(writer.out, "[{}] := ", names.join(", "))?;
        writer.list(shadowing.iter().map(|&(_, value)| value))?;
        writeln!(writer.out, ":")?;
    }
    for (name, function) in functions {
        if let Value::Function(definition) = function {
            writeln!(writer.out, "{}:", definition.text_as(name))?;
        }
    }
    Ok(())
}

/// Copies what a saved script restored into a session.
pub fn merge(restored: &Session, session: &mut Session) {
    for variable in restored.declared() {
        session.declare(variable);
        session.rebind(&variable.into(), None);
    }
    for (name, value) in restored
        .bindings()
        .filter(|(name, _)| !name.starts_with(INNER_FUNCTION))
    {
        session.rebind(name, Some(value.clone()));
    }
}

impl Writer<'_> {
    fn next_inner_name(&mut self) -> String {
        self.inner_functions += 1;
        format!("{INNER_FUNCTION}{}", self.inner_functions)
    }

    fn define_inner_functions(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::List(list) => list
                .items()
                .iter()
                .try_for_each(|item| self.define_inner_functions(item)),
            Value::Record(record) => record
                .fields()
                .iter()
                .try_for_each(|(_, field)| self.define_inner_functions(field)),
            Value::Function(definition) => {
                let name = self.next_inner_name();
                Ok(writeln!(self.out, "{}:", definition.text_as(&name))?)
            }
            _ => Ok(()),
        }
    }

    fn list<'v>(&mut self, items: impl Iterator<Item = &'v Value>) -> Result<()> {
        write!(self.out, "[")?;
        for (index, item) in items.enumerate() {
            write!(self.out, "{}", if index > 0 { ", " } else { "" })?;
            self.value(item)?;
        }
        Ok(write!(self.out, "]")?)
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        self.context.check()?;
        match value {
            Value::Nothing => write!(self.out, "none")?,
            Value::Text(text) => write!(self.out, "{}", quote(text))?,
            Value::Range(range) => write!(self.out, "{}..{}", range.first, range.last)?,
            Value::Builtin(builtin) => write!(self.out, "{builtin}")?,
            Value::Function(_) => {
                let name = self.next_inner_name();
                write!(self.out, "{name}")?;
            }
            Value::List(list) if list.origin == Origin::Plain => self.list(list.items().iter())?,
            Value::List(list) => {
                write!(self.out, "as_sweep(")?;
                self.list(list.items().iter())?;
                write!(
                    self.out,
                    ", partial = {})",
                    list.origin == Origin::PartialSweep
                )?;
            }
            Value::Record(record) => {
                write!(self.out, "{{")?;
                for (index, (name, field)) in record.fields().iter().enumerate() {
                    let key = if is_name(name) {
                        name.to_string()
                    } else {
                        quote(name)
                    };
                    write!(self.out, "{}{key}: ", if index > 0 { ", " } else { "" })?;
                    self.value(field)?;
                }
                write!(self.out, "}}")?;
            }
            _ => {
                // Its plain form is in x, which would fix the variable.
                let unfixed = value.variable().is_none() && !value.has_constant_coefficients();
                write!(self.out, "{}", if unfixed { "any_variable(" } else { "" })?;
                type_marker(value)
                    .iter()
                    .try_for_each(|marker| write!(self.out, "0*{marker} + "))?;
                self.host.write(value, Format::Plain, self.out)?;
                write!(self.out, "{}", if unfixed { ")" } else { "" })?;
            }
        }
        Ok(())
    }
}

/// For a value whose plain form would read back as a simpler type, what to add zero times.
fn type_marker(value: &Value) -> Option<String> {
    let variable = value.variable().map(|name| &**name);
    match value.form()? {
        Form::Operator if value.order() <= Some(0) => Some(format!("D{}", variable.unwrap_or(""))),
        Form::Operator if variable == Some("x") && value.has_constant_coefficients() => {
            Some("Dx".into())
        }
        Form::Polynomial if value.as_scalar().is_some() => Some(variable.unwrap_or("x").into()),
        Form::Charpoly if value.parts().ok()?.item_count()? < 2.into() => Some("T".into()),
        _ => None,
    }
}
