//! Colouring source text, which may be unfinished or wrong.

use std::ops::Range;

use super::paint::{Paint, Role};
use crate::builtins;
use crate::syntax::KEYWORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Word,
    Number,
    Text,
    /// A string that the line does not close.
    OpenText,
    Comment,
    Open,
    Close,
    Other,
}

/// Tokens that cover the whole text.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let rest = &text[at..];
        let first = rest.chars().next()?;
        let run =
            |inside: fn(char) -> bool| rest.find(|letter| !inside(letter)).unwrap_or(rest.len());
        // After an operand an apostrophe is a derivative, as in y''.
        let derivative =
            text[..at].ends_with(|letter: char| letter.is_alphanumeric() || "')".contains(letter));
        let (token, len) = match first {
            '#' => (Token::Comment, run(|letter| letter != '\n')),
            '"' => string(rest, '"'),
            '\'' if !derivative => string(rest, '\''),
            '0'..='9' => (Token::Number, run(|letter| letter.is_ascii_digit())),
            '(' | '[' | '{' => (Token::Open, 1),
            ')' | ']' | '}' => (Token::Close, 1),
            '∂' => (Token::Word, first.len_utf8()),
            _ if first.is_alphabetic() || first == '_' => (Token::Word, run(is_word_part)),
            _ => (Token::Other, first.len_utf8()),
        };
        at += len;
        Some((token, at - len..at))
    })
}

/// Whether a statement only prints a sentence or an empty line. Its echo would say it twice.
pub fn is_narration(statement: &str) -> bool {
    let inside = statement
        .strip_prefix("print(")
        .and_then(|rest| rest.trim_end().strip_suffix(')'));
    inside.is_some_and(|inside| match tokens(inside).next() {
        Some((token, range)) => {
            token == Token::Text && range.end == inside.len() && inside.contains(' ')
        }
        None => true,
    })
}

pub fn is_word_part(letter: char) -> bool {
    letter.is_alphabetic() || letter.is_ascii_digit() || letter == '_'
}

fn string(rest: &str, quote: char) -> (Token, usize) {
    let mut escaped = false;
    for (at, letter) in rest.char_indices().skip(1) {
        match letter {
            '\n' if !escaped => return (Token::OpenText, at),
            _ if letter == quote && !escaped => return (Token::Text, at + 1),
            _ => escaped = letter == '\\' && !escaped,
        }
    }
    (Token::OpenText, rest.len())
}

/// The bracket under or else just before the cursor, and its partner.
fn matched_brackets(text: &str, cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut found) = (Vec::new(), None);
    for (token, range) in tokens(text) {
        if token == Token::Open {
            open.push(range.start);
        } else if token == Token::Close {
            let pair = [open.pop()?, range.start];
            if pair.contains(&cursor) {
                return Some(pair);
            }
            found = found.or(pair.map(|at| at + 1).contains(&cursor).then_some(pair));
        }
    }
    found
}

fn role_of_word(word: &str) -> Option<Role> {
    match word {
        "D" | "Dx" | "Dt" | "Dz" | "dx" | "dt" | "dz" | "theta" | "θ" | "∂" => {
            Some(Role::Derivation)
        }
        "while" | "break" | "continue" => Some(Role::Keyword),
        _ if KEYWORDS.contains(&word) => Some(Role::Keyword),
        _ => builtins::find(word).map(|_| Role::Builtin),
    }
}

/// With a cursor, the brackets at it are marked. A bracket that closes nothing is always.
pub fn highlight(text: &str, cursor: Option<usize>, paint: Paint) -> String {
    if !paint.is_on() {
        return text.into();
    }
    let matched = cursor.and_then(|cursor| matched_brackets(text, cursor));
    let (mut painted, mut open) = (String::new(), Vec::new());
    for (token, range) in tokens(text) {
        let marked = matched
            .filter(|pair| pair.contains(&range.start))
            .map(|_| Role::Bracket);
        let piece = &text[range];
        let role = match token {
            Token::Word => role_of_word(piece),
            Token::Number => Some(Role::Number),
            Token::Text | Token::OpenText => Some(Role::Text),
            Token::Comment => Some(Role::Aside),
            Token::Open => {
                open.push(piece);
                marked
            }
            Token::Close => match (open.pop(), piece) {
                (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => marked,
                _ => Some(Role::Bad),
            },
            Token::Other => None,
        };
        match role {
            Some(role) => painted += &paint.apply(role, piece),
            None => painted += piece,
        }
    }
    painted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_and_comments_have_no_partner() {
        let text = "f(\"\\\")\", [y'']) # )";
        assert_eq!(matched_brackets(text, 1), Some([1, 14]));
        assert_eq!(matched_brackets(text, 14), Some([1, 14]));
        assert_eq!(matched_brackets(text, 10), Some([9, 13]));
        assert_eq!(matched_brackets(text, 5), None);
        assert_eq!(matched_brackets(text, text.len()), None);
    }

    #[test]
    fn colour_changes_no_text() {
        let text = "L := θ² − 2·∂ mod 7 ] # é\n'open";
        let painted = highlight(text, Some(3), Paint::new(true));
        assert_ne!(painted, text);
        assert_eq!(console::strip_ansi_codes(&painted), text);
    }
}
