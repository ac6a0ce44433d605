//! The shell, driven through a pseudo-terminal. Each step waits for what it expects, never for a
//! time, and expects text that the echo of the input does not contain.
#![cfg(unix)]

mod inherited;

use std::fs;
use std::path::Path;
use std::process::Command;

use rexpect::ReadUntil;
use rexpect::process::{Signal, WaitStatus};
use rexpect::session::{PtySession, spawn_command};

const PATIENCE_MS: u64 = 60_000;
const CTRL_C: &str = "\u{3}";
const CTRL_D: &str = "\u{4}";
const UP: &str = "\u{1b}[A";
const RIGHT: &str = "\u{1b}[C";
const ENDLESS: &str = "for k in 1..10^15 { k: }";

/// The editor asks for bracketed paste when it starts to read.
const READING: &str = "\u{1b}[?2004h";

struct Terminal(PtySession);

impl Terminal {
    fn launch(home: &Path, arguments: &[&str]) -> Terminal {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dfq"));
        command.args(arguments);
        Terminal::of(home, command)
    }

    /// Runs a line of `sh`, with the binary as `$0`.
    fn sh(home: &Path, line: &str) -> Terminal {
        let mut command = Command::new("sh");
        command.args(["-c", line, env!("CARGO_BIN_EXE_dfq")]);
        Terminal::of(home, command)
    }

    fn of(home: &Path, mut command: Command) -> Terminal {
        inherited::restore_signals_for_children();
        command
            .current_dir(home)
            .env("HOME", home)
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        for name in ["XDG_STATE_HOME", "DFQ_HISTORY", "COLUMNS"] {
            command.env_remove(name);
        }
        Terminal(spawn_command(command, Some(PATIENCE_MS)).unwrap())
    }

    fn shell(home: &Path) -> Terminal {
        let mut terminal = Terminal::launch(home, &[]);
        terminal.expect(READING);
        terminal
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> &mut Self {
        // An error that comes in its place fails at once.
        let needles = [text, "error:"].map(|needle| ReadUntil::String(needle.into()));
        let (before, found) = self.0.exp_any(needles.into()).unwrap();
        assert!(found == text, "{before}{found}{:?}", self.0.read_line());
        self
    }

    /// Types a line, and waits for its answer and the next prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, answer: &str) -> &mut Self {
        self.press(keys).press("\r").expect(answer).expect(READING)
    }

    /// The rest of the output, and the exit status.
    fn end(&mut self) -> (String, i32) {
        let rest = self.0.exp_eof().unwrap();
        match self.0.process().wait().unwrap() {
            WaitStatus::Exited(_, status) => (rest, status),
            other => panic!("{other:?}"),
        }
    }
}

fn home() -> tempfile::TempDir {
    tempfile::tempdir().unwrap()
}

#[test]
fn a_newcomer_gets_a_matrix_survives_an_error_and_leaves() {
    let home = home();
    let mut shell = Terminal::shell(home.path());
    shell.ask(
        "L := (x^2+1)*D^2 + x*D + 3 mod 101",
        "L := (x^2 + 1)*D^2 + x*D + 3 mod 101",
    );
    shell
        .ask("curvature(L)", "(x^2 + 1)^")
        .ask("curvatur(L)", "error:")
        .ask("vars", "order 2, degree 2");
    assert_eq!(shell.press(CTRL_D).end().1, 0);
}

#[test]
fn tab_completes_each_kind_of_name() {
    let home = home();
    fs::write(home.path().join("some script.dfq"), "6*7").unwrap();
    let mut shell = Terminal::shell(home.path());
    shell.ask("treasure := {weight: 2^10}", "1024");
    shell.ask("next_pr\t(1000)", "1009");
    shell.ask("2trea\t.we\t", "2048");
    shell.ask("curvature(D - 3 mod 7, meth\t\"ka\t)[0, 0] + 1", "4 mod 7");
    shell.ask("example(\"air\t)", "D^2 - x");
    shell.ask("load(\"some\t\")", "42");
    shell.press("curvature_\t").expect("curvature_charpoly");
}

#[test]
fn hints_show_signatures_and_history() {
    let home = home();
    let mut shell = Terminal::shell(home.path());
    shell
        .press("curvature(")
        .expect("method = ")
        .press(CTRL_C)
        .expect(READING);
    shell.ask("1234*1000 + 567", "1234567");
    shell
        .press("1234*")
        .expect("1000 + 567")
        .ask(&format!("{RIGHT}000"), "1801000");
}

#[test]
fn colour_marks_keywords_and_matching_brackets() {
    let home = home();
    let mut shell = Terminal::launch(home.path(), &["--color", "always"]);
    shell
        .expect(READING)
        .press("(x mod")
        .expect("\u{1b}[35mmod")
        .press(" 7)")
        .expect("\u{1b}[1;7m(");
}

#[test]
fn history_survives_a_crash_and_is_shared_by_two_shells() {
    let home = home();
    let [mut first, mut second] = [(); 2].map(|()| Terminal::shell(home.path()));
    first.ask("111*111", "12321");
    second.ask("222*222", "49284");
    first.ask("[333*333,\r0]", "110889");
    first.0.process_mut().kill(Signal::SIGKILL).unwrap();
    assert_eq!(second.press(CTRL_D).end().1, 0);
    assert!(home.path().join(".local/state/dfq/history").exists());
    let mut third = Terminal::shell(home.path());
    third
        .ask(UP, "110889")
        .ask("\u{12}222", "49284")
        .ask("\u{12}111", "12321");
}

#[test]
fn an_unwritable_history_costs_one_note() {
    let home = home();
    fs::write(
        home.path().join(".local"),
        "a file, where a folder is needed",
    )
    .unwrap();
    let mut shell = Terminal::launch(home.path(), &[]);
    shell
        .expect("history will not be kept")
        .expect(READING)
        .ask("6*7", "42");
    let (rest, status) = shell.press("exit\r").end();
    assert!(status == 0 && !rest.contains("history"));
}

#[test]
fn a_statement_goes_on_over_lines() {
    let home = home();
    let mut shell = Terminal::shell(home.path());
    shell
        .ask("100 +\r(20\r+ 3)", "123")
        .ask("45\\\r67", "4567")
        .ask("for k in 5..5 {\rk^4\r}", "625");
    shell.ask("(1\r\r\r", "error:");
    shell
        .press("[1,\r")
        .press(CTRL_C)
        .expect(READING)
        .ask("2^8", "256");
}

#[test]
fn a_paste_runs_as_one_block() {
    let home = home();
    let terms: String = (1..=2000).map(|k| format!("\r\t+ {k}*D")).collect();
    let mut shell = Terminal::shell(home.path());
    shell.ask(
        &format!("\u{1b}[200~L := x{terms}\rleading(L) + 1\r\u{1b}[201~"),
        "2001001",
    );
}

#[test]
fn ctrl_c_stops_work_and_keeps_the_bindings() {
    let home = home();
    let mut shell = Terminal::shell(home.path());
    shell.ask("k := 6*7", "42");
    // The second of these is one product of integers, which never looks for an interrupt.
    for work in [ENDLESS, "7^(10^8):"] {
        shell
            .press(&format!("a := k + 1; {work}\r"))
            .expect("Ctrl-C stops");
        shell
            .press(CTRL_C)
            .expect("interrupted")
            .expect(READING)
            .ask("a*k", "1806")
            .ask("a := 10^3", "1000");
    }
}

#[test]
fn an_interrupted_sweep_keeps_its_finished_primes() {
    let home = home();
    let mut shell = Terminal::shell(home.path());
    shell
        .press("S := sweep(example(\"quintic\"), 2..10^6)\r")
        .expect("sweeping the primes")
        .expect(" left");
    shell
        .press(CTRL_C)
        .expect(READING)
        .ask("S", "partial")
        .ask("S[3].p*1001", "7007");
}

#[test]
fn an_interrupted_script_has_status_130() {
    let home = home();
    let mut script = Terminal::launch(home.path(), &["-e", ENDLESS]);
    assert_eq!(script.expect("Ctrl-C stops").press(CTRL_C).end().1, 130);
}

#[test]
fn step_waits_for_a_key_and_i_stays() {
    let home = home();
    let script = "a := 2^10\nexport(a, \"a.json\")";
    let mut shell = Terminal::launch(home.path(), &["--step", "-i", "-e", script]);
    shell
        .expect("dfq> a := 2^10")
        .press(" ")
        .expect("dfq> export");
    assert!(!home.path().join("a.json").exists());
    shell.press(" ").expect(READING).ask("a + 1", "1025");
    assert!(home.path().join("a.json").exists());
}

#[test]
fn ctrl_c_works_on_a_dumb_terminal() {
    let home = home();
    let mut shell = Terminal::sh(home.path(), "TERM=dumb exec \"$0\"");
    shell.expect("dfq> ").press("a := [1,\r");
    // Nothing shows that the first line has been read, and Ctrl-C drops it either way.
    shell.press(CTRL_C).expect("dfq> ");
    shell.press("k := [6*7,\r0]\r").expect("[42, 0]");
    shell.press(&format!("2^10; {ENDLESS}\r")).expect("1024");
    shell.press(CTRL_C).expect("interrupted").expect("dfq> ");
    shell.press("k[0]^2\r").expect("1764").expect("dfq> ");
    assert_eq!(shell.press(CTRL_D).end().1, 0);
}

#[test]
fn a_signal_at_the_prompt_or_at_a_step_restores_the_terminal() {
    for (arguments, signal, status) in [
        ("", Signal::SIGTERM, 143),
        ("--step -e 1", Signal::SIGHUP, 129),
    ] {
        let home = home();
        let line = format!(
            r#"modes=$(stty -g)
            sh -c 'echo $$ > pid; exec "$0" {arguments}' "$0"
            echo "status $?"
            [ "$modes" = "$(stty -g)" ] && echo restored"#
        );
        let mut shell = Terminal::sh(home.path(), &line);
        shell.expect("dfq> ");
        let pid = fs::read_to_string(home.path().join("pid")).unwrap();
        let pid = nix::unistd::Pid::from_raw(pid.trim().parse().unwrap());
        nix::sys::signal::kill(pid, signal).unwrap();
        let (rest, _) = shell.end();
        assert!(
            rest.contains(&format!("status {status}")) && rest.contains("restored"),
            "{rest}"
        );
        assert_eq!(
            rest.contains("\u{1b}[?2004l"),
            arguments.is_empty(),
            "{rest}"
        );
    }
}

#[test]
fn a_full_history_outlives_a_full_disk() {
    let home = home();
    let path = home.path().join("history");
    let entries: String = (0..5100).map(|k| format!("{k}*1001\n")).collect();
    let full = format!("#V2\n{entries}");
    fs::write(&path, &full).unwrap();
    let mut shell = Terminal::sh(home.path(), "ulimit -f 8; DFQ_HISTORY=history exec \"$0\"");
    shell
        .expect(READING)
        .ask(UP, "5104099")
        .ask("6*7", "history will not be kept");
    assert_eq!(shell.press(CTRL_D).end().1, 0);
    assert!(fs::read_to_string(&path).unwrap() == full);
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 1);
}

#[test]
fn the_history_of_the_first_release_opens_whole() {
    let home = home();
    let old = include_str!("release/history");
    fs::write(home.path().join("history"), old).unwrap();
    let mut shell = Terminal::sh(home.path(), "DFQ_HISTORY=history exec \"$0\"");
    shell.expect(READING);
    for (search, answer) in [
        ("111", "12321"),
        ("333", "110889"),
        ("45", "4567"),
        ("len", "3003"),
        ("θ", "x^2*D^2 + x*D"),
    ] {
        shell.ask(&format!("\u{12}{search}"), answer);
    }
    let new = fs::read_to_string(home.path().join("history")).unwrap();
    assert!(
        new.starts_with(old) && new.lines().count() == 2 * old.lines().count() - 1,
        "{new}"
    );
}

#[test]
fn the_bar_shows_the_stage_and_its_time_left() {
    let home = home();
    let work = "curvature(example(\"quintic\") mod 100003, method = \"katz\"):";
    let mut script = Terminal::launch(home.path(), &["-e", work]);
    script
        .expect("Katz's recurrence [")
        .expect("% ")
        .expect(" left");
    assert_eq!(script.press(CTRL_C).end().1, 130);
}
