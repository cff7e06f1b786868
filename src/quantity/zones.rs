//! Turns the name of a time zone into a zone. A name may be an IANA name, an abbreviation or an offset. An abbreviation
//! that several zones share, such as `IST`, is refused. The catalog's `data/words/zones.tsv` lists the abbreviations.

use jiff::Timestamp;
use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};

use super::Context;
use crate::catalog::words::{Row, ZONES};
use crate::error::{Error, Result, excerpt};

/// Tells whether `name` is an abbreviation, or an offset such as `UTC+8`.
pub fn is_short_zone(name: &str) -> bool {
    offset_from_utc(name).is_some() || ZONES.has(name)
}

/// Reads an offset such as `UTC+8` or `GMT-5:30`. A plus sign means east of Greenwich.
fn offset_from_utc(name: &str) -> Option<Offset> {
    let name = name.replace(' ', "").replace('−', "-").to_ascii_uppercase();
    let signed = name.strip_prefix("UTC").or_else(|| name.strip_prefix("GMT"))?;
    let digits = signed
        .strip_prefix(['+', '-'])
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b':'))?;
    let (hours, minutes) = digits
        .split_once(':')
        .unwrap_or_else(|| if digits.len() > 2 { digits.split_at(digits.len() - 2) } else { (digits, "0") });
    let seconds = i32::from(hours.parse::<u8>().ok()?) * 3600
        + i32::from(minutes.parse::<u8>().ok().filter(|minutes| *minutes < 60)?) * 60;
    Offset::from_seconds(if signed.starts_with('-') { -seconds } else { seconds }).ok()
}

pub(super) fn local_zone(context: &Context) -> TimeZone {
    if let Some(given) = &context.clock.zone {
        return given.clone();
    }
    TimeZone::try_system().unwrap_or_else(|_| {
        if let Some(name) = std::env::var("TZ").ok().filter(|name| !name.is_empty()) {
            context.note(format!("`TZ={}` names no time zone, so local time is taken as UTC", excerpt(&name)));
        }
        TimeZone::UTC
    })
}

/// Returns the zone that `name` means around the time `at`. The name is like `UTC`, `local`, `EST`, `Europe/Paris` or
/// `+05:30`.
pub(super) fn zone_named(context: &Context, name: &str, at: Timestamp) -> Result<TimeZone> {
    if let Some(row) = ZONES.row(name) {
        return abbreviated_zone(context, name, row, at);
    }
    let zone = match name {
        "UTC" | "utc" | "Z" => Ok(TimeZone::UTC),
        "local" => Ok(local_zone(context)),
        _ if let Some(offset) = offset_from_utc(name) => Ok(offset.to_time_zone()),
        // POSIX would read any other `XYZ+8` as eight hours west, so such a name is made to fail.
        _ if !name.contains('/') && name.contains(['+', '-']) && name.starts_with(char::is_alphabetic) => {
            TimeZone::get("")
        }
        _ => DateTimeParser::new().parse_time_zone(name),
    };
    zone.map_err(|_| {
        Error::name(format!("`{}` is not a time zone", excerpt(name))).with_help(
            "a date converts to `unix`, `UTC`, `local`, or a zone such as `\"Europe/Paris\"` or `\"+05:30\"`",
        )
    })
}

/// Returns the zone for the abbreviation `name`, which has this `row` in `zones.tsv`, around the time `at`.
fn abbreviated_zone(context: &Context, name: &str, row: Row, at: Timestamp) -> Result<TimeZone> {
    let place = row.column(3);
    // An abbreviation that several zones share has no offset.
    let Ok(minutes) = row.column(2).parse::<i32>() else {
        let error = Error::ambiguous(format!("`{name}` names more than one time zone: {place}"));
        return Err(error.with_help("write the zone in square brackets after a time, or in quotes as a target"));
    };
    let offset = Offset::from_seconds(minutes * 60).unwrap_or(Offset::UTC);
    let on_that_day = TimeZone::get(place).map_or(offset, |zone| zone.to_offset(at));
    if on_that_day == offset {
        return Ok(offset.to_time_zone());
    }
    if row.column(4) == "follows-summer" {
        context.note(format!("`{name}` is taken with its summer time, UTC{on_that_day}"));
        return Ok(on_that_day.to_time_zone());
    }
    context.note(format!("`{name}` is UTC{offset}, but on that day the clocks of {place} are at UTC{on_that_day}"));
    Ok(offset.to_time_zone())
}
