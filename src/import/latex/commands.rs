//! The commands and environments of LaTeX.

use super::letters::{FONT_SWITCHES, FONTS};
use super::{DOTS, LatexScanner};
use crate::import::tokens::{Gap, Lexeme, Token};
use crate::syntax::error::excerpt;
use crate::syntax::{Error, Result};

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

/// What `export` puts between two pages of one formula.
const PAGE_BREAK: &str = "ifinner\\else$$ $$\\fi";

impl LatexScanner<'_> {
    pub(super) fn command(&mut self, command: &str) -> Result<()> {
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
            // An accent makes a name of its own.
            "tilde" | "widetilde" | "hat" | "widehat" | "bar" | "overline" => {
                self.argument()?;
                let base = self.tokens.pop().and_then(|base| base.name().cloned());
                match base.filter(|_| {
                    self.tokens
                        .last()
                        .is_none_or(|last| last.span.range().start < self.start)
                }) {
                    Some(base) => {
                        self.name(&format!("{base}{}", command.trim_start_matches("wide")))?
                    }
                    None => return self.fail(Error::new("an accent must stand on one letter")),
                }
            }
            _ if FONT_SWITCHES.contains(&command) => {
                self.skip_blanks();
                let word = self.take_while(|c| c.is_ascii_alphabetic());
                if !word.is_empty() {
                    self.name(word)?;
                }
            }
            _ if FONTS.contains(&command) => {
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
