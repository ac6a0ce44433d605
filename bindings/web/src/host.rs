//! The page as a host: output goes to it, and files live in memory.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use dfq::{Clock, Context, Host, Object, Typeset};
use serde_json::{Value as Json, json};
use wasm_bindgen::prelude::*;

pub const STACK_SIZE: usize = 4 << 20;

/// The milliseconds between two looks at the Stop button.
const TICK: f64 = 80.0;

/// The bytes up to which an assignment shows its value.
const ASSIGNMENT_ROOM: usize = 160;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = dfqHost)]
    fn emit(json: &str);
    #[wasm_bindgen(js_namespace = dfqHost)]
    fn written(name: &str, content: &[u8]);
    #[wasm_bindgen(js_namespace = dfqHost, js_name = mustStop)]
    fn must_stop() -> bool;
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

pub fn tell(event: Json) {
    emit(&event.to_string());
}

/// A busy worker gets no messages, so the work itself reports its progress and asks whether to stop.
pub fn watch(context: &Context) {
    thread_local! {
        static LAST_LOOK: Cell<f64> = const { Cell::new(0.0) };
    }
    let time = now();
    if time - LAST_LOOK.get() < TICK {
        return;
    }
    if let Some(progress) = context.progress() {
        let fraction = progress.done as f64 / progress.total as f64;
        tell(json!({"kind": "progress", "task": progress.task, "fraction": fraction}));
    }
    if must_stop() {
        context.cancel();
    }
    LAST_LOOK.set(now());
}

#[derive(Default)]
pub struct Page {
    pub width: usize,
    pub muted: bool,
    pub files: RefCell<BTreeMap<String, Vec<u8>>>,
}

impl Page {
    fn say(&self, event: impl FnOnce() -> Json) {
        if !self.muted {
            tell(event());
        }
    }
}

fn typeset(shown: &Typeset) -> Json {
    match shown {
        Typeset::Formula(latex) => json!({"kind": "formula", "latex": latex}),
        Typeset::Text(text) => json!({"kind": "text", "text": text}),
        Typeset::Table {
            columns,
            rows,
            caption,
        } => {
            let rows: Vec<Json> = rows
                .iter()
                .map(|row| row.iter().map(typeset).collect())
                .collect();
            json!({"kind": "table", "columns": columns, "rows": rows, "caption": caption})
        }
        _ => json!({"kind": "text", "text": "This page cannot show such a value: use print."}),
    }
}

impl Host for Page {
    fn text(&mut self, text: &str) {
        self.say(|| json!({"kind": "text", "text": text}));
    }

    fn show(&mut self, value: &Object) {
        if value.is_sweep() {
            return self.plot(value);
        }
        self.say(|| typeset(&value.typeset()));
    }

    fn plot(&mut self, sweep: &Object) {
        self.say(
            || json!({"kind": "plot", "svg": sweep.svg(), "table": typeset(&sweep.typeset())}),
        );
    }

    fn note(&mut self, text: &str) {
        self.say(|| json!({"kind": "note", "text": text}));
    }

    fn assigned(&mut self, name: &str, value: &Object) {
        self.say(|| {
            let brief = value.brief(ASSIGNMENT_ROOM);
            let text = match value.type_name() {
                "function" => brief,
                _ => format!("{name} := {brief}"),
            };
            json!({"kind": "assigned", "text": text})
        });
    }

    fn width(&self) -> usize {
        self.width
    }

    fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        let content = self.files.borrow().get(&*path.to_string_lossy()).cloned();
        content
            .ok_or_else(|| io::Error::other("the page has only the files that were opened in it"))
    }

    fn write_file(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let name = path.to_string_lossy().into_owned();
        let mut content = Vec::new();
        fill(&mut content)?;
        if !self.muted {
            written(&name, &content);
        }
        self.files.borrow_mut().insert(name, content);
        Ok(())
    }

    fn clock(&self) -> Clock {
        || Duration::from_secs_f64(now() / 1000.0)
    }

    fn stack_size(&self) -> usize {
        STACK_SIZE
    }
}
