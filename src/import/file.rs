//! A file of operators: which entries are operators, and their names.

use super::derivatives::for_each_node;
use super::entries::{Catalogue, Entry, Origin};
use super::evaluation::is_symbol_name;
use super::names::Meaning;
use super::statements::{Head, head, is_setup};
use super::tokens::{Gap, Lexeme, Token, scan};
use super::{Layout, Reader, latex, lines};
use crate::syntax::error::excerpt;
use crate::syntax::tree::Kind;
use crate::syntax::{Error, ErrorKind, Place, Result, quote};
use crate::value::Value;

/// One of these begins some command of any operator in LaTeX.
const TEX_COMMANDS: [&str; 14] = [
    "frac", "dfrac", "tfrac", "theta", "Theta", "vartheta", "delta", "partial", "left", "begin",
    "cdot", "times", "math", "pmod",
];

pub struct DataFile<'a> {
    reader: &'a Reader<'a>,
    catalogue: Catalogue<'a>,
}

impl<'a> DataFile<'a> {
    pub fn parse(reader: &'a Reader<'a>) -> Result<DataFile<'a>> {
        let source = &reader.source;
        let (tokens, headings) = scan(reader, 0..source.text().len())?;
        if is_latex(reader, &tokens) {
            let tokens = latex::scan_file(reader)?;
            let mut catalogue = Catalogue::new(reader, &tokens);
            catalogue.is_typeset = true;
            catalogue.add(&tokens, None)?;
            return Ok(DataFile { reader, catalogue });
        }
        let mut catalogue = Catalogue::new(reader, &tokens);
        let mut headings = headings.into_iter().peekable();
        let mut previous_end = 0;
        let mut at_prompt = false;
        let mut in_old_answer = false;
        let mut statements = lines::statements(reader, &tokens)?
            .into_iter()
            .map(|range| &tokens[range])
            .peekable();
        while let Some(statement) = statements.next() {
            reader.context.check()?;
            if statement[0].gap >= Gap::Line {
                at_prompt = statement[0].gap == Gap::Prompt;
            }
            in_old_answer &= statement[0].gap < Gap::Blank;
            if in_old_answer {
                continue;
            }
            if at_prompt
                && statements
                    .peek()
                    .is_some_and(|next| is_answer(statement, next))
            {
                in_old_answer = !catalogue.add_question(statement)?;
                continue;
            }
            let mut label = None;
            while let Some(heading) =
                headings.next_if(|heading| heading.range().start < statement[0].span.range().start)
            {
                let text = source.slice(heading).trim_start_matches('#').trim();
                if heading.range().start >= previous_end && !text.is_empty() {
                    label = Some(text);
                }
            }
            let count = catalogue.entries.len();
            catalogue.add(statement, label)?;
            if catalogue.entries.len() > count {
                previous_end = statement[statement.len() - 1].span.range().end;
            }
        }
        for (name, _) in &reader.options.names {
            if !catalogue.names.is_mentioned(name) && !catalogue.entries.iter().all(Entry::is_list)
            {
                reader.note(format!(
                    "`names` gives `{name}`, which {} does not use",
                    source.name()
                ));
            }
        }
        Ok(DataFile { reader, catalogue })
    }

    fn entries(&self) -> &[Entry] {
        &self.catalogue.entries
    }

    pub fn value(&mut self, index: usize) -> Result<Value> {
        self.catalogue.value(index)
    }

    /// The label of an entry; for one without, its position from 1.
    pub fn label(&self, index: usize) -> String {
        self.entries()[index]
            .label
            .clone()
            .unwrap_or_else(|| (index + 1).to_string())
    }

    /// The entry with a label, whatever its spaces. Of several assignments it is the last.
    /// `nearest` offers a label for one that is misspelt.
    pub fn find(
        &self,
        label: &str,
        nearest: impl Fn(&[String]) -> Option<String>,
    ) -> Result<usize> {
        let squeezed = |text: &str| {
            text.split_whitespace()
                .collect::<String>()
                .replace('\'', "\"")
        };
        let labels: Vec<_> = (0..self.entries().len())
            .map(|index| self.label(index))
            .collect();
        let mut matches: Vec<_> = (0..labels.len())
            .filter(|&index| labels[index] == label)
            .collect();
        if matches.is_empty() {
            matches.extend(
                (0..labels.len()).filter(|&index| squeezed(&labels[index]) == squeezed(label)),
            );
        }
        let file = self.reader.source.name();
        let shown = excerpt(label);
        match matches[..] {
            [only] => Ok(only),
            [.., last] if self.entries()[last].origin == Origin::Reassigned => Ok(last),
            [_, ..] => Err(Error::new(format!(
                "{file} has {} operators named \"{shown}\"",
                matches.len()
            ))
            .with_hint("`read_all` gives them all")),
            [] => Err(
                Error::new(format!("{file} has no operator named \"{shown}\"")).with_hint(
                    nearest(&labels).unwrap_or_else(|| self.some_names(0..labels.len())),
                ),
            ),
        }
    }

    pub fn only_operator(&mut self) -> Result<usize> {
        let mut indices = self.listed(true)?;
        // Functions that have a name of their own stand aside for the one operator.
        let is_aside = |entry: &Entry| {
            !entry.is_differential && entry.origin == Origin::Assigned && entry.value.is_some()
        };
        if let [only] = indices
            .iter()
            .copied()
            .filter(|&index| !is_aside(&self.entries()[index]))
            .collect::<Vec<_>>()[..]
        {
            indices = vec![only];
        }
        match &indices[..] {
            &[only] => Ok(only),
            several => Err(Error::new(format!(
                "{} holds {} operators: name one, or use `read_all`",
                self.reader.source.name(),
                several.len()
            ))
            .with_hint(self.some_names(several.iter().copied()))),
        }
    }

    fn some_names(&self, mut indices: impl Iterator<Item = usize>) -> String {
        let shown: Vec<_> = indices
            .by_ref()
            .take(5)
            .map(|index| quote(&excerpt(&self.label(index))))
            .collect();
        let more = if indices.next().is_some() {
            ", …"
        } else {
            ""
        };
        format!("its names are [{}{more}]", shown.join(", "))
    }

    /// The entries, without the parameters, coefficients and initial values that come with them.
    pub fn operators(&mut self) -> Result<Vec<usize>> {
        self.listed(false)
    }

    /// With `counts_faults`, an assignment that has no value is listed, and is no error yet.
    fn listed(&mut self, counts_faults: bool) -> Result<Vec<usize>> {
        let has_operator = self.entries().iter().any(|entry| entry.is_differential);
        let only_lists = self
            .entries()
            .iter()
            .all(|entry| entry.is_list() || entry.is_used);
        let mut listed = Vec::new();
        for index in 0..self.entries().len() {
            let entry = &self.entries()[index];
            let is_listed = match entry.origin {
                Origin::Hidden => false,
                _ if entry.is_differential => !self.is_symbol(index),
                _ if entry.is_used && !self.is_repeated(index) => false,
                _ if has_operator => {
                    let is_assigned = entry.origin == Origin::Assigned;
                    match self.is_listed_beside_operators(index) {
                        Err(error)
                            if counts_faults && is_assigned && error.kind == ErrorKind::Failed =>
                        {
                            true
                        }
                        verdict => verdict?,
                    }
                }
                _ if entry.is_list() && !only_lists => {
                    let error = Error::new(
                        "this list could hold the coefficients of an operator, or be other data",
                    );
                    return self.reader.refuse(
                        error
                            .with_hint("name it, as in read(path, name), if it holds coefficients"),
                        entry.span,
                    );
                }
                _ => true,
            };
            listed.extend(is_listed.then_some(index));
        }
        if listed.is_empty() {
            return Err(Error::new(format!(
                "{} holds no operator",
                self.reader.source.name()
            )));
        }
        Ok(listed)
    }

    /// Whether the next entry only shows this one.
    fn is_repeated(&self, index: usize) -> bool {
        self.entries()
            .get(index + 1)
            .is_some_and(|next| next.origin == Origin::Hidden && next.label.is_none())
    }

    /// Whether an entry such as `theta = x*Dx` only names a derivation for the others.
    fn is_symbol(&mut self, index: usize) -> bool {
        let entry = &self.entries()[index];
        let may_be = entry.is_used && entry.label.as_deref().is_some_and(is_symbol_name);
        may_be
            && self
                .value(index)
                .is_ok_and(|value| Meaning::of(value, self.reader.context).is_derivation())
    }

    /// Whether an entry with no derivation counts as an operator of order 0.
    fn is_listed_beside_operators(&mut self, index: usize) -> Result<bool> {
        let entry = &self.entries()[index];
        let (origin, span) = (entry.origin, entry.span);
        if entry.is_list() && origin != Origin::Bare {
            return Ok(false);
        }
        let is_word = entry
            .formula
            .as_ref()
            .is_ok_and(|formula| formula.name().is_some());
        let is_program = origin == Origin::Assigned && self.is_program(entry);
        match (self.value(index), origin) {
            (Ok(value), Origin::Assigned | Origin::Reassigned) => Ok(value.as_scalar().is_none()),
            (Ok(value), Origin::Bare | Origin::Item)
                if (value.as_scalar().is_some() || is_word || self.entries()[index].is_list())
                    && self.reader.options.layout != Layout::Lines =>
            {
                let error = Error::new(
                    "this has no derivation: it could be an operator, or a number, an exponent or other data",
                );
                self.reader.refuse(error.with_hint("name the operator that you want, or pass layout = \"lines\" to take this as one too"), span)
            }
            (Err(error), _) if is_program && error.kind == ErrorKind::Failed => {
                if self.reader.has_enough_notes() {
                    return Ok(false);
                }
                let (line, _) = Place {
                    source: self.reader.source.clone(),
                    span,
                }
                .line_and_column();
                self.reader.note(format!(
                    "{}:{line}: `{}` is left out, since it is no formula",
                    self.reader.source.name(),
                    excerpt(&self.label(index))
                ));
                Ok(false)
            }
            (value, _) => value.map(|_| true),
        }
    }

    /// Whether an entry has more than arithmetic: a string, a decimal, a call or a list.
    fn is_program(&self, entry: &Entry) -> bool {
        let Ok(formula) = &entry.formula else {
            return true;
        };
        let mut found = false;
        for_each_node(formula, &mut |node| {
            found |= match &node.kind {
                Kind::Call(callee, _) => callee.name().is_none_or(|name| name.chars().count() > 2),
                Kind::Name(name) => matches!(&**name, "None" | "True" | "False" | "true" | "false"),
                kind => matches!(
                    kind,
                    Kind::Text(_) | Kind::Field(..) | Kind::List(_) | Kind::Record(_)
                ),
            }
        });
        found
    }
}

/// Whether a statement is what the system printed for a name or a call at its prompt.
fn is_answer(question: &[Token], answer: &[Token]) -> bool {
    let is_bare = |statement| matches!(head(statement).0, Head::Bare) && !is_setup(statement);
    let asks = lines::is_name_or_call(question);
    answer[0].gap == Gap::Line
        && question[0].name().is_some()
        && asks
        && is_bare(question)
        && is_bare(answer)
}

/// Whether a file has a command or an exponent of TeX, outside its comments and strings.
fn is_latex(reader: &Reader, tokens: &[Token]) -> bool {
    tokens.windows(2).any(|pair| match pair[0].lexeme {
        Lexeme::Fault(_) => {
            reader.source.slice(pair[0].span) == "\\"
                && pair[0].span.range().end == pair[1].span.range().start
                && TEX_COMMANDS
                    .iter()
                    .any(|command| pair[1].word().starts_with(command))
        }
        _ => pair[0].symbol() == "^" && pair[1].symbol() == "{",
    })
}
