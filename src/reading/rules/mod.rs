//! The rules of reading. Each finds one kind of ambiguity, and stands as a constant beside its function.
//!
//! A rule's function gets a [`Node`] of one of the kinds that it has asked for. Most nodes are of no interest to it, so it
//! returns as early as it can. Otherwise it reports an ambiguity, with the alternatives that it knows. `table.rs` lists
//! all the rules.

mod assumptions;
mod bare_numbers;
mod bits;
mod calls;
mod circuits;
mod complex;
mod dates;
mod digits;
mod divisors;
mod exponents;
mod fractions;
mod letter_case;
mod long_names;
mod look_alikes;
mod namesakes;
mod parameters;
mod parts;
mod percentages;
mod powers_of_ten;
mod prose;
mod ranges;
mod spacing;
mod substances;
mod symbols;
mod table;
mod targets;
mod temperatures;
mod times_sign;
mod tolerances;
mod variables;

use std::sync::LazyLock;

use serde::Serialize;

pub use table::TABLE;

use super::ReadingContext;
use super::node::Node;
use super::survey::Ambiguities;
use crate::catalog::readings::Symbols;
use crate::quantity::Findings;
use crate::syntax::{Expr, Kind, Operator};

#[derive(Serialize)]
pub struct Rule {
    pub name: &'static str,
    /// Why people mean the other reading. The manual prints it.
    pub reason: &'static str,
    /// Input that the rule reports. The manual shows its result, and the property tests vary its numbers.
    pub example: &'static str,
    #[serde(skip)]
    pub(super) finder: Finder,
}

type FindInNode = fn(&Node, &mut Ambiguities);

/// What a rule looks at, and the function that does so.
pub(super) enum Finder {
    /// Each node of these kinds, before any calculation.
    Tree(&'static [NodeKind], FindInNode),
    /// What a calculation has recorded, and the symbols with a second reading that it met.
    Calculation(fn(&ReadingContext, &Findings, Symbols, &mut Ambiguities)),
}

/// The kinds of node that a rule can ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeKind {
    /// One word, be it a variable, a unit or unknown.
    Name,
    /// A UCUM code.
    Code,
    /// A number, a fraction or a clock such as `1:30`.
    Number,
    Imaginary,
    /// Things side by side: `5 kg m`.
    Phrase,
    /// A value in several parts: `6 ft 9 in`.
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

impl NodeKind {
    const COUNT: usize = Self::Bits as usize + 1;

    /// Returns the kind of `expr`, unless no rule looks at such a node.
    pub(super) fn of(expr: &Expr) -> Option<Self> {
        // An edit has put this in where nothing was typed, and it has only one reading.
        if expr.span.range().is_empty() {
            return None;
        }
        Some(match &expr.kind {
            Kind::Name | Kind::UnitName => Self::Name,
            Kind::Code(_) => Self::Code,
            Kind::Number | Kind::Clock(..) | Kind::Fraction { .. } => Self::Number,
            Kind::Imaginary(_) => Self::Imaginary,
            Kind::Phrase(_) => Self::Phrase,
            Kind::Mixed(_) => Self::Mixed,
            Kind::Call { .. } | Kind::Array(_) => Self::List,
            _ => match expr.operator()? {
                Operator::Add | Operator::Subtract => Self::Sum,
                Operator::Multiply | Operator::Divide | Operator::Modulo => Self::Product,
                Operator::Parallel => Self::Parallel,
                Operator::PlusMinus => Self::PlusMinus,
                Operator::Convert => Self::Conversion,
                Operator::Bits(_) => Self::Bits,
                _ => return None,
            },
        })
    }
}

/// Returns the name and the function of each rule that looks at nodes of this `kind`.
pub(super) fn rules_for(kind: NodeKind) -> impl Iterator<Item = (&'static str, FindInNode)> {
    type Rules = Vec<(&'static str, FindInNode)>;
    static BY_KIND: LazyLock<[Rules; NodeKind::COUNT]> = LazyLock::new(|| {
        let mut lists: [Rules; NodeKind::COUNT] = Default::default();
        for rule in TABLE {
            let Finder::Tree(kinds, find) = rule.finder else { continue };
            for kind in kinds {
                lists[*kind as usize].push((rule.name, find));
            }
        }
        lists
    });
    BY_KIND[kind as usize].iter().copied()
}
