//! Generates `docs/functions.md` from the declarations of the builtins, and checks that it is current.

use std::fs;
use std::path::Path;

use crate::builtins::{Builtin, SUBJECTS};

const HEAD: &str = "\
# Functions

<!-- Generated from the builtins' declarations. To refresh: DFQ_BLESS=1 cargo test --lib reference -->

`help(name)` shows the same at the prompt. `k?` is an optional argument, and `method = …` one that is
usually given by name. In costs, r is the order, d the degree, p the prime and n the size of the input.
";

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
    text + &format!("Cost: {}\n\n```dfq\n{example}\n```\n", markdown(cost))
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

#[test]
fn the_reference_page_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/functions.md");
    if std::env::var_os("DFQ_BLESS").is_some() {
        fs::write(&path, page()).unwrap();
    }
    let current = fs::read_to_string(path).unwrap().replace("\r\n", "\n") == page();
    assert!(
        current,
        "docs/functions.md is stale: run DFQ_BLESS=1 cargo test --lib reference"
    );
}
