//! The interactive loop.

use std::io::{self, IsTerminal, Write};

use super::history::{self, HistoryFile};
use super::input::{Input, Reader};
use super::output::Manner;
use super::runner::Runner;
use super::screen::Stream;
use super::signals;
use crate::render::Role;
use crate::syntax::{ErrorKind, Result, Source};

const GREETING: &str = concat!(
    "dfq ",
    env!("CARGO_PKG_VERSION"),
    ": differential operators in characteristic p\n",
    "Type help for help, lesson(1) to learn, and Ctrl-D to leave."
);

/// Reads and runs input until its end.
pub fn converse(runner: &mut Runner, greets: bool) -> Result<()> {
    let output = runner.output;
    let on_terminal = io::stdin().is_terminal();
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
    let mut reader = Reader::new()?;
    let mut file = HistoryFile::locate(on_terminal);
    let entries = file.load().inspect_err(|note| output.note(note));
    for entry in entries.iter().flatten() {
        reader.remember(entry);
    }
    loop {
        let input = match reader.read(runner)? {
            Input::Complete(input) => input,
            // No later input can mend this one, so its error is that of the process.
            Input::CutShort(input) => return run(runner, input),
            Input::Dropped => continue,
            Input::NotUtf8 => {
                output.note("the input was dropped: it is not UTF-8");
                continue;
            }
            Input::End => return Ok(()),
        };
        let command = input.trim().trim_end_matches(';').trim_end_matches("()");
        if matches!(command, "quit" | "exit") && runner.session.get(command).is_none() {
            return Ok(());
        }
        if input.trim().is_empty() {
            continue;
        }
        if input.len() <= history::MAX_ENTRY_BYTES
            && reader.remember(input.trim_end())
            && let Err(note) = file.append(input.trim_end())
        {
            output.note(&note);
        }
        let outcome = run(runner, input);
        survive(runner, outcome)?;
    }
}

fn run(runner: &mut Runner, input: String) -> Result<()> {
    runner.forget_interrupts();
    runner.run(Manner::Typed, move || Ok(Source::new("<input>", input)))
}

/// Reports an error that the shell outlives, and passes on any other.
pub fn survive(runner: &Runner, outcome: Result<()>) -> Result<()> {
    match &outcome {
        Err(error) if error.kind != ErrorKind::ClosedOutput && !signals::must_end() => {
            runner.output.error(error);
            Ok(())
        }
        _ => outcome,
    }
}
