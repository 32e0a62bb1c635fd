//! One side's price levels, best first.
//!
//! Levels lie in pages of neighbouring ranks, each with a bitmap of those in use. A page is found
//! through a cache. Only occupied pages exist, so a far price costs one tree look-up however far it is.
//! The pages are chained too, so that a walk from the best level needs no tree.

use super::{Shape, Slot};
use crate::{Price, Quantity};
use std::collections::BTreeMap;
use std::hint::select_unpredictable;

/// O4 without time, as one number: a lower rank trades first.
pub(super) type Rank = u64;
/// A level's place among those of all pages.
pub(crate) type LevelKey = u32;

const PAGE: u32 = 16;
const MOST_CACHED: usize = 1 << 14;
const NO_PAGE: u32 = LevelKey::MAX / PAGE;
const SPARE: u64 = u64::MAX;
const NO_PRICE: Price = Price::from_units(0);

/// A queue of orders that differ in time priority only.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    price: Price,
    pub open: Quantity,
    /// The part that does not show. Plain orders have none, and so leave it alone.
    pub(super) hidden: Quantity,
    pub(super) first: Slot,
    pub(super) last: Slot,
}

impl Level {
    const EMPTY: Self = Self {
        price: NO_PRICE,
        open: Quantity::ZERO,
        hidden: Quantity::ZERO,
        first: Slot::NONE,
        last: Slot::NONE,
    };

    /// Market orders have none.
    #[inline]
    pub fn price(&self) -> Option<Price> {
        (self.price != NO_PRICE).then_some(self.price)
    }

    #[inline]
    pub fn visible(&self) -> Quantity {
        self.open - self.hidden
    }
}

#[derive(Clone, Debug)]
struct Page {
    /// Its ranks, divided by [`PAGE`], or else [`SPARE`].
    number: u64,
    occupied: u32,
    ahead: u32,
    behind: u32,
    levels: [Level; PAGE as usize],
}

#[derive(Clone, Debug)]
pub(super) struct Ladder {
    pages: Vec<Page>,
    spare_pages: Vec<u32>,
    /// Occupied pages by their number.
    directory: BTreeMap<u64, u32>,
    /// A guess at the page for each remainder of a number. Its length is a power of two.
    cache: Vec<u32>,
    first_page: u32,
}

#[inline(always)]
fn key_of(page: u32, rank: Rank) -> LevelKey {
    page * PAGE + rank as u32 % PAGE
}

impl Ladder {
    pub fn new() -> Self {
        let (pages, spare_pages, directory) = Default::default();
        Self { pages, spare_pages, directory, cache: vec![NO_PAGE; 16], first_page: NO_PAGE }
    }

    #[inline]
    pub fn best(&self) -> Option<&Level> {
        let page = self.pages.get(self.first_page as usize)?;
        Some(&page.levels[(page.occupied.trailing_zeros() % PAGE) as usize])
    }

    /// Whether a level has this rank or a better one.
    #[inline(always)]
    pub fn reaches(&self, rank: Rank) -> bool {
        self.pages.get(self.first_page as usize).is_some_and(|page| {
            page.number * Rank::from(PAGE) + Rank::from(page.occupied.trailing_zeros()) <= rank
        })
    }

    #[inline]
    pub fn level_mut(&mut self, key: LevelKey) -> &mut Level {
        &mut self.pages[(key / PAGE) as usize].levels[(key % PAGE) as usize]
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Level> {
        let mut page = self.pages.get(self.first_page as usize);
        let mut left = page.map_or(0, |page| page.occupied);
        std::iter::from_fn(move || {
            if left == 0 {
                page = self.pages.get(page?.behind as usize);
                left = page?.occupied;
            }
            let place = left.trailing_zeros() % PAGE;
            left &= left - 1;
            Some(&page?.levels[place as usize])
        })
    }

    /// The level at `rank`, if its page is at hand.
    #[inline(always)]
    pub fn cached_key(&self, rank: Rank) -> Option<LevelKey> {
        let number = rank / Rank::from(PAGE);
        let page = *self.cache.get(self.line(number))?;
        (self.pages.get(page as usize)?.number == number).then(|| key_of(page, rank))
    }

    /// An order must join the level next, since no page may stay empty.
    #[inline(always)]
    pub fn key(&mut self, rank: Rank) -> LevelKey {
        self.cached_key(rank)
            .unwrap_or_else(|| key_of(self.load_page(rank / Rank::from(PAGE)), rank))
    }

    /// Returns the order ahead. Whether there is one is a coin toss, so nothing branches on it.
    #[inline(always)]
    pub fn append(&mut self, key: LevelKey, slot: Slot, shape: Shape) -> Slot {
        let page = &mut self.pages[(key / PAGE) as usize];
        page.occupied |= 1 << (key % PAGE);
        let level = &mut page.levels[(key % PAGE) as usize];
        level.price = shape.limit.unwrap_or(NO_PRICE);
        level.open += shape.open;
        level.hidden += shape.hidden;
        let ahead = std::mem::replace(&mut level.last, slot);
        level.first = select_unpredictable(ahead == Slot::NONE, slot, level.first);
        ahead
    }

    /// Lets `change` take from a level, which closes if that empties it.
    #[inline(always)]
    pub fn take_from(&mut self, key: LevelKey, change: impl FnOnce(&mut Level)) {
        let page = &mut self.pages[(key / PAGE) as usize];
        let level = &mut page.levels[(key % PAGE) as usize];
        change(level);
        let is_empty = level.first == Slot::NONE;
        page.occupied ^= u32::from(is_empty) << (key % PAGE);
        if page.occupied == 0 {
            self.drop_page(key / PAGE);
        }
    }

    /// A page's place in the cache.
    #[inline(always)]
    fn line(&self, number: u64) -> usize {
        number as usize & (self.cache.len() - 1)
    }

    #[cold]
    fn load_page(&mut self, number: u64) -> u32 {
        let page = match self.directory.range(..=number).next_back() {
            Some((&found, &page)) if found == number => page,
            Some((_, &ahead)) => self.add_page(number, ahead, self.pages[ahead as usize].behind),
            None => self.add_page(number, NO_PAGE, self.first_page),
        };
        if self.cache.len() < MOST_CACHED.min(2 * self.pages.len()) {
            self.cache = vec![NO_PAGE; 2 * self.cache.len()];
        }
        let line = self.line(number);
        self.cache[line] = page;
        page
    }

    fn add_page(&mut self, number: u64, ahead: u32, behind: u32) -> u32 {
        let page = self.spare_pages.pop().unwrap_or_else(|| {
            let levels = [Level::EMPTY; PAGE as usize];
            self.pages.push(Page { number, occupied: 0, ahead, behind, levels });
            self.pages.len() as u32 - 1
        });
        self.pages[page as usize].number = number;
        self.directory.insert(number, page);
        self.join(ahead, page);
        self.join(page, behind);
        page
    }

    #[cold]
    fn drop_page(&mut self, page: u32) {
        let Page { number, ahead, behind, .. } = self.pages[page as usize];
        self.spare_pages.push(page);
        self.directory.remove(&number);
        self.pages[page as usize].number = SPARE;
        self.join(ahead, behind);
    }

    /// Either may be the end of the chain.
    fn join(&mut self, ahead: u32, behind: u32) {
        *self.pages.get_mut(ahead as usize).map_or(&mut self.first_page, |it| &mut it.behind) =
            behind;
        if let Some(page) = self.pages.get_mut(behind as usize) {
            page.ahead = ahead;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_stay_in_order_while_pages_come_and_go() {
        let price = |rank: Rank| Price::from_units(1 + rank.cast_signed());
        for (ranks, apart) in [(5, 1), (90, 1), (300, 7), (300, 1 << 40)] {
            let (mut ladder, mut open) = (Ladder::new(), BTreeMap::new());
            for step in 0..3000_u64 {
                let rank = (step.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % ranks * apart;
                if let Some(key) = open.remove(&rank) {
                    ladder.take_from(key, |_| {});
                    assert!(ladder.iter().any(|level| level.price() == Some(price(rank))));
                    ladder.take_from(key, |level| *level = Level::EMPTY);
                } else {
                    let (key, limit) = (ladder.key(rank), Some(price(rank)));
                    let (side, size) = (crate::Side::Buy, Quantity::ZERO);
                    ladder.append(
                        key,
                        Slot::FIRST,
                        Shape { side, limit, open: size, hidden: size },
                    );
                    open.insert(rank, key);
                }
                let expected = || open.keys().map(|rank| price(*rank));
                assert!(ladder.iter().filter_map(Level::price).eq(expected()));
                assert_eq!(ladder.best().and_then(Level::price), expected().next());
            }
            assert!(ladder.pages.len() as u64 <= ranks, "pages are used again");
        }
    }
}
