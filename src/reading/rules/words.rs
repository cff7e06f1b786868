//! Rules on how the names of units are spelled.

use crate::catalog::readings;
use crate::error::excerpt;
use crate::reading::place::Worth;
use crate::reading::site::{Offers, SLASHES, Site, between, measure};
use crate::reading::{Part, Rival, Stance};
use crate::syntax::{Join, Kind, Names, Operator, Piece};
use crate::unit::Unit;

fn is_capitals(name: &str) -> bool {
    name.len() > 1 && name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// The everyday units that `word` spells in other letter case.
fn recased(site: &Site, word: &str) -> Vec<String> {
    let names = site.names();
    let all = names.recased_units(word);
    let mut units: Vec<String> = all.iter().filter(|unit| names.has_customary_prefix(unit)).cloned().collect();
    units.retain(|unit| !only_enlarges_prefix(site, word, unit));
    // Whoever uses both cases has most letters right: `Mpa`, `Kg`.
    if word.contains(char::is_uppercase) && word.contains(char::is_lowercase) {
        let changes = |unit: &String| unit.chars().zip(word.chars()).filter(|(own, typed)| own != typed).count();
        let fewest = units.iter().map(changes).min();
        units.retain(|unit| Some(changes(unit)) == fewest);
        // In `Mv` and `mHZ`, the prefix may be the part that is right.
        if word.starts_with(['M', 'm']) && !units.is_empty() && units.iter().all(|unit| unit.get(..1) != word.get(..1))
        {
            units.extend(
                all.iter()
                    .filter(|unit| {
                        unit.get(..1) == word.get(..1) && units.iter().any(|own| own.get(1..) == unit.get(1..))
                    })
                    .cloned()
                    .collect::<Vec<_>>(),
            );
        }
    }
    units
}

/// Whether `unit` differs from `word` only in having mega or peta for its milli or pico, as `Mvar` does from `mvar`.
/// Nothing then shows that the writer ignores letter case. Bits and bytes have no fractions, so `mbit` is a megabit.
fn only_enlarges_prefix(site: &Site, word: &str, unit: &str) -> bool {
    let Some(stem) = word.strip_prefix(['m', 'p']) else { return false };
    if unit.strip_prefix(['M', 'P']) != Some(stem) {
        return false;
    }
    let has_fractions = |stem: Unit| stem.dimension().exponent_of("information").is_zero();
    site.names().find_unit(stem).ok().flatten().is_some_and(has_fractions)
}

/// Whether `unit` has milli or pico where `word` has mega or peta. In a longer word of capitals, the case says nothing.
fn shrinks_prefix(site: &Site, word: &str, unit: &str) -> bool {
    let has_prefix = || {
        site.names()
            .find_unit(unit)
            .ok()
            .flatten()
            .is_some_and(|unit| unit.terms().iter().any(|term| !term.unit.prefix.is_one()))
    };
    word.starts_with(['M', 'P'])
        && unit.starts_with(['m', 'p'])
        && !(is_capitals(word) && word.len() > 2)
        && (has_prefix() || site.names().is_unit(&word[1..]))
}

/// `mm[Hg]`, which is a code without saying so.
pub fn ucum_code(site: &Site, offers: &mut Offers) {
    if let (Kind::Code(code), Some(_)) = (&site.expr.kind, &site.expr.spelling) {
        let code = site.quote(*code);
        offers
            .add(site, Stance::Note, site.expr.span)
            .saying(format!("`{code}` is read as `ucum(\"{code}\")`: a UCUM code"));
    }
}

/// `Kg`, `mmhg`, `kgs`, `kgK`, `mt`: a word that is no unit as it stands.
pub fn unknown_word(site: &Site, offers: &mut Offers) {
    if !site.is_unknown(site.expr) {
        return;
    }
    let (word, span, names) = (site.of(site.expr), site.expr.span, site.names());
    let listed: Vec<_> = readings::senses_of_unknown(word).collect();
    let mut rivals: Vec<Rival> =
        listed.iter().map(|sense| site.rename(span, sense.spelling).meaning(sense.in_words)).collect();
    let mut has_large_prefix = false;
    if rivals.is_empty() {
        let must_reach_target = site.setting.has_failed && site.setting.converts();
        let keeps_size = |unit: &String| must_reach_target || !shrinks_prefix(site, word, unit);
        let (kept, shrunk): (Vec<_>, Vec<_>) = recased(site, word).into_iter().partition(keeps_size);
        has_large_prefix = !shrunk.is_empty();
        rivals.extend(kept.into_iter().map(|unit| site.rename(span, unit)));
    }
    // `Ns` and `Fm` are as likely two units as one in other letter case. `K` and `M` are mostly prefixes.
    let may_be_two = !rivals.is_empty()
        && listed.is_empty()
        && word.chars().count() == 2
        && word.starts_with(|c: char| c.is_uppercase() && !"KMH".contains(c));
    // `kgs` is a plural, where `Pas` and `Ns` are products.
    let singular =
        word.strip_suffix(['s', 'S']).filter(|singular| rivals.is_empty() && (2..=4).contains(&singular.len()));
    let singulars = singular.map_or(Vec::new(), |singular| match names.is_unit(singular) {
        true => Vec::from_iter(names.has_customary_prefix(singular).then(|| singular.to_owned())),
        false => recased(site, singular),
    });
    // After another unit, `PBS` is a buffer.
    let is_acronym = is_capitals(word)
        && site.in_phrase().is_some_and(|(factors, index)| index > 1 && factors[index].join == Join::Space);
    let is_plural = !singulars.is_empty()
        && !is_acronym
        && singulars.iter().all(|unit| unit.ends_with(['g', 'm', 'l', 'L', 'c', 'z', 'B', 'U']));
    rivals.extend(singulars.into_iter().map(|unit| site.rename(span, unit)));
    let mut is_suspect =
        !rivals.is_empty() && (is_plural || singular.is_none()) && matches!(site.expr.kind, Kind::UnitName);
    let looks_joined = word.chars().skip(1).any(|c| c.is_uppercase() || c.is_ascii_digit() || c == '°')
        || site.parent().is_some_and(|parent| matches!(parent.kind, Kind::Power(_)));
    // `sin30`.
    let is_call = names.is_function(word.trim_end_matches(|c: char| c.is_ascii_digit()));
    if listed.is_empty()
        && (site.setting.has_failed || may_be_two || looks_joined && rivals.is_empty())
        && !is_capitals(word)
        && !is_call
        && !has_large_prefix
    {
        rivals.extend(names.run_together(word).into_iter().map(|product| site.rename(span, product)));
        is_suspect |= looks_joined && !rivals.is_empty();
    }
    if !rivals.is_empty() {
        offers
            .add(site, if is_suspect { Stance::Suspect } else { Stance::Fallback }, span)
            .guess_if(may_be_two && is_suspect)
            .alike(word)
            .rivals = rivals;
    }
}

/// `5 ML` and `MG/DL`, whose capitals spell units that few people use.
pub fn capitals(site: &Site, offers: &mut Offers) {
    let (name, span, names) = (site.of(site.expr), site.expr.span, site.names());
    let is_rare = |name: &str| {
        name.starts_with(['M', 'P', 'N', 'G', 'T', 'E', 'Z', 'Y', 'R', 'Q'])
            && names.is_unit(name)
            && !names.has_customary_prefix(name)
    };
    let is_shouted = |other: &str| other != name && is_capitals(other) && (!names.is_unit(other) || is_rare(other));
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    if !matches!(site.expr.kind, Kind::UnitName)
        || name.len() > 3
        || !name.starts_with(|c: char| c.is_ascii_uppercase())
    {
        return;
    }
    let is_whole_target = site.is_unit_text
        && site.part != Part::From
        && site.parent().is_none_or(|parent| matches!(parent.kind, Kind::Target(_)));
    if matches!(stem, "M" | "S" | "G" | "T")
        && !is_whole_target
        && site.setting.has_failed
        && site.setting.any_name(is_shouted)
    {
        offers.add(site, Stance::Fallback, span).in_capitals().alike(name).or(site.rename(span, name.to_lowercase()));
    }
    if !(is_capitals(stem) || matches!(name, "Mg" | "Ml")) || !is_rare(name) || !names.is_built_in(name) {
        return;
    }
    let rivals: Vec<Rival> = recased(site, name).into_iter().map(|unit| site.rename(span, unit)).collect();
    // Beside another word in capitals, the letter case says nothing.
    let stance = if rivals.len() == 1 && is_capitals(name) && site.setting.any_name(is_shouted) {
        Stance::Replace
    } else {
        Stance::Note
    };
    if !rivals.is_empty() || is_capitals(name) && !site.is_unit_text && !name.ends_with(['J', 'W']) {
        let remark = format!("`{name}` is the {} here", names.long_name(name).unwrap_or_default());
        let place = offers.add(site, stance, span).guess_if(stance == Stance::Replace).also_fallback().in_capitals();
        place.alike(name).saying(remark).rivals = rivals;
    }
}

/// `ms^-2`, `W/mK`, `Nm3`, `K/uL`: units that are real, and often not meant.
pub fn look_alike(site: &Site, offers: &mut Offers) {
    let (name, span) = (site.of(site.expr), site.expr.span);
    let after = site.after(span);
    let has_negative_power = || {
        after.trim_start_matches(['^', '*', '(']).starts_with(['-', '−', '⁻'])
            && site.parent().is_some_and(|parent| matches!(parent.kind, Kind::Power(_)))
    };
    let is_per_volume = || {
        let volumes = ["uL", "ul", "UL", "µL", "μL", "mcL", "mcl", "mm3", "mm^3", "cumm", "L", "l"];
        site.unit_below().is_some_and(|unit| volumes.contains(&unit))
    };
    if let Some(caveat) = readings::caveat(name).filter(|_| site.is_built_in(site.expr, &[name])) {
        offers.add(site, Stance::Note, span).alike(caveat).saying(format!("`{name}` {caveat}"));
    }
    let is_per_time = || matches!(site.unit_below(), Some("s" | "sec" | "min"));
    let is_below = |ends: &[&str]| site.unit_above().is_some_and(|unit| ends.iter().any(|end| unit.ends_with(end)));
    let (stance, usual, spelling, gloss) = match name {
        "ct" if is_per_time() => (Stance::Note, "the carat", "count", "counts"),
        "b" if is_per_time() && !site.setting.converts() => (Stance::Replace, "the barn", "bit", "bits"),
        "AT" if matches!(site.unit_below(), Some("m" | "mm" | "meter" | "metre" | "cm" | "in" | "inch")) => {
            (Stance::Replace, "the assay ton", "At", "ampere-turns")
        }
        "decade" if is_below(&["V", "dB"]) => (Stance::Note, "ten years", "count", "a factor of ten"),
        "calories" | "cals" => (Stance::Note, "the small calorie", "kcal", "food Calories"),
        "Calorie" | "Calories" => (Stance::Note, "the food Calorie, 1 kcal,", "cal", "small calories"),
        "rads" => (Stance::Note, "the unit of absorbed dose", "rad", "the angle"),
        "ms" if has_negative_power() && site.in_phrase().is_none_or(|(_, index)| index <= 1) => {
            (Stance::Note, "the millisecond", "m s", "two units")
        }
        "kb" if site.setting.any_name(|other| ["mb", "gb", "MB", "GB", "KB"].contains(&other)) => {
            (Stance::Note, "the kilobit", "kB", "kilobytes")
        }
        "kb" | "Mb" | "Gb"
            if !site.setting.converts() && site.setting.any_name(|other| matches!(other, "bp" | "nt")) =>
        {
            (Stance::Replace, "a number of bits", &*format!("{name}p"), "base pairs")
        }
        "mK" if is_below(&["W"]) => (Stance::Note, "the millikelvin", "m K", "two units"),
        "mK" if site.is_after_slash() || site.unit_below() == Some("W") => (Stance::Fallback, "", "m K", "two units"),
        "ms" if is_below(&["g", "lb"]) && site.setting.converts() => (Stance::Fallback, "", "m s", "two units"),
        "ms2" if site.is_after_slash() => (Stance::Fallback, "", "m s2", "two units"),
        "Nm" if has_negative_power() => (Stance::Note, "one unit, under the whole power,", "N m", "two units"),
        "Nm2" => (Stance::Note, "the square of the newton metre", "N m2", "two units"),
        "Nm" if after.starts_with("^2") || after.starts_with('²') => {
            (Stance::Note, "one unit, under the whole power,", "N m", "two units")
        }
        "Nm3" => (Stance::Note, "the cube of the newton metre", "m3", "normal cubic metres"),
        "Nm" if after.starts_with("^3") || after.starts_with('³') => {
            (Stance::Note, "the newton metre", "m", "normal cubic metres")
        }
        "K" | "k" | "thou" if is_per_volume() => (Stance::Note, "no count", "thousand", "a count of a thousand"),
        "M" | "mil" if is_per_volume() && !matches!(site.unit_below(), Some("L" | "l")) => {
            (Stance::Note, "no count", "million", "a count of a million")
        }
        "G" if is_per_volume() => (Stance::Fallback, "", "billion", "a count"),
        "T" if is_per_volume() => (Stance::Fallback, "", "trillion", "a count"),
        _ => return,
    };
    if site.is_built_in(site.expr, &[name]) {
        offers
            .add(site, stance, span)
            .guess_if(stance == Stance::Replace || matches!(name, "Calorie" | "Calories" | "rads"))
            .alike(name)
            .also_fallback()
            .saying(format!("`{name}` is {usual} here"))
            .worth(if matches!(name, "ct" | "decade") { Worth::EvenIfRivalFails } else { Worth::Always })
            .or(site.rename(span, spelling).meaning(gloss));
    }
    // Beside a standard volume, its own conditions count.
    if name == "Nm3" && site.setting.has_failed && site.is_built_in(site.expr, &[name]) {
        let rival =
            site.rename(span, "normal_cubic_metre").keeping_label().meaning("the gas in 1 m³ at 0 °C and 1 atm");
        offers.add(site, Stance::Fallback, span).alike("normal").or(rival);
    }
}

/// `300 deg K` and `20 degrees c`.
pub fn degrees_of_scale(site: &Site, offers: &mut Offers) {
    for pair in site.factors().windows(2).filter(|pair| pair[1].join == Join::Space) {
        let (degrees, scale) = (&pair[0].expr, &pair[1].expr);
        let unit = match site.of(scale) {
            "K" | "k" => "K",
            "C" | "c" => "degC",
            "F" | "f" => "degF",
            _ => continue,
        };
        let is_degrees =
            ["deg", "degs", "degree", "degrees", "°"].iter().any(|word| word.eq_ignore_ascii_case(site.of(degrees)));
        if is_degrees && !site.is_variable(site.of(scale)) && !site.is_variable(site.of(degrees)) {
            let span = degrees.span.to(scale.span);
            offers.add(site, Stance::Replace, span).or(site.rename(span, unit));
        }
    }
}

/// `1 k℃`.
pub fn prefix_on_reading(site: &Site, offers: &mut Offers) {
    for pair in site.factors().windows(2).filter(|pair| between(&pair[0].expr, &pair[1].expr).range().is_empty()) {
        let (prefix, sign) = (site.of(&pair[0].expr), site.of(&pair[1].expr));
        let is_below_line =
            pair[0].join == Join::Over || site.is_after_slash() || site.before(pair[0].expr.span).ends_with(SLASHES);
        if matches!(sign, "℃" | "℉")
            && matches!(prefix, "k" | "m" | "c" | "d" | "h" | "u" | "M")
            && !is_below_line
            && !site.is_variable(prefix)
        {
            let remark = format!("`{}` takes no prefix; write the number in full, or use kelvins", excerpt(sign));
            offers.add(site, Stance::Refuse, pair[0].expr.span.to(pair[1].expr.span)).saying(remark);
        }
    }
}

/// `m.s.mol0`.
pub fn zero_exponent(site: &Site, offers: &mut Offers) {
    let (span, Some(stem)) = (site.expr.span, site.of(site.expr).strip_suffix('0')) else { return };
    let is_dotted = site.before(span).ends_with('.') || site.after(span).starts_with('.');
    if (is_dotted || site.is_unit_text)
        && site.is_unknown(site.expr)
        && stem.ends_with(char::is_alphabetic)
        && site.names().is_unit(stem)
    {
        let stance = if is_dotted { Stance::Replace } else { Stance::Fallback };
        offers.add(site, stance, span).or(site.rename(span, format!("{stem}^0")).keeping_label());
    }
}

/// `5 carrot / pig`.
pub fn word_after_slash(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.setting.has_failed && joint.operator == Operator::Divide) {
        let (word, names) = (site.of(joint.right), site.names());
        let is_word = word.len() > 2 && word.chars().all(char::is_lowercase);
        if is_word && site.is_unknown(joint.right) && measure(joint.left).is_some() {
            let has_other_meaning = !recased(site, word).is_empty() || readings::stands_for_unit(word);
            let is_slip = names.suggestions(word).iter().any(|near| word.len() > 3 || site.is_variable(near));
            if !has_other_meaning && !is_slip {
                offers
                    .add(site, Stance::Fallback, joint.left.span.to(joint.right.span))
                    .or(site.replace(joint.gap, [Piece::Operator(Operator::Divide)]));
            }
        }
    }
}
