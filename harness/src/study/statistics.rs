//! What a sample says, and how surely.

use serde::Serialize;

/// The chance with which a bound may be wrong.
const DOUBT: f64 = 0.05;
/// A difference of so many standard errors is found in four tries of five: 1.96 + 0.84.
const SURE_TO_SHOW: f64 = 2.8;

/// A mean with its 95 % confidence interval. One value has none.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Estimate {
    pub mean: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    #[serde(skip)]
    deviation: Option<f64>,
}

impl Estimate {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values = Vec::from_iter(values);
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares = values.iter().map(|it| (it - mean) * (it - mean)).sum::<f64>();
        let deviation = (values.len() > 1).then(|| libm::sqrt(squares / (count - 1.0)));
        let margin = deviation.map(|it| t_quantile(values.len() - 1) * it / libm::sqrt(count));
        Self { mean, low: margin.map(|it| mean - it), high: margin.map(|it| mean + it), deviation }
    }

    /// `a` less `b`, seed by seed, so that what the market did to both cancels.
    pub fn paired<T>(a: &[T], b: &[T], value: impl Fn(&T) -> f64) -> Self {
        Self::of(a.iter().zip(b).map(|(a, b)| value(a) - value(b)))
    }

    pub fn is_clearly_negative(self) -> bool {
        self.high.is_some_and(|it| it < 0.0)
    }

    /// How many values would probably tell this mean from zero, if it is the true one.
    pub fn size_to_settle(self) -> Option<u64> {
        let errors = SURE_TO_SHOW * self.deviation? / self.mean;
        // The two make up for Student's t in a small sample.
        errors.is_finite().then(|| libm::ceil(errors * errors + 2.0) as u64)
    }
}

/// The 97.5 % quantile of Student's t. Beyond the table, its series in 1 / n is good to 0.001.
fn t_quantile(degrees: usize) -> f64 {
    const FIRST: [f64; 7] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365];
    let n = degrees as f64;
    FIRST
        .get(degrees - 1)
        .copied()
        .unwrap_or(1.959_964 + (2.372_272 + (2.822_499 + 2.555_85 / n) / n) / n)
}

/// Clopper and Pearson's one-sided 95 % bound: with a lower chance, so many successes would be rare.
/// It is worked out with `libm`, which gives the same bits on every machine.
pub(crate) fn chance_at_least(successes: usize, tries: usize) -> f64 {
    let (n, log_factorial) = (tries as f64, |it: f64| libm::lgamma(it + 1.0));
    let so_many_or_more = |chance: f64| {
        let term = |k: f64| {
            let ways = log_factorial(n) - log_factorial(k) - log_factorial(n - k);
            libm::exp(ways + k * libm::log(chance) + (n - k) * libm::log1p(-chance))
        };
        // Below the observed share the terms only fall.
        (successes..=tries).map(|k| term(k as f64)).take_while(|it| *it > 1e-18).sum::<f64>()
    };
    let (mut low, mut high) = (0.0, successes as f64 / n);
    while high - low > 1e-12 {
        let middle = f64::midpoint(low, high);
        *(if so_many_or_more(middle) < DOUBT { &mut low } else { &mut high }) = middle;
    }
    low
}

/// How many tries without a failure show a chance of at least this. None can show certainty.
pub(crate) fn tries_to_show(chance: f64) -> Option<u64> {
    (chance < 1.0).then(|| libm::ceil(libm::log(DOUBT) / libm::log(chance)) as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn t_quantiles_are_those_of_the_tables() {
        for (degrees, quantile) in
            [(1, 12.706), (8, 2.306), (10, 2.228), (19, 2.093), (30, 2.042), (120, 1.980)]
        {
            assert!((t_quantile(degrees) - quantile).abs() < 0.001, "{degrees}");
        }
    }

    #[test]
    fn bounds_on_a_chance_are_exact() {
        // Without a failure, p^n = 0.05. With one success, 1 - (1 - p)^n = 0.05.
        for tries in [1, 2, 20, 100, 100_000] {
            let root = |it: f64| it.powf(1.0 / tries as f64);
            assert!((chance_at_least(tries, tries) - root(0.05)).abs() < 1e-9, "{tries}");
            assert!((chance_at_least(1, tries) - (1.0 - root(0.95))).abs() < 1e-9, "{tries}");
            assert_eq!(chance_at_least(0, tries), 0.0);
        }
        // Reliability tables: 95 % at 95 % confidence takes 59 tries, or 93, 124 or 153 with failures.
        for (failures, tries) in [59, 93, 124, 153].into_iter().enumerate() {
            assert!(chance_at_least(tries - failures, tries) >= 0.95);
            assert!(chance_at_least(tries - 1 - failures, tries - 1) < 0.95);
        }
        assert_eq!([0.95, 0.9, 1.0].map(tries_to_show), [Some(59), Some(29), None]);
    }

    #[test]
    fn pairing_cancels_what_both_share() {
        let lead = Estimate::paired(&[1000.0, -500.0, 30.0], &[1009.0, -490.0, 41.0], |it| *it);
        // The differences are -9, -10 and -11, so their deviation is 1.
        assert!((lead.high.unwrap() - (-10.0 + 4.303 / 3_f64.sqrt())).abs() < 1e-9);
        assert!(lead.is_clearly_negative());
        // Power tables: an effect of half a deviation takes 34 pairs.
        assert_eq!(Estimate::of([-1.0, 1.0, 3.0]).size_to_settle(), Some(34));
        assert_eq!(Estimate::of([0.0, 0.0]).size_to_settle(), None);
    }
}
