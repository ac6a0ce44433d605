//! Reading text files as people save them, and writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Result, cause};
use super::limits::MAX_SOURCE_BYTES;

/// How much of a file is looked at to tell its encoding, and whether it is text at all.
const SAMPLE_BYTES: usize = 4096;

pub fn read_text(path: &Path) -> Result<String> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(Error::new(format!(
            "cannot read {name}: it is a folder, not a file"
        )));
    }
    let unreadable = |error: io::Error| {
        let failure = Error::new(format!("cannot read {name}: {}", cause(&error)));
        match error.kind() {
            io::ErrorKind::NotFound => {
                failure.with_hint("a path is relative to the script that names it")
            }
            _ => failure,
        }
    };
    let mut file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    (&mut file)
        .take(SAMPLE_BYTES as u64)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    // A huge or endless binary file is refused from its start.
    decode(&name, bytes.clone())?;
    file.take(MAX_SOURCE_BYTES as u64)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    decode(&name, bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<String> {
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
pub fn write_whole(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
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
    let write = |file: &File| {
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
        // A device or a pipe must not be replaced.
        Some(old) if !old.is_file() => {
            return write(
                &File::options()
                    .write(true)
                    .open(&target)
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
    write(draft.as_file())?;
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
        write_whole(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let failure = write_whole(&path, |out| {
            out.write_all(&[b'x'; 1 << 17])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(failure.unwrap_err().message.contains("kept.dfq"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
