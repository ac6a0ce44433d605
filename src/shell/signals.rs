//! Ctrl-C and the signals that ask the process to end, and the end of the process itself.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::replace;

/// Whether dfq has the terminal in raw mode. At other times it may be a pager's.
static RAW: AtomicBool = AtomicBool::new(false);

/// From now on SIGINT, SIGTERM and SIGHUP call `interrupt`, unless the parent has them ignored.
pub fn listen(interrupt: impl Fn() + Send + 'static) {
    system::listen(interrupt);
}

/// Whether SIGTERM or SIGHUP has come.
pub fn must_end() -> bool {
    system::must_end()
}

/// Runs `read`, which waits for input. Nothing can be lost meanwhile, and the editor cannot be
/// woken, so SIGTERM and SIGHUP end the process at once.
pub fn at_prompt<T>(read: impl FnOnce() -> T) -> T {
    system::at_prompt(read)
}

/// Runs `read`, which puts the terminal in raw mode. If the process ends meanwhile, that is undone.
pub fn in_raw_mode<T>(read: impl FnOnce() -> T) -> T {
    RAW.store(true, SeqCst);
    let input = read();
    RAW.store(false, SeqCst);
    input
}

/// Ends the process: by the signal that asked for it, if one did, and else with `status`.
pub fn exit(status: i32) -> ! {
    let _no_new_drafts = replace::remove_drafts();
    system::prepare_exit();
    // Exiting here leaves large results to the system, which frees them faster than dropping does.
    std::process::exit(status)
}

#[cfg(unix)]
mod system {
    use std::fs::{self, File};
    use std::io::{Write, stdin};
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
    use std::thread;
    use std::time::Duration;

    use rustix::termios::{self, OptionalActions, Termios};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    use super::exit;

    /// Longer than any wait for cancelled work. It is reached only if the last message cannot be
    /// written, because nobody reads it.
    const LAST_WAIT: Duration = Duration::from_secs(15);

    /// The threads here only wait, and `ulimit -v` counts their stacks.
    const STACK_BYTES: usize = 1 << 17;

    const END_BRACKETED_PASTE: &[u8] = b"\x1b[?2004l\n";

    /// The signal that asked for the end, or 0.
    static ENDING: AtomicI32 = AtomicI32::new(0);
    static AT_PROMPT: AtomicBool = AtomicBool::new(false);

    /// The modes of the terminal as dfq found them.
    static MODES: OnceLock<Termios> = OnceLock::new();

    pub fn listen(interrupt: impl Fn() + Send + 'static) {
        if let Ok(modes) = termios::tcgetattr(stdin()) {
            MODES.set(modes).ok();
        }
        let ignored = ignored_signals();
        // With SIGXFSZ caught, a write past `ulimit -f` fails like any other.
        let caught = [SIGINT, SIGTERM, SIGHUP, SIGXFSZ]
            .into_iter()
            .filter(|signal| ignored >> (signal - 1) & 1 == 0);
        let Ok(mut signals) = Signals::new([0; 0]) else {
            return;
        };
        let handle = signals.handle();
        let started = spawn(move || {
            for signal in signals.forever() {
                match signal {
                    SIGINT => interrupt(),
                    SIGXFSZ => {}
                    _ => end_by(signal, &interrupt),
                }
            }
        });
        // Without the thread, each signal keeps its own action.
        if started {
            caught.for_each(|signal| drop(handle.add_signal(signal)));
        }
    }

    fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        builder.spawn(work).is_ok()
    }

    /// Bit n − 1 stands for signal n. Where the system does not tell, `nohup` must still work.
    fn ignored_signals() -> u64 {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
        mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
            .unwrap_or(1 << (SIGHUP - 1))
    }

    fn end_by(signal: i32, interrupt: &impl Fn()) {
        // `timeout` and a closing terminal send their signal twice, which is no second request.
        if ENDING.compare_exchange(0, signal, SeqCst, SeqCst).is_err() {
            return;
        }
        if AT_PROMPT.load(SeqCst) {
            exit(1);
        }
        interrupt();
        spawn(|| {
            thread::sleep(LAST_WAIT);
            exit(1)
        });
    }

    pub fn must_end() -> bool {
        ENDING.load(SeqCst) != 0
    }

    pub fn at_prompt<T>(read: impl FnOnce() -> T) -> T {
        AT_PROMPT.store(true, SeqCst);
        if must_end() {
            exit(1);
        }
        let input = read();
        AT_PROMPT.store(false, SeqCst);
        input
    }

    pub fn prepare_exit() {
        restore_terminal();
        if must_end() {
            signal_hook::low_level::emulate_default_handler(ENDING.load(SeqCst)).ok();
        }
    }

    /// Undoes the raw mode of the editor or of `--step`.
    fn restore_terminal() -> Option<()> {
        let modes = MODES.get().filter(|_| super::RAW.load(SeqCst))?;
        // A process in the background would be stopped for touching the terminal.
        if termios::tcgetpgrp(stdin()).is_ok_and(|group| group != rustix::process::getpgrp()) {
            return None;
        }
        termios::tcsetattr(stdin(), OptionalActions::Now, modes).ok()?;
        if AT_PROMPT.load(SeqCst) {
            let mut terminal = File::options().write(true).open("/dev/tty").ok()?;
            terminal.write_all(END_BRACKETED_PASTE).ok()?;
        }
        Some(())
    }
}

#[cfg(not(unix))]
mod system {
    pub fn listen(interrupt: impl Fn() + Send + 'static) {
        // Without the handler Ctrl-C still ends the process.
        ctrlc::set_handler(interrupt).ok();
    }

    pub fn must_end() -> bool {
        false
    }

    pub fn at_prompt<T>(read: impl FnOnce() -> T) -> T {
        read()
    }

    pub fn prepare_exit() {}
}
