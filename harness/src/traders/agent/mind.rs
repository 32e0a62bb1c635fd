//! Calls a strategy or a portfolio with what has reached a desk.

use super::feed::Notice;
use crate::score::FillKind;
use crate::strategy::{Desks, Fill, Portfolio, Strategy};
use parkett_engine::{EventKind, OrderId, Participant, Phase, Price, Quantity, Side};

/// What a user gives for a participant.
pub(crate) enum Mind<'a> {
    /// One for each of its desks.
    Each(Vec<Box<dyn Strategy + 'a>>),
    Whole(Box<dyn Portfolio + 'a>),
}

/// A strategy, as a portfolio that minds the desk at this place alone.
pub(super) struct Single<'a>(pub &'a mut dyn Strategy, pub usize);

impl Portfolio for Single<'_> {
    fn on_update(&mut self, desks: &mut Desks, _: &str) {
        self.0.on_update(&mut desks.0[self.1]);
    }

    fn on_fill(&mut self, desks: &mut Desks, _: &str, fill: Fill) {
        self.0.on_fill(&mut desks.0[self.1], fill);
    }

    fn on_trade(
        &mut self,
        desks: &mut Desks,
        _: &str,
        price: Price,
        quantity: Quantity,
        aggressor: Option<Side>,
    ) {
        self.0.on_trade(&mut desks.0[self.1], price, quantity, aggressor);
    }

    fn on_rejection(&mut self, desks: &mut Desks, _: &str, id: OrderId, reason: &str) {
        self.0.on_rejection(&mut desks.0[self.1], id, reason);
    }

    fn on_phase(&mut self, desks: &mut Desks, _: &str, phase: Phase) {
        self.0.on_phase(&mut desks.0[self.1], phase);
    }

    fn on_timer(&mut self, desks: &mut Desks, _: &str) {
        self.0.on_timer(&mut desks.0[self.1]);
    }
}

/// What has reached one desk at one instant.
pub(super) struct Arrivals<'a> {
    pub symbol: &'a str,
    pub participant: Participant,
    pub notices: &'a [Notice],
    pub has_timer: bool,
    pub has_news: bool,
}

impl Arrivals<'_> {
    #[inline]
    pub fn has_call_for(notice: &Notice) -> bool {
        use EventKind::{PhaseChanged, Rejected, Traded};
        matches!(
            notice,
            Notice::Event(Traded(_) | PhaseChanged(_) | Rejected { .. }, _) | Notice::Refusal(_)
        )
    }

    #[inline(always)]
    pub fn tell(self, mind: &mut (impl Portfolio + ?Sized), desks: &mut Desks) {
        let symbol = self.symbol;
        for notice in self.notices {
            match *notice {
                Notice::Event(ref event @ EventKind::Traded(trade), _) => {
                    fills(event, self.participant)
                        .for_each(|fill| mind.on_fill(desks, symbol, fill));
                    mind.on_trade(desks, symbol, trade.price, trade.quantity, trade.aggressor);
                }
                Notice::Event(EventKind::PhaseChanged(phase), _) => {
                    mind.on_phase(desks, symbol, phase)
                }
                Notice::Event(EventKind::Rejected { id: Some(id), reason }, _) => {
                    mind.on_rejection(desks, symbol, id, &format!("{}: {reason}", reason.rule()));
                }
                Notice::Refusal(breach) => {
                    let reason = format!("it could break the {} limit", breach.limit);
                    mind.on_rejection(desks, symbol, breach.id, &reason)
                }
                _ => {}
            }
        }
        if self.has_timer {
            mind.on_timer(desks, symbol);
        }
        if self.has_news {
            mind.on_update(desks, symbol);
        }
    }
}

pub(super) fn fills(event: &EventKind, who: Participant) -> impl Iterator<Item = Fill> + use<> {
    let trade = if let EventKind::Traded(trade) = event { Some(*trade) } else { None };
    Side::BOTH.into_iter().filter_map(move |side| {
        let trade = trade.filter(|trade| trade.party(side).participant == who)?;
        let (id, kind) = (trade.party(side).id, FillKind::of(&trade, side));
        Some(Fill { id, side, price: trade.price, quantity: trade.quantity, kind })
    })
}
