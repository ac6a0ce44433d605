//! The limits that keep bad input from overflowing the stack.

use std::cell::Cell;

/// How deep brackets, signs, powers, lists and records may nest. A polynomial of degree n in
/// Horner form nests n deep.
const MAX_NESTING: usize = 2_000;

/// How many calls of user functions may be in progress at once.
pub const MAX_RECURSION: usize = 1_000;

/// How many scripts may be loading each other at once.
pub const MAX_LOADS: usize = 64;

/// Levels of expressions and blocks in progress, over all calls and loads together.
pub const MAX_DEPTH: usize = 20_000;

/// The stack, in bytes, on which all these limits can be reached. Only the part in use takes memory.
pub const STACK_SIZE: usize = 256 << 20;

/// The longest source text, in bytes. Spans are 32-bit.
pub const MAX_SOURCE_BYTES: usize = 2 << 30;

/// The stack that an embedding program is taken to have spare, unless it says otherwise.
pub const ORDINARY_STACK_SIZE: usize = 1 << 20;

/// The bytes of stack that one level of nesting may take in the parser, or in a walk over a tree or a value.
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) {
    24 << 10
} else {
    8 << 10
};

/// The bytes of stack that the engine may take below the deepest expression.
const ENGINE_STACK: usize = 384 << 10;

thread_local! {
    /// The address from which this thread's stack is counted, and its bytes from there on.
    static STACK: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

fn stack_position() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}

/// Runs `work` with the limits that fit `bytes` of stack, in place of [`STACK_SIZE`].
pub fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    let before = STACK.replace(Some((stack_position(), bytes)));
    let result = work();
    STACK.set(before);
    result
}

fn stack_left() -> usize {
    STACK.get().map_or(STACK_SIZE, |(start, bytes)| {
        bytes.saturating_sub(start.abs_diff(stack_position()))
    })
}

/// Whether the evaluator must go no deeper.
pub fn stack_is_spent() -> bool {
    stack_left() < ENGINE_STACK
}

/// How deep a text or a value may nest on this thread.
pub fn max_nesting() -> usize {
    STACK.get().map_or(MAX_NESTING, |(_, bytes)| {
        (bytes / STACK_PER_LEVEL).min(MAX_NESTING)
    })
}
