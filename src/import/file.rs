//! A file of operators or of matrices: which entries are wanted, and their names.

use super::derivatives::for_each_node;
use super::entries::{Catalogue, Entry, EntryOrigin};
use super::evaluation::is_symbol_name;
use super::exports::{ScannedFile, scan_csv, scan_file};
use super::names::Meaning;
use super::statements::{Head, head, is_setup};
use super::tokens::{Gap, Token};
use super::{LineBreaks, Reader, lines, some_of};
use crate::syntax::error::excerpt;
use crate::syntax::tree::Kind;
use crate::syntax::{Error, ErrorKind, Result, quote};
use crate::value::Value;

pub struct DataFile<'a> {
    reader: &'a Reader<'a>,
    catalogue: Catalogue<'a>,
}

impl<'a> DataFile<'a> {
    pub fn parse(reader: &'a Reader<'a>) -> Result<DataFile<'a>> {
        let source = &reader.source;
        let ScannedFile {
            tokens,
            headings,
            is_typeset,
        } = match scan_csv(reader)? {
            Some(table) => table,
            None => scan_file(reader, 0)?,
        };
        let mut catalogue = Catalogue::new(reader, &tokens);
        if is_typeset {
            catalogue.is_typeset = true;
            catalogue.add(&tokens, None)?;
            return Ok(DataFile { reader, catalogue });
        }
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

    /// The word for one of the entries that are wanted, and for several.
    fn nouns(&self) -> (&str, &str) {
        match self.reader.wants_matrices() {
            true => ("matrix", "matrices"),
            false => ("operator", "operators"),
        }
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
        let (noun, nouns) = self.nouns();
        match matches[..] {
            [only] => Ok(only),
            [.., last] if self.entries()[last].origin == EntryOrigin::Reassigned => Ok(last),
            [_, ..] => Err(Error::new(format!(
                "{file} has {} {nouns} named \"{shown}\"",
                matches.len()
            ))
            .with_hint(match self.reader.wants_matrices() {
                true => "rename one in the file",
                false => "`read_all` gives them all",
            })),
            [] => Err(
                Error::new(format!("{file} has no {noun} named \"{shown}\"")).with_hint(
                    nearest(&labels).unwrap_or_else(|| self.some_names(0..labels.len())),
                ),
            ),
        }
    }

    /// The one operator of the file, or its one matrix.
    pub fn only_entry(&mut self) -> Result<usize> {
        let mut indices = self.listed(true)?;
        // A function that is assigned to a name does not count against the file's one operator.
        let is_aside = |entry: &Entry| {
            !entry.is_differential && entry.origin == EntryOrigin::Assigned && entry.value.is_some()
        };
        if let [only] = indices
            .iter()
            .copied()
            .filter(|&index| !is_aside(&self.entries()[index]))
            .collect::<Vec<_>>()[..]
        {
            indices = vec![only];
        }
        self.account_for(&indices);
        let cure = if self.reader.wants_matrices() {
            ""
        } else {
            ", or use `read_all`"
        };
        match &indices[..] {
            &[only] => Ok(only),
            several => Err(Error::new(format!(
                "{} holds {} {}: name one{cure}",
                self.reader.source.name(),
                several.len(),
                self.nouns().1,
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
        let listed = self.listed(false)?;
        self.account_for(&listed);
        Ok(listed)
    }

    /// Notes the entries that are neither `listed` nor a part of another, and those that are listed
    /// though they have no derivation.
    fn account_for(&self, listed: &[usize]) {
        for (index, entry) in self.entries().iter().enumerate() {
            if listed.binary_search(&index).is_err()
                && entry.users == 0
                && entry.origin != EntryOrigin::Hidden
            {
                let text = self.reader.source.slice(entry.span);
                self.reader
                    .leave_out_named(entry.span, entry.label.as_deref().unwrap_or(text));
            }
        }
        let is_function = |&&index: &&usize| {
            !self.entries()[index].is_differential && !self.entries()[index].is_list()
        };
        let functions = listed.iter().filter(is_function);
        let functions: Vec<_> = functions
            .map(|&index| format!("`{}`", excerpt(&self.label(index))))
            .collect();
        if !functions.is_empty() {
            self.reader.note(format!(
                "{} has no derivation in {}, and each such entry is read as a function, of order 0; `operator([p0, p1, …])` builds one operator from its coefficients",
                self.reader.source.name(),
                some_of(functions.into_iter()),
            ));
        }
    }

    /// The positions of the entries that are wanted. With `counts_faults`, an assignment that cannot
    /// be evaluated is listed, so that the caller can report that the file has several.
    fn listed(&mut self, counts_faults: bool) -> Result<Vec<usize>> {
        let has_operator = self.entries().iter().any(|entry| entry.is_differential);
        let only_lists = self
            .entries()
            .iter()
            .all(|entry| entry.is_list() || entry.users > 0);
        let mut listed = Vec::new();
        for index in 0..self.entries().len() {
            let entry = &self.entries()[index];
            let is_listed = match entry.origin {
                EntryOrigin::Hidden => false,
                _ if entry.is_differential => !self.is_symbol(index),
                _ if self.reader.wants_matrices() => false,
                _ if entry.users > 0 && !self.is_repeated(index) => false,
                _ if has_operator => {
                    let is_assigned = entry.origin == EntryOrigin::Assigned;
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
            let file = self.reader.source.name();
            return Err(Error::new(format!("{file} holds no {}", self.nouns().0)));
        }
        Ok(listed)
    }

    /// Whether the next entry only repeats this one, as a bare name at a prompt does.
    fn is_repeated(&self, index: usize) -> bool {
        self.entries()
            .get(index + 1)
            .is_some_and(|next| next.origin == EntryOrigin::Hidden && next.label.is_none())
    }

    /// Whether an entry such as `theta = x*Dx` only names a derivation for the others.
    fn is_symbol(&mut self, index: usize) -> bool {
        let entry = &self.entries()[index];
        let may_be = entry.users > 0 && entry.label.as_deref().is_some_and(is_symbol_name);
        may_be
            && self
                .value(index)
                .is_ok_and(|value| Meaning::of(value, self.reader.context).is_derivation())
    }

    /// Whether an entry with no derivation counts as an operator of order 0.
    fn is_listed_beside_operators(&mut self, index: usize) -> Result<bool> {
        let entry = &self.entries()[index];
        let (origin, span) = (entry.origin, entry.span);
        if entry.is_list() && origin != EntryOrigin::Bare {
            return Ok(false);
        }
        let is_word = entry
            .formula
            .as_ref()
            .is_ok_and(|formula| formula.name().is_some());
        let is_other_data =
            origin == EntryOrigin::Assigned && (self.is_program(entry) || is_in_variables(entry));
        match (self.value(index), origin) {
            (Ok(value), EntryOrigin::Assigned | EntryOrigin::Reassigned) => {
                Ok(value.as_scalar().is_none())
            }
            (Ok(value), EntryOrigin::Bare | EntryOrigin::Item)
                if (value.as_scalar().is_some() || is_word || self.entries()[index].is_list())
                    && self.reader.options.layout != LineBreaks::Lines =>
            {
                let error = Error::new(
                    "this has no derivation: it could be an operator, or a number, an exponent or other data",
                );
                self.reader.refuse(error.with_hint("name the operator that you want, or pass layout = \"lines\" to take this as one too"), span)
            }
            (Err(error), _) if is_other_data && error.kind == ErrorKind::Failed => Ok(false),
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

/// Whether an entry has names, and all of them have a meaning. Then none hides a derivation.
fn is_in_variables(entry: &Entry) -> bool {
    let names = &entry.context.names;
    !names.is_empty()
        && !names
            .iter()
            .any(|(_, binding)| matches!(binding.meaning, Meaning::Refused(_)))
}
