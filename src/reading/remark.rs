//! The notes on a reading that stands.

use super::correct::kept_value;
use super::place::Worth;
use super::search::offer;
use super::{Outcome, Place, Policy, Rival, Stance, Trial};
use crate::error::{Error, Note, Result};
use crate::quantity::{Quantity, Value};

fn is_worth_a_note(place: &Place, usual: &Value, rival: &Value, trial: &dyn Trial) -> bool {
    let Some((own, other)) = usual.real_part().zip(rival.real_part()) else { return place.worth == Worth::Always };
    let is_reciprocal = |result: &Quantity| {
        let terms = result.unit.terms();
        !terms.is_empty() && terms.iter().all(|term| term.exponent.is_negative())
    };
    match place.worth {
        Worth::Always | Worth::EvenIfRivalFails => true,
        Worth::IfRivalIsNamed => trial.is_named(other),
        Worth::IfSameDimension => own.dimension() == other.dimension(),
        Worth::IfUsualIsReciprocal => is_reciprocal(own),
        Worth::IfRivalIsNoReciprocal => !is_reciprocal(other),
        Worth::IfUsualIsNoPercentage => !own.unit.is_percent(),
    }
}

/// The note on `place`, with the values of the rivals that differ from `usual`.
fn remark(place: &Place, usual: Option<(&Value, bool, &dyn Trial)>) -> Option<String> {
    let unvalued = |rival: &Rival| match rival.gloss {
        "" => format!("the other reading is `{}`", rival.spelled),
        gloss => format!("`{}` is {gloss}", rival.spelled),
    };
    let is_unconditional = matches!(place.worth, Worth::Always | Worth::EvenIfRivalFails);
    let mut others = Vec::new();
    let mut is_due = place.rivals.is_empty();
    for rival in &place.rivals {
        let choice = vec![(place, rival)];
        match usual.and_then(|(usual, is_converted, trial)| Some((usual, is_converted, trial, trial.run(&choice)?))) {
            None if is_unconditional => others.push(unvalued(rival)),
            Some((usual, is_converted, trial, Ok(outcome))) if !outcome.is_inverted => {
                let differs = !trial.agree(usual, &outcome.value, !is_converted);
                let is_worth = differs && is_worth_a_note(place, usual, &outcome.value, trial);
                let is_tidied = place.worth == Worth::IfRivalIsNamed && !is_converted;
                let outcome =
                    Outcome { value: if is_tidied { trial.tidied(outcome.value) } else { outcome.value }, ..outcome };
                others.extend(is_worth.then(|| offer(&choice, &outcome, trial)));
            }
            Some(_) if place.is_guess || place.worth == Worth::EvenIfRivalFails => is_due = true,
            _ => {}
        }
    }
    (is_due || !others.is_empty()).then(|| [vec![place.remark.clone()], others].concat().join("; "))
}

/// The notes on the `places` of a reading that stands, or strict mode's refusal of one. With its result, whether that was
/// converted, and a trial, the notes have the values of the rivals. `is_news` says which topics are still wanted.
pub fn remarks(
    places: &[Place],
    usual: Option<(&Value, bool, &dyn Trial)>,
    policy: Policy,
    is_news: impl Fn(&str) -> bool,
) -> Result<Vec<Note>> {
    let mut notes: Vec<Note> = Vec::new();
    for place in places {
        let topic = place.topic();
        match place.stance {
            Stance::Note if place.is_guess && policy == Policy::Strict => {
                return Err(Error::not_strict(&remark(place, None).unwrap_or_else(|| place.remark.clone())));
            }
            Stance::Note if is_news(&topic) && notes.iter().all(|note| note.topic != topic) => {
                notes.extend(remark(place, usual).map(|text| Note { topic, text }));
            }
            Stance::Suspect if !place.remark.is_empty() && is_news(&topic) => {
                notes.push(Note { topic, text: place.remark.clone() })
            }
            Stance::Replace => notes.push(kept_value(place.rule, &place.typed, &place.rivals[0].spelled)),
            _ => {}
        }
    }
    Ok(notes)
}
