//! What stands between tokens: blanks, comments, prompts, and the marks that join lines.

use super::LineBreaks;
use super::tokens::{Gap, Token};
use crate::syntax::source::Span;
use crate::syntax::{Error, Result};

/// The prompts that start a statement. `#` stands for a number.
const PROMPTS: [&str; 16] = [
    "sage:",
    ">>>",
    "dfq>",
    "julia>",
    "gp >",
    "(#:#) gp >",
    "? ",
    "In[#]:=",
    "Out[#]=",
    "Out[#]//InputForm=",
    "In [#]:",
    "Out[#]:",
    "(#) ->",
    "(%i#)",
    "(%o#)",
    "Magma>",
];

/// Lines that only steer FriCAS or report a type, load a package into Mathematica, or fence code.
const SYSTEM_LINES: [&str; 8] = [
    "```", ")clear ", ")set ", ")spool", ")quit", "Type: ", "Time: ", "<<",
];

/// Words of a formula, which do not show that a text is prose.
const FORMULA_WORDS: [&str; 6] = ["theta", "Theta", "delta", "diff", "Der", "mod"];

/// So many bytes of a line tell whether it is prose. A formula's line may be megabytes long.
const PROSE_SAMPLE: usize = 200;

/// So many bytes after a `(*` tell whether it opens the arguments of a call in Python.
const ARGUMENTS_SAMPLE: usize = 1000;

pub struct Trivia<'a> {
    text: &'a str,
    layout: LineBreaks,
    /// A prompt of Python has been seen, so that `...` is one too.
    in_python: bool,
    /// The last line at the prompt `>` of Maple or Magma has not ended its statement.
    in_input: bool,
    /// An assignment has begun at Maple's prompt.
    in_assignment: bool,
    /// That assignment has ended in the line above, so Maple's echo of it may follow.
    expects_echo: bool,
    pub indent: u16,
    pub headings: Vec<Span>,
}

fn first_line(text: &str) -> &str {
    text.split('\n').next().unwrap_or(text)
}

fn is_blank(c: char) -> bool {
    c != '\n' && c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}')
}

/// The text after its blanks, and after the codes with which a terminal colours it.
pub fn unindented(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        let parameters = text
            .strip_prefix("\u{1b}[")
            .map(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        match parameters.and_then(|end| end.strip_prefix('m')) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// What follows `pattern`, in which `#` stands for a number.
fn after<'t>(text: &'t str, pattern: &str) -> Option<&'t str> {
    pattern.chars().try_fold(text, |rest, wanted| match wanted {
        '#' => Some(rest.trim_start_matches(|c: char| c.is_ascii_digit()))
            .filter(|left| left.len() < rest.len()),
        _ => rest.strip_prefix(wanted),
    })
}

/// Whether a line starts with `name =`, `name[k] :=`, `a, b =` or `R.<x> =`.
fn assigns(line: &str) -> bool {
    let in_target = |c: char| c.is_alphanumeric() || " _,.<>[]'\"".contains(c);
    let line = unindented(line);
    let rest = line.trim_start_matches(in_target);
    line.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && (rest.starts_with(":=") || rest.starts_with('=') && !rest.starts_with("=="))
}

/// What follows the empty line and the `>` with which Mathematica wraps its output.
fn after_wrap(line: &str) -> Option<&str> {
    unindented(line).strip_prefix("\n>")
}

/// The `#NUM!`, `#DIV/0!` or `#N/A` that `text` starts with, in the words of any language.
pub fn spreadsheet_error(text: &str) -> Option<&str> {
    let word = text.strip_prefix('#')?;
    let rest = word.trim_start_matches(|c: char| c.is_uppercase() || "/0_¡¿".contains(c));
    let word = &word[..word.len() - rest.len()];
    if word.len() > 2 && rest.starts_with(['!', '?']) {
        Some(&text[..word.len() + 2])
    } else {
        matches!(word, "N/A" | "N/B" | "N/D" | "NV").then(|| &text[..=word.len()])
    }
}

/// Whether a text has words and cannot be the rest of a formula.
fn is_prose(text: &str) -> bool {
    let is_word = |word: &str| {
        let word = word.trim_end_matches([',', '.', ':']);
        word.chars().count() >= 3
            && word.chars().all(char::is_alphabetic)
            && !FORMULA_WORDS.contains(&word)
    };
    let words: Vec<_> = text.split_whitespace().collect();
    let is_plain = |word: &str| word.chars().all(char::is_alphanumeric);
    words.windows(2).any(|pair| {
        is_word(pair[0]) && (is_word(pair[1]) || is_plain(pair[1]))
            || is_plain(pair[0]) && is_word(pair[1])
    })
}

impl<'a> Trivia<'a> {
    pub fn new(text: &'a str, layout: LineBreaks) -> Self {
        Trivia {
            text,
            layout,
            in_python: false,
            in_input: false,
            in_assignment: false,
            expects_echo: false,
            indent: 0,
            headings: Vec::new(),
        }
    }

    fn offset(&self, rest: &str) -> usize {
        self.text.len() - rest.len()
    }

    /// What follows the prompt with which a line goes on from the one above.
    fn continued(&self, line: &'a str) -> Option<&'a str> {
        let line = unindented(line);
        let rest = (line
            .strip_prefix("....:")
            .or_else(|| line.strip_prefix("...:")))
        .or_else(|| line.strip_prefix("...").filter(|_| self.in_python))?;
        Some(rest.strip_prefix(' ').unwrap_or(rest))
    }

    /// Where the text goes on, if a break that joins two lines stands at `at`.
    pub fn splice(&self, at: usize, in_token: bool) -> Option<usize> {
        let rest = &self.text[at..];
        if let Some(marked) = rest.strip_prefix(['\\', '_']) {
            let line = unindented(marked).strip_prefix('\n')?;
            let line = self
                .continued(line)
                .or_else(|| after_wrap(line))
                .or_else(|| line.strip_prefix("> "))
                .unwrap_or(line);
            return Some(self.offset(if in_token { unindented(line) } else { line }));
        }
        let line = if in_token { unindented(rest) } else { rest }.strip_prefix('\n')?;
        let next = self
            .continued(line)
            .or_else(|| after_wrap(line).filter(|next| next.starts_with("   ")))
            .or((self.layout == LineBreaks::Joined && in_token).then_some(line))?;
        (!assigns(next)).then(|| self.offset(next))
    }

    /// Moves `at` to the next token, and tells what it passed.
    pub fn skip(&mut self, at: &mut usize, last: Option<&Token>) -> Result<Gap> {
        let mut gap = Gap::None;
        let mut line_is_empty = last.is_none();
        if *at == 0 {
            gap = self.start_line(at).max(Gap::Line);
        }
        loop {
            let rest = &self.text[*at..];
            if rest.starts_with(|c: char| c.is_ascii_alphanumeric()) {
                return Ok(gap);
            }
            if let Some(next) = self.splice(*at, false) {
                *at = next;
            } else if rest.starts_with('\n') {
                *at += 1;
                gap = gap.max(if line_is_empty { Gap::Blank } else { Gap::Line });
                gap = gap.max(self.start_line(at));
                line_is_empty = true;
            } else {
                let stands_apart = line_is_empty || last.is_some_and(|last| last.symbol() == ";");
                let length = match rest.len() - unindented(rest).len() {
                    0 => comment_length(rest, stands_apart)?,
                    blanks => blanks,
                };
                if length == 0 {
                    return Ok(gap);
                }
                if line_is_empty && rest.starts_with('#') {
                    self.headings.push(Span::new(*at, *at + length));
                }
                *at += length;
                gap = gap.max(Gap::Space);
            }
        }
    }

    /// Passes the prompt and the indentation of a line.
    fn start_line(&mut self, at: &mut usize) -> Gap {
        if std::mem::take(&mut self.expects_echo) {
            *at += echo_length(&self.text[*at..]);
        }
        let line = &self.text[*at..];
        let start = unindented(line);
        let mut gap = Gap::Line;
        let code = if let Some(code) = PROMPTS.iter().find_map(|prompt| after(start, prompt)) {
            self.in_python |= start.starts_with(['s', '>']);
            gap = Gap::Prompt;
            unindented(code)
        } else if let Some(code) = start.strip_prefix('>') {
            let input = first_line(code).trim_end();
            // The same mark starts the later lines of a statement, and quotes a mail.
            if !self.in_input && input.ends_with(';') {
                gap = Gap::Prompt;
            }
            self.in_input = !input.is_empty() && !input.ends_with([';', ':']);
            self.in_assignment |= input.contains(":=") || input.contains("with(");
            self.expects_echo = self.in_assignment && input.ends_with(';');
            self.in_assignment &= !input.ends_with([';', ':']);
            code.strip_prefix(' ').unwrap_or(code)
        } else {
            self.continued(line).unwrap_or(line)
        };
        let indentation = code.len() - unindented(code).len();
        self.indent = u16::try_from(indentation).unwrap_or(u16::MAX);
        *at = self.offset(unindented(code));
        if SYSTEM_LINES
            .iter()
            .any(|start| self.text[*at..].starts_with(start))
        {
            *at += first_line(&self.text[*at..]).len();
        }
        gap
    }
}

/// The length of Maple's answer to an assignment or to `with`, if `text` starts with one.
fn echo_length(text: &str) -> usize {
    let lines = text
        .split_inclusive('\n')
        .take_while(|line| !unindented(line).starts_with('>'));
    let block = &text[..lines.map(str::len).sum()];
    let is_input = block
        .lines()
        .any(|line| line.contains([';', '#']) || line.trim_end().ends_with(':'));
    let lists_a_package = block.trim_start().starts_with('[') && !block.contains(['+', '*', '^']);
    let is_centred = block
        .lines()
        .filter(|line| line.contains(":="))
        .all(|line| line.starts_with(' '));
    if !is_input && (lists_a_package || block.contains(":=") && is_centred) {
        block.len()
    } else {
        0
    }
}

/// The length of the comment that `text` starts with, or 0.
pub fn comment_length(text: &str, stands_apart: bool) -> Result<usize> {
    let line = || first_line(&text[..text.floor_char_boundary(PROSE_SAMPLE)]);
    let unclosed = || Error::new("this comment is never closed");
    let is_comment = match text.as_bytes() {
        [b'#', ..] => spreadsheet_error(text).is_none(),
        [b'\\', b'\\', ..] => true,
        [b'(', b'*', ..] if unpacks_arguments(text) => false,
        [b'/', b'*', ..] => return text[2..].find("*/").map(|end| end + 4).ok_or_else(unclosed),
        [b'(', b'*', ..] => return nested_comment_length(text).ok_or_else(unclosed),
        [b'/', b'/', ..] => stands_apart || is_prose(&line()[2..]),
        [b'-', b'-', ..] | [b'+', b'+', ..] => {
            let words = line().trim_start_matches(['-', '+']).trim();
            let is_title = words.chars().count() >= 3
                && words.chars().all(char::is_alphabetic)
                && !FORMULA_WORDS.contains(&words);
            is_prose(words) || stands_apart && (is_title || line().trim_end().len() == 2)
        }
        [b'%', next, ..] => {
            stands_apart
                && matches!(next, b' ' | b'%' | b'A'..=b'Z' | b'a'..=b'z')
                && !line().contains(['*', '+'])
        }
        _ => false,
    };
    Ok(if is_comment {
        first_line(text).len()
    } else {
        0
    })
}

/// Whether a text starts as Python's `(*parts)`, and not as a comment of Mathematica: a name or a
/// bracket follows the star at once, and the round bracket closes with no star before it.
fn unpacks_arguments(text: &str) -> bool {
    let mut depth = 0;
    let closing = text.bytes().take(ARGUMENTS_SAMPLE).position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    !text[2..].starts_with(char::is_whitespace)
        && closing.is_some_and(|at| !text[..at].ends_with('*'))
}

/// The length of a comment of Mathematica, which may hold others. It is `None` if it never closes.
fn nested_comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"(*" => depth += 1,
            b"*)" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The error for a marker that starts a comment in one system, where a formula could go on.
pub fn comment_or_signs(marker: &str) -> Error {
    let (system, other, cure) = match marker {
        "//" => ("Magma", "a division in Python", "/"),
        _ => ("FriCAS", "two signs elsewhere", "+"),
    };
    Error::new(format!(
        "`{marker}` starts a comment in {system}, and is {other}"
    ))
    .with_hint(format!(
        "write `#` if it starts a comment, and `{cure}` if the formula goes on"
    ))
}
