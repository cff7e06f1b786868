//! Reads the cells of a column as values for a formula.
//!
//! A formula has no target that would confirm a column's unit. So a [`CellInput`] first takes the unit as the file
//! states it, and keeps a guess from the header for the case that the formula fails without it.

use super::compiled::Operand;
use super::convert::ByUnit;
use super::sentinel::{Sentinels, check_floor};
use crate::error::{Error, Result, excerpt};
use crate::number::Real;
use crate::quantity::{DateOrder, NumericDate, Quantity, Value};
use crate::session::Conversion;
use crate::table::Refusal;
use crate::table::layout::argument::{self, Bracketed};
use crate::table::layout::column::{self, Column, UnitLocation};
use crate::table::layout::meaning::{check_namesake, check_prefix, check_spelling, note_on_rare_unit, other_meaning};
use crate::table::layout::unit_span::{Style, is_also_word};
use crate::table::layout::unit_text::ends_in_number;
use crate::table::layout::vocabulary::{dimension_of, dimensions_in_words};
use crate::table::layout::{Layout, dates, hints, misread};
use crate::table::plan::route::{absolute_zero, as_difference, names_spread};
use crate::table::text::cell::{Reader, is_date, split_bound};
use crate::table::text::records::Row;

/// The highest absolute zero of any scale with an offset. It serves as the floor where each row may have another unit.
const HIGHEST_FLOOR: f64 = -273.15;

/// A name with more letters than this is a word, whose letter case means nothing.
const LONGEST_SYMBOL: usize = 2;

/// An input or a result of a formula in one row.
#[derive(Clone)]
pub enum Datum {
    Value(Value),
    /// The value is missing, or has been reported as bad. The string is the text to write in place of a result.
    Missing(String),
}

impl Datum {
    pub fn into_value(self) -> Option<Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

/// How the bare numbers of a column get their unit.
struct Measure {
    unit: Option<String>,
    conversion: Conversion,
    floor: f64,
}

impl Measure {
    /// Returns the least value that a cell may have. A negative number of kelvins is a difference, and is allowed.
    fn least(&self) -> f64 {
        if self.floor < 0.0 { self.floor } else { f64::NEG_INFINITY }
    }

    fn new(unit: Option<&str>, name: &str, reader: &mut Reader) -> Result<Self> {
        let session = reader.session;
        let other = unit.and_then(|unit| other_meaning(name, unit, session)).filter(|other| other.is_sure);
        if let Some((symbol, other)) = unit.zip(other.as_ref()) {
            reader.report.say(format!("the `{symbol}` of `{}` is read as {}", excerpt(name), other.unit));
        }
        let unit = other.as_ref().map(|other| &*other.unit).or(unit);
        let difference = unit.filter(|_| names_spread(name)).and_then(|unit| as_difference(unit, session));
        if difference.is_some() {
            reader.report.say(format!(
                "`{name}` is named like a spread or an uncertainty, so it is read as a difference of temperatures"
            ));
        }
        let unit = difference.or(unit);
        Ok(Self {
            unit: unit.map(str::to_owned),
            conversion: Conversion::keeping_unit(unit.map(|unit| session.prepare_unit(unit)).transpose()?),
            floor: unit.and_then(|unit| absolute_zero(unit, session)).unwrap_or(f64::NEG_INFINITY),
        })
    }
}

/// The unit of a column's bare numbers, as a formula reads it.
struct ColumnUnit {
    unit: Option<String>,
    /// Another unit to try if the formula fails with `unit`, and the note to give if it is taken.
    guess: Option<(String, String)>,
}

impl ColumnUnit {
    /// Settles the unit of `column`, which the formula calls `name`.
    fn new(column: &Column, name: &str, layout: &Layout, reader: &mut Reader) -> std::result::Result<Self, Refusal> {
        let title = excerpt(&layout.title(column.index));
        if let Some(unit) = column.unit(layout) {
            if column.given.is_none() {
                check_spelling(&column.name, unit, reader.session)?;
                check_argument(column, unit, layout, reader)?;
                check_namesake(&column.name, unit, None, reader.session)?;
                check_prefix(&column.name, unit, reader.session)?;
                misread::check_missing_space(&column.name, unit)?;
            }
            let other = other_meaning(&column.name, unit, reader.session);
            let is_as_spelled = column.given.is_none() && !other.as_ref().is_some_and(|other| other.is_sure);
            if is_as_spelled && let Some(note) = note_on_rare_unit(&column.name, unit, reader.session) {
                reader.report.say(note);
            }
            let other = other.filter(|other| !other.is_sure);
            let note = |other: &str| format!("the `{unit}` of `{title}` is read as {other}");
            let guess = other.map(|other| (other.unit.clone(), note(&other.unit)));
            return Ok(Self { unit: Some(unit.to_owned()), guess });
        }
        if column.unit_column().is_some() || column.has_units_in_cells(layout, reader) {
            return Ok(Self { unit: None, guess: None });
        }
        let Some(hinted) = column.likeliest_guess() else {
            check_plain(column, layout, reader)?;
            return Ok(Self { unit: None, guess: None });
        };
        let other = other_meaning(&title, hinted, reader.session);
        let unit = other.filter(|other| other.is_sure).map_or(hinted.to_owned(), |other| other.unit);
        let note = format!("`{title}` is taken to be in {unit}, by its name");
        // A user who calls the column `mass_g` by the name `mass` takes its ending for a unit.
        if name != layout.title(column.index) {
            reader.report.say(note);
            return Ok(Self { unit: Some(unit), guess: None });
        }
        Ok(Self { unit: None, guess: Some((unit, note)) })
    }
}

/// Refuses a `unit` in the header that is the argument of a function, as in `Re(M)`, or may be, as in `G(h)`.
fn check_argument(column: &Column, unit: &str, layout: &Layout, reader: &Reader) -> Result<()> {
    let [UnitLocation::Header(span)] = &column.locations[..] else { return Ok(()) };
    let title = layout.title(column.index);
    let name_agrees = || {
        let named = dimensions_in_words(&column.name, reader.session);
        dimension_of(unit, reader.session).is_some_and(|dimension| named.contains(&dimension))
    };
    let likelihood = match argument::judge(&title, span.range.start, unit) {
        Bracketed::Unit => return Ok(()),
        Bracketed::Unclear if name_agrees() => return Ok(()),
        Bracketed::Unclear => "may be",
        Bracketed::Argument => "seems to be",
    };
    let number = column.index + 1;
    let message = format!("the `{unit}` of `{}` {likelihood} the argument of a function, not a unit", excerpt(&title));
    let help = format!("give the column's unit, as in `--unit '${number}={unit}'`, or `--unit '${number}=1'` for none");
    Err(Error::ambiguous(message).with_help(help))
}

/// Returns a note if `column` is read as plain numbers, though the last word of its header looks like a unit.
fn note_on_unread_word(column: &Column, layout: &Layout) -> Option<String> {
    let title = layout.title(column.index);
    let guess = column.guesses.first().filter(|guess| guess.style != Style::Underscored && guess.range.start > 0)?;
    let word = &title[guess.range.clone()];
    if !column.locations.is_empty()
        || word.len() <= 1
        || is_also_word(word)
        || ends_in_number(&title[..guess.range.start])
    {
        return None;
    }
    let title = excerpt(&title);
    Some(format!("`{title}` is read as plain numbers; if `{word}` is its unit, pass that with `--unit`"))
}

/// Returns a note if the symbol `name` finds `column` only in other letter case, since `t` and `T` are two quantities.
fn note_on_letter_case(name: &str, column: &Column, layout: &Layout) -> Option<String> {
    let title = layout.title(column.index);
    let is_symbol = name.chars().filter(|c| c.is_alphabetic()).count() <= LONGEST_SYMBOL;
    let is_in_other_case = !title.contains(name) && title.to_lowercase().starts_with(&name.to_lowercase())
        || column.name != name && column.name.to_lowercase() == name.to_lowercase();
    (is_symbol && is_in_other_case).then(|| format!("`{name}` is taken to be the column `{}`", excerpt(&title)))
}

/// Refuses to read a column as plain numbers if it has an unknown word in brackets, where its unit would be. Any other
/// sign of a unit gets a note.
fn check_plain(column: &Column, layout: &Layout, reader: &mut Reader) -> std::result::Result<(), Refusal> {
    // Over dates and clock times, the brackets hold a format such as `DD-MM-YYYY`. Such cells need no unit.
    let is_formatted = |cell: &str| is_date(cell) || cell.matches(':').count() == 2;
    if layout.cells(column.index).find(|cell| !reader.is_missing(cell)).is_some_and(|cell| is_formatted(&cell)) {
        return Ok(());
    }
    let title = layout.title(column.index);
    match column.unknown_unit(layout, reader).filter(|_| layout.units.is_none()) {
        Some(refusal) if title.ends_with([')', ']', '）', '}']) => return Err(refusal),
        Some(Refusal(_, word)) => reader.report.say(format!(
            "`{}` is read as plain numbers, since `{}` is not a known unit; give the column a unit with `--unit`",
            excerpt(&title),
            excerpt(&word)
        )),
        None => {}
    }
    if let Some(hint) = hints::on_unit_column(column, layout, reader) {
        reader.report.say(format!("`{}` is read as plain numbers; {hint}", excerpt(&title)));
    }
    Ok(())
}

/// A column as an input of a formula.
pub struct CellInput {
    pub index: usize,
    pub name: String,
    /// Whether the column could be read in another unit, which its header hints at.
    pub has_guess: bool,
    /// Whether the column is read in that guessed unit. The guess may be only a trial, so its unit gives no notes.
    is_guessed: bool,
    sentinels: Sentinels,
    usual: Measure,
    by_unit: Option<ByUnit<Measure>>,
    date_orders: Vec<DateOrder>,
}

impl CellInput {
    /// Prepares to read the column called `name`. If `guesses` is set, the column takes the unit that its header hints
    /// at. The note on a hint that is taken or passed over is added to `guessed`.
    pub fn new(
        name: &str,
        guesses: bool,
        guessed: &mut Vec<String>,
        layout: &Layout,
        reader: &mut Reader,
    ) -> std::result::Result<Self, Refusal> {
        let column = Column::new(layout, column::find(layout, name, reader)?, reader);
        column.check(layout, reader)?;
        guessed.extend(note_on_letter_case(name, &column, layout));
        let ColumnUnit { mut unit, guess } = ColumnUnit::new(&column, name, layout, reader)?;
        let has_guess = guess.is_some();
        if let Some((other, note)) = guess.filter(|_| guesses) {
            unit = Some(other);
            guessed.push(note);
        } else if has_guess && unit.is_none() {
            guessed.extend(note_on_unread_word(&column, layout));
        }
        let unit = unit.as_deref();
        let index = column.index;
        let sentinels = Sentinels::new(layout, index, reader);
        sentinels.check_fill(&layout.title(index), reader)?;
        let with_help = |error: Error| {
            let help = hints::on_stated_unit(&error, &column);
            Refusal(error.with_any_help(help), unit.unwrap_or_default().to_owned())
        };
        Ok(Self {
            index,
            has_guess,
            is_guessed: has_guess && guesses,
            sentinels,
            usual: Measure::new(unit, &layout.title(index), reader).map_err(with_help)?,
            by_unit: column.unit_column().map(|other| ByUnit::new(other, unit)),
            name: column.name.clone(),
            date_orders: dates::orders_of(index, layout, reader)?,
        })
    }

    fn read_date(&self, cell: &str, reader: &mut Reader) -> Datum {
        match reader.session.read_date(cell, &self.date_orders) {
            Ok(date) => Datum::Value(Value::Date(date)),
            Err(error) => {
                let is_unordered = NumericDate::new(cell).is_some_and(|date| date.days_in(&self.date_orders).len() > 1);
                let help = is_unordered.then(|| dates::ORDER_HELP.to_owned());
                reader.report.fault(error.with_any_help(help), cell, &self.name);
                Datum::Missing(String::new())
            }
        }
    }

    /// Reads the column's cell in `row`. A bad cell is reported, and counts as missing.
    pub fn read(&mut self, row: Row, reader: &mut Reader) -> Datum {
        let cell = row.get(self.index);
        let name = &self.name;
        if reader.is_missing(&cell) {
            return Datum::Missing(cell.into_owned());
        }
        if is_date(&cell) {
            return self.read_date(&cell, reader);
        }
        let measure = match &mut self.by_unit {
            Some(units) => {
                units.get(row, reader, |unit, reader| Measure::new(unit, name, reader)).as_ref().map_err(Error::clone)
            }
            None => Ok(&self.usual),
        };
        if measure.as_ref().is_ok_and(|measure| self.sentinels.is_missing(row, name, measure.floor, reader)) {
            return Datum::Missing(cell.into_owned());
        }
        if !split_bound(&cell).0.is_empty() {
            let text = format!(
                "`{}` in `{}` is only a bound, so a formula that uses it has no result",
                excerpt(&cell),
                excerpt(name)
            );
            reader.report.say_once(format!("bound {name}"), text);
            return Datum::Missing(String::new());
        }
        let read = |measure: &Measure| {
            check_floor(&cell, measure.least(), reader)?;
            reader.session.read_cell(&reader.spelled(&cell, measure.unit.as_deref())?, &measure.conversion)
        };
        match measure.and_then(read) {
            Ok((value, notes)) => {
                reader.report.notes(notes);
                Datum::Value(value)
            }
            Err(error) => {
                reader.report.fault(error.with_any_help(hints::on_fault_code(&cell)), &cell, name);
                Datum::Missing(String::new())
            }
        }
    }

    /// Returns the quantity 1 in the column's unit, if every plain number in the column is simply so many of that unit.
    pub fn plain_unit(&self, reader: &mut Reader) -> Option<Quantity> {
        let Datum::Value(Value::Quantity(one)) = self.one(reader) else { return None };
        Some(one).filter(|one| self.by_unit.is_none() && one.certain_scalar().is_some_and(Real::is_one))
    }

    /// Returns what the fast path needs to read this column.
    pub fn operand(&self) -> Operand {
        let unit_column = self.by_unit.as_ref().map(|units| units.column);
        Operand {
            index: self.index,
            unit_column,
            floor: if unit_column.is_some() { HIGHEST_FLOOR } else { self.usual.least() },
        }
    }

    /// Returns the value of a cell `1`, which stands in for the cells of a made-up row.
    pub fn one(&self, reader: &mut Reader) -> Datum {
        let Ok((value, notes)) = reader.session.read_cell("1", &self.usual.conversion) else {
            return Datum::Missing(String::new());
        };
        if !self.is_guessed {
            reader.report.notes(notes);
        }
        Datum::Value(value)
    }
}
