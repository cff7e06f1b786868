//! How the numbers of one unit get to a column's target.

use crate::ErrorKind;
use crate::error::{Error, Note, Result};
use crate::kernel::{Output, Plans};
use crate::render::{Printer, Style};
use crate::session::{Conversion, Session, Syntax};
use crate::table::Refusal;
use crate::table::layout::meaning::other_meaning;
use crate::table::layout::unit_text::is_unit;
use crate::table::layout::vocabulary::WordRole;
use crate::table::text::cell::unit_of_result;
use crate::unit::Unit;

/// The note on a temperature in `unit` that is converted as a reading, and may be none.
pub fn doubt_on_reading(title: &str, unit: &str, session: &Session) -> Option<String> {
    let may_be_change = !names_spread(title) && WordRole::Change.is_in(title);
    may_be_change.then(|| absolute_zero(unit, session))??;
    let difference = as_difference(unit, session).unwrap_or("delta_degC");
    Some(format!(
        "`{title}` is converted as a reading; for a difference, give it the unit `{difference}` with `--unit`"
    ))
}

pub fn names_spread(name: &str) -> bool {
    name.contains(['±', 'σ', 'Δ', '∆'])
        || name.contains("+/-")
        || name.split([' ', '_']).any(|word| word == "dT")
        || WordRole::Spread.is_in(name)
}

/// What a header may say that a conversion by its unit does not heed.
pub fn doubt_on_header(name: &str, unit: &str) -> Option<String> {
    let first_word = name.split([' ', '_', '(']).next().unwrap_or_default();
    if name.starts_with("1/") || matches!(first_word, "ln" | "log" | "log2" | "log10") && first_word != name {
        return Some(format!("`{name}` is converted as a plain value in `{unit}`; for a function of one, use `--add`"));
    }
    let (plain, factor) = unit.rsplit_once(['*', 'x', '×']).map(|(plain, factor)| (plain.trim(), factor.trim()))?;
    let is_after_unit = plain.starts_with(char::is_alphabetic);
    (is_after_unit && factor.starts_with("10") && !factor.contains(char::is_alphabetic)).then(|| {
        format!("in `{name}`, 1 is read as {factor} {plain}; if it is the values that were multiplied, pass `--unit '{name}={plain}/{factor}'`")
    })
}

fn conversion(from: &str, to: &str, session: &Session) -> Result<Conversion> {
    Ok(Conversion::new(Some(session.prepare_unit(from)?), Some(session.prepare_target(to)?)))
}

/// What `conversion` makes of `text`, roughly.
fn probe(text: &str, conversion: &Conversion, session: &Session) -> Option<f64> {
    let options = crate::Options::default();
    let printer = Printer::new(&options, Style::ValueOnly);
    let (printed, _) = session.try_cell(text, conversion, &|value, math| printer.print(value, math)).ok()?;
    printed.text.trim_start_matches('(').split(' ').next()?.parse().ok()
}

/// The results for 1 and 2 of `from`.
fn two_points(from: &str, to: &str, session: &Session) -> Option<[f64; 2]> {
    let conversion = conversion(from, to, session).ok()?;
    Some([probe("1", &conversion, session)?, probe("2", &conversion, session)?])
}

/// Whether the evaluator has something to say on the way from `unit` to `target`, such as a rival.
pub fn needs_note(unit: &str, target: &str, session: &Session) -> bool {
    let tried =
        conversion(unit, target, session).and_then(|conversion| session.try_cell("1", &conversion, &|_, _| Ok(())));
    tried.is_ok_and(|((), notes)| !notes.is_empty())
}

pub fn is_same_unit(a: &str, b: &str, session: &Session) -> bool {
    a == b || two_points(a, b, session) == Some([1.0, 2.0])
}

/// Whether `from` converts to `target` without being inverted.
pub fn fits(from: &str, target: &str, session: &Session) -> bool {
    two_points(from, target, session).is_some_and(|[one, two]| (one - 2.0 * two).abs() > 1e-9 * one.abs())
}

/// Absolute zero in `unit`, if that is one of temperature.
pub fn absolute_zero(unit: &str, session: &Session) -> Option<f64> {
    let [one, two] = two_points(unit, if session.syntax == Syntax::Ucum { "K" } else { "kelvin" }, session)
        .filter(|[one, two]| (0.5..=1.0 + 1e-9).contains(&(two - one)))?;
    Some(((1.0 - one / (two - one)) * 100.0).round() / 100.0).filter(|_| !unit.contains("delta"))
}

/// The difference that goes with `unit`, if that is a temperature with an offset.
pub fn as_difference(unit: &str, session: &Session) -> Option<&'static str> {
    match (absolute_zero(unit, session)? as i64, session.syntax) {
        (-273, Syntax::Native) => Some("delta_degC"),
        (-459, Syntax::Native) => Some("delta_degF"),
        (-273, Syntax::Ucum) => Some("K"),
        (-459, Syntax::Ucum) => Some("[degR]"),
        _ => None,
    }
}

/// `Cells/mL` as `cells/mL`, if that is how `target` writes the word.
fn counting_alike(from: &str, target: &str, session: &Session) -> Option<String> {
    let word = target
        .split_once('/')?
        .0
        .split(' ')
        .next_back()
        .filter(|word| word.len() > 2 && session.unit_of(word).is_err())?;
    let at = from.to_ascii_lowercase().find(&word.to_ascii_lowercase())?;
    Some(format!("{}{word}{}", &from[..at], &from[at + word.len()..]))
}

/// `target` with the substance that `from` names, so that the new label still says it.
fn keeping_substance(from: &str, target: &str, session: &Session) -> Option<String> {
    let (own, wanted) = (session.unit_of(from).ok().filter(Unit::has_substance)?, session.unit_of(target).ok()?);
    let (substance, _) = own.substances().next().filter(|_| own.substances().count() == 1)?;
    let named = match target.split_once('/') {
        Some((above, below)) if !from.contains(" as ") => format!("{} {}/{below}", above.trim_end(), substance.written),
        _ => format!("{target} as {}", substance.written),
    };
    (!wanted.has_substance() && session.unit_of(&named).ok()?.has_substance() && fits(from, &named, session))
        .then_some(named)
}

/// What is wanted of a column.
pub struct Aim {
    pub column: String,
    pub target: String,
    pub is_spread: bool,
}

pub struct Route {
    pub conversion: Conversion,
    pub plans: Plans,
    /// Of bare numbers.
    pub from: Option<String>,
    /// Of every result, as it is printed.
    pub unit: String,
    /// What the file is to call that.
    pub label: String,
    /// No value can be below this.
    pub floor: f64,
    /// Whether it goes between `%` and `mmol/mol`, which for HbA1c is no ratio.
    pub is_hba1c_like: bool,
}

pub fn names_hba1c(text: &str) -> bool {
    let text = text.to_lowercase();
    ["a1c", "glycated h", "glycohemoglobin"].iter().any(|name| text.contains(name))
}

impl Route {
    /// `cells` are tried in turn, to learn the unit of a result. It also gives the notes of that.
    pub fn new(
        aim: &Aim,
        from: Option<&str>,
        cells: &[String],
        session: &Session,
    ) -> std::result::Result<(Self, Vec<Note>), Refusal> {
        let recased = from.and_then(|from| counting_alike(from, &aim.target, session));
        let from = recased.as_deref().or(from);
        // A target such as `SI` takes any dimension, so only the name tells what the `C` of `Temp (C)` is.
        let picks_unit = session.prepare_target(&aim.target).is_ok_and(|target| target.goal().picks_unit());
        let other = from.filter(|_| picks_unit).and_then(|from| other_meaning(&aim.column, from, session));
        let other = other.filter(|other| other.is_sure);
        let from = other.as_ref().map(|other| &*other.unit).or(from);
        let named = from.and_then(|from| keeping_substance(from, &aim.target, session));
        let aim = &Aim { target: named.unwrap_or_else(|| aim.target.clone()), column: aim.column.clone(), ..*aim };
        let (mut source, mut target, mut notes) = (from, &*aim.target, Vec::new());
        let is_temperature =
            from.is_none_or(|from| absolute_zero(from, session).is_some() && fits(from, target, session));
        if aim.is_spread && is_temperature {
            source = from.map(|from| as_difference(from, session).unwrap_or(from));
            target = as_difference(target, session).unwrap_or(target);
            if (source, target) != (from, &*aim.target) {
                notes.push(
                    format!("`{}` names a spread, so it is converted as a difference of temperatures", aim.column)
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
        let mut tried = Err(Error::domain("there is no value"));
        for cell in cells.iter().map(String::as_str).chain(from.map(|_| "1")) {
            tried = session.convert_cell(cell, &conversion, &unit_of_result);
            if tried.is_ok() {
                break;
            }
        }
        let unit = match tried {
            Ok((unit, own)) => {
                notes.extend(own);
                unit
            }
            Err(error) if from.is_some() && error.kind() != ErrorKind::Domain => return Err(error.unplaced().into()),
            Err(_) => destination.goal_text().to_owned(),
        };
        // The first row picks the unit for all.
        if destination.goal().picks_unit() && !unit.is_empty() {
            conversion = Conversion::new(outer, Some(prepare(&unit)?));
        }
        // The file's own spelling may be meant, as `cp/mL` for copies is.
        let is_repaired = session.unit_of(&aim.target).is_err() && is_unit(&aim.target, session);
        let is_as_typed = target != aim.target || is_repaired && !destination.goal().picks_unit();
        let label = if is_as_typed { aim.target.clone() } else { unit.clone() };
        let floor = from.filter(|_| !aim.is_spread && is_temperature).and_then(|from| absolute_zero(from, session));
        let is_percent = |unit: &str| matches!(unit, "%" | "percent" | "pct");
        let is_hba1c_like = from.is_some_and(|from| {
            let is_ratio = |unit: &str| unit.to_lowercase().replace(' ', "") == "mmol/mol";
            is_percent(from) && is_ratio(&unit) || is_ratio(from) && is_percent(&unit)
        });
        // A result in another unit is left to the evaluator, to refuse.
        let plans = Plans::new(Some(conversion.clone()), Output::Cells(unit.clone()));
        let (from, floor) = (from.map(str::to_owned), floor.unwrap_or(f64::NEG_INFINITY));
        Ok((Self { conversion, plans, from, unit, label, floor, is_hba1c_like }, notes))
    }

    pub fn hba1c_refusal(&self, column: &str) -> Error {
        let (from, to) = if self.unit.contains('/') { ("NGSP", "IFCC") } else { ("IFCC", "NGSP") };
        let help = match column {
            "" => format!("write `{from}` for its unit, and convert to `{to}`"),
            _ => format!("pass `--unit '{column}={from}' --convert '{column} -> {to}'`"),
        };
        Error::ambiguous("HbA1c in % (NGSP) and in mmol/mol (IFCC) are no ratio: NGSP = 0.09148 IFCC + 2.152")
            .with_help(help)
    }

    /// Whether a larger value gives a smaller result, judged by the unit of `cell`.
    pub fn falls(&self, cell: &str, session: &Session) -> bool {
        let unit = cell
            .split_once(' ')
            .map_or_else(|| cell.trim_start_matches(|c: char| !c.is_alphabetic()), |(_, unit)| unit);
        let unit = if cell.parse::<f64>().is_ok() { "" } else { unit };
        let at = |number: u8| probe(format!("{number} {unit}").trim_end(), &self.conversion, session);
        at(2) < at(1)
    }
}
