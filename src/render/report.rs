//! The answers to `vars`, `explain`, `time` and `plot`.

use std::time::Duration;

use super::describe::{self, duration};
use super::grid::{self, Cell};
use super::highlight::highlight;
use super::inline::Draft;
use super::paint::Role;
use super::{View, help, pretty, sweep, wrap};
use crate::builtins::frontend::{Report, Step};
use crate::syntax::Name;
use crate::value::Value;

/// The width of the labels of an explanation.
const LABEL: usize = 11;

pub fn report(report: &Report, view: View) -> String {
    match report {
        Report::Overview => help::overview(view),
        Report::Subject(subject) => help::subject(subject, view),
        Report::Builtin(builtin) => help::builtin(builtin, view),
        Report::Topic(topic) => help::topic(topic, view),
        Report::Remark(text) => help::remark(text, view),
        Report::Matches(entries) => help::matches(entries, view),
        Report::Bindings(bindings) => vars(bindings, view),
        Report::Explanation { call, steps, time } => explanation(call, steps, *time, view),
        Report::Time(time) => view.paragraph(Role::Aside, &format!("time: {}", duration(*time))),
        Report::Plot(value) => value
            .as_sweep()
            .map_or(String::new(), |list| sweep::plot(list, view)),
    }
}

fn vars(bindings: &[(Name, Value)], view: View) -> String {
    if bindings.is_empty() {
        return view.paragraph(Role::Aside, "Nothing is bound yet. Try L := D^2 - x mod 7");
    }
    let row = |(name, value): &(Name, Value)| {
        let cells = [
            name.to_string(),
            describe::kind(value).into(),
            describe::size(value),
            describe::ground(value),
        ];
        cells.map(Cell::Prose).into()
    };
    let rows: Vec<Vec<Cell>> = bindings.iter().map(row).collect();
    grid::draw(
        Some(&["name", "type", "size", "over"]),
        &rows,
        view,
        &mut false,
    )
}

fn explanation(call: &str, steps: &[Step], total: Duration, view: View) -> String {
    let inner = view.indented(LABEL);
    let entry = |label: &str, text: &str| {
        view.labelled(
            Role::Heading,
            label,
            LABEL,
            &wrap::prose(text, inner.width).join("\n"),
        )
    };
    let call = highlight(
        &wrap::clipped(&call.replace('\n', " "), inner.width),
        None,
        view.paint,
    );
    let mut text = view.labelled(Role::Heading, "call", LABEL, &call);
    if steps.is_empty() {
        text += &entry("algorithm", "direct arithmetic, with no choice to make");
    }
    for step in steps {
        text += &match step {
            Step::Algorithm { name, why, source } => {
                let parts = [
                    ("algorithm", name.as_str()),
                    ("why", why),
                    ("source", source),
                ];
                parts
                    .iter()
                    .filter(|(_, text)| !text.is_empty())
                    .map(|(label, text)| entry(label, text))
                    .collect()
            }
            Step::Stage { name, time } => entry("stage", &format!("{name}: {}", duration(*time))),
            Step::Detail { label, value: None } => entry("note", label),
            Step::Detail {
                label,
                value: Some(value),
            } => {
                let room = inner
                    .width
                    .saturating_sub(wrap::width_of(label) + ": ".len());
                match Draft::whole(room, |pen| pen.value(value)) {
                    Some(shown) => entry("step", &format!("{label}: {shown}")),
                    None => {
                        entry("step", &format!("{label}:"))
                            + &view.labelled(
                                Role::Heading,
                                "",
                                LABEL,
                                &pretty::excerpt(value, inner),
                            )
                    }
                }
            }
        };
    }
    text + &entry("time", &duration(total))
}
