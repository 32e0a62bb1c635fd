//! Q17-Q19: scores a QLP as a fold over the events.

use super::Quoter;
use super::account::Account;
use super::exact::{Fraction, Presence};
use super::segment::{self, is_large, is_narrow};
use parkett_engine::{
    Clearing, Conditions, Event, EventKind, MarketState, Money, Order, Participant, Phase, Price,
    Replica, Side, Time, TimeOfDay, Trade, TwoWay,
};
use parkett_scenarios::{Listing, Segment, Setup};
use serde::Serialize;
use std::time::Duration;

/// Q19: a longer time without an indication must be reported.
const REPORTABLE: Duration = Duration::from_secs(15 * 60);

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
    /// Q17: determinations that traded less than the indication was good for.
    pub short_determinations: u64,
    pub days_without_price: u32,
    pub volume: u128,
    pub liquidity_share: Option<f64>,
    pub price_improvement: Money,
    pub outages: Vec<Outage>,
    pub position: i128,
    pub profit: Money,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Outage {
    pub start: Time,
    pub end: Time,
}

#[derive(Clone)]
pub(crate) struct QlpScorer {
    listing: Listing,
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
    outage: Option<Outage>,
    alerted_at: Option<Time>,
    /// The number of alerts that a frame answered, and their sum and longest wait.
    reactions: (u32, Duration, Duration),
}

impl QlpScorer {
    pub fn new(setup: &Setup, listing: &Listing, participant: Participant) -> Self {
        Self {
            listing: listing.clone(),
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
            outage: None,
            alerted_at: None,
            reactions: Default::default(),
        }
    }

    /// Only BOND-X has a duty that depends on the orders.
    pub fn reads_book(&self) -> bool {
        self.listing.segment.and_then(segment::nominal_duty).is_some()
    }

    pub fn quoter(&self) -> Quoter<'_> {
        Quoter { orders: None, account: &self.account, has_changed: false }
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
                self.alerted_at = executable.then(|| self.alerted_at.unwrap_or(event.time));
            }
            EventKind::Framed(_) => {
                self.card.frames += 1;
                if let Some(wait) = self.alerted_at.take().map(|alert| event.time.since(alert)) {
                    let (count, sum, longest) = self.reactions;
                    self.reactions = (count + 1, sum + wait, longest.max(wait));
                }
            }
            EventKind::Uncrossed(Some(clearing)) => {
                (self.last_price, self.has_price_today) = (clearing.price, true);
                self.card.short_determinations += u64::from(self.falls_short(clearing, book));
            }
            EventKind::Traded(ref trade) => self.add_trade(trade),
            _ => {}
        }
    }

    fn change_phase(&mut self, phase: Phase) {
        self.phase = phase;
        self.card.unanswered_alerts +=
            u64::from(self.alerted_at.take().is_some() && phase == Phase::Closed);
        if matches!(phase, Phase::Closed | Phase::Suspended) {
            self.indication = TwoWay::default();
        }
        if phase == Phase::Closed {
            self.reference = TwoWay::default();
            self.card.days_without_price += u32::from(!std::mem::take(&mut self.has_price_today));
        }
    }

    fn pass_time(&mut self, until: Time) {
        let main_hours = matches!(self.listing.segment, Some(Segment::BestX { .. }))
            .then(|| segment::main_hours(self.clock));
        let cuts = main_hours.into_iter().flatten().filter(|cut| *cut < until).chain([until]);
        for end in cuts {
            if end > self.clock {
                let has_duties =
                    main_hours.is_none_or(|[start, end]| (start..end).contains(&self.clock));
                self.measure(end, self.listing.segment.filter(|_| has_duties));
                self.clock = end;
            }
        }
    }

    /// `segment` is the one whose duties hold at this time of day.
    fn measure(&mut self, until: Time, segment: Option<Segment>) {
        let is_open = matches!(self.phase, Phase::PreTrading | Phase::QlpCall | Phase::Locked);
        if !is_open || self.exceptional || self.reference.is_exception() {
            return self.end_outage();
        }
        let (time, own) = (until.since(self.clock), &self.indication);
        let is_two_sided = own.bid.is_some() && own.ask.is_some();
        let is_valid = is_two_sided
            && self.reference.contains(own, self.listing.instrument.permitted_deviation)
            && segment.is_none_or(|it| {
                is_narrow(it, own) && (segment::nominal_duty(it).is_none() || is_large(it, own))
            });
        self.own.add(time, is_valid);
        if let Some(best_x @ Segment::BestX { .. }) = segment {
            self.market_maker
                .add(time, is_narrow(best_x, &self.reference) && is_large(best_x, &self.reference));
        }
        if is_valid {
            self.end_outage();
        } else {
            self.outage.get_or_insert(Outage { start: self.clock, end: until }).end = until;
        }
    }

    fn end_outage(&mut self) {
        self.card
            .outages
            .extend(self.outage.take().filter(|it| it.end.since(it.start) > REPORTABLE));
    }

    /// Q17: whether less traded than the orders that the indication was good for.
    fn falls_short(&self, clearing: Clearing, book: &Replica) -> bool {
        let duty = self.listing.segment.and_then(segment::nominal_duty);
        let Some((one_order, in_all)) = duty else { return false };
        let is_short = |side: Side| {
            let Some(offer) = self.indication.side(side.opposite()) else { return false };
            let meets = |it: &&Order| {
                it.limit.price().is_none_or(|limit| !side.is_better(offer.price, limit))
            };
            let is_owed =
                |it: &&Order| it.quantity <= one_order && it.conditions != Conditions::FOK;
            let orders = book.queue(side).map(|live| &live.order).take_while(meets).filter(is_owed);
            clearing.volume < in_all.min(orders.map(|order| order.quantity).sum())
        };
        !self.exceptional && Side::BOTH.into_iter().any(is_short)
    }

    fn add_trade(&mut self, trade: &Trade) {
        self.account.add(trade);
        self.all_volume += u128::from(trade.quantity.0);
        for side in Side::BOTH {
            if trade.party(side).participant == self.participant {
                self.card.volume += u128::from(trade.quantity.0);
            } else if let Some(offer) = self.reference.side(side.opposite()) {
                let saved = offer.price * trade.quantity - trade.price * trade.quantity;
                let improvement = &mut self.card.price_improvement;
                *improvement =
                    if side == Side::Buy { *improvement + saved } else { *improvement - saved };
            }
        }
    }

    pub fn finish(mut self) -> QlpScorecard {
        self.end_outage();
        let (count, sum, longest) = self.reactions;
        QlpScorecard {
            presence: self.own.rate().map(|rate| rate.to_f64()),
            market_maker_presence: self.market_maker.rate().map(|rate| rate.to_f64()),
            mean_reaction_seconds: sum.checked_div(count).map(|mean| mean.as_secs_f64()),
            longest_reaction_seconds: (count > 0).then_some(longest.as_secs_f64()),
            liquidity_share: Fraction::of(self.card.volume, self.all_volume).map(|it| it.to_f64()),
            price_improvement: self.listing.instrument.in_money(self.card.price_improvement),
            position: self.account.position,
            profit: self.account.profit(self.last_price),
            ..self.card
        }
    }
}
