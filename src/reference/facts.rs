//! Gathers the [`Facts`] that `list` and `info` print. Units, constants, functions, prefixes and substances all become
//! this one record, which is then written as a page, as a row of columns, or as JSON.

use serde::Serialize;

use super::describe::{Description, describe, dimension_name, unknown};
use super::describe::{describe_all, named_dimension};
use super::substances::substance_info;
use crate::catalog::{CatalogEntry, Namespace, PREFIXES, Prefix, everyday};
use crate::error::Result;
use crate::functions::{self, Function};
use crate::quantity::Value;
#[cfg(feature = "cli")]
use crate::render::columns::{Row, Table};
use crate::render::{Printer, Style};
use crate::session::Session;
use crate::{Options, UncertaintyStyle};

/// What is known of one name. A fact that does not apply is empty.
#[derive(Default, Serialize)]
pub struct Facts {
    pub(super) name: String,
    pub(super) kind: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) aliases: Vec<String>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) description: &'static str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) dimension: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) definition: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) formula: &'static str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) value: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) density: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) accuracy: &'static str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) prefixes: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) field: &'static str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) source: &'static str,
    #[serde(skip)]
    pub(super) familiarity: Familiarity,
}

/// How well people know a name. In a terminal, `list` shows the best known first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Familiarity {
    /// The query of a list is exactly this name.
    AskedFor,
    Si,
    Everyday,
    #[default]
    Other,
}

impl Familiarity {
    /// Ranks a unit of the catalog, or with `None` one that the user has defined.
    fn of_unit(entry: Option<CatalogEntry>) -> Self {
        match entry {
            Some(entry) if entry.field() == "si" => Self::Si,
            Some(entry) if !entry.names().any(|name| everyday::is_everyday(name, None)) => Self::Other,
            _ => Self::Everyday,
        }
    }
}

impl Facts {
    /// Writes the facts as a page, with one fact on each line.
    pub fn to_page(&self) -> String {
        let facts = [
            ("name", &*self.name),
            ("kind", self.kind),
            ("aliases", &self.aliases.join(", ")),
            ("description", self.description),
            ("dimension", &self.dimension),
            ("definition", &self.definition),
            ("formula", self.formula),
            ("value", &self.value),
            ("density", &self.density),
            ("accuracy", self.accuracy),
            ("prefixes", &self.prefixes),
            ("field", self.field),
            ("source", self.source),
        ];
        facts.iter().filter(|(_, fact)| !fact.is_empty()).map(|(name, fact)| format!("{name:<12} {fact}\n")).collect()
    }

    pub fn of_prefix(prefix: &Prefix) -> Self {
        let aliases = [prefix.name].into_iter().chain((prefix.symbol == "µ").then_some("u")).map(str::to_owned);
        let value = format!("{}^{}", prefix.base, prefix.power);
        Self { name: prefix.symbol.to_owned(), kind: "prefix", aliases: aliases.collect(), value, ..Self::default() }
    }

    pub fn of_function(function: &Function) -> Self {
        Self {
            name: function.signature(),
            kind: "function",
            aliases: function.aliases().map(str::to_owned).collect(),
            description: function.summary,
            ..Self::default()
        }
    }

    pub fn of(description: &Description, session: &Session) -> Result<Self> {
        let Description { namespace, entry, names, definition, dimension, size, is_reading, prefixes } = description;
        let options = Options { uncertainty: UncertaintyStyle::Concise, ..session.options.clone() };
        let printer = Printer::new(&options, Style::Full);
        let value =
            size.as_ref().map(|size| session.show(size, &|value, math| printer.print(value, math))).transpose()?;
        let step = if *is_reading { " a step" } else { "" };
        let is_measured = matches!(size, Some(Value::Quantity(size)) if size.numbers.as_slice().iter().any(|number| !number.is_certain()));
        let accuracy = match (entry, is_measured) {
            (_, true) => "measured; the standard uncertainty of the last digits is in brackets",
            (Some(entry), _) if entry.is_rounded() => "a rounded value",
            (Some(_), _) => "exact",
            (None, _) => "",
        };
        let symbols = |base| {
            prefixes.iter().filter(move |prefix| prefix.base == base).map(|prefix| prefix.symbol).collect::<Vec<_>>()
        };
        let set = |base, all: &'static str| {
            if symbols(base).len() == PREFIXES.iter().filter(|prefix| prefix.base == base).count() {
                vec![all]
            } else {
                symbols(base)
            }
        };
        let (kind, dimension) = match namespace {
            Namespace::Function => ("function", String::new()),
            Namespace::Constant => ("constant", dimension_name(session, dimension)),
            _ => ("unit", dimension_name(session, dimension)),
        };
        let name = match namespace {
            Namespace::Function => definition.split('=').next().unwrap_or_default().trim().to_owned(),
            _ => names[0].clone(),
        };
        Ok(Self {
            name,
            kind,
            aliases: if *namespace == Namespace::Function { Vec::new() } else { names[1..].to_vec() },
            description: entry.map_or("", |entry| entry.description()),
            dimension,
            definition: definition.clone(),
            value: value.map(|printed| printed.text + step).unwrap_or_default(),
            accuracy,
            prefixes: [set(10, "si"), set(2, "binary")].concat().join(", "),
            field: entry.map_or("", |entry| entry.field()),
            source: entry.map_or("your definitions", |entry| entry.source()),
            familiarity: if *namespace == Namespace::Unit && size.is_some() {
                Familiarity::of_unit(*entry)
            } else {
                Familiarity::Other
            },
            ..Self::default()
        })
    }
}

/// Returns the facts of everything that `name` stands for.
pub fn info(session: &Session, name: &str) -> Result<Vec<Facts>> {
    let mut found = Vec::new();
    for description in describe(session, name)? {
        let mut facts = Facts::of(&description, session)?;
        if description.namespace == Namespace::Unit && !description.names.iter().any(|known| known == name) {
            // The value is that of this spelling, with its prefix.
            facts.name = format!("{name}, a form of {}", description.names[0]);
        }
        found.push(facts);
    }
    found.extend(functions::find(name).map(Facts::of_function));
    if found.is_empty() {
        found.extend(
            PREFIXES.iter().filter(|prefix| prefix.name == name || prefix.symbol == name).map(Facts::of_prefix),
        );
    }
    found.extend(substance_info(name)?);
    if found.is_empty() { Err(unknown(session, name)) } else { Ok(found) }
}

/// Lists the units, constants or functions that have `query` in a name, and after them those whose dimension or field
/// is `query`.
pub fn listing(session: &Session, namespace: Namespace, query: &str) -> Result<Vec<Facts>> {
    let dimension = named_dimension(session, query).ok();
    let lower = query.to_lowercase();
    // A query that is a short unit, such as `m`, is not looked for inside names, since too many would match.
    let is_in = |name: &str| name.to_lowercase().contains(&lower) && (dimension.is_none() || query.chars().count() > 2);
    let mut found: Vec<Facts> = Vec::new();
    if namespace == Namespace::Function {
        found.extend(functions::TABLE.iter().filter(|function| function.name.contains(&lower)).map(Facts::of_function));
    }
    let mut related = Vec::new();
    for description in describe_all(session, namespace)? {
        let has_dimension = namespace != Namespace::Function && dimension.as_ref() == Some(&description.dimension);
        if description.names.iter().any(|name| name == query) {
            found.push(Facts { familiarity: Familiarity::AskedFor, ..Facts::of(&description, session)? });
        } else if description.names.iter().any(|name| is_in(name)) {
            found.push(Facts::of(&description, session)?);
        } else if has_dimension || description.entry.is_some_and(|entry| entry.field() == lower) {
            related.push(Facts::of(&description, session)?);
        }
    }
    found.extend(related);
    Ok(found)
}

pub fn prefix_listing(query: &str) -> Vec<Facts> {
    PREFIXES
        .iter()
        .filter(|prefix| prefix.name.contains(&query.to_lowercase()) || prefix.symbol == query)
        .map(Facts::of_prefix)
        .collect()
}

/// Returns the row of `facts` in a list.
#[cfg(feature = "cli")]
fn cells(facts: &Facts) -> [String; 4] {
    let names = [std::slice::from_ref(&facts.name), &facts.aliases].concat().join(", ");
    // A unit has a dimension, and a substance a formula.
    [names, facts.value.clone(), facts.dimension.clone() + facts.formula, facts.description.to_owned()]
}

/// Writes what was `found` for a terminal of this `width`. The name that was asked for comes first, and then
/// the everyday units.
#[cfg(feature = "cli")]
pub fn columns_within(found: &[Facts], width: usize) -> String {
    let mut sorted = Vec::from_iter(found);
    sorted.sort_by_key(|facts| facts.familiarity);

    let rows = Vec::from_iter(sorted.into_iter().map(cells));
    let used_columns = Vec::from_iter((0..4).filter(|column| rows.iter().any(|row| !row[*column].is_empty())));
    let used_cells = |row: &[String; 4]| Row::from_iter(used_columns.iter().map(|column| row[*column].clone()));
    Table::Plain(&Vec::from_iter(rows.iter().map(used_cells))).within(width) + "\n"
}

/// Writes `rows` in aligned columns, with one name on each line.
#[cfg(feature = "cli")]
pub fn columns(rows: &[Facts]) -> String {
    const WIDEST_COLUMN: usize = 36;
    let rows: Vec<[String; 4]> = rows.iter().map(cells).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST_COLUMN);
    let widths = [0, 1, 2, 3].map(width);
    let line = |row: &[String; 4]| {
        let padded: String = row
            .iter()
            .zip(widths)
            .filter(|(_, width)| *width > 0)
            .map(|(cell, width)| format!("{cell:<width$}  "))
            .collect();
        format!("{}\n", padded.trim_end())
    };
    rows.iter().map(line).collect()
}
