//! A value of the language, as a host sees it.

use std::fmt;
use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::ScriptError;
use super::host::view;
use crate::builtins::frontend::Format;
use crate::render::{self, Typeset};
use crate::value::{Origin, Range, Value};

/// Any value of the language. Cloning is cheap.
///
/// It parses from an expression, and displays in the plain format, which is never shortened.
/// `From` and `TryFrom` lead from and to the engine's types.
///
/// ```
/// use dfq::{Fp, Object, Operator};
///
/// let value: Object = "D*x mod 7".parse()?;
/// assert_eq!(value.to_string(), "x*D + 1 mod 7");
/// assert_eq!(Operator::<Fp>::try_from(&value)?.order(), Some(1));
/// # Ok::<(), dfq::ScriptError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Object(pub(super) Value);

/// The values that other languages have too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Contents {
    /// `none`.
    Nothing,
    /// `true` or `false`.
    Bool(bool),
    /// A string.
    Text(String),
    /// An integer or a rational.
    Number(RBig),
    /// The integers from the first to the second, both included.
    Range(IBig, IBig),
    /// A list.
    List(Vec<Object>),
    /// A record, with its fields in order.
    Record(Vec<(String, Object)>),
}

impl Object {
    /// Builds a value. It fails only if lists and records nest too deep.
    ///
    /// ```
    /// use dfq::{Contents, Object};
    ///
    /// let list = Object::new(Contents::List(vec![1.into(), "x".parse()?]))?;
    /// assert_eq!(list.to_string(), "[1, x]");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn new(contents: Contents) -> Result<Object, ScriptError> {
        let value = match contents {
            Contents::Nothing => Ok(Value::Nothing),
            Contents::Bool(truth) => Ok(truth.into()),
            Contents::Text(text) => Ok(text.as_str().into()),
            Contents::Number(n) => Ok(Value::Number(n)),
            Contents::Range(first, last) => Ok(Value::Range(Arc::new(Range { first, last }))),
            Contents::List(items) => Value::list(items.into_iter().map(|item| item.0)),
            Contents::Record(fields) => {
                Value::record(fields.into_iter().map(|(name, field)| (name, field.0)))
            }
        };
        value.map(Object).map_err(ScriptError)
    }

    /// What it holds; `None` for a residue, a polynomial, an operator and the like.
    ///
    /// ```
    /// use dfq::{Contents, Object};
    ///
    /// assert!(matches!("1 < 2".parse::<Object>()?.contents(), Some(Contents::Bool(true))));
    /// assert!("x".parse::<Object>()?.contents().is_none());
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn contents(&self) -> Option<Contents> {
        Some(match &self.0 {
            Value::Nothing => Contents::Nothing,
            Value::Bool(truth) => Contents::Bool(*truth),
            Value::Text(text) => Contents::Text(text.to_string()),
            Value::Number(n) => Contents::Number(n.clone()),
            Value::Count(n) => Contents::Number(n.clone().into()),
            Value::Range(range) => Contents::Range(range.first.clone(), range.last.clone()),
            Value::List(list) => Contents::List(list.items().iter().cloned().map(Object).collect()),
            Value::Record(record) => {
                let fields = record.fields().iter();
                let fields = fields.map(|(name, field)| (name.to_string(), Object(field.clone())));
                Contents::Record(fields.collect())
            }
            _ => return None,
        })
    }

    /// The name of its type, as the JSON format gives it.
    ///
    /// ```
    /// assert_eq!("1/x".parse::<dfq::Object>()?.type_name(), "fraction");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn type_name(&self) -> &'static str {
        self.0.type_name()
    }

    /// The prime of a residue, a function, a series, an operator or a matrix.
    ///
    /// ```
    /// assert_eq!("x mod 7".parse::<dfq::Object>()?.modulus(), Some(7));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn modulus(&self) -> Option<u64> {
        self.0.field().map(|field| field.p())
    }

    /// Its variable, once it has met one.
    ///
    /// ```
    /// assert_eq!("t*D".parse::<dfq::Object>()?.variable(), Some("t"));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn variable(&self) -> Option<&str> {
        self.0.variable().map(|name| &**name)
    }

    /// An estimate of the memory that it takes.
    ///
    /// ```
    /// assert!("(x + 1)^1000".parse::<dfq::Object>()?.bytes() > 8000);
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn bytes(&self) -> u64 {
        self.0.bytes() as u64
    }

    /// The lines that a terminal of this width shows. A huge value is shortened.
    ///
    /// ```
    /// assert!("(x + 1)^1000".parse::<dfq::Object>()?.pretty(80).contains("Shortened"));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn pretty(&self, width: usize) -> String {
        render::pretty(&self.0, view(width))
    }

    /// The value if its text takes at most `room` bytes, and else its type and size.
    ///
    /// ```
    /// assert_eq!("(x + 1)^99".parse::<dfq::Object>()?.brief(40), "<polynomial, degree 99>");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn brief(&self, room: usize) -> String {
        render::brief(&self.0, room)
    }

    /// How a page or a notebook should show it. A huge value is shortened.
    ///
    /// ```
    /// let shown = "x^2".parse::<dfq::Object>()?.typeset();
    /// assert_eq!(shown, dfq::Typeset::Formula("x^{2}".into()));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn typeset(&self) -> Typeset {
        render::typeset(&self.0)
    }

    /// Whether `sweep` made it, rather than other code that lists such rows.
    ///
    /// ```
    /// assert!("sweep(D - 1, 2..10)".parse::<dfq::Object>()?.is_sweep());
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn is_sweep(&self) -> bool {
        matches!(&self.0, Value::List(list) if list.origin != Origin::Plain)
    }

    /// The plot of the rows of a sweep.
    ///
    /// ```
    /// let plot = "sweep(D - 1, 2..10)".parse::<dfq::Object>()?.svg();
    /// assert!(plot.unwrap().contains("<svg"));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn svg(&self) -> Option<String> {
        self.written(Format::Svg)
    }

    /// All of it, as `latex` writes it.
    ///
    /// ```
    /// assert_eq!("x^2".parse::<dfq::Object>()?.latex().unwrap(), "x^{2}");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn latex(&self) -> Option<String> {
        self.written(Format::Latex)
    }

    /// A list of records, with a header row.
    ///
    /// ```
    /// assert_eq!("[{p: 2}, {p: 3}]".parse::<dfq::Object>()?.csv().unwrap(), "p\n2\n3\n");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn csv(&self) -> Option<String> {
        self.written(Format::Csv)
    }

    fn written(&self, format: Format) -> Option<String> {
        let mut text = Vec::new();
        render::write(&self.0, format, &mut text).ok()?;
        String::from_utf8(text).ok()
    }

    /// Whether one is a clone of the other. It takes no time, and tells a host what a script rebound.
    ///
    /// ```
    /// let value: dfq::Object = "x + 1".parse()?;
    /// assert!(value.is(&value.clone()) && !value.is(&"x + 1".parse()?));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn is(&self, other: &Object) -> bool {
        match (&self.0, &other.0) {
            (Value::Nothing, Value::Nothing) => true,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a == b,
            (Value::Residue(f, a), Value::Residue(g, b)) => (f, a) == (g, b),
            (Value::Builtin(a), Value::Builtin(b)) => a == b,
            (Value::Text(a), Value::Text(b)) => a.is(b),
            (Value::Rational(a), Value::Rational(b)) => Arc::ptr_eq(a, b),
            (Value::Modular(a), Value::Modular(b)) => Arc::ptr_eq(a, b),
            (Value::Series(a), Value::Series(b)) => Arc::ptr_eq(a, b),
            (Value::Range(a), Value::Range(b)) => Arc::ptr_eq(a, b),
            (Value::List(a), Value::List(b)) => Arc::ptr_eq(a, b),
            (Value::Record(a), Value::Record(b)) => Arc::ptr_eq(a, b),
            (Value::Function(a), Value::Function(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// The variables of everything inside it.
    pub(super) fn for_each_variable(&self, visit: &mut dyn FnMut(&str)) {
        let mut pending = vec![&self.0];
        while let Some(value) = pending.pop() {
            match value {
                Value::List(list) => pending.extend(list.items()),
                Value::Record(record) => {
                    pending.extend(record.fields().iter().map(|(_, field)| field))
                }
                _ => value.variable().into_iter().for_each(|name| visit(name)),
            }
        }
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        render::write(&self.0, Format::Plain, &mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}
