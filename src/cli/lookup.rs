//! The subcommands `list` and `info`, which the REPL has as commands too. `reference` finds the facts, and this module
//! prints them as text or as JSON.

use super::args::{ListArguments, joined};
use super::context::{Context, Failure, Outcome};
use crate::catalog::Namespace;
use crate::error::Error;
use crate::reading::{self, Rule};
use crate::reference::{self, Facts};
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
    let kinds = ["units", "prefixes", "constants", "functions", "substances", "readings"];
    let kind = arguments.words.first().map(String::as_str).filter(|word| kinds.contains(word));
    let query = joined(&arguments.words[usize::from(kind.is_some())..]);
    if kind == Some("readings") {
        return list_readings(&query, context);
    }
    let found = match kind {
        Some("prefixes") => Ok(reference::prefix_listing(&query)),
        Some("substances") => reference::substance_listing(&query),
        Some("constants") => reference::listing(session, Namespace::Constant, &query),
        Some("functions") => reference::listing(session, Namespace::Function, &query),
        _ => reference::listing(session, Namespace::Unit, &query),
    };
    let found = found.map_err(Failure::in_text(""))?;
    if found.is_empty() {
        let error = Error::name(format!("no {} match `{query}`", kind.unwrap_or("units")));
        return Err(Failure::in_text("")(error.with_help(format!(
            "`list` takes one of {}, then part of a name, a dimension or a unit",
            kinds.join(", ")
        ))));
    }
    if context.preferences.style() == Style::Json {
        return print_json(&found, context);
    }
    match context.screen() {
        Some(screen) => context.print(&screen.with_dim_digits(&reference::columns_within(&found, screen.width))),
        None => context.print(&reference::columns(&found)),
    }
}

fn list_readings(query: &str, context: &Context) -> Outcome {
    let line = |rule: &Rule| match context.preferences.style() {
        Style::Json => json::written(rule) + "\n",
        _ => format!("{:<22} {}\n{:<22} {}\n", rule.name, rule.example, "", rule.reason),
    };
    match reading::TABLE.iter().filter(|rule| rule.name.contains(query)).map(line).collect::<String>() {
        text if text.is_empty() => Err(Failure::in_text("")(Error::name(format!("no readings match `{query}`")))),
        text => context.print_page(&text),
    }
}

pub fn info(name: &str, context: &mut Context) -> Outcome {
    let found = reference::info(&context.session, name).map_err(Failure::in_text(name))?;
    if context.preferences.style() == Style::Json {
        return print_json(&found, context);
    }
    context.print_page(&found.iter().map(Facts::to_page).collect::<Vec<_>>().join("\n"))
}
