//! Competing market makers: they quote around the public estimate, without duties.

use super::outbox::takes_orders;
use super::scene::{Scene, round_lot};
use crate::base::fraction;
use crate::strategy::Sight;
use parkett_engine::{Command, Participant, Price, Quote, Side, Time};
use parkett_scenarios::Names;

/// The drift that they put up with, as a share of their spread.
const TOLERANCE: f64 = 0.25;
/// Each further maker is wider by this share of the first one's spread.
const STEP: f64 = 0.5;

#[derive(Clone)]
struct Maker {
    participant: Participant,
    half_spread: f64,
    /// The estimate and the unrest behind its quote, while that stands as it was meant.
    basis: Option<(f64, f64)>,
    is_in_book: bool,
}

#[derive(Clone)]
pub(super) struct Makers {
    makers: Vec<Maker>,
    pub next: Option<Time>,
}

impl Maker {
    fn is_stale(&self, now: Time, scene: &Scene) -> bool {
        self.basis.is_none_or(|(estimate, unrest)| {
            let drift = (scene.knowledge.estimate() / estimate - 1.0).abs();
            let narrowing = self.half_spread * (scene.tempo.at(now).unrest - unrest).abs();
            drift + narrowing > TOLERANCE * 2.0 * self.half_spread * unrest
        })
    }
}

impl Makers {
    pub fn new(count: u32, scene: &Scene, names: &mut Names) -> Self {
        let half_spread = fraction(scene.scales.flow.market_maker_spread) / 2.0;
        let maker = |place: u32| Maker {
            participant: names.participant(&format!("maker#{}", place + 1)),
            half_spread: half_spread * (1.0 + STEP * f64::from(place)),
            basis: None,
            is_in_book: false,
        };
        Self { makers: (0..count).map(maker).collect(), next: None }
    }

    /// Returns whether `participant` is one of them.
    pub fn note_trade(&mut self, participant: Participant) -> bool {
        let maker = self.makers.iter_mut().find(|it| it.participant == participant);
        maker.map(|maker| maker.basis = None).is_some()
    }

    /// The venue has deleted all quotes.
    pub fn forget(&mut self) {
        self.makers.iter_mut().for_each(|it| (it.basis, it.is_in_book) = (None, false));
    }

    pub fn review(&mut self, now: Time, scene: &Scene) {
        if self.next.is_none() && self.makers.iter().any(|it| it.is_stale(now, scene)) {
            self.next = Some(now + scene.scales.reaction());
        }
    }

    /// They never take liquidity: a quote that would trade stays a tick behind.
    pub fn requote(&mut self, now: Time, sight: Sight<'_>, scene: &mut Scene) {
        self.next = None;
        if !takes_orders(sight.phase()) {
            return;
        }
        let best = Side::BOTH.map(|side| sight.depth(side).next().map(|(price, _)| price));
        let behind = |side: Side, limit: Price, scene: &Scene| {
            let met =
                best[side.opposite() as usize].filter(|best| !side.is_better(*best, limit))?;
            let ticks = &scene.instrument.ticks;
            Some(match side {
                Side::Buy => ticks.round_down(Price::from_units(met.units() - 1)),
                Side::Sell => ticks.round_up(Price::from_units(met.units() + 1)),
            })
        };
        for maker in &mut self.makers {
            if !maker.is_stale(now, scene) {
                continue;
            }
            let wanted = Side::BOTH.map(|side| scene.passive_limit(now, side, maker.half_spread));
            let held = Side::BOTH.map(|side| behind(side, wanted[side as usize], scene));
            let is_held = held.iter().any(Option::is_some);
            if is_held && std::mem::take(&mut maker.is_in_book) {
                // It may be their own old quotes that are in the way.
                scene.outbox.send(now, Command::Pull(maker.participant));
                (maker.basis, self.next) = (None, Some(now));
            } else if self.next.is_none() {
                let [bid, ask] = [0, 1].map(|side| held[side].unwrap_or(wanted[side]));
                // They show more where large orders are common.
                let flow = &scene.scales.flow;
                let factor = libm::exp(flow.size_variation * flow.size_variation - 1.0).max(1.0);
                let shares = round_lot(factor * flow.order_size.0 as f64, 0.5);
                let size = scene.quantity(shares, ask);
                if bid < ask {
                    let quote = Quote::new(maker.participant, (size, bid), (size, ask));
                    scene.outbox.send(now, Command::Quote(quote));
                    maker.is_in_book = true;
                }
                let basis = (scene.knowledge.estimate(), scene.tempo.at(now).unrest);
                maker.basis = (!is_held).then_some(basis);
            }
        }
    }
}
