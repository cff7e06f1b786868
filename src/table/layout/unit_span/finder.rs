//! Searches the text of one header for its unit.
//!
//! People write `Mass (g)`, `t / s`, `Speed km/h` and `conc_mg_L`. Brackets and a slash between spaces mark a unit
//! surely. A last word or a suffix may just as well belong to the name, so the search returns a list of spans, and
//! each span says whether it is sure.

use std::ops::Range;

use super::{Style, UnitSpan, is_also_word, range_in, spelled_with_underscores};
use crate::catalog::words::SUMMARY_LABELS;
use crate::catalog::{Chemical, is_formula, readings};
use crate::session::Session;
use crate::syntax::is_space;
use crate::table::layout::header::{LONGEST_HEADER, bracket_groups, final_bracket_group, without_brackets};
use crate::table::layout::unit_text::{
    ClockFormat, ends_in_number, is_customary, is_evident_unit, is_unit, leading_number, scale_factor, unit_in,
    unqualified,
};
use crate::table::layout::vocabulary::{PhraseRole, dimension_of, dimension_of_symbol, dimensions_in_words};
use crate::table::text::cell::Look;

/// A unit at the end of a header has at most this many words with spaces between them.
const MOST_SPACED_WORDS: usize = 4;
/// A unit at the end of an identifier has at most this many words with underscores between them.
const MOST_UNDERSCORED_WORDS: usize = 5;
/// Most quotients divide by a unit of one of these dimensions.
const USUAL_DIVISORS: [&str; 6] = ["m", "m^2", "m^3", "s", "kg", "mol"];

/// Returns the spans where the header `text` may have its unit, the likeliest first.
pub fn unit_spans(text: &str, session: &Session) -> Vec<UnitSpan> {
    if text.len() > LONGEST_HEADER {
        return Vec::new();
    }
    let finder = Finder { text, session };
    let mut found = finder.at_end_of(text);
    if found.first().is_none_or(|span| !span.is_sure) {
        // The unit may stand in the middle, as in `Mass (g) before drying`.
        let in_middle = bracket_groups(text).into_iter().rev().find_map(|group| finder.in_brackets(group));
        // In `[K]_ppm`, the brackets have the substance, since the unit follows them.
        let has_later_unit = found.iter().any(|span| span.range.len() > 1 && !is_also_word(finder.text_of(span)));
        let in_middle = in_middle.filter(|span| !has_later_unit || !is_formula(finder.text_of(span)));
        found.splice(0..0, in_middle);
    }
    found.into_iter().map(|span| finder.with_factor(span)).collect()
}

/// Tells whether many units end in a slash and `unit`. Few end in `/V`, so `Drain bias/V` is a name and its unit.
fn is_usual_divisor(unit: &str, session: &Session) -> bool {
    let first_factor = unit.split(['/', ' ', '*', '.', '·']).next().unwrap_or(unit);
    let starts_with_time = dimension_of(first_factor, session).is_some_and(|dimension| dimension.is("time"));
    let dimension = dimension_of(unit, session);
    starts_with_time || USUAL_DIVISORS.iter().any(|usual| dimension_of(usual, session) == dimension)
}

/// Returns the end of a header such as `Flow mln/min`, in which an unknown word stands between the name and a slash.
/// That word may start the unit, so what follows the slash is no unit by itself. A known word, as in `Step time/s`,
/// belongs to the name. So does any word if the rest measures what the name says.
pub fn unknown_quotient<'t>(text: &'t str, session: &Session) -> Option<&'t str> {
    let (name, divisor) = text.split_once('/')?;
    let (_, word) = name.rsplit_once(is_space)?;
    let is_word = word.chars().count() > 1 && word.chars().all(char::is_alphanumeric);
    if !is_word || !dimensions_in_words(word, session).is_empty() || !is_unit(unqualified(divisor), session) {
        return None;
    }
    if !is_usual_divisor(unqualified(divisor), session) {
        return None;
    }
    let mut named = dimensions_in_words(name, session);
    named.extend(dimension_of_symbol(name, session));
    let name_agrees = dimension_of(unqualified(divisor), session).is_some_and(|dimension| named.contains(&dimension));
    (!name_agrees).then(|| &text[name.len() - word.len()..])
}

/// The search in one header. Each `&str` that its methods take is a slice of `text`.
struct Finder<'a> {
    text: &'a str,
    session: &'a Session,
}

impl Finder<'_> {
    fn text_of(&self, span: &UnitSpan) -> &str {
        &self.text[span.range.clone()]
    }

    /// Returns a sure span for `part`, without testing whether `part` is a unit.
    fn span_of(&self, part: &str) -> UnitSpan {
        UnitSpan::sure(self.text, part, Some(part))
    }

    /// Returns a sure span if `part`, which brackets or a slash set off from the name, is a unit.
    fn marked_unit(&self, part: &str) -> Option<UnitSpan> {
        is_unit(part, self.session).then(|| self.span_of(part))
    }

    /// Returns an unsure span if `part`, which nothing sets off from the name, is evidently a unit.
    fn unmarked_unit(&self, part: &str) -> Option<UnitSpan> {
        is_evident_unit(part, self.session).then(|| UnitSpan { is_sure: false, ..self.span_of(part) })
    }

    /// Returns a sure span if `part` is the format of a time, such as `mm:ss`.
    fn clock(&self, part: &str) -> Option<UnitSpan> {
        ClockFormat::of(part).map(|format| UnitSpan::sure(self.text, part, format.unit()))
    }

    /// Finds the unit in the pair of brackets at `group`, as in `(uM)`, `(in uM)` and `(mbar, abs)`.
    fn in_brackets(&self, group: Range<usize>) -> Option<UnitSpan> {
        let before = &self.text[..group.start];
        let inside = unit_in(&self.text[group.clone()], self.session);
        // The brackets of a UCUM code such as `[lb_av]` are part of the unit.
        let is_code = inside.len() == group.len();
        if is_code {
            let stands_alone = before.is_empty() || before.ends_with(is_space);
            return stands_alone.then(|| UnitSpan { style: Style::Bracketed, ..self.span_of(inside) });
        }
        if self.is_molecule(inside) {
            return None;
        }
        if PhraseRole::PerMille.has(inside) {
            return Some(UnitSpan::sure(self.text, inside, Some("‰")));
        }
        // `Abs (450 nm)` says how the column was measured. Only a power of ten may be a factor of the unit.
        if leading_number(inside).is_some_and(|number| number.trim_matches(['0', '.']) != "1") {
            return None;
        }
        // `Ratio (1)` has the unit one, but `RH(1)` has an index.
        let is_unit_one = inside == "1" && before.ends_with(' ');
        if is_unit_one || self.is_anything_per_unit(inside) {
            return Some(self.span_of(inside));
        }
        if let Some(span) = self.clock(inside) {
            return Some(span);
        }
        let after_in = inside.strip_prefix("in ").map(str::trim);
        let list_items = inside.split([',', ';']).map(str::trim).filter(|item| item.len() > 1);
        after_in.into_iter().chain([inside]).chain(list_items).find_map(|part| self.marked_unit(part))
    }

    /// Tells whether `part` is a chemical formula with a count of atoms, as `CH4` is. `IN2` is an area in capitals.
    fn is_molecule(&self, part: &str) -> bool {
        if !part.contains(|c: char| c.is_ascii_digit()) || !is_formula(part) {
            return false;
        }
        let dimension = dimension_of(&part.to_lowercase(), self.session);
        !["m^2", "m^3"].iter().any(|unit| dimension_of(unit, self.session) == dimension)
    }

    /// Tells whether `part` divides by a unit. Its numerator may be any word, as in `fish/L`.
    fn is_anything_per_unit(&self, part: &str) -> bool {
        let Some((_, divisor)) = part.split_once('/') else { return false };
        if part.contains([':', ',']) {
            return false;
        }
        is_unit(divisor.trim(), self.session) && self.session.prepare_unit(part).is_ok()
    }

    /// Finds the spans at the end of `part`, which starts where the header starts.
    fn at_end_of(&self, part: &str) -> Vec<UnitSpan> {
        let part = part.trim_end_matches(is_space);
        if let Some(group) = final_bracket_group(part) {
            // In `c / J/(g*K)`, the brackets are only a piece of the unit.
            let follows_operator = part[..group.start].trim_end().ends_with(['/', '*']);
            if !follows_operator {
                return self.in_or_before_brackets(group);
            }
        }
        if let Some((_, unit)) = part.split_once(" / ")
            && let Some(span) = self.after_slash(unit)
        {
            return vec![span];
        }
        let (before, last_word) = part.rsplit_once(is_space).unwrap_or(("", part));
        if scale_factor(last_word).is_some() && !before.is_empty() {
            return self.at_end_of(before);
        }
        let mut found = self.in_last_words(part);
        let is_settled = found.iter().any(|span| span.is_sure || self.belongs_to_number(span));
        if !is_settled
            && let Some((name, unit)) = part.split_once('/')
            && !name.is_empty()
            && unknown_quotient(part, self.session).is_none()
        {
            found.splice(0..0, self.after_slash(unit));
        }
        found.extend(self.after_underscores(part));
        // Outside brackets, the name of a substance is a word of the title: `DO mg/L oxygen` is not in `L oxygen`.
        found.retain(|span| !self.has_named_substance(span));
        found
    }

    /// Finds the unit in the brackets at `group`, or else before them, as in `Speed km/h (mean)`.
    fn in_or_before_brackets(&self, group: Range<usize>) -> Vec<UnitSpan> {
        let before = &self.text[..group.start];
        let Some(span) = self.in_brackets(group.clone()) else { return self.before_other_brackets(group) };
        if scale_factor(&self.text[group]).is_none() {
            return vec![span];
        }
        // A factor such as `(x10^6)` is the unit only if no other unit stands before it.
        let earlier = self.at_end_of(before);
        if earlier.is_empty() { vec![span] } else { earlier }
    }

    /// Finds the spans before the brackets at `group`, which have no known unit. They may have an unknown unit, so a
    /// bare word before them counts only if they hold a known remark. The `N` of `Delta 15 N (vs air)` never counts.
    fn before_other_brackets(&self, group: Range<usize>) -> Vec<UnitSpan> {
        let has_remark = is_remark(without_brackets(&self.text[group.clone()]));
        let mut found = self.at_end_of(&self.text[..group.start]);
        found.retain(|span| {
            let is_lone_letter = span.range.len() == 1 && span.style != Style::Underscored;
            !self.is_bare(span) || has_remark && !is_lone_letter
        });
        found
    }

    /// Tells whether neither a sign such as `°` in `span` nor a bracket or a slash before it marks it as a unit.
    fn is_bare(&self, span: &UnitSpan) -> bool {
        let is_in_brackets = bracket_groups(self.text).iter().any(|group| group.contains(&span.range.start));
        let follows_slash = self.text[..span.range.start].trim_end().ends_with('/');
        let has_sign = self.text_of(span).contains(|c: char| !c.is_ascii_alphanumeric() && !" _".contains(c));
        !is_in_brackets && !follows_slash && !has_sign
    }

    /// Tells whether the unit of `span` has the name of a substance as a separate word, as `L oxygen` does.
    fn has_named_substance(&self, span: &UnitSpan) -> bool {
        let Some(text) = span.unit.as_deref().filter(|text| text.contains(' ')) else { return false };
        let Ok(unit) = self.session.unit_of(text) else { return false };
        unit.substances().any(|(substance, _)| Chemical::named(&substance.written).is_some())
    }

    /// Finds the unit in the `part` that follows the slash of a header such as `t / s`.
    fn after_slash(&self, part: &str) -> Option<UnitSpan> {
        let unit = unqualified(part.trim());
        self.clock(unit).or_else(|| self.marked_unit(unit))
    }

    /// Tells whether the unit belongs to a number in the header, as in `Viscosity at 25 °C`, and not to the column.
    fn belongs_to_number(&self, span: &UnitSpan) -> bool {
        ends_in_number(&self.text[..span.range.start]) || leading_number(self.text_of(span)).is_some()
    }

    /// Tells whether `above/below` is one unit, as `m/s` and `ng/µL` are. Otherwise it is a name and its unit, as `t/s`
    /// and `Cs/µF` are. `follows_name` says that the header has other words before `above`.
    fn is_quotient(&self, above: &str, below: &str, follows_name: bool) -> bool {
        let first_divisor = below.split(['/', ' ', '*', '.']).next().unwrap_or(below);
        let divisor = dimension_of(first_divisor, self.session);
        let divides_by =
            |units: &[&str]| divisor.is_none() || units.iter().any(|unit| dimension_of(unit, self.session) == divisor);
        let has_usual_divisor = || divides_by(&USUAL_DIVISORS);

        // These letters are also symbols of quantities, so the divisor decides: `m/s` is a speed, and `m/kg` a mass.
        match above {
            "g" | "#" | "1" => return true,
            "m" => return divides_by(&["s"]),
            "L" => return divides_by(&["s", "kg", "m^2"]),
            "U" => return divides_by(&["m^3", "kg"]),
            "N" | "W" | "J" => return has_usual_divisor() || divides_by(&["K"]),
            _ => {}
        }
        let is_indexed_letter = matches!(above.as_bytes(), [b'A'..=b'Z', b'0'..=b'9']);
        if above.chars().count() == 1 || is_indexed_letter {
            return false;
        }
        if !above.chars().all(char::is_alphabetic) || is_customary(above, self.session) {
            return true;
        }
        let is_like_unit = self.session.may_stand_for_unit(above) || readings::is_counted_thing(above);
        let is_word_after_name = follows_name && above.starts_with(char::is_lowercase);
        (is_like_unit || is_word_after_name) && has_usual_divisor()
    }

    /// Finds the units that the last words of `part` may be, as in `Temp °C`, `Flux W m-2`, or all of `ng/µL`.
    fn in_last_words(&self, part: &str) -> Vec<UnitSpan> {
        let after_spaces = part.rmatch_indices(is_space).map(|(at, space)| at + space.len());
        let endings = after_spaces.chain([0]).map(|start| &part[start..]);
        let endings = endings.filter(|ending| !ending.starts_with(is_space)).take(MOST_SPACED_WORDS);
        let mut found: Vec<UnitSpan> = endings.filter_map(|ending| self.unmarked_unit(ending)).collect();

        // The shortest ending is the likeliest unit, unless it is only the tail of a longer unit.
        while found.len() > 1 && is_tail_of(self.text_of(&found[0]), self.text_of(&found[1])) {
            found.remove(0);
        }
        if let Some(likeliest) = found.first_mut() {
            likeliest.is_sure = self.is_surely_unit(likeliest) && !self.belongs_to_number(likeliest);
        }
        found.retain(|span| span.is_sure || span.range.start > 0 || self.may_be_whole_header(self.text_of(span)));
        found
    }

    /// Tells whether the last words of a header, which `span` covers, cannot be part of its name.
    fn is_surely_unit(&self, span: &UnitSpan) -> bool {
        let unit = self.text_of(span);
        let name = &self.text[..span.range.start];
        if let Some((above, below)) = unit.split_once('/') {
            return self.is_quotient(above, below, !name.is_empty());
        }
        if unit.contains(['°', '%', '℃', '℉', 'µ', 'μ']) || name.trim_end().ends_with(',') {
            return true;
        }
        if name.is_empty() || unit.chars().count() <= 1 || is_also_word(unit) {
            return false;
        }
        // `Yard Line` and `Gas Meter` are names.
        let is_capitalised_word =
            unit.len() > 3 && unit.starts_with(char::is_uppercase) && unit.chars().skip(1).all(char::is_lowercase);
        !is_capitalised_word && self.session.unit_of(unit).is_ok()
    }

    /// Tells whether a header that consists of `unit` alone may mean that unit. A lone letter is a name, and so is a
    /// word that is a unit only in other letter case.
    fn may_be_whole_header(&self, unit: &str) -> bool {
        if unit.len() <= 1 || is_also_word(unit) {
            return false;
        }
        unit.contains('/') || self.session.unit_of(unit).is_ok()
    }

    /// Finds the units at the end of an identifier such as `mass_g` or `conc_mg_per_L`, the longest first.
    fn after_underscores(&self, part: &str) -> Vec<UnitSpan> {
        let starts = part.rmatch_indices('_').map(|(at, _)| at + 1).filter(|start| *start > 1);
        let starts: Vec<usize> = starts.take(MOST_UNDERSCORED_WORDS).collect();
        let mut found = Vec::new();
        for start in starts.into_iter().rev() {
            for unit in spelled_with_underscores(&part[start..], self.session) {
                let range = start..part.len();
                found.push(UnitSpan { range, unit: Some(unit), style: Style::Underscored, is_sure: false });
            }
        }
        found
    }

    /// Widens `span` to take in a factor that stands beside it, as in `Total (x10^6) cells/mL`.
    fn with_factor(&self, span: UnitSpan) -> UnitSpan {
        let Some(unit) = &span.unit else { return span };
        let encloses_span = |group: &Range<usize>| group.start < span.range.start && span.range.end < group.end;
        let (extent, style) = match bracket_groups(self.text).into_iter().find(encloses_span) {
            Some(group) => (group, Style::Bracketed),
            None => (span.range.clone(), Style::Plain),
        };
        let before = last_word_or_group(self.text[..extent.start].trim_end());
        let after = self.text[extent.end..].trim_start();
        for neighbour in [before, after] {
            let Some(factor) = scale_factor(neighbour) else { continue };
            let factor_range = range_in(self.text, neighbour);
            let range = extent.start.min(factor_range.start)..extent.end.max(factor_range.end);
            return UnitSpan { range, unit: Some(format!("{factor} {unit}")), style, is_sure: span.is_sure };
        }
        span
    }
}

/// Tells whether `text`, which stands in brackets, is known to be no unit, as `mean`, `dry` and `450 nm` are.
fn is_remark(text: &str) -> bool {
    let word = text.to_lowercase();
    Look::of(text).is_value() || SUMMARY_LABELS.has(&word) || PhraseRole::Qualifier.has(&word)
}

/// Returns the pair of brackets that ends `text`, or else its last word.
fn last_word_or_group(text: &str) -> &str {
    match final_bracket_group(text) {
        Some(group) => &text[group],
        None => text.rsplit(is_space).next().unwrap_or(text),
    }
}

/// Tells whether the `shorter` ending of a header is incomplete without the words that the `longer` ending adds.
fn is_tail_of(shorter: &str, longer: &str) -> bool {
    let shorter_start = shorter.split(is_space).next().unwrap_or_default();
    let longer_start = longer.split(is_space).next().unwrap_or_default();
    // A negative power continues a product, as in `W m-2`.
    if shorter_start.contains(['-', '⁻']) {
        return true;
    }
    if longer.contains(" per ") && !shorter.contains(" per ") {
        return true;
    }
    // A chemical formula continues a mass or an amount, as in `mg N/L` and `mmol CO2/L`.
    let starts_with_formula = shorter_start.split('/').next().is_some_and(is_formula);
    if starts_with_formula && longer_start.ends_with(['g', 'l']) {
        return true;
    }
    PhraseRole::Leading.has(&longer_start.to_lowercase())
}
