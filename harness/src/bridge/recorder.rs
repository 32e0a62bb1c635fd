//! Keeps a run's trades, quotes, gaps and values, and makes a table of them on request.

use super::table::Cell::{self, Float, Integer};
use super::table::{Table, table, text};
use crate::base::{Result, to_float};
use crate::report::{GAPS, TRADES, VALUES};
use crate::score::{Gap, Ledger, Observer, Place, Valuation};
use parkett_engine::{Event, EventKind, Phase, Replica, Side, Time, Trade};
use parkett_scenarios::{Names, QLP, Setup};

const QUOTES: &[&str] =
    &["time", "instrument", "participant", "bid", "bid_size", "ask", "ask_size"];

/// The best limit of each side, with the size there.
type Sides = [Option<(f64, u64)>; 2];
/// With the sponsor's place in the setup, unless it is the QLP's.
type Quote = (Time, Option<usize>, Sides);

struct Quoter {
    sponsor: usize,
    /// When its orders last changed and what they came to, if that has no row yet.
    changed: Option<(Time, Sides)>,
    written: Sides,
}

/// Each row starts with its instrument.
#[derive(Default)]
pub(super) struct Recorder {
    trades: Vec<(usize, Time, Trade)>,
    quotes: Vec<(usize, Quote)>,
    gaps: Vec<(usize, String, Gap)>,
    values: Vec<(usize, Valuation)>,
    /// For each instrument: the names in its trades, and its sponsors.
    names: Vec<Names>,
    quoters: Vec<Vec<Quoter>>,
}

impl Recorder {
    pub fn new(setup: &Setup) -> Self {
        let (names, mut quoters): (_, Vec<Vec<_>>) =
            setup.listings.iter().map(|_| Default::default()).unzip();
        for (sponsor, it) in setup.sponsors.iter().enumerate() {
            quoters[it.listing].push(Quoter { sponsor, changed: None, written: [None; 2] });
        }
        Self { names, quoters, ..Self::default() }
    }

    pub fn table(&self, name: &str, setup: &Setup) -> Option<Table> {
        Some(match name {
            "trades" => self.trades(setup),
            "quotes" => self.quotes(setup),
            "gaps" => self.gaps(setup),
            "values" => self.values(setup),
            _ => return None,
        })
    }

    fn trades(&self, setup: &Setup) -> Table {
        let rows = self.trades.iter().map(|&(listing, time, it)| {
            let (names, parties) = (&self.names[listing], [it.buy, it.sell]);
            let [buy, sell] = parties.map(|party| text(names.order_name(party.id)));
            let [buyer, seller] = parties.map(|it| text(names.participant_name(it.participant)));
            let (time, symbol) = (Cell::Time(time), text(&setup.listings[listing].symbol));
            let (price, quantity) = (Float(to_float(it.price)), Integer(it.quantity.0));
            let aggressor = text(it.aggressor.map_or("", Side::name));
            [time, symbol, price, quantity, buy, sell, buyer, seller, aggressor]
        });
        table(TRADES, "tsfisssss", rows)
    }

    fn quotes(&self, setup: &Setup) -> Table {
        let rows = self.quotes.iter().map(|&(listing, (time, sponsor, sides))| {
            let (time, symbol) = (Cell::Time(time), text(&setup.listings[listing].symbol));
            let name = text(sponsor.map_or(QLP, |it| &setup.sponsors[it].participant));
            let [bid, ask] = sides.map(|side| side.unwrap_or((f64::NAN, 0)));
            [time, symbol, name, Float(bid.0), Integer(bid.1), Float(ask.0), Integer(ask.1)]
        });
        table(QUOTES, "tssfifi", rows)
    }

    fn gaps(&self, setup: &Setup) -> Table {
        let rows = self.gaps.iter().map(|(listing, sponsor, gap)| {
            let (symbol, phase) = (text(&setup.listings[*listing].symbol), text(gap.phase.name()));
            let [start, end] = [gap.start, gap.end].map(Cell::Time);
            let seconds = Float(gap.end.since(gap.start).as_secs_f64());
            [text(sponsor), symbol, phase, start, end, seconds, text(gap.cause.name())]
        });
        table(GAPS, "sssttfs", rows)
    }

    fn values(&self, setup: &Setup) -> Table {
        let rows = self.values.iter().map(|&(listing, it)| {
            let [value, estimate] = [it.true_value, it.estimate].map(to_float).map(Float);
            [Cell::Time(it.time), text(&setup.listings[listing].symbol), value, estimate]
        });
        table(VALUES, "tsff", rows)
    }
}

fn best(orders: &Replica, side: Side) -> Option<(f64, u64)> {
    let mut limits =
        orders.queue(side).filter_map(|it| Some((it.order.limit.price()?, it.order.quantity.0)));
    let (price, first) = limits.next()?;
    let others: u64 = limits.take_while(|it| it.0 == price).map(|it| it.1).sum();
    Some((to_float(price), first + others))
}

impl Quoter {
    /// One row for an instant, so that a quote's two sides change together.
    fn write(&mut self, quotes: &mut Vec<(usize, Quote)>, listing: usize) {
        let Some((time, sides)) = self.changed.take() else { return };
        if std::mem::replace(&mut self.written, sides) != sides {
            quotes.push((listing, (time, Some(self.sponsor), sides)));
        }
    }
}

impl Observer for Recorder {
    fn event(&mut self, Place { listing, names, .. }: Place<'_>, event: &Event) -> Result<()> {
        match &event.kind {
            EventKind::Traded(trade) => {
                for party in [trade.buy, trade.sell] {
                    self.names[listing].copy_from(names, party);
                }
                self.trades.push((listing, event.time, *trade));
            }
            EventKind::QlpIndicated(it) => {
                let offer = |side| {
                    let offer = it.quote.side(side)?;
                    Some((to_float(offer.price), offer.size.map_or(0, |size| size.0)))
                };
                self.quotes.push((listing, (event.time, None, Side::BOTH.map(offer))));
            }
            _ => {}
        }
        Ok(())
    }

    fn reads_book(&self) -> bool {
        true
    }

    fn after(&mut self, Place { listing, .. }: Place<'_>, event: &Event, ledger: &Ledger) {
        for (quoter, scorer) in self.quoters[listing].iter_mut().zip(&ledger.scorers) {
            if quoter.changed.is_some_and(|(time, _)| time < event.time) {
                quoter.write(&mut self.quotes, listing);
            }
            if scorer.has_requoted
                && let Some(orders) = scorer.quoter().orders
            {
                quoter.changed = Some((event.time, Side::BOTH.map(|side| best(orders, side))));
            }
            if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
                quoter.write(&mut self.quotes, listing);
            }
        }
    }

    fn valuation(&mut self, place: Place<'_>, valuation: Valuation) -> Result<()> {
        self.values.push((place.listing, valuation));
        Ok(())
    }

    fn gap(&mut self, place: Place<'_>, sponsor: &str, gap: &Gap) -> Result<()> {
        self.gaps.push((place.listing, sponsor.into(), *gap));
        Ok(())
    }
}
