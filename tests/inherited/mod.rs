//! What a child of the tests inherits from whoever started them.

use std::sync::Arc;

use signal_hook::consts::{SIGHUP, SIGINT};

/// Under `nohup` or `&` these signals are ignored, and a child would inherit that. A signal that
/// has a handler gets its default action back in the child.
pub fn restore_signals_for_children() {
    for signal in [SIGINT, SIGHUP] {
        signal_hook::flag::register(signal, Arc::default()).unwrap();
    }
}
