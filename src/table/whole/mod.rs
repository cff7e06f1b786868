//! Whole columns. `gather` reads those that are named into a `store`. `statements` gives them to `--eval` as arrays, and
//! `summary` does so for each group of `--by`.

pub mod gather;
pub mod statements;
mod store;
pub mod summary;
