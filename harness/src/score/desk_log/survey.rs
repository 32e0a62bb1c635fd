//! What a log covers, and what it lacks for a verdict.

use super::is_trading;
use crate::base::{Error, Result};
use crate::score::period::monday_of;
use parkett_engine::{Date, MarketState, Phase, Rules, Time, Window};
use parkett_scenarios::desk_log::{DeskLog, Entry, Liquidity};
use parkett_scenarios::{Fault, Files, InputError, MAX_DAYS, Setup, listed};
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

const HALF_TRADE: &str = "a trade with itself needs two `self` fills in a row: a buy and a sell of one quantity and price";

/// A call ends with its price, so its last row comes soon after its trades.
const LATEST_PHASE_ROW: Duration = Duration::from_mins(15);
const LONG_CALL: Duration = Duration::from_hours(1);

#[derive(Default)]
struct Logged {
    /// Whether its phases say when the market traded. Without them nothing can be measured.
    has_phases: bool,
    has_opening: bool,
    has_closing: bool,
    /// Whether it shows a price from the closing call on.
    has_close: bool,
    has_others_trades: bool,
    has_passive_fills: bool,
    has_unlabelled_fills: bool,
    has_long_call: bool,
    /// Whether continuous trading ran through the time of an intraday call.
    lacks_intraday_call: bool,
    /// What was declared on this day to suspend the measurement, and never revoked.
    stays_exceptional: bool,
}

type Days = BTreeMap<Date, Logged>;

/// Sets the days of `setup` to the log's, and returns what its reader should know.
pub(crate) fn survey(files: &Files, setup: &mut Setup) -> Result<Vec<InputError>> {
    let (mut log, path) = (DeskLog::open(files, setup)?, files.name());
    let days = read_days(&mut log, path, setup)?;
    let (&first, &last) = (days.keys().next().zip(days.keys().next_back()))
        .ok_or_else(|| Error::in_file(path, "the log has no rows"))?;
    if days.values().all(|day| !day.has_phases) {
        let cause = "the log does not say when the market traded, so it gives no verdict; add a \
                     `phase` row for each change, from `opening_call` and `continuous` to `closed`";
        return Err(Error::in_file(path, cause));
    }
    let calendar = setup.rules.calendar();
    let all: Vec<Date> = calendar.days_from(first).take_while(|day| *day <= last).collect();
    (setup.start, setup.days) = (first, all.len() as u32);
    if setup.days > MAX_DAYS {
        return Err(Error::in_file(path, format!("a log covers at most {MAX_DAYS} trading days")));
    }
    setup.has_own_trades_only = days.values().all(|day| !day.has_others_trades);
    let notes = notes(&days, &all, setup);
    let (listing, mut rules) = (&mut setup.listings[0], setup.rules.clone());
    if let Rules::Xetra(rules) = &mut rules {
        let measured = days.iter().filter(|(_, day)| day.has_phases);
        rules.sessions = Some(measured.map(|(date, _)| (*date, Window::WHOLE_DAY)).collect());
    }
    (listing.rules, listing.review_class, listing.notes) = (Some(rules), false, notes);
    let notes = listing.notes.iter().map(|note| InputError::in_file(&path.to_string_lossy(), note));
    Ok(log.table.take_warnings().into_iter().chain(notes).collect())
}

fn read_days(log: &mut DeskLog, path: &Path, setup: &Setup) -> Result<Days> {
    let (mut days, mut phase) = (Days::new(), Phase::Closed);
    let (mut half_trade, mut exceptional_from) = (None, None);
    // The start of the phase, and the first trade in it if it is a call.
    let (mut since, mut priced) = (*setup.span().start(), None::<Time>);
    while let Some((time, entry)) = log.read()? {
        let refuse = |cause: String| Err(log.table.error(Fault::new(cause)).into());
        let own = match &entry {
            Entry::Fill(it) if it.liquidity == Some(Liquidity::Own) => {
                Some((it.side, it.quantity, it.price))
            }
            _ => None,
        };
        match half_trade.take() {
            None => {
                half_trade = own.map(|(side, quantity, price)| (side.opposite(), quantity, price))
            }
            wanted if wanted == own => {}
            _ => return refuse(HALF_TRADE.into()),
        }
        match days.keys().next_back() {
            Some(last) if *last == time.date() => {}
            _ if !setup.rules.calendar().is_trading_day(time.date()) => {
                return refuse(format!("{} is no trading day", time.date()));
            }
            Some(last) if is_trading(phase) => return refuse(unfinished(*last, phase)),
            _ => phase = Phase::Closed,
        }
        let day = days.entry(time.date()).or_default();
        if let Some(priced) = priced.filter(|priced| time.since(*priced) > LATEST_PHASE_ROW) {
            let phase = phase.name();
            return refuse(format!(
                "the trade at {priced} ended the {phase}, but no `phase` row says what followed; add one"
            ));
        }
        match entry {
            Entry::Trade { .. } | Entry::Fill(_) if interrupts(phase) => {
                priced = priced.or(Some(time))
            }
            Entry::Declared(MarketState::Exceptional, on) => {
                exceptional_from = exceptional_from.or(Some(time.date())).filter(|_| on)
            }
            _ => {}
        }
        if let Entry::Phase(next, _) = entry {
            day.has_long_call |= interrupts(phase) && time.since(since) > LONG_CALL;
            day.lacks_intraday_call |= phase == Phase::Continuous && spans_call(setup, since, time);
            (phase, since, priced) = (next, time, None);
            day.has_phases |= is_trading(phase) || phase == Phase::Suspended;
            day.has_opening |= matches!(phase, Phase::OpeningCall | Phase::Suspended);
            day.has_closing |= matches!(phase, Phase::ClosingCall | Phase::Suspended);
        }
        let is_late = day.has_phases && (phase == Phase::ClosingCall || !is_trading(phase));
        day.has_close |= match entry {
            Entry::Close(_) => true,
            Entry::Phase(_, Some(_)) | Entry::Trade { .. } | Entry::Fill(_) => is_late,
            _ => false,
        };
        match entry {
            _ if phase != Phase::Continuous => {}
            Entry::Trade { .. } => day.has_others_trades = true,
            Entry::Fill(fill) => {
                day.has_passive_fills |= fill.liquidity.is_none_or(|it| it == Liquidity::Passive);
                day.has_unlabelled_fills |= fill.liquidity.is_none();
            }
            _ => {}
        }
    }
    if let Some(day) = exceptional_from.and_then(|day| days.get_mut(&day)) {
        day.stays_exceptional = true;
    }
    match days.keys().next_back().filter(|_| is_trading(phase)) {
        Some(last) => Err(Error::in_file(path, unfinished(*last, phase))),
        None if half_trade.is_some() => Err(Error::in_file(path, HALF_TRADE)),
        None => Ok(days),
    }
}

/// Whether continuous trading follows, so that the end of the call matters.
fn interrupts(phase: Phase) -> bool {
    phase.is_call() && phase != Phase::ClosingCall
}

fn spans_call(setup: &Setup, start: Time, end: Time) -> bool {
    let Rules::Xetra(rules) = &setup.rules else { return false };
    let at = |time| end.date().at(time);
    rules.intraday.iter().any(|call| start < at(call.start) && at(call.end) < end)
}

fn unfinished(day: Date, phase: Phase) -> String {
    let phase = phase.name();
    format!("{day} ends in the phase {phase}; it needs a row for `post_trading` or `closed`")
}

/// `all` are the trading days from the log's first to its last.
fn notes(days: &Days, all: &[Date], setup: &Setup) -> Vec<String> {
    let listing = &setup.listings[0];
    let those = |holds: &dyn Fn(&Logged) -> bool| {
        listed(days.iter().filter(|it| holds(it.1)).map(|it| it.0))
    };
    let missing: Vec<_> = all.iter().filter(|day| !days.contains_key(day)).collect();
    let has_calls = match &setup.rules {
        Rules::Xetra(it) => [it.opening, it.closing].map(|it| it.window().start < it.window().end),
        _ => [false; 2],
    };
    let lacks_call = |day: &Logged| {
        day.has_phases && (has_calls[0] && !day.has_opening || has_calls[1] && !day.has_closing)
    };
    // S4
    let follows_price = listing.kind.is_share()
        && (listing.minimum_size.is_none() || listing.maximum_spread.is_none());
    let week_ends =
        all.windows(2).filter(|days| monday_of(days[0]) != monday_of(days[1])).map(|days| days[0]);
    let unpriced =
        week_ends.filter(|end| follows_price && !days.get(end).is_some_and(|day| day.has_close));
    let passive_share = if days.values().any(|day| day.has_passive_fills) {
        "so the passive share is unknown, and the refund is undecided where it needs one"
    } else {
        "and no passive fills. If anyone else traded, the passive share is zero and earns no refund"
    };
    [
        listed(&missing).map(|days| {
            format!("{} of its {} trading days have no rows, and are not scored: {days}.", missing.len(), all.len())
        }),
        those(&|day| !day.has_phases).map(|days| {
            format!("The rows of {days} are not scored, since no `phase` row says when the market traded. Add those rows.")
        }),
        those(&lacks_call).map(|days| {
            format!("The log lacks the opening or the closing call of {days}, so the verdict leaves those auctions out. Add their `phase` rows.")
        }),
        those(&|day| day.lacks_intraday_call).map(|days| {
            format!("The log lacks the intraday call of {days}, so that time counts as continuous trading. Add its `phase` rows, or set `intraday` in a scenario.")
        }),
        those(&|day| day.has_long_call).map(|days| {
            format!("A call lasts over an hour on {days}, and that time does not count for presence. If a `continuous` row is missing, add it.")
        }),
        those(&|day| day.stays_exceptional).map(|days| {
            format!("The exceptional circumstances of {days} never end, so nothing after them is measured. Add an `exceptional` row with `off`.")
        }),
        those(&|day| day.has_unlabelled_fills).map(|days| {
            format!("Fills of {days} have no `detail`. Those at the quote's limit are taken as passive, and all others as aggressive. Add it, since the refund depends on it.")
        }),
        those(&|day| day.has_passive_fills && !day.has_others_trades).filter(|_| !setup.has_own_trades_only).map(|days| {
            format!("The log has no `trade` rows on {days}, so the desk's passive share is taken as 100 % there. If others traded, add their trades, since the refund depends on them.")
        }),
        listed(unpriced).map(|days| {
            format!("The log has no closing price for {days}, so the next week's duties follow an older price and may be wrong (S4). Add a `close` row with the price.")
        }),
        setup.has_own_trades_only.then(|| {
            format!("The log has no `trade` rows in continuous trading, {passive_share}. Add the others' trades.")
        }),
        listing.review_class.then(|| {
            let class = listing.liquidity_class;
            format!("A log has no book to measure, so `review_class` has no effect and the class stays {class}. Score each class's months apart.")
        }),
    ]
    .into_iter()
    .flatten()
    .collect()
}
