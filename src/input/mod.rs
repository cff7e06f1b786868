//! Bytes to lines, and numbers as other programs write them. Lists and tables both read through here.

mod decode;
mod formats;
mod gzip;
mod legacy;
mod missing;
mod spelling;

pub use decode::{Block, Decoder, Guessed, after_line_end, line_end, plain_end, read_all};
pub use formats::is_json;
pub use gzip::{GZIP_MARK, Unpacked};
pub use missing::{Missing, is_not_available};
pub use spelling::{Commas, as_array, narrowed, readings, respell, token_length};
