//! Follows one sponsor in one instrument through the events.

use super::attendance::{Attendant, Gap};
use super::bookkeeper::Bookkeeper;
use super::fees::Split;
use super::issuer::Issuer;
use super::measures::Attendance;
use super::period::{YearMonth, monday_of, starts_month};
use super::requirements::Mandate;
use super::scorecard::{Day, Month, OpenMonth, Scorecard};
use super::tenure::Tenure;
use super::validity::{Cause, Pair, Quotes};
use super::{Duties, Quoter};
use parkett_engine::{
    Date, Event, EventKind, MarketState, Money, Participant, Phase, Price, Quantity, Side, Time,
    TimeOfDay, Trade,
};
use parkett_scenarios::{Keyword, Kind, Listing, Setup, Sponsor};
use std::sync::Arc;
use std::time::Duration;

/// How a month stands while it runs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub effective_time: Duration,
    pub absence: Duration,
    pub auctions: Attendance,
    pub opening_auctions: Attendance,
    pub interruptions: Attendance,
}

#[derive(Clone)]
pub(crate) struct Scorer {
    setup: Arc<Setup>,
    pub sponsor: Sponsor,
    listing: Listing,
    pub participant: Participant,
    /// All sponsors and market makers of the instrument.
    scored: Arc<[Participant]>,

    clock: Time,
    /// The trading day that runs, or the next one.
    date: Date,
    phase: Phase,
    phase_start: Time,
    declared: Vec<MarketState>,
    class: u8,
    /// S4: the last price of the previous week, once the run has had one.
    weekly_price: Option<Price>,
    weekly_duties: Duties,

    quotes: Quotes,
    /// Whether the last event was about them.
    pub has_requoted: bool,
    /// As a sponsor, and whether as a market maker. None while a change has yet to be judged:
    /// within one instant, only the outcome counts.
    standing: Option<(Result<Pair, Cause>, bool)>,
    attendant: Attendant,
    issuer: Option<Box<Issuer>>,
    tenure: Tenure,
    pub keeper: Bookkeeper,
    /// The first day after the warm-up.
    scored_from: Date,
    month: OpenMonth,
    card: Scorecard,
    /// The gaps of days that have ended.
    pub gaps: Vec<Gap>,
}

impl Scorer {
    pub fn new(
        setup: &Arc<Setup>,
        sponsor: &Sponsor,
        participant: Participant,
        scored: Arc<[Participant]>,
    ) -> Self {
        let listing = &setup.listings[sponsor.listing];
        let (start, date) = (setup.start.at(TimeOfDay::MIDNIGHT), setup.first_day());
        let has_limits = setup.exposure_limits(&sponsor.participant).is_set();
        let attendant =
            Attendant::new(matches!(listing.kind, Kind::Share | Kind::QuotationBoardShare));
        Self {
            setup: setup.clone(),
            sponsor: sponsor.clone(),
            listing: listing.clone(),
            participant,
            scored,
            clock: start,
            date,
            phase: Phase::Closed,
            phase_start: start,
            declared: Vec::new(),
            class: listing.liquidity_class,
            weekly_price: None,
            weekly_duties: Duties::of_listing(
                listing,
                sponsor.edition,
                listing.liquidity_class,
                None,
            ),
            quotes: Quotes::new(participant),
            has_requoted: false,
            standing: None,
            issuer: listing
                .issuer_requirements
                .map(|it| Box::new(Issuer::new(it, attendant.clone()))),
            attendant,
            tenure: Tenure::new(sponsor, setup.rules.calendar(), date),
            keeper: Bookkeeper::new(setup, sponsor.listing, participant, has_limits),
            scored_from: setup.first_scored_day(),
            month: OpenMonth::new(date),
            card: Scorecard {
                participant: sponsor.participant.clone(),
                principal: sponsor.principal.clone(),
                instrument: listing.symbol.clone(),
                issuer: listing.issuer.clone(),
                edition: sponsor.edition.word(),
                designated: sponsor.designated,
                ..Scorecard::default()
            },
            gaps: Vec::new(),
        }
    }

    pub fn duties(&self) -> Duties {
        self.under_stress(self.weekly_duties)
    }

    /// S5: in a stressed market the maximum spread doubles.
    fn under_stress(&self, Duties { minimum_size, maximum_spread: spread }: Duties) -> Duties {
        let is_stressed = self.declared.contains(&MarketState::Stress);
        Duties { minimum_size, maximum_spread: if is_stressed { spread.doubled() } else { spread } }
    }

    /// Measures the quote by the issuer's own duties, if it has any.
    #[inline]
    fn for_issuer(&mut self, measure: impl FnOnce(&mut Attendant, Result<Pair, Cause>, Duties)) {
        if let Some(mut issuer) = self.issuer.take() {
            let duties = self.under_stress(issuer.duties(self.weekly_duties));
            issuer.attendant.suspended_until = self.attendant.suspended_until;
            measure(&mut issuer.attendant, self.quotes.judge(duties), duties);
            self.issuer = Some(issuer);
        }
    }

    /// A price at which the instrument traded, though no event says so.
    pub fn set_last_price(&mut self, price: Price) {
        self.keeper.last_price = price;
    }

    pub fn quoter(&self) -> Quoter<'_> {
        let orders = Some(&self.quotes.orders.book);
        Quoter {
            orders,
            account: &self.keeper.account,
            spread_earned: Some(self.keeper.spread_earned()),
        }
    }

    pub fn holds_mandate(&self) -> bool {
        self.tenure.holds(self.date)
    }

    pub fn is_quoting_validly(&self) -> bool {
        self.standing.map_or_else(|| self.quotes.judge(self.duties()), |(quote, _)| quote).is_ok()
    }

    /// S23: a review's class holds from the next day.
    pub fn set_class(&mut self, class: u8) {
        self.class = class;
        self.weekly_duties =
            Duties::of_listing(&self.listing, self.sponsor.edition, class, self.weekly_price);
        self.standing = None;
    }

    /// The month up to `now`, which is no earlier than the last event.
    pub fn progress(&self, now: Time) -> Progress {
        let (month, day) = (&self.month.measures, &self.attendant.day);
        let counts = self.phase == Phase::Continuous && self.is_measured();
        let since = if counts { now.since(self.clock) } else { Duration::ZERO };
        let lost =
            if since.is_zero() || self.is_quoting_validly() { Duration::ZERO } else { since };
        let effective_time = month.effective_time + day.effective_time;
        Progress {
            effective_time: effective_time + since,
            absence: effective_time - month.valid_time - day.valid_time + lost,
            auctions: month.auctions.with(day.auctions),
            opening_auctions: month.opening_auctions.with(day.opening_auctions),
            interruptions: month.interruptions.with(day.interruptions),
        }
    }

    #[cfg(feature = "bridge")]
    pub fn ended_months(&self) -> &[Month] {
        &self.card.months
    }

    /// `mark` is what the instrument was worth before the event.
    #[inline]
    pub fn add(&mut self, event: &Event, mark: Price) {
        let is_own = self.quotes.is_own(&event.kind);
        // Most events are others' orders, which change no score. Their time is counted later.
        let is_idle = !is_own
            && self.standing.is_some()
            && matches!(event.kind, EventKind::Accepted(_) | EventKind::Cancelled { .. });
        self.has_requoted = is_own;
        if is_idle {
            self.keeper.add(event, mark);
        } else {
            self.take_in(event, mark);
        }
    }

    #[inline(never)]
    fn take_in(&mut self, event: &Event, mark: Price) {
        if event.time > self.clock {
            self.pass_time(event.time);
        }
        self.keeper.add(event, mark);
        if self.has_requoted {
            self.quotes.apply(&event.kind);
            self.standing = None;
        }
        match event.kind {
            EventKind::Traded(ref trade) => self.add_trade(trade),
            // S8: judged before the auction's own fills, which follow this event.
            EventKind::Uncrossed(_) if self.is_measured() && self.phase != Phase::ReopeningCall => {
                let (phase, start, quote) =
                    (self.phase, self.phase_start, self.quotes.judge(self.duties()));
                self.attendant.end_call(phase, start, event.time, quote);
                self.for_issuer(|it, quote, _| it.end_call(phase, start, event.time, quote));
            }
            EventKind::PhaseChanged(phase) => {
                (self.phase, self.phase_start) = (phase, event.time);
                if phase == Phase::Closed {
                    self.end_day();
                }
            }
            EventKind::Declared { state, on } => self.declare(state, on),
            _ => {}
        }
    }

    fn declare(&mut self, state: MarketState, on: bool) {
        self.declared.retain(|declared| *declared != state);
        // After the close, a state that lasts a day has nothing left to apply to.
        let is_spent = lasts_a_day(state) && self.clock.date() < self.date;
        self.declared.extend((on && !is_spent).then_some(state));
        self.standing = None;
        if self.declared.contains(&MarketState::FdaxDay) && self.listing.kind.is_share() {
            // S12: the whole day, the hours before included.
            self.attendant.day.exempt();
            self.attendant.gaps.clear();
            self.for_issuer(|it, _, _| it.day.exempt());
        }
    }

    /// S12: suspended time leaves both sides of every rate.
    pub fn is_measured(&self) -> bool {
        let suspends = |state: &MarketState| match state {
            MarketState::Exceptional => true,
            MarketState::Fast => !self.listing.kind.is_share(),
            MarketState::Fdax | MarketState::FdaxDay => self.listing.kind.is_share(),
            _ => false,
        };
        self.holds_mandate() && !self.declared.iter().any(suspends)
    }

    fn pass_time(&mut self, until: Time) {
        let duties = self.duties();
        let (quote, makes_market) = *self.standing.get_or_insert_with(|| {
            let quote = self.quotes.judge(duties);
            // S20: no minimum size.
            (
                quote,
                quote.is_ok()
                    || self.quotes.judge(Duties { minimum_size: Quantity::ZERO, ..duties }).is_ok(),
            )
        });
        // S7: effective time is continuous trading.
        let (is_continuous, is_measured) = (self.phase == Phase::Continuous, self.is_measured());
        let (start, counts) = (self.clock, is_continuous && is_measured);
        self.attendant.pass(start, until, quote, counts.then_some(duties));
        if !is_measured {
            self.attendant.suspended_until = Some(until);
        }
        self.for_issuer(|it, quote, duties| it.pass(start, until, quote, counts.then_some(duties)));
        if is_continuous
            && self.holds_mandate()
            && !self.declared.contains(&MarketState::Exceptional)
        {
            let is_stressed = self.declared.contains(&MarketState::Stress);
            self.month.market_making.add(until.since(self.clock), makes_market, is_stressed);
        }
        self.clock = until;
    }

    fn add_trade(&mut self, trade: &Trade) {
        let value = trade.price * trade.quantity;
        // S10: a trade with itself earns no bonus, share or refund, though it costs fees.
        let is_one_person = |who| self.listing.is_scripted || self.scored.contains(&who);
        let is_with_itself =
            trade.buy.participant == trade.sell.participant && is_one_person(trade.buy.participant);
        if is_with_itself && trade.buy.participant == self.participant {
            self.card.self_trades += 1;
            self.card.self_traded_volume += u128::from(trade.quantity.0);
        }
        let (mut is_sponsors, mut is_passive) = (false, false);
        for side in
            Side::BOTH.into_iter().filter(|side| trade.party(*side).participant == self.participant)
        {
            // S10: sponsor trades are those of its quotes and flagged orders.
            let flagged =
                trade.party(side).liquidity_provision && self.holds_mandate() && !is_with_itself;
            let passive = flagged && trade.passive == Some(side);
            let stressed = passive && self.declared.contains(&MarketState::Stress);
            let [sponsor, passive_part, stressed] =
                [flagged, passive, stressed].map(|it| if it { value } else { Money::default() });
            self.keeper.charge(
                trade.party(side).id,
                Split { all: value, sponsor, passive: passive_part, stressed },
            );
            (is_sponsors, is_passive) = (is_sponsors || flagged, is_passive || passive);
        }
        if self.is_measured() {
            let day = &mut self.attendant.day;
            if is_sponsors {
                day.add_trade(trade, self.weekly_duties);
            }
            if trade.passive.is_some() && !is_with_itself {
                day.add_passive_turnover(value, is_passive);
                self.month.lacks_passive_share |= is_passive && self.setup.has_own_trades_only;
            }
        }
    }

    fn mandate(&self) -> Mandate {
        let Sponsor { edition, rating_requested, .. } = self.sponsor;
        Mandate { edition, kind: self.listing.kind, class: self.class, rating_requested }
    }

    #[cold]
    fn end_day(&mut self) {
        let (today, tomorrow) = (self.date, self.setup.rules.calendar().after(self.date));
        let day = std::mem::take(&mut self.attendant.day);
        let (day, result) =
            (day.closed(self.setup.has_own_trades_only), self.keeper.end_day(today, tomorrow));
        let session = self.listing.session(today);
        if session.is_some() || !self.holds_mandate() {
            self.month.add_day(&day, result, self.holds_mandate());
        } else {
            self.month.days_without_data += 1;
        }
        if self.holds_mandate() && session.is_some() {
            let row = Day::new(today, self.weekly_duties, &day, &self.month, self.mandate());
            let (duties, mandate) = (self.weekly_duties, self.mandate());
            let issuers = self
                .issuer
                .as_mut()
                .map(|it| it.end_day(today, duties, mandate, row.compliant_so_far));
            self.card.issuer_days.extend(issuers);
            self.card.days.push(Day {
                position: self.keeper.account.position,
                profit: result.profit,
                fees: result.fees.all,
                carry: result.carry,
                ..row
            });
        }
        self.gaps.append(&mut self.attendant.gaps);
        self.quotes.start_day();
        self.declared.retain(|state| !lasts_a_day(*state));

        self.date = tomorrow;
        if today < self.scored_from {
            self.gaps.clear();
            if tomorrow == self.scored_from {
                self.end_warm_up();
            }
        } else if YearMonth::of(today) != YearMonth::of(tomorrow) {
            self.end_month();
        }
        self.tenure.end_day(today, self.setup.rules.calendar());
        if monday_of(today) != monday_of(tomorrow) {
            self.weekly_price = Some(self.keeper.last_price);
        }
        self.set_class(self.class);
    }

    fn end_warm_up(&mut self) {
        self.keeper.start_anew();
        self.month = OpenMonth::new(self.date);
        self.issuer = self
            .listing
            .issuer_requirements
            .map(|it| Box::new(Issuer::new(it, self.attendant.clone())));
        let Scorecard { days, issuer_days, self_trades, self_traded_volume, .. } = &mut self.card;
        (*days, *issuer_days, *self_trades, *self_traded_volume) = Default::default();
    }

    fn end_month(&mut self) {
        let mut open = std::mem::replace(&mut self.month, OpenMonth::new(self.date));
        if open.lacks_passive_share {
            open.measures.forget_passive_share();
        }
        if open.days_held == 0 {
            return;
        }
        let has_ended = YearMonth::of(self.date) != YearMonth::of(open.first_day);
        let is_whole = has_ended
            && open.days_without_data == 0
            && starts_month(open.first_day, self.setup.rules.calendar());
        let mut month =
            Month::new(open, self.mandate(), self.listing.liquid, self.sponsor.designated);
        (month.indicative, month.position) = (!is_whole, self.keeper.account.position);
        month.issuer_requirements_met = self.issuer.as_mut().map(|it| it.end_month(month.mandate));
        month.failed_months_in_a_row = self.tenure.count_month(month.compliant);
        self.card.months.push(month);
    }

    pub fn finish(mut self) -> Scorecard {
        self.end_month();
        let refunded = self.card.months.iter().fold(Money::default(), |sum, it| sum + it.refunded);
        Scorecard {
            accounts: self.keeper.finish(refunded),
            mandate_endings: self.tenure.endings,
            ..self.card
        }
    }
}

/// S12: these end at the close at the latest.
fn lasts_a_day(state: MarketState) -> bool {
    matches!(state, MarketState::Fast | MarketState::Fdax | MarketState::FdaxDay)
}
