//! `[rules]`: changes to the market's preset.

use super::section::{Result, Section, Value};
use crate::{Keyword, Market};
use parkett_engine::{Boundary, Candidates, Rules, TimeOfDay, Window};

const KEYS: &[&str] = &[
    "auction_price",
    "pre_trading",
    "opening",
    "intraday",
    "closing",
    "trade_at_close",
    "post_trading",
    "random_end",
    "interruption",
    "extended_interruption",
    "market_order_interruption",
    "balancing",
    "top_plus_threshold",
];

impl Keyword for Candidates {
    const WHAT: &str = "auction price rule";
    const WORDS: &[(&str, Self)] = &[("limits", Self::Limits), ("ticks", Self::Ticks)];
}

pub(super) fn read(market: Market, section: Option<Section<'_>>) -> Result<Rules> {
    let mut rules = match market {
        Market::Xetra => Rules::xetra(),
        Market::XetraT7 => Rules::xetra_t7(),
    };
    let Some(section) = section else { return Ok(rules) };
    section.allow(KEYS)?;
    read_timetable(&section, &mut rules)?;
    let optional_length = |value: Value<'_>| value.or_none(Value::duration);
    section.set("auction_price", &mut rules.auction_price, Value::keyword)?;
    section.set("random_end", &mut rules.random_end, |value| {
        optional_length(value).map(Option::unwrap_or_default)
    })?;
    section.set("interruption", &mut rules.interruption, Value::duration)?;
    section.set("extended_interruption", &mut rules.extended_interruption, Value::duration)?;
    section.set(
        "market_order_interruption",
        &mut rules.market_order_interruption,
        optional_length,
    )?;
    section.set("balancing", &mut rules.balancing, optional_length)?;
    section.set("top_plus_threshold", &mut rules.top_plus_threshold, Value::parse)?;
    rules.validate().map_err(|error| section.error(error.setting(), error))?;
    Ok(rules)
}

fn read_timetable(section: &Section<'_>, rules: &mut Rules) -> Result<()> {
    let (open, close) = (rules.opening.window().end, rules.closing.window().start);
    section.set("opening", &mut rules.opening, |value| boundary(value, open))?;
    section.set("closing", &mut rules.closing, |value| boundary(value, close))?;

    // What the user leaves to the preset makes way for the hours that the user has set.
    let (opening, closing) = (rules.opening.window(), rules.closing.window());
    rules.pre_trading = rules.pre_trading.min(opening.start);
    rules.intraday.retain(|call| opening.end <= call.start && call.end <= closing.start);
    rules.trade_at_close = rules.trade_at_close.filter(|end| closing.end <= *end);
    section.set("pre_trading", &mut rules.pre_trading, Value::parse)?;
    section.set("intraday", &mut rules.intraday, |value| value.list(window))?;
    section
        .set("trade_at_close", &mut rules.trade_at_close, |value| value.or_none(Value::parse))?;
    rules.post_trading = rules.post_trading.max(rules.trade_at_close.unwrap_or(closing.end));
    section.set("post_trading", &mut rules.post_trading, Value::parse)
}

/// A call, a single time for no auction, or `"none"` for no auction at the preset's time.
fn boundary(value: Value<'_>, preset: TimeOfDay) -> Result<Boundary> {
    if value.text()?.contains('-') {
        return window(value).map(Boundary::Auction);
    }
    Ok(Boundary::At(value.or_none(Value::parse)?.unwrap_or(preset)))
}

fn window(value: Value<'_>) -> Result<Window> {
    let text = value.text()?;
    let times = text.split_once('-').map(|(start, end)| (start.trim().parse(), end.trim().parse()));
    match times {
        Some((Ok(start), Ok(end))) => Ok(Window { start, end }),
        _ => Err(value.error(r#"expected a call such as "08:50-09:00", or "none""#)),
    }
}
