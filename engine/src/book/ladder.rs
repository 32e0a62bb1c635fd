//! One side's price levels, best first.
//!
//! Levels are grouped in pages of 64 neighbouring ranks, each with a bitmap. Near the touch a level
//! is found through a small cache of pages. Only occupied pages exist, so a far price costs one
//! tree look-up however far it is.

use super::Slot;
use crate::{Price, Quantity};
use slab::Slab;
use std::collections::BTreeMap;

/// O4 without time, as one number: a lower rank trades first.
pub(super) type Rank = u64;
pub(super) type LevelKey = u32;

const PAGE: u64 = 64;
const CACHED_PAGES: u64 = 64;
const NO_PAGE: (u64, u32) = (u64::MAX, 0);

/// A queue of orders that differ in time priority only.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// Market orders have none.
    pub price: Option<Price>,
    pub open: Quantity,
    pub visible: Quantity,
    pub(super) first: Slot,
    pub(super) last: Slot,
    rank: Rank,
    page: u32,
}

#[derive(Clone, Debug)]
struct Page {
    occupied: u64,
    levels: [LevelKey; PAGE as usize],
}

#[derive(Clone, Debug)]
pub(super) struct Ladder {
    levels: Slab<Level>,
    pages: Slab<Page>,
    directory: BTreeMap<u64, u32>,
    cache: [(u64, u32); CACHED_PAGES as usize],
    best: Option<LevelKey>,
}

impl Ladder {
    pub fn new() -> Self {
        Self {
            levels: Slab::new(),
            pages: Slab::new(),
            directory: BTreeMap::new(),
            cache: [NO_PAGE; CACHED_PAGES as usize],
            best: None,
        }
    }

    #[inline]
    pub fn best(&self) -> Option<&Level> {
        self.best.map(|key| &self.levels[key as usize])
    }

    #[inline]
    pub fn level_mut(&mut self, key: LevelKey) -> &mut Level {
        &mut self.levels[key as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Level> {
        self.directory.values().flat_map(move |&page| {
            let page = &self.pages[page as usize];
            let mut left = page.occupied;
            std::iter::from_fn(move || {
                let key = *page.levels.get(left.trailing_zeros() as usize)?;
                left &= left - 1;
                Some(&self.levels[key as usize])
            })
        })
    }

    /// The level at `rank`, which is made if there is none.
    #[inline(always)]
    pub fn open(&mut self, rank: Rank, price: Option<Price>) -> LevelKey {
        let page_key = self.page(rank / PAGE);
        let page = &mut self.pages[page_key as usize];
        let place = (rank % PAGE) as usize;
        if page.occupied & (1 << place) != 0 {
            return page.levels[place];
        }
        let (open, visible, first, last) = (Quantity::ZERO, Quantity::ZERO, Slot::NONE, Slot::NONE);
        let level = Level { price, open, visible, first, last, rank, page: page_key };
        let key = self.levels.insert(level) as LevelKey;
        page.occupied |= 1 << place;
        page.levels[place] = key;
        if self.best().is_none_or(|best| rank < best.rank) {
            self.best = Some(key);
        }
        key
    }

    /// Drops a level whose queue is empty.
    #[inline]
    pub fn close(&mut self, key: LevelKey) {
        let Level { rank, page: page_key, .. } = self.levels.remove(key as usize);
        let page = &mut self.pages[page_key as usize];
        page.occupied &= !(1 << (rank % PAGE));
        if page.occupied == 0 {
            self.drop_page(rank / PAGE, page_key);
        }
        if self.best == Some(key) {
            self.best = self.directory.first_key_value().map(|(_, &page)| {
                let page = &self.pages[page as usize];
                page.levels[page.occupied.trailing_zeros() as usize]
            });
        }
    }

    #[inline]
    fn page(&mut self, number: u64) -> u32 {
        match self.cache[(number % CACHED_PAGES) as usize] {
            (cached, key) if cached == number => key,
            _ => self.load_page(number),
        }
    }

    #[cold]
    fn load_page(&mut self, number: u64) -> u32 {
        let key = *self.directory.entry(number).or_insert_with(|| {
            self.pages.insert(Page { occupied: 0, levels: [0; PAGE as usize] }) as u32
        });
        self.cache[(number % CACHED_PAGES) as usize] = (number, key);
        key
    }

    #[cold]
    fn drop_page(&mut self, number: u64, key: u32) {
        self.pages.remove(key as usize);
        self.directory.remove(&number);
        self.cache[(number % CACHED_PAGES) as usize] = NO_PAGE;
    }
}
