//! Rules on dates. Each is spelled out as a call of `date`, so a saved session keeps the value that it had.

use crate::error::Span;
use crate::names::Lookup;
use crate::quantity::Moment;
use crate::reading::place::Edit;
use crate::reading::site::{Offers, Site, measure};
use crate::reading::{Part, Rival, Stance};
use crate::syntax::{Lexeme, Lexer, Operator, is_name_part};

/// The length of `pattern`, in which `0` is any digit, if `text` starts with it.
fn matching(text: &str, pattern: &str) -> Option<usize> {
    let fits = |(own, wanted): (u8, u8)| own == wanted || wanted == b'0' && own.is_ascii_digit();
    (text.len() >= pattern.len() && text.bytes().zip(pattern.bytes()).all(fits)).then_some(pattern.len())
}

/// The length of the ISO 8601 date at the start of `text`, with any time and zone.
pub fn date_length(text: &str) -> Option<usize> {
    let any = |at: usize, patterns: &[&str]| patterns.iter().find_map(|pattern| matching(&text[at..], pattern));
    let mut end = matching(text, "0000-00-00")?;
    if let Some(time) = any(end, &["T00:00:00", " 00:00:00", "T00:00", " 00:00"]) {
        end += time;
        end += any(end, &[".0"]).map_or(0, |_| 1 + text[end + 1..].bytes().take_while(u8::is_ascii_digit).count());
        // An offset of only hours must not be the start of `+30 min`.
        let hours = any(end, &["+00", "-00"])
            .filter(|length| !text[end + length..].trim_start().starts_with(|c| is_name_part(c) || c == '.'));
        end += any(end, &["Z", "+00:00", "-00:00", "+0000", "-0000", " UTC", " GMT"]).or(hours).unwrap_or(0);
    }
    let zone = text[end..].strip_prefix('[').and_then(|rest| rest.bytes().take(40).position(|byte| byte == b']'));
    end += zone.map_or(0, |length| length + 2);
    (!text[end..].starts_with(|c| is_name_part(c) || c == '.' || c == ':')).then_some(end)
}

/// `2000-50-25` and `1000-10-10` are subtractions after all. `2026-13-01` is a date with a slip in it.
fn is_meant_as_date(typed: &str) -> bool {
    let (year, month, day) = (&typed[..4], &typed[5..7], &typed[8..10]);
    let is_round = year.ends_with("00") && !("1900"..="2100").contains(&year);
    typed.len() > 10
        || day <= "31"
            && (month <= "12" && (!is_round || month < "10" || day < "10") || year.starts_with("20") && month <= "31")
}

/// `2026-12-25` and `2026-03-01T08:00Z`.
pub fn date(text: &str, span: Span, part: Part, names: &Lookup, offers: &mut Offers) {
    if span.range().len() < 10
        || !text.as_bytes()[span.range()].windows(2).any(|pair| pair[1] == b'-' && pair[0].is_ascii_digit())
        || names.function("date").is_ok_and(|own| own.is_some())
    {
        return;
    }
    let mut lexer = Lexer::within(text, span);
    while let Some((lexeme, place)) = lexer.next() {
        let Some(length) = (lexeme == Lexeme::Number).then(|| date_length(&text[place.start()..span.end()])).flatten()
        else {
            continue;
        };
        let span = Span::new(place.start(), place.start() + length);
        let typed = &text[span.range()];
        if is_meant_as_date(typed) {
            let edits = vec![Edit { part, span, text: format!("date(\"{typed}\")") }];
            offers.add_typed(part, Stance::Correction, span, typed).or(Rival { edits, ..Rival::default() });
            lexer.skip_to(span.end());
        }
    }
}

/// `now` and `today`. In a function they are read at each call.
pub fn present(site: &Site, offers: &mut Offers) {
    let name = site.of(site.expr);
    if matches!(name, "now" | "today")
        && !site.is_unit_text
        && site.setting.parameters.is_empty()
        && site.amount().is_none()
        && site.is_unknown(site.expr)
        && site.names().function("date").is_ok_and(|own| own.is_none())
        && let Some(moment) = Moment::named(name)
    {
        offers
            .add(site, Stance::Spelling, site.expr.span)
            .or(site.replace(site.expr.span, format!("date(\"{moment}\")")));
    }
}

/// `12/25/2026` and `2026-1-5`.
pub fn loose_date(site: &Site, offers: &mut Offers) {
    let text = site.of(site.expr);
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
        offers.add(site, Stance::Noted, site.expr.span).saying(remark);
    }
}

/// `5pm - 9am`.
pub fn time_of_day(site: &Site, offers: &mut Offers) {
    let halved = |expr| match measure(expr)? {
        (time, [half]) if site.is_built_in(&half.expr, &["am", "pm"]) => Some((site.of(time), site.of(&half.expr))),
        _ => None,
    };
    for joint in site.joints().filter(|joint| joint.operator == Operator::Subtract) {
        let Some((end @ (_, end_half), start @ (_, start_half))) = halved(joint.left).zip(halved(joint.right)) else {
            continue;
        };
        // Picometres alone are an everyday thing.
        if end_half == "am" || start_half == "am" {
            let span = joint.left.span.to(joint.right.span);
            let place = offers.add(site, Stance::Noted, span).saying("`am` and `pm` are attometres and picometres");
            if let Some((end, start)) = since_midnight(end).zip(since_midnight(start)) {
                place.or(site.replace(span, format!("{end} - {start}")).meaning("times of day"));
            }
        }
    }
}

/// `17 h 30 min` for `5.30` and `pm`.
fn since_midnight((time, half): (&str, &str)) -> Option<String> {
    let (hour, minutes) = time.split_once('.').map_or((time, None), |(hour, minutes)| (hour, Some(minutes)));
    let hour = hour.parse::<u8>().ok().filter(|hour| (1..=12).contains(hour))? % 12 + if half == "pm" { 12 } else { 0 };
    match minutes {
        None => Some(format!("{hour} h")),
        Some(minutes) => (minutes.len() == 2 && minutes < "60").then(|| format!("{hour} h {minutes} min")),
    }
}
