//! The usual sizes of things in one simulated market, as they follow from its settings.

use crate::base::fraction;
use parkett_engine::Rules;
use parkett_scenarios::Flow;
use std::time::Duration;

/// What a trade must earn someone who takes it for the profit, as a share of the price.
pub(super) const COST: f64 = 0.000_05;
/// The default protection is the greater of so many usual distances of a limit, and of a maker's quote.
const PROTECTION: (f64, f64) = (3.0, 4.0);
/// How often informed traders look, for each order of the others that takes liquidity.
const INFORMED_LOOKS: f64 = 0.4;
/// The volume over that of all takers' orders and all limits that are reached, as the profiles have it.
const TRADED: f64 = 0.55;
/// The least that any distance is, as a share of the price.
const LEAST: f64 = 0.000_01;

/// Distances are shares of the price.
#[derive(Clone)]
pub(super) struct Scales {
    pub flow: Flow,
    pub day: Duration,
    pub half_spread: f64,
    /// The furthest from the estimate that an uninformed order trades.
    pub protection: f64,
    /// From close to close.
    pub daily_volatility: f64,
    /// In shares.
    pub daily_volume: f64,
    pub orders_per_day: f64,
    pub informed_looks_per_hour: f64,
    /// How far a taker's order of the usual size moves the estimate.
    pub lesson: f64,
}

impl Scales {
    pub fn new(flow: &Flow, rules: &Rules) -> Self {
        let day = rules.hours().end.since(rules.hours().start);
        let hours = day.as_secs_f64() / 3600.0;
        let distance = fraction(flow.limit_distance).max(LEAST);
        let makers = (flow.market_makers > 0).then(|| fraction(flow.market_maker_spread) / 2.0);
        let protection = (PROTECTION.0 * distance).max(PROTECTION.1 * makers.unwrap_or(0.0));
        let protection = flow.protection.map_or(protection, fraction).max(LEAST);

        let follows = fraction(flow.follow_ups);
        let noise = flow.orders_per_hour * fraction(flow.market_orders) / (1.0 - follows);
        let looks = INFORMED_LOOKS * (noise + flow.momentum_per_hour).max(1.0);
        let takers = flow.momentum_per_hour + looks;
        // Orders of one run have one side, so their effects add up and do not average out.
        let likeness = libm::exp(-flow.size_variation * flow.size_variation / 4.0);
        let of_runs = 1.0 + likeness * 2.0 * follows / (1.0 - follows);
        // Kyle (1985): a day's flow moves the estimate as far as a day's private news moves the value.
        let [volatility, jump, gap] =
            [flow.volatility, flow.jump_size, flow.overnight_gap].map(fraction);
        let lesson =
            volatility * f64::sqrt(fraction(flow.informed) / (hours * (of_runs * noise + takers)));

        let variance = volatility * volatility + flow.jumps_per_day * jump * jump + gap * gap;
        let orders_per_day = hours * flow.orders_per_hour;
        // The chance that a random walk reaches a limit within its life.
        let drift = volatility * f64::sqrt(flow.order_lifetime.div_duration_f64(day) / 2.0);
        let lasting =
            (1.0 - fraction(flow.market_orders)) * (1.0 - fraction(flow.quick_cancellations));
        let reached = orders_per_day * lasting * libm::exp(-distance / drift);
        let in_auctions = orders_per_day * fraction(flow.closing_interest) / 4.0;
        Self {
            flow: flow.clone(),
            day,
            half_spread: distance.min(makers.unwrap_or(distance)).max(LEAST),
            protection,
            daily_volatility: f64::sqrt(variance).max(distance),
            daily_volume: (TRADED * (hours * (noise + takers) + reached) + in_auctions).max(1.0)
                * flow.order_size.0 as f64,
            orders_per_day,
            informed_looks_per_hour: looks,
            lesson: lesson.min(protection / 2.0),
        }
    }

    /// The crowd's feed and order delay, without any jitter.
    pub fn reaction(&self) -> Duration {
        self.flow.latency.feed_delay + self.flow.latency.order_delay
    }
}
