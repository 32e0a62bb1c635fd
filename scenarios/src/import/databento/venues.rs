//! What is known of the exchange behind a publisher's id.

use crate::import::grid::Custom;
use dbn::{Publisher, Venue};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use std::ops::Range;

fn publisher(id: u64) -> Option<Publisher> {
    Publisher::try_from(u16::try_from(id).ok()?).ok()
}

fn venue(id: u64) -> Option<Venue> {
    publisher(id).map(|publisher| publisher.venue())
}

pub(super) fn name(id: u64) -> String {
    publisher(id).map_or(id.to_string(), |it| format!("{id} ({it})"))
}

pub(super) fn home_zone(id: u64) -> &'static str {
    match venue(id) {
        Some(Venue::Glbx | Venue::Xcbf) => "America/Chicago",
        Some(Venue::Ifeu | Venue::Ifll) => "Europe/London",
        Some(Venue::Xeur | Venue::Xeee | Venue::Ndex) => "Europe/Berlin",
        Some(Venue::Xtks | Venue::Xtkt | Venue::Xose) => "Asia/Tokyo",
        _ => "America/New_York",
    }
}

pub(super) fn custom(id: u64) -> Custom {
    match venue(id) {
        None | Some(Venue::Ifus) => Custom::Unknown,
        _ if home_zone(id) == "America/New_York" => Custom::AmericanShares,
        _ => Custom::Unknown,
    }
}

/// The break that is on at `time`, or the next one. CME Globex rests from 16:00 to 17:00 each day,
/// and takes orders for a part of that hour.
pub(super) fn daily_break(id: u64, time: Timestamp) -> Option<Range<Timestamp>> {
    venue(id).filter(|venue| *venue == Venue::Glbx)?;
    let zone = TimeZone::get(home_zone(id)).ok()?;
    let local = zone.to_datetime(time);
    let day = if local.hour() < 17 { local.date() } else { local.date().tomorrow().ok()? };
    let [start, end] = [16, 17].map(|hour| zone.to_timestamp(day.at(hour, 0, 0, 0)).ok());
    Some(start?..end?)
}
