//! Decoding text as people save it.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Result, cause};
use super::limits::MAX_SOURCE_BYTES;

/// How much of a file is looked at to tell its encoding, and whether it is text at all.
const SAMPLE_BYTES: usize = 4096;

/// Reads and decodes a stream. A huge or endless binary one is refused from its start.
pub fn read_all(name: &str, mut stream: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    let mut read = |bytes: &mut Vec<u8>, limit: usize| {
        (&mut stream)
            .take(limit as u64)
            .read_to_end(bytes)
            .map_err(|error| unreadable(name, &error))
    };
    // A stream that has ended is not read again, since a terminal would wait for a second end of input.
    if read(&mut bytes, SAMPLE_BYTES)? == SAMPLE_BYTES {
        decode(name, bytes.clone())?;
        read(&mut bytes, MAX_SOURCE_BYTES)?;
    }
    decode(name, bytes)
}

pub fn unreadable(name: &str, error: &io::Error) -> Error {
    let failure = Error::new(format!("cannot read {name}: {}", cause(error)));
    match error.kind() {
        io::ErrorKind::NotFound => {
            failure.with_hint("a path is relative to the script that names it")
        }
        _ => failure,
    }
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
    // DOS editors end a file with the byte 1A, which is no part of its text.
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
    fn binary_files_are_refused() {
        for bytes in [
            b"\x7fELF\x02\x01\x01\0\0\0".to_vec(),
            vec![0; 100],
            (0..=255).collect(),
        ] {
            assert!(decode("f", bytes).unwrap_err().message.contains("binary"));
        }
    }
}
