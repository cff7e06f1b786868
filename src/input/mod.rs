//! Reads the input of lists and tables. It unpacks and decodes bytes into lines of UTF-8, recognises missing values,
//! and rewrites numbers such as `1.234,5` in the language's own spelling.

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
