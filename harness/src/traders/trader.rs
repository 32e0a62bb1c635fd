//! The one trait of everything that sends commands.

use super::agent::{Mind, Office};
use crate::base::Result;
use crate::score::{Departure, Ledger};
use dyn_clone::DynClone;
use parkett_engine::{Command, Event, Limit, Order, Participant, Side, Time, Venue};
use parkett_scenarios::{InputError, Names};

/// A script, a table, a record, a simulated crowd or a desk, in one instrument.
pub(crate) trait Trader: DynClone + Send {
    /// When it next has something to do.
    fn next_time(&self) -> Option<Time>;

    /// Does one thing that is due, which may be to send a command.
    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>>;

    /// Ends its turn, once the venue has carried out the command.
    fn move_on(&mut self, _venue: &Venue, _names: &mut Names) -> Result<()> {
        Ok(())
    }

    /// Anyone's command, or the clock, has had an effect.
    fn see(&mut self, _news: &News<'_>) {}

    /// A simulated market's true value or public estimate has changed.
    fn hear(&mut self, _now: Time, _tidings: Tidings) {}

    /// Whether it wants [`News::spot`], which costs a look-up for each command.
    fn follows_depth(&self) -> bool {
        false
    }

    /// When it next has something to do after the last close. A user's input is still sent then, so that each command gets
    /// an answer.
    fn next_time_after_close(&self) -> Option<Time> {
        None
    }

    /// Takes what a strategy has left on its desk.
    fn collect(&mut self, _now: Time, _office: &mut Office) {}

    /// The run has ended.
    fn finish(&mut self, _findings: &mut Findings) {}
}

dyn_clone::clone_trait_object!(Trader);

/// Users' strategies, at their participants' places in the office. They need be neither `Clone` nor
/// `Send`, so they stay with whoever drives the simulation.
pub(crate) type Strategies<'a> = [Option<Mind<'a>>];

/// What a trader has to hand while it acts.
pub(crate) struct Turn<'a, 'b> {
    pub now: Time,
    pub venue: &'a Venue,
    pub names: &'a mut Names,
    /// Whether the instrument has a trading day left.
    pub is_open: bool,
    pub ledgers: &'a [Ledger],
    pub office: &'a mut Office,
    pub strategies: &'a mut Strategies<'b>,
    /// Set by a simulated market, for the others to hear.
    pub tidings: Option<Tidings>,
}

#[derive(Clone, Copy)]
pub(crate) struct Tidings {
    pub true_value: f64,
    /// What the public can know of it, and the same under the pressure of the participants' trades.
    pub public: f64,
    pub estimate: f64,
    /// All public news so far, as one factor.
    pub news: f64,
}

/// The events of one command or one scheduled change, and the state that they left.
pub(crate) struct News<'a> {
    pub now: Time,
    pub events: &'a [Event],
    /// Whether the command was this trader's.
    pub is_own_doing: bool,
    pub spot: Option<Spot>,
    pub venue: &'a Venue,
    pub ledger: &'a Ledger,
}

/// What the events cannot say about a run.
#[derive(Default)]
pub(crate) struct Findings {
    /// How many `expect` lines there were, and those that did not hold.
    pub expectations: usize,
    pub failures: Vec<InputError>,
    pub warnings: Vec<InputError>,
    /// The rest is of the instrument that is being finished. Notes and doubts are sentences for the
    /// summary, and a doubt is a warning too.
    pub departure: Option<Departure>,
    pub notes: Vec<String>,
    pub doubts: Vec<String>,
}

/// Whose order a command enters or cancels, and where in the book.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub owner: Participant,
    pub side: Side,
    pub limit: Limit,
    /// Without terms, it shows all that it has.
    pub is_plain: bool,
}

impl Spot {
    /// For a command that is about to be carried out.
    #[inline]
    pub fn of(command: &Command, venue: &Venue) -> Option<Self> {
        let order = match command {
            Command::Enter(order) => order,
            Command::Cancel { id, .. } | Command::CancelByAlgo { id, .. } => venue.find(*id)?,
            _ => return None,
        };
        let &Order { participant: owner, side, limit, .. } = order;
        Some(Self { owner, side, limit, is_plain: !order.has_terms() })
    }
}
