//! Dates and times. A [`Moment`] is read from text, moved by a duration, subtracted from another, or shown in another
//! zone. The `jiff` crate does the calendar's arithmetic, and this module decides what a missing zone or an unclear
//! month means.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::{DateTimeParser, Pieces};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use super::zones::{is_short_zone, local_zone, zone_named};
use super::{Clock, Context, DateOrder, Layout, NumericDate, Operand, Quantity, express, in_words};
use crate::error::{Error, Result, excerpt};
use crate::number::{Real, Rounding};
use crate::unit::{History, NamedUnit};

const NANOSECONDS: i64 = 1_000_000_000;

#[derive(Clone, Debug)]
pub enum Moment {
    Day(Date),
    /// This is a date and a time of day, in no known zone.
    Civil(DateTime),
    Zoned(Rc<ZonedDateTime>),
}

fn out_of_range<E>(_: E) -> Error {
    Error::domain("the date is outside the years -9999 to 9999")
}

impl From<ZonedDateTime> for Moment {
    fn from(zoned: ZonedDateTime) -> Self {
        Self::Zoned(Rc::new(zoned))
    }
}

/// Rewrites `text` in the form of ISO 8601. A month's name becomes its number, the day gets two digits, and `am` or
/// `pm` becomes the hour of a 24-hour clock.
fn as_iso(text: &str) -> String {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let month = |word: &str| Some(MONTHS.iter().position(|month| word.to_lowercase().starts_with(month))? + 1);
    let text = if text.split('-').nth(1).and_then(month).is_some() {
        text.replacen('-', " ", 2)
    } else {
        text.replacen(", ", " ", 1)
    };
    let mut words: Vec<String> = text.split(' ').map(str::to_owned).collect();
    if let [first, second, year, ..] = &words[..]
        && let Some((month, day)) = month(second).zip(Some(first)).or(month(first).zip(Some(second)))
    {
        let day = format!("{year}-{month:02}-{day:0>2}");
        words.splice(..3, [day]);
    }
    let text = words.join(" ").replace(" [", "[");
    let Some((day, (hour, rest))) = text.split_once(' ').and_then(|(day, time)| Some((day, time.split_once(':')?)))
    else {
        return text;
    };
    let Ok(hour) = hour.parse::<u8>() else { return text };
    let (minutes, after) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(rest.len()));
    let (mark, zone) = after.trim_start().split_at_checked(2).unwrap_or_default();
    match ["am", "pm"].iter().position(|half| mark.eq_ignore_ascii_case(half)).filter(|_| (1..=12).contains(&hour)) {
        Some(half) => format!("{day} {:02}:{minutes}{zone}", usize::from(hour % 12) + 12 * half),
        None => format!("{day} {hour:02}:{rest}"),
    }
}

impl Moment {
    /// Reads a date in ISO 8601, or as people write it: `14 Feb 2020`, `17.04.2030`, `2019-01-09 4:24 EST`.
    pub fn read(context: &Context, text: &str) -> Result<Self> {
        Self::read_in(context, text, &DateOrder::ALL)
    }

    /// Reads a date as [`Self::read`] does, where a date in numbers is known to be in one of `orders`.
    pub fn read_in(context: &Context, text: &str, orders: &[DateOrder]) -> Result<Self> {
        // An ISO date goes straight to the ISO parser, which says best what is wrong with it.
        let is_iso = matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, b'0'..=b'9', ..]);
        match NumericDate::new(text).filter(|_| !is_iso) {
            Some(date) => Self::read_spelled(context, &date.with_iso_day(orders)?),
            None => Self::read_spelled(context, text),
        }
    }

    /// Reads a date whose text leaves no doubt about which part is the month.
    fn read_spelled(context: &Context, text: &str) -> Result<Self> {
        if let Some((civil, name)) = text.rsplit_once(' ').filter(|(_, name)| is_short_zone(name)) {
            let civil = Self::parse(&as_iso(civil))?;
            let zone = zone_named(context, name, civil.placed(&TimeZone::UTC)?.timestamp())?;
            return civil.placed(&zone).map(Self::from);
        }
        let moment = Self::parse(&as_iso(text))?;
        // `14 Feb 2020 10:00-11:00` looks like a range of times, but its end is read as an offset.
        let is_iso = text.as_bytes().get(4) == Some(&b'-');
        let ends_in_time = text.rsplit_once('-').is_some_and(|(_, end)| end.contains(':') && !end.contains(' '));
        if ends_in_time && !is_iso {
            context.note(format!("the end of `{}` is read as an offset from UTC, not as a second time", excerpt(text)));
        }
        Ok(moment)
    }

    /// Parses ISO 8601, which may end with the name of a zone in square brackets.
    fn parse(text: &str) -> Result<Self> {
        let invalid = |cause: jiff::Error| {
            let cause = cause.to_string();
            Error::domain(format!("`{}` is not a valid date", excerpt(text)))
                .with_help(cause.rsplit(": ").next().unwrap_or_default())
        };
        if let Some(in_utc) =
            text.strip_suffix(" UTC").or_else(|| text.strip_suffix(" GMT")).filter(|_| text.len() < 60)
        {
            return Self::parse(&format!("{in_utc}Z"));
        }
        let pieces = Pieces::parse(text).map_err(invalid)?;
        if pieces.time_zone_annotation().is_some() {
            // A time that the clocks skip, or show twice, has no one meaning.
            let parser = DateTimeParser::new().disambiguation(jiff::tz::Disambiguation::Reject);
            return parser.parse_zoned_datetime(text).map(Self::from).map_err(invalid);
        }
        match (pieces.time().map(|time| pieces.date().to_datetime(time)), pieces.to_numeric_offset()) {
            (Some(civil), Some(offset)) => {
                civil.to_zoned_datetime(offset.to_time_zone()).map(Self::from).map_err(invalid)
            }
            (Some(civil), None) => Ok(Self::Civil(civil)),
            (None, _) => Ok(Self::Day(pieces.date())),
        }
    }

    /// Returns the moment that `now` or `today` names. `now` is given to the second.
    pub fn named(name: &str, clock: &Clock) -> Option<Self> {
        match name {
            "now" => Some(clock.now().into()),
            "today" => Some(Self::Day(clock.now().date())),
            _ => None,
        }
    }

    /// Returns the moment at the Unix time `since`, which is a duration or a plain number of seconds.
    pub fn of_unix_time(context: &Context, since: &Operand) -> Result<Self> {
        let seconds = since.holding(Quantity::measured(since.numbers.clone(), context.built_in_unit("s")?));
        let duration = duration(context, if since.is_bare() { &seconds } else { since })?;
        let hint =
            |error| out_of_range(error).with_help("a Unix time in milliseconds needs its unit: `1700000000000 ms`");
        Ok(Timestamp::from_duration(duration).map_err(hint)?.to_zoned_datetime(TimeZone::UTC).into())
    }

    pub fn civil(&self) -> DateTime {
        match self {
            Self::Day(date) => date.to_datetime(Time::midnight()),
            Self::Civil(civil) => *civil,
            Self::Zoned(zoned) => zoned.datetime(),
        }
    }

    /// Returns this moment with a zone. It takes `zone` only if it has none of its own.
    fn placed(&self, zone: &TimeZone) -> Result<ZonedDateTime> {
        match self {
            Self::Zoned(zoned) => Ok(ZonedDateTime::clone(zoned)),
            Self::Civil(civil) if zone.to_ambiguous_timestamp(*civil).is_ambiguous() => {
                let error = Error::ambiguous(format!("the clocks skipped `{self}`, or showed it twice"));
                Err(error.with_help("write its offset after it, such as `+01:00`"))
            }
            _ => self.civil().to_zoned_datetime(zone.clone()).map_err(out_of_range),
        }
    }

    /// Returns this moment with a zone. If it has none, it takes the local zone, with a note.
    fn placed_locally(&self, context: &Context) -> Result<ZonedDateTime> {
        if !matches!(self, Self::Zoned(_)) {
            context.note(format!("`{self}` has no zone, so it is taken as local time; for UTC, write `Z` after it"));
        }
        self.placed(&local_zone(context))
    }

    pub fn in_zone(&self, context: &Context, name: &str) -> Result<Self> {
        let placed = self.placed_locally(context)?;
        Ok(placed.with_time_zone(zone_named(context, name, placed.timestamp())?).into())
    }

    /// Returns the day of the week as a number from 1 for Monday, with a layout that prints its name.
    pub fn weekday(&self) -> Quantity {
        let number = Real::from(i64::from(self.civil().weekday().to_monday_one_offset()));
        Quantity { layout: Layout::Weekday, ..Quantity::bare(number) }
    }

    /// Returns the Unix time, as a plain number of seconds.
    pub fn unix_time(&self, context: &Context) -> Result<Quantity> {
        Ok(Quantity::bare(seconds(context, self.placed_locally(context)?.timestamp().as_duration())?))
    }

    /// Returns the time from `earlier` to this moment. A moment without a zone takes the zone of the other.
    fn since(&self, earlier: &Self) -> Result<SignedDuration> {
        match (self, earlier) {
            (Self::Zoned(zoned), _) | (_, Self::Zoned(zoned)) => {
                Ok(self.placed(zoned.time_zone())?.duration_since(&earlier.placed(zoned.time_zone())?))
            }
            _ => Ok(self.civil().duration_since(earlier.civil())),
        }
    }

    pub fn order(&self, other: &Self) -> Result<Ordering> {
        Ok(self.since(other)?.cmp(&SignedDuration::ZERO))
    }

    /// Returns the time from `earlier` to this moment. It is in days between two dates, and otherwise in seconds.
    pub fn minus(&self, context: &Context, earlier: &Self) -> Result<Quantity> {
        if let (Self::Civil(_), Self::Civil(_) | Self::Day(_)) | (Self::Day(_), Self::Civil(_)) = (self, earlier) {
            let zone = local_zone(context);
            let offset =
                |moment: &Self| moment.civil().to_zoned_datetime(zone.clone()).ok().map(|zoned| zoned.offset());
            if offset(self) != offset(earlier) {
                context.note(
                    "the local clocks changed between the two times, which this difference leaves \
                     out; to count the change, write `-> local` after each time"
                        .to_owned(),
                );
            }
        }
        let zone = [earlier, self]
            .into_iter()
            .find_map(|moment| if let Self::Zoned(zoned) = moment { Some(zoned.time_zone().clone()) } else { None });
        if let (Self::Zoned(zoned), Self::Civil(civil)) | (Self::Civil(civil), Self::Zoned(zoned)) = (self, earlier)
            && local_zone(context).to_offset(zoned.timestamp()) != zoned.offset()
        {
            context.note(format!(
                "`{civil}` has no zone, so it takes the zone of the other time; \
                 for local time, write `-> local` after it"
            ));
        }
        let history = earlier.placed(&zone.unwrap_or(TimeZone::UTC)).ok().map(|start| Rc::new(History::Since(start)));
        let (seconds, name) = match (seconds(context, self.since(earlier)?)?, self, earlier) {
            (seconds, Self::Day(_), Self::Day(_)) => (context.math.div(&seconds, &Real::from(86_400))?, "days"),
            (seconds, ..) => (seconds, "s"),
        };
        let unit = context.built_in_unit(name)?;
        Ok(Quantity::measured(
            seconds,
            unit.single().map_or(unit.clone(), |named| NamedUnit { history, ..named.clone() }.into()),
        ))
    }

    /// Returns this moment moved by `step`. Whole days, weeks, months and years go by the calendar, and anything else
    /// is elapsed time.
    pub fn plus(&self, context: &Context, step: &Operand) -> Result<Self> {
        let elapsed = duration(context, step)?;
        let whole = |unit: &str| {
            let count = express(context, step, &context.built_in_unit(unit)?)?
                .and_then(|count| count.certain_scalar()?.as_integer());
            Ok::<_, Error>(count.and_then(|count| i64::try_from(count).ok()))
        };
        let calendar = match step.unit.single().map_or("", |unit| &unit.symbol) {
            "month" | "yr" | "decade" | "century" => {
                Some(jiff::Span::new().try_months(whole("month")?.ok_or_else(|| {
                    let error = Error::ambiguous("months differ in length, so only whole ones can be added to a date");
                    error.at(step.span).with_help("add months and days one after the other, or convert to `days` first")
                })?))
            }
            "d" | "wk" | "fortnight" => whole("d")?.map(|days| jiff::Span::new().try_days(days)),
            _ => None,
        };
        let sum = match (self, calendar.transpose().map_err(out_of_range)?) {
            (Self::Day(date), Some(span)) => date.checked_add(span).map(Self::Day),
            (Self::Zoned(zoned), Some(span)) => zoned.checked_add(span).map(Self::from),
            (Self::Zoned(zoned), None) => zoned.checked_add(elapsed).map(Self::from),
            (_, Some(span)) => self.civil().checked_add(span).map(Self::Civil),
            (_, None) => self.civil().checked_add(elapsed).map(Self::Civil),
        };
        sum.map_err(out_of_range)
    }
}

pub(super) fn seconds(context: &Context, duration: SignedDuration) -> Result<Real> {
    Ok(context
        .math
        .add(&duration.as_secs().into(), &Real::ratio(duration.subsec_nanos().into(), NANOSECONDS as u64))?)
}

/// Converts a quantity of time to a duration, rounded to the nanosecond.
pub(super) fn duration(context: &Context, time: &Operand) -> Result<SignedDuration> {
    let Some(nanoseconds) = express(context, time, &context.built_in_unit("ns")?)? else {
        let error = Error::dimension(format!(
            "only a time can be added to a date or subtracted from it, not {}",
            in_words(context, time.dimension())
        ));
        return Err(error
            .at(time.span)
            .with_any_help(time.is_bare().then(|| "write a unit such as `days` after the number".to_owned())));
    };
    let count = nanoseconds
        .certain_scalar()
        .ok_or_else(|| Error::domain("a date can only be moved by a single time, without uncertainty").at(time.span))?;
    let count = context.math.round(count, Rounding::Nearest)?.as_integer().and_then(|count| i128::try_from(count).ok());
    count.and_then(SignedDuration::try_from_nanos_i128).ok_or_else(|| out_of_range(()))
}

impl fmt::Display for Moment {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Day(date) => date.fmt(formatter),
            Self::Civil(civil) => civil.fmt(formatter),
            Self::Zoned(zoned) => match zoned.time_zone().iana_name() {
                Some("UTC" | "Etc/UTC") | None if zoned.offset().is_zero() => zoned.timestamp().fmt(formatter),
                Some(_) => zoned.fmt(formatter),
                None => zoned.timestamp().display_with_offset(zoned.offset()).fmt(formatter),
            },
        }
    }
}
