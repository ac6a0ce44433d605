//! Between Python's objects and the values of the language.

use dashu_int::IBig;
use dashu_ratio::RBig;
use dfq::{Contents, Object, ScriptError, Typeset};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyList, PyRange, PyString, PyTuple};

use crate::worker::perform;

/// A list that holds itself ends here.
const MAX_DEPTH: usize = 200;

/// The columns of text in Python's output.
const WIDTH: usize = 80;

/// The Python module that makes values, exceptions and output.
pub fn bridge(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static BRIDGE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let module = BRIDGE.get_or_try_init(py, || py.import("dfq._bridge").map(Bound::unbind))?;
    Ok(module.bind(py))
}

pub fn exception(py: Python, error: &ScriptError) -> PyErr {
    let error = error.clone().with_budget_setting(crate::memory::SETTING);
    let details = (
        error.message(),
        error.hint(),
        error.pretty(WIDTH),
        error.location().map(|place| place.name),
    );
    match bridge(py).and_then(|bridge| bridge.call_method1("error", details)) {
        Ok(exception) => PyErr::from_value(exception),
        Err(failure) => failure,
    }
}

/// A value of the language.
#[pyclass(frozen, module = "dfq._native")]
pub struct Handle(pub Object);

#[pymethods]
impl Handle {
    fn type_name(&self) -> &'static str {
        self.0.type_name()
    }

    fn modulus(&self) -> Option<u64> {
        self.0.modulus()
    }

    fn variable(&self) -> Option<&str> {
        self.0.variable()
    }

    fn is_same(&self, other: &Handle) -> bool {
        self.0.is(&other.0)
    }

    fn digest<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &build(py, Contents::Number(self.0.digest()))?)
    }

    fn is_sweep(&self) -> bool {
        self.0.is_sweep()
    }

    fn plain(&self, py: Python) -> PyResult<String> {
        let value = self.0.clone();
        perform(py, move |_, _| Ok(value.to_string()))
    }

    fn pretty(&self) -> String {
        self.0.pretty(WIDTH)
    }

    fn brief(&self, room: usize) -> String {
        self.0.brief(room)
    }

    fn svg(&self) -> Option<String> {
        self.0.svg()
    }

    fn typeset<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        typeset(py, &self.0.typeset())
    }

    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.0)
    }
}

/// A pair of the kind and the content.
fn typeset<'py>(py: Python<'py>, shown: &Typeset) -> PyResult<Bound<'py, PyAny>> {
    match shown {
        Typeset::Formula(latex) => ("formula", latex).into_bound_py_any(py),
        Typeset::Text(text) => ("text", text).into_bound_py_any(py),
        Typeset::Table {
            columns,
            rows,
            caption,
        } => {
            let row = |row: &Vec<Typeset>| row.iter().map(|cell| typeset(py, cell)).collect();
            let rows: Vec<Vec<_>> = rows.iter().map(row).collect::<PyResult<_>>()?;
            ("table", (columns, rows, caption)).into_bound_py_any(py)
        }
        _ => ("other", "").into_bound_py_any(py),
    }
}

#[pyfunction]
pub fn rational(numerator: &Bound<PyAny>, denominator: &Bound<PyAny>) -> PyResult<Handle> {
    let bottom = integer(denominator)?;
    if bottom.is_zero() {
        return Err(PyZeroDivisionError::new_err("the denominator is zero"));
    }
    let number = RBig::from_parts_signed(integer(numerator)?, bottom);
    build(numerator.py(), Contents::Number(number)).map(Handle)
}

/// The range that includes both ends.
#[pyfunction]
pub fn span(first: &Bound<PyAny>, last: &Bound<PyAny>) -> PyResult<Handle> {
    build(first.py(), Contents::Range(integer(first)?, integer(last)?)).map(Handle)
}

fn build(py: Python, contents: Contents) -> PyResult<Object> {
    Object::new(contents).map_err(|error| exception(py, &error))
}

/// Long integers travel as bytes, since Python limits their decimal text.
fn integer(n: &Bound<PyAny>) -> PyResult<IBig> {
    if let Ok(small) = n.extract::<i64>() {
        return Ok(small.into());
    }
    let bytes = bridge(n.py())?.call_method1("integer_bytes", (n,))?;
    Ok(IBig::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
}

fn python_integer<'py>(py: Python<'py>, n: &IBig) -> PyResult<Bound<'py, PyAny>> {
    match i64::try_from(n) {
        Ok(small) => small.into_bound_py_any(py),
        Err(_) => bridge(py)?.call_method1("bytes_integer", (PyBytes::new(py, &n.to_le_bytes()),)),
    }
}

pub fn from_python(value: &Bound<PyAny>) -> PyResult<Object> {
    nested_from_python(value, 0)
}

fn nested_from_python(value: &Bound<PyAny>, depth: usize) -> PyResult<Object> {
    if depth > MAX_DEPTH {
        return Err(PyValueError::new_err(format!(
            "this nests deeper than {MAX_DEPTH} levels"
        )));
    }
    let inner = |item: Bound<PyAny>| nested_from_python(&item, depth + 1);
    let contents = if let Ok(handle) = value.cast::<Handle>() {
        return Ok(handle.get().0.clone());
    } else if value.is_none() {
        Contents::Nothing
    } else if value.is_instance_of::<PyBool>() {
        Contents::Bool(value.extract()?)
    } else if value.is_instance_of::<PyInt>() {
        Contents::Number(integer(value)?.into())
    } else if value.is_instance_of::<PyString>() {
        Contents::Text(value.extract()?)
    } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        Contents::List(
            value
                .try_iter()?
                .map(|item| inner(item?))
                .collect::<PyResult<_>>()?,
        )
    } else if let Ok(record) = value.cast::<PyDict>() {
        let fields = record
            .iter()
            .map(|(name, field)| Ok((name.extract()?, inner(field)?)));
        Contents::Record(fields.collect::<PyResult<_>>()?)
    } else {
        return inner(bridge(value.py())?.call_method1("simplify", (value,))?);
    };
    build(value.py(), contents)
}

pub fn to_python<'py>(py: Python<'py>, value: &Object) -> PyResult<Bound<'py, PyAny>> {
    match value.contents() {
        Some(Contents::Nothing) => Ok(py.None().into_bound(py)),
        Some(Contents::Bool(truth)) => truth.into_bound_py_any(py),
        Some(Contents::Text(text)) => text.into_bound_py_any(py),
        Some(Contents::Number(n)) if n.denominator().is_one() => python_integer(py, n.numerator()),
        Some(Contents::Number(n)) => {
            let top = python_integer(py, n.numerator())?;
            let bottom = python_integer(py, n.denominator().as_ibig())?;
            bridge(py)?.call_method1("Fraction", (top, bottom))
        }
        Some(Contents::Range(first, last)) => {
            let ends = (
                python_integer(py, &first)?,
                python_integer(py, &(last + 1))?,
            );
            py.get_type::<PyRange>().call1(ends)
        }
        Some(Contents::List(items)) => {
            let items = items.iter().map(|item| to_python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Some(Contents::Record(fields)) => {
            let record = PyDict::new(py);
            for (name, field) in &fields {
                record.set_item(name, to_python(py, field)?)?;
            }
            Ok(record.into_any())
        }
        _ => bridge(py)?.call_method1("Value", (Handle(value.clone()),)),
    }
}
