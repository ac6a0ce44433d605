//! From the tokens of one formula to its tree.

use super::tokens::{Gap, Lexeme, Token, span_of};
use super::{Reader, not_data};
use crate::syntax::error::excerpt;
use crate::syntax::limits::max_nesting;
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Expr, Join, Kind, Relation, Sign};
use crate::syntax::{Error, Result, nesting_error};

/// The words of a program, which no formula has.
pub const PROGRAM_WORDS: [&str; 13] = [
    "for", "while", "if", "else", "do", "od", "fi", "end", "proc", "return", "try", "del", "in",
];

/// The tree of some tokens, at least one. Several formulas between commas make a list.
pub fn parse(reader: &Reader, tokens: &[Token]) -> Result<Expr> {
    let mut parser = Parser {
        reader,
        tokens,
        at: 0,
        depth: 0,
    };
    let mut items = parser.items("")?;
    match items.len() {
        1 => Ok(items.remove(0)),
        _ => Ok(list_of(items)),
    }
}

pub fn pair(kind: fn(Box<[Expr; 2]>) -> Kind, left: Expr, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: kind(Box::new([left, right])),
    }
}

/// The list of some items, at least one.
fn list_of(items: Vec<Expr>) -> Expr {
    Expr {
        span: items[0].span.to(items[items.len() - 1].span),
        kind: Kind::List(items.into()),
    }
}

struct Parser<'a> {
    reader: &'a Reader<'a>,
    tokens: &'a [Token],
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.at)
    }

    fn symbol(&self) -> &'static str {
        self.peek().map_or("", Token::symbol)
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found = self.symbol() == symbol;
        self.at += usize::from(found);
        found
    }

    /// Whether the next tokens start the range of a recurrence, as in `for n >= 2`.
    fn is_at_range(&self) -> bool {
        matches!(&self.tokens[self.at..], [word, _, relation, ..] if word.word() == "for" && matches!(relation.symbol(), ">" | "≥"))
    }

    /// The place of the next token, or of the last.
    fn here(&self) -> Span {
        self.tokens[self.at.min(self.tokens.len() - 1)].span
    }

    fn since(&self, start: Span, kind: Kind) -> Expr {
        Expr {
            kind,
            span: start.to(self.tokens[self.at - 1].span),
        }
    }

    fn unexpected<T>(&self) -> Result<T> {
        let error = match self.peek() {
            None => Error::new("this formula ends too early"),
            Some(Token {
                lexeme: Lexeme::Fault(error),
                ..
            }) => error.clone(),
            Some(token) if PROGRAM_WORDS.contains(&token.word()) => not_data(),
            Some(token) if token.symbol() == "..." => {
                Error::new("the dots stand for terms that are left out")
            }
            Some(token) => Error::new(format!(
                "unexpected `{}`",
                excerpt(self.reader.source.slice(token.span))
            )),
        };
        self.reader.refuse(error, self.here())
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > max_nesting() + 1 {
            self.reader.refuse(nesting_error(), self.here())
        } else {
            Ok(())
        }
    }

    /// Formulas between commas, up to a closing bracket, or with `""` up to the end.
    fn items(&mut self, closing: &str) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        let mut rows = Vec::new();
        let is_done = |this: &mut Self| {
            if closing.is_empty() {
                this.peek().is_none()
            } else {
                this.take(closing)
            }
        };
        while !is_done(self) {
            items.push(self.expression()?);
            if is_done(self) {
                break;
            }
            // PARI writes a matrix as [a, b; c, d].
            if closing == "]" && self.reader.wants_matrices() && self.take(";") {
                rows.push(list_of(std::mem::take(&mut items)));
                continue;
            }
            if self.is_at_range() {
                self.at += 1;
            } else if !self.take(",") {
                return self.unexpected();
            }
            self.refuse_comma_in_number(closing.is_empty())?;
        }
        if rows.is_empty() {
            return Ok(items);
        }
        rows.extend((!items.is_empty()).then(|| list_of(items)));
        Ok(rows)
    }

    /// Refuses a comma that could belong to a number, as in 1,000 or 1,5.
    fn refuse_comma_in_number(&self, outside_brackets: bool) -> Result<()> {
        let Some([before, comma, after]) = self.tokens.get(self.at - 2..=self.at) else {
            return Ok(());
        };
        let digits = self.reader.source.slice(after.span);
        let is_tight =
            before.is_number() && after.is_number() && comma.gap.max(after.gap) == Gap::None;
        if is_tight && (outside_brackets || digits.len() > 1 && digits.starts_with('0')) {
            let error =
                Error::new("this comma could stand inside a number, or between two formulas");
            let hint = "remove it from a number, or put a space after it";
            return self
                .reader
                .refuse(error.with_hint(hint), before.span.to(after.span));
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<Expr> {
        let mut result = self.sum()?;
        if self.take("=") || self.take("==") {
            result = pair(Kind::Equation, result, self.sum()?);
        } else if self.take("$") {
            result = pair(Kind::Repeat, result, self.sum()?);
        } else if matches!(self.symbol(), ">" | "≥") {
            let relation = match self.take(">") && !self.take("=") {
                true => Relation::Greater,
                false => Relation::AtLeast,
            };
            self.take("≥");
            let start = result.span;
            let bound = [(relation, self.sum()?)];
            result = self.since(start, Kind::Compare(Box::new(result), bound.into()));
        }
        if self.peek().is_some_and(|token| token.word() == "mod") {
            self.at += 1;
            result = pair(Kind::Mod, result, self.sum()?);
        }
        Ok(result)
    }

    fn sum(&mut self) -> Result<Expr> {
        let first = self.product()?;
        if !matches!(self.symbol(), "+" | "-") {
            return Ok(first);
        }
        let start = first.span;
        let mut terms = vec![(Sign::Plus, first)];
        while let symbol @ ("+" | "-") = self.symbol() {
            self.reader.context.check()?;
            self.at += 1;
            self.refuse_repeated_minus()?;
            terms.push((
                if symbol == "+" {
                    Sign::Plus
                } else {
                    Sign::Minus
                },
                self.product()?,
            ));
        }
        Ok(self.since(start, Kind::Sum(terms.into())))
    }

    /// Refuses a minus on both sides of a line break, since a paper may repeat the sign there.
    fn refuse_repeated_minus(&self) -> Result<()> {
        let [first, second, ..] = &self.tokens[self.at - 1..] else {
            return Ok(());
        };
        let both = first.span.to(second.span);
        if first.symbol() == "-"
            && second.symbol() == "-"
            && (second.gap >= Gap::Line || self.reader.source.slice(both).contains("\\\\"))
        {
            let error = Error::new(
                "this minus could repeat the one that ends the line above, or cancel it",
            );
            let hint = "delete one if it is repeated, or write `+` for both";
            return self.reader.refuse(error.with_hint(hint), second.span);
        }
        Ok(())
    }

    fn product(&mut self) -> Result<Expr> {
        let start = self.here();
        let mut factors = vec![(Join::Times, self.factor(false)?)];
        while let Some(next) = self.peek() {
            let join = match &next.lexeme {
                Lexeme::Symbol("*") => Join::Times,
                Lexeme::Symbol("/") => Join::Over,
                Lexeme::Name(name) if &**name == "mod" || self.is_at_range() => break,
                Lexeme::Symbol("(" | "[") | Lexeme::Name(_) | Lexeme::Number(_) => Join::Beside,
                _ => break,
            };
            self.at += usize::from(join != Join::Beside);
            let mut factor = self.factor(false)?;
            if join == Join::Beside {
                factor = self.beside(&factors[factors.len() - 1].1, next, factor)?;
            }
            factors.push((join, factor));
        }
        Ok(match factors.len() {
            1 => factors.remove(0).1,
            _ => self.since(start, Kind::Product(factors.into())),
        })
    }

    /// Checks a factor that follows another with no sign between them.
    fn beside(&self, before: &Expr, first: &Token, factor: Expr) -> Result<Expr> {
        let span = before.span.to(first.span);
        let is_tag = |expr: &Expr| matches!(&expr.kind, Kind::Group(inner) if matches!(inner.kind, Kind::Number(_)));
        if first.is_number() {
            let error = match self.reader.source.slice(before.span).ends_with(|c: char| c.is_ascii_digit()) {
                true => Error::new("two numbers stand side by side").with_hint(
                    "write `*` to multiply them, or remove the space to join them; exponents on a line of their own are not read, so print on one line, as `lprint` does",
                ),
                false => Error::new("a number after a factor may be a lost exponent")
                    .with_hint("write `^` before it for a power, or `*` for a product"),
            };
            return self.reader.refuse(error, span);
        }
        if first.gap > Gap::None && (is_tag(before) || is_tag(&factor)) {
            let error =
                Error::new("a number in brackets could be a factor, or the number of the formula");
            let place = if is_tag(before) {
                before.span
            } else {
                factor.span
            };
            return self.reader.refuse(
                error.with_hint("write `*` beside a factor, and delete a formula's number"),
                place,
            );
        }
        // A paper groups with square brackets too.
        Ok(match factor.kind {
            Kind::List(items)
                if matches!(
                    &*items,
                    [Expr {
                        kind: Kind::Sum(_),
                        ..
                    }]
                ) =>
            {
                Expr {
                    kind: Kind::Group(Box::new(items.into_vec().remove(0))),
                    span: factor.span,
                }
            }
            _ => factor,
        })
    }

    fn factor(&mut self, in_exponent: bool) -> Result<Expr> {
        let (depth, start) = (self.depth, self.here());
        self.descend()?;
        let result = if self.take("+") {
            self.factor(in_exponent)?
        } else if self.take("-") {
            let operand = self.factor(in_exponent)?;
            self.since(start, Kind::Negate(Box::new(operand)))
        } else {
            let base = self.operand(in_exponent)?;
            match self.take("^")
                || base.name().is_some_and(|name| &**name == "D") && self.take("@@")
            {
                true => pair(Kind::Power, base, self.factor(true)?),
                false => base,
            }
        };
        self.depth = depth;
        Ok(result)
    }

    fn operand(&mut self, in_exponent: bool) -> Result<Expr> {
        let start = self.here();
        let mut result = self.primary()?;
        // In x^n(x + 1) the bracket is the next factor; in x^ZZ(2) it is not.
        let mut takes_brackets = result
            .name()
            .is_some_and(|name| !in_exponent || name.chars().count() > 1);
        while let Some(next) = self.peek() {
            let is_suffix = match next.symbol() {
                // A number in brackets, after a space, is left to `beside`.
                "(" if next.gap > Gap::None
                    && matches!(&self.tokens[self.at + 1..], [n, close, ..] if n.is_number() && close.symbol() == ")") =>
                {
                    takes_brackets
                        && result
                            .name()
                            .is_some_and(|name| name.len() > 2 && &**name != "theta")
                }
                "(" | "[" => takes_brackets,
                "!" => result.name().is_some(),
                "." => self
                    .tokens
                    .get(self.at + 1)
                    .is_some_and(|field| field.gap == Gap::None && field.symbol().is_empty()),
                _ => matches!(next.lexeme, Lexeme::Primes(_)) && !in_exponent,
            };
            if !is_suffix {
                break;
            }
            self.at += 1;
            let operand = Box::new(result);
            let arguments = |items: Vec<Expr>| {
                items
                    .into_iter()
                    .map(|value| Argument { name: None, value })
                    .collect()
            };
            let kind = match next.lexeme {
                Lexeme::Primes(order) => Kind::Derivative(operand, order),
                Lexeme::Symbol("(") => {
                    match (operand.name(), <Box<[Expr; 2]>>::try_from(self.items(")")?)) {
                        // Maple's `lprint` writes x$2 as `$`(x, 2).
                        (Some(name), Ok(pair)) if &**name == "$" => Kind::Repeat(pair),
                        (_, items) => Kind::Call(
                            operand,
                            arguments(items.map_or_else(|items| items, |pair| Vec::from(*pair))),
                        ),
                    }
                }
                Lexeme::Symbol("[") => Kind::Index(operand, self.items("]")?.into()),
                // Magma's R!a is Sage's R(a).
                Lexeme::Symbol("!") => Kind::Call(operand, arguments(vec![self.primary()?])),
                _ => {
                    self.at += 1;
                    Kind::Field(
                        operand,
                        self.reader
                            .source
                            .slice(self.tokens[self.at - 1].span)
                            .into(),
                    )
                }
            };
            takes_brackets = next.symbol() != "!";
            result = self.since(start, kind);
            self.descend()?;
        }
        Ok(result)
    }

    fn primary(&mut self) -> Result<Expr> {
        let Some(token) = self.peek() else {
            return self.unexpected();
        };
        self.at += 1;
        let kind = match &token.lexeme {
            Lexeme::Number(n) => Kind::Number(n.clone()),
            Lexeme::Name(name) if !PROGRAM_WORDS.contains(&&**name) => Kind::Name(name.clone()),
            Lexeme::Text(text) => Kind::Text(text.clone()),
            Lexeme::Symbol("(") => {
                let mut items = self.items(")")?;
                match items.len() == 1 && self.tokens[self.at - 2].symbol() != "," {
                    true => Kind::Group(Box::new(items.remove(0))),
                    false => Kind::Tuple(items.into()),
                }
            }
            Lexeme::Symbol("[") => Kind::List(self.items("]")?.into()),
            Lexeme::Symbol("{") if self.key_length().is_some() => self.record()?,
            Lexeme::Symbol("{") => Kind::Tuple(self.items("}")?.into()),
            _ => {
                self.at -= 1;
                return self.unexpected();
            }
        };
        Ok(self.since(token.span, kind))
    }

    /// The number of tokens in the key of a dictionary, such as `"a"` or `(1, 0)`, if one is next.
    fn key_length(&self) -> Option<usize> {
        let rest = &self.tokens[self.at..];
        let length = match rest.first()?.symbol() {
            "(" => 2 + rest[1..].iter().position(|token| token.nesting() != 0)?,
            _ => 1,
        };
        (rest.get(length)?.symbol() == ":").then_some(length)
    }

    fn record(&mut self) -> Result<Kind> {
        let mut fields = Vec::new();
        while let Some(length) = self.key_length() {
            let key = match &self.tokens[self.at].lexeme {
                Lexeme::Text(text) => text.clone(),
                _ => self
                    .reader
                    .source
                    .slice(span_of(&self.tokens[self.at..][..length]))
                    .trim_matches(['(', ')'])
                    .into(),
            };
            self.at += length + 1;
            fields.push((key, self.expression()?));
            if !self.take(",") {
                break;
            }
        }
        if self.take("}") {
            Ok(Kind::Record(fields.into()))
        } else {
            self.unexpected()
        }
    }
}
