//! Reading text files as people save them, and writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::arith::Context;
use crate::syntax::error::{Error, Result, cause};
use crate::syntax::limits::MAX_SOURCE_BYTES;

/// How much of a file is looked at to tell its encoding, and whether it is text at all.
const SAMPLE_BYTES: usize = 4096;

pub fn read_text(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Error::new(format!(
            "cannot read {name}: it is a folder, not a file"
        )));
    }
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    read_all(&name, file)
}

/// Reads and decodes a stream. A huge or endless binary one is refused from its start.
pub fn read_all(name: &str, mut stream: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    let mut read = |bytes: &mut Vec<u8>, limit: usize| {
        (&mut stream)
            .take(limit as u64)
            .read_to_end(bytes)
            .map_err(|error| unreadable(name, &error))
    };
    // A terminal would wait for a second end of input.
    if read(&mut bytes, SAMPLE_BYTES)? == SAMPLE_BYTES {
        decode(name, bytes.clone())?;
        read(&mut bytes, MAX_SOURCE_BYTES)?;
    }
    decode(name, bytes)
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    let failure = Error::new(format!("cannot read {name}: {}", cause(error)));
    match error.kind() {
        io::ErrorKind::NotFound => {
            failure.with_hint("a path is relative to the script that names it")
        }
        _ => failure,
    }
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

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(Error::new(format!(
            "cannot read {name}: it is longer than the limit of 2 GiB"
        )));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    // The end-of-file mark of DOS editors.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text
        .bytes()
        .any(|byte| byte < b' ' && !b"\t\n\r\x0c\x1b".contains(&byte))
    {
        return Err(
            Error::new(format!("cannot read {name}: it is a binary file, not text"))
                .with_hint("save it as plain text, in UTF-8, UTF-16 or Windows-1252"),
        );
    }
    Ok(text)
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |first| {
        sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    let enough = even.max(odd) > sample.len() / 8;
    enough.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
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
    use super::*;

    const TEXT: &str = "L := x²·D # é\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let units =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let marked = format!("\u{feff}{TEXT}");
        let encodings: [Vec<u8>; 7] = [
            TEXT.into(),
            marked.clone().into(),
            units(TEXT, u16::to_le_bytes),
            units(TEXT, u16::to_be_bytes),
            units(&marked, u16::to_le_bytes),
            units(&marked, u16::to_be_bytes),
            WINDOWS_1252.encode(TEXT).0.into(),
        ];
        for bytes in encodings {
            assert_eq!(decode("f", bytes).unwrap(), TEXT);
        }
    }

    #[test]
    fn binary_files_and_folders_are_refused() {
        for bytes in [
            b"\x7fELF\x02\x01\x01\0\0\0".to_vec(),
            vec![0; 100],
            (0..=255).collect(),
        ] {
            assert!(decode("f", bytes).unwrap_err().message.contains("binary"));
        }
        let folder = tempfile::tempdir().unwrap();
        assert!(
            read_text(folder.path())
                .unwrap_err()
                .message
                .contains("folder")
        );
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
