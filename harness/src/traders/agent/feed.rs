//! What a desk is told of the venue, on its way there.

use super::gateway::Breach;
use super::line::Line;
use super::queues::Queues;
use crate::score::OwnOrders;
use crate::strategy::{Desk, Sight, View};
use crate::traders::trader::{News, Spot};
use parkett_engine::{
    Event, EventKind, Limit, OrderId, Participant, Phase, Price, Quantity, Side, Time,
};
use parkett_scenarios::Names;

#[derive(Clone)]
pub(super) enum Notice {
    /// With whether it is about the desk's own order or command.
    Event(EventKind, bool),
    Refusal(Breach),
    /// The oldest command in flight has had its answer.
    Answer,
    Ahead(OrderId, Option<Quantity>),
}

/// Views and notices travel apart, since only the latest view counts. Together they keep their order.
#[derive(Clone)]
pub(super) struct Feed {
    participant: Participant,
    /// Its place among all posts, and among the instrument's.
    places: (usize, usize),
    /// The desk's orders as the venue has them, and the view that it was last sent.
    pub orders: OwnOrders,
    view: View,
    qlp: [Option<Price>; 2],
    /// Only for a user's strategy, since no built-in one asks.
    pub queues: Option<Queues>,
    pub views: Line<Box<View>>,
    /// Those that the desk has done with. A view is large, so it is boxed and used again.
    #[expect(clippy::vec_box)]
    spare_views: Vec<Box<View>>,
    pub notices: Line<Notice>,
    last_arrival: Time,
}

impl Feed {
    pub fn new(desk: &Desk, place_in_listing: usize) -> Self {
        Self {
            participant: desk.top.participant,
            places: (desk.top.place, place_in_listing),
            orders: OwnOrders::all(desk.top.participant),
            view: (*desk.top.view).clone(),
            qlp: [None; 2],
            queues: None,
            views: Line::new(),
            spare_views: Vec::new(),
            notices: Line::new(),
            last_arrival: desk.now(),
        }
    }

    /// `arrival` is asked only if there is news. `is_answer` says that the events end a command's flight.
    #[inline]
    pub fn report(&mut self, news: &News<'_>, is_answer: bool, mut arrival: impl FnMut() -> Time) {
        let (sight, mut due) = (Sight::of(news.venue), None);
        let mut due = || *due.get_or_insert_with(&mut arrival);
        match news.spot {
            // With any further event, such as an indication, there is more to see.
            Some(Spot { owner, side, limit, is_plain })
                if news.events.len() == 1 && owner != self.participant =>
            {
                let shows_all = is_plain && sight.phase() == Phase::Continuous;
                let has_changed = match (&news.events[0].kind, limit) {
                    _ if self.view.is_out_of_sight(side, limit) => false,
                    (EventKind::Accepted(order), Limit::At(limit)) if shows_all => {
                        self.view.add(side, limit, order.quantity);
                        true
                    }
                    (&EventKind::Cancelled { quantity, .. }, Limit::At(limit))
                        if shows_all && self.view.take(side, limit, quantity) =>
                    {
                        true
                    }
                    _ => self.view.renew_depth(side, sight, &self.orders.book),
                };
                if has_changed {
                    self.send_view(due());
                }
                if news.is_own_doing {
                    self.report_events(news, &mut due);
                }
            }
            _ => self.report_events(news, &mut due),
        }
        if let Some(queues) = &mut self.queues {
            for (id, ahead) in
                queues.follow(news.events, sight, (self.participant, &self.orders.book))
            {
                self.notify(due(), Notice::Ahead(id, ahead));
            }
        }
        if is_answer {
            self.notify(due(), Notice::Answer);
        }
    }

    fn report_events(&mut self, news: &News<'_>, due: &mut impl FnMut() -> Time) {
        let (mut has_news, mut concerns_others) = (false, false);
        for Event { kind, .. } in news.events {
            let is_own = self.orders.follow(kind)
                || match *kind {
                    // Stuttgart answers a deferred command later, among others.
                    EventKind::Rejected { id, .. } => {
                        news.is_own_doing
                            || id.is_some_and(|id| Names::is_from_desk(id, self.places.0))
                    }
                    _ => false,
                };
            concerns_others |= !is_own || matches!(kind, EventKind::Traded(_));
            if is_own || matches!(kind, EventKind::Traded(_) | EventKind::PhaseChanged(_)) {
                has_news = true;
                self.notify(due(), Notice::Event(kind.clone(), is_own));
            }
            match kind {
                EventKind::QlpIndicated(it) => {
                    self.qlp = Side::BOTH.map(|side| Some(it.quote.side(side)?.price))
                }
                EventKind::PhaseChanged(Phase::Closed | Phase::Suspended) => self.qlp = [None; 2],
                _ => {}
            }
        }
        let (sight, post) = (Sight::of(news.venue), (news.ledger, self.places.1));
        let own = &self.orders.book;
        if concerns_others {
            has_news |= self.view.renew_depth(Side::Buy, sight, own);
            has_news |= self.view.renew_depth(Side::Sell, sight, own);
        }
        if self.view.renew_state((sight, own), post, self.qlp, (news.now, has_news)) {
            self.send_view(due());
        }
    }

    #[inline]
    pub fn notify(&mut self, arrival: Time, notice: Notice) {
        self.last_arrival = self.last_arrival.max(arrival);
        self.notices.send(self.last_arrival, notice);
    }

    #[inline]
    fn send_view(&mut self, arrival: Time) {
        self.last_arrival = self.last_arrival.max(arrival);
        let mut view = self.spare_views.pop().unwrap_or_else(|| Box::new(self.view.clone()));
        view.copy(&self.view);
        self.views.send(self.last_arrival, view);
    }

    /// Puts the last view that has arrived in the place of `latest`, and returns whether there was one.
    #[inline]
    pub fn receive_view(&mut self, now: Time, latest: &mut Box<View>) -> bool {
        let spares = self.spare_views.len();
        while let Some(view) = self.views.receive(now) {
            self.spare_views.push(std::mem::replace(latest, view));
        }
        self.spare_views.len() > spares
    }
}
