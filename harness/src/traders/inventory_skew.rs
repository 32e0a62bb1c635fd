//! The built-in sponsor: a quote around the market, leaning against its position.

use super::{fraction, in_lots, to_float, to_price};
use crate::score::Duties;
use crate::tally::Tally;
use parkett_engine::{
    Command, Distance, Indication, Instrument, OrderId, Participant, Phase, Price, Quantity, Quote,
    Side, Time, Venue,
};
use parkett_scenarios::{Names, Quoting, Setup};

/// The default spread, as a share of the maximum: inside the 75 % that earns an A (S15).
const SHARE_OF_MAXIMUM_SPREAD: f64 = 0.7;
/// The default size, in minimum sizes: a fill of half of it leaves the quote valid (S6).
const MINIMUM_SIZES: u64 = 2;
/// A quote is left alone while it is this share of the spread from where it should be.
const TOLERANCE: f64 = 0.1;

pub(crate) struct InventorySkew<'a> {
    /// Its place among the scenario's sponsors.
    sponsor: usize,
    participant: Participant,
    quoting: &'a Quoting,
    instrument: &'a Instrument,
    next_look: Option<Time>,
}

impl<'a> InventorySkew<'a> {
    pub fn new(setup: &'a Setup, place: usize, names: &mut Names) -> Option<Self> {
        let sponsor = &setup.sponsors[place];
        Some(Self {
            sponsor: place,
            quoting: sponsor.quoting.as_ref()?,
            participant: names.participant(&sponsor.participant),
            instrument: &setup.listings[sponsor.listing].instrument,
            next_look: None,
        })
    }

    pub fn next_time(&self) -> Option<Time> {
        self.next_look
    }

    /// Something happened, and the sponsor looks at the market after its reaction time.
    pub fn notice(&mut self, now: Time) {
        self.next_look.get_or_insert(now + self.quoting.reaction);
    }

    pub fn act(&mut self, venue: &Venue, tally: &Tally<'_>) -> Option<Command> {
        self.next_look = None;
        let phase = venue.phase();
        if !(phase.is_call() || matches!(phase, Phase::PreTrading | Phase::Continuous)) {
            return None;
        }
        let scorer = tally.scorer(self.sponsor);
        if !scorer.holds_mandate() {
            return None;
        }
        let duties = scorer.duties();
        let size = self.quoting.size.map_or(MINIMUM_SIZES * duties.minimum_size.0, |size| size.0);
        let size = in_lots(size, self.instrument.lot);
        let lean = (self.quoting.skew * scorer.position() as f64 / size.0 as f64).clamp(-1.0, 1.0);
        let (bid, ask) = self.prices(self.anchor(venue), lean, duties);

        let standing = Side::BOTH.map(|side| self.own(venue, side));
        let slack = TOLERANCE * (to_float(ask) - to_float(bid));
        let is_good = |standing: Option<(Price, Quantity)>, target: Price| {
            standing.is_some_and(|(price, open)| {
                open == size && (to_float(price) - to_float(target)).abs() <= slack
            })
        };
        let is_current = is_good(standing[0], bid) && is_good(standing[1], ask);
        let is_same = standing == [Some((bid, size)), Some((ask, size))];
        let keep = is_same || (is_current && scorer.is_quoting_validly());
        (bid < ask && !keep)
            .then(|| Command::Quote(Quote::new(self.participant, (size, bid), (size, ask))))
    }

    /// The last price, moved inside the others' spread. Only where their limits cross does the
    /// indicative price count: otherwise it may be the sponsor's own limit, and it would chase that.
    fn anchor(&self, venue: &Venue) -> Price {
        let [bid, ask] = Side::BOTH.map(|side| {
            let own = self.own(venue, side);
            venue.depth(side).find(|level| Some(*level) != own).map(|(price, _)| price)
        });
        match (bid, ask, venue.indication()) {
            (Some(bid), Some(ask), Some(Indication::Crossed(it))) if ask <= bid => {
                it.price.clamp(ask, bid)
            }
            _ => {
                let last = venue.reference_price();
                let last = bid.map_or(last, |bid| last.max(bid));
                ask.map_or(last, |ask| last.min(ask))
            }
        }
    }

    /// At full lean one side stands at the anchor. Both are rounded inwards, to keep the spread.
    fn prices(&self, anchor: Price, lean: f64, duties: Duties) -> (Price, Price) {
        let (spread, scale) = match self.quoting.spread {
            Some(spread) => (spread, 1.0),
            None => (duties.maximum_spread, SHARE_OF_MAXIMUM_SPREAD),
        };
        let below = (1.0 + lean) / 2.0;
        let (bid, ask) = match spread {
            Distance::Amount(amount) => {
                let bid = to_float(anchor) - below * scale * to_float(amount);
                (bid, bid + scale * to_float(amount))
            }
            Distance::Percent(percent) => {
                let bid = to_float(anchor) / (1.0 + below * scale * fraction(percent));
                (bid, bid * (1.0 + scale * fraction(percent)))
            }
        };
        let ticks = &self.instrument.ticks;
        let (bid, ask) = (ticks.round_up(to_price(bid)), ticks.round_down(to_price(ask)));
        if bid < ask {
            return (bid, ask);
        }
        // A spread under two ticks becomes the one tick that holds the anchor.
        let bid = ticks.round_down(anchor);
        (bid, ticks.round_up(Price::from_units(bid.units() + 1)))
    }

    fn own(&self, venue: &Venue, side: Side) -> Option<(Price, Quantity)> {
        let order = venue.order(OrderId::of_quote(self.participant, side))?.order;
        Some((order.limit.price()?, order.quantity))
    }
}
