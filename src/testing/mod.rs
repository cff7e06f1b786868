//! Code that only the tests and the fuzzer use. It spans several layers, so it belongs to none of them.
//!
//! `fuzz_targets` feeds arbitrary bytes to each parser and reader, and has the helpers that property tests share.
//! The crate exports it as `fuzzing`. The two other modules test that the meaning of a line depends neither on where
//! it stands in the input, nor on choices of spelling that should not matter.

pub mod fuzz_targets;
#[cfg(test)]
mod position_invariance;
#[cfg(test)]
mod spelling_invariance;
