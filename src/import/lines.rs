//! Where the statements of a file begin and end.
//!
//! The hard case is a line that starts with a sign: it is the rest of the line above in a file
//! that wraps its operators, and an operator of its own in a file that has one a line.

use std::collections::HashSet;
use std::ops::Range;

use dashu_int::UBig;

use super::statements::{Head, head, is_setup, is_type};
use super::tokens::{Gap, Lexeme, Token, span_of};
use super::{LineBreaks, Reader};
use crate::syntax::{Error, Result};

/// The widths at which terminals and programs cut their lines.
const CUT_WIDTHS: Range<usize> = 60..257;

/// The tokens up to a terminator, or up to a line break at which a statement could end.
struct Line {
    tokens: Range<usize>,
    /// The line ends in `;`, `:` or `$`.
    terminated: bool,
    /// The line ends in a comma, or is no formula, so that nothing continues it.
    closed: bool,
    labelled: bool,
    /// The line has only numbers and variables, and so can hardly be an operator.
    plain: bool,
}

/// The statements, as ranges of tokens. None is empty.
pub fn statements(reader: &Reader, tokens: &[Token]) -> Result<Vec<Range<usize>>> {
    let mut lines = lines(reader, tokens)?;
    mark_plain(reader, tokens, &mut lines);
    let evidence = LineEvidence::new(reader, tokens, &lines);
    let mut statements: Vec<Range<usize>> = Vec::new();
    let mut first = 0;
    for (index, line) in lines.iter().enumerate() {
        match statements.last_mut() {
            Some(last) if evidence.continues(first, index)? => last.end = line.tokens.end,
            _ => {
                first = index;
                statements.push(line.tokens.clone());
            }
        }
    }
    refuse_numbering(reader, tokens, &statements)?;
    Ok(statements)
}

/// Refuses a file that numbers its lines, since each number would be read as a factor.
fn refuse_numbering(reader: &Reader, tokens: &[Token], statements: &[Range<usize>]) -> Result<()> {
    let mut previous = None;
    for statement in statements {
        let number = match &tokens[statement.clone()] {
            [
                first @ Token {
                    lexeme: Lexeme::Number(n),
                    ..
                },
                next,
                ..,
            ] if next.gap == Gap::Space => Some((n, first, next)),
            _ => None,
        };
        if let Some((n, first, next)) = number {
            let has_tab = reader.source.slice(first.span.to(next.span)).contains('\t');
            let counts_on = previous.is_some_and(|(m, _, before): (&UBig, _, &Token)| {
                m + 1u8 == *n && (starts_operand(before) || starts_operand(next))
            });
            if has_tab && starts_operand(next) || counts_on {
                let error = Error::new("this number could be a factor, or count the lines");
                return reader.refuse(
                    error.with_hint(
                        "write `*` after a factor, and a label as '1', with its quotes and comma; `read_terms` reads a b-file",
                    ),
                    first.span,
                );
            }
        }
        previous = number;
    }
    Ok(())
}

fn lines(reader: &Reader, tokens: &[Token]) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    let mut start = 0;
    while start < tokens.len() {
        reader.context.check()?;
        if let Some(length) = definition_length(&tokens[start..]) {
            if tokens[start].symbol() != "@" {
                reader.leave_out(span_of(&tokens[start..start + 2]));
            }
            start += length;
            continue;
        }
        let end = start + line_length(reader, &tokens[start..])?;
        let terminated = tokens
            .get(end)
            .is_some_and(|token| matches!(token.symbol(), ";" | ":" | "$"));
        let line = &tokens[start..end];
        if let Some(last) = line.last() {
            lines.push(Line {
                tokens: start..end,
                terminated,
                closed: last.symbol() == "," || is_setup(line),
                labelled: !matches!(head(line).0, Head::Bare),
                plain: false,
            });
        }
        start = end + usize::from(terminated);
    }
    Ok(lines)
}

/// The length of a Python function or class, which does nothing until it is called, or of the
/// part of a module that runs only as a program.
fn definition_length(tokens: &[Token]) -> Option<usize> {
    let [first, second, ..] = tokens else {
        return None;
    };
    let defines = matches!(first.word(), "def" | "class") && second.name().is_some()
        || first.symbol() == "@"
        || first.word() == "if" && second.word() == "__name__";
    let is_outside = |token: &Token| {
        token.gap >= Gap::Line && token.indent <= first.indent && token.nesting() >= 0
    };
    defines.then(|| {
        1 + tokens[1..]
            .iter()
            .take_while(|token| !is_outside(token))
            .count()
    })
}

fn line_length(reader: &Reader, tokens: &[Token]) -> Result<usize> {
    let mut open: Vec<&Token> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match open.last() {
            None if ends_before(tokens, at) => return Ok(at),
            Some(bracket) if bracket.symbol() != "(" => {
                refuse_missing_comma(reader, &tokens[at - 1], token)?
            }
            _ => {}
        }
        match token.nesting() {
            1 => open.push(token),
            -1 => {
                let closing = token.symbol();
                let message = match open.pop().map(Token::symbol) {
                    Some(opening)
                        if matches!((opening, closing), ("(", ")") | ("[", "]") | ("{", "}")) =>
                    {
                        continue;
                    }
                    Some(opening) => {
                        format!("this `{closing}` does not match the `{opening}` before it")
                    }
                    None => format!("this `{closing}` closes no bracket"),
                };
                return reader.refuse(Error::new(message), token.span);
            }
            _ => {}
        }
    }
    match open.last() {
        Some(bracket) => reader.refuse(
            Error::new(format!("this `{}` is never closed", bracket.symbol())),
            bracket.span,
        ),
        None => Ok(tokens.len()),
    }
}

/// Refuses two lines of a list with no comma between them, which would be read as a product.
fn refuse_missing_comma(reader: &Reader, before: &Token, token: &Token) -> Result<()> {
    let starts_operand = token.name().is_some() || token.nesting() > 0;
    let in_program = [before, token]
        .iter()
        .any(|token| matches!(token.word(), "for" | "if" | "in"));
    if token.gap >= Gap::Line
        && before.ends_operand()
        && starts_operand
        && !in_program
        && reader.options.layout != LineBreaks::Joined
    {
        let error = Error::new(
            "this line could be the next item of the list, or a factor of the one above",
        );
        return reader.refuse(
            error.with_hint("put a comma between items, or pass layout = \"joined\" for a product"),
            token.span,
        );
    }
    Ok(())
}

/// Whether the line that `tokens` starts with ends before the token `at`, outside brackets.
fn ends_before(tokens: &[Token], at: usize) -> bool {
    let token = &tokens[at];
    let Some(before) = at.checked_sub(1).map(|at| &tokens[at]) else {
        return matches!(token.symbol(), ";" | ":" | "$");
    };
    match token.symbol() {
        ";" | "$" => true,
        ":" if tokens[..at.min(5)]
            .windows(2)
            .any(|pair| pair[0].word() == "lambda" && pair[1].name().is_some()) =>
        {
            false
        }
        ":" => at > 1 || !follows_label(before, token, &tokens[at + 1..]),
        _ if token.gap < Gap::Line => false,
        _ if token.gap == Gap::Prompt => true,
        _ if before.symbol() == "," => {
            let in_sequence = tokens[1].symbol() == ":="
                && token.gap == Gap::Line
                && matches!(head(&tokens[at..]).0, Head::Bare);
            !(in_sequence || at == 2 && tokens[0].is_text())
        }
        _ if matches!(tokens[0].word(), "from" | "import") => true,
        _ => {
            before.ends_operand() && before.word() != "mod"
                || matches!(before.symbol(), "." | "..." | ">")
        }
    }
}

/// Whether a colon after one word makes it a label, as in Maxima, and ends no statement of Maple.
fn follows_label(word: &Token, colon: &Token, rest: &[Token]) -> bool {
    rest.first().is_some_and(|next| {
        let is_statement =
            !matches!(head(rest).0, Head::Bare) && !is_type(next.word()) && colon.gap == Gap::None;
        next.gap < Gap::Line && word.word() != "restart" && !is_statement
    })
}

fn mark_plain(reader: &Reader, tokens: &[Token], lines: &mut [Line]) {
    let given = reader
        .options
        .names
        .iter()
        .filter(|(_, value)| value.is_operator());
    let mut operators: HashSet<&str> = given
        .map(|(name, _)| &**name)
        .chain(["D", "d", "∂"])
        .collect();
    for line in lines.iter_mut() {
        let whole = &tokens[line.tokens.clone()];
        line.plain = whole[head(whole).1..]
            .iter()
            .all(|token| match &token.lexeme {
                Lexeme::Name(name) => name.chars().count() == 1 && !operators.contains(&**name),
                Lexeme::Symbol(symbol) => !matches!(*symbol, "[" | "{"),
                Lexeme::Number(_) => true,
                _ => false,
            });
        if line.labelled && !line.plain {
            let targets = whole[..head(whole).1].iter().map(Token::word);
            operators.extend(targets.filter(|word| !matches!(*word, "x" | "t" | "z")));
        }
    }
    // If no line has a derivation, the lack of one says nothing about a line.
    if lines.iter().all(|line| line.plain || line.closed) {
        lines.iter_mut().for_each(|line| line.plain = false);
    }
}

/// The lines of a file, and the evidence in them that it wraps its operators or has one a line.
struct LineEvidence<'a> {
    reader: &'a Reader<'a>,
    tokens: &'a [Token],
    lines: &'a [Line],
    /// For each line, whether it or the lines with a sign after it end in a terminator.
    ends_later: Vec<bool>,
    /// Some line is an operator with no label, right below another.
    has_one_a_line: bool,
    /// Some line with a sign can hardly be an operator of its own.
    wraps: bool,
    /// Most lines have one length, as when a terminal cuts them.
    is_cut: bool,
}

impl<'a> LineEvidence<'a> {
    fn new(reader: &'a Reader<'a>, tokens: &'a [Token], lines: &'a [Line]) -> Self {
        let first = |line: &Line| &tokens[line.tokens.start];
        let is_signed = |line: &Line| matches!(first(line).symbol(), "+" | "-");
        let mut ends_later: Vec<_> = lines.iter().map(|line| line.terminated).collect();
        for index in (1..lines.len()).rev() {
            let goes_on = !starts_operand(first(&lines[index]));
            ends_later[index - 1] |= goes_on && ends_later[index];
        }
        let adjacent = || {
            let is_open = |pair: &&[Line]| {
                !pair[0].terminated && !pair[0].closed && first(&pair[1]).gap == Gap::Line
            };
            lines
                .windows(2)
                .filter(is_open)
                .map(|pair| (&pair[0], &pair[1]))
        };
        let is_bare = |line: &Line| !line.labelled && !line.plain && first(line).gap != Gap::Prompt;
        LineEvidence {
            has_one_a_line: adjacent().any(|(above, line)| {
                is_bare(above)
                    && is_bare(line)
                    && !is_setup(&tokens[line.tokens.clone()])
                    && starts_operand(first(line))
            }),
            wraps: adjacent().any(|(_, line)| {
                is_signed(line)
                    && first(line).indent <= tokens[0].indent
                    && (line.plain || first(line).symbol() == "+")
            }),
            is_cut: is_cut(reader.source.text()),
            reader,
            tokens,
            lines,
            ends_later,
        }
    }

    /// Whether a line goes on with the statement that began at the line `first`.
    fn continues(&self, first: usize, index: usize) -> Result<bool> {
        let (head, above, line) = (
            &self.lines[first],
            &self.lines[index - 1],
            &self.lines[index],
        );
        let (opening, token) = (
            &self.tokens[head.tokens.start],
            &self.tokens[line.tokens.start],
        );
        let is_answer = opening.gap == Gap::Prompt && !head.labelled && starts_operand(token);
        let is_apart =
            above.tokens.end != line.tokens.start || token.gap == Gap::Prompt || line.labelled;
        if above.closed || is_apart || is_answer || is_setup(&self.tokens[line.tokens.clone()]) {
            return Ok(false);
        }
        let is_signed = matches!(token.symbol(), "+" | "-");
        match self.reader.options.layout {
            _ if !is_signed && !starts_operand(token) => return Ok(true),
            LineBreaks::Lines => return Ok(false),
            LineBreaks::Joined => {
                return Ok(token.gap == Gap::Line || is_signed && self.ends_later[index]);
            }
            LineBreaks::Unstated => {}
        }

        let verdict = if !is_signed {
            // A wrapped line can break anywhere, even inside a number.
            let cuts_statement = line.terminated
                && self.tokens[head.tokens.clone()]
                    .get(1)
                    .is_some_and(|token| token.symbol() == ":=");
            let follows_fragment = above.plain && !above.labelled;
            let cuts_number =
                head.labelled && token.is_number() && self.tokens[above.tokens.end - 1].is_number();
            (token.gap != Gap::Line
                || !(line.plain
                    || follows_fragment
                    || cuts_statement
                    || cuts_number
                    || self.is_cut))
                .then_some(false)
        } else if token.gap == Gap::Blank {
            match self.ends_later[index] && head.labelled {
                true => Some(true),
                false => (token.symbol() == "-" && !line.plain).then_some(false),
            }
        } else if opening.gap == Gap::Prompt
            && !head.labelled
            && index == first + 1
            && is_name_or_call(&self.tokens[head.tokens.clone()])
        {
            // This line is the answer to what was asked at a prompt.
            Some(false)
        } else if token.indent > opening.indent {
            Some(true)
        } else if self.has_one_a_line {
            (!self.wraps && !self.is_cut && !head.labelled).then_some(false)
        } else {
            (self.wraps || self.ends_later[index] || head.labelled && !head.plain).then_some(true)
        };
        verdict.ok_or_else(|| {
            Error::new("this line could go on from the one above, or be an operator of its own")
                .with_hint("pass layout = \"joined\" if operators run over several lines, or layout = \"lines\" if each line is one")
                .at(&self.reader.source, span_of(&self.tokens[line.tokens.clone()]))
        })
    }
}

fn is_cut(text: &str) -> bool {
    let widths = || {
        text.lines()
            .map(|line| line.trim_end().len())
            .filter(|&width| width > 0)
    };
    let widest = widths().max().unwrap_or(0);
    let full = widths().filter(|&width| width == widest).count();
    CUT_WIDTHS.contains(&widest) && full > 1 && 2 * full >= widths().count()
}

/// Whether a line is a name, or a call such as `L.monic()` or `guess(data, A)`.
pub fn is_name_or_call(line: &[Token]) -> bool {
    match line {
        [_] => true,
        [name, next, .., last] => {
            last.symbol() == ")"
                && (next.symbol() == "."
                    || next.symbol() == "(" && name.word().len() > 2 && name.word() != "theta")
        }
        _ => false,
    }
}

fn starts_operand(token: &Token) -> bool {
    !matches!(token.symbol(), "+" | "-" | "*" | "/" | "^" | "=" | "==") && token.word() != "mod"
}
