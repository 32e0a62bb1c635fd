//! Messages under way. None overtakes another.

use parkett_engine::Time;
use std::collections::VecDeque;

#[derive(Clone)]
pub(super) struct Line<T> {
    messages: VecDeque<(Time, T)>,
    /// The first one's arrival, which is asked for at every step of a run.
    next: Option<Time>,
    last: Option<Time>,
}

impl<T> Line<T> {
    pub fn new() -> Self {
        Self { messages: VecDeque::new(), next: None, last: None }
    }

    #[inline]
    pub fn send(&mut self, arrival: Time, message: T) {
        let arrival = self.next.and(self.last).map_or(arrival, |last| arrival.max(last));
        (self.next, self.last) = (self.next.or(Some(arrival)), Some(arrival));
        self.messages.push_back((arrival, message));
    }

    #[inline]
    pub fn next_time(&self) -> Option<Time> {
        self.next
    }

    #[inline(always)]
    pub fn receive(&mut self, now: Time) -> Option<T> {
        self.next.filter(|next| *next <= now)?;
        let (_, message) = self.messages.pop_front()?;
        self.next = self.messages.front().map(|(time, _)| *time);
        Some(message)
    }

    #[inline]
    pub fn peek(&self, now: Time) -> Option<&T> {
        self.next.filter(|next| *next <= now)?;
        self.messages.front().map(|(_, message)| message)
    }

    /// Moves the last message that has arrived to `latest`, and returns whether there was one.
    #[inline]
    pub fn receive_latest(&mut self, now: Time, latest: &mut T) -> bool {
        let mut has_any = false;
        while let Some(message) = self.receive(now) {
            (*latest, has_any) = (message, true);
        }
        has_any
    }
}
