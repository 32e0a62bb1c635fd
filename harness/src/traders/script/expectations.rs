//! Tests a script's `expect` lines against what happened since the line before.

use parkett_engine::{
    Clearing, EventKind, Indication, Limit, OrderId, Phase, Quantity, Reject, Trade, Venue,
};
use parkett_scenarios::Names;
use parkett_scenarios::script::{Auction, Claim, Expectation};

type Verdict = Result<(), String>;
type ExpectedAuction = Option<Auction>;

/// What has happened since the line before.
#[derive(Clone, Default)]
pub(crate) struct Checker {
    trades: Vec<Trade>,
    auctions: Vec<Option<Clearing>>,
    rejections: Vec<(OrderId, Reject)>,
    alerted: bool,
}

impl Checker {
    /// How the cause begins if the trades listed are right, and there were more.
    pub const UNLISTED: &str = "a further trade is not listed";

    /// The id that is known from this event on.
    pub fn introduced_by(event: &EventKind) -> Option<OrderId> {
        match *event {
            EventKind::Accepted(ref order) => Some(order.id),
            EventKind::Rejected { id, .. } => id,
            _ => None,
        }
    }

    pub fn see(&mut self, event: &EventKind) {
        match *event {
            EventKind::Traded(trade) => self.trades.push(trade),
            EventKind::Alerted { executable } => self.alerted |= executable,
            EventKind::Uncrossed(clearing) => self.auctions.push(clearing),
            EventKind::Rejected { id: Some(id), reason } => self.rejections.push((id, reason)),
            _ => {}
        }
    }

    /// Those of a line's expectations that do not hold, each with the cause.
    pub fn failures<'a>(
        &self,
        expectations: &'a [Expectation],
        venue: &Venue,
        names: &Names,
        is_known: &dyn Fn(OrderId) -> bool,
    ) -> Vec<(&'a Expectation, String)> {
        let claims = || expectations.iter().map(|expectation| &expectation.claim);
        let mut judge = Judge {
            trades: &self.trades,
            trades_expected: claims().filter(|claim| matches!(claim, Claim::Trade { .. })).count(),
            auctions: &self.auctions,
            auctions_expected: claims().filter(|claim| matches!(claim, Claim::Auction(_))).count(),
            window: self,
            is_known,
            venue,
            names,
        };
        expectations.iter().filter_map(|it| Some((it, judge.judge(&it.claim).err()?))).collect()
    }
}

struct Judge<'a> {
    /// What earlier claims of the line have not used up, and how many claims are still to come.
    trades: &'a [Trade],
    trades_expected: usize,
    auctions: &'a [Option<Clearing>],
    auctions_expected: usize,
    window: &'a Checker,
    is_known: &'a dyn Fn(OrderId) -> bool,
    venue: &'a Venue,
    names: &'a Names,
}

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise()) }
}

impl Judge<'_> {
    fn judge(&mut self, claim: &Claim) -> Verdict {
        match *claim {
            Claim::Trade { quantity, price, buy, sell } => self.trade(|trade| {
                (trade.quantity, trade.price) == (quantity, price)
                    && buy.is_none_or(|id| id == trade.buy.id)
                    && sell.is_none_or(|id| id == trade.sell.id)
            }),
            Claim::NoTrade => match self.window.trades.first() {
                Some(trade) => Err(format!("there was a trade: {}", self.describe(trade))),
                None => Ok(()),
            },
            Claim::Auction(expected) => self.auction(expected),
            Claim::Indicative(expected) => self.indicative(expected),
            Claim::Rejected { id, ref rule } => self.rejected(id, rule.as_deref()),
            Claim::Resting { id, quantity, limit, visible } => {
                self.resting(id, quantity, limit, visible)
            }
            Claim::Gone(id) if !(self.is_known)(id) => Err("no order has had this id".into()),
            Claim::Gone(id) => match self.venue.order(id) {
                Some(live) => Err(format!("it is live, with {} open", live.order.quantity)),
                None => Ok(()),
            },
            Claim::Alert(true) => require(self.window.alerted, || "the QLP was not alerted".into()),
            Claim::Alert(false) => require(!self.window.alerted, || "the QLP was alerted".into()),
            Claim::Phase(phase) => {
                // V4: an extended auction is its own call and an interruption at once.
                let actual = self.venue.phase();
                let extended = actual.is_scheduled_call() && self.venue.is_interrupted();
                let holds = actual == phase || (phase == Phase::VolatilityCall && extended);
                require(holds, || format!("the phase is {}", actual.name()))
            }
        }
    }

    /// If any trade is given, all must be, in order.
    fn trade(&mut self, matches: impl Fn(&Trade) -> bool) -> Verdict {
        self.trades_expected -= 1;
        let Some((trade, later)) = self.trades.split_first() else {
            return Err(format!("there was no such trade{}", self.rejection_note()));
        };
        self.trades = later;
        require(matches(trade), || format!("the trade was {}", self.describe(trade)))?;
        require(self.trades_expected > 0 || later.is_empty(), || {
            format!("{}: {}", Checker::UNLISTED, self.describe(&later[0]))
        })
    }

    /// Auctions are claimed in order, and others may lie between. But `none` must not hide a price.
    fn auction(&mut self, expected: ExpectedAuction) -> Verdict {
        self.auctions_expected -= 1;
        let Some(place) = self.auctions.iter().position(|it| is_expected(*it, expected)) else {
            let shown = self.auctions.iter().flatten().next().copied();
            require(!self.auctions.is_empty(), || "no auction took place".into())?;
            return Err(format!("the auction gave {}", describe_auction(shown)));
        };
        let (before, after) = (&self.auctions[..place], &self.auctions[place + 1..]);
        self.auctions = after;
        let unclaimed = before.iter().chain(after.iter().filter(|_| self.auctions_expected == 0));
        match unclaimed.flatten().next().filter(|_| expected.is_none()) {
            Some(priced) => Err(format!("an auction gave {}", describe_auction(Some(*priced)))),
            None => Ok(()),
        }
    }

    fn indicative(&self, expected: ExpectedAuction) -> Verdict {
        let actual = match self.venue.indication().ok_or("no call is running")? {
            Indication::Crossed(clearing) => Some(clearing),
            Indication::Apart { .. } => None,
        };
        require(is_expected(actual, expected), || {
            format!("the call shows {}", describe_auction(actual))
        })
    }

    fn rejected(&self, id: OrderId, rule: Option<&str>) -> Verdict {
        let found = self.window.rejections.iter().rfind(|(rejected, _)| *rejected == id);
        let (_, reason) = found.ok_or("it was not rejected")?;
        require(rule.is_none_or(|rule| rule == reason.rule()), || {
            format!("it was rejected under {}: {reason}", reason.rule())
        })
    }

    fn resting(
        &self,
        id: OrderId,
        open: Quantity,
        limit: Limit,
        visible: Option<Quantity>,
    ) -> Verdict {
        let gone = || format!("no live order has this id{}", self.rejection_note());
        let live = self.venue.order(id).ok_or_else(gone)?;
        let price = live.order.limit.price();
        let holds = (live.order.quantity, price) == (open, limit.price())
            && visible.is_none_or(|visible| visible == live.visible);
        require(holds, || {
            let price = price.map_or("market".into(), |price| price.to_string());
            format!("it rests as {} @ {price} visible={}", live.order.quantity, live.visible)
        })
    }

    fn rejection_note(&self) -> String {
        self.window.rejections.last().map_or(String::new(), |&(id, reason)| {
            format!("; {} was rejected ({}): {reason}", self.names.order_name(id), reason.rule())
        })
    }

    fn describe(&self, trade: &Trade) -> String {
        let [buy, sell] = [trade.buy.id, trade.sell.id].map(|id| self.names.order_name(id));
        format!("{} @ {} buy={buy} sell={sell}", trade.quantity, trade.price)
    }
}

fn is_expected(actual: Option<Clearing>, expected: ExpectedAuction) -> bool {
    match (actual, expected) {
        (Some(actual), Some(Auction { volume, price, surplus, suffix })) => {
            (actual.volume, actual.price) == (volume, price)
                && surplus.is_none_or(|surplus| surplus == (actual.surplus_side, actual.surplus))
                && suffix.is_none_or(|suffix| Some(suffix) == actual.suffix)
        }
        (actual, expected) => actual.is_none() && expected.is_none(),
    }
}

fn describe_auction(clearing: Option<Clearing>) -> String {
    clearing.map_or(
        "no price".into(),
        |Clearing { price, volume, surplus, surplus_side, suffix }| {
            let surplus =
                surplus_side.map_or("none".into(), |side| format!("{}:{surplus}", side.name()));
            let suffix =
                suffix.map_or(String::new(), |suffix| format!(" suffix={}", suffix.name()));
            format!("{volume} @ {price} surplus={surplus}{suffix}")
        },
    )
}
