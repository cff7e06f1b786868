//! Decides whether the unit of a column is sure. `--to` converts only such columns, since nobody has looked at them.
//!
//! A unit is sure if it is made of everyday units, has a dimension that people measure, and has only one reading.
//! The `place` module asks whether the text in the header is a unit at all.

use super::place::Labelled;
use super::route::{absolute_zero, doubt_on_header, doubt_on_reading, needs_note};
use crate::catalog::Chemical;
use crate::catalog::readings::{self, Taken};
use crate::error::Result;
use crate::session::{Session, Syntax};
use crate::table::layout::Layout;
use crate::table::layout::argument::{self, Bracketed};
use crate::table::layout::column::{Column, UnitLocation};
use crate::table::layout::header::words;
use crate::table::layout::meaning::other_meaning;
use crate::table::layout::unit_text::{has_index, is_customary, is_everyday, leading_number};
use crate::table::layout::vocabulary::{WordRole, dimension_of, dimensions_in_words, is_measured};
use crate::table::text::cell::{Look, Reader, split_bound};
use crate::table::text::records::Row;
use crate::unit::{Term, Unit};

/// At most this many cells of a column are checked with the evaluator.
const MOST_TRIED: usize = 200;

/// Why a column or a row is left as it is.
pub type Doubt = &'static str;

const TWO_READINGS: Doubt = "a unit with two meanings";

/// The target of `--to`.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub text: &'a str,
    /// Whether the target takes any dimension, as `SI` does. Any other target confirms the dimension of a column.
    pub picks_unit: bool,
}

impl<'a> Target<'a> {
    pub fn new(text: &'a str, session: &Session) -> Result<Self> {
        Ok(Self { text, picks_unit: session.prepare_target(text)?.goal().picks_unit() })
    }

    /// Returns `unit` as it counts when columns are chosen. If the target is a temperature, `C` and `F` count as one too.
    fn reading<'u>(self, unit: &'u str, session: &Session) -> &'u str {
        // The name in `mg/dL as glucose` has no bearing on which columns `--to g/L` takes.
        let unit = match unit.split_once(" as ") {
            Some((plain, name)) if Chemical::named(name).is_some() => plain,
            _ => unit,
        };
        match unit {
            "C" | "F" if !self.picks_unit && absolute_zero(self.text, session).is_some() => "degC",
            _ => unit,
        }
    }

    /// Tells whether `unit` may convert to this target. It does unless both dimensions are known and differ.
    pub fn may_take(self, unit: &str, session: &Session) -> bool {
        let dimensions = dimension_of(self.reading(unit, session), session)
            .zip(dimension_of(self.reading(self.text, session), session));
        self.picks_unit || dimensions.is_none_or(|(given, wanted)| given == wanted)
    }
}

/// Returns what follows the power of ten in `10*9/L` or `x10E3/uL`, from the slash on.
fn after_power_of_ten(unit: &str) -> Option<&str> {
    let exponent = unit.trim_start_matches(['x', 'X', '×']).strip_prefix("10")?.strip_prefix(['*', 'E', 'e'])?;
    let rest = exponent.trim_start_matches(|c: char| c.is_ascii_digit());
    Some(rest).filter(|rest| rest.len() < exponent.len() && rest.starts_with('/'))
}

/// Tells whether some trade writes the name of `term` for another unit, as with `C`, `pt` and `oz`. Some namesakes are
/// too unlikely to count: a mass is taken as a mass and not as a weight, and `rad` as an angle and not as a dose.
fn has_two_readings(term: &Term) -> bool {
    let name = &*term.unit.spelling;
    let is_as_likely = |namesake: readings::Namesake| {
        matches!(namesake.taken, Taken::Always | Taken::WithTarget)
            && !matches!(namesake.kind, "weight" | "gravity" | "dose" | "constant")
    };
    readings::second(name).is_some() || readings::namesakes(name).any(is_as_likely)
}

/// Tells whether `unit` has a dimension that people measure, but is mostly written to mean another dimension.
fn is_misleading(unit: &Unit, session: &Session) -> bool {
    let [above, below] = unit.terms() else { return false };
    let is_like = |other: &str| dimension_of(other, session).as_ref() == Some(unit.dimension());
    // `kg/cm2` and `lb/in2` are pressures, where `kg/m2` and `lb/acre` are yields.
    let is_small_area =
        below.unit.dimension.is("length") && !below.unit.factor.is_one() && &*below.unit.spelling != "km";
    let is_pressure = WordRole::Weight.has(&above.unit.spelling) && is_like("kg/m^2") && is_small_area;
    // People write `L/m` for litres a minute.
    let is_flow = &*below.unit.spelling == "m" && is_like("m^2") && !above.unit.dimension.is("length");
    // `%T` and `%N` are shares of something, and not products of two units.
    let is_share_of = &*above.unit.symbol == "%" && !below.exponent.is_negative();
    is_pressure || is_flow || is_share_of
}

/// Tells whether `unit` has a number that is no evident factor, as in `450 nm`, or a `109/L` that was once `10⁹/L`.
fn has_odd_number(unit: &str) -> bool {
    let above = unit.split('/').next().unwrap_or(unit);
    let lost_power = above.strip_prefix("10").and_then(|power| power.parse::<u8>().ok());
    leading_number(unit).is_some() || lost_power.is_some_and(|power| power > 0)
}

/// Returns the doubt on the text of a unit, wherever that stands. `is_confirmed` says that the target or the name of
/// the column confirms the unit's dimension.
fn doubt_on_text(unit: &str, is_confirmed: bool, target: Target, session: &Session) -> Option<Doubt> {
    if let Some(rest) = after_power_of_ten(unit) {
        return doubt_on_text(&format!("1{rest}"), is_confirmed, target, session);
    }
    let Ok(read) = session.unit_of(unit) else { return Some("not a known unit as it is spelled") };
    // A UCUM code has one meaning, however rare it is.
    if session.syntax == Syntax::Ucum || unit.contains(['[', '{']) {
        return None;
    }
    if !is_customary(unit, session) {
        return Some("an unusual prefix");
    }
    if !unit.contains(" as ") && has_index(unit) {
        return Some("perhaps an index");
    }
    if !is_everyday(unit, session) {
        return Some("a rare unit");
    }
    let is_unsized =
        |term: &Term| WordRole::Unsized.has(&term.unit.spelling) || WordRole::Unsized.has(&term.unit.symbol);
    // The size of `U` does not matter if the target keeps it, as from `U/L` to `U/mL`.
    let is_kept = |term: &Term| {
        let Ok(goal) = session.unit_of(target.text) else { return false };
        goal.terms().iter().any(|kept| kept.unit.symbol == term.unit.symbol)
    };
    if has_odd_number(unit) || read.terms().iter().any(|term| is_unsized(term) && !is_kept(term)) {
        return Some(TWO_READINGS);
    }
    if !is_confirmed && (read.terms().iter().any(has_two_readings) || is_misleading(&read, session)) {
        return Some(TWO_READINGS);
    }
    if !is_confirmed && !is_measured(read.dimension(), session) {
        return Some("an unusual dimension");
    }
    needs_note(unit, target.reading(target.text, session), session).then_some(TWO_READINGS)
}

/// Returns the doubt on the unit of a single row, which stands in its cell or in a column of units.
pub fn doubt_on_unit(unit: &str, target: Target, session: &Session) -> Option<Doubt> {
    doubt_on_text(target.reading(unit, session), !target.picks_unit, target, session)
}

/// Tells whether people also write `unit` for other quantities, so that a name which contradicts it raises a doubt.
/// That is so in `Temp (deg)` and `Load (kg)`, but not in `Speed (rpm)` or `Load (kW)`.
fn is_loose(unit: &str) -> bool {
    let is_letter = unit.len() == 1 && unit.starts_with(char::is_alphabetic);
    let above = unit.split('/').next().unwrap_or(unit);
    let has_weight = above.split(|c: char| !c.is_alphabetic()).any(|word| WordRole::Weight.has(word));
    let has_namesake = readings::second(unit).is_some()
        || readings::namesakes(unit).any(|namesake| namesake.taken != Taken::IfNameIsRare);
    is_letter || has_weight || has_namesake || WordRole::Loose.has(unit)
}

/// Tells whether the letter in a header such as `Sex (M)` is a code, and not a unit.
fn is_code(name: &str, unit: &str) -> bool {
    let words = words(name);
    WordRole::Code.has(unit) && !words.is_empty() && words.iter().all(|word| WordRole::Coded.has(word))
}

/// Returns the doubt on the unit that the file states for all rows of `column`.
fn doubt_on_label(column: &Column, target: Target, layout: &Layout, session: &Session) -> Option<Doubt> {
    let (written, location) = column.stated_unit(layout)?;
    let unit = target.reading(written, session);
    let labelled = Labelled::new(&column.name, unit, session);
    let named = dimensions_in_words(&column.name, session);
    let name_agrees = labelled.dimension.as_ref().is_some_and(|dimension| named.contains(dimension));
    let is_confirmed = !target.picks_unit || name_agrees;
    if let Some(doubt) = doubt_on_text(unit, is_confirmed, target, session) {
        return Some(doubt);
    }
    let name_disagrees = !named.is_empty() && !name_agrees;
    let is_other_unit = || other_meaning(&column.name, unit, session).is_some_and(|other| other.is_sure);
    if name_disagrees && is_loose(written) {
        return Some(TWO_READINGS);
    }
    if !is_confirmed && (is_code(&column.name, unit) || is_other_unit()) {
        return Some(TWO_READINGS);
    }
    let title = layout.title(column.index);
    if let UnitLocation::Header(unit_span) = location {
        // In `Strain x1e6 (mm/m)`, it may be the values that were multiplied.
        if written.starts_with(char::is_numeric) && !title.contains(written) {
            return Some(TWO_READINGS);
        }
        let bracketed = argument::judge(&title, unit_span.range.start, written);
        if bracketed == Bracketed::Argument || bracketed == Bracketed::Unclear && !name_agrees {
            return Some("perhaps the argument of a function");
        }
        // A target confirms a dimension. But it cannot tell the volume `V/mL` from the count `Colonies/mL`.
        let is_slashed = title[..unit_span.range.start].trim_end().ends_with('/');
        let needs_place = !name_agrees && (target.picks_unit || is_slashed);
        if needs_place && labelled.may_be_in_name(&title, unit_span.range.start) {
            return Some("perhaps part of the name");
        }
    }
    labelled
        .doubt_by_neighbours(layout)
        .or_else(|| {
            doubt_on_header(&column.name, written).map(|_| "perhaps a logarithm, a reciprocal or a scaled value")
        })
        .or_else(|| doubt_on_reading(&title, unit, session).map(|_| "perhaps a difference"))
}

/// Returns the doubt on a cell that is no plain number.
fn doubt_on_cell(cell: &str, target: Target, reader: &Reader) -> Option<Doubt> {
    let is_in_number = |c: char| c.is_numeric() || "+-−±/.,'() \u{A0}\u{202F}".contains(c);
    let unit = cell.trim_start_matches(is_in_number);
    let is_measurement = || {
        let spelled = reader.spelled(cell, None);
        spelled.is_ok_and(|text| reader.session.is_measurement(&text, &Default::default()))
    };
    // `4W` and `3d` may be codes.
    let is_code = unit.len() == 1 && unit != "%" && !cell.contains(' ');
    if Look::of(cell) == Look::Word || cell.contains(':') || is_code || !is_measurement() {
        return Some("not all numbers");
    }
    if unit.is_empty() {
        return None;
    }
    doubt_on_unit(unit, target, reader.session)
}

/// Returns the first doubt on the cells of `column` in `rows`.
fn doubt_on_cells(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Doubt> {
    let cells = rows.iter().map(|row| row.get(column.index)).filter(|cell| !reader.is_missing(cell));
    let has_label = column.unit(layout).is_some() || column.unit_column().is_some();
    let is_plain = |cell: &str| Look::of(cell) == Look::Number;
    cells.filter(|cell| !has_label || !is_plain(cell)).take(MOST_TRIED).find_map(|cell| match split_bound(&cell).1 {
        value if is_plain(value) => (!has_label).then_some("not all with a unit"),
        value => doubt_on_cell(value, target, reader),
    })
}

/// Returns why `column` must not be converted without the user's review, judged by the `rows` of the sample.
pub fn doubt(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Doubt> {
    if column.given.is_some() {
        return None;
    }
    // If each row has its unit beside it, a doubtful row can be left with its old unit, so the cells need no check.
    let has_unit_column = column.unit_column().is_some() && column.stated_unit(layout).is_none();
    doubt_on_label(column, target, layout, reader.session)
        .or_else(|| if has_unit_column { None } else { doubt_on_cells(column, target, rows, layout, reader) })
}
