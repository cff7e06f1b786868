//! Checks the units and targets that the command line gives, before any value is read.

use std::rc::Rc;

use super::codes::code_at;
use super::conversion::{Destination, OuterUnit, Request};
use super::{Session, Syntax};
use crate::catalog::readings;
use crate::error::{Error, Result, Span};
use crate::eval::Walker;
use crate::reading::{self, Part, Policy, Root, Setting, Surroundings, Survey};
use crate::syntax::{self, Expr, Goal, Kind, Names, Target};
use crate::unit::Unit;

/// The unit that `text` spells, which is the text of `walker`.
pub fn unit_in_text(walker: &Walker, text: &str) -> Result<Unit> {
    if walker.mode.follows_ucum {
        return walker.target_unit(&code_at(text, Span::of(text)));
    }
    let parse = |text: &str, span| syntax::parse_unit(text, span, &walker.names);
    let policy = if walker.mode.strict { Policy::Strict } else { Policy::Checking };
    let read = reading::correct(text, Span::of(text), parse, Surroundings::new(walker.names, Part::From, policy))?;
    walker.check_spacing(read.parsed.touching)?;
    match &read.respelled {
        None => walker.target_unit(&read.parsed.tree),
        Some(new) => {
            walker.over(new).target_unit(&read.parsed.tree).map_err(|error| error.read_as(new, Span::of(text)))
        }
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
            let unit = OuterUnit::parse(text, self, self.policy())?;
            let checked = self.check_unit(&walker.over(&unit.text), &unit.expr, &unit.text, Part::From);
            checked
                .map_err(|error| if unit.text == text { error } else { error.read_as(&unit.text, Span::of(text)) })?;
            Ok(Rc::new(unit))
        })
    }

    /// Whether `text` is a unit, or has a rival that is one: `MG/DL`.
    pub fn is_unit_text(&self, text: &str) -> bool {
        if self.syntax == Syntax::Ucum {
            return self.is_code(text);
        }
        self.inspect(text, |walker| {
            let unit = OuterUnit::parse(text, self, self.policy());
            unit.is_ok_and(|unit| {
                self.check_unit(&walker.over(&unit.text).without_words(), &unit.expr, &unit.text, Part::From).is_ok()
            })
        })
    }

    /// Whether `word` is a unit in other letter case, or one of the words that stand for one.
    pub fn has_one_word_rival(&self, word: &str) -> bool {
        !readings::meanings_of_word(word).is_empty()
            || self.inspect("", |walker| {
                walker.names.recased_units(word).iter().any(|unit| walker.names.is_everyday(unit))
            })
    }

    /// Refuses unit text that has no meaning, unless it has some with the first rival of each place.
    fn check_unit(&self, walker: &Walker, expr: &Expr, source: &str, part: Part) -> Result<()> {
        let Err(error) = walker.target_unit(expr) else { return Ok(()) };
        if matches!(expr.kind, Kind::Code(_)) {
            return Err(error);
        }
        let roots = [Root { expr, part, is_unit_text: true, source }];
        let (names, has_outer_target) = (walker.names, true);
        let setting = Setting {
            names,
            roots: &roots,
            parameters: &[],
            has_outer_target,
            outer_unit: None,
            is_shown: false,
            has_failed: true,
        };
        let survey = Survey::of(&setting);
        let edits = survey.others.iter().filter_map(|place| place.rivals.first()).flat_map(|rival| &rival.edits);
        let words = edits.filter(|edit| !names.is_unit(&source[edit.span.range()]) && !edit.span.range().is_empty());
        let text =
            reading::respelled(source, expr.span, words.map(|edit| (edit.span, &*edit.text))).unwrap_or_default();
        let rival = syntax::parse_unit(&text, Span::of(&text), &names)
            .and_then(|rival| walker.over(&text).target_unit(&rival.tree));
        rival.map(drop).map_err(|_| error)
    }

    /// Parses and checks what would follow `->`.
    pub fn prepare_target(&self, text: &str) -> Result<Rc<Destination>> {
        self.prepare_destination(&Request::new(None, text, &[]))
    }

    /// The same for a target in our language, whatever the syntax of the session.
    pub fn prepare_own_target(&self, text: &str) -> Result<Rc<Destination>> {
        let mut request = Request::new(None, text, &[]);
        request.is_own = true;
        self.prepare_destination(&request)
    }

    pub fn prepare_destination(&self, request: &Request) -> Result<Rc<Destination>> {
        self.inspect(&request.text, |walker| {
            let destination = Destination::parse(request, self, self.policy())?;
            let (text, walker) = (&destination.request.text, &walker.over(&destination.request.text));
            let placed = |error: Error| if *text == request.text { error } else { error.read_as(text, request.to) };
            for target in &destination.targets {
                let units = if let Goal::Units(units) = &target.goal { &units[..] } else { &[] };
                for unit in units {
                    // Unknown words may match those in the values, but one alone could convert nothing.
                    let is_alone = matches!(unit.kind, Kind::UnitName)
                        && !["unix", "date", "UTC", "local"].contains(&&text[unit.span.range()]);
                    let walker = if is_alone { walker.without_words() } else { *walker };
                    self.check_unit(&walker, unit, text, Part::To).map_err(placed)?;
                }
            }
            let mut bridges = destination.targets.iter().flat_map(|target| &target.via).chain(&destination.via);
            bridges.try_for_each(|bridge| walker.operand(bridge).map(drop)).map_err(placed)?;
            Ok(Rc::new(destination))
        })
    }

    /// Whether `text` is a target, as opposed to a quantity.
    pub fn is_target(&self, text: &str) -> bool {
        let is_code = text.contains(['[', '{']) && !text.starts_with(|c: char| c.is_ascii_digit());
        if (is_code || self.syntax == Syntax::Ucum && text.parse::<f64>().is_err()) && self.is_code(text) {
            return true;
        }
        let starts_with_number = text.starts_with(|c: char| c.is_ascii_digit() || "+-−.([".contains(c))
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
        let parse = |walker: &Walker| syntax::parse_targets(text, Span::of(text), &walker.names);
        !starts_with_number && self.inspect(text, parse).is_ok_and(|parsed| is_one_target(&parsed.tree))
    }
}
