//! Scripts cut into steps for a class: some prose, then the statements that it speaks of.

use dfq::{Context, Script, Session, Statement, Transcript};
use serde_json::{Value as Json, json};
use wasm_bindgen::prelude::*;

#[derive(Default)]
struct Step {
    prose: String,
    code: Vec<String>,
}

/// A narration only prints a string, so to run it shows nothing but what is written there.
fn prose(narration: Statement) -> String {
    let mut transcript = Transcript::default();
    Session::default()
        .step(narration, &mut transcript, &Context::default())
        .ok();
    transcript.output
}

fn cut(text: &str) -> Vec<Step> {
    let Ok(script) = Script::parse("script", text, &crate::context()) else {
        // To run it will show the error with its place.
        return vec![Step {
            prose: String::new(),
            code: vec![text.into()],
        }];
    };
    let narrated = script.statements().any(Statement::is_narration);
    let mut steps: Vec<Step> = Vec::new();
    for statement in script.statements() {
        let starts_step = statement.is_narration() || !narrated;
        if steps
            .last()
            .is_none_or(|step| starts_step && !step.code.is_empty())
        {
            steps.push(Step::default());
        }
        let last = steps.len() - 1;
        if statement.is_narration() {
            steps[last].prose += &prose(statement);
        } else {
            steps[last].code.push(statement.text().into());
        }
    }
    steps
}

#[wasm_bindgen]
pub fn steps(text: &str) -> String {
    let step = |step: Step| json!({"prose": step.prose.trim(), "code": step.code.join("\n")});
    cut(text)
        .into_iter()
        .map(step)
        .collect::<Json>()
        .to_string()
}

#[wasm_bindgen]
pub fn lessons() -> String {
    let lesson = |lesson: &dfq::Lesson| json!({"title": lesson.title, "text": lesson.text});
    dfq::lessons()
        .iter()
        .map(lesson)
        .collect::<Json>()
        .to_string()
}
