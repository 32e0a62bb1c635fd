//! The shell's trades so far, and each participant's position and profit.

use crate::base::format::{amount, grouped, table};
use crate::explain::{Person, clock};
use crate::score::Account;
use crate::sim::Simulation;
use parkett_engine::{Time, Trade};
use parkett_scenarios::printable;
use std::collections::BTreeMap;

const NONE: &str = "Nothing has traded yet.\n";

pub(super) fn trades(trades: &[(Time, Trade)], simulation: &Simulation) -> String {
    let name = |who| {
        printable(&Person::named(&simulation.names(0).participant_name(who)).subject()).into_owned()
    };
    let row = |(time, it): &(Time, Trade)| {
        vec![
            clock(*time),
            name(it.buy.participant),
            name(it.sell.participant),
            grouped(it.quantity),
            it.price.to_string(),
        ]
    };
    let rows =
        table(&["time", "buyer", "seller", "shares", "price"], "lllrr", trades.iter().map(row));
    if trades.is_empty() { NONE.into() } else { rows + "\n" }
}

pub(super) fn positions(trades: &[(Time, Trade)], simulation: &Simulation) -> String {
    let (setup, last) = (simulation.setup(), simulation.venue(0).reference_price());
    let parties = trades.iter().flat_map(|(_, it)| [it.buy.participant, it.sell.participant]);
    let people = BTreeMap::from_iter(
        parties
            .map(|who| (Person::named(&simulation.names(0).participant_name(who)).subject(), who)),
    );
    let row = |(name, who): (String, _)| {
        let mut account = Account::new(&setup.listings[0].instrument, who);
        trades.iter().for_each(|(_, trade)| account.add(trade));
        vec![
            printable(&name).into(),
            grouped(account.position),
            amount(account.profit(last), setup.currency(0)),
        ]
    };
    let rows = table(&["who", "position", "profit"], "lrr", people.into_iter().map(row));
    if trades.is_empty() {
        NONE.into()
    } else {
        format!("{rows}\n  A position counts at the last price, {last}, and there are no fees.\n")
    }
}
