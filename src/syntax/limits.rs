//! The limits that keep bad input from overflowing the stack.

/// How deep brackets, signs, powers, lists and records may nest. A polynomial of degree n in
/// Horner form nests n deep.
pub const MAX_NESTING: usize = 2_000;

/// How many calls of user functions may be in progress at once.
pub const MAX_RECURSION: usize = 1_000;

/// How many scripts may be loading each other at once.
pub const MAX_LOADS: usize = 64;

/// Levels of expressions and blocks in progress, over all calls and loads together.
pub const MAX_DEPTH: usize = 20_000;

/// The stack, in bytes, of a thread that parses or evaluates. Only the part in use takes memory.
pub const STACK_SIZE: usize = 256 << 20;

/// The longest source text, in bytes. Spans are 32-bit.
pub const MAX_SOURCE_BYTES: usize = 2 << 30;
