//! Rules on values in several parts: feet and inches, hours and minutes, degrees and minutes.

use crate::error::Span;
use crate::reading::Treatment;
use crate::reading::node::{Ambiguities, Node, first_leaf, first_operand, last_leaf, measure};
use crate::syntax::{Clock, Expr, FEET, Join, Kind, Names, Operator, Piece, runs, smaller_part};
use crate::unit::Unit;

/// The one unit of `5 ft`.
fn unit_of(part: &Expr) -> Option<&Expr> {
    measure(part).map(|(_, units)| &units[0].expr)
}

/// `1h5`, `5ft2` and `1m80`, whose digits may be a power.
pub fn run_on_parts(node: &Node, found: &mut Ambiguities) {
    let (name, own) = (node.of(node.expr), node.expr.span);
    if !name.ends_with(|c: char| c.is_ascii_digit()) || !matches!(node.expr.kind, Kind::UnitName) {
        return;
    }
    let (Some(number), Some((factors, _))) = (node.amount(), node.in_phrase()) else { return };
    let ([unit, digits], span) = (runs(name).try_into().unwrap_or([""; 2]), number.span.to(own));
    if !number.span.touches(own)
        || factors[1].expr.span != own
        || !node.names().is_built_in(name)
        || !node.names().is_unit(unit)
    {
        return;
    }
    let (number_piece, unit_piece) =
        (|digits: &str| Piece::Number(digits.to_owned()), |unit: &str| Piece::Name(unit.to_owned()));
    match smaller_part(unit).filter(|(_, whole)| digits.parse().is_ok_and(|part: f64| part < *whole)) {
        Some((smaller, _)) if digits.len() == 1 && factors.len() == 2 => {
            let alternative = node.replace(
                own,
                [unit_piece(unit), Piece::Space, number_piece(digits), Piece::Space, unit_piece(smaller)],
            );
            if unit == "ft" && matches!(digits, "2" | "3") {
                found
                    .add(node, Treatment::Note, span)
                    .also_fallback()
                    .saying(format!("`{name}` is `{unit}^{digits}` here"))
                    .or(alternative.meaning("feet and inches"));
            } else {
                found.add(node, Treatment::Replace, span).with_note().or(alternative);
            }
        }
        None if digits.len() > 1 && node.names().is_unit(name) && !"VKM".contains(unit) => {
            let decimal = [number_piece(&format!("{}.{digits}", node.digits(number))), Piece::Space, unit_piece(unit)];
            let power = [Piece::Space, unit_piece(unit), Piece::Caret, number_piece(digits)];
            let remark = format!("`{}` would be `{unit}` to the power {digits}", node.quote(span));
            let ambiguity = found.add(node, Treatment::Refuse, span).saying(remark);
            ambiguity
                .or(node.replace(span, decimal).meaning("a decimal"))
                .or(node.replace(own, power).meaning("the power"));
        }
        _ => {}
    }
}

/// `5 m 10`.
pub fn unit_left_out(node: &Node, found: &mut Ambiguities) {
    if let Kind::Mixed(parts) = &node.expr.kind
        && let Some(bare) = parts.iter().find(|part| measure(part).is_none())
    {
        let remark = "this number is not joined to what is before it; put an operator before it, or a unit after it";
        found.add(node, Treatment::Refuse, bare.span).saying(remark);
    }
}

/// `6'` and `10″`, with no degrees before them.
pub fn marks(node: &Node, found: &mut Ambiguities) {
    let (mark, span) = (node.of(node.expr), node.expr.span);
    if mark == "′" && node.after(span).starts_with('′') {
        let both = Span::new(span.start(), span.end() + mark.len());
        found.add(node, Treatment::Replace, both).or(node.rename(both, "″"));
    }
    let meant = match mark {
        "'" | "′" => "ft",
        // `in` reads better, but before a name it could be a conversion.
        "''" | "″" if node.following().starts_with(char::is_alphabetic) => "inch",
        "''" | "″" => "in",
        _ => return,
    };
    let is_degrees = |unit: &Expr| matches!(node.of(unit), "°" | "deg");
    let is_angle = matches!(node.path.iter().rev().nth(1).map(|above| &above.kind),
        Some(Kind::Mixed(parts)) if parts.iter().take(8).filter_map(unit_of).any(is_degrees));
    if !is_angle {
        let treatment =
            if node.amount().is_some() && !node.setting.converts() { Treatment::Note } else { Treatment::Fallback };
        let alternative = node.replace(span, [Piece::Space, Piece::Name(meant.to_owned())]).meaning("feet and inches");
        let ambiguity = found.add(node, treatment, span).also_fallback().grouped_by("marks");
        ambiguity.saying(format!("`{mark}` is a part of a degree here")).or(alternative);
    }
}

/// `46°13.4'S` and `45°N`. South and west are negative.
pub fn compass_point(node: &Node, found: &mut Ambiguities) {
    let (name, own) = (node.of(node.expr), node.expr.span);
    let (letter, has_sign) = name.strip_prefix('°').map_or((name, false), |letter| (letter, true));
    if !matches!(letter, "N" | "S" | "E" | "W") || node.is_variable(name) || !node.names().is_built_in(name) {
        return;
    }
    let Some((factors, index)) =
        node.in_phrase().filter(|(factors, index)| index + 1 == factors.len() && factors[*index].join == Join::Space)
    else {
        return;
    };
    let whole = node.path.iter().rev().take(2).rfind(|above| matches!(above.kind, Kind::Mixed(_) | Kind::Phrase(_)));
    let Some(whole) = whole.filter(|whole| whole.span.end() == own.end() && whole.is_measurement()) else { return };
    let first_unit =
        unit_of(if let Kind::Mixed(parts) = &whole.kind { &parts[0] } else { whole }).map(|unit| node.of(unit));
    if if has_sign { index == 1 } else { index == 2 && first_unit == Some("°") } {
        let unit = Vec::from_iter(has_sign.then(|| Piece::Name("°".to_owned())));
        let mut alternative =
            node.replace(if has_sign { own } else { Span::new(factors[1].expr.span.end(), own.end()) }, unit);
        if matches!(letter, "S" | "W") {
            alternative = alternative.and(node.insert(whole.span.start(), [Piece::Operator(Operator::Subtract)]));
        }
        found
            .add(node, Treatment::Replace, whole.span)
            .with_note()
            .or(alternative.meaning("north and east are positive"));
    }
}

/// `6ft-2in` and `5' - 10"`.
pub fn dash_before_inches(node: &Node, found: &mut Ambiguities) {
    for operation in node.operations().filter(|operation| operation.operator == Operator::Subtract) {
        let (feet, inches) = (last_leaf(operation.left), first_operand(operation.right));
        let Some(unit) = unit_of(inches).filter(|unit| matches!(node.of(unit), "in" | "inch" | "inches")) else {
            continue;
        };
        let has_marks = [feet, unit].iter().all(|mark| node.text(mark.span).starts_with(['\'', '’', '′', '"', '”']));
        if FEET.contains(&node.of(feet))
            && (has_marks || node.is_tight(operation.gap))
            && node.decimal(first_leaf(inches)).is_none_or(|number| number < 12.0)
        {
            let span = operation.left.span.to(inches.span);
            let alternative = node.replace(operation.gap, [Piece::Space]).meaning("feet and inches");
            found
                .add(node, Treatment::Note, span)
                .saying(format!("`{}` is a subtraction", node.quote(span)))
                .or(alternative);
        }
    }
}

/// `90m -> h`, `1 h 30 m` and `-> h, m`. Any other `m` is the metre, and the minute is only a hint.
pub fn minutes(node: &Node, found: &mut Ambiguities) {
    if !node.setting.has_failed || !node.is_built_in(node.expr, &["m"]) {
        return;
    }
    let is_whole_unit = match node.in_phrase() {
        Some((factors, _)) => node.amount().is_some() && factors.len() == 2,
        None => node.is_unit_text && node.path.len() <= 2,
    };
    if !is_whole_unit {
        return;
    }
    let is_duration = follows_hours(node) || node.touches_amount() && !has_other_length(node);
    let treatment = if is_duration { Treatment::Fallback } else { Treatment::Hint };
    let alternative = node.rename(node.expr.span, "min").meaning("minutes").of_kind("time");
    found.add(node, treatment, node.expr.span).grouped_by("m").or(alternative);
}

/// Whether this node is in a value in parts, or in a list of units, that has hours or days before it.
fn follows_hours(node: &Node) -> bool {
    let is_hours = |unit: &Expr| {
        unit.span.end() <= node.expr.span.start() && node.names().is_unit_among(node.of(unit), &["h", "d"])
    };
    match node.path.iter().rev().nth(1).map(|above| &above.kind) {
        Some(Kind::Mixed(parts)) => parts.iter().filter_map(unit_of).any(is_hours),
        _ => {
            let has_hours = || node.setting.any_name(|name| node.names().is_unit_among(name, &["h", "d"]));
            is_later_unit_of_list(node) && has_hours()
        }
    }
}

/// Whether this node is in a list of units, and not the first: the `m` of `-> h, m`.
fn is_later_unit_of_list(node: &Node) -> bool {
    node.is_in_target() && node.before(node.expr.span).trim_end().ends_with(',')
}

/// Whether the input has a length that is no `m` touching its number, as `10m / 2s -> m/s` has.
fn has_other_length(node: &Node) -> bool {
    let is_length = |unit: Unit| unit.dimension().is("length");
    let is_other_length =
        |name: &str| name != "m" && node.names().find_unit(name).ok().flatten().is_some_and(is_length);
    let is_metre = |m: &Node| !m.touches_amount() || m.in_phrase().is_none_or(|(factors, _)| factors.len() > 2);
    node.setting.any_name(is_other_length) || node.setting.any_use_of("m", |m| is_metre(m) && !is_later_unit_of_list(m))
}

/// `1:30` without a unit.
pub fn clock(node: &Node, found: &mut Ambiguities) {
    let (Kind::Clock(parts, meaning), span) = (&node.expr.kind, node.expr.span) else { return };
    let has_unit = node.in_phrase().is_some_and(|(factors, index)| index == 0 && factors[1].join == Join::Space);
    let ([first, second], false) = (&parts[..], has_unit) else { return };
    let ambiguity = found.add(node, Treatment::Fallback, span);
    if *meaning == Clock::Open {
        ambiguity.or(node.append(span, "h").meaning("hours and minutes"));
        ambiguity.or(node.append(span, "min").meaning("minutes and seconds"));
    }
    if node.outer_unit().is_none() || !node.path.is_empty() {
        let [first, second] = [first, second].map(|part| Piece::Number(node.digits(part).to_owned()));
        ambiguity.or(node
            .replace(span, [Piece::Group(vec![first, Piece::Operator(Operator::Divide), second])])
            .meaning("a ratio"));
    }
}
