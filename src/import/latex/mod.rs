//! From a formula in LaTeX to the tokens of a data file.

mod commands;
mod letters;
mod tables;

pub use tables::table_as_list;

use crate::import::Reader;
use crate::import::tokens::{Gap, Lexeme, Token};
use crate::syntax::error::excerpt;
use crate::syntax::limits::max_nesting;
use crate::syntax::source::Span;
use crate::syntax::{
    Error, Result, arithmetic_sign, decimal_error, natural, nesting_error, primes_in,
};

/// The name that stands for the dots of a range such as [1, …, 5].
pub const DOTS: &str = "…";

/// The memory that tokens and their tree take, for each byte of text.
const BYTES_PER_BYTE: f64 = 100.0;

/// The tokens of a formula. There is at least one.
pub fn scan(reader: &Reader) -> Result<Vec<Token>> {
    let text = reader.source.text();
    reader.context.reserve(
        BYTES_PER_BYTE * text.len() as f64,
        "parsing this formula",
        None,
    )?;
    let mut scanner = LatexScanner {
        reader,
        text,
        at: 0,
        start: 0,
        tokens: Vec::new(),
        environments: Vec::new(),
        depth: 0,
        gap: Gap::None,
        ended: None,
    };
    while scanner.skip_blanks() {
        scanner.item()?;
    }
    let mut tokens = scanner.tokens;
    // A final stop or comma belongs to the sentence around the formula.
    tokens.pop_if(|last| matches!(last.symbol(), "." | "," | ";"));
    if tokens.is_empty() {
        return Err(Error::new("this holds no formula"));
    }
    round_brackets(reader, &mut tokens)?;
    refuse_open_divisors(reader, &tokens)?;
    Ok(tokens)
}

/// Refuses 1/x(x + 1), which a paper may write for 1/(x·(x + 1)).
fn refuse_open_divisors(reader: &Reader, tokens: &[Token]) -> Result<()> {
    let after_operand = |start: usize| {
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += token.nesting();
            depth <= 0
        };
        let last = tokens.get(start..)?.iter().position(closes)?;
        Some(start + last + 1)
    };
    let symbol = |at: usize| tokens.get(at).map_or("", Token::symbol);
    for (at, pair) in tokens.windows(2).enumerate() {
        let is_slash =
            pair[0].symbol() == "/" && reader.source.slice(pair[0].span).chars().count() == 1;
        if !is_slash || pair[1].word().starts_with('d') {
            continue;
        }
        let end = after_operand(at + 1).and_then(|end| match symbol(end) {
            "^" => after_operand(end + 1),
            _ => Some(end),
        });
        if end.is_some_and(|end| symbol(end) == "(") {
            let error = Error::new("this could divide by one factor, or by the product after it");
            return reader.refuse(error.with_hint("write it with \\frac"), pair[0].span);
        }
    }
    Ok(())
}

/// As [`scan`], for a file, in which several lines could be several formulas.
pub fn scan_file(reader: &Reader) -> Result<Vec<Token>> {
    let tokens = scan(reader)?;
    let text = reader.source.text();
    let is_one = ["\\begin{", "\\[", "$"]
        .iter()
        .any(|opening| text.contains(opening))
        || reader.options.layout == crate::import::LineBreaks::Joined;
    let below = |pair: &&[Token]| {
        text.get(pair[0].span.range().end..pair[1].span.range().start)
            .is_some_and(|gap| gap.contains('\n'))
    };
    match tokens.windows(2).find(below).filter(|_| !is_one) {
        Some(pair) => reader.refuse(
            Error::new("this line of LaTeX could go on from the one above, or be a formula of its own")
                .with_hint("pass layout = \"joined\" if the file holds one formula; `from_latex` reads one at a time"),
            pair[1].span,
        ),
        None => Ok(tokens),
    }
}

/// Makes round the square and curly brackets that only group.
fn round_brackets(reader: &Reader, tokens: &mut [Token]) -> Result<()> {
    let mut open: Vec<(usize, bool)> = Vec::new();
    for at in 0..tokens.len() {
        match (tokens[at].nesting(), open.last_mut()) {
            (1, _) => open.push((at, false)),
            (0, Some((_, has_items))) => *has_items |= matches!(tokens[at].symbol(), "," | ":"),
            (-1, None) => {
                return reader.refuse(Error::new("this closes no bracket"), tokens[at].span);
            }
            (-1, Some(&mut (start, has_items))) => {
                open.pop();
                let starts_item = start == 0
                    || matches!(tokens[start - 1].symbol(), "[" | "," | ":")
                    || start > 1 && tokens[start - 2].word() == "matrix";
                let ends_item = tokens.get(at + 1).is_none_or(|next| {
                    next.nesting() < 0 || next.symbol() == "," || next.word() == "mod"
                });
                let is_list = starts_item && ends_item && tokens[start].symbol() == "[";
                let matches = matches!(
                    (tokens[start].symbol(), tokens[at].symbol()),
                    ("[", "]") | ("{", "}")
                );
                if matches && !has_items && !is_list && at > start + 1 {
                    tokens[start].lexeme = Lexeme::Symbol("(");
                    tokens[at].lexeme = Lexeme::Symbol(")");
                }
            }
            _ => {}
        }
    }
    match open.last() {
        Some(&(start, _)) => reader.refuse(
            Error::new("this bracket is never closed"),
            tokens[start].span,
        ),
        None => Ok(()),
    }
}

struct LatexScanner<'a> {
    reader: &'a Reader<'a>,
    text: &'a str,
    at: usize,
    /// Where the item being read began.
    start: usize,
    tokens: Vec<Token>,
    /// For each open environment, whether it is a matrix.
    environments: Vec<bool>,
    depth: usize,
    gap: Gap,
    /// The number of tokens when the formula was closed, by `$` or the like.
    ended: Option<usize>,
}

impl<'a> LatexScanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, within: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !within(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn fail<T>(&self, error: Error) -> Result<T> {
        self.reader
            .refuse(error, Span::new(self.start.min(self.at), self.at))
    }

    fn push(&mut self, lexeme: Lexeme) {
        let span = Span::new(self.start.min(self.at), self.at);
        self.tokens.push(Token {
            lexeme,
            span,
            gap: std::mem::replace(&mut self.gap, Gap::None),
            indent: 0,
        });
    }

    fn symbols(&mut self, symbols: &[&'static str]) {
        symbols
            .iter()
            .for_each(|symbol| self.push(Lexeme::Symbol(symbol)));
    }

    /// With one backslash in a string, `\theta` and `\right` start with a control character.
    fn lost_backslash(&self) -> Option<&'static str> {
        let commands = [
            ("\theta", "theta"),
            ("\times", "times"),
            ("\tfrac", "tfrac"),
            ("\text", "text"),
            ("\night", "right"),
        ];
        commands
            .into_iter()
            .find(|(typed, _)| self.rest().starts_with(typed))
            .map(|(_, command)| command)
    }

    /// Passes blanks and comments, and tells whether something follows.
    fn skip_blanks(&mut self) -> bool {
        while let Some(c) = self
            .rest()
            .chars()
            .next()
            .filter(|_| self.lost_backslash().is_none())
        {
            match c {
                '%' => _ = self.take_while(|c| c != '\n'),
                _ if c.is_whitespace() || c == '~' => self.at += c.len_utf8(),
                _ => break,
            }
        }
        !self.rest().is_empty()
    }

    fn item(&mut self) -> Result<()> {
        self.reader.context.check()?;
        self.start = self.at;
        self.depth += 1;
        if self.depth > max_nesting() {
            return self.fail(nesting_error());
        }
        if let Some(command) = self.lost_backslash() {
            self.at += command.len();
            self.command(command)?;
        } else {
            let c = self.rest().chars().next().unwrap_or(' ');
            self.at += c.len_utf8();
            self.character(c)?;
        }
        self.depth -= 1;
        match self.ended {
            Some(count) if self.tokens.len() > count && self.tokens[count].symbol() != "." => self
                .fail(
                    Error::new("this stands after the end of the formula")
                        .with_hint("one formula is read at a time"),
                ),
            _ => Ok(()),
        }
    }

    fn close_formula(&mut self) {
        if !self.tokens.is_empty() {
            self.ended = Some(self.tokens.len());
        }
    }

    fn character(&mut self, c: char) -> Result<()> {
        let c = arithmetic_sign(c).map_or(c, |sign| sign.as_bytes()[0].into());
        let symbol = match c {
            '\\' => {
                let word = self.take_while(|c| c.is_ascii_alphabetic());
                let length = if word.is_empty() {
                    self.rest().chars().next().map_or(0, char::len_utf8)
                } else {
                    0
                };
                self.at += length;
                return self.command(&self.text[self.start + 1..self.at]);
            }
            '0'..='9' => return self.number(),
            '{' => return self.group(true),
            '^' => return self.exponent(),
            '$' => {
                self.close_formula();
                return Ok(());
            }
            '&' if self.environments.last() != Some(&true) => return Ok(()),
            'θ' | 'ϑ' | 'Θ' => return self.name("theta"),
            'D' if self.rest().starts_with(['x', 't', 'z']) => {
                self.at += 1;
                return self.fail(
                    Error::new("this could be a derivation, or D times a variable")
                        .with_hint("write D_x for the derivation, or D \\cdot x"),
                );
            }
            _ if c.is_alphabetic() || c == '∂' => return self.name(&c.to_string()),
            _ if primes_in(c) > 0 => {
                self.push(Lexeme::Primes(primes_in(c)));
                return Ok(());
            }
            '/' => return self.slash(),
            ':' if self.take("=") => ":=",
            '&' => ",",
            _ => match ["+", "-", "*", "(", ")", "[", "]", "=", ",", ".", ";", ":"]
                .into_iter()
                .find(|symbol| symbol.starts_with(c))
            {
                Some(symbol) => symbol,
                None => {
                    return self.fail(Error::new(format!(
                        "unexpected `{}`",
                        excerpt(&c.to_string())
                    )));
                }
            },
        };
        self.push(Lexeme::Symbol(symbol));
        Ok(())
    }

    fn number(&mut self) -> Result<()> {
        self.at = self.start;
        let mut digits = String::new();
        loop {
            digits += self.take_while(|c| c.is_ascii_digit());
            let after = self.rest().strip_prefix("\\,").unwrap_or_default();
            if after.bytes().take(4).take_while(u8::is_ascii_digit).count() == 3 {
                self.at += 2;
            } else if self.take("\\backslash") {
                // A long number goes on in the next line, which may be on the next page.
                let fillers = [
                    "\\\\",
                    "&",
                    "\\end{aligned}",
                    "\\begin{aligned}",
                    "\\ifinner\\else$$ $$\\fi",
                ];
                while self.skip_blanks() && fillers.iter().any(|filler| self.take(filler)) {}
            } else {
                break;
            }
        }
        if self
            .rest()
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            self.at += 1;
            let places = self.take_while(|c| c.is_ascii_digit());
            return self.fail(decimal_error(&format!("{digits}.{places}")));
        }
        self.push(Lexeme::Number(natural(&digits)));
        Ok(())
    }

    fn slash(&mut self) -> Result<()> {
        self.push(Lexeme::Symbol("/"));
        let divisor = self.rest().trim_start();
        if let Some(variable) = divisor
            .strip_prefix('d')
            .and_then(|rest| rest.chars().next())
            .filter(char::is_ascii_alphabetic)
        {
            self.at = self.text.len() - divisor.len() + 2;
            self.push(Lexeme::Name(format!("d{variable}").into()));
            return Ok(());
        }
        let after = divisor.trim_start_matches(|c: char| c.is_ascii_digit());
        if after.len() < divisor.len() && after.starts_with(|c: char| c.is_alphabetic() || c == '(')
        {
            return self.fail(
                Error::new("this could divide by the number alone, or by the product after it")
                    .with_hint("write it with \\frac"),
            );
        }
        Ok(())
    }

    /// Reads up to the `}`. With `enclose`, several tokens are put in round brackets.
    fn group(&mut self, enclose: bool) -> Result<()> {
        let (first, opening) = (self.tokens.len(), self.start);
        while self.skip_blanks() && !self.rest().starts_with('}') {
            self.item()?;
        }
        self.start = opening;
        if !self.take("}") {
            self.at = opening
                + self.text[opening..]
                    .chars()
                    .next()
                    .map_or(0, char::len_utf8);
            return self.fail(Error::new("this `{` is never closed"));
        }
        // Braces are invisible, so they group only under an exponent.
        if enclose && self.rest().trim_start().starts_with('^') {
            self.enclose(first);
        }
        Ok(())
    }

    fn enclose(&mut self, first: usize) {
        if self.tokens.len() > first + 1 {
            let opening = Token {
                lexeme: Lexeme::Symbol("("),
                ..self.tokens[first]
            };
            self.tokens.insert(first, opening);
            self.tokens[first + 1].gap = Gap::None;
            self.symbols(&[")"]);
        }
    }

    /// The argument of a command: a group, a digit, or one other item.
    fn argument(&mut self) -> Result<()> {
        let (first, command) = (self.tokens.len(), self.start);
        if self.skip_blanks() {
            self.start = self.at;
            match self.rest().as_bytes()[0] {
                b'{' => {
                    self.at += 1;
                    self.group(false)?;
                }
                digit @ b'0'..=b'9' => {
                    self.at += 1;
                    self.push(Lexeme::Number((digit - b'0').into()));
                }
                // A bare letter takes no subscript with it.
                letter if letter.is_ascii_alphabetic() => {
                    self.at += 1;
                    self.push(Lexeme::Name(char::from(letter).to_string().into()));
                }
                _ => self.item()?,
            }
        }
        self.start = command;
        if self.tokens.len() == first {
            self.fail(Error::new("an argument is missing here"))
        } else {
            Ok(())
        }
    }

    fn exponent(&mut self) -> Result<()> {
        let caret = self.tokens.len();
        self.symbols(&["^"]);
        self.argument()?;
        if self.tokens[caret + 1..]
            .iter()
            .all(|token| matches!(token.lexeme, Lexeme::Primes(_)))
        {
            self.tokens.remove(caret);
            return Ok(());
        }
        if self.tokens[caret + 1].is_number()
            && self.text[..self.at].ends_with(|c: char| c.is_ascii_digit())
            && self.rest().starts_with(|c: char| c.is_ascii_digit())
        {
            return self.fail(
                Error::new("TeX raises only the first digit of this exponent")
                    .with_hint("put the exponent in braces"),
            );
        }
        self.enclose(caret + 1);
        // ∂^2_x is ∂_x^2.
        if let Some(base) = caret
            .checked_sub(1)
            .and_then(|at| self.tokens[at].name().cloned())
            && let Some(subscript) = self.subscript()?
        {
            self.tokens[caret - 1].lexeme = Lexeme::Name(format!("{base}_{subscript}").into());
        }
        Ok(())
    }
}
