//! The language as another program embeds it.
#![cfg(feature = "lang")]

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use dfq::{
    Clock, Context, Fp, FunctionField, Host, Matrix, Object, Operator, Poly, Rationals, Session,
    Transcript, Typeset,
};

/// Keeps its files in memory, and has a clock that stands still.
#[derive(Default)]
struct Sandbox {
    output: String,
    files: RefCell<HashMap<PathBuf, Vec<u8>>>,
}

impl Host for Sandbox {
    fn text(&mut self, text: &str) {
        self.output += text;
    }

    fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        let content = self.files.borrow().get(path).cloned();
        content.ok_or(io::ErrorKind::NotFound.into())
    }

    fn write_file(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut content = Vec::new();
        fill(&mut content)?;
        self.files.borrow_mut().insert(path.into(), content);
        Ok(())
    }

    fn clock(&self) -> Clock {
        || Duration::from_secs(5)
    }
}

#[test]
fn files_and_the_clock_are_those_of_the_host() {
    let mut host = Sandbox::default();
    let script = "L := D^2 - x; save(\"kept.dfq\"); export(L, \"airy.dfq\"); L := 0
                  load(\"kept.dfq\"); time(L == read(\"airy.dfq\"))";
    Session::default()
        .run(script, &mut host, &Context::default())
        .unwrap();
    assert_eq!(host.output, "time: 0 µs\ntrue\n");
    assert_eq!(host.files.borrow()[Path::new("airy.dfq")], b"D^2 - x\n");
    assert!(!Path::new("kept.dfq").exists());
    let missing = Session::default().run("load(\"Cargo.toml\")", &mut host, &Context::default());
    assert!(
        missing
            .unwrap_err()
            .message()
            .starts_with("cannot read Cargo.toml")
    );
}

/// Runs each script on a thread with just the stack that a host has by default.
fn on_small_stack(scripts: Vec<String>) -> Vec<Result<String, String>> {
    let run = |script: &String| {
        let mut host = Transcript::default();
        let outcome = Session::default().run(script, &mut host, &Context::default());
        outcome
            .map(|()| host.output)
            .map_err(|error| error.message().to_owned())
    };
    let size = Transcript::default().stack_size() + (64 << 10);
    let thread = std::thread::Builder::new().stack_size(size);
    let thread = thread.spawn(move || scripts.iter().map(run).collect());
    thread.unwrap().join().unwrap()
}

#[test]
fn ordinary_input_needs_no_large_stack() {
    let scripts = [
        "fact(n) := if n == 0 { 1 } else { n*fact(n - 1) }; fact(20) == factorial(20)".into(),
        "is_nilpotent(example(\"apery3\") mod 1009)".into(),
        "charpoly(curvature(x*D^3 + D - x mod 101)) == curvature_charpoly(x*D^3 + D - x mod 101)"
            .into(),
        format!("degree({}1{}) == 25", "(".repeat(25), "*x + 1)".repeat(25)),
    ];
    for outcome in on_small_stack(scripts.into()) {
        assert_eq!(outcome.as_deref(), Ok("true\n"));
    }
}

#[test]
fn deep_input_is_refused_before_the_stack_ends() {
    let mut scripts = vec![
        "f(n) := f(n + 1); f(0)".to_owned(),
        "a := 1; for k in 1..5000 { a := [a] }".into(),
    ];
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("-", ""),
        ("2^", ""),
        ("{a: ", "}"),
        ("sum([", "])"),
    ] {
        scripts.push(open.repeat(1900) + "1" + &close.repeat(1900));
    }
    for outcome in on_small_stack(scripts) {
        assert!(outcome.unwrap_err().contains("limit"));
    }
    // Just below the limit, the deepest walks must fit too.
    let lists = (1..140).map(|depth| "[".repeat(depth) + "1" + &"]".repeat(depth));
    let outcomes = on_small_stack(lists.collect());
    assert!(outcomes[30].is_ok() && outcomes.last().unwrap().is_err());
}

#[test]
fn the_types_of_the_engine_parse() {
    let operator: Operator<Fp> = "(x^2+1)*D^2 + x*D + 3 mod 101".parse().unwrap();
    assert_eq!((operator.order(), operator.field().p()), (Some(2), 101));
    let polynomial: Poly<Rationals> = "(x + 1)^2".parse().unwrap();
    assert_eq!(polynomial, Poly::from_integers(&Rationals, &[1, 2, 1]));
    assert_eq!(Object::from(polynomial).to_string(), "x^2 + 2*x + 1");
    let matrix: Matrix<FunctionField<Rationals>> = "companion(D^3 - x)".parse().unwrap();
    assert_eq!(matrix.rows(), 3);

    assert!("1/x".parse::<Poly<Rationals>>().is_err());
    assert!("x*D".parse::<Operator<Fp>>().is_err());
    assert!("x*D mod 7".parse::<Operator<Rationals>>().is_err());
    assert!("a := 1".parse::<Object>().is_err());
    assert!("x^(10^12) + x".parse::<Object>().is_err());
}

#[test]
fn huge_values_are_shortened_for_a_page() {
    let typeset = |text: &str| text.parse::<Object>().unwrap().typeset();
    let matrix = typeset("curvature(x*D^2 + (x^2 + 1)*D + 3 mod 1009)");
    assert!(
        matches!(matrix, Typeset::Text(text) if text.contains("Shortened") && text.len() < 5000)
    );
    let Typeset::Table { rows, caption, .. } = typeset("sweep(D - 1, 2..1000)") else {
        panic!("a sweep is a table");
    };
    assert_eq!(
        (rows.len(), caption.as_deref()),
        (61, Some("sweep, 168 primes"))
    );
}

/// Runs a script on a host whose only file, `rows`, has this content. It returns the error or the
/// output, and the new content.
fn with_checkpoint(content: Option<&str>, script: &str) -> (Result<String, String>, String) {
    let mut host = Sandbox::default();
    let file = content.map(|content| ("rows".into(), content.into()));
    host.files.borrow_mut().extend(file);
    let outcome = Session::default().run(script, &mut host, &Context::default());
    let content = host.files.borrow()[Path::new("rows")].clone();
    let outcome = outcome.map_err(|error| error.message().to_owned());
    (
        outcome.map(|()| host.output),
        String::from_utf8(content).unwrap(),
    )
}

#[test]
fn a_sweep_goes_on_from_a_checkpoint_that_is_torn_anywhere() {
    for operator in ["3*x*D^2 + D - 1", "matrix([[0, 1/(3*x)], [1, x]])"] {
        let sweep = format!("sweep({operator}, 2..7, charpoly = true");
        let script = format!("assert({sweep}, checkpoint = \"rows\") == {sweep}))");
        let (_, whole) = with_checkpoint(None, &script);
        assert_eq!(whole.lines().count(), 5);
        let line_ends = whole.match_indices('\n').flat_map(|(at, _)| [at, at + 1]);
        for end in (0..whole.len()).step_by(23).chain(line_ends) {
            let (outcome, mended) = with_checkpoint(Some(&whole[..end]), &script);
            assert_eq!((outcome.err(), &mended), (None, &whole), "{end}");
        }
    }
}

#[test]
fn a_checkpoint_of_format_1_is_used_and_any_other_file_is_left_alone() {
    // The row is false, which shows that it is read and not computed.
    let file = r#"{"format":"dfq checkpoint","version":1,"operator":"D - 1","charpoly":false}
{"p":3,"solutions":1,"curvature":"zero"}
"#;
    let script = "[s.solutions for s in sweep(2*D - 2, 2..5, checkpoint = \"rows\")]";
    let (output, longer) = with_checkpoint(Some(file), script);
    assert!(output.unwrap().ends_with("[0, 1, 0]\n"));
    assert!(longer.starts_with(file) && longer.lines().count() == 4);
    for (other, cause) in [
        (file.replace("D - 1", "D + 1"), "another operator, D + 1"),
        (file.replace("false", "true"), "charpoly = true"),
        (file.replace("n\":1", "n\":2"), "format 2"),
        (file.replace("\"p\":3", "\"p\":4"), "line 2"),
        ("my notes".into(), "no checkpoint"),
    ] {
        let (outcome, after) = with_checkpoint(Some(&other), script);
        assert!(outcome.unwrap_err().contains(cause), "{cause}");
        assert_eq!(after, other);
    }
}
