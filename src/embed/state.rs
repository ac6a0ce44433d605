//! What a session holds beside its names, for a host that saves and restores it piece by piece.

use super::Object;
use crate::eval::Session;

impl Session {
    /// The value of `%`.
    ///
    /// ```
    /// assert!(dfq::Session::default().last_result().is_none());
    /// ```
    pub fn last_result(&self) -> Option<Object> {
        self.last().cloned().map(Object)
    }

    /// Sets the value of `%`.
    ///
    /// ```
    /// let mut session = dfq::Session::default();
    /// session.set_last_result(Some(5.into()));
    /// assert_eq!(session.last_result().unwrap().to_string(), "5");
    /// ```
    pub fn set_last_result(&mut self, value: Option<Object>) {
        self.last = value.map(|value| value.0);
    }

    /// A script that gives a new session the variables of this one, and the same draws of
    /// `random`. It binds no name, and leaves nothing in `%`.
    ///
    /// ```
    /// use dfq::{Context, Session, Transcript};
    ///
    /// let context = Context::default();
    /// let mut first = Session::default();
    /// first.run("var w; random(1..100):", &mut Transcript::default(), &context)?;
    /// let mut second = Session::default();
    /// second.run(&first.preamble(), &mut Transcript::default(), &context)?;
    /// assert!(second.last_result().is_none());
    /// let outputs = [first, second].map(|mut session| {
    ///     let mut host = Transcript::default();
    ///     session.run("w + random(1..10^9)", &mut host, &context).unwrap();
    ///     host.output
    /// });
    /// assert_eq!(outputs[0], outputs[1]);
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn preamble(&self) -> String {
        // A choice among one item draws nothing.
        let mut script = format!("assert(random([true], seed = {}))\n", self.random);
        // Longer names come first, since `var a` would make `da` a derivation.
        let mut variables: Vec<_> = self.declared().collect();
        variables.sort_by_key(|name| std::cmp::Reverse(name.len()));
        script.extend(variables.iter().map(|name| format!("var {name}\n")));
        script
    }
}
