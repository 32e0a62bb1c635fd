//! Two step functions of the tick, demand and supply, and the search for their best meeting point.
//!
//! Strike-Match makes neither monotonic (A9), so a binary search will not do. The steps sit in a
//! crit-bit tree whose nodes know the least and most that each curve reaches below them. That
//! bounds the volume and surplus of a whole subtree, and the search skips those that cannot win.
//! Without strikes the bounds are exact off one path, so a search costs the tree's depth.

use crate::Candidates;
use crate::ticks::Tick;
use slab::Slab;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Demand and supply.
type Amounts = [i64; 2];
type Found = SmallVec<[(RangeInclusive<Tick>, Amounts); 4]>;
/// A4: more volume wins, then less surplus.
type Merit = (i64, Reverse<i64>);

const LOWEST_TICK: Tick = 1;

/// What changes at one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Change {
    pub amounts: Amounts,
    /// The number of orders limited here.
    pub limits: i32,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The lowest tick below this node.
    tick: Tick,
    sum: Amounts,
    /// The least and most of the running sum over the candidates below, if there are any.
    reach: Option<(Amounts, Amounts)>,
    shape: Shape,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Leaf {
        limits: i32,
    },
    /// The ticks below agree above `bit`. Those that have it set are on the right.
    Fork {
        bit: u32,
        children: [usize; 2],
    },
}

/// A node, as the search sees it.
#[derive(Clone, Copy)]
struct Span {
    key: usize,
    /// The curves just below its first tick.
    before: Amounts,
    last: Tick,
    /// A merit that none of its candidates beats. For a leaf it is exact.
    bound: Option<Merit>,
}

#[derive(Clone, Debug)]
pub(super) struct Steps {
    candidates: Candidates,
    /// What counts below every tick.
    base: Amounts,
    nodes: Slab<Node>,
    root: usize,
}

fn plus(a: Amounts, b: Amounts) -> Amounts {
    [a[0] + b[0], a[1] + b[1]]
}

impl Steps {
    pub fn new(candidates: Candidates) -> Self {
        let mut steps = Self { candidates, base: [0, 0], nodes: Slab::new(), root: 0 };
        // This leaf always stays: it stands for the ticks below the first step.
        steps.root = steps.nodes.insert(steps.leaf(LOWEST_TICK, Change::default()));
        steps
    }

    /// Changes the curves from a tick upwards, or everywhere.
    pub fn change(&mut self, from: Option<Tick>, change: Change) {
        match from {
            None => self.base = plus(self.base, change.amounts),
            Some(_) if change == Change::default() => {}
            Some(tick) => {
                self.root = self.update(self.root, tick, change).expect("the lowest leaf stays");
            }
        }
    }

    pub fn at(&self, tick: Tick) -> Amounts {
        let (mut node, mut amounts) = (&self.nodes[self.root], self.base);
        while let Shape::Fork { children: [left, right], .. } = node.shape {
            node = &self.nodes[left];
            if self.nodes[right].tick <= tick {
                amounts = plus(amounts, node.sum);
                node = &self.nodes[right];
            }
        }
        if node.tick <= tick { plus(amounts, node.sum) } else { amounts }
    }

    /// The candidates among `ticks` with the best merit and some volume, lowest first.
    pub fn most_executable(&self, ticks: RangeInclusive<Tick>) -> Found {
        let (mut best, mut found) = ((1, Reverse(i64::MAX)), Found::new());
        let whole = self.span(self.root, self.base, Tick::MAX);
        self.search(whole, &ticks, &mut best, &mut found);
        found.sort_unstable_by_key(|(ticks, _)| *ticks.start());
        found
    }

    fn search(
        &self,
        span: Span,
        ticks: &RangeInclusive<Tick>,
        best: &mut Merit,
        found: &mut Found,
    ) {
        let Span { key, before, last, bound } = span;
        let Some(merit) = bound.filter(|merit| merit >= best) else { return };
        let node = &self.nodes[key];
        let (first, last) = (node.tick.max(*ticks.start()), last.min(*ticks.end()));
        match node.shape {
            _ if first > last => {}
            Shape::Leaf { .. } => {
                if merit > *best {
                    *best = merit;
                    found.clear();
                }
                let high = if self.candidates == Candidates::Ticks { last } else { first };
                found.push((first..=high, plus(before, node.sum)));
            }
            Shape::Fork { children: [left, right], .. } => {
                let mut halves = [
                    self.span(left, before, self.nodes[right].tick - 1),
                    self.span(right, plus(before, self.nodes[left].sum), last),
                ];
                // The more promising half first, so that the other can often be skipped.
                halves.sort_by_key(|half| Reverse(half.bound));
                for half in halves {
                    self.search(half, ticks, best, found);
                }
            }
        }
    }

    fn span(&self, key: usize, before: Amounts, last: Tick) -> Span {
        let bound = self.nodes[key].reach.map(|(least, most)| {
            let [least_demand, least_supply] = plus(before, least);
            let [most_demand, most_supply] = plus(before, most);
            let surplus = (least_demand - most_supply).max(least_supply - most_demand).max(0);
            (most_demand.min(most_supply), Reverse(surplus))
        });
        Span { key, before, last, bound }
    }

    /// Returns the node that takes the place of `key`, unless nothing is left there.
    fn update(&mut self, key: usize, tick: Tick, change: Change) -> Option<usize> {
        let node = self.nodes[key];
        let differing_bit = (node.tick ^ tick).checked_ilog2();
        match (node.shape, differing_bit) {
            (Shape::Leaf { limits }, None) => {
                let amounts = plus(node.sum, change.amounts);
                let total = Change { amounts, limits: limits + change.limits };
                if total == Change::default() && tick != LOWEST_TICK {
                    self.nodes.remove(key);
                    return None;
                }
                self.nodes[key] = self.leaf(tick, total);
            }
            (Shape::Fork { bit, mut children }, _) if differing_bit <= Some(bit) => {
                let branch = (tick >> bit & 1) as usize;
                let Some(child) = self.update(children[branch], tick, change) else {
                    self.nodes.remove(key);
                    return Some(children[1 - branch]);
                };
                children[branch] = child;
                self.nodes[key] = self.fork(bit, children);
            }
            (_, bit) => {
                let leaf = self.nodes.insert(self.leaf(tick, change));
                let children = if tick < node.tick { [leaf, key] } else { [key, leaf] };
                let fork = self.fork(bit.expect("the tick is new"), children);
                return Some(self.nodes.insert(fork));
            }
        }
        Some(key)
    }

    fn leaf(&self, tick: Tick, Change { amounts, limits }: Change) -> Node {
        let is_candidate = limits > 0 || self.candidates == Candidates::Ticks;
        let reach = is_candidate.then_some((amounts, amounts));
        Node { tick, sum: amounts, reach, shape: Shape::Leaf { limits } }
    }

    fn fork(&self, bit: u32, children: [usize; 2]) -> Node {
        let [left, right] = children.map(|child| &self.nodes[child]);
        let shifted =
            right.reach.map(|(least, most)| (plus(left.sum, least), plus(left.sum, most)));
        let reach = match (left.reach, shifted) {
            (Some(a), Some(b)) => {
                Some(([0, 1].map(|i| a.0[i].min(b.0[i])), [0, 1].map(|i| a.1[i].max(b.1[i]))))
            }
            (a, b) => a.or(b),
        };
        let shape = Shape::Fork { bit, children };
        Node { tick: left.tick, sum: plus(left.sum, right.sum), reach, shape }
    }
}
