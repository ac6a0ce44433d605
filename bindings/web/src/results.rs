//! A value as the page shows it, with the forms in which it can be copied or downloaded.

use std::collections::VecDeque;

use dfq::{Object, Typeset};
use serde_json::{Value as Json, json};

/// A value up to this size goes to the page with its forms, so that they outlast the engine.
const SMALL_BYTES: u64 = 32 << 10;

/// Larger values are kept here until they take this much together.
const KEPT_BYTES: u64 = 64 << 20;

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

impl Results {
    /// The output for a value, on a page that is `width` characters wide.
    pub fn output(&mut self, value: &Object, width: usize, with_plot: bool) -> Json {
        let mut shown = typeset(&value.typeset());
        let is_table = shown["kind"] == "table";
        if !is_table {
            // A formula gives way to this text where it cannot be made to fit.
            shown["text"] = value.pretty(width).trim_end().into();
        }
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
