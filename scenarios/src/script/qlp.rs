//! Stuttgart's lines: the QLP's indications and frames, and the reference quote.

use super::parts::{Parts, order};
use super::words::{NO_SIDE, WITH};
use crate::{Fault, Keyword, Names, QLP};
use parkett_engine::{Command, Frame, Participant, QlpIndication, Side, TwoWay};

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
                let side = Side::from_word(action)?;
                frame.orders.push(order(names.participant(who), side, words, names)?);
            }
        }
    }
    Ok(Command::Frame(Box::new(frame)))
}
