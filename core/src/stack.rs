//! Room for the few passes that recurse, on whatever stack and in whatever profile they are called.
//!
//! The limits bound each recursion, but an unoptimised build needs many megabytes for the deepest.

/// Runs a pass whose recursion takes at most this many bytes, even unoptimised. If this stack is too
/// near its end, the pass runs on a new one, whose untouched pages cost nothing.
#[cfg(not(target_family = "wasm"))]
#[inline]
pub fn with_room<T>(bytes: usize, pass: impl FnOnce() -> T) -> T {
    /// For all that the pass calls at its deepest.
    const SPARE: usize = 256 << 10;
    stacker::maybe_grow(bytes + SPARE, bytes + 4 * SPARE, pass)
}

/// A module's stack is set when it is linked.
#[cfg(target_family = "wasm")]
#[inline(always)]
pub fn with_room<T>(_bytes: usize, pass: impl FnOnce() -> T) -> T {
    pass()
}

/// Runs one level of a recursion whose depth is not known beforehand.
#[inline(always)]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    with_room(0, level)
}
