//! S9: the monthly minimums, for the mandate and for the refund of fees.

use super::exact::Fraction;
use super::measures::Measures;
use parkett_scenarios::{Edition, Kind};
use serde::Serialize;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Requirement {
    Presence,
    Auctions,
    OpeningAuctions,
    Interruptions,
    PassiveShare,
}

/// A minimum that was missed, and by how much.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Shortfall {
    pub requirement: Requirement,
    pub required: f64,
    pub achieved: f64,
    pub missed_by: f64,
    /// What more would have met it.
    pub missing_seconds: Option<f64>,
    pub missing_auctions: Option<u64>,
}

/// What decides a sponsor's minimums.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mandate {
    pub edition: Edition,
    pub kind: Kind,
    pub class: u8,
    pub rating_requested: bool,
}

impl Mandate {
    /// The requirements that `threshold` gives and `measures` miss.
    pub fn shortfalls(
        self,
        measures: &Measures,
        threshold: fn(Requirement, Self) -> Option<u8>,
    ) -> Vec<Shortfall> {
        Requirement::ALL
            .into_iter()
            .filter_map(|it| it.shortfall(measures, threshold(it, self)?))
            .collect()
    }

    /// S16
    pub fn is_rated(self) -> bool {
        let by_kind = match self.kind {
            Kind::Share | Kind::ForeignShare => true,
            Kind::QuotationBoardShare => self.edition != Edition::V11,
            _ => false,
        };
        by_kind && (self.class != 4 || self.rating_requested || self.edition == Edition::V11)
    }
}

impl Requirement {
    pub const ALL: [Self; 5] = [
        Self::Presence,
        Self::Auctions,
        Self::OpeningAuctions,
        Self::Interruptions,
        Self::PassiveShare,
    ];

    pub fn describe(self) -> &'static str {
        match self {
            Self::Presence => "presence",
            Self::Auctions => "auctions",
            Self::OpeningAuctions => "opening auctions",
            Self::Interruptions => "interruptions",
            Self::PassiveShare => "passive share",
        }
    }

    /// The percentage that keeps the mandate.
    pub fn minimum(self, mandate: Mandate) -> Option<u8> {
        let (shares, funds) = match self {
            Self::Presence | Self::Auctions => (90, 80),
            Self::OpeningAuctions if mandate.edition == Edition::V11 => (90, 80),
            Self::Interruptions => (80, 70),
            Self::OpeningAuctions | Self::PassiveShare => return None,
        };
        Some(if mandate.kind.is_share() { shares } else { funds })
    }

    /// The percentage that earns the refund.
    pub fn for_refund(self, Mandate { edition, kind, class, .. }: Mandate) -> Option<u8> {
        match self {
            Self::Presence | Self::Auctions | Self::OpeningAuctions => Some(90),
            Self::Interruptions => Some(80),
            Self::PassiveShare => {
                let applies = edition == Edition::Of2025
                    && kind.is_share()
                    && kind != Kind::ForeignQuotationBoardShare;
                [2, 5, 10].get(usize::from(class) - 1).copied().filter(|_| applies)
            }
        }
    }

    pub fn rate(self, measures: &Measures) -> Option<Fraction> {
        match self {
            Self::Presence => measures.presence(),
            Self::Auctions => measures.auctions.rate(),
            Self::OpeningAuctions => measures.opening_auctions.rate(),
            Self::Interruptions => measures.interruptions.rate(),
            Self::PassiveShare => measures.passive_share(),
        }
    }

    /// A rate with nothing to measure is met.
    fn shortfall(self, measures: &Measures, percent: u8) -> Option<Shortfall> {
        let rate = self.rate(measures).filter(|rate| !rate.at_least(percent))?;
        let attendance = match self {
            Self::Auctions => Some(measures.auctions),
            Self::OpeningAuctions => Some(measures.opening_auctions),
            Self::Interruptions => Some(measures.interruptions),
            Self::Presence | Self::PassiveShare => None,
        };
        let needed_time = (measures.effective_time.as_nanos() * u128::from(percent)).div_ceil(100);
        let missing_time =
            Duration::from_nanos(needed_time as u64).saturating_sub(measures.valid_time);
        Some(Shortfall {
            requirement: self,
            required: f64::from(percent) / 100.0,
            achieved: rate.to_f64(),
            missed_by: rate.short_of(percent).to_f64(),
            missing_seconds: (self == Self::Presence).then_some(missing_time.as_secs_f64()),
            missing_auctions: attendance
                .map(|it| (it.held * u64::from(percent)).div_ceil(100) - it.attended),
        })
    }
}
