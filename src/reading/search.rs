//! Tries rivals: for the one that fits where the usual reading fails, and for those worth a note where it does not.

use super::place::Worth;
use super::{Place, Policy, Rival, Stance};
use crate::ErrorKind;
use crate::error::{Error, Note, Result, excerpt};
use crate::quantity::{Quantity, Value};

/// The most places that take a rival at once.
const MOST_AT_ONCE: usize = 4;
/// The most readings that a refusal lists.
const MOST_LISTED: usize = 6;

/// A rival for each of some places.
pub type Choice<'p> = Vec<(&'p Place, &'p Rival)>;

/// What a reading gives.
pub struct Outcome {
    pub value: Value,
    /// Whether it reached its target only by inversion.
    pub is_inverted: bool,
}

/// Calculates readings of one input, within a budget.
pub trait Trial {
    /// `None` once the budget is spent.
    fn run(&self, choice: &Choice) -> Option<Result<Outcome>>;
    /// The whole input as `choice` spells it, if that is short enough for a message.
    fn spelled(&self, choice: &Choice) -> Option<String>;
    /// `value` to six digits.
    fn shown(&self, value: &Value) -> String;
    /// Whether the two would print as the same numbers, and if `with_unit` of the same size.
    fn agree(&self, a: &Value, b: &Value, with_unit: bool) -> bool;
    fn is_named(&self, value: &Quantity) -> bool;
}

/// What a search came to.
#[derive(Default)]
pub struct Fit<'p> {
    /// The readings with the fewest rivals that have a result, one for each different result.
    pub fitting: Vec<(Choice<'p>, Outcome)>,
    /// Whether there may be others.
    pub is_cut_short: bool,
    /// A reading that needs inversion as well, which is one guess too many.
    pub inverted: Option<Choice<'p>>,
    /// Why a reading with the right dimensions fails all the same.
    pub objection: Option<Error>,
}

/// Calls `visit` with each way to give `count` more of `places` a rival, for as long as it says to go on.
fn each_choice<'p>(
    places: &[&'p Place],
    count: usize,
    chosen: &mut Choice<'p>,
    visit: &mut impl FnMut(&Choice<'p>) -> bool,
) -> bool {
    if count == 0 {
        return visit(chosen);
    }
    places.iter().enumerate().all(|(index, place)| {
        place.rivals.iter().all(|rival| {
            chosen.push((place, rival));
            let goes_on = each_choice(&places[index + 1..], count - 1, chosen, visit);
            chosen.pop();
            goes_on
        })
    })
}

/// Looks for the rivals that give a result. Where the usual reading `has_failed`, the second readings of symbols come
/// first and need not be the only fit: scripts have long relied on them.
pub fn search<'p>(places: &[&'p Place], has_failed: bool, trial: &dyn Trial) -> Fit<'p> {
    let is_symbol = |place: &&Place| has_failed && place.rivals.iter().all(|rival| !rival.symbols.is_empty());
    let mut fit = fewest(
        &places.iter().copied().filter(|place| !place.rivals.is_empty()).filter(is_symbol).collect::<Vec<_>>(),
        trial,
    );
    fit.fitting.truncate(1);
    if !fit.fitting.is_empty() || places.iter().all(is_symbol) {
        return fit;
    }
    let mut fit = fewest(places, trial);
    for fitting in &mut fit.fitting {
        settle_suspects(fitting, places, trial);
    }
    fit
}

/// A suspect place never fails, so the fewest rivals leave it as it is. It takes its rival too, if exactly one fits.
fn settle_suspects<'p>(fitting: &mut (Choice<'p>, Outcome), places: &[&'p Place], trial: &dyn Trial) {
    for place in places.iter().filter(|place| place.stance == Stance::Suspect) {
        if fitting.0.iter().any(|(chosen, _)| std::ptr::eq(*chosen, *place)) {
            continue;
        }
        let with = |rival: &'p Rival| {
            let choice: Choice = fitting.0.iter().copied().chain([(*place, rival)]).collect();
            let outcome = trial.run(&choice)?.ok().filter(|outcome| !outcome.is_inverted)?;
            Some((choice, outcome))
        };
        if let Ok([only]) = <[_; 1]>::try_from(Vec::from_iter(place.rivals.iter().filter_map(with))) {
            *fitting = only;
        }
    }
}

/// Tries one rival at a time, then two, and so on, until some fit.
fn fewest<'p>(places: &[&'p Place], trial: &dyn Trial) -> Fit<'p> {
    let mut fit = Fit::default();
    for count in 1..=places.len().min(MOST_AT_ONCE) {
        fit.is_cut_short = !each_choice(places, count, &mut Vec::new(), &mut |choice| {
            match trial.run(choice) {
                None => return false,
                Some(Ok(outcome)) if outcome.is_inverted => drop(fit.inverted.get_or_insert_with(|| choice.clone())),
                Some(Ok(outcome)) => {
                    if fit.fitting.iter().all(|(_, known)| !trial.agree(&known.value, &outcome.value, true)) {
                        fit.fitting.push((choice.clone(), outcome));
                    }
                }
                // `5 C + 3 C -> F` fails for the better reason as a temperature.
                Some(Err(error)) if error.kind() == ErrorKind::Ambiguous && is_of_symbols(choice) => {
                    fit.objection = Some(error)
                }
                Some(Err(_)) => {}
            }
            true
        });
        if fit.is_cut_short || !fit.fitting.is_empty() {
            break;
        }
    }
    fit
}

/// Whether `choice` only gives symbols their second reading.
fn is_of_symbols(choice: &Choice) -> bool {
    choice.iter().all(|(_, rival)| rival.edits.is_empty())
}

fn spelled(choice: &Choice, trial: &dyn Trial) -> String {
    let pieces = || choice.iter().map(|(place, rival)| place.spelled(rival)).collect::<Vec<_>>().join("` and `");
    trial.spelled(choice).unwrap_or_else(pieces)
}

/// "`1 t -> kg` gives 1000 kg (the metric ton)".
fn offer(choice: &Choice, outcome: &Outcome, trial: &dyn Trial) -> String {
    let glosses: Vec<&str> = choice.iter().map(|(_, rival)| rival.gloss).filter(|gloss| !gloss.is_empty()).collect();
    let gloss = if glosses.is_empty() { String::new() } else { format!(" ({})", glosses.join("; ")) };
    format!("`{}` gives {}{gloss}", spelled(choice, trial), trial.shown(&outcome.value))
}

/// Settles on the rivals to take, if any. `failure` is why the usual reading has no result; without one, it has reached
/// its target by inversion, or has a suspect word.
pub fn pick<'p>(
    mut fit: Fit<'p>,
    places: &[&'p Place],
    failure: Option<Error>,
    is_inverted: bool,
    policy: Policy,
    trial: &dyn Trial,
) -> Result<Option<Choice<'p>>> {
    let offers = |fit: &Fit| -> Vec<String> {
        fit.fitting.iter().take(MOST_LISTED).map(|(choice, outcome)| offer(choice, outcome, trial)).collect()
    };
    if let Some(fraction) = places.iter().find(|place| is_inverted && place.stance == Stance::BarsInversion) {
        let (typed, whole) = (excerpt(&fraction.typed), fraction.spelled(&fraction.rivals[0]));
        let error = Error::ambiguous(format!("`{typed}` could be a fraction of the unit, or `{whole}`"));
        return Err(error.with_any_help(offers(&fit)).with_help(&fraction.remark));
    }
    let may_take = |choice: &Choice| match policy {
        Policy::Strict => false,
        Policy::Checking => is_of_symbols(choice),
        _ => true,
    };
    match (&fit.fitting[..], failure) {
        ([(only, _)], _) if may_take(only) && !fit.is_cut_short => Ok(fit.fitting.pop().map(|(choice, _)| choice)),
        ([], Some(_)) if fit.inverted.as_ref().is_some_and(|choice| is_of_symbols(choice) && may_take(choice)) => {
            Ok(fit.inverted)
        }
        ([], None) => Ok(None),
        ([(only, _)], None) if policy == Policy::Strict && !is_inverted => {
            Err(Error::not_strict(&only[0].0.taken(only[0].1)))
        }
        (_, None) if !is_inverted => Ok(None),
        ([], Some(error)) => {
            let inverted = fit
                .inverted
                .filter(|_| error.suggestions().is_empty())
                .map(|choice| format!("this has a result, by inversion: `{}`", spelled(&choice, trial)));
            Err(fit.objection.map_or(error, Error::unplaced).with_any_help(inverted))
        }
        ([(only, _)], Some(_)) if is_of_symbols(only) && policy == Policy::Strict => {
            Err(Error::not_strict(&only[0].0.taken(only[0].1)))
        }
        ([_], Some(error)) => Err(error.with_any_help(offers(&fit))),
        (fitting, _) => {
            let varying = fitting[0].0.iter().find(|(_, rival)| {
                fitting.iter().any(|(other, _)| other.iter().all(|(_, own)| !std::ptr::eq(*own, *rival)))
            });
            let typed = excerpt(&varying.unwrap_or(&fitting[0].0[0]).0.typed);
            Err(Error::ambiguous(format!("`{typed}` has more than one reading here")).with_any_help(offers(&fit)))
        }
    }
}

fn is_worth_a_note(place: &Place, usual: &Value, rival: &Value, trial: &dyn Trial) -> bool {
    let (Value::Quantity(own), Value::Quantity(other)) = (usual, rival) else { return place.worth == Worth::Always };
    let is_reciprocal = |result: &Quantity| {
        let terms = result.unit.terms();
        !terms.is_empty() && terms.iter().all(|term| term.exponent.is_negative())
    };
    match place.worth {
        Worth::Always | Worth::EvenIfRivalFails => true,
        Worth::IfRivalIsNamed => trial.is_named(other),
        Worth::IfUsualIsReciprocal => is_reciprocal(own),
        Worth::IfRivalIsNoReciprocal => !is_reciprocal(other),
        Worth::IfUsualIsNoPercentage => !own.unit.is_percent(),
    }
}

/// The note on `place`, with the values of the rivals that differ from `usual`.
fn remark(place: &Place, usual: Option<(&Value, bool, &dyn Trial)>) -> Option<String> {
    let unvalued = |rival: &Rival| match rival.gloss {
        "" => format!("the other reading is `{}`", place.spelled(rival)),
        gloss => format!("`{}` is {gloss}", place.spelled(rival)),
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
                others.extend(is_worth.then(|| offer(&choice, &outcome, trial)));
            }
            Some(_) if place.stance == Stance::Picked || place.worth == Worth::EvenIfRivalFails => is_due = true,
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
        let (topic, is_refused) = (place.topic(), place.stance == Stance::Picked && policy == Policy::Strict);
        if is_refused {
            return Err(Error::not_strict(&remark(place, None).unwrap_or_else(|| place.remark.clone())));
        } else if place.stance.is_noted() && is_news(&topic) && notes.iter().all(|note| note.topic != topic) {
            notes.extend(remark(place, usual).map(|text| Note { topic, text }));
        }
    }
    Ok(notes)
}
