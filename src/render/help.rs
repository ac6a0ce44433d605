//! The pages of `help`.

use super::highlight::highlight;
use super::paint::Role;
use super::{View, wrap};
use crate::builtins::search::Entry;
use crate::builtins::{Builtin, SUBJECTS, Subject, TOPICS, Topic};

/// The width of the labels on a function's page.
const LABEL: usize = 9;

const START: &str = "\
L := (x^2+1)*D^2 + x*D + 3 mod 101    # D is d/dx, and * composes
curvature(L)";

const DIRECTIONS: &str = "\
help(name) or ?name tells of a function, a subject or a topic; other words, a theorem of the paper \
and names in Maple or Sage are searched for. lessons() lists the lessons, and \
examples() the classical operators. Tab completes, Ctrl-C stops a computation, Ctrl-D leaves.";

fn prose(text: &str, view: View) -> String {
    wrap::prose(text, view.width).join("\n")
}

fn entry(role: Role, label: &str, indent: usize, text: &str, view: View) -> String {
    view.labelled(role, label, indent, &prose(text, view.indented(indent)))
}

fn example(script: &str, view: View) -> String {
    let lines: Vec<String> = script
        .lines()
        .flat_map(|line| wrap::formula(line, view.indented(LABEL).width))
        .collect();
    view.labelled(
        Role::Heading,
        "example",
        LABEL,
        &highlight(&lines.join("\n"), None, view.paint),
    )
}

pub fn overview(view: View) -> String {
    let indent = SUBJECTS
        .iter()
        .map(|subject| subject.name.len() + 2)
        .max()
        .unwrap_or(0);
    let mut text = highlight(START, None, view.paint) + "\n\n";
    for subject in SUBJECTS {
        let names: Vec<&str> = subject
            .builtins
            .iter()
            .map(|builtin| builtin.name)
            .collect();
        text += &entry(Role::Heading, subject.name, indent, &names.join(" "), view);
    }
    let topics: Vec<&str> = TOPICS.iter().map(|topic| topic.name).collect();
    text += &entry(Role::Heading, "topics", indent, &topics.join(" "), view);
    format!("{text}\n{}\n", prose(DIRECTIONS, view))
}

pub fn subject(subject: &Subject, view: View) -> String {
    let entries: Vec<_> = subject.builtins.iter().map(Entry::Builtin).collect();
    let heading = view.paragraph(Role::Heading, subject.summary);
    format!("\n{heading}{}", matches(&entries, view))
}

pub fn remark(text: &str, view: View) -> String {
    prose(text, view) + "\n\n"
}

/// Each name with the first sentence of its page.
pub fn matches(entries: &[Entry], view: View) -> String {
    let widths = entries.iter().map(|found| found.name().len() + 2);
    let indent = widths.max().unwrap_or(0);
    let line = |found: &Entry| entry(Role::Builtin, found.name(), indent, found.brief(), view);
    entries.iter().map(line).collect()
}

pub fn builtin(builtin: &Builtin, view: View) -> String {
    let mut text = format!(
        "{}{}\n\n",
        view.paragraph(Role::Heading, &builtin.signature()),
        prose(builtin.summary, view)
    );
    for parameter in builtin
        .parameters
        .iter()
        .filter(|parameter| !parameter.choices.is_empty())
    {
        text += &entry(
            Role::Heading,
            parameter.name,
            LABEL,
            &format!("\"{}\"", parameter.choices.join("\", \"")),
            view,
        );
    }
    text += &entry(Role::Heading, "cost", LABEL, builtin.cost, view);
    text + &example(builtin.example, view)
}

pub fn topic(topic: &Topic, view: View) -> String {
    let text = format!(
        "{}{}\n\n",
        view.paragraph(Role::Heading, topic.name),
        prose(topic.text, view)
    );
    text + &example(topic.example, view)
}
