//! Where the shell's input comes from: the line editor, or plain lines where that cannot work.

use std::io::{self, IsTerminal, Write};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use super::editor::{Assistant, is_open};
use super::output::PROMPT;
use super::runner::Runner;
use super::{history, signals};
use crate::render::Role;
use crate::syntax::{Error, Result};

/// The terminals on which rustyline does not edit.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

pub enum Input {
    Complete(String),
    /// The input ended inside this statement.
    CutShort(String),
    /// Ctrl-C has dropped what was typed.
    Dropped,
    NotUtf8,
    End,
}

pub enum Reader {
    Editor(Box<Editor<Assistant, DefaultHistory>>),
    Lines,
}

impl Reader {
    pub fn new() -> Result<Reader> {
        let name = std::env::var("TERM").unwrap_or_default().to_lowercase();
        if !io::stdin().is_terminal() || PLAIN_TERMINALS.contains(&name.as_str()) {
            return Ok(Reader::Lines);
        }
        // With the results going to a file, editing still happens on the terminal.
        let behavior = if io::stdout().is_terminal() {
            Behavior::Stdio
        } else {
            Behavior::PreferTerm
        };
        let config = Config::builder()
            .behavior(behavior)
            .color_mode(ColorMode::Forced)
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .max_history_size(history::MAX_ENTRIES);
        let editor = config.and_then(|config| Editor::with_config(config.build()));
        Ok(Reader::Editor(editor.map_err(unreadable)?.into()))
    }

    /// Offers an entry to the arrow keys. False if it repeats the last.
    pub fn remember(&mut self, entry: &str) -> bool {
        match self {
            Reader::Editor(editor) => editor.add_history_entry(entry).unwrap_or(false),
            Reader::Lines => true,
        }
    }

    pub fn read(&mut self, runner: &mut Runner) -> Result<Input> {
        let input = signals::at_prompt(|| match self {
            Reader::Editor(editor) => signals::in_raw_mode(|| edit(editor, runner)),
            Reader::Lines => Ok(read_lines(runner)?),
        });
        match input {
            Err(ReadlineError::Interrupted) => Ok(Input::Dropped),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Input::NotUtf8)
            }
            input => input.map_err(unreadable),
        }
    }
}

fn edit(
    editor: &mut Editor<Assistant, DefaultHistory>,
    runner: &Runner,
) -> rustyline::Result<Input> {
    let paint = if io::stdout().is_terminal() {
        runner.output.results_paint
    } else {
        runner.output.notes_paint
    };
    editor.set_helper(Some(Assistant::new(runner.session.clone(), paint)));
    let input = editor.readline(&(PROMPT, paint.apply(Role::Prompt, PROMPT)));
    // The editor's copy would keep a value alive after its name is bound anew.
    editor.set_helper(None);
    input.map(Input::Complete)
}

fn read_lines(runner: &mut Runner) -> io::Result<Input> {
    let on_terminal = io::stdin().is_terminal();
    if on_terminal {
        show(PROMPT);
    }
    let mut text = String::new();
    loop {
        // A program that pipes lines has not taken back the first half of its statement.
        let Some(line) = runner.next_line(on_terminal).transpose()? else {
            show("\n");
            return Ok(Input::Dropped);
        };
        if line.is_empty() {
            return Ok(if text.is_empty() {
                Input::End
            } else {
                Input::CutShort(text)
            });
        }
        text += line.trim_end_matches(['\r', '\n']);
        if !is_open(&text) {
            return Ok(Input::Complete(text));
        }
        text.push('\n');
    }
}

fn show(text: &str) {
    let mut terminal: Box<dyn Write> = if io::stdout().is_terminal() {
        Box::new(io::stdout())
    } else {
        Box::new(io::stderr())
    };
    terminal.write_all(text.as_bytes()).ok();
    terminal.flush().ok();
}

fn unreadable(error: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {error}"))
}
