//! The memory that parsing will take, estimated first: the parser cannot stop halfway.

use super::error::{Error, Result};
use crate::arith::Context;

/// The bytes of the two tokens that pest keeps for a rule, in a vector that doubles as it grows.
const PAIR_BYTES: f64 = 2.0 * 2.0 * 40.0;

/// The bytes of the part of the tree that holds a number or a name.
const OPERAND_BYTES: f64 = 80.0;

/// The cost of the rules from `statement` down to `sum`, which every expression goes through.
const EXPRESSION_PAIRS: usize = 8;

/// An upper bound on the memory that parsing takes for one byte of text.
const MOST_PER_BYTE: f64 = 16.0 * PAIR_BYTES;

/// Refuses a text, as the layout left it, that could not be parsed within the budget.
pub fn reserve(name: &str, text: &str, context: &Context) -> Result<()> {
    if text.len() as f64 * MOST_PER_BYTE <= context.max_memory() as f64 {
        return Ok(());
    }
    context
        .reserve(estimate(text), &format!("parsing {name}"), None)
        .map_err(|error| match Error::from(error) {
            error if error.hint.is_none() => error,
            error => error.with_hint("split it into several files; --max-memory sets the budget"),
        })
}

fn estimate(text: &str) -> f64 {
    let mut pairs = EXPRESSION_PAIRS;
    let mut operands = 0;
    let mut rest = text.as_bytes();
    let mut before = b'\n';
    while !rest.is_empty() {
        let length = rest
            .iter()
            .position(|byte| b"+-()[]{},;:=<>\n".contains(byte))
            .unwrap_or(rest.len());
        let term = &rest[..length];
        let mut after = rest.get(length).copied().unwrap_or(b'\n');
        rest = rest.get(length + 1..).unwrap_or_default();
        if after == b'\n' && matches!(rest.iter().find(|&&byte| byte != b' '), Some(b'+' | b'-')) {
            after = b'+';
        }
        let count = words(term).count();
        operands += count;
        pairs += if b"+-(".contains(&before) && b"+-)".contains(&after) && is_monomial(term) {
            1 + usize::from(count > 0)
        } else {
            1 + 3 * count
        };
        // A blank line, or a break after a sign, starts nothing.
        if after == b'\n' && count == 0 && !b")]}".contains(&before) {
            continue;
        }
        if !b"+-)]}".contains(&after) {
            pairs += EXPRESSION_PAIRS;
        }
        before = after;
    }
    pairs as f64 * PAIR_BYTES + operands as f64 * OPERAND_BYTES + 2.0 * text.len() as f64
}

fn words(term: &[u8]) -> impl Iterator<Item = &[u8]> {
    term.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && *byte != b'%')
        .filter(|word| !word.is_empty())
}

/// Roughly whether the grammar's `monomial` takes the term as one token.
fn is_monomial(term: &[u8]) -> bool {
    let is_atom = |word: &[u8]| word.iter().filter(|byte| !byte.is_ascii_digit()).count() <= 2;
    term.iter()
        .all(|byte| byte.is_ascii_alphanumeric() || b" */^".contains(byte))
        && words(term).all(is_atom)
}

#[cfg(test)]
mod tests {
    use pest::Parser;

    use super::super::{Grammar, Rule};
    use super::*;

    #[test]
    fn the_estimate_follows_the_parser() {
        for item in [
            "3/7*x^12*D^2 + ",
            "3*x^2\n + ",
            "3*x^2 +\n",
            "(x + 1)*(x - 2) + ",
            "abc*theta + ",
            "((((1)))) + ",
            "[[], 1]\n",
            "{p: 2, name: \"zero\"};",
            "f(1, 2):",
            "a := 1\n\n",
            "1 < ",
        ] {
            let text = item.repeat(100) + "1";
            let pairs = Grammar::parse(Rule::script, &text).unwrap().flatten();
            let ratio = estimate(&text) / (pairs.count() as f64 * PAIR_BYTES);
            assert!((0.9..3.0).contains(&ratio), "{item}: {ratio}");
        }
    }
}
