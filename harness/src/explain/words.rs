//! Times, orders, phases and results in words.

use crate::base::format::{counted, grouped};
use parkett_engine::{Clearing, Limit, Offer, Order, Phase, Time, TwoWay};
use parkett_scenarios::script;

/// The time of day, with as many of the first three decimals as it needs.
pub(crate) fn clock(time: Time) -> String {
    let text = time.time_of_day().to_string();
    text[..12].trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub(crate) fn phase(phase: Phase) -> &'static str {
    match phase {
        Phase::PreTrading => "the time before trading",
        Phase::OpeningCall => "the opening call",
        Phase::Continuous => "continuous trading",
        Phase::IntradayCall => "the intraday call",
        Phase::VolatilityCall => "a volatility interruption",
        Phase::ClosingCall => "the closing call",
        Phase::PostTrading => "the time after trading",
        Phase::Balancing => "order book balancing",
        Phase::TradeAtClose => "Trade-at-Close",
        Phase::Suspended => "a suspension",
        Phase::ReopeningCall => "the reopening call",
        Phase::QlpCall => "collecting orders",
        Phase::Locked => "the lock",
        _ => "closed",
    }
}

pub(super) fn limit(limit: Limit) -> String {
    limit.price().map_or(script::order_type(limit).into(), |price| price.to_string())
}

/// `500 shares trade at 40.20, and buyers are left with 100`. `verb` is `trade` or `would trade`.
pub(super) fn clearing(
    Clearing { price, volume, surplus, surplus_side, suffix }: Clearing,
    verb: &str,
) -> String {
    let suffix = suffix.map_or(String::new(), |it| format!(" (suffix {})", it.name()));
    let (verb, are) = match (verb, volume.0) {
        ("trade", 1) => ("trades", "are"),
        ("trade", _) => (verb, "are"),
        _ => (verb, "would be"),
    };
    let surplus = surplus_side.map_or(String::new(), |side| {
        format!(", and {}ers {are} left with {}", side.name(), grouped(surplus))
    });
    format!("{} {verb} at {price}{suffix}{surplus}", counted(volume, "share"))
}

pub(super) fn two_way(TwoWay { bid, ask }: TwoWay) -> String {
    let [bid, ask] =
        [(bid, "a", "bid"), (ask, "an", "ask")].map(|(offer, article, side)| match offer {
            Some(Offer { price, size: Some(size) }) => {
                format!("{article} {side} of {price} for {}", grouped(size))
            }
            Some(Offer { price, size: None }) => format!("{article} {side} of {price}"),
            None => format!("no {side}"),
        });
    format!("{bid} and {ask}")
}

/// Side, quantity and limit.
pub(super) fn outline(order: &Order) -> String {
    let limit = match order.limit {
        Limit::At(price) => price.to_string(),
        Limit::MarketToLimit => "the first price that it meets".into(),
        _ => "any price".into(),
    };
    format!("{} {} at {limit}", order.side.name(), grouped(order.quantity))
}

/// With its options. A quote's side always has its flag, so that goes unsaid.
pub(super) fn wish(order: &Order) -> String {
    match script::options(order).join(", ") {
        options if options.is_empty() || order.id.as_quote().is_some() => outline(order),
        options => format!("{} ({options})", outline(order)),
    }
}
