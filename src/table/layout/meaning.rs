//! What the unit in a header means, where its symbol stands for two things: the `C` of `Temp (C)` is no charge.
//!
//! A conversion has a target that tells. A formula has none, so there the name of the column tells. If the name says
//! nothing, the other meaning is kept for a formula that fails with the unit as it is spelled.

use super::unit_text::is_customary;
use super::vocabulary::{dimension_of, dimension_of_symbol, dimensions_in_words, is_measured};
use crate::catalog::readings::{self, Taken};
use crate::error::{Error, excerpt};
use crate::quantity::Value;
use crate::session::{Conversion, Session};

/// The unit that a header may mean by the symbol that it has.
pub struct OtherMeaning {
    pub unit: String,
    /// Whether the name of the column rules out the unit as it is spelled.
    pub is_sure: bool,
}

/// The units that a trade writes `symbol` for. A slip of letter case is not among them if the symbol is an everyday one.
fn namesakes(symbol: &str, session: &Session) -> Vec<&'static str> {
    let is_rare = || !session.inspect("", |walker| walker.names.is_everyday(symbol));
    let listed = readings::namesakes(symbol).filter(|namesake| namesake.taken != Taken::IfNameIsRare || is_rare());
    let second = readings::second(symbol).map(|(_, reading)| reading.name);
    second.into_iter().chain(listed.map(|namesake| namesake.sense.spelling)).collect()
}

/// What else `unit` may mean in the column called `name`.
pub fn other_meaning(name: &str, unit: &str, session: &Session) -> Option<OtherMeaning> {
    in_lower_case(unit, session).or_else(|| namesake(name, unit, session))
}

/// `MG/DL` as `mg/dl`, where nobody measures what the capitals spell. One symbol alone, such as `MM`, has more meanings.
fn in_lower_case(unit: &str, session: &Session) -> Option<OtherMeaning> {
    let is_in_capitals = unit.len() > 1 && unit.contains(char::is_uppercase) && !unit.contains(char::is_lowercase);
    let is_usual = |unit: &str| {
        is_customary(unit, session) && dimension_of(unit, session).is_some_and(|own| is_measured(&own, session))
    };
    if !is_in_capitals || is_usual(unit) {
        return None;
    }
    let lower = unit.to_lowercase();
    // The litre has a capital in either case.
    let lower = lower
        .strip_suffix('l')
        .filter(|_| !lower.ends_with("ol") && !lower.ends_with("al"))
        .map_or(lower.clone(), |stem| format!("{stem}L"));
    is_usual(&lower).then(|| OtherMeaning { unit: lower, is_sure: unit.contains('/') })
}

fn namesake(name: &str, symbol: &str, session: &Session) -> Option<OtherMeaning> {
    let namesakes = namesakes(symbol, session);
    namesakes.first()?;
    let own = dimension_of(symbol, session)?;
    let mut named = dimensions_in_words(name, session);
    if named.is_empty() {
        named.extend(dimension_of_symbol(name, session));
    }
    let measures =
        |unit: &str, wanted: &dyn Fn(&_) -> bool| dimension_of(unit, session).is_some_and(|own| wanted(&own));
    let fitting = namesakes.iter().find(|unit| measures(unit, &|other| *other != own && named.contains(other)));
    let Some(unit) = fitting else {
        let temperature = namesakes.iter().find(|unit| measures(unit, &|other| other.is("temperature")))?;
        return (!named.contains(&own)).then_some(OtherMeaning { unit: (*temperature).to_owned(), is_sure: false });
    };
    // A `Load (kg)` may well be a mass, and a `Volume (oz)` too. No temperature is a charge, and no acceleration a mass.
    let is_temperature = measures(unit, &|other| other.is("temperature"));
    let is_acceleration = dimension_of(unit, session) == dimension_of("m/s^2", session);
    Some(OtherMeaning {
        unit: (*unit).to_owned(),
        is_sure: (is_temperature || is_acceleration) && !named.contains(&own),
    })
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
    if has_own_word || is_measured(one.dimension(), session) {
        return Ok(());
    }
    let name = excerpt(name);
    let message = format!("`{}`, the unit of `{name}`, is no unit as it is spelled", excerpt(unit));
    Err(Error::ambiguous(message).with_help(format!(
        "pass the unit as `--unit '{name}=UNIT'`; something that is counted is written out, as in `copies/uL`"
    )))
}
