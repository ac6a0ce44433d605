//! The native part of the Python package: one session, and values on their way in and out.

mod convert;
mod host;
mod memory;
mod pools;
mod worker;

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use dfq::{Context, Object, Presence, Script, ScriptError, Session};
use pyo3::prelude::*;

use convert::{Handle, from_python, to_python};
use pools::STACK_SIZE;
use worker::perform;

/// The names of `%%dfq` cells, with a count of the changes to them.
static SESSION: LazyLock<Mutex<(Session, u64)>> = LazyLock::new(Mutex::default);

/// Parsing the formula of a call costs more than many calls do.
static FORMULAS: LazyLock<Mutex<HashMap<String, Arc<Script>>>> = LazyLock::new(Mutex::default);
const KEPT_FORMULAS: usize = 1_000;
const LONGEST_KEPT_FORMULA: usize = 200;

/// The name under which a value is pickled.
const PICKLED: &str = "pickled_value";

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn parsed(formula: String, context: &Context) -> Result<Arc<Script>, ScriptError> {
    if let Some(script) = locked(&FORMULAS).get(&formula) {
        return Ok(script.clone());
    }
    let script = Arc::new(Script::parse_on("input", &formula, STACK_SIZE, context)?);
    let mut kept = locked(&FORMULAS);
    if formula.len() <= LONGEST_KEPT_FORMULA && kept.len() < KEPT_FORMULAS {
        kept.insert(formula, script.clone());
    }
    Ok(script)
}

/// Replaces the session by a later state. With `since`, that happens only if no other thread has
/// changed it meanwhile.
fn keep(session: Session, since: Option<u64>) {
    let mut shared = locked(&SESSION);
    if since.is_none_or(|changes| changes == shared.1) {
        *shared = (session, shared.1 + 1);
    }
}

#[pyfunction]
fn evaluate<'py>(
    py: Python<'py>,
    formula: String,
    names: Vec<String>,
    values: Vec<Bound<'py, PyAny>>,
    binds: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let values = values
        .iter()
        .map(from_python)
        .collect::<PyResult<Vec<_>>>()?;
    let (mut session, changes) = locked(&SESSION).clone();
    let result = perform(py, move |host, context| {
        let arguments: Vec<_> = names.iter().map(String::as_str).zip(values).collect();
        let formula = parsed(formula, context)?;
        let result = session.evaluate(&formula, &arguments, host, context);
        host.send_interrupted_sweep(&session);
        keep(session, (!binds).then_some(changes));
        result
    })?;
    to_python(py, &result)
}

/// Runs a script. Each statement's bindings are kept before the next starts, so work that has to be
/// left behind at an interrupt loses nothing else.
#[pyfunction]
fn run(py: Python, text: String) -> PyResult<()> {
    perform(py, move |host, context| {
        let script = Script::parse_on("cell", &text, STACK_SIZE, context)?;
        script.statements().try_for_each(|statement| {
            let (mut session, changes) = locked(&SESSION).clone();
            let outcome = session.step(statement, host, context);
            let interrupted = outcome.as_ref().is_err_and(ScriptError::is_interruption);
            host.send_interrupted_sweep(&session);
            keep(session, interrupted.then_some(changes));
            outcome
        })
    })
}

#[pyfunction]
fn bindings() -> HashMap<String, Handle> {
    let session = locked(&SESSION).0.clone();
    let named = session
        .values()
        .map(|(name, value)| (name.into(), Handle(value)));
    named.collect()
}

#[pyfunction]
fn is_bound(name: &str) -> bool {
    locked(&SESSION).0.value(name).is_some()
}

#[pyfunction]
fn bind(name: &str, value: &Bound<PyAny>) -> PyResult<()> {
    let object = from_python(value)?;
    let mut session = locked(&SESSION).0.clone();
    session
        .set(name, object)
        .map_err(|error| convert::exception(value.py(), &error))?;
    keep(session, None);
    Ok(())
}

#[pyfunction]
fn unbind(name: &str) {
    let mut session = locked(&SESSION).0.clone();
    session.unset(name);
    keep(session, None);
}

/// A value in the format of `save`, which every later release reads.
#[pyfunction]
fn pickled(py: Python, handle: &Handle) -> PyResult<String> {
    let value = handle.0.clone();
    perform(py, move |_, context| {
        let mut session = Session::default();
        session.set(PICKLED, value)?;
        session.save(context)
    })
}

#[pyfunction]
fn unpickled(py: Python<'_>, text: String) -> PyResult<Bound<'_, PyAny>> {
    let value = perform(py, move |host, context| {
        let mut session = Session::default();
        session.load(&text, host, context)?;
        session.evaluate(&*parsed(PICKLED.into(), context)?, &[], host, context)
    })?;
    to_python(py, &value)
}

/// A name, how it is given, the default that help shows, the choices, and whether it takes source.
type Parameter = (
    &'static str,
    &'static str,
    &'static str,
    Vec<&'static str>,
    bool,
);

/// The function, its name, summary, cost, example and parameters.
type Declaration = (
    Handle,
    &'static str,
    &'static str,
    &'static str,
    &'static str,
    Vec<Parameter>,
);

#[pyfunction]
fn declarations() -> Vec<Declaration> {
    let parameter = |parameter: &dfq::Parameter| {
        let (presence, shown) = match parameter.presence {
            Presence::Required => ("required", ""),
            Presence::Rest => ("rest", ""),
            Presence::Named(shown) => ("named", shown),
            _ => ("optional", ""),
        };
        (
            parameter.name,
            presence,
            shown,
            parameter.choices.into(),
            parameter.takes_source(),
        )
    };
    let declaration = |builtin: &'static dfq::Builtin| {
        let parameters = builtin.parameters.iter().map(parameter).collect();
        let function = Handle(Object::from(builtin));
        (
            function,
            builtin.name,
            builtin.summary,
            builtin.cost,
            builtin.example,
            parameters,
        )
    };
    dfq::builtins().map(declaration).collect()
}

#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) {
    py.detach(|| dfq::run_command_with(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::convert::{Handle, rational, span};
    #[pymodule_export]
    use super::memory::{max_memory, set_max_memory};
    #[pymodule_export]
    use super::{
        bind, bindings, command, declarations, evaluate, is_bound, pickled, run, unbind, unpickled,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
