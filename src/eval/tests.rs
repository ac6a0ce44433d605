//! Cancellation and the declarations, which the command cannot reach at a chosen moment.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Arc;

use super::Session;
use crate::arith::Context;
use crate::builtins::Frontend;
use crate::builtins::frontend::{Fill, Format, Report};
use crate::builtins::{self, Presence};
use crate::curvature::Method;
use crate::syntax::{Announcement, ErrorKind, Result, Source, parse_script};
use crate::value::Origin;
use crate::value::Value;

/// Shows nothing, and cancels the context at a `print`.
struct Interrupter(Context);

impl Frontend for Interrupter {
    fn show(&mut self, _: &Value) -> Result<()> {
        Ok(())
    }
    fn print(&mut self, _: &[Value]) -> Result<()> {
        self.0.cancel();
        Ok(())
    }
    fn assigned(&mut self, _: &str, _: &Value) -> Result<()> {
        Ok(())
    }
    fn note(&mut self, _: &str) {}
    fn announce(&mut self, _: &Announcement) -> Result<()> {
        Ok(())
    }
    fn present(&mut self, _: &Report) -> Result<()> {
        Ok(())
    }
    fn write(&self, _: &Value, _: Format, _: &mut dyn Write) -> Result<()> {
        Ok(())
    }
    fn read_file(&self, _: &std::path::Path) -> Result<Arc<Source>> {
        unreachable!("these scripts name no file")
    }
    fn write_file(&self, _: &std::path::Path, _: Fill) -> Result<()> {
        unreachable!("these scripts name no file")
    }
}

fn interrupted(text: &str, context: &Context) -> Session {
    let (mut session, mut host) = (Session::default(), Interrupter(context.clone()));
    let script = parse_script(&Source::new("test", text), &Context::default()).unwrap();
    let outcome = (0..script.statements.len())
        .try_for_each(|index| session.execute(&script, index, &mut host, context));
    assert_eq!(outcome.unwrap_err().kind, ErrorKind::Interrupted, "{text}");
    session
}

#[test]
fn loops_stop_and_keep_the_bindings() {
    for endless in [
        "for k in 1..10^30 { print(k) }",
        "while true { print(k) }",
        "f(k) := { print(k); while true { } }; k := f(1) mod 7",
        "k := [print(j) for j in 1..10^30 if true]",
        "k := sum([len([print(j)]) for j in 1..10^30])",
    ] {
        let session = interrupted(&format!("k := 5\n{endless}"), &Context::default());
        assert_eq!(session.get("k").and_then(Value::as_integer), Some(5.into()));
    }
}

#[test]
fn an_interrupted_sweep_binds_its_finished_primes() {
    let context = Context::default();
    let session = std::thread::scope(|scope| {
        scope.spawn(|| {
            // This much work is more than the first prime, whose row must not be missing.
            while context
                .progress()
                .is_none_or(|progress| progress.done < 20_000)
            {
                std::thread::yield_now();
            }
            context.cancel();
        });
        interrupted(
            "S := sweep(theta^2 - x*(theta + 1/2)^2, 2..10^6); after := 1",
            &context,
        )
    });
    let rows = session.get("S").and_then(Value::as_sweep).unwrap();
    assert_eq!(rows.origin, Origin::PartialSweep);
    assert!(!rows.items().is_empty() && session.get("after").is_none());
    assert!(session.interrupted_sweep().unwrap().is_sweep());
}

#[test]
fn declarations_are_whole_and_distinct() {
    let mut names = BTreeSet::new();
    for builtin in builtins::all() {
        let name = builtin.name;
        assert!(names.insert(name), "{name} is declared twice");
        assert!(
            builtin.summary.ends_with('.') && !builtin.cost.is_empty(),
            "{name}"
        );
        assert!(
            builtin.example.contains(name),
            "the example of {name} does not use it"
        );
        assert!(
            builtin
                .parameters
                .is_sorted_by_key(|parameter| parameter.presence != Presence::Required),
            "{name}"
        );
    }
    let methods = builtins::find("curvature").unwrap().parameters[1].choices;
    assert_eq!(methods, Method::ALL.map(Method::name));
}
