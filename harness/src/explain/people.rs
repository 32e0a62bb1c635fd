//! Participants and their orders, as a sentence names them.

use super::Follower;
use parkett_engine::{OrderId, Participant, Replica, Side};
use parkett_scenarios::{Names, QLP};

/// The participant of the shell who has not given a name.
pub(crate) const YOU: &str = "you";

pub(crate) struct Person(String);

impl Person {
    /// A plain first name gets its capital. Initials and other names stay as they were written.
    pub fn named(name: &str) -> Self {
        let is_plain = name.len() > 2 && name.bytes().all(|it| it.is_ascii_lowercase());
        Self(match name {
            QLP => "the QLP".into(),
            _ if is_plain && name != YOU => capital(name),
            _ => name.into(),
        })
    }

    /// Within a sentence.
    pub fn object(&self) -> &str {
        &self.0
    }

    /// At the start of one.
    pub fn subject(&self) -> String {
        if matches!(&*self.0, YOU | "the QLP") { capital(&self.0) } else { self.0.clone() }
    }

    /// `Ann buys`, `You buy`.
    pub fn does(&self, verb: &str) -> String {
        format!("{} {verb}{}", self.subject(), if self.0 == YOU { "" } else { "s" })
    }

    fn possessive(&self) -> String {
        if self.0 == YOU { "Your".into() } else { format!("{}'s", self.subject()) }
    }
}

pub(crate) fn capital(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

/// An order's id, if it says more than its owner's name does.
pub(super) fn telling_id(names: &Names, owner: Participant, id: OrderId) -> Option<String> {
    let name = names.order_name(id);
    let is_plain = id.as_quote().is_some()
        || Names::is_unnamed(id)
        || name.eq_ignore_ascii_case(&names.participant_name(owner));
    (!is_plain).then(|| name.into())
}

/// For a table: `Ann`, or `Ann (a1)`.
pub(super) fn label(names: &Names, owner: Participant, id: OrderId) -> String {
    let id = telling_id(names, owner, id).map(|id| format!(" ({id})"));
    Person::named(&names.participant_name(owner)).subject() + &id.unwrap_or_default()
}

impl Follower {
    pub(super) fn person(&self, names: &Names, participant: Participant) -> Person {
        if self.reader == Some(participant) {
            Person(YOU.into())
        } else {
            Person::named(&names.participant_name(participant))
        }
    }

    /// An order that was rejected is in no book, but it was the last command's.
    pub(super) fn owner(&self, book: &Replica, id: OrderId) -> Option<Participant> {
        let sender = self.last_subject.filter(|it| it.1 == id).map(|it| it.0);
        book.order(id)
            .map(|live| live.order.participant)
            .or(sender)
            .or(id.as_quote().map(|it| it.0))
            .or(self.reader)
    }

    /// The start of a sentence: `Ann's order a1`, `Ann's order` or `Ann's bid`.
    pub(super) fn order(&self, names: &Names, book: &Replica, id: OrderId) -> String {
        let Some(owner) = self.owner(book, id) else {
            return format!("The order {}", names.order_name(id));
        };
        let what = match id.as_quote() {
            Some((_, Side::Buy)) => "bid".into(),
            Some((_, Side::Sell)) => "ask".into(),
            None => telling_id(names, owner, id).map_or("order".into(), |id| format!("order {id}")),
        };
        format!("{} {what}", self.person(names, owner).possessive())
    }
}
