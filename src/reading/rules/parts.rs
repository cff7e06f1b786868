//! Rules on values in several parts: feet and inches, hours and minutes, degrees and minutes.

use crate::error::Span;
use crate::reading::Stance;
use crate::reading::site::{Offers, Site, first_leaf, first_operand, last_leaf, measure};
use crate::syntax::{Clock, Expr, FEET, Join, Kind, Names, Operator, Piece, runs, smaller_part};
use crate::unit::Unit;

/// The one unit of `5 ft`.
fn unit_of(part: &Expr) -> Option<&Expr> {
    measure(part).map(|(_, units)| &units[0].expr)
}

/// `1h5`, `5ft2` and `1m80`, whose digits may be a power.
pub fn run_on_parts(site: &Site, offers: &mut Offers) {
    let (name, own) = (site.of(site.expr), site.expr.span);
    if !name.ends_with(|c: char| c.is_ascii_digit()) || !matches!(site.expr.kind, Kind::UnitName) {
        return;
    }
    let (Some(number), Some((factors, _))) = (site.amount(), site.in_phrase()) else { return };
    let ([unit, digits], span) = (runs(name).try_into().unwrap_or([""; 2]), number.span.to(own));
    if !number.span.touches(own)
        || factors[1].expr.span != own
        || !site.names().is_built_in(name)
        || !site.names().is_unit(unit)
    {
        return;
    }
    let (number_piece, unit_piece) =
        (|digits: &str| Piece::Number(digits.to_owned()), |unit: &str| Piece::Name(unit.to_owned()));
    match smaller_part(unit).filter(|(_, whole)| digits.parse().is_ok_and(|part: f64| part < *whole)) {
        Some((smaller, _)) if digits.len() == 1 && factors.len() == 2 => {
            let rival = site.replace(
                own,
                [unit_piece(unit), Piece::Space, number_piece(digits), Piece::Space, unit_piece(smaller)],
            );
            if unit == "ft" && matches!(digits, "2" | "3") {
                offers
                    .add(site, Stance::Note, span)
                    .also_fallback()
                    .saying(format!("`{name}` is `{unit}^{digits}` here"))
                    .or(rival.meaning("feet and inches"));
            } else {
                offers.add(site, Stance::Replace, span).aloud().or(rival);
            }
        }
        None if digits.len() > 1 && site.names().is_unit(name) && !"VKM".contains(unit) => {
            let decimal = [number_piece(&format!("{}.{digits}", site.digits(number))), Piece::Space, unit_piece(unit)];
            let power = [Piece::Space, unit_piece(unit), Piece::Caret, number_piece(digits)];
            let remark = format!("`{}` would be `{unit}` to the power {digits}", site.quote(span));
            let place = offers.add(site, Stance::Refuse, span).saying(remark);
            place
                .or(site.replace(span, decimal).meaning("a decimal"))
                .or(site.replace(own, power).meaning("the power"));
        }
        _ => {}
    }
}

/// `5 m 10`.
pub fn unit_left_out(site: &Site, offers: &mut Offers) {
    if let Kind::Mixed(parts) = &site.expr.kind
        && let Some(bare) = parts.iter().find(|part| measure(part).is_none())
    {
        let remark = "this number is not joined to what is before it; put an operator before it, or a unit after it";
        offers.add(site, Stance::Refuse, bare.span).saying(remark);
    }
}

/// `6'` and `10″`, with no degrees before them.
pub fn marks(site: &Site, offers: &mut Offers) {
    let (mark, span) = (site.of(site.expr), site.expr.span);
    if mark == "′" && site.after(span).starts_with('′') {
        let both = Span::new(span.start(), span.end() + mark.len());
        offers.add(site, Stance::Replace, both).or(site.rename(both, "″"));
    }
    let meant = match mark {
        "'" | "′" => "ft",
        // `in` reads better, but before a name it could be a conversion.
        "''" | "″" if site.following().starts_with(char::is_alphabetic) => "inch",
        "''" | "″" => "in",
        _ => return,
    };
    let is_degrees = |unit: &Expr| matches!(site.of(unit), "°" | "deg");
    let is_angle = matches!(site.path.iter().rev().nth(1).map(|above| &above.kind),
        Some(Kind::Mixed(parts)) if parts.iter().take(8).filter_map(unit_of).any(is_degrees));
    if !is_angle {
        let stance = if site.amount().is_some() && !site.setting.converts() { Stance::Note } else { Stance::Fallback };
        let rival = site.replace(span, [Piece::Space, Piece::Name(meant.to_owned())]).meaning("feet and inches");
        let place = offers.add(site, stance, span).also_fallback().alike("marks");
        place.saying(format!("`{mark}` is a part of a degree here")).or(rival);
    }
}

/// `46°13.4'S` and `45°N`. South and west are negative.
pub fn compass_point(site: &Site, offers: &mut Offers) {
    let (name, own) = (site.of(site.expr), site.expr.span);
    let (letter, has_sign) = name.strip_prefix('°').map_or((name, false), |letter| (letter, true));
    if !matches!(letter, "N" | "S" | "E" | "W") || site.is_variable(name) || !site.names().is_built_in(name) {
        return;
    }
    let Some((factors, index)) =
        site.in_phrase().filter(|(factors, index)| index + 1 == factors.len() && factors[*index].join == Join::Space)
    else {
        return;
    };
    let whole = site.path.iter().rev().take(2).rfind(|above| matches!(above.kind, Kind::Mixed(_) | Kind::Phrase(_)));
    let Some(whole) = whole.filter(|whole| whole.span.end() == own.end() && whole.is_measurement()) else { return };
    let first_unit =
        unit_of(if let Kind::Mixed(parts) = &whole.kind { &parts[0] } else { whole }).map(|unit| site.of(unit));
    if if has_sign { index == 1 } else { index == 2 && first_unit == Some("°") } {
        let unit = Vec::from_iter(has_sign.then(|| Piece::Name("°".to_owned())));
        let mut rival =
            site.replace(if has_sign { own } else { Span::new(factors[1].expr.span.end(), own.end()) }, unit);
        if matches!(letter, "S" | "W") {
            rival = rival.and(site.insert(whole.span.start(), [Piece::Operator(Operator::Subtract)]));
        }
        offers.add(site, Stance::Replace, whole.span).aloud().or(rival.meaning("north and east are positive"));
    }
}

/// `6ft-2in` and `5' - 10"`.
pub fn dash_before_inches(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Subtract) {
        let (feet, inches) = (last_leaf(joint.left), first_operand(joint.right));
        let Some(unit) = unit_of(inches).filter(|unit| matches!(site.of(unit), "in" | "inch" | "inches")) else {
            continue;
        };
        let has_marks = [feet, unit].iter().all(|mark| site.text(mark.span).starts_with(['\'', '’', '′', '"', '”']));
        if FEET.contains(&site.of(feet))
            && (has_marks || site.is_tight(joint.gap))
            && site.decimal(first_leaf(inches)).is_none_or(|number| number < 12.0)
        {
            let span = joint.left.span.to(inches.span);
            let rival = site.replace(joint.gap, [Piece::Space]).meaning("feet and inches");
            offers.add(site, Stance::Note, span).saying(format!("`{}` is a subtraction", site.quote(span))).or(rival);
        }
    }
}

/// `90m -> h`, `1 h 30 m` and `-> h, m`. Any other `m` is the metre, and the minute is only a hint.
pub fn minutes(site: &Site, offers: &mut Offers) {
    if !site.setting.has_failed || !site.is_built_in(site.expr, &["m"]) {
        return;
    }
    let is_whole_unit = match site.in_phrase() {
        Some((factors, _)) => site.amount().is_some() && factors.len() == 2,
        None => site.is_unit_text && site.path.len() <= 2,
    };
    if !is_whole_unit {
        return;
    }
    let is_duration = follows_hours(site) || site.touches_amount() && !has_other_length(site);
    let stance = if is_duration { Stance::Fallback } else { Stance::Hint };
    let rival = site.rename(site.expr.span, "min").meaning("minutes").of_kind("time");
    offers.add(site, stance, site.expr.span).alike("m").or(rival);
}

/// Whether this node is in a value in parts, or in a list of units, that has hours or days before it.
fn follows_hours(site: &Site) -> bool {
    let is_hours = |unit: &Expr| {
        unit.span.end() <= site.expr.span.start() && site.names().is_unit_among(site.of(unit), &["h", "d"])
    };
    match site.path.iter().rev().nth(1).map(|above| &above.kind) {
        Some(Kind::Mixed(parts)) => parts.iter().filter_map(unit_of).any(is_hours),
        _ => {
            let has_hours = || site.setting.any_name(|name| site.names().is_unit_among(name, &["h", "d"]));
            is_later_unit_of_list(site) && has_hours()
        }
    }
}

/// Whether this node is in a list of units, and not the first: the `m` of `-> h, m`.
fn is_later_unit_of_list(site: &Site) -> bool {
    site.is_in_target() && site.before(site.expr.span).trim_end().ends_with(',')
}

/// Whether the input has a length that is no `m` touching its number, as `10m / 2s -> m/s` has.
fn has_other_length(site: &Site) -> bool {
    let is_length = |unit: Unit| unit.dimension().is("length");
    let is_other_length =
        |name: &str| name != "m" && site.names().find_unit(name).ok().flatten().is_some_and(is_length);
    let is_metre = |m: &Site| !m.touches_amount() || m.in_phrase().is_none_or(|(factors, _)| factors.len() > 2);
    site.setting.any_name(is_other_length)
        || site.setting.any_place_of("m", |m| is_metre(m) && !is_later_unit_of_list(m))
}

/// `1:30` without a unit.
pub fn clock(site: &Site, offers: &mut Offers) {
    let (Kind::Clock(parts, meaning), span) = (&site.expr.kind, site.expr.span) else { return };
    let has_unit = site.in_phrase().is_some_and(|(factors, index)| index == 0 && factors[1].join == Join::Space);
    let ([first, second], false) = (&parts[..], has_unit) else { return };
    let place = offers.add(site, Stance::Fallback, span);
    if *meaning == Clock::Open {
        place.or(site.append(span, "h").meaning("hours and minutes"));
        place.or(site.append(span, "min").meaning("minutes and seconds"));
    }
    if site.outer_unit().is_none() || !site.path.is_empty() {
        let [first, second] = [first, second].map(|part| Piece::Number(site.digits(part).to_owned()));
        place.or(site
            .replace(span, [Piece::Group(vec![first, Piece::Operator(Operator::Divide), second])])
            .meaning("a ratio"));
    }
}
