//! How large a position the limits on exposure allow. A desk and its gateway reckon alike.

use parkett_engine::{Instrument, Money, Price, Quantity, Side};
use parkett_scenarios::ExposureLimits;

/// What one desk has at risk.
#[derive(Clone, Copy)]
pub(crate) struct Stake {
    /// The long and the short position that it would have if all its orders on that side filled.
    reach: [i128; 2],
    /// Of one share, in units of money.
    value: i128,
}

impl Stake {
    /// `open` has the shares of its orders on each side.
    pub fn new(position: i128, open: [i128; 2], price: Price, instrument: &Instrument) -> Self {
        let reach = [open[0] + position, open[1] - position];
        Self { reach, value: instrument.in_money(price * Quantity(1)).units().max(1) }
    }

    fn gross(self) -> i128 {
        self.reach[0].max(self.reach[1]) * self.value
    }
}

/// The sum over a participant's desks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stakes {
    gross: i128,
    net: [i128; 2],
}

impl FromIterator<Stake> for Stakes {
    fn from_iter<T: IntoIterator<Item = Stake>>(stakes: T) -> Self {
        stakes.into_iter().fold(Self::default(), |sum, it| Self {
            gross: sum.gross + it.gross(),
            net: [0, 1].map(|side| sum.net[side] + it.reach[side] * it.value),
        })
    }
}

impl Stakes {
    /// The furthest that the position of `own`, which is one of them, may go on a side. It is below
    /// zero where the desk must keep a hedge.
    pub fn furthest(self, own: Stake, side: Side, limits: ExposureLimits) -> Option<i128> {
        let side = side as usize;
        let shares = |limit: Money, others: i128| (limit.units() - others).div_euclid(own.value);
        let gross = limits.gross.map(|it| shares(it, self.gross - own.gross()).max(0));
        let net = limits.net.map(|it| shares(it, self.net[side] - own.reach[side] * own.value));
        gross.into_iter().chain(net).min()
    }
}
