//! The model's Stuttgart: the same vector of orders, with frames in place of matching.

use super::checks::unless;
use super::{Model, limit_allows, sign};
use parkett_engine::{
    CancelReason, Command, Conditions, Distance, EventKind, Frame, Limit, Order, OrderId, Phase,
    Price, QlpIndication, Reject, Security, Side, StuttgartRules, Time, TwoWay,
};

#[derive(Clone)]
pub(crate) struct Qlp<'a> {
    pub rules: &'a StuttgartRules,
    /// The phase that the day would have without a suspension or a lock.
    pub stage: Phase,
    pub indication: TwoWay,
    indicated_at: Option<Time>,
    announced_at: Option<Time>,
    pub reference: TwoWay,
    pub exceptional: bool,
    alerted: bool,
    lock: Option<Frame>,
    deferred: Vec<Command>,
}

impl<'a> Qlp<'a> {
    pub fn new(rules: &'a StuttgartRules) -> Self {
        Self {
            rules,
            stage: Phase::Closed,
            indication: TwoWay::default(),
            indicated_at: None,
            announced_at: None,
            reference: TwoWay::default(),
            exceptional: false,
            alerted: false,
            lock: None,
            deferred: Vec::new(),
        }
    }

    pub fn forget_indication(&mut self) {
        (self.indication, self.indicated_at, self.announced_at) = (TwoWay::default(), None, None);
    }
}

fn prices(quote: &TwoWay) -> impl Iterator<Item = Price> {
    quote.bid.iter().chain(&quote.ask).map(|offer| offer.price)
}

fn is_inside(inner: &TwoWay, outer: &TwoWay, deviation: Option<Distance>) -> bool {
    let slack = |price: Price| deviation.map_or(0, |it| it.amount_at(price).units());
    let lowest = outer.bid.map_or(i64::MIN, |bid| bid.price.units() - slack(bid.price));
    let highest = outer.ask.map_or(i64::MAX, |ask| ask.price.units() + slack(ask.price));
    prices(inner).all(|price| (lowest..=highest).contains(&price.units()))
}

/// Q14
pub(super) fn check_order(order: &Order) -> Result<(), Reject> {
    let terms = order.terms();
    let is_xetras = order.limit == Limit::MarketToLimit
        || (order.conditions != Conditions::FOK && !order.conditions.is_empty())
        || (terms.restriction.is_some() || terms.strike.is_some() || terms.trade_at_close)
        || (terms.peak.is_some() || terms.hidden || terms.self_match.is_some());
    unless(!is_xetras, Reject::NotInStuttgart)
}

impl<'a> Model<'a> {
    pub(super) fn qlp(&mut self) -> &mut Qlp<'a> {
        self.stuttgart.as_mut().expect("the venue is Stuttgart")
    }

    fn show_phase(&mut self) {
        let is_locked = self.qlp().lock.is_some();
        let phase = match self.qlp().stage {
            Phase::Closed => Phase::Closed,
            stage => [(self.suspended, Phase::Suspended), (is_locked, Phase::Locked)]
                .into_iter()
                .find_map(|(applies, phase)| applies.then_some(phase))
                .unwrap_or(stage),
        };
        if phase != self.phase {
            (self.phase, self.qlp().alerted) = (phase, false);
            self.emit(EventKind::PhaseChanged(phase));
        }
    }

    pub(super) fn advance_in_stuttgart(&mut self, until: Time) {
        loop {
            let StuttgartRules { hours, daily_auction, .. } = *self.qlp().rules;
            let (time, stage) = match self.qlp().stage {
                Phase::Closed if daily_auction.is_some() => (hours.start, Phase::PreTrading),
                Phase::Closed => (hours.start, Phase::QlpCall),
                Phase::PreTrading => (daily_auction.expect("there is one"), Phase::QlpCall),
                _ => (hours.end, Phase::Closed),
            };
            let is_locked = self.phase == Phase::Locked;
            let due = if is_locked { self.phase_end } else { self.day.at(time) };
            if due > until {
                self.now = until;
                return;
            }
            self.now = self.now.max(due);
            if is_locked { self.unlock() } else { self.start_stage(stage) }
        }
    }

    fn start_stage(&mut self, stage: Phase) {
        self.reach("Q1");
        self.qlp().stage = stage;
        if stage == Phase::Closed {
            let next_day = self.case.rules.calendar().after(self.day);
            self.day = next_day;
            let instrument = &self.case.instrument;
            let is_market_makers =
                instrument.best_x_spread.is_some() || instrument.security == Security::Derivative;
            if !is_market_makers || !self.qlp().reference.is_exception() {
                self.qlp().reference = TwoWay::default();
            }
            self.qlp().forget_indication();
            self.cancel_all("O6", CancelReason::Expired, |held| held.last_day < next_day);
        }
        self.show_phase();
        self.control_limits();
    }

    /// Q4
    fn unlock(&mut self) {
        let frame = self.qlp().lock.take().expect("a frame holds the lock");
        self.finish_frame(&frame);
        if self.day.at(self.qlp().rules.hours.end) <= self.now {
            self.start_stage(Phase::Closed);
        }
        let mut waiting = std::mem::take(&mut self.qlp().deferred);
        waiting.sort_by_key(|command| matches!(command, Command::Frame(_)));
        for command in waiting {
            self.reach("Q4");
            if self.phase == Phase::Locked {
                self.qlp().deferred.push(command)
            } else {
                self.execute(&command)
            }
        }
    }

    pub(super) fn execute_in_stuttgart(
        &mut self,
        command: &Command,
        ids: &[Option<OrderId>],
    ) -> Result<(), Reject> {
        if self.phase == Phase::Locked {
            ids.iter().for_each(|id| self.emit(EventKind::Deferred(*id)));
            self.qlp().deferred.push(command.clone());
            return Ok(());
        }
        match *command {
            Command::Frame(ref frame) => return self.frame(frame),
            Command::Indicate(ref indication) => self.indicate(indication)?,
            Command::Reference(quote) => {
                self.reference(quote)?;
                if !quote.is_exception() && self.case.instrument.security != Security::Derivative {
                    return Ok(());
                }
            }
            Command::Suspend | Command::Resume => {
                let suspends = *command == Command::Suspend;
                unless(
                    self.suspended != suspends,
                    if suspends { Reject::Suspended } else { Reject::NotSuspended },
                )?;
                self.suspended = suspends;
                self.qlp().forget_indication();
                self.cancel_all("D3", CancelReason::Suspended, |_| true);
                self.show_phase();
            }
            Command::Declare { state, on } => {
                if state == parkett_engine::MarketState::Exceptional {
                    self.qlp().exceptional = on;
                }
                return self.execute_on_either(command);
            }
            _ => self.execute_on_either(command)?,
        }
        self.control_limits();
        Ok(())
    }

    /// Q14: the price of the market maker's that a derivative's stops go by.
    fn market_makers_price(&mut self, side: Side) -> Option<Price> {
        let reference = self.qlp().reference;
        let offer = if side == Side::Buy { reference.ask } else { reference.bid };
        let applies = self.case.instrument.security == Security::Derivative;
        offer.map(|it| it.price).filter(|price| applies && price.units() > 0)
    }

    /// Q2
    fn control_limits(&mut self) {
        if self.phase != Phase::QlpCall {
            return;
        }
        let mut executable = false;
        for side in Side::BOTH {
            let offer = self.qlp().indication.side(side.opposite());
            let trigger = self.market_makers_price(side);
            let reached = |(stop, _): &(i64, OrderId)| {
                trigger.is_some_and(|it| sign(side) * (it.units() - stop) >= 0)
            };
            executable |= self.stops(side, false).iter().any(reached);
            for order in self.queue(side).iter().map(|held| &held.order) {
                executable |= offer.is_some_and(|offer| limit_allows(order, offer.price));
                let others = self.queue(side.opposite());
                executable |= others
                    .iter()
                    .any(|it| it.order.limit.price().is_none_or(|it| limit_allows(order, it)));
            }
        }
        if executable || self.qlp().alerted {
            self.reach("Q2");
            self.emit(EventKind::Alerted { executable });
        }
        self.qlp().alerted = executable;
    }

    fn check_qlp_quote(&mut self, quote: &TwoWay) -> Result<(), Reject> {
        self.check_open(false)?;
        for offer in quote.bid.iter().chain(&quote.ask) {
            self.check_price(offer.price)?;
            offer
                .size
                .iter()
                .filter(|size| size.0 > 0)
                .try_for_each(|size| self.check_quantity(*size))?;
        }
        unless(prices(quote).is_sorted(), Reject::BidAboveAsk)?;
        let (reference, deviation) =
            (self.qlp().reference, self.case.instrument.permitted_deviation);
        unless(!reference.is_exception(), Reject::MarketMakerException)?;
        if let Some(spread) =
            self.case.instrument.best_x_spread.filter(|_| prices(quote).count() > 0)
        {
            let [bid, ask] = Vec::from_iter(prices(&reference))[..] else {
                return Err(Reject::NoMarketMakerQuote);
            };
            let (time, main) = (self.now.time_of_day(), self.qlp().rules.main_hours);
            let is_narrow =
                ask.units() - bid.units() <= Distance::Percent(spread).amount_at(bid).units();
            unless(is_narrow || time < main.start || time >= main.end, Reject::MarketMakerTooWide)?;
            return unless(is_inside(quote, &reference, None), Reject::OutsideReference);
        }
        unless(
            self.qlp().exceptional || is_inside(quote, &reference, deviation),
            Reject::OutsideReference,
        )
    }

    fn indicate(&mut self, indication: &QlpIndication) -> Result<(), Reject> {
        self.check_qlp_quote(&indication.quote)?;
        let (now, qlp) = (self.now, self.qlp());
        (qlp.indication, qlp.indicated_at) = (indication.quote, Some(now));
        qlp.announced_at = if indication.arranged { Some(now) } else { qlp.announced_at };
        self.emit(EventKind::QlpIndicated(Box::new(*indication)));
        Ok(())
    }

    fn reference(&mut self, quote: TwoWay) -> Result<(), Reject> {
        if quote.is_exception() {
            self.qlp().forget_indication();
        } else {
            unless(
                prices(&quote).all(|it| it.units() > 0 && it <= Price::MAX),
                Reject::PriceOutOfRange,
            )?;
            unless(prices(&quote).is_sorted(), Reject::BidAboveAsk)?;
        }
        self.qlp().reference = quote;
        self.emit(EventKind::ReferenceQuoted(quote));
        Ok(())
    }

    fn check_frame(&mut self, frame: &Frame) -> Result<(), Reject> {
        self.check_qlp_quote(&frame.quote())?;
        unless(self.phase == Phase::QlpCall, Reject::NoAuctionNow)?;
        let Qlp { indication, indicated_at, announced_at, .. } = *self.qlp();
        unless(indication != TwoWay::default(), Reject::NoIndication)?;
        unless(is_inside(&frame.quote(), &indication, None), Reject::OutsideIndication)?;
        if frame.arranged {
            let waited = announced_at.map_or(0, |time| self.now.since(time).as_nanos());
            unless((5_000_000_000..=60_000_000_000).contains(&waited), Reject::NotAnnounced)?;
            self.reach("Q15");
        }
        let has_quote = self
            .live_orders()
            .any(|it| it.id.as_quote().is_some() && it.participant == frame.participant);
        unless(!has_quote, Reject::DuplicateId)?;

        let mut trial = self.silent_copy();
        for order in &frame.orders {
            self.check_new(order)?;
            let is_plain = *order.terms() == Default::default() && order.conditions.is_empty();
            unless(is_plain, Reject::InvalidThirdParty)?;
            trial.enter(order)?;
        }
        if [Security::Bond, Security::BondByPiece].contains(&self.case.instrument.security) {
            trial.determine(frame);
            let last = self.last_price.units();
            let points =
                3 + i64::from(last > 40 * Price::UNITS) + i64::from(last > 70 * Price::UNITS);
            if (trial.last_price.units() - last).abs() > points * Price::UNITS {
                self.reach("Q16");
                unless(frame.consent && indicated_at < Some(self.now), Reject::ImplausibleMove)?;
            }
        }
        Ok(())
    }

    fn frame(&mut self, frame: &Frame) -> Result<(), Reject> {
        self.check_frame(frame)?;
        self.reach("Q3");
        let qlp = self.qlp();
        (qlp.alerted, qlp.announced_at) = (false, qlp.announced_at.filter(|_| !frame.arranged));
        self.emit(EventKind::Framed(Box::new(frame.clone())));
        frame.orders.iter().try_for_each(|order| self.enter(order))?;
        for side in Side::BOTH {
            let price = self.market_makers_price(side);
            self.trigger_side(side, price.as_slice());
        }
        self.enter_triggered_stops();
        if self.qlp().rules.lock.is_zero() {
            self.finish_frame(frame);
        } else {
            self.phase_end = self.now + self.qlp().rules.lock;
            self.qlp().lock = Some(frame.clone());
            self.show_phase();
        }
        Ok(())
    }

    fn finish_frame(&mut self, frame: &Frame) {
        let has_turnover = self.determine(frame);
        if self.qlp().rules.daily_auction.is_some() {
            self.qlp().stage = Phase::PostTrading;
        }
        self.show_phase();
        self.trigger_stops(&Vec::from_iter(has_turnover.then_some(self.last_price)));
        if self.orders.iter().any(|held| held.triggered) {
            self.reach("Q14");
            self.enter_triggered_stops();
            self.control_limits();
        }
    }
}
