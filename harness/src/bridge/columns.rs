//! Trades, quotes, gaps and values by column, as data frames take them.

use crate::base::Result;
use crate::base::to_float;
use crate::score::{Gap, Ledger, Observer, Place, Valuation};
use hashbrown::HashMap;
use parkett_engine::{Event, EventKind, Phase, Replica, Side, Time};
use parkett_scenarios::{QLP, Setup};

pub enum Column {
    /// Nanoseconds from 1970, in the exchange's local time.
    Time(Vec<i64>),
    Integer(Vec<i64>),
    /// NaN is no value.
    Float(Vec<f64>),
    /// A code for each row, and the code of each text.
    Text(Vec<i64>, HashMap<String, i64>),
}

pub type Table = Vec<(&'static str, Column)>;

enum Cell<'a> {
    Time(Time),
    Integer(u64),
    Float(f64),
    Text(&'a str),
}

/// `kinds` has a letter for each column.
fn table(names: &[&'static str], kinds: &str) -> Table {
    let column = |kind: char| match kind {
        't' => Column::Time(Vec::new()),
        'i' => Column::Integer(Vec::new()),
        'f' => Column::Float(Vec::new()),
        _ => Column::Text(Vec::new(), HashMap::new()),
    };
    names.iter().copied().zip(kinds.chars().map(column)).collect()
}

fn push<const N: usize>(table: &mut Table, row: [Cell<'_>; N]) {
    for ((_, column), cell) in table.iter_mut().zip(row) {
        match (column, cell) {
            (Column::Time(values), Cell::Time(time)) => values.push(super::Job::nanoseconds(time)),
            (Column::Integer(values), Cell::Integer(value)) => values.push(value.cast_signed()),
            (Column::Float(values), Cell::Float(value)) => values.push(value),
            (Column::Text(codes, texts), Cell::Text(text)) => {
                let next = texts.len() as i64;
                codes.push(*texts.entry_ref(text).or_insert(next));
            }
            _ => unreachable!("a row fits its table"),
        }
    }
}

/// The best limit of each side, with the size there.
type Sides = [Option<(f64, u64)>; 2];

struct Quoter<'a> {
    name: &'a str,
    /// When its orders last changed and what they came to, if that has no row yet.
    changed: Option<(Time, Sides)>,
    written: Sides,
}

pub(super) struct Columns<'a> {
    pub trades: Table,
    pub quotes: Table,
    pub gaps: Table,
    pub values: Table,
    /// For each instrument.
    quoters: Vec<Vec<Quoter<'a>>>,
}

impl<'a> Columns<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let mut quoters: Vec<Vec<Quoter<'a>>> = setup.listings.iter().map(|_| Vec::new()).collect();
        for sponsor in &setup.sponsors {
            let name = &*sponsor.participant;
            quoters[sponsor.listing].push(Quoter { name, changed: None, written: [None; 2] });
        }
        let quotes = ["time", "instrument", "participant", "bid", "bid_size", "ask", "ask_size"];
        Self {
            trades: table(crate::report::TRADES, "tsfisssss"),
            quotes: table(&quotes, "tssfifi"),
            gaps: table(crate::report::GAPS, "sssttfs"),
            values: table(crate::report::VALUES, "tsff"),
            quoters,
        }
    }
}

fn push_quote(table: &mut Table, time: Time, symbol: &str, name: &str, sides: Sides) {
    use Cell::*;
    let [(bid, bid_size), (ask, ask_size)] = sides.map(|side| side.unwrap_or((f64::NAN, 0)));
    push(
        table,
        [
            Time(time),
            Text(symbol),
            Text(name),
            Float(bid),
            Integer(bid_size),
            Float(ask),
            Integer(ask_size),
        ],
    );
}

fn best(orders: &Replica, side: Side) -> Option<(f64, u64)> {
    let mut limits =
        orders.queue(side).filter_map(|it| Some((it.order.limit.price()?, it.order.quantity.0)));
    let (price, first) = limits.next()?;
    let others: u64 = limits.take_while(|it| it.0 == price).map(|it| it.1).sum();
    Some((to_float(price), first + others))
}

impl Quoter<'_> {
    /// One row for an instant, so that a quote's two sides change together.
    fn write(&mut self, table: &mut Table, symbol: &str) {
        let Some((time, sides)) = self.changed.take() else { return };
        if std::mem::replace(&mut self.written, sides) != sides {
            push_quote(table, time, symbol, self.name, sides);
        }
    }
}

impl Observer for Columns<'_> {
    fn event(&mut self, Place { symbol, names, .. }: Place<'_>, event: &Event) -> Result<()> {
        use Cell::*;
        match &event.kind {
            EventKind::Traded(it) => {
                let [buy, sell] = [it.buy, it.sell].map(|party| names.order_name(party.id));
                let [buyer, seller] =
                    [it.buy, it.sell].map(|party| names.participant_name(party.participant));
                let (price, aggressor) = (to_float(it.price), it.aggressor.map_or("", Side::name));
                let row = [
                    Time(event.time),
                    Text(symbol),
                    Float(price),
                    Integer(it.quantity.0),
                    Text(&buy),
                    Text(&sell),
                    Text(&buyer),
                    Text(&seller),
                    Text(aggressor),
                ];
                push(&mut self.trades, row);
            }
            EventKind::QlpIndicated(it) => {
                let offer = |side| {
                    it.quote
                        .side(side)
                        .map(|it| (to_float(it.price), it.size.map_or(0, |size| size.0)))
                };
                push_quote(&mut self.quotes, event.time, symbol, QLP, Side::BOTH.map(offer));
            }
            _ => {}
        }
        Ok(())
    }

    fn reads_book(&self) -> bool {
        true
    }

    fn after(&mut self, Place { listing, symbol, .. }: Place<'_>, event: &Event, ledger: &Ledger) {
        for (quoter, now) in self.quoters[listing].iter_mut().zip(ledger.quoters()) {
            if quoter.changed.is_some_and(|(time, _)| time < event.time) {
                quoter.write(&mut self.quotes, symbol);
            }
            if let Some(orders) = now.orders.filter(|_| now.has_changed) {
                quoter.changed = Some((event.time, Side::BOTH.map(|side| best(orders, side))));
            }
            if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
                quoter.write(&mut self.quotes, symbol);
            }
        }
    }

    fn valuation(&mut self, place: Place<'_>, it: Valuation) -> Result<()> {
        use Cell::*;
        let [value, estimate] = [it.true_value, it.estimate].map(to_float);
        push(&mut self.values, [Time(it.time), Text(place.symbol), Float(value), Float(estimate)]);
        Ok(())
    }

    fn gap(&mut self, place: Place<'_>, sponsor: &str, gap: &Gap) -> Result<()> {
        use Cell::*;
        let (seconds, cause) = (gap.end.since(gap.start).as_secs_f64(), gap.cause.name());
        push(
            &mut self.gaps,
            [
                Text(sponsor),
                Text(place.symbol),
                Text(gap.phase.name()),
                Time(gap.start),
                Time(gap.end),
                Float(seconds),
                Text(&cause),
            ],
        );
        Ok(())
    }
}
