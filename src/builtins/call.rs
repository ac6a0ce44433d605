//! Matching arguments to a declaration, and reading them as the types a builtin wants.

use std::path::PathBuf;
use std::sync::Arc;

use dashu_int::IBig;

use super::Caller;
use super::declaration::{Builtin, Passing, Presence};
use super::frontend::Format;
use super::hints;
use crate::arith::{Context, Fp, FunctionField, Matrix};
use crate::operator::Operator;
use crate::syntax::Source;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::{Argument, Expr};
use crate::value::Value;
use crate::value::{Algebraic, Calculator, Ground, List, Shape, common_field, not_an_integer};

/// A builtin's arguments, by the position of their parameters, and its caller.
pub struct Call<'c> {
    pub(super) caller: &'c mut dyn Caller,
    builtin: &'static Builtin,
    arguments: Vec<Option<&'c Argument>>,
    /// `Nothing` for an argument that is absent or unevaluated.
    values: Vec<Value>,
}

/// The arguments by the position of their parameters.
pub fn arrange<'a>(builtin: &Builtin, given: &'a [Argument]) -> Result<Vec<Option<&'a Argument>>> {
    fill_slots(builtin, given).map_err(|error| match error.hint {
        Some(_) => error,
        None => error.with_hint(format!(
            "call it as {}; `?{}` says more",
            builtin.signature(),
            builtin.name
        )),
    })
}

fn fill_slots<'a>(builtin: &Builtin, given: &'a [Argument]) -> Result<Vec<Option<&'a Argument>>> {
    let Builtin {
        name, parameters, ..
    } = builtin;
    let takes_any = parameters
        .last()
        .is_some_and(|last| last.presence == Presence::Rest);
    let mut slots = vec![
        None;
        if takes_any {
            given.len().max(parameters.len() - 1)
        } else {
            parameters.len()
        }
    ];
    if given.len() > slots.len() {
        let plural = if slots.len() == 1 { "" } else { "s" };
        return Err(Error::new(format!(
            "`{name}` takes at most {} argument{plural}, and got {}",
            slots.len(),
            given.len()
        )));
    }
    for (position, argument) in given.iter().enumerate() {
        let index = match &argument.name {
            Some(_) if parameters[0].passing == Passing::Equation => position,
            Some(label) => parameters
                .iter()
                .position(|parameter| parameter.name == &**label)
                .ok_or_else(|| {
                    let error = Error::new(format!("`{name}` has no parameter `{label}`"));
                    let near =
                        hints::nearest(label, parameters.iter().map(|parameter| parameter.name));
                    let comparison = (position == 0).then(|| "write `==` to compare".to_owned());
                    near.or(comparison)
                        .into_iter()
                        .fold(error, Error::with_hint)
                })?,
            None => position,
        };
        // A parameter that takes any number of arguments has no slot until one is given.
        slots.resize(slots.len().max(index + 1), None);
        if slots[index].replace(argument).is_some() {
            return Err(Error::new(format!(
                "`{name}` got `{}` twice",
                parameters[index].name
            )));
        }
    }
    match parameters
        .iter()
        .zip(&slots)
        .find(|(parameter, slot)| parameter.presence == Presence::Required && slot.is_none())
    {
        Some((missing, _)) => Err(Error::new(format!(
            "`{name}` needs the argument `{}`",
            missing.name
        ))),
        None => Ok(slots),
    }
}

impl<'c> Call<'c> {
    /// Runs a builtin on arranged arguments and their values.
    pub fn run(
        caller: &'c mut dyn Caller,
        builtin: &'static Builtin,
        arguments: Vec<Option<&'c Argument>>,
        values: Vec<Value>,
    ) -> Result<Value> {
        let mut call = Call {
            caller,
            builtin,
            arguments,
            values,
        };
        call.check_choices()?;
        (builtin.run)(&mut call)
    }

    fn check_choices(&self) -> Result<()> {
        for (index, parameter) in self.builtin.parameters.iter().enumerate() {
            if parameter.choices.is_empty() || !self.has(index) {
                continue;
            }
            let given = self.text(index)?;
            if !parameter.choices.contains(&given) {
                let listed = format!("choose among \"{}\"", parameter.choices.join("\", \""));
                let near = hints::nearest(given, parameter.choices.iter().copied());
                let error =
                    Error::new(format!("unknown {} \"{}\"", parameter.name, excerpt(given)));
                return Err(self.blame(
                    index,
                    error.with_hint(
                        near.map_or(listed.clone(), |near| format!("{near} Or {listed}")),
                    ),
                ));
            }
        }
        Ok(())
    }

    pub fn context(&self) -> &Context {
        self.caller.calculator().context
    }

    pub fn calculator(&self) -> Calculator<'_> {
        self.caller.calculator()
    }

    /// An integer result that `mod` leaves alone.
    pub fn count(&self, n: impl Into<IBig>) -> Result<Value> {
        Ok(Value::count(n.into(), self.caller.enclosing_modulus()))
    }

    /// An integer result that is compared as such inside `mod`, and reduced when it leaves.
    pub fn true_integer(&self, n: impl Into<IBig>) -> Result<Value> {
        Ok(Value::true_integer(
            n.into(),
            self.caller.enclosing_modulus(),
        ))
    }

    pub fn has(&self, index: usize) -> bool {
        self.arguments[index].is_some()
    }

    pub fn value(&self, index: usize) -> &Value {
        &self.values[index]
    }

    pub fn values(&self) -> &[Value] {
        &self.values
    }

    /// An argument that is present, as it was written.
    pub fn argument(&self, index: usize) -> &'c Argument {
        self.arguments[index].expect("the parameter is required, or its presence was checked")
    }

    pub fn expr(&self, index: usize) -> &'c Expr {
        &self.argument(index).value
    }

    /// Places an error at an argument.
    pub fn blame(&self, index: usize, error: Error) -> Error {
        error.at(self.caller.source(), self.expr(index).span)
    }

    /// The error for an argument of the wrong type.
    pub fn expected(&self, index: usize, wanted: &str) -> Error {
        let found = self.value(index).described();
        let error = Error::new(format!(
            "`{}` needs {wanted} here, and this is {found}",
            self.builtin.name
        ));
        let hint = match self.value(index) {
            Value::Nothing => "a search that finds nothing, such as `guess`, gives `none`".into(),
            _ => format!("call it as {}", self.builtin.signature()),
        };
        self.blame(index, error.with_hint(hint))
    }

    pub fn text(&self, index: usize) -> Result<&str> {
        match self.value(index) {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected(index, "a string in quotes")),
        }
    }

    pub fn path(&self, index: usize) -> Result<PathBuf> {
        Ok(self
            .caller
            .host()
            .locate(self.caller.source(), self.text(index)?))
    }

    /// The text of the file that an argument names.
    pub fn file(&self, index: usize) -> Result<Arc<Source>> {
        let source = self.caller.host().read_file(&self.path(index)?);
        source.map_err(|error| self.blame(index, error))
    }

    /// The whole text of a value.
    pub fn written(&self, value: &Value, format: Format) -> Result<String> {
        // Escapes make a string up to 16 times as long, and the text is copied twice.
        let copies = if matches!(value, Value::Text(_)) {
            48.0
        } else {
            1.0
        };
        self.context()
            .reserve(copies * value.bytes(), "this text", None)?;
        let mut text = Vec::new();
        self.caller.host().write(value, format, &mut text)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// False when absent.
    pub fn flag(&self, index: usize) -> Result<bool> {
        match self.value(index) {
            Value::Bool(truth) => Ok(*truth),
            _ if !self.has(index) => Ok(false),
            _ => Err(self.expected(index, "true or false")),
        }
    }

    pub fn integer(&self, index: usize) -> Result<IBig> {
        let role = || format!("`{}`", self.builtin.parameters[index].name);
        self.value(index)
            .as_integer()
            .ok_or_else(|| self.blame(index, not_an_integer(&role(), self.value(index))))
    }

    /// An integer from 0 to 2^64 − 1.
    pub fn natural(&self, index: usize) -> Result<u64> {
        let name = self.builtin.parameters[index].name;
        let error = |_| {
            self.blame(
                index,
                Error::new(format!("`{name}` must be at least 0, and below 2^64")),
            )
        };
        u64::try_from(self.integer(index)?).map_err(error)
    }

    /// As [`Self::natural`], for a size in memory.
    pub fn size(&self, index: usize) -> Result<usize> {
        Ok(usize::try_from(self.natural(index)?).unwrap_or(usize::MAX))
    }

    pub fn list(&self, index: usize) -> Result<Arc<List>> {
        self.value(index)
            .to_list(self.context())?
            .ok_or_else(|| self.expected(index, "a list"))
    }

    /// The items of a list, or the coefficients of a power series.
    pub fn terms(&self, index: usize) -> Result<Arc<List>> {
        let Value::Series(series) = self.value(index) else {
            return self.list(index);
        };
        if let Some(first) = series.pole() {
            let error =
                Error::new("this series has a pole, and its terms must start at the index 0");
            let hint = format!("multiply it by x^{} first", -first);
            return Err(self.blame(index, error.with_hint(hint)));
        }
        Ok(Arc::new(series.coefficients(self.calculator())?))
    }

    pub fn import<F: Ground>(&self, field: &F, index: usize) -> Result<Algebraic<F>> {
        if !self.value(index).is_algebraic() {
            return Err(self.expected(index, "a number, a function, an operator or a matrix"));
        }
        field
            .import(self.value(index))
            .map_err(|error| self.blame(index, error))
    }

    pub fn scalar<F: Ground>(&self, field: &F, index: usize) -> Result<F::Elem> {
        let constant = field
            .constant_of(self.value(index))
            .map_err(|error| self.blame(index, error))?;
        constant.ok_or_else(|| self.expected(index, "a number"))
    }

    /// The first N arguments as operators, and a value in their variable.
    pub fn operators<F: Ground, const N: usize>(
        &self,
        field: &F,
    ) -> Result<(Algebraic<F>, [Operator<F>; N])> {
        if let Some(index) = (0..N)
            .find(|&index| !self.value(index).is_operator() && !self.value(index).is_function())
        {
            return Err(self.expected(index, "an operator"));
        }
        let mut imported = self
            .calculator()
            .expanded::<F, N>(field, std::array::from_fn(|index| self.value(index)))?;
        let operators = imported
            .iter()
            .map(Algebraic::to_operator)
            .collect::<Result<Vec<_>>>()?;
        Ok((
            imported.remove(0),
            std::array::from_fn(|index| operators[index].clone()),
        ))
    }

    /// The first argument as a matrix, and a value with its variable and stride.
    pub fn matrix<F: Ground>(&self, field: &F) -> Result<(Algebraic<F>, Matrix<FunctionField<F>>)> {
        match self
            .value(0)
            .is_matrix()
            .then(|| self.import(field, 0))
            .transpose()?
        {
            Some(
                ref whole @ Algebraic {
                    shape: Shape::Matrix(ref matrix),
                    ..
                },
            ) => Ok((whole.clone(), matrix.clone())),
            _ if self.value(0).item_count().is_some() => Err(self
                .expected(0, "a matrix")
                .with_hint("`matrix(rows)` makes one from a list of rows")),
            _ => Err(self.expected(0, "a matrix")),
        }
    }

    /// The prime field of the arguments, for a builtin that has no meaning over Q.
    pub fn prime_field(&self) -> Result<Fp> {
        if !self.value(0).is_algebraic() {
            return Err(self.expected(0, "an operator modulo a prime"));
        }
        let field = common_field(self.values())?;
        if field.is_none() {
            self.caller.refuse_composite()?;
        }
        field.ok_or_else(|| {
            let name = self.builtin.name;
            let others = if self.arguments.iter().flatten().count() > 1 {
                ", …"
            } else {
                ""
            };
            let given = excerpt(self.caller.source().slice(self.expr(0).span));
            let error = Error::new(format!(
                "`{name}` needs a value modulo a prime, and this is over Q"
            ));
            let over_q = hints::counterpart_over_q(name);
            let over_q = over_q.map_or(String::new(), |names| format!("; over Q, see {names}"));
            self.blame(
                0,
                error.with_hint(format!(
                    "choose a prime with `mod`, as in {name}({given} mod 101{others}){over_q}"
                )),
            )
        })
    }

    /// The first argument as an operator modulo a prime, and a value in its variable.
    pub fn modular_operator(&self) -> Result<(Algebraic<Fp>, Operator<Fp>)> {
        let (like, [operator]) = self.operators(&self.prime_field()?)?;
        operator
            .nonzero_order()
            .map_err(|error| self.blame(0, error.into()))?;
        Ok((like, operator))
    }
}
