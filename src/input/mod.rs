//! Reads the input of lists and tables. It unpacks and decodes bytes into lines of UTF-8, recognises missing values,
//! and rewrites numbers such as `1.234,5` in the language's own spelling.

#[cfg(feature = "cli")]
mod decode;
#[cfg(feature = "cli")]
mod formats;
#[cfg(feature = "cli")]
mod gzip;
#[cfg(feature = "cli")]
mod legacy;
#[cfg(feature = "cli")]
mod missing;
#[cfg(feature = "cli")]
mod row_of_numbers;
mod spelling;

#[cfg(feature = "cli")]
pub use decode::{Block, Decoder, Guessed, after_line_end, line_end, plain_end, read_all};
#[cfg(feature = "cli")]
pub use formats::is_json;
#[cfg(feature = "cli")]
pub use gzip::{GZIP_MARK, Unpacked};
#[cfg(feature = "cli")]
pub use missing::{Missing, is_not_available};
#[cfg(feature = "cli")]
pub use row_of_numbers::as_array;
pub use spelling::{Commas, respell};
#[cfg(feature = "cli")]
pub use spelling::{narrowed, readings, token_length};
