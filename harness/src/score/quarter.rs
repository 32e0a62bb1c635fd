//! S16, S17: the quarterly rating, over all shares of one principal.

use super::exact::Fraction;
use super::measures::{Measures, indicative_rating, rating};
use super::period::YearMonth;
use super::{Month, Scorecard};
use parkett_engine::Date;
use parkett_scenarios::Setup;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

const SHARES_COMPLIANT: u8 = 90;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Quarter {
    pub quarter: String,
    /// The principal, or else the sponsor itself.
    pub name: String,
    /// Whether the run covers only a part of the quarter.
    pub indicative: bool,
    /// The rated shares that it sponsored throughout.
    pub shares: usize,
    /// Those of them in which it missed a month's minimums.
    pub failed: Vec<String>,
    pub aqtb: Option<f64>,
    pub atwsbs: Option<f64>,
    pub rating: Option<String>,
    pub by_share: Vec<ShareQuarter>,
}

/// S16: a share's own rating over the quarter, which is version 11's only one.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ShareQuarter {
    pub instrument: String,
    /// In each of the months.
    pub compliant: bool,
    pub aqtb: Option<f64>,
    pub atwsbs: Option<f64>,
    pub rating: Option<String>,
}

/// S19 (PM500): what a day's figures so far would give over all rated shares of one principal.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct DailyRating {
    pub date: Date,
    pub name: String,
    pub shares: usize,
    pub aqtb: f64,
    pub atwsbs: f64,
    pub indicative_rating: String,
}

pub(super) fn daily_ratings(cards: &[Scorecard]) -> Vec<DailyRating> {
    let mut sums = BTreeMap::<_, (usize, f64, f64)>::new();
    for card in cards {
        let name = card.principal.as_ref().unwrap_or(&card.participant);
        for day in card.days.iter().filter(|day| day.indicative_rating.is_some()) {
            let (sum, so_far) = (sums.entry((day.date, name)).or_default(), &day.month_so_far);
            *sum = (
                sum.0 + 1,
                sum.1 + so_far.aqtb.unwrap_or(0.0),
                sum.2 + so_far.atwsbs.unwrap_or(0.0),
            );
        }
    }
    let rate = |((date, name), (shares, aqtb, atwsbs)): ((Date, &String), (usize, f64, f64))| {
        let [aqtb, atwsbs] = [aqtb, atwsbs].map(|sum| sum / shares as f64);
        DailyRating {
            date,
            name: name.clone(),
            shares,
            aqtb,
            atwsbs,
            indicative_rating: indicative_rating(aqtb, atwsbs),
        }
    };
    sums.into_iter().map(rate).collect()
}

pub(crate) fn quarters(cards: &[Scorecard], setup: &Setup) -> Vec<Quarter> {
    let days = setup.rules.calendar().days_from(setup.start);
    let months: BTreeSet<YearMonth> = days.take(setup.days as usize).map(YearMonth::of).collect();
    let mut groups = BTreeMap::<_, Vec<(&str, &[Month])>>::new();
    for card in cards {
        for own in card.months.chunk_by(|a, b| a.month.quarter() == b.month.quarter()) {
            let quarter = own[0].month.quarter();
            let in_run = months.iter().filter(|month| month.quarter() == quarter).count();
            if own.len() == in_run
                && own.iter().all(|it| it.sponsored_throughout && it.mandate.is_rated())
            {
                let name = card.principal.as_ref().unwrap_or(&card.participant);
                groups.entry((quarter, name)).or_default().push((&card.instrument, own));
            }
        }
    }
    groups.into_iter().map(|((quarter, name), shares)| rate(quarter, name, &shares)).collect()
}

fn rate((year, quarter): (i16, i8), name: &str, shares: &[(&str, &[Month])]) -> Quarter {
    let pooled = |months: &[Month]| {
        let mut measures = Measures::default();
        months.iter().for_each(|month| measures.merge(&month.measures));
        measures
    };
    let figures =
        shares.iter().map(|(_, months)| pooled(months)).map(|it| [it.aqtb(), it.atwsbs()]);
    let figures: Vec<[Option<Fraction>; 2]> = figures.collect();
    let [aqtb, atwsbs] = [0, 1]
        .map(|place| Fraction::mean(figures.iter().filter_map(|it| it[place].clone()).collect()));
    let own = |((symbol, months), [aqtb, atwsbs]): (&(&str, &[Month]), [Option<Fraction>; 2])| {
        let compliant = months.iter().all(|month| month.compliant);
        ShareQuarter {
            instrument: (*symbol).into(),
            compliant,
            aqtb: aqtb.as_ref().map(Fraction::to_f64),
            atwsbs: atwsbs.as_ref().map(Fraction::to_f64),
            rating: aqtb
                .zip(atwsbs)
                .filter(|_| compliant)
                .map(|(aqtb, atwsbs)| rating(&aqtb, &atwsbs)),
        }
    };
    let failed = shares.iter().filter(|(_, months)| months.iter().any(|month| !month.compliant));
    let failed: Vec<String> = failed.map(|(symbol, _)| (*symbol).to_owned()).collect();
    let met = Fraction::of((shares.len() - failed.len()) as u128, shares.len() as u128);
    let is_rated = met.is_some_and(|met| met.at_least(SHARES_COMPLIANT));
    let months = shares[0].1;
    Quarter {
        quarter: format!("{year}-Q{quarter}"),
        name: name.to_owned(),
        indicative: months.len() < 3 || months.iter().any(|month| month.indicative),
        shares: shares.len(),
        failed,
        by_share: shares.iter().zip(figures).map(own).collect(),
        aqtb: aqtb.as_ref().map(Fraction::to_f64),
        atwsbs: atwsbs.as_ref().map(Fraction::to_f64),
        rating: aqtb.zip(atwsbs).filter(|_| is_rated).map(|(aqtb, atwsbs)| rating(&aqtb, &atwsbs)),
    }
}
