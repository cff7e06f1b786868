//! What the unit in a header means, where its symbol stands for two things: the `C` of `Temp (C)` is no charge.
//!
//! A conversion has a target that tells. A formula has none, so there the name of the column tells. If the name says
//! nothing, the other meaning is kept for a formula that fails with the unit as it is spelled.

use super::unit_text::is_everyday;
use super::vocabulary::{dimension_of, dimension_of_symbol, dimensions_in_words, is_measured};
use crate::catalog::readings::{self, Taken};
use crate::error::{Error, excerpt};
use crate::quantity::{self, Value};
use crate::session::{Conversion, Session, Syntax};
use crate::unit::{Dimension, Term, Unit};

/// The unit that a header may mean by the symbol that it has.
pub struct OtherMeaning {
    pub unit: String,
    /// Whether the unit as it is spelled is ruled out.
    pub is_sure: bool,
}

/// What else `unit` may mean in the column called `name`.
pub fn other_meaning(name: &str, unit: &str, session: &Session) -> Option<OtherMeaning> {
    recased_by_name(name, unit, session)
        .or_else(|| in_lower_case(unit, session))
        .or_else(|| by_name(name, unit, session))
}

/// The `S` of `TIME (S)` as `s`, since only in lower case it measures what the name says.
fn recased_by_name(name: &str, unit: &str, session: &Session) -> Option<OtherMeaning> {
    if unit.contains(char::is_lowercase) || !unit.contains(char::is_uppercase) {
        return None;
    }
    let named = dimensions_in_words(name, session);
    let agrees = |unit: &str| dimension_of(unit, session).is_some_and(|own| named.contains(&own));
    let lower = unit.to_lowercase();
    (agrees(&lower) && !agrees(unit) && is_everyday(&lower, session))
        .then_some(OtherMeaning { unit: lower, is_sure: true })
}

/// `MG/DL` as `mg/dL`, where nobody measures what the capitals spell. One symbol alone, such as `MM`, has more meanings.
fn in_lower_case(unit: &str, session: &Session) -> Option<OtherMeaning> {
    let is_in_capitals = unit.len() > 1 && unit.contains(char::is_uppercase) && !unit.contains(char::is_lowercase);
    let is_usual = |unit: &str| {
        is_everyday(unit, session) && dimension_of(unit, session).is_some_and(|own| is_measured(&own, session))
    };
    if !is_in_capitals || is_usual(unit) {
        return None;
    }
    // The litre keeps its capital.
    let with_litre = unit.strip_suffix('L').map(|stem| stem.to_lowercase() + "L");
    let lower = with_litre.into_iter().chain([unit.to_lowercase()]).find(|lower| is_usual(lower))?;
    Some(OtherMeaning { unit: lower, is_sure: unit.contains('/') })
}

/// The units that a trade writes `symbol` for, with their dimensions. An everyday symbol is no slip of letter case.
fn namesakes(symbol: &str, session: &Session) -> Vec<(&'static str, Dimension)> {
    let is_meant = |taken: Taken| taken != Taken::IfNameIsRare || !is_everyday(symbol, session);
    let listed = readings::namesakes(symbol).filter(|namesake| is_meant(namesake.taken));
    let second = readings::second(symbol).map(|(_, reading)| reading.name);
    let units = second.into_iter().chain(listed.map(|namesake| namesake.sense.spelling));
    units.filter_map(|unit| Some((unit, dimension_of(unit, session)?))).collect()
}

/// The namesake of `symbol` that measures what `name` says, or else one that is a temperature.
fn by_name(name: &str, symbol: &str, session: &Session) -> Option<OtherMeaning> {
    let namesakes = namesakes(symbol, session);
    if namesakes.is_empty() {
        return None;
    }
    let own = dimension_of(symbol, session)?;
    let mut named = dimensions_in_words(name, session);
    if named.is_empty() {
        named.extend(dimension_of_symbol(name, session));
    }
    let is_confirmed = named.contains(&own);
    if let Some((unit, dimension)) = namesakes.iter().find(|(_, other)| *other != own && named.contains(other)) {
        // A `Load (kg)` may well be a mass. No temperature is a charge, and no acceleration a mass.
        let excludes_own = dimension.is("temperature") || dimension_of("m/s^2", session).as_ref() == Some(dimension);
        return Some(OtherMeaning { unit: (*unit).to_owned(), is_sure: excludes_own && !is_confirmed });
    }
    let (unit, _) = namesakes.iter().find(|(_, other)| other.is("temperature") && *other != own)?;
    (!is_confirmed).then(|| OtherMeaning { unit: (*unit).to_owned(), is_sure: false })
}

/// The note on a `unit` that few people mean, and that may be something else in the header of the column `name`.
pub fn note_on_rare_unit(name: &str, unit: &str, session: &Session) -> Option<String> {
    let is_code = session.syntax == Syntax::Ucum || unit.contains(['[', '{']);
    let dimension =
        dimension_of(unit, session).filter(|own| !is_code && !own.is_none() && !is_everyday(unit, session))?;
    let kind = session.inspect("", |walker| quantity::in_words(&walker.context(), &dimension));
    let name = excerpt(name);
    Some(format!("`{name}` is read as {kind}, in the rare unit `{unit}`; `--unit '{name}=1'` makes it plain numbers"))
}

/// Whether a word of `text` was cut into units of which one cancels another, as `smL/min` is into `s mL/min`.
fn is_cut_to_cancel(text: &str, read: &Unit) -> bool {
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).count();
    let cancels = |above: &Term| {
        let is_below = |other: &&Term| other.exponent.is_negative() && !above.exponent.is_negative();
        read.terms().iter().filter(is_below).any(|below| below.unit.dimension == above.unit.dimension)
    };
    read.terms().len() > words && read.terms().iter().any(cancels)
}

/// Refuses a `unit` that is one only in other letter case, and then of nothing that people measure. The `cp/uL` of a
/// header counts copies, and is no viscosity for each volume. Text in capitals has merely lost its case.
pub fn check_spelling(name: &str, unit: &str, session: &Session) -> Result<(), Error> {
    if !unit.contains(char::is_lowercase) || session.unit_of(unit).is_ok() {
        return Ok(());
    }
    let conversion = Conversion::keeping_unit(session.prepare_unit(unit).ok());
    let Ok((Value::Quantity(one), _)) = session.try_cell("1", &conversion, &|value, _| Ok(value.clone())) else {
        return Ok(());
    };
    let has_own_word = one.unit.terms().iter().any(|term| term.unit.is_undeclared);
    if has_own_word || is_measured(one.dimension(), session) && !is_cut_to_cancel(unit, &one.unit) {
        return Ok(());
    }
    let name = excerpt(name);
    let message = format!("`{}`, the unit of `{name}`, is no unit as it is spelled", excerpt(unit));
    Err(Error::ambiguous(message).with_help(format!(
        "pass the unit as `--unit '{name}=UNIT'`; something that is counted is written out, as in `copies/uL`"
    )))
}
