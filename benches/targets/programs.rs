//! Running dfq and its peers as whole processes.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use crate::common::dense;
use crate::common::least_time;

/// The first argument with which this benchmark runs itself to measure the memory of dfq.
pub const PEAK_MODE: &str = "--peak-memory";

fn output_of(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

fn run(script: &str) {
    output_of(Command::new(env!("CARGO_BIN_EXE_dfq")).args(["-e", script]));
}

/// Seconds from the start of dfq to its exit: the least of three runs or more.
pub fn time(script: &str) -> f64 {
    least_time(3, 1.0, || run(script))
}

/// The peak resident memory of dfq in bytes. The system reports the largest of all children of a
/// process, so a fresh process makes the call.
pub fn peak_memory(script: &str) -> Option<f64> {
    output_of(Command::new(env::current_exe().ok()?).args([PEAK_MODE, script]))
        .parse()
        .ok()
}

pub fn print_peak_memory(script: &str) {
    run(script);
    #[cfg(target_os = "linux")]
    if let Ok(usage) = nix::sys::resource::getrusage(nix::sys::resource::UsageWho::RUSAGE_CHILDREN)
    {
        println!("{}", usage.max_rss() * 1024);
    }
}

/// The seconds that a script in the folder `DFQ_PEERS` reports, run by `DFQ_PYTHON`.
pub fn peer(script: &str, arguments: &str) -> Option<f64> {
    let script = Path::new(&env::var_os("DFQ_PEERS")?).join(script);
    let python = env::var_os("DFQ_PYTHON").unwrap_or_else(|| "python3".into());
    let seconds = output_of(
        Command::new(python)
            .arg("-B")
            .arg(script)
            .args(arguments.split(' ')),
    );
    Some(seconds.parse().expect("a peer prints seconds"))
}

/// A file in the folder `DFQ_OPERATORS`.
pub fn published(name: &str) -> Option<PathBuf> {
    Some(Path::new(&env::var_os("DFQ_OPERATORS")?).join(name))
}
