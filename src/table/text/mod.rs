//! The text of a table: its records, and what their cells hold.

pub mod cell;
pub mod records;
pub mod source;
