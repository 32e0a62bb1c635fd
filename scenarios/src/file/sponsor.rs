//! `[[sponsor]]`

use super::listing::{distance, size};
use super::section::{Result, Section, Value};
use crate::text::unknown;
use crate::{Edition, Keyword, Market, Quoting, Setup, Sponsor};
use std::time::Duration;

const KEYS: &[&str] = &["participant", "instrument", "strategy", "edition"];
const MANDATE_KEYS: &[&str] = &["principal", "from", "notice", "renew", "rating_requested"];
const STRATEGY_KEYS: &[&str] = &["spread", "size", "skew", "reaction"];

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    Script,
    InventorySkew,
}

impl Keyword for Strategy {
    const WHAT: &str = "strategy";
    const WORDS: &[(&str, Self)] =
        &[("script", Self::Script), ("inventory-skew", Self::InventorySkew)];
}

pub(super) fn read(section: &Section<'_>, setup: &Setup, designated: bool) -> Result<Sponsor> {
    section.allow(&[KEYS, STRATEGY_KEYS, if designated { MANDATE_KEYS } else { &[] }].concat())?;
    if setup.market == Market::Stuttgart {
        return Err(
            section.error("participant", "Designated Sponsors are Xetra's; Stuttgart has a QLP")
        );
    }
    let participant = section
        .read("participant", Value::name)?
        .unwrap_or_else(|| (if designated { "ds" } else { "mm" }).into());
    let listing = find_listing(section, setup)?;
    if setup.sponsors.iter().any(|it| it.participant == participant && it.listing == listing) {
        let cause = "this participant already sponsors the instrument (S17)";
        return Err(section.error("participant", cause));
    }
    let sponsored = &setup.listings[listing];
    let has_duties = sponsored.minimum_size.is_some() && sponsored.maximum_spread.is_some();
    if !sponsored.kind.is_share() && !has_duties && sponsored.listed_duties.is_none() {
        let cause = "a sponsored ETF or ETP needs `minimum_size` and `maximum_spread` (S4)";
        return Err(section.error("instrument", cause));
    }
    let from = section.read("from", Value::parse)?;
    let notice = section.read("notice", Value::parse)?;
    if notice.is_some_and(|notice| notice < from.unwrap_or(setup.start)) {
        return Err(section.error("notice", "`notice` lies before the mandate or the run begins"));
    }
    Ok(Sponsor {
        designated,
        principal: section.read("principal", Value::name)?,
        from,
        notice,
        renew: section.read("renew", Value::flag)?.unwrap_or(false),
        participant,
        listing,
        edition: section.read("edition", Value::keyword)?.unwrap_or(Edition::Of2025),
        rating_requested: section.read("rating_requested", Value::flag)?.unwrap_or(false),
        quoting: read_quoting(section)?,
    })
}

fn find_listing(section: &Section<'_>, setup: &Setup) -> Result<usize> {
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

fn read_quoting(section: &Section<'_>) -> Result<Option<Quoting>> {
    if section.read("strategy", Value::keyword)? == Some(Strategy::Script) {
        return match STRATEGY_KEYS.iter().find_map(|key| section.get(key)) {
            Some(value) => Err(value.error(r#"it has no effect with `strategy = "script"`"#)),
            None => Ok(None),
        };
    }
    let reaction = section.read("reaction", Value::duration)?.unwrap_or(Duration::from_secs(1));
    // Two sponsors that answered each other in no time would never let the clock move.
    if reaction < Duration::from_millis(1) {
        return Err(section.error("reaction", "`reaction` is at least 1ms"));
    }
    Ok(Some(Quoting {
        spread: section.read("spread", distance)?,
        size: section.read("size", size)?,
        skew: section.read("skew", |value| value.within(0.0..=100.0))?.unwrap_or(0.5),
        reaction,
    }))
}
