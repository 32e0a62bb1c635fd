//! What a venue knows about the security it trades.

use crate::error::require;
use crate::{Distance, Money, Percent, Price, Quantity, SetupError, Ticks};
use serde::{Deserialize, Serialize};

/// V7: the dynamic corridor, the static one and the three expansions of each class, in basis points.
const CORRIDOR_CLASSES: [[i32; 5]; 7] = [
    [50, 100, 100, 200, 300],
    [100, 200, 200, 300, 500],
    [150, 300, 300, 500, 1000],
    [200, 400, 300, 500, 1000],
    [300, 600, 500, 1000, 1500],
    [400, 800, 500, 1000, 1500],
    [500, 1000, 1000, 1500, 2000],
];

/// The kinds of security that the rules tell apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Security {
    /// A share, a fund or anything else without rules of its own.
    #[default]
    Plain,
    /// Q16: a bond. Its quantity is the nominal, and its price a percentage of that.
    Bond,
    /// Q16: a bond that is quoted by the piece.
    BondByPiece,
    /// Q14: a securitised derivative.
    Derivative,
}

/// The trading parameters of one security.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Instrument {
    /// The last price before the first day.
    pub reference_price: Price,
    /// O3: the prices that a limit may have.
    pub ticks: Ticks,
    /// O2: every quantity is a multiple of this.
    pub lot: Quantity,
    /// O2: the most that one order may have.
    pub maximum_quantity: Option<Quantity>,
    /// O2: the most that one order may be worth, at its limit or else at the last price.
    pub maximum_value: Option<Money>,
    /// V1: the corridor around the last price.
    pub dynamic_corridor: Option<Distance>,
    /// V1: the corridor around the last auction price.
    pub static_corridor: Option<Distance>,
    /// V7: the wider corridors that an interruption runs through.
    pub corridor_expansion: Vec<Distance>,
    /// What kind of security it is.
    pub security: Security,
    /// Q3: how far a QLP may stand outside the reference quote.
    pub permitted_deviation: Option<Distance>,
    /// Q18: the market maker's maximum spread, for a fund in Stuttgart's segment ETF Best-X.
    #[serde(default)]
    pub best_x_spread: Option<Percent>,
}

impl Instrument {
    /// An instrument with a tick of 0.01, a lot of 1 and no corridors.
    pub fn new(reference_price: Price) -> Self {
        Self {
            reference_price,
            ticks: Ticks::default(),
            lot: Quantity(1),
            maximum_quantity: None,
            maximum_value: None,
            dynamic_corridor: None,
            static_corridor: None,
            corridor_expansion: Vec::new(),
            security: Security::Plain,
            permitted_deviation: None,
            best_x_spread: None,
        }
    }

    /// The money that `amount`, a sum of prices times quantities, stands for.
    #[doc(hidden)]
    #[inline]
    pub fn in_money(&self, amount: Money) -> Money {
        // Apart, or the slow division is done for every security.
        #[inline(never)]
        fn percent_of(amount: Money) -> Money {
            Money::from_units(amount.units() / 100)
        }
        if self.security == Security::Bond { percent_of(amount) } else { amount }
    }

    /// V7: sets all corridors to those of a published class from 1 to 7.
    pub fn set_corridor_class(&mut self, class: u8) -> Result<(), SetupError> {
        require((1..=7).contains(&class), "corridor_class", "must be from 1 to 7")?;
        let [dynamic, fixed, expansion @ ..] = CORRIDOR_CLASSES[usize::from(class) - 1]
            .map(|points| Distance::Percent(Percent::from_basis_points(points)));
        self.dynamic_corridor = Some(dynamic);
        self.static_corridor = Some(fixed);
        self.corridor_expansion = expansion.to_vec();
        Ok(())
    }

    /// Names the first setting that a venue cannot run with.
    pub fn validate(&self) -> Result<(), SetupError> {
        let (price, lot) = (self.reference_price, self.lot);
        require(
            price.is_in_range(),
            "reference_price",
            "must be above zero and at most a billion",
        )?;
        require(!lot.is_zero() && lot <= Quantity::MAX, "lot", "must be from 1 to a trillion")?;
        for (setting, corridors) in [
            ("dynamic_corridor", self.dynamic_corridor.as_slice()),
            ("static_corridor", self.static_corridor.as_slice()),
            ("permitted_deviation", self.permitted_deviation.as_slice()),
            ("best_x_spread", self.best_x_spread.map(Distance::Percent).as_slice()),
            ("corridor_expansion", &self.corridor_expansion),
        ] {
            let in_range = corridors.iter().all(|corridor| corridor.is_in_range());
            require(in_range, setting, "must be above zero, and at most 1000% or a billion")?;
        }
        require(self.corridor_expansion.len() <= 10, "corridor_expansion", "has at most 10 steps")
    }
}
