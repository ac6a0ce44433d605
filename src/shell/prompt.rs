//! The interactive loop.

use std::io::{self, IsTerminal, Write};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use super::editor::Assistant;
use super::history::{self, HistoryFile};
use super::output::{Manner, PROMPT};
use super::runner::Runner;
use super::screen::Stream;
use crate::render::Role;
use crate::syntax::{Error, ErrorKind, Result, Source};

const GREETING: &str = concat!(
    "dfq ",
    env!("CARGO_PKG_VERSION"),
    ": differential operators in characteristic p\n",
    "Type help for help, lesson(1) to learn, and Ctrl-D to leave."
);

/// Reads and runs input until its end.
pub fn converse(runner: &mut Runner, greets: bool) -> Result<()> {
    let (output, on_terminal) = (runner.output, io::stdin().is_terminal());
    if greets && on_terminal {
        io::stderr()
            .write_all(
                output
                    .view(Stream::Notes)
                    .paragraph(Role::Aside, GREETING)
                    .as_bytes(),
            )
            .ok();
    }
    // With the results going to a file, editing still happens on the terminal.
    let redirected = on_terminal && !io::stdout().is_terminal();
    let paint = if redirected {
        output.notes_paint
    } else {
        output.results_paint
    };
    let mut editor = editor(if redirected {
        Behavior::PreferTerm
    } else {
        Behavior::Stdio
    })
    .map_err(unreadable)?;
    let mut file = HistoryFile::locate(on_terminal);
    file.load(editor.history_mut())
        .iter()
        .for_each(|note| output.note(note));
    let prompt = (PROMPT, paint.apply(Role::Prompt, PROMPT));
    loop {
        editor.set_helper(Some(Assistant::new(runner.session.clone(), paint)));
        let input = match editor.readline(&prompt) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                output.note("the input was dropped: it is not UTF-8");
                continue;
            }
            Err(error) => return Err(unreadable(error)),
        };
        let command = input.trim().trim_end_matches(';').trim_end_matches("()");
        if matches!(command, "quit" | "exit") && runner.session.get(command).is_none() {
            return Ok(());
        }
        if input.trim().is_empty() {
            continue;
        }
        if input.len() <= history::MAX_ENTRY_BYTES
            && editor.add_history_entry(input.trim_end()).is_ok()
        {
            file.append(editor.history_mut())
                .iter()
                .for_each(|note| output.note(note));
        }
        // The editor's copy would keep a value alive after its name is bound anew.
        editor.set_helper(None);
        runner.forget_interrupts();
        let outcome = runner.run(Manner::Typed, move || Ok(Source::new("<input>", input)));
        survive(runner, outcome)?;
    }
}

/// Reports an error that the shell outlives, and passes on any other.
pub fn survive(runner: &Runner, outcome: Result<()>) -> Result<()> {
    match &outcome {
        Err(error) if error.kind != ErrorKind::ClosedOutput => {
            runner.output.error(error);
            Ok(())
        }
        _ => outcome,
    }
}

fn editor(behavior: Behavior) -> rustyline::Result<Editor<Assistant, DefaultHistory>> {
    let config = Config::builder()
        .behavior(behavior)
        .color_mode(ColorMode::Forced)
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .max_history_size(history::MAX_ENTRIES)?;
    Editor::with_config(config.build())
}

fn unreadable(error: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {error}"))
}
