//! What the command knows of the machine, for other hosts that run on one.

use std::io::{self, Write};
use std::path::Path;

use super::{disk, memory};
use crate::arith::Context;

/// The bytes that the command allows itself without `--max-memory`: three quarters of what the
/// machine, the control group and the resource limits allow.
///
/// ```
/// let context = dfq::Context::with_max_memory(dfq::default_memory_budget());
/// dfq::Session::default().run("(x + 1)^100", &mut dfq::Transcript::default(), &context)?;
/// # Ok::<(), dfq::ScriptError>(())
/// ```
pub fn default_memory_budget() -> u64 {
    memory::default_budget(None)
}

/// The bytes that this process may still take. A host that shares its process with other work can
/// base its budget on them, and cancel work that uses them up. Only Linux tells what is in use.
///
/// ```
/// assert!(dfq::spare_memory() > 0);
/// ```
pub fn spare_memory() -> u64 {
    memory::spare()
}

/// Replaces a file on disk as `save` does, whole or not at all. It suits
/// [`Host::write_file`](crate::Host::write_file).
///
/// ```
/// let path = std::env::temp_dir().join(format!("dfq-example-{}.txt", std::process::id()));
/// dfq::replace_file(&path, &mut |out| out.write_all(b"whole"))?;
/// assert!(dfq::replace_file(&path, &mut |_| Err(std::io::Error::other("failed"))).is_err());
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// std::fs::remove_file(&path)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn replace_file(
    path: &Path,
    fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    disk::write_whole(path, &Context::default(), |out| Ok(fill(out)?)).map_err(|error| {
        let preamble = format!("cannot write {}: ", path.display());
        io::Error::other(
            error
                .message
                .strip_prefix(&preamble)
                .unwrap_or(&error.message),
        )
    })
}

/// Adds to the end of a regular file on disk, which it makes if there is none. It suits
/// [`Host::append_file`](crate::Host::append_file).
///
/// ```
/// let path = std::env::temp_dir().join(format!("dfq-example-{}.log", std::process::id()));
/// dfq::append_file(&path, b"one ")?;
/// dfq::append_file(&path, b"two")?;
/// assert_eq!(std::fs::read(&path)?, b"one two");
/// std::fs::remove_file(&path)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn append_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    disk::append(path, bytes)
}
