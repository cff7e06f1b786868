//! Prepares the conversion of a column's numbers from one unit to the column's target.
//!
//! A [`Route`] has the prepared conversion, the unit of the results and the label for the header. The questions about
//! units here are answered by converting 1 and 2, so that offsets and respelled units count as they do in the real run.

use super::substance::{advice_on_substance, unit_with_substance};
use crate::ErrorKind;
use crate::error::{Error, Note, Result};
use crate::kernel::{Output, Plans};
use crate::render::{Printer, Style};
use crate::session::{Conversion, Session, Syntax};
use crate::table::Refusal;
use crate::table::layout::hints::quoted;
use crate::table::layout::meaning::other_meaning;
use crate::table::layout::unit_text::is_unit;
use crate::table::layout::vocabulary::WordRole;
use crate::table::text::cell::unit_of_result;
use crate::unit::Unit;

/// Returns a note if a column such as `Temp rise` is converted as a reading on a scale, though it may be a difference.
pub fn doubt_on_reading(title: &str, unit: &str, session: &Session) -> Option<String> {
    let may_be_change = !names_spread(title) && WordRole::Change.is_in(title);
    if !may_be_change || absolute_zero(unit, session).is_none() {
        return None;
    }
    let difference = as_difference(unit, session).unwrap_or("delta_degC");
    Some(format!(
        "`{title}` is converted as a temperature, not as a difference; if it is a \
         difference, give it the unit `{difference}` with `--unit`"
    ))
}

/// Tells whether the `name` of a column says that it holds a spread or a difference, as `SD` and `ΔT` do.
pub fn names_spread(name: &str) -> bool {
    name.contains(['±', 'σ', 'Δ', '∆'])
        || name.contains("+/-")
        || name.split([' ', '_']).any(|word| word == "dT")
        || WordRole::Spread.is_in(name)
}

/// Returns a note if a header says more than a conversion heeds: a function such as `log conc`, or a factor such as
/// `m x10^3`, which people mean in two ways.
pub fn doubt_on_header(name: &str, unit: &str) -> Option<String> {
    let first_word = name.split([' ', '_', '(']).next().unwrap_or_default();
    if name.starts_with("1/") || matches!(first_word, "ln" | "log" | "log2" | "log10") && first_word != name {
        return Some(format!(
            "`{name}` is converted as a plain value in `{unit}`; if it is a logarithm \
             or a reciprocal, calculate it with `--add` instead"
        ));
    }
    let (plain, factor) = unit.rsplit_once(['*', 'x', '×']).map(|(plain, factor)| (plain.trim(), factor.trim()))?;
    let is_after_unit = plain.starts_with(char::is_alphabetic);
    (is_after_unit && factor.starts_with("10") && !factor.contains(char::is_alphabetic)).then(|| {
        format!(
            "in `{name}`, the number 1 is read as {factor} {plain}; if the values were multiplied \
             by {factor} instead, pass `--unit {}`",
            quoted(&format!("{name}={plain}/{factor}"))
        )
    })
}

fn conversion(from: &str, to: &str, session: &Session) -> Result<Conversion> {
    Ok(Conversion::new(Some(session.prepare_unit(from)?), Some(session.prepare_target(to)?)))
}

/// Returns the approximate number that `conversion` makes of the cell `text`.
fn probe(text: &str, conversion: &Conversion, session: &Session) -> Option<f64> {
    let options = crate::Options::default();
    let printer = Printer::new(&options, Style::ValueOnly);
    let (printed, _) = session.try_cell(text, conversion, &|value, math| printer.print(value, math)).ok()?;
    printed.text.trim_start_matches('(').split(' ').next()?.parse().ok()
}

/// Returns the numbers that 1 and 2 in the unit `from` become in the unit `to`.
fn two_points(from: &str, to: &str, session: &Session) -> Option<[f64; 2]> {
    let conversion = conversion(from, to, session).ok()?;
    Some([probe("1", &conversion, session)?, probe("2", &conversion, session)?])
}

/// Tells whether converting `unit` to `target` gives a note, for example on another reading of the unit.
pub fn needs_note(unit: &str, target: &str, session: &Session) -> bool {
    let tried =
        conversion(unit, target, session).and_then(|conversion| session.try_cell("1", &conversion, &|_, _| Ok(())));
    tried.is_ok_and(|((), notes)| !notes.is_empty())
}

/// Tells whether `a` and `b` are spellings of one unit, as `uM` and `µmol/L` are.
pub fn is_same_unit(a: &str, b: &str, session: &Session) -> bool {
    a == b || two_points(a, b, session) == Some([1.0, 2.0])
}

/// Tells whether `from` converts to `target` without being inverted. An inversion would halve the result for 2.
pub fn fits(from: &str, target: &str, session: &Session) -> bool {
    two_points(from, target, session).is_some_and(|[one, two]| (one - 2.0 * two).abs() > 1e-9 * one.abs())
}

/// Returns absolute zero in `unit`, to two decimals, if `unit` is a scale of temperature: -273.15 for `degC`.
pub fn absolute_zero(unit: &str, session: &Session) -> Option<f64> {
    let kelvin = if session.syntax == Syntax::Ucum { "K" } else { "kelvin" };
    let [one, two] = two_points(unit, kelvin, session)?;
    // A degree of any usual scale is between 5/9 K and 1 K.
    let degree = two - one;
    if !(0.5..=1.0 + 1e-9).contains(&degree) || unit.contains("delta") {
        return None;
    }
    let zero = 1.0 - one / degree;
    Some((zero * 100.0).round() / 100.0)
}

/// Returns the unit of differences that goes with `unit`, if `unit` is a temperature with an offset.
pub fn as_difference(unit: &str, session: &Session) -> Option<&'static str> {
    match (absolute_zero(unit, session)? as i64, session.syntax) {
        (-273, Syntax::Native) => Some("delta_degC"),
        (-459, Syntax::Native) => Some("delta_degF"),
        (-273, Syntax::Ucum) => Some("K"),
        (-459, Syntax::Ucum) => Some("[degR]"),
        _ => None,
    }
}

/// Respells a counted word in `from` in the letter case that `target` uses, so that `Cells/mL` converts to `cells/L`.
fn with_case_of_target(from: &str, target: &str, session: &Session) -> Option<String> {
    let (numerator, _) = target.split_once('/')?;
    let word = numerator.split(' ').next_back()?;
    if word.len() <= 2 || session.unit_of(word).is_ok() {
        return None;
    }
    let at = from.to_ascii_lowercase().find(&word.to_ascii_lowercase())?;
    Some(format!("{}{word}{}", &from[..at], &from[at + word.len()..]))
}

/// Adds the substance that `from` names to `target`, so that the new label still has it: `mg N/L` goes to `g N/L`.
fn keeping_substance(from: &str, target: &str, session: &Session) -> Option<String> {
    let source = session.unit_of(from).ok().filter(Unit::has_substance)?;
    if session.unit_of(target).ok()?.has_substance() || source.substances().count() != 1 {
        return None;
    }
    let (substance, _) = source.substances().next()?;
    let named = match target.split_once('/') {
        Some((above, below)) if !from.contains(" as ") => format!("{} {}/{below}", above.trim_end(), substance.written),
        _ => format!("{target} as {}", substance.written),
    };
    let is_understood = session.unit_of(&named).ok()?.has_substance();
    (is_understood && fits(from, &named, session)).then_some(named)
}

/// Returns the unit that is meant by `written` in the column of `aim`, which is usually `written` itself.
fn meant_unit(written: &str, aim: &Aim, session: &Session) -> String {
    let unit = with_case_of_target(written, &aim.target, session).unwrap_or_else(|| written.to_owned());
    // A target such as `SI` takes any dimension, so only the name tells what the `C` of `Temp (C)` is.
    let picks_unit = session.prepare_target(&aim.target).is_ok_and(|target| target.goal().picks_unit());
    if picks_unit
        && let Some(other) = other_meaning(&aim.column, &unit, session)
        && other.is_sure
    {
        return other.unit;
    }
    unit
}

/// Converts `cells` until one has a result, and returns the unit and the notes of that result, or the last error.
fn first_result<'c>(
    cells: impl Iterator<Item = &'c str>,
    conversion: &Conversion,
    session: &Session,
) -> Result<(String, Vec<Note>)> {
    let mut tried = Err(Error::domain("there is no value"));
    for cell in cells {
        tried = session.convert_cell(cell, conversion, &unit_of_result);
        if tried.is_ok() {
            break;
        }
    }
    tried
}

/// Tells whether one of two units is `%` and the other is `mmol/mol`. These are the two units of HbA1c.
fn are_units_of_hba1c(from: &str, to: &str) -> bool {
    let is_percent = |unit: &str| matches!(unit, "%" | "percent" | "pct");
    let is_ratio = |unit: &str| unit.to_lowercase().replace(' ', "") == "mmol/mol";
    is_percent(from) && is_ratio(to) || is_ratio(from) && is_percent(to)
}

/// A column by its name, and the target that it is to be converted to.
pub struct Aim {
    pub column: String,
    pub target: String,
    /// Whether the column holds differences, so that temperatures convert without their offset.
    pub is_spread: bool,
}

/// The prepared conversion of the cells that have one unit.
pub struct Route {
    pub conversion: Conversion,
    pub plans: Plans,
    /// The unit of the cells that are plain numbers.
    pub from: Option<String>,
    /// The unit of every result, as the calculator prints it.
    pub unit: String,
    /// The spelling of that unit for the file.
    pub label: String,
    /// The least possible value: absolute zero for temperatures, and otherwise minus infinity.
    pub floor: f64,
    /// Whether the route goes between `%` and `mmol/mol`. For HbA1c, these units do not differ by a plain factor.
    pub is_hba1c_like: bool,
}

pub fn names_hba1c(text: &str) -> bool {
    let text = text.to_lowercase();
    ["a1c", "glycated h", "glycohemoglobin"].iter().any(|name| text.contains(name))
}

impl Route {
    /// Prepares the route from the unit `from`, and returns it with its notes. `cells` are tried in turn, to learn the
    /// unit of the results.
    pub fn new(
        aim: &Aim,
        from: Option<&str>,
        cells: &[String],
        session: &Session,
    ) -> std::result::Result<(Self, Vec<Note>), Refusal> {
        let meant = from.map(|written| meant_unit(written, aim, session));
        let from = meant.as_deref();
        let named = from.and_then(|from| keeping_substance(from, &aim.target, session));
        let aim = &Aim { target: named.unwrap_or_else(|| aim.target.clone()), column: aim.column.clone(), ..*aim };
        let with_substance = from.and_then(|from| unit_with_substance(&aim.column, from, &aim.target, session));
        let mut source = with_substance.as_deref().or(from);
        let mut target = &*aim.target;
        let mut notes = Vec::new();
        if with_substance.is_some() {
            notes.push(format!("the column `{}` is taken to hold that substance, by its name", aim.column).into());
        }
        let is_temperature =
            from.is_none_or(|from| absolute_zero(from, session).is_some() && fits(from, target, session));
        if aim.is_spread && is_temperature {
            source = from.map(|from| as_difference(from, session).unwrap_or(from));
            target = as_difference(target, session).unwrap_or(target);
            if (source, target) != (from, &*aim.target) {
                notes.push(
                    format!(
                        "`{}` is named like a spread or an uncertainty, so it is \
                         converted as a difference of temperatures",
                        aim.column
                    )
                    .into(),
                );
            }
        }
        notes.extend(from.and_then(|from| doubt_on_header(&aim.column, from)).map(Note::from));
        let prepare = |target: &str| session.prepare_target(target).map_err(|error| Refusal(error, target.to_owned()));
        let outer = source
            .map(|unit| session.prepare_unit(unit).map_err(|error| Refusal(error, unit.to_owned())))
            .transpose()?;
        let destination = prepare(target)?;
        let mut conversion = Conversion::new(outer.clone(), Some(destination.clone()));
        let trial_cells = cells.iter().map(String::as_str).chain(from.map(|_| "1"));
        let unit = match first_result(trial_cells, &conversion, session) {
            Ok((unit, trial_notes)) => {
                notes.extend(trial_notes);
                unit
            }
            Err(error) if from.is_some() && error.kind() != ErrorKind::Domain => {
                let advice = from.and_then(|from| advice_on_substance(&aim.column, from, target, session));
                return Err(error.unplaced().with_any_help(advice).into());
            }
            Err(_) => destination.goal_text().to_owned(),
        };
        // With a target such as `SI`, the first result picks the unit for all rows.
        if destination.goal().picks_unit() && !unit.is_empty() {
            conversion = Conversion::new(outer, Some(prepare(&unit)?));
        }
        // If the target had to be respelled, the label keeps the user's spelling, such as `cp/mL` for copies.
        let is_repaired = session.unit_of(&aim.target).is_err() && is_unit(&aim.target, session);
        let is_as_typed = target != aim.target || is_repaired && !destination.goal().picks_unit();
        let label = if is_as_typed { aim.target.clone() } else { unit.clone() };
        let floor = from.filter(|_| !aim.is_spread && is_temperature).and_then(|from| absolute_zero(from, session));
        let is_hba1c_like = from.is_some_and(|from| are_units_of_hba1c(from, &unit));
        // The fast path takes only results in this unit. The evaluator gets any other result, and refuses it.
        let plans = Plans::new(Some(conversion.clone()), Output::Cells(unit.clone()));
        let from = from.map(str::to_owned);
        let floor = floor.unwrap_or(f64::NEG_INFINITY);
        Ok((Self { conversion, plans, from, unit, label, floor, is_hba1c_like }, notes))
    }

    /// Returns the error for converting HbA1c as a ratio. `column` is empty if only one row is about HbA1c.
    pub fn hba1c_refusal(&self, column: &str) -> Error {
        let (from, to) = if self.unit.contains('/') { ("NGSP", "IFCC") } else { ("IFCC", "NGSP") };
        let help = match column {
            "" => format!("write `{from}` for its unit, and convert to `{to}`"),
            _ => format!(
                "pass `--unit {} --convert {}`",
                quoted(&format!("{column}={from}")),
                quoted(&format!("{column} -> {to}"))
            ),
        };
        Error::ambiguous("HbA1c in % (NGSP) and in mmol/mol (IFCC) are not proportional: NGSP = 0.09148 IFCC + 2.152")
            .with_help(help)
    }

    /// Tells whether a larger value gives a smaller result in the unit of `cell`. A bound such as `<5` must then flip.
    pub fn falls(&self, cell: &str, session: &Session) -> bool {
        let unit = cell
            .split_once(' ')
            .map_or_else(|| cell.trim_start_matches(|c: char| !c.is_alphabetic()), |(_, unit)| unit);
        let unit = if cell.parse::<f64>().is_ok() { "" } else { unit };
        let at = |number: u8| probe(format!("{number} {unit}").trim_end(), &self.conversion, session);
        at(2) < at(1)
    }
}
