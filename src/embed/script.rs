//! A parsed text, to run many times or one statement at a time.

use super::ScriptError;
use crate::arith::Context;
use crate::render::is_narration;
use crate::syntax::limits::{ORDINARY_STACK_SIZE, with_stack};
use crate::syntax::tree::StatementKind;
use crate::syntax::{self, Source};

/// A parsed script.
#[derive(Debug)]
pub struct Script(pub(super) syntax::Script);

/// One statement of a [`Script`].
#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    pub(super) script: &'a syntax::Script,
    pub(super) index: usize,
}

impl Script {
    /// Parses a text on an ordinary stack. Errors call the text `name`.
    ///
    /// ```
    /// let error = dfq::Script::parse("mine", "1 +* 2", &dfq::Context::default()).unwrap_err();
    /// assert_eq!(error.location().unwrap().name, "mine");
    /// ```
    pub fn parse(name: &str, text: &str, context: &Context) -> Result<Script, ScriptError> {
        Script::parse_on(name, text, ORDINARY_STACK_SIZE, context)
    }

    /// As [`parse`](Self::parse), on a thread with `stack_size` bytes of stack to spare.
    ///
    /// ```
    /// let deep = "(".repeat(500) + "1" + &")".repeat(500);
    /// assert!(dfq::Script::parse_on("deep", &deep, 1 << 20, &dfq::Context::default()).is_err());
    /// ```
    pub fn parse_on(
        name: &str,
        text: &str,
        stack_size: usize,
        context: &Context,
    ) -> Result<Script, ScriptError> {
        let source = Source::new(name, text);
        with_stack(stack_size, || syntax::parse_script(&source, context))
            .map(Script)
            .map_err(ScriptError)
    }

    /// Whether a prompt should wait for another line.
    ///
    /// ```
    /// assert!(dfq::Script::is_unfinished("[1, 2,") && !dfq::Script::is_unfinished("[1, 2]"));
    /// ```
    pub fn is_unfinished(text: &str) -> bool {
        syntax::is_unfinished(text)
    }

    /// Its text, in which every line ends in `\n`.
    ///
    /// ```
    /// assert_eq!(dfq::Script::parse("two", "1\r\n2", &Default::default())?.text(), "1\n2");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn text(&self) -> &str {
        self.0.source.text()
    }

    /// Its statements, in order.
    ///
    /// ```
    /// let script = dfq::Script::parse("two", "a := 1; a + 1", &dfq::Context::default())?;
    /// assert_eq!(script.statements().count(), 2);
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn statements(&self) -> impl Iterator<Item = Statement<'_>> {
        let script = &self.0;
        (0..script.statements.len()).map(move |index| Statement { script, index })
    }
}

impl<'a> Statement<'a> {
    /// The statement as it was written.
    ///
    /// ```
    /// let script = dfq::Script::parse("two", "a := 1\na + 1", &dfq::Context::default())?;
    /// assert_eq!(script.statements().last().unwrap().text(), "a + 1");
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn text(self) -> &'a str {
        self.script.announcement(self.index, false).text.trim_end()
    }

    /// The byte of [`Script::text`] at which it starts.
    ///
    /// ```
    /// let script = dfq::Script::parse("two", "a := 1; a + 1", &dfq::Context::default())?;
    /// assert_eq!(script.statements().last().unwrap().start(), 8);
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn start(self) -> usize {
        self.script.statements[self.index].span.range().start
    }

    /// Whether it is a bare expression, with no `:` to hide its value.
    ///
    /// ```
    /// let script = dfq::Script::parse("three", "a := 1; a: a", &dfq::Context::default())?;
    /// assert!(script.statements().map(dfq::Statement::is_shown).eq([false, false, true]));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn is_shown(self) -> bool {
        let statement = &self.script.statements[self.index];
        matches!(statement.kind, StatementKind::Expression(_)) && !statement.silent
    }

    /// Whether it only prints a sentence or an empty line, as the prose of a lesson does.
    ///
    /// ```
    /// let script = dfq::Script::parse("prose", "print(\"Take an operator.\")", &Default::default())?;
    /// assert!(script.statements().all(dfq::Statement::is_narration));
    /// # Ok::<(), dfq::ScriptError>(())
    /// ```
    pub fn is_narration(self) -> bool {
        is_narration(self.text())
    }
}
