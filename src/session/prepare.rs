//! Reads and checks the units and targets that the command line or a table's header gives.
//!
//! They are checked before any value is read, so that a misspelled unit gives one error, and not one for each line. This
//! module also answers whether some text is a unit or a target at all, which the layout of a table and the order of
//! arguments depend on.

use std::rc::Rc;

use super::codes::code_at;
use super::conversion::OuterUnit;
use super::destination::{Destination, Request};
use super::{Session, Syntax};
#[cfg(feature = "cli")]
use crate::catalog::readings;
use crate::error::{Result, Span};
use crate::eval::Walker;
use crate::quantity;
use crate::reading::{Corrected, InputPart, InputTree, Policy, ReadingContext, Survey};
use crate::syntax::{self, Edit, Goal, Kind, Names, Parsed, Target, UnitText};
use crate::syntax::{Dialect, Expr};
use crate::unit::Unit;

/// These words are targets for dates. They are parsed as names of units, but are none.
const DATE_TARGETS: [&str; 5] = ["unix", "date", "weekday", "UTC", "local"];

/// Returns the unit that `text` spells. `walker` must have been made for the same text.
pub fn unit_in_text(walker: &Walker, text: &str) -> Result<Unit> {
    if walker.mode.follows_ucum {
        return walker.target_unit(&code_at(text, Span::of(text)));
    }
    let policy = if walker.mode.strict { Policy::Strict } else { Policy::Checking };
    let context = ReadingContext::new(walker.names, InputPart::From, policy);
    let span = syntax::only_statement(text, Span::of(text))?;
    let unit: Corrected<UnitText> = Corrected::read(text, span, context)?;
    walker.check_spacing(unit.parsed.touching)?;
    walker.target_unit(&unit.parsed.tree.0).map_err(|error| unit.explained(error, text))
}

/// Fails if `tree` is not a unit. Text such as `MG/DL` passes, because an alternative may later make it one.
fn check_unit(walker: &Walker, tree: InputTree) -> Result<()> {
    let walker = walker.over(tree.source);
    match walker.target_unit(tree.expr) {
        Err(error) if !is_unit_with_words_replaced(&walker, tree) => Err(error),
        _ => Ok(()),
    }
}

/// Tells whether `tree` becomes a unit when each word that is no unit is replaced by its first alternative.
fn is_unit_with_words_replaced(walker: &Walker, tree: InputTree) -> bool {
    let names = walker.names;
    let survey = Survey::of(&ReadingContext {
        has_outer_target: true,
        has_failed: true,
        trees: &[tree],
        ..ReadingContext::new(names, tree.part, Policy::Everything)
    });
    let replaces_unknown_word = |edit: &&Edit| {
        let replaced = edit.span.range();
        !edit.brackets && !replaced.is_empty() && !names.is_unit(&tree.source[replaced])
    };
    let first_alternatives = survey.others.iter().filter_map(|ambiguity| ambiguity.alternatives.first());
    let edits =
        first_alternatives.flat_map(|alternative| alternative.edits_in(tree.part)).filter(replaces_unknown_word);

    let typed_tokens = syntax::tokens_at(tree.tokens, tree.expr.span);
    let Some(tokens) = syntax::edited(typed_tokens, tree.source, edits) else { return false };
    let Ok(edited) = Parsed::<UnitText>::of_tokens(tokens, tree.source, &names) else { return false };
    walker.target_unit(&edited.tree.0).is_ok()
}

impl OuterUnit {
    fn check(&self, walker: &Walker) -> Result<()> {
        for tree in self.corrected.trees(InputPart::From, &self.text) {
            check_unit(walker, tree).map_err(|error| self.corrected.explained(error, &self.text))?;
        }
        Ok(())
    }
}

impl Destination {
    /// Fails if a target is not a unit, or if a bridge has no value.
    fn check(&self, walker: &Walker) -> Result<()> {
        for target in self.targets() {
            self.check_units_of(target, walker)?;
        }
        let bridges_in_targets = self.targets().iter().flat_map(|target| &target.via);
        for bridge in bridges_in_targets.chain(&*self.via) {
            walker.operand(bridge)?;
        }
        Ok(())
    }

    /// Fails if the units of `target` could never be converted to, so that a stream stops before its first line.
    fn check_units_of(&self, target: &Target, walker: &Walker) -> Result<()> {
        let source = &*self.request.text;
        if !matches!(target.goal, Goal::Units(_)) {
            return Ok(());
        }
        // The abbreviation of a time zone is parsed as a unit too.
        if quantity::is_short_zone(source[target.span.range()].trim_matches('"')) {
            return Ok(());
        }
        for expr in target.units() {
            // An unknown word acts as a unit of its own, so `pigs/ha` is a fine target for values in `pigs/acre`.
            // A target that is only an unknown word is a typing slip, since nothing else converts to it.
            let must_be_known = matches!(expr.kind, Kind::UnitName) && !DATE_TARGETS.contains(&walker.spelling(expr));
            let walker = if must_be_known { walker.refusing_unknown_words() } else { *walker };
            let tokens = &self.corrected.parsed.tokens;
            check_unit(&walker, InputTree { expr, part: InputPart::To, is_unit_text: true, source, tokens })?;
        }
        Ok(())
    }
}

/// Tells whether `text` starts as a number does. The `1/` of a unit such as `1/s` does not count.
fn starts_with_number(text: &str) -> bool {
    if let Some(denominator) = text.strip_prefix("1/")
        && denominator.starts_with(|c: char| c.is_alphabetic() || c == '(')
    {
        return false;
    }
    text.starts_with(|c: char| c.is_numeric() || "+-−.([√∛".contains(c))
}

/// Tells whether `expr` has the name of a unit in it, and no call, array or conversion.
fn looks_like_unit(expr: &Expr) -> bool {
    let mut has_unit = false;
    let mut has_calculation = false;
    expr.walk(&mut |inner| {
        has_unit |= matches!(inner.kind, Kind::UnitName);
        has_calculation |= matches!(inner.kind, Kind::Call { .. } | Kind::Array(_) | Kind::Target(_));
    });
    has_unit && !has_calculation
}

impl Session {
    /// Returns the unit that `text` spells. An unknown word is an error.
    pub fn unit_of(&self, text: &str) -> Result<Unit> {
        self.inspect(text, |walker| unit_in_text(&walker.refusing_unknown_words(), text))
    }

    /// Parses and checks `text` as the unit that bare numbers get.
    pub fn prepare_unit(&self, text: &str) -> Result<Rc<OuterUnit>> {
        self.inspect(text, |walker| {
            let unit = OuterUnit::read(text, self.evaluator())?;
            unit.check(walker)?;
            Ok(Rc::new(unit))
        })
    }

    /// Tells whether `text` is a valid UCUM code.
    pub fn is_code(&self, text: &str) -> bool {
        self.inspect("", |walker| walker.names.valid_code(text).is_ok())
    }

    /// Tells whether `text` is a unit, or has an alternative that is one, as `MG/DL` has.
    pub fn is_unit_text(&self, text: &str) -> bool {
        if self.syntax == Syntax::Ucum {
            return self.is_code(text);
        }
        self.inspect(text, |walker| {
            let Ok(unit) = OuterUnit::read(text, self.evaluator()) else { return false };
            unit.check(&walker.refusing_unknown_words()).is_ok()
        })
    }

    /// Tells whether people write `word` for a unit, either as an informal name or in the wrong letter case.
    #[cfg(feature = "cli")]
    pub fn may_stand_for_unit(&self, word: &str) -> bool {
        if readings::stands_for_unit(word) {
            return true;
        }
        self.inspect("", |walker| {
            let in_other_case = walker.names.recased_units(word);
            in_other_case.iter().any(|unit| walker.names.has_customary_prefix(unit))
        })
    }

    /// Parses and checks `text` as a target, which is what would follow `->`.
    pub fn prepare_target(&self, text: &str) -> Result<Rc<Destination>> {
        self.prepare_destination(&Request::new(None, text, &[]))
    }

    /// Parses and checks a target that is in unitcalc's own language, even under `--syntax ucum`.
    #[cfg(feature = "cli")]
    pub fn prepare_native_target(&self, text: &str) -> Result<Rc<Destination>> {
        let mut request = Request::new(None, text, &[]);
        request.has_native_target = true;
        self.prepare_destination(&request)
    }

    /// Parses and checks the target and the bridges of `request`.
    pub fn prepare_destination(&self, request: &Request) -> Result<Rc<Destination>> {
        self.inspect(&request.text, |walker| {
            let destination = Destination::read(request, self.evaluator())?;
            destination.check(walker).map_err(|error| destination.corrected.explained(error, &request.text))?;
            Ok(Rc::new(destination))
        })
    }

    /// Tells whether the argument `text` is a target, such as `mg/dL`, and not a quantity, such as `5 mg/dL`.
    pub fn is_target(&self, text: &str) -> bool {
        if self.looks_like_code(text) && self.is_code(text) {
            return true;
        }
        if starts_with_number(text) {
            return false;
        }
        let parsed = self.inspect(text, |walker| {
            let span = syntax::only_statement(text, Span::of(text))?;
            Parsed::<Vec<Target>>::new(text, span, &walker.names, Dialect::Current, false)
        });
        let Ok(parsed) = parsed else { return false };
        match &parsed.tree[..] {
            [Target { goal: Goal::Units(units), .. }] => units.iter().all(looks_like_unit),
            targets => targets.len() == 1,
        }
    }

    /// Tells whether the user may have meant `text` as a UCUM code.
    fn looks_like_code(&self, text: &str) -> bool {
        // Brackets and braces, as in `mm[Hg]`, mark a code in any syntax.
        if text.contains(['[', '{']) && !text.starts_with(|c: char| c.is_ascii_digit()) {
            return true;
        }
        // A whole number is a valid code too, but here it is a quantity.
        self.syntax == Syntax::Ucum && text.parse::<f64>().is_err()
    }
}
