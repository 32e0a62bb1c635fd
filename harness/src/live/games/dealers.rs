//! Game 2: Glosten and Milgrom's (1985) dealers, who cannot tell an insider from a customer.

use super::{Deal, euros, mean};
use crate::base::format::{counted, percent};
use crate::base::{fraction, to_float, to_price};
use crate::live::exchange::{
    Blotter, Card, Chart, Curve, Figure, Line, Outcome, Play, Table, Verdict,
};
use crate::score::Summary;
use crate::strategy::Sight;
use parkett_engine::{
    Command, Event, EventKind, Limit, Money, Percent, Price, Quantity, Side, Terms, Ticks, Time,
};
use std::time::Duration;

/// The player who sends the orders of all who know nothing. It is not ranked.
pub(super) const CUSTOMERS: &str = "bot#customers";
const WHOLE: &str = "a dealer offers the number of shares on the card, or a multiple of it";
const REACTION: Duration = Duration::from_millis(100);
/// A dealer's quote may hold so many customers' orders on each side.
const MOST_SIZES: u64 = 10;

/// What the public can infer from the trades.
#[derive(Clone, Copy)]
pub(super) struct Belief {
    pub values: [f64; 2],
    pub insiders: f64,
    /// The chance of the high value.
    pub high: f64,
}

impl Belief {
    /// Bayes' rule, after a customer's order on `side`.
    pub fn after(self, side: Side) -> Self {
        let [with, against] = [1.0 + self.insiders, 1.0 - self.insiders];
        let [if_high, if_low] = if side == Side::Buy { [with, against] } else { [against, with] };
        Self {
            high: self.high * if_high / (self.high * if_high + (1.0 - self.high) * if_low),
            ..self
        }
    }

    /// The bid and the ask that break even: the expected value after a sale and after a purchase.
    pub fn quote(self) -> [f64; 2] {
        let [low, high] = self.values;
        [Side::Sell, Side::Buy].map(|side| low + self.after(side).high * (high - low))
    }
}

enum Arrival {
    Customer(Side),
    Insider(usize),
}

pub(super) struct Dealers {
    values: [Price; 2],
    value: Price,
    size: Quantity,
    ticks: Ticks,
    /// For each insider, the orders that it has been allowed so far. A dealer has none.
    turns: Vec<Option<u64>>,
    /// The latest is the first.
    arrivals: Vec<(Time, Arrival)>,
    expected: usize,
    bots: Vec<usize>,
    requote: Option<Time>,
    belief: Belief,
    /// The best bid and ask before the latest events.
    shown: [Option<Price>; 2],
    /// Before each order that traded: the spread that was shown, and the theory's.
    spreads: Vec<(Option<f64>, f64)>,
    theory: [Curve; 2],
    seconds: f64,
}

impl Dealers {
    pub fn new(
        deal: &Deal,
        swing: Price,
        insiders: Percent,
        customers: u32,
        size: Quantity,
    ) -> Self {
        let (mut stream, instrument, share) =
            (deal.stream("arrivals"), deal.instrument(), fraction(insiders));
        let around = |sign: i64| {
            Price::from_units(instrument.reference_price.units() + sign * swing.units())
        };
        let values =
            [instrument.ticks.round_down(around(-1)), instrument.ticks.round_up(around(1))];
        let count = deal.players.len() - 1;
        let mut order = deal.draw(count, &mut stream);
        // One or two people should be dealers, which is the role that has something to decide.
        if count - deal.bots().filter(|bot| *bot < count).count() < 3 {
            order.reverse();
        }
        // Few enough for each to get about three turns.
        let insider_count = (count / 4)
            .min((share * f64::from(customers) / 3.0) as usize)
            .max(usize::from(share > 0.0));
        let mut turns = vec![None; deal.players.len()];
        order[..insider_count].iter().for_each(|it| turns[*it] = Some(0));
        let mut next_insider = order[..insider_count].iter().cycle();
        // The first tenth of the time is for the dealers to quote.
        let mut arrivals: Vec<_> = (0..customers)
            .map(|place| {
                let part =
                    0.1 + 0.9 * (f64::from(place) + 0.8 * stream.uniform()) / f64::from(customers);
                let insider = stream.chance(share).then(|| next_insider.next()).flatten();
                let side = Side::BOTH[usize::from(stream.chance(0.5))];
                let arrival = insider.map_or(Arrival::Customer(side), |it| Arrival::Insider(*it));
                (deal.start + Duration::from_secs_f64(part * deal.seconds()), arrival)
            })
            .collect();
        arrivals.reverse();
        let mut game = Self {
            values,
            value: values[usize::from(stream.chance(0.5))],
            size,
            ticks: instrument.ticks,
            bots: deal.bots().filter(|bot| *bot < count && turns[*bot].is_none()).collect(),
            turns,
            expected: arrivals.len(),
            arrivals,
            requote: Some(deal.start + REACTION),
            belief: Belief { values: values.map(to_float), insiders: share, high: 0.5 },
            shown: [None; 2],
            spreads: Vec::new(),
            theory: Default::default(),
            seconds: deal.seconds(),
        };
        game.draw_theory(0.0);
        game
    }

    fn draw_theory(&mut self, seconds: f64) {
        self.theory
            .iter_mut()
            .zip(self.belief.quote())
            .for_each(|(curve, it)| curve.add(seconds, Some(it)));
    }

    fn customers(&self) -> usize {
        self.turns.len() - 1
    }

    /// Nobody pays more than the high value, or takes less than the low one.
    fn order(&self, side: Side) -> String {
        format!("{} {} @ {} ioc", side.name(), self.size, self.values[side.opposite() as usize])
    }

    /// The theory's quote, rounded outwards, and kept from crossing another dealer's.
    fn quotes(&self, table: Table<'_>) -> Vec<(usize, String)> {
        let ([bid, ask], people) =
            (self.belief.quote().map(to_price), table.players().iter().enumerate());
        let orders = people
            .filter(|(_, it)| it.seat.is_some())
            .flat_map(|(it, _)| table.blotter(it).live.values());
        let (mut bid, mut ask) = (self.ticks.round_down(bid), self.ticks.round_up(ask));
        let next = |price: Price, by: i64| Price::from_units(price.units() + by);
        for (side, limit) in orders
            .filter_map(|it| Some((it.order.as_ref()?.side, it.order.as_ref()?.limit.price()?)))
        {
            match side {
                Side::Buy => ask = ask.max(self.ticks.round_up(next(limit, 1))),
                Side::Sell => bid = bid.min(self.ticks.round_down(next(limit, -1))),
            }
        }
        let (size, ask) = (self.size, ask.max(self.ticks.round_up(next(bid, 1))));
        // They take turns at the front of the queue.
        let first = self.spreads.len() % self.bots.len().max(1);
        let bots = self.bots[first..].iter().chain(&self.bots[..first]);
        let pulls = bots
            .clone()
            .filter(|bot| !table.blotter(**bot).live.is_empty())
            .map(|bot| (*bot, "pull".into()));
        pulls
            .chain(bots.map(|bot| (*bot, format!("quote {size} @ {bid} / {size} @ {ask}"))))
            .collect()
    }
}

impl Play for Dealers {
    fn card(&self, player: usize) -> Option<Card> {
        let ([low, high], shares) = (self.values, counted(self.size, "share"));
        Some(match self.turns[player] {
            Some(_) => Card {
                role: "insider",
                task: format!(
                    "You know what the share is worth. Now and then you are allowed one more order for {shares}, which you may send to the dealers when you like."
                ),
                facts: vec![("The share is worth", self.value.to_string())],
                order_type: "ioc",
                size: self.size.0,
            },
            None => Card {
                role: "dealer",
                task: format!(
                    "Quote a bid and an ask, and renew them after each trade. Each order is for {shares}, and takes the best quote if that lies from {low} to {high}. Your position will count at the share's true value."
                ),
                facts: vec![
                    ("The share is worth", format!("{low} or {high}")),
                    (
                        "Orders from insiders",
                        percent(Some(self.belief.insiders)).replace(".00", ""),
                    ),
                ],
                order_type: "quote",
                size: self.size.0,
            },
        })
    }

    fn room(&self, player: usize, _: usize, side: Side, blotter: &Blotter) -> Option<u128> {
        let used = blotter.traded[0] + blotter.traded[1] + blotter.open[side.opposite() as usize];
        match self.turns[player] {
            _ if player == self.customers() => None,
            Some(turns) => Some(u128::from(turns * self.size.0).saturating_sub(used)),
            None => Some((MOST_SIZES * self.size.0).into()),
        }
    }

    /// The theory reads each trade as a customer's or an insider's, so dealers never take.
    fn objection(
        &self,
        player: usize,
        command: &Command,
        sight: Sight<'_>,
    ) -> Option<&'static str> {
        let takes = |side: Side, limit: Limit| {
            let best = sight.depth(side.opposite()).next();
            limit
                .price()
                .is_none_or(|limit| best.is_some_and(|(best, _)| !side.is_better(best, limit)))
        };
        let is_dealer = self.turns[player].is_none() && player != self.customers();
        let is_plain = |terms: &Terms| *terms == Terms::default();
        let is_whole = |shares: Quantity| shares.0.is_multiple_of(self.size.0);
        match command {
            Command::Cancel { .. } | Command::Pull(_) => None,
            // The theory knows one size. A single share would move the bots as far as a whole order does.
            Command::Enter(order) if !is_dealer && order.quantity != self.size => {
                Some("each of an insider's orders is for the number of shares on the card")
            }
            Command::Enter(order) if !is_whole(order.quantity) => Some(WHOLE),
            Command::Quote(it) if !is_whole(it.bid.0) || !is_whole(it.ask.0) => Some(WHOLE),
            Command::Enter(order) if !is_dealer && order.conditions.is_immediate() => None,
            _ if !is_dealer => {
                Some("an insider takes a dealer's quote, with an immediate-or-cancel order (`ioc`)")
            }
            Command::Enter(order) if is_plain(order.terms()) && !takes(order.side, order.limit) => {
                None
            }
            Command::Quote(quote) => {
                let sides = [(Side::Buy, quote.bid.1), (Side::Sell, quote.ask.1)];
                let crosses = sides.into_iter().any(|(side, price)| takes(side, Limit::At(price)));
                crosses.then_some("dealers do not trade with each other, and this quote would reach a quote in the book")
            }
            _ => Some("a dealer sends quotes, and plain limit orders that do not trade at once"),
        }
    }

    fn profit(&self, player: usize, blotter: &Blotter, last: Price) -> (Money, &'static str) {
        match self.turns[player] {
            Some(_) => (blotter.account.profit(self.value), "at the true value"),
            None => (blotter.account.profit(last), "at the last price"),
        }
    }

    fn next_time(&self) -> Option<Time> {
        self.arrivals.last().map(|it| it.0).into_iter().chain(self.requote).min()
    }

    fn act(&mut self, table: Table<'_>) -> Vec<(usize, String)> {
        if self.requote.take_if(|time| *time <= table.now).is_some() {
            return self.quotes(table);
        }
        match self.arrivals.pop().map(|it| it.1) {
            Some(Arrival::Customer(side)) => vec![(self.customers(), self.order(side))],
            Some(Arrival::Insider(player)) => {
                self.turns[player] = self.turns[player].map(|it| it + 1);
                let side = if self.value == self.values[1] { Side::Buy } else { Side::Sell };
                Vec::from_iter(
                    table.players()[player].seat.is_none().then(|| (player, self.order(side))),
                )
            }
            None => Vec::new(),
        }
    }

    fn see(&mut self, table: Table<'_>, events: &[Event]) {
        let aggressor = events.iter().find_map(|it| {
            if let EventKind::Traded(trade) = it.kind { trade.aggressor } else { None }
        });
        if let Some(side) = aggressor {
            let ([bid, ask], [fair_bid, fair_ask]) =
                (self.shown.map(|it| it.map(to_float)), self.belief.quote());
            self.spreads.push((ask.zip(bid).map(|(ask, bid)| ask - bid), fair_ask - fair_bid));
            self.belief = self.belief.after(side);
            self.draw_theory(table.seconds);
            self.requote = Some(table.now + REACTION);
        }
        self.shown = table.best();
    }

    fn verdict(&self, table: Table<'_>, summary: &Summary) -> Verdict {
        let profit = |player: usize| table.blotter(player).account.profit(self.value);
        let outcome = |player: usize| Outcome {
            role: if self.turns[player].is_some() { "insider" } else { "dealer" },
            remark: format!(
                "ended with {}",
                counted(table.blotter(player).account.position, "share")
            ),
            profit: profit(player),
            par: None,
        };
        let outcomes: Vec<Outcome> = (0..self.customers()).map(outcome).collect();
        let total = |role| {
            Some(outcomes.iter().filter(|it| it.role == role).map(|it| euros(it.profit)).sum())
        };
        let both = || self.spreads.iter().filter_map(|(shown, fair)| Some(((*shown)?, *fair)));
        let spread =
            Figure::amount("spread", "mean spread before a trade", mean(both().map(|it| it.0)));
        let fair = Figure::amount("fair_spread", "", mean(both().map(|it| it.1))).text;
        let first = self.belief.insiders * (self.belief.values[1] - self.belief.values[0]);
        let headline = match spread.value {
            Some(_) => format!(
                "The share was worth {}. The dealers' spread was {}, where {fair} would have broken even.",
                self.value, spread.text
            ),
            None => format!(
                "The share was worth {}. No order met both a bid and an ask, so there is no spread to measure.",
                self.value
            ),
        };
        let figures = vec![
            spread.against(fair),
            Figure::amount(
                "first_spread",
                "spread before the first trade",
                self.spreads.first().and_then(|it| it.0),
            )
            .against(format!("{first:.2}")),
            Figure::amount("dealers", "dealers' profit", total("dealer"))
                .against("0.00 on average"),
            Figure::amount("insiders", "insiders' profit", total("insider")),
            Figure::amount("customers", "customers' profit", Some(euros(profit(self.customers())))),
            Figure::amount("last", "last price", summary.instruments[0].last.map(to_float))
                .against(format!("towards {}", self.value)),
        ];
        let lines = vec![
            Line::level("true value", self.value),
            Line::new("best bid", "bid", &table.trace.best[0]),
            Line::new("best ask", "ask", &table.trace.best[1]),
            Line::new("theory's bid", "bid theory", &self.theory[0]),
            Line::new("theory's ask", "ask theory", &self.theory[1]),
            Line::new("trades", "dots", &table.trace.trades),
        ];
        Verdict {
            headline,
            theory: "A purchase may be an insider's, so it makes the high value likelier. Competing dealers ask what the share is worth given a purchase, and bid what it is worth given a sale (Glosten and Milgrom, 1985). What they lose to insiders, they earn from the customers.".into(),
            figures,
            charts: vec![Chart { title: "The quotes against the theory's", axis: ("time", self.seconds), lines, mark: None }],
            grounds: vec![
                format!(
                    "The spread rests on {}. Of the {} orders that could come, {} did not trade.",
                    counted(both().count(), "trade"),
                    self.expected,
                    self.expected.saturating_sub(self.spreads.len())
                ),
                "One round's profits are mostly luck, and so is the number of an insider's turns.".into(),
                "The theory reads the same trades as the dealers did. It assumes that an insider trades as soon as allowed. Bots quote what the theory says, rounded outwards to the tick.".into(),
            ],
            outcomes,
        }
    }
}
