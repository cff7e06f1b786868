//! The rule on names that stand for two units, such as `lb` for a mass and a force.
//!
//! The catalog lists each name's namesakes, and says which names are everyday ones. A rare name gives way to its
//! namesake if only that has a result, and gets a note if both have one. An everyday name means what it says, unless a
//! trade is known to write it for the other unit.

use crate::catalog::readings::{self, Namesake, Taken};
use crate::reading::place::Worth;
use crate::reading::site::{Offers, Site};
use crate::reading::{Rival, Stance};
use crate::syntax::{Kind, Names};

/// `lb` as a force, `oz` as a volume, `Gi` as gibibytes.
pub fn other_meaning(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    let mut namesakes = readings::namesakes(name).peekable();
    if namesakes.peek().is_none() || !site.is_built_in(site.expr, &[name]) {
        return;
    }
    if site.setting.has_failed {
        let (with_reason, without): (Vec<_>, Vec<_>) = namesakes.partition(|namesake| has_reason(site, namesake));
        offer(site, offers, Stance::Fallback, &with_reason);
        offer(site, offers, Stance::Hint, &without);
    } else {
        note_rare_name(site, offers, namesakes);
    }
}

/// Whether this node is a rare unit, or a constant in the place of one, as `c` is in `½ c`.
fn is_rare_name(site: &Site) -> bool {
    match site.expr.kind {
        Kind::UnitName => !site.names().is_everyday(site.of(site.expr)),
        _ => site.is_unit_text || site.in_phrase().is_some(),
    }
}

/// Whether the text gives a reason to read this node as `namesake`.
fn has_reason(site: &Site, namesake: &Namesake) -> bool {
    match namesake.taken {
        Taken::IfNameIsRare => is_rare_name(site),
        Taken::Always => true,
        Taken::WithTarget => site.setting.converts(),
        Taken::TouchingNumber => site.touches_amount() && site.setting.converts(),
        Taken::PerLength => matches!(site.unit_below(), Some("cm" | "m")) && !site.is_in_target(),
    }
}

fn rival(site: &Site, namesake: &Namesake) -> Rival {
    let Namesake { sense, kind, .. } = namesake;
    site.rename(site.expr.span, sense.spelling).meaning(sense.in_words).of_kind(kind)
}

fn offer(site: &Site, offers: &mut Offers, stance: Stance, namesakes: &[Namesake]) {
    if namesakes.is_empty() {
        return;
    }
    let name = site.of(site.expr);
    let place = offers.add(site, stance, site.expr.span);
    place.rivals = namesakes.iter().map(|namesake| rival(site, namesake)).collect();
    if namesakes.iter().all(|namesake| namesake.taken == Taken::IfNameIsRare) {
        place.of_name();
    }
    // One `g` may be the gram, and the next gravity.
    if name != "g" {
        place.alike(name);
    }
}

fn note_rare_name(site: &Site, offers: &mut Offers, namesakes: impl Iterator<Item = Namesake>) {
    let (name, names) = (site.of(site.expr), site.names());
    let mut candidates = namesakes.filter(|namesake| namesake.taken == Taken::IfNameIsRare).peekable();
    if candidates.peek().is_none() || !is_rare_name(site) {
        return;
    }
    let usual = match site.expr.kind {
        Kind::UnitName if names.is_unit(name) => names.long_name(name).unwrap_or_default(),
        Kind::Name if site.amount().is_some() => "constant".to_owned(),
        _ => return,
    };
    let everyday = candidates.filter(|namesake| names.is_everyday(namesake.sense.spelling));
    let rivals: Vec<Rival> = everyday.map(|namesake| rival(site, &namesake)).collect();
    if !rivals.is_empty() {
        let place = offers.add(site, Stance::Note, site.expr.span).of_name().alike(name);
        place.saying(format!("`{name}` is the {usual} here")).worth(Worth::UnlessOnlyUsualIsNamed);
        place.rivals = rivals;
    }
}
