//! A player's line as a command, before it has the venue's numbers for its sender and its order.

use crate::live::mail::Refusal;
use parkett_engine::{Command, OrderId, Participant, Side};
use parkett_scenarios::{Fault, Names, script};

const LONGEST_ID: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Ticket {
    pub command: Command,
    pub subject: Subject,
}

/// The order that a command is about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Subject {
    Unnamed,
    Named(String),
    QuoteSide(Side),
}

impl Ticket {
    /// It is read with names of its own, so that a bad line leaves no trace, and no id can reach
    /// another's order.
    pub fn parse(who: &str, line: &str) -> Result<Self, Refusal> {
        if line.split_whitespace().next().is_some_and(|it| it.eq_ignore_ascii_case("exchange")) {
            return Err("only the host speaks for the exchange".into());
        }
        let mut names = Names::default();
        let mut command = script::command_of(who, line, &mut names).map_err(Fault::into_cause)?;
        let (sender, id) = addresses(&mut command).ok_or("a trader cannot send this")?;
        let subject = match id.map(|id| (*id, id.as_quote())) {
            Some((_, Some((owner, side)))) if owner == *sender => Subject::QuoteSide(side),
            Some((_, Some(_))) => return Err("only your own quote has an id that ends so".into()),
            Some((id, _)) if !Names::is_unnamed(id) => Subject::Named(names.order_name(id).into()),
            _ => Subject::Unnamed,
        };
        match &subject {
            Subject::Named(id) if id.len() > LONGEST_ID => {
                Err(format!("an id is at most {LONGEST_ID} bytes"))
            }
            _ => Ok(Self { command, subject }),
        }
    }

    pub fn addressed(&self, sender: Participant, order: Option<OrderId>) -> Command {
        let mut command = self.command.clone();
        let (participant, id) = addresses(&mut command).expect("it is a trader's command");
        *participant = sender;
        id.into_iter().zip(order).for_each(|(id, order)| *id = order);
        command
    }
}

fn addresses(command: &mut Command) -> Option<(&mut Participant, Option<&mut OrderId>)> {
    Some(match command {
        Command::Enter(it) => (&mut it.participant, Some(&mut it.id)),
        Command::Amend(it) => (&mut it.participant, Some(&mut it.id)),
        Command::AmendByAlgo { amendment: it, .. } => (&mut it.participant, Some(&mut it.id)),
        Command::Cancel { participant, id } | Command::CancelByAlgo { participant, id, .. } => {
            (participant, Some(id))
        }
        Command::Quote(it) => (&mut it.participant, None),
        Command::Pull(participant) | Command::PullByAlgo { participant, .. } => (participant, None),
        _ => return None,
    })
}
