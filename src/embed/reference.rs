//! Generates `docs/functions.md` from the declarations of the builtins and the output of their
//! examples, and the table of names in `docs/maple-sage.md`. It checks that both are current.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Host;
use crate::arith::{Clock, Context};
use crate::builtins::foreign::{COUNTERPARTS, Counterpart};
use crate::builtins::{self, Builtin, SUBJECTS, search};
use crate::eval::Session;

/// The page shows at most this many lines of an output.
const MOST_LINES: usize = 24;

const HEAD: &str = "\
# Functions

<!-- Generated from the builtins' declarations. To refresh: DFQ_BLESS=1 cargo test --lib reference -->

`help(name)` shows the same at the prompt. `k?` is an optional argument, and `method = …` one that is
usually given by name. In costs, r is the order, d the degree, p the prime and n the size of the input.
Each example is followed by what it shows.
";

/// A terminal of 80 columns, with files in memory and a clock that stands still.
#[derive(Default)]
struct Terminal {
    screen: String,
    files: RefCell<HashMap<PathBuf, Vec<u8>>>,
}

impl Host for Terminal {
    fn text(&mut self, text: &str) {
        self.screen += text;
    }

    fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        let content = self.files.borrow().get(path).cloned();
        content.ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn write_file(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut content = Vec::new();
        fill(&mut content)?;
        self.files.borrow_mut().insert(path.into(), content);
        Ok(())
    }

    fn clock(&self) -> Clock {
        || Duration::ZERO
    }
}

/// What an example shows, as a block. Times are left out, since they vary.
fn output(example: &str) -> String {
    let mut terminal = Terminal::default();
    let outcome = Session::default().run(example, &mut terminal, &Context::default());
    outcome.unwrap_or_else(|error| panic!("{example}\n{error}"));
    let screen = terminal.screen.replace(" 0 µs", " ...");
    let mut lines: Vec<_> = screen.trim_end().lines().map(str::trim_end).collect();
    if lines.is_empty() {
        return String::new();
    }
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., ["..."]);
    }
    format!("\n```text\n{}\n```\n", lines.join("\n"))
}

/// Escapes what Markdown would take for emphasis or a tag, outside code.
fn markdown(text: &str) -> String {
    let escaped = |(i, part): (usize, &str)| match i % 2 {
        0 => part.replace('*', "\\*").replace('<', "\\<"),
        _ => part.into(),
    };
    text.split('`')
        .enumerate()
        .map(escaped)
        .collect::<Vec<String>>()
        .join("`")
}

fn entry(builtin: &Builtin) -> String {
    let Builtin {
        name,
        summary,
        cost,
        example,
        ..
    } = builtin;
    let mut text = format!(
        "\n### {name}\n\n`{}`\n\n{}\n\n",
        builtin.signature(),
        markdown(summary)
    );
    for parameter in builtin
        .parameters
        .iter()
        .filter(|parameter| !parameter.choices.is_empty())
    {
        text += &format!(
            "`{}` is one of `\"{}\"`.\n\n",
            parameter.name,
            parameter.choices.join("\"`, `\"")
        );
    }
    text + &format!("Cost: {}\n\n```dfq\n{example}\n```\n", markdown(cost)) + &output(example)
}

fn page() -> String {
    let mut text = format!("{HEAD}\n| Subject | Functions |\n|---|---|\n");
    for subject in SUBJECTS {
        let links: Vec<String> = subject
            .builtins
            .iter()
            .map(|builtin| format!("[{0}](#{0})", builtin.name))
            .collect();
        text += &format!("| {} | {} |\n", subject.name, links.join(", "));
    }
    for subject in SUBJECTS {
        text += &format!(
            "\n## Subject: {}\n\n{}\n",
            subject.name,
            markdown(subject.summary)
        );
        text.extend(subject.builtins.iter().map(entry));
    }
    text
}

/// Compares a page of the manual with what `update` makes of it, or with `DFQ_BLESS`, rewrites it.
fn check(name: &str, update: impl Fn(&str) -> String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("docs")
        .join(name);
    let stored = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let current = update(&stored);
    if std::env::var_os("DFQ_BLESS").is_some() {
        return fs::write(&path, current).unwrap();
    }
    let mut pairs = stored.lines().zip(current.lines());
    assert!(
        stored == current,
        "docs/{name} differs, first at {:?}. If that is meant, run DFQ_BLESS=1 cargo test --lib reference",
        pairs.find(|(stored, current)| stored != current)
    );
}

#[test]
fn the_reference_page_is_current() {
    check("functions.md", |_| page());
}

#[test]
fn the_table_of_names_is_current() {
    const HEADER: &str =
        "| Maple | Sage | Others | dfq | The difference |\n|---|---|---|---|---|\n";
    let cell = |names: &str| {
        let quoted = names.split_whitespace().map(|name| format!("`{name}`"));
        quoted.collect::<Vec<_>>().join(", ")
    };
    let line = |row: &Counterpart| {
        let names = [row.maple, row.sage, row.others].map(cell).join(" | ");
        format!(
            "| {names} | `{}` | {} |\n",
            row.ours,
            markdown(row.difference)
        )
    };
    check("maple-sage.md", |stored| {
        let (before, rest) = stored.split_once(HEADER).unwrap();
        let (_, after) = rest.split_once("\n\n").unwrap();
        let rows: String = COUNTERPARTS.iter().map(line).collect();
        format!("{before}{HEADER}{rows}\n{after}")
    });
}

#[test]
fn every_name_leads_to_a_builtin() {
    let counterparts = COUNTERPARTS.iter().filter_map(Counterpart::function);
    let synonyms = builtins::SYNONYMS.iter().map(|&(_, ours)| ours);
    let of_the_paper = builtins::PAPER.iter().flat_map(|(.., names)| *names);
    let names = counterparts.chain(synonyms).chain(of_the_paper.copied());
    let missing: Vec<_> = names
        .filter(|name| search::named(name).is_empty())
        .collect();
    assert_eq!(missing, [""; 0]);
    for row in COUNTERPARTS {
        for name in row.names() {
            assert_eq!(Counterpart::of(name).unwrap().ours, row.ours, "{name}");
        }
    }
}
