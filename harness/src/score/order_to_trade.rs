//! S24, S25: the order-to-trade ratio of every participant in one instrument.

use super::exact::Fraction;
use super::period::YearMonth;
use hashbrown::HashMap;
use parkett_engine::{CancelReason, Conditions, Event, EventKind, Participant, Phase, Quantity};
use parkett_scenarios::{Listing, Names};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Ratio {
    pub participant: String,
    pub instrument: String,
    pub month: YearMonth,
    pub entered: u128,
    pub deleted: u128,
    pub traded: u128,
    /// None where there is no allowance and no trade.
    pub ratio: Option<f64>,
    pub adequate: bool,
}

#[derive(Clone, Copy, Default)]
struct Volumes {
    entered: u128,
    deleted: u128,
    traded: u128,
}

#[derive(Clone, Default)]
pub(crate) struct OrderToTrade {
    month: Option<YearMonth>,
    volumes: HashMap<Participant, Volumes>,
    ended: Vec<(YearMonth, Participant, Volumes)>,
}

impl OrderToTrade {
    #[inline]
    pub fn add(&mut self, event: &Event) {
        match event.kind {
            EventKind::Accepted(ref it) => {
                self.count(it.participant, it.conditions, it.quantity, Quantity::ZERO)
            }
            // An amendment is a deletion and an entry.
            EventKind::Amended { order: ref it, previous, .. } => {
                self.count(it.participant, it.conditions, it.quantity, previous)
            }
            // What the exchange deletes is not counted.
            EventKind::Cancelled { participant, conditions, quantity, reason, .. } => {
                if matches!(reason, CancelReason::Requested | CancelReason::Replaced) {
                    self.count(participant, conditions, Quantity::ZERO, quantity);
                }
            }
            EventKind::Traded(trade) => {
                for party in [trade.buy, trade.sell] {
                    self.volumes.entry(party.participant).or_default().traded +=
                        u128::from(trade.quantity.0);
                }
            }
            EventKind::PhaseChanged(Phase::PreTrading | Phase::Suspended) => {
                let month = Some(YearMonth::of(event.time.date()));
                if month != self.month {
                    self.end_month();
                    self.month = month;
                }
            }
            _ => {}
        }
    }

    /// TOP and TOP+ orders are left out.
    #[inline]
    fn count(
        &mut self,
        who: Participant,
        conditions: Conditions,
        entered: Quantity,
        deleted: Quantity,
    ) {
        let volumes = self.volumes.entry(who).or_default();
        if !conditions.intersects(Conditions::TOP | Conditions::TOP_PLUS) {
            volumes.entered += u128::from(entered.0);
            volumes.deleted += u128::from(deleted.0);
        }
    }

    #[cold]
    fn end_month(&mut self) {
        if let Some(month) = self.month {
            self.ended.extend(self.volumes.drain().map(|(who, volumes)| (month, who, volumes)));
        }
    }

    /// By month, then by name.
    pub fn finish(
        mut self,
        listing: &Listing,
        names: &Names,
        is_sponsor: impl Fn(&str, YearMonth) -> bool,
    ) -> Vec<Ratio> {
        self.end_month();
        let limits = listing.order_to_trade;
        let ratio = |(month, who, Volumes { entered, deleted, traded }): (
            YearMonth,
            Participant,
            Volumes,
        )| {
            let participant = names.participant_name(who).into_owned();
            let allowance = if is_sponsor(&participant, month) {
                limits.sponsor_allowance
            } else {
                limits.allowance
            };
            let limit =
                traded.saturating_mul(limits.factor.into()).saturating_add(allowance.into());
            let ratio = Fraction::of(entered + deleted, limit).map(|ratio| ratio.to_f64());
            let (instrument, adequate) = (listing.symbol.clone(), entered + deleted <= limit);
            Ratio { participant, instrument, month, entered, deleted, traded, ratio, adequate }
        };
        let mut ratios: Vec<Ratio> = self.ended.into_iter().map(ratio).collect();
        ratios.sort_by(|a, b| (a.month, &a.participant).cmp(&(b.month, &b.participant)));
        ratios
    }
}
