//! Stuttgart's lines: the QLP's indications and frames, and the reference quote.

use super::command::{self, Action, Parts};
use super::words::{self, Words};
use crate::{Fault, Keyword, Names, QLP};
use parkett_engine::{Command, Frame, Offer, Participant, QlpIndication, TwoWay};

/// Stands for a side that is left out.
pub(crate) const NO_SIDE: &str = "-";
/// Starts a third party's order on a frame.
pub(super) const WITH: &str = "with";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flag {
    Arranged,
    ByTime,
    Consent,
    With,
}

impl Keyword for Flag {
    const WHAT: &str = "option";
    const WORDS: &[(&str, Self)] = &[
        ("arranged", Self::Arranged),
        ("by-time", Self::ByTime),
        ("consent", Self::Consent),
        (WITH, Self::With),
    ];
}

/// `[QUANTITY @] BID / [QUANTITY @] ASK`
pub(super) fn two_way(words: &mut Words<'_>) -> Result<TwoWay, Fault> {
    let bid = offer(words)?;
    words.need_sign("/")?;
    Ok(TwoWay { bid, ask: offer(words)? })
}

fn offer(words: &mut Words<'_>) -> Result<Option<Offer>, Fault> {
    let first = words.need("a price")?;
    if first == NO_SIDE {
        return Ok(None);
    }
    let (size, price) =
        if words.take_word("@") { (Some(first), words.need("a price")?) } else { (None, first) };
    Ok(Some(Offer { size: size.map(words::quantity).transpose()?, price: words::price(price)? }))
}

pub(super) fn the_qlp(who: &str, names: &mut Names) -> Result<Participant, Fault> {
    if who.eq_ignore_ascii_case(QLP) {
        Ok(names.participant(who))
    } else {
        Err(Fault::about(who, format!("only `{QLP}` makes indications and frames")))
    }
}

pub(super) fn indication<'a>(
    qlp: Participant,
    parts: &mut impl Parts<'a>,
) -> Result<Command, Fault> {
    let mut indication = QlpIndication::new(qlp, parts.two_way()?);
    indication.arranged = parts.options().take_word(Flag::Arranged.word());
    Ok(Command::Indicate(Box::new(indication)))
}

pub(super) fn frame<'a>(
    qlp: Participant,
    parts: &mut impl Parts<'a>,
    names: &mut Names,
) -> Result<Command, Fault> {
    let TwoWay { bid: Some(bid), ask: Some(ask) } = parts.two_way()? else {
        return Err(Fault::about(NO_SIDE, "a frame needs a bid and an ask"));
    };
    let (mut frame, words) = (Frame::new(qlp, bid, ask), parts.options());
    while let Some(word) = words.next() {
        match Flag::from_word(word)? {
            Flag::Arranged => frame.arranged = true,
            Flag::ByTime => frame.by_time = true,
            Flag::Consent => frame.consent = true,
            Flag::With => {
                let (who, action) = (words.need("a participant")?, words.need("`buy` or `sell`")?);
                let Action::Enter(side) = Action::from_word(action)? else {
                    return Err(Fault::about(action, "expected `buy` or `sell`"));
                };
                frame.orders.push(command::order(names.participant(who), side, words, names)?);
            }
        }
    }
    Ok(Command::Frame(Box::new(frame)))
}
