//! One instrument: its venue, and all who send it commands.

use crate::base::{Error, Result, Room, new_venue, to_price};
use crate::score::{Observers, Place, Tally, Valuation};
use crate::traders::{self, Findings, News, Office, Spot, Strategies, Trader, Turn};
use parkett_engine::{Command, Event, EventKind, Phase, Time, Venue};
use parkett_scenarios::{InputError, Names, Scenario, memory};

/// What a market does next. These sort in the order in which they are done.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due {
    pub time: Time,
    /// The venue's scheduled changes have 0, and so come before any command.
    rank: usize,
    pub listing: usize,
    seat: usize,
}

#[derive(Clone)]
struct Seat {
    rank: usize,
    trader: Box<dyn Trader>,
}

#[derive(Clone)]
pub(super) struct Market {
    listing: usize,
    symbol: String,
    pub venue: Venue,
    days_left: u32,
    pub names: Names,
    events: Vec<Event>,
    /// By rank.
    seats: Vec<Seat>,
    is_depth_followed: bool,
    room: Option<Room>,
}

impl Market {
    pub fn open(
        scenario: &Scenario,
        listing: usize,
        mut names: Names,
        (tally, office): (&Tally, &Office),
    ) -> Result<Self> {
        let setup = &tally.setup;
        let purpose = || "all the instruments with their traders, sponsors and files".into();
        memory::room_for(0, purpose).map_err(|it| InputError::in_file(&scenario.name, it))?;
        let venue = new_venue(setup, listing)
            .map_err(|it| InputError::in_file(&scenario.name, it.to_string()))?;
        let traders = traders::all((scenario, setup), listing, office, &mut names)?;
        let seat = |(rank, trader)| Seat { rank: 1 + rank, trader };
        let seats: Vec<Seat> = traders.into_iter().map(seat).collect();
        Ok(Self {
            listing,
            symbol: setup.listings[listing].symbol.clone(),
            venue,
            days_left: setup.days,
            names,
            events: Vec::new(),
            is_depth_followed: seats.iter().any(|seat| seat.trader.follows_depth()),
            seats,
            room: Room::new(setup),
        })
    }

    #[inline(always)]
    pub fn next(&self) -> Option<Due> {
        let (is_open, listing) = (self.days_left > 0, self.listing);
        let mut first =
            is_open.then(|| Due { time: self.venue.next_wake_up(), rank: 0, listing, seat: 0 });
        for (seat, Seat { rank, trader }) in self.seats.iter().enumerate() {
            if let Some(time) =
                if is_open { trader.next_time() } else { trader.next_time_after_close() }
                && first.is_none_or(|first| time < first.time)
            {
                first = Some(Due { time, rank: *rank, listing, seat });
            }
        }
        first
    }

    #[inline(always)]
    pub fn step(
        &mut self,
        due: Due,
        (tally, office): (&mut Tally, &mut Office),
        strategies: &mut Strategies<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        let (now, seat) = (due.time, due.seat);
        if due.rank == 0 {
            return self.send(now, None, None, tally, observers);
        }
        let mut turn = Turn {
            now,
            venue: &self.venue,
            names: &mut self.names,
            is_open: self.days_left > 0,
            ledgers: &tally.ledgers,
            office,
            strategies,
            tidings: None,
        };
        let command = self.seats[seat].trader.act(&mut turn)?;
        if let Some(tidings) = turn.tidings {
            self.seats.iter_mut().for_each(|seat| seat.trader.hear(now, tidings));
            let [true_value, estimate] = [tidings.true_value, tidings.estimate].map(to_price);
            let valuation = Valuation { time: now, true_value, estimate };
            let place = Place { listing: self.listing, symbol: &self.symbol, names: &self.names };
            tally.add_valuation(place, valuation, observers)?;
        }
        if let Some(command) = &command {
            self.send(now, Some(command), Some(seat), tally, observers)?;
        }
        self.seats[seat].trader.move_on(&self.venue, &mut self.names)
    }

    /// The one path that every command takes. Without one, only the clock moves.
    pub fn send(
        &mut self,
        time: Time,
        command: Option<&Command>,
        sender: Option<usize>,
        tally: &mut Tally,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        let listing = self.listing;
        if self.names.has_changes() {
            for change in self.names.take_changes() {
                observers.iter_mut().try_for_each(|it| it.name(listing, &change))?;
            }
        }
        self.events.clear();
        let spot =
            command.filter(|_| self.is_depth_followed).and_then(|it| Spot::of(it, &self.venue));
        match command {
            Some(command) => {
                tally.count_command();
                observers.iter_mut().try_for_each(|it| it.command(listing, time, command))?;
                self.venue.apply(time, command, &mut self.events);
            }
            None => self.venue.advance(time, &mut self.events),
        }
        if let Some(room) = &mut self.room {
            room.check(&self.venue, &self.events, self.seats.len())
                .map_err(|cause| Error::in_instrument(&self.symbol, cause))?;
        }
        let place = Place { listing, symbol: &self.symbol, names: &self.names };
        for event in &self.events {
            tally.add(place, event, observers)?;
            if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
                self.days_left = self.days_left.saturating_sub(1);
            }
        }
        let (events, venue, ledger) = (&self.events, &self.venue, &tally.ledgers[listing]);
        let mut news = News { now: time, events, is_own_doing: false, spot, venue, ledger };
        for (place, seat) in self.seats.iter_mut().enumerate() {
            news.is_own_doing = sender == Some(place);
            seat.trader.see(&news);
        }
        Ok(())
    }

    pub fn collect(&mut self, now: Time, office: &mut Office) {
        self.seats.iter_mut().for_each(|seat| seat.trader.collect(now, office));
    }

    pub fn finish(&mut self, findings: &mut Findings) {
        self.seats.iter_mut().for_each(|seat| seat.trader.finish(findings));
    }
}
