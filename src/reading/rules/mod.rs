//! What a rule is, and which rules look at a place.

mod circuits;
mod codes;
mod dates;
mod grouping;
mod meaning;
mod money;
mod names;
mod numbers;
mod parts;
mod prose;
mod substances;
mod table;
mod targets;
mod words;

use std::sync::LazyLock;

use serde::Serialize;

pub use dates::date_length;
pub use table::TABLE;

use super::site::{Offers, Site};
use super::{Part, Place, Setting};
use crate::catalog::readings::Symbols;
use crate::error::Span;
use crate::names::Lookup;
use crate::quantity::Findings;

#[derive(Serialize)]
pub struct Rule {
    pub name: &'static str,
    /// Why people mean the rival.
    pub reason: &'static str,
    pub example: &'static str,
    #[serde(skip)]
    pub(super) finder: Finder,
}

type Find = fn(&Site, &mut Offers);

pub(super) enum Finder {
    /// Looks at each node of these kinds.
    Tree(&'static [Node], Find),
    /// Looks at the text, before it is parsed.
    Text(fn(&str, Span, Part, &Lookup, &mut Offers)),
    /// Looks at what the calculation found, and at the symbols that it met.
    Calculation(fn(&Setting, &Findings, Symbols, &mut Offers)),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Node {
    Name,
    Number,
    Phrase,
    Mixed,
    /// A call or an array.
    List,
    Sum,
    Product,
    PlusMinus,
}

/// The name and the function of each rule that looks at `node`.
pub(super) fn rules_for(node: Node) -> impl Iterator<Item = (&'static str, Find)> {
    static BY_NODE: LazyLock<[Vec<(&str, Find)>; 8]> = LazyLock::new(|| {
        let mut lists: [Vec<_>; 8] = Default::default();
        for rule in &TABLE {
            if let Finder::Tree(nodes, find) = rule.finder {
                nodes.iter().for_each(|node| lists[*node as usize].push((rule.name, find)));
            }
        }
        lists
    });
    BY_NODE[node as usize].iter().copied()
}

/// The places that show in the text at `span`, before it has a tree.
pub(super) fn places_in_text(text: &str, span: Span, part: Part, names: &Lookup) -> Vec<Place> {
    let mut places = Vec::new();
    for rule in &TABLE {
        let Finder::Text(find) = rule.finder else { break };
        find(text, span, part, names, &mut Offers { rule: rule.name, places: &mut places });
    }
    places
}
