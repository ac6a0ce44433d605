//! The language, through the command.

mod algebra;
mod closed_forms;
mod closure;
#[path = "../command/mod.rs"]
mod command;
mod congruences;
mod equations;
mod errors;
mod everyday;
mod expressions;
mod factoring;
mod files;
mod functions;
mod limits;
mod local;
mod loops;
mod modulo;
mod published;
mod reading;
mod sequences;
mod series;
mod statements;
mod structure;
mod systems;
mod tables;
mod terms;
mod typeset;
mod verdicts;

use std::fs;

use command::Run;

/// A folder to run scripts in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Folder {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Folder(folder)
    }

    fn run(&self, script: &str) -> Run {
        command::run_in(self.0.path(), &["--max-memory", "2G"], script)
    }

    #[track_caller]
    fn refuses(&self, script: &str, words: &[&str]) {
        let Run { status, err, .. } = self.run(script);
        let shown: String = err.chars().take(2000).collect();
        assert_eq!(status, Some(1), "{shown}");
        for word in words {
            assert!(err.contains(word), "no `{word}` in\n{shown}");
        }
    }
}

/// Runs a script, and returns what it prints.
#[track_caller]
fn printed(script: &str) -> String {
    command::run(&[], script).success()
}

/// Runs `setup`, then asserts each line of `claims`.
#[track_caller]
fn holds(setup: &str, claims: &str) {
    printed(&asserted(setup, claims));
}

fn asserted(setup: &str, claims: &str) -> String {
    let claims = claims
        .lines()
        .map(str::trim)
        .filter(|claim| !claim.is_empty());
    claims.fold(format!("{setup}\n"), |script, claim| {
        script + &format!("assert({claim})\n")
    })
}

#[track_caller]
fn refused(script: &str, words: &[&str]) {
    Folder::with(&[]).refuses(script, words);
}

/// Checks what a script prints, and that it has one note for each of `notes`, with those words.
#[track_caller]
fn noted(script: &str, output: &str, notes: &[&str]) {
    let Run { status, out, err } = command::run(&[], script);
    assert_eq!((status, out.trim_end()), (Some(0), output), "{err}");
    let found: Vec<_> = err.split("note:").skip(1).collect();
    assert_eq!(found.len(), notes.len(), "{script}\n{err}");
    for (note, words) in found.iter().zip(notes) {
        let note = note.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(note.contains(words), "no `{words}` in\n{note}");
    }
}
