//! Errors, with their place underlined.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::paint::Role;
use super::{View, wrap};
use crate::syntax::{Error, Place};

/// The columns left of the quoted text, but for the line number.
const GUTTER: usize = 4;

pub fn error(error: &Error, view: View) -> String {
    let mut text = remark(Role::Bad, "error:", &error.message, view);
    if let Some(place) = &error.place {
        text += &quotation(place, view);
    }
    for caller in &error.callers {
        text += &remark(Role::Aside, "from:", &location(caller), view);
    }
    text + &error.hint.as_ref().map_or(String::new(), |hint| {
        remark(Role::Good, "hint:", hint, view)
    })
}

/// A message after a label such as `note:`.
pub fn remark(role: Role, label: &str, message: &str, view: View) -> String {
    let indent = label.len() + 1;
    let lines = wrap::prose(&wrap::printable(message), view.indented(indent).width);
    view.labelled(role, label, indent, &lines.join("\n"))
}

fn location(place: &Place) -> String {
    let (line, column) = place.line_and_column();
    wrap::printable(&format!("{}:{line}:{column}", place.source.name()))
}

/// The first line of the place, cut down to the width around its start.
fn quotation(place: &Place, view: View) -> String {
    let (text, span) = (place.source.text(), place.span.range());
    let (line, _) = place.line_and_column();
    let margin = line.to_string().len();
    let room = view.width.min(120).saturating_sub(margin + GUTTER).max(12);
    let before = text[..span.start].rsplit('\n').next().unwrap_or("");
    let after = text[span.start..].split('\n').next().unwrap_or("");
    let shown = |part: &str| part.chars().take(room + 1).count();
    let lead = (room / 3).max(room.saturating_sub(shown(after)));
    let before = match before.char_indices().rev().nth(lead) {
        Some(_) => format!(
            "…{}",
            &before[before
                .char_indices()
                .rev()
                .nth(lead - 2)
                .map_or(0, |(at, _)| at)..]
        ),
        None => before.into(),
    };
    let after: String = after.chars().take(room + 1).collect();
    let after = wrap::clipped(&wrap::printable(&after), room - shown(&before));
    let marked: usize = after
        .chars()
        .take(shown(&text[span]))
        .map(char::len_utf8)
        .sum();
    let before = wrap::printable(&before);
    let range = before.len()..before.len() + marked;
    let snippet: Snippet<_> = Snippet::source(before + &after + " ")
        .line_start(line)
        .annotation(AnnotationKind::Primary.span(range));
    let renderer = if view.paint.is_on() {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let quoted = renderer
        .term_width(usize::MAX / 2)
        .render(&[Group::with_level(Level::ERROR).element(snippet)]);
    let quoted: String = quoted
        .lines()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect();
    format!(
        "{:margin$}{} {}\n{quoted}",
        "",
        view.paint.apply(Role::Prompt, "-->"),
        location(place)
    )
}
