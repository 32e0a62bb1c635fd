//! A desk's own log of quotes, fills and phases, read one row at a time.

use crate::reference::offer;
use crate::script::{Clock, phase};
use crate::table::{Column, Table};
use crate::{Fault, Files, InputError, Keyword, Setup};
use parkett_engine::{MarketState, Phase, Price, Quantity, Side, Time};

const COLUMNS: &[Column] = &[
    Column::text("time"),
    Column::text("date").optional(),
    Column::text("event"),
    Column::number("bid"),
    Column::number("bid_size"),
    Column::number("ask"),
    Column::number("ask_size"),
    Column::text("side").optional(),
    Column::number("price").optional(),
    Column::number("quantity").optional(),
    Column::text("detail"),
    Column::text("order").optional(),
    Column::text("lp").optional(),
];
const EVENT: usize = 2;
const BID: usize = 3;
const ASK: usize = 5;
const SIDE: usize = 7;
const PRICE: usize = 8;
const QUANTITY: usize = 9;
const DETAIL: usize = 10;
const ORDER: usize = 11;
const FLAG: usize = 12;

#[derive(Clone, Debug)]
pub enum Entry {
    /// With the last price by then, if the row has one.
    Phase(Phase, Option<Price>),
    /// The day's closing price.
    Close(Price),
    /// The bid and the ask that now stand.
    Quote([Option<(Quantity, Price)>; 2]),
    Fill(Fill),
    /// Between others.
    Trade {
        quantity: Quantity,
        price: Price,
        /// S10: whether the buyer is the seller.
        is_with_itself: bool,
    },
    Declared(MarketState, bool),
}

/// The desk's part in a trade.
#[derive(Clone, Debug)]
pub struct Fill {
    pub side: Side,
    pub quantity: Quantity,
    pub price: Price,
    pub liquidity: Option<Liquidity>,
    /// `quote`, or the id of another order, if the log says.
    pub order: Option<String>,
    /// S10: whether that order has the liquidity provision flag.
    pub is_flagged: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Flag(bool);

impl Keyword for Flag {
    const WHAT: &str = "flag";
    const WORDS: &[(&str, Self)] = &[
        ("yes", Self(true)),
        ("no", Self(false)),
        ("true", Self(true)),
        ("false", Self(false)),
        ("1", Self(true)),
        ("0", Self(false)),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Liquidity {
    Passive,
    Aggressive,
    Auction,
    /// One side of a trade with itself. The other side's row follows or goes before.
    Own,
}

impl Keyword for Liquidity {
    const WHAT: &str = "kind of fill";
    const WORDS: &[(&str, Self)] = &[
        ("passive", Self::Passive),
        ("aggressive", Self::Aggressive),
        ("auction", Self::Auction),
        ("self", Self::Own),
    ];
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Phase,
    Quote,
    Pull,
    Fill,
    Trade,
    Close,
    Declared(MarketState),
}

impl Keyword for Kind {
    const WHAT: &str = "event";
    const WORDS: &[(&str, Self)] = &[
        ("phase", Self::Phase),
        ("quote", Self::Quote),
        ("pull", Self::Pull),
        ("fill", Self::Fill),
        ("trade", Self::Trade),
        ("close", Self::Close),
        ("stress", Self::Declared(MarketState::Stress)),
        ("exceptional", Self::Declared(MarketState::Exceptional)),
        ("fast", Self::Declared(MarketState::Fast)),
        ("fdax", Self::Declared(MarketState::Fdax)),
        ("fdax-day", Self::Declared(MarketState::FdaxDay)),
    ];
}

pub struct DeskLog {
    pub table: Table,
    clock: Clock,
}

impl DeskLog {
    /// Times without a date are on the day in their file's name, or else on the first of `setup`.
    pub fn open(files: &Files, setup: &Setup) -> Result<Self, InputError> {
        let clock = Clock::unbounded(setup.first_day()).in_zone(setup.time_zone.as_deref());
        Ok(Self { table: Table::open_all(files, COLUMNS, &clock)?, clock })
    }

    /// The next entry, unless the file has ended.
    pub fn read(&mut self) -> Result<Option<(Time, Entry)>, InputError> {
        if !self.table.next_row()? {
            return Ok(None);
        }
        self.read_row().map(Some).map_err(|fault| self.table.error(fault))
    }

    fn read_row(&mut self) -> Result<(Time, Entry), Fault> {
        let table = &self.table;
        let time = table.time(&mut self.clock)?;
        let traded =
            || in_range(table.quantity(table.need(QUANTITY)?)?, table.price(table.need(PRICE)?)?);
        let price = |cell: &str| in_range(Quantity(1), table.price(cell)?).map(|(_, price)| price);
        let entry = match Kind::from_word(table.need(EVENT)?)? {
            Kind::Phase => Entry::Phase(
                phase(table.need(DETAIL)?)?,
                table.need(PRICE).ok().map(price).transpose()?,
            ),
            Kind::Close => Entry::Close(price(table.need(PRICE)?)?),
            Kind::Quote => Entry::Quote([self.side(BID)?, self.side(ASK)?]),
            Kind::Pull => Entry::Quote([None, None]),
            Kind::Fill => {
                let (side, (quantity, price)) = (Side::from_word(table.need(SIDE)?)?, traded()?);
                let liquidity = table.need(DETAIL).ok().map(Liquidity::from_word).transpose()?;
                let flag = table.need(FLAG).ok().map(Flag::from_word).transpose()?;
                let (order, is_flagged) =
                    (table.need(ORDER).ok().map(Into::into), flag != Some(Flag(false)));
                Entry::Fill(Fill { side, quantity, price, liquidity, order, is_flagged })
            }
            Kind::Trade => {
                let is_with_itself = table.cell(DETAIL).eq_ignore_ascii_case("self");
                traded().map(|(quantity, price)| Entry::Trade {
                    quantity,
                    price,
                    is_with_itself,
                })?
            }
            Kind::Declared(state) => Entry::Declared(state, bool::from_word(table.need(DETAIL)?)?),
        };
        Ok((time, entry))
    }

    /// A side without a price, or with a size of zero, does not stand.
    fn side(&self, price: usize) -> Result<Option<(Quantity, Price)>, Fault> {
        let Some(offer) = offer(&self.table, "", self.table.cell(price))? else { return Ok(None) };
        let size = self.table.quantity(self.table.need(price + 1)?)?;
        (!size.is_zero()).then(|| in_range(size, offer.price)).transpose()
    }
}

fn in_range(quantity: Quantity, price: Price) -> Result<(Quantity, Price), Fault> {
    if quantity.is_zero() || quantity > Quantity::MAX || price.units() <= 0 || price > Price::MAX {
        return Err(Fault::new(
            "a quantity is from 1 to a trillion, and a price above zero and at most a billion",
        ));
    }
    Ok((quantity, price))
}
