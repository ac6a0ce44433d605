//! A session for the page's worker. Whatever it tells the page is JSON, typed in page/protocol.ts.

mod cells;
mod host;
mod names;
mod results;

use dfq::{Context, Script, ScriptError, Session};
use serde_json::{Value as Json, json};
use wasm_bindgen::prelude::*;

use host::{Page, STACK_SIZE, now, tell, watch};
use names::Ledger;

/// The budget of the work that the reader did not ask for, such as saving and restoring names.
const OWN_BUDGET: u64 = 1 << 30;

/// Between two statements, values are written out only while that has taken less than this many
/// milliseconds, beside the time of the statements themselves.
const SAVING_ALLOWANCE: f64 = 200.0;

#[wasm_bindgen]
#[derive(Default)]
pub struct Engine {
    session: Session,
    page: Page,
    ledger: Ledger,
}

fn context() -> Context {
    Context::with_max_memory(OWN_BUDGET)
}

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Engine {
        // A panic and a failed allocation end in the same trap, and only the first comes here.
        std::panic::set_hook(Box::new(|panic| {
            tell(json!({"kind": "crashed", "cause": panic.to_string(), "isFault": true}));
        }));
        Engine::default()
    }

    /// Runs a script up to its first error. After each statement the page learns how to restore
    /// the names, should it have to replace this worker.
    pub fn run(&mut self, text: &str, width: usize, budget: f64) {
        self.page.begin(width);
        let context = Context::with_max_memory(budget as u64).watched_by(watch);
        let start = now();
        let mut saving = 0.0;
        let mut finished = 0;
        let outcome = Script::parse_on("input", text, STACK_SIZE, &context).and_then(|script| {
            script.statements().try_for_each(|statement| {
                finished = statement.start();
                self.session.step(statement, &mut self.page, &context)?;
                let end = now();
                self.ledger.note_changes(&self.session);
                if saving < SAVING_ALLOWANCE + (end - start) / 2.0 {
                    self.ledger.save();
                    saving += now() - end;
                }
                Ok(())
            })
        });
        tell(json!({"kind": "returned"}));
        if let Err(error) = outcome {
            tell(described(error, text.get(..finished).unwrap_or("")));
        }
        self.ledger.note_changes(&self.session);
        self.ledger.save();
    }

    /// Gives a new engine the variables and the state of `random` that an earlier one reported.
    pub fn prepare(&mut self, preamble: &str) {
        let mut host = dfq::Transcript::default();
        self.session.run(preamble, &mut host, &context()).ok();
    }

    /// Binds a name, or `%`, to a value that an earlier engine saved. It tells whether that worked.
    pub fn restore(&mut self, name: &str, saved: &str) -> bool {
        let restored = self.ledger.restore(&mut self.session, name, saved);
        restored.is_some()
    }

    pub fn add_file(&mut self, name: &str, content: Vec<u8>) {
        self.page.files.get_mut().insert(name.into(), content);
    }

    pub fn remove_file(&mut self, name: &str) {
        self.page.files.get_mut().remove(name);
    }

    /// A large result in one of its forms, if it is still kept.
    pub fn form(&self, result: u32, form: &str) -> Option<String> {
        self.page.results.form(result, form)
    }

    /// The text before what is replaced, and the replacements.
    pub fn complete(&self, line: &str) -> String {
        let mut found = self.session.complete(line);
        if found.wants_path {
            let (quote, typed) = line[found.start..].split_at(1);
            let files = self.page.files.borrow();
            let names = files.keys().filter(|name| name.starts_with(typed));
            found.candidates = names.map(|name| format!("{name}{quote}")).collect();
            found.start += 1;
        }
        json!({"head": &line[..found.start], "candidates": found.candidates}).to_string()
    }
}

/// Why a text needs another line, if it does.
#[wasm_bindgen]
pub fn why_unfinished(text: &str) -> Option<String> {
    let reason = || match Script::parse("input", text, &context()) {
        Err(error) if error.message().ends_with("never closed") => {
            let place = error.location()?;
            let bracket = &place.text[place.range];
            Some(format!("The `{bracket}` of line {} is open", place.line))
        }
        _ => None,
    };
    let unfinished = Script::is_unfinished(text);
    unfinished.then(|| reason().unwrap_or("The line ends in an operator".into()))
}

#[wasm_bindgen]
pub fn lessons() -> String {
    let lesson = |lesson: &dfq::Lesson| json!({"title": lesson.title, "text": lesson.text});
    let all: Json = dfq::lessons().iter().map(lesson).collect();
    all.to_string()
}

/// The pages of the help that match some words, best first, or all of them for no word.
#[wasm_bindgen]
pub fn help(query: &str) -> String {
    let page = |page: &dfq::help::Page| {
        json!({
            "heading": page.heading, "text": page.text, "cost": page.cost, "example": page.example,
        })
    };
    let pages: Json = dfq::help::search(query).iter().map(page).collect();
    json!({"remark": dfq::help::remark(query), "pages": pages}).to_string()
}

/// The error, with the line of its place in three parts, and the text that ran before it.
fn described(error: ScriptError, finished: &str) -> Json {
    if error.is_interruption() {
        return json!({"kind": "stopped"});
    }
    let error = error.with_budget_setting("Memory, under More,");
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
    json!({
        "kind": "error", "message": error.message(), "hint": error.hint(), "place": place,
        "finished": finished.encode_utf16().count(),
    })
}
