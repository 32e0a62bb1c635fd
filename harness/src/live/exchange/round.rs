//! One simulation from its start to its close, with its players' orders.

use super::blotter::Blotter;
use super::clerk::{Clerk, Sender};
use super::gate;
use super::play::{Play, Player, Table, Verdict};
use super::ticket::{Subject, Ticket};
use super::trace::Trace;
use crate::base::{Result, to_float};
use crate::live::mail::{Mail, Refusal};
use crate::report::Folder;
use crate::score::{Account, Observer, Observers};
use crate::sim::{Outcome, Simulation};
use parkett_engine::{Command, Conditions, EventKind, Indication, OrderId, Phase, Time};
use parkett_scenarios::{Fault, QLP, Scenario, script};

/// A command of a game, kept to be run again under another rule.
pub(crate) type Sent = (Time, usize, Ticket);

pub(crate) struct Round {
    pub(super) simulation: Simulation,
    pub(super) clerk: Clerk,
    pub(super) play: Box<dyn Play>,
    folder: Option<Folder>,
    trace: Trace,
    /// When trading starts. The charts count from here.
    pub start: Time,
    now: Time,
    /// A game ends with its trading, and any other round with its last day.
    pub(super) is_game: bool,
    /// When the orders of another round are run again, its bots' are among them.
    pub has_bots: bool,
    pub sent: Vec<Sent>,
}

impl Round {
    pub fn open(
        scenario: &Scenario,
        play: Box<dyn Play>,
        start: Time,
        folder: Option<Folder>,
    ) -> Result<Self> {
        let mut clerk = Clerk::new(&scenario.setup);
        let simulation = Simulation::new(scenario, &mut [&mut clerk])?;
        Ok(Self {
            now: simulation.now(),
            simulation,
            clerk,
            play,
            folder,
            trace: Trace::default(),
            start,
            is_game: scenario.game.is_some(),
            has_bots: true,
            sent: Vec::new(),
        })
    }

    pub fn now(&self) -> Time {
        self.now
    }

    pub fn players(&self) -> &[Player] {
        &self.clerk.players
    }

    pub fn checksum(&self) -> u32 {
        self.clerk.checksum
    }

    pub fn take_mail(&mut self) -> Mail {
        std::mem::take(&mut self.clerk.mail)
    }

    /// Whether the scenario already has a participant of this name.
    pub fn knows(&self, name: &str) -> bool {
        (0..self.clerk.posts.len())
            .any(|listing| self.simulation.names(listing).has_participant(name))
    }

    pub fn admit(&mut self, player: Player) -> usize {
        let (place, setup) = (self.clerk.players.len(), self.simulation.setup());
        let posts = setup.posts().filter(|it| it.participant == player.name).map(|it| it.listing);
        let mut listings: Vec<usize> = posts.collect();
        listings.extend(listings.is_empty().then_some(0));
        self.clerk.players.push(player);
        self.clerk.blotters.push(Default::default());
        listings.into_iter().for_each(|listing| self.open_account(place, listing));
        place
    }

    fn open_account(&mut self, player: usize, listing: usize) {
        if self.clerk.blotters[player].contains_key(&listing) {
            return;
        }
        let name = &self.clerk.players[player].name;
        let participant = self.simulation.names_mut(listing).participant(name);
        let setup = self.simulation.setup();
        let account = match setup.posts().find(|it| it.listing == listing && it.participant == name)
        {
            Some(post) => {
                self.simulation.ledger(listing).post(post.place_in_listing).0.account.clone()
            }
            None => Account::new(&setup.listings[listing].instrument, participant),
        };
        self.clerk.posts[listing].players.insert(participant, player);
        self.clerk.blotters[player].insert(listing, Blotter::new(participant, account));
    }

    pub fn is_over(&self) -> bool {
        let has_closed =
            matches!(self.simulation.venue(0).phase(), Phase::PostTrading | Phase::Closed);
        self.simulation.next_time().is_none()
            || self.is_game && has_closed && self.now >= self.start
    }

    /// Does all that is due at the next instant, unless that lies after `limit`. Then the clock
    /// moves to the limit, and the answer is false.
    pub fn step(&mut self, limit: Time) -> Result<bool> {
        let due = [self.simulation.next_time(), self.play.next_time()].into_iter().flatten().min();
        let due = due.filter(|time| *time <= limit);
        let now = self.now.max(due.unwrap_or(limit));
        self.now = now;
        self.observed(|simulation, observers| simulation.advance_to(now, &mut [], observers))?;
        if self.play.next_time().is_some_and(|time| time <= now) {
            let table = table(&self.simulation, &self.clerk, &self.trace, (self.start, now));
            for (player, line) in self.play.act(table) {
                let ticket = Ticket::parse(&self.clerk.players[player].name, &line);
                // A bot's order may be refused as anyone's is.
                if let (Ok(ticket), true) = (ticket, self.has_bots) {
                    _ = self.submit(player, 0, ticket)?;
                }
            }
        }
        Ok(due.is_some())
    }

    pub fn skip_to(&mut self, time: Time) -> Result<()> {
        self.clerk.is_mute = true;
        while self.step(time)? {}
        self.clerk.is_mute = false;
        Ok(())
    }

    fn observed<T>(
        &mut self,
        work: impl FnOnce(&mut Simulation, Observers<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        let result = match &mut self.folder {
            Some(folder) => {
                work(&mut self.simulation, &mut [folder as &mut dyn Observer, &mut self.clerk])
            }
            None => work(&mut self.simulation, &mut [&mut self.clerk]),
        };
        self.follow();
        result
    }

    fn follow(&mut self) {
        let (events, seconds) =
            (std::mem::take(&mut self.clerk.events), self.now.since(self.start).as_secs_f64());
        if let Some(value) = self.clerk.true_value.take() {
            self.trace.true_value.follow(seconds, Some(to_float(value)));
        }
        if events.is_empty() {
            return;
        }
        let table = table(&self.simulation, &self.clerk, &self.trace, (self.start, self.now));
        self.play.see(table, &events);
        let (best, indication) = (table.best(), table.sight.indication());
        let indicative =
            if let Some(Indication::Crossed(it)) = indication { Some(it.price) } else { None };
        let Trace { best: [bid, ask], indicative: curve, trades, .. } = &mut self.trace;
        for (curve, price) in [(bid, best[0]), (ask, best[1]), (curve, indicative)] {
            curve.follow(seconds, price.map(to_float));
        }
        for event in events.iter().filter(|_| self.now >= self.start) {
            if let EventKind::Traded(trade) = event.kind {
                trades.add(seconds, Some(to_float(trade.price)));
            }
        }
    }

    pub fn submit(
        &mut self,
        player: usize,
        listing: usize,
        mut ticket: Ticket,
    ) -> Result<Result<(), Refusal>> {
        let changes = match self.check(player, listing, &ticket) {
            Ok(changes) => changes,
            Err(refusal) => return Ok(Err(refusal)),
        };
        self.open_account(player, listing);
        if self.simulation.venue(listing).phase() == Phase::Locked {
            gate::defer(self.clerk.blotter(player, listing), &ticket, &changes);
        }
        if let (Command::Enter(_), Subject::Unnamed) = (&ticket.command, &ticket.subject) {
            ticket.subject = Subject::Named(self.clerk.blotter(player, listing).fresh_name());
        }
        if self.is_game {
            self.sent.push((self.now, player, ticket.clone()));
        }
        // Under another rule, an order that was meant to trade at once waits for the auction.
        if let Command::Enter(order) = &mut ticket.command
            && !self.has_bots
            && self.simulation.venue(listing).phase().is_call()
        {
            order.conditions = Conditions::empty();
        }
        let (participant, id) = (
            self.clerk.blotter(player, listing).participant,
            self.number(player, listing, &ticket),
        );
        self.send(Sender::Player(player), listing, &ticket.addressed(participant, id))?;
        for id in std::mem::take(&mut self.clerk.blotter(player, listing).dropped) {
            self.simulation.names_mut(listing).forget_seats_order(id);
        }
        Ok(Ok(()))
    }

    /// The venue's id of the order that a ticket is about.
    fn number(&mut self, player: usize, listing: usize, ticket: &Ticket) -> Option<OrderId> {
        let blotter = self.clerk.blotter(player, listing);
        let name = match &ticket.subject {
            Subject::Unnamed => return None,
            Subject::QuoteSide(side) => return Some(OrderId::of_quote(blotter.participant, *side)),
            Subject::Named(name) => name,
        };
        if let Some(record) = blotter.live_named(name) {
            return Some(record.id);
        }
        let id = self.simulation.names_mut(listing).seats_order(name);
        let order =
            if let Command::Enter(order) = &ticket.command { Some(order.clone()) } else { None };
        blotter.start(id, name.clone(), order);
        self.clerk.posts[listing].owners.insert(id, player);
        Some(id)
    }

    fn send(&mut self, sender: Sender, listing: usize, command: &Command) -> Result<()> {
        self.clerk.sender = Some(sender);
        let sent =
            self.observed(|simulation, observers| simulation.send(listing, command, observers));
        self.clerk.sender = None;
        sent
    }

    /// The host's line, which starts with its sender.
    pub fn intervene(&mut self, listing: usize, line: &str) -> Result<Result<(), Refusal>> {
        let (who, rest) = line.trim_start().split_once(char::is_whitespace).unwrap_or((line, ""));
        let setup = self.simulation.setup();
        let leads =
            setup.scored(listing).any(|it| it == QLP) && setup.listings[listing].qlp.is_none();
        if !(who.eq_ignore_ascii_case("exchange") || leads && who.eq_ignore_ascii_case(QLP)) {
            return Ok(Err(
                "the host sends lines such as `exchange suspend`, and joins to trade".into()
            ));
        }
        let mut names = self.simulation.names(listing).clone();
        let command = match script::command_of(who, rest, &mut names).map_err(Fault::into_cause) {
            Ok(command) => command,
            Err(refusal) => return Ok(Err(refusal)),
        };
        *self.simulation.names_mut(listing) = names;
        self.send(Sender::Host, listing, &command).map(Ok)
    }

    /// Cancels all of a player's orders.
    pub fn withdraw(&mut self, player: usize) -> Result<()> {
        let mut tickets = Vec::new();
        for (listing, blotter) in &self.clerk.blotters[player] {
            for record in blotter.live.values().filter(|it| it.order.is_some()) {
                let subject = record
                    .id
                    .as_quote()
                    .map_or(Subject::Named(record.name.clone()), |it| Subject::QuoteSide(it.1));
                let command = Command::Cancel { participant: blotter.participant, id: record.id };
                tickets.push((*listing, Ticket { command, subject }));
            }
        }
        tickets
            .into_iter()
            .try_for_each(|(listing, ticket)| self.submit(player, listing, ticket).map(drop))
    }

    /// Hands the journal so far to the system.
    pub fn flush(&mut self) -> Result<()> {
        self.folder.iter_mut().try_for_each(Folder::flush)
    }

    /// Runs to the close, and writes the results.
    pub fn finish(&mut self) -> Result<(Outcome, Verdict)> {
        self.clerk.last_public_day = Some(self.now.date());
        let end = *self.simulation.setup().span().end();
        while !self.is_over() && self.step(end)? {}
        self.observed(|simulation, observers| {
            simulation.advance_while(&mut |_| true, &mut [], observers)
        })?;
        // The simulation stays, so that players can still ask about their orders.
        let outcome =
            self.observed(|simulation, observers| simulation.clone().finish(&mut [], observers))?;
        self.folder.take().map_or(Ok(()), |folder| folder.close(Ok(&outcome.summary)))?;
        let table = table(&self.simulation, &self.clerk, &self.trace, (self.start, self.now));
        let verdict = self.play.verdict(table, &outcome.summary);
        Ok((outcome, verdict))
    }
}

fn table<'a>(
    simulation: &'a Simulation,
    clerk: &'a Clerk,
    trace: &'a Trace,
    (start, now): (Time, Time),
) -> Table<'a> {
    Table { now, seconds: now.since(start).as_secs_f64(), sight: simulation.sight(0), trace, clerk }
}
