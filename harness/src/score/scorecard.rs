//! A sponsor's results by day and by month: the content of the exchange's reports (S19).

use super::bookkeeper::{Carry, DayResult};
use super::exact::Fraction;
use super::fees::Split;
use super::issuer::IssuerDay;
use super::market_maker::{MarketMakerMonth, MarketMaking};
use super::measures::{Attendance, Measures, indicative_rating, rating};
use super::period::YearMonth;
use super::requirements::{Mandate, Requirement, Shortfall};
use super::tenure::Ending;
use super::validity::Cause;
use super::{Accounts, Duties};
use crate::base::format::counted;
use parkett_engine::{Date, Money, Quantity};
use parkett_scenarios::Edition;
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Scorecard {
    pub participant: String,
    pub principal: Option<String>,
    pub instrument: String,
    pub issuer: Option<String>,
    pub edition: &'static str,
    /// False for a market maker that is no sponsor.
    #[serde(skip)]
    pub designated: bool,
    #[serde(flatten)]
    pub accounts: Accounts,
    /// S10: trades with itself, which count for nothing.
    pub self_trades: u64,
    pub self_traded_volume: u128,
    pub mandate_endings: Vec<Ending>,
    pub months: Vec<Month>,
    pub days: Vec<Day>,
    /// S19 (PM820): one for each of the days, if the issuer has requirements of its own.
    pub issuer_days: Vec<IssuerDay>,
}

impl Scorecard {
    pub fn describe_self_trades(&self) -> String {
        let (trades, shares) =
            (counted(self.self_trades, "trade"), counted(self.self_traded_volume, "share"));
        format!(
            "{} made {trades} of {shares} with itself. They earn no bonus, passive share or refund (S10).",
            self.participant
        )
    }
}

/// What a day and a month both report.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Performance {
    pub presence: Option<f64>,
    pub auctions: Option<f64>,
    pub opening_auctions: Option<f64>,
    pub interruptions: Option<f64>,
    pub passive_share: Option<f64>,
    pub aqtb: Option<f64>,
    pub atwsbs: Option<f64>,
    pub effective_seconds: f64,
    pub valid_seconds: f64,
    pub auctions_attended: u64,
    pub auctions_held: u64,
    pub interruptions_attended: u64,
    pub interruptions_held: u64,
    /// Of its sponsor trades.
    pub trades: u64,
    pub volume: u128,
    pub turnover: Money,
    /// Over the valid time: ask over bid less one, and the mean of the two sizes.
    pub mean_spread: Option<f64>,
    pub mean_size: Option<f64>,
}

impl Performance {
    fn new(measures: &Measures, aqtb: Option<f64>, atwsbs: Option<f64>) -> Self {
        let [presence, auctions, opening_auctions, interruptions, passive_share] =
            Requirement::ALL.map(|it| it.rate(measures).as_ref().map(Fraction::to_f64));
        let Attendance { attended: auctions_attended, held: auctions_held } = measures.auctions;
        let Attendance { attended: interruptions_attended, held: interruptions_held } =
            measures.interruptions;
        let (mean_spread, mean_size) = measures.mean_quote().unzip();
        Self {
            presence,
            auctions,
            opening_auctions,
            interruptions,
            passive_share,
            aqtb,
            atwsbs,
            effective_seconds: measures.effective_time.as_secs_f64(),
            valid_seconds: measures.valid_time.as_secs_f64(),
            auctions_attended,
            auctions_held,
            interruptions_attended,
            interruptions_held,
            trades: measures.trades,
            volume: measures.volume,
            turnover: measures.turnover,
            mean_spread,
            mean_size,
        }
    }

    /// With the rating's two figures in floats, which is enough where no grade depends on them.
    pub(super) fn estimated(measures: &Measures) -> Self {
        let (aqtb, atwsbs) = measures.estimated_figures();
        Self::new(measures, aqtb, atwsbs)
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Day {
    pub date: Date,
    pub minimum_size: Quantity,
    pub maximum_spread: String,
    #[serde(flatten)]
    pub performance: Performance,
    pub position: i128,
    pub profit: Money,
    pub fees: Money,
    #[serde(flatten)]
    pub carry: Carry,
    pub month_so_far: Performance,
    pub compliant_so_far: bool,
    /// S19 (PM500): by the month so far, as if its minimums will be met.
    pub indicative_rating: Option<String>,
    pub losses: Vec<Loss>,
}

impl Day {
    pub(super) fn new(
        date: Date,
        duties: Duties,
        day: &Measures,
        open: &OpenMonth,
        mandate: Mandate,
    ) -> Self {
        let (month, so_far) = (&open.measures, Performance::estimated(&open.measures));
        let figures = so_far
            .aqtb
            .zip(so_far.atwsbs)
            .filter(|_| mandate.is_rated() && open.days_without_mandate == 0);
        Self {
            indicative_rating: figures.map(|(aqtb, atwsbs)| indicative_rating(aqtb, atwsbs)),
            date,
            minimum_size: duties.minimum_size,
            maximum_spread: duties.maximum_spread.to_string(),
            performance: Performance::estimated(day),
            position: 0,
            profit: Money::default(),
            fees: Money::default(),
            carry: Carry::default(),
            month_so_far: so_far,
            compliant_so_far: mandate.shortfalls(month, Requirement::minimum).is_empty(),
            losses: losses(day),
        }
    }
}

/// What one cause cost.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Loss {
    pub cause: Cause,
    pub seconds: f64,
    pub auctions: u64,
}

fn losses(measures: &Measures) -> Vec<Loss> {
    let losses = measures.losses.iter();
    losses
        .map(|(&cause, it)| Loss { cause, seconds: it.time.as_secs_f64(), auctions: it.auctions })
        .collect()
}

/// A month while it runs.
#[derive(Clone)]
pub(super) struct OpenMonth {
    pub first_day: Date,
    pub measures: Measures,
    pub market_making: MarketMaking,
    pub days_held: u32,
    days_without_mandate: u32,
    pub days_without_data: u32,
    /// Whether it had passive trades, in a log that lacks the others' trades.
    pub lacks_passive_share: bool,
    fees: Split,
    profit: Money,
    carry: Carry,
}

impl OpenMonth {
    pub fn new(first_day: Date) -> Self {
        let (measures, market_making, fees, profit, carry) = Default::default();
        Self {
            first_day,
            measures,
            market_making,
            days_held: 0,
            days_without_mandate: 0,
            days_without_data: 0,
            lacks_passive_share: false,
            fees,
            profit,
            carry,
        }
    }

    pub fn add_day(&mut self, day: &Measures, result: DayResult, holds_mandate: bool) {
        self.measures.merge(day);
        self.fees.merge(result.fees);
        self.profit += result.profit;
        self.carry.merge(result.carry);
        *(if holds_mandate { &mut self.days_held } else { &mut self.days_without_mandate }) += 1;
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Month {
    pub month: YearMonth,
    /// S9: whether the run covers only a part of the month.
    pub indicative: bool,
    /// With the mandate and with data, and with the mandate and without.
    pub days_scored: u32,
    pub days_without_data: u32,
    pub liquidity_class: Option<u8>,
    #[serde(flatten)]
    pub performance: Performance,
    pub compliant: bool,
    pub shortfalls: Vec<Shortfall>,
    pub failed_months_in_a_row: u32,
    pub refund: bool,
    /// The refund depends on a passive share that a desk's log does not show, so none is given.
    pub refund_undecided: bool,
    pub refund_shortfalls: Vec<Shortfall>,
    pub rating: Option<String>,
    /// S16: whether the mandate was held on each of the month's days in the run.
    pub sponsored_throughout: bool,
    pub losses: Vec<Loss>,
    /// Whether the issuer's own requirements were met, if it has any.
    pub issuer_requirements_met: Option<bool>,
    pub market_maker: MarketMakerMonth,
    pub position: i128,
    pub profit: Money,
    pub fees: Money,
    pub refunded: Money,
    #[serde(flatten)]
    pub carry: Carry,
    #[serde(skip)]
    pub mandate: Mandate,
    #[serde(skip)]
    pub measures: Measures,
}

impl Month {
    pub fn net_profit(&self) -> Money {
        self.profit - self.fees + self.refunded - self.carry.total()
    }

    pub(super) fn new(
        open: OpenMonth,
        mandate: Mandate,
        is_liquid: bool,
        is_designated: bool,
    ) -> Self {
        let OpenMonth { measures, fees, .. } = open;
        let shortfalls = mandate.shortfalls(&measures, Requirement::minimum);
        let refund_shortfalls = mandate.shortfalls(&measures, Requirement::for_refund);
        let (aqtb, atwsbs) = (measures.aqtb(), measures.atwsbs());
        // S16
        let sponsored_throughout = open.days_without_mandate == 0;
        let is_rated = shortfalls.is_empty() && sponsored_throughout && mandate.is_rated();
        let market_maker = open.market_making.month(is_liquid);
        let refund_undecided = refund_shortfalls.is_empty()
            && open.lacks_passive_share
            && Requirement::PassiveShare.for_refund(mandate).is_some();
        let refund = refund_shortfalls.is_empty() && !refund_undecided;
        // S11, S20
        let refunded = match (refund && is_designated, mandate.edition) {
            (true, Edition::Of2025) => fees.passive,
            (true, Edition::V11) => fees.sponsor,
            (false, _) if market_maker.refund => fees.stressed,
            (false, _) => Money::default(),
        };
        Self {
            month: YearMonth::of(open.first_day),
            indicative: false,
            days_scored: open.days_held,
            days_without_data: open.days_without_data,
            liquidity_class: mandate.kind.is_share().then_some(mandate.class),
            performance: Performance::new(
                &measures,
                aqtb.as_ref().map(Fraction::to_f64),
                atwsbs.as_ref().map(Fraction::to_f64),
            ),
            compliant: shortfalls.is_empty(),
            shortfalls,
            failed_months_in_a_row: 0,
            refund,
            refund_undecided,
            refund_shortfalls,
            rating: aqtb
                .zip(atwsbs)
                .filter(|_| is_rated)
                .map(|(aqtb, atwsbs)| rating(&aqtb, &atwsbs)),
            sponsored_throughout,
            losses: losses(&measures),
            issuer_requirements_met: None,
            market_maker,
            position: 0,
            profit: open.profit,
            fees: fees.all,
            refunded,
            carry: open.carry,
            mandate,
            measures,
        }
    }
}

/// What a market maker that is no sponsor is measured by.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct MarketMakerCard {
    pub participant: String,
    pub instrument: String,
    #[serde(flatten)]
    pub accounts: Accounts,
    pub months: Vec<MarketMakersMonth>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct MarketMakersMonth {
    pub month: YearMonth,
    pub indicative: bool,
    #[serde(flatten)]
    pub score: MarketMakerMonth,
}

impl From<Scorecard> for MarketMakerCard {
    fn from(card: Scorecard) -> Self {
        let Scorecard { participant, instrument, accounts, .. } = card;
        let month = |it: Month| MarketMakersMonth {
            month: it.month,
            indicative: it.indicative,
            score: it.market_maker,
        };
        let months = card.months.into_iter().map(month).collect();
        Self { participant, instrument, accounts, months }
    }
}
