//! Turns the name of a time zone into a zone. A name may be an IANA name, an abbreviation or an offset. An abbreviation
//! that several zones share, such as `IST`, is refused.

use jiff::Timestamp;
use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};

use super::Context;
use crate::error::{Error, Result, excerpt};

/// Each row has an abbreviation, its minutes east of UTC, and a place that uses it.
const ABBREVIATIONS: [(&str, i32, &str); 33] = [
    ("HST", -600, "Pacific/Honolulu"),
    ("AKST", -540, "America/Anchorage"),
    ("AKDT", -480, "America/Anchorage"),
    ("PST", -480, "America/Los_Angeles"),
    ("PDT", -420, "America/Los_Angeles"),
    ("MST", -420, "America/Denver"),
    ("MDT", -360, "America/Denver"),
    ("CDT", -300, "America/Chicago"),
    ("EST", -300, "America/New_York"),
    ("EDT", -240, "America/New_York"),
    ("BRT", -180, "America/Sao_Paulo"),
    ("WET", 0, "Europe/Lisbon"),
    ("WEST", 60, "Europe/Lisbon"),
    ("WAT", 60, "Africa/Lagos"),
    ("CET", 60, "Europe/Paris"),
    ("CEST", 120, "Europe/Paris"),
    ("SAST", 120, "Africa/Johannesburg"),
    ("EET", 120, "Europe/Athens"),
    ("EEST", 180, "Europe/Athens"),
    ("EAT", 180, "Africa/Nairobi"),
    ("MSK", 180, "Europe/Moscow"),
    ("PKT", 300, "Asia/Karachi"),
    ("AWST", 480, "Australia/Perth"),
    ("SGT", 480, "Asia/Singapore"),
    ("HKT", 480, "Asia/Hong_Kong"),
    ("JST", 540, "Asia/Tokyo"),
    ("KST", 540, "Asia/Seoul"),
    ("ACST", 570, "Australia/Adelaide"),
    ("ACDT", 630, "Australia/Adelaide"),
    ("AEST", 600, "Australia/Sydney"),
    ("AEDT", 660, "Australia/Sydney"),
    ("NZST", 720, "Pacific/Auckland"),
    ("NZDT", 780, "Pacific/Auckland"),
];

fn places_of_shared(abbreviation: &str) -> Option<&'static str> {
    Some(match abbreviation {
        "IST" => "Asia/Kolkata, Europe/Dublin or Asia/Jerusalem",
        "CST" => "America/Chicago, Asia/Shanghai or America/Havana",
        "BST" => "Europe/London or Asia/Dhaka",
        "AST" => "America/Halifax or Asia/Riyadh",
        "GST" => "Asia/Dubai or Atlantic/South_Georgia",
        "SST" => "Asia/Singapore or Pacific/Pago_Pago",
        _ => return None,
    })
}

/// Tells whether `name` is an abbreviation, or an offset such as `UTC+8`.
pub fn is_short_zone(name: &str) -> bool {
    offset_from_utc(name).is_some()
        || places_of_shared(name).is_some()
        || ABBREVIATIONS.iter().any(|(abbreviation, ..)| *abbreviation == name)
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
    if let Some(places) = places_of_shared(name) {
        let error = Error::ambiguous(format!("`{name}` names more than one time zone: {places}"));
        return Err(error.with_help("write the zone in square brackets after a time, or in quotes as a target"));
    }
    if let Some((_, minutes, place)) = ABBREVIATIONS.iter().find(|(abbreviation, ..)| *abbreviation == name) {
        let offset = Offset::from_seconds(minutes * 60).unwrap_or(Offset::UTC);
        if let Some(there) = TimeZone::get(place).ok().map(|zone| zone.to_offset(at)).filter(|there| *there != offset) {
            // These three are also the names of whole zones, with their summer time.
            if matches!(name, "WET" | "CET" | "EET") {
                context.note(format!("`{name}` is taken with its summer time, UTC{there}"));
                return Ok(there.to_time_zone());
            }
            context.note(format!("`{name}` is UTC{offset}, but on that day the clocks of {place} are at UTC{there}"));
        }
        return Ok(offset.to_time_zone());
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
        Error::name(format!("`{}` is no time zone", excerpt(name))).with_help(
            "a date converts to `unix`, `UTC`, `local`, or a zone such as `\"Europe/Paris\"` or `\"+05:30\"`",
        )
    })
}
