//! Rules on conversions that are asked for without an arrow, and on lists of units without commas.
//!
//! `in` is also the inch and `as` the attosecond, so the parser reads them as units wherever it is in doubt.

use std::rc::Rc;

use super::percentages::percent_then;
use crate::catalog::is_currency;
use crate::error::Span;
use crate::reading::edits::COMMA;
use crate::reading::node::{Node, SLASHES};
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{base_of, between, is_amount, span_of};
use crate::reading::survey::Ambiguities;
use crate::reading::{Alternative, Treatment};
use crate::syntax::NamedTarget;
use crate::syntax::{Expr, Factor, Join, Kind, Operator, is_space};
use crate::unit::Unit;
use crate::unit::{Base, Dimension, Exponent};

const CONVERTING_WORDS: [&str; 3] = ["in", "as", "into"];
/// The units in which people give a share of a whole.
pub(super) const SHARES: [&str; 6] = ["%", "percent", "‰", "permille", "ppm", "ppb"];

pub(super) fn is_share(node: &Node, expr: &Expr) -> bool {
    node.is_built_in(expr, &SHARES)
}

/// `in`, `as` or `into` as a factor of a phrase, with the factor after it.
struct ConvertingWord<'a> {
    node: &'a Node<'a>,
    /// Its index among the factors.
    index: usize,
    word: &'a Factor,
    next: &'a Factor,
}

impl<'a> ConvertingWord<'a> {
    /// Finds each such word in the phrase at `node`.
    fn all(node: &'a Node<'a>) -> impl Iterator<Item = Self> {
        let pairs = node.factors().windows(2).enumerate();
        let words = pairs.map(move |(index, pair)| Self { node, index, word: &pair[0], next: &pair[1] });
        words.filter(move |word| node.is_built_in(&word.word.expr, &CONVERTING_WORDS))
    }

    fn span(&self) -> Span {
        self.word.expr.span
    }

    fn name(&self) -> &'a str {
        self.node.name_of(&self.word.expr)
    }

    fn gap_after(&self) -> Span {
        between(&self.word.expr, &self.next.expr)
    }

    fn follows_percent(&self) -> bool {
        self.node.before(self.span()).trim_end().ends_with('%')
    }

    fn follows_unit(&self) -> bool {
        let is_earlier_unit =
            |expr: &Expr| matches!(expr.kind, Kind::UnitName) && expr.span.end() <= self.span().start();
        self.node.context.any_expr(|_, expr| is_earlier_unit(expr))
    }

    /// Tells whether the word stands before a reciprocal unit, as in `60 Hz in 1/min`.
    fn is_before_reciprocal(&self) -> bool {
        self.next.join == Join::Over && self.node.text(self.gap_after()).trim_start().strip_suffix(SLASHES) == Some("1")
    }

    /// Tells whether the word stands before a unit in brackets, as in `36 km/h in (m/s)`.
    fn is_before_bracketed_unit(&self) -> bool {
        let next = &self.next.expr;
        matches!(next.kind, Kind::Group(_)) && next.is_unit_text() && next.span.end() == self.node.span().end()
    }

    /// Tells whether it converts in a place where the parser does not see that. The parser takes `in` only between a
    /// unit and a name, and has read a `%` before it as a remainder.
    fn is_missed_by_parser(&self) -> bool {
        self.follows_percent()
            || (self.is_before_reciprocal() || self.is_before_bracketed_unit()) && self.follows_unit()
    }

    /// Tells whether something stands before it that can be converted. After a bare number, `5 as` is five attoseconds.
    fn follows_value(&self) -> bool {
        let is_after_bare_number = matches!(self.node.factors()[0].expr.kind, Kind::Number | Kind::Fraction { .. });
        let is_before_named_target = || NamedTarget::named(self.node.name_of(&self.next.expr)).is_some();
        match self.index {
            0 => self.follows_percent(),
            1 => !is_after_bare_number || is_before_named_target() || self.is_missed_by_parser(),
            _ => true,
        }
    }

    fn stands_between_spaces(&self) -> bool {
        let is_before_target = self.next.join == Join::Space || self.is_before_reciprocal();
        self.word.join == Join::Space && is_before_target && !self.node.is_tight(self.gap_after())
    }

    fn surely_converts(&self) -> bool {
        if self.node.is_variable(self.name()) || self.name() == "in" && !self.is_missed_by_parser() {
            return false;
        }
        self.follows_value() && self.stands_between_spaces()
    }

    /// Puts `->` in the place of the word.
    fn as_arrow(&self) -> Alternative {
        let node = self.node;
        if self.index > 0 {
            return node.operate(self.span(), Operator::Convert);
        }
        // In `0.5% as ppm`, the parser has read `%` as the modulo operator, so the word starts a phrase. The edit then
        // also turns that `%` back into the unit.
        let after_percent = node.before(self.span()).rsplit('%').next().unwrap_or_default();
        let percent = self.span().start() - after_percent.len() - "%".len();
        percent_then(node, Span::new(percent, self.span().end()), Operator::Convert)
    }
}

pub const AS_TARGET: Rule = Rule {
    name: "as-target",
    reason: "Between two units `as` converts, and after `%` so does `in`. They \
             are not the attosecond and the inch there.",
    example: "5 ft as m",
    finder: Finder::Tree(&[NodeKind::Phrase], as_target),
};

fn as_target(node: &Node, found: &mut Ambiguities) {
    if node.is_unit_text {
        return;
    }
    if let Some(word) = ConvertingWord::all(node).find(ConvertingWord::surely_converts) {
        found.add(node, Treatment::Replace, word.span()).or(word.as_arrow());
    }
}

pub const TARGET_AFTER_NUMBER: Rule = Rule {
    name: "target-after-number",
    reason: "After a bare number, `in` and `as` are the inch and the attosecond, unless the conversion fits.",
    example: "15 / 60 in percent",
    finder: Finder::Tree(&[NodeKind::Phrase], target_after_number),
};

fn target_after_number(node: &Node, found: &mut Ambiguities) {
    // A longer calculation is not repeated in the note.
    const LONGEST_QUOTED: usize = 30;
    if node.is_unit_text {
        return;
    }
    target_after_slash(node, found);
    let Some(converting) = ConvertingWord::all(node).find(|word| word.index > 0) else { return };
    let amount = &node.factors()[converting.index - 1].expr;
    let unit = &converting.next.expr;
    let gaps = [between(amount, &converting.word.expr), converting.gap_after()];
    let is_spaced = converting.word.join == Join::Space && gaps.iter().all(|gap| node.text(*gap).starts_with(is_space));
    if !is_spaced || !ends_calculation(node) || node.is_variable(converting.name()) {
        return;
    }
    // A target from outside does not count here, since a table gives a formula one as soon as it knows the unit.
    if !may_convert_to(node, amount, unit) || node.context.has_arrow() {
        return;
    }
    let quoted = node.path.iter().map(|above| above.span).find(|span| span.range().len() <= LONGEST_QUOTED);
    let ambiguity = found.add(node, Treatment::TryFirst, quoted.unwrap_or(node.span()));
    ambiguity.or(node.operate(converting.span(), Operator::Convert));
    // An inch times a force is a torque, which needs no note.
    if !node.is_built_in(unit, &["lb", "lbs", "lbf", "oz", "ozf", "kip", "kips"]) {
        let word = converting.name();
        ambiguity
            .saying(format!("`{word}` is read as a unit, since nothing here converts to `{}`", node.quote(unit.span)));
    }
    // `5 * 3 in cm` may be inches that are converted. After a slash that would also fit `torque / 25 in lbf`, wrongly.
    if converting.name() == "in" && converting.next.join == Join::Space && !node.is_after_slash() {
        ambiguity.or(node.operate(converting.gap_after(), Operator::Convert));
    }
}

/// Tells whether a target could end with this phrase, or go on after it as in `in km / h`.
fn ends_calculation(node: &Node) -> bool {
    let rest = node.following();
    let is_per_unit =
        rest.strip_prefix(SLASHES).is_some_and(|below| below.trim_start().starts_with(char::is_alphabetic));
    node.ancestors().all(|above| above.span.end() == node.span().end())
        || rest.starts_with([')', ',', ']'])
        || is_per_unit
}

/// Tells whether what ends in `amount` could be converted to `unit`. A number alone converts only to a ratio, an angle
/// or a gain.
fn may_convert_to(node: &Node, amount: &Expr, unit: &Expr) -> bool {
    let is_number_alone = is_amount(amount) && node.ancestors().all(|above| matches!(above.kind, Kind::Negative(_)));
    let takes_number = |unit: Unit| unit.dimension().without_angle().is_none() || unit.dimension().is("gain");
    !is_number_alone || node.unit(unit).is_some_and(takes_number)
}

/// Offers the conversion in `5 Hz in /min`, where the phrase has ended with the `in`.
fn target_after_slash(node: &Node, found: &mut Ambiguities) {
    let [_, _, .., word] = node.factors() else { return };
    if !node.is_built_in(&word.expr, &CONVERTING_WORDS) {
        return;
    }
    let span = word.expr.span;
    let below = node.after(span).strip_prefix(' ').and_then(|rest| rest.strip_prefix(SLASHES));
    if below.is_some_and(|below| below.starts_with(char::is_alphabetic)) {
        found.add(node, Treatment::TryFirst, span).or(node.operate(span, Operator::Convert));
    }
}

pub const ARROW_LEFT_OUT: Rule = Rule {
    name: "arrow-left-out",
    reason: "Two units of one dimension side by side mean a conversion, not a product.",
    example: "5 km mi",
    finder: Finder::Tree(&[NodeKind::Phrase], arrow_left_out),
};

fn arrow_left_out(node: &Node, found: &mut Ambiguities) {
    let factors = node.factors();
    if !(3..=8).contains(&factors.len()) || !may_be_command(node) {
        return;
    }
    let units = &factors[1..];
    if units.iter().any(|unit| node.is_variable(node.name_of(base_of(&unit.expr)))) {
        return;
    }
    for cut in (1..units.len()).filter(|cut| units[*cut].join == Join::Space) {
        let (from, to) = units.split_at(cut);
        let gap = between(&from[cut - 1].expr, &to[0].expr);
        // `5 m m` is meant as a square, and not as a conversion to the same unit.
        let is_repeated = node.text(span_of(from)) == node.text(span_of(to));
        if !node.is_tight(gap) && !is_repeated && converts(node, from, to) {
            found
                .add(node, Treatment::Replace, node.span())
                .guess()
                .with_note()
                .or(node.operate(gap, Operator::Convert));
            return;
        }
    }
}

/// Tells whether this phrase ends a statement that has only numbers before it, as in `5 km mi` and `2 * 5 km mi`.
fn may_be_command(node: &Node) -> bool {
    const LONGEST_COMMAND: usize = 1000;
    let context = node.context;
    if !context.is_shown || context.has_outer_target || node.is_unit_text {
        return false;
    }
    let ends_here = |above: &Expr| above.span.end() == node.span().end() && above.span.range().len() <= LONGEST_COMMAND;
    let first_unit = node.factors()[1].expr.span;
    let has_earlier_name = || context.any_expr(|_, expr| expr.is_name() && expr.span.start() < first_unit.start());
    node.ancestors().all(ends_here) && !node.is_after_slash() && !has_earlier_name()
}

/// Tells whether the units `from` and `to` measure the same thing. Among plain numbers, only two shares count as that.
fn converts(node: &Node, from: &[Factor], to: &[Factor]) -> bool {
    let Some(dimension) = dimension_of(node, from) else { return false };
    let are_shares = || matches!((from, to), ([from], [to]) if is_share(node, &from.expr) && is_share(node, &to.expr));
    (!dimension.is_none() || are_shares()) && dimension_of(node, to) == Some(dimension)
}

/// Returns the dimension of `units`, which are some of the factors of this phrase.
fn dimension_of(node: &Node, units: &[Factor]) -> Option<Dimension> {
    let mut dimension = Dimension::NONE;
    let mut sign = Exponent::ONE;
    for (index, unit) in units.iter().enumerate() {
        match unit.join {
            Join::Over if index > 0 => sign = Exponent::MINUS_ONE,
            Join::Times => sign = Exponent::ONE,
            _ => {}
        }
        let power = match &unit.expr.kind {
            Kind::Power(pair) => whole_exponent(node, &pair[1])?,
            _ => Exponent::ONE,
        };
        let name = node.name_of(base_of(&unit.expr));
        // In `72 F C` both letters are temperatures.
        let is_temperature = matches!(name, "C" | "F") && node.factors().len() == 3;
        let factor = dimension_of_word(node, if is_temperature { "K" } else { name })?;
        dimension = dimension.times(&factor, power.times(sign).ok()?).ok()?;
    }
    Some(dimension)
}

/// Returns the dimension of a unit, of a currency that has no rate, or of a unit in other letter case.
fn dimension_of_word(node: &Node, word: &str) -> Option<Dimension> {
    if let Some(unit) = node.unit_named(word) {
        return Some(unit.dimension().clone());
    }
    if is_currency(word) {
        return Some(Dimension::of_base(Rc::new(Base::new(word, word))));
    }
    node.names()
        .recased_units(word)
        .iter()
        .find_map(|other| node.unit_named(other))
        .map(|unit| unit.dimension().clone())
}

fn whole_exponent(node: &Node, expr: &Expr) -> Option<Exponent> {
    match &expr.kind {
        Kind::Exponent { numerator, denominator: 1 } => i16::try_from(*numerator).ok().map(Exponent::whole),
        Kind::Negative(inner) => whole_exponent(node, inner).map(Exponent::negated),
        _ => i16::try_from(node.whole(expr)?).ok().map(Exponent::whole),
    }
}

pub const COMMAS_LEFT_OUT: Rule = Rule {
    name: "commas-left-out",
    reason: "A list of units is also written with spaces.",
    example: "3.4 kg -> lb oz",
    finder: Finder::Tree(&[NodeKind::Phrase], commas_left_out),
};

fn commas_left_out(node: &Node, found: &mut Ambiguities) {
    let factors = node.factors();
    let is_plain_unit = |factor: &Factor| factor.join == Join::Space && matches!(factor.expr.kind, Kind::UnitName);
    if !node.is_whole_target() || !factors.iter().all(is_plain_unit) {
        return;
    }
    let mut list = Alternative::default();
    for pair in factors.windows(2) {
        list = list.and(node.replace(between(&pair[0].expr, &pair[1].expr), COMMA));
    }
    found.add(node, Treatment::Fallback, node.span()).or(list);
}
