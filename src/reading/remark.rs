//! The notes on a reading that stands.

use super::correct::kept_value;
use super::place::Worth;
use super::search::offer;
use super::{Choice, Outcome, Place, Policy, Rival, Stance, Trial};
use crate::error::{Error, Note, Result};
use crate::quantity::{Quantity, Value};

fn is_worth_a_note(place: &Place, usual: &Value, rival: &Value, trial: &dyn Trial) -> bool {
    let Some((own, other)) = usual.real_part().zip(rival.real_part()) else { return place.worth == Worth::Always };
    let is_reciprocal = |result: &Quantity| {
        let terms = result.unit.terms();
        !terms.is_empty() && terms.iter().all(|term| term.exponent.is_negative())
    };
    let cancels_above_line = |result: &Quantity| {
        let powers = result.dimension().powers();
        !powers.is_empty() && powers.iter().all(|(_, exponent)| exponent.is_negative())
    };
    match place.worth {
        Worth::Always | Worth::EvenIfRivalFails => true,
        Worth::IfRivalIsNamed => trial.is_named(other),
        Worth::UnlessOnlyUsualIsNamed => trial.is_named(other) || !trial.is_named(own),
        Worth::IfSameDimension => own.dimension() == other.dimension(),
        Worth::IfUsualIsReciprocal => is_reciprocal(own),
        Worth::IfRivalIsNoReciprocal => !(is_reciprocal(other) || cancels_above_line(other)) || !trial.is_named(own),
        Worth::IfUsualIsNoPercentage => !own.unit.is_percent(),
    }
}

/// The result of the usual reading, and the means to calculate rivals.
#[derive(Clone, Copy)]
pub struct Calculated<'a> {
    pub value: &'a Value,
    /// Whether the input has a target, so that all results are in one unit.
    pub is_converted: bool,
    pub trial: &'a dyn Trial,
}

/// The rival at `index` of `place`, and its result. Other places with the same topic get no note of their own, so
/// they take their rival too if they can: `2+-0.005 * 3+-0.009` is not offered half mended.
fn try_rival<'p>(
    place: &'p Place,
    index: usize,
    places: &'p [Place],
    trial: &dyn Trial,
) -> Option<(Choice<'p>, Result<Outcome>)> {
    let is_like = |other: &&Place| {
        other.stance == place.stance && other.topic() == place.topic() && other.rivals.len() == place.rivals.len()
    };
    let all: Choice = places.iter().filter(is_like).map(|other| (other, &other.rivals[index])).collect();
    if all.len() > 1
        && let Some(Ok(outcome)) = trial.run(&all)
    {
        return Some((all, Ok(outcome)));
    }
    let alone = vec![(place, &place.rivals[index])];
    trial.run(&alone).map(|result| (alone, result))
}

/// The offer of a rival that has the `outcome`, unless that is not worth a note.
fn offer_if_worthwhile(place: &Place, choice: &Choice, mut outcome: Outcome, usual: Calculated) -> Option<String> {
    let Calculated { value, is_converted, trial } = usual;
    if trial.agree(value, &outcome.value, !is_converted) || !is_worth_a_note(place, value, &outcome.value, trial) {
        return None;
    }
    if place.worth == Worth::IfRivalIsNamed && !is_converted {
        outcome.value = trial.tidied(outcome.value);
    }
    Some(offer(choice, &outcome, trial))
}

fn offer_without_value(rival: &Rival) -> String {
    match rival.gloss {
        "" => format!("the other reading is `{}`", rival.spelled),
        gloss => format!("`{}` is {gloss}", rival.spelled),
    }
}

/// The note on `place`, which is one of `places`, with the values of the rivals that differ from `usual`.
fn remark(place: &Place, places: &[Place], usual: Option<Calculated>) -> Option<String> {
    let needs_no_values =
        matches!(place.worth, Worth::Always | Worth::EvenIfRivalFails | Worth::UnlessOnlyUsualIsNamed);
    let is_due_without_rival = place.is_guess || place.worth == Worth::EvenIfRivalFails;
    let mut sentences = vec![place.remark.clone()];
    let mut is_due = place.rivals.is_empty();
    for (index, rival) in place.rivals.iter().enumerate() {
        let tried = usual.and_then(|usual| try_rival(place, index, places, usual.trial));
        match usual.zip(tried) {
            None => sentences.extend(needs_no_values.then(|| offer_without_value(rival))),
            Some((usual, (choice, Ok(outcome)))) if !outcome.is_inverted => {
                sentences.extend(offer_if_worthwhile(place, &choice, outcome, usual));
            }
            Some(_) => is_due |= is_due_without_rival,
        }
    }
    (is_due || sentences.len() > 1).then(|| sentences.join("; "))
}

/// The notes on the `places` of a reading that stands, or strict mode's refusal of one. If the `usual`
/// result is given, the notes have the values of the rivals. `is_news` says which topics are still wanted.
pub fn remarks(
    places: &[Place],
    usual: Option<Calculated>,
    policy: Policy,
    is_news: impl Fn(&str) -> bool,
) -> Result<Vec<Note>> {
    let mut notes: Vec<Note> = Vec::new();
    for place in places {
        let topic = place.topic();
        match place.stance {
            Stance::Note if place.is_guess && policy == Policy::Strict => {
                return Err(Error::not_strict(&remark(place, places, None).unwrap_or_else(|| place.remark.clone())));
            }
            Stance::Note if is_news(&topic) && notes.iter().all(|note| note.topic != topic) => {
                notes.extend(remark(place, places, usual).map(|text| Note { topic, text }));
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
