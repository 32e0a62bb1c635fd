//! Commands, from a script line or from a row of an orders file.

use super::options::{self, Target};
use super::parts::{Parts, order};
use super::qlp;
use super::words::Words;
use crate::{Fault, Keyword, Names};
use parkett_engine::{Amendment, Command, MarketState, Quote, Side};

pub(crate) const EXCHANGE: &str = "exchange";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Action {
    Enter(Side),
    Amend,
    Cancel,
    Quote,
    Pull,
    Indicate,
    Frame,
}

impl Keyword for Action {
    const WHAT: &str = "action";
    const WORDS: &[(&str, Self)] = &[
        ("buy", Self::Enter(Side::Buy)),
        ("sell", Self::Enter(Side::Sell)),
        ("cancel", Self::Cancel),
        ("amend", Self::Amend),
        ("quote", Self::Quote),
        ("pull", Self::Pull),
        ("indicate", Self::Indicate),
        ("frame", Self::Frame),
    ];
    const SYNONYMS: &[(&str, Self)] = &[
        ("b", Self::Enter(Side::Buy)),
        ("s", Self::Enter(Side::Sell)),
        ("kauf", Self::Enter(Side::Buy)),
        ("verkauf", Self::Enter(Side::Sell)),
    ];
}

#[derive(Clone, Copy, PartialEq)]
enum Intervention {
    Declare(MarketState),
    Suspend,
    Resume,
    Release,
    Reference,
}

impl Keyword for Intervention {
    const WHAT: &str = "action of the exchange";
    const WORDS: &[(&str, Self)] = &[
        ("stress", Self::Declare(MarketState::Stress)),
        ("exceptional", Self::Declare(MarketState::Exceptional)),
        ("fast", Self::Declare(MarketState::Fast)),
        ("fdax", Self::Declare(MarketState::Fdax)),
        ("fdax-day", Self::Declare(MarketState::FdaxDay)),
        ("suspend", Self::Suspend),
        ("resume", Self::Resume),
        ("release", Self::Release),
        ("reference", Self::Reference),
    ];
}

impl Keyword for bool {
    const WHAT: &str = "switch";
    const WORDS: &[(&str, Self)] = &[("on", true), ("off", false)];
}

/// What follows the time on a script line. `wait` is no command.
pub(super) fn parse(words: &mut Words<'_>, names: &mut Names) -> Result<Option<Command>, Fault> {
    if words.take_word("wait") {
        return Ok(None);
    }
    let who = words.need("a participant or `wait`")?;
    build(who, words.need("an action such as `buy`")?, words, names).map(Some)
}

#[inline(always)]
pub(crate) fn build<'a>(
    who: &str,
    action: &str,
    parts: &mut impl Parts<'a>,
    names: &mut Names,
) -> Result<Command, Fault> {
    if who.eq_ignore_ascii_case(EXCHANGE) {
        return intervention(action, parts);
    }
    let participant = names.participant(who);
    Ok(match Action::from_word(action)? {
        Action::Enter(side) => Command::Enter(order(participant, side, parts, names)?),
        Action::Amend => {
            let id = names.order(parts.id()?);
            let (quantity, limit) = parts.size_and_limit()?;
            let (mut amendment, mut algo) =
                (Amendment::new(id, participant, quantity, limit), None);
            options::read(
                parts.options(),
                Target::Amendment { amendment: &mut amendment, algo: &mut algo },
            )?;
            match algo {
                Some(algo) => Command::AmendByAlgo { amendment: Box::new(amendment), algo },
                None => Command::Amend(amendment),
            }
        }
        Action::Quote => {
            let [bid, ask] = parts.bid_and_ask()?;
            let mut quote = Quote::new(participant, bid, ask);
            options::read(parts.options(), Target::Quote(&mut quote))?;
            Command::Quote(quote)
        }
        Action::Cancel => match (names.order(parts.id()?), cancelling_algo(parts.options())?) {
            (id, Some(algo)) => Command::CancelByAlgo { participant, id, algo },
            (id, None) => Command::Cancel { participant, id },
        },
        Action::Pull => match cancelling_algo(parts.options())? {
            Some(algo) => Command::PullByAlgo { participant, algo },
            None => Command::Pull(participant),
        },
        Action::Indicate => qlp::indication(qlp::the_qlp(who, names)?, parts)?,
        Action::Frame => qlp::frame(qlp::the_qlp(who, names)?, parts, names)?,
    })
}

/// O9. Most rows of a table have no options, and any other word is left to be found unexpected.
#[inline(always)]
fn cancelling_algo(words: &mut Words<'_>) -> Result<Option<u32>, Fault> {
    let mut algo = None;
    if !words.is_blank() && words.clone().next().is_some_and(options::is_option) {
        options::read(words, Target::Cancellation { algo: &mut algo })?;
    }
    Ok(algo)
}

fn intervention<'a>(action: &str, parts: &mut impl Parts<'a>) -> Result<Command, Fault> {
    Ok(match Intervention::from_word(action)? {
        Intervention::Declare(state) => {
            let missing = || Fault::about(action, "`on` or `off` is missing");
            let on = bool::from_word(parts.options().next().ok_or_else(missing)?)?;
            Command::Declare { state, on }
        }
        Intervention::Suspend => Command::Suspend,
        Intervention::Resume => Command::Resume,
        Intervention::Release => Command::Release,
        Intervention::Reference => Command::Reference(parts.two_way()?),
    })
}
