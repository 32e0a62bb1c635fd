//! Q17-Q19: scores a QLP as a fold over the events.

mod outages;
mod shortfall;

use super::Quoter;
use super::account::Account;
use super::exact::{Fraction, Presence};
use super::segment::{self, is_large, is_narrow};
use outages::{Outage, Outages};
use parkett_engine::{
    CancelReason, Event, EventKind, Frame, MarketState, Money, Participant, Phase, Price, Replica,
    Side, Time, TimeOfDay, Trade, TwoWay, Window,
};
use parkett_scenarios::{Listing, OffHours, Segment, Setup};
use serde::Serialize;
use shortfall::Determination;
use std::time::Duration;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct QlpScorecard {
    pub instrument: String,
    pub presence: Option<f64>,
    pub market_maker_presence: Option<f64>,
    pub frames: u64,
    pub mean_reaction_seconds: Option<f64>,
    pub longest_reaction_seconds: Option<f64>,
    /// Alerts that still stood when the auctions ended for the day.
    pub unanswered_alerts: u64,
    /// Determinations that traded less than the indication was good for.
    pub short_determinations: u64,
    pub days_without_price: u32,
    /// What was left out: time without duties, and the days without a price that ended in it.
    pub exempt_seconds: f64,
    pub exempt_days: u32,
    pub volume: u128,
    pub liquidity_share: Option<f64>,
    pub price_improvement: Money,
    pub outages: Vec<Outage>,
    pub position: i128,
    pub profit: Money,
}

#[derive(Clone)]
pub(crate) struct QlpScorer {
    listing: Listing,
    main_hours: Window,
    participant: Participant,
    card: QlpScorecard,
    account: Account,
    clock: Time,
    phase: Phase,
    exceptional: bool,
    indication: TwoWay,
    reference: TwoWay,
    last_price: Price,
    has_price_today: bool,
    all_volume: u128,
    own: Presence,
    market_maker: Presence,
    exempt: Duration,
    outages: Outages,
    /// How long the standing alert has waited, in time with duties.
    waited: Option<Duration>,
    /// The last one, unless the QLP was exempt at its frame.
    determination: Option<Determination>,
    /// Whether it had its duties in the last moment so far in which a frame could be asked of it.
    could_frame: bool,
    /// The number of alerts that a frame answered, and their sum and longest wait.
    reactions: (u32, Duration, Duration),
}

impl QlpScorer {
    pub fn new(setup: &Setup, listing: &Listing, participant: Participant) -> Self {
        Self {
            listing: listing.clone(),
            main_hours: segment::main_hours(listing.rules.as_ref().unwrap_or(&setup.rules)),
            participant,
            card: QlpScorecard { instrument: listing.symbol.clone(), ..QlpScorecard::default() },
            account: Account::new(&listing.instrument, participant),
            clock: setup.start.at(TimeOfDay::MIDNIGHT),
            phase: Phase::Closed,
            exceptional: false,
            indication: TwoWay::default(),
            reference: TwoWay::default(),
            last_price: listing.instrument.reference_price,
            has_price_today: false,
            all_volume: 0,
            own: Presence::default(),
            market_maker: Presence::default(),
            exempt: Duration::ZERO,
            outages: Outages::default(),
            waited: None,
            determination: None,
            could_frame: false,
            reactions: Default::default(),
        }
    }

    /// At the last close of the warm-up.
    pub fn end_warm_up(&mut self, setup: &Setup) {
        self.account.start_anew(self.last_price);
        let Self { clock, exceptional, reference, last_price, .. } = *self;
        let (account, fresh) =
            (self.account.clone(), Self::new(setup, &self.listing, self.participant));
        *self = Self { account, clock, exceptional, reference, last_price, ..fresh };
    }

    pub fn quoter(&self) -> Quoter<'_> {
        Quoter { orders: None, account: &self.account, spread_earned: None }
    }

    /// `book` is the book before the event.
    pub fn add(&mut self, event: &Event, book: &Replica) {
        if event.time > self.clock {
            self.pass_time(event.time);
        }
        match event.kind {
            EventKind::PhaseChanged(phase) => self.change_phase(phase),
            EventKind::Declared { state: MarketState::Exceptional, on } => self.exceptional = on,
            EventKind::QlpIndicated(ref indication) => self.indication = indication.quote,
            EventKind::ReferenceQuoted(quote) => {
                self.reference = quote;
                if quote.is_exception() {
                    self.indication = TwoWay::default();
                }
            }
            EventKind::Alerted { executable } => {
                self.waited = executable.then(|| self.waited.unwrap_or_default());
            }
            EventKind::Framed(ref frame) => self.add_frame(frame),
            EventKind::Cancelled { id, reason: CancelReason::FillOrKill, .. } => {
                if let Some((determination, live)) = self.determination.as_mut().zip(book.order(id))
                {
                    determination.killed.push(live.order.clone());
                }
            }
            EventKind::Uncrossed(Some(clearing)) => {
                (self.last_price, self.has_price_today) = (clearing.price, true);
                let (indication, segment) = (&self.indication, self.listing.segment);
                let is_short =
                    |it: &Determination| it.falls_short(clearing.volume, indication, segment, book);
                self.card.short_determinations +=
                    u64::from(self.determination.as_ref().is_some_and(is_short));
            }
            EventKind::Traded(ref trade) => self.add_trade(trade),
            _ => {}
        }
    }

    fn add_frame(&mut self, frame: &Frame) {
        let has_duties = !self.is_off_hours() && !self.is_excused();
        self.card.frames += 1;
        self.determination = has_duties.then(|| Determination::new(frame));
        if let Some(wait) = self.waited.take().filter(|wait| has_duties || !wait.is_zero()) {
            let (count, sum, longest) = self.reactions;
            self.reactions = (count + 1, sum + wait, longest.max(wait));
        }
    }

    fn change_phase(&mut self, phase: Phase) {
        self.phase = phase;
        let has_waited = self.waited.take().is_some_and(|wait| !wait.is_zero());
        if matches!(phase, Phase::Closed | Phase::Suspended) {
            self.indication = TwoWay::default();
        }
        if phase == Phase::Closed {
            self.reference = segment::reference_overnight(&self.listing, self.reference);
            let could_frame = std::mem::take(&mut self.could_frame);
            self.card.unanswered_alerts += u64::from(has_waited && could_frame);
            match (std::mem::take(&mut self.has_price_today), could_frame) {
                (true, _) => {}
                (false, true) => self.card.days_without_price += 1,
                (false, false) => self.card.exempt_days += 1,
            }
        }
    }

    fn pass_time(&mut self, until: Time) {
        let Window { start, end } = self.main_hours;
        let cuts = [start, end].map(|time| self.clock.date().at(time));
        for end in cuts.into_iter().filter(|cut| *cut < until).chain([until]) {
            if end > self.clock {
                self.measure(end);
                self.clock = end;
            }
        }
    }

    fn off_hours(&self) -> Option<OffHours> {
        segment::off_hours(self.main_hours, self.clock)
    }

    /// § 17: whether the QLP has been freed from its duties at this time of day.
    fn is_off_hours(&self) -> bool {
        self.off_hours().is_some_and(|part| self.listing.qlp_exempt.contains(&part))
    }

    /// §§ 11, 13, 16: whether something keeps it from them.
    fn is_excused(&self) -> bool {
        self.exceptional
            || self.phase == Phase::Suspended
            || !segment::is_plausible(self.listing.segment, &self.reference, self.off_hours())
    }

    fn measure(&mut self, until: Time) {
        let (span, time) = ([self.clock, until], until.since(self.clock));
        if matches!(self.phase, Phase::Closed | Phase::PostTrading) {
            return self.outages.add(span, false, false);
        }
        // Q18: Best-X asks for no spread or size in early and late trading.
        let is_best_x = matches!(self.listing.segment, Some(Segment::BestX { .. }));
        let segment = self.listing.segment.filter(|_| !is_best_x || self.off_hours().is_none());
        let (is_off_hours, is_excused) = (self.is_off_hours(), self.is_excused());
        let is_open = self.phase != Phase::Suspended;
        let is_valid = self.has_valid_indication(segment);

        if let Some(best_x) = segment.filter(|_| is_best_x && is_open)
            && !self.exceptional
            && !self.reference.is_exception()
        {
            let quote = &self.reference;
            self.market_maker.add(time, is_narrow(best_x, quote) && is_large(best_x, quote));
        }
        if is_off_hours || is_excused {
            self.exempt += time;
        } else {
            self.own.add(time, is_valid);
            self.waited = self.waited.map(|wait| wait + time);
        }
        if !is_off_hours && self.phase != Phase::PreTrading {
            self.could_frame = !is_excused;
        }
        // § 11: of all that excuses it, only an exception is for the QLP to report.
        let reports = is_open && !is_off_hours && (self.exceptional || !is_excused);
        self.outages.add(span, reports && !is_valid, reports && self.exceptional);
    }

    /// `segment` is the one whose duties hold at this time of day.
    fn has_valid_indication(&self, segment: Option<Segment>) -> bool {
        let (own, deviation) = (&self.indication, self.listing.instrument.permitted_deviation);
        own.bid.is_some()
            && own.ask.is_some()
            && self.reference.contains(own, deviation)
            && segment.is_none_or(|it| {
                is_narrow(it, own) && (segment::nominal_duty(it).is_none() || is_large(it, own))
            })
    }

    fn add_trade(&mut self, trade: &Trade) {
        self.account.add(trade);
        self.all_volume += u128::from(trade.quantity.0);
        for side in Side::BOTH {
            if trade.party(side).participant == self.participant {
                self.card.volume += u128::from(trade.quantity.0);
            } else if let Some(offer) = self.reference.side(side.opposite())
                && self.determination.is_some()
            {
                let saved = offer.price * trade.quantity - trade.price * trade.quantity;
                let improvement = &mut self.card.price_improvement;
                *improvement =
                    if side == Side::Buy { *improvement + saved } else { *improvement - saved };
            }
        }
    }

    pub fn finish(self) -> QlpScorecard {
        let (count, sum, longest) = self.reactions;
        QlpScorecard {
            presence: self.own.rate().map(|rate| rate.to_f64()),
            market_maker_presence: self.market_maker.rate().map(|rate| rate.to_f64()),
            mean_reaction_seconds: sum.checked_div(count).map(|mean| mean.as_secs_f64()),
            longest_reaction_seconds: (count > 0).then_some(longest.as_secs_f64()),
            liquidity_share: Fraction::of(self.card.volume, self.all_volume).map(|it| it.to_f64()),
            price_improvement: self.listing.instrument.in_money(self.card.price_improvement),
            exempt_seconds: self.exempt.as_secs_f64(),
            outages: self.outages.finish(),
            position: self.account.position,
            profit: self.account.profit(self.last_price),
            ..self.card
        }
    }
}
