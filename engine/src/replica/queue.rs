//! One side's orders by priority. Most changes and most readers stay among the first few, which a
//! short list serves several times faster than a tree.

use crate::order::Priority;
use std::collections::btree_map::{BTreeMap, Values};

const MOST_IN_FRONT: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    /// The first orders, with the very first at the end. It is empty only if the rest is.
    front: Vec<(Priority, usize)>,
    rest: BTreeMap<Priority, usize>,
}

impl Queue {
    #[inline]
    pub fn places(&self) -> impl Iterator<Item = usize> {
        let (mut front, mut rest) = (self.front.iter(), None);
        // Not a `chain`, which would start a walk through the tree for every reader.
        std::iter::from_fn(move || match front.next_back() {
            Some((_, place)) => Some(*place),
            None if self.rest.is_empty() => None,
            None => self.next_of_rest(&mut rest),
        })
    }

    #[inline]
    pub fn first(&self) -> Option<usize> {
        self.front.last().map(|(_, place)| *place)
    }

    #[inline(never)]
    fn next_of_rest<'a>(&'a self, walk: &mut Option<Values<'a, Priority, usize>>) -> Option<usize> {
        walk.get_or_insert_with(|| self.rest.values()).next().copied()
    }

    #[inline]
    fn belongs_to_rest(&self, priority: Priority) -> bool {
        !self.rest.is_empty() && self.front[0].0 < priority
    }

    #[inline(always)]
    pub fn insert(&mut self, priority: Priority, place: usize) {
        if self.belongs_to_rest(priority) {
            self.rest.insert(priority, place);
            return;
        }
        let behind = self.front.iter().rposition(|(other, _)| *other > priority);
        self.front.insert(behind.map_or(0, |it| it + 1), (priority, place));
        if self.front.len() > MOST_IN_FRONT {
            self.spill();
        }
    }

    #[cold]
    fn spill(&mut self) {
        self.rest.extend(self.front.drain(..MOST_IN_FRONT / 4));
    }

    #[inline(always)]
    pub fn remove(&mut self, priority: Priority) {
        if self.belongs_to_rest(priority) {
            self.rest.remove(&priority);
        } else if let Some(at) = self.front.iter().rposition(|(other, _)| *other == priority) {
            if at + 1 == self.front.len() {
                self.front.pop();
            } else {
                self.front.remove(at);
            }
            if self.front.len() < MOST_IN_FRONT / 4 && !self.rest.is_empty() {
                self.refill();
            }
        }
    }

    #[cold]
    fn refill(&mut self) {
        self.front.reverse();
        self.front.extend(std::iter::from_fn(|| self.rest.pop_first()).take(MOST_IN_FRONT / 2));
        self.front.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_order_of_a_tree_while_it_grows_and_drains() {
        for keys in [5, 40, 70, 1000] {
            let (mut queue, mut tree) = (Queue::default(), BTreeMap::new());
            for step in 0..4000_u64 {
                let drawn = (step.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % keys;
                let first = tree.keys().next().copied().filter(|_| step % 1000 >= 600);
                let priority = first.unwrap_or(drawn.into());
                if tree.remove(&priority).is_some() {
                    queue.remove(priority);
                } else {
                    tree.insert(priority, step as usize);
                    queue.insert(priority, step as usize);
                }
                assert!(queue.places().eq(tree.values().copied()), "{keys} keys, step {step}");
            }
        }
    }
}
