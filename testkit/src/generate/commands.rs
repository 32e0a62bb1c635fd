//! Turns a plan into commands. It follows the reference model meanwhile, so that amendments meet
//! live orders and short phases get the orders that are meant for them.

use super::plan::{Action, FEATURES, Feature, Flaw, Mood, Offset, Pause, Plan};
use crate::Case;
use crate::model::Model;
use parkett_engine::{
    Amendment, Command, Conditions, Distance, EventKind, Instrument, Limit, Order, OrderId,
    Participant, Percent, Phase, Price, Quantity, Quote, Restriction, Rules, SelfMatch,
    SelfMatchAction, Side, Time, TimeOfDay, Validity,
};
use std::time::Duration;

const FILL_OR_KILL: usize = 1;
const STRIKE: usize = 12;
const SELF_MATCH: usize = 17;
const ACCEPT_SURPLUS: usize = 18;
const TRADE_AT_CLOSE: usize = 19;

impl Plan {
    pub fn commands(&self, case: &Case) -> Vec<(Time, Command)> {
        let landmarks = landmarks(case);
        let start = case.start.at(landmarks[self.start % landmarks.len()]);
        let (instrument, model) = (&case.instrument, Model::new(case));
        let mut writer = Writer { instrument, plan: self, model, now: start, step: 0 };
        let mut commands = Vec::new();
        for (step, (pause, action, qlp)) in self.steps.iter().enumerate() {
            let (now, phase) = (writer.now, writer.model.phase);
            // Little can happen at night, so a case soon moves on.
            let is_idle = step % 4 == 3 && phase == Phase::PostTrading;
            writer.step = step;
            writer.now = match if is_idle { Pause::Landmark } else { *pause } {
                _ if phase == Phase::Closed && step % 2 == 1 => {
                    now.max(writer.model.day.at(landmarks[(self.start + step) % landmarks.len()]))
                }
                Pause::Seconds(seconds) => now + Duration::from_secs(seconds),
                Pause::Days(days) => now + Duration::from_secs(days * 86_400),
                Pause::CallEnd => now.max(writer.model.phase_end),
                Pause::Landmark => match landmarks.iter().find(|it| **it > now.time_of_day()) {
                    Some(landmark) => now.date().at(*landmark),
                    None => now.date().plus_days(1).at(landmarks[0]),
                },
            };
            writer.model.advance(writer.now);
            let resumes = step % 5 == 4 && writer.model.phase == Phase::Suspended;
            let command = match qlp.zip(writer.model.stuttgart.as_ref()) {
                _ if resumes => Command::Resume,
                Some((action, state)) => {
                    action.command(state, instrument, step, |it| writer.price(it, Flaw::None))
                }
                None => writer.command(action),
            };
            writer.model.apply(writer.now, &command);
            commands.push((writer.now, command));
        }
        commands
    }
}

fn landmarks(case: &Case) -> Vec<TimeOfDay> {
    let minute_before =
        |time: TimeOfDay| (case.start.at(time) + Duration::from_secs(86_340)).time_of_day();
    let hours = case.rules.hours();
    let mut times = vec![hours.start];
    match &case.rules {
        Rules::Xetra(rules) => {
            let windows =
                [&[rules.opening.window()], &rules.intraday[..], &[rules.closing.window()]]
                    .concat();
            times.extend([rules.pre_trading, minute_before(rules.post_trading)]);
            times.extend(windows.iter().flat_map(|it| [minute_before(it.start), it.start, it.end]));
        }
        Rules::Stuttgart(rules) => {
            times.extend(rules.daily_auction.into_iter().chain([minute_before(hours.end)]));
            if case.instrument.best_x_spread.is_some() {
                times.extend([rules.main_hours.start, rules.main_hours.end]);
            }
        }
        _ => {}
    }
    times.sort();
    times.dedup();
    times
}

struct Writer<'a> {
    instrument: &'a Instrument,
    plan: &'a Plan,
    model: Model<'a>,
    now: Time,
    step: usize,
}

impl Writer<'_> {
    fn command(&self, action: &Action) -> Command {
        match *action {
            Action::Enter { who, buys, lots, limit, ref features, flaw } => {
                let is_duplicate = flaw == Flaw::WrongIdOrOwner;
                let id =
                    if is_duplicate { self.earlier(0).id } else { OrderId(self.step as u64 + 1) };
                let (side, quantity) = (Side::BOTH[usize::from(!buys)], self.quantity(lots, flaw));
                let mut order =
                    Order::new(id, Participant(who), side, quantity, self.limit(limit, flaw));
                let timely = match (self.model.phase, (self.step + lots as usize) % 5) {
                    (Phase::Balancing, 1..) if features.len() < 2 => Some(ACCEPT_SURPLUS),
                    (Phase::TradeAtClose, 1..) | (Phase::ClosingCall, 0) => Some(TRADE_AT_CLOSE),
                    (Phase::ClosingCall, 1) => Some(STRIKE),
                    (Phase::Continuous, 1..) if self.plan.mood == Mood::SelfMatch => {
                        Some(SELF_MATCH)
                    }
                    (Phase::QlpCall, 1..) if self.plan.mood == Mood::FillOrKill => {
                        Some(FILL_OR_KILL)
                    }
                    _ => None,
                };
                if self.plan.mood == Mood::MarketOrders && !self.step.is_multiple_of(16) {
                    order.limit = Limit::Market;
                }
                let number = (self.step * 7 % 11) as Offset - 5;
                let is_plain_enough = |it: &&Feature| timely.is_none() || it.0 < FEATURES;
                let features = features.iter().filter(is_plain_enough).copied();
                for feature in features.chain(timely.map(|feature| (feature, number))) {
                    self.add(&mut order, feature);
                }
                Command::Enter(order)
            }
            Action::Amend { back, lots, limit, term, flaw } => {
                let order = self.earlier(back);
                let order = self.fired().filter(|_| term == Some(1) || back == 7).unwrap_or(order);
                let limit = limit.map_or(order.limit, |limit| self.limit(limit, flaw));
                let mut it =
                    Amendment::new(order.id, owner(&order, flaw), self.quantity(lots, flaw), limit);
                let terms = order.terms();
                match term {
                    Some(term) if terms.peak.is_some() || term == 0 => {
                        it.peak = Some(self.peak(term))
                    }
                    Some(term)
                        if terms.stop.or(terms.other_stop).is_some() || term == 1 || back == 7 =>
                    {
                        it.stop = Some(self.price(term, flaw));
                    }
                    _ => {}
                }
                match self.algo() {
                    Some(algo) => Command::AmendByAlgo { amendment: Box::new(it), algo },
                    None => Command::Amend(it),
                }
            }
            Action::Cancel { back, flaw } => {
                let order = self.earlier(back);
                let (participant, id) = (owner(&order, flaw), order.id);
                match self.algo() {
                    Some(algo) => Command::CancelByAlgo { participant, id, algo },
                    None => Command::Cancel { participant, id },
                }
            }
            Action::Quote { who, lots, bid, width, flaw } => {
                let ask = (self.quantity(lots.1, flaw), self.price(bid + width, Flaw::None));
                let bid = (self.quantity(lots.0, Flaw::None), self.price(bid, flaw));
                let mut quote = Quote::new(Participant(who), bid, ask);
                quote.algo = (width == 2).then_some(7);
                Command::Quote(quote)
            }
            Action::Pull(who) => match self.algo() {
                Some(algo) => Command::PullByAlgo { participant: Participant(who), algo },
                None => Command::Pull(Participant(who)),
            },
            Action::Exchange(ref command) => command.clone(),
        }
    }

    fn add(&self, order: &mut Order, (feature, number): Feature) {
        let feature = if feature < FEATURES { feature } else { self.plan.favourites[feature % 2] };
        // Stuttgart rejects most features, so most of those give way to one that it has.
        let is_swapped = self.model.stuttgart.is_some() && number != 4;
        let feature =
            if is_swapped { [1, 1, 1, 6, 9, 10, 11, 14, 15][feature % 9] } else { feature };
        let pick = |count: usize| number.rem_euclid(count as i64) as usize;
        let price = Some(self.price(number, Flaw::None));
        match feature {
            0..=4 => order.conditions |= Conditions::from_bits_truncate(1 << feature),
            5 => order.limit = Limit::MarketToLimit,
            6 => (order.liquidity_provision, order.algo) = (true, Some(pick(3) as u32)),
            7 => order.set_terms(|terms| terms.peak = Some(self.peak(number))),
            8 => order.set_terms(|terms| terms.hidden = true),
            9 => order.set_terms(|terms| terms.stop = price),
            10 => {
                let tick = self.instrument.ticks.size_at(self.instrument.reference_price).units();
                let amount = Distance::Amount(Price::from_units(tick * pick(4) as i64));
                let percent =
                    Distance::Percent(Percent::from_basis_points([10, 100, 250][pick(3)]));
                order.limit = if number == 5 { order.limit } else { Limit::Market };
                order.set_terms(|terms| {
                    terms.trail = Some(if number < 0 { percent } else { amount })
                });
            }
            11 => order.set_terms(|terms| terms.other_stop = price),
            STRIKE => order.set_terms(|terms| terms.strike = price),
            13 => {
                use Restriction::*;
                let only = [Opening, Closing, Auctions, MainAuctions, Main][pick(5)];
                order.set_terms(|terms| terms.restriction = Some(only));
            }
            14 => order.set_terms(|terms| terms.validity = Validity::GoodTillCancelled),
            15 => {
                let date = self.now.date().plus_days([0, 1, 2, 3, -1, 359, 360][pick(7)]);
                order.set_terms(|terms| terms.validity = Validity::GoodTillDate(date));
            }
            16 | SELF_MATCH => {
                use SelfMatchAction::*;
                let action = [CancelIncoming, CancelResting, Shrink][pick(3)];
                order.participant = if number < 3 { Participant(0) } else { order.participant };
                let self_match = SelfMatch { cross_id: u32::from(number < -3), action };
                order.set_terms(|terms| terms.self_match = Some(self_match));
                if feature == SELF_MATCH && order.terms().peak.is_none() {
                    // Looking ahead past own orders is a rule of its own (C14).
                    self.add(order, ([1, 2, 6, 6, 7, 8][self.step % 6], number));
                }
            }
            ACCEPT_SURPLUS => {
                order.conditions =
                    [Conditions::IOC, Conditions::FOK, Conditions::empty()][pick(5) / 2];
                order.set_terms(|terms| terms.accept_surplus = true);
            }
            _ => order.set_terms(|terms| terms.trade_at_close = true),
        }
    }

    /// A live order, or if there are too few, one that may be gone.
    fn earlier(&self, back: usize) -> Order {
        let gone = || Order::new(OrderId(1), Participant(0), Side::Buy, Quantity(1), Limit::Market);
        self.model.live_orders().rev().nth(back).cloned().unwrap_or_else(gone)
    }

    /// The stop that fired last, as it was entered.
    fn fired(&self) -> Option<Order> {
        let mut events = self.model.events.iter().rev().map(|event| &event.kind);
        let id = events
            .find_map(|it| if let EventKind::Triggered(id) = it { Some(*id) } else { None })?;
        events.find_map(|event| match event {
            EventKind::Accepted(order) if order.id == id => Some(order.clone()),
            _ => None,
        })
    }

    /// O9: one amendment or cancellation in five is an algorithm's.
    fn algo(&self) -> Option<u32> {
        (self.step % 5 == 2).then_some(self.step as u32 % 3)
    }

    fn peak(&self, number: Offset) -> Quantity {
        self.quantity(if number == -5 { 0 } else { 1 + number.unsigned_abs() % 3 }, Flaw::None)
    }

    fn quantity(&self, lots: u64, flaw: Flaw) -> Quantity {
        Quantity(if let Flaw::Quantity(shares) = flaw {
            shares
        } else {
            lots * self.instrument.lot.0
        })
    }

    fn limit(&self, offset: Option<Offset>, flaw: Flaw) -> Limit {
        offset.map_or(Limit::Market, |offset| Limit::At(self.price(offset, flaw)))
    }

    fn price(&self, offset: Offset, flaw: Flaw) -> Price {
        let ticks = &self.instrument.ticks;
        let mut price = ticks.round_down(self.instrument.reference_price);
        for _ in 0..offset.abs() {
            let beside = Price::from_units(price.units() + offset.signum());
            price = if offset < 0 { ticks.round_down(beside) } else { ticks.round_up(beside) };
        }
        match flaw {
            Flaw::OffTick => Price::from_units(price.units() - 1),
            Flaw::Price(units) => Price::from_units(units),
            _ => price,
        }
    }
}

fn owner(order: &Order, flaw: Flaw) -> Participant {
    Participant(order.participant.0 + u32::from(flaw == Flaw::WrongIdOrOwner))
}
