//! Checks the units and targets that the command line gives, before any value is read.

use std::rc::Rc;

use super::codes::code_at;
use super::conversion::{Destination, OuterUnit, Request};
use super::{Session, Syntax};
use crate::catalog::readings;
use crate::error::{Result, Span};
use crate::eval::Walker;
use crate::quantity;
use crate::reading::{Corrected, InputPart, InputTree, Policy, ReadingContext, Survey};
use crate::syntax::{self, Dialect, Edit, Expr, Goal, Kind, Names, Parsed, Target, UnitText};
use crate::unit::Unit;

/// The unit that `text` spells, which is the text of `walker`.
pub fn unit_in_text(walker: &Walker, text: &str) -> Result<Unit> {
    if walker.mode.follows_ucum {
        return walker.target_unit(&code_at(text, Span::of(text)));
    }
    let policy = if walker.mode.strict { Policy::Strict } else { Policy::Checking };
    let span = syntax::only_statement(text, Span::of(text))?;
    let read: Corrected<UnitText> =
        Corrected::read(text, span, ReadingContext::new(walker.names, InputPart::From, policy))?;
    walker.check_spacing(read.parsed.touching)?;
    walker.target_unit(&read.parsed.tree.0).map_err(|error| read.explained(error, text))
}

/// Refuses the unit text at `tree` if it has no meaning, unless it has some with the first rival of each word.
fn check_unit(walker: &Walker, tree: InputTree) -> Result<()> {
    let Err(error) = walker.over(tree.source).target_unit(tree.expr) else { return Ok(()) };
    let (names, source) = (walker.names, tree.source);
    let survey = Survey::of(&ReadingContext {
        has_outer_target: true,
        has_failed: true,
        trees: &[tree],
        ..ReadingContext::new(names, tree.part, Policy::Everything)
    });
    let edits = survey
        .others
        .iter()
        .filter_map(|place| place.alternatives.first())
        .flat_map(|alternative| alternative.edits_in(tree.part));
    let is_of_word =
        |edit: &&Edit| !edit.brackets && !edit.span.range().is_empty() && !names.is_unit(&source[edit.span.range()]);
    let has_meaning = syntax::edited(syntax::tokens_at(tree.tokens, tree.expr.span), source, edits.filter(is_of_word))
        .and_then(|tokens| Parsed::<UnitText>::of_tokens(tokens, source, &names).ok())
        .is_some_and(|alternative| walker.over(source).target_unit(&alternative.tree.0).is_ok());
    if has_meaning { Ok(()) } else { Err(error) }
}

impl OuterUnit {
    fn check(&self, walker: &Walker) -> Result<()> {
        let checked = self.read.trees(InputPart::From, &self.text).try_for_each(|tree| check_unit(walker, tree));
        checked.map_err(|error| self.read.explained(error, &self.text))
    }
}

impl Destination {
    fn check(&self, walker: &Walker) -> Result<()> {
        let (source, tokens) = (&*self.request.text, &self.read.parsed.tokens);
        let is_zone = |target: &Target| quantity::is_short_zone(source[target.span.range()].trim_matches('"'));
        for target in self.targets().iter().filter(|target| matches!(target.goal, Goal::Units(_)) && !is_zone(target)) {
            for expr in target.units() {
                // Unknown words may match those in the values, but one alone could convert nothing.
                let is_alone = matches!(expr.kind, Kind::UnitName)
                    && !["unix", "date", "weekday", "UTC", "local"].contains(&walker.spelling(expr));
                let walker = if is_alone { walker.without_words() } else { *walker };
                check_unit(&walker, InputTree { expr, part: InputPart::To, is_unit_text: true, source, tokens })?;
            }
        }
        let mut bridges = self.targets().iter().flat_map(|target| &target.via).chain(&*self.via);
        bridges.try_for_each(|bridge| walker.operand(bridge).map(drop))
    }
}

impl Session {
    /// The unit that `text` spells. An unknown word is an error.
    pub fn unit_of(&self, text: &str) -> Result<Unit> {
        self.inspect(text, |walker| unit_in_text(&walker.without_words(), text))
    }

    /// Parses and checks the unit of bare numbers.
    pub fn prepare_unit(&self, text: &str) -> Result<Rc<OuterUnit>> {
        self.inspect(text, |walker| {
            let unit = OuterUnit::read(text, self.evaluator())?;
            unit.check(walker).map(|()| Rc::new(unit))
        })
    }

    /// Whether `text` is a valid UCUM code.
    pub fn is_code(&self, text: &str) -> bool {
        self.inspect("", |walker| walker.names.valid_code(text).is_ok())
    }

    /// Whether `text` is a unit, or has a rival that is one: `MG/DL`.
    pub fn is_unit_text(&self, text: &str) -> bool {
        if self.syntax == Syntax::Ucum {
            return self.is_code(text);
        }
        self.inspect(text, |walker| {
            OuterUnit::read(text, self.evaluator()).is_ok_and(|unit| unit.check(&walker.without_words()).is_ok())
        })
    }

    /// Whether `word` is a unit in other letter case, or one of the words that stand for one.
    pub fn has_one_word_rival(&self, word: &str) -> bool {
        readings::stands_for_unit(word)
            || self.inspect("", |walker| {
                walker.names.recased_units(word).iter().any(|unit| walker.names.has_customary_prefix(unit))
            })
    }

    /// Parses and checks what would follow `->`.
    pub fn prepare_target(&self, text: &str) -> Result<Rc<Destination>> {
        self.prepare_destination(&Request::new(None, text, &[]))
    }

    /// The same for a target in our language, whatever the syntax of the session.
    pub fn prepare_native_target(&self, text: &str) -> Result<Rc<Destination>> {
        let mut request = Request::new(None, text, &[]);
        request.has_native_target = true;
        self.prepare_destination(&request)
    }

    pub fn prepare_destination(&self, request: &Request) -> Result<Rc<Destination>> {
        self.inspect(&request.text, |walker| {
            let destination = Destination::read(request, self.evaluator())?;
            destination.check(walker).map_err(|error| destination.read.explained(error, &request.text))?;
            Ok(Rc::new(destination))
        })
    }

    /// Whether `text` is a target, as opposed to a quantity.
    pub fn is_target(&self, text: &str) -> bool {
        let is_code = text.contains(['[', '{']) && !text.starts_with(|c: char| c.is_ascii_digit());
        if (is_code || self.syntax == Syntax::Ucum && text.parse::<f64>().is_err()) && self.is_code(text) {
            return true;
        }
        let starts_with_number = text.starts_with(|c: char| c.is_numeric() || "+-−.([√∛".contains(c))
            && !text.strip_prefix("1/").is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == '('));
        let is_unit = |unit: &Expr| {
            let (mut has_unit, mut has_value) = (false, false);
            unit.walk(&mut |inner| {
                has_unit |= matches!(inner.kind, Kind::UnitName);
                has_value |= matches!(inner.kind, Kind::Call { .. } | Kind::Array(_) | Kind::Target(_));
            });
            has_unit && !has_value
        };
        let is_one_target = |targets: &[Target]| match targets {
            [Target { goal: Goal::Units(units), .. }] => units.iter().all(is_unit),
            _ => targets.len() == 1,
        };
        let parse = |walker: &Walker| {
            Parsed::<Vec<Target>>::new(
                text,
                syntax::only_statement(text, Span::of(text))?,
                &walker.names,
                Dialect::Current,
                false,
            )
        };
        !starts_with_number && self.inspect(text, parse).is_ok_and(|parsed| is_one_target(&parsed.tree))
    }
}
