//! Rules on dates and times of day.

use crate::quantity::Moment;
use crate::reading::site::{Joint, Offers, Site, measure};
use crate::reading::{Policy, Stance};
use crate::syntax::{Kind, Names, Operator, Piece};

/// `now` and `today`. In a function they are read at each call.
pub fn present(site: &Site, offers: &mut Offers) {
    let (name, is_free) = match &site.expr.kind {
        Kind::Call { name, arguments } if arguments.is_empty() => {
            (site.text(*name), !site.names().is_function(site.text(*name)))
        }
        _ => (site.of(site.expr), matches!(site.of(site.expr), "now" | "today") && site.is_unknown(site.expr)),
    };
    if matches!(name, "now" | "today")
        && !site.is_unit_text
        && site.setting.parameters.is_empty()
        && site.amount().is_none()
        && is_free
        && site.setting.surroundings.policy != Policy::Saved
        && let Some(moment) = Moment::named(name)
    {
        offers
            .add(site, Stance::Replace, site.expr.span)
            .or(site.replace(site.expr.span, [Piece::Date(moment.to_string())]));
    }
}

/// `12/25/2026` and `2026-1-5`.
pub fn loose_date(site: &Site, offers: &mut Offers) {
    let is_in_date = |joint: Joint| matches!(joint.left.kind, Kind::Number) && site.is_tight(joint.gap);
    if site.joints().take(3).filter(|joint| is_in_date(*joint)).count() != 2 {
        return;
    }
    let text = site.digits(site.expr);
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
        offers.add(site, Stance::Note, site.expr.span).saying(remark);
    }
}

/// `5pm - 9am`.
pub fn time_of_day(site: &Site, offers: &mut Offers) {
    let halved = |expr| match measure(expr)? {
        (time, [half]) if site.is_built_in(&half.expr, &["am", "pm"]) => Some((time, site.of(&half.expr))),
        _ => None,
    };
    for joint in site.joints().filter(|joint| joint.operator == Operator::Subtract) {
        // Picometres alone are an everyday thing.
        if let Some((end, start)) =
            halved(joint.left).zip(halved(joint.right)).filter(|(end, start)| end.1 == "am" || start.1 == "am")
        {
            let span = joint.left.span.to(joint.right.span);
            let place = offers.add(site, Stance::Note, span).saying("`am` and `pm` are attometres and picometres");
            if let [Some(end), Some(start)] = [end, start].map(|(time, half)| since_midnight(site.digits(time), half)) {
                let times = site.replace(joint.left.span, end).and(site.replace(joint.right.span, start));
                place.or(times.and(site.operate(joint.gap, Operator::Subtract)).meaning("times of day"));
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
