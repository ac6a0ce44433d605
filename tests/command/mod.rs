//! Runs the `dfq` binary.

use std::path::Path;

use assert_cmd::Command;

/// How a run ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    /// The standard output of a run that has succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }
}

/// Runs in `folder` with `input` on standard input, at a width of 80.
pub fn run_in(folder: &Path, arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dfq"));
    command
        .current_dir(folder)
        .args(arguments)
        .env("COLUMNS", "80")
        .env_remove("NO_COLOR");
    let output = command.write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs in an empty folder.
pub fn run(arguments: &[&str], input: &str) -> Run {
    run_in(tempfile::tempdir().unwrap().path(), arguments, input)
}
