//! From the text of a data file to tokens.

use std::collections::HashSet;
use std::ops::Range;

use dashu_int::UBig;

use super::Reader;
use super::trivia::{Trivia, comment_or_signs, spreadsheet_error};
use crate::syntax::error::excerpt;
use crate::syntax::source::Span;
use crate::syntax::{Error, Name, Result, arithmetic_sign, decimal_error, natural, primes_in};

/// The memory of a token, in a vector that doubles as it grows, and of its share of the tree.
const TOKEN_BYTES: usize = 2 * size_of::<Token>() + 80;

/// After so many tokens the scanner checks the memory budget, and whether it was interrupted.
const TOKENS_PER_CHECK: usize = 4096;

/// The spellings of each symbol but the signs of arithmetic. One that begins another comes after it.
const SYMBOLS: [(&str, &[&str]); 25] = [
    ("+=", &["+=", "+:="]),
    ("-=", &["-=", "-:="]),
    ("*=", &["*=", "*:="]),
    ("^", &["**"]),
    ("≥", &["≥"]),
    ("(", &["("]),
    (")", &[")"]),
    (",", &[","]),
    ("[", &["["]),
    ("]", &["]"]),
    ("{", &["{"]),
    ("}", &["}"]),
    (";", &[";"]),
    (":=", &[":=", "≔"]),
    (":", &[":"]),
    ("==", &["=="]),
    ("=", &["="]),
    ("...", &["...", "…", "⋯"]),
    (".", &["."]),
    ("@@", &["@@"]),
    ("@", &["@"]),
    ("$", &["$"]),
    ("!", &["!"]),
    ("<", &["<"]),
    (">", &[">"]),
];

/// A prime, as it is copied from a notebook of Mathematica.
const NAMED_PRIME: &str = "\\[Prime]";

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁽⁾";

#[derive(Clone)]
pub enum Lexeme {
    Number(UBig),
    Name(Name),
    Text(Name),
    Symbol(&'static str),
    Primes(usize),
    /// What cannot be read. It is an error only in a statement that is needed.
    Fault(Error),
}

/// What stands between a token and the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    Line,
    /// An empty line, or one that is only a comment.
    Blank,
    /// A prompt that starts a new statement.
    Prompt,
}

#[derive(Clone)]
pub struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
    pub gap: Gap,
    /// The indentation of its line.
    pub indent: u16,
}

impl Token {
    pub fn symbol(&self) -> &'static str {
        match self.lexeme {
            Lexeme::Symbol(symbol) => symbol,
            _ => "",
        }
    }

    pub fn name(&self) -> Option<&Name> {
        match &self.lexeme {
            Lexeme::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn word(&self) -> &str {
        self.name().map_or("", |name| name)
    }

    pub fn is_text(&self) -> bool {
        matches!(self.lexeme, Lexeme::Text(_))
    }

    pub fn is_number(&self) -> bool {
        matches!(self.lexeme, Lexeme::Number(_))
    }

    /// A token that the text does not spell, and that stands for a part of it.
    pub fn implied(lexeme: Lexeme, span: Span) -> Token {
        Token {
            lexeme,
            span,
            gap: Gap::None,
            indent: 0,
        }
    }

    pub fn ends_operand(&self) -> bool {
        matches!(self.symbol(), "" | ")" | "]" | "}")
    }

    /// By how much the token changes the depth of brackets.
    pub fn nesting(&self) -> isize {
        match self.symbol() {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// The span of some tokens, at least one.
pub fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

/// The tokens that stand outside all brackets, with their positions. The brackets are not among them.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, &Token)> {
    let mut depth = 0;
    tokens.iter().enumerate().filter(move |(_, token)| {
        depth += token.nesting();
        depth == 0 && token.nesting() == 0
    })
}

/// The tokens of a part of the text, and the `#` comments that stand alone on a line.
pub fn scan(reader: &Reader, range: Range<usize>) -> Result<(Vec<Token>, Vec<Span>)> {
    let text = &reader.source.text()[..range.end];
    let mut scanner = Scanner {
        text,
        at: range.start,
        trivia: Trivia::new(text, reader.options.layout),
        names: HashSet::new(),
        tokens: Vec::new(),
    };
    loop {
        if scanner.tokens.len().is_multiple_of(TOKENS_PER_CHECK) {
            let bytes = scanner.tokens.len() as f64 * TOKEN_BYTES as f64 + 2.0 * range.len() as f64;
            reader
                .context
                .reserve(bytes, &format!("parsing {}", reader.source.name()), None)?;
            reader.context.check()?;
        }
        let skipped = scanner.trivia.skip(&mut scanner.at, scanner.tokens.last());
        let gap = reader.placed(skipped, Span::new(scanner.at, scanner.at))?;
        let Some(first) = text[scanner.at..].chars().next() else {
            return Ok((scanner.tokens, scanner.trivia.headings));
        };
        scanner.token(first, gap);
    }
}

/// The tokens inside a string in plain quotes, if it is one and has some.
pub fn unquoted(reader: &Reader, token: &Token) -> Result<Option<Vec<Token>>> {
    if !token.is_text() || !reader.source.slice(token.span).starts_with(['"', '\'']) {
        return Ok(None);
    }
    let quoted = token.span.range();
    let (inside, _) = scan(reader, quoted.start + 1..quoted.end - 1)?;
    Ok(Some(inside).filter(|inside| !inside.is_empty()))
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    trivia: Trivia<'a>,
    names: HashSet<Name>,
    tokens: Vec<Token>,
}

fn is_letter(c: char) -> bool {
    c == '_' || c.is_alphabetic() && !"θϑΘˆ".contains(c)
}

fn is_word_part(c: char) -> bool {
    is_letter(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c)
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, lexeme: Lexeme, start: usize, gap: Gap) {
        let span = Span::new(start, self.at);
        self.tokens.push(Token {
            lexeme,
            span,
            gap,
            indent: self.trivia.indent,
        });
    }

    fn token(&mut self, first: char, gap: Gap) {
        let start = self.at;
        let attached = gap == Gap::None && self.tokens.last().is_some_and(Token::ends_operand);
        let lexeme = match first {
            '0'..='9' => self.number(gap),
            'r' | 'u' | 'b' | 'R'
                if ["\"", "'''"]
                    .iter()
                    .any(|quote| self.rest()[1..].starts_with(quote))
                    && !attached
                    && self.is_string_prefix() =>
            {
                self.at += 1;
                self.string()
            }
            _ if is_letter(first) => {
                let word = self.run(is_word_part);
                self.name(&word)
            }
            'θ' | 'ϑ' | 'Θ' | '∂' => self.derivation(first),
            _ if primes_in(first) > 0 && attached => {
                Lexeme::Primes(self.run(|c| primes_in(c) > 0).chars().map(primes_in).sum())
            }
            // Maxima, PARI and FriCAS quote a name to keep it from being evaluated.
            '\'' if self.is_quoted_name() => {
                self.at += 1;
                let word = self.run(is_word_part);
                self.name(&word)
            }
            '"' | '\'' | '“' | '‘' => self.string(),
            '`' => match self.string() {
                Lexeme::Text(name) => Lexeme::Name(name),
                fault => fault,
            },
            '%' if self.rest()[1..].starts_with(|c: char| c.is_ascii_digit()) && !attached => {
                self.at += 1;
                let digits = self.run(|c| c.is_ascii_digit());
                self.name(&format!("%{digits}"))
            }
            '^' if self.rest()[1..].starts_with(NAMED_PRIME) => self.named_primes(),
            '\\' if self.rest().starts_with("\\[") => self.named_character(),
            _ if SUPERSCRIPTS.contains(first) => return self.superscript(),
            _ => self.symbol(first, attached),
        };
        self.push(lexeme, start, gap);
    }

    /// `u'''` starts a docstring only if one ends: it is also a third derivative.
    fn is_string_prefix(&self) -> bool {
        let rest = self.rest();
        rest[1..].starts_with('"')
            || rest.starts_with("r'''")
                && rest[4..].starts_with(|c: char| c == '\n' || c.is_alphabetic())
    }

    fn is_quoted_name(&self) -> bool {
        let after = &self.rest()[1..];
        let closes = || after.chars().take_while(|&c| c != '\n').any(|c| c == '\'');
        after.starts_with("diff(") || after.starts_with(is_letter) && !closes()
    }

    /// Takes the characters that pass `within`, also across a backslash or another mark that joins lines.
    fn run(&mut self, within: fn(char) -> bool) -> std::borrow::Cow<'a, str> {
        let mut whole = std::borrow::Cow::Borrowed("");
        loop {
            let rest = self.rest();
            let length = rest.find(|c| !within(c)).unwrap_or(rest.len());
            whole += &rest[..length];
            self.at += length;
            // A plain line break can cut a number, or the D from its variable.
            let is_cut = !within('x') && within('0') || whole == "D";
            match self.trivia.splice(self.at, is_cut) {
                Some(next) if self.text[next..].starts_with(within) => self.at = next,
                _ => return whole,
            }
        }
    }

    fn name(&mut self, word: &str) -> Lexeme {
        if !self.names.contains(word) {
            self.names.insert(word.into());
        }
        Lexeme::Name(self.names.get(word).cloned().unwrap_or_default())
    }

    fn number(&mut self, gap: Gap) -> Lexeme {
        let digits = self.run(|c| c.is_ascii_digit());
        // The parts of a label such as dop.10.1649 are no decimals.
        let in_label =
            gap == Gap::None && self.tokens.last().is_some_and(|last| last.symbol() == ".");
        let exponent = self
            .rest()
            .strip_prefix(['e', 'E'])
            .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if exponent.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) && !in_label
        {
            return Lexeme::Fault(
                Error::new("this number has been rounded, and dfq computes exactly")
                    .with_hint("write all its digits, or a power such as 10^5"),
            );
        }
        if in_label || !self.rest().starts_with('.') || self.rest().starts_with("..") {
            return Lexeme::Number(natural(&digits));
        }
        self.at += 1;
        let places = self.run(|c| c.is_ascii_digit());
        Lexeme::Fault(decimal_error(&format!("{digits}.{places}")))
    }

    /// θ or ∂, with the subscript that names its variable.
    fn derivation(&mut self, symbol: char) -> Lexeme {
        self.at += symbol.len_utf8();
        let stem = if symbol == '∂' { "∂" } else { "theta" };
        let subscript = match self.rest().chars().next() {
            Some('_') => self.run(is_word_part).into_owned(),
            Some(c @ ('ₓ' | 'ₜ')) => {
                self.at += c.len_utf8();
                if c == 'ₓ' { "_x" } else { "_t" }.into()
            }
            Some(c) if symbol == '∂' && is_letter(c) => self.run(is_letter).into_owned(),
            _ => String::new(),
        };
        self.name(&format!("{stem}{subscript}"))
    }

    /// The primes of `(y^\[Prime])[x]`. Its round brackets are dropped, which leaves `y'[x]`.
    fn named_primes(&mut self) -> Lexeme {
        let primes = &self.rest()[1..];
        let after = primes.trim_start_matches(NAMED_PRIME);
        self.at = self.text.len() - after.len();
        if let [.., opening, name] = &mut self.tokens[..]
            && opening.symbol() == "("
            && after.starts_with(")[")
        {
            name.gap = opening.gap;
            self.tokens.swap_remove(self.tokens.len() - 2);
            self.at += 1;
        }
        Lexeme::Primes((primes.len() - after.len()) / NAMED_PRIME.len())
    }

    /// Mathematica's `\[Theta]` or `\[FormalY]`.
    fn named_character(&mut self) -> Lexeme {
        self.at += 2;
        let word = self.run(|c| c.is_ascii_alphabetic());
        if word.is_empty() || !self.rest().starts_with(']') {
            return Lexeme::Fault(Error::new("unexpected `\\[`"));
        }
        self.at += 1;
        self.name(&word.strip_prefix("Formal").unwrap_or(&word).to_lowercase())
    }

    fn string(&mut self) -> Lexeme {
        let rest = self.rest();
        let quotes = [
            ("\"\"\"", "\"\"\""),
            ("'''", "'''"),
            ("\"", "\""),
            ("'", "'"),
            ("“", "”"),
            ("‘", "’"),
        ];
        let found = quotes
            .into_iter()
            .find(|(opening, _)| rest.starts_with(opening));
        let (opening, closing) = found.unwrap_or(("`", "`"));
        let spans_lines = opening.chars().count() == 3;
        let inside = &rest[opening.len()..];
        let mut content = String::new();
        let mut characters = inside.char_indices();
        let mut end = inside.len();
        while let Some((at, c)) = characters.next() {
            if inside[at..].starts_with(closing) {
                self.at += opening.len() + at + closing.len();
                // JSON has more escapes, such as \u00e9.
                let written = &rest[..opening.len() + at + closing.len()];
                let as_json = written
                    .contains('\\')
                    .then(|| serde_json::from_str(written).ok());
                return Lexeme::Text(as_json.flatten().unwrap_or(content).into());
            }
            match c {
                '\n' if !spans_lines => {
                    end = at;
                    break;
                }
                '\\' => match characters.next() {
                    Some((_, literal @ ('\\' | '"' | '\''))) => content.push(literal),
                    other => content.extend(['\\'].into_iter().chain(other.map(|(_, c)| c))),
                },
                _ => content.push(c),
            }
        }
        self.at += opening.len() + end;
        Lexeme::Fault(Error::new("this string is never closed"))
    }

    /// Turns a superscript such as ⁻¹ into the tokens of `^` and of the exponent.
    fn superscript(&mut self) {
        self.push(Lexeme::Symbol("^"), self.at, Gap::None);
        while let Some(c) = self
            .rest()
            .chars()
            .next()
            .filter(|&c| SUPERSCRIPTS.contains(c))
        {
            let start = self.at;
            let digit = |c| {
                SUPERSCRIPTS
                    .chars()
                    .zip('0'..='9')
                    .find(|&(raised, _)| raised == c)
            };
            let raised: Vec<_> = self.rest().chars().map_while(digit).collect();
            self.at += raised
                .iter()
                .map(|(raised, _)| raised.len_utf8())
                .sum::<usize>()
                .max(c.len_utf8());
            let lexeme = match c {
                '⁻' => Lexeme::Symbol("-"),
                '⁽' => Lexeme::Symbol("("),
                '⁾' => Lexeme::Symbol(")"),
                _ => Lexeme::Number(natural(
                    &raised.iter().map(|(_, plain)| plain).collect::<String>(),
                )),
            };
            self.push(lexeme, start, Gap::None);
        }
    }

    fn symbol(&mut self, first: char, attached: bool) -> Lexeme {
        let rest = self.rest();
        if let Some(marker) = ["--", "++", "//"]
            .into_iter()
            .find(|marker| rest.starts_with(marker))
        {
            // A program that pastes a negative number after a minus writes x--3.
            let pasted = marker != "//"
                && attached
                && rest[2..].starts_with(|c: char| c.is_alphanumeric() || c == '(');
            if !pasted {
                self.at += 2;
                return Lexeme::Fault(comment_or_signs(marker));
            }
        }
        for (symbol, spellings) in SYMBOLS {
            if let Some(spelling) = spellings
                .iter()
                .find(|&spelling| rest.starts_with(spelling))
            {
                self.at += spelling.len();
                return Lexeme::Symbol(symbol);
            }
        }
        if let Some(error) = spreadsheet_error(rest) {
            self.at += error.len();
            return Lexeme::Fault(
                Error::new(format!(
                    "`{error}` is an error that a spreadsheet wrote in place of a value"
                ))
                .with_hint("put the value here, or cut the file before it"),
            );
        }
        self.at += first.len_utf8();
        if let Some(sign) = arithmetic_sign(first) {
            return Lexeme::Symbol(sign);
        }
        Lexeme::Fault(Error::new(format!(
            "unexpected `{}`",
            excerpt(&first.to_string())
        )))
    }
}
