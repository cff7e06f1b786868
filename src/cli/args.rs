//! Declares the subcommands and their arguments for clap. `--help`, the manual page and the completions are all made
//! from these declarations, so the doc comments on commands and arguments are text that users see.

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
#[command(
    name = "unitcalc",
    version,
    after_help = "\
Examples:
  unitcalc convert \"5 uM\" M
  unitcalc \"5 µM + 2 nM -> M\"
  seq 3 | unitcalc convert --from mL --to uL
  unitcalc                   the REPL; `help` there shows more

Exit codes:
  0  done
  1  the input is wrong
  2  wrong usage, or a file cannot be read or written
  3  `check` found a comparison false"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// An expression, as for `eval`. With none: the REPL on a terminal, else the lines of stdin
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
    #[command(after_help = "\
Examples:
  unitcalc convert \"5 uM\" M
  unitcalc convert -40 degC degF
  unitcalc convert \"2 km\"                  to SI
  unitcalc convert 90 mg/dL mM --via 'molar_mass(\"C6H12O6\")'
  printf '5 uM\\n2 nM\\n' | unitcalc convert M
  unitcalc convert --input km.txt --from km --to mi")]
    Convert(WithSettings<ConvertArguments>),
    /// Calculate an expression, a script, or the lines of stdin
    #[command(after_help = "\
Examples:
  unitcalc eval \"5 µM + 2 nM -> M\"
  unitcalc eval \"(23 ± 0.34) cm * (2 ± 0.1) cm\"
  unitcalc eval \"solve(10 mM * v == 50 uM * 2 mL, v) -> uL\"
  unitcalc eval -d 50 \"sqrt(2)\"
  unitcalc eval -f buffer.units")]
    Eval(WithSettings<EvalArguments>),
    /// Say whether text is valid, has a dimension, or is true
    #[command(after_help = "\
Examples:
  unitcalc check \"mol/µm.s\"                prints its dimension
  unitcalc check \"kg*m2/s2\" energy         exit 1 if the dimensions differ
  unitcalc check -q \"5 uM > 2 nM\"          exit 3 if false
  unitcalc check -f buffer.units")]
    Check(WithSettings<CheckArguments>),
    /// Convert and add columns of a table, or describe it
    #[command(after_help = "\
Examples:
  unitcalc table plate.csv                 says what it finds
  unitcalc table plate.csv --convert 'conc -> nM'
  unitcalc table plate.csv --add 'amount = conc * vol -> pmol' --output plate.csv
  unitcalc table plate.csv --eval 'fit(conc, signal)'
  unitcalc table plate.csv --wells --by Sample --eval 'od = mean(OD)'
  unitcalc table --unit '`air temp`=degF' --convert '`air temp` -> degC' < log.tsv")]
    Table(WithSettings<TableArguments>),
    /// List units, prefixes, constants, functions, substances or reading rules
    #[command(after_help = "\
Examples:
  unitcalc list units pressure             by dimension
  unitcalc list gallon                     by part of a name
  unitcalc list constants kg               with the dimension of a unit
  unitcalc list functions")]
    List(WithSettings<ListArguments>),
    /// Show the definition, dimension, accuracy and source of a name
    #[command(after_help = "Examples:\n  unitcalc info ft\n  unitcalc info '[G]'\n  unitcalc info stdev")]
    Info(WithSettings<InfoArguments>),
    /// Print the completion script for a shell
    #[command(after_help = "\
Examples:
  source <(unitcalc completions bash)
  unitcalc completions zsh > ~/.zfunc/_unitcalc
  unitcalc completions fish > ~/.config/fish/completions/unitcalc.fish")]
    Completions(WithSettings<CompletionsArguments>),
    /// Print the manual page, in roff
    #[command(after_help = "Examples:\n  unitcalc man | man -l -")]
    Man(Settings),
}

// The settings are not global arguments, since clap would copy those into every subcommand at each start. No struct is
// a clap group either, since building groups takes time and nothing uses them.
#[derive(Args, Debug)]
#[group(skip)]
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
    /// A quantity and a target. A lone unit is the target for stdin, and so is one after `-`
    #[arg(value_name = "WORD", value_parser = text())]
    pub words: Vec<String>,
    /// The unit of bare numbers
    #[arg(long, value_name = "UNIT", value_parser = text())]
    pub from: Option<String>,
    /// The target
    #[arg(long, value_name = "UNIT", value_parser = text())]
    pub to: Option<String>,
    /// A quantity that bridges the dimensions; may be repeated
    #[arg(long, value_name = "QUANTITY", value_parser = text())]
    pub via: Vec<String>,
    /// The language that units are written in [default: unitcalc]
    #[arg(long, value_name = "NAME")]
    pub syntax: Option<SyntaxName>,
    /// Read the lines from a file instead of stdin
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path())]
    pub input: Option<PathBuf>,
    /// More words or numbers for a missing value, as in 99.0,999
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
    /// The words are joined. With none, the lines of stdin are run
    #[arg(value_name = "EXPR", value_parser = text())]
    pub words: Vec<String>,
    /// Run a script
    #[arg(short, long, value_name = "FILE", conflicts_with = "words", value_hint = ValueHint::FilePath, value_parser = path())]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub lines: LineArguments,
}

#[derive(Args, Debug)]
#[group(skip)]
pub struct CheckArguments {
    /// Unit text or an expression; then perhaps another, or the name of a dimension
    #[arg(value_name = "TEXT", num_args = 1..=2, required_unless_present = "file", value_parser = text())]
    pub texts: Vec<String>,
    /// Check a script
    #[arg(short, long, value_name = "FILE", conflicts_with = "texts", value_hint = ValueHint::FilePath, value_parser = path())]
    pub file: Option<PathBuf>,
    /// The language that units are written in [default: unitcalc]
    #[arg(long, value_name = "NAME")]
    pub syntax: Option<SyntaxName>,
    /// Print nothing; the exit code tells
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args, Debug, Default)]
#[group(skip)]
pub struct LineArguments {
    /// The first N lines hold no values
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
    /// `units` (the default), `prefixes`, `constants`, `functions`, `substances` or `readings`; then part of a name, a dimension or a unit
    #[arg(value_name = "KIND QUERY", value_parser = text())]
    pub words: Vec<String>,
    /// Print only the names that begin with the query, for completion
    #[arg(long)]
    pub names: bool,
}

#[derive(Args, Debug)]
#[group(skip)]
pub struct InfoArguments {
    /// A unit, constant, function or prefix
    #[arg(required = true, value_parser = text())]
    pub name: Vec<String>,
}

#[derive(Args, Debug)]
#[group(skip)]
pub struct CompletionsArguments {
    /// The shell
    pub shell: clap_complete::Shell,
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
