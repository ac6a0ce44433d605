//! A value as the page shows it, with the forms in which it can be copied or downloaded.

use std::collections::VecDeque;

use dfq::{Contents, Object, Typeset};
use serde_json::{Value as Json, json};

/// A value up to this size goes to the page with its forms, so that they outlast the engine.
const SMALL_BYTES: u64 = 32 << 10;

/// Larger values are kept here until they take this much together.
const KEPT_BYTES: u64 = 64 << 20;

/// A longer list of local solutions is shortened as a whole.
const MOST_LINES: usize = 24;

/// The columns that the number of a line takes.
const NUMBER_WIDTH: usize = 5;

/// The large results, whose forms are written only on request.
#[derive(Default)]
pub struct Results {
    kept: VecDeque<(u32, Object)>,
    count: u32,
}

fn written(value: &Object, form: &str) -> Option<String> {
    match form {
        "text" => Some(value.to_string()),
        "latex" => value.latex(),
        _ => value.csv(),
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

/// The items of a short list of records.
fn records(value: &Object) -> Option<Vec<Object>> {
    let Contents::List(items) = value.contents()? else {
        return None;
    };
    let is_record = |item: &Object| matches!(item.contents(), Some(Contents::Record(_)));
    ((1..=MOST_LINES).contains(&items.len()) && items.iter().all(is_record)).then_some(items)
}

fn shown(value: &Object, width: usize) -> Json {
    let mut json = typeset(&value.typeset());
    if json["kind"] == "table" {
        return json;
    }
    // Records that make no table are local solutions. Apart, each can break into lines.
    if let Some(items) = records(value) {
        let line = |item: &Object| shown(item, width.saturating_sub(NUMBER_WIDTH));
        return json!({"kind": "lines", "lines": items.iter().map(line).collect::<Json>()});
    }
    // A formula gives way to this text where it cannot be made to fit.
    json["text"] = value.pretty(width).trim_end().into();
    json
}

impl Results {
    /// The output for a value, on a page that is `width` characters wide.
    pub fn output(&mut self, value: &Object, width: usize, with_plot: bool) -> Json {
        let shown = shown(value, width);
        let is_table = shown["kind"] == "table";
        let svg = with_plot.then(|| value.svg()).flatten();
        let mut output = json!({"kind": "result", "shown": shown, "svg": svg, "forms": {}});
        if value.bytes() > SMALL_BYTES {
            output["kept"] = self.keep(value).into();
            return output;
        }
        for form in ["text", "latex"]
            .into_iter()
            .chain(is_table.then_some("csv"))
        {
            output["forms"][form] = written(value, form).into();
        }
        output
    }

    fn keep(&mut self, value: &Object) -> u32 {
        self.count += 1;
        self.kept.push_back((self.count, value.clone()));
        let mut bytes: u64 = self.kept.iter().map(|(_, value)| value.bytes()).sum();
        while bytes > KEPT_BYTES
            && let Some((_, oldest)) = self.kept.pop_front()
        {
            bytes -= oldest.bytes();
        }
        self.count
    }

    pub fn form(&self, result: u32, form: &str) -> Option<String> {
        let (_, value) = self.kept.iter().find(|(number, _)| *number == result)?;
        written(value, form)
    }
}
