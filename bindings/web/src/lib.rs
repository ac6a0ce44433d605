//! A session for the page's worker. Whatever it tells the page is JSON, typed in page/protocol.ts.

mod host;
mod steps;

use dfq::{Context, Script, ScriptError, Session};
use serde_json::{Value as Json, json};
use wasm_bindgen::prelude::*;

use host::{Page, STACK_SIZE, tell, watch};

/// WebAssembly has 4 GiB at most, and a phone gives less.
const MEMORY_BUDGET: u64 = 1 << 30;

/// A larger session is not written out after each command. The page then keeps the statements.
const LARGEST_SNAPSHOT_BYTES: u64 = 1 << 20;

#[wasm_bindgen]
#[derive(Default)]
pub struct Engine {
    session: Session,
    page: Page,
}

fn context() -> Context {
    Context::with_max_memory(MEMORY_BUDGET)
}

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Engine {
        Engine::default()
    }

    /// Runs a script up to its first error. After each statement the page learns how to restore
    /// the session, should it have to replace this worker.
    pub fn run(&mut self, text: &str, width: usize) -> bool {
        self.page.width = width;
        let context = context().watched_by(watch);
        let mut before = self.session.clone();
        let outcome = Script::parse_on("input", text, STACK_SIZE, &context).and_then(|script| {
            script.statements().try_for_each(|statement| {
                self.session.step(statement, &mut self.page, &context)?;
                before = self.session.clone();
                tell(json!({"kind": "finished", "statement": statement.text()}));
                Ok(())
            })
        });
        if let Err(error) = &outcome {
            tell(described(error));
        }
        // What a broken-off statement has bound cannot be had by running it again.
        let half_done = outcome.is_err() && self.differs_from(&before);
        let bytes: u64 = self.session.values().map(|(_, value)| value.bytes()).sum();
        if (half_done || bytes <= LARGEST_SNAPSHOT_BYTES)
            && let Ok(saved) = self.session.save(&self::context())
        {
            tell(json!({"kind": "snapshot", "saved": saved}));
        }
        outcome.is_ok()
    }

    /// Loads a snapshot and runs the statements since, in silence. It gives the first error.
    pub fn restore(&mut self, saved: &str, statements: Vec<String>) -> Option<String> {
        self.page.muted = true;
        let mut failure = self.session.load(saved, &mut self.page, &context()).err();
        for statement in statements {
            let outcome = self.session.run(&statement, &mut self.page, &context());
            failure = failure.or(outcome.err());
        }
        self.page.muted = false;
        failure.map(|error| error.message().into())
    }

    pub fn add_file(&mut self, name: &str, content: Vec<u8>) {
        self.page.files.get_mut().insert(name.into(), content);
    }

    /// The text before what is replaced, and the replacements.
    pub fn complete(&self, line: &str) -> String {
        let mut found = self.session.complete(line);
        if found.wants_path {
            let (quote, typed) = line[found.start..].split_at(1);
            let files = self.page.files.borrow();
            let names = files.keys().filter(|name| name.starts_with(typed));
            found.candidates = names.map(|name| format!("{quote}{name}{quote}")).collect();
        }
        json!({"head": &line[..found.start], "candidates": found.candidates}).to_string()
    }

    fn differs_from(&self, earlier: &Session) -> bool {
        let mut values = self.session.values();
        values.any(|(name, value)| earlier.value(name).is_none_or(|old| !old.is(&value)))
    }
}

#[wasm_bindgen]
pub fn is_unfinished(text: &str) -> bool {
    Script::is_unfinished(text)
}

/// The error, with the line of its place in three parts.
fn described(error: &ScriptError) -> Json {
    if error.is_interruption() {
        return json!({"kind": "stopped"});
    }
    let place = error.location().map(|place| {
        let first_line = |text: &'_ str| text.split('\n').next().unwrap_or("").to_owned();
        let before = place.text[..place.range.start].rsplit('\n').next();
        let marked = first_line(&place.text[place.range.clone()]);
        let after = first_line(&place.text[place.range.start + marked.len()..]);
        json!({
            "name": place.name, "line": place.line, "column": place.column,
            "before": before, "marked": marked, "after": after,
        })
    });
    json!({"kind": "error", "message": error.message(), "hint": error.hint(), "place": place})
}
