//! Searches the other readings of some input for the one to take.
//!
//! The search runs when the usual reading has no result, or a doubtful one. It gets the ambiguities of the input, and has
//! an [`AlternativeEvaluator`] calculate combinations of their alternatives, the smallest first. A combination is taken
//! only if the text gives a reason for each alternative in it. That it has a result is no reason, since a wrong formula
//! often has another reading with the right dimension. The combinations without a reason go into the help of the error.

use super::{Alternative, Ambiguity, Policy, Treatment};
use crate::ErrorKind;
use crate::error::{Error, Result, Span, excerpt};
use crate::quantity::{Quantity, Value};

/// At most this many ambiguities take an alternative at once.
const MOST_AT_ONCE: usize = 4;
/// A refusal lists at most this many readings.
const MOST_LISTED: usize = 6;

/// One reading of the input: some of its ambiguities, each with the alternative that it takes.
pub type Choice<'p> = Vec<(&'p Ambiguity, &'p Alternative)>;

/// The result of one reading.
pub struct Outcome {
    pub value: Value,
    /// This is true if it reached its target only by inversion.
    pub is_inverted: bool,
}

/// Calculates readings of one input, within a budget.
pub trait AlternativeEvaluator {
    /// Calculates the input as `choice` reads it. It returns `None` once the budget is spent.
    fn run(&self, choice: &Choice) -> Option<Result<Outcome>>;
    /// Returns the whole input as `choice` spells it, if that is short enough for a message.
    fn spelled(&self, choice: &Choice) -> Option<String>;
    /// Prints `value` to six digits.
    fn shown(&self, value: &Value) -> String;
    /// Tells whether the two values have the same numbers. If `with_unit` is set, their units must be of one size too.
    fn agree(&self, a: &Value, b: &Value, with_unit: bool) -> bool;
    /// Tells whether the dimension of `value` has a name, as a force or a speed has.
    fn is_named(&self, value: &Quantity) -> bool;
    /// Tells whether the bracket that `choice` puts around `span` holds a quantity that people know, such as a rate.
    fn brackets_known_quantity(&self, choice: &Choice, span: Span) -> bool;
    /// Converts `value` to the unit that a person would write.
    fn tidied(&self, value: Value) -> Value;
}

/// The readings that a search has found.
#[derive(Default)]
pub struct SearchResult<'p> {
    /// The readings that have a result and take the fewest alternatives. No two have the same result.
    pub fitting: Vec<(Choice<'p>, Outcome)>,
    /// If none is fitting, these readings would fit, but the text gives no reason for them.
    hints: Vec<(Choice<'p>, Outcome)>,
    /// This is true if the budget ran out, so that others may fit too.
    is_cut_short: bool,
    /// A reading that needs inversion as well, which is one guess too many.
    inverted: Option<Choice<'p>>,
    /// Why a reading with the right dimensions fails all the same.
    objection: Option<Error>,
}

/// What the usual reading gave, which is why others are tried.
pub enum UsualResult {
    Failed(Error),
    /// Its dimension is the reciprocal of the target's.
    Inverted,
    /// It has a result, but a word in it looks like a slip.
    Suspect,
    /// It has a result, whose dimension has no name.
    Unnamed,
}

/// Tells whether the text gives a reason for every alternative of `choice`.
fn has_reason(choice: &Choice, evaluator: &dyn AlternativeEvaluator) -> bool {
    if !choice.iter().all(|(ambiguity, _)| ambiguity.may_be_taken()) {
        return false;
    }
    // Guesses that change the dimension of a unit do not add up, except for one kind in several places: `100 C -> F`.
    let mut kinds = choice.iter().filter_map(|(_, alternative)| alternative.kind);
    let first_kind = kinds.next();
    if !kinds.all(|kind| Some(kind) == first_kind) {
        return false;
    }
    let mut divisors = choice.iter().filter_map(|(_, alternative)| alternative.new_divisor);
    divisors.all(|divisor| evaluator.brackets_known_quantity(choice, divisor))
}

/// Tells whether `choice` only gives symbols their second reading, such as degrees Celsius for `C`.
fn is_of_symbols(choice: &Choice) -> bool {
    choice.iter().all(|(_, alternative)| alternative.edits.is_empty())
}

/// Looks for the alternatives of `ambiguities` that give the input a result.
pub fn search<'p>(
    ambiguities: &[&'p Ambiguity],
    usual: &UsualResult,
    policy: Policy,
    evaluator: &dyn AlternativeEvaluator,
) -> SearchResult<'p> {
    let has_failed = matches!(usual, UsualResult::Failed(_));
    // A saved session needs the readings that an earlier version took, whether the text gave a reason or not.
    let needs_no_reason = policy == Policy::Saved;
    let with_reason = |choice: &Choice| needs_no_reason || has_reason(choice, evaluator);
    let candidates: Vec<&Ambiguity> =
        ambiguities.iter().copied().filter(|ambiguity| needs_no_reason || ambiguity.may_be_taken()).collect();

    // Scripts have long relied on the second readings of symbols, so those come first and need not be the only fit.
    if has_failed {
        let symbols: Vec<&Ambiguity> =
            candidates.iter().copied().filter(|ambiguity| ambiguity.is_second_reading()).collect();
        let mut fit = fewest(&symbols, &with_reason, evaluator);
        fit.fitting.truncate(1);
        if !fit.fitting.is_empty() {
            return fit;
        }
    }
    let mut fit = fewest(&candidates, &with_reason, evaluator);
    for fitting in &mut fit.fitting {
        add_companions(fitting, &candidates, evaluator);
    }
    fit.fitting.dedup_by(|(_, a), (_, b)| evaluator.agree(&a.value, &b.value, true));
    if has_failed && fit.fitting.is_empty() {
        let unfounded = fewest(ambiguities, &|choice| !with_reason(choice), evaluator);
        fit.hints = unfounded.fitting;
        fit.inverted = fit.inverted.or(unfounded.inverted.filter(|choice| !is_of_symbols(choice)));
    }
    fit
}

/// Extends a `fitting` reading by the repairs that it can do without, but that the user surely means.
///
/// `1G/10ML -> mg/mL` has a result once `G` is the gram, yet its `ML` is the same slip, and no megalitre. Such an
/// ambiguity is added if exactly one of its alternatives fits.
fn add_companions<'p>(
    fitting: &mut (Choice<'p>, Outcome),
    ambiguities: &[&'p Ambiguity],
    evaluator: &dyn AlternativeEvaluator,
) {
    for ambiguity in ambiguities {
        let is_chosen = fitting.0.iter().any(|(chosen, _)| std::ptr::eq(*chosen, *ambiguity));
        let has_same_slip = ambiguity.is_in_capitals && fitting.0.iter().any(|(chosen, _)| chosen.is_in_capitals);
        if is_chosen || !(ambiguity.treatment == Treatment::TryFirst || has_same_slip) {
            continue;
        }
        let with = |alternative: &'p Alternative| {
            let choice: Choice = fitting.0.iter().copied().chain([(*ambiguity, alternative)]).collect();
            let outcome = evaluator.run(&choice)?.ok().filter(|outcome| !outcome.is_inverted)?;
            Some((choice, outcome))
        };
        let mut extended: Vec<_> = ambiguity.alternatives.iter().filter_map(with).collect();
        if extended.len() == 1 {
            *fitting = extended.remove(0);
        }
    }
}

/// Calls `visit` with each way to give `count` more of `ambiguities` an alternative, beside those already `chosen`.
/// It stops and returns false as soon as `visit` returns false.
fn each_choice<'p>(
    ambiguities: &[&'p Ambiguity],
    count: usize,
    chosen: &mut Choice<'p>,
    visit: &mut impl FnMut(&Choice<'p>) -> bool,
) -> bool {
    if count == 0 {
        return visit(chosen);
    }
    ambiguities.iter().enumerate().all(|(index, ambiguity)| {
        ambiguity.alternatives.iter().all(|alternative| {
            chosen.push((ambiguity, alternative));
            let goes_on = each_choice(&ambiguities[index + 1..], count - 1, chosen, visit);
            chosen.pop();
            goes_on
        })
    })
}

/// Tries the wanted choices of one alternative, then those of two, and so on, until some have a result.
fn fewest<'p>(
    ambiguities: &[&'p Ambiguity],
    is_wanted: &dyn Fn(&Choice) -> bool,
    evaluator: &dyn AlternativeEvaluator,
) -> SearchResult<'p> {
    let mut fit = SearchResult::default();
    for count in 1..=ambiguities.len().min(MOST_AT_ONCE) {
        let has_tried_all = each_choice(ambiguities, count, &mut Vec::new(), &mut |choice| {
            if !is_wanted(choice) {
                return true;
            }
            let Some(result) = evaluator.run(choice) else { return false };
            fit.record(choice, result, evaluator);
            true
        });
        fit.is_cut_short = !has_tried_all;
        if fit.is_cut_short || !fit.fitting.is_empty() {
            break;
        }
    }
    fit
}

impl<'p> SearchResult<'p> {
    fn record(&mut self, choice: &Choice<'p>, result: Result<Outcome>, evaluator: &dyn AlternativeEvaluator) {
        match result {
            Ok(outcome) if outcome.is_inverted => {
                self.inverted.get_or_insert_with(|| choice.clone());
            }
            Ok(outcome) => {
                let is_new = self.fitting.iter().all(|(_, known)| !evaluator.agree(&known.value, &outcome.value, true));
                if is_new {
                    self.fitting.push((choice.clone(), outcome));
                }
            }
            // `5 C + 3 C -> F` also fails as a sum of temperatures, and that error says more than the one about charges.
            Err(error) if error.kind() == ErrorKind::Ambiguous && is_of_symbols(choice) => self.objection = Some(error),
            Err(_) => {}
        }
    }
}

fn spelled(choice: &Choice, evaluator: &dyn AlternativeEvaluator) -> String {
    let pieces = || choice.iter().map(|(_, alternative)| &*alternative.spelled).collect::<Vec<_>>().join("` and `");
    evaluator.spelled(choice).unwrap_or_else(pieces)
}

/// Words a reading and its result, as in "`1 t -> kg` gives 1000 kg (the metric ton)".
pub(super) fn offer(choice: &Choice, outcome: &Outcome, evaluator: &dyn AlternativeEvaluator) -> String {
    let mut descriptions: Vec<&str> =
        choice.iter().map(|(_, alternative)| alternative.in_words).filter(|in_words| !in_words.is_empty()).collect();
    descriptions.dedup();
    let in_words = if descriptions.is_empty() { String::new() } else { format!(" ({})", descriptions.join("; ")) };
    format!("`{}` gives {}{in_words}", spelled(choice, evaluator), evaluator.shown(&outcome.value))
}

/// Words a reading for the help of an error. If the input is too long to repeat, it names only what would change.
fn hint(choice: &Choice, outcome: &Outcome, evaluator: &dyn AlternativeEvaluator) -> String {
    if evaluator.spelled(choice).is_some() {
        return offer(choice, outcome, evaluator);
    }
    let changes: Vec<String> = choice
        .iter()
        .map(|(ambiguity, alternative)| format!("`{}` for `{}`", alternative.spelled, excerpt(&ambiguity.typed)))
        .collect();
    format!("with {}, the result would be {}", changes.join(" and "), evaluator.shown(&outcome.value))
}

fn offers(readings: &[(Choice, Outcome)], evaluator: &dyn AlternativeEvaluator) -> Vec<String> {
    readings.iter().take(MOST_LISTED).map(|(choice, outcome)| offer(choice, outcome, evaluator)).collect()
}

/// Decides which reading to take, or fails if several fit or none does. `None` means that the usual result stays.
pub fn pick<'p>(
    fit: SearchResult<'p>,
    ambiguities: &[&'p Ambiguity],
    usual: UsualResult,
    policy: Policy,
    evaluator: &dyn AlternativeEvaluator,
) -> Result<Option<Choice<'p>>> {
    // `1/50 Hz -> ms` is upside down as a fraction of a hertz and right as a reciprocal, and the two results differ.
    let bars_inversion = |ambiguity: &&&Ambiguity| ambiguity.treatment == Treatment::Fallback && ambiguity.is_guess;
    if let (UsualResult::Inverted, Some(fraction)) = (&usual, ambiguities.iter().find(bars_inversion)) {
        let (typed, whole) = (excerpt(&fraction.typed), &fraction.alternatives[0].spelled);
        let error = Error::ambiguous(format!("`{typed}` could be a fraction of the unit, or `{whole}`"));
        return Err(error.with_any_help(offers(&fit.fitting, evaluator)).with_help(&fraction.remark));
    }
    let is_strict = policy == Policy::Strict;
    let not_strict = |choice: &Choice| Error::not_strict(&choice[0].0.note_on_taking(choice[0].1));
    match (&fit.fitting[..], usual) {
        ([(only, _)], _) if allows(policy, only) && !fit.is_cut_short => Ok(Some(only.clone())),
        ([(only, _)], UsualResult::Suspect) if is_strict => Err(not_strict(only)),
        ([(only, _)], UsualResult::Failed(_)) if is_strict && is_of_symbols(only) => Err(not_strict(only)),
        ([_], UsualResult::Failed(error)) => Err(error.with_any_help(offers(&fit.fitting, evaluator))),
        ([], UsualResult::Failed(error)) => without_fit(fit, error, policy, evaluator),
        ([], _) | (_, UsualResult::Unnamed) | ([_], UsualResult::Suspect) => Ok(None),
        (several, UsualResult::Suspect) if !varying_ambiguity(several).is_guess => Ok(None),
        (several, _) => {
            let typed = excerpt(&varying_ambiguity(several).typed);
            let error =
                Error::ambiguous(format!("`{typed}` has more than one reading here; write the one that you mean"));
            Err(error.with_any_help(offers(several, evaluator)))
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

/// Handles a search in which no reading with a reason fits. The usual reading's `error` then gets the others as its help.
fn without_fit<'p>(
    fit: SearchResult<'p>,
    error: Error,
    policy: Policy,
    evaluator: &dyn AlternativeEvaluator,
) -> Result<Option<Choice<'p>>> {
    // A symbol's second reading counts as what was typed, so it may be inverted: `5 C/min -> s/K`.
    if fit.inverted.as_ref().is_some_and(|choice| is_of_symbols(choice) && allows(policy, choice)) {
        return Ok(fit.inverted);
    }
    let mut help: Vec<String> =
        fit.hints.iter().take(MOST_LISTED).map(|(choice, outcome)| hint(choice, outcome, evaluator)).collect();
    if let Some(inverted) = fit.inverted.filter(|_| help.is_empty() && error.suggestions().is_empty()) {
        help.push(format!("this has a result, if the value is inverted: `{}`", spelled(&inverted, evaluator)));
    }
    Err(fit.objection.unwrap_or(error).with_any_help(help))
}

/// Finds an ambiguity on which the `fitting` readings differ, for the error to quote.
fn varying_ambiguity<'p>(fitting: &[(Choice<'p>, Outcome)]) -> &'p Ambiguity {
    let is_shared = |alternative: &Alternative| {
        fitting.iter().all(|(other, _)| other.iter().any(|(_, taken)| std::ptr::eq(*taken, alternative)))
    };
    let first = &fitting[0].0;
    first.iter().find(|(_, alternative)| !is_shared(alternative)).unwrap_or(&first[0]).0
}
