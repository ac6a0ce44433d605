//! The command: its options, scripts and the interactive shell.

mod disk;
mod editor;
mod history;
mod input;
mod memory;
mod options;
mod output;
mod progress;
mod prompt;
mod replace;
mod runner;
mod screen;
pub(crate) mod services;
mod signals;

use std::io::{IsTerminal, stdin};
use std::path::Path;
use std::sync::Arc;

use clap::Parser;

use crate::syntax::{Error, ErrorKind, Result, Source};
use options::Options;
use output::{Manner, Output};
use runner::Runner;

/// Runs the `dfq` command on the arguments of the process, and exits with its status.
///
/// ```
/// dfq::run_command()
/// ```
pub fn run_command() -> ! {
    run_command_with(std::env::args_os().collect())
}

/// As [`run_command`], on other arguments. The first is the name of the program.
///
/// ```
/// dfq::run_command_with(vec!["dfq".into(), "-e".into(), "assert(D*x == x*D + 1)".into()])
/// ```
pub fn run_command_with(arguments: Vec<std::ffi::OsString>) -> ! {
    let options = Options::parse_from(arguments);
    let output = Output::new(&options);
    let mut runner = Runner::new(&options, output);
    let status = match run(&options, &mut runner) {
        Ok(()) => 0,
        Err(error) => {
            output.error(&error);
            match error.kind {
                ErrorKind::Failed => 1,
                ErrorKind::Interrupted => 130,
                ErrorKind::ClosedOutput => 0,
            }
        }
    };
    signals::exit(status)
}

fn run(options: &Options, runner: &mut Runner) -> Result<()> {
    if let Some(threads) = options.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(|error| Error::new(format!("cannot start {threads} threads: {error}")))?;
    }
    for (name, value) in &options.set {
        let source = Source::new("--set", format!("{name} := {value}"));
        runner.run(Manner::Setting, || Ok(source))?;
    }
    let outcome = match options.file.clone() {
        Some(path) if path == Path::new("-") => runner.run(Manner::Script, standard_input),
        Some(path) => runner.run(Manner::Script, move || disk::read(&path)),
        None if !options.eval.is_empty() => options.eval.iter().try_for_each(|text| {
            let source = Source::new("-e", text);
            runner.run(Manner::Script, || Ok(source))
        }),
        None if options.interactive || stdin().is_terminal() => {
            return prompt::converse(runner, true);
        }
        None => runner.run(Manner::Script, standard_input),
    };
    if !options.interactive {
        return outcome;
    }
    prompt::survive(runner, outcome)?;
    prompt::converse(runner, false)
}

fn standard_input() -> Result<Arc<Source>> {
    Source::from_stream("<stdin>", stdin())
}
