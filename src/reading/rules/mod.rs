//! What a rule is, and which rules look at a place.

mod bits;
mod circuits;
mod complex;
mod dates;
mod grouping;
mod long_names;
mod meaning;
mod names;
mod namesakes;
mod numbers;
mod parameters;
mod parts;
mod prose;
mod ranges;
mod spacing;
mod substance_names;
mod substance_notes;
mod substances;
mod table;
mod targets;
mod tolerances;
mod words;

use std::sync::LazyLock;

use serde::Serialize;

pub use table::TABLE;

use super::Setting;
use super::node::{Ambiguities, Node};
use crate::catalog::readings::Symbols;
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

type Find = fn(&Node, &mut Ambiguities);

pub(super) enum Finder {
    /// Looks at each node of these kinds.
    Tree(&'static [NodeKind], Find),
    /// Looks at what the calculation found, and at the symbols that it met.
    Calculation(fn(&Setting, &Findings, Symbols, &mut Ambiguities)),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind {
    Name,
    Code,
    Number,
    Imaginary,
    Phrase,
    Mixed,
    /// A call or an array.
    List,
    Conversion,
    Sum,
    Product,
    Parallel,
    PlusMinus,
    Bits,
}

/// The name and the function of each rule that looks at `kind`.
pub(super) fn rules_for(kind: NodeKind) -> impl Iterator<Item = (&'static str, Find)> {
    static BY_NODE: LazyLock<[Vec<(&str, Find)>; 13]> = LazyLock::new(|| {
        let mut lists: [Vec<_>; 13] = Default::default();
        for rule in &TABLE {
            if let Finder::Tree(kinds, find) = rule.finder {
                kinds.iter().for_each(|kind| lists[*kind as usize].push((rule.name, find)));
            }
        }
        lists
    });
    BY_NODE[kind as usize].iter().copied()
}
