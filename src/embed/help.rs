//! Searching the help, as `?words` does at the prompt.

use crate::builtins::search::{self, Entry};

/// The help on a builtin function or on a part of the language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Page {
    /// What `help` knows it by.
    pub name: &'static str,
    /// The signature of a function, or the name of a topic.
    pub heading: String,
    /// What it means.
    pub text: &'static str,
    /// The cost of a function. It is empty for a topic.
    pub cost: &'static str,
    /// A script that runs in a new session.
    pub example: &'static str,
}

/// The pages for a name, some words, a result of the paper, or a name in Maple or Sage, best first.
/// An empty query gives all of them, in the order of the manual.
///
/// ```
/// assert_eq!(dfq::help::search("Theorem 4")[0].name, "second_order");
/// assert_eq!(dfq::help::search("listtodiffeq")[0].name, "guess");
/// assert!(dfq::help::search("square root").iter().any(|page| page.name == "sqrt"));
/// ```
pub fn search(query: &str) -> Vec<Page> {
    let query = query.trim();
    let found = match query {
        "" => search::entries().collect(),
        _ => [search::named, search::meant, search::matching]
            .map(|find| find(query))
            .concat(),
    };
    let mut pages = Vec::new();
    for page in found.into_iter().flat_map(pages_of) {
        if !pages.contains(&page) {
            pages.push(page);
        }
    }
    pages
}

/// A line to show above the pages, if the query names a result of the paper or something of
/// another system.
///
/// ```
/// assert!(dfq::help::remark("nops").unwrap().contains("len(v)"));
/// assert_eq!(dfq::help::remark("curvature"), None);
/// ```
pub fn remark(query: &str) -> Option<String> {
    search::remark(query).filter(|_| search::named(query.trim()).is_empty())
}

/// A subject stands for its functions.
fn pages_of(entry: Entry) -> Vec<Page> {
    let (heading, cost, example) = match entry {
        Entry::Builtin(builtin) => (builtin.signature(), builtin.cost, builtin.example),
        Entry::Topic(topic) => (topic.name.into(), "", topic.example),
        Entry::Subject(subject) => {
            let functions = subject.builtins.iter().map(Entry::Builtin);
            return functions.flat_map(pages_of).collect();
        }
    };
    vec![Page {
        name: entry.name(),
        heading,
        text: entry.text(),
        cost,
        example,
    }]
}
