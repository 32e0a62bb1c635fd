//! A limit on a rate, with room for a burst.

use std::time::Instant;

pub(super) const TOO_FAST: &str =
    "too many messages: the limit is 50 a second, after the first 200. This one was ignored";

pub(super) struct Allowance {
    per_second: f64,
    burst: f64,
    left: f64,
    as_of: Instant,
}

impl Allowance {
    pub fn new(per_second: f64, burst: f64) -> Self {
        Self { per_second, burst, left: burst, as_of: Instant::now() }
    }

    /// For each connection, and for each seat over all its connections.
    pub fn of_messages() -> Self {
        Self::new(50.0, 200.0)
    }

    pub fn take(&mut self, now: Instant) -> bool {
        let passed = now.saturating_duration_since(std::mem::replace(&mut self.as_of, now));
        self.left = (self.left + self.per_second * passed.as_secs_f64()).min(self.burst);
        let is_allowed = self.left >= 1.0;
        self.left -= f64::from(u8::from(is_allowed));
        is_allowed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn a_burst_is_followed_by_the_rate() {
        let mut allowance = Allowance::of_messages();
        let start = Instant::now();
        let mut taken = |after| {
            (0..1000).filter(|_| allowance.take(start + Duration::from_millis(after))).count()
        };
        assert_eq!([taken(0), taken(0), taken(1000), taken(3_600_000)], [200, 0, 50, 200]);
    }
}
