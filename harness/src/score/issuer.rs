//! S19 (PM820): a sponsor measured a second time, by its issuer's own requirements.

use super::Duties;
use super::attendance::Attendant;
use super::measures::Measures;
use super::requirements::{Mandate, Requirement};
use parkett_engine::{Date, Percent, Quantity};
use parkett_scenarios::IssuerRequirements;
use serde::Serialize;

#[derive(Clone)]
pub(super) struct Issuer {
    required: IssuerRequirements,
    pub attendant: Attendant,
    month: Measures,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct IssuerDay {
    pub date: Date,
    pub minimum_size: Quantity,
    pub maximum_spread: String,
    #[serde(flatten)]
    pub rates: Rates,
    pub month_so_far: Rates,
    pub met_so_far: bool,
    /// By the exchange's requirements.
    pub compliant_so_far: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Rates {
    pub presence: Option<f64>,
    pub auctions: Option<f64>,
    pub opening_auctions: Option<f64>,
    pub interruptions: Option<f64>,
}

impl Rates {
    fn of(measures: &Measures) -> Self {
        let [presence, auctions, opening_auctions, interruptions, _] =
            Requirement::ALL.map(|it| it.rate(measures).map(|rate| rate.to_f64()));
        Self { presence, auctions, opening_auctions, interruptions }
    }
}

impl Issuer {
    pub fn new(required: IssuerRequirements, attendant: Attendant) -> Self {
        Self { required, attendant, month: Measures::default() }
    }

    /// What it leaves open is as the exchange has it.
    pub fn duties(&self, exchanges: Duties) -> Duties {
        Duties {
            minimum_size: self.required.minimum_size.unwrap_or(exchanges.minimum_size),
            maximum_spread: self.required.maximum_spread.unwrap_or(exchanges.maximum_spread),
        }
    }

    fn is_met(&self, mandate: Mandate) -> bool {
        let IssuerRequirements { presence, auctions, opening_auctions, interruptions, .. } =
            self.required;
        let holds = |(requirement, own): (Requirement, Option<Percent>)| {
            let usual = requirement
                .minimum(mandate)
                .map(|it| Percent::from_basis_points(100 * i32::from(it)));
            own.or(usual)
                .zip(requirement.rate(&self.month))
                .is_none_or(|(least, rate)| rate.reaches(least))
        };
        Requirement::ALL
            .into_iter()
            .zip([presence, auctions, opening_auctions, interruptions])
            .all(holds)
    }

    pub fn end_day(
        &mut self,
        date: Date,
        exchanges: Duties,
        mandate: Mandate,
        compliant_so_far: bool,
    ) -> IssuerDay {
        let (day, duties) = (std::mem::take(&mut self.attendant.day), self.duties(exchanges));
        self.attendant.gaps.clear();
        self.month.merge(&day);
        IssuerDay {
            date,
            minimum_size: duties.minimum_size,
            maximum_spread: duties.maximum_spread.to_string(),
            rates: Rates::of(&day),
            month_so_far: Rates::of(&self.month),
            met_so_far: self.is_met(mandate),
            compliant_so_far,
        }
    }

    /// Returns whether its requirements were met.
    pub fn end_month(&mut self, mandate: Mandate) -> bool {
        let is_met = self.is_met(mandate);
        self.month = Measures::default();
        is_met
    }
}
