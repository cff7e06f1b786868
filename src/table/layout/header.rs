//! Finds the name and the unit in the text of a header.

use std::ops::Range;

use crate::catalog::{is_formula, readings};
use crate::session::{Session, Syntax};
use crate::syntax::is_space;
use crate::table::text::cell::Look;
use crate::unit::counted_formula;

/// Longer text is a sentence, and has no unit.
const LONGEST_HEADER: usize = 400;
const LONGEST_UNIT: usize = 60;
const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('（', '）'), ('{', '}')];
const JOINING_WORDS: [&str; 7] = ["per", "sq", "cu", "square", "cubic", "squared", "water"];
/// Units that end a name as ordinary words.
const ALSO_WORDS: [&str; 22] = [
    "min", "in", "at", "as", "am", "pm", "day", "days", "year", "month", "week", "hour", "count", "counts", "point",
    "line", "cycle", "second", "ph", "bar", "mb", "ac",
];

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
pub struct Spot {
    pub range: Range<usize>,
    /// In the language's own spelling. It is `None` for a format such as `hh:mm:ss`, and for a blank.
    pub unit: Option<String>,
    pub style: Style,
    /// If not, it may as well be part of the name, and counts only if it fits the target.
    pub is_sure: bool,
}

impl Spot {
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

/// A name without the differences that do not count: letter case, kinds of space, and a comment mark.
pub fn folded(name: &str) -> String {
    let name = Some(name.trim_start_matches('#')).filter(|rest| !rest.is_empty()).unwrap_or(name);
    name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").to_lowercase().replace('μ', "µ")
}

/// The words of a name in lower case: `sample` and `id` for `SampleID`.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, before) in name.chars().zip([' '].into_iter().chain(name.chars())) {
        spaced.extend((c.is_uppercase() && before.is_lowercase()).then_some(' '));
        spaced.extend(c.to_lowercase());
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// The header starts with the name, and goes on with words that may be a unit.
    Start,
    /// It is the name, but for brackets or what follows a slash.
    Name,
}

/// How much `header` may be called `name`, as far as that shows without knowing any units.
pub fn likeness(header: &str, name: &str) -> Likeness {
    let initial = |text: &str| text.chars().find(|c| *c != '#' && !is_space(*c)).map(|c| c.to_ascii_lowercase());
    if initial(header).zip(initial(name)).is_none_or(|(a, b)| a != b && a.is_ascii() && b.is_ascii()) && header != name
    {
        return Likeness::None;
    }
    let (header, name) = (folded(header), folded(name));
    let without_inner = || {
        bracket_groups(&header)
            .iter()
            .any(|group| folded(&format!("{} {}", &header[..group.start], &header[group.end..])) == name)
    };
    match header.strip_prefix(&name) {
        Some(rest) if rest.is_empty() || rest.trim_start().starts_with(['(', '[', '（', '{', '/']) => Likeness::Name,
        Some(rest) if !rest.starts_with(char::is_alphanumeric) => Likeness::Start,
        _ if header.len() <= LONGEST_HEADER && without_inner() => Likeness::Name,
        _ => Likeness::None,
    }
}

/// The outermost pairs of brackets, with the brackets.
pub fn bracket_groups(text: &str) -> Vec<Range<usize>> {
    let (mut groups, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        if BRACKETS.iter().any(|(opener, _)| *opener == c) {
            start = if depth == 0 { at } else { start };
            depth += 1;
        } else if depth > 0 && BRACKETS.iter().any(|(_, closer)| *closer == c) {
            depth -= 1;
            groups.extend((depth == 0).then(|| start..at + c.len_utf8()));
        }
    }
    groups
}

pub fn without_brackets(text: &str) -> &str {
    let mut chars = text.chars();
    let is_one_group = chars.next().zip(chars.next_back()).is_some_and(|pair| BRACKETS.contains(&pair))
        && bracket_groups(text).len() == 1;
    if is_one_group { chars.as_str().trim() } else { text }
}

/// A unit such as `(10^9/L)`, to stand in other brackets.
pub fn without_round_brackets(unit: &str) -> &str {
    Some(without_brackets(unit)).filter(|inside| unit.starts_with('(') && !inside.contains('(')).unwrap_or(unit)
}

/// The unit in a cell or in a header's brackets. Those of a code such as `[lb_av]` belong to it.
pub fn unit_in<'t>(text: &'t str, session: &Session) -> &'t str {
    let inside = without_brackets(text);
    let is_code = text.starts_with(['[', '{'])
        && session.is_code(text)
        && (session.syntax == Syntax::Ucum || text.starts_with('[') && !session.is_unit_text(inside));
    if is_code { text } else { unqualified(inside) }
}

/// Where `part`, which is a slice of `text`, stands in it.
fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// Whether `text` is a unit as it is spelled, with only such prefixes as people put on it.
pub fn is_customary(text: &str, session: &Session) -> bool {
    let is_everyday = |spelling: &str| session.inspect("", |walker| walker.names.is_everyday(spelling));
    session
        .unit_of(text)
        .is_ok_and(|unit| unit.terms().iter().all(|term| term.unit.prefix.is_one() || is_everyday(&term.unit.spelling)))
}

/// Whether `text` is a unit, perhaps of something counted. A number is none.
pub fn is_unit(text: &str, session: &Session) -> bool {
    if session.syntax == Syntax::Ucum || text.contains(['[', '{']) && session.is_code(text) {
        return Look::of(text) != Look::Number && session.is_code(text);
    }
    let is_counted = || {
        let counted = text.split_once('/').and_then(|(above, _)| above.split_whitespace().next_back());
        counted.is_some_and(readings::is_counted_thing) && session.prepare_unit(text).is_ok()
    };
    // Many a word can be cut up into units: `Freq` is `Fr eq`.
    let is_plain_word = |word: &str| {
        let is_unit = || {
            session.unit_of(word).is_ok()
                || session.has_one_word_rival(word)
                || JOINING_WORDS.contains(&&*word.to_lowercase())
        };
        word == "mass"
            || word.len() > 3
                && word.chars().skip(1).all(char::is_lowercase)
                && !is_unit()
                && session.unit_of(text).is_err()
    };
    // `A260` is no power, though `x10^3` and `10E12` are.
    let is_indexed = |word: &str| {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        word.len() > stem.len() + 1 && stem.starts_with(char::is_alphabetic) && !stem.ends_with(['x', 'X'])
    };
    let has_index = text.split(|c: char| !c.is_alphanumeric()).any(is_indexed);
    (1..=LONGEST_UNIT).contains(&text.len())
        && !has_index
        && !text.contains([',', ';', '=', '<', '>'])
        && text.contains(|c: char| c.is_alphabetic() || "%‰°℃℉#^\"'".contains(c))
        && Look::of(text.trim_start_matches(['x', 'X'])) != Look::Number
        && (session.is_unit_text(text) && !text.split(|c: char| !c.is_alphabetic()).any(is_plain_word) || is_counted())
}

/// `V vs. SCE` without what it says of the thing measured. A substance, as in `mg/L as N`, is part of the unit.
fn unqualified(text: &str) -> &str {
    const QUALIFIERS: [&str; 25] = [
        "DC", "AC", "dc", "ac", "vs", "vs.", "as", "at", "@", "above", "below", "from", "asl", "a.s.l.", "agl", "bgl",
        "bgs", "amsl", "msl", "dry", "wet", "dw", "rms", "abs", "sat",
    ];
    let is_qualified = |at: &usize| {
        let mut words = text[at + 1..].split(' ');
        words.next().is_some_and(|word| {
            QUALIFIERS.contains(&word) && !(word == "as" && words.next().map(counted_formula).is_some_and(is_formula))
        })
    };
    text[..text.match_indices(' ').map(|(at, _)| at).find(is_qualified).unwrap_or(text.len())].trim_end()
}

/// Whether `text`, which may be any word of a name, is a unit as people write one: not `T2m`, `PM10` or `mass`.
fn is_evident_unit(text: &str, session: &Session) -> bool {
    let is_word = |word: &str| {
        let stem = word.trim_end_matches(['1', '2', '3', '4']).trim_end_matches(['^', '-']);
        let is_one_unit = || session.unit_of(stem).is_ok() || session.has_one_word_rival(stem);
        word.len() <= stem.len() + 3
            && !stem.contains(|c: char| c.is_ascii_digit())
            && (stem.is_empty() || JOINING_WORDS.contains(&stem) || is_one_unit())
    };
    is_unit(text, session)
        && (text.contains('/') && !text.contains(' ') || text.split([' ', '/', '*', '.', '·']).all(is_word))
}

/// The unit that counts the first part of a clock such as `mm:ss`. Three parts need none.
fn clock_unit(text: &str) -> Option<Option<String>> {
    match &*text.to_lowercase() {
        "hh:mm:ss" | "h:mm:ss" | "h:m:s" | "h:min:s" | "hh:mm:ss.sss" => Some(None),
        "hh:mm" | "h:mm" | "h:min" | "hr:min" => Some(Some("h".to_owned())),
        "mm:ss" | "m:ss" | "min:s" | "min:sec" => Some(Some("min".to_owned())),
        _ => None,
    }
}

fn ends_in_number(name: &str) -> bool {
    name.trim_end().rsplit([' ', '@', '=']).next().is_some_and(|word| Look::of(word) == Look::Number)
}

/// The plain number that `unit` starts with, as `450 nm`, `0.1 mm` and `10s deg` do. `10^6/mL` and `1/s` have none.
pub fn leading_number(unit: &str) -> Option<&str> {
    let rest = unit.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let is_exponent =
        rest.starts_with(['e', 'E']) && rest[1..].starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c));
    let is_before_unit =
        rest.trim_start_matches([' ', '\'']).starts_with(|c: char| c.is_alphabetic() || "°%".contains(c));
    Some(&unit[..unit.len() - rest.len()]).filter(|number| !number.is_empty() && is_before_unit && !is_exponent)
}

/// `x10^6` as `10^6`, if `text` is such a factor.
fn scale_factor(text: &str) -> Option<&str> {
    let number = without_brackets(text).trim_start_matches(['x', 'X', '×', '*', ' ']);
    let is_marked = number.len() < without_brackets(text).len();
    let is_power = number.strip_prefix("10").is_some_and(|rest| {
        rest.starts_with(|c: char| c == '^' || c == '⁻' || c.is_numeric() && !c.is_ascii())
            && rest.chars().skip(1).all(|c| c.is_numeric() || c == '-')
    });
    (is_power || is_marked && Look::of(number) == Look::Number).then_some(number)
}

/// The spot of a cell in a row of units. It has no unit if the cell is blank or a word.
pub fn spot_in_row(cell: &str, session: &Session) -> Spot {
    let inside = unit_in(cell, session);
    let is_unit = is_unit(inside, session) || Look::of(inside) == Look::Number;
    let unit = clock_unit(inside).unwrap_or_else(|| is_unit.then(|| inside.to_owned()));
    let whole = Spot { range: range_in(cell, inside), unit, style: Style::Plain, is_sure: true };
    if whole.unit.is_some() { whole } else { spot_in_lower_title(cell, session).unwrap_or(whole) }
}

/// The unit in brackets in the second row of a header, as in `inlet (°C)`.
pub fn spot_in_lower_title(cell: &str, session: &Session) -> Option<Spot> {
    let has_brackets = cell.ends_with([')', ']']) && !cell.starts_with(['(', '[']);
    has_brackets.then(|| spots(cell, session).into_iter().next().filter(|spot| spot.is_sure))?
}

/// Finds the spots of one header.
struct Finder<'a> {
    text: &'a str,
    session: &'a Session,
}

/// Where `text` may have its unit, the likeliest first.
pub fn spots(text: &str, session: &Session) -> Vec<Spot> {
    if text.len() > LONGEST_HEADER {
        return Vec::new();
    }
    let finder = Finder { text, session };
    let mut found = finder.ending(text);
    if found.first().is_none_or(|spot| !spot.is_sure) {
        let inner = bracket_groups(text).into_iter().rev().find_map(|group| finder.bracketed(group));
        found.splice(0..0, inner);
    }
    found.into_iter().map(|spot| finder.with_factor(spot)).collect()
}

impl Finder<'_> {
    fn spot(&self, part: &str, is_sure: bool) -> Option<Spot> {
        let spot =
            || Spot { range: range_in(self.text, part), unit: Some(part.to_owned()), style: Style::Plain, is_sure };
        if is_sure { is_unit(part, self.session) } else { is_evident_unit(part, self.session) }.then(spot)
    }

    /// `(uM)`, `(in uM)`, `(mbar, abs)`.
    fn bracketed(&self, group: Range<usize>) -> Option<Spot> {
        let (before, inside) = (&self.text[..group.start], unit_in(&self.text[group.clone()], self.session));
        let given = |unit| Spot { range: range_in(self.text, inside), unit, style: Style::Plain, is_sure: true };
        if inside.len() == group.len() {
            let is_own_word = before.is_empty() || before.ends_with(is_space);
            return is_own_word.then(|| Spot { style: Style::Bracketed, ..given(Some(inside.to_owned())) });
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
        let after_in = inside.strip_prefix("in ").and_then(|unit| self.spot(unit.trim(), true));
        clock_unit(inside)
            .map(given)
            .or(after_in)
            .or_else(|| [inside].into_iter().chain(parts).find_map(|part| self.spot(part, true)))
    }

    fn ends_in_unit(&self, text: &str) -> bool {
        !text.contains([':', ',']) && text.split_once('/').is_some_and(|(_, below)| is_unit(below.trim(), self.session))
    }

    /// The spots at the end of `part`, which is the start of the text.
    fn ending(&self, part: &str) -> Vec<Spot> {
        let part = part.trim_end_matches(is_space);
        let group = bracket_groups(part).pop().filter(|group| group.end == part.len());
        // In `c / J/(g*K)`, the brackets belong to the unit.
        if let Some(group) = group.filter(|group| !part[..group.start].trim_end().ends_with(['/', '*'])) {
            let is_factor = scale_factor(&part[group.clone()]).is_some();
            let before = || self.ending(&part[..group.start]);
            return match self.bracketed(group.clone()) {
                Some(spot) if !is_factor || before().is_empty() => vec![spot],
                _ => before(),
            };
        }
        if let Some(spot) = part.split_once(" / ").and_then(|(_, unit)| self.after_slash(unit.trim())) {
            return vec![spot];
        }
        let (before, last) = part.rsplit_once(is_space).unwrap_or(("", part));
        if scale_factor(last).is_some() && !before.is_empty() {
            return self.ending(before);
        }
        let mut found = self.last_words(part);
        if found.iter().all(|spot| !spot.is_sure) {
            let slashed = part.split_once('/').filter(|(name, _)| !name.is_empty());
            found.splice(0..0, slashed.and_then(|(_, unit)| self.after_slash(unit.trim())));
        }
        found.extend(self.after_underscores(part));
        found
    }

    fn after_slash(&self, unit: &str) -> Option<Spot> {
        let unit = unqualified(unit);
        let given = |own| Spot { range: range_in(self.text, unit), unit: own, style: Style::Plain, is_sure: true };
        clock_unit(unit).map(given).or_else(|| self.spot(unit, true))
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
    fn last_words(&self, part: &str) -> Vec<Spot> {
        let spaces = part.rmatch_indices(is_space).map(|(at, space)| at + space.len());
        let starts: Vec<usize> = spaces.chain([0]).filter(|at| !part[*at..].starts_with(is_space)).take(4).collect();
        let mut found: Vec<Spot> = starts.iter().filter_map(|start| self.spot(&part[*start..], false)).collect();
        let first_word = |spot: &Spot| part[spot.range.clone()].split(is_space).next().unwrap_or_default();
        // The shortest is the likeliest, unless it goes on from the word before.
        let goes_on = |shorter: &Spot, longer: &Spot| {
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
        let is_symbol = unit.chars().count() > 1 && !ALSO_WORDS.contains(&&*unit.to_lowercase());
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
        // In `Viscosity at 25 °C`, the unit is that of the number.
        likeliest.is_sure &= !ends_in_number(name) && leading_number(unit).is_none();
        // A lone letter is a name, and so is a word that is a unit only in other letter case.
        let is_whole_unit = |unit: &str| {
            unit.len() > 1
                && !ALSO_WORDS.contains(&&*unit.to_lowercase())
                && (unit.contains('/') || self.session.unit_of(unit).is_ok())
        };
        found.retain(|spot| spot.is_sure || spot.range.start > 0 || is_whole_unit(&part[spot.range.clone()]));
        found
    }

    /// `mass_g`, `conc_mg_per_L`, `speed_m_s`; the longest first.
    fn after_underscores(&self, part: &str) -> Vec<Spot> {
        let starts: Vec<usize> = part.rmatch_indices('_').map(|(at, _)| at + 1).filter(|at| *at > 1).take(5).collect();
        let mut found = Vec::new();
        for start in starts.into_iter().rev() {
            let words = &part[start..];
            let product = words.replace("_per_", "/").replace('_', " ");
            let product = product.strip_prefix("per ").map_or(product.clone(), |below| format!("/{below}"));
            let quotient = (product.contains(' ') && !product.contains(['/', '-'])).then(|| product.replace(' ', "/"));
            let units = [product].into_iter().chain(quotient).filter(|unit| is_evident_unit(unit, self.session));
            found.extend(units.map(|unit| Spot {
                range: start..part.len(),
                unit: Some(unit),
                style: Style::Underscored,
                is_sure: false,
            }));
        }
        found
    }

    /// `spot` with a factor that stands beside it, as in `Total (x10^6) cells/mL`.
    fn with_factor(&self, spot: Spot) -> Spot {
        let text = self.text;
        let around =
            bracket_groups(text).into_iter().find(|group| group.start < spot.range.start && spot.range.end < group.end);
        let style = if around.is_some() { Style::Bracketed } else { Style::Plain };
        let own = around.unwrap_or(spot.range.clone());
        let (before, after) = (text[..own.start].trim_end(), text[own.end..].trim_start());
        let last_group = bracket_groups(before).pop().filter(|group| group.end == before.len());
        let word_before = last_group.map_or(before.rsplit(is_space).next().unwrap_or(before), |group| &before[group]);
        let beside =
            [word_before, after].into_iter().find_map(|part| Some((range_in(text, part), scale_factor(part)?)));
        match (beside, &spot.unit) {
            (Some((place, factor)), Some(unit)) => Spot {
                range: own.start.min(place.start)..own.end.max(place.end),
                unit: Some(format!("{factor} {unit}")),
                style,
                ..spot
            },
            _ => spot,
        }
    }
}
