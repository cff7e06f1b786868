//! Tries rivals: for the one that fits where the usual reading fails, and for those worth a note where it does not.

use super::{Place, Policy, Rival, Stance};
use crate::ErrorKind;
use crate::error::{Error, Result, excerpt};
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
    /// `value` in the unit that a person would write.
    fn tidied(&self, value: Value) -> Value;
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
    fit.fitting.dedup_by(|(_, a), (_, b)| trial.agree(&a.value, &b.value, true));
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
    let pieces = || choice.iter().map(|(_, rival)| &*rival.spelled).collect::<Vec<_>>().join("` and `");
    trial.spelled(choice).unwrap_or_else(pieces)
}

/// "`1 t -> kg` gives 1000 kg (the metric ton)".
pub(super) fn offer(choice: &Choice, outcome: &Outcome, trial: &dyn Trial) -> String {
    let glosses: Vec<&str> = choice.iter().map(|(_, rival)| rival.gloss).filter(|gloss| !gloss.is_empty()).collect();
    let gloss = if glosses.is_empty() { String::new() } else { format!(" ({})", glosses.join("; ")) };
    format!("`{}` gives {}{gloss}", spelled(choice, trial), trial.shown(&outcome.value))
}

/// Why rivals of the usual reading were tried.
pub enum Usual {
    Failed(Error),
    /// It reaches its target only by inversion.
    Inverted,
    /// It has a result, and a suspect word.
    Suspect,
    /// It has a result, whose dimension has no name.
    Unnamed,
}

/// Settles on the rivals to take. `None` leaves the usual result as it is.
pub fn pick<'p>(
    fit: Fit<'p>,
    places: &[&'p Place],
    usual: Usual,
    policy: Policy,
    trial: &dyn Trial,
) -> Result<Option<Choice<'p>>> {
    let offers = || fit.fitting.iter().take(MOST_LISTED).map(|(choice, outcome)| offer(choice, outcome, trial));
    let bars_inversion = |place: &&&Place| place.stance == Stance::Fallback && place.is_guess;
    if let (Usual::Inverted, Some(fraction)) = (&usual, places.iter().find(bars_inversion)) {
        let (typed, whole) = (excerpt(&fraction.typed), &fraction.rivals[0].spelled);
        let error = Error::ambiguous(format!("`{typed}` could be a fraction of the unit, or `{whole}`"));
        return Err(error.with_any_help(offers()).with_help(&fraction.remark));
    }
    let may_take = |choice: &Choice| match policy {
        Policy::Strict => false,
        Policy::Checking => is_of_symbols(choice),
        _ => true,
    };
    let is_strict = policy == Policy::Strict;
    let not_strict = |choice: &Choice| Error::not_strict(&choice[0].0.taken(choice[0].1));
    let has_inverted_symbols = fit.inverted.as_ref().is_some_and(|choice| is_of_symbols(choice) && may_take(choice));
    match (&fit.fitting[..], usual) {
        ([(only, _)], _) if may_take(only) && !fit.is_cut_short => Ok(Some(only.clone())),
        ([(only, _)], Usual::Suspect) if is_strict => Err(not_strict(only)),
        ([(only, _)], Usual::Failed(_)) if is_strict && is_of_symbols(only) => Err(not_strict(only)),
        ([_], Usual::Failed(error)) => Err(error.with_any_help(offers())),
        ([], Usual::Failed(_)) if has_inverted_symbols => Ok(fit.inverted),
        ([], Usual::Failed(error)) => {
            let inverted = fit.inverted.filter(|_| error.suggestions().is_empty());
            let help = inverted.map(|choice| format!("this has a result, by inversion: `{}`", spelled(&choice, trial)));
            Err(fit.objection.unwrap_or(error).with_any_help(help))
        }
        ([], _) | (_, Usual::Unnamed) | ([_], Usual::Suspect) => Ok(None),
        (several, Usual::Suspect) if !varying_place(several).is_guess => Ok(None),
        (several, _) => {
            let typed = excerpt(&varying_place(several).typed);
            Err(Error::ambiguous(format!("`{typed}` has more than one reading here")).with_any_help(offers()))
        }
    }
}

/// A place that the `fitting` readings do not all read alike.
fn varying_place<'p>(fitting: &[(Choice<'p>, Outcome)]) -> &'p Place {
    let is_shared =
        |rival: &Rival| fitting.iter().all(|(other, _)| other.iter().any(|(_, own)| std::ptr::eq(*own, rival)));
    let first = &fitting[0].0;
    first.iter().find(|(_, rival)| !is_shared(rival)).unwrap_or(&first[0]).0
}
