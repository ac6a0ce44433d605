//! Names, subscripts and text in LaTeX.

use super::LatexScanner;
use crate::import::tokens::Lexeme;
use crate::syntax::error::excerpt;
use crate::syntax::{Error, Result};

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

/// The commands that set their argument in another font.
pub const FONTS: [&str; 13] = [
    "text",
    "textrm",
    "mbox",
    "textit",
    "mathit",
    "mathrm",
    "mathbf",
    "mathcal",
    "mathscr",
    "mathsf",
    "mathbb",
    "mathfrak",
    "operatorname",
];

/// The commands that set the rest of their group in another font.
pub const FONT_SWITCHES: [&str; 5] = ["rm", "it", "bf", "sf", "cal"];

/// The `ell` of `\rm ell`, `{\rm ell}` or `\mathrm{ell}`.
fn without_font(text: &str) -> &str {
    let command = text
        .trim_start_matches('{')
        .strip_prefix('\\')
        .unwrap_or("");
    let rest = command.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let font = &command[..command.len() - rest.len()];
    if FONTS.contains(&font) || FONT_SWITCHES.contains(&font) {
        rest.trim()
    } else {
        text
    }
}

impl<'a> LatexScanner<'a> {
    /// The text of an argument, as it stands.
    pub(super) fn verbatim(&mut self) -> Result<&'a str> {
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

    pub(super) fn subscript(&mut self) -> Result<Option<String>> {
        let before = self.at;
        if !(self.skip_blanks() && self.take("_")) {
            self.at = before;
            return Ok(None);
        }
        let text = self.verbatim()?.trim();
        let text = without_font(text);
        Ok(Some(
            match text
                .strip_prefix('\\')
                .and_then(|command| self.greek(command))
            {
                Some(letter) => letter,
                None => self.unescaped(text)?.split_whitespace().collect(),
            },
        ))
    }

    pub(super) fn name(&mut self, name: &str) -> Result<()> {
        let whole = match self.subscript()? {
            Some(subscript) => format!("{name}_{subscript}"),
            None => name.to_owned(),
        };
        self.push(Lexeme::Name(whole.into()));
        Ok(())
    }

    /// The name of a Greek letter: the letter, unless the user spells it out.
    pub(super) fn greek(&self, command: &str) -> Option<String> {
        let word = command.strip_prefix("var").unwrap_or(command);
        let (_, letter) = GREEK
            .iter()
            .find(|(small, _)| small.eq_ignore_ascii_case(word))?;
        let options = &self.reader.options;
        let is_spelled = options
            .names
            .iter()
            .map(|(name, _)| name)
            .chain(&options.variables)
            .any(|name| **name == *word);
        Some(if is_spelled {
            word.to_string()
        } else if word.starts_with(char::is_uppercase) {
            letter.to_uppercase().to_string()
        } else {
            letter.to_string()
        })
    }

    pub(super) fn unescaped(&self, mut text: &str) -> Result<String> {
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
}
