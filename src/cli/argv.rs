//! From the words of the process to its [`Arguments`].

use std::ffi::OsString;

use clap::Parser;

use super::args::{Arguments, Command, ConvertArguments, EvalArguments, Settings};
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
    let arguments: Vec<OsString> = arguments.into_iter().map(shielded).collect();
    without_flags(&arguments).map_or_else(|| Arguments::try_parse_from(arguments), Ok)
}

/// `convert` or `eval` with only words after it. Setting clap up for them would be half the work of the run.
fn without_flags(arguments: &[OsString]) -> Option<Arguments> {
    let word = |argument: &OsString| argument.to_str().filter(|word| !word.starts_with('-')).map(str::to_owned);
    let words = arguments.get(2..)?.iter().map(word).collect::<Option<_>>()?;
    let command = match arguments[1].to_str()? {
        "convert" => Command::Convert(ConvertArguments { words, ..ConvertArguments::default() }),
        "eval" => Command::Eval(EvalArguments { words, ..EvalArguments::default() }),
        _ => return None,
    };
    Some(Arguments { command: Some(command), expression: Vec::new(), settings: Settings::default() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_gives_what_clap_does() {
        for words in
            [&["convert"][..], &["convert", "5 uM", "M"], &["convert", "help", ""], &["eval", " -5", "convert"]]
        {
            let arguments: Vec<OsString> = ["unitcalc"].iter().chain(words).map(Into::into).collect();
            assert_eq!(
                format!("{:?}", without_flags(&arguments).unwrap()),
                format!("{:?}", Arguments::parse_from(&arguments))
            );
        }
    }
}
