//! How a script ends at a signal.
#![cfg(all(unix, feature = "shell"))]

mod inherited;

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

struct Process {
    child: Child,
    out: BufReader<ChildStdout>,
}

impl Process {
    /// Runs a line of `sh` with the binary as `$0`, up to its first line of output.
    fn start(folder: &Path, line: &str) -> Process {
        inherited::restore_signals_for_children();
        let mut child = Command::new("sh")
            .args(["-c", line, env!("CARGO_BIN_EXE_dfq")])
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap());
        assert!(out.read_line(&mut String::new()).unwrap() > 0);
        Process { child, out }
    }

    fn send(&self, signal: Signal) {
        kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
    }

    /// The rest of the output, and the status. The input stays open until then.
    fn end(mut self) -> (String, ExitStatus) {
        let mut rest = String::new();
        self.out.read_to_string(&mut rest).unwrap();
        (rest, self.child.wait().unwrap())
    }
}

#[test]
fn a_sweep_keeps_its_rows_and_the_process_ends_by_the_signal() {
    let sweep = r#"sweep(example("quintic"), 2..10^6)"#;
    let scripts = [sweep.to_owned(), format!("S := {sweep}; S")];
    for (signal, script) in [Signal::SIGTERM, Signal::SIGHUP].into_iter().zip(scripts) {
        let line = &format!(r#"exec "$0" --format csv -e 'print(1); {script}; print("after")'"#);
        // Nothing shows that a prime has finished, so a slow machine gets more time.
        let attempt = |milliseconds| {
            let process = Process::start(".".as_ref(), line);
            std::thread::sleep(Duration::from_millis(milliseconds));
            process.send(signal);
            process.send(signal);
            let (rows, status) = process.end();
            assert_eq!(status.signal(), Some(signal as i32));
            Some(rows).filter(|rows| rows.lines().count() > 20)
        };
        let rows = [300, 1500, 8000].into_iter().find_map(attempt).unwrap();
        assert!(
            rows.starts_with("p,solutions,curvature\n") && rows.ends_with("nilpotent\n"),
            "{rows}"
        );
    }
}

/// Sends SIGTERM to a script once its sweep has rows, and returns its notes and its file rows.csv.
fn terminated(script: &str, has_rows: impl Fn(&str) -> bool) -> (String, String) {
    let line = format!(r#"exec "$0" -e 'L := example("quintic"); 1; {script}' 2> notes"#);
    let attempt = |milliseconds| {
        let folder = tempfile::tempdir().unwrap();
        let process = Process::start(folder.path(), &line);
        std::thread::sleep(Duration::from_millis(milliseconds));
        process.send(Signal::SIGTERM);
        let (rest, status) = process.end();
        assert_eq!((rest.as_str(), status.signal()), ("", Some(15)));
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap_or_default();
        Some((read("notes"), read("rows.csv"))).filter(|(notes, _)| has_rows(notes))
    };
    [300, 1500, 8000].into_iter().find_map(attempt).unwrap()
}

#[test]
fn the_export_of_an_interrupted_sweep_holds_its_first_primes() {
    for script in [
        r#"S := sweep(L, 2..10^6); print(len(S)); export(S, "rows.csv"); print("after")"#,
        r#"for name in ["rows"] { S := sweep(L, 2..10^6); export(S, str(name) + ".csv") }"#,
        r#"export(sweep(L, 2..10^6), "rows.csv")"#,
    ] {
        let (notes, rows) = terminated(script, |notes| notes.contains("rows.csv holds a partial"));
        assert!(!notes.contains("dropped"), "{notes}");
        let prime = |row: &str| row.split(',').next().unwrap().parse().unwrap();
        let swept: Vec<u64> = rows.lines().skip(1).map(prime).collect();
        let primes = (2..=*swept.last().unwrap()).filter(|n| (2..*n).all(|d| n % d != 0));
        assert_eq!(swept, primes.collect::<Vec<_>>());
    }
}

#[test]
fn rows_that_are_dropped_get_a_note() {
    let guarded = r#"S := sweep(L, 2..10^6); assert(not is_partial(S)); export(S, "rows.csv")"#;
    let (_, rows) = terminated(guarded, |notes| notes.contains("were dropped"));
    assert_eq!(rows, "");
}

#[test]
fn a_checkpoint_survives_sigkill() {
    let folder = tempfile::tempdir().unwrap();
    let sweep = |range| format!(r#"sweep(example("quintic"), {range}, checkpoint = "rows")"#);
    let line = format!(r#"exec "$0" -e '1; {}'"#, sweep("2..10^6"));
    let mut process = Process::start(folder.path(), &line);
    let rows = || fs::read_to_string(folder.path().join("rows")).unwrap_or_default();
    while rows().lines().count() <= 25 {
        assert!(process.child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    process.send(Signal::SIGKILL);
    process.end();
    let script = format!(
        r#"1; {} == sweep(example("quintic"), 2..100)"#,
        sweep("2..100")
    );
    let line = format!(r#"exec "$0" -e '{script}' 2>&1"#);
    assert_eq!(
        Process::start(folder.path(), &line).end().0,
        "note: rows already had the rows for 25 of these primes\ntrue\n"
    );
}

#[test]
fn no_draft_stays_behind_work_that_cannot_stop() {
    // The digits of one huge number are found in one step.
    let line = r#"exec "$0" -e 'a := 2^(10^8); 1; save("s.dfq")'"#;
    for signal in [Signal::SIGTERM, Signal::SIGINT] {
        let folder = tempfile::tempdir().unwrap();
        let files = || fs::read_dir(folder.path()).unwrap().count();
        fs::write(folder.path().join("s.dfq"), "old").unwrap();
        let mut process = Process::start(folder.path(), line);
        while files() == 1 {
            assert!(process.child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(5));
        }
        process.send(signal);
        let (_, status) = process.end();
        assert!(
            status.signal() == Some(15) || status.code() == Some(130),
            "{status}"
        );
        assert_eq!(files(), 1);
        assert_eq!(fs::read(folder.path().join("s.dfq")).unwrap(), b"old");
    }
}

#[test]
fn a_signal_ends_the_shell_too() {
    for script in ["1", "1; for k in 1..10^15 { k: }"] {
        let process = Process::start(".".as_ref(), &format!("exec \"$0\" -i -e '{script}'"));
        process.send(Signal::SIGTERM);
        assert_eq!(process.end().1.signal(), Some(15));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    let line = r#"trap '' INT HUP; exec "$0" -e '1; load("/dev/stdin")'"#;
    let mut process = Process::start(".".as_ref(), line);
    process.send(Signal::SIGINT);
    process.send(Signal::SIGHUP);
    let mut input = process.child.stdin.take().unwrap();
    input.write_all(b"sum([k for k in 1..10^5])").unwrap();
    drop(input);
    let (rest, status) = process.end();
    assert_eq!((rest.as_str(), status.code()), ("5000050000\n", Some(0)));
}
