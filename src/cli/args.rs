//! Declares the subcommands and their arguments for clap. `--help`, the manual page and the completions are all made
//! from these declarations, so the doc comments on commands and arguments are text that users see. `help` picks the
//! options that `-h` shows, whose text must fit on one line there, and it has the longer texts and the examples.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use encoding_rs::Encoding;

use super::settings::Settings;
use super::shield::{path, text};
use super::table_args::TableArguments;
use crate::input::Commas;
use crate::list::ListSettings;
use crate::session::Syntax;

/// An exact unit converter and calculator
#[derive(Parser, Debug)]
#[command(name = "unitcalc", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A calculation. Without one, unitcalc starts the interactive calculator, or calculates the lines of a pipe
    #[arg(value_name = "EXPR", value_parser = text())]
    pub expression: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum SyntaxName {
    #[default]
    Unitcalc,
    Ucum,
}

impl From<SyntaxName> for Syntax {
    fn from(name: SyntaxName) -> Self {
        match name {
            SyntaxName::Unitcalc => Self::Native,
            SyntaxName::Ucum => Self::Ucum,
        }
    }
}

#[derive(Subcommand, Debug)]
#[command(defer = true)]
pub enum Command {
    /// Convert a quantity, or each line of stdin
    Convert(WithSettings<ConvertArguments>),
    /// Calculate an expression, or run a script
    Eval(WithSettings<EvalArguments>),
    /// Check a unit, a dimension or a comparison
    Check(WithSettings<CheckArguments>),
    /// Convert, add or summarise the columns of a table
    Table(WithSettings<TableArguments>),
    /// List units, constants, functions or substances
    List(WithSettings<ListArguments>),
    /// Explain a unit, constant, function or substance
    Info(WithSettings<InfoArguments>),
    /// Print the script for Tab completion in a shell
    Completions(WithSettings<CompletionsArguments>),
    /// Print the manual page
    Man(Settings),
}

// The settings are not global arguments, since clap would copy those into every subcommand at each start. No struct is
// a clap group either, since building groups takes time and nothing uses them. The empty `before_long_help` tells clap
// that `--help` differs from `-h`, which it would otherwise search every argument for.
#[derive(Args, Debug)]
#[group(skip)]
#[command(before_long_help = "")]
pub struct WithSettings<T: Args> {
    #[command(flatten)]
    pub arguments: T,
    #[command(flatten)]
    pub settings: Settings,
}

/// The same, where the first word is the subcommand. The options that could stand before one need not be built then.
#[derive(Parser, Debug)]
#[command(name = "unitcalc")]
struct SubcommandFirst {
    #[command(subcommand)]
    command: Command,
}

impl Arguments {
    pub fn read(words: Vec<OsString>) -> Result<Self, clap::Error> {
        if !words.get(1).and_then(|word| word.to_str()).is_some_and(Command::has_subcommand) {
            return Self::try_parse_from(words);
        }
        let command = Some(SubcommandFirst::try_parse_from(words)?.command);
        Ok(Self { command, expression: Vec::new(), settings: Settings::default() })
    }

    /// Returns the settings that stand before the subcommand, and then those that stand after it.
    pub fn all_settings(&self) -> Vec<&Settings> {
        let after = self.command.as_ref().map(|command| match command {
            Command::Convert(WithSettings { settings, .. })
            | Command::Eval(WithSettings { settings, .. })
            | Command::Check(WithSettings { settings, .. })
            | Command::Table(WithSettings { settings, .. })
            | Command::List(WithSettings { settings, .. })
            | Command::Info(WithSettings { settings, .. })
            | Command::Completions(WithSettings { settings, .. })
            | Command::Man(settings) => settings,
        });
        [&self.settings].into_iter().chain(after).collect()
    }
}

#[derive(Args, Debug, Default)]
#[group(skip)]
pub struct ConvertArguments {
    /// A quantity and the unit to convert it to. With only a unit, or `-` and a unit, stdin is converted
    #[arg(value_name = "WORD", value_parser = text())]
    pub words: Vec<String>,
    /// The unit of numbers that have none
    #[arg(long, value_name = "UNIT", value_parser = text())]
    pub from: Option<String>,
    /// The unit to convert to
    #[arg(long, value_name = "UNIT", value_parser = text())]
    pub to: Option<String>,
    /// Convert through a density, molar mass or the like
    #[arg(long, value_name = "QUANTITY", value_parser = text())]
    pub via: Vec<String>,
    /// How units are written: in the usual way, or as UCUM codes [default: unitcalc]
    #[arg(long, value_name = "NAME")]
    pub syntax: Option<SyntaxName>,
    /// Read the lines from a file instead of stdin
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path())]
    pub input: Option<PathBuf>,
    /// More words or numbers that mark a missing value, as in 99.0,999
    #[arg(long, value_name = "LIST", value_parser = text())]
    pub missing: Vec<String>,
    /// How many threads work on a file [default: one for each core, up to 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    pub threads: Option<u8>,
    #[command(flatten)]
    pub lines: LineArguments,
}

#[derive(Args, Debug, Default)]
#[group(skip)]
pub struct EvalArguments {
    /// A calculation. Without one, each line of stdin is calculated
    #[arg(value_name = "EXPR", value_parser = text())]
    pub words: Vec<String>,
    /// Run the script in a file
    #[arg(short, long, value_name = "FILE", conflicts_with = "words", value_hint = ValueHint::FilePath, value_parser = path())]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub lines: LineArguments,
}

#[derive(Args, Debug)]
#[group(skip)]
pub struct CheckArguments {
    /// A unit, a calculation or a comparison. A second text, which may name a dimension, is compared with it
    #[arg(value_name = "TEXT", num_args = 1..=2, required_unless_present = "file", value_parser = text())]
    pub texts: Vec<String>,
    /// Check a script, and print its false comparisons
    #[arg(short, long, value_name = "FILE", conflicts_with = "texts", value_hint = ValueHint::FilePath, value_parser = path())]
    pub file: Option<PathBuf>,
    /// How units are written: in the usual way, or as UCUM codes [default: unitcalc]
    #[arg(long, value_name = "NAME")]
    pub syntax: Option<SyntaxName>,
    /// Print nothing, and answer only by the exit code
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args, Debug, Default)]
#[group(skip)]
pub struct LineArguments {
    /// The first N lines are a header, and are not calculated
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub header: u64,
    #[command(flatten)]
    pub reading: ReadingArguments,
}

#[derive(Args, Debug, Default)]
#[group(skip)]
pub struct ReadingArguments {
    /// Stop at the first bad line
    #[arg(long)]
    pub fail_fast: bool,
    /// The encoding of the input, such as utf-16le or latin1 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

#[derive(Args, Debug, Default)]
#[group(skip)]
pub struct ListArguments {
    /// The kind is units (the default), prefixes, constants, functions, substances or readings. The query is part of a
    /// name, a dimension or a unit
    #[arg(value_name = "KIND QUERY", value_parser = text())]
    pub words: Vec<String>,
    /// Print only the names of units and constants that begin with the query
    #[arg(long)]
    pub names: bool,
}

#[derive(Args, Debug)]
#[group(skip)]
pub struct InfoArguments {
    /// A unit, constant, function, substance or prefix
    #[arg(required = true, value_parser = text())]
    pub name: Vec<String>,
}

#[derive(Args, Debug)]
#[group(skip)]
pub struct CompletionsArguments {
    /// The shell that will run the script
    pub shell: clap_complete::Shell,
    /// The script passes the words that have been typed, and gets the names that complete the last one
    #[arg(last = true, hide = true, value_parser = text())]
    pub typed: Vec<String>,
}

impl LineArguments {
    pub fn settings(&self, commas: Commas) -> ListSettings {
        ListSettings { header: self.header, fail_fast: self.reading.fail_fast, commas, threads: 1, never_fast: false }
    }
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let labelled = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let name = name.to_lowercase().replace('_', "-");
    labelled(&name)
        .or_else(|| labelled(&name.replace('-', "")))
        .or_else(|| labelled(&name.replace("utf", "utf-")))
        .ok_or("expected an encoding such as utf-8, utf-16le, windows-1252 or macintosh")
}

/// Joins the words of the command line into one text.
pub fn joined(words: &[String]) -> String {
    // A shell variable that was read from a Windows file ends in a carriage return, which must not end the statement.
    words.iter().map(|word| word.trim_matches([' ', '\r'])).collect::<Vec<_>>().join(" ").replace("\r ", " ")
}
