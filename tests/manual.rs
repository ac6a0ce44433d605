//! Runs the examples of README.md and docs/*.md.
//!
//! - A block fenced as `dfq` is a script. It runs in a new session, and must succeed.
//! - A block fenced as `dfq-session` is a transcript. Its input follows `dfq> `, and goes on in
//!   lines indented by five spaces while a bracket is open or a line ends in an operator. The other
//!   lines must be what the shell shows at 80 columns, errors included. The transcripts of a page
//!   share one session. `...` in a line stands for any text, and alone for any number of lines.
//! - A block fenced as `LANGUAGE file=NAME` is written to that file, and not run by itself.
//! - A block fenced as `sh run` is run by `sh -e` with `dfq` on the path, on Unix. One fenced
//!   as `sh run needs=PROGRAM` runs only with `cargo test -- --include-ignored`.
//!
//! All blocks of a page run in one folder: first the files, then the others in their order.

mod command;

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_dfq");
const PROMPT: &str = "dfq> ";
const CONTINUED: &str = "     ";

struct Block<'a> {
    /// The words after the opening fence.
    info: Vec<&'a str>,
    body: &'a str,
}

impl Block<'_> {
    fn attribute(&self, prefix: &str) -> Option<&str> {
        self.info.iter().find_map(|word| word.strip_prefix(prefix))
    }
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let fenced = page
        .split("\n```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap_or((block, "")));
    fenced
        .map(|(info, body)| Block {
            info: info.split_whitespace().collect(),
            body,
        })
        .collect()
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
        .collect()
}

/// The inputs of a transcript, each with the lines shown after it.
fn exchanges(transcript: &str) -> Vec<(String, Vec<&str>)> {
    let open = |input: &str| {
        input.matches(['(', '[', '{']).count() > input.matches([')', ']', '}']).count()
            || input.ends_with(['+', '-', '*', '/', '='])
    };
    let mut exchanges: Vec<(String, Vec<&str>)> = Vec::new();
    for line in transcript.lines() {
        match (line.strip_prefix(PROMPT), exchanges.last_mut()) {
            (Some(input), _) => exchanges.push((input.into(), Vec::new())),
            (_, Some((input, _))) if open(input) && line.starts_with(CONTINUED) => {
                *input += &format!("\n{}", line.trim_start())
            }
            (_, Some((_, shown))) => shown.push(line),
            (_, None) => {}
        }
    }
    exchanges
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else {
        return pattern.trim_end() == line.trim_end();
    };
    let tails = |line: &str| {
        (0..=line.len())
            .filter_map(|at| line.get(at..))
            .any(|tail| line_matches(rest, tail))
    };
    line.strip_prefix(start).is_some_and(tails)
}

fn lines_match(patterns: &[&str], lines: &[&str]) -> bool {
    match (patterns, lines) {
        (["...", rest @ ..], _) => {
            (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..]))
        }
        ([pattern, patterns @ ..], [line, lines @ ..]) => {
            line_matches(pattern, line) && lines_match(patterns, lines)
        }
        _ => patterns.iter().chain(lines).all(|line| line.is_empty()),
    }
}

/// What the shell shows for each input, with both streams in one.
fn converse(folder: &Path, inputs: &[&str]) -> Vec<String> {
    const MARK: &str = "<end of exchange>";
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut shell = Command::new(BINARY)
        .args(["-i", "--format", "pretty"])
        .current_dir(folder)
        .env("COLUMNS", "80")
        .stdin(Stdio::piped())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let typed: String = inputs
        .iter()
        .map(|input| format!("{input}\nprint(\"{MARK}\")\n"))
        .collect();
    shell
        .stdin
        .take()
        .unwrap()
        .write_all(typed.as_bytes())
        .unwrap();
    let mut shown = String::new();
    reader.read_to_string(&mut shown).unwrap();
    assert!(shell.wait().unwrap().success());
    shown
        .split(&format!("{MARK}\n"))
        .map(String::from)
        .collect()
}

fn run_commands(folder: &Path, block: &Block) -> Option<String> {
    if !cfg!(unix) {
        return None;
    }
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent()?.display(),
        std::env::var("PATH").unwrap()
    );
    let output = Command::new("sh")
        .args(["-ec", block.body])
        .current_dir(folder)
        .env("PATH", path)
        .env("HOME", folder)
        .output()
        .unwrap();
    (!output.status.success()).then(|| {
        format!(
            "{}\n{}",
            block.body,
            String::from_utf8_lossy(&output.stderr)
        )
    })
}

/// What is wrong with the examples of a page that need no other program.
fn faults(page: &str) -> Vec<String> {
    let mut blocks = blocks(page);
    blocks.retain(|block| block.attribute("needs=").is_none());
    faults_of(blocks)
}

fn faults_of(blocks: Vec<Block>) -> Vec<String> {
    let (folder, mut faults) = (tempfile::tempdir().unwrap(), Vec::new());
    for block in &blocks {
        if let Some(name) = block.attribute("file=") {
            fs::write(folder.path().join(name), format!("{}\n", block.body)).unwrap();
        }
    }
    let transcripts = blocks.iter().filter(|block| block.info == ["dfq-session"]);
    let exchanges: Vec<_> = transcripts
        .flat_map(|block| exchanges(block.body))
        .collect();
    let inputs: Vec<&str> = exchanges.iter().map(|(input, _)| input.as_str()).collect();
    let shown = converse(folder.path(), &inputs);
    assert_eq!(
        shown.len(),
        inputs.len() + 1,
        "an input is unfinished: {shown:?}"
    );
    for ((input, expected), shown) in exchanges.iter().zip(shown) {
        if !lines_match(expected, &shown.lines().collect::<Vec<_>>()) {
            faults.push(format!(
                "{PROMPT}{input}\n{shown}is what the shell shows, and the page has\n{}",
                expected.join("\n")
            ));
        }
    }
    for block in &blocks {
        match block.info[..] {
            ["dfq"] => {
                let run = command::run_in(folder.path(), &[], block.body);
                faults.extend((run.status != Some(0)).then_some(run.err));
            }
            ["sh", "run", ..] => faults.extend(run_commands(folder.path(), block)),
            _ => {}
        }
    }
    faults
}

#[test]
fn every_example_does_what_its_page_says() {
    let mut report = String::new();
    for page in pages() {
        for fault in faults(&fs::read_to_string(&page).unwrap().replace("\r\n", "\n")) {
            report += &format!("---- {}\n{fault}\n", page.display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
#[ignore = "needs GNU parallel"]
fn so_do_the_examples_that_need_another_program() {
    let pages = pages().into_iter().map(fs::read_to_string);
    let pages = pages.map(|page| page.unwrap().replace("\r\n", "\n"));
    let needy: Vec<_> = pages.filter(|page| page.contains(" needs=")).collect();
    assert!(!needy.is_empty());
    for page in needy {
        assert_eq!(faults_of(blocks(&page)), [""; 0]);
    }
}

#[test]
fn a_wrong_example_is_caught() {
    let page = |shown| {
        format!("\n```dfq-session\ndfq> a := [1,\n     2]\n...\ndfq> a[1]*D*x\n{shown}\n```\n")
    };
    assert_eq!(faults(&page("2*x*D + ...")), [""; 0]);
    assert_eq!(faults(&page("2*x*D + 1")).len(), 1);
    assert_eq!(faults("\n```dfq\nassert(D*x == x*D)\n```\n").len(), 1);
}

#[test]
fn every_help_page_fits_a_terminal() {
    let overview = command::run(&[], "help").success();
    let index = overview.split("\n\n").nth(1).unwrap();
    let questions: String = index
        .split_whitespace()
        .filter(|&word| word != "topics")
        .map(|name| format!("?{name}\n"))
        .collect();
    let pages = overview.clone() + &command::run(&[], &questions).success();
    assert!(pages.contains("curvature(L"));
    let wide: Vec<&str> = pages
        .lines()
        .filter(|line| line.chars().count() > 80)
        .collect();
    assert!(wide.is_empty(), "{wide:#?}");
}
