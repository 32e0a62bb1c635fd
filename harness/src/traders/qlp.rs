//! The built-in QLP: it indicates around the reference quote, and frames when it is alerted.

use super::crowd::depth_within;
use super::trader::{News, Trader, Turn};
use crate::base::{Result, fraction, in_lots, to_float, to_price};
use crate::score::segment::{self, maximum_spread};
use parkett_engine::{
    Command, Distance, Event, EventKind, Frame, Offer, Participant, Phase, Price, QlpIndication,
    Quantity, Reject, Rules, Time, TwoWay,
};
use parkett_scenarios::{Listing, Names, QLP, Qlp, Segment, Setup};
use std::time::Duration;

/// Q1: how long before the close a day that has had no price gets one.
const LAST_CALL: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub(super) struct BuiltInQlp {
    settings: Qlp,
    listing: Listing,
    rules: Rules,
    participant: Participant,
    largest_trade: Option<Quantity>,
    phase: Phase,
    reference: TwoWay,
    indication: TwoWay,
    indicated_at: Option<Time>,
    last_price: Price,
    position: i128,
    is_alerted: bool,
    /// Q16: whether its last frame was refused for the size of the move.
    needs_consent: bool,
    has_price_today: bool,
    next_look: Option<Time>,
    /// When the day's first price is due at the latest.
    price_due: Option<Time>,
    /// Whether that time has passed without a frame.
    owes_price: bool,
    /// Q18: when the market maker's duty next starts or ends.
    duty_changes: Option<Time>,
}

/// It passes its trades on to a simulated reference market, and takes no more at one price than its
/// spread pays for. Otherwise one could push the price with small orders, and sell all at the top.
fn largest_trade(listing: &Listing, rules: &Rules) -> Option<Quantity> {
    let (flow, price) = (listing.flow.as_ref()?, listing.instrument.reference_price);
    let own = [Some(listing.qlp.as_ref()?.spread), listing.segment.map(maximum_spread)];
    let own = own.into_iter().flatten().map(|it| to_float(it.amount_at(price)) / to_float(price));
    let spread = own.fold(fraction(flow.reference_spread?), f64::min);
    let duty = match listing.segment {
        // Twice the duty, since the price may fall.
        Some(Segment::BestX { euros, .. }) => 2.0 * euros as f64 / to_float(price),
        segment => segment.and_then(segment::nominal_duty).map_or(0.0, |(_, all)| all.0 as f64),
    };
    let shares = depth_within(spread, flow, rules).max(flow.order_size.0 as f64).max(duty);
    Some(in_lots(shares as u64, listing.instrument.lot))
}

impl BuiltInQlp {
    pub fn new(setup: &Setup, listing: usize, names: &mut Names) -> Option<Self> {
        let (rules, listing) = (setup.rules_of(listing), &setup.listings[listing]);
        Some(Self {
            settings: listing.qlp.clone()?,
            listing: listing.clone(),
            rules: rules.clone(),
            participant: names.participant(QLP),
            largest_trade: largest_trade(listing, rules),
            phase: Phase::Closed,
            reference: TwoWay::default(),
            indication: TwoWay::default(),
            indicated_at: None,
            last_price: listing.instrument.reference_price,
            position: 0,
            is_alerted: false,
            needs_consent: false,
            has_price_today: false,
            next_look: None,
            price_due: None,
            owes_price: false,
            duty_changes: None,
        })
    }

    fn follow(&mut self, event: &Event) {
        let mut reaction = self.settings.reaction;
        match event.kind {
            EventKind::PhaseChanged(phase) => {
                // It is ready for the opening, whose time it knows.
                reaction *= u32::from(self.phase != Phase::Closed);
                self.change_phase(phase, event.time);
            }
            EventKind::ReferenceQuoted(quote) => {
                self.reference = quote;
                self.indication =
                    if quote.is_exception() { TwoWay::default() } else { self.indication };
            }
            EventKind::Alerted { executable } => self.is_alerted = executable,
            EventKind::Uncrossed(Some(clearing)) => {
                (self.last_price, self.has_price_today, self.price_due) =
                    (clearing.price, true, None);
                self.owes_price = false;
            }
            EventKind::Traded(trade) => {
                let own = |party: Participant| i128::from(party == self.participant);
                self.position += (own(trade.buy.participant) - own(trade.sell.participant))
                    * i128::from(trade.quantity.0);
            }
            EventKind::QlpIndicated(ref indication) => return self.indication = indication.quote,
            EventKind::Rejected { reason: Reject::ImplausibleMove, .. } => {
                (self.needs_consent, self.is_alerted) = (true, true);
                reaction = reaction.max(Duration::from_secs(1));
            }
            _ => return,
        }
        // One instant has one indication, so that nothing can hold the clock still.
        let least = Duration::from_nanos((self.indicated_at == Some(event.time)).into());
        self.next_look.get_or_insert(event.time + reaction.max(least));
    }

    fn change_phase(&mut self, phase: Phase, now: Time) {
        self.phase = phase;
        if matches!(phase, Phase::Closed | Phase::Suspended) {
            (self.indication, self.is_alerted) = (TwoWay::default(), false);
        }
        if phase == Phase::Closed {
            self.reference = segment::reference_overnight(&self.listing, self.reference);
            self.has_price_today = false;
        }
        self.owes_price = false;
        let Rules::Stuttgart(rules) = &self.rules else { return };
        let left = now.date().at(rules.hours.end).since(now).saturating_sub(LAST_CALL + rules.lock);
        let due = now
            + if rules.daily_auction.is_some() { self.settings.reaction.min(left) } else { left };
        self.price_due = (phase == Phase::QlpCall && !self.has_price_today).then_some(due);
    }

    /// A new indication if the old one is out of date, and then a frame if one is called for.
    fn next_command(&mut self, now: Time) -> Option<Command> {
        let is_open = matches!(self.phase, Phase::PreTrading | Phase::QlpCall)
            && !self.reference.is_exception();
        let main_hours = segment::main_hours(&self.rules);
        // Q18: without a plausible quote it withdraws its indication, and waits.
        let off_hours = segment::off_hours(main_hours, now);
        let is_plausible = segment::is_plausible(self.listing.segment, &self.reference, off_hours);
        let quote = if is_plausible { self.quote() } else { TwoWay::default() };
        // It stays due, so that the frame follows at once.
        if is_open && quote != self.indication && self.indicated_at.replace(now) != Some(now) {
            return Some(Command::Indicate(Box::new(QlpIndication::new(self.participant, quote))));
        }
        self.next_look.take_if(|look| *look <= now);
        self.duty_changes = [main_hours.start, main_hours.end]
            .map(|time| now.date().at(time))
            .into_iter()
            .find(|time| *time > now && self.listing.instrument.best_x_spread.is_some());
        self.owes_price |= self.price_due.take_if(|due| *due <= now).is_some();
        let (bid, ask) =
            quote.bid.zip(quote.ask).filter(|_| is_open && (self.is_alerted || self.owes_price))?;
        self.owes_price = false;
        let mut frame = Frame::new(self.participant, bid, ask);
        (frame.consent, self.is_alerted) = (std::mem::take(&mut self.needs_consent), false);
        Some(Command::Frame(Box::new(frame)))
    }

    /// Its spread around the reference's middle, or else the last price, and inside the reference.
    fn quote(&self) -> TwoWay {
        let (instrument, ticks) = (&self.listing.instrument, &self.listing.instrument.ticks);
        let low = self.reference.bid.map_or(Price::from_units(1), |bid| bid.price);
        let high = self.reference.ask.map_or(Price::MAX, |ask| ask.price);
        let middle = match (self.reference.bid, self.reference.ask) {
            (Some(_), Some(_)) => Price::from_units(low.units().midpoint(high.units())),
            _ => self.last_price.clamp(low, high),
        };
        let spreads = [Some(self.settings.spread), self.listing.segment.map(maximum_spread)];
        let half = |spread: Distance| {
            // A percentage is of the bid.
            let width = to_float(spread.amount_at(middle));
            let scale = if let Distance::Percent(_) = spread {
                1.0 + width / to_float(middle) / 2.0
            } else {
                1.0
            };
            width / scale / 2.0
        };
        let half = spreads.into_iter().flatten().map(half).fold(f64::INFINITY, f64::min);
        let inwards = |low: Price, high: Price| (ticks.round_up(low), ticks.round_down(high));
        let (mut bid, mut ask) = inwards(
            to_price(to_float(middle) - half).max(low),
            to_price(to_float(middle) + half).min(high),
        );
        if bid > ask {
            (bid, ask) = inwards(ask.max(low), bid.min(high));
        }
        let offer = |price: Price, sign: i128| {
            let room = |limit: Quantity| {
                (i128::from(limit.0) - sign * self.position).clamp(0, Quantity::MAX.0.into()) as u64
            };
            let size = self
                .settings
                .inventory_limit
                .map(|limit| Quantity(room(limit) / instrument.lot.0 * instrument.lot.0));
            let size = size.into_iter().chain(self.largest_trade).min();
            // No tick may lie inside a narrow reference quote.
            (bid <= ask).then_some(Offer { price, size })
        };
        TwoWay { bid: offer(bid, 1), ask: offer(ask, -1) }
    }
}

impl Trader for BuiltInQlp {
    fn next_time(&self) -> Option<Time> {
        self.next_look.into_iter().chain(self.price_due).chain(self.duty_changes).min()
    }

    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        Ok(self.next_command(turn.now))
    }

    fn see(&mut self, news: &News<'_>) {
        news.events.iter().for_each(|event| self.follow(event));
    }
}
