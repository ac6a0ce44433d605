//! Finding the help on a name.

use super::Evaluator;
use crate::builtins::frontend::Report;
use crate::builtins::{self, SUBJECTS, TOPICS, hints};
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::{Expr, Kind, Name};
use crate::value::Value;

impl Evaluator<'_> {
    /// What the argument of `help` names.
    pub(super) fn help_topic(&mut self, argument: &Expr) -> Result<Name> {
        if let Kind::Name(name) | Kind::Text(name) = &argument.kind {
            return Ok(name.clone());
        }
        match self.eval(argument)? {
            Value::Text(name) => Ok(name),
            _ => Err(Error::new("`help` takes a name")
                .with_hint("as in help(curvature)")
                .at(&self.source, argument.span)),
        }
    }

    pub(super) fn show_help(&mut self, name: Option<&str>) -> Result<()> {
        let Some(name) = name else {
            return self.host.present(&Report::Overview);
        };
        let builtin = builtins::find(name).map(Report::Builtin);
        let subject = SUBJECTS
            .iter()
            .find(|subject| subject.name.eq_ignore_ascii_case(name))
            .map(Report::Subject);
        let topic = TOPICS
            .iter()
            .find(|topic| topic.name == name || topic.aliases.contains(&name))
            .map(Report::Topic);
        // A name can be both a function and a subject.
        let mut reports: Vec<_> = [builtin, subject, topic].into_iter().flatten().collect();
        let binding: Vec<(Name, Value)> = self
            .bound(name)
            .map(|value| (name.into(), value.clone()))
            .into_iter()
            .collect();
        match binding.first() {
            Some((_, function @ Value::Function(_))) => return self.host.show(function),
            Some(_) if reports.is_empty() => reports.push(Report::Bindings(&binding)),
            _ => {}
        }
        if reports.is_empty() {
            let subjects = SUBJECTS
                .iter()
                .map(|subject| subject.name)
                .chain(TOPICS.iter().map(|topic| topic.name));
            let near = || {
                hints::nearest(
                    name,
                    builtins::all().map(|builtin| builtin.name).chain(subjects),
                )
            };
            let hint = hints::from_other_systems(name)
                .or_else(near)
                .unwrap_or_else(|| "`help` lists what there is".into());
            return Err(
                Error::new(format!("there is no help on `{}`", excerpt(name))).with_hint(hint),
            );
        }
        reports
            .iter()
            .try_for_each(|report| self.host.present(report))
    }
}
