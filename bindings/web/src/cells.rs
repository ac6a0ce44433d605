//! A script cut into cells. Each has some prose, and then the statements that it speaks of.
//!
//! Prose is a line of comment between statements, or a `print` of a sentence. A cell ends at prose,
//! at an empty line, and after a result, but it keeps the assertions that follow that result.

use dfq::{Script, Session, Statement, Transcript};
use serde_json::{Value as Json, json};
use wasm_bindgen::prelude::*;

use crate::context;

/// A page with more editors is slow, so the last cell takes the rest of a longer script.
const MOST_CELLS: usize = 300;

#[derive(Default)]
struct Cell {
    prose: String,
    code: String,
}

#[derive(Default)]
struct Cutter {
    done: Vec<Cell>,
    open: Cell,
    /// Whether the open cell shows a result.
    has_result: bool,
}

impl Cutter {
    fn end_cell(&mut self) {
        if !self.open.code.is_empty() {
            self.done.push(std::mem::take(&mut self.open));
            self.has_result = false;
        }
    }

    fn add_prose(&mut self, line: &str) {
        self.end_cell();
        self.open.prose += line;
        self.open.prose.push('\n');
    }

    /// Takes lines that hold no statement.
    fn add_comments(&mut self, lines: &str) {
        for line in lines.lines().filter(|line| !line.starts_with("#!")) {
            self.add_prose(line.trim().trim_start_matches(['#', ';']).trim_start());
        }
    }

    /// Takes a statement, with what follows it on its last line.
    fn add_statement(&mut self, statement: Statement, rest_of_line: &str) {
        if statement.is_narration() {
            self.add_prose(narrated(statement).trim_end());
            if let Some((_, comment)) = rest_of_line.split_once('#') {
                self.add_prose(comment.trim());
            }
            return;
        }
        let is_assertion = statement.text().starts_with("assert(");
        if self.has_result && !is_assertion && self.open.code.ends_with('\n') {
            self.end_cell();
        }
        self.open.code += statement.text();
        self.open.code += rest_of_line;
        self.has_result |= statement.is_shown() && !is_assertion;
    }
}

/// A narration only prints a string, so to run it shows nothing but what is written there.
fn narrated(narration: Statement) -> String {
    let mut transcript = Transcript::default();
    Session::default()
        .step(narration, &mut transcript, &context())
        .ok();
    transcript.output
}

fn cut(script: &Script) -> Vec<Cell> {
    let text = script.text();
    let mut cutter = Cutter::default();
    let mut statements = script.statements().peekable();
    let start_of = |next: Option<&Statement>| next.map_or(text.len(), |next| next.start());
    cutter.add_comments(&text[..start_of(statements.peek())]);
    while let Some(statement) = statements.next() {
        if cutter.done.len() >= MOST_CELLS {
            cutter.open.code += &text[statement.start()..];
            break;
        }
        let gap = &text[statement.start() + statement.text().len()..start_of(statements.peek())];
        let (rest_of_line, lines) = gap.split_at(gap.find('\n').map_or(gap.len(), |at| at + 1));
        cutter.add_statement(statement, rest_of_line);
        // The indentation of the next statement is no empty line.
        cutter.add_comments(lines.trim_end_matches([' ', '\t']));
    }
    cutter.done.push(cutter.open);
    cutter.done
}

#[wasm_bindgen]
pub fn cells(text: &str) -> String {
    // A script that does not parse stays whole. To run it will show the error with its place.
    let whole = || Cell {
        prose: String::new(),
        code: text.into(),
    };
    let parsed = Script::parse("script", text, &context());
    let cells = parsed.map_or_else(|_| vec![whole()], |script| cut(&script));
    let trimmed = cells
        .iter()
        .map(|cell| (cell.prose.trim(), cell.code.trim()));
    let listed: Json = trimmed
        .filter(|&cell| cell != ("", ""))
        .map(|(prose, code)| json!({"prose": prose, "code": code}))
        .collect();
    listed.to_string()
}
