//! Rules on what a quantity is of: `mg N/L`, `mg/L as CaCO3`, `cells/uL`, `mg%`.

mod shares;

use super::substance_names::{
    formula_at, is_array, is_counted_in_variable, is_joined_formula, is_part_after_hyphen, name_at,
};
use super::substance_notes::{abbreviation_as_power, hidden_by_variable, property_of_another};
use crate::catalog::{Chemical, element_name, is_formula, readings, spells_species};
use crate::error::Span;
use crate::reading::site::{Offers, SLASHES, Site, base_of, between, factors_of, first_operand, is_amount, last_leaf};
use crate::reading::{Rival, Stance};
use crate::syntax::{Expr, Factor, Join, Kind, Names, Operator, Piece};
use crate::unit::{Dimension, Exponent, Unit};
use shares::{percentage_of_substance, unit_of_percent};

/// Symbols of units that really stand in products with a mass or an amount: `J/(kg K)`, `J/g C`, `kg K m-2`.
const ALSO_FACTORS: [&str; 6] = ["K", "F", "W", "V", "H", "Np"];

/// A formula or a name in the input, and the unit that it follows.
struct Mention<'a> {
    site: &'a Site<'a>,
    /// With the `-N` of `NO3-N`.
    span: Span,
    /// The unit right before it, or before the `as` or `of` before it.
    neighbour: &'a Expr,
    /// The first unit of the unit text.
    leader: &'a Expr,
    follows_as: bool,
    is_name: bool,
}

fn unit_of(site: &Site, expr: &Expr) -> Option<Unit> {
    let unit = site.unit(base_of(expr))?;
    match &expr.kind {
        Kind::Power(pair) if ["3", "³"].contains(&site.digits(&pair[1])) => {
            unit.pow(Exponent::whole(3), site.names().math).ok()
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
    fn at(site: &'a Site<'a>) -> Option<Self> {
        let (factors, index) = site.in_phrase()?;
        if index == 0 || factors[index].join != Join::Space || factors[index].expr.span != site.expr.span {
            return None;
        }
        if is_part_after_hyphen(site, &factors[index - 1].expr) {
            return None;
        }
        let link = Some(site.of(&factors[index - 1].expr)).filter(|link| index > 1 && matches!(*link, "as" | "of"));
        let neighbour = &factors[index - 1 - usize::from(link.is_some())].expr;
        if !neighbour.is_unit_text() {
            return None;
        }
        let name = name_at(site);
        let span = name.or_else(|| formula_at(site))?;
        // In `ferric nitrate` and `K nitrate` the name has begun before.
        let has_begun = || {
            site.is_unknown(neighbour) && !readings::is_counted_thing(site.of(neighbour))
                || index > 2 && is_formula(site.of(neighbour))
        };
        let ends_name = || {
            let words = [neighbour.span, neighbour.span.to(span)];
            site.is_unknown(neighbour) && words.iter().any(|words| Chemical::named(site.text(*words)).is_some())
        };
        // The letters of `nitrate as N` and `vitamin C` are no substances of their own.
        if name.is_some() && has_begun() || ends_name() {
            return None;
        }
        let quotient = site.path.iter().rev().nth(1).filter(|above| {
            matches!(&above.kind, Kind::Chain(_, links) if links.iter().all(|link| link.operator == Operator::Divide))
        });
        let is_divisor = factors[0].expr.is_unit_text() || site.whole(&factors[0].expr) == Some(100);
        let leader = match quotient.map(|quotient| first_operand(quotient)).filter(|_| is_divisor) {
            Some(first) => first_unit(factors_of(first)).or(first.is_unit_text().then_some(first))?,
            None => first_unit(factors)?,
        };

        Some(Self { site, span, neighbour, leader, follows_as: link == Some("as"), is_name: name.is_some() })
    }

    fn word(&self) -> &'a str {
        if self.span == self.site.expr.span { self.site.of(self.site.expr) } else { self.site.text(self.span) }
    }

    /// Whether its charge is written as in `Ca+2` or `SO4-2`.
    fn ends_like_sum(&self) -> bool {
        self.word().strip_suffix(|c: char| c.is_ascii_digit()).is_some_and(|rest| rest.ends_with(['+', '-']))
    }

    fn can_be_of_it(&self, unit: &Expr) -> bool {
        let is_matter = |unit: Unit| unit.dimension().measures_matter();
        unit_of(self.site, unit).is_some_and(is_matter) || is_trace_ratio(self.site.of(unit))
    }

    /// Whether the leader has a name of its own already, as in `g N/g C`.
    fn is_second(&self) -> bool {
        let after = self.site.text(between(self.leader, self.site.expr)).split(SLASHES).next().unwrap_or_default();
        let word = after.trim_matches([' ', '-']);
        matches!(self.leader.kind, Kind::Substance(_)) || spells_species(word) || Chemical::named(word).is_some()
    }

    fn is_reported_as_another(&self) -> bool {
        let Some(rest) = self.site.after(self.span).strip_prefix(" as ") else { return false };
        let is_substance =
            |words: &str| is_formula(words) || Chemical::named(words).is_some_and(|own| !own.formula.is_empty());
        (self.is_name || self.site.is_unknown(self.site.expr)) && is_substance(first_word(rest))
    }

    /// The unit that is of the substance.
    fn owner(&self) -> Option<&'a Expr> {
        let is_leaders = self.neighbour.span != self.leader.span && !self.is_second() && self.can_be_of_it(self.leader);
        // In `mg/g Cr` it is the creatinine below the line, or else chromium.
        if (self.word() == "Cr" || self.word().eq_ignore_ascii_case("creatinine"))
            && is_leaders
            && unit_of(self.site, self.neighbour).is_some_and(|unit| is_mass_or_amount(unit.dimension()))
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
            self.follows_as && self.site.unit(base_of(self.leader)).is_some_and(|unit| unit.is_proportional());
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
            |mention: &Mention| unit_of(mention.site, mention.neighbour).map(|unit| unit.dimension().clone());
        let is_beside = |mention: &Mention| mention.owner().map(|owner| owner.span == mention.neighbour.span);
        let is_counted_at =
            |other: &Site| match Mention::at(other).as_ref().map(|other| (is_beside(other), dimension(other))) {
                Some((beside @ Some(_), theirs)) => beside != is_beside(self) && theirs == dimension(self),
                _ => true,
            };
        let word = self.site.of(self.site.expr);
        self.word() == word
            && (is_counted_in_variable(self.site) || self.site.setting.any_place_of(word, is_counted_at))
    }

    /// The unit after the slash that follows, as the `L` of `mg K/L`.
    fn divisor(&self) -> Option<Unit> {
        let rest = self.site.after(self.span).trim_start().strip_prefix(SLASHES)?.trim_start();
        self.site.names().find_unit(rest.split(|c: char| !c.is_alphanumeric()).next()?).ok()?
    }

    /// How sure it is that a symbol which is a unit too names an element.
    fn stance_of_symbol(&self, owner: &Expr) -> Option<Stance> {
        let (site, word) = (self.site, self.word());
        let dimension = unit_of(site, owner).map(|unit| unit.dimension().clone()).unwrap_or_default();
        let is_molar = !is_mass_or_amount(&dimension) && !dimension.exponent_of("amount").is_zero();
        let is_beside = owner.span == self.neighbour.span;
        // `70 kg as N` asks for a weight, and `5 g as Mg` for megagrams.
        let is_target = self.follows_as
            && is_beside
            && !site.is_unit_text
            && site.is_last()
            && (site.unit(site.expr).is_some_and(|unit| *unit.dimension() == dimension)
                || word == "N" && ["kg", "lb", "lbs", "t", "oz"].contains(&site.of(owner)));
        let is_per_energy = self.divisor().is_some_and(|unit| unit.dimension().exponent_of("time").is_negative());
        let is_torque = word == "N" && ["m", "mm", "cm", "s"].contains(&first_word(site.following()));
        let is_in_matter = self.divisor().is_some_and(|unit| unit.dimension().measures_matter())
            || site
                .following()
                .strip_prefix(SLASHES)
                .is_some_and(|below| below.starts_with("ha") || below.starts_with("ac"));
        let is_trace =
            is_trace_ratio(site.of(owner)) || ["mg", "ug", "µg", "μg", "mmol", "meq", "mEq"].contains(&site.of(owner));
        let is_below_line = owner.span != self.leader.span;
        let is_sure = match () {
            () if word == "Pa" || is_target || is_per_energy || is_torque => return None,
            () if self.follows_as || is_molar => true,
            () if is_below_line => self.is_second() && !ALSO_FACTORS.contains(&word),
            () if !is_mass_or_amount(&dimension) && !is_trace => return None,
            () if word == "C" && !is_beside => is_trace || site.of(self.neighbour) == "ha",
            () if ALSO_FACTORS.contains(&word) || word.ends_with(|c: char| c.is_ascii_digit()) && word != "N2" => {
                if is_beside {
                    is_in_matter || is_trace && !is_mass_or_amount(&dimension)
                } else {
                    is_trace && !site.of(owner).starts_with("pp") || site.of(self.neighbour) == "ha"
                }
            }
            () => true,
        };
        // Without it, `J/g C` fails for the want of a temperature.
        (is_sure || !is_below_line).then_some(if is_sure { Stance::Replace } else { Stance::Fallback })
    }

    fn rival(&self, owner: &Expr) -> Rival {
        // What is reported `as nitrogen` is counted by the atom.
        let word = if self.follows_as && self.word().eq_ignore_ascii_case("nitrogen") { "N" } else { self.word() };
        let (site, quoted) = (self.site, [Piece::Space, Piece::Text(word.to_owned())]);
        let typed = Span::new(self.neighbour.span.end(), self.span.end());
        let rival = match owner.span == self.neighbour.span {
            true => site.replace(typed, quoted),
            false => site.insert(owner.span.end(), quoted).and(site.replace(typed, [])),
        };
        let unnamed = if self.ends_like_sum() { "an ion; a sum needs spaces around its sign" } else { "a substance" };
        rival.meaning(element_name(self.word()).unwrap_or(unnamed)).keeping_label()
    }
}

/// `mg N/L`, `mg/L as CaCO3`, `150 mM NaCl`.
pub fn substance(site: &Site, offers: &mut Offers) {
    if matches!(site.expr.kind, Kind::Call { .. } | Kind::Array(_)) {
        return property_of_another(site, offers);
    }
    if percentage_of_substance(site, offers) {
        return;
    }
    let Some(mention) = Mention::at(site) else {
        misplaced_formula(site, offers);
        run_on_substance(site, offers);
        hidden_by_variable(site, offers);
        abbreviation_as_power(site, offers);
        return bridging_substance(site, offers);
    };
    // In `mg/L calcium as CaCO3`, the first is only a remark.
    if mention.is_reported_as_another() {
        let remark = Span::new(mention.neighbour.span.end(), mention.span.end());
        offers.add(site, Stance::Replace, mention.span).or(site.replace(remark, []).keeping_label());
        return;
    }
    let Some(owner) = mention.owner().filter(|owner| !matches!(owner.kind, Kind::Substance(_))) else {
        return misplaced_formula(site, offers);
    };
    let is_also_unit = !mention.is_name && !is_joined_formula(site) && site.names().is_unit(mention.word());
    let stance = match () {
        () if is_also_unit => mention.stance_of_symbol(owner),
        // A row's cell could also be a factor of the target, which an array cannot.
        () if is_array(site, site.of(site.expr)) => Some(Stance::Replace),
        () if site.is_variable(site.of(site.expr)) => Some(Stance::Fallback),
        () if mention.is_name && mention.is_counted() => Some(Stance::Fallback),
        () => Some(Stance::Replace),
    };
    let Some(stance) = stance else { return };
    let place = offers
        .add(site, stance, owner.span.to(mention.span))
        .guess_if(is_also_unit && stance == Stance::Replace)
        .or(mention.rival(owner));
    if mention.ends_like_sum() {
        place.aloud();
    } else if mention.is_name {
        place.alike(mention.word());
    } else if is_also_unit && !mention.follows_as {
        place.key = (stance == Stance::Replace).then(|| mention.word().to_owned());
        place.aloud();
    }
}

/// Refuses `5 m Ca(OH)2`, which would otherwise have an unknown word as a unit.
fn misplaced_formula(site: &Site, offers: &mut Offers) {
    if is_joined_formula(site) {
        let remark =
            format!("`{}` is a substance, so it must follow a mass, an amount or a volume", site.of(site.expr));
        offers.add(site, Stance::Refuse, site.expr.span).saying(remark);
    }
}

/// `-> mmol/L via glucose` says what `-> mmol/L as glucose` does.
fn bridging_substance(site: &Site, offers: &mut Offers) {
    let is_only_bridge = |above: &&Expr| matches!(&above.kind, Kind::Target(target) if target.via.len() == 1);
    if !site.path.iter().rev().take(2).any(is_only_bridge) {
        return;
    }
    let before = site.before(site.expr.span);
    let Some(rest) = before.trim_end().strip_suffix(" via") else { return };
    if let Some(name) = name_at(site).or_else(|| formula_at(site).filter(|_| site.is_unknown(site.expr))) {
        let start = name.start() - before.len() + rest.len() + 1;
        let via = Span::new(start, start + "via".len());
        offers.add(site, Stance::Replace, via.to(name)).or(site.rename(via, "as").keeping_label());
    }
}

/// `gC/m2`, `kgN/ha`, `tCO2`.
fn run_on_substance(site: &Site, offers: &mut Offers) {
    let word = site.of(site.expr);
    if !word.bytes().skip(1).any(|byte| byte.is_ascii_uppercase()) || !site.is_unknown(site.expr) {
        return;
    }
    let cut = word.char_indices().skip(1).find(|(_, c)| c.is_ascii_uppercase()).map_or(0, |(at, _)| at);
    let (unit, formula) = word.split_at(cut);
    let is_factor = ALSO_FACTORS.contains(&formula) || formula == "Pa" || formula == "C" && site.is_after_slash();
    let is_weighed =
        site.names().find_unit(unit).ok().flatten().is_some_and(|unit| is_mass_or_amount(unit.dimension()));
    if is_weighed && !is_factor && is_formula(formula) && unit.ends_with(['g', 't', 'l']) {
        let rival = site
            .replace(site.expr.span, [Piece::Name(unit.to_owned()), Piece::Space, Piece::Text(formula.to_owned())])
            .keeping_label();
        offers.add(site, Stance::Replace, site.expr.span).or(rival);
    }
}

/// `mg%`, `vol%`.
pub fn percent_of_kind(site: &Site, offers: &mut Offers) {
    for pair in site
        .factors()
        .windows(2)
        .filter(|pair| site.of(&pair[0].expr) == "%" && site.is_built_in(&pair[1].expr, &["RH"]))
    {
        let span = pair[0].expr.span.to(pair[1].expr.span);
        offers.add(site, Stance::Replace, span).or(site.rename(span, "%").keeping_label());
    }
    for pair in site.factors().windows(2).filter(|pair| site.of(&pair[1].expr) == "%" && pair[1].join == Join::Space) {
        let (word, span) = (site.of(&pair[0].expr), pair[0].expr.span.to(pair[1].expr.span));
        let Some((spelling, gloss)) = unit_of_percent(word) else { continue };
        if !site.is_variable(word) && site.names().is_built_in(word) {
            let rival = site.rename(span, spelling).meaning(gloss).keeping_label();
            offers.add(site, Stance::Replace, span).or(rival).remark = gloss.to_owned();
        }
    }
}

/// `500 cells/uL -> 10^9/L`.
pub fn counted_thing(site: &Site, offers: &mut Offers) {
    let word = site.of(site.expr);
    let is_counted = site.setting.has_failed && readings::is_counted_thing(word) && site.setting.converts();
    // `5 cells -> 1` asks for nothing sensible, but a density of them does.
    let stands_alone = || {
        site.amount().is_some_and(is_amount)
            && site.parent().is_some_and(|phrase| last_leaf(phrase).span == site.expr.span)
    };
    // In `1e9 rows * 200 bytes`, the size is that of one row.
    let has_size = || {
        let unit_of = |name: &str| site.names().find_unit(name).ok().flatten();
        site.setting.any_name(|name| unit_of(name).is_some_and(|unit| unit.dimension().is("information")))
    };
    let is_in_product = || {
        site.path
            .iter()
            .any(|above| matches!(&above.kind, Kind::Chain(_, links) if links[0].operator == Operator::Multiply))
    };
    let is_wanted = || !stands_alone() || is_in_product() && has_size();
    if is_counted && is_wanted() && !site.is_variable(word) && site.names().is_built_in(word) {
        offers
            .add(site, Stance::Fallback, site.expr.span)
            .alike(word)
            .or(site.rename(site.expr.span, "count").meaning("a plain count"));
    }
}

/// `0.1 N NaOH`.
pub fn normality(site: &Site, offers: &mut Offers) {
    let [amount, normal, reagent, rest @ ..] = site.factors() else { return };
    let words = reagent.expr.span.to(rest.last().unwrap_or(reagent).expr.span);
    // `5 N water` is a weight. Acids, bases and salts have names of several words.
    let is_titrant = |chemical: Chemical| chemical.name().contains(' ');
    let is_reagent = || {
        let are_words = rest.iter().all(|word| site.is_unknown(&word.expr));
        rest.is_empty() && spells_species(site.of(&reagent.expr))
            || are_words && Chemical::named(site.text(words)).is_some_and(is_titrant)
    };
    if site.is_built_in(&normal.expr, &["N", "mN"])
        && is_amount(&amount.expr)
        && reagent.join == Join::Space
        && site.is_unknown(&reagent.expr)
        && is_reagent()
    {
        let (span, unit) = (normal.expr.span.to(words), site.of(&normal.expr).replace('N', "Eq/L"));
        offers.add(site, Stance::Replace, span).guess().aloud().or(site.rename(span, unit).meaning("a normality"));
    }
}
