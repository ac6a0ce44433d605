//! What kind of statement some tokens are.

use super::tokens::{Gap, Lexeme, Token};

/// Commands that cannot change what a file means.
const HARMLESS: [&str; 17] = [
    "with",
    "interface",
    "kernelopts",
    "print",
    "printf",
    "lprint",
    "show",
    "pretty_print",
    "latex",
    "assert",
    "Print",
    "Needs",
    "quit",
    "exit",
    "SetColumns",
    "SetAutoColumns",
    "init_printing",
];

/// The types of FriCAS whose values are numbers, functions and operators over Q.
const TYPES: [&str; 16] = [
    "LODO",
    "LODO1",
    "LODO2",
    "LinearOrdinaryDifferentialOperator",
    "LinearOrdinaryDifferentialOperator1",
    "LinearOrdinaryDifferentialOperator2",
    "UP",
    "UnivariatePolynomial",
    "FRAC",
    "Fraction",
    "INT",
    "Integer",
    "POLY",
    "Polynomial",
    "EXPR",
    "Expression",
];

/// The label of an entry is short. This bounds the search for its `=`.
const LONGEST_HEAD: usize = 64;

/// What stands before the formula of a statement.
#[derive(Clone, Copy)]
pub enum Head<'t> {
    Bare,
    /// `'label', …`
    Label(&'t str),
    /// `name := …`, `dop[1, 0] = …` or `dop.1.2 := …`, with the symbol: it may be `+=`.
    Assignment(&'t [Token], &'static str),
    /// `a, b = …`
    Unpacking(&'t [Token]),
    /// `R.<x> = …` or `R<x> := …`: the ring, and the tokens between `<` and `>`.
    Ring(&'t Token, &'t [Token]),
    /// FriCAS's `name : type := …`
    Typed(&'t Token, &'t [Token]),
}

pub fn is_type(word: &str) -> bool {
    TYPES.contains(&word)
}

/// The head of the statement that `tokens` starts with, and its length.
pub fn head(tokens: &[Token]) -> (Head<'_>, usize) {
    let symbol = |at: usize| tokens.get(at).map_or("", Token::symbol);
    match tokens.first().map(|token| &token.lexeme) {
        Some(Lexeme::Text(label)) if matches!(symbol(1), "," | ":") => {
            return (Head::Label(label), 2);
        }
        Some(Lexeme::Name(_) | Lexeme::Symbol("(" | "[")) => {}
        _ => return (Head::Bare, 0),
    }
    let on_line = (1..tokens.len().min(LONGEST_HEAD))
        .take_while(|&at| tokens[at].gap < Gap::Line && symbol(at) != ";");
    let becomes = on_line
        .into_iter()
        .find(|&at| matches!(symbol(at), ":=" | "=" | "+=" | "-=" | "*="));
    let found = becomes.and_then(|at| {
        let target = &tokens[..at];
        let head = match target {
            [ring, open, generators @ .., close]
                if open.symbol() == "<" && close.symbol() == ">" =>
            {
                Head::Ring(ring, generators)
            }
            [ring, _, open, generators @ .., close]
                if open.symbol() == "<" && close.symbol() == ">" =>
            {
                Head::Ring(ring, generators)
            }
            [name, colon, kind @ ..] if colon.symbol() == ":" && symbol(at) == ":=" => {
                Head::Typed(name, kind)
            }
            _ if is_label(target) => Head::Assignment(target, symbol(at)),
            _ if is_unpacking(target) => Head::Unpacking(target),
            _ => return None,
        };
        Some((head, at + 1))
    });
    match found {
        Some(found) => found,
        None if symbol(1) == ":" && tokens[0].name().is_some() => {
            (Head::Assignment(&tokens[..1], ":="), 2)
        }
        None => (Head::Bare, 0),
    }
}

fn is_label(target: &[Token]) -> bool {
    let Some((first, mut rest)) = target.split_first() else {
        return false;
    };
    while let Some(next) = rest.first() {
        let length = match next.symbol() {
            "." if rest.len() > 1 => 2,
            "[" => match rest.iter().position(|token| token.symbol() == "]") {
                Some(close) => close + 1,
                None => return false,
            },
            _ => return false,
        };
        rest = &rest[length..];
    }
    first.name().is_some() && !(target.len() > 1 && matches!(first.word(), "D" | "Derivative"))
}

/// Whether these are names between commas, as in `a, b` or `R, (x, y)`.
fn is_unpacking(target: &[Token]) -> bool {
    let is_part =
        |token: &Token| token.name().is_some() || token.nesting() != 0 || token.symbol() == ",";
    let is_product = |pair: &[Token]| {
        pair[0].ends_operand() && (pair[1].name().is_some() || pair[1].nesting() > 0)
    };
    target.iter().all(is_part)
        && target.iter().any(|token| token.symbol() == ",")
        && !target.windows(2).any(is_product)
}

/// Whether a statement is a docstring, an import, or a command that only prints.
pub fn is_harmless(tokens: &[Token]) -> bool {
    let first = tokens[0].word();
    let command = matches!(first, "from" | "import") || HARMLESS.contains(&first);
    let injects = tokens.len() == 5 && tokens[2].word() == "inject_variables";
    let is_metadata = first.starts_with("__") && first.ends_with("__");
    tokens.iter().all(Token::is_text)
        || injects
        || is_metadata
        || command && matches!(head(tokens).0, Head::Bare)
}

/// Whether a statement is no formula, so that the line below is no part of it.
pub fn is_setup(tokens: &[Token]) -> bool {
    let declares = |token: &Token| {
        matches!(
            token.word(),
            "DifferentialOperators"
                | "OreAlgebra"
                | "PolynomialRing"
                | "var"
                | "restart"
                | "_Envdiffopdomain"
        )
    };
    is_harmless(tokens)
        || matches!(head(tokens).0, Head::Ring(..))
        || tokens.iter().take(LONGEST_HEAD).any(declares)
}
