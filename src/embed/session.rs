//! The public face of a session.

use super::host::Hosted;
use super::{Host, Object, Script, ScriptError, Statement, Transcript};
use crate::arith::Context;
use crate::eval::{Evaluator, Session, saving};
use crate::syntax::limits::with_stack;
use crate::syntax::{self, Error, Source, is_name};

/// Runs `work` within the host's stack.
fn hosted<T>(
    host: &mut dyn Host,
    context: &Context,
    work: impl FnOnce(&mut Hosted) -> syntax::Result<T>,
) -> Result<T, ScriptError> {
    with_stack(host.stack_size(), || work(&mut Hosted { host, context })).map_err(ScriptError)
}

impl Session {
    /// Runs a script up to its first error. What it bound before that stays bound.
    ///
    /// ```
    /// use dfq::{Context, Session, Transcript};
    ///
    /// let mut host = Transcript::default();
    /// let script = "L := theta^2 - 2\n[solution_dim(L mod p) for p in [5, 7]]";
    /// Session::default().run(script, &mut host, &Context::default())?;
    /// assert_eq!(host.output, "[0, 2]\n");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn run(
        &mut self,
        text: &str,
        host: &mut dyn Host,
        context: &Context,
    ) -> Result<(), ScriptError> {
        Script::parse_on("input", text, host.stack_size(), context)?
            .statements()
            .try_for_each(|statement| self.step(statement, host, context))
    }

    /// Runs one statement.
    ///
    /// ```
    /// use dfq::{Context, Script, Session, Transcript};
    ///
    /// let context = Context::default();
    /// let script = Script::parse("two", "a := 1; b := 2", &context)?;
    /// let mut session = Session::default();
    /// session.step(script.statements().next().unwrap(), &mut Transcript::default(), &context)?;
    /// assert!(session.value("a").is_some() && session.value("b").is_none());
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn step(
        &mut self,
        statement: Statement,
        host: &mut dyn Host,
        context: &Context,
    ) -> Result<(), ScriptError> {
        hosted(host, context, |host| {
            self.execute(statement.script, statement.index, host, context)
        })
    }

    /// The value of a script that is one expression. `arguments` are names that only it sees.
    ///
    /// ```
    /// use dfq::{Context, Script, Session, Transcript};
    ///
    /// let context = Context::default();
    /// let formula = Script::parse("formula", "is_nilpotent(L mod 7)", &context)?;
    /// let arguments = [("L", "theta^2 - 2".parse()?)];
    /// let mut host = Transcript::default();
    /// let verdict = Session::default().evaluate(&formula, &arguments, &mut host, &context)?;
    /// assert_eq!(verdict.to_string(), "true");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn evaluate(
        &mut self,
        formula: &Script,
        arguments: &[(&str, Object)],
        host: &mut dyn Host,
        context: &Context,
    ) -> Result<Object, ScriptError> {
        self.interrupted = None;
        let locals = arguments
            .iter()
            .map(|(name, value)| ((*name).into(), value.0.clone()))
            .collect();
        hosted(host, context, |host| {
            Evaluator::new(self, host, context, &formula.0.source).formula(&formula.0, locals)
        })
        .map(Object)
    }

    /// The rows that a sweep had found when the latest statement or formula was interrupted, even
    /// if they were not bound or returned. They are those of its first primes, with no gap.
    ///
    /// ```
    /// use dfq::{Context, Session, Transcript};
    ///
    /// let context = Context::default().watched_by(|context| {
    ///     if context.progress().is_some_and(|progress| progress.done > 0) {
    ///         context.cancel();
    ///     }
    /// });
    /// let mut session = Session::default();
    /// let script = "len(sweep(D - 1, 2..100000))";
    /// let outcome = session.run(script, &mut Transcript::default(), &context);
    /// assert!(outcome.unwrap_err().is_interruption());
    /// assert!(session.interrupted_sweep().is_none_or(|rows| rows.is_sweep()));
    /// ```
    pub fn interrupted_sweep(&self) -> Option<Object> {
        let sweep = self.interrupted.as_ref()?;
        Some(Object(sweep.rows.clone()))
    }

    /// What a name is bound to.
    ///
    /// ```
    /// assert!(dfq::Session::default().value("L").is_none());
    /// ```
    pub fn value(&self, name: &str) -> Option<Object> {
        self.get(name).cloned().map(Object)
    }

    /// The bound names with their values, in the order of the alphabet.
    ///
    /// ```
    /// let mut session = dfq::Session::default();
    /// session.set("L", "D - 1".parse()?)?;
    /// assert_eq!(session.values().next().unwrap().0, "L");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn values(&self) -> impl Iterator<Item = (&str, Object)> {
        self.bindings()
            .map(|(name, value)| (&**name, Object(value.clone())))
    }

    /// Binds a name, and declares the variable of the value.
    ///
    /// ```
    /// let mut session = dfq::Session::default();
    /// session.set("p", 101.into())?;
    /// assert!(session.set("D", 1.into()).is_err() && session.set("no name", 1.into()).is_err());
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn set(&mut self, name: &str, value: Object) -> Result<(), ScriptError> {
        if !is_name(name) || matches!(name, "D" | "theta") {
            return Err(ScriptError(Error::new(format!("`{name}` cannot be bound"))));
        }
        value.for_each_variable(&mut |variable| self.declare(variable));
        self.rebind(&name.into(), Some(value.0));
        Ok(())
    }

    /// Unbinds a name.
    ///
    /// ```
    /// let mut session = dfq::Session::default();
    /// session.set("p", 101.into())?;
    /// session.unset("p");
    /// assert!(session.value("p").is_none());
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn unset(&mut self, name: &str) {
        self.rebind(&name.into(), None);
    }

    /// The text that `save` would write.
    ///
    /// ```
    /// let text = dfq::Session::default().save(&dfq::Context::default())?;
    /// assert!(text.starts_with("# dfq save format"));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn save(&self, context: &Context) -> Result<String, ScriptError> {
        let host = Hosted {
            host: &mut Transcript::default(),
            context,
        };
        let mut text = Vec::new();
        saving::write(self, &host, context, &mut text).map_err(ScriptError)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    /// Runs a text as `load` runs a file. It restores what [`save`](Self::save) gave.
    ///
    /// ```
    /// use dfq::{Context, Session, Transcript};
    ///
    /// let context = Context::default();
    /// let mut first = Session::default();
    /// first.set("L", "x*D - 1 mod 7".parse()?)?;
    /// let mut second = Session::default();
    /// second.load(&first.save(&context)?, &mut Transcript::default(), &context)?;
    /// assert_eq!(second.value("L").unwrap().to_string(), "x*D + 6 mod 7");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn load(
        &mut self,
        text: &str,
        host: &mut dyn Host,
        context: &Context,
    ) -> Result<(), ScriptError> {
        let source = Source::new("input", text);
        hosted(host, context, |host| {
            Evaluator::new(self, host, context, &source).load(&source)
        })
    }
}
