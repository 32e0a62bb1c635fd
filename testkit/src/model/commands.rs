//! The model's commands.

use super::checks::unless;
use super::{Held, Model, full_peak, sign};
use parkett_engine::{
    Amendment, CancelReason, Command, Date, EventKind, Limit, Order, OrderId, Participant, Phase,
    Quote, Reject, Side,
};

impl Model<'_> {
    pub(super) fn execute(&mut self, command: &Command) {
        let sides =
            |who: Participant| Side::BOTH.map(|side| Some(OrderId::of_quote(who, side))).to_vec();
        let ids = match *command {
            Command::Enter(Order { id, .. }) | Command::Cancel { id, .. } => vec![Some(id)],
            Command::CancelByAlgo { id, .. } => vec![Some(id)],
            Command::Amend(ref amendment) => vec![Some(amendment.id)],
            Command::AmendByAlgo { ref amendment, .. } => vec![Some(amendment.id)],
            Command::PullByAlgo { participant, .. } => sides(participant),
            Command::Quote(Quote { participant, .. }) | Command::Pull(participant) => {
                sides(participant)
            }
            Command::Indicate(ref indication) => sides(indication.participant),
            Command::Frame(ref frame) => sides(frame.participant),
            _ => vec![None],
        };
        let outcome = match command {
            _ if self.stuttgart.is_some() => self.execute_in_stuttgart(command, &ids),
            Command::Suspend => self.suspend(),
            Command::Resume => self.resume(),
            _ => self.execute_on_either(command),
        };
        if let Err(reason) = outcome {
            ids.into_iter().for_each(|id| self.reject(id, reason));
        }
    }

    pub(super) fn execute_on_either(&mut self, command: &Command) -> Result<(), Reject> {
        match *command {
            Command::Enter(ref order) => self.enter(order),
            Command::Amend(ref amendment) => self.amend(amendment, None),
            Command::AmendByAlgo { ref amendment, algo } => self.amend(amendment, Some(algo)),
            Command::Cancel { participant, id } => {
                self.owned(participant, id).map(|_| self.withdraw(id, None))
            }
            Command::CancelByAlgo { participant, id, algo } => {
                self.owned(participant, id).map(|_| self.withdraw(id, Some(algo)))
            }
            Command::Quote(ref quote) => self.quote(quote),
            Command::Pull(participant) => self.pull(participant, None),
            Command::PullByAlgo { participant, algo } => self.pull(participant, Some(algo)),
            Command::Release => self.release(),
            Command::Declare { state, on } => {
                self.emit(EventKind::Declared { state, on });
                Ok(())
            }
            _ => Err(Reject::NoQlp),
        }
    }

    /// An order that is merely malformed does not count as having reached its type's rule.
    fn reject(&mut self, id: Option<OrderId>, reason: Reject) {
        if ["O2", "C5", "C6", "C7", "D2", "Q18"].contains(&reason.rule()) {
            self.reach(reason.rule());
        }
        if matches!(reason, Reject::OffTick { .. })
            && self.case.instrument.ticks.liquidity_band().is_some()
        {
            self.reach("O3");
        }
        self.emit(EventKind::Rejected { id, reason });
    }

    pub(super) fn check_new(&mut self, order: &Order) -> Result<Date, Reject> {
        self.check_open(order.terms().accept_surplus)?;
        unless(order.id.as_quote().is_none(), Reject::ReservedId)?;
        unless(self.find(order.id).is_none(), Reject::DuplicateId)?;
        self.check_form(order)?;
        let last_day = self.check_validity(order)?;
        self.check_order(order)?;
        self.check_passive(order).map(|()| last_day)
    }

    pub(super) fn enter(&mut self, order: &Order) -> Result<(), Reject> {
        let last_day = self.check_new(order)?;
        self.reach("O1");
        if order.algo.is_some() || order.liquidity_provision {
            self.reach("O9");
        }
        self.emit(EventKind::Accepted(order.clone()));
        self.arrive(order.clone(), last_day, None);
        Ok(())
    }

    fn owned(&self, who: Participant, id: OrderId) -> Result<Held, Reject> {
        self.check_open(false)?;
        let held = self.find(id).ok_or(Reject::UnknownOrder)?;
        unless(held.order.participant == who, Reject::NotOwner).map(|()| held.clone())
    }

    /// O9
    fn withdraw(&mut self, id: OrderId, algo: Option<u32>) {
        if let Some(algo) = algo {
            self.reach("O9");
            self.emit(EventKind::Flagged { id, algo });
        }
        self.cancel(id, CancelReason::Requested);
    }

    /// Whether the live order with this id was triggered, or without one, today's last such stop.
    fn has_fired(&self, id: OrderId) -> bool {
        let is_live = self.find(id).is_some();
        let answer = self.events.iter().rev().find_map(|event| match event.kind {
            EventKind::Triggered(it) if it == id => Some(true),
            EventKind::Accepted(ref order) if order.id == id => {
                let terms = order.terms();
                let is_stop = terms.stop.or(terms.other_stop).is_some() || terms.trail.is_some();
                (is_live || is_stop).then_some(false)
            }
            EventKind::PhaseChanged(Phase::Closed) if !is_live => Some(false),
            _ => None,
        });
        answer == Some(true)
    }

    /// O5
    fn amend(&mut self, amendment: &Amendment, algo: Option<u32>) -> Result<(), Reject> {
        let old = match self.owned(amendment.participant, amendment.id) {
            Ok(_) | Err(Reject::UnknownOrder)
                if amendment.stop.is_some() && self.has_fired(amendment.id) =>
            {
                return Err(Reject::StopTriggered);
            }
            other => other?,
        };
        let (id, mut terms) = (amendment.id, old.order.terms().clone());
        if let Some(peak) = amendment.peak {
            *terms.peak.as_mut().ok_or(Reject::NothingToAmend)? = peak;
        }
        if let Some(stop) = amendment.stop {
            *terms.stop.as_mut().or(terms.other_stop.as_mut()).ok_or(Reject::NothingToAmend)? =
                stop;
        }
        let is_stop = terms.stop.is_some() || terms.trail.is_some();
        let mut new = old.order.clone();
        (new.quantity, new.limit) = (amendment.quantity, amendment.limit);
        new.set_terms(|old| *old = terms);
        if algo.is_some() {
            new.algo = algo;
        }
        self.check_form(&new)?;
        if let Some((who, side)) = id.as_quote() {
            let own = new.limit.price().ok_or(Reject::CrossedQuote)?;
            let other = self
                .find(OrderId::of_quote(who, side.opposite()))
                .and_then(|it| it.order.limit.price());
            unless(
                other.is_none_or(|it| sign(side) * (it.units() - own.units()) > 0),
                Reject::CrossedQuote,
            )?;
        }
        self.check_order(&new)?;

        self.reach("O5");
        let is_raised =
            new.quantity > old.order.quantity || new.terms().peak > old.order.terms().peak;
        if !is_stop && !is_raised && new.limit == old.order.limit {
            self.lower(new);
            return Ok(());
        }
        self.orders.retain(|held| held.order.id != id);
        if let Err(reason) = self.check_passive(&new) {
            self.reject(Some(id), reason);
            self.orders.push(old);
            self.cancel(id, CancelReason::ConditionFailed);
            return Ok(());
        }
        self.emit(EventKind::Amended {
            order: new.clone(),
            previous: old.order.quantity,
            keeps_priority: false,
        });
        let trailed = old.stop.filter(|_| new.terms().trail.is_some()).map(|(stop, _)| stop);
        self.arrive(new, old.last_day, trailed);
        Ok(())
    }

    fn lower(&mut self, order: Order) {
        let previous = self.held(order.id).order.quantity;
        self.emit(EventKind::Amended { order: order.clone(), previous, keeps_priority: true });
        let time = self.next_time();
        let held = self.held(order.id);
        held.shown = held.shown.min(full_peak(&order));
        held.stop = order.terms().other_stop.map(|stop| (stop.units(), time));
        held.order = order;
    }

    /// O8
    fn quote(&mut self, quote: &Quote) -> Result<(), Reject> {
        self.check_open(false)?;
        unless(
            !matches!(self.phase, Phase::TradeAtClose | Phase::PostTrading),
            Reject::TooLateInTheDay,
        )?;
        let mut sides = Vec::new();
        for (side, (size, price)) in [(Side::Buy, quote.bid), (Side::Sell, quote.ask)] {
            let id = OrderId::of_quote(quote.participant, side);
            let mut order = Order::new(id, quote.participant, side, size, Limit::At(price));
            (order.liquidity_provision, order.algo) = (true, quote.algo);
            self.check_form(&order)?;
            sides.push(order);
        }
        unless(quote.bid.1 < quote.ask.1, Reject::CrossedQuote)?;
        self.reach("O8");
        for new in sides.clone() {
            match self.find(new.id).map(|old| &old.order) {
                Some(old) if old.limit == new.limit && old.quantity >= new.quantity => {
                    sides.retain(|side| side.id != new.id);
                    self.lower(new);
                }
                Some(_) => self.cancel(new.id, CancelReason::Replaced),
                None => {}
            }
        }
        for order in sides {
            self.emit(EventKind::Accepted(order.clone()));
            self.arrive(order, self.day, None);
        }
        Ok(())
    }

    fn pull(&mut self, who: Participant, algo: Option<u32>) -> Result<(), Reject> {
        self.check_open(false)?;
        let mut ids = Side::BOTH.map(|side| OrderId::of_quote(who, side)).to_vec();
        ids.retain(|id| self.find(*id).is_some());
        unless(!ids.is_empty(), Reject::UnknownOrder)?;
        ids.into_iter().for_each(|id| self.withdraw(id, algo));
        Ok(())
    }
}
