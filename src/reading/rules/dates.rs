//! Rules on dates and times of day.

use crate::quantity::Moment;
use crate::reading::node::{Ambiguities, Node, Operation, measure};
use crate::reading::{Policy, Treatment};
use crate::syntax::{Kind, Names, Operator, Piece};

/// `now` and `today`. In a function they are read at each call.
pub fn present(node: &Node, found: &mut Ambiguities) {
    let (name, is_free) = match &node.expr.kind {
        Kind::Call { name, arguments } if arguments.is_empty() => {
            (node.text(*name), !node.names().is_function(node.text(*name)))
        }
        _ => (node.of(node.expr), matches!(node.of(node.expr), "now" | "today") && node.is_unknown(node.expr)),
    };
    if matches!(name, "now" | "today")
        && !node.is_unit_text
        && node.setting.parameters.is_empty()
        && node.amount().is_none()
        && is_free
        && node.setting.surroundings.policy != Policy::Saved
        && let Some(moment) = Moment::named(name)
    {
        found
            .add(node, Treatment::Replace, node.expr.span)
            .or(node.replace(node.expr.span, [Piece::Date(moment.to_string())]));
    }
}

/// `12/25/2026` and `2026-1-5`.
pub fn loose_date(node: &Node, found: &mut Ambiguities) {
    let is_in_date = |operation: Operation| matches!(operation.left.kind, Kind::Number) && node.is_tight(operation.gap);
    if node.operations().take(3).filter(|operation| is_in_date(*operation)).count() != 2 {
        return;
    }
    let text = node.digits(node.expr);
    let (separator, result) =
        if text.len() <= 10 && text.contains('-') { ('-', "a subtraction") } else { ('/', "a quotient") };
    let mut parts = text.splitn(3, separator).map(str::parse::<u16>);
    if text.len() <= 10
        && let [Some(Ok(first)), Some(Ok(second @ 1..=31)), Some(Ok(last))] = std::array::from_fn(|_| parts.next())
        && (1..=31).contains(&first.min(last))
        && (1901..2100).contains(&first.max(last))
        && first.min(second).min(last) <= 12
    {
        let remark = format!("`{text}` is {result} here, not a date, which is written like `2026-01-05`");
        found.add(node, Treatment::Note, node.expr.span).saying(remark);
    }
}

/// `5pm - 9am`.
pub fn time_of_day(node: &Node, found: &mut Ambiguities) {
    let halved = |expr| match measure(expr)? {
        (time, [half]) if node.is_built_in(&half.expr, &["am", "pm"]) => Some((time, node.of(&half.expr))),
        _ => None,
    };
    for operation in node.operations().filter(|operation| operation.operator == Operator::Subtract) {
        // Picometres alone are an everyday thing.
        if let Some((end, start)) =
            halved(operation.left).zip(halved(operation.right)).filter(|(end, start)| end.1 == "am" || start.1 == "am")
        {
            let span = operation.left.span.to(operation.right.span);
            let ambiguity =
                found.add(node, Treatment::Note, span).saying("`am` and `pm` are attometres and picometres");
            if let [Some(end), Some(start)] = [end, start].map(|(time, half)| since_midnight(node.digits(time), half)) {
                let times = node.replace(operation.left.span, end).and(node.replace(operation.right.span, start));
                ambiguity.or(times.and(node.operate(operation.gap, Operator::Subtract)).meaning("times of day"));
            }
        }
    }
}

/// `17 h 30 min` for `5.30` and `pm`.
fn since_midnight(time: &str, half: &str) -> Option<Vec<Piece>> {
    let (hour, minutes) = time.split_once('.').map_or((time, None), |(hour, minutes)| (hour, Some(minutes)));
    let hour = hour.parse::<u8>().ok().filter(|hour| (1..=12).contains(hour))? % 12 + if half == "pm" { 12 } else { 0 };
    let part =
        |number: &str, unit: &str| vec![Piece::Number(number.to_owned()), Piece::Space, Piece::Name(unit.to_owned())];
    let hours = part(&hour.to_string(), "h");
    match minutes {
        None => Some(hours),
        Some(minutes) => {
            (minutes.len() == 2 && minutes < "60").then(|| [hours, vec![Piece::Space], part(minutes, "min")].concat())
        }
    }
}
