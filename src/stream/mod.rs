//! Lists, scripts and tables over `Read` and `Write`.

mod decode;
mod fast;
mod list;
mod plain;
mod plans;
mod script;
mod sink;
mod spelling;
pub mod table;
#[cfg(test)]
mod tests;

pub use decode::{Decoder, read_all};
pub use list::{ListSettings, convert_list};
pub use script::run_script;
pub use sink::{Reporter, Sink, StreamError};
pub use spelling::{Commas, respell};
