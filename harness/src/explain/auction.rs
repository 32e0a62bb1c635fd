//! One auction: its table of demand and supply, the way to its price, and who was filled.

use super::Follower;
use super::follower::orders;
use super::people;
use super::steps::{label, steps, strikes, verdict};
use super::waits::exclusion;
use super::words::{clearing, clock, wish};
use crate::base::format::{counted, grouped, table};
use parkett_engine::explanation::{Candidate, Explanation, Fate, Ground};
use parkett_engine::{
    Clearing, Limit, Order, OrderId, Phase, Quantity, Replica, Side, Time, Trade,
};
use parkett_scenarios::{Names, printable};
use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Debug)]
pub(crate) struct Auction {
    pub number: u64,
    pub time: Time,
    pub name: &'static str,
    pub clearing: Option<Clearing>,
    /// What the market orders of each side come to.
    pub market_orders: [u64; 2],
    pub steps: Vec<String>,
    pub ground: Ground,
    /// Highest first, and how many [`shorten`](Self::shorten) has taken.
    pub candidates: Vec<Candidate>,
    pub candidates_left_out: usize,
    /// The orders that accept the price and the first few that do not, by side and priority.
    claims: Vec<Claim>,
    pub claims_left_out: usize,
    filled: BTreeMap<OrderId, Quantity>,
    untraded: Quantity,
    /// In Stuttgart, whether the frame allocates by time.
    by_time: Option<bool>,
}

#[derive(Clone, Debug)]
struct Claim {
    order: Order,
    owner: String,
    /// What puts it where it is in the line.
    rank: &'static str,
    exclusion: Option<(&'static str, &'static str)>,
}

const QLPS_RANK: &str = "the QLP";
/// Of each side.
const MOST_EXCLUDED: usize = 3;

impl Auction {
    pub(super) fn new(
        follower: &Follower,
        names: &Names,
        book: &Replica,
        time: Time,
        stored: Option<Clearing>,
        explanation: &Explanation,
        mut notes: Vec<String>,
    ) -> Self {
        let outcome = |it: Option<Clearing>| it.map(|it| (it.price, it.volume));
        if outcome(stored) != outcome(explanation.clearing) {
            notes.push(
                "This version's rules give another result than the journal has. Its steps follow."
                    .into(),
            );
        }
        let traded = stored.filter(|it| !it.volume.is_zero());
        let mut excluded = [0; 2];
        let claim = |order: &Order| {
            let price = traded?.price;
            let exclusion = exclusion(order, price);
            excluded[order.side as usize] += usize::from(exclusion.is_some());
            if exclusion.is_some() && excluded[order.side as usize] > MOST_EXCLUDED {
                return None;
            }
            let rank = match order.limit {
                _ if follower.is_qlps(order) => QLPS_RANK,
                Limit::At(limit) if limit != price => "better limit",
                Limit::At(_) if order.terms().hidden => "hidden, at the price",
                Limit::At(_) => "at the price",
                _ => "market order",
            };
            let owner = people::label(names, order.participant, order.id);
            Some(Claim { order: order.clone(), owner, rank, exclusion })
        };
        let claims = orders(book).filter_map(claim).collect();
        let market_orders = Side::BOTH.map(|side| {
            let unlimited = book.queue(side).take_while(|it| it.order.limit.price().is_none());
            unlimited.map(|it| it.order.quantity.0).sum()
        });
        Self {
            number: follower.auctions,
            time,
            name: match follower.phase {
                Phase::OpeningCall => "opening auction",
                Phase::IntradayCall => "intraday auction",
                Phase::ClosingCall => "closing auction",
                Phase::VolatilityCall => "volatility interruption",
                Phase::ReopeningCall => "reopening auction",
                _ => "QLP auction",
            },
            clearing: stored,
            market_orders,
            steps: [notes, strikes(follower, names, book), steps(follower, explanation)].concat(),
            ground: explanation.ground,
            candidates: explanation.candidates.clone(),
            candidates_left_out: 0,
            claims,
            claims_left_out: excluded.iter().map(|it| it.saturating_sub(MOST_EXCLUDED)).sum(),
            filled: BTreeMap::new(),
            untraded: stored.map_or(Quantity::ZERO, |it| it.volume),
            by_time: follower.frame.as_ref().map(|frame| frame.by_time),
        }
    }

    pub(super) fn add(&mut self, trade: &Trade) {
        self.untraded -= trade.quantity.min(self.untraded);
        for id in [trade.buy.id, trade.sell.id] {
            *self.filled.entry(id).or_default() += trade.quantity;
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.untraded.is_zero()
    }

    /// Keeps the candidates around the price, and on each side the orders around the last fill.
    pub fn shorten(&mut self, most_candidates: usize, most_claims: usize) {
        fn around<T: Clone>(all: &[T], middle: usize, most: usize) -> Vec<T> {
            let start = middle.saturating_sub(most / 2).min(all.len().saturating_sub(most));
            all[start..].iter().take(most).cloned().collect()
        }
        let chosen = self.candidates.iter().position(|it| it.fate == Fate::Chosen);
        let touch = self.candidates.iter().position(|it| it.demand > 0);
        let candidates = around(&self.candidates, chosen.or(touch).unwrap_or(0), most_candidates);
        let of_side = |side: &[Claim]| {
            let filled = side.iter().take_while(|it| self.filled.contains_key(&it.order.id));
            around(side, filled.count(), most_claims / 2)
        };
        let claims: Vec<Claim> =
            self.claims.chunk_by(|a, b| a.order.side == b.order.side).flat_map(of_side).collect();
        self.candidates_left_out += self.candidates.len() - candidates.len();
        self.claims_left_out += self.claims.len() - claims.len();
        (self.candidates, self.claims) = (candidates, claims);
    }

    pub fn result(&self) -> String {
        self.clearing.map_or("nothing trades".into(), |it| clearing(it, "trade"))
    }

    pub fn heading(&self) -> String {
        let (number, date, time) = (self.number, self.time.date(), clock(self.time));
        format!("Auction {number}, the {} on {date} at {time}: {}.", self.name, self.result())
    }

    /// Price, demand, supply, volume, surplus and verdict.
    pub fn candidate_rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.candidates.iter().map(|it @ &Candidate { demand, supply, fate, .. }| {
            let side = if demand > supply { Side::Buy } else { Side::Sell };
            let surplus = match demand.abs_diff(supply) {
                0 => "none".into(),
                surplus => format!("{} {}", grouped(surplus), side.name()),
            };
            let [demand, supply, volume] = [demand, supply, demand.min(supply)].map(grouped);
            vec![
                label(it),
                demand,
                supply,
                volume,
                surplus,
                verdict(fate, self.ground, self.by_time.is_some()),
            ]
        })
    }

    pub fn order_of_claims(&self) -> &'static str {
        match self.by_time {
            Some(false) => {
                "Orders of one rank share in proportion to their sizes, whichever came first."
            }
            _ => "On each side, the first in line is at the top.",
        }
    }

    /// Owner, order, fill and reason.
    pub fn claim_rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.claims.iter().map(|Claim { order, owner, rank, exclusion }| {
            let filled = self.filled.get(&order.id).copied().unwrap_or_default();
            let why = match self.by_time {
                _ if *rank == QLPS_RANK => "Q7: takes what the others leave over",
                None if filled == order.quantity => "A8: filled in its turn",
                None if filled.is_zero() => "A8: nothing was left at its turn",
                None => "A8: got what was left at its turn",
                Some(_) if filled == order.quantity => "Q11: filled in full",
                Some(true) => "Q12: earlier orders went first",
                Some(false) if filled.is_zero() => "Q11: no lot was left for it",
                Some(false) => "Q11: its share, pro rata",
            };
            let why = match exclusion {
                Some((rule, why)) => {
                    format!("{}: {why}", if self.by_time.is_some() { "Q11" } else { rule })
                }
                None => format!("{why} ({rank})"),
            };
            vec![printable(owner).into(), wish(order), grouped(filled), why]
        })
    }
}

impl fmt::Display for Auction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\n{}", self.heading(), self.working())
    }
}

impl Auction {
    /// All but the heading.
    pub fn working(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_working(f))
    }

    fn write_working(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let more = |f: &mut fmt::Formatter<'_>, count: usize| match count {
            0 => writeln!(f),
            _ => writeln!(f, "  ... and {} more; --all shows them\n", grouped(count)),
        };
        if !self.candidates.is_empty() {
            let header = ["price", "demand", "supply", "volume", "surplus", ""];
            writeln!(f, "{}", table(&header, "rrrrrl", self.candidate_rows()))?;
            more(f, self.candidates_left_out)?;
        }
        self.steps.iter().try_for_each(|step| writeln!(f, "  {}", printable(step)))?;
        writeln!(f)?;
        if !self.claims.is_empty() {
            writeln!(
                f,
                "{}",
                table(&["who", "wanted to", "got", "why"], "llrl", self.claim_rows())
            )?;
            writeln!(f, "  {}", self.order_of_claims())?;
            if self.claims_left_out > 0 {
                writeln!(f, "  ... and {}", counted(self.claims_left_out, "more order"))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
