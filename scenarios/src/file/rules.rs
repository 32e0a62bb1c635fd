//! `[rules]`: changes to the market's preset.

use super::section::{Result, Section, Value};
use crate::{Keyword, Market};
use parkett_engine::{
    Boundary, Calendar, Candidates, Rules, StuttgartRules, TimeOfDay, Window, XetraRules,
};

const STUTTGART_KEYS: &[&str] = &["hours", "daily_auction", "main_hours", "lock"];
/// Those that an instrument can set for itself.
pub(super) const TIME_KEYS: &[&str] = &["hours", "daily_auction", "main_hours"];
const XETRA_KEYS: &[&str] = &[
    "auction_price",
    "pre_trading",
    "opening",
    "intraday",
    "closing",
    "year_end_closing",
    "open_auctions",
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

/// The section may have `other_keys` too, which the caller reads.
pub(super) fn read(
    market: Market,
    section: Option<&Section<'_>>,
    other_keys: &[&str],
    (calendar, has_own_holidays): (Calendar, bool),
    recorded_hours: Option<Window>,
) -> Result<Rules> {
    if let Some(section) = &section {
        section.allow(&[XETRA_KEYS, STUTTGART_KEYS, other_keys].concat())?;
    }
    let rules: Rules = if market == Market::Stuttgart {
        let mut rules = StuttgartRules::default();
        rules.calendar = calendar;
        section.iter().try_for_each(|section| read_stuttgart(section, &mut rules))?;
        rules.into()
    } else {
        let mut rules =
            if market == Market::Xetra { XetraRules::of_2013() } else { XetraRules::t7() };
        rules.calendar = calendar;
        rules.year_end_closing.take_if(|_| has_own_holidays || recorded_hours.is_some());
        recorded_hours.into_iter().for_each(|hours| follow_record(&mut rules, hours));
        section.iter().try_for_each(|section| read_xetra(section, &mut rules))?;
        rules.into()
    };
    if let Some(section) = section {
        rules.validate().map_err(|error| section.error(error.setting(), error))?;
    }
    Ok(rules)
}

/// A record trades continuously from its first message to its last.
fn follow_record(rules: &mut XetraRules, Window { start: first, end }: Window) {
    (rules.pre_trading, rules.opening) = (first, Boundary::At(first));
    (rules.closing, rules.post_trading) = (Boundary::At(end), end);
    (rules.intraday, rules.trade_at_close) = (Vec::new(), None);
}

fn read_stuttgart(section: &Section<'_>, rules: &mut StuttgartRules) -> Result<()> {
    section.disregard(XETRA_KEYS, "Stuttgart");
    read_times(section, rules)?;
    section.set("lock", &mut rules.lock, Value::duration)
}

fn read_times(section: &Section<'_>, rules: &mut StuttgartRules) -> Result<()> {
    section.set("hours", &mut rules.hours, window)?;
    section.set("main_hours", &mut rules.main_hours, window)?;
    section.set("daily_auction", &mut rules.daily_auction, |value| value.or_none(Value::parse))
}

/// Q1: the rules of an instrument in Stuttgart, if its section changes a time.
pub(super) fn read_own(instrument: &Section<'_>, common: &Rules) -> Result<Option<Rules>> {
    let Rules::Stuttgart(rules) = common else { return Ok(None) };
    let mut rules = rules.clone();
    read_times(instrument, &mut rules)?;
    let rules = Rules::from(rules);
    rules.validate().map_err(|error| match instrument.get(error.setting()) {
        Some(_) => instrument.error(error.setting(), error),
        None => instrument.error(
            "hours",
            "the `daily_auction` of `[rules]` lies outside these hours; give the instrument its own",
        ),
    })?;
    Ok(Some(rules).filter(|rules| rules != common))
}

fn read_xetra(section: &Section<'_>, rules: &mut XetraRules) -> Result<()> {
    section.disregard(STUTTGART_KEYS, "Xetra");
    read_timetable(section, rules)?;
    let optional_length = |value: Value<'_>| value.or_none(Value::duration);
    section.set("auction_price", &mut rules.auction_price, Value::keyword)?;
    section.set("random_end", &mut rules.random_end, |value| {
        optional_length(value).map(Option::unwrap_or_default)
    })?;
    section.set("open_auctions", &mut rules.open_auctions, Value::flag)?;
    section.set("interruption", &mut rules.interruption, Value::duration)?;
    section.set("extended_interruption", &mut rules.extended_interruption, Value::duration)?;
    section.set(
        "market_order_interruption",
        &mut rules.market_order_interruption,
        optional_length,
    )?;
    section.set("balancing", &mut rules.balancing, optional_length)?;
    section.set("top_plus_threshold", &mut rules.top_plus_threshold, Value::parse)
}

fn read_timetable(section: &Section<'_>, rules: &mut XetraRules) -> Result<()> {
    let (open, close) = (rules.opening.window().end, rules.closing.window().start);
    section.set("opening", &mut rules.opening, |value| boundary(value, open))?;
    section.set("closing", &mut rules.closing, |value| boundary(value, close))?;
    rules.year_end_closing.take_if(|_| section.get("closing").is_some());
    section.set("year_end_closing", &mut rules.year_end_closing, |it| it.or_none(Value::parse))?;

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
        _ => Err(value.error(r#"expected two times such as "08:50-09:00""#)),
    }
}
