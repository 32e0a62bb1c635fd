//! What a sponsor is told of the venue, on its way to the desk.

use super::line::Line;
use crate::score::OwnOrders;
use crate::score::Scorer;
use crate::strategy::{Sight, View};
use crate::traders::trader::Spot;
use parkett_engine::{Event, EventKind, OrderId, Participant, Time};

#[derive(Clone)]
pub(super) enum Notice {
    /// With whether it is about the sponsor's own order or command.
    Event(EventKind, bool),
    /// The position limit held back a command about this order.
    Refusal(OrderId),
}

/// Views and notices travel apart, since a view is large. Together they keep their order.
#[derive(Clone)]
pub(super) struct Feed {
    /// The sponsor's orders as the venue has them, and the view that it was last sent.
    pub orders: OwnOrders,
    view: View,
    pub views: Line<View>,
    pub notices: Line<Notice>,
    last_arrival: Time,
}

impl Feed {
    pub fn new(participant: Participant, view: View, start: Time) -> Self {
        let (orders, views, notices) = (OwnOrders::all(participant), Line::new(), Line::new());
        Self { orders, view, views, notices, last_arrival: start }
    }

    /// `arrival` is asked only if there is news. `is_own_doing` says whether the sponsor's command
    /// caused the events.
    pub fn report(
        &mut self,
        events: &[Event],
        is_own_doing: bool,
        (sight, scorer): (Sight<'_>, &Scorer),
        mut arrival: impl FnMut() -> Time,
    ) {
        let mut due = None;
        for Event { kind, .. } in events {
            let is_own = self.orders.follow(kind)
                || is_own_doing && matches!(kind, EventKind::Rejected { .. });
            if is_own || matches!(kind, EventKind::Traded(_) | EventKind::PhaseChanged(_)) {
                self.notify(
                    *due.get_or_insert_with(&mut arrival),
                    Notice::Event(kind.clone(), is_own),
                );
            }
        }
        let view = View::new(sight, &self.orders.book, scorer);
        if due.is_some() || view.is_news_after(&self.view) {
            self.view = view;
            self.send_view(due.unwrap_or_else(arrival));
        }
    }

    /// The same, where all that happened is that another's order came or went.
    #[inline]
    pub fn report_order(
        &mut self,
        Spot { side, limit, .. }: Spot,
        (sight, scorer): (Sight<'_>, &Scorer),
        arrival: impl FnOnce() -> Time,
    ) {
        if !self.view.is_out_of_sight(side, limit)
            && self.view.renew_depth(side, sight, &self.orders.book)
        {
            (self.view.score.effective_time, self.view.score.absence) = scorer.month_so_far();
            self.send_view(arrival());
        }
    }

    pub fn notify(&mut self, arrival: Time, notice: Notice) {
        self.last_arrival = self.last_arrival.max(arrival);
        self.notices.send(self.last_arrival, notice);
    }

    #[inline]
    fn send_view(&mut self, arrival: Time) {
        self.last_arrival = self.last_arrival.max(arrival);
        self.views.send(self.last_arrival, self.view);
    }
}
