//! What the fuzzers of `tests/fuzz` call. A panic, a hang or runaway memory is a finding.

use std::io::{Write, sink};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use crate::arith::Context;
use crate::builtins::Frontend;
use crate::builtins::frontend::{Fill, Format, Report};
use crate::eval::Session;
use crate::render::{self, Paint, View};
use crate::syntax::Announcement;
use crate::syntax::{Result, STACK_SIZE, Source};
use crate::value::Value;

/// Work that takes longer is cancelled, and must then end.
const PATIENCE: Duration = Duration::from_millis(40);

/// Larger values are not shown: with instrumentation, a million digits in every format look like a hang.
const RENDERED_BYTES: f64 = 1e5;

/// A script that names one of these could touch any file, and is not run.
const FILE_FUNCTIONS: [&str; 4] = ["save", "export", "load", "read"];

/// Decodes, parses and highlights a script.
pub fn parse(bytes: &[u8]) {
    on_worker(|context| {
        let source = Source::from_stream("input", bytes)?;
        crate::syntax::is_unfinished(source.text());
        render::highlight(source.text(), Some(0), view().paint);
        crate::syntax::parse_script(&source, context).map(drop)
    });
}

/// Reads a file of operators, and then as one of matrices. Its length chooses the options.
pub fn read(bytes: &[u8]) {
    let options = [
        "",
        ", product = \"composed\"",
        ", product = \"commutative\"",
        ", layout = \"joined\"",
        ", layout = \"lines\", names = {t: theta, a: 1/2}",
    ][bytes.len() % 5];
    on_file(bytes, |path| {
        format!("read_all({path}{options}); read({path}{options})")
    });
    on_file(bytes, |path| format!("read_matrix({path}{options})"));
}

/// Reads a file of terms, and then as a sweep. Its length chooses the options.
pub fn read_terms(bytes: &[u8]) {
    let options = [
        "",
        ", column = 1",
        ", column = \"a\", index = \"n\"",
        ", index = 0, layout = \"lines\"",
        ", layout = \"joined\"",
    ][bytes.len() % 5];
    on_file(bytes, |path| format!("read_terms({path}{options})"));
    on_file(bytes, |path| format!("read_sweep({path})"));
}

/// Reads a formula in LaTeX.
pub fn from_latex(bytes: &[u8]) {
    let text = crate::syntax::quote(&String::from_utf8_lossy(bytes));
    on_worker(|context| {
        run(
            &Source::new("input", format!("from_latex({text})")),
            context,
        )
    });
}

/// Reads a differential equation.
pub fn ode(bytes: &[u8]) {
    evaluate(&[b"ode(", bytes, b")"].concat());
}

/// Reads a recurrence.
pub fn rec(bytes: &[u8]) {
    evaluate(&[b"rec(", bytes, b")"].concat());
}

/// Runs the script that `script` makes of the quoted path of a file with these bytes. The readers
/// take a `.csv` file for a table, so every third length gets that extension.
fn on_file(bytes: &[u8], script: impl FnOnce(&str) -> String) {
    let extension = [".csv", ".txt", ".txt"][bytes.len() % 3];
    let mut file = tempfile::NamedTempFile::with_suffix(extension).expect("a temporary file");
    file.write_all(bytes).expect("room for it");
    let script = script(&crate::syntax::quote(&file.path().to_string_lossy()));
    on_worker(|context| run(&Source::new("input", script), context));
}

/// Runs a script, and writes its values in every format.
pub fn evaluate(bytes: &[u8]) {
    on_worker(|context| {
        let source = Source::from_stream("input", bytes)?;
        let letters: String = source
            .text()
            .chars()
            .filter(char::is_ascii_alphabetic)
            .collect();
        if FILE_FUNCTIONS.iter().any(|name| letters.contains(name)) {
            Ok(())
        } else {
            run(&source, context)
        }
    });
}

fn run(source: &Arc<Source>, context: &Context) -> Result<()> {
    let (script, mut session) = (
        crate::syntax::parse_script(source, context)?,
        Session::default(),
    );
    (0..script.statements.len())
        .try_for_each(|index| session.execute(&script, index, &mut Rendering, context))
}

fn view() -> View {
    View::new(60, Paint::new(true))
}

fn on_worker(work: impl FnOnce(&Context) -> Result<()> + Send) {
    let (context, (running, ended)) = (Context::with_max_memory(4 << 20), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        let worker = || {
            let _running = running;
            work(&context).map_err(|error| render::error(&error, view()))
        };
        std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, worker)
            .expect("a thread");
        ended.recv_timeout(PATIENCE).ok();
        context.cancel();
    });
}

/// Renders everything and shows nothing.
struct Rendering;

impl Frontend for Rendering {
    fn show(&mut self, value: &Value) -> Result<()> {
        if value.bytes() > RENDERED_BYTES {
            return Ok(());
        }
        render::pretty(value, view());
        for format in [
            Format::Plain,
            Format::Latex,
            Format::Json,
            Format::Csv,
            Format::Svg,
        ] {
            // Writing ends when this is full, as it does at Ctrl-C.
            render::write(value, format, &mut &mut [0; 1 << 16][..]).ok();
        }
        Ok(())
    }

    fn print(&mut self, values: &[Value]) -> Result<()> {
        Ok(render::csv_row(values, &mut sink())?)
    }

    fn assigned(&mut self, name: &str, value: &Value) -> Result<()> {
        if value.bytes() <= RENDERED_BYTES {
            render::assignment(name, value, view());
        }
        Ok(())
    }

    fn note(&mut self, _: &str) {}

    fn announce(&mut self, _: &Announcement) -> Result<()> {
        Ok(())
    }

    fn present(&mut self, report: &Report) -> Result<()> {
        render::report(report, view());
        Ok(())
    }

    fn write(&self, value: &Value, format: Format, out: &mut dyn Write) -> Result<()> {
        render::write(value, format, out)
    }

    fn read_file(&self, path: &std::path::Path) -> Result<Arc<Source>> {
        Source::from_file(path, std::fs::File::open(path)?)
    }

    fn write_file(&self, _: &std::path::Path, fill: Fill) -> Result<()> {
        fill(&mut sink())
    }
}
