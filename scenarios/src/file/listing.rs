//! `[[instrument]]`, without its script and orders.

use super::data::Data;
use super::section::{Result, Section, Value};
use super::values::{distance, share, size};
use super::{flow, qlp, rules};
use crate::instrument_file::{self, Listed};
use crate::{IssuerRequirements, Kind, Listing, Market, OrderToTradeLimits, Profile, Setup};
use parkett_engine::{Date, Instrument, SetupError, Ticks};

const KEYS: &[&str] = &[
    "symbol",
    "reference_price",
    "tick",
    "tick_band",
    "lot",
    "maximum_quantity",
    "maximum_value",
    "instrument_file",
    "isin",
    "mnemonic",
    "currency",
    "kind",
    "domestic",
    "issuer",
    "liquid",
    "review_class",
    "liquidity_class",
    "minimum_size",
    "maximum_spread",
    "orders",
    "script",
    "flow",
];

const XETRA_KEYS: &[&str] = &[
    "dynamic_corridor",
    "static_corridor",
    "corridor_class",
    "corridor_expansion",
    "order_to_trade",
    "issuer_requirements",
];
const STUTTGART_KEYS: &[&str] =
    &["qlp", "segment", "reference", "permitted_deviation", "qlp_exempt"];

pub(super) fn read(section: &Section<'_>, setup: &Setup, data: Option<&Data>) -> Result<Listing> {
    section.allow(&[KEYS, XETRA_KEYS, STUTTGART_KEYS, rules::TIME_KEYS].concat())?;
    let in_stuttgart = setup.market == Market::Stuttgart;
    if in_stuttgart {
        section.disregard(XETRA_KEYS, "Stuttgart");
    } else {
        section.disregard(&[STUTTGART_KEYS, rules::TIME_KEYS].concat(), "Xetra");
    }
    let symbol = section.require("symbol")?.name()?;
    if setup.listings.iter().any(|listing| listing.symbol == symbol) {
        return Err(section.error("symbol", "another instrument already has this symbol"));
    }
    let listed = read_listed(section, &symbol, data)?;
    let listed = listed.as_ref();
    let kind =
        section.read("kind", Value::keyword)?.or(listed.map(|it| it.kind)).unwrap_or(Kind::Share);
    if kind == Kind::Derivative && !in_stuttgart {
        return Err(section.error("kind", r#"a derivative needs `market = "stuttgart"`"#));
    }
    if kind == Kind::Bond
        && !in_stuttgart
        && section.read("review_class", Value::flag)? == Some(true)
    {
        return Err(section.error("review_class", "a bond has no liquidity class to review (S23)"));
    }
    let mut instrument = read_instrument(section, listed, data, setup.first_day())?;
    instrument.security = kind.security();
    let gives_reference = in_stuttgart && section.get("reference").is_none();
    let class = section.read("liquidity_class", |value| value.within(1..=4))?;
    let mut listing = Listing {
        symbol,
        kind,
        qlp: qlp::read(section.get("qlp"))?.filter(|_| in_stuttgart),
        segment: qlp::read_segment(section, kind)?.filter(|_| in_stuttgart),
        // S23: a new issue starts in class 3.
        liquidity_class: class.or(listed.and_then(|it| it.liquidity_class)).unwrap_or(3),
        listed_duties: (listed.filter(|_| class.is_none() || !kind.is_share()))
            .map(|it| (it.minimum_size, it.maximum_spread)),
        has_listed_class: listed.is_some_and(|it| it.liquidity_class.is_some()),
        review_class: section.read("review_class", Value::flag)?.unwrap_or(false),
        liquid: section
            .read("liquid", Value::flag)?
            .or(listed.map(|it| it.liquid))
            .unwrap_or(false),
        issuer: section.read("issuer", Value::name)?,
        order_to_trade: read_order_to_trade(section, kind, listed)?,
        minimum_size: section.read("minimum_size", size)?,
        maximum_spread: section.read("maximum_spread", distance)?,
        flow: (section.get("flow").filter(|_| data.is_none_or(|it| it.recording.is_none())))
            .map(|value| {
                flow::read(
                    &value.section()?,
                    &instrument,
                    data.map_or(Profile::SmallCap, Data::profile),
                    gives_reference,
                )
            })
            .transpose()?,
        instrument,
        issuer_requirements: section.read("issuer_requirements", read_issuer_requirements)?,
        notes: data
            .map(|it| it.describe_traders(section))
            .transpose()?
            .into_iter()
            .flatten()
            .collect(),
        is_scripted: ["flow", "orders"].iter().all(|key| section.get(key).is_none()),
        rules: rules::read_own(section, &setup.rules)?,
        qlp_exempt: qlp::read_exemption(section, kind)?,
        currency: (section.read("currency", Value::name)?)
            .or(listed.map(|it| it.currency.clone()))
            .or(data.and_then(|it| it.coverage.currency.clone()))
            .map(|it| it.to_uppercase()),
    };
    qlp::fit_to_best_x(section, &mut listing)?;
    Ok(listing)
}

/// The row of the instrument file, whose values are the defaults of the other keys.
fn read_listed(section: &Section<'_>, symbol: &str, data: Option<&Data>) -> Result<Option<Listed>> {
    let [isin, mnemonic, currency] =
        ["isin", "mnemonic", "currency"].map(|key| section.read(key, Value::name));
    let Some(path) = section.read("instrument_file", Value::file)? else {
        let stray = ["isin", "mnemonic"].into_iter().find_map(|key| section.get(key));
        // Minute bars and trades are found by the same names.
        return stray
            .filter(|_| data.is_none_or(|it| it.series.is_none()))
            .map_or(Ok(None), |value| Err(value.error("it needs an `instrument_file`")));
    };
    let name = match (isin?, mnemonic?) {
        (Some(_), Some(_)) => {
            return Err(section.error("mnemonic", "give `isin` or `mnemonic`, not both"));
        }
        (isin, mnemonic) => isin.or(mnemonic),
    };
    instrument_file::find(&path, name.as_deref().unwrap_or(symbol), currency?.as_deref()).map(Some)
}

fn read_issuer_requirements(value: Value<'_>) -> Result<IssuerRequirements> {
    let (section, rates) =
        (value.section()?, ["presence", "auctions", "opening_auctions", "interruptions"]);
    section.allow(&[&["minimum_size", "maximum_spread"][..], &rates].concat())?;
    let [presence, auctions, opening_auctions, interruptions] =
        rates.map(|key| section.read(key, share));
    Ok(IssuerRequirements {
        minimum_size: section.read("minimum_size", size)?,
        maximum_spread: section.read("maximum_spread", distance)?,
        presence: presence?,
        auctions: auctions?,
        opening_auctions: opening_auctions?,
        interruptions: interruptions?,
    })
}

/// S25
fn read_order_to_trade(
    section: &Section<'_>,
    kind: Kind,
    listed: Option<&Listed>,
) -> Result<OrderToTradeLimits> {
    let by_kind = matches!(kind, Kind::Share | Kind::QuotationBoardShare);
    let domestic =
        section.read("domestic", Value::flag)?.or(listed.map(|it| it.isin.starts_with("DE")));
    let factor = match kind {
        Kind::Etf | Kind::Etp => 100_000_000,
        Kind::Bond | Kind::BondByPiece => 10_000_000_000,
        _ if domestic.unwrap_or(by_kind) => 1_000_000,
        _ => 10_000_000,
    };
    let mut limits =
        OrderToTradeLimits { allowance: 500 * factor, sponsor_allowance: 1000 * factor, factor };
    if let Some(section) = section.read("order_to_trade", Value::section)? {
        section.allow(&["allowance", "sponsor_allowance", "factor"])?;
        let count = |value: Value<'_>| value.within(0..=u64::MAX);
        section.set("allowance", &mut limits.allowance, count)?;
        section.set("sponsor_allowance", &mut limits.sponsor_allowance, count)?;
        section.set("factor", &mut limits.factor, count)?;
    }
    Ok(limits)
}

fn read_instrument(
    section: &Section<'_>,
    listed: Option<&Listed>,
    data: Option<&Data>,
    first_day: Date,
) -> Result<Instrument> {
    let refused = |error: SetupError| section.error(error.setting(), error);
    let mut instrument = Instrument::new(
        match data
            .and_then(|it| it.coverage.price_for(first_day))
            .filter(|_| section.get("reference_price").is_none())
        {
            Some((price, _)) => price,
            None => section.require("reference_price")?.parse()?,
        },
    );
    let band = section.read("tick_band", |value| value.within(1..=6))?;
    instrument.ticks = match (section.read("tick", Value::parse)?, band) {
        (Some(size), None) => Ticks::fixed(size).map_err(refused)?,
        (None, Some(band)) => Ticks::band(band).map_err(refused)?,
        (None, None) => match (listed, data.and_then(|it| it.coverage.ticks.as_ref())) {
            (Some(listed), _) => listed.ticks.clone(),
            (None, Some((ticks, _))) => ticks.clone(),
            (None, None) => Ticks::default(),
        },
        (Some(_), Some(_)) => {
            return Err(section.error("tick_band", "give `tick` or `tick_band`, not both"));
        }
    };
    if let Some(listed) = listed {
        (instrument.dynamic_corridor, instrument.static_corridor) =
            (listed.dynamic_corridor, listed.static_corridor);
        (instrument.maximum_quantity, instrument.maximum_value) =
            (listed.maximum_quantity, listed.maximum_value);
    }
    section.set("maximum_quantity", &mut instrument.maximum_quantity, |it| it.or_none(size))?;
    section.set("maximum_value", &mut instrument.maximum_value, |it| it.or_none(Value::parse))?;
    section.set("lot", &mut instrument.lot, size)?;
    if let Some(class) = section.read("corridor_class", |value| value.within(1..=7))? {
        instrument.set_corridor_class(class).map_err(refused)?;
    }
    section.set("dynamic_corridor", &mut instrument.dynamic_corridor, |it| it.or_none(distance))?;
    section.set("static_corridor", &mut instrument.static_corridor, |it| it.or_none(distance))?;
    section
        .set("corridor_expansion", &mut instrument.corridor_expansion, |it| it.list(distance))?;
    section.set("permitted_deviation", &mut instrument.permitted_deviation, |it| {
        it.or_none(distance)
    })?;
    instrument.validate().map_err(refused)?;
    Ok(instrument)
}
