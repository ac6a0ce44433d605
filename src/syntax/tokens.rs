//! Reading single tokens: names, numbers, monomials and strings.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::error::{Error, Result, excerpt};
use super::expressions::binary;
use super::source::Span;
use super::tree::{Expr, Join, Kind, Name};
use super::{Builder, Pair};

impl<'a> Builder<'a> {
    pub(super) fn name(&mut self, text: &'a str) -> Name {
        let spelled_out = || match text.strip_prefix('∂') {
            Some(variable) => format!("D{}", variable.strip_prefix('_').unwrap_or(variable)).into(),
            None if text == "θ" => "theta".into(),
            None => text.into(),
        };
        self.names.entry(text).or_insert_with(spelled_out).clone()
    }

    /// The tree that the rule `product` would give for the same text.
    pub(super) fn monomial(&mut self, text: &'a str, offset: usize) -> Expr {
        let bytes = text.as_bytes();
        let run = |from: usize, within: fn(&u8) -> bool| {
            from + bytes[from..].iter().take_while(|byte| within(byte)).count()
        };
        let mut factors: Vec<(Join, Expr)> = Vec::with_capacity(4);
        let mut at = 0;
        while at < bytes.len() {
            let start = run(at, |byte| !byte.is_ascii_alphanumeric() && *byte != b'(');
            let end = match bytes[start] {
                b'(' => run(start, |byte| *byte != b')') + 1,
                b'0'..=b'9' => run(start, u8::is_ascii_digit),
                _ => run(start, u8::is_ascii_alphabetic),
            };
            let kind = match bytes[start] {
                b'(' => Kind::Group(Box::new(
                    self.monomial(&text[start + 1..end - 1], offset + start + 1),
                )),
                b'0'..=b'9' => number(&text[start..end]),
                _ => Kind::Name(self.name(&text[start..end])),
            };
            let atom = Expr {
                kind,
                span: self.layout.span(offset + start, offset + end),
            };
            let factor = match bytes[at..start].trim_ascii() {
                b"^" | b"**" => factors
                    .pop()
                    .map(|(join, base)| (join, binary(Kind::Power, base, atom))),
                b"/" => Some((Join::Over, atom)),
                b"" if at > 0 => Some((Join::Beside, atom)),
                _ => Some((Join::Times, atom)),
            };
            factors.extend(factor);
            at = end;
        }
        let span = self.layout.span(offset, offset + text.len());
        if bytes[0] == b'-' {
            let (join, first) = factors.remove(0);
            factors.insert(
                0,
                (
                    join,
                    Expr {
                        span: span.to(first.span),
                        kind: Kind::Negate(Box::new(first)),
                    },
                ),
            );
        }
        match factors.len() {
            1 => factors.remove(0).1,
            _ => Expr {
                kind: Kind::Product(factors.into()),
                span,
            },
        }
    }

    /// The content of a string. A backslash that starts no escape stands for itself.
    pub(super) fn string(&self, pair: &Pair<'a>) -> Result<String> {
        let mut chars = pair.as_str().chars();
        chars.next();
        chars.next_back();
        let mut content = String::new();
        while let Some(c) = chars.next() {
            if c != '\\' {
                content.push(c);
                continue;
            }
            match chars.next() {
                Some('n') => content.push('\n'),
                Some('t') => content.push('\t'),
                Some('r') => content.push('\r'),
                Some(literal @ ('\\' | '"' | '\'')) => content.push(literal),
                Some('u') if chars.as_str().starts_with('{') => {
                    let digits: String = chars.by_ref().skip(1).take_while(|&c| c != '}').collect();
                    let Some(character) = u32::from_str_radix(&digits, 16)
                        .ok()
                        .and_then(char::from_u32)
                    else {
                        let error = Error::new(format!(
                            "\\u{{{}}} is no Unicode character",
                            excerpt(&digits)
                        ));
                        return self.fail(error, self.span(pair));
                    };
                    content.push(character);
                }
                other => content.extend(['\\'].into_iter().chain(other)),
            }
        }
        Ok(content)
    }
}

/// A string as source text, on one line, that reads back as the same string.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\t' | '\r' => quoted.extend(c.escape_default()),
            _ if c.is_control() => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// The number that some ASCII digits spell.
pub fn natural(digits: &str) -> UBig {
    digits
        .parse::<u64>()
        .map(UBig::from)
        .or_else(|_| digits.parse())
        .expect("the grammar allows only digits")
}

pub(super) fn number(digits: &str) -> Kind {
    Kind::Number(natural(digits))
}

pub(super) fn superscript(text: &str, span: Span) -> Expr {
    let digit = |c| {
        "⁰¹²³⁴⁵⁶⁷⁸⁹"
            .chars()
            .zip('0'..='9')
            .find(|&(raised, _)| raised == c)
    };
    let digits: String = text
        .chars()
        .filter_map(digit)
        .map(|(_, plain)| plain)
        .collect();
    let magnitude = Expr {
        kind: number(&digits),
        span,
    };
    if text.starts_with('⁻') {
        Expr {
            kind: Kind::Negate(Box::new(magnitude)),
            span,
        }
    } else {
        magnitude
    }
}

pub fn decimal_error(text: &str) -> Error {
    let error = Error::new(format!(
        "{} is a decimal, and dfq computes exactly",
        excerpt(text)
    ));
    if text.len() > 40 {
        return error.with_hint("write it as a fraction, as in 1/2");
    }
    let places = text.split('.').next_back().map_or(0, str::len);
    let exact = RBig::from_parts(
        natural(&text.replace('.', "")).into(),
        UBig::from(10u8).pow(places),
    );
    error.with_hint(format!("write {exact}"))
}
