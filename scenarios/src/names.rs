//! Users' names for participants and orders, as the numbers that the engine uses.
//!
//! A number follows from the name alone, so the same events have the same digest whichever file
//! brought them. Numeric and short order ids are packed into it, and need no table.

use crate::table::is_exact_as_float;
use compact_str::CompactString;
use hashbrown::HashSet;
use hashbrown::hash_map::{Entry, HashMap};
use parkett_engine::{OrderId, Participant, Party, Side};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use xxhash_rust::xxh3::xxh3_64;

/// An order id is a tag above 60 bits of content. Journals store these.
const CONTENT_BITS: u32 = 60;
const CONTENT: u64 = (1 << CONTENT_BITS) - 1;
const NUMERIC: u64 = 0;
const PACKED: u64 = 1;
const HASHED: u64 = 2;
const UNNAMED: u64 = 3;
const SIMULATED: u64 = 4;
const RECORDED: u64 = 5;
const OWN: u64 = 6;
const SEATED: u64 = 7;

fn tagged(tag: u64, content: u64) -> OrderId {
    OrderId(tag << CONTENT_BITS | content & CONTENT)
}

/// The leading 1 keeps names of different lengths apart.
#[inline]
fn packed(name: &str) -> Option<u64> {
    (name.len() < 8).then(|| name.bytes().fold(1, |bits, byte| bits << 8 | u64::from(byte)))
}

/// What a reader of the events must be told to print the same names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NameChange {
    Participant(Participant, String),
    Order(OrderId, CompactString),
    Forget(OrderId),
}

/// The names used with one instrument.
#[derive(Clone, Debug, Default)]
pub struct Names {
    participants: HashMap<Participant, String>,
    /// Short ones by their bytes as a number, which is much quicker to look up.
    short_spellings: HashMap<u64, Participant>,
    spellings: HashMap<Box<str>, Participant>,
    orders: HashMap<OrderId, CompactString>,
    /// Those of them that are never forgotten, and how many the last sweep left.
    lasting: HashSet<OrderId>,
    kept_by_last_sweep: Option<usize>,
    unnamed: u64,
    seated: u64,
    changes: Vec<NameChange>,
    /// Whether nobody asks for the changes to orders' names, so that none need be kept.
    pub is_unheard: bool,
}

impl Names {
    /// Letter case does not count, and the first spelling is the one that is shown.
    #[inline(always)]
    pub fn participant(&mut self, name: &str) -> Participant {
        let known = match packed(name) {
            Some(key) => self.short_spellings.get(&key),
            None => self.spellings.get(name),
        };
        known.copied().unwrap_or_else(|| self.new_spelling(name))
    }

    #[inline(never)]
    fn new_spelling(&mut self, name: &str) -> Participant {
        let participant = self.number(name);
        self.spell(name, participant);
        participant
    }

    #[cold]
    fn spell(&mut self, name: &str, participant: Participant) {
        match packed(name) {
            Some(key) => self.short_spellings.insert(key, participant),
            None => self.spellings.insert(name.into(), participant),
        };
    }

    #[cold]
    fn number(&mut self, name: &str) -> Participant {
        let small = name.to_lowercase();
        let mut participant = Participant(xxh3_64(small.as_bytes()) as u32);
        while let Some(known) = self.participants.get(&participant) {
            if known.to_lowercase() == small {
                return participant;
            }
            participant.0 = participant.0.wrapping_add(1);
        }
        self.change(NameChange::Participant(participant, name.to_owned()));
        participant
    }

    /// The id whose name is this number.
    pub fn numbered_order(&mut self, number: u64) -> OrderId {
        if (1..=CONTENT).contains(&number) {
            tagged(NUMERIC, number)
        } else {
            self.order(&number.to_string())
        }
    }

    /// `123.0` is `123`, since a data frame turns a column of numbers with gaps into floats.
    pub fn order(&mut self, name: &str) -> OrderId {
        let bytes = name.as_bytes();
        if matches!(bytes.first(), Some(b'1'..=b'9'))
            && let Ok(number @ ..=CONTENT) = name.parse()
        {
            return tagged(NUMERIC, number);
        }
        match bytes {
            [.., b'.', b'0'] if is_exact_as_float(&name[..name.len() - 2]) => {
                return self.order(&name[..name.len() - 2]);
            }
            [.., b'.', _, _, _] => {
                let (participant, end) = name.split_at(name.len() - 4);
                for (suffix, side) in [(".bid", Side::Buy), (".ask", Side::Sell)] {
                    if end.eq_ignore_ascii_case(suffix) {
                        return OrderId::of_quote(self.participant(participant), side);
                    }
                }
            }
            _ => {}
        }
        if bytes.len() <= 8 && bytes.iter().all(u8::is_ascii_graphic) {
            return tagged(PACKED, bytes.iter().fold(0, |bits, &byte| bits << 7 | u64::from(byte)));
        }
        let mut id = tagged(HASHED, xxh3_64(bytes));
        loop {
            match self.orders.entry(id) {
                Entry::Occupied(known) if known.get() == name => return id,
                Entry::Occupied(_) => id = tagged(HASHED, id.0 + 1),
                Entry::Vacant(entry) => {
                    entry.insert(name.into());
                    if !self.is_unheard {
                        self.changes.push(NameChange::Order(id, name.into()));
                    }
                    return id;
                }
            }
        }
    }

    /// The id of the next order that its sender gave none: `#1`, `#2` and so on.
    pub fn unnamed_order(&mut self) -> OrderId {
        self.unnamed += 1;
        tagged(UNNAMED, self.unnamed)
    }

    /// `sim#1`, `sim#2` and so on.
    pub fn simulated_order(number: u64) -> OrderId {
        tagged(SIMULATED, number)
    }

    pub fn is_simulated(id: OrderId) -> bool {
        id.0 >> CONTENT_BITS == SIMULATED
    }

    /// An order of a recorded market that has no id of its own there: `rec#1` and so on.
    pub fn recorded_order(number: u64) -> OrderId {
        tagged(RECORDED, number)
    }

    /// A strategy's order: `own1#1` and so on, for the scenario's first desk.
    pub fn strategys_order(desk: usize, number: u64) -> OrderId {
        tagged(OWN, (desk as u64) << 40 | number)
    }

    pub fn is_from_desk(id: OrderId, desk: usize) -> bool {
        id.0 >> 40 == Self::strategys_order(desk, 0).0 >> 40
    }

    /// A new id for an order from a live seat. Its name is the seat's own, so others may have it too.
    pub fn seats_order(&mut self, name: &str) -> OrderId {
        self.seated += 1;
        let id = tagged(SEATED, self.seated);
        self.change(NameChange::Order(id, name.into()));
        id
    }

    pub fn forget_seats_order(&mut self, id: OrderId) {
        if id.0 >> CONTENT_BITS == SEATED {
            self.forget(id);
        }
    }

    pub fn is_unnamed(id: OrderId) -> bool {
        id.0 >> CONTENT_BITS == UNNAMED
    }

    pub fn has_participant(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.participants.values().any(|known| known.to_lowercase() == name)
    }

    pub fn participant_name(&self, participant: Participant) -> Cow<'_, str> {
        match self.participants.get(&participant) {
            Some(name) => name.into(),
            None => format!("p{}", participant.0).into(),
        }
    }

    pub fn order_name(&self, id: OrderId) -> Cow<'_, str> {
        if let Some((participant, side)) = id.as_quote() {
            let side = if side == Side::Buy { "bid" } else { "ask" };
            return format!("{}.{side}", self.participant_name(participant)).into();
        }
        let content = id.0 & CONTENT;
        match (id.0 >> CONTENT_BITS, self.orders.get(&id)) {
            (PACKED, _) => {
                let bytes = (0..8).rev().map(|place| (content >> (7 * place) & 0x7f) as u8);
                bytes.filter(|&byte| byte != 0).map(char::from).collect::<String>().into()
            }
            (UNNAMED, _) => format!("#{content}").into(),
            (SIMULATED, _) => format!("sim#{content}").into(),
            (RECORDED, _) => format!("rec#{content}").into(),
            (OWN, _) => format!("own{}#{}", (content >> 40) + 1, content % (1 << 40)).into(),
            (_, Some(name)) => Cow::Borrowed(name),
            (_, None) => id.0.to_string().into(),
        }
    }

    /// Takes over the names of an order and of its owner, which `others` may later forget.
    pub fn copy_from(&mut self, others: &Self, Party { id, participant, .. }: Party) {
        if let Some(name) = others.orders.get(&id) {
            self.orders.insert(id, name.clone());
        }
        let name = || others.participant_name(participant).into();
        self.participants.entry(participant).or_insert_with(name);
    }

    /// Keeps the names so far for good, because a script may refer to them at any time.
    pub(crate) fn keep_all(&mut self) {
        self.lasting.extend(self.orders.keys());
    }

    /// Forgets the orders that are gone, once there are many, so that memory follows the book. From
    /// then on one that was just `cancelled` goes at once, which keeps the table in the cache.
    #[inline]
    pub fn sweep(&mut self, cancelled: Option<OrderId>, is_live: impl Fn(OrderId) -> bool) {
        let most =
            self.kept_by_last_sweep.map_or(self.lasting.len() + 4096, |it| it + it / 2 + 1024);
        if self.orders.len() >= most {
            self.forget_all(is_live);
        } else if let Some(id) = cancelled.filter(|_| self.kept_by_last_sweep.is_some())
            && self.may_forget(id)
            && !is_live(id)
        {
            self.forget(id);
        }
    }

    #[inline]
    fn may_forget(&self, id: OrderId) -> bool {
        id.0 >> CONTENT_BITS == HASHED && !self.lasting.contains(&id)
    }

    #[inline]
    fn forget(&mut self, id: OrderId) {
        if self.orders.remove(&id).is_some() && !self.is_unheard {
            self.changes.push(NameChange::Forget(id));
        }
    }

    #[cold]
    fn forget_all(&mut self, is_live: impl Fn(OrderId) -> bool) {
        let ids = self.orders.keys().copied();
        let mut gone = Vec::from_iter(ids.filter(|id| self.may_forget(*id) && !is_live(*id)));
        // A journal has these, so their order must not be the table's.
        gone.sort_unstable();
        gone.into_iter().for_each(|id| self.forget(id));
        self.kept_by_last_sweep = Some(self.orders.len());
    }

    #[inline]
    pub fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }

    /// What has changed since the last call.
    #[inline]
    pub fn take_changes(&mut self) -> impl Iterator<Item = NameChange> {
        self.changes.drain(..)
    }

    pub fn apply(&mut self, change: NameChange) {
        match change {
            NameChange::Participant(participant, name) => {
                self.spell(&name, participant);
                self.participants.insert(participant, name);
            }
            NameChange::Order(id, name) => {
                self.orders.insert(id, name);
            }
            NameChange::Forget(id) => {
                self.orders.remove(&id);
            }
        }
    }

    fn change(&mut self, change: NameChange) {
        self.changes.push(change.clone());
        self.apply(change);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_has_its_own_id_and_comes_back() {
        let all = [
            "7",
            "07",
            "0",
            "+7",
            "a",
            "A",
            "~~~~~~~~",
            "123456789",
            "ninechars",
            "ä",
            "a b",
            "1152921504606846975",
            "1152921504606846976",
            "ds.bid",
            "ds.ask",
            "other.bid",
        ];
        let mut names = Names::default();
        let ids = all.map(|name| names.order(name));
        let mut reader = Names::default();
        names.take_changes().for_each(|change| reader.apply(change));
        assert_eq!(ids.map(|id| reader.order_name(id).into_owned()), all);
    }

    #[test]
    fn a_sweep_keeps_live_and_scripted_names_only() {
        let mut names = Names::default();
        let scripted = names.order("from-the-script");
        names.keep_all();
        let ids: Vec<_> = (0..5000).map(|n| names.order(&format!("long-name-{n}"))).collect();
        names.sweep(None, |id| ids[17..19].contains(&id));
        assert_eq!(names.orders.len(), 3);
        for cancelled in [scripted, ids[17], ids[18]] {
            names.sweep(Some(cancelled), |id| id == ids[17]);
        }
        assert_eq!(names.orders.len(), 2);
        assert_eq!(names.order_name(scripted), "from-the-script");
        assert_eq!(names.order_name(ids[17]), "long-name-17");
    }
}
