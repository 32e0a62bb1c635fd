//! One side's price levels, best first.
//!
//! Levels lie in pages of neighbouring ranks, each with a bitmap of those in use. A page is found
//! through a cache. Only occupied pages exist, so a far price costs one tree look-up however far it is.
//! The pages are chained too, so that a walk from the best level needs no tree.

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
const NO_PAGE: u32 = LevelKey::MAX / PAGE;
const NOT_CACHED: (u64, u32) = (u64::MAX, NO_PAGE);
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

#[derive(Clone, Debug)]
struct Page {
    /// Its ranks, divided by [`PAGE`].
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
    /// Its length is a power of two.
    cache: Vec<(u64, u32)>,
    best: (Rank, LevelKey),
}

impl Ladder {
    pub fn new() -> Self {
        let (pages, spare_pages, directory) = Default::default();
        Self { pages, spare_pages, directory, cache: vec![NOT_CACHED; 16], best: NO_LEVEL }
    }

    #[inline]
    pub fn best(&self) -> Option<&Level> {
        let key = self.best.1;
        Some(&self.pages.get((key / PAGE) as usize)?.levels[(key % PAGE) as usize])
    }

    /// The highest of all ranks if the ladder is empty.
    #[inline]
    pub fn best_rank(&self) -> Rank {
        self.best.0
    }

    #[inline]
    pub fn level_mut(&mut self, key: LevelKey) -> &mut Level {
        &mut self.pages[(key / PAGE) as usize].levels[(key % PAGE) as usize]
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Level> {
        let mut page = self.pages.get((self.best.1 / PAGE) as usize);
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

    /// The page for `rank`, if it is at hand.
    #[inline(always)]
    pub fn cached_page(&self, rank: Rank) -> Option<u32> {
        let number = rank / Rank::from(PAGE);
        let (cached, page) = self.cache[self.line(number)];
        (cached == number).then_some(page)
    }

    /// A new page must be opened next.
    #[inline(always)]
    pub fn page(&mut self, rank: Rank) -> u32 {
        self.cached_page(rank).unwrap_or_else(|| self.load_page(rank / Rank::from(PAGE)))
    }

    /// Marks the level at `rank` as in use. Whether it was is a coin toss, so nothing branches on it.
    #[inline(always)]
    pub fn open(&mut self, page: u32, rank: Rank, price: Option<Price>) -> (LevelKey, &mut Level) {
        let place = rank as u32 % PAGE;
        let key = page * PAGE + place;
        self.best = select_unpredictable(rank < self.best.0, (rank, key), self.best);
        let page = &mut self.pages[page as usize];
        page.occupied |= 1 << place;
        let level = &mut page.levels[place as usize];
        level.price = price.unwrap_or(NO_PRICE);
        (key, level)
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
        } else if select_unpredictable(is_empty, key, LevelKey::MAX) == self.best.1 {
            self.best = self.first_of(key / PAGE);
        }
    }

    #[inline]
    fn first_of(&self, page: u32) -> (Rank, LevelKey) {
        self.pages.get(page as usize).map_or(NO_LEVEL, |Page { number, occupied, .. }| {
            let place = occupied.trailing_zeros();
            (number * Rank::from(PAGE) + Rank::from(place), page * PAGE + place)
        })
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
            None => self.add_page(number, NO_PAGE, self.best.1 / PAGE),
        };
        if self.cache.len() < MOST_CACHED.min(2 * self.pages.len()) {
            self.cache = vec![NOT_CACHED; 2 * self.cache.len()];
        }
        let line = self.line(number);
        self.cache[line] = (number, page);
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
        let line = self.line(number);
        self.cache[line] = NOT_CACHED;
        self.join(ahead, behind);
        if ahead == NO_PAGE {
            self.best = self.first_of(behind);
        }
    }

    /// Either may be the end of the chain.
    fn join(&mut self, ahead: u32, behind: u32) {
        if let Some(page) = self.pages.get_mut(ahead as usize) {
            page.behind = behind;
        }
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
                    ladder.take_from(key, |level| level.first = Slot::NONE);
                } else {
                    let page = ladder.page(rank);
                    let (key, level) = ladder.open(page, rank, Some(price(rank)));
                    level.first = Slot::FIRST;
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
