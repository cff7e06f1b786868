//! Decides what the unit in a header means when its symbol stands for two things: the `C` of `Temp (C)` is no coulomb.
//!
//! In a conversion, the target shows which meaning fits. A formula has no target, so the name of the column decides.
//! If the name says nothing, the other meaning is returned as unsure. It is then used only if the formula fails with
//! the unit as it is spelled.

use super::hints::quoted;
use super::unit_text::{is_customary, is_everyday};
use super::vocabulary::{
    WordRole, dimension_of, dimension_of_symbol, dimensions_in_words, is_measured, is_usual_for_symbol,
};
use crate::catalog::readings::{self, Taken};
use crate::error::{Error, excerpt};
use crate::quantity::{self, Value};
use crate::session::{Conversion, Session, Syntax};
use crate::unit::{Dimension, Term, Unit};

/// Another unit that a header may mean by its symbol.
pub struct OtherMeaning {
    pub unit: String,
    /// Whether the unit as it is spelled is ruled out.
    pub is_sure: bool,
}

/// Returns what else `unit` may mean in the column called `name`.
pub fn other_meaning(name: &str, unit: &str, session: &Session) -> Option<OtherMeaning> {
    lower_case_by_name(name, unit, session)
        .or_else(|| lower_case_by_usage(unit, session))
        .or_else(|| namesake_by_name(name, unit, session))
        .or_else(|| degrees_in_compound(name, unit, session))
}

fn is_in_capitals(text: &str) -> bool {
    text.contains(char::is_uppercase) && !text.contains(char::is_lowercase)
}

/// Reads the `S` of `TIME (S)` as `s`, because only in lower case does the unit measure what the name says.
fn lower_case_by_name(name: &str, unit: &str, session: &Session) -> Option<OtherMeaning> {
    if !is_in_capitals(unit) {
        return None;
    }
    let named = dimensions_in_words(name, session);
    let fits_name = |unit: &str| dimension_of(unit, session).is_some_and(|dimension| named.contains(&dimension));
    let lower = unit.to_lowercase();
    if fits_name(unit) || !fits_name(&lower) || !is_everyday(&lower, session) {
        return None;
    }
    Some(OtherMeaning { unit: lower, is_sure: true })
}

/// Reads `MG/DL` as `mg/dL`, because nobody measures what the capitals spell. Only a quotient is sure, since a lone
/// symbol such as `MM` has more meanings.
fn lower_case_by_usage(unit: &str, session: &Session) -> Option<OtherMeaning> {
    let is_usual = |unit: &str| {
        let Some(dimension) = dimension_of(unit, session) else { return false };
        is_everyday(unit, session) && is_measured(&dimension, session)
    };
    if unit.len() <= 1 || !is_in_capitals(unit) || is_usual(unit) {
        return None;
    }
    // The litre keeps its capital.
    let with_litre = unit.strip_suffix('L').map(|stem| stem.to_lowercase() + "L");
    let lower = with_litre.into_iter().chain([unit.to_lowercase()]).find(|lower| is_usual(lower))?;
    Some(OtherMeaning { unit: lower, is_sure: unit.contains('/') })
}

/// Returns the other units for which people write `symbol`, with their dimensions: `degC` for `C`, for example.
/// A namesake that the catalog takes only for rare names is left out if `symbol` is an everyday unit.
fn namesakes(symbol: &str, session: &Session) -> Vec<(&'static str, Dimension)> {
    let is_meant = |taken: Taken| taken != Taken::IfNameIsRare || !is_everyday(symbol, session);
    let listed = readings::namesakes(symbol).filter(|namesake| is_meant(namesake.taken));
    let second = readings::second(symbol).map(|(_, reading)| reading.name);
    let units = second.into_iter().chain(listed.map(|namesake| namesake.sense.spelling));
    units.filter_map(|unit| Some((unit, dimension_of(unit, session)?))).collect()
}

/// Returns the namesake of `symbol` that measures what `name` says. Failing that, it returns a namesake that is a
/// temperature, unless `name` confirms the symbol as it is spelled.
fn namesake_by_name(name: &str, symbol: &str, session: &Session) -> Option<OtherMeaning> {
    let mut namesakes = namesakes(symbol, session);
    if namesakes.is_empty() {
        return None;
    }
    let as_spelled = dimension_of(symbol, session)?;
    namesakes.retain(|(_, dimension)| *dimension != as_spelled);
    let mut named = dimensions_in_words(name, session);
    if named.is_empty() {
        named.extend(dimension_of_symbol(name, session));
    }
    if name.split(|c: char| !c.is_alphabetic()).any(|word| matches!(word, "dT" | "ΔT")) {
        named.extend(dimension_of("K", session));
    }
    let is_spelling_confirmed = named.contains(&as_spelled);

    if let Some((unit, dimension)) = namesakes.iter().find(|(_, dimension)| named.contains(dimension)) {
        // `Load (kg)` may well be a mass. But `Temp (C)` is never a charge, and `Accel (g)` is never a mass.
        let is_acceleration = || dimension_of("m/s^2", session).as_ref() == Some(dimension);
        let is_sure = !is_spelling_confirmed && (dimension.is("temperature") || is_acceleration());
        return Some(OtherMeaning { unit: (*unit).to_owned(), is_sure });
    }
    if is_spelling_confirmed {
        return None;
    }
    let (unit, _) = namesakes.iter().find(|(_, dimension)| dimension.is("temperature"))?;
    Some(OtherMeaning { unit: (*unit).to_owned(), is_sure: false })
}

/// Reads the `C` or `F` in a compound unit such as `C/min` as that letter alone would be read.
fn degrees_in_compound(name: &str, unit: &str, session: &Session) -> Option<OtherMeaning> {
    let is_letter = |(at, letter): &(usize, &str)| {
        let starts_factor = *at == 0 || unit[..*at].ends_with(['/', '*', '.', '·', '(']);
        starts_factor && !unit[at + letter.len()..].starts_with(char::is_alphanumeric)
    };
    let (at, letter) = unit.match_indices(['C', 'F']).find(is_letter).filter(|_| unit.len() > 1)?;
    let read = session.unit_of(unit).ok()?;
    read.terms().iter().find(|term| &*term.unit.spelling == letter)?;
    let alone = namesake_by_name(name, letter, session)?;
    // A charge per time is written in amperes, so `C/min` is a rate of heating.
    let is_rate = at == 0 && matches!(read.terms(), [_, below] if is_per_time(below));
    Some(OtherMeaning {
        unit: format!("{}{}{}", &unit[..at], alone.unit, &unit[at + letter.len()..]),
        is_sure: alone.is_sure || is_rate && !WordRole::Current.is_in(name),
    })
}

fn is_per_time(term: &Term) -> bool {
    term.exponent.is_negative() && term.unit.dimension.is("time")
}

/// Returns a note if the column `name` has a rare `unit`. In a header, such letters are often no unit at all.
pub fn note_on_rare_unit(name: &str, unit: &str, session: &Session) -> Option<String> {
    let is_code = session.syntax == Syntax::Ucum || unit.contains(['[', '{']);
    let dimension = dimension_of(unit, session)?;
    if is_code || dimension.is_none() || is_everyday(unit, session) {
        return None;
    }
    let kind = session.inspect("", |walker| quantity::in_words(&walker.context(), &dimension));
    let name = excerpt(name);
    Some(format!(
        "`{name}` is read as {kind}, in the rare unit `{unit}`; if it has plain numbers, pass `--unit {}`",
        quoted(&format!("{name}=1"))
    ))
}

/// Returns the unit that people more likely mean by the `unit` of the column `name`, if the name is good evidence.
fn likelier_unit(name: &str, unit: &str, session: &Session) -> Option<String> {
    let named = dimensions_in_words(name, session);
    if let Some(other) = other_meaning(name, unit, session).filter(|other| other.is_sure) {
        // A symbol such as `a` names too many things to rule out grams. But nobody calls a charge `T`.
        let meant = session.unit_of(&other.unit).ok()?;
        let has_temperature = meant.terms().iter().any(|term| term.unit.dimension.is("temperature"));
        return (has_temperature || !named.is_empty()).then_some(other.unit);
    }
    // A dose in `u` is far more common than a mass in daltons.
    let activity = readings::namesakes(unit).find(|namesake| namesake.kind == "activity")?;
    let is_confirmed =
        named.contains(&dimension_of(unit, session)?) || name.len() == 1 && is_usual_for_symbol(name, unit);
    (!is_confirmed && !is_everyday(unit, session)).then(|| activity.sense.spelling.to_owned())
}

/// Refuses a conversion to `target` that takes `unit` as it is spelled, though the column's `name` speaks against
/// that. `T (C)` does not convert to millicoulombs, nor `Insulin (u)` to milligrams.
pub fn check_against_name(name: &str, unit: &str, target: &str, session: &Session) -> Result<(), Error> {
    let Some(dimension) = dimension_of(unit, session) else { return Ok(()) };
    let is_taken_as_spelled = dimension_of(target, session).as_ref() == Some(&dimension);
    if session.syntax == Syntax::Ucum || !is_taken_as_spelled || target == unit {
        return Ok(());
    }
    let Some(likelier) = likelier_unit(name, unit, session) else { return Ok(()) };
    if dimension_of(&likelier, session).as_ref() == Some(&dimension) {
        return Ok(());
    }
    let kind = session.inspect("", |walker| quantity::in_words(&walker.context(), &dimension));
    let name = excerpt(name);
    let message = format!("the `{unit}` of `{name}` seems to mean {likelier}, and `{target}` would make it {kind}");
    Err(Error::ambiguous(message)
        .with_help(format!("if that is meant, pass `--unit {}`", quoted(&format!("{name}={unit}")))))
}

/// Returns the everyday unit that people also write as the rare `unit`, unless the column's `name` rules that out.
fn everyday_namesake(name: &str, unit: &str, session: &Session) -> Option<&'static str> {
    if WordRole::Degree.has(&unit.to_lowercase()) {
        return Some("deg");
    }
    let namesake = readings::namesakes(unit).find(|namesake| namesake.taken == Taken::IfNameIsRare)?;
    let other = namesake.sense.spelling;
    let dimension = dimension_of(unit, session)?;
    let is_ruled_out = dimensions_in_words(name, session).contains(&dimension)
        && dimension_of(other, session).as_ref() != Some(&dimension);
    (!is_everyday(unit, session) && !is_ruled_out).then_some(other)
}

/// Refuses to take the rare `unit` of the column `name` as it is spelled, if people write an everyday unit so. The
/// `gr` of `Dose (gr)` may be grams and not grains. A formula has no `target`.
pub fn check_namesake(name: &str, unit: &str, target: Option<&str>, session: &Session) -> Result<(), Error> {
    let Some(other) = everyday_namesake(name, unit, session) else { return Ok(()) };
    let wanted = target.and_then(|target| dimension_of(target, session));
    let is_read_otherwise = match wanted.zip(dimension_of(unit, session)) {
        Some((wanted, spelled)) => wanted != spelled,
        None => other_meaning(name, unit, session).is_some_and(|other| other.is_sure),
    };
    if session.syntax == Syntax::Ucum || is_read_otherwise {
        return Ok(());
    }
    let name = excerpt(name);
    let message = format!("the `{unit}` of `{name}` is a rare unit, and people also write it for {other}");
    let help = format!(
        "pass `--unit {}`, or `--unit {}` for the rare unit",
        quoted(&format!("{name}={other}")),
        quoted(&format!("{name}={unit}"))
    );
    Err(Error::ambiguous(message).with_help(help))
}

/// Returns the error for a `unit` that nothing confirms, and that is doubtful for the `reason`.
fn unconfirmed(name: &str, unit: &str, reason: &str, dimension: &Dimension, session: &Session) -> Error {
    let kind = session.inspect("", |walker| quantity::in_words(&walker.context(), dimension));
    let name = excerpt(name);
    let message = format!("`{name}` would be read as {kind}, but `{}` {reason}", excerpt(unit));
    Error::ambiguous(message)
        .with_help(format!("pass the unit that is meant, as `--unit {}`", quoted(&format!("{name}=UNIT"))))
}

/// Returns the dimension of `unit`, if it is read as it is spelled and is no UCUM code, which has only one meaning.
fn dimension_as_spelled(name: &str, unit: &str, session: &Session) -> Option<Dimension> {
    let is_code = session.syntax == Syntax::Ucum || unit.contains(['[', '{']);
    let is_read_otherwise = other_meaning(name, unit, session).is_some_and(|other| other.is_sure);
    dimension_of(unit, session).filter(|_| !is_code && !is_read_otherwise)
}

/// Refuses a `unit` with a prefix that people do not put on it. The `Gs` of `Accel (Gs)` are no gigaseconds.
pub fn check_prefix(name: &str, unit: &str, session: &Session) -> Result<(), Error> {
    match dimension_as_spelled(name, unit, session) {
        Some(dimension) if !is_customary(unit, session) => {
            Err(unconfirmed(name, unit, "has an unusual prefix", &dimension, session))
        }
        _ => Ok(()),
    }
}

/// Refuses a `unit` that is rare or that nobody measures in, for a target such as `SI` that confirms nothing.
pub fn check_familiar(name: &str, unit: &str, session: &Session) -> Result<(), Error> {
    check_prefix(name, unit, session)?;
    let Some(dimension) = dimension_as_spelled(name, unit, session) else { return Ok(()) };
    if !is_everyday(unit, session) {
        return Err(unconfirmed(name, unit, "is a rare unit", &dimension, session));
    }
    if !is_measured(&dimension, session) && !dimensions_in_words(name, session).contains(&dimension) {
        return Err(unconfirmed(name, unit, "has an unusual dimension", &dimension, session));
    }
    Ok(())
}

/// Tells whether reading `text` as the unit `read` has cut a word into units of which one cancels a divisor.
/// That happens to `smL/min`, which is read as `s mL/min`.
fn is_cut_to_cancel(text: &str, read: &Unit) -> bool {
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).count();
    if read.terms().len() <= words {
        return false;
    }
    let (divisors, factors): (Vec<&Term>, Vec<&Term>) =
        read.terms().iter().partition(|term| term.exponent.is_negative());
    factors.iter().any(|factor| divisors.iter().any(|divisor| divisor.unit.dimension == factor.unit.dimension))
}

/// Refuses a `unit` that can be read only by respelling it, if the result is nothing that people measure. The `cp/uL`
/// of a header counts copies, and is no viscosity per volume. Text in capitals passes, since it has only lost its case.
pub fn check_spelling(name: &str, unit: &str, session: &Session) -> Result<(), Error> {
    if !unit.contains(char::is_lowercase) || session.unit_of(unit).is_ok() {
        return Ok(());
    }
    // Reading the cell `1` shows what the unit becomes once it is respelled.
    let conversion = Conversion::keeping_unit(session.prepare_unit(unit).ok());
    let Ok((Value::Quantity(one), _)) = session.try_cell("1", &conversion, &|value, _| Ok(value.clone())) else {
        return Ok(());
    };
    let has_counted_word = one.unit.terms().iter().any(|term| term.unit.is_undeclared);
    if has_counted_word {
        return Ok(());
    }
    if is_measured(one.dimension(), session) && !is_cut_to_cancel(unit, &one.unit) {
        return Ok(());
    }
    let name = excerpt(name);
    let message = format!("`{}`, the unit of `{name}`, is not a known unit as it is spelled", excerpt(unit));
    let help = format!(
        "pass the unit as `--unit {}`; write the name of \
         something that is counted in full, as in `copies/uL`",
        quoted(&format!("{name}=UNIT"))
    );
    Err(Error::ambiguous(message).with_help(help))
}
