//! Messages under way. None overtakes another.

use parkett_engine::Time;
use std::collections::VecDeque;

#[derive(Clone)]
pub(super) struct Line<T>(VecDeque<(Time, T)>);

impl<T> Line<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    #[inline]
    pub fn send(&mut self, arrival: Time, message: T) {
        let arrival = self.0.back().map_or(arrival, |(earlier, _)| arrival.max(*earlier));
        self.0.push_back((arrival, message));
    }

    #[inline]
    pub fn next_time(&self) -> Option<Time> {
        self.0.front().map(|(time, _)| *time)
    }

    #[inline]
    pub fn receive(&mut self, now: Time) -> Option<T> {
        self.0.pop_front_if(|(time, _)| *time <= now).map(|(_, message)| message)
    }

    #[inline]
    pub fn peek(&self, now: Time) -> Option<&T> {
        self.0.front().filter(|(time, _)| *time <= now).map(|(_, message)| message)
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
