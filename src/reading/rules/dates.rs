//! Rules on dates and times of day.

use crate::quantity::Moment;
use crate::reading::node::Node;
use crate::reading::rules::{Finder, NodeKind, Rule};
use crate::reading::shapes::{Operation, measure};
use crate::reading::survey::Ambiguities;
use crate::reading::{Policy, Treatment};
use crate::syntax::{Expr, Kind, Names, Operator, Piece};

pub const PRESENT: Rule = Rule {
    name: "present",
    reason: "`now` and `today` are read once for a statement, and a saved session keeps what they were.",
    example: "today > 2000-01-01",
    finder: Finder::Tree(&[NodeKind::Name, NodeKind::List], present),
};

fn present(node: &Node, found: &mut Ambiguities) {
    let Some(name) = name_of_present(node) else { return };
    // A function reads the clock at each call, and a saved session has the time written out.
    let is_read_later = !node.context.parameters.is_empty() || node.context.policy == Policy::Saved;
    let stands_as_unit = node.is_unit_text || node.amount().is_some();
    if is_read_later || stands_as_unit {
        return;
    }
    if let Some(moment) = Moment::named(name, &node.names().store.clock) {
        found
            .add(node, Treatment::Replace, node.span())
            .or(node.replace(node.span(), [Piece::Date(moment.to_string())]));
    }
}

/// Returns `now` or `today`, if this node is that word or a call of it, and the user has not defined it.
fn name_of_present<'a>(node: &Node<'a>) -> Option<&'a str> {
    let is_present = |name: &&str| matches!(*name, "now" | "today");
    match &node.expr.kind {
        Kind::Call { name, arguments } if arguments.is_empty() => {
            Some(node.text(*name)).filter(is_present).filter(|name| !node.names().is_function(name))
        }
        _ => Some(node.name()).filter(is_present).filter(|_| node.is_unknown(node.expr)),
    }
}

pub const LOOSE_DATE: Rule = Rule {
    name: "loose-date",
    reason: "Only a date such as `2026-12-25` is read as a date. Other forms are \
             divisions or subtractions, which is seldom meant.",
    example: "12/25/2026",
    finder: Finder::Tree(&[NodeKind::Product, NodeKind::Sum], loose_date),
};

fn loose_date(node: &Node, found: &mut Ambiguities) {
    let follows_number_tightly = |operation: &Operation| operation.left.is_number() && node.is_tight(operation.gap);
    if node.operations().take(3).filter(follows_number_tightly).count() != 2 {
        return;
    }
    let text = node.digits(node.expr);
    let (separator, result) = if text.contains('-') { ('-', "a subtraction") } else { ('/', "a quotient") };
    if looks_like_date(text, separator) {
        let remark = format!("`{text}` is {result} here, not a date; write a date like `2026-01-05`");
        found.add(node, Treatment::Note, node.span()).saying(remark);
    }
}

/// Tells whether `text` is a day and a month in either order, with a year before or after them.
fn looks_like_date(text: &str, separator: char) -> bool {
    if text.len() > "12/25/2026".len() {
        return false;
    }
    let parts: Option<Vec<u16>> = text.splitn(3, separator).map(|part| part.parse().ok()).collect();
    let Some(&[first, middle, last]) = parts.as_deref() else { return false };
    let year = first.max(last);
    let day_and_month = [first.min(last), middle];
    let are_days = day_and_month.iter().all(|number| (1..=31).contains(number));
    let has_month = day_and_month.iter().any(|number| *number <= 12);
    (1901..2100).contains(&year) && are_days && has_month
}

/// A number with `am` or `pm` after it.
#[derive(Clone, Copy)]
struct TimeOfDay<'a> {
    number: &'a Expr,
    is_morning: bool,
}

impl<'a> TimeOfDay<'a> {
    fn of(node: &Node, expr: &'a Expr) -> Option<Self> {
        let (number, [unit]) = measure(expr)? else { return None };
        let is_morning = node.name_of(&unit.expr) == "am";
        node.is_built_in(&unit.expr, &["am", "pm"]).then_some(Self { number, is_morning })
    }

    /// Spells this time of day as a duration since midnight: `17 h 30 min` for `5.30 pm`.
    fn since_midnight(self, node: &Node) -> Option<Vec<Piece>> {
        let mut parts = node.digits(self.number).splitn(2, '.');
        let hour = parts.next()?.parse::<u8>().ok().filter(|hour| (1..=12).contains(hour))?;
        let hour = hour % 12 + if self.is_morning { 0 } else { 12 };
        let mut pieces = vec![Piece::Number(hour.to_string()), Piece::Space, Piece::Name("h".to_owned())];
        if let Some(minutes) = parts.next() {
            if minutes.len() != 2 || minutes >= "60" {
                return None;
            }
            pieces.extend([
                Piece::Space,
                Piece::Number(minutes.to_owned()),
                Piece::Space,
                Piece::Name("min".to_owned()),
            ]);
        }
        Some(pieces)
    }
}

pub const TIME_OF_DAY: Rule = Rule {
    name: "time-of-day",
    reason: "`am` and `pm` are attometres and picometres, but people also write them after a time of day.",
    example: "5pm - 9am",
    finder: Finder::Tree(&[NodeKind::Sum], time_of_day),
};

fn time_of_day(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations_with(Operator::Subtract) {
        let Some(end) = TimeOfDay::of(node, operation.left) else { continue };
        let Some(start) = TimeOfDay::of(node, operation.right) else { continue };
        // `pm` is also the picometre, which people do subtract. So only an `am` shows that times of day are meant.
        if !end.is_morning && !start.is_morning {
            continue;
        }
        let remark = "`am` and `pm` are attometres and picometres";
        let ambiguity = found.add(node, Treatment::Note, operation.span()).saying(remark);
        if let Some((end, start)) = end.since_midnight(node).zip(start.since_midnight(node)) {
            let times = node.replace(operation.left.span, end).and(node.replace(operation.right.span, start));
            ambiguity.or(times.and(node.operate(operation.gap, Operator::Subtract)).meaning("times of day"));
        }
    }
}
