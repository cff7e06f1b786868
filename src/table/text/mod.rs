//! Reads the text of a table. `source` streams the text, `records` splits it into cells, and `cell` interprets a cell.

pub mod cell;
pub mod records;
pub mod source;
