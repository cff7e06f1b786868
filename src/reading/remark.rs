//! Words the notes on a reading that has been chosen.
//!
//! An ambiguity with the treatment `Note` comes in, and its alternatives are calculated. A note goes out only if one of
//! them gives another result, so that `2 + 0%` is spared the note that `200 + 15%` gets.

use super::NoteCondition;
use super::correct::note_on_kept_value;
use super::search::offer;
use super::{Alternative, AlternativeEvaluator, Ambiguity, Choice, Outcome, Policy, Treatment};
use crate::error::{Error, Note, Result};
use crate::quantity::{Quantity, Value};

/// Tells whether the results of the two readings meet the ambiguity's condition for a note.
fn is_worth_a_note(
    ambiguity: &Ambiguity,
    usual: &Value,
    alternative: &Value,
    evaluator: &dyn AlternativeEvaluator,
) -> bool {
    let Some((usual, other)) = usual.real_part().zip(alternative.real_part()) else {
        return ambiguity.note_condition == NoteCondition::Always;
    };
    let is_reciprocal = |result: &Quantity| {
        let terms = result.unit.terms();
        !terms.is_empty() && terms.iter().all(|term| term.exponent.is_negative())
    };
    let cancels_above_line = |result: &Quantity| {
        let powers = result.dimension().powers();
        !powers.is_empty() && powers.iter().all(|(_, exponent)| exponent.is_negative())
    };
    match ambiguity.note_condition {
        NoteCondition::Always | NoteCondition::EvenIfAlternativeFails => true,
        NoteCondition::IfAlternativeIsNamed => evaluator.is_named(other),
        NoteCondition::UnlessOnlyUsualIsNamed => evaluator.is_named(other) || !evaluator.is_named(usual),
        NoteCondition::IfSameDimension => usual.dimension() == other.dimension(),
        NoteCondition::IfUsualIsReciprocal => is_reciprocal(usual),
        NoteCondition::IfAlternativeIsNoReciprocal => {
            !(is_reciprocal(other) || cancels_above_line(other)) || !evaluator.is_named(usual)
        }
        NoteCondition::IfUsualIsNoPercentage => !usual.unit.is_percent(),
    }
}

/// The result of the usual reading, and the means to calculate other readings.
#[derive(Clone, Copy)]
pub struct Calculated<'a> {
    pub value: &'a Value,
    /// This is true if the input has a target, so that all results are in one unit.
    pub is_converted: bool,
    pub evaluator: &'a dyn AlternativeEvaluator,
}

/// Calculates the alternative at `index` of `ambiguity`. Other ambiguities with the same topic get no note of their own,
/// so they take their alternative too if they can: `2+-0.005 * 3+-0.009` is not offered half mended.
fn try_alternative<'p>(
    ambiguity: &'p Ambiguity,
    index: usize,
    ambiguities: &'p [Ambiguity],
    evaluator: &dyn AlternativeEvaluator,
) -> Option<(Choice<'p>, Result<Outcome>)> {
    let is_like = |other: &&Ambiguity| {
        other.treatment == ambiguity.treatment
            && other.topic() == ambiguity.topic()
            && other.alternatives.len() == ambiguity.alternatives.len()
    };
    let all: Choice = ambiguities.iter().filter(is_like).map(|other| (other, &other.alternatives[index])).collect();
    if all.len() > 1
        && let Some(Ok(outcome)) = evaluator.run(&all)
    {
        return Some((all, Ok(outcome)));
    }
    let alone = vec![(ambiguity, &ambiguity.alternatives[index])];
    evaluator.run(&alone).map(|result| (alone, result))
}

/// Words the reading `choice` with its `outcome`, unless that is not worth a note.
fn offer_if_worthwhile(
    ambiguity: &Ambiguity,
    choice: &Choice,
    mut outcome: Outcome,
    usual: Calculated,
) -> Option<String> {
    let Calculated { value, is_converted, evaluator } = usual;
    if evaluator.agree(value, &outcome.value, !is_converted)
        || !is_worth_a_note(ambiguity, value, &outcome.value, evaluator)
    {
        return None;
    }
    if ambiguity.note_condition == NoteCondition::IfAlternativeIsNamed && !is_converted {
        outcome.value = evaluator.tidied(outcome.value);
    }
    Some(offer(choice, &outcome, evaluator))
}

fn offer_without_value(alternative: &Alternative) -> String {
    match alternative.in_words {
        "" => format!("the other reading is `{}`", alternative.spelled),
        in_words => format!("`{}` is {in_words}", alternative.spelled),
    }
}

/// Words the note on one of the `ambiguities`, with the results of its alternatives that differ from the `usual` one.
fn remark(ambiguity: &Ambiguity, ambiguities: &[Ambiguity], usual: Option<Calculated>) -> Option<String> {
    let needs_no_values = matches!(
        ambiguity.note_condition,
        NoteCondition::Always | NoteCondition::EvenIfAlternativeFails | NoteCondition::UnlessOnlyUsualIsNamed
    );
    let is_due_without_alternative =
        ambiguity.is_guess || ambiguity.note_condition == NoteCondition::EvenIfAlternativeFails;
    let mut sentences = vec![ambiguity.remark.clone()];
    let mut is_due = ambiguity.alternatives.is_empty();
    for (index, alternative) in ambiguity.alternatives.iter().enumerate() {
        let tried = usual.and_then(|usual| try_alternative(ambiguity, index, ambiguities, usual.evaluator));
        match usual.zip(tried) {
            None => sentences.extend(needs_no_values.then(|| offer_without_value(alternative))),
            Some((usual, (choice, Ok(outcome)))) if !outcome.is_inverted => {
                sentences.extend(offer_if_worthwhile(ambiguity, &choice, outcome, usual));
            }
            Some(_) => is_due |= is_due_without_alternative,
        }
    }
    (is_due || sentences.len() > 1).then(|| sentences.join("; "))
}

/// Returns the notes on the `ambiguities` of the chosen reading, or fails if `--strict` refuses one. If the `usual`
/// result is given, the notes show the other results. `is_news` says which topics are still wanted.
pub fn remarks(
    ambiguities: &[Ambiguity],
    usual: Option<Calculated>,
    policy: Policy,
    is_news: impl Fn(&str) -> bool,
) -> Result<Vec<Note>> {
    let mut notes: Vec<Note> = Vec::new();
    for ambiguity in ambiguities {
        let topic = ambiguity.topic();
        match ambiguity.treatment {
            Treatment::Note if ambiguity.is_guess && policy == Policy::Strict => {
                return Err(Error::not_strict(
                    &remark(ambiguity, ambiguities, None).unwrap_or_else(|| ambiguity.remark.clone()),
                ));
            }
            Treatment::Note if is_news(&topic) && notes.iter().all(|note| note.topic != topic) => {
                notes.extend(remark(ambiguity, ambiguities, usual).map(|text| Note { topic, text }));
            }
            Treatment::TryFirst if !ambiguity.remark.is_empty() && is_news(&topic) => {
                notes.push(Note { topic, text: ambiguity.remark.clone() })
            }
            Treatment::Replace => {
                notes.push(note_on_kept_value(ambiguity.rule, &ambiguity.typed, &ambiguity.alternatives[0].spelled))
            }
            _ => {}
        }
    }
    Ok(notes)
}
