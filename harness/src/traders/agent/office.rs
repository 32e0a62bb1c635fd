//! All desks, by participant. They stand apart from the markets, since a portfolio works at several.

use crate::score::{Ledger, Tally};
use crate::strategy::{Desk, Desks, Stake, Stakes, View};
use parkett_engine::{Side, Time, TimeOfDay};
use parkett_scenarios::{ExposureLimits, Names, Setup};
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Office {
    /// In the order of [`Setup::firms`].
    pub firms: Vec<Firm>,
    /// The instruments whose desks were given something to do from another.
    pub woken: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct Firm {
    setup: Arc<Setup>,
    pub desks: Desks,
    /// For each desk its instrument, and its post's place there.
    pub seats: Vec<(usize, usize)>,
    /// The same for all its posts, scripted ones too.
    posts: Vec<(usize, usize)>,
    limits: ExposureLimits,
}

impl Office {
    pub fn new(tally: &Tally, names: &mut [Names]) -> Self {
        let (setup, mut firms) = (&tally.setup, Vec::new());
        let start = setup.start.at(TimeOfDay::MIDNIGHT);
        for posts in setup.firms() {
            let (mut desks, mut seats) = (Vec::new(), Vec::new());
            for (post, settings) in posts.iter().filter_map(|post| Some((post, post.desk?))) {
                let view = View::new(
                    &tally.ledgers[post.listing],
                    post.place_in_listing,
                    settings.levels,
                    start,
                );
                let participant = names[post.listing].participant(post.participant);
                desks.push(Desk::new(setup, post, settings, participant, view));
                seats.push((post.listing, post.place_in_listing));
            }
            firms.push(Firm {
                setup: setup.clone(),
                desks: Desks(desks),
                seats,
                limits: setup.exposure_limits(posts[0].participant),
                posts: posts.iter().map(|it| (it.listing, it.place_in_listing)).collect(),
            });
        }
        Self { firms, woken: Vec::new() }
    }
}

impl Firm {
    #[inline(always)]
    pub fn set_clock(&mut self, desk: usize, now: Time) {
        let top = &mut *self.desks.0[desk].top;
        if std::mem::replace(&mut top.now, now).date() != now.date() {
            top.hours = self.setup.rules_of(self.seats[desk].0).hours_on(now.date());
        }
    }

    /// Tells each desk what the shared limits leave it, as far as the desks know.
    #[inline]
    pub fn share_out_limits(&mut self) {
        if self.limits.is_set() {
            let all: Stakes = self.desks.iter().map(Desk::stake).collect();
            for desk in self.desks.iter_mut() {
                let own = desk.stake();
                desk.top.furthest = Side::BOTH.map(|side| all.furthest(own, side, self.limits));
            }
        }
    }

    /// The same for one desk, as the venues have it.
    pub fn furthest(&self, desk: usize, ledgers: &[Ledger]) -> [Option<i128>; 2] {
        if !self.limits.is_set() {
            return [None; 2];
        }
        let stake = |&(listing, post): &(usize, usize)| {
            let keeper = ledgers[listing].post(post).0;
            let orders = &keeper.orders.as_ref().expect("they are kept for the limits").book;
            let mut open = [0; 2];
            orders
                .orders()
                .for_each(|it| open[it.order.side as usize] += i128::from(it.order.quantity.0));
            Stake::new(keeper.account.position, open, keeper.last_price, &keeper.account.instrument)
        };
        let (all, own) =
            (self.posts.iter().map(stake).collect::<Stakes>(), stake(&self.seats[desk]));
        Side::BOTH.map(|side| all.furthest(own, side, self.limits))
    }
}
