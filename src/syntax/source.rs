//! Texts that dfq runs or reads, and places in them.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::encoding::read_all;
use super::error::Result;

/// The first line of a file that `save` writes, before its version.
pub const SAVE_HEADER: &str = "# dfq save format ";
pub const SAVE_VERSION: u64 = 1;

/// A script, a data file or a line typed at the prompt. Lines end in `\n` alone.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    path: Option<PathBuf>,
}

impl Source {
    /// A text that comes from no file. Its paths are relative to the working directory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        Source::with_path(name.into(), text.into(), None)
    }

    /// Reads and decodes a stream, such as standard input.
    pub fn from_stream(name: &str, stream: impl Read) -> Result<Arc<Source>> {
        Ok(Source::new(name, read_all(name, stream)?))
    }

    /// Reads and decodes the content of the file at `path`. Its paths are relative to its folder.
    pub fn from_file(path: &Path, content: impl Read) -> Result<Arc<Source>> {
        let text = read_all(&path.display().to_string(), content)?;
        Ok(Source::with_path(
            path.display().to_string(),
            text,
            Some(path.to_owned()),
        ))
    }

    fn with_path(name: String, mut text: String, path: Option<PathBuf>) -> Arc<Source> {
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Arc::new(Source { name, text, path })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The version of the format, if `save` wrote this text.
    pub(crate) fn save_version(&self) -> Option<&str> {
        self.text
            .strip_prefix(SAVE_HEADER)?
            .lines()
            .next()
            .map(str::trim)
    }

    /// The file that this text means by `path`.
    pub fn resolve(&self, path: &str) -> PathBuf {
        match self.path().and_then(Path::parent) {
            Some(folder) => folder.join(path),
            None => PathBuf::from(path),
        }
    }
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The part of this span that follows `head`.
    pub fn after(self, head: Span) -> Span {
        Span {
            start: head.end,
            end: self.end,
        }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }
}

/// A span with its source.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    /// The line and the column of the start, both from 1. Columns count characters.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.span.range().start];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        (
            before.matches('\n').count() + 1,
            before[line_start..].chars().count() + 1,
        )
    }
}
