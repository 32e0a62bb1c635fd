//! The last stop before the venue: it holds a desk to its limits, and carries out one-sided quotes.
//!
//! It knows the orders and positions as the venue has them, so fills that the desk has yet to hear of count.

use parkett_engine::{
    Amendment, Command, Limit, Order, OrderId, Participant, Quantity, Quote, Replica, Side,
};

/// An order that was held back, and the limit that it could have broken.
#[derive(Clone, Copy)]
pub(super) struct Breach {
    pub id: OrderId,
    pub limit: &'static str,
}

pub(super) struct Gateway<'a> {
    pub participant: Participant,
    /// The id of the order that stands for a quote with one side.
    pub lone: OrderId,
    pub orders: &'a Replica,
}

impl Gateway<'_> {
    /// The order that would take the position beyond `furthest`, if all open orders on its side
    /// filled. One that adds nothing to what is open always passes.
    pub fn oversized(
        &self,
        command: &Command,
        position: i128,
        furthest: impl Fn(Side) -> Option<i128>,
    ) -> Option<OrderId> {
        let is_quote = matches!(command, Command::Quote(_));
        let quote_side =
            |side: Side, size| Some((OrderId::of_quote(self.participant, side), side, size));
        let wanted = match command {
            Command::Enter(order) => [Some((order.id, order.side, order.quantity)), None],
            Command::Amend(it) => {
                [Some((it.id, self.orders.order(it.id)?.order.side, it.quantity)), None]
            }
            Command::Quote(it) => {
                [quote_side(Side::Buy, it.bid.0), quote_side(Side::Sell, it.ask.0)]
            }
            _ => return None,
        };
        let breaks = |&(id, side, quantity): &(OrderId, Side, Quantity)| {
            let Some(furthest) = furthest(side) else { return false };
            let (mut kept, mut replaced, quantity) = (0, 0, i128::from(quantity.0));
            for order in self.orders.orders().map(|live| &live.order).filter(|it| it.side == side) {
                let goes = order.id == id || is_quote && order.id == self.lone;
                *(if goes { &mut replaced } else { &mut kept }) += i128::from(order.quantity.0);
            }
            quantity > replaced
                && kept + quantity + if side == Side::Buy { position } else { -position } > furthest
        };
        wanted.into_iter().flatten().find(breaks).map(|(id, ..)| id)
    }

    /// What must go before the command, so that a desk never has two quotes.
    pub fn preparation(&self, command: &Command) -> Option<Command> {
        let Command::Quote(quote) = command else { return None };
        let (standing, wanted) = (self.orders.order(self.lone), lone_side(quote));
        match (standing, wanted) {
            _ if quote.bid.0.is_zero() && quote.ask.0.is_zero() => None,
            (Some(live), _) if wanted != Some(live.order.side) => Some(self.cancel_lone()),
            (None, Some(_)) => {
                let is_live =
                    |side| self.orders.order(OrderId::of_quote(self.participant, side)).is_some();
                Side::BOTH.into_iter().any(is_live).then_some(Command::Pull(self.participant))
            }
            _ => None,
        }
    }

    /// The command as the venue takes it.
    pub fn translated(&self, command: Command) -> Command {
        let (participant, has_lone) = (self.participant, || self.orders.order(self.lone).is_some());
        match command {
            Command::Quote(ref quote) => match lone_side(quote) {
                Some(side) => {
                    let (size, price) = if side == Side::Buy { quote.bid } else { quote.ask };
                    if has_lone() {
                        return Command::Amend(Amendment::new(
                            self.lone,
                            participant,
                            size,
                            Limit::At(price),
                        ));
                    }
                    let mut order =
                        Order::new(self.lone, participant, side, size, Limit::At(price));
                    order.liquidity_provision = true;
                    Command::Enter(order)
                }
                None if quote.bid.0.is_zero() => self.translated(Command::Pull(participant)),
                None => command,
            },
            Command::Pull(_) if has_lone() => self.cancel_lone(),
            _ => command,
        }
    }

    fn cancel_lone(&self) -> Command {
        Command::Cancel { participant: self.participant, id: self.lone }
    }
}

fn lone_side(quote: &Quote) -> Option<Side> {
    match (quote.bid.0.is_zero(), quote.ask.0.is_zero()) {
        (false, true) => Some(Side::Buy),
        (true, false) => Some(Side::Sell),
        _ => None,
    }
}
