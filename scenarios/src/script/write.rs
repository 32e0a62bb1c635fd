//! Commands as script lines.

use super::options::Key;
use crate::{Keyword, Names};
use parkett_engine::{Command, Limit, Order, Time, Validity};
use std::fmt::Display;

/// The line that reads back as `command` at `time`.
pub fn line(time: Time, command: &Command, names: &Names) -> String {
    let who = |participant| names.participant_name(participant);
    let (start, options) = match command {
        Command::Enter(order) => {
            let Order { id, participant, side, quantity, .. } = *order;
            let (side, limit, id) = (side.name(), limit(order.limit), names.order_name(id));
            (format!("{} {side} {quantity} @ {limit} id={id}", who(participant)), options(order))
        }
        Command::Amend(it) => {
            let (id, limit) = (names.order_name(it.id), limit(it.limit));
            let options = [valued(Key::Peak, it.peak), valued(Key::Stop, it.stop)];
            let options = options.into_iter().flatten().collect();
            (format!("{} amend {id} {} @ {limit}", who(it.participant), it.quantity), options)
        }
        Command::Cancel { participant, id } => {
            (format!("{} cancel {}", who(*participant), names.order_name(*id)), Vec::new())
        }
        Command::Quote(it) => {
            let [bid, ask] = [it.bid, it.ask].map(|(size, price)| format!("{size} @ {price}"));
            let options = Vec::from_iter(valued(Key::Algo, it.algo));
            (format!("{} quote {bid} / {ask}", who(it.participant)), options)
        }
        Command::Pull(participant) => (format!("{} pull", who(*participant)), Vec::new()),
        Command::Declare { state, on } => {
            (format!("exchange {} {}", state.name(), on.word()), Vec::new())
        }
        Command::Suspend => ("exchange suspend".into(), Vec::new()),
        Command::Resume => ("exchange resume".into(), Vec::new()),
        Command::Release => ("exchange release".into(), Vec::new()),
        _ => unreachable!("every command has a script line"),
    };
    let time = time.to_string();
    let time = time.trim_end_matches('0').trim_end_matches('.');
    [vec![format!("{time} {start}")], options].concat().join(" ")
}

fn limit(limit: Limit) -> String {
    limit.price().map_or(order_type(limit).into(), |price| price.to_string())
}

pub fn order_type(limit: Limit) -> &'static str {
    match limit {
        Limit::At(_) => "limit",
        Limit::MarketToLimit => "market-to-limit",
        _ => "market",
    }
}

fn valued(key: Key, value: Option<impl Display>) -> Option<String> {
    value.map(|value| format!("{}={value}", key.word()))
}

/// An order's options, without its id.
pub fn options(order: &Order) -> Vec<String> {
    let terms = order.terms();
    let flag = |key: Key, is_set: bool| is_set.then(|| key.word().to_owned());
    let conditions = order.conditions.iter().map(|condition| flag(Key::Condition(condition), true));
    let until = if let Validity::GoodTillDate(date) = terms.validity { Some(date) } else { None };
    let cross = terms.self_match.map(|it| format!("{}:{}", it.cross_id, it.action.word()));
    let others = [
        flag(Key::LiquidityProvision, order.liquidity_provision),
        valued(Key::Algo, order.algo),
        valued(Key::Strike, terms.strike),
        valued(Key::Peak, terms.peak),
        flag(Key::Hidden, terms.hidden),
        valued(Key::Stop, terms.stop),
        valued(Key::Trail, terms.trail),
        valued(Key::OneCancelsOther, terms.other_stop),
        valued(Key::Only, terms.restriction.map(Keyword::word)),
        flag(Key::GoodTillCancelled, terms.validity == Validity::GoodTillCancelled),
        valued(Key::GoodTillDate, until),
        valued(Key::Cross, cross),
        flag(Key::AcceptSurplus, terms.accept_surplus),
        flag(Key::TradeAtClose, terms.trade_at_close),
    ];
    conditions.chain(others).flatten().collect()
}
