//! What a QLP and a reference market do in a generated case.

use super::plan::Offset;
use crate::model::Qlp;
use parkett_engine::{
    Command, Frame, Instrument, Limit, MarketState, Offer, Order, OrderId, Participant, Price,
    QlpIndication, Quantity, Side, TwoWay,
};
use proptest::prelude::*;

/// The QLP of a generated case. It also sends orders, and now and then a quote.
pub const QLP: Participant = Participant(2);

#[derive(Clone, Copy, Debug)]
pub(super) struct QlpAction {
    kind: u8,
    bid: Offset,
    width: Offset,
    lots: [Option<u64>; 2],
    /// Picks a rarer variant.
    twist: u8,
}

pub(super) fn actions() -> impl Strategy<Value = QlpAction> {
    let lots = || prop::option::weighted(0.7, 0..4_u64);
    (0..10_u8, -4..=2_i64, 0..=6_i64, [lots(), lots()], 0..20_u8)
        .prop_map(|(kind, bid, width, lots, twist)| QlpAction { kind, bid, width, lots, twist })
}

impl QlpAction {
    /// Most frames keep to the standing indication. In ETF Best-X most indications keep to the
    /// market maker's quote, and one is soon made where there is none.
    pub fn command(
        self,
        state: &Qlp<'_>,
        instrument: &Instrument,
        step: usize,
        price: impl Fn(Offset) -> Price,
    ) -> Command {
        let Self { kind, bid, width, lots, twist } = self;
        let (standing, reference, lot) = (state.indication, state.reference, instrument.lot);
        let keeps_to_best_x = instrument.best_x_spread.is_some() && twist % 5 != 4;
        let needs_quote = keeps_to_best_x && (reference.bid.is_none() || reference.is_exception());
        let offer = |side: usize, price: Price| Offer {
            price,
            size: lots[side].map(|it| Quantity(it * lot.0)),
        };
        let width = if twist == 18 { -1 } else { width };
        let mut quote =
            TwoWay { bid: Some(offer(0, price(bid))), ask: Some(offer(1, price(bid + width))) };
        match (kind, twist) {
            (0..=3, 10) => quote.bid = None,
            (0..=3, 11) => quote.ask = None,
            (0..=3, 12) => quote = TwoWay::default(),
            _ => {}
        }
        match kind {
            _ if needs_quote => Command::Reference(quote),
            0 if twist < 2 => Command::Declare { state: MarketState::Exceptional, on: twist == 0 },
            0 if twist == 2 => {
                let zero = Some(offer(0, Price::from_units(0)));
                Command::Reference(TwoWay { bid: zero, ask: zero })
            }
            0 if twist < 10 => {
                let (bid, ask) =
                    (Some(offer(0, price(bid - 3))), Some(offer(1, price(bid + width + 4))));
                Command::Reference(TwoWay { bid, ask })
            }
            0 => Command::Reference(quote),
            _ if kind <= 2 || (standing == TwoWay::default() && twist > 0) => {
                let quote = if keeps_to_best_x && twist != 12 { reference } else { quote };
                let mut indication = QlpIndication::new(QLP, quote);
                indication.arranged = twist < 6;
                Command::Indicate(Box::new(indication))
            }
            _ => {
                let own = [price(bid), price(bid + width)];
                let side = |side: Side| {
                    let kept = standing.side(side).filter(|_| twist < 15).map(|it| it.price);
                    offer(side as usize, kept.unwrap_or(own[side as usize]))
                };
                let mut frame = Frame::new(QLP, side(Side::Buy), side(Side::Sell));
                (frame.by_time, frame.arranged, frame.consent) =
                    (twist % 4 == 1, twist % 8 == 2, twist % 3 != 0);
                let third_party = |number: usize| {
                    let id =
                        OrderId((1000 + step + 1000 * number * usize::from(twist != 4)) as u64);
                    let mut order = Order::new(
                        id,
                        Participant(8),
                        Side::BOTH[(step + number) % 2],
                        lot,
                        Limit::At(own[number]),
                    );
                    order.set_terms(|terms| terms.other_stop = (twist == 5).then_some(own[0]));
                    order
                };
                frame.orders = (0..usize::from(kind.saturating_sub(7))).map(third_party).collect();
                Command::Frame(Box::new(frame))
            }
        }
    }
}
