//! What a mandate's search keeps of a run, and what it can aim at.

use crate::score::Summary;
use crate::study::store::Record;
use crate::study::trial::{Trial, reason};
use parkett_engine::Money;
use parkett_scenarios::Keyword;
use serde::{Deserialize, Serialize};

/// What the quoting must achieve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// S9: it keeps the mandate.
    Compliance,
    /// S11: it also earns the refund of its fees.
    Refund,
    /// S14, S15: it also earns the best rating.
    BestRating,
}

impl Keyword for Goal {
    const WHAT: &str = "requirement";
    const WORDS: &[(&str, Self)] =
        &[("compliance", Self::Compliance), ("refund", Self::Refund), ("AA", Self::BestRating)];
}

impl Goal {
    pub(super) const ALL: [Self; 3] = [Self::Compliance, Self::Refund, Self::BestRating];

    pub(super) fn is_met(self, month: &Month) -> bool {
        month.trial.compliant
            && match self {
                Self::Compliance => true,
                Self::Refund => month.trial.refund,
                Self::BestRating => month.trial.ratings == "AA",
            }
    }

    pub(super) fn count(self, months: &[Month]) -> usize {
        months.iter().filter(|it| self.is_met(it)).count()
    }

    /// Why a month missed it.
    pub(super) fn failure(self, month: &Month) -> Option<&str> {
        let own = match self {
            Self::Compliance => None,
            Self::Refund => month.refund_failure.as_deref(),
            Self::BestRating => match month.trial.ratings.as_bytes() {
                [b'A', b'A'] => None,
                [b'A', _] => Some("a mean spread above 75% of the maximum"),
                _ => Some("too little time with a valid quote"),
            },
        };
        month.trial.failure.as_deref().or(own)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Month {
    setting: String,
    #[serde(flatten)]
    pub(super) trial: Trial,
    /// The profit without the luck of the position. It has the same mean, and varies far less.
    pub(super) edge: f64,
    /// The largest value of all positions.
    pub(super) capital: f64,
    pub(super) turnover: f64,
    refund_failure: Option<String>,
    pub(super) market: Market,
}

/// What the issuer sees.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Market {
    /// S21: for EUR 10,000 and 25,000, how often the book was deep enough, and the cost then.
    pub round_trips: [(f64, Option<f64>); 2],
    pub daily_turnover: f64,
    pub interruptions: u64,
}

impl Month {
    pub fn of(
        setting: String,
        [sponsor, symbol]: [&str; 2],
        summary: &Summary,
        warnings: Vec<String>,
    ) -> Self {
        let float = |money: Money| money.to_string().parse().unwrap_or(f64::NAN);
        let total = summary.total(sponsor).cloned().unwrap_or_default();
        let card = summary.sponsors.iter().find(|it| it.participant == sponsor);
        let month = card.and_then(|it| it.months.first());
        let activity = summary.instruments.iter().find(|it| it.symbol == symbol);
        let activity = activity.expect("the scenario has the instrument");
        let liquidity = summary.liquidity.iter().find(|it| it.instrument == symbol);
        let mut trial = Trial::of(0, sponsor, summary, warnings);
        // S19: it is the issuer who gives the mandate.
        if month.is_some_and(|it| it.issuer_requirements_met == Some(false)) {
            trial.compliant = false;
            trial.failure.get_or_insert("missing the issuer's own requirements".into());
        }
        Self {
            setting,
            trial,
            edge: float(total.edge.unwrap_or(total.net_profit)),
            capital: float(total.largest_exposure),
            turnover: month.map_or(0.0, |it| float(it.performance.turnover)),
            refund_failure: month.and_then(|it| reason(it, &it.refund_shortfalls)),
            market: Market {
                round_trips: liquidity.map_or([(0.0, None); 2], |it| it.round_trips),
                daily_turnover: float(activity.turnover) / f64::from(summary.days),
                interruptions: activity.interruptions,
            },
        }
    }
}

impl Record for Month {
    type Key = (String, u64);

    fn key(&self) -> Self::Key {
        (self.setting.clone(), self.trial.seed)
    }
}
