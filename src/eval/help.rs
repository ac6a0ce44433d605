//! Finding the help on a name.

use super::Evaluator;
use crate::builtins::frontend::Report;
use crate::builtins::{self, Builtin, SUBJECTS, SYNONYMS, TOPICS, hints};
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
        let mut reports = pages_on(name);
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
            reports = pages_near(name);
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

/// A name can be both a function and a subject.
fn pages_on(name: &str) -> Vec<Report<'static>> {
    let builtin = builtins::find(name).map(Report::Builtin);
    let subject = SUBJECTS
        .iter()
        .find(|subject| subject.name.eq_ignore_ascii_case(name))
        .map(Report::Subject);
    let topic = TOPICS
        .iter()
        .find(|topic| topic.name == name || topic.aliases.contains(&name))
        .map(Report::Topic);
    [builtin, subject, topic].into_iter().flatten().collect()
}

/// The pages for a phrase such as `p-curvature`, `Loop` or `nilpotent`: under another spelling, or
/// else those of the builtins whose names or summaries hold its words.
fn pages_near(phrase: &str) -> Vec<Report<'static>> {
    /// A shorter word, such as `is`, says too little.
    const SHORTEST_WORD: usize = 4;
    /// More would scroll off the screen.
    const MOST_PAGES: usize = 3;
    let lowered = phrase.to_lowercase();
    let words: Vec<_> = lowered
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let name = words.join("_");
    let synonym = SYNONYMS.iter().find(|(theirs, _)| *theirs == name);
    let spellings = [
        synonym.map_or(&*name, |(_, ours)| ours),
        &words.join(" "),
        &format!("{name}s"),
        name.strip_suffix('s').unwrap_or(&name),
    ];
    if let Some(pages) = spellings
        .map(pages_on)
        .into_iter()
        .find(|pages| !pages.is_empty())
    {
        return pages;
    }
    let telling: Vec<_> = words
        .iter()
        .filter(|word| word.len() >= SHORTEST_WORD)
        .collect();
    // Another system's name gets its hint, which says how ours differs.
    if telling.is_empty() || hints::from_other_systems(&name).is_some() {
        return Vec::new();
    }
    let whose = |text: fn(&Builtin) -> &str| -> Vec<_> {
        let holds_them = |builtin: &&Builtin| {
            let text = text(builtin).to_lowercase();
            telling.iter().all(|word| {
                text.split(|c: char| !c.is_alphanumeric())
                    .any(|part| part == **word)
            })
        };
        builtins::all()
            .filter(holds_them)
            .take(MOST_PAGES)
            .map(Report::Builtin)
            .collect()
    };
    let by_synonym = SYNONYMS.iter().find(|(theirs, _)| words.contains(theirs));
    [
        whose(|builtin| builtin.name),
        by_synonym.map_or_else(Vec::new, |(_, ours)| pages_on(ours)),
        whose(|builtin| builtin.summary),
    ]
    .into_iter()
    .find(|pages| !pages.is_empty())
    .unwrap_or_default()
}
