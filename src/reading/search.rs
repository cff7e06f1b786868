//! Searches the rivals of some input for the one to take.
//!
//! The search runs when the usual reading has no result, or a doubtful one. It calculates combinations of rivals through
//! a [`Trial`], the fewest first. A combination is taken only if the text gives a reason for each rival in it: that it has
//! a result is no reason, since a wrong formula often has a rival with the right dimension. The other combinations that
//! have a result go into the help of the error.

use super::{Place, Policy, Rival, Stance};
use crate::ErrorKind;
use crate::error::{Error, Result, Span, excerpt};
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
    /// Whether the bracket that `choice` puts around `span` holds a quantity that people know, such as a rate.
    fn brackets_known_quantity(&self, choice: &Choice, span: Span) -> bool;
    /// `value` in the unit that a person would write.
    fn tidied(&self, value: Value) -> Value;
}

/// What a search came to.
#[derive(Default)]
pub struct Fit<'p> {
    /// The readings with the fewest rivals that have a result, one for each different result.
    pub fitting: Vec<(Choice<'p>, Outcome)>,
    /// If there are none, the same among the readings for which the text gives no reason.
    hints: Vec<(Choice<'p>, Outcome)>,
    /// Whether the budget ran out, so that others may fit too.
    is_cut_short: bool,
    /// A reading that needs inversion as well, which is one guess too many.
    inverted: Option<Choice<'p>>,
    /// Why a reading with the right dimensions fails all the same.
    objection: Option<Error>,
}

/// Why rivals of the usual reading were tried.
pub enum Usual {
    Failed(Error),
    /// Its dimension is the reciprocal of the target's.
    Inverted,
    /// It has a result, and a suspect word.
    Suspect,
    /// It has a result, whose dimension has no name.
    Unnamed,
}

/// Whether the text gives a reason for every rival of `choice`.
fn has_reason(choice: &Choice, trial: &dyn Trial) -> bool {
    if !choice.iter().all(|(place, _)| place.may_be_taken()) {
        return false;
    }
    // Guesses that change the dimension of a unit do not add up, except for one kind in several places: `100 C -> F`.
    let mut kinds = choice.iter().filter_map(|(_, rival)| rival.kind);
    let first_kind = kinds.next();
    if !kinds.all(|kind| Some(kind) == first_kind) {
        return false;
    }
    let mut divisors = choice.iter().filter_map(|(_, rival)| rival.new_divisor);
    divisors.all(|divisor| trial.brackets_known_quantity(choice, divisor))
}

/// Whether `choice` only gives symbols their second reading.
fn is_of_symbols(choice: &Choice) -> bool {
    choice.iter().all(|(_, rival)| rival.edits.is_empty())
}

/// Looks for the rivals among `places` that give a result.
pub fn search<'p>(places: &[&'p Place], usual: &Usual, policy: Policy, trial: &dyn Trial) -> Fit<'p> {
    let has_failed = matches!(usual, Usual::Failed(_));
    // A saved session has the rivals that an earlier version took, whether the text gave a reason or not.
    let needs_no_reason = policy == Policy::Saved;
    let with_reason = |choice: &Choice| needs_no_reason || has_reason(choice, trial);
    let candidates: Vec<&Place> =
        places.iter().copied().filter(|place| needs_no_reason || place.may_be_taken()).collect();

    // Scripts have long relied on the second readings of symbols, so those come first and need not be the only fit.
    if has_failed {
        let symbols: Vec<&Place> = candidates.iter().copied().filter(|place| place.is_second_reading()).collect();
        let mut fit = fewest(&symbols, &with_reason, trial);
        fit.fitting.truncate(1);
        if !fit.fitting.is_empty() {
            return fit;
        }
    }
    let mut fit = fewest(&candidates, &with_reason, trial);
    for fitting in &mut fit.fitting {
        add_companions(fitting, &candidates, trial);
    }
    fit.fitting.dedup_by(|(_, a), (_, b)| trial.agree(&a.value, &b.value, true));
    if has_failed && fit.fitting.is_empty() {
        let unfounded = fewest(places, &|choice| !with_reason(choice), trial);
        fit.hints = unfounded.fitting;
        fit.inverted = fit.inverted.or(unfounded.inverted.filter(|choice| !is_of_symbols(choice)));
    }
    fit
}

/// Adds the rivals that the fewest leave out, since their places have a result either way. Those are the suspect places,
/// and those with the same slip as one that is repaired: the `ML` of `1G/10ML`. Each needs exactly one rival that fits.
fn add_companions<'p>(fitting: &mut (Choice<'p>, Outcome), places: &[&'p Place], trial: &dyn Trial) {
    for place in places {
        let is_chosen = fitting.0.iter().any(|(chosen, _)| std::ptr::eq(*chosen, *place));
        let has_same_slip = place.is_in_capitals && fitting.0.iter().any(|(chosen, _)| chosen.is_in_capitals);
        if is_chosen || !(place.stance == Stance::Suspect || has_same_slip) {
            continue;
        }
        let with = |rival: &'p Rival| {
            let choice: Choice = fitting.0.iter().copied().chain([(*place, rival)]).collect();
            let outcome = trial.run(&choice)?.ok().filter(|outcome| !outcome.is_inverted)?;
            Some((choice, outcome))
        };
        let mut extended: Vec<_> = place.rivals.iter().filter_map(with).collect();
        if extended.len() == 1 {
            *fitting = extended.remove(0);
        }
    }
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

/// Tries the choices that are wanted with one rival, then with two, and so on, until some fit.
fn fewest<'p>(places: &[&'p Place], is_wanted: &dyn Fn(&Choice) -> bool, trial: &dyn Trial) -> Fit<'p> {
    let mut fit = Fit::default();
    for count in 1..=places.len().min(MOST_AT_ONCE) {
        let has_tried_all = each_choice(places, count, &mut Vec::new(), &mut |choice| {
            if !is_wanted(choice) {
                return true;
            }
            let Some(result) = trial.run(choice) else { return false };
            fit.record(choice, result, trial);
            true
        });
        fit.is_cut_short = !has_tried_all;
        if fit.is_cut_short || !fit.fitting.is_empty() {
            break;
        }
    }
    fit
}

impl<'p> Fit<'p> {
    fn record(&mut self, choice: &Choice<'p>, result: Result<Outcome>, trial: &dyn Trial) {
        match result {
            Ok(outcome) if outcome.is_inverted => {
                self.inverted.get_or_insert_with(|| choice.clone());
            }
            Ok(outcome) => {
                let is_new = self.fitting.iter().all(|(_, known)| !trial.agree(&known.value, &outcome.value, true));
                if is_new {
                    self.fitting.push((choice.clone(), outcome));
                }
            }
            // `5 C + 3 C -> F` fails for the better reason as a temperature.
            Err(error) if error.kind() == ErrorKind::Ambiguous && is_of_symbols(choice) => self.objection = Some(error),
            Err(_) => {}
        }
    }
}

fn spelled(choice: &Choice, trial: &dyn Trial) -> String {
    let pieces = || choice.iter().map(|(_, rival)| &*rival.spelled).collect::<Vec<_>>().join("` and `");
    trial.spelled(choice).unwrap_or_else(pieces)
}

/// "`1 t -> kg` gives 1000 kg (the metric ton)".
pub(super) fn offer(choice: &Choice, outcome: &Outcome, trial: &dyn Trial) -> String {
    let mut glosses: Vec<&str> =
        choice.iter().map(|(_, rival)| rival.gloss).filter(|gloss| !gloss.is_empty()).collect();
    glosses.dedup();
    let gloss = if glosses.is_empty() { String::new() } else { format!(" ({})", glosses.join("; ")) };
    format!("`{}` gives {}{gloss}", spelled(choice, trial), trial.shown(&outcome.value))
}

/// The same for the help of an error, which names what was typed if it cannot repeat the whole input.
fn hint(choice: &Choice, outcome: &Outcome, trial: &dyn Trial) -> String {
    if trial.spelled(choice).is_some() {
        return offer(choice, outcome, trial);
    }
    let changes: Vec<String> =
        choice.iter().map(|(place, rival)| format!("`{}` for `{}`", rival.spelled, excerpt(&place.typed))).collect();
    format!("with {}, the result would be {}", changes.join(" and "), trial.shown(&outcome.value))
}

fn offers(readings: &[(Choice, Outcome)], trial: &dyn Trial) -> Vec<String> {
    readings.iter().take(MOST_LISTED).map(|(choice, outcome)| offer(choice, outcome, trial)).collect()
}

/// Settles on the rivals to take. `None` leaves the usual result as it is.
pub fn pick<'p>(
    fit: Fit<'p>,
    places: &[&'p Place],
    usual: Usual,
    policy: Policy,
    trial: &dyn Trial,
) -> Result<Option<Choice<'p>>> {
    let bars_inversion = |place: &&&Place| place.stance == Stance::Fallback && place.is_guess;
    if let (Usual::Inverted, Some(fraction)) = (&usual, places.iter().find(bars_inversion)) {
        let (typed, whole) = (excerpt(&fraction.typed), &fraction.rivals[0].spelled);
        let error = Error::ambiguous(format!("`{typed}` could be a fraction of the unit, or `{whole}`"));
        return Err(error.with_any_help(offers(&fit.fitting, trial)).with_help(&fraction.remark));
    }
    let is_strict = policy == Policy::Strict;
    let not_strict = |choice: &Choice| Error::not_strict(&choice[0].0.taken(choice[0].1));
    match (&fit.fitting[..], usual) {
        ([(only, _)], _) if allows(policy, only) && !fit.is_cut_short => Ok(Some(only.clone())),
        ([(only, _)], Usual::Suspect) if is_strict => Err(not_strict(only)),
        ([(only, _)], Usual::Failed(_)) if is_strict && is_of_symbols(only) => Err(not_strict(only)),
        ([_], Usual::Failed(error)) => Err(error.with_any_help(offers(&fit.fitting, trial))),
        ([], Usual::Failed(error)) => without_fit(fit, error, policy, trial),
        ([], _) | (_, Usual::Unnamed) | ([_], Usual::Suspect) => Ok(None),
        (several, Usual::Suspect) if !varying_place(several).is_guess => Ok(None),
        (several, _) => {
            let typed = excerpt(&varying_place(several).typed);
            let error = Error::ambiguous(format!("`{typed}` has more than one reading here"));
            Err(error.with_any_help(offers(several, trial)))
        }
    }
}

fn allows(policy: Policy, choice: &Choice) -> bool {
    match policy {
        Policy::Strict => false,
        Policy::Checking => is_of_symbols(choice),
        _ => true,
    }
}

/// What becomes of the `error` of the usual reading when no rival with a reason fits.
fn without_fit<'p>(fit: Fit<'p>, error: Error, policy: Policy, trial: &dyn Trial) -> Result<Option<Choice<'p>>> {
    // A symbol's second reading counts as what was typed, so it may be inverted: `5 C/min -> s/K`.
    if fit.inverted.as_ref().is_some_and(|choice| is_of_symbols(choice) && allows(policy, choice)) {
        return Ok(fit.inverted);
    }
    let mut help: Vec<String> =
        fit.hints.iter().take(MOST_LISTED).map(|(choice, outcome)| hint(choice, outcome, trial)).collect();
    if let Some(inverted) = fit.inverted.filter(|_| help.is_empty() && error.suggestions().is_empty()) {
        help.push(format!("this has a result, by inversion: `{}`", spelled(&inverted, trial)));
    }
    Err(fit.objection.unwrap_or(error).with_any_help(help))
}

/// A place that the `fitting` readings do not all read alike.
fn varying_place<'p>(fitting: &[(Choice<'p>, Outcome)]) -> &'p Place {
    let is_shared =
        |rival: &Rival| fitting.iter().all(|(other, _)| other.iter().any(|(_, own)| std::ptr::eq(*own, rival)));
    let first = &fitting[0].0;
    first.iter().find(|(_, rival)| !is_shared(rival)).unwrap_or(&first[0]).0
}
