//! One auction: its table of demand and supply, the way to its price, and who was filled.

use super::Follower;
use super::follower::orders;
use super::narration::{clock, outline, result};
use super::steps::{label, steps, verdict};
use crate::base::format::{grouped, table};
use parkett_engine::explanation::{Candidate, Explanation, Fate, Ground, is_executable};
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
    pub result: String,
    pub steps: Vec<String>,
    pub ground: Ground,
    /// Highest first, and how many [`shorten`](Self::shorten) has taken.
    pub candidates: Vec<Candidate>,
    pub candidates_left_out: usize,
    /// The orders that accept the price, by side and priority.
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
    name: String,
    owner: String,
    /// What puts it where it is in the line.
    rank: &'static str,
}

const QLPS_RANK: &str = "the QLP";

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
        let claim = |order: &Order| {
            let price = traded.map(|it| it.price).filter(|price| is_executable(order, *price))?;
            let rank = match order.limit {
                _ if follower.is_qlps(order) => QLPS_RANK,
                Limit::At(limit) if limit != price => "better limit",
                Limit::At(_) if order.terms().hidden => "hidden, at the price",
                Limit::At(_) => "at the price",
                _ => "market order",
            };
            let (name, owner) =
                (names.order_name(order.id), names.participant_name(order.participant));
            Some(Claim { order: order.clone(), name: name.into(), owner: owner.into(), rank })
        };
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
            result: result(stored),
            steps: [notes, steps(follower, explanation)].concat(),
            ground: explanation.ground,
            candidates: explanation.candidates.clone(),
            candidates_left_out: 0,
            claims: orders(book).filter_map(claim).collect(),
            claims_left_out: 0,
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

    pub fn heading(&self) -> String {
        format!(
            "{}. {} {}, {}: {}",
            self.number,
            self.time.date(),
            clock(self.time),
            self.name,
            self.result
        )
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

    /// Id, owner, order, fill and reason.
    pub fn claim_rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.claims.iter().map(|Claim { order, name, owner, rank }| {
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
            vec![
                printable(name).into(),
                printable(owner).into(),
                outline(order),
                grouped(filled),
                format!("{why} ({rank})"),
            ]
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
                table(&["id", "owner", "order", "filled", ""], "lllrl", self.claim_rows())
            )?;
            more(f, self.claims_left_out)?;
        }
        Ok(())
    }
}
