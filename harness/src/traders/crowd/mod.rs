//! The simulated market: a true value, what the public knows of it, and the traders around both.
//!
//! Each kind of trader draws from its own stream, and draws the same whatever the book looks like.
//! So every strategy meets the same news and the same intentions. `docs/simulation.md` has the model.

mod auctions;
mod informed;
mod knowledge;
mod makers;
mod momentum;
mod news;
mod noise;
mod outbox;
mod pressure;
mod recorded;
mod resting;
mod scales;
mod scene;
mod tempo;
mod value_traders;
mod wider_market;

use super::trader::{Findings, News, Tidings, Trader, Turn};
use crate::base::{Result, Stream, fraction, to_float};
use crate::strategy::Sight;
use auctions::Auctions;
use informed::{Informed, Leak};
use knowledge::{Knowledge, sign};
use makers::Makers;
use momentum::Momentum;
use news::{Piece, RandomWalk, Source};
use noise::Noise;
use outbox::Outbox;
use parkett_engine::{
    Command, Event, EventKind, Offer, Participant, Phase, Rules, Side, Time, Trade, TwoWay, Venue,
};
use parkett_scenarios::{Flow, Inputs, Market, Names, QLP, Setup};
use pressure::Pressure;
use recorded::RecordedTrades;
use scales::{COST, Scales};
use scene::Scene;
use std::time::Duration;
use tempo::{Arrivals, Tempo};
use value_traders::ValueTraders;

/// The move that noise traders overlook, in half spreads. Value traders take the limits that it passes.
const OVERLOOKED: f64 = 3.0;

/// The shares whose purchase raises the estimate of an undisturbed market by `share`.
pub(super) fn depth_within(share: f64, flow: &Flow, rules: &Rules) -> f64 {
    Pressure::new(&Scales::new(flow, rules)).shares_for(libm::exp(share))
}

#[derive(Clone)]
pub(super) struct Crowd {
    rules: Rules,
    /// When the next day opens, and how many are left.
    opening: (Time, u32),
    /// When the first recorded price comes, while the market has none. Nobody trades earlier.
    opens: Option<Time>,
    scene: Scene,
    source: Source,
    last_news: Time,
    noise: Noise,
    auctions: Auctions,
    momentum: Momentum,
    informed: Informed,
    makers: Makers,
    value_traders: ValueTraders,
    /// Where a record says how much traded, the others only give liquidity.
    record: Option<RecordedTrades>,
    /// Stuttgart's QLP passes its trades on to the reference market, and so is one of the crowd.
    qlp: Option<Participant>,
    reference: TwoWay,
    /// The next of all tasks but the outbox's, which changes far more often.
    planned: Option<(Time, Task)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Opening,
    Leak,
    News,
    Makers,
    ValueTraders,
    Noise,
    Auctions,
    Momentum,
    Informed,
    Record,
}

impl Crowd {
    pub fn new(setup: &Setup, place: usize, inputs: &Inputs, names: &mut Names) -> Option<Self> {
        let (listing, rules) = (&setup.listings[place], setup.rules_of(place));
        let (flow, price) = (listing.flow.as_ref()?, listing.instrument.reference_price);
        let stream = |name: &str| Stream::new(setup.seed, &listing.symbol, name);
        let (first, in_stuttgart) = (setup.first_day(), setup.market == Market::Stuttgart);
        let mut scales = Scales::new(flow, rules);
        let source = match inputs.series.clone() {
            Some(series) => {
                // The record has what its takers did to the price.
                (scales.lesson, scales.informed_looks_per_hour) = (0.0, 0.0);
                Source::recorded(series, first)
            }
            None => Source::Simulated(Box::new(RandomWalk::new(setup, &scales, stream("news")))),
        };
        let is_passive = inputs.series.as_ref().is_some_and(|series| series.has_activity);
        let momentum = if is_passive { 0.0 } else { flow.momentum_per_hour };
        let times =
            |name: &str, per_hour| Arrivals::new(per_hour, stream(&format!("{name} times")));
        let trader = |number: u32| names.participant(&format!("trader#{number}"));
        let scene = Scene {
            instrument: listing.instrument.clone(),
            tempo: Tempo::of(flow, first, stream("tempo")),
            knowledge: Knowledge::new(price, &scales, stream("secrecy")),
            outbox: Outbox::default(),
            traders: (1..=flow.traders).map(trader).collect(),
            orders: 0,
            scales,
        };
        let looks = times("informed", scene.scales.informed_looks_per_hour);
        // Beside a record's trades they answer only what is absurd.
        let margin = if is_passive { scene.scales.protection } else { COST };
        let mut crowd = Self {
            rules: rules.clone(),
            opening: (first.at(rules.hours().start), setup.days),
            opens: inputs.price_known_from,
            source,
            last_news: scene.tempo.start,
            noise: Noise::new(times("noise", flow.orders_per_hour), is_passive, stream("noise")),
            auctions: Auctions::new(stream("auctions")),
            momentum: Momentum::new(
                to_float(price),
                times("momentum", momentum),
                stream("momentum"),
            ),
            informed: Informed::new(looks, stream("informed")),
            makers: Makers::new(if in_stuttgart { 0 } else { flow.market_makers }, &scene, names),
            value_traders: ValueTraders::new(margin, stream("value traders")),
            record: is_passive.then(|| RecordedTrades::new(stream("record"), stream("partners"))),
            qlp: in_stuttgart.then(|| names.participant(QLP)),
            reference: TwoWay::default(),
            planned: None,
            scene,
        };
        crowd.plan();
        Some(crowd)
    }

    fn plan(&mut self) {
        let (opening, days_left) = self.opening;
        let never = opening + Duration::MAX;
        let mut first = (never, Task::Opening);
        let mut consider = |time: Option<Time>, task: Task| {
            if let Some(time) = time.filter(|time| *time < first.0) {
                first = (time, task);
            }
        };
        // At one instant, the tasks are done in this order.
        consider((days_left > 0).then_some(opening), Task::Opening);
        consider(self.informed.leak.map(|(time, _)| time), Task::Leak);
        consider(self.source.next_time(), Task::News);
        consider(self.makers.next, Task::Makers);
        consider(self.value_traders.next, Task::ValueTraders);
        consider(self.noise.next_time(), Task::Noise);
        consider(self.auctions.next, Task::Auctions);
        consider(self.momentum.times.next, Task::Momentum);
        consider(self.informed.times.next, Task::Informed);
        consider(self.record.as_ref().and_then(RecordedTrades::next_time), Task::Record);
        self.planned = (first.0 < never).then_some(first);
    }

    fn open_day(&mut self, now: Time) {
        let (day, days_left) = (self.opening.0.date(), self.opening.1);
        self.opening =
            (self.rules.calendar().after(day).at(self.rules.hours().start), days_left - 1);
        self.scene.tempo.open(day, &self.rules);
        self.auctions.open(day, &self.rules);
        self.record.iter_mut().for_each(|record| record.open(&mut self.scene));
        for times in [&mut self.noise.times, &mut self.momentum.times, &mut self.informed.times] {
            times.draw_after(now, &self.scene.tempo);
        }
        self.reference = TwoWay::default();
        if let Some(night) = self.source.open(&self.scene.scales, &self.scene.tempo) {
            self.take_news(now, night);
        }
    }

    fn take_news(&mut self, now: Time, piece: Piece) {
        let Scene { knowledge, scales, .. } = &mut self.scene;
        knowledge.pressure.fade(now.since(std::mem::replace(&mut self.last_news, now)));
        match piece {
            Piece::Move(factor) => knowledge.take_news(factor, scales),
            Piece::Recorded(point) => {
                knowledge.publish(knowledge.true_value / knowledge.public);
                knowledge.take_news(to_float(point.price) / knowledge.true_value, scales);
                // A recorded price is public once it has been traded at.
                match &mut self.record {
                    Some(record) => {
                        record.plan(&point);
                        let wait = point.length * u32::from(point.trades > 0);
                        self.informed.leak = Some((now + wait, Leak::Disclosure));
                    }
                    None => self.informed.mind_secret(now, 0.0, &self.scene),
                }
            }
        }
    }

    fn leak(&mut self, now: Time, sight: Sight<'_>) {
        let knowledge = &mut self.scene.knowledge;
        match (self.informed.leak.take(), &self.source) {
            (Some((_, Leak::Raid)), _) => self.informed.raid(now, sight, &mut self.scene),
            (_, Source::Recorded(..)) => knowledge.publish(knowledge.true_value / knowledge.public),
            // It is no news: the crowd has read it off the tape, and a strategy must do the same.
            _ => knowledge.public = knowledge.true_value,
        }
    }

    /// All who price off the estimate look at it again.
    fn review(&mut self, now: Time, sight: Sight<'_>) {
        if self.opens.is_some() {
            return;
        }
        let scene = &mut self.scene;
        let slack = if self.record.is_some() { 0.0 } else { OVERLOOKED * scene.scales.half_spread };
        if self.noise.resting.withdraw(now, slack, scene) {
            self.value_traders.hurry(now, scene);
        }
        self.makers.review(now, scene);
        self.value_traders.watch(now, sight, scene);
        if let Some(spread) = scene.scales.flow.reference_spread {
            let [bid, ask] = Side::BOTH.map(|side| {
                let price =
                    scene.knowledge.estimate() * (1.0 - sign(side) * fraction(spread) / 2.0);
                Some(Offer { price: scene.limit(side, price), size: None })
            });
            if std::mem::replace(&mut self.reference, TwoWay { bid, ask }) != self.reference {
                scene.outbox.send(now, Command::Reference(self.reference));
            }
        }
    }

    #[inline(never)]
    fn take_in(&mut self, events: &[Event], is_own_doing: bool, venue: &Venue) {
        let Some(now) = events.last().map(|event| event.time) else { return };
        let mut is_notable = !is_own_doing;
        for event in events {
            match &event.kind {
                EventKind::Traded(trade) => self.note_trade(trade, is_own_doing),
                EventKind::PhaseChanged(Phase::Closed | Phase::Suspended) => self.makers.forget(),
                EventKind::PhaseChanged(_) | EventKind::Indicated(_) => {}
                _ => continue,
            }
            if let EventKind::PhaseChanged(_) = event.kind {
                self.scene.outbox.change_phase(now, events, venue.phase());
            }
            is_notable = true;
        }
        // Before the day's first call they have not heard the night's news.
        if is_notable && self.scene.tempo.is_of_day(now) {
            // A review can give work to these two alone.
            let before = (self.makers.next, self.value_traders.next);
            self.review(now, Sight::of(venue));
            if before != (self.makers.next, self.value_traders.next) {
                self.plan();
            }
        }
    }

    /// The scenario's own participants put pressure on the price.
    fn note_trade(&mut self, trade: &Trade, is_own_doing: bool) {
        // The side that paid a premium comes first, so that its partner then relieves the pressure.
        let premium = to_float(trade.price) / self.scene.knowledge.estimate();
        let first = if premium > 1.0 { Side::Buy } else { Side::Sell };
        for side in [first, first.opposite()] {
            let party = trade.party(side);
            let is_outsider = !self.makers.note_trade(party.participant)
                && !Names::is_simulated(party.id)
                && Some(party.participant) != self.qlp;
            if is_outsider && trade.buy.participant != trade.sell.participant {
                self.scene.knowledge.pressure.add(sign(side) * trade.quantity.0 as f64, premium);
            }
        }
        if let Some(record) = &mut self.record {
            record.count(trade, is_own_doing && !self.scene.outbox.is_taking());
        }
    }
}

impl Trader for Crowd {
    #[inline]
    fn next_time(&self) -> Option<Time> {
        let planned = self.planned.map(|(time, _)| time);
        self.scene.outbox.next_time().into_iter().chain(planned).min()
    }

    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        let (now, sight) = (turn.now, Sight::of(turn.venue));
        if self.scene.outbox.next_time() == Some(now) {
            return Ok(self.scene.outbox.deliver(turn.venue));
        }
        let (_, task) = self.planned.expect("it is due");
        let Knowledge { true_value, public, .. } = self.scene.knowledge;
        let has_opened = self.opens.take_if(|opens| *opens <= now).is_some();
        match task {
            Task::Opening => self.open_day(now),
            Task::Leak => self.leak(now, sight),
            Task::News => {
                let piece = self.source.advance(now, &self.scene.scales, &self.scene.tempo);
                self.take_news(now, piece);
            }
            Task::Makers => self.makers.requote(now, sight, &mut self.scene),
            Task::ValueTraders => self.value_traders.act(now, sight, &mut self.scene),
            Task::Noise => {
                if self.opens.is_none() {
                    self.noise.resting.sweep(turn.venue);
                }
                self.noise.act(now, self.opens, &mut self.scene);
            }
            Task::Auctions => {
                let recorded = self.record.as_ref().map(|it| it.interest(&self.scene));
                self.auctions.act(now, recorded, &mut self.scene);
            }
            Task::Momentum => self.momentum.act(now, &mut self.scene),
            Task::Informed => self.informed.look(now, &mut self.scene),
            Task::Record => {
                self.record.iter_mut().for_each(|record| record.act(now, sight, &mut self.scene));
            }
        }
        let knowledge = &self.scene.knowledge;
        let has_moved = (knowledge.true_value, knowledge.public) != (true_value, public);
        if (has_moved || has_opened || task == Task::Opening) && self.opens.is_none() {
            let Knowledge { true_value, public, news, .. } = *knowledge;
            turn.tidings =
                Some(Tidings { true_value, public, estimate: knowledge.estimate(), news });
            if matches!(self.source, Source::Simulated(_)) {
                let least = self.scene.scales.protection * self.scene.tempo.at(now).unrest;
                self.informed.mind_secret(now, least, &self.scene);
            }
            self.review(now, sight);
        }
        self.plan();
        // Nobody has heard anything, so the next turn would be the crowd's again.
        let goes_on = turn.tidings.is_none() && self.scene.outbox.next_time() == Some(now);
        Ok(if goes_on { self.scene.outbox.deliver(turn.venue) } else { None })
    }

    fn see(&mut self, &News { events, is_own_doing, venue, .. }: &News<'_>) {
        // Mostly one of them has only entered or cancelled a limit.
        let is_routine =
            |it: &Event| matches!(it.kind, EventKind::Accepted(_) | EventKind::Cancelled { .. });
        if !(is_own_doing && events.iter().all(is_routine)) {
            self.take_in(events, is_own_doing, venue);
        }
    }

    fn finish(&mut self, findings: &mut Findings) {
        self.record.iter().for_each(|record| record.finish(findings));
    }
}
