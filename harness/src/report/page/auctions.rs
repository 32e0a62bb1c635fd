//! The auctions that the page explains: all of them, or else the largest.

use crate::base::to_float;
use crate::explain::{Auction, clock};
use parkett_engine::Quantity;
use parkett_engine::explanation::{Candidate, Fate};
use parkett_scenarios::printable;
use serde_json::{Value, json};

pub(super) struct Auctions {
    kept: Vec<Auction>,
    most: usize,
    /// Those in which anything traded.
    traded: u64,
}

fn volume(auction: &Auction) -> Quantity {
    auction.clearing.map_or(Quantity::ZERO, |it| it.volume)
}

impl Auctions {
    pub fn new(most: usize) -> Self {
        Self { kept: Vec::new(), most: most.max(5), traded: 0 }
    }

    /// Counts an auction, and returns whether it is worth explaining.
    pub fn admits(&mut self, shares: Quantity) -> bool {
        self.traded += u64::from(!shares.is_zero());
        self.kept.len() < self.most || self.kept.iter().any(|it| volume(it) < shares)
    }

    pub fn keep(&mut self, mut auction: Auction) {
        if auction.candidates.is_empty() {
            return;
        }
        auction.shorten(15, 12);
        self.kept.push(auction);
        if self.kept.len() > self.most {
            let smallest = (0..self.kept.len()).rev().min_by_key(|it| volume(&self.kept[*it]));
            self.kept.remove(smallest.expect("it is not empty"));
        }
    }

    pub fn json(&self, in_stuttgart: bool) -> Value {
        let curve = |it: &Candidate| {
            json!([
                it.range.map(|end| end.map(to_float)),
                it.demand,
                it.supply,
                it.fate == Fate::Chosen
            ])
        };
        let auction = |it: &Auction| {
            let traded = it
                .clearing
                .map_or("no trade".into(), |it| format!("{} at {}", it.volume, it.price));
            json!({
                "day": it.time.date(),
                "label": format!("{} {}: {traded}", &clock(it.time)[..8], it.name),
                "heading": it.heading(),
                "steps": Vec::from_iter(it.steps.iter().map(|step| printable(step))),
                "curves": Vec::from_iter(it.candidates.iter().map(curve)),
                // Beyond the last limit, only the market orders are left.
                "beyond": (!in_stuttgart && it.candidates_left_out == 0).then_some(it.market_orders),
                "candidates": Vec::from_iter(it.candidate_rows()),
                "claims": Vec::from_iter(it.claim_rows()),
                "order": it.order_of_claims(),
                "left_out": it.candidates_left_out + it.claims_left_out,
            })
        };
        json!({"kept": Vec::from_iter(self.kept.iter().map(auction)), "traded": self.traded})
    }
}
