//! One side's price levels, best first.
//!
//! Levels lie in pages of neighbouring ranks, each with a bitmap of those in use. A page is found
//! through a cache. Only occupied pages exist, so a far price costs one tree look-up however far it is.

use super::Slot;
use crate::{Price, Quantity};
use std::collections::BTreeMap;
use std::hint::select_unpredictable;

/// O4 without time, as one number: a lower rank trades first.
pub(super) type Rank = u64;
/// A level's place among those of all pages.
pub(super) type LevelKey = u32;

const PAGE: u32 = 16;
const MOST_CACHED: usize = 1 << 14;
const NO_PAGE: (u64, u32) = (u64::MAX, 0);
const NO_LEVEL: (Rank, LevelKey) = (Rank::MAX, LevelKey::MAX);
const NO_PRICE: Price = Price::from_units(0);

/// A queue of orders that differ in time priority only.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    price: Price,
    pub open: Quantity,
    pub visible: Quantity,
    pub(super) first: Slot,
    pub(super) last: Slot,
}

impl Level {
    const EMPTY: Self = Self {
        price: NO_PRICE,
        open: Quantity::ZERO,
        visible: Quantity::ZERO,
        first: Slot::NONE,
        last: Slot::NONE,
    };

    /// Market orders have none.
    #[inline]
    pub fn price(&self) -> Option<Price> {
        (self.price != NO_PRICE).then_some(self.price)
    }
}

#[derive(Clone, Copy, Debug)]
struct Page {
    /// Its ranks, divided by [`PAGE`].
    number: u64,
    occupied: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Ladder {
    levels: Vec<Level>,
    pages: Vec<Page>,
    spare_pages: Vec<u32>,
    /// Occupied pages by their number.
    directory: BTreeMap<u64, u32>,
    /// Its length is a power of two.
    cache: Vec<(u64, u32)>,
    best: (Rank, LevelKey),
}

impl Ladder {
    pub fn new() -> Self {
        let (levels, pages, spare_pages, directory) = Default::default();
        Self { levels, pages, spare_pages, directory, cache: vec![NO_PAGE; 16], best: NO_LEVEL }
    }

    #[inline]
    pub fn best(&self) -> Option<&Level> {
        self.levels.get(self.best.1 as usize)
    }

    #[inline]
    pub fn level_mut(&mut self, key: LevelKey) -> &mut Level {
        &mut self.levels[key as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Level> {
        let (mut pages, mut page, mut left) = (self.directory.values(), 0, 0_u32);
        std::iter::from_fn(move || {
            if left == 0 {
                page = *pages.next()?;
                left = self.pages[page as usize].occupied;
            }
            let key = page * PAGE + left.trailing_zeros();
            left &= left - 1;
            Some(&self.levels[key as usize])
        })
    }

    /// Marks the level at `rank` as in use. Whether it was is a coin toss, so nothing branches on it.
    #[inline(always)]
    pub fn open(&mut self, rank: Rank, price: Option<Price>) -> LevelKey {
        let (page, place) = (self.page(rank / Rank::from(PAGE)), rank as u32 % PAGE);
        let key = page * PAGE + place;
        self.pages[page as usize].occupied |= 1 << place;
        self.best = select_unpredictable(rank < self.best.0, (rank, key), self.best);
        self.level_mut(key).price = price.unwrap_or(NO_PRICE);
        key
    }

    #[inline(always)]
    pub fn close_if_empty(&mut self, key: LevelKey) {
        let is_empty = self.level_mut(key).first == Slot::NONE;
        let page = &mut self.pages[(key / PAGE) as usize];
        page.occupied &= !(u32::from(is_empty) << (key % PAGE));
        if page.occupied == 0 {
            self.drop_page(key / PAGE);
        } else if select_unpredictable(is_empty, key, LevelKey::MAX) == self.best.1 {
            self.best = self.first_of(key / PAGE);
        }
    }

    #[inline]
    fn first_of(&self, page: u32) -> (Rank, LevelKey) {
        let Page { number, occupied } = self.pages[page as usize];
        let place = occupied.trailing_zeros();
        (number * Rank::from(PAGE) + Rank::from(place), page * PAGE + place)
    }

    #[inline(always)]
    fn cached(&mut self, number: u64) -> &mut (u64, u32) {
        let mask = self.cache.len() - 1;
        &mut self.cache[number as usize & mask]
    }

    #[inline(always)]
    fn page(&mut self, number: u64) -> u32 {
        match *self.cached(number) {
            (cached, page) if cached == number => page,
            _ => self.load_page(number),
        }
    }

    #[cold]
    fn load_page(&mut self, number: u64) -> u32 {
        let page = *self.directory.entry(number).or_insert_with(|| {
            self.spare_pages.pop().unwrap_or_else(|| {
                self.levels.extend([Level::EMPTY; PAGE as usize]);
                self.pages.push(Page { number, occupied: 0 });
                self.pages.len() as u32 - 1
            })
        });
        self.pages[page as usize].number = number;
        if self.cache.len() < MOST_CACHED.min(2 * self.pages.len()) {
            self.cache = vec![NO_PAGE; 2 * self.cache.len()];
        }
        *self.cached(number) = (number, page);
        page
    }

    #[cold]
    fn drop_page(&mut self, page: u32) {
        let number = self.pages[page as usize].number;
        self.spare_pages.push(page);
        self.directory.remove(&number);
        *self.cached(number) = NO_PAGE;
        self.best = self.directory.values().next().map_or(NO_LEVEL, |&first| self.first_of(first));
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
                    ladder.close_if_empty(key);
                    assert!(ladder.iter().any(|level| level.price() == Some(price(rank))));
                    ladder.level_mut(key).first = Slot::NONE;
                    ladder.close_if_empty(key);
                } else {
                    let key = ladder.open(rank, Some(price(rank)));
                    ladder.level_mut(key).first = Slot::FIRST;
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
