//! Reading files, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::arith::Context;
use crate::syntax::{Error, Result, Source, cause, unreadable};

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
fn is_stream(path: &Path) -> bool {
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

/// Replaces the file at `path` by what `fill` writes. On any failure the old file stays whole.
pub fn write_whole(
    path: &Path,
    context: &Context,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let unwritable = |error: io::Error| {
        Error::new(format!(
            "cannot write {}: {}",
            path.display(),
            cause(&error)
        ))
    };
    // Write through a symbolic link, not over it.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&target).ok();
    let write = |file: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        fill(&mut out).map_err(|error| match error.message.strip_prefix("cannot write: ") {
            Some(cause) => Error::new(format!("cannot write {}: {cause}", path.display())),
            None => error,
        })?;
        out.flush().map_err(unwritable)
    };
    match &old {
        Some(old) if old.is_dir() => {
            return Err(Error::new(format!(
                "cannot write {}: it is a folder",
                path.display()
            )));
        }
        // A device, a pipe or the file behind standard output must not be replaced.
        Some(old) if !old.is_file() || is_stream(path) => {
            return write(
                &mut File::options()
                    .append(true)
                    .open(path)
                    .map_err(unwritable)?,
            );
        }
        Some(old) if old.permissions().readonly() => {
            return Err(Error::new(format!(
                "cannot write {}: it is read-only",
                path.display()
            )));
        }
        _ => {}
    }
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let draft = tempfile::Builder::new()
        .prefix(".dfq-")
        .make_in(folder.unwrap_or(Path::new(".")), |draft| {
            File::create_new(draft)
        })
        .map_err(unwritable)?;
    let outcome = write(&mut Limited {
        file: draft.as_file(),
        room: file_size_limit().unwrap_or(u64::MAX),
        context,
    });
    context.check()?;
    outcome?;
    if let Some(old) = old {
        draft
            .as_file()
            .set_permissions(old.permissions())
            .map_err(unwritable)?;
    }
    draft.as_file().sync_all().map_err(unwritable)?;
    draft
        .persist(&target)
        .map(drop)
        .map_err(|failure| unwritable(failure.error))
}

/// A new file that fails at Ctrl-C, and at `ulimit -f`, where the system would kill the process.
struct Limited<'a> {
    file: &'a File,
    room: u64,
    context: &'a Context,
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.context.check().map_err(io::Error::other)?;
        if bytes.len() as u64 > self.room {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let written = self.file.write(bytes)?;
        self.room -= written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn file_size_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn file_size_limit() -> Option<u64> {
    None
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
