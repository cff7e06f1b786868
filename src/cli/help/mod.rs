//! The help: `-h`, which fits one screen, `--help`, which has everything, and the manual page.
//!
//! The text of an option is its doc comment, and all other text is in `manual.md`. A run that calculates should not pay
//! for any of this, so the arguments are first read without it. If they ask for help, they are read again with it.

mod page;
mod sections;

use std::ffi::OsString;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command, CommandFactory};

use super::args::Arguments;
use super::unquoted_arrow;
pub use page::manual_page;
use sections::{Block, Definition, section};

/// Help wraps at the width of the terminal, or at this width if the terminal is wider.
const MAX_WIDTH: usize = 80;
/// `-h` shows this many examples of a subcommand.
const SHORT_EXAMPLE_COUNT: usize = 2;

/// Returns the options that `-h` shows, by their long names. `--help` shows them first, in the same order.
fn common_options(command_name: &str) -> &'static [&'static str] {
    match command_name {
        "unitcalc" => &["digits", "value-only", "json", "help", "version"],
        "convert" => &["from", "to", "via", "input", "digits", "notation", "value-only", "json", "help"],
        "eval" => &["file", "digits", "notation", "value-only", "json", "explain", "plot", "defs", "help"],
        "check" => &["quiet", "file", "json", "help"],
        "table" => &["convert", "to", "add", "eval", "where", "by", "unit", "wells", "output", "digits", "help"],
        "list" | "info" => &["json", "help"],
        _ => &["help"],
    }
}

/// Returns what to print in place of `error`, which clap gave for the command line `words`. Clap also reports a request
/// for help as an error.
pub fn with_full_text(error: clap::Error, words: Vec<OsString>) -> clap::Error {
    match error.kind() {
        ErrorKind::DisplayHelp => documented_command().try_get_matches_from(words).err().unwrap_or(error),
        ErrorKind::InvalidValue if is_about_missing_value(&error) => with_text_of_option(error, &words),
        ErrorKind::UnknownArgument | ErrorKind::TooManyValues if is_about_lone_dash(&error) => {
            with_tip(error, unquoted_arrow::ADVICE.to_owned())
        }
        _ => error,
    }
}

/// A `-` that has no place among the arguments is usually what the shell has left of a `->`.
fn is_about_lone_dash(error: &clap::Error) -> bool {
    error.context().any(|(_, value)| matches!(value, ContextValue::String(word) if word == "-"))
}

fn with_tip(mut error: clap::Error, tip: String) -> clap::Error {
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    error
}

fn is_about_missing_value(error: &clap::Error) -> bool {
    matches!(error.get(ContextKind::InvalidValue), Some(ContextValue::String(value)) if value.is_empty())
}

/// Adds the text of an option to the error about its missing value, since the text says what the option needs.
fn with_text_of_option(error: clap::Error, words: &[OsString]) -> clap::Error {
    let Some(ContextValue::String(usage)) = error.get(ContextKind::InvalidArg) else { return error };
    let mut root = Arguments::command();
    root.build();
    let command = words.iter().find_map(|word| root.find_subcommand(word)).unwrap_or(&root);
    let option = command.get_opts().find(|option| option.to_string() == *usage);
    let Some(text) = option.and_then(Arg::get_help) else { return error };
    let tip = format!("{usage}: {text}");
    with_tip(error, tip)
}

fn documented_command() -> Command {
    let mut root = with_overview(Arguments::command()).max_term_width(MAX_WIDTH).mut_subcommands(with_own_section);
    // The arguments of the subcommands, and `--help` itself, exist only once the command is built.
    root.build();
    with_common_options_first(root).mut_subcommands(|subcommand| match subcommand.get_name() {
        "help" => subcommand.hide(true),
        // Clap would print even an empty `before_long_help` as a blank line.
        _ => with_common_options_first(subcommand).before_long_help(None),
    })
}

fn with_overview(root: Command) -> Command {
    let short_ending = "Example: unitcalc \"5 uM + 2 nM -> nM\"\nRun unitcalc alone for the interactive calculator.";
    let long_ending = [
        titled("The language in brief", &section("language")),
        titled("Examples", &section("examples")),
        titled("Files", &section("files")),
        titled("Environment", &section("environment")),
        titled("Exit codes", &section("exit status")),
        "`unitcalc COMMAND --help` explains a command.".to_owned(),
    ];
    root.override_usage("unitcalc [OPTIONS] [EXPR... | COMMAND]")
        .long_about(plain_text(&section("description")))
        .after_help(short_ending)
        .after_long_help(long_ending.join("\n\n"))
}

/// Gives a subcommand the text of its section: the opening paragraphs above the options, and the examples below them.
fn with_own_section(subcommand: Command) -> Command {
    let blocks = section(subcommand.get_name());
    let is_opening = |block: &&Block| matches!(block, Block::Paragraph(text) if !text.ends_with(':'));
    let (opening, examples) = blocks.split_at(blocks.iter().take_while(is_opening).count());
    let summary = subcommand.get_about().map(StyledStr::to_string).unwrap_or_default();
    subcommand
        .long_about(format!("{summary}.\n\n{}", plain_text(opening)))
        .after_help(short_examples(examples))
        .after_long_help(titled("Examples", examples))
}

fn with_common_options_first(command: Command) -> Command {
    let common = common_options(command.get_name());
    let has_subcommands = command.has_subcommands();
    command.mut_args(|argument| {
        let Some(name) = argument.get_long() else {
            // The subcommands leave no room on the screen for the argument beside them.
            return argument.hide_short_help(has_subcommands);
        };
        let argument = match name {
            "help" => argument.help("Print this summary; --help shows all options").long_help("Print this help"),
            _ => argument,
        };
        match common.iter().position(|name| argument.get_long() == Some(name)) {
            Some(place) => argument.help_heading(None).display_order(place),
            None if argument.get_help_heading().is_some() => argument.hide_short_help(true),
            None => argument.help_heading("More options").hide_short_help(true),
        }
    })
}

/// Returns the first examples that are one call of unitcalc on one line, without their output.
fn short_examples(blocks: &[Block]) -> String {
    let lines = blocks.iter().flat_map(|block| match block {
        Block::Example(lines) => lines.as_slice(),
        _ => &[],
    });
    let commands = lines.filter_map(|line| line.strip_prefix("$ "));
    let calls = commands.filter(|command| command.starts_with("unitcalc ") && !command.ends_with('\\'));
    let calls: Vec<&str> = calls.take(SHORT_EXAMPLE_COUNT).collect();
    if calls.is_empty() {
        return "--help shows examples.".to_owned();
    }
    format!("Examples:\n{}", indented(&calls.join("\n")))
}

fn titled(title: &str, blocks: &[Block]) -> String {
    format!("{title}:\n{}", indented(&plain_text(blocks)))
}

fn indented(text: &str) -> String {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("  {line}") };
    text.lines().map(indent).collect::<Vec<_>>().join("\n")
}

/// Writes each paragraph as one line, which clap then wraps.
fn plain_text(blocks: &[Block]) -> String {
    let defined = |Definition { term, meaning }: &Definition| format!("{}\n    {meaning}", term.replace('`', ""));
    let written = |block: &Block| match block {
        Block::Paragraph(text) => text.clone(),
        Block::Definitions(definitions) => definitions.iter().map(defined).collect::<Vec<_>>().join("\n"),
        Block::Example(lines) => lines.join("\n"),
    };
    blocks.iter().map(written).collect::<Vec<_>>().join("\n\n")
}
