//! Answering `help`.

use super::Evaluator;
use crate::builtins::frontend::Report;
use crate::builtins::search::{self, Entry};
use crate::builtins::{SUBJECTS, hints};
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::tree::{Expr, Kind, Name};
use crate::value::Value;

/// More would scroll off the screen, so the others are only named.
const MOST_MATCHES: usize = 10;

impl Evaluator<'_> {
    /// What the argument of `help` names.
    pub(super) fn help_topic(&mut self, argument: &Expr) -> Result<Name> {
        if let Kind::Name(name) | Kind::Text(name) = &argument.kind {
            return Ok(name.clone());
        }
        match self.eval(argument)? {
            Value::Text(name) => Ok((*name).into()),
            _ => Err(Error::new("`help` takes a name, or words in quotes")
                .with_hint("as in help(curvature)")
                .at(&self.source, argument.span)),
        }
    }

    pub(super) fn show_help(&mut self, query: Option<&str>) -> Result<()> {
        let Some(query) = query.map(str::trim) else {
            return self.host.present(&Report::Overview);
        };
        let named = search::named(query);
        match self.bound(query).cloned() {
            Some(function @ Value::Function(_)) => return self.host.show(&function),
            _ if !named.is_empty() => return self.show_pages(&named),
            Some(value) => {
                return self
                    .host
                    .present(&Report::Bindings(&[(query.into(), value)]));
            }
            None => {}
        }
        let remark = search::remark(query);
        let mut found = search::meant(query);
        if found.is_empty() && remark.is_none() {
            found = search::matching(query);
        }
        match &remark {
            Some(text) => self.host.present(&Report::Remark(text))?,
            None if found.is_empty() => return Err(no_help(query)),
            None => {}
        }
        if found.iter().all(|entry| entry.name() == found[0].name()) {
            return self.show_pages(&found);
        }
        let (shown, left_out) = found.split_at(found.len().min(MOST_MATCHES));
        self.host.present(&Report::Matches(shown))?;
        if left_out.is_empty() {
            return Ok(());
        }
        let names: Vec<_> = left_out.iter().map(|entry| entry.name()).collect();
        let rest = format!("Also: {}.", names.join(", "));
        self.host.present(&Report::Remark(&rest))
    }

    fn show_pages(&mut self, entries: &[Entry]) -> Result<()> {
        entries.iter().try_for_each(|entry| {
            self.host.present(&match *entry {
                Entry::Builtin(builtin) => Report::Builtin(builtin),
                Entry::Subject(subject) => Report::Subject(subject),
                Entry::Topic(topic) => Report::Topic(topic),
            })
        })
    }
}

fn no_help(query: &str) -> Error {
    let subjects = SUBJECTS.iter().map(|subject| subject.name);
    let names = search::entries().map(Entry::name).chain(subjects);
    let hint = hints::nearest(query, names).unwrap_or_else(|| "`help` lists what there is".into());
    Error::new(format!("there is no help on `{}`", excerpt(query))).with_hint(hint)
}
