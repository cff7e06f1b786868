//! Rules on values in several parts whose reading is in doubt: feet and inches, hours and minutes, degrees and minutes.
//!
//! The parser takes the spellings that leave no doubt, such as `1h30m` and `5'10"`. The rules here only choose a
//! treatment for the others. They ask `syntax::multipart` which units go together.

use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{first_leaf, first_operand, last_leaf, measure};
use crate::reading::survey::Ambiguities;
use crate::syntax::multipart::{self, MOST_PARTS, RunOnName};
use crate::syntax::{Clock, Expr, Join, Kind, Names, Operator, Piece};

/// Returns the first unit of a measurement: the `ft` of `5 ft`.
fn unit_of(part: &Expr) -> Option<&Expr> {
    measure(part).map(|(_, units)| &units[0].expr)
}

/// Returns all the parts of the value in which this node is a unit. A value with only one part gives none.
fn parts_around<'a>(node: &Node<'a>) -> &'a [Expr] {
    match node.grandparent().map(|above| &above.kind) {
        Some(Kind::Mixed(parts)) => parts,
        _ => &[],
    }
}

pub const RUN_ON_PARTS: Rule = Rule {
    name: "run-on-parts",
    reason: "One digit after a unit may be a power, or a count of the next smaller \
             unit. `5ft2` stays an area, and `1m80` is refused.",
    example: "1h5 -> min",
    finder: Finder::Tree(&[NodeKind::Name], run_on_parts),
};

fn run_on_parts(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    if !name.ends_with(|c: char| c.is_ascii_digit()) || !matches!(node.expr.kind, Kind::UnitName) {
        return;
    }
    let Some(number) = node.touching_amount() else { return };
    let Some((factors, _)) = node.in_phrase() else { return };
    let Some(name_parts) = RunOnName::split(name) else { return };
    let RunOnName { unit, digits } = name_parts;
    let has_exponent = factors[1].expr.span != node.span();
    if has_exponent || !node.names().is_built_in(name) || !node.names().is_unit(unit) {
        return;
    }
    let run_on = RunOnValue { node, number, name: name_parts };
    let is_only_unit = factors.len() == 2;
    // `3V3`, `4K7` and `2M2` are markings of electronic parts, which have a rule of their own.
    let is_marking = "VKM".contains(unit);
    match name_parts.unit_of_digits() {
        Some(smaller) if digits.len() == 1 && is_only_unit => run_on.offer_next_part(smaller, found),
        None if digits.len() > 1 && !is_marking && node.names().is_unit(name) => run_on.refuse_power(found),
        _ => {}
    }
}

/// A number, a unit and more digits with no space between them: `1h5`.
struct RunOnValue<'a> {
    /// The parser has made this one node of the unit and the digits.
    node: &'a Node<'a>,
    number: &'a Expr,
    name: RunOnName<'a>,
}

impl RunOnValue<'_> {
    fn span(&self) -> Span {
        self.number.span.to(self.node.span())
    }

    /// Reads the digits as a number of the `smaller` unit. Only `5ft2` and `5ft3` stay an area and a volume.
    fn offer_next_part(&self, smaller: &str, found: &mut Ambiguities) {
        let node = self.node;
        let RunOnName { unit, digits } = self.name;
        let pieces = [
            Piece::Name(unit.to_owned()),
            Piece::Space,
            Piece::Number(digits.to_owned()),
            Piece::Space,
            Piece::Name(smaller.to_owned()),
        ];
        let alternative = node.replace(node.span(), pieces);
        if !self.name.is_usual_power() {
            found.add(node, Treatment::Replace, self.span()).with_note().or(alternative);
            return;
        }
        let remark = format!("`{}` is `{unit}^{digits}` here", node.name());
        let ambiguity = found.add(node, Treatment::Note, self.span()).also_fallback().saying(remark);
        ambiguity.or(alternative.meaning("feet and inches"));
    }

    /// Refuses `1m80`, which would be metres to the power 80.
    fn refuse_power(&self, found: &mut Ambiguities) {
        let node = self.node;
        let RunOnName { unit, digits } = self.name;
        let unit_piece = || Piece::Name(unit.to_owned());
        let decimal = [Piece::Number(format!("{}.{digits}", node.digits(self.number))), Piece::Space, unit_piece()];
        let power = [Piece::Space, unit_piece(), Piece::Caret, Piece::Number(digits.to_owned())];
        let remark = format!("`{}` would be `{unit}` to the power {digits}", node.quote(self.span()));
        let ambiguity = found.add(node, Treatment::Refuse, self.span()).saying(remark);
        ambiguity.or(node.replace(self.span(), decimal).meaning("a decimal"));
        ambiguity.or(node.replace(node.span(), power).meaning("the power"));
    }
}

pub const DASH_BEFORE_INCHES: Rule = Rule {
    name: "dash-before-inches",
    reason: "Drawings put a hyphen between feet and inches.",
    example: "6ft-2in -> in",
    finder: Finder::Tree(&[NodeKind::Sum], dash_before_inches),
};

fn dash_before_inches(node: &Node, found: &mut Ambiguities) {
    for dash in node.operations_with(Operator::Subtract) {
        let foot = last_leaf(dash.left);
        let inches = first_operand(dash.right);
        let Some(inch) = unit_of(inches) else { continue };
        if !multipart::is_inch(node.name_of(inch)) || !multipart::is_foot(node.name_of(foot)) {
            continue;
        }
        let is_mark = |unit: &Expr| multipart::is_typed_as_mark(node.text(unit.span));
        let looks_like_drawing = (is_mark(foot) && is_mark(inch)) || node.is_tight(dash.gap);
        if looks_like_drawing && multipart::may_be_inches_of_foot(node.decimal(first_leaf(inches))) {
            let span = dash.left.span.to(inches.span);
            let added = node.replace(dash.gap, [Piece::Space]).meaning("feet and inches");
            found.add(node, Treatment::Note, span).saying(format!("`{}` is a subtraction", node.quote(span))).or(added);
        }
    }
}

pub const UNIT_LEFT_OUT: Rule = Rule {
    name: "unit-left-out",
    reason: "Only a height, a time or a weight may leave its last unit out.",
    example: "5 m 10",
    finder: Finder::Tree(&[NodeKind::Mixed], unit_left_out),
};

fn unit_left_out(node: &Node, found: &mut Ambiguities) {
    let Kind::Mixed(parts) = &node.expr.kind else { return };
    if let Some(bare) = parts.iter().find(|part| measure(part).is_none()) {
        let remark = "this number is not joined to what is before it; put an operator before it, or a unit after it";
        found.add(node, Treatment::Refuse, bare.span).saying(remark);
    }
}

pub const MARKS: Rule = Rule {
    name: "marks",
    reason: "Alone, `'` is a minute of arc, but many people mean a foot.",
    example: "6' -> cm",
    finder: Finder::Tree(&[NodeKind::Name], marks),
};

fn marks(node: &Node, found: &mut Ambiguities) {
    let mark = node.name();
    let span = node.span();
    // Two single primes are typed for a double one.
    if mark == "′" && node.after(span).starts_with('′') {
        let both = Span::new(span.start(), span.end() + mark.len());
        found.add(node, Treatment::Replace, both).or(node.rename(both, "″"));
    }
    let Some(length) = multipart::length_of_mark(mark, || node.following()) else { return };
    let mut units = parts_around(node).iter().take(MOST_PARTS).filter_map(unit_of);
    let is_part_of_angle = units.any(|unit| multipart::is_degree(node.name_of(unit)));
    if is_part_of_angle {
        return;
    }
    // A target shows by itself whether an angle or a length is meant.
    let needs_note = node.amount().is_some() && !node.context.converts();
    let treatment = if needs_note { Treatment::Note } else { Treatment::Fallback };
    let ambiguity = found.add(node, treatment, span).also_fallback().grouped_by("marks");
    ambiguity.saying(format!("`{mark}` is an angle here, a part of a degree"));
    ambiguity.or(node.replace_by_unit(span, length).meaning("feet and inches"));
}

pub const COMPASS_POINT: Rule = Rule {
    name: "compass-point",
    reason: "A latitude or a longitude ends in a letter.",
    example: "46°13.4'S -> deg",
    finder: Finder::Tree(&[NodeKind::Name], compass_point),
};

fn compass_point(node: &Node, found: &mut Ambiguities) {
    let name = node.name();
    // In `45°N` the degree sign and the letter are one name.
    let letter = name.strip_prefix('°').unwrap_or(name);
    if !matches!(letter, "N" | "S" | "E" | "W") || node.is_variable(name) || !node.names().is_built_in(name) {
        return;
    }
    let Some((factors, index)) = node.in_phrase() else { return };
    let is_last_factor = index + 1 == factors.len() && factors[index].join == Join::Space;
    let Some(angle) = measurement_ending_here(node).filter(|_| is_last_factor) else { return };
    let first_part = if let Kind::Mixed(parts) = &angle.kind { &parts[0] } else { angle };
    let starts_with_degrees = unit_of(first_part).is_some_and(|unit| node.name_of(unit) == "°");
    let has_degree_sign = letter != name;
    let mut alternative = match index {
        1 if has_degree_sign => node.replace(node.span(), [Piece::Name("°".to_owned())]),
        2 if !has_degree_sign && starts_with_degrees => {
            node.remove(Span::new(factors[1].expr.span.end(), node.span().end()))
        }
        _ => return,
    };
    if matches!(letter, "S" | "W") {
        alternative = alternative.and(node.insert(angle.span.start(), [Piece::Operator(Operator::Subtract)]));
    }
    found.add(node, Treatment::Replace, angle.span).with_note().or(alternative.meaning("north and east are positive"));
}

/// Returns the measurement, with all its parts, that ends with this node.
fn measurement_ending_here<'a>(node: &Node<'a>) -> Option<&'a Expr> {
    let outermost = node.ancestors().take(2).rfind(|above| matches!(above.kind, Kind::Mixed(_) | Kind::Phrase(_)))?;
    (outermost.span.end() == node.span().end() && outermost.is_measurement()).then_some(outermost)
}

pub const MINUTES: Rule = Rule {
    name: "minutes",
    reason: "`m` is written for the minute where it touches its number, or follows hours.",
    example: "90m -> h",
    finder: Finder::Tree(&[NodeKind::Name], minutes),
};

fn minutes(node: &Node, found: &mut Ambiguities) {
    if !node.context.has_failed || !node.is_built_in(node.expr, &["m"]) {
        return;
    }
    let is_whole_unit = match node.in_phrase() {
        Some((factors, _)) => node.amount().is_some() && factors.len() == 2,
        None => node.is_unit_text && node.path.len() <= 2,
    };
    if !is_whole_unit {
        return;
    }
    let is_duration = follows_hours(node) || (node.touching_amount().is_some() && !has_other_length(node));
    let treatment = if is_duration { Treatment::Fallback } else { Treatment::Hint };
    let alternative = node.rename(node.span(), "min").meaning("minutes").of_kind("time");
    found.add(node, treatment, node.span()).grouped_by("m").or(alternative);
}

/// Tells whether this node is in a value in parts, or in a list of units, that has hours or days before it.
fn follows_hours(node: &Node) -> bool {
    const HOURS_OR_DAYS: [&str; 2] = ["h", "d"];
    let earlier_units =
        parts_around(node).iter().filter_map(unit_of).filter(|unit| unit.span.end() <= node.span().start());
    let mut names = earlier_units.map(|unit| node.name_of(unit));
    if names.any(|name| node.names().is_unit_among(name, &HOURS_OR_DAYS)) {
        return true;
    }
    is_later_unit_of_list(node) && node.input_has_unit(&HOURS_OR_DAYS)
}

/// Tells whether this node is in a list of units, and not the first: the `m` of `-> h, m`.
fn is_later_unit_of_list(node: &Node) -> bool {
    node.is_in_target() && node.before(node.span()).trim_end().ends_with(',')
}

/// Tells whether the input has a length that cannot be meant as minutes, as the target of `10m / 2s -> m/s` is.
fn has_other_length(node: &Node) -> bool {
    let is_other_length =
        |name: &str| name != "m" && node.unit_named(name).is_some_and(|unit| unit.dimension().is("length"));
    let may_be_minutes = |m: &Node| {
        let is_only_unit = m.in_phrase().is_some_and(|(factors, _)| factors.len() == 2);
        let is_like_90m = m.touching_amount().is_some() && is_only_unit;
        is_like_90m || is_later_unit_of_list(m)
    };
    node.context.any_name(is_other_length) || node.context.any_use_of("m", |m| !may_be_minutes(m))
}

pub const CLOCK: Rule = Rule {
    name: "clock",
    reason: "Two numbers with a colon are hours and minutes, minutes and seconds, or a ratio.",
    example: "1:20 * 5 mL -> uL",
    finder: Finder::Tree(&[NodeKind::Number], clock),
};

fn clock(node: &Node, found: &mut Ambiguities) {
    let Kind::Clock(parts, clock) = &node.expr.kind else { return };
    let [first, second] = &parts[..] else { return };
    let has_unit = node.in_phrase().is_some_and(|(factors, index)| index == 0 && factors[1].join == Join::Space);
    if has_unit {
        return;
    }
    let span = node.span();
    let ambiguity = found.add(node, Treatment::Fallback, span);
    if *clock == Clock::Open {
        ambiguity.or(node.append(span, "h").meaning("hours and minutes"));
        ambiguity.or(node.append(span, "min").meaning("minutes and seconds"));
    }
    // A cell in a column that has a unit is no ratio.
    let takes_outer_unit = node.context.outer_unit.is_some() && node.path.is_empty();
    if !takes_outer_unit {
        let quotient = vec![node.number_piece(first), Piece::Operator(Operator::Divide), node.number_piece(second)];
        ambiguity.or(node.replace(span, [Piece::Group(quotient)]).meaning("a ratio"));
    }
}
