//! The pass before the grammar: comments, joined lines, and the balance and depth of brackets.

use std::sync::Arc;

use super::arithmetic_sign;
use super::error::{Error, Result};
use super::limits::max_nesting;
use super::source::{Source, Span};

const OPERATOR_ENDINGS: &str = "+-*/^=<>,≠≤≥≔∈∉";
const OPERATOR_WORDS: [&str; 6] = ["mod", "and", "or", "not", "in", "else"];
/// The shell's own prompt, which is dropped from pasted lines.
const OWN_PROMPT: &str = "dfq> ";

/// A text that is ready for the grammar, with what is needed to map its offsets back to the source.
#[derive(Default)]
pub struct Layout {
    pub text: String,
    /// The places in `text` where bytes were dropped, each with the total dropped so far. Places
    /// count half bytes: 2k is before the byte k, and 2k + 1 is inside it, for a sign that was longer.
    cuts: Vec<(usize, usize)>,
    /// The brackets still open, with their offsets in the source.
    open: Vec<(char, usize)>,
    /// The statement in progress began at a pasted prompt.
    after_prompt: bool,
}

pub fn nesting_error() -> Error {
    Error::new(format!(
        "this nests deeper than the nesting limit of {}",
        max_nesting()
    ))
    .with_hint("name the inner parts, and build the whole from those names")
}

/// Whether typed input needs another line: a bracket is open, or it ends in an operator or a
/// backslash. Input that is already wrong is finished. Needs no large stack.
pub fn is_unfinished(input: &str) -> bool {
    let source = Source::new("", input);
    let Ok(layout) = Layout::scan(&source) else {
        return false;
    };
    layout.awaits_more()
}

impl Layout {
    pub fn new(source: &Arc<Source>) -> Result<Layout> {
        let layout = Layout::scan(source)?;
        match layout.open.last() {
            Some(&(bracket, at)) => Err(Error::new(format!("this `{bracket}` is never closed"))
                .with_hint(format!("add the missing `{}`", closer(bracket)))
                .at(source, Span::new(at, at + 1))),
            None => Ok(layout),
        }
    }

    /// Whether a bracket is open, or the text so far ends in an operator or a backslash.
    fn awaits_more(&self) -> bool {
        let text = self.text.trim_end();
        let last_word = text
            .rsplit(|c: char| !c.is_alphanumeric() && !"_?.".contains(c))
            .next();
        let is_question = || {
            text.rsplit(['\n', ';'])
                .next()
                .is_some_and(|last| last.trim_start().starts_with('?'))
        };
        let ends_in_operator = text.ends_with(|c| c == '\\' || OPERATOR_ENDINGS.contains(c))
            || text.ends_with("..")
            || last_word.is_some_and(|word| OPERATOR_WORDS.contains(&word));
        !self.open.is_empty() || ends_in_operator && !is_question()
    }

    /// Drops a prompt. What was typed there ended with its line, so no sign may join the next.
    fn drop_prompt(&mut self, line: &str) -> usize {
        let Some(typed) = line
            .trim_start_matches([' ', '\t'])
            .strip_prefix(OWN_PROMPT)
        else {
            return 0;
        };
        if self.text.ends_with('\n') && !self.awaits_more() {
            self.text.pop();
            self.text.push(';');
        }
        self.after_prompt = true;
        line.len() - typed.len()
    }

    /// What stands in the text for a line break.
    fn line_break(&mut self) -> char {
        if matches!(self.open.last(), Some(('(' | '[', _))) {
            ' '
        } else if self.after_prompt && !self.awaits_more() {
            self.after_prompt = false;
            ';'
        } else {
            '\n'
        }
    }

    /// The span in the source of `text[start..end]`.
    pub fn span(&self, start: usize, end: usize) -> Span {
        let dropped_before = |limit: usize| match self.cuts.partition_point(|&(at, _)| at < limit) {
            0 => 0,
            count => self.cuts[count - 1].1,
        };
        let first = start + dropped_before(2 * start + 1);
        Span::new(first, first.max(end + dropped_before(2 * end)))
    }

    fn scan(source: &Arc<Source>) -> Result<Layout> {
        let all = source.text();
        let mut layout = Layout {
            text: String::with_capacity(all.len()),
            ..Layout::default()
        };
        let mut at = 0;
        let mut line_start = 0;
        while let Some(c) = all[at..].chars().next() {
            let rest = &all[at..];
            let is_plain = |byte: &u8| {
                byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'*'..=b'/' | b'^')
            };
            let plain = rest.bytes().take_while(is_plain).count();
            if plain > 0 && at > line_start {
                layout.text.push_str(&rest[..plain]);
                at += plain;
                continue;
            }
            let here = Span::new(at, at + c.len_utf8());
            let dropped = match c {
                '#' => line(rest).len(),
                '\\' => layout.join_length(rest),
                _ if at == line_start => layout.drop_prompt(rest),
                _ => 0,
            };
            if dropped > 0 {
                at += dropped;
                layout
                    .cuts
                    .push((2 * layout.text.len(), at - layout.text.len()));
                continue;
            }
            if let Some(sign) = arithmetic_sign(c).filter(|_| !c.is_ascii()) {
                at += c.len_utf8();
                layout.text.push_str(sign);
                let length = layout.text.len();
                layout.cuts.push((2 * length - 1, at - length));
                continue;
            }
            let follows_operand = || {
                layout
                    .text
                    .ends_with(|c: char| c.is_alphanumeric() || "_')]".contains(c))
            };
            if c == '"' || c == '“' || c == '\'' && !follows_operand() {
                let length = string_length(rest, c).ok_or_else(|| {
                    Error::new("this string is never closed")
                        .with_hint("end it on the same line; write \\n for a line break")
                        .at(source, here)
                })?;
                layout.text.push_str(&rest[..length]);
                at += length;
                continue;
            }
            layout
                .balance(c, at)
                .map_err(|error| error.at(source, here))?;
            at += c.len_utf8();
            if c == '\n' {
                line_start = at;
            }
            let kept = if c == '\n' { layout.line_break() } else { c };
            layout.text.push(kept);
        }
        Ok(layout)
    }

    fn balance(&mut self, c: char, at: usize) -> Result<()> {
        match c {
            '(' | '[' | '{' if self.open.len() == max_nesting() => return Err(nesting_error()),
            '(' | '[' | '{' => self.open.push((c, at)),
            ')' | ']' | '}' => match self.open.pop() {
                Some((bracket, _)) if closer(bracket) == c => {}
                Some((bracket, _)) => {
                    return Err(Error::new(format!(
                        "this `{c}` does not match the `{bracket}` before it"
                    ))
                    .with_hint(format!("close that one with `{}` first", closer(bracket))));
                }
                None => return Err(Error::new(format!("this `{c}` closes no bracket"))),
            },
            _ => {}
        }
        Ok(())
    }

    /// The length of a backslash with its line break, or 0 if no break follows. Inside a number
    /// the indentation of the next line goes too.
    fn join_length(&self, rest: &str) -> usize {
        let Some(next) = rest[1..].trim_start_matches([' ', '\t']).strip_prefix('\n') else {
            return 0;
        };
        let unindented = next.trim_start_matches([' ', '\t']);
        let digit = |c: char| c.is_ascii_digit();
        let in_number = self.text.ends_with(digit) && unindented.starts_with(digit);
        rest.len()
            - if in_number {
                unindented.len()
            } else {
                next.len()
            }
    }
}

fn closer(bracket: char) -> char {
    match bracket {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

fn line(rest: &str) -> &str {
    rest.split('\n').next().unwrap_or(rest)
}

/// The length of the string that `rest` starts with, quotes included.
fn string_length(rest: &str, opening: char) -> Option<usize> {
    let closing = if opening == '“' { '”' } else { opening };
    let mut escaped = false;
    for (at, c) in rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
        if c == closing && !escaped {
            return Some(at + c.len_utf8());
        }
        escaped = c == '\\' && !escaped;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unfinished_input_asks_for_more() {
        for input in [
            "f(1,",
            "x +",
            "x + # why",
            "12\\",
            "L :=",
            "L mod",
            "for p in v {",
            "1..",
            "x −",
        ] {
            assert!(is_unfinished(input), "{input}");
        }
        for input in [
            "", "x", "%", "x # (", "\"(\"", "x)", "x:", "\"open", "factor", "?mod", "y''", "main",
        ] {
            assert!(!is_unfinished(input), "{input}");
        }
    }

    #[test]
    fn spans_point_into_the_source() {
        let source = Source::new("", "a # one\n12\\\n  34 + b");
        let layout = Layout::new(&source).unwrap();
        assert_eq!(layout.text, "a \n1234 + b");
        assert_eq!(source.slice(layout.span(3, 7)), "12\\\n  34");
        assert_eq!(source.slice(layout.span(10, 11)), "b");

        let source = Source::new("", "x∙D−1");
        let layout = Layout::new(&source).unwrap();
        assert_eq!(layout.text, "x*D-1");
        let characters = (0..5).map(|at| source.slice(layout.span(at, at + 1)));
        assert!(characters.eq(["x", "∙", "D", "−", "1"]));
    }
}
