//! Writes a scenario file for one instrument.

use super::qlp::segment_name;
use crate::{Keyword, Kind, Segment};
use jiff::SignedDuration;
use parkett_engine::{
    Boundary, Date, Instrument, Rules, Security, StuttgartRules, TimeOfDay, Window, XetraRules,
};
use std::fmt::{self, Display};
use std::time::Duration;
use toml::Value;

/// A scenario to be saved. It prints as the file, with every rule spelt out.
pub struct Draft<'a> {
    pub title: &'a str,
    pub seed: u64,
    pub start: Date,
    pub days: u32,
    pub rules: &'a Rules,
    pub symbol: &'a str,
    pub instrument: &'a Instrument,
    pub segment: Option<Segment>,
    pub script: &'a [String],
}

fn text(value: impl Display) -> Value {
    Value::String(value.to_string())
}

fn or_none(value: Option<Value>) -> Value {
    value.unwrap_or_else(|| text("none"))
}

fn clock(time: TimeOfDay) -> String {
    let time = time.to_string();
    let time = time.strip_suffix(".000000000").unwrap_or(&time);
    time.strip_suffix(":00").unwrap_or(time).to_owned()
}

fn call(window: Window) -> Value {
    text(format_args!("{}-{}", clock(window.start), clock(window.end)))
}

fn boundary(boundary: Boundary) -> Value {
    match boundary {
        Boundary::Auction(window) => call(window),
        Boundary::At(time) => text(clock(time)),
    }
}

fn length(length: Duration) -> Value {
    text(format_args!("{:#}", SignedDuration::try_from(length).unwrap_or(SignedDuration::MAX)))
}

fn section(f: &mut fmt::Formatter<'_>, heading: &str, keys: &[(&str, Value)]) -> fmt::Result {
    writeln!(f, "\n{heading}")?;
    keys.iter().try_for_each(|(key, value)| writeln!(f, "{key} = {value}"))
}

impl Display for Draft<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rules, instrument, .. } = self;
        // A TOML integer holds only half of all seeds.
        let seed = i64::try_from(self.seed).map_or(text(self.seed), Value::Integer);
        writeln!(f, "title = {}\nseed = {seed}", text(self.title))?;
        writeln!(f, "start = {}\ndays = {}", self.start, self.days)?;
        let (market, keys, own_keys) = match rules {
            Rules::Stuttgart(rules) => {
                ("stuttgart", stuttgart(rules), in_stuttgart(instrument, self.segment))
            }
            Rules::Xetra(rules) => ("xetra", xetra(rules), on_xetra(instrument)),
            _ => unreachable!("there are two venues"),
        };
        writeln!(f, "market = {}", text(market))?;
        section(f, "[rules]", &keys)?;
        let ticks = match instrument.ticks.liquidity_band() {
            Some(band) => ("tick_band", Value::Integer(band.into())),
            None => ("tick", text(instrument.ticks.size_at(instrument.reference_price))),
        };
        let keys = [
            ("symbol", text(self.symbol)),
            ("reference_price", text(instrument.reference_price)),
            ticks,
            ("maximum_quantity", or_none(instrument.maximum_quantity.map(text))),
            ("maximum_value", or_none(instrument.maximum_value.map(text))),
            ("lot", Value::Integer(instrument.lot.0.cast_signed())),
        ];
        let script = ("script", text(format_args!("{}\n", self.script.join("\n"))));
        section(f, "[[instrument]]", &[&keys[..], &own_keys, &[script]].concat())
    }
}

type Keys = Vec<(&'static str, Value)>;

fn xetra(rules: &XetraRules) -> Keys {
    vec![
        ("auction_price", text(rules.auction_price.word())),
        ("pre_trading", text(clock(rules.pre_trading))),
        ("opening", boundary(rules.opening)),
        ("intraday", Value::Array(rules.intraday.iter().copied().map(call).collect())),
        ("closing", boundary(rules.closing)),
        ("year_end_closing", or_none(rules.year_end_closing.map(clock).map(text))),
        ("open_auctions", Value::Boolean(rules.open_auctions)),
        ("trade_at_close", or_none(rules.trade_at_close.map(clock).map(text))),
        ("post_trading", text(clock(rules.post_trading))),
        ("random_end", length(rules.random_end)),
        ("interruption", length(rules.interruption)),
        ("extended_interruption", length(rules.extended_interruption)),
        ("market_order_interruption", or_none(rules.market_order_interruption.map(length))),
        ("balancing", or_none(rules.balancing.map(length))),
        ("top_plus_threshold", text(rules.top_plus_threshold)),
    ]
}

fn kind(security: Security) -> Value {
    let kind = Kind::WORDS.iter().find(|(_, kind)| kind.security() == security);
    text(kind.expect("every security has a kind").0)
}

fn on_xetra(instrument: &Instrument) -> Keys {
    // Xetra has no rule for derivatives, and a scenario cannot list one there.
    let security = Some(instrument.security).filter(|it| *it != Security::Derivative);
    vec![
        ("kind", kind(security.unwrap_or_default())),
        ("dynamic_corridor", or_none(instrument.dynamic_corridor.map(text))),
        ("static_corridor", or_none(instrument.static_corridor.map(text))),
        (
            "corridor_expansion",
            Value::Array(instrument.corridor_expansion.iter().map(text).collect()),
        ),
    ]
}

fn stuttgart(rules: &StuttgartRules) -> Keys {
    vec![
        ("hours", call(rules.hours)),
        ("daily_auction", or_none(rules.daily_auction.map(clock).map(text))),
        ("main_hours", call(rules.main_hours)),
        ("lock", length(rules.lock)),
    ]
}

fn in_stuttgart(instrument: &Instrument, segment: Option<Segment>) -> Keys {
    let mut keys = match segment {
        Some(Segment::BestX { .. }) => vec![("kind", text(Kind::Etf.word()))],
        _ => vec![
            ("kind", kind(instrument.security)),
            ("permitted_deviation", or_none(instrument.permitted_deviation.map(text))),
        ],
    };
    keys.extend(segment.map(|segment| ("segment", text(segment_name(segment)))));
    keys.push(("qlp", text("script")));
    keys
}
