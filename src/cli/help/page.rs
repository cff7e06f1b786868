//! Writes the manual page in roff, from the sections of `manual.md` and the declarations of the arguments.

use clap::{Arg, Command, CommandFactory};
use roff::{Inline, Roff, bold, italic, line_break, roman};

use super::sections::{Block, section};
use crate::cli::args::Arguments;

pub fn manual_page() -> String {
    let mut root = Arguments::command().disable_help_subcommand(true);
    root.build();
    let mut page = Page(Roff::new());
    page.opening(&root);
    page.section("DESCRIPTION", "description");
    page.section("EXAMPLES", "examples");
    page.section("THE LANGUAGE IN BRIEF", "language");
    page.0.control("SH", ["OPTIONS"]);
    page.0.text([roman("These options go before or after any command.")]);
    root.get_arguments().filter(|argument| !argument.is_positional()).for_each(|option| page.argument(option));
    page.0.control("SH", ["COMMANDS"]);
    root.get_subcommands().for_each(|subcommand| page.subcommand(subcommand));
    page.section("EXIT STATUS", "exit status");
    page.section("ENVIRONMENT", "environment");
    page.section("FILES", "files");
    page.section("SEE ALSO", "see also");
    page.0.render()
}

struct Page(Roff);

impl Page {
    fn opening(&mut self, root: &Command) {
        let source = format!("unitcalc {}", root.get_version().unwrap_or_default());
        let no_date = "\"\"";
        self.0.control("TH", ["UNITCALC", "1", no_date, &source]);
        // A hyphen or a stretched space would change the names and calculations in the text.
        self.0.control("nh", []).control("ad", ["l"]).control("ds", ["AD", "l"]).control("nr", ["HY", "0"]);
        self.0.control("SH", ["NAME"]).text([roman(format!("unitcalc - {}", summary(root)))]);
        self.0.control("SH", ["SYNOPSIS"]);
        let mut synopsis = vec![bold("unitcalc"), roman(" [OPTIONS] [EXPR]...")];
        for subcommand in root.get_subcommands() {
            synopsis.extend([line_break(), bold(format!("unitcalc {}", subcommand.get_name())), roman(" [OPTIONS]")]);
            synopsis.extend(visible_positionals(subcommand).map(|argument| roman(format!(" {argument}"))));
        }
        self.0.text(synopsis);
    }

    fn section(&mut self, title: &str, name: &str) {
        self.0.control("SH", [title]);
        section(name).iter().for_each(|block| self.block(block));
    }

    fn subcommand(&mut self, subcommand: &Command) {
        self.0.control("SS", [format!("unitcalc {}", subcommand.get_name()).as_str()]);
        self.0.text(with_bold_code(&format!("{}.", summary(subcommand))));
        section(subcommand.get_name()).iter().for_each(|block| self.block(block));
        visible_positionals(subcommand).for_each(|argument| self.argument(argument));
        // The options with a heading are those of every subcommand, which the page has listed already.
        let is_own_option = |argument: &&Arg| {
            !argument.is_positional() && argument.get_help_heading().is_none() && argument.get_id() != "help"
        };
        subcommand.get_arguments().filter(is_own_option).for_each(|option| self.argument(option));
    }

    fn argument(&mut self, argument: &Arg) {
        let mut text = match argument.get_id().as_str() {
            "help" => "Print help: a summary with `-h`, and everything with `--help`".to_owned(),
            _ => argument.get_help().map(ToString::to_string).unwrap_or_default(),
        };
        let choices: Vec<String> =
            argument.get_possible_values().iter().map(|value| format!("`{}`", value.get_name())).collect();
        if !choices.is_empty() {
            text += &format!(" [one of: {}]", choices.join(", "));
        }
        self.0.control("TP", []).text(spelling(argument)).text(with_bold_code(&text));
    }

    fn block(&mut self, block: &Block) {
        match block {
            Block::Paragraph(text) => {
                self.0.control("PP", []).text(with_bold_code(text));
            }
            Block::Definitions(definitions) => {
                for definition in definitions {
                    self.0.control("TP", []);
                    self.0.text(with_bold_code(definition.term)).text(with_bold_code(definition.meaning));
                }
            }
            Block::Example(lines) => {
                self.0.control("PP", []).control("RS", ["4"]).control("nf", []);
                self.0.text([roman(lines.join("\n"))]);
                self.0.control("fi", []).control("RE", []);
            }
        }
    }
}

fn summary(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

fn visible_positionals(command: &Command) -> impl Iterator<Item = &Arg> {
    command.get_positionals().filter(|argument| !argument.is_hide_set())
}

/// Returns an argument as it is typed, such as `-d, --digits N`.
fn spelling(argument: &Arg) -> Vec<Inline> {
    let mut parts = Vec::new();
    if let Some(short) = argument.get_short() {
        parts.extend([bold(format!("-{short}")), roman(", ")]);
    }
    if let Some(long) = argument.get_long() {
        parts.push(bold(format!("--{long}")));
    }
    if argument.get_action().takes_values() {
        if !parts.is_empty() {
            parts.push(roman(" "));
        }
        parts.push(italic(argument.get_value_names().unwrap_or_default().join(" ")));
    }
    parts
}

/// Sets in bold what `text` has between backquotes.
fn with_bold_code(text: &str) -> Vec<Inline> {
    let styled = |(place, part): (usize, &str)| if place % 2 == 1 { bold(part) } else { roman(part) };
    text.split('`').enumerate().filter(|(_, part)| !part.is_empty()).map(styled).collect()
}
