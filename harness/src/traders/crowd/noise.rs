//! Noise traders: they buy and sell for reasons of their own, around the public estimate.

use super::resting::Resting;
use super::scene::Scene;
use super::tempo::Arrivals;
use crate::base::{Stream, fraction};
use parkett_engine::{Command, Side, Time};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// The deviation of the takers' leaning to one side, and for how many runs of orders it lasts.
const MOOD: f64 = 0.45;
const MOOD_MEMORY: f64 = 60.0;
/// The median in seconds, and the deviation of the logarithm.
const FOLLOW_UP_DELAY: (f64, f64) = (1.0, 2.5);
const QUICK_LIFE: (f64, f64) = (0.7, 1.5);

#[derive(Clone)]
pub(super) struct Noise {
    pub times: Arrivals,
    /// Whether they only give liquidity, because a record says who takes it.
    is_passive: bool,
    stream: Stream,
    /// The mean side of a market order, from -1 to 1.
    mood: f64,
    /// Each with whether it buys.
    follow_ups: BinaryHeap<Reverse<(Time, bool)>>,
    pub resting: Resting,
}

impl Noise {
    pub fn new(times: Arrivals, is_passive: bool, stream: Stream) -> Self {
        let (mood, follow_ups, resting) = Default::default();
        Self { times, is_passive, stream, mood, follow_ups, resting }
    }

    pub fn next_time(&self) -> Option<Time> {
        let follow_up = self.follow_ups.peek().map(|Reverse((time, _))| *time);
        self.times.next.into_iter().chain(follow_up).min()
    }

    /// `opens` is when the market's first price comes, if that is still ahead.
    pub fn act(&mut self, now: Time, opens: Option<Time>, scene: &mut Scene) {
        if self.times.next != Some(now) {
            let Reverse((_, buys)) = self.follow_ups.pop().expect("it is due");
            return self.send_market_order(now, buys, scene);
        }
        self.times.draw_after(now, &scene.tempo);
        if !self.stream.chance(fraction(scene.scales.flow.market_orders)) {
            self.send_limit_order(now, opens, scene);
        } else if !self.is_passive && opens.is_none() {
            let change = MOOD * f64::sqrt(2.0 / MOOD_MEMORY) * self.stream.normal();
            self.mood = (self.mood - self.mood / MOOD_MEMORY + change).clamp(-1.0, 1.0);
            let buys = self.stream.chance((1.0 + self.mood) / 2.0);
            self.send_market_order(now, buys, scene);
        }
    }

    fn send_market_order(&mut self, now: Time, buys: bool, scene: &mut Scene) {
        let side = if buys { Side::Buy } else { Side::Sell };
        scene.send_market_order(now, side, self.mood, &mut self.stream);
        if self.stream.chance(fraction(scene.scales.flow.follow_ups)) {
            let next =
                Some(now + self.draw_time(FOLLOW_UP_DELAY)).filter(|it| *it < scene.tempo.end);
            self.follow_ups.extend(next.map(|next| Reverse((next, buys))));
        }
    }

    fn send_limit_order(&mut self, now: Time, opens: Option<Time>, scene: &mut Scene) {
        let (stream, flow) = (&mut self.stream, &scene.scales.flow);
        let side = if stream.chance(0.5) { Side::Buy } else { Side::Sell };
        // The sum of two draws, since few would rest right at the estimate.
        let distance =
            (stream.exponential(0.5) + stream.exponential(0.5)) * fraction(flow.limit_distance);
        let life = if stream.chance(fraction(flow.quick_cancellations)) {
            self.draw_time(QUICK_LIFE).min(flow.order_lifetime)
        } else {
            Duration::from_secs_f64(
                stream.exponential(flow.order_lifetime.as_secs_f64()).min(86_400.0),
            )
        };
        let limit = scene.passive_limit(now, side, distance);
        let order = scene.draw_order(side, limit, &mut self.stream);
        // A market that opens with its first price has the limits that would be resting by then.
        let (arrival, end, own) = (opens.unwrap_or(now), now + life, (order.participant, order.id));
        if arrival <= end && arrival.date() == now.date() {
            self.resting.add(side, limit, own);
            scene.outbox.send(arrival, Command::Enter(order));
            if end.date() == now.date() {
                scene.outbox.cancel(end, own);
            }
        }
    }

    fn draw_time(&mut self, (median, spread): (f64, f64)) -> Duration {
        Duration::from_secs_f64((median * libm::exp(spread * self.stream.normal())).min(86_400.0))
    }
}
