//! The messages and hints for text that the grammar refuses.

use pest::error::{ErrorVariant, InputLocation};

use super::error::{Error, excerpt};
use super::{Builder, Rule};

/// Habits from other languages, by the text at which the parser stops.
const HABITS: [(&str, &str); 18] = [
    (
        ":=",
        "only a name, `[a, b]` or `f(a, b)` can be assigned to",
    ),
    (
        "=",
        "write `==` to compare; only a name, `[a, b]` or `f(a, b)` can be assigned to",
    ),
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("!", "write `not c` to negate, or `factorial(n)`"),
    (
        "%",
        "`%` is the last result; write `a mod p`, or `irem(a, n)` for an integer remainder",
    ),
    (
        "//",
        "a comment starts with `#`; `rdiv` divides with remainder",
    ),
    (
        "/",
        "a comment starts with `#`; `rdiv` divides with remainder",
    ),
    ("->", "define a function as `f(a) := a^2`"),
    ("+=", "write it out, as in `s := s + 1`"),
    ("-=", "write it out, as in `s := s - 1`"),
    ("*=", "write it out, as in `s := s*2`"),
    ("[:", "a slice reads `v[0..9]`, or `v[10..]`"),
    ("\\", "a backslash joins lines only at the very end of one"),
    (
        ",",
        "commas separate the items of a list `[a, b]`, and arguments",
    ),
    (
        "{",
        "a record reads {name: value}, a block follows `for`, `while`, `if` or `f(a) :=`, and exponents take round brackets",
    ),
    ("else", "`else` follows the `}` of an `if`"),
    (
        "'",
        "`y'` is a derivative only inside `ode(…)`, and only of its one unknown; use `diff(f)`",
    ),
];

const AFTER_BLOCK: (&str, &str) = (
    "}",
    "a block ends its statement; to compute with an `if`, put it in round brackets",
);

impl Builder<'_> {
    pub(super) fn complain(&self, failure: &pest::error::Error<Rule>) -> Error {
        let (InputLocation::Pos(stop) | InputLocation::Span((stop, _))) = failure.location;
        let expects = |rule| matches!(&failure.variant, ErrorVariant::ParsingError { positives, .. } if positives.contains(&rule));
        let text = &self.layout.text;
        let rest = text[stop..].trim_start_matches([' ', '\t']);
        let start = text.len() - rest.len();
        let token = first_token(rest);
        let line = text[..start].rsplit('\n').next().unwrap_or("").trim_start();
        let wants_value = [
            Rule::expression,
            Rule::negation,
            Rule::factor,
            Rule::product,
            Rule::number,
            Rule::monomial,
            Rule::sum,
        ]
        .into_iter()
        .any(expects)
            && !expects(Rule::times);

        let (error, span) = if token.is_empty() {
            let end = text[..start].trim_end().len();
            let last = text[..end]
                .char_indices()
                .next_back()
                .map_or(0, |(at, _)| at);
            let missing = if wants_value {
                "a value must follow"
            } else {
                "more must follow"
            };
            (
                Error::new(format!("the statement ends too early: {missing}")),
                self.layout.span(last, end),
            )
        } else {
            let shown = match token.chars().next() {
                Some(c) if !c.is_ascii_graphic() && !c.is_alphanumeric() => {
                    format!("`{}` (U+{:04X})", excerpt(token), u32::from(c))
                }
                _ => format!("`{}`", excerpt(token)),
            };
            let message = if wants_value {
                format!("expected a value, found {shown}")
            } else {
                format!("unexpected {shown}")
            };
            (
                Error::new(message),
                self.layout.span(start, start + token.len()),
            )
        };
        // The parser may have stopped in the middle of a habit, as after the `+` of `+=`.
        let is_under_way = |habit: &str| {
            let (first, others) = habit.split_at(1);
            !others.is_empty() && line.ends_with(first) && rest.starts_with(others)
        };
        let habit = HABITS
            .iter()
            .find(|(habit, _)| is_under_way(habit))
            .or_else(|| {
                HABITS.iter().find(|(habit, _)| {
                    *habit == token || !habit.starts_with('e') && rest.starts_with(habit)
                })
            });
        let goes_on = token == "mod" || token.starts_with(['+', '-', '*', '^', '<', '>']);
        let habit = habit.or((goes_on && line.trim_end().ends_with('}')).then_some(&AFTER_BLOCK));
        let hint = habit.map(|&(_, hint)| hint).or(match first_token(line) {
            "for" => Some("a loop reads `for name in list { … }`"),
            _ if token == "for" => {
                Some("a list is built in square brackets, as in `sum([k for k in 1..3])`")
            }
            "while" => Some("a loop reads `while c { … }`"),
            "if" => Some("a condition reads `if c { … } else { … }`"),
            "var" => Some("declare a variable as `var w`"),
            _ => None,
        });
        hint.into_iter()
            .fold(error, Error::with_hint)
            .at(self.source, span)
    }
}

/// A word, `:=`, or one character; nothing at the end of a line.
fn first_token(rest: &str) -> &str {
    let word = rest
        .find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(rest.len());
    match rest.chars().next() {
        None | Some('\n') => "",
        Some(_) if word > 0 => &rest[..word],
        Some(_) if rest.starts_with(":=") => ":=",
        Some(c) => &rest[..c.len_utf8()],
    }
}
