//! Keeps clap from taking a value that starts with a minus, such as `-40` or `-80C.csv`, for a flag.
//!
//! Such an argument gets a NUL before it, which no real argument can hold, and the value parsers take that off again.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, StringValueParser, TypedValueParser};

use crate::catalog::{CatalogEntry, Namespace};

pub const SHIELD: char = '\0';

/// Tells whether an argument that starts with a minus is a value. It is one if it could not be a flag, even a mistyped
/// one.
fn is_negative_value(argument: &str) -> bool {
    let Some(rest) = argument.strip_prefix('-').filter(|rest| !rest.is_empty()) else { return false };
    let is_flag_like = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./\\~".contains(c));
    match rest.strip_prefix('-') {
        Some(long) => long.starts_with(|c: char| !c.is_ascii_alphabetic()),
        None if !rest.starts_with(|c: char| c.is_ascii_alphabetic()) => true,
        // `-fFILE` and `-oFILE` are flags, although a path may have a slash.
        None if rest.starts_with(['f', 'o']) => !is_flag_like(rest),
        None => {
            !is_flag_like(rest)
                || rest.contains('/')
                || (rest.len() > 1 && CatalogEntry::named(Namespace::Constant, rest).is_some())
        }
    }
}

pub fn shielded(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if is_negative_value(text) => format!("{SHIELD}{text}").into(),
        _ => argument,
    }
}

pub fn text() -> impl TypedValueParser<Value = String> {
    StringValueParser::new().map(|text| text.strip_prefix(SHIELD).map(str::to_owned).unwrap_or(text))
}

pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().try_map(|path| match path.to_str().and_then(|text| text.strip_prefix(SHIELD)) {
        Some(text) => Ok(text.into()),
        None if path.is_empty() => Err("the name of the file is empty"),
        None => Ok(PathBuf::from(path)),
    })
}
