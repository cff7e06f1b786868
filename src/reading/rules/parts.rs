//! Rules on values in several parts: feet and inches, hours and minutes, degrees and minutes.

use crate::error::excerpt;
use crate::reading::site::{Offers, Site, first_leaf, first_operand, last_leaf, measure};
use crate::reading::{Part, Stance};
use crate::syntax::{Expr, Join, Kind, Names, Operator};

const FEET: [&str; 6] = ["'", "’", "′", "ft", "foot", "feet"];
const INCH_MARKS: [&str; 3] = ["\"", "”", "’’"];

/// The unit that people leave out after `unit`, and how many of it make one.
fn smaller_part(unit: &str) -> Option<(&'static str, f64)> {
    Some(match unit {
        "h" | "hr" | "hrs" | "hour" | "hours" => ("min", 60.0),
        "min" => ("s", 60.0),
        "lb" | "lbs" => ("oz", 16.0),
        "st" | "stone" => ("lb", 14.0),
        "°" => ("′", 60.0),
        _ if FEET.contains(&unit) => ("inch", 12.0),
        _ => return None,
    })
}

/// The one unit of `5 ft`.
fn unit_of(part: &Expr) -> Option<&Expr> {
    measure(part).map(|(_, units)| &units[0].expr)
}

/// The other parts of the value that this node is a unit of.
fn is_beside(site: &Site, units: &[&str]) -> bool {
    let Some(Kind::Mixed(parts)) = site.path.iter().rev().nth(1).map(|above| &above.kind) else { return false };
    parts.iter().take(8).filter_map(unit_of).any(|unit| units.contains(&site.of(unit)))
}

/// `h30m` as `h`, `30`, `m`.
fn runs(name: &str) -> Vec<&str> {
    let is_digit = |at: usize| name.as_bytes()[at].is_ascii_digit();
    let cuts = (1..name.len()).filter(|&at| is_digit(at) != is_digit(at - 1));
    let ends: Vec<usize> = [0].into_iter().chain(cuts).chain([name.len()]).collect();
    ends.windows(2).map(|pair| &name[pair[0]..pair[1]]).collect()
}

/// `1h30`, `5ft10`, `1h30m` and `12°30'`, whose second number is in the name.
pub fn run_on_parts(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    if name.len() > 32 || !name.bytes().any(|byte| byte.is_ascii_digit()) || !matches!(site.expr.kind, Kind::UnitName) {
        return;
    }
    let (Some(number), Some((factors, _))) = (site.amount(), site.in_phrase()) else { return };
    let (mut pieces, span) = (runs(name), number.span.to(site.expr.span));
    let is_unit = |piece: &&str| site.names().is_unit(piece);
    if !site.names().is_built_in(name)
        || !pieces.iter().step_by(2).all(is_unit)
        || factors[1].expr.span != site.expr.span
    {
        return;
    }
    let rest = &site.source[site.expr.span.end()..];
    let has_decimals = rest.strip_prefix('.').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    if pieces.len() > 2 || has_decimals {
        if site.names().is_unit(name) && !has_decimals {
            return;
        }
        if pieces.iter().any(|piece| matches!(*piece, "d" | "h" | "s")) || is_beside(site, &["s"]) {
            pieces.iter_mut().filter(|piece| **piece == "m").for_each(|piece| *piece = "min");
        }
        offers.add(site, Stance::Spelling, span).or(site.replace(site.expr.span, pieces.join(" ")));
        return;
    }
    let (unit, digits, touches) = (pieces[0], pieces[1], number.span.touches(site.expr.span));
    let next = factors.get(2).filter(|next| next.join == Join::Space).map(|next| site.of(&next.expr));
    let is_named = next.is_some_and(|next| {
        ["in", "inch", "inches", "min", "oz", "s", "'", "’", "′"].contains(&next) || INCH_MARKS.contains(&next)
    });
    let Some((smaller, _)) =
        smaller_part(unit).filter(|(_, whole)| digits.parse().is_ok_and(|part: f64| part < *whole))
    else {
        if touches && digits.len() > 1 && site.names().is_unit(name) && !"VKM".contains(unit) {
            let decimal = site.replace(site.expr.span, format!(".{digits} {unit}")).meaning("a decimal");
            let power = site.replace(site.expr.span, format!(" {unit}^{digits}")).meaning("the power");
            let remark = format!("`{}` would be `{unit}` to the power {digits}", excerpt(site.text(span)));
            offers.add(site, Stance::Refusal, span).saying(remark).or(decimal).or(power);
        }
        return;
    };
    let is_last = factors.len() == 2 || digits.len() > 1 && next.is_none();
    let is_power = digits.len() == 1 && (!touches || unit == "ft" && matches!(digits, "2" | "3"));
    let rival = site.replace(
        site.expr.span,
        format!("{unit} {digits}{}", if is_named { String::new() } else { format!(" {smaller}") }),
    );
    if is_named && (touches || digits.len() > 1) || is_last && !is_power && factors.len() == 2 {
        let place = offers.add(site, Stance::Correction, span).or(rival);
        if !is_named && digits.len() == 1 {
            place.aloud();
        }
    } else if is_last && !is_power {
        let all = number.span.to(site.expr.span);
        offers
            .add(site, Stance::Correction, span)
            .or(site.insert(all.start(), "(").and(rival).and(site.insert(all.end(), ")")));
    } else if is_last && touches {
        let remark = format!("`{name}` is `{unit}^{digits}` here");
        offers.add(site, Stance::Noted, span).saying(remark).or(rival.meaning("feet and inches"));
    }
}

/// `5 ft 10`, `5'10` and `1h 30m`.
pub fn unit_left_out(site: &Site, offers: &mut Offers) {
    let Kind::Mixed(parts) = &site.expr.kind else { return };
    for pair in parts.windows(2) {
        let unit = unit_of(&pair[0]).map(|unit| site.of(unit));
        if measure(&pair[1]).is_some() {
            continue;
        }
        let has_degrees = parts.iter().filter_map(unit_of).any(|unit| site.of(unit) == "°");
        let smaller = match unit {
            Some("'" | "’" | "′") if has_degrees => Some(("″", 60.0)),
            _ => unit.and_then(smaller_part),
        };
        let fits = |(_, whole): &(&str, f64)| site.decimal(&pair[1]).is_none_or(|part| part < *whole);
        let span = pair[0].span.to(pair[1].span);
        match smaller.filter(fits) {
            Some((smaller, _)) => {
                let rival = site.insert(
                    span.end(),
                    if smaller == "inch" && unit.is_some_and(|unit| unit.len() != 2) {
                        "\"".to_owned()
                    } else {
                        format!(" {smaller}")
                    },
                );
                offers.add(site, Stance::Spelling, span).or(rival);
            }
            None => {
                offers.add(site, Stance::Refusal, pair[1].span).saying(
                    "this number is not joined to what is before it; put an operator before it, or a unit after it",
                );
            }
        }
    }
}

/// `5'10"`, `3/8"` and `12°30'15"`.
pub fn marks(site: &Site, offers: &mut Offers) {
    let (mark, span) = (site.of(site.expr), site.expr.span);
    let is_inch = INCH_MARKS.contains(&mark);
    if !is_inch && !matches!(mark, "'" | "’" | "′" | "''" | "″") {
        return;
    }
    let is_angle = is_beside(site, &["°", "deg"]);
    let (stance, meant) = match mark {
        _ if is_inch && is_angle => (Stance::Spelling, "″"),
        _ if is_inch => (Stance::Spelling, " inch"),
        "’" if is_angle => (Stance::Spelling, "′"),
        "’" => (Stance::Spelling, " ft"),
        "'" | "′" if !is_angle && is_beside(site, &["inch", "in", "\"", "”"]) => (Stance::Spelling, " ft"),
        _ if is_angle => return,
        "'" | "′" => (Stance::Fallback, " ft"),
        _ => (Stance::Fallback, " inch"),
    };
    // `in` reads better, but before a name it could be a conversion.
    let is_before_name = site.following().starts_with(char::is_alphabetic);
    let rival = site.replace(span, if meant == " inch" && !is_before_name { " in" } else { meant });
    if stance == Stance::Spelling {
        offers.add(site, stance, span).or(rival);
    } else {
        let stance = if site.amount().is_some() && !site.setting.converts() { Stance::Noted } else { stance };
        let remark = format!("`{mark}` is a part of a degree here");
        offers.add(site, stance, span).alike("marks").saying(remark).or(rival.meaning("feet and inches"));
    }
}

/// `5'-10"` and `6ft-2in`.
pub fn dash_before_inches(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| joint.operator == Operator::Subtract) {
        let (feet, inches) = (site.of(last_leaf(joint.left)), first_operand(joint.right));
        if !FEET.contains(&feet) || site.decimal(first_leaf(inches)).is_some_and(|number| number >= 12.0) {
            continue;
        }
        let unit = unit_of(inches).map(|unit| site.of(unit));
        let (span, rival) = (joint.left.span.to(inches.span), site.replace(joint.gap, " ").meaning("feet and inches"));
        let has_marks = feet.chars().count() == 1 && unit.is_some_and(|unit| INCH_MARKS.contains(&unit));
        if has_marks && site.is_tight(joint.gap) {
            offers.add(site, Stance::Spelling, span).or(rival);
        } else if has_marks {
            // Drawings have `5' - 10"`, and so has arithmetic. Without the marks, the next branch gives it its note.
            let subtraction = site.replace(last_leaf(joint.left).span, "ft").and(site.replace(joint.gap, "-"));
            offers.add(site, Stance::Spelling, span).or(subtraction.and(site.replace(last_leaf(inches).span, "in")));
        } else if site.is_tight(joint.gap) && unit.is_some_and(|unit| matches!(unit, "in" | "inch" | "inches")) {
            offers
                .add(site, Stance::Noted, span)
                .saying(format!("`{}` is a subtraction", excerpt(site.text(span))))
                .or(rival);
        }
    }
}

/// `m` in `1h 30m` and `90 m -> h`.
pub fn minutes(site: &Site, offers: &mut Offers) {
    const HOURS: [&str; 8] = ["h", "hr", "hrs", "hour", "hours", "d", "day", "days"];
    if site.of(site.expr) != "m" || !site.is_built_in(site.expr, &["m"]) {
        return;
    }
    let touches = site.amount().is_some_and(|number| number.span.touches(site.expr.span));
    let rival = site.replace(site.expr.span, "min").meaning("minutes");
    if is_beside(site, &HOURS) || touches && is_beside(site, &["s"]) {
        offers.add(site, Stance::Spelling, site.expr.span).or(rival);
        return;
    }
    if !site.setting.has_failed {
        return;
    }
    let has_hours = site.setting.any_name(|name| HOURS.contains(&name));
    let is_alone = site.in_phrase().is_none_or(|(factors, _)| factors.len() == 2);
    let is_likely = match site.amount() {
        Some(_) => is_alone && (touches || has_hours || site.setting.converts()),
        None => {
            site.is_unit_text
                && site.in_phrase().is_none()
                && (has_hours && site.path.len() <= 2 || site.part == Part::From)
        }
    };
    if is_likely {
        offers.add(site, Stance::Fallback, site.expr.span).or(rival);
    }
}

/// `1:30:00` and `5:30 min/km`.
pub fn clock(site: &Site, offers: &mut Offers) {
    if !matches!(site.expr.kind, Kind::Clock) {
        return;
    }
    let (span, parts) = (site.expr.span, site.of(site.expr).split(':').collect::<Vec<_>>());
    let is_sixtieth = |part: &&str| part.split('.').next().is_some_and(|whole| whole.len() == 2 && whole < "60");
    let is_clock = parts[0].bytes().all(|byte| byte.is_ascii_digit()) && parts[1..].iter().all(is_sixtieth);
    let unit = site.in_phrase().filter(|(_, index)| *index == 0).and_then(|(factors, _)| factors.get(1));
    let unit = unit.filter(|unit| unit.join == Join::Space).map(|unit| &unit.expr);
    let counts =
        |symbols: &[&str]| unit.is_some_and(|unit| site.is_unit_where(unit, |unit| symbols.contains(&&*unit.symbol)));
    let in_unit = |unit: &str| match parts[..] {
        [whole, first, second] => site.replace(span, format!("({whole} + {first}/60 + {second}/3600){unit}")),
        _ => site.replace(span, format!("({} + {}/60){unit}", parts[0], parts[1])),
    };
    let has_outer_unit = site.setting.outer_unit.is_some() && site.path.is_empty();
    match parts[..] {
        [hours, minutes, seconds] if is_clock && unit.is_none() => {
            let rival = if site.path.is_empty() {
                site.replace(span, format!("{hours} h {minutes} min {seconds} s"))
            } else {
                in_unit(" h")
            };
            offers.add(site, Stance::Spelling, span).or(rival);
        }
        [_, _, _] if is_clock && counts(&["h", "deg"]) => {
            offers.add(site, Stance::Spelling, span).or(in_unit(""));
        }
        [_, _] if is_clock && counts(&["h", "min", "deg"]) => {
            offers.add(site, Stance::Spelling, span).or(in_unit(""));
        }
        [first, second] => {
            let place = offers.add(site, Stance::Fallback, span);
            if is_clock && unit.is_none() {
                place.or(site.insert(span.end(), " h").meaning("hours and minutes"));
                place.or(site.insert(span.end(), " min").meaning("minutes and seconds"));
            }
            if unit.is_none() && !has_outer_unit {
                place.or(site.replace(span, format!("({first}/{second})")).meaning("a ratio"));
            }
        }
        _ => {}
    }
}

/// `1-02:03:04`.
pub fn days_and_clock(site: &Site, offers: &mut Offers) {
    for joint in site.joints().filter(|joint| site.is_hyphen(*joint) && matches!(joint.right.kind, Kind::Clock)) {
        let days = last_leaf(joint.left);
        if site.whole(days).is_some() && site.of(joint.right).matches(':').count() == 2 {
            let span = days.span.to(joint.right.span);
            offers.add(site, Stance::Spelling, span).or(site.bracket(span).and(site.replace(joint.gap, " d + ")));
        }
    }
}
