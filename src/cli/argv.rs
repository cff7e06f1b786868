//! From the words of the process to its [`Arguments`].

use std::ffi::OsString;

use clap::Parser;

use super::args::Arguments;
use crate::catalog::{Entry, Namespace};

/// Whether an argument that starts with a minus is a value: anything that could not be a flag, even a mistyped one.
fn is_negative_value(argument: &str) -> bool {
    let Some(rest) = argument.strip_prefix('-').filter(|rest| !rest.is_empty()) else { return false };
    let is_flag_like = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./\\~".contains(c));
    match rest.strip_prefix('-') {
        Some(long) => long.starts_with(|c: char| !c.is_ascii_alphabetic()),
        None if !rest.starts_with(|c: char| c.is_ascii_alphabetic()) => true,
        // `-fFILE` and `-oFILE`.
        None if rest.starts_with(['f', 'o']) => !is_flag_like(rest),
        None => {
            !is_flag_like(rest)
                || rest.contains('/')
                || (rest.len() > 1 && Entry::named(Namespace::Constant, rest).is_some())
        }
    }
}

/// Reads the arguments of the process, with the program's name first.
pub fn parse(arguments: Vec<OsString>) -> Result<Arguments, clap::Error> {
    // A space before a value that starts with a minus keeps clap from taking it for a flag.
    let shielded = |argument: OsString| match argument.to_str() {
        Some(text) if is_negative_value(text) => format!(" {text}").into(),
        _ => argument,
    };
    Arguments::try_parse_from(arguments.into_iter().map(shielded))
}
