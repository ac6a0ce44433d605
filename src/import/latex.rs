//! From a formula in LaTeX to the tokens of a data file.

use super::Reader;
use super::tokens::{Gap, Lexeme, Token, natural};
use crate::syntax::error::excerpt;
use crate::syntax::limits::max_nesting;
use crate::syntax::source::Span;
use crate::syntax::{Error, Result, decimal_error, nesting_error, primes_in};

/// Commands that only space or size what follows.
const IGNORED: [&str; 34] = [
    ",",
    ";",
    ":",
    "!",
    " ",
    "\n",
    "left",
    "right",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "Biggl",
    "Biggr",
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "nonumber",
    "notag",
    "allowbreak",
    "thinspace",
    "enspace",
    "mleft",
    "mright",
    "small",
    "footnotesize",
    "mathord",
    "ensuremath",
];

const GREEK: [(&str, char); 22] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
];

const ESCAPES: [(&str, &str); 16] = [
    ("\\textbackslash{}", "\\"),
    ("\\textasciicircum{}", "^"),
    ("\\textasciitilde{}", "~"),
    ("\\textless{}", "<"),
    ("\\textgreater{}", ">"),
    ("\\textbar{}", "|"),
    ("\\#", "#"),
    ("\\$", "$"),
    ("\\%", "%"),
    ("\\&", "&"),
    ("\\_", "_"),
    ("\\{", "{"),
    ("\\}", "}"),
    ("\\(\\theta\\)", "θ"),
    ("{", ""),
    ("}", ""),
];

/// What `export` puts between two pages of one formula.
const PAGE_BREAK: &str = "ifinner\\else$$ $$\\fi";

/// Stands for the dots of a range.
pub const DOTS: &str = "…";

/// A token's share of the memory, for each byte of text.
const BYTES_PER_BYTE: f64 = 100.0;

/// The tokens of a formula. There is at least one.
pub fn scan(reader: &Reader) -> Result<Vec<Token>> {
    let text = reader.source.text();
    reader.context.reserve(
        BYTES_PER_BYTE * text.len() as f64,
        "parsing this formula",
        None,
    )?;
    let mut scanner = Scanner {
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
    // The punctuation of the sentence around it.
    tokens.pop_if(|last| matches!(last.symbol(), "." | "," | ";"));
    if tokens.is_empty() {
        return Err(Error::new("this holds no formula"));
    }
    round_brackets(reader, &mut tokens)?;
    Ok(tokens)
}

/// As [`scan`], for a file, in which several lines could be several formulas.
pub fn scan_file(reader: &Reader) -> Result<Vec<Token>> {
    let tokens = scan(reader)?;
    let text = reader.source.text();
    let is_one = ["\\begin{", "\\[", "$"]
        .iter()
        .any(|opening| text.contains(opening))
        || reader.options.layout == super::Layout::Joined;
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

struct Scanner<'a> {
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

impl<'a> Scanner<'a> {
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
            '$' => return Ok(self.close_formula()),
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
            _ if primes_in(c) > 0 => return Ok(self.push(Lexeme::Primes(primes_in(c)))),
            '/' => return self.slash(),
            ':' if self.take("=") => ":=",
            '&' => ",",
            '−' | '–' => "-",
            '·' | '×' => "*",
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

    /// The text of an argument, as it stands.
    fn verbatim(&mut self) -> Result<&'a str> {
        self.skip_blanks();
        let rest = self.rest();
        if !self.take("{") {
            let length = match self.take("\\") {
                true => 1 + self.take_while(|c| c.is_ascii_alphabetic()).len(),
                false => rest.chars().next().map_or(0, char::len_utf8),
            };
            self.at = self.text.len() - rest.len() + length;
            return Ok(&rest[..length]);
        }
        let (mut depth, mut escaped) = (0, false);
        for (at, c) in rest.char_indices() {
            depth += if escaped {
                0
            } else {
                i32::from(c == '{') - i32::from(c == '}')
            };
            escaped = c == '\\' && !escaped;
            if depth == 0 {
                self.at += at;
                return Ok(&rest[1..at]);
            }
        }
        self.fail(Error::new("this `{` is never closed"))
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

    fn subscript(&mut self) -> Result<Option<String>> {
        let before = self.at;
        if !(self.skip_blanks() && self.take("_")) {
            self.at = before;
            return Ok(None);
        }
        let text = self.verbatim()?.trim();
        let inner = ["\\textit{", "\\mathit{", "\\mathrm{"]
            .iter()
            .find_map(|font| text.strip_prefix(font)?.strip_suffix('}'));
        Ok(Some(
            match text
                .strip_prefix('\\')
                .and_then(|command| self.greek(command))
            {
                Some(letter) => letter,
                None => self
                    .unescaped(inner.unwrap_or(text))?
                    .split_whitespace()
                    .collect(),
            },
        ))
    }

    fn name(&mut self, name: &str) -> Result<()> {
        let whole = match self.subscript()? {
            Some(subscript) => format!("{name}_{subscript}"),
            None => name.to_owned(),
        };
        self.push(Lexeme::Name(whole.into()));
        Ok(())
    }

    /// The name of a Greek letter: the letter, unless the user spells it out.
    fn greek(&self, command: &str) -> Option<String> {
        let (word, letter) = GREEK
            .iter()
            .find(|(word, _)| *word == command.strip_prefix("var").unwrap_or(command))?;
        let options = &self.reader.options;
        let is_spelled = options
            .names
            .iter()
            .map(|(name, _)| name)
            .chain(&options.variables)
            .any(|name| **name == **word);
        Some(if is_spelled {
            word.to_string()
        } else {
            letter.to_string()
        })
    }

    fn unescaped(&self, mut text: &str) -> Result<String> {
        let mut plain = String::new();
        while let Some(c) = text.chars().next() {
            let math = text
                .strip_prefix("\\(\\")
                .and_then(|rest| rest.split_once("\\)"));
            if let Some((escape, meaning)) =
                ESCAPES.iter().find(|(escape, _)| text.starts_with(escape))
            {
                plain += meaning;
                text = &text[escape.len()..];
            } else if let Some(((_, letter), rest)) = math.and_then(|(command, rest)| {
                Some((GREEK.iter().find(|(word, _)| *word == command)?, rest))
            }) {
                plain.push(*letter);
                text = rest;
            } else if c == '\\' || text.starts_with("[U+") {
                return self.fail(Error::new(format!(
                    "cannot read `{}` as text",
                    excerpt(text)
                )));
            } else {
                plain.push(c);
                text = &text[c.len_utf8()..];
            }
        }
        Ok(plain)
    }

    fn command(&mut self, command: &str) -> Result<()> {
        match command {
            "left" | "right" if self.take(".") => {}
            _ if IGNORED.contains(&command) => {}
            "quad" | "qquad" => self.gap = Gap::Space,
            "(" | "[" | ")" | "]" => self.close_formula(),
            "ifinner" if self.take(&PAGE_BREAK[command.len()..]) => {}
            "\\" => self.line_break(),
            "{" | "lbrace" => self.symbols(&["{"]),
            "}" | "rbrace" => self.symbols(&["}"]),
            "cdot" | "times" | "circ" | "ast" => self.symbols(&["*"]),
            "coloneqq" => self.symbols(&[":="]),
            "prime" => self.push(Lexeme::Primes(1)),
            "ldots" | "dots" | "cdots"
                if self.tokens.last().is_some_and(|last| last.symbol() == ",") =>
            {
                self.push(Lexeme::Name(DOTS.into()))
            }
            "ldots" | "dots" | "cdots" => self.symbols(&["..."]),
            "frac" | "dfrac" | "tfrac" | "cfrac" => self.fraction()?,
            "partial" => self.name("∂")?,
            "theta" | "vartheta" | "Theta" => self.name("theta")?,
            "mod" | "bmod" => self.push(Lexeme::Name("mod".into())),
            "pmod" => {
                self.push(Lexeme::Name("mod".into()));
                self.argument()?;
            }
            "label" | "tag" | "hspace" | "phantom" | "vphantom" => _ = self.verbatim()?,
            "rm" | "it" | "bf" => {
                self.skip_blanks();
                let word = self.take_while(|c| c.is_ascii_alphabetic());
                self.name(word)?;
            }
            "text" | "textrm" | "mbox" | "textit" | "mathit" | "mathrm" | "mathbf" | "mathcal"
            | "mathscr" | "operatorname" => {
                let verbatim = self.verbatim()?;
                let text = self.unescaped(verbatim)?;
                match text.trim() {
                    word if command != "text" || matches!(word, "d" | "mod") => self.name(word)?,
                    _ => self.push(Lexeme::Text(text.into())),
                }
            }
            "begin" => self.begin()?,
            "end" => self.end()?,
            _ => match self.greek(command) {
                Some(letter) => self.name(&letter)?,
                None => {
                    let error = Error::new(format!("dfq does not read `\\{}`", excerpt(command)));
                    return self.fail(error.with_hint("it reads sums, products, powers and \\frac of numbers, a variable, \\partial, D and \\theta"));
                }
            },
        }
        Ok(())
    }

    fn line_break(&mut self) {
        // The `[2pt]` that widens a break.
        if let Some((length, _)) = self
            .rest()
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(']'))
            && ["pt", "mm", "cm", "ex", "em"]
                .iter()
                .any(|unit| length.ends_with(unit))
        {
            self.at += length.len() + 2;
        }
        let next = self.rest().trim_start();
        if next.starts_with("\\end") || next.starts_with("\\begin") {
            return;
        }
        if self.environments.last() == Some(&true) {
            return self.symbols(&["]", ",", "["]);
        }
        let goes_on = [
            "+", "-", "=", "\\cdot", "\\times", "\\quad", "\\qquad", "{}", "\\left.", "\\pmod",
        ]
        .iter()
        .any(|sign| next.trim_start_matches(['&', ' ']).starts_with(sign));
        let is_own_output = self.text.starts_with("\\begin{aligned}\n& ");
        if !goes_on && !is_own_output && self.tokens.last().is_some_and(Token::ends_operand) {
            self.reader.note(
                "a line that starts with no sign is read as a factor of the line above".into(),
            );
        }
    }

    fn begin(&mut self) -> Result<()> {
        let name = self.verbatim()?.trim_end_matches('*');
        if name == "array" {
            self.verbatim()?;
        }
        let is_matrix = match name {
            "matrix" | "pmatrix" | "bmatrix" | "smallmatrix" => true,
            "array" => self.tokens.last().is_some_and(|last| last.nesting() > 0),
            "equation" | "displaymath" | "align" | "aligned" | "split" | "multline"
            | "multlined" | "gather" | "gathered" | "eqnarray" | "dmath" => false,
            _ => {
                return self.fail(Error::new(format!(
                    "dfq does not read the environment `{}`",
                    excerpt(name)
                )));
            }
        };
        self.environments.push(is_matrix);
        if is_matrix {
            self.push(Lexeme::Name("matrix".into()));
            self.symbols(&["(", "[", "["]);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let name = self.verbatim()?;
        match self.environments.pop() {
            Some(true) => self.symbols(&["]", "]", ")"]),
            Some(false) if self.environments.is_empty() && !matches!(name, "aligned" | "array") => {
                self.close_formula()
            }
            Some(false) => {}
            None => return self.fail(Error::new("this ends no environment")),
        }
        Ok(())
    }

    fn fraction(&mut self) -> Result<()> {
        self.symbols(&["("]);
        let top = self.tokens.len();
        self.argument()?;
        let mut bottom = self.tokens.len();
        self.argument()?;
        let mut below = self.tokens.split_off(bottom);
        let is_d = |token: &Token| matches!(token.word(), "d" | "∂");
        let variable = below
            .get(1)
            .and_then(Token::name)
            .cloned()
            .filter(|_| is_d(&below[0]) && is_d(&self.tokens[top]));
        if let Some(variable) = variable {
            self.tokens[top].lexeme = Lexeme::Name("d".into());
            below.remove(0);
            below[0].lexeme = Lexeme::Name(format!("d{variable}").into());
        } else {
            self.enclose(top);
        }
        self.symbols(&["/"]);
        bottom = self.tokens.len();
        self.tokens.append(&mut below);
        self.enclose(bottom);
        self.symbols(&[")"]);
        Ok(())
    }
}
