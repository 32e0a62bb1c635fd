//! `[[sponsor]]`

use super::desk::{self, DESK_KEYS, find_listing, first_spelling};
use super::section::{Result, Section, Value};
use super::values::{LATENCY_KEYS, delay, distance, share, size};
use crate::{BuiltIn, Edition, Keyword, Kind, Market, Quoting, Setup, Sponsor};
use parkett_engine::Percent;
use std::time::Duration;

const KEYS: &[&str] = &["participant", "instrument", "strategy", "edition"];
const MANDATE_KEYS: &[&str] = &["principal", "from", "notice", "renew", "rating_requested"];
const QUOTE_KEYS: &[&str] = &["size", "requote_interval"];
const MODEL_KEYS: &[&str] =
    &["spread", "skew", "risk_aversion", "horizon", "absence", "pause", "retreat"];

/// Those that say how a built-in strategy quotes.
pub(super) fn is_quoting_key(key: &str) -> bool {
    key == "strategy" || QUOTE_KEYS.contains(&key) || MODEL_KEYS.contains(&key)
}

/// Those that a sponsor has without any desk.
pub(super) fn is_of_mandate(key: &str) -> bool {
    KEYS.contains(&key) || MANDATE_KEYS.contains(&key)
}

pub(super) const DEFAULT_NAME: &str = "ds";

pub(super) fn read(section: &Section<'_>, setup: &Setup, designated: bool) -> Result<Sponsor> {
    section.allow(
        &[
            KEYS,
            DESK_KEYS,
            QUOTE_KEYS,
            MODEL_KEYS,
            LATENCY_KEYS,
            if designated { MANDATE_KEYS } else { &[] },
        ]
        .concat(),
    )?;
    if setup.market == Market::Stuttgart {
        return Err(
            section.error("participant", "Designated Sponsors are Xetra's; Stuttgart has a QLP")
        );
    }
    let participant = section
        .read("participant", Value::name)?
        .unwrap_or_else(|| (if designated { DEFAULT_NAME } else { "mm" }).into());
    let listing = find_listing(section, setup)?;
    let participant = first_spelling(participant, setup);
    if setup.sponsors.iter().any(|it| it.participant == participant && it.listing == listing) {
        let cause = "this participant already sponsors the instrument (S17)";
        return Err(section.error("participant", cause));
    }
    let sponsored = &setup.listings[listing];
    if sponsored.kind == Kind::Bond {
        let cause = "the sponsors' guides set no duties for a bond that is quoted in percent";
        return Err(section.error("instrument", cause));
    }
    let has_duties = sponsored.minimum_size.is_some() && sponsored.maximum_spread.is_some();
    if !sponsored.kind.is_share() && !has_duties && sponsored.listed_duties.is_none() {
        let cause = "a sponsored ETF, ETP or bond needs `minimum_size` and `maximum_spread` (S4)";
        return Err(section.error("instrument", cause));
    }
    let from = section.read("from", Value::parse)?;
    let notice = section.read("notice", Value::parse)?;
    if notice.is_some_and(|notice| notice < from.unwrap_or(setup.start)) {
        return Err(section.error("notice", "`notice` lies before the mandate or the run begins"));
    }
    Ok(Sponsor {
        designated,
        principal: section.read("principal", Value::name)?.map(|name| first_spelling(name, setup)),
        from,
        notice,
        renew: section.read("renew", Value::flag)?.unwrap_or(false),
        quoting: read_quoting(section, setup, (&participant, listing))?,
        participant,
        listing,
        edition: section.read("edition", Value::keyword)?.unwrap_or(Edition::Of2025),
        rating_requested: section.read("rating_requested", Value::flag)?.unwrap_or(false),
    })
}

fn read_quoting(
    section: &Section<'_>,
    setup: &Setup,
    (participant, listing): (&str, usize),
) -> Result<Option<Quoting>> {
    let strategy =
        section.read("strategy", Value::keyword)?.unwrap_or(Some(BuiltIn::InventorySkew));
    let own: &[&str] = match strategy {
        None | Some(BuiltIn::Minimum) => &[],
        Some(BuiltIn::InventorySkew) => &["spread", "skew", "retreat"],
        Some(BuiltIn::AvellanedaStoikov) => &["spread", "risk_aversion", "horizon", "retreat"],
        Some(BuiltIn::Selective) => &["spread", "skew", "absence", "pause"],
    };
    let Some(strategy) = strategy else {
        return desk::refuse(section, &[DESK_KEYS, QUOTE_KEYS, MODEL_KEYS, LATENCY_KEYS].concat())
            .map(|()| None);
    };
    // Only a warning, so that a sweep can vary the strategy.
    let others: Vec<&str> = MODEL_KEYS.iter().copied().filter(|key| !own.contains(key)).collect();
    section.disregard(&others, &format!("the strategy {}", Some(strategy).word()));

    let millisecond = Duration::from_millis(1);
    // Two sponsors that answered each other in no time would never let the clock move.
    let length = |value: Value<'_>| {
        Some(delay(value)?)
            .filter(|it| *it >= millisecond)
            .ok_or_else(|| value.error("it is at least 1ms"))
    };
    let minimum_sizes = section.read("size", multiple)?.flatten();
    let spread = section.read("spread", distance)?;
    // A spread that the user chose is kept, unless the user says otherwise.
    let retreat = Duration::from_secs(if spread.is_some() { 0 } else { 120 });
    Ok(Some(Quoting {
        strategy,
        spread,
        retreat: section.read("retreat", delay)?.unwrap_or(retreat),
        size: section.get("size").filter(|_| minimum_sizes.is_none()).map(size).transpose()?,
        minimum_sizes,
        skew: section.read("skew", |value| value.within(0.0..=100.0))?.unwrap_or(0.5),
        requote_interval: section.read("requote_interval", length)?.unwrap_or(100 * millisecond),
        risk_aversion: section
            .read("risk_aversion", |value| value.within(0.001..=1e6))?
            .unwrap_or(100.0),
        horizon: section.read("horizon", length)?.unwrap_or(Duration::from_secs(3600)),
        absence: section.read("absence", share)?.unwrap_or(Percent::from_basis_points(950)),
        pause: section.read("pause", length)?.unwrap_or(Duration::from_secs(300)),
        is_replaced: false,
        desk: desk::read(section, setup, (participant, listing))?,
    }))
}

/// None if it is not written like `"2x"`.
fn multiple(value: Value<'_>) -> Result<Option<f64>> {
    let text = value.text()?;
    let Some(number) = text.trim().strip_suffix(['x', 'X']) else { return Ok(None) };
    let number = number.trim().parse().ok().filter(|it| (1.0..=1000.0).contains(it));
    number
        .map(Some)
        .ok_or_else(|| value.error(r#"a multiple of the minimum size is from "1x" to "1000x""#))
}
