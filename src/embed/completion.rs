//! What Tab offers.

use std::collections::BTreeSet;

use crate::builtins::catalogue::EXAMPLES;
use crate::builtins::{self, Builtin, Presence, SUBJECTS, TOPICS};
use crate::eval::Session;
use crate::render::{Token, is_word_part, tokens};
use crate::syntax::KEYWORDS;
use crate::value::Value;

/// Where the end of some input stands.
#[derive(Clone, Copy, Default)]
pub struct Surroundings<'a> {
    /// The name before the innermost open call.
    pub call: Option<&'a str>,
    /// The index of the argument in it, and its name if it has one.
    argument: usize,
    keyword: Option<&'a str>,
    /// The opening quote of an unfinished string.
    quote: Option<usize>,
    in_comment: bool,
}

impl<'a> Surroundings<'a> {
    pub fn of(text: &'a str) -> Self {
        let (mut outer, mut now, mut word) = (Vec::new(), Self::default(), None);
        for (token, range) in tokens(text) {
            let piece = &text[range.clone()];
            now.quote = (token == Token::OpenText).then_some(range.start);
            now.in_comment = token == Token::Comment;
            match (token, piece) {
                (Token::Open, _) => {
                    outer.push(now);
                    if piece == "(" && word.is_some() {
                        now = Self {
                            call: word,
                            ..Self::default()
                        };
                    }
                }
                (Token::Close, _) => now = outer.pop().unwrap_or_default(),
                (Token::Other, ",") => (now.argument, now.keyword) = (now.argument + 1, None),
                (Token::Other, "=") => now.keyword = word,
                (Token::Other, " ") => continue,
                _ => {}
            }
            word = (token == Token::Word).then_some(piece);
        }
        now
    }

    fn builtin(&self) -> Option<&'static Builtin> {
        builtins::find(self.call?)
    }

    /// The strings that the argument takes, if they are few.
    fn choices(&self) -> Vec<&'static str> {
        let parameters = self.builtin().map_or(&[][..], |builtin| builtin.parameters);
        let parameter = match self.keyword {
            Some(name) => parameters.iter().find(|parameter| parameter.name == name),
            None => parameters.get(self.argument),
        };
        match self.call {
            Some("example") => EXAMPLES.iter().map(|example| example.name).collect(),
            _ => parameter.map_or(Vec::new(), |parameter| parameter.choices.into()),
        }
    }
}

/// What may replace the end of a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The byte at which the replaced text starts.
    pub start: usize,
    /// The replacements, in the order of the alphabet.
    pub candidates: Vec<String>,
    /// The line ends in a string that may be a path, whose quote is at `start`. Only a host knows files.
    pub wants_path: bool,
}

impl Session {
    /// The names, fields or choices that may end `line`.
    ///
    /// ```
    /// let completion = dfq::Session::default().complete("1 + is_nilp");
    /// assert_eq!((completion.start, completion.candidates), (4, vec!["is_nilpotent".into()]));
    /// ```
    pub fn complete(&self, line: &str) -> Completion {
        complete(line, self)
    }
}

fn complete(line: &str, session: &Session) -> Completion {
    let around = Surroundings::of(line);
    let choices = around.choices();
    let start = line.trim_end_matches(is_word_part).len();
    // In `2x` the name starts after the number.
    let start = line.len()
        - line[start..]
            .trim_start_matches(|letter: char| letter.is_ascii_digit())
            .len();
    let (before, word) = line.split_at(start);
    let asks_help = around.call == Some("help") || before.trim_end().ends_with('?');
    let (start, candidates): (usize, BTreeSet<String>) = match around.quote {
        _ if around.in_comment => (start, BTreeSet::new()),
        Some(quote) if asks_help => (quote + 1, help_names().collect()),
        Some(quote) if choices.is_empty() => {
            return Completion {
                start: quote,
                candidates: Vec::new(),
                wants_path: true,
            };
        }
        Some(quote) => (
            quote + 1,
            choices
                .iter()
                .map(|choice| format!("{choice}{}", &line[quote..=quote]))
                .collect(),
        ),
        None if asks_help => (start, help_names().collect()),
        None if before.ends_with('.') && !before.ends_with("..") => {
            (start, fields(&before[..start - 1], session))
        }
        None if word.is_empty() => (
            start,
            choices
                .iter()
                .map(|choice| format!("\"{choice}\""))
                .collect(),
        ),
        None => (start, names(around, session)),
    };
    let offered = candidates
        .into_iter()
        .filter(|candidate| candidate.starts_with(&line[start..]));
    Completion {
        start,
        candidates: offered.collect(),
        wants_path: false,
    }
}

fn help_names() -> impl Iterator<Item = String> {
    let subjects = SUBJECTS.iter().map(|subject| subject.name);
    builtins::all()
        .map(|builtin| builtin.name)
        .chain(subjects)
        .chain(TOPICS.iter().map(|topic| topic.name))
        .map(String::from)
}

fn names(around: Surroundings, session: &Session) -> BTreeSet<String> {
    let parameters = around
        .builtin()
        .filter(|_| around.argument > 0)
        .into_iter()
        .flat_map(|builtin| builtin.parameters);
    let keywords = parameters.filter(|parameter| matches!(parameter.presence, Presence::Named(_)));
    let bound = session
        .bindings()
        .map(|(name, _)| &**name)
        .chain(session.variables());
    let fixed = builtins::all()
        .map(|builtin| builtin.name)
        .chain(KEYWORDS)
        .chain(["theta"])
        .map(String::from);
    fixed
        .chain(bound.map(String::from))
        .chain(keywords.map(|parameter| format!("{} = ", parameter.name)))
        .collect()
}

/// The fields of the record that `owner` ends in. If that is not known, as for the variable of a
/// loop, those of every bound record and table.
fn fields(owner: &str, session: &Session) -> BTreeSet<String> {
    let path = &owner[owner
        .trim_end_matches(|letter| is_word_part(letter) || "[].%".contains(letter))
        .len()..];
    let mut steps = path
        .trim_start_matches('[')
        .split('.')
        .map(|step| step.split('[').next().unwrap_or(step));
    let root = steps.next().and_then(|name| {
        if name == "%" {
            session.last()
        } else {
            session.get(name)
        }
    });
    let known = steps.fold(root, |value, name| record(value?)?.get(name));
    let all = || {
        session
            .bindings()
            .map(|(_, value)| value)
            .chain(session.last())
            .collect()
    };
    let owners: Vec<&Value> = known.map_or_else(all, |value| vec![value]);
    owners
        .into_iter()
        .filter_map(record)
        .flat_map(|record| record.fields())
        .map(|(name, _)| name.to_string())
        .collect()
}

/// A record, or the first one of a list.
fn record(mut value: &Value) -> Option<&crate::value::Record> {
    loop {
        match value {
            Value::Record(record) => return Some(record),
            Value::List(list) => value = list.items().first()?,
            _ => return None,
        }
    }
}
