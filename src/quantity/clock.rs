//! Where the time and the local zone come from. They are the system's, unless a program gives its own.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

#[derive(Default)]
pub struct Clock {
    pub time: Option<Box<dyn Fn() -> Timestamp>>,
    pub zone: Option<TimeZone>,
}

impl Clock {
    /// The local time, to the second.
    pub fn now(&self) -> ZonedDateTime {
        let time = self.time.as_ref().map_or_else(Timestamp::now, |time| time());
        let zone = self.zone.clone().unwrap_or_else(TimeZone::system);
        Timestamp::from_second(time.as_second()).unwrap_or_default().to_zoned_datetime(zone)
    }
}
