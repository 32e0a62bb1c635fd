//! `[[trader]]`, and the keys that it shares with `[[sponsor]]`.

use super::section::{Result, Section, Value};
use super::values::{LATENCY_KEYS, delay, read_latency, share, size};
use crate::text::unknown;
use crate::{DeskSettings, ExposureLimits, Latency, Listing, Market, QLP, Setup, Signal, Trader};
use parkett_engine::{Money, Percent};
use std::time::Duration;

pub(super) const DESK_KEYS: &[&str] =
    &["signal", "levels", "position_limit", "exposure_limit", "net_exposure_limit"];
const MOST_LEVELS: usize = 1_000;

pub(super) fn read_trader(section: &Section<'_>, setup: &Setup) -> Result<Trader> {
    section
        .allow(&[&["participant", "instrument", "strategy"], DESK_KEYS, LATENCY_KEYS].concat())?;
    let name = section.read("participant", Value::name)?;
    let name = name.ok_or_else(|| section.error("participant", "a trader needs `participant`"))?;
    let (participant, listing) = (first_spelling(name, setup), find_listing(section, setup)?);
    if setup.posts().any(|it| it.participant == participant && it.listing == listing) {
        let cause =
            "this participant already has a desk in the instrument, which can send any order";
        return Err(section.error("participant", cause));
    }
    if setup.market == Market::Stuttgart && participant.to_lowercase() == QLP {
        return Err(section.error("participant", "this name is the QLP's"));
    }
    let is_scripted = section.read("strategy", |value| match &*value.text()? {
        "script" => Ok(()),
        _ => Err(value.error(
            r#"the built-in strategies quote to a sponsor's duties; a trader takes "script", or a strategy from your program"#,
        )),
    })?;
    let desk = match is_scripted {
        Some(()) => refuse(section, &[DESK_KEYS, LATENCY_KEYS].concat()).map(|()| None)?,
        None => Some(read(section, setup, (&participant, listing))?),
    };
    Ok(Trader { participant, listing, desk })
}

pub(super) fn refuse(section: &Section<'_>, keys: &[&'static str]) -> Result<()> {
    let stray = keys.iter().find_map(|key| section.get(key));
    stray.map_or(Ok(()), |value| Err(value.error(r#"it has no effect with `strategy = "script"`"#)))
}

pub(super) fn read(
    section: &Section<'_>,
    setup: &Setup,
    (participant, listing): (&str, usize),
) -> Result<DeskSettings> {
    let usual = Duration::from_millis(5);
    let mut latency = Latency { feed_delay: usual, order_delay: usual, jitter: Duration::ZERO };
    read_latency(section, &mut latency)?;
    let limit = |key, of: fn(ExposureLimits) -> Option<Money>| {
        let Some(limit) = section.read(key, |value| value.or_none(amount))?.flatten() else {
            return Ok(None);
        };
        match of(setup.exposure_limits(participant)).filter(|earlier| *earlier != limit) {
            Some(earlier) => Err(section.error(
                key,
                format!("a participant's desks share this limit, and another has it as {earlier}"),
            )),
            None => Ok(Some(limit)),
        }
    };
    let signal = |value| read_signal(value, &setup.listings[listing]);
    Ok(DeskSettings {
        latency,
        signal: section.read("signal", |value| value.or_none(signal))?.flatten(),
        position_limit: section.read("position_limit", |value| value.or_none(size))?.flatten(),
        levels: section
            .read("levels", |value| value.within(1..=MOST_LEVELS))?
            .unwrap_or_else(DeskSettings::usual_levels),
        exposure_limits: ExposureLimits {
            gross: limit("exposure_limit", |it| it.gross)?,
            net: limit("net_exposure_limit", |it| it.net)?,
        },
    })
}

fn amount(value: Value<'_>) -> Result<Money> {
    let [least, most] = ["1", "10000000000"].map(|it| it.parse().expect("an amount"));
    value.within(least..=most)
}

/// S18: a name is one name in any letter case, also as a principal.
pub(super) fn first_spelling(name: String, setup: &Setup) -> String {
    let names = setup.sponsors.iter().flat_map(|it| it.principal.iter().chain([&it.participant]));
    let names = names.chain(setup.traders.iter().map(|it| &it.participant));
    let small = name.to_lowercase();
    names.into_iter().find(|known| known.to_lowercase() == small).cloned().unwrap_or(name)
}

pub(super) fn find_listing(section: &Section<'_>, setup: &Setup) -> Result<usize> {
    let symbols: Vec<&str> = setup.listings.iter().map(|listing| listing.symbol.as_str()).collect();
    match section.read("instrument", Value::name)? {
        Some(symbol) => symbols.iter().position(|known| *known == symbol).ok_or_else(|| {
            section.error("instrument", unknown("instrument", &symbol, &symbols).into_cause())
        }),
        None if symbols.len() == 1 => Ok(0),
        None => {
            Err(section.error("instrument", "with several instruments, `instrument` is needed"))
        }
    }
}

fn read_signal(value: Value<'_>, listing: &Listing) -> Result<Signal> {
    if listing.flow.is_none() {
        return Err(
            value.error("only a simulated market has a public estimate to give a signal of")
        );
    }
    let section = value.section()?;
    section.allow(&["delay", "noise"])?;
    Ok(Signal {
        delay: section.read("delay", delay)?.unwrap_or(Duration::ZERO),
        noise: section.read("noise", share)?.unwrap_or(Percent::from_basis_points(0)),
    })
}
