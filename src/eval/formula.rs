//! One expression with arguments, as a program that embeds the language asks for it.

use super::Evaluator;
use crate::syntax::tree::{Statement, StatementKind};
use crate::syntax::{Error, Name, Result, Script};
use crate::value::Value;

impl Evaluator<'_> {
    pub fn formula(&mut self, script: &Script, arguments: Vec<(Name, Value)>) -> Result<Value> {
        let [
            Statement {
                kind: StatementKind::Expression(expr),
                ..
            },
        ] = &script.statements[..]
        else {
            return Err(Error::new("expected one expression"));
        };
        self.locals.extend(arguments);
        self.eval(expr)
    }
}
