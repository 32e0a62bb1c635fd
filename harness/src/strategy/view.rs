//! What the feed tells a desk about the market and about its own standing.

use super::sight::Sight;
use crate::score::{Duties, Ledger, Progress, Scorer};
use parkett_engine::{
    Distance, Indication, Limit, Money, Percent, Phase, Price, Quantity, Replica, Side, Time,
};
use std::time::Duration;

/// How a sponsor stands this month. For a desk without duties it is all zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// Whether it has the mandate today (S18).
    pub holds_mandate: bool,
    /// Whether it is being measured, which an exemption suspends (S12).
    pub is_measured: bool,
    /// Whether its quote is valid (S6).
    pub is_valid: bool,
    /// The effective trading time so far (S7).
    pub effective_time: Duration,
    /// The part of it without a valid quote.
    pub absence: Duration,
    /// The scheduled auctions that it attended, and those that were held (S8).
    pub auctions: (u64, u64),
    /// The same for the opening auctions alone.
    pub opening_auctions: (u64, u64),
    /// The same for volatility interruptions.
    pub interruptions: (u64, u64),
}

impl Score {
    fn of(scorer: &Scorer, now: Time) -> Self {
        let Progress { effective_time, absence, auctions, opening_auctions, interruptions } =
            scorer.progress(now);
        let [auctions, opening_auctions, interruptions] =
            [auctions, opening_auctions, interruptions].map(|it| (it.attended, it.held));
        Self {
            holds_mandate: scorer.holds_mandate(),
            is_measured: scorer.is_measured(),
            is_valid: scorer.is_quoting_validly(),
            effective_time,
            absence,
            auctions,
            opening_auctions,
            interruptions,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct View {
    /// Without the desk's own orders.
    pub depth: [Vec<(Price, Quantity)>; 2],
    levels: usize,
    pub state: State,
    /// When the score's two clocks were read.
    as_of: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub phase: Phase,
    pub last_price: Price,
    pub indication: Option<Indication>,
    /// In a closed call: the best limit of each side, unless it is the desk's own. In Stuttgart: the
    /// QLP's indication.
    pub best_limits: [Option<Price>; 2],
    pub duties: Duties,
    score: Score,
    pub profit: Money,
    pub is_warm_up: bool,
}

impl View {
    /// Before the venue first opens. `post` is the desk's place among the instrument's posts.
    pub fn new(ledger: &Ledger, post: usize, levels: usize, now: Time) -> Self {
        Self {
            depth: Default::default(),
            levels,
            state: State::closed(ledger, post, now),
            as_of: now,
        }
    }

    /// Takes over what another view of the same desk shows, and allocates nothing.
    #[inline]
    pub fn copy(&mut self, other: &Self) {
        self.depth[0].clone_from(&other.depth[0]);
        self.depth[1].clone_from(&other.depth[1]);
        (self.state, self.as_of) = (other.state, other.as_of);
    }

    /// Returns whether there is news, as there is if `has_news`. `qlp` is the QLP's indication.
    pub fn renew_state(
        &mut self,
        (sight, own): (Sight<'_>, &Replica),
        (ledger, post): (&Ledger, usize),
        qlp: [Option<Price>; 2],
        (now, has_news): (Time, bool),
    ) -> bool {
        let best_limit = |side: Side| {
            let best = sight.best_limit(side).filter(|best| own.best_visible(side) != Some(*best));
            best.or(qlp[side as usize])
        };
        let state = State {
            phase: sight.phase(),
            last_price: sight.last_price(),
            indication: sight.indication(),
            best_limits: [best_limit(Side::Buy), best_limit(Side::Sell)],
            ..State::closed(ledger, post, now)
        };
        let has_news = has_news || state.is_news_after(&self.state);
        if has_news {
            (self.state, self.as_of) = (state, now);
        }
        has_news
    }

    /// Returns whether the side has changed.
    pub fn renew_depth(&mut self, side: Side, sight: Sight<'_>, own: &Replica) -> bool {
        let (depth, mut count, mut has_changed) = (&mut self.depth[side as usize], 0, false);
        let mut own = own.queue(side);
        let mut next_own = own.next();
        for (price, mut quantity) in sight.depth(side) {
            while let Some(live) = next_own {
                match live.order.limit.price() {
                    Some(limit) if side.is_better(price, limit) => break,
                    Some(limit) if limit == price => quantity -= sight.shown(live),
                    _ => {}
                }
                next_own = own.next();
            }
            if quantity.is_zero() {
                continue;
            }
            match depth.get_mut(count) {
                Some(old) => has_changed |= std::mem::replace(old, (price, quantity)) != *old,
                None => {
                    depth.push((price, quantity));
                    has_changed = true;
                }
            }
            count += 1;
            if count == self.levels {
                break;
            }
        }
        has_changed |= count < depth.len();
        depth.truncate(count);
        has_changed
    }

    /// Another's order has joined the book, in sight and showing all that it has.
    #[inline]
    pub fn add(&mut self, side: Side, limit: Price, quantity: Quantity) {
        let depth = &mut self.depth[side as usize];
        let place = depth.iter().take_while(|(price, _)| side.is_better(*price, limit)).count();
        match depth.get_mut(place) {
            Some((price, shown)) if *price == limit => *shown += quantity,
            _ => {
                depth.insert(place, (limit, quantity));
                depth.truncate(self.levels);
            }
        }
    }

    /// Such an order has left. Returns false, and does nothing, if another level may come into sight.
    #[inline]
    pub fn take(&mut self, side: Side, limit: Price, quantity: Quantity) -> bool {
        let depth = &mut self.depth[side as usize];
        match depth.iter().position(|(price, _)| *price == limit) {
            Some(place) if depth[place].1 > quantity => depth[place].1 -= quantity,
            Some(place) if depth.len() < self.levels => _ = depth.remove(place),
            _ => return false,
        }
        true
    }

    /// Whether an order at this limit stands behind all that the view has room for.
    #[inline]
    pub fn is_out_of_sight(&self, side: Side, limit: Limit) -> bool {
        let worst = self.depth[side as usize].get(self.levels - 1);
        worst.zip(limit.price()).is_some_and(|((worst, _), price)| side.is_better(*worst, price))
    }

    /// With its clocks run on to `delay` before `now`.
    #[inline(always)]
    pub fn score(&self, now: Time, delay: Duration) -> Score {
        let mut score = self.state.score;
        if self.state.phase == Phase::Continuous && score.is_measured {
            let passed = now.since(self.as_of).saturating_sub(delay);
            let lost = if score.is_valid { Duration::ZERO } else { passed };
            // Nothing here can panic, so a caller that reads neither clock does not pay for them.
            score.effective_time = score.effective_time.saturating_add(passed);
            score.absence = score.absence.saturating_add(lost);
        }
        score
    }
}

impl State {
    /// The mere passing of time is no news. Were it sent, it would give away hidden orders.
    fn is_news_after(self, earlier: &Self) -> bool {
        let Score { effective_time, absence, .. } = earlier.score;
        Self { score: Score { effective_time, absence, ..self.score }, ..self } != *earlier
    }

    /// All that the ledger knows, without a market.
    fn closed(ledger: &Ledger, post: usize, now: Time) -> Self {
        let (keeper, scorer) = ledger.post(post);
        let none = Duties {
            minimum_size: Quantity::ZERO,
            maximum_spread: Distance::Percent(Percent::from_basis_points(10_000)),
        };
        Self {
            phase: Phase::Closed,
            last_price: keeper.last_price,
            indication: None,
            best_limits: [None; 2],
            duties: scorer.map_or(none, Scorer::duties),
            score: scorer.map_or_else(Score::default, |it| Score::of(it, now)),
            profit: keeper.profit(),
            is_warm_up: ledger.is_warming_up(),
        }
    }
}
