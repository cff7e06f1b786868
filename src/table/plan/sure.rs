//! Whether a column's unit is sure. `--to` converts only those, since nobody has looked at the columns that it picks.
//!
//! A unit is sure if it is made of everyday units, measures something that people do, and has one reading. `place` asks
//! whether what stands in the header is a unit at all.

use super::place::Labelled;
use super::route::{absolute_zero, doubt_on_header, doubt_on_reading, needs_note};
use crate::catalog::Chemical;
use crate::catalog::readings::{self, Taken};
use crate::error::Result;
use crate::session::{Session, Syntax};
use crate::table::layout::Layout;
use crate::table::layout::column::{Column, UnitLocation};
use crate::table::layout::header::words;
use crate::table::layout::meaning::other_meaning;
use crate::table::layout::unit_text::{has_index, is_customary, is_everyday, leading_number};
use crate::table::layout::vocabulary::{WordRole, dimension_of, dimensions_in_words, is_measured};
use crate::table::text::cell::{Look, Reader, split_bound};
use crate::table::text::records::Row;
use crate::unit::{Term, Unit};

/// The cells that are shown to the evaluator.
const MOST_TRIED: usize = 200;

/// Why a column or a row is left as it is.
pub type Doubt = &'static str;

const TWO_READINGS: Doubt = "two readings";

/// What a conversion is to reach.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub text: &'a str,
    /// Whether it takes any dimension, as `SI` does. Any other says which one is meant.
    pub picks_unit: bool,
}

impl<'a> Target<'a> {
    pub fn new(text: &'a str, session: &Session) -> Result<Self> {
        Ok(Self { text, picks_unit: session.prepare_target(text)?.goal().picks_unit() })
    }

    /// `unit` as it counts for the choice of columns: `C` or `F` may be a temperature on its way here.
    fn reading<'u>(self, unit: &'u str, session: &Session) -> &'u str {
        // The name in `mg/dL as glucose` has no bearing on which columns `--to g/L` takes.
        let unit =
            unit.split_once(" as ").filter(|(_, name)| Chemical::named(name).is_some()).map_or(unit, |(own, _)| own);
        match unit {
            "C" | "F" if !self.picks_unit && absolute_zero(self.text, session).is_some() => "degC",
            _ => unit,
        }
    }

    /// Whether `unit` is not plainly of another kind.
    pub fn may_take(self, unit: &str, session: &Session) -> bool {
        let dimensions = dimension_of(self.reading(unit, session), session)
            .zip(dimension_of(self.reading(self.text, session), session));
        self.picks_unit || dimensions.is_none_or(|(own, wanted)| own == wanted)
    }
}

/// What follows the power of ten in `10*9/L` or `x10E3/uL`.
fn after_power_of_ten(unit: &str) -> Option<&str> {
    let exponent = unit.trim_start_matches(['x', 'X', '×']).strip_prefix("10")?.strip_prefix(['*', 'E', 'e'])?;
    let rest = exponent.trim_start_matches(|c: char| c.is_ascii_digit());
    Some(rest).filter(|rest| rest.len() < exponent.len() && rest.starts_with('/'))
}

/// Whether some trade writes the name of `term` for another unit: `C`, `pt`, `oz`, `kDa`. A mass is taken for one unless
/// the column's name says otherwise, and a radian for an angle.
fn has_two_readings(term: &Term) -> bool {
    let name = &*term.unit.spelling;
    let is_as_likely = |namesake: readings::Namesake| {
        matches!(namesake.taken, Taken::Always | Taken::WithTarget)
            && !matches!(namesake.kind, "weight" | "gravity" | "dose" | "constant")
    };
    readings::second(name).is_some() || readings::namesakes(name).any(is_as_likely)
}

/// Whether `unit` has a dimension that people measure, but is mostly written for another.
fn is_misleading(unit: &Unit, session: &Session) -> bool {
    let [above, below] = unit.terms() else { return false };
    let is_like = |other: &str| dimension_of(other, session).as_ref() == Some(unit.dimension());
    // `kg/cm2` and `lb/in2` are pressures, where `kg/m2` and `lb/acre` are yields.
    let is_small_area =
        below.unit.dimension.is("length") && !below.unit.factor.is_one() && &*below.unit.spelling != "km";
    let is_pressure = WordRole::Weight.has(&above.unit.spelling) && is_like("kg/m^2") && is_small_area;
    // `L/m` is litres a minute.
    let is_flow = &*below.unit.spelling == "m" && is_like("m^2") && !above.unit.dimension.is("length");
    // `%T` and `%N` are shares of something, and no products.
    let is_share_of = &*above.unit.symbol == "%" && !below.exponent.is_negative();
    is_pressure || is_flow || is_share_of
}

/// Whether `unit` has a number that is no evident factor: `450 nm`, or the `109/L` that has lost its superscript.
fn has_odd_number(unit: &str) -> bool {
    let above = unit.split('/').next().unwrap_or(unit);
    let lost_power = above.strip_prefix("10").and_then(|power| power.parse::<u8>().ok());
    leading_number(unit).is_some() || lost_power.is_some_and(|power| power > 0)
}

/// The doubt on the text of a unit, wherever it stands. `is_confirmed` if something else says its dimension.
fn doubt_on_text(unit: &str, is_confirmed: bool, target: Target, session: &Session) -> Option<Doubt> {
    if let Some(rest) = after_power_of_ten(unit) {
        return doubt_on_text(&format!("1{rest}"), is_confirmed, target, session);
    }
    let Ok(read) = session.unit_of(unit) else { return Some("no unit as it is spelled") };
    // A code has one meaning, however rare it is.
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
    // Whoever converts `U/L` to `U/mL` needs no size for the `U`.
    let is_kept = |term: &Term| {
        session
            .unit_of(target.text)
            .is_ok_and(|goal| goal.terms().iter().any(|own| own.unit.symbol == term.unit.symbol))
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

/// The doubt on the unit that one row has for itself.
pub fn doubt_on_unit(unit: &str, target: Target, session: &Session) -> Option<Doubt> {
    doubt_on_text(target.reading(unit, session), !target.picks_unit, target, session)
}

/// Whether a name that says another quantity outweighs `unit`, as in `Temp (deg)` and `Load (kg)`. It does not in
/// `Speed (rpm)` or `Load (kW)`.
fn is_loose(unit: &str) -> bool {
    let is_letter = unit.len() == 1 && unit.starts_with(char::is_alphabetic);
    let above = unit.split('/').next().unwrap_or(unit);
    let has_weight = above.split(|c: char| !c.is_alphabetic()).any(|word| WordRole::Weight.has(word));
    let has_namesake =
        readings::second(unit).is_some() || readings::namesakes(unit).any(|own| own.taken != Taken::IfNameIsRare);
    is_letter || has_weight || has_namesake || WordRole::Loose.has(unit)
}

/// `Sex (M)`.
fn is_code(name: &str, unit: &str) -> bool {
    let words = words(name);
    WordRole::Code.has(unit) && !words.is_empty() && words.iter().all(|word| WordRole::Coded.has(word))
}

fn doubt_on_label(column: &Column, target: Target, layout: &Layout, session: &Session) -> Option<Doubt> {
    let (written, place) = column.stated_unit(layout)?;
    let unit = target.reading(written, session);
    let labelled = Labelled::new(&column.name, unit, session);
    let named = dimensions_in_words(&column.name, session);
    let name_agrees = labelled.dimension.as_ref().is_some_and(|own| named.contains(own));
    let is_confirmed = !target.picks_unit || name_agrees;
    if let Some(doubt) = doubt_on_text(unit, is_confirmed, target, session) {
        return Some(doubt);
    }
    let name_disagrees = !named.is_empty() && !name_agrees;
    let is_other_unit = || other_meaning(&column.name, unit, session).is_some_and(|other| other.is_sure);
    if name_disagrees && is_loose(written) || !is_confirmed && (is_code(&column.name, unit) || is_other_unit()) {
        return Some(TWO_READINGS);
    }
    let title = layout.title(column.index);
    if let UnitLocation::Header(unit_span) = place {
        // In `Strain x1e6 (mm/m)`, it may be the values that were multiplied.
        if written.starts_with(char::is_numeric) && !title.contains(written) {
            return Some(TWO_READINGS);
        }
        // A target tells a length from a time, and not `V/mL` from `Colonies/mL`.
        let is_slashed = title[..unit_span.range.start].trim_end().ends_with('/');
        let needs_place = !name_agrees && (target.picks_unit || is_slashed);
        if needs_place && labelled.may_be_in_name(&title, unit_span.range.start) {
            return Some("perhaps part of the name");
        }
    }
    labelled
        .doubt_by_neighbours(layout)
        .or_else(|| doubt_on_header(&column.name, written).map(|_| "more than a plain value"))
        .or_else(|| doubt_on_reading(&title, unit, session).map(|_| "perhaps a difference"))
}

/// The doubt on a cell that is no plain number.
fn doubt_on_cell(cell: &str, target: Target, reader: &Reader) -> Option<Doubt> {
    let is_in_number = |c: char| c.is_numeric() || "+-−±/.,'() \u{A0}\u{202F}".contains(c);
    let unit = cell.trim_start_matches(is_in_number);
    let is_measurement = || {
        let spelled = reader.spelled(cell, None);
        spelled.is_ok_and(|text| reader.session.is_measurement(&text, &Default::default()))
    };
    // `4W` and `3d` may be codes.
    let is_code = unit.len() == 1 && unit != "%" && !cell.contains(' ');
    match () {
        () if Look::of(cell) == Look::Word || cell.contains(':') || is_code || !is_measurement() => {
            Some("not all numbers")
        }
        () if unit.is_empty() => None,
        () => doubt_on_unit(unit, target, reader.session),
    }
}

fn doubt_on_cells(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Doubt> {
    let cells = rows.iter().map(|row| row.get(column.index)).filter(|cell| !reader.is_missing(cell));
    let has_label = column.unit(layout).is_some() || column.unit_column().is_some();
    let is_plain = |cell: &str| Look::of(cell) == Look::Number;
    cells.filter(|cell| !has_label || !is_plain(cell)).take(MOST_TRIED).find_map(|cell| match split_bound(&cell).1 {
        value if is_plain(value) => (!has_label).then_some("not all with a unit"),
        value => doubt_on_cell(value, target, reader),
    })
}

/// `None` if `column` may be converted unseen, as far as the `rows` of the sample show.
pub fn doubt(column: &Column, target: Target, rows: &[Row], layout: &Layout, reader: &Reader) -> Option<Doubt> {
    if column.given.is_some() {
        return None;
    }
    // A row that keeps its own unit stays true whatever it holds.
    let has_unit_column = column.unit_column().is_some() && column.stated_unit(layout).is_none();
    doubt_on_label(column, target, layout, reader.session)
        .or_else(|| if has_unit_column { None } else { doubt_on_cells(column, target, rows, layout, reader) })
}
