//! A scenario with every default filled in. Journals store it as JSON, so a new field needs a
//! serde default.

use crate::{Flow, Keyword, Names, Qlp, Quoting, Trader};
use parkett_engine::{
    Date, Distance, Instrument, Money, Percent, Quantity, Rules, Security, Time, TimeOfDay, Window,
};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The participant who leads Stuttgart's auctions.
pub const QLP: &str = "qlp";
pub const MAX_DAYS: u32 = 10_000;
pub const MAX_INSTRUMENTS: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub title: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lesson: Option<LessonText>,
    pub market: Market,
    pub seed: u64,
    /// These two include the warm-up.
    pub start: Date,
    pub days: u32,
    /// The first so many days are traded and not scored.
    #[serde(default)]
    pub warm_up_days: u32,
    pub rules: Rules,
    pub listings: Vec<Listing>,
    /// With the market makers that are no sponsors.
    pub sponsors: Vec<Sponsor>,
    #[serde(default)]
    pub traders: Vec<Trader>,
    pub fees: FeeRates,
    /// The exchange's, to which times with an offset are converted. None is Europe/Berlin.
    #[serde(default)]
    pub time_zone: Option<String>,
    /// Whether the events come from a desk's log that lacks the others' trades.
    #[serde(skip)]
    pub has_own_trades_only: bool,
}

/// What makes a scenario a lesson.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LessonText {
    pub story: Option<String>,
    pub question: Option<String>,
    pub answer: Option<String>,
}

/// S11
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FeeRates {
    pub rate: Percent,
    /// For each order or quote side that trades on a day.
    pub minimum: Money,
    /// A year, on the value of a long and of a short position at each close.
    #[serde(default)]
    pub financing: Option<Percent>,
    #[serde(default)]
    pub borrowing: Option<Percent>,
}

/// S25: in shares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OrderToTradeLimits {
    pub allowance: u64,
    pub sponsor_allowance: u64,
    pub factor: u64,
}

impl Setup {
    /// Those who are scored in an instrument: its sponsors, market makers and traders, and its QLP.
    pub fn scored(&self, listing: usize) -> impl Iterator<Item = &str> {
        let sponsors = self.sponsors.iter().filter(move |it| it.listing == listing);
        let traders = self.traders.iter().filter(move |it| it.listing == listing);
        let names = sponsors.map(|it| &*it.participant).chain(traders.map(|it| &*it.participant));
        names.chain((self.market == Market::Stuttgart).then_some(QLP))
    }

    /// An instrument's first names: those who are scored. So their numbers do not depend on who else
    /// turns up, even if two names have one hash.
    pub fn names(&self, listing: usize) -> Names {
        let mut names = Names::default();
        for name in self.scored(listing) {
            names.participant(name);
        }
        names
    }

    /// The [`names`](Self::names) of each instrument.
    pub fn all_names(&self) -> Vec<Names> {
        (0..self.listings.len()).map(|listing| self.names(listing)).collect()
    }

    /// The label of an instrument's amounts. It is empty where a foreign record does not say.
    pub fn currency(&self, listing: usize) -> &str {
        self.listings[listing].currency.as_deref().unwrap_or(match self.time_zone.as_deref() {
            None | Some("Europe/Berlin") => "EUR",
            Some("America/New_York" | "America/Chicago") => "USD",
            Some(_) => "",
        })
    }

    /// The rules that an instrument is traded by.
    pub fn rules_of(&self, listing: usize) -> &Rules {
        self.listings[listing].rules.as_ref().unwrap_or(&self.rules)
    }

    pub fn first_day(&self) -> Date {
        self.rules.calendar().on_or_after(self.start)
    }

    pub fn first_scored_day(&self) -> Date {
        (0..self.warm_up_days).fold(self.first_day(), |day, _| self.rules.calendar().after(day))
    }

    pub fn last_day(&self) -> Date {
        (1..self.days).fold(self.first_day(), |day, _| self.rules.calendar().after(day))
    }

    /// For a setup that no scenario file has vouched for, such as a journal's.
    pub fn validate(&self) -> Result<(), String> {
        let in_range = |listing: &Listing| {
            (1..=4).contains(&listing.liquidity_class)
                && (listing.rules.as_ref()).is_none_or(|it| {
                    it.validate().is_ok() && it.calendar() == self.rules.calendar()
                })
                && listing.maximum_spread.is_none_or(Distance::is_in_range)
                && listing
                    .issuer_requirements
                    .and_then(|it| it.maximum_spread)
                    .is_none_or(Distance::is_in_range)
                && listing.listed_duties.is_none_or(|(_, spread)| spread.is_in_range())
        };
        let holds = (1..=MAX_DAYS).contains(&self.days)
            && (1..=MAX_INSTRUMENTS).contains(&self.listings.len())
            && self.listings.iter().all(in_range)
            && self.warm_up_days < self.days
            && [Some(self.fees.rate), self.fees.financing, self.fees.borrowing]
                .into_iter()
                .flatten()
                .all(|rate| (0..=Percent::UNITS).contains(&rate.units()))
            && self.traders.iter().all(|trader| trader.listing < self.listings.len())
            && self.sponsors.iter().all(|sponsor| sponsor.listing < self.listings.len());
        if !holds {
            return Err("its scenario is outside Parkett's limits".into());
        }
        let mut instruments = self.listings.iter().map(|listing| listing.instrument.validate());
        instruments
            .try_for_each(|valid| valid)
            .and(self.rules.validate())
            .map_err(|it| it.to_string())
    }

    /// The times that a command may have.
    pub fn span(&self) -> RangeInclusive<Time> {
        self.start.at(TimeOfDay::MIDNIGHT)..=self.last_day().at(TimeOfDay::LAST)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Market {
    Xetra,
    XetraT7,
    Stuttgart,
}

impl Keyword for Market {
    const WHAT: &str = "market";
    const WORDS: &[(&str, Self)] =
        &[("xetra", Self::Xetra), ("xetra-t7", Self::XetraT7), ("stuttgart", Self::Stuttgart)];
}

/// An instrument, with what the engine need not know about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub symbol: String,
    pub instrument: Instrument,
    pub kind: Kind,
    pub liquidity_class: u8,
    /// S4: in place of the edition's.
    pub minimum_size: Option<Quantity>,
    pub maximum_spread: Option<Distance>,
    /// The instrument file's size and spread. They hold for a week if it gave a class too.
    pub listed_duties: Option<(Quantity, Distance)>,
    pub has_listed_class: bool,
    /// S23: whether each month's review sets the next month's class.
    pub review_class: bool,
    /// S20: whether it is a liquid instrument under MiFID II.
    pub liquid: bool,
    pub issuer: Option<String>,
    pub order_to_trade: OrderToTradeLimits,
    pub flow: Option<Flow>,
    /// In Stuttgart, unless indications and frames come from the script.
    pub qlp: Option<Qlp>,
    pub segment: Option<Segment>,
    /// In place of the setup's, for an instrument that has its own times.
    #[serde(default)]
    pub rules: Option<Rules>,
    /// S19: what its issuer asks of a sponsor, beyond the exchange.
    #[serde(default)]
    pub issuer_requirements: Option<IssuerRequirements>,
    /// What was inferred from its data, and what was left out. Each is a sentence.
    #[serde(default)]
    pub notes: Vec<String>,
    /// Whether all orders come from a script or a strategy. Elsewhere one name may stand for many.
    #[serde(default)]
    pub is_scripted: bool,
    /// Q19: when a fund's QLP is exempt from its duties.
    #[serde(default)]
    pub qlp_exempt: Vec<OffHours>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
}

/// Each is the exchange's unless it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IssuerRequirements {
    pub minimum_size: Option<Quantity>,
    pub maximum_spread: Option<Distance>,
    pub presence: Option<Percent>,
    pub auctions: Option<Percent>,
    pub opening_auctions: Option<Percent>,
    pub interruptions: Option<Percent>,
}

impl Listing {
    /// The part of a trading day that its data covers. It is not scored on a day without any.
    pub fn session(&self, day: Date) -> Option<Window> {
        match &self.rules {
            Some(Rules::Xetra(rules)) => rules.session(day),
            _ => Some(Window::WHOLE_DAY),
        }
    }
}

/// The trading before and after Stuttgart's main hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum OffHours {
    Early,
    Late,
}

impl Keyword for OffHours {
    const WHAT: &str = "part of the day";
    const WORDS: &[(&str, Self)] = &[("early", Self::Early), ("late", Self::Late)];
}

/// A part of the Stuttgart exchange with duties of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Segment {
    /// Q17
    BondX { federal: bool },
    /// Q18: the market maker's maximum spread and least size.
    BestX { spread: Percent, euros: u64 },
}

/// The distinctions that the rules and duties make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// A domestic share outside the Quotation Board, or a foreign one in the Prime Standard.
    Share,
    /// Any other foreign share outside the Quotation Board.
    ForeignShare,
    QuotationBoardShare,
    ForeignQuotationBoardShare,
    Etf,
    Etp,
    Bond,
    BondByPiece,
    Derivative,
}

impl Kind {
    pub fn is_share(self) -> bool {
        matches!(
            self,
            Self::Share
                | Self::ForeignShare
                | Self::QuotationBoardShare
                | Self::ForeignQuotationBoardShare
        )
    }

    pub fn security(self) -> Security {
        match self {
            Self::Bond => Security::Bond,
            Self::BondByPiece => Security::BondByPiece,
            Self::Derivative => Security::Derivative,
            _ => Security::Plain,
        }
    }
}

impl Keyword for Kind {
    const WHAT: &str = "kind";
    const WORDS: &[(&str, Self)] = &[
        ("share", Self::Share),
        ("foreign-share", Self::ForeignShare),
        ("quotation-board-share", Self::QuotationBoardShare),
        ("foreign-quotation-board-share", Self::ForeignQuotationBoardShare),
        ("etf", Self::Etf),
        ("etp", Self::Etp),
        ("bond", Self::Bond),
        ("bond-by-piece", Self::BondByPiece),
        ("derivative", Self::Derivative),
    ];
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sponsor {
    pub participant: String,
    /// Its instrument's place in [`Setup::listings`].
    pub listing: usize,
    /// False for a Regulated Market Maker that is no Designated Sponsor.
    pub designated: bool,
    /// S17: in whose name it is rated.
    pub principal: Option<String>,
    /// S18: the mandate's first day, the day of its notice, and whether it is taken again.
    pub from: Option<Date>,
    pub notice: Option<Date>,
    pub renew: bool,
    pub edition: Edition,
    /// S16: a category A share is rated only on request.
    pub rating_requested: bool,
    /// Without one, the quotes come from the script and the orders file.
    pub quoting: Option<Quoting>,
}

/// The Designated Sponsor Guide that a sponsor is measured by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Edition {
    Of2025,
    V11,
}

impl Keyword for Edition {
    const WHAT: &str = "edition";
    const WORDS: &[(&str, Self)] = &[("2025", Self::Of2025), ("v11", Self::V11)];
}
