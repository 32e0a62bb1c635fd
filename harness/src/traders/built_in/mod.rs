//! The built-in sponsors. They use the public [`Strategy`] trait like any other.

mod anchor;
mod estimates;
mod quoter;
mod relief;
mod retreat;
mod target;

use crate::base::{fraction, in_lots, to_float, wide_to_float};
use crate::strategy::{Desk, Fill, Strategy};
use anchor::Anchor;
use estimates::Estimates;
use parkett_engine::{Distance, OrderId, Phase, Price, Quantity, Side, Time};
use parkett_scenarios::{BuiltIn as Kind, Quoting};
use quoter::Quoter;
use relief::Relief;
use retreat::Retreat;
use target::Target;

/// The default spread: this many times the others' recent spread, but at most a share of the
/// maximum that is inside the 75 % which earn an A (S15).
const TIMES_OTHERS_SPREAD: f64 = 2.0;
const SHARE_OF_MAXIMUM: f64 = 0.7;
/// The default size, in minimum sizes: a fill of half of it leaves the quote valid (S6).
const MINIMUM_SIZES: f64 = 2.0;
/// The least move, as a share of the spread, that the selective strategy takes for danger.
const LEAST_DANGER: f64 = 0.25;

#[derive(Clone)]
pub(super) struct BuiltIn {
    settings: Quoting,
    anchor: Anchor,
    estimates: Estimates,
    quoter: Quoter,
    relief: Relief,
    away_until: Option<Time>,
    retreat: Retreat,
}

impl BuiltIn {
    pub fn new(settings: &Quoting) -> Self {
        Self {
            settings: settings.clone(),
            anchor: Anchor::default(),
            estimates: Estimates::default(),
            quoter: Quoter::new(settings),
            relief: Relief::default(),
            away_until: None,
            retreat: Retreat::default(),
        }
    }

    fn target(&self, desk: &Desk, anchor: Price) -> Target {
        let (settings, duties, price) = (&self.settings, desk.strictest_duties(), to_float(anchor));
        let size = settings.size.unwrap_or_else(|| {
            let sizes = if settings.strategy == Kind::Minimum { 1.0 } else { MINIMUM_SIZES };
            let shares = settings.minimum_sizes.unwrap_or(sizes) * duties.minimum_size.0 as f64;
            Quantity(libm::ceil(shares) as u64)
        });
        let size = in_lots(size.0, desk.instrument().lot);
        let width = |spread: Distance| to_float(spread.amount_at(anchor));
        let by_default = || {
            let tick = to_float(desk.instrument().ticks.size_at(anchor));
            let others = self.estimates.others_spread.unwrap_or(f64::INFINITY);
            // The quote is rounded inwards, which costs up to a tick on each side.
            (TIMES_OTHERS_SPREAD * others + 2.0 * tick)
                .min(SHARE_OF_MAXIMUM * width(duties.maximum_spread))
        };
        let inventory = wide_to_float(desk.position()) / size.0 as f64;
        let usual = Target {
            anchor,
            width: settings.spread.map_or_else(by_default, width),
            lean: settings.skew * inventory,
            widest: settings.spread.unwrap_or(duties.maximum_spread),
            size,
            is_passive: settings.strategy != Kind::Minimum,
        };
        match settings.strategy {
            // The value has just leapt, and the book is closed. No rating counts a call's spread (S15).
            _ if desk.phase() == Phase::VolatilityCall
                && usual.width < width(duties.maximum_spread) =>
            {
                Target {
                    width: width(duties.maximum_spread),
                    lean: 0.0,
                    widest: duties.maximum_spread,
                    ..usual
                }
            }
            Kind::InventorySkew | Kind::Selective => usual,
            Kind::Minimum => Target {
                width: width(duties.maximum_spread),
                lean: 0.0,
                widest: duties.maximum_spread,
                ..usual
            },
            Kind::AvellanedaStoikov => {
                // In shares of the price. The usual spread is the one without risk, 2 / k.
                let to_close = desk.now().date().at(desk.hours().end).since(desk.now());
                let (aversion, decay) =
                    (settings.risk_aversion, 2.0 * price / usual.width.max(1e-9));
                let risk = aversion
                    * self.estimates.variance_per_second
                    * to_close.min(settings.horizon).as_secs_f64();
                let optimal = price * (risk + 2.0 / aversion * libm::log1p(aversion / decay));
                let width = optimal.min(width(duties.maximum_spread)).max(1e-9);
                let size = size.max(in_lots(duties.minimum_size.0, desk.instrument().lot));
                Target {
                    width,
                    lean: 2.0 * inventory * risk * price / width,
                    widest: duties.maximum_spread,
                    size,
                    ..usual
                }
            }
        }
    }

    /// How far the price has just run, in spreads.
    fn danger(&self, target: &Target) -> f64 {
        (to_float(target.anchor) - self.estimates.recent_price).abs() / target.width
    }

    fn retreats(&mut self, desk: &mut Desk, usual: &Target) -> bool {
        matches!(self.settings.strategy, Kind::InventorySkew | Kind::AvellanedaStoikov)
            && self.retreat.is_on(desk, self.settings.retreat, self.danger(usual))
    }

    /// Whether the price is on the move, and the month's presence can afford a pause. The more of
    /// its absence is unspent, the less it takes.
    fn should_pause(&self, desk: &Desk, target: &Target) -> bool {
        if self.settings.strategy != Kind::Selective || desk.phase() != Phase::Continuous {
            return false;
        }
        let score = desk.score();
        let budget = fraction(self.settings.absence) * score.effective_time.as_secs_f64();
        let spent = (score.absence + self.settings.pause).as_secs_f64() / budget;
        spent <= 1.0 && self.danger(target) >= spent.max(LEAST_DANGER)
    }
}

impl Strategy for BuiltIn {
    fn on_update(&mut self, desk: &mut Desk) {
        if !desk.can_quote() || !desk.score().holds_mandate {
            return;
        }
        let anchor = self.anchor.update(desk, || self.estimates.liveliness());
        self.estimates.update(desk, anchor);
        let usual = self.target(desk, anchor);
        let target =
            if self.retreats(desk, &usual) { Target::of_duties(desk, anchor) } else { usual };
        if self.relief.seek(desk, anchor) {
            self.quoter.note_damage();
        }
        match self.away_until {
            Some(end) if desk.now() < end => {}
            // It looks again only after it has quoted, when the score shows what the pause has cost.
            None if desk.score().is_valid && self.should_pause(desk, &target) => {
                self.away_until = Some(desk.now() + self.settings.pause);
                self.quoter.withdraw(desk);
                desk.wake_after(self.settings.pause);
            }
            _ => {
                self.away_until = None;
                self.quoter.maintain(desk, &target);
            }
        }
    }

    fn on_fill(&mut self, desk: &mut Desk, fill: Fill) {
        self.anchor.note_fill(desk, fill);
        self.quoter.note_fill(desk);
    }

    fn on_trade(&mut self, _: &mut Desk, price: Price, _: Quantity, _: Option<Side>) {
        self.anchor.note_trade(price);
    }

    fn on_rejection(&mut self, desk: &mut Desk, _: OrderId, _: &str) {
        self.quoter.note_rejection(desk);
    }

    fn on_phase(&mut self, _: &mut Desk, phase: Phase) {
        // Calls are counted one by one (S8), so no pause outlasts continuous trading.
        self.away_until = None;
        if matches!(phase, Phase::Closed | Phase::Suspended) {
            self.quoter = Quoter::new(&self.settings);
            self.anchor.forget_book();
        }
    }

    fn on_timer(&mut self, desk: &mut Desk) {
        self.on_update(desk);
    }
}
