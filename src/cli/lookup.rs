//! The subcommands `list` and `info`, which the REPL has as commands too. `reference` finds the facts, and this module
//! prints them as text or as JSON.

use super::args::{ListArguments, joined};
use super::context::{Context, Failure, Outcome};
use crate::reading::Rule;
use crate::reference::{self, Facts, Listing};
use crate::render::{Style, json};

fn print_json(found: &[Facts], context: &Context) -> Outcome {
    context.print(&found.iter().map(|facts| json::written(facts) + "\n").collect::<String>())
}

pub fn list(arguments: &ListArguments, context: &mut Context) -> Outcome {
    let session = &context.session;
    if arguments.names {
        let names = session.completions(&joined(&arguments.words));
        return context.print(
            &names.iter().filter(|name| !name.ends_with('(')).map(|name| format!("{name}\n")).collect::<String>(),
        );
    }
    let words: Vec<&str> = arguments.words.iter().map(String::as_str).collect();
    match reference::list(session, &words).map_err(Failure::in_text(""))? {
        Listing::Names(found) => print_names(&found, context),
        Listing::Readings(rules) => print_readings(&rules, context),
    }
}

fn print_names(found: &[Facts], context: &Context) -> Outcome {
    if context.preferences.style() == Style::Json {
        return print_json(found, context);
    }
    match context.screen() {
        Some(screen) => context.print(&screen.with_dim_digits(&reference::columns_within(found, screen.width))),
        None => context.print(&reference::columns(found)),
    }
}

fn print_readings(rules: &[&Rule], context: &Context) -> Outcome {
    let line = |rule: &&Rule| match context.preferences.style() {
        Style::Json => json::written(rule) + "\n",
        _ => format!("{:<22} {}\n{:<22} {}\n", rule.name, rule.example, "", rule.reason),
    };
    context.print_page(&rules.iter().map(line).collect::<String>())
}

pub fn info(name: &str, context: &mut Context) -> Outcome {
    let found = reference::info(&context.session, name).map_err(Failure::in_text(name))?;
    if context.preferences.style() == Style::Json {
        return print_json(&found, context);
    }
    context.print_page(&found.iter().map(Facts::to_page).collect::<Vec<_>>().join("\n"))
}
