//! A command sequence in ticks and lots. It is drawn without knowing the instrument or the book,
//! and so shrinks one step at a time.

use super::qlp::{self, QlpAction};
use parkett_engine::{Command, MarketState, Price, Quantity};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// Which of the day's landmarks it starts at.
    pub start: usize,
    /// Features that this plan uses far more than the others, so that they meet each other.
    pub favourites: [usize; 2],
    pub mood: Mood,
    /// In Stuttgart, a step with a QLP action takes that one.
    pub steps: Vec<(Pause, Action, Option<QlpAction>)>,
}

/// Some rules need most orders of a book to be of one kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mood {
    Mixed,
    MarketOrders,
    SelfMatch,
    FillOrKill,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Pause {
    Seconds(u64),
    /// To the next time in the timetable, or a minute before it.
    Landmark,
    /// To the very instant at which the running call ends.
    CallEnd,
    Days(u64),
}

/// Ticks from the reference price.
pub(super) type Offset = i64;

#[derive(Clone, Debug)]
pub(super) enum Action {
    Enter {
        who: u32,
        buys: bool,
        lots: u64,
        limit: Option<Offset>,
        features: Vec<Feature>,
        flaw: Flaw,
    },
    /// `back` counts back through the live orders.
    Amend {
        back: usize,
        lots: u64,
        limit: Option<Option<Offset>>,
        term: Option<Offset>,
        flaw: Flaw,
    },
    Cancel {
        back: usize,
        flaw: Flaw,
    },
    Quote {
        who: u32,
        lots: (u64, u64),
        bid: Offset,
        width: Offset,
        flaw: Flaw,
    },
    Pull(u32),
    Exchange(Command),
}

/// One of [`FEATURES`] or else a favourite, and a number that it may use.
pub(super) type Feature = (usize, Offset);
pub(super) const FEATURES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    None,
    WrongIdOrOwner,
    OffTick,
    Quantity(u64),
    Price(i64),
}

pub(super) fn plans() -> impl Strategy<Value = Plan> {
    let pause = prop_oneof![
        50 => Just(Pause::Seconds(0)),
        30 => select(&[1, 5, 20][..]).prop_map(Pause::Seconds),
        8 => select(&[60, 120, 300][..]).prop_map(Pause::Seconds),
        5 => Just(Pause::Landmark),
        4 => Just(Pause::CallEnd),
        1 => prop_oneof![30 => 1..3_u64, 1 => 358..361_u64].prop_map(Pause::Days),
    ];
    let mood = prop_oneof![12 => Just(Mood::Mixed), 1 => Just(Mood::MarketOrders), 3 => Just(Mood::SelfMatch), 2 => Just(Mood::FillOrKill)];
    (
        0..14_usize,
        [0..FEATURES, 0..FEATURES],
        mood,
        vec((pause, actions(), prop::option::weighted(0.3, qlp::actions())), 1..=120),
    )
        .prop_map(|(start, favourites, mood, steps)| Plan { start, favourites, mood, steps })
}

fn actions() -> impl Strategy<Value = Action> {
    let offset = || prop_oneof![60 => -5..=5_i64, 1 => -70..=70_i64];
    let limit = || prop::option::weighted(0.85, offset());
    let lots = || prop_oneof![8 => 1..=4_u64, 2 => 1..=20_u64];
    let flaw = || {
        let most = Quantity::MAX.0;
        prop_oneof![
            96 => Just(Flaw::None),
            1 => Just(Flaw::WrongIdOrOwner),
            1 => Just(Flaw::OffTick),
            1 => select(vec![0, 15, 10_000, 10_001, most, most + 10]).prop_map(Flaw::Quantity),
            1 => select(vec![0, -100, Price::MAX.units() + 1_000_000]).prop_map(Flaw::Price),
        ]
    };
    let feature = || (0..3 * FEATURES, offset());
    let features = prop_oneof![9 => Just(vec![]), 9 => vec(feature(), 1), 3 => vec(feature(), 2)];
    let (who, back) = (|| 0..3_u32, || 0..8_usize);
    let term = prop::option::weighted(0.5, offset());
    let declare = Command::Declare { state: MarketState::Stress, on: true };
    let exchange = [Command::Suspend, Command::Resume, Command::Release, declare];
    prop_oneof![
        70 => (who(), any::<bool>(), lots(), limit(), features, flaw()).prop_map(
            |(who, buys, lots, limit, features, flaw)| Action::Enter { who, buys, lots, limit, features, flaw }
        ),
        11 => (back(), lots(), prop::option::of(limit()), term, flaw())
            .prop_map(|(back, lots, limit, term, flaw)| Action::Amend { back, lots, limit, term, flaw }),
        8 => (back(), flaw()).prop_map(|(back, flaw)| Action::Cancel { back, flaw }),
        6 => (select(&[0, 1, 0, 1, 0, 1, 2][..]), (lots(), lots()), -3..=1_i64, 0..=4_i64, flaw())
            .prop_map(|(who, lots, bid, width, flaw)| Action::Quote { who, lots, bid, width, flaw }),
        1 => who().prop_map(Action::Pull),
        2 => select(exchange.to_vec()).prop_map(Action::Exchange),
    ]
}
