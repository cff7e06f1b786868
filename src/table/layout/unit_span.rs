//! Finds where a header has its unit.

use std::ops::Range;

use super::header::{BRACKETS, LONGEST_HEADER, bracket_groups, without_round_brackets};
use super::unit_text::{
    clock_unit, ends_in_number, is_customary, is_evident_unit, is_unit, leading_number, scale_factor, unit_in,
    unqualified,
};
use super::vocabulary::WordRole;
use crate::catalog::{Chemical, is_formula, readings};
use crate::session::Session;
use crate::syntax::is_space;
use crate::table::text::cell::Look;
use crate::unit::Unit;

/// How a unit is written into its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// The spot covers brackets, which a new unit needs too.
    Bracketed,
    Underscored,
}

/// A stretch of a cell that has a unit, or would have one.
#[derive(Clone, Debug)]
pub struct UnitSpan {
    pub range: Range<usize>,
    /// In the language's own spelling. It is `None` for a format such as `hh:mm:ss`, and for a blank.
    pub unit: Option<String>,
    pub style: Style,
    /// If not, it may as well be part of the name, and counts only if it fits the target.
    pub is_sure: bool,
}

impl UnitSpan {
    /// `text` with `unit` in this spot.
    pub fn rewritten(&self, text: &str, unit: &str) -> String {
        let (before, after) = (&text[..self.range.start], &text[self.range.end..]);
        let is_enclosed = BRACKETS.iter().any(|(opener, _)| before.trim_end().ends_with(*opener));
        let plain = without_round_brackets(unit);
        match self.style {
            _ if unit.is_empty() && self.name(text).is_empty() => format!("{before}1{after}"),
            _ if unit.is_empty() => {
                let after =
                    if is_enclosed { after.trim_start().trim_start_matches([')', ']', '）', '}']) } else { after };
                format!("{}{after}", self.name(text))
            }
            Style::Bracketed => format!("{before}({plain}){after}"),
            Style::Underscored => {
                let words = plain.replace('/', "_per_").replace([' ', '*', '·'], "_").replace('^', "");
                format!("{before}{}{after}", words.replace('°', "deg").replace('%', "pct").trim_start_matches('_'))
            }
            Style::Plain => format!("{before}{plain}{after}"),
        }
    }

    /// What stands before the spot, without what leads up to it.
    pub fn name<'a>(&self, text: &'a str) -> &'a str {
        let name = text[..self.range.start].trim_end_matches(|c| is_space(c) || "([{（/_,:-".contains(c));
        name.strip_suffix(" in").unwrap_or(name)
    }
}

/// Where `part`, which is a slice of `text`, stands in it.
fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// The spot of a cell in a row of units. It has no unit if the cell is blank or a word.
pub fn span_in_unit_row(cell: &str, session: &Session) -> UnitSpan {
    let inside = unit_in(cell, session);
    let is_unit = is_unit(inside, session) || Look::of(inside) == Look::Number;
    let unit = clock_unit(inside).unwrap_or_else(|| is_unit.then(|| inside.to_owned()));
    let whole = UnitSpan { range: range_in(cell, inside), unit, style: Style::Plain, is_sure: true };
    if whole.unit.is_some() { whole } else { span_in_lower_title(cell, session).unwrap_or(whole) }
}

/// The unit in brackets in the second row of a header, as in `inlet (°C)`.
pub fn span_in_lower_title(cell: &str, session: &Session) -> Option<UnitSpan> {
    let has_brackets = cell.ends_with([')', ']']) && !cell.starts_with(['(', '[']);
    has_brackets.then(|| unit_spans(cell, session).into_iter().next().filter(|unit_span| unit_span.is_sure))?
}

/// The units that `words` with underscores between them may spell: a product, and then a quotient.
pub fn spelled_with_underscores(words: &str, session: &Session) -> Vec<String> {
    let product = words.replace("_per_", "/").replace('_', " ");
    let product = product.strip_prefix("per ").map_or(product.clone(), |below| format!("/{below}"));
    let quotient = (product.contains(' ') && !product.contains(['/', '-'])).then(|| product.replace(' ', "/"));
    [product].into_iter().chain(quotient).filter(|unit| is_evident_unit(unit, session)).collect()
}

/// Whether `unit` is also an ordinary word, which may end a name.
pub fn is_also_word(unit: &str) -> bool {
    WordRole::AlsoWord.has(&unit.to_lowercase())
}

/// Whether the letter at `range` of `title` is part of a symbol such as `T_c`.
pub fn is_subscript(title: &str, range: &Range<usize>) -> bool {
    range.len() == 1 && range.end <= 4 && title[range.clone()].starts_with(char::is_lowercase)
}

/// Finds the spots of one header.
struct Finder<'a> {
    text: &'a str,
    session: &'a Session,
}

/// Where `text` may have its unit, the likeliest first.
pub fn unit_spans(text: &str, session: &Session) -> Vec<UnitSpan> {
    if text.len() > LONGEST_HEADER {
        return Vec::new();
    }
    let finder = Finder { text, session };
    let mut found = finder.ending(text);
    if found.first().is_none_or(|unit_span| !unit_span.is_sure) {
        let inner = bracket_groups(text).into_iter().rev().find_map(|group| finder.bracketed(group));
        found.splice(0..0, inner);
    }
    found.into_iter().map(|unit_span| finder.with_factor(unit_span)).collect()
}

impl Finder<'_> {
    fn unit_span(&self, part: &str, is_sure: bool) -> Option<UnitSpan> {
        let unit_span =
            || UnitSpan { range: range_in(self.text, part), unit: Some(part.to_owned()), style: Style::Plain, is_sure };
        if is_sure { is_unit(part, self.session) } else { is_evident_unit(part, self.session) }.then(unit_span)
    }

    /// `(uM)`, `(in uM)`, `(mbar, abs)`.
    fn bracketed(&self, group: Range<usize>) -> Option<UnitSpan> {
        let (before, inside) = (&self.text[..group.start], unit_in(&self.text[group.clone()], self.session));
        let given = |unit| UnitSpan { range: range_in(self.text, inside), unit, style: Style::Plain, is_sure: true };
        if inside.len() == group.len() {
            let is_own_word = before.is_empty() || before.ends_with(is_space);
            return is_own_word.then(|| UnitSpan { style: Style::Bracketed, ..given(Some(inside.to_owned())) });
        }
        // `Abs (450 nm)` says how it was measured. Only a power of ten may be a factor.
        if leading_number(inside).is_some_and(|number| number.trim_matches(['0', '.']) != "1") {
            return None;
        }
        // `RH(3)` is an index, and `(fish/L)` a unit with a word in it.
        let is_compound =
            || inside.contains('/') && self.ends_in_unit(inside) && self.session.prepare_unit(inside).is_ok();
        if inside == "1" && before.ends_with(' ') || is_compound() {
            return Some(given(Some(inside.to_owned())));
        }
        let parts = inside.split([',', ';']).map(str::trim).filter(|part| part.len() > 1);
        let after_in = inside.strip_prefix("in ").and_then(|unit| self.unit_span(unit.trim(), true));
        clock_unit(inside)
            .map(given)
            .or(after_in)
            .or_else(|| [inside].into_iter().chain(parts).find_map(|part| self.unit_span(part, true)))
    }

    fn ends_in_unit(&self, text: &str) -> bool {
        !text.contains([':', ',']) && text.split_once('/').is_some_and(|(_, below)| is_unit(below.trim(), self.session))
    }

    /// The spots at the end of `part`, which is the start of the text.
    fn ending(&self, part: &str) -> Vec<UnitSpan> {
        let part = part.trim_end_matches(is_space);
        let group = bracket_groups(part).pop().filter(|group| group.end == part.len());
        // In `c / J/(g*K)`, the brackets belong to the unit.
        if let Some(group) = group.filter(|group| !part[..group.start].trim_end().ends_with(['/', '*'])) {
            let is_factor = scale_factor(&part[group.clone()]).is_some();
            let before = || self.ending(&part[..group.start]);
            return match self.bracketed(group.clone()) {
                Some(unit_span) if !is_factor || before().is_empty() => vec![unit_span],
                _ => before(),
            };
        }
        if let Some(unit_span) = part.split_once(" / ").and_then(|(_, unit)| self.after_slash(unit.trim())) {
            return vec![unit_span];
        }
        let (before, last) = part.rsplit_once(is_space).unwrap_or(("", part));
        if scale_factor(last).is_some() && !before.is_empty() {
            return self.ending(before);
        }
        let mut found = self.last_words(part);
        if found.iter().all(|unit_span| !unit_span.is_sure && !self.is_of_number(unit_span)) {
            let slashed = part.split_once('/').filter(|(name, _)| !name.is_empty());
            found.splice(0..0, slashed.and_then(|(_, unit)| self.after_slash(unit.trim())));
        }
        found.extend(self.after_underscores(part));
        // Outside brackets, the name of a substance is a word of the title: `DO mg/L oxygen` is not in `L oxygen`.
        found.retain(|unit_span| !unit_span.unit.as_deref().is_some_and(|unit| self.has_named_substance(unit)));
        found
    }

    fn has_named_substance(&self, unit: &str) -> bool {
        let is_named =
            |unit: Unit| unit.substances().any(|(substance, _)| Chemical::named(&substance.written).is_some());
        unit.contains(' ') && self.session.unit_of(unit).is_ok_and(is_named)
    }

    fn after_slash(&self, unit: &str) -> Option<UnitSpan> {
        let unit = unqualified(unit);
        let given = |own| UnitSpan { range: range_in(self.text, unit), unit: own, style: Style::Plain, is_sure: true };
        clock_unit(unit).map(given).or_else(|| self.unit_span(unit, true))
    }

    /// In `Viscosity at 25 °C` and `1 mg/mL`, the unit is that of the number.
    fn is_of_number(&self, unit_span: &UnitSpan) -> bool {
        ends_in_number(&self.text[..unit_span.range.start])
            || leading_number(&self.text[unit_span.range.clone()]).is_some()
    }

    /// Whether `above/below` is one unit, as `m/s` and `ng/µL` are, and not a name and its unit, as `t/s` and `Cs/µF` are.
    fn is_quotient(&self, above: &str, below: &str, follows_name: bool) -> bool {
        let dimension = |unit: &str| self.session.unit_of(unit).ok().map(|unit| unit.dimension().clone());
        let divisor = dimension(below.split(['/', ' ', '*', '.']).next().unwrap_or(below));
        let divides_by = |units: &[&str]| divisor.is_none() || units.iter().any(|unit| dimension(unit) == divisor);
        let is_usual_divisor = || divides_by(&["m", "m^2", "m^3", "s", "kg", "mol"]);
        let is_indexed = matches!(above.as_bytes(), [b'A'..=b'Z', b'0'..=b'9']);
        match above {
            "g" | "#" | "1" => true,
            "m" | "L" => divides_by(&["s"]) || above == "L" && divides_by(&["kg", "m^2"]),
            "U" => divides_by(&["m^3", "kg"]),
            "N" | "W" | "J" => is_usual_divisor() || divides_by(&["K"]),
            _ if above.chars().count() == 1 || is_indexed => false,
            _ if !above.chars().all(char::is_alphabetic) || is_customary(above, self.session) => true,
            _ => {
                let is_misspelled = self.session.has_one_word_rival(above) || readings::is_counted_thing(above);
                (is_misspelled || follows_name && above.starts_with(char::is_lowercase)) && is_usual_divisor()
            }
        }
    }

    /// `Temp °C`, `Speed km/h`, `Flux W m-2`, or all of `ng/µL`.
    fn last_words(&self, part: &str) -> Vec<UnitSpan> {
        let spaces = part.rmatch_indices(is_space).map(|(at, space)| at + space.len());
        let starts: Vec<usize> = spaces.chain([0]).filter(|at| !part[*at..].starts_with(is_space)).take(4).collect();
        let mut found: Vec<UnitSpan> =
            starts.iter().filter_map(|start| self.unit_span(&part[*start..], false)).collect();
        let first_word =
            |unit_span: &UnitSpan| part[unit_span.range.clone()].split(is_space).next().unwrap_or_default();
        // The shortest is the likeliest, unless it goes on from the word before.
        let goes_on = |shorter: &UnitSpan, longer: &UnitSpan| {
            let leads = ["deg", "degree", "degrees", "sq", "cu", "square", "cubic", "fl", "n", "kn", "ft", "lbf", "°"];
            first_word(shorter).contains(['-', '⁻'])
                || part[longer.range.clone()].contains(" per ") && !part[shorter.range.clone()].contains(" per ")
                || first_word(shorter).split('/').next().is_some_and(is_formula)
                    && first_word(longer).ends_with(['g', 'l'])
                || leads.contains(&&*first_word(longer).to_lowercase())
        };
        while found.len() > 1 && goes_on(&found[0], &found[1]) {
            found.remove(0);
        }
        let Some(likeliest) = found.first_mut() else { return found };
        let (unit, name) = (&part[likeliest.range.clone()], &part[..likeliest.range.start]);
        let is_symbol = unit.chars().count() > 1 && !is_also_word(unit);
        // `Yard Line` and `Gas Meter` are names.
        let is_title_word =
            unit.len() > 3 && unit.starts_with(char::is_uppercase) && unit.chars().skip(1).all(char::is_lowercase);
        let is_exact = || !is_title_word && self.session.unit_of(unit).is_ok();
        likeliest.is_sure = match unit.split_once('/') {
            Some((above, below)) => self.is_quotient(above, below, !name.is_empty()),
            None => {
                unit.contains(['°', '%', '℃', '℉', 'µ', 'μ'])
                    || name.trim_end().ends_with(',')
                    || !name.is_empty() && is_symbol && is_exact()
            }
        };
        likeliest.is_sure &= !self.is_of_number(likeliest);
        // A lone letter is a name, and so is a word that is a unit only in other letter case.
        let is_whole_unit = |unit: &str| {
            unit.len() > 1 && !is_also_word(unit) && (unit.contains('/') || self.session.unit_of(unit).is_ok())
        };
        found.retain(|unit_span| {
            unit_span.is_sure || unit_span.range.start > 0 || is_whole_unit(&part[unit_span.range.clone()])
        });
        found
    }

    /// `mass_g`, `conc_mg_per_L`, `speed_m_s`; the longest first.
    fn after_underscores(&self, part: &str) -> Vec<UnitSpan> {
        let starts: Vec<usize> = part.rmatch_indices('_').map(|(at, _)| at + 1).filter(|at| *at > 1).take(5).collect();
        let mut found = Vec::new();
        for start in starts.into_iter().rev() {
            let units = spelled_with_underscores(&part[start..], self.session);
            found.extend(units.into_iter().map(|unit| UnitSpan {
                range: start..part.len(),
                unit: Some(unit),
                style: Style::Underscored,
                is_sure: false,
            }));
        }
        found
    }

    /// `unit_span` with a factor that stands beside it, as in `Total (x10^6) cells/mL`.
    fn with_factor(&self, unit_span: UnitSpan) -> UnitSpan {
        let text = self.text;
        let around = bracket_groups(text)
            .into_iter()
            .find(|group| group.start < unit_span.range.start && unit_span.range.end < group.end);
        let style = if around.is_some() { Style::Bracketed } else { Style::Plain };
        let own = around.unwrap_or(unit_span.range.clone());
        let (before, after) = (text[..own.start].trim_end(), text[own.end..].trim_start());
        let last_group = bracket_groups(before).pop().filter(|group| group.end == before.len());
        let word_before = last_group.map_or(before.rsplit(is_space).next().unwrap_or(before), |group| &before[group]);
        let beside =
            [word_before, after].into_iter().find_map(|part| Some((range_in(text, part), scale_factor(part)?)));
        match (beside, &unit_span.unit) {
            (Some((place, factor)), Some(unit)) => UnitSpan {
                range: own.start.min(place.start)..own.end.max(place.end),
                unit: Some(format!("{factor} {unit}")),
                style,
                ..unit_span
            },
            _ => unit_span,
        }
    }
}
