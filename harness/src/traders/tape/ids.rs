//! The venue's ids for recorded orders.

use super::record::rank;
use hashbrown::HashMap;
use parkett_engine::{OrderId, Price, Side};
use parkett_scenarios::Names;
use parkett_scenarios::import::Recorded;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub(super) struct Ids {
    /// The user's own ids, each with the one that a recorded order of that name gets instead.
    clashes: HashMap<OrderId, Option<OrderId>>,
    /// In a feed without orders, a level counts as one.
    levels: [BTreeMap<i64, OrderId>; 2],
    count: u64,
}

impl Ids {
    pub fn avoiding(users: impl IntoIterator<Item = OrderId>) -> Self {
        Self { clashes: users.into_iter().map(|id| (id, None)).collect(), ..Self::default() }
    }

    pub fn fresh(&mut self) -> OrderId {
        self.count += 1;
        Names::recorded_order(self.count)
    }

    pub fn of(&mut self, order: Recorded, names: &mut Names) -> OrderId {
        let mut fresh = || {
            self.count += 1;
            Names::recorded_order(self.count)
        };
        let Some(number) = order.id else {
            let level = self.levels[order.side as usize].entry(rank(order.side, order.price));
            return *level.or_insert_with(fresh);
        };
        let id = names.numbered_order(number);
        self.clashes.get_mut(&id).map_or(id, |other| *other.get_or_insert_with(&mut fresh))
    }

    /// Gives up the levels ahead of `best`, or all without one, and returns their ids.
    pub fn pass_levels(&mut self, side: Side, best: Option<Price>) -> Vec<OrderId> {
        let (levels, best) = (&mut self.levels[side as usize], best.map(|it| rank(side, it)));
        let next = || {
            levels
                .first_entry()
                .filter(|it| best.is_none_or(|best| *it.key() < best))
                .map(|it| it.remove())
        };
        std::iter::from_fn(next).collect()
    }
}
