//! A sponsor's results, as the summary gives them.

use super::exact::Fraction;
use super::measures::{Measures, rating};
use super::requirements::{Mandate, Requirement, Shortfall};
use parkett_engine::Money;
use parkett_scenarios::{Edition, Kind};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scorecard {
    pub participant: String,
    pub instrument: String,
    pub edition: &'static str,
    /// At the end of the run.
    pub position: i128,
    /// Cash, plus the position at the last price. Fees are not in it.
    pub profit: Money,
    pub months: Vec<Month>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Month {
    pub month: String,
    /// S9: whether the run covers only a part of the month.
    pub indicative: bool,
    pub presence: Option<f64>,
    pub auctions: Option<f64>,
    pub opening_auctions: Option<f64>,
    pub interruptions: Option<f64>,
    pub passive_share: Option<f64>,
    pub compliant: bool,
    pub shortfalls: Vec<Shortfall>,
    pub refund: bool,
    pub refund_shortfalls: Vec<Shortfall>,
    pub aqtb: Option<f64>,
    pub atwsbs: Option<f64>,
    pub rating: Option<String>,
    /// S13: the shares of its sponsor trades.
    pub volume: u128,
    pub position: i128,
    pub profit: Money,
    #[serde(skip)]
    pub mandate: Mandate,
    #[serde(skip)]
    pub measures: Measures,
}

/// What a month's score needs besides its measures.
pub(super) struct Circumstances {
    pub month: String,
    pub indicative: bool,
    pub mandate: Mandate,
    pub rating_requested: bool,
    pub position: i128,
    pub profit: Money,
}

impl Circumstances {
    /// S16
    fn is_rated(&self) -> bool {
        let Mandate { edition, kind, class } = self.mandate;
        let by_kind = match kind {
            Kind::Share | Kind::ForeignShare => true,
            Kind::QuotationBoardShare => edition != Edition::V11,
            _ => false,
        };
        by_kind && (class != 4 || self.rating_requested)
    }
}

impl Month {
    pub(super) fn new(measures: Measures, circumstances: Circumstances) -> Self {
        let mandate = circumstances.mandate;
        let missed = |threshold: fn(Requirement, Mandate) -> Option<u8>| -> Vec<Shortfall> {
            let shortfall = |it: Requirement| it.shortfall(&measures, threshold(it, mandate)?);
            Requirement::ALL.into_iter().filter_map(shortfall).collect()
        };
        let (shortfalls, refund_shortfalls) =
            (missed(Requirement::minimum), missed(Requirement::for_refund));
        let [presence, auctions, opening_auctions, interruptions, passive_share] =
            Requirement::ALL.map(|it| it.rate(&measures).as_ref().map(Fraction::to_f64));
        let (aqtb, atwsbs) = (measures.aqtb(), measures.atwsbs());
        let is_rated = shortfalls.is_empty() && circumstances.is_rated();
        let figures = aqtb.as_ref().zip(atwsbs.as_ref()).filter(|_| is_rated);
        Self {
            month: circumstances.month,
            indicative: circumstances.indicative,
            presence,
            auctions,
            opening_auctions,
            interruptions,
            passive_share,
            compliant: shortfalls.is_empty(),
            shortfalls,
            refund: refund_shortfalls.is_empty(),
            refund_shortfalls,
            rating: figures.map(|(aqtb, atwsbs)| rating(aqtb, atwsbs)),
            aqtb: aqtb.as_ref().map(Fraction::to_f64),
            atwsbs: atwsbs.as_ref().map(Fraction::to_f64),
            volume: measures.volume,
            position: circumstances.position,
            profit: circumstances.profit,
            mandate,
            measures,
        }
    }
}
