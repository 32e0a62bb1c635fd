//! Auction problems. Books are drawn until the engine's own explanation turns on the wanted step.

use super::continuous;
use super::marking::Answer;
use crate::base::Stream;
use crate::base::format::{grouped, table};
use crate::explain::{Auction, Explainer, Question};
use crate::sim;
use parkett_engine::explanation::{Fate, Ground};
use parkett_engine::{Price, Side};
use parkett_scenarios::Scenario;
use std::path::Path;

/// The step that decides an auction's price.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TieBreak {
    /// A4: one price has the most volume
    Volume,
    /// A4: of several, one has the least surplus
    Surplus,
    /// A5: the side of the surplus decides
    SurplusSide,
    /// A6: with a surplus on either side, the reference price decides
    BothSurpluses,
    /// A6: without a surplus, the reference price decides
    Reference,
    /// A7: there are only market orders
    MarketOrders,
}

impl TieBreak {
    fn of(auction: &Auction) -> Self {
        let fates = auction.candidates.iter().map(|it| it.fate).filter(|it| *it != Fate::Chosen);
        match (auction.ground, fates.max()) {
            (Ground::MarketOrdersOnly, _) => Self::MarketOrders,
            (_, None | Some(Fate::LessVolume)) => Self::Volume,
            (_, Some(Fate::MoreSurplus)) => Self::Surplus,
            (Ground::BothSurpluses(_), _) => Self::BothSurpluses,
            (Ground::NoSurplus, _) => Self::Reference,
            _ => Self::SurplusSide,
        }
    }
}

pub(crate) struct Exercise {
    pub problem: String,
    pub solution: String,
    /// The problem as a scenario file.
    pub scenario: String,
    pub answer: Answer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Kind {
    /// Find an auction's price
    Auction,
    /// Follow an order through the book in continuous trading
    Continuous,
}

struct Book {
    reference: Price,
    /// In order of entry. A market order has no limit.
    orders: Vec<(Side, u64, Option<Price>)>,
}

impl Book {
    /// Few sizes on few prices, so that ties are common and sums are easy.
    fn draw(stream: &mut Stream, has_limits: bool) -> Self {
        let mut below = |bound: u64| (stream.uniform() * bound as f64) as u64;
        let (lowest, unit) = (100 + below(800), [20, 50, 100, 200, 500][below(5) as usize]);
        let price = |step: u64| Price::from_cents(10 * (lowest + step).cast_signed());
        let reference = price(below(7));
        let order = |_| {
            let limit = (has_limits && below(6) > 0).then(|| price(below(7)));
            (Side::BOTH[below(2) as usize], unit * (1 + below(4)), limit)
        };
        Self { reference, orders: (0..if has_limits { 7 } else { 4 }).map(order).collect() }
    }

    /// Time, id, side, quantity and limit.
    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.orders.iter().zip('A'..).enumerate().map(|(place, ((side, quantity, limit), id))| {
            let limit = limit.map_or("market".into(), |price| price.to_string());
            vec![
                format!("08:56:{:02}", 5 * place),
                id.into(),
                side.name().into(),
                quantity.to_string(),
                limit,
            ]
        })
    }

    fn scenario(&self, seed: u64, market: &str) -> String {
        let line = |row: Vec<String>| {
            format!("{} {} {} {} @ {} id={}\n", row[0], row[1], row[2], row[3], row[4], row[1])
        };
        format!(
            "title = \"Problem {seed}\"\nmarket = \"{market}\"\n\n[rules]\nmarket_order_interruption = \"none\"\n\n\
             [[instrument]]\nsymbol = \"DEMO\"\nreference_price = {}\ntick = 0.10\nscript = \"\"\"\n{}\"\"\"\n",
            self.reference,
            self.rows().map(line).collect::<String>(),
        )
    }

    fn problem(&self, seed: u64, market: &str) -> String {
        let candidates = if market == "xetra" {
            "The limits in the book are the candidates"
        } else {
            "Every tick of 0.10 is a candidate"
        };
        format!(
            "Problem {seed}\n\nThe last price was {}. {candidates} for the price.\n\
             These {} orders are in the book when the opening call ends:\n\n{}\n\n\
             Find the auction price, its volume, and the surplus that is left over at that price.\n\
             Which rule decides? Who is filled?\n\n",
            self.reference,
            grouped(self.orders.len()),
            table(&["time", "order", "side", "quantity", "limit"], "lllrr", self.rows()),
        )
    }
}

impl Exercise {
    pub fn new(seed: u64, market: &str, kind: Kind, wanted: Option<TieBreak>) -> Self {
        if kind == Kind::Auction {
            Self::auction(seed, market, wanted)
        } else {
            continuous::exercise(seed, market)
        }
    }

    /// Without a tie-break, the seed picks one that needs a table.
    fn auction(seed: u64, market: &str, wanted: Option<TieBreak>) -> Self {
        use TieBreak::*;
        let mut stream = Stream::new(seed, market, "exercise");
        let wanted = wanted.unwrap_or(
            [Volume, Surplus, SurplusSide, BothSurpluses, Reference][(seed % 5) as usize],
        );
        // The rarest step decides about one book in fifty.
        loop {
            let book = Book::draw(&mut stream, wanted != MarketOrders);
            let text = book.scenario(seed, market);
            let scenario = Scenario::parse("exercise", &text, Path::new("")).expect("it is valid");
            let mut explainer =
                Explainer::new(&scenario.setup, 0, Question::AuctionNumber(1), true);
            sim::run(&scenario, &mut [&mut explainer]).expect("it reads no file");
            let auction = &explainer.auctions[0];
            if let Some(it) = auction.clearing.filter(|_| TieBreak::of(auction) == wanted) {
                let solution =
                    format!("Solution {seed}: {}.\n\n{}", auction.result(), auction.working());
                let answer = Answer { price: it.price, volume: it.volume, left_over: it.surplus };
                return Self {
                    problem: book.problem(seed, market),
                    solution,
                    scenario: text,
                    answer,
                };
            }
        }
    }
}
