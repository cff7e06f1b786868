//! Grows the stack for deeply nested input, however small the thread's own stack is.
//!
//! Asking how much stack is left is slow the first time, so shallow input never asks.

const SHALLOW: usize = 24;
/// One level of a recursion may need this many bytes between two checks, in a build without optimisation.
const LEVEL_BYTES: usize = 48 << 10;

/// Runs one level of a recursion that is `depth` deep.
#[inline]
pub fn with_room<T>(depth: usize, work: impl FnOnce() -> T) -> T {
    if depth < SHALLOW { work() } else { stacker::maybe_grow(SHALLOW * LEVEL_BYTES, 8 * SHALLOW * LEVEL_BYTES, work) }
}

/// Runs a recursion that goes `levels` deep and makes no checks of its own.
pub fn with_room_for_levels<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    if levels < SHALLOW { work() } else { stacker::maybe_grow(levels * LEVEL_BYTES, 2 * levels * LEVEL_BYTES, work) }
}
