//! Rules on what a quantity is of: `mg N/L`, `mg/L as CaCO3`, `cells/uL`, `mg%`.

mod names;
mod notes;
mod shares;

use crate::catalog::{Chemical, element_name, is_formula, readings, spells_species};
use crate::error::Span;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{base_of, between, factors_of, first_operand, is_amount, last_leaf};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Treatment};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator, Piece};
use crate::unit::Unit;
use crate::unit::{Dimension, Exponent};
use names::{formula_at, is_array, is_counted_in_variable, is_joined_formula, is_part_after_hyphen, name_at};
use notes::{abbreviation_as_power, hidden_by_variable, property_of_another};
use shares::{percentage_of_substance, unit_of_percent};

/// Symbols of units that really stand in products with a mass or an amount: `J/(kg K)`, `J/g C`, `kg K m-2`.
const ALSO_FACTORS: [&str; 6] = ["K", "F", "W", "V", "H", "Np"];

/// A formula or a name in the input, and the unit that it follows.
struct Mention<'a> {
    node: &'a Node<'a>,
    /// With the `-N` of `NO3-N`.
    span: Span,
    /// The unit right before it, or before the `as` or `of` before it.
    neighbour: &'a Expr,
    /// The first unit of the unit text.
    leader: &'a Expr,
    follows_as: bool,
    is_name: bool,
}

fn unit_of(node: &Node, expr: &Expr) -> Option<Unit> {
    let unit = node.unit(base_of(expr))?;
    match &expr.kind {
        Kind::Power(pair) if ["3", "³"].contains(&node.digits(&pair[1])) => {
            unit.pow(Exponent::whole(3), node.names().math).ok()
        }
        Kind::Power(_) => None,
        _ => Some(unit),
    }
}

fn is_mass_or_amount(dimension: &Dimension) -> bool {
    dimension.is("mass") || dimension.is("amount")
}

fn is_trace_ratio(name: &str) -> bool {
    ["ppm", "ppb", "ppt"].iter().any(|start| name.starts_with(start)) || name.ends_with("w/w") || name.ends_with("v/v")
}

/// `text` up to a space or a slash.
fn first_word(text: &str) -> &str {
    text.split(|c| c == ' ' || SLASHES.contains(&c)).next().unwrap_or_default()
}

fn first_unit(factors: &[Factor]) -> Option<&Expr> {
    factors.iter().map(|factor| &factor.expr).find(|expr| expr.is_unit_text())
}

impl<'a> Mention<'a> {
    fn at(node: &'a Node<'a>) -> Option<Self> {
        let (factors, index) = node.in_phrase()?;
        if index == 0 || factors[index].join != Join::Space || factors[index].expr.span != node.span() {
            return None;
        }
        if is_part_after_hyphen(node, &factors[index - 1].expr) {
            return None;
        }
        let link =
            Some(node.name_of(&factors[index - 1].expr)).filter(|link| index > 1 && matches!(*link, "as" | "of"));
        let neighbour = &factors[index - 1 - usize::from(link.is_some())].expr;
        if !neighbour.is_unit_text() {
            return None;
        }
        let name = name_at(node);
        let span = name.or_else(|| formula_at(node))?;
        // In `ferric nitrate` and `K nitrate` the name has begun before.
        let has_begun = || {
            node.is_unknown(neighbour) && !readings::is_counted_thing(node.name_of(neighbour))
                || index > 2 && is_formula(node.name_of(neighbour))
        };
        let ends_name = || {
            let words = [neighbour.span, neighbour.span.to(span)];
            node.is_unknown(neighbour) && words.iter().any(|words| Chemical::named(node.text(*words)).is_some())
        };
        // The letters of `nitrate as N` and `vitamin C` are no substances of their own.
        if name.is_some() && has_begun() || ends_name() {
            return None;
        }
        let quotient = node.path.iter().rev().nth(1).filter(|above| {
            matches!(&above.kind, Kind::Chain(_, links) if links.iter().all(|link| link.operator == Operator::Divide))
        });
        let is_divisor = factors[0].expr.is_unit_text() || node.whole(&factors[0].expr) == Some(100);
        let leader = match quotient.map(|quotient| first_operand(quotient)).filter(|_| is_divisor) {
            Some(first) => first_unit(factors_of(first)).or(first.is_unit_text().then_some(first))?,
            None => first_unit(factors)?,
        };

        Some(Self { node, span, neighbour, leader, follows_as: link == Some("as"), is_name: name.is_some() })
    }

    fn word(&self) -> &'a str {
        if self.span == self.node.span() { self.node.name_of(self.node.expr) } else { self.node.text(self.span) }
    }

    /// Whether its charge is written as in `Ca+2` or `SO4-2`.
    fn ends_like_sum(&self) -> bool {
        self.word().strip_suffix(|c: char| c.is_ascii_digit()).is_some_and(|rest| rest.ends_with(['+', '-']))
    }

    fn can_be_of_it(&self, unit: &Expr) -> bool {
        let is_matter = |unit: Unit| unit.dimension().measures_matter();
        unit_of(self.node, unit).is_some_and(is_matter) || is_trace_ratio(self.node.name_of(unit))
    }

    /// Whether the leader has a name of its own already, as in `g N/g C`.
    fn is_second(&self) -> bool {
        let after = self.node.text(between(self.leader, self.node.expr)).split(SLASHES).next().unwrap_or_default();
        let word = after.trim_matches([' ', '-']);
        matches!(self.leader.kind, Kind::Substance(_)) || spells_species(word) || Chemical::named(word).is_some()
    }

    fn is_reported_as_another(&self) -> bool {
        let Some(rest) = self.node.after(self.span).strip_prefix(" as ") else { return false };
        let is_substance =
            |words: &str| is_formula(words) || Chemical::named(words).is_some_and(|own| !own.formula.is_empty());
        (self.is_name || self.node.is_unknown(self.node.expr)) && is_substance(first_word(rest))
    }

    /// The unit that is of the substance.
    fn owner(&self) -> Option<&'a Expr> {
        let is_leaders = self.neighbour.span != self.leader.span && !self.is_second() && self.can_be_of_it(self.leader);
        // In `mg/g Cr` it is the creatinine below the line, or else chromium.
        if (self.word() == "Cr" || self.word().eq_ignore_ascii_case("creatinine"))
            && is_leaders
            && unit_of(self.node, self.neighbour).is_some_and(|unit| is_mass_or_amount(unit.dimension()))
        {
            return self.is_name.then_some(self.neighbour);
        }
        // In `mg/mL DMSO` and `mol/kg water`, too.
        if !self.follows_as
            && Chemical::named(self.word()).is_some_and(Chemical::is_only_solvent)
            && self.can_be_of_it(self.neighbour)
        {
            return Some(self.neighbour);
        }
        let is_named =
            self.follows_as && self.node.unit(base_of(self.leader)).is_some_and(|unit| unit.is_proportional());
        if is_leaders || is_named {
            Some(self.leader)
        } else {
            self.can_be_of_it(self.neighbour).then_some(self.neighbour)
        }
    }

    /// Whether this name is counted like a unit elsewhere, and so must stay one: `6 g water / 2 water`, or
    /// `5 mg/mL DMSO * 2 mL DMSO`, where it cancels.
    fn is_counted(&self) -> bool {
        let dimension =
            |mention: &Mention| unit_of(mention.node, mention.neighbour).map(|unit| unit.dimension().clone());
        let is_beside = |mention: &Mention| mention.owner().map(|owner| owner.span == mention.neighbour.span);
        let is_counted_at =
            |other: &Node| match Mention::at(other).as_ref().map(|other| (is_beside(other), dimension(other))) {
                Some((beside @ Some(_), theirs)) => beside != is_beside(self) && theirs == dimension(self),
                _ => true,
            };
        let word = self.node.name_of(self.node.expr);
        self.word() == word && (is_counted_in_variable(self.node) || self.node.context.any_use_of(word, is_counted_at))
    }

    /// The unit after the slash that follows, as the `L` of `mg K/L`.
    fn divisor(&self) -> Option<Unit> {
        let rest = self.node.after(self.span).trim_start().strip_prefix(SLASHES)?.trim_start();
        self.node.names().find_unit(rest.split(|c: char| !c.is_alphanumeric()).next()?).ok()?
    }

    /// How sure it is that a symbol which is a unit too names an element.
    fn treatment_of_symbol(&self, owner: &Expr) -> Option<Treatment> {
        let (node, word) = (self.node, self.word());
        let dimension = unit_of(node, owner).map(|unit| unit.dimension().clone()).unwrap_or_default();
        let is_molar = !is_mass_or_amount(&dimension) && !dimension.exponent_of("amount").is_zero();
        let is_beside = owner.span == self.neighbour.span;
        // `70 kg as N` asks for a weight, and `5 g as Mg` for megagrams.
        let is_target = self.follows_as
            && is_beside
            && !node.is_unit_text
            && node.is_last()
            && (node.unit(node.expr).is_some_and(|unit| *unit.dimension() == dimension)
                || word == "N" && ["kg", "lb", "lbs", "t", "oz"].contains(&node.name_of(owner)));
        let is_per_energy = self.divisor().is_some_and(|unit| unit.dimension().exponent_of("time").is_negative());
        let is_torque = word == "N" && ["m", "mm", "cm", "s"].contains(&first_word(node.following()));
        let is_in_matter = self.divisor().is_some_and(|unit| unit.dimension().measures_matter())
            || node
                .following()
                .strip_prefix(SLASHES)
                .is_some_and(|below| below.starts_with("ha") || below.starts_with("ac"));
        let is_trace = is_trace_ratio(node.name_of(owner))
            || ["mg", "ug", "µg", "μg", "mmol", "meq", "mEq"].contains(&node.name_of(owner));
        let is_below_line = owner.span != self.leader.span;
        let is_sure = match () {
            () if word == "Pa" || is_target || is_per_energy || is_torque => return None,
            () if self.follows_as || is_molar => true,
            () if is_below_line => self.is_second() && !ALSO_FACTORS.contains(&word),
            () if !is_mass_or_amount(&dimension) && !is_trace => return None,
            () if word == "C" && !is_beside => is_trace || node.name_of(self.neighbour) == "ha",
            () if ALSO_FACTORS.contains(&word) || word.ends_with(|c: char| c.is_ascii_digit()) && word != "N2" => {
                if is_beside {
                    is_in_matter || is_trace && !is_mass_or_amount(&dimension)
                } else {
                    is_trace && !node.name_of(owner).starts_with("pp") || node.name_of(self.neighbour) == "ha"
                }
            }
            () => true,
        };
        // Without it, `J/g C` fails for the want of a temperature.
        (is_sure || !is_below_line).then_some(if is_sure { Treatment::Replace } else { Treatment::Fallback })
    }

    fn alternative(&self, owner: &Expr) -> Alternative {
        // What is reported `as nitrogen` is counted by the atom.
        let word = if self.follows_as && self.word().eq_ignore_ascii_case("nitrogen") { "N" } else { self.word() };
        let (node, quoted) = (self.node, [Piece::Space, Piece::Text(word.to_owned())]);
        let typed = Span::new(self.neighbour.span.end(), self.span.end());
        let alternative = match owner.span == self.neighbour.span {
            true => node.replace(typed, quoted),
            false => node.insert(owner.span.end(), quoted).and(node.replace(typed, [])),
        };
        let unnamed = if self.ends_like_sum() { "an ion; a sum needs spaces around its sign" } else { "a substance" };
        alternative.meaning(element_name(self.word()).unwrap_or(unnamed)).keeping_label()
    }
}

pub const SUBSTANCE: Rule = Rule {
    name: "substance",
    reason: "A formula or a name after a mass or an amount, or after `as`, says what is measured.",
    example: "14.007 mg N/L -> mmol/L",
    finder: Finder::Tree(&[NodeKind::Name, NodeKind::List], substance),
};

fn substance(node: &Node, found: &mut Ambiguities) {
    if matches!(node.expr.kind, Kind::Call { .. } | Kind::Array(_)) {
        return property_of_another(node, found);
    }
    if percentage_of_substance(node, found) {
        return;
    }
    let Some(mention) = Mention::at(node) else {
        misplaced_formula(node, found);
        run_on_substance(node, found);
        hidden_by_variable(node, found);
        abbreviation_as_power(node, found);
        return bridging_substance(node, found);
    };
    // In `mg/L calcium as CaCO3`, the first is only a remark.
    if mention.is_reported_as_another() {
        let remark = Span::new(mention.neighbour.span.end(), mention.span.end());
        found.add(node, Treatment::Replace, mention.span).or(node.replace(remark, []).keeping_label());
        return;
    }
    let Some(owner) = mention.owner().filter(|owner| !matches!(owner.kind, Kind::Substance(_))) else {
        return misplaced_formula(node, found);
    };
    let is_also_unit = !mention.is_name && !is_joined_formula(node) && node.names().is_unit(mention.word());
    let treatment = match () {
        () if is_also_unit => mention.treatment_of_symbol(owner),
        // A row's cell could also be a factor of the target, which an array cannot.
        () if is_array(node, node.name()) => Some(Treatment::Replace),
        () if node.is_variable(node.name()) => Some(Treatment::Fallback),
        () if mention.is_name && mention.is_counted() => Some(Treatment::Fallback),
        () => Some(Treatment::Replace),
    };
    let Some(treatment) = treatment else { return };
    let ambiguity = found
        .add(node, treatment, owner.span.to(mention.span))
        .guess_if(is_also_unit && treatment == Treatment::Replace)
        .or(mention.alternative(owner));
    if mention.ends_like_sum() {
        ambiguity.with_note();
    } else if mention.is_name {
        ambiguity.grouped_by(mention.word());
    } else if is_also_unit && !mention.follows_as {
        ambiguity.key = (treatment == Treatment::Replace).then(|| mention.word().to_owned());
        ambiguity.with_note();
    }
}

/// Refuses `5 m Ca(OH)2`, which would otherwise have an unknown word as a unit.
fn misplaced_formula(node: &Node, found: &mut Ambiguities) {
    if is_joined_formula(node) {
        let remark = format!("`{}` is a substance, so it must follow a mass, an amount or a volume", node.name());
        found.add(node, Treatment::Refuse, node.span()).saying(remark);
    }
}

/// `-> mmol/L via glucose` says what `-> mmol/L as glucose` does.
fn bridging_substance(node: &Node, found: &mut Ambiguities) {
    let is_only_bridge = |above: &&Expr| matches!(&above.kind, Kind::Target(target) if target.via.len() == 1);
    if !node.path.iter().rev().take(2).any(is_only_bridge) {
        return;
    }
    let before = node.before(node.span());
    let Some(rest) = before.trim_end().strip_suffix(" via") else { return };
    if let Some(name) = name_at(node).or_else(|| formula_at(node).filter(|_| node.is_unknown(node.expr))) {
        let start = name.start() - before.len() + rest.len() + 1;
        let via = Span::new(start, start + "via".len());
        found.add(node, Treatment::Replace, via.to(name)).or(node.rename(via, "as").keeping_label());
    }
}

/// `gC/m2`, `kgN/ha`, `tCO2`.
fn run_on_substance(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    if !word.bytes().skip(1).any(|byte| byte.is_ascii_uppercase()) || !node.is_unknown(node.expr) {
        return;
    }
    let cut = word.char_indices().skip(1).find(|(_, c)| c.is_ascii_uppercase()).map_or(0, |(at, _)| at);
    let (unit, formula) = word.split_at(cut);
    let is_factor = ALSO_FACTORS.contains(&formula) || formula == "Pa" || formula == "C" && node.is_after_slash();
    let is_weighed =
        node.names().find_unit(unit).ok().flatten().is_some_and(|unit| is_mass_or_amount(unit.dimension()));
    if is_weighed && !is_factor && is_formula(formula) && unit.ends_with(['g', 't', 'l']) {
        let alternative = node
            .replace(node.span(), [Piece::Name(unit.to_owned()), Piece::Space, Piece::Text(formula.to_owned())])
            .keeping_label();
        found.add(node, Treatment::Replace, node.span()).or(alternative);
    }
}

pub const PERCENT_OF_KIND: Rule = Rule {
    name: "percent-of-kind",
    reason: "`mg%` is milligrams in 100 mL. `wt%`, `vol%` and `mol%` are plain percentages.",
    example: "15 mg% -> g/L",
    finder: Finder::Tree(&[NodeKind::Phrase], percent_of_kind),
};

fn percent_of_kind(node: &Node, found: &mut Ambiguities) {
    for pair in node
        .factors()
        .windows(2)
        .filter(|pair| node.name_of(&pair[0].expr) == "%" && node.is_built_in(&pair[1].expr, &["RH"]))
    {
        let span = pair[0].expr.span.to(pair[1].expr.span);
        found.add(node, Treatment::Replace, span).or(node.rename(span, "%").keeping_label());
    }
    for pair in
        node.factors().windows(2).filter(|pair| node.name_of(&pair[1].expr) == "%" && pair[1].join == Join::Space)
    {
        let (word, span) = (node.name_of(&pair[0].expr), pair[0].expr.span.to(pair[1].expr.span));
        let Some((spelling, in_words)) = unit_of_percent(word) else { continue };
        if !node.is_variable(word) && node.names().is_built_in(word) {
            let alternative = node.rename(span, spelling).meaning(in_words).keeping_label();
            let ambiguity = found.add(node, Treatment::Replace, span).or(alternative);
            if !in_words.is_empty() {
                ambiguity.with_note();
            }
        }
    }
}

pub const COUNTED_THING: Rule = Rule {
    name: "counted-thing",
    reason: "Cells, copies and beats are counted, and a target often leaves the word out.",
    example: "500 cells/uL -> 10^9/L",
    finder: Finder::Tree(&[NodeKind::Name], counted_thing),
};

fn counted_thing(node: &Node, found: &mut Ambiguities) {
    let word = node.name();
    let is_counted = node.context.has_failed && readings::is_counted_thing(word) && node.context.converts();
    // `5 cells -> 1` asks for nothing sensible, but a density of them does.
    let stands_alone = || {
        node.amount().is_some_and(is_amount)
            && node.parent().is_some_and(|phrase| last_leaf(phrase).span == node.span())
    };
    // In `1e9 rows * 200 bytes`, the size is that of one row.
    let has_size = || {
        let unit_of = |name: &str| node.names().find_unit(name).ok().flatten();
        node.context.any_name(|name| unit_of(name).is_some_and(|unit| unit.dimension().is("information")))
    };
    let is_in_product = || {
        node.path
            .iter()
            .any(|above| matches!(&above.kind, Kind::Chain(_, links) if links[0].operator == Operator::Multiply))
    };
    let is_wanted = || !stands_alone() || is_in_product() && has_size();
    if is_counted && is_wanted() && !node.is_variable(word) && node.names().is_built_in(word) {
        found
            .add(node, Treatment::Fallback, node.span())
            .grouped_by(word)
            .or(node.rename(node.span(), "count").meaning("a plain count"));
    }
}

pub const NORMALITY: Rule = Rule {
    name: "normality",
    reason: "Before a reagent, `N` is no newton.",
    example: "0.1 N NaOH * 25 mL -> mEq",
    finder: Finder::Tree(&[NodeKind::Phrase], normality),
};

fn normality(node: &Node, found: &mut Ambiguities) {
    let [amount, normal, reagent, rest @ ..] = node.factors() else { return };
    let words = reagent.expr.span.to(rest.last().unwrap_or(reagent).expr.span);
    // `5 N water` is a weight. Acids, bases and salts have names of several words.
    let is_titrant = |chemical: Chemical| chemical.name().contains(' ');
    let is_reagent = || {
        let are_words = rest.iter().all(|word| node.is_unknown(&word.expr));
        rest.is_empty() && spells_species(node.name_of(&reagent.expr))
            || are_words && Chemical::named(node.text(words)).is_some_and(is_titrant)
    };
    if node.is_built_in(&normal.expr, &["N", "mN"])
        && is_amount(&amount.expr)
        && reagent.join == Join::Space
        && node.is_unknown(&reagent.expr)
        && is_reagent()
    {
        let (span, unit) = (normal.expr.span.to(words), node.name_of(&normal.expr).replace('N', "Eq/L"));
        found
            .add(node, Treatment::Replace, span)
            .guess()
            .with_note()
            .or(node.rename(span, unit).meaning("a normality"));
    }
}
