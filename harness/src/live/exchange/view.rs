//! The market and a player's own account as messages. Of the venue they read only its `Sight`.

use super::blotter::Record;
use super::{Round, why};
use crate::base::format::money;
use crate::live::mail::Refusal;
use crate::score::{Duties, Progress, Scorer};
use parkett_engine::{Indication, Phase, Price, Quantity, Side, TwoWay};
use parkett_scenarios::{printable, script};
use serde_json::{Value, json};

const LEVELS: usize = 10;
/// Of a seat's live orders, and of its finished ones.
const ORDERS_SHOWN: usize = 20;

/// All that [`Round::market`] shows and a sponsor's duties, to tell cheaply whether that has changed.
#[derive(PartialEq)]
pub(crate) struct Glance(
    [Vec<(Price, Quantity)>; 2],
    (Phase, Price, Option<Indication>, TwoWay),
    Option<u64>,
    Option<(Duties, bool)>,
);

impl Round {
    /// The instruments in which a player has an account.
    pub fn listings_of(&self, player: usize) -> impl Iterator<Item = usize> {
        self.clerk.blotters[player].keys().copied()
    }

    pub fn glance(&self, player: usize, listing: usize) -> Glance {
        let duties = self.scorer(player, listing).map(|it| (it.duties(), it.is_quoting_validly()));
        let (sight, post) = (self.simulation.sight(listing), &self.clerk.posts[listing]);
        let depth = Side::BOTH.map(|side| Vec::from_iter(sight.depth(side).take(LEVELS)));
        let state =
            (sight.phase(), sight.last_price(), sight.indication(), post.follower.qlp_quote);
        Glance(depth, state, post.trades.front().map(|it| it.0), duties)
    }

    /// How often a player's orders have been filled, or changed by anyone else.
    pub fn surprises(&self, player: usize) -> u64 {
        self.clerk.blotters[player].values().map(|it| it.surprises).sum()
    }

    pub fn market(&self, listing: usize) -> Value {
        let (sight, post) = (self.simulation.sight(listing), &self.clerk.posts[listing]);
        let listed = &self.simulation.setup().listings[listing];
        let [bids, asks] = Side::BOTH.map(|side| Vec::from_iter(sight.depth(side).take(LEVELS)));
        let call = sight.indication().map(|indication| match indication {
            Indication::Crossed(it) => {
                json!({"price": it.price, "volume": it.volume, "surplus": it.surplus, "surplus_side": it.surplus_side.map(Side::name), "bid": null, "ask": null})
            }
            Indication::Apart { bid, ask } => {
                json!({"price": null, "volume": 0, "surplus": 0, "surplus_side": null, "bid": bid, "ask": ask})
            }
        });
        let TwoWay { bid, ask } = post.follower.qlp_quote;
        let qlp = bid
            .or(ask)
            .map(|_| json!({"bid": bid.map(|it| it.price), "ask": ask.map(|it| it.price)}));
        let trades = post.trades.iter().map(|(number, time, price, quantity)| {
            json!({"number": number, "time": time, "price": price, "quantity": quantity})
        });
        json!({
            "type": "market",
            "instrument": listed.symbol,
            "phase": sight.phase().name(),
            "last": sight.last_price(),
            "tick": listed.instrument.ticks.size_at(sight.last_price()),
            "lot": listed.instrument.lot,
            "bids": bids,
            "asks": asks,
            "call": call,
            "qlp": qlp,
            "trades": Vec::from_iter(trades),
        })
    }

    pub fn account(&self, player: usize, listing: usize) -> Value {
        let symbol = &self.simulation.setup().listings[listing].symbol;
        let Some(blotter) = self.clerk.blotters[player].get(&listing) else {
            return json!({"type": "account", "instrument": symbol, "position": 0, "profit": "0.00", "orders": [], "finished": []});
        };
        let last = self.simulation.sight(listing).last_price();
        let (profit, valued) = self.play.profit(player, blotter, last);
        let [may_buy, may_sell] = Side::BOTH.map(|side| {
            let room = self.play.room(player, listing, side, blotter)?;
            Some(room.saturating_sub(blotter.open[side as usize]) as u64)
        });
        let lines = |records: &mut dyn Iterator<Item = &Record>| {
            Vec::from_iter(records.filter_map(|it| self.order_line(listing, it)).take(ORDERS_SHOWN))
        };
        json!({
            "type": "account",
            "instrument": symbol,
            "position": blotter.account.position.clamp(i64::MIN.into(), i64::MAX.into()) as i64,
            "profit": money(profit).replace(',', ""),
            "valued": valued,
            "warm_up": self.simulation.ledger(listing).is_warming_up(),
            "may_buy": may_buy,
            "may_sell": may_sell,
            "live_orders": blotter.live.len(),
            "orders": lines(&mut blotter.live.values().rev()),
            "finished": lines(&mut blotter.finished.iter().rev()),
            "duties": self.duties(player, listing),
            "card": self.play.card(player),
        })
    }

    fn order_line(&self, listing: usize, record: &Record) -> Option<Value> {
        // A quote's id lives on in the next quote.
        let live =
            self.simulation.venue(listing).order(record.id).filter(|_| !record.open.is_zero());
        let order = live.as_ref().map(|it| &it.order).or(record.order.as_ref())?;
        Some(json!({
            "id": record.name,
            "side": order.side.name(),
            "price": order.limit.price(),
            "options": script::options(order),
            "status": record.status,
            "open": record.open,
            "filled": record.filled,
            "waiting": live.as_ref().is_some_and(|it| it.waiting),
            "ahead": live.as_ref().and_then(|it| why::ahead(it, self.simulation.sight(listing))),
        }))
    }

    fn scorer(&self, player: usize, listing: usize) -> Option<&Scorer> {
        let participant = self.clerk.blotters[player][&listing].participant;
        self.simulation.ledger(listing).scorers.iter().find(|it| it.participant == participant)
    }

    fn duties(&self, player: usize, listing: usize) -> Option<Value> {
        let scorer = self.scorer(player, listing)?;
        let Progress { effective_time, absence, .. } = scorer.progress(self.now());
        let presence =
            (!effective_time.is_zero()).then(|| 1.0 - absence.div_duration_f64(effective_time));
        let is_open = !matches!(self.simulation.sight(listing).phase(), Phase::Closed);
        Some(json!({
            "minimum_size": scorer.duties().minimum_size,
            "maximum_spread": scorer.duties().maximum_spread.to_string(),
            "is_valid": is_open && scorer.is_quoting_validly(),
            // Rounded down, so that a near miss does not pass for the minimum.
            "presence": presence.map(|it| (it * 1000.0).floor() / 1000.0),
        }))
    }

    pub fn why(&self, player: usize, listing: usize, id: &str) -> Result<Value, Refusal> {
        let record = self.clerk.blotters[player].get(&listing).and_then(|it| it.named(id));
        let record =
            record.ok_or_else(|| format!("you have no recent order `{}`", printable(id)))?;
        let live =
            self.simulation.venue(listing).order(record.id).filter(|_| !record.open.is_zero());
        let reasons = why::explain(record, live.as_ref(), self.simulation.sight(listing));
        Ok(json!({"type": "why", "id": id, "reasons": reasons}))
    }

    /// How many orders a player has entered, and how many shares they have traded.
    pub fn activity(&self, player: usize) -> (u64, u128) {
        let blotters = || self.clerk.blotters[player].values();
        (blotters().map(|it| it.entered).sum(), blotters().flat_map(|it| it.traded).sum())
    }
}
