//! The command: its options, streams, errors and exit statuses.

mod command;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use command::{run, run_in};

#[test]
fn a_script_comes_from_a_file_a_text_or_standard_input() {
    let script = "L := D*x\nL\nL:\nL mod 5; 1 + 1";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a script.dfq"), script).unwrap();
    let from_file = run_in(folder.path(), &["a script.dfq"], "");
    for run in [
        from_file,
        run(&["-e", script], ""),
        run(&["-"], script),
        run(&[], script),
    ] {
        assert_eq!(run.err, "");
        assert_eq!(run.success(), "x*D + 1\nx*D + 1 mod 5\n2\n");
    }
    assert_eq!(run(&["-e", "a := 2", "-e", "-a"], "").success(), "-2\n");
    assert_eq!(
        run(&[], &format!("{}7", "# é\n".repeat(5000))).success(),
        "7\n"
    );
}

#[test]
fn settings_are_bound_in_order_before_the_script() {
    let arguments = [
        "--set",
        "p=7",
        "--set",
        "q = p^2",
        "--threads",
        "3",
        "-e",
        "[p, q]",
    ];
    assert_eq!(run(&arguments, "").success(), "[7, 49]\n");
    let wrong = run(&["--set", "p=1/0", "-e", "p"], "");
    assert!(
        wrong.status == Some(1) && wrong.err.contains("--set"),
        "{wrong:?}"
    );
}

#[test]
fn bad_usage_has_status_two() {
    let cases = [
        "--format xml",
        "--set p",
        "--set 1=2",
        "--set p=",
        "--threads 0",
        "--max-memory lots",
        "--color red",
        "a b",
        "-e 1 a",
        "--what",
    ];
    for arguments in cases {
        let run = run(&arguments.split(' ').collect::<Vec<_>>(), "");
        assert!(
            run.status == Some(2) && run.out.is_empty() && run.err.contains("error"),
            "{run:?}"
        );
    }
    assert!(
        run(&["--help"], "")
            .success()
            .contains("--max-memory <SIZE>")
    );
}

#[test]
fn a_script_stops_at_its_first_error_and_shows_where() {
    let run = run(&[], "1\nθ + curvatur(D)\n2");
    assert_eq!((run.status, run.out.as_str()), (Some(1), "1\n"));
    let lines: Vec<&str> = run.err.lines().collect();
    assert!(lines[0].starts_with("error: "));
    assert_eq!(
        lines[1..5],
        [
            " --> <stdin>:2:5",
            "  |",
            "2 | θ + curvatur(D)",
            "  |     ^^^^^^^^"
        ]
    );
    assert!(lines[5].starts_with("hint: ") && lines[5].contains("curvature"));
}

#[test]
fn an_error_on_a_huge_line_quotes_only_its_surroundings() {
    let sum = "12*x + ".repeat(20_000);
    let run = run(&[], &format!("{sum}oops + {sum}1"));
    assert!(
        run.err.len() < 600 && run.err.contains(":1:140001"),
        "{}",
        run.err
    );
    let column = |needle| {
        run.err
            .lines()
            .skip(1)
            .find_map(|line| Some(line[..line.find(needle)?].chars().count()))
    };
    assert!(
        column("oops").is_some() && column("oops") == column("^^^^"),
        "{}",
        run.err
    );
}

#[test]
fn errors_at_the_edges_of_a_text_have_a_place() {
    for script in [
        "1 +",
        "(",
        "\t)",
        "1 +\n\n",
        "\"数学",
        "f(\n1,\n2)",
        "assert(1 ==\n2)",
    ] {
        let run = run(&[], script);
        assert!(
            run.status == Some(1) && run.err.contains("<stdin>:") && run.err.contains('^'),
            "{run:?}"
        );
    }
}

#[test]
fn what_is_no_script_is_refused() {
    for (arguments, input, word) in [
        (["missing.dfq"], "", "missing.dfq"),
        (["."], "", "folder"),
        (["-"], "\0\0\0\u{1}\0\0", "binary"),
    ] {
        let run = run(&arguments, input);
        assert!(run.status == Some(1) && run.err.contains(word), "{run:?}");
    }
}

#[test]
fn the_memory_budget_follows_the_option() {
    let refused = run(
        &["--max-memory", "1M", "-e", "(x + 1)^1000000 mod 1000003"],
        "",
    );
    assert!(
        refused.status == Some(1) && refused.err.contains("1.0 MiB"),
        "{refused:?}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn the_default_budget_respects_ulimit() {
    let script = "ulimit -v 1000000; exec \"$0\" --threads 2 -e '(x + 1)^(10^8) mod 1000000007'";
    let (status, message) = shell(".".as_ref(), script);
    assert!(status == Some(1) && message.contains(" MiB"), "{message}");
}

/// Runs a line of `sh` in `folder`, with the binary as `$0`.
#[cfg(target_os = "linux")]
fn shell(folder: &std::path::Path, line: &str) -> (Option<i32>, String) {
    let output = Command::new("sh")
        .current_dir(folder)
        .args(["-c", line, env!("CARGO_BIN_EXE_dfq")])
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
#[cfg(target_os = "linux")]
fn a_save_that_does_not_fit_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.dfq");
    fs::write(&path, "old").unwrap();
    let line = r#"ulimit -f 200; exec "$0" -e 'a := (x + 1)^3000; save("s.dfq")'"#;
    let (status, message) = shell(folder.path(), line);
    assert!(
        status == Some(1) && message.contains("cannot write s.dfq"),
        "{message}"
    );
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_save_to_standard_output_keeps_the_file_behind_it() {
    let folder = tempfile::tempdir().unwrap();
    let line = r#"echo old > log; "$0" -e 'save("/dev/stdout"); 7' >> log"#;
    assert_eq!(shell(folder.path(), line), (Some(0), String::new()));
    let log = fs::read_to_string(folder.path().join("log")).unwrap();
    assert_eq!(log, "old\n# dfq save format 1\n7\n");
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    for (when, coloured) in [("auto", false), ("never", false), ("always", true)] {
        let run = run(
            &["--color", when, "--format", "pretty"],
            "[{a: 1}]; D mod 7; oops",
        );
        assert_eq!(
            (run.out.contains('\u{1b}'), run.err.contains('\u{1b}')),
            (coloured, coloured)
        );
    }
}

#[test]
fn echo_shows_statements_and_their_comments() {
    let script = "# two\na := 2\na + 1";
    assert_eq!(
        run(&["--echo"], script).success(),
        "# two\ndfq> a := 2\ndfq> a + 1\n3\n"
    );
    assert_eq!(
        run(&["--step", "--format", "json"], script).success(),
        "3\n"
    );
}

#[test]
fn the_shell_goes_on_after_a_script_and_after_errors() {
    let run = run(
        &["-i", "-e", "a := 2; oops"],
        "b := a +\n1\n1/0\na*b\nquit\n7\n",
    );
    assert!(run.err.contains("oops") && run.err.contains("zero"));
    assert_eq!(run.success(), "b := 3\n6\n");
}

#[test]
fn input_that_ends_inside_a_statement_is_an_error() {
    for input in ["1\n[1,\n", "1\n2 +"] {
        let run = run(&["-i"], input);
        assert!(
            run.status == Some(1) && run.out == "1\n" && run.err.contains("error"),
            "{run:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_script_with_a_note() {
    for format in ["plain", "pretty", "latex", "json", "csv"] {
        let mut child = Command::new(env!("CARGO_BIN_EXE_dfq"))
            .args(["--format", format, "-e", "for k in 1..10^9 { [{k: k}] }"])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut String::new())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{format}");
        assert_eq!(
            String::from_utf8(output.stderr).unwrap(),
            "note: the script was cut short at line 1 of -e, because the pipe that it wrote to was closed\n"
        );
    }
}
