//! Lock-step: the clock stands still while a program has its turn, so a run can be repeated.

use crate::base::Result;
use crate::live::exchange::{Glance, Round};
use crate::live::mail::{Mail, Refusal, To};
use parkett_engine::Time;
use serde_json::{Value, json};
use std::time::Duration;

const MOST_COMMANDS: u32 = 200;

/// A program's seat and its player have the same number.
pub(super) struct Program {
    /// From a change that it can see to its turn. It is never zero, so the clock always moves on.
    reaction: Duration,
    due: Option<Time>,
    /// The markets as it left them, and its own orders' fate as it knew it.
    seen: (Vec<Glance>, u64),
}

pub(super) struct Turns {
    programs: Vec<Program>,
    /// Whose turn it is, and how many commands it has sent.
    open: Option<(usize, u32)>,
}

fn glances(round: &Round, player: usize) -> Vec<Glance> {
    round.listings_of(player).map(|listing| round.glance(player, listing)).collect()
}

impl Turns {
    pub fn new(reactions: impl Iterator<Item = Duration>, start: Time) -> Self {
        let program = |reaction: Duration| Program {
            reaction: reaction.max(Duration::from_millis(1)),
            due: Some(start),
            seen: Default::default(),
        };
        Self { programs: reactions.map(program).collect(), open: None }
    }

    pub fn advance(&mut self, round: &mut Round, limit: Time, mail: &mut Mail) -> Result<()> {
        while self.open.is_none() && !round.is_over() {
            let now = round.now();
            for (player, it) in self.programs.iter_mut().enumerate() {
                let soon = now + it.reaction;
                if it.due.is_none_or(|due| soon < due)
                    && (it.seen.1 != round.surprises(player) || it.seen.0 != glances(round, player))
                {
                    it.due = Some(soon);
                }
            }
            let due = self
                .programs
                .iter()
                .enumerate()
                .filter_map(|(player, it)| Some((it.due?, player)))
                .min();
            if round.step(due.map_or(limit, |(time, _)| time.min(limit)))? {
                continue;
            }
            let Some((_, player)) = due.filter(|(time, _)| *time <= limit) else { break };
            self.open = Some((player, 0));
            self.programs[player].seen.1 = round.surprises(player);
            mail.append(&mut round.take_mail());
            mail.extend(
                self.message(player, round).map(|it| (To::Present(player), it.to_string())),
            );
        }
        Ok(())
    }

    pub fn is_waiting(&self) -> bool {
        self.open.is_some()
    }

    /// If it is this player's turn.
    pub fn message(&self, player: usize, round: &Round) -> Option<Value> {
        let sent = self.sent_by(player).ok()?;
        let markets = Vec::from_iter(round.listings_of(player).map(|it| round.market(it)));
        let accounts =
            Vec::from_iter(round.listings_of(player).map(|it| round.account(player, it)));
        Some(
            json!({"type": "turn", "time": round.now(), "sent": sent, "markets": markets, "accounts": accounts}),
        )
    }

    fn sent_by(&self, player: usize) -> Result<u32, Refusal> {
        self.open.filter(|it| it.0 == player).map(|it| it.1).ok_or("it is not your turn".into())
    }

    pub fn check(&self, player: usize) -> Result<(), Refusal> {
        let is_full = self.sent_by(player)? == MOST_COMMANDS;
        if is_full { Err(format!("a turn has at most {MOST_COMMANDS} commands")) } else { Ok(()) }
    }

    pub fn count_command(&mut self) {
        self.open.iter_mut().for_each(|it| it.1 += 1);
    }

    pub fn end_turn(
        &mut self,
        player: usize,
        alarm: Option<Duration>,
        round: &Round,
    ) -> Result<(), Refusal> {
        self.sent_by(player)?;
        let program = &mut self.programs[player];
        program.due = alarm.map(|it| round.now() + it);
        (program.seen.0, self.open) = (glances(round, player), None);
        Ok(())
    }
}
