//! Commands as script lines.

use super::options::Key;
use super::qlp::Flag;
use super::words::{NO_SIDE, WITH};
use crate::{Keyword, Names};
use parkett_engine::{Amendment, Command, Limit, Offer, Order, Time, TwoWay, Validity};
use std::fmt::Display;

/// The line that reads back as `command` at `time`.
pub fn line(time: Time, command: &Command, names: &Names) -> String {
    let who = |participant| names.participant_name(participant);
    let cancellation =
        |participant, id| format!("{} cancel {}", who(participant), names.order_name(id));
    let by = |algo: u32| Vec::from_iter(valued(Key::Algo, Some(algo)));
    let (start, options) = match command {
        Command::Enter(order) => (entry(order, names), Vec::new()),
        Command::Amend(it) => (amendment(it, names), Vec::new()),
        Command::AmendByAlgo { amendment: it, algo } => (amendment(it, names), by(*algo)),
        Command::Cancel { participant, id } => (cancellation(*participant, *id), Vec::new()),
        Command::CancelByAlgo { participant, id, algo } => {
            (cancellation(*participant, *id), by(*algo))
        }
        Command::Quote(it) => {
            let [bid, ask] = [it.bid, it.ask].map(|(size, price)| format!("{size} @ {price}"));
            let options = Vec::from_iter(valued(Key::Algo, it.algo));
            (format!("{} quote {bid} / {ask}", who(it.participant)), options)
        }
        Command::Pull(participant) => (format!("{} pull", who(*participant)), Vec::new()),
        Command::PullByAlgo { participant, algo } => {
            (format!("{} pull", who(*participant)), by(*algo))
        }
        Command::Declare { state, on } => {
            (format!("exchange {} {}", state.name(), on.word()), Vec::new())
        }
        Command::Suspend => ("exchange suspend".into(), Vec::new()),
        Command::Resume => ("exchange resume".into(), Vec::new()),
        Command::Release => ("exchange release".into(), Vec::new()),
        Command::Reference(quote) => (format!("exchange reference {}", two_way(quote)), Vec::new()),
        Command::Indicate(it) => {
            let start = format!("{} indicate {}", who(it.participant), two_way(&it.quote));
            (start, Vec::from_iter(it.arranged.then(|| Flag::Arranged.word().into())))
        }
        Command::Frame(it) => {
            let flags = [
                (it.arranged, Flag::Arranged),
                (it.by_time, Flag::ByTime),
                (it.consent, Flag::Consent),
            ];
            let flags =
                flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag.word().into());
            let orders = it.orders.iter().map(|order| format!("{WITH} {}", entry(order, names)));
            (
                format!("{} frame {}", who(it.participant), two_way(&it.quote())),
                flags.chain(orders).collect(),
            )
        }
        _ => unreachable!("every command has a script line"),
    };
    [vec![short(time), start], options].concat().join(" ")
}

pub fn line_or_wait(time: Time, command: Option<&Command>, names: &Names) -> String {
    command.map_or_else(|| short(time) + " wait", |command| line(time, command, names))
}

fn short(time: Time) -> String {
    time.to_string().trim_end_matches('0').trim_end_matches('.').into()
}

fn entry(order: &Order, names: &Names) -> String {
    let Order { id, participant, side, quantity, .. } = *order;
    let (who, id) = (names.participant_name(participant), names.order_name(id));
    let start = format!("{who} {} {quantity} @ {} id={id}", side.name(), limit(order.limit));
    [vec![start], options(order)].concat().join(" ")
}

fn amendment(it: &Amendment, names: &Names) -> String {
    let (who, id) = (names.participant_name(it.participant), names.order_name(it.id));
    let start = format!("{who} amend {id} {} @ {}", it.quantity, limit(it.limit));
    let words = [Some(start), valued(Key::Peak, it.peak), valued(Key::Stop, it.stop)];
    Vec::from_iter(words.into_iter().flatten()).join(" ")
}

fn two_way(quote: &TwoWay) -> String {
    let [bid, ask] = [quote.bid, quote.ask].map(|offer| match offer {
        Some(Offer { price, size: Some(size) }) => format!("{size} @ {price}"),
        Some(Offer { price, size: None }) => price.to_string(),
        None => NO_SIDE.into(),
    });
    format!("{bid} / {ask}")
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
    // A forged journal can have bits without a name.
    let conditions = order.conditions.iter_names().map(|(_, it)| flag(Key::Condition(it), true));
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

#[cfg(test)]
mod tests {
    use parkett_engine::{Conditions, Limit, Order, OrderId, Participant, Quantity, Side};

    #[test]
    fn a_condition_without_a_name_is_left_out() {
        let mut order =
            Order::new(OrderId(1), Participant(0), Side::Buy, Quantity(1), Limit::Market);
        order.conditions = Conditions::from_bits_retain(0b1010_0001);
        assert_eq!(super::options(&order), ["ioc"]);
    }
}
