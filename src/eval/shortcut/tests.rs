//! Random expressions, with and without the shortcut.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use crate::arith::Context;
use crate::arith::testing::{Random, campaign};
use crate::builtins::Frontend;
use crate::builtins::frontend::{Fill, Format, Report};
use crate::eval::{Evaluator, Session};
use crate::syntax::{Announcement, Result, Source, parse_script};
use crate::value::Value;

/// Keeps the values, with their types, and the notes.
struct Recorder(Vec<String>);

impl Frontend for Recorder {
    fn show(&mut self, value: &Value) -> Result<()> {
        self.0.push(format!("{value:?}"));
        Ok(())
    }
    fn print(&mut self, values: &[Value]) -> Result<()> {
        values.iter().try_for_each(|value| self.show(value))
    }
    fn assigned(&mut self, _: &str, _: &Value) -> Result<()> {
        Ok(())
    }
    fn note(&mut self, text: &str) {
        self.0.push(text.into());
    }
    fn announce(&mut self, _: &Announcement) -> Result<()> {
        Ok(())
    }
    fn present(&mut self, _: &Report) -> Result<()> {
        Ok(())
    }
    fn write(&self, value: &Value, _: Format, out: &mut dyn Write) -> Result<()> {
        Ok(write!(out, "{value:?}")?)
    }
    fn read_file(&self, _: &Path) -> Result<Arc<Source>> {
        unreachable!("these scripts name no file")
    }
    fn write_file(&self, _: &Path, _: Fill) -> Result<()> {
        unreachable!("these scripts name no file")
    }
}

const SETUP: &str =
    "a := 9; b := -2^63; c := 3^2600; r := 3 mod 7; v := [2, 9, [4, r]]; w := {k: 16}
f(a, n) := if a < n { a + b } else { n*len(v) }; g(v) := { if v == 2 { true } else { f(v, a) } }";

/// Each `#` stands for a smaller number, and each `@` for a smaller condition.
#[rustfmt::skip]
const NUMBERS: [&str; 26] = [
    "(# + #)", "(# - #)", "(#*#)", "(#/#)", "(-#)", "(#)^2", "(#)^1", "2^(irem(#, 70))", "2(#)", "((#) 2)",
    "(# mod 2)", "(# mod 7)", "(# mod 4)", "(# mod #)", "v[# mod 3]", "v[2, irem(#, 2)]", "irem(#, #)", "iquo(#, #)",
    "abs(#)", "max(#, #)", "min(#, #)", "f(#, #)", "g(#)", "(if @ { # } else { # })", "a(#)", "sum([# for a in [2, 9]])",
];

#[rustfmt::skip]
const CONDITIONS: [&str; 13] = [
    "# == #", "# != #", "# < #", "# >= # > #", "# == # <= #", "# mod 4 == #", "# mod 7 == #", "(# == # mod 7)",
    "(# != # mod 4)", "(not @)", "(@ and @)", "(@ or @)", "((@) mod 7)",
];

#[rustfmt::skip]
const LEAVES: [&str; 14] =
    ["0", "1", "2", "2", "3", "5", "a", "a", "b", "c", "r", "len(v)", "w.k", "9223372036854775807"];

fn filled(pattern: &str, depth: usize, random: &mut Random) -> String {
    let mut part = |symbol| match symbol {
        '#' if depth == 0 || random.below(3) == 0 => random.pick(&LEAVES).into(),
        '#' => filled(random.pick(&NUMBERS), depth - 1, random),
        '@' if depth == 0 => filled("# == #", 0, random),
        '@' => filled(random.pick(&CONDITIONS), depth - 1, random),
        other => other.to_string(),
    };
    pattern.chars().map(&mut part).collect()
}

/// All that a script shows. It goes on after an error.
fn shown(text: &str, takes_shortcuts: bool) -> Vec<String> {
    let context = Context::with_max_memory(1 << 24);
    let script = parse_script(&Source::new("test", text), &context).unwrap();
    let mut session = Session::default();
    let mut recorder = Recorder(Vec::new());
    for statement in &script.statements {
        let mut evaluator = Evaluator::new(&mut session, &mut recorder, &context, &script.source);
        evaluator.takes_shortcuts = takes_shortcuts;
        if let Err(error) = evaluator.statement(statement, false) {
            recorder.note(&format!("{} {:?}", error.message, error.hint));
        }
    }
    recorder.0
}

#[test]
fn the_shortcut_changes_no_value_note_or_error() {
    const STATEMENTS: [&str; 15] = [
        "#",
        "@",
        "[#, @] mod 7",
        "[#, @] mod 4",
        "if @ { 1 } else { 0 }",
        "[# for a in [2, 9] if @] mod 7",
        "assert(@)",
        "k := #; k",
        "[[#, @] for a in [2, r, c, 9]]; [# for b in 0..3]; [@ for a in 1..3]",
        "[# for a in [len(v), 2, irem(c, 5)]] mod 7",
        "n := 0; while n < 3 { n := n + 1; if @ { k := # } else { k := @ }; m := # }; [%, n, k, m]",
        "for a in [2, r, c, v, 9] { k := #; if @ { r := # mod 7 } }; [%, a, k, r]",
        "h(n) := { for i in -1..2 { n := n + i; b := # }; [n, b] }; h(1); h(2) mod 7; b",
        "for i in 1..3 { k := i; b := #; if @ { continue }; m := # }; [%, k, b, m]",
        "k := 0; for i in 1..600 { k := k + i*c }; [k, sum([i*c for i in 1..600])]",
    ];
    campaign("the shortcut", 150, |seed| {
        let random = &mut Random::new(seed);
        let lines = STATEMENTS.map(|pattern| filled(pattern, 1 + seed as usize % 3, random));
        let text = format!("{SETUP}\n{}", lines.join("\n"));
        assert_eq!(shown(&text, true), shown(&text, false), "{text}");
    });
}
