//! Follows one sponsor in one instrument through the events.

use super::Duties;
use super::account::Account;
use super::measures::Measures;
use super::requirements::Mandate;
use super::scorecard::{Circumstances, Month, Scorecard};
use super::validity::{Cause, Pair, Quotes};
use parkett_engine::{
    Date, Event, EventKind, MarketState, Money, Participant, Phase, Price, Side, Time, TimeOfDay,
    Trade,
};
use parkett_scenarios::{Keyword, Kind, Listing, Setup, Sponsor};
use std::time::Duration;

/// S8: how long into a call a sponsor may take to quote.
const REACTION_TIME: Duration = Duration::from_secs(60);

pub(crate) struct Scorer<'a> {
    setup: &'a Setup,
    sponsor: &'a Sponsor,
    listing: &'a Listing,
    participant: Participant,

    clock: Time,
    phase: Phase,
    phase_start: Time,
    stress: bool,
    exceptional: bool,
    fast: bool,
    last_price: Price,
    /// S4: they hold for a week.
    weekly_duties: Duties,

    quotes: Quotes,
    /// Whether `standing` has yet to take in a change. Within an instant, only the outcome counts.
    changed: bool,
    standing: Result<Pair, Cause>,
    /// The last stretch without a valid quote: its start, its end and its last cause.
    last_gap: (Time, Time, Cause),

    account: Account<'a>,
    /// The trading day that runs, or the next one.
    date: Date,
    day: Measures,
    own_passive_turnover: Money,
    passive_turnover: Money,
    month: Measures,
    month_start: Date,
    earlier_profit: Money,
    months: Vec<Month>,
}

impl<'a> Scorer<'a> {
    pub fn new(setup: &'a Setup, sponsor: &'a Sponsor, participant: Participant) -> Self {
        let listing = &setup.listings[sponsor.listing];
        let (price, start) =
            (listing.instrument.reference_price, setup.start.at(TimeOfDay::MIDNIGHT));
        Self {
            setup,
            sponsor,
            listing,
            participant,
            clock: start,
            phase: Phase::Closed,
            phase_start: start,
            stress: false,
            exceptional: false,
            fast: false,
            last_price: price,
            weekly_duties: Duties::of_listing(
                listing,
                sponsor.edition,
                listing.liquidity_class,
                price,
            ),
            quotes: Quotes::new(participant),
            changed: false,
            standing: Err(Cause::NoQuote),
            last_gap: (start, start, Cause::NoQuote),
            account: Account::new(&listing.instrument, participant),
            date: setup.first_day(),
            day: Measures::default(),
            own_passive_turnover: Money::default(),
            passive_turnover: Money::default(),
            month: Measures::default(),
            month_start: setup.first_day(),
            earlier_profit: Money::default(),
            months: Vec::new(),
        }
    }

    /// S5: in a stressed market the maximum spread doubles.
    pub fn duties(&self) -> Duties {
        let Duties { minimum_size, maximum_spread: spread } = self.weekly_duties;
        Duties { minimum_size, maximum_spread: if self.stress { spread.doubled() } else { spread } }
    }

    pub fn position(&self) -> i128 {
        self.account.position
    }

    pub fn is_quoting_validly(&self) -> bool {
        self.quotes.judge(self.duties()).is_ok()
    }

    pub fn add(&mut self, event: &Event) {
        if event.time > self.clock {
            self.pass_time(event.time);
        }
        self.changed |= self.quotes.apply(&event.kind);
        match event.kind {
            EventKind::Traded(ref trade) => self.add_trade(trade),
            EventKind::Uncrossed(_) => self.add_auction(),
            EventKind::PhaseChanged(phase) => {
                (self.phase, self.phase_start) = (phase, event.time);
                if phase == Phase::Closed {
                    self.end_day();
                }
            }
            EventKind::Declared { state, on } => {
                match state {
                    MarketState::Stress => self.stress = on,
                    MarketState::Exceptional => self.exceptional = on,
                    _ => self.fast = on,
                }
                self.changed = true;
            }
            _ => {}
        }
    }

    /// S12: suspended time leaves both sides of every rate.
    fn is_measured(&self) -> bool {
        !self.exceptional && (!self.fast || self.listing.kind.is_share())
    }

    /// S7: effective time is continuous trading.
    fn pass_time(&mut self, until: Time) {
        if std::mem::take(&mut self.changed) {
            let was_valid = self.standing.is_ok();
            self.standing = self.quotes.judge(self.duties());
            if was_valid && self.standing.is_err() {
                self.last_gap.0 = self.clock;
            }
        }
        if let Err(cause) = self.standing {
            self.last_gap = (self.last_gap.0, until, cause);
        }
        if self.phase == Phase::Continuous && self.is_measured() {
            self.day.add_time(until.since(self.clock), self.standing, self.duties().maximum_spread);
        }
        self.clock = until;
    }

    /// S8: judged before the auction's own fills, which follow this event.
    fn add_auction(&mut self) {
        if !self.is_measured() || self.phase == Phase::ReopeningCall {
            return;
        }
        let deadline = self.phase_start + REACTION_TIME;
        let (gap_start, gap_end, gap_cause) = self.last_gap;
        let must_hold = matches!(self.listing.kind, Kind::Share | Kind::QuotationBoardShare);
        let missed = match self.quotes.judge(self.duties()) {
            Err(cause) => Some(cause),
            Ok(_) if !must_hold || gap_end <= deadline => None,
            Ok(_) => Some(if gap_start <= deadline { Cause::Late } else { gap_cause }),
        };
        match self.phase {
            Phase::VolatilityCall => self.day.interruptions.add(missed.is_none()),
            _ => self.day.auctions.add(missed.is_none()),
        }
        if self.phase == Phase::OpeningCall {
            self.day.opening_auctions.add(missed.is_none());
        }
        if let Some(cause) = missed {
            self.day.losses.entry(cause).or_default().auctions += 1;
        }
    }

    fn add_trade(&mut self, trade: &Trade) {
        let value = trade.price * trade.quantity;
        self.last_price = trade.price;
        self.account.add(trade);
        if !self.is_measured() {
            return;
        }
        // S10: sponsor trades are those of its quotes and flagged orders.
        let participant = self.participant;
        let is_sponsors = |side: Side| {
            trade.party(side).participant == participant && trade.party(side).liquidity_provision
        };
        if Side::BOTH.into_iter().any(is_sponsors) {
            self.day.add_trade(trade.quantity, self.weekly_duties);
        }
        if let Some(side) = trade.passive {
            self.passive_turnover += value;
            if is_sponsors(side) {
                self.own_passive_turnover += value;
            }
        }
    }

    fn end_day(&mut self) {
        let (own, all) = (&mut self.own_passive_turnover, &mut self.passive_turnover);
        self.day.add_passive_day(std::mem::take(own), std::mem::take(all));
        self.month.merge(&std::mem::take(&mut self.day));
        self.quotes.start_day();
        // S12: a fast market lasts that day at most.
        (self.fast, self.changed) = (false, true);

        let (today, tomorrow) = (self.date, self.setup.rules.calendar().after(self.date));
        self.date = tomorrow;
        if month_of(today) != month_of(tomorrow) {
            self.end_month();
        }
        if monday_of(today) != monday_of(tomorrow) {
            let (edition, class) = (self.sponsor.edition, self.listing.liquidity_class);
            self.weekly_duties = Duties::of_listing(self.listing, edition, class, self.last_price);
        }
    }

    fn end_month(&mut self) {
        let (year, month, day) = self.month_start.year_month_day();
        let first_day =
            self.setup.rules.calendar().on_or_after(self.month_start.plus_days(1 - i32::from(day)));
        let (kind, class) = (self.listing.kind, self.listing.liquidity_class);
        let circumstances = Circumstances {
            month: format!("{year}-{month:02}"),
            indicative: first_day < self.month_start || month_of(self.date) == (year, month),
            mandate: Mandate { edition: self.sponsor.edition, kind, class },
            rating_requested: self.sponsor.rating_requested,
            position: self.account.position,
            profit: self.profit() - self.earlier_profit,
        };
        self.months.push(Month::new(std::mem::take(&mut self.month), circumstances));
        (self.month_start, self.earlier_profit) = (self.date, self.profit());
    }

    fn profit(&self) -> Money {
        self.account.profit(self.last_price)
    }

    pub fn finish(mut self) -> Scorecard {
        if self.month_start != self.date {
            self.end_month();
        }
        Scorecard {
            participant: self.sponsor.participant.clone(),
            instrument: self.listing.symbol.clone(),
            edition: self.sponsor.edition.word(),
            position: self.account.position,
            profit: self.profit(),
            months: self.months,
        }
    }
}

fn month_of(date: Date) -> (i16, i8) {
    let (year, month, _) = date.year_month_day();
    (year, month)
}

fn monday_of(date: Date) -> Date {
    date.plus_days(-date.days_since_monday())
}
