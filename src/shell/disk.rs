//! Reading files, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::replace::Draft;
use super::screen::Stream;
use crate::arith::Context;
use crate::render::Cancellable;
use crate::syntax::{Error, ErrorKind, Result, Source, cause, unreadable};

/// Reads and decodes a file. Its paths are relative to its folder.
pub fn read(path: &Path) -> Result<Arc<Source>> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Error::new(format!(
            "cannot read {name}: it is a folder, not a file"
        )));
    }
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    Source::from_file(path, file)
}

/// The file that `script` means by `path`.
pub fn locate(script: &Source, path: &str) -> PathBuf {
    if let (Some(rest), Some(home)) = (path.strip_prefix("~/"), std::env::home_dir()) {
        return home.join(rest);
    }
    // A script piped through /dev/stdin or /dev/fd has no folder of its own.
    if script.path().is_some_and(is_stream) {
        return PathBuf::from(path);
    }
    script.resolve(path)
}

/// Whether the path names an open stream of this process, whatever file may be behind it.
pub fn is_stream(path: &Path) -> bool {
    [
        "/dev/stdin",
        "/dev/stdout",
        "/dev/stderr",
        "/dev/fd",
        "/proc/self/fd",
    ]
    .iter()
    .any(|stream| path.starts_with(stream))
}

/// The path, and each path that its symbolic links lead to. The last need not exist.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// As many as Linux follows.
    const MAX_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS + 1)
}

/// The stream that a path leads to. Opened anew, its file would be written at another position.
pub fn standard_stream(path: &Path) -> Option<Stream> {
    let named = |link: &Path, name: &str, number: &str| {
        let numbered = ["/dev/fd", "/proc/self/fd"].map(|folder| Path::new(folder).join(number));
        link == name || numbered.iter().any(|path| path == link)
    };
    links(path).find_map(|link| {
        let results = named(&link, "/dev/stdout", "1").then_some(Stream::Results);
        results.or(named(&link, "/dev/stderr", "2").then_some(Stream::Notes))
    })
}

pub fn unwritable(path: &Path, cause: &str) -> Error {
    Error::new(format!("cannot write {}: {cause}", path.display()))
}

/// Writes to what is open already, with `path` in any error.
pub fn write_to(
    file: &mut dyn Write,
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    let outcome = fill(&mut out).and_then(|()| Ok(out.flush()?));
    outcome.map_err(|error| {
        let is_ours = standard_stream(path) == Some(Stream::Results);
        match error.message.strip_prefix("cannot write: ") {
            _ if is_ours && error.kind == ErrorKind::ClosedOutput => error,
            Some(cause) => unwritable(path, cause),
            None => error,
        }
    })
}

/// Replaces the file at `path` by what `fill` writes. On any failure the old file stays whole.
pub fn write_whole(
    path: &Path,
    context: &Context,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let failed = |error: io::Error| unwritable(path, &cause(&error));
    match fs::metadata(path) {
        Ok(old) if old.is_dir() => return Err(unwritable(path, "it is a folder")),
        // A device, a pipe or the file behind an open stream must not be replaced.
        Ok(old) if !old.is_file() || links(path).any(|link| is_stream(&link)) => {
            let mut file = File::options().append(true).open(path).map_err(failed)?;
            return write_to(&mut file, path, fill);
        }
        // The superuser could write it, but whoever took all rights away meant to keep it.
        Ok(old) if old.permissions().readonly() => return Err(unwritable(path, "it is read-only")),
        _ => {}
    }
    let target = links(path).last().unwrap_or_default();
    let mut draft = Draft::of(&target).map_err(failed)?;
    let out = &mut draft.file;
    let outcome = write_to(&mut Cancellable { out, context }, path, fill);
    context.check()?;
    outcome?;
    draft.commit().map_err(failed)
}

/// Adds to the end of a regular file, which it makes if there is none.
pub fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) || links(path).any(|link| is_stream(&link)) {
        return Err(io::Error::other("it is not a regular file"));
    }
    if old.is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = File::options().append(true).create(true).open(path)?;
    file.write_all(bytes)
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn folders_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        assert!(read(folder.path()).unwrap_err().message.contains("folder"));
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.dfq");
        write_whole(&path, &Context::default(), |out| Ok(out.write_all(b"old")?)).unwrap();
        let failure = write_whole(&path, &Context::default(), |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(failure.unwrap_err().message.contains("kept.dfq"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn an_endless_write_stops_when_cancelled() {
        let (folder, context) = (tempfile::tempdir().unwrap(), Context::default());
        let failure = write_whole(&folder.path().join("new"), &context, |out| {
            context.cancel();
            Ok(io::copy(&mut io::repeat(b'x').take(1 << 20), out).map(|_| panic!("it went on"))?)
        });
        assert_eq!(failure.unwrap_err().message, "interrupted");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
