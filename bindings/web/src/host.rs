//! The page as a host: output goes to it, and files live in memory.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use dfq::{Clock, Context, Host, Object};
use serde_json::{Value as Json, json};
use wasm_bindgen::prelude::*;

use crate::results::Results;

pub const STACK_SIZE: usize = 4 << 20;

/// The milliseconds between two looks at the Stop button.
const TICK: f64 = 80.0;

/// The bytes up to which an assignment shows its value.
const ASSIGNMENT_ROOM: usize = 160;

/// A loop that prints for ever must not freeze the page, or Stop could not be pressed.
const MOST_OUTPUTS: usize = 1000;

/// The bytes of one printed text that the page shows.
const LONGEST_TEXT: usize = 200_000;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = dfqHost)]
    fn emit(json: &str);
    #[wasm_bindgen(js_namespace = dfqHost)]
    fn written(name: &str, content: &[u8], appends: bool);
    #[wasm_bindgen(js_namespace = dfqHost, js_name = mustStop)]
    fn must_stop() -> bool;
    #[wasm_bindgen(js_namespace = performance)]
    pub fn now() -> f64;
}

pub fn tell(event: Json) {
    emit(&event.to_string());
}

/// A busy worker gets no messages, so the work itself reports its progress and asks whether to stop.
pub fn watch(context: &Context) {
    thread_local! {
        static LAST_LOOK: Cell<f64> = const { Cell::new(0.0) };
    }
    if now() - LAST_LOOK.get() < TICK {
        return;
    }
    let stage = context.progress().map(|progress| {
        json!({"task": progress.task, "fraction": progress.done as f64 / progress.total as f64})
    });
    tell(json!({"kind": "progress", "stage": stage, "sweeping": context.is_sweeping()}));
    if must_stop() {
        context.cancel();
    }
    LAST_LOOK.set(now());
}

#[derive(Default)]
pub struct Page {
    pub files: RefCell<BTreeMap<String, Vec<u8>>>,
    pub results: Results,
    width: usize,
    outputs: usize,
    /// The assertions of this cell that have held. One in a loop is shown once.
    held: BTreeSet<String>,
    /// The sweep that this cell has just plotted as it bound it. `plot` need not repeat that.
    plotted: Option<Object>,
}

impl Page {
    /// Starts the output of a cell.
    pub fn begin(&mut self, width: usize) {
        self.width = width;
        self.outputs = 0;
        self.held.clear();
        self.plotted = None;
    }

    fn say(&mut self, output: impl FnOnce(&mut Page) -> Json) {
        self.plotted = None;
        self.outputs += 1;
        if self.outputs <= MOST_OUTPUTS {
            tell(output(self));
        } else if self.outputs == MOST_OUTPUTS + 1 {
            tell(json!({"kind": "note", "text": "further output of this cell is not shown"}));
        }
    }

    fn result(&mut self, value: &Object, with_plot: bool) {
        let is_repeat = |sweep: Object| value.is_sweep() && sweep.csv() == value.csv();
        if !self.plotted.take().is_some_and(is_repeat) {
            self.say(|page| page.results.output(value, page.width, with_plot));
        }
    }
}

impl Host for Page {
    fn text(&mut self, text: &str) {
        let shown = &text[..text.floor_char_boundary(LONGEST_TEXT)];
        let rest = if shown.len() < text.len() {
            "…\nShortened. `export` writes all of a value."
        } else {
            ""
        };
        self.say(|_| json!({"kind": "text", "text": format!("{shown}{rest}")}));
    }

    fn show(&mut self, value: &Object) {
        self.result(value, value.is_sweep());
    }

    fn plot(&mut self, sweep: &Object) {
        self.result(sweep, true);
    }

    fn note(&mut self, text: &str) {
        self.say(|_| json!({"kind": "note", "text": text}));
    }

    fn assigned(&mut self, name: &str, value: &Object) {
        self.say(|_| {
            let brief = value.brief(ASSIGNMENT_ROOM);
            let text = match value.type_name() {
                "function" => brief,
                _ => format!("{name} := {brief}"),
            };
            json!({"kind": "assigned", "text": text})
        });
        if value.is_sweep() {
            self.plot(value);
            self.plotted = Some(value.clone());
        }
    }

    fn assertion_held(&mut self, condition: &str) {
        if !self.held.contains(condition) {
            self.held.insert(condition.into());
            self.say(|_| json!({"kind": "held", "text": condition}));
        }
    }

    fn overview(&mut self, _text: &str) {
        self.say(|_| json!({"kind": "help"}));
    }

    fn width(&self) -> usize {
        self.width
    }

    fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        let content = self.files.borrow().get(&*path.to_string_lossy()).cloned();
        let missing = "the page has only the files that were opened in it";
        content.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, missing))
    }

    fn write_file(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let name = path.to_string_lossy().into_owned();
        let mut content = Vec::new();
        fill(&mut content)?;
        written(&name, &content, false);
        self.files.borrow_mut().insert(name, content);
        Ok(())
    }

    fn append_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let name = path.to_string_lossy().into_owned();
        written(&name, bytes, true);
        let mut files = self.files.borrow_mut();
        files.entry(name).or_default().extend(bytes);
        Ok(())
    }

    fn clock(&self) -> Clock {
        || Duration::from_secs_f64(now() / 1000.0)
    }

    fn stack_size(&self) -> usize {
        STACK_SIZE
    }
}
