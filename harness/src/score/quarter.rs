//! S16, S17: the quarterly rating, over all shares of one principal.

use super::exact::Fraction;
use super::measures::{Measures, rating};
use super::period::YearMonth;
use super::{Month, Scorecard};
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
    let measures: Vec<Measures> = shares.iter().map(|(_, months)| pooled(months)).collect();
    let mean = |figure: fn(&Measures) -> Option<Fraction>| {
        Fraction::mean(measures.iter().filter_map(figure).collect())
    };
    let (aqtb, atwsbs) = (mean(Measures::aqtb), mean(Measures::atwsbs));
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
        aqtb: aqtb.as_ref().map(Fraction::to_f64),
        atwsbs: atwsbs.as_ref().map(Fraction::to_f64),
        rating: aqtb.zip(atwsbs).filter(|_| is_rated).map(|(aqtb, atwsbs)| rating(&aqtb, &atwsbs)),
    }
}
