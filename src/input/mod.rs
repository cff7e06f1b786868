//! Bytes to lines, and numbers as other programs write them. Lists and tables both read through here.

mod decode;
mod legacy;
mod spelling;

pub use decode::{Block, Decoder, LineEnds, after_line_end, line_end, read_all};
pub use spelling::{Commas, as_array, is_missing, readings, respell, token_length};
