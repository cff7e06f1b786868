//! Finds what the words after `list` ask for: a kind of name, and then a part of a name, a dimension or a unit.

use super::facts::{Facts, listing, prefix_listing};
use super::substances::substance_listing;
use crate::catalog::Namespace;
use crate::error::{Error, Result};
use crate::reading::{self, Rule};
use crate::session::Session;

pub const LIST_KINDS: [&str; 6] = ["units", "prefixes", "constants", "functions", "substances", "readings"];

pub enum Listing {
    Names(Vec<Facts>),
    Readings(Vec<&'static Rule>),
}

/// One row of `list`. A fact that does not apply is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listed {
    /// The usual name comes first.
    pub names: Vec<String>,
    /// This is the size of a unit in SI, the value of a constant, or the molar mass of a substance.
    pub value: String,
    /// This is what a unit measures, or the formula of a substance.
    pub kind: String,
    /// This says in words what the name stands for.
    pub description: String,
}

impl Listing {
    pub fn rows(self) -> Vec<Listed> {
        let of_facts = |facts: Facts| Listed {
            names: [vec![facts.name], facts.aliases].concat(),
            value: facts.value,
            kind: facts.dimension + facts.formula,
            description: facts.description.to_owned(),
        };
        let of_rule = |rule: &Rule| Listed {
            names: vec![rule.name.to_owned()],
            value: rule.example.to_owned(),
            kind: String::new(),
            description: rule.reason.to_owned(),
        };
        match self {
            Self::Names(mut found) => {
                found.sort_by_key(|facts| facts.familiarity);
                found.into_iter().map(of_facts).collect()
            }
            Self::Readings(rules) => rules.into_iter().map(of_rule).collect(),
        }
    }
}

/// Returns what matches `words`, or an error if nothing does. Without a kind as the first word, it lists units.
pub fn list(session: &Session, words: &[&str]) -> Result<Listing> {
    let (kind, query) = match words {
        [kind, query @ ..] if LIST_KINDS.contains(kind) => (*kind, query.join(" ")),
        query => ("units", query.join(" ")),
    };
    let no_match = Error::name(format!("no {kind} match `{query}`"));
    if kind == "readings" {
        let rules: Vec<&Rule> = reading::TABLE.iter().filter(|rule| rule.name.contains(&query)).collect();
        return if rules.is_empty() { Err(no_match) } else { Ok(Listing::Readings(rules)) };
    }
    let found = match kind {
        "prefixes" => prefix_listing(&query),
        "substances" => substance_listing(&query)?,
        "constants" => listing(session, Namespace::Constant, &query)?,
        "functions" => listing(session, Namespace::Function, &query)?,
        _ => listing(session, Namespace::Unit, &query)?,
    };
    if found.is_empty() {
        let kinds = LIST_KINDS.join(", ");
        return Err(
            no_match.with_help(format!("`list` takes one of {kinds}, then part of a name, a dimension or a unit"))
        );
    }
    Ok(Listing::Names(found))
}
