//! Finding the pages of the help: by name, by a result of the paper, by another system's name, or
//! by words.

use super::foreign::Counterpart;
use super::{Builtin, PAPER, SUBJECTS, SYNONYMS, Subject, TOPICS, Topic, all, find, hints};

/// Words that say nothing about what is sought.
const FILLERS: [&str; 14] = [
    "a", "an", "and", "by", "do", "for", "how", "i", "in", "is", "of", "the", "to", "with",
];

/// Two words are forms of one if they share this many first letters,
const SHORTEST_STEM: usize = 4;

/// and neither has more than this many after those, as in `nilpotent` and `nilpotence`.
const LONGEST_ENDING: usize = 3;

/// What the help has a page on.
#[derive(Clone, Copy)]
pub enum Entry {
    Builtin(&'static Builtin),
    Subject(&'static Subject),
    Topic(&'static Topic),
}

impl Entry {
    pub fn name(self) -> &'static str {
        match self {
            Entry::Builtin(builtin) => builtin.name,
            Entry::Subject(subject) => subject.name,
            Entry::Topic(topic) => topic.name,
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Entry::Builtin(builtin) => builtin.summary,
            Entry::Subject(subject) => subject.summary,
            Entry::Topic(topic) => topic.text,
        }
    }

    /// The first sentence of the text.
    pub fn brief(self) -> &'static str {
        let text = self.text();
        text.find(". ").map_or(text, |end| &text[..=end])
    }
}

/// The builtins and then the topics, in the order of the manual.
pub fn entries() -> impl Iterator<Item = Entry> {
    all()
        .map(Entry::Builtin)
        .chain(TOPICS.iter().map(Entry::Topic))
}

/// The pages of exactly this name. It can be both a function and a subject.
pub fn named(name: &str) -> Vec<Entry> {
    let subject = SUBJECTS
        .iter()
        .find(|subject| subject.name.eq_ignore_ascii_case(name));
    let topic = TOPICS
        .iter()
        .find(|topic| topic.name == name || topic.aliases.contains(&name));
    let pages = [
        find(name).map(Entry::Builtin),
        subject.map(Entry::Subject),
        topic.map(Entry::Topic),
    ];
    pages.into_iter().flatten().collect()
}

fn words(text: &str) -> Vec<String> {
    let parts = text.split(|c: char| !c.is_alphanumeric());
    let parts = parts.filter(|word| !word.is_empty());
    parts.map(str::to_lowercase).collect()
}

/// The statement and the functions of a result of the paper, such as `Theorem 4` or `thm4`.
fn result_of_the_paper(query: &str) -> Option<(String, &'static [&'static str])> {
    let query = words(query).concat();
    let (kind, number) = query.split_at(query.find(|c: char| c.is_ascii_digit())?);
    let kind = if kind == "thm" { "theorem" } else { kind };
    let (title, statement, functions) = PAPER.iter().find(|(title, ..)| {
        matches!(&words(title)[..], [word, n] if kind.len() > 1 && word.starts_with(kind) && n == number)
    })?;
    let text = format!("{title} of Bostan and Schost (2009): {statement}");
    Some((text, functions))
}

/// The last part of a qualified name, such as `DEtools[expsols]`, `gfun:-listtorec` or `L.to_S()`.
fn unqualified(query: &str) -> &str {
    let name = query.trim().trim_end_matches(['(', ')', ']']);
    name.rsplit(['[', '-', '.']).next().unwrap_or(name)
}

/// What to say of a query that names a result of the paper, or something of another system.
pub fn remark(query: &str) -> Option<String> {
    if let Some((statement, _)) = result_of_the_paper(query) {
        return Some(statement);
    }
    let name = unqualified(query);
    hints::from_other_systems(name).map(|hint| format!("For `{name}`, {hint}."))
}

/// The pages that a query means, though it is not their name.
pub fn meant(query: &str) -> Vec<Entry> {
    let builtins = |names: &[&str]| {
        names
            .iter()
            .filter_map(|name| find(name))
            .collect::<Vec<_>>()
    };
    let counterpart = Counterpart::of(unqualified(query)).and_then(Counterpart::function);
    let functions = match result_of_the_paper(query) {
        Some((_, names)) => builtins(names),
        None => builtins(counterpart.as_slice()),
    };
    if !functions.is_empty() {
        return functions.into_iter().map(Entry::Builtin).collect();
    }
    let words = words(query);
    let name = words.join("_");
    let synonym = SYNONYMS.iter().find(|(theirs, _)| *theirs == name);
    let spellings = [
        synonym.map_or(&*name, |(_, ours)| ours),
        &words.join(" "),
        &format!("{name}s"),
        name.strip_suffix('s').unwrap_or(&name),
    ];
    let mut pages = spellings.into_iter().map(named);
    pages.find(|pages| !pages.is_empty()).unwrap_or_default()
}

fn are_alike(a: &str, b: &str) -> bool {
    let stem = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    a == b || stem >= SHORTEST_STEM && stem + LONGEST_ENDING >= a.len().max(b.len())
}

/// The pages that hold all the words of a query, or if there are none, those whose names or
/// synonyms hold some of them. A word counts most in a name, and least after the first sentence.
pub fn matching(query: &str) -> Vec<Entry> {
    let mut sought = words(query);
    sought.retain(|word| !FILLERS.contains(&word.as_str()));
    let weights = |entry: Entry| -> Vec<usize> {
        let synonyms = SYNONYMS.iter().filter(|(_, ours)| *ours == entry.name());
        let names = synonyms.fold(entry.name().to_owned(), |all, (name, _)| all + " " + name);
        let places = [entry.text(), entry.brief(), &names].map(words);
        let weight = |word: &String| {
            let holds = |place: &Vec<String>| place.iter().any(|other| are_alike(word, other));
            places.iter().rposition(holds).map_or(0, |at| at + 1)
        };
        sought.iter().map(weight).collect()
    };
    let mut found: Vec<_> = entries().map(|entry| (entry, weights(entry))).collect();
    let holds_all = |weights: &[usize]| !weights.is_empty() && !weights.contains(&0);
    let is_strict = found.iter().any(|(_, weights)| holds_all(weights));
    found.retain(|(_, weights)| match is_strict {
        true => holds_all(weights),
        false => weights.contains(&3),
    });
    found.sort_by_key(|(_, weights)| std::cmp::Reverse(weights.iter().sum::<usize>()));
    found.into_iter().map(|(entry, _)| entry).collect()
}
