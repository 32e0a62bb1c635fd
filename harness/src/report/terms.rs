//! What was in force: a sponsor's duties and strategy, and the run's assumptions.

use crate::base::format::{amount, counted, grouped, length};
use crate::score::{Activity, Scorecard, Summary};
use parkett_scenarios::{BuiltIn, Keyword, Latency, Market, Quoting, listed, printable};

/// The run's venue, days and seed.
pub(super) fn run(summary: &Summary) -> String {
    let Summary { seed, first_day, last_day, days, .. } = summary;
    let venue = match summary.setup.market {
        Market::Xetra => "Xetra (model of 2013)",
        Market::XetraT7 => "Xetra (T7)",
        Market::Stuttgart => "Stuttgart",
    };
    let period = if *days == 1 {
        first_day.to_string()
    } else {
        format!("{days} trading days from {first_day} to {last_day}")
    };
    format!("{venue}, {period}, seed {seed}")
}

pub(super) fn fingerprint(summary: &Summary) -> String {
    let (commands, events) =
        (counted(summary.commands, "command"), counted(summary.events, "event"));
    format!(
        "The run had {commands} and {events}. Its digest, a fingerprint of them, is {}.",
        summary.digest
    )
}

pub(super) fn duties(card: &Scorecard) -> Option<String> {
    let first = card.days.first()?;
    let sizes = || card.days.iter().map(|it| it.minimum_size);
    let size = match (sizes().min()?, sizes().max()?) {
        (least, most) if least == most => format!("{} shares a side", grouped(least)),
        (least, most) => {
            format!("{} to {} shares a side, by the week's price", grouped(least), grouped(most))
        }
    };
    let at_first = if card.days.iter().all(|it| it.maximum_spread == first.maximum_spread) {
        ""
    } else {
        " at first"
    };
    let mut classes = Vec::from_iter(card.months.iter().filter_map(|it| it.liquidity_class));
    classes.dedup();
    let class = listed(classes).map_or(String::new(), |it| format!("liquidity class {it} and "));
    let (spread, edition) = (&first.maximum_spread, card.edition);
    Some(format!(
        "Duties: quote at least {size}, at most {spread} apart{at_first} ({class}the guide {edition})."
    ))
}

pub(super) fn strategy(summary: &Summary, card: &Scorecard) -> Option<String> {
    let setup = &summary.setup;
    let is_it = |it: &&parkett_scenarios::Sponsor| {
        it.participant == card.participant && setup.listings[it.listing].symbol == card.instrument
    };
    let Some(quoting) = &setup.sponsors.iter().find(is_it)?.quoting else {
        return Some(
            "Strategy: none. Its quotes came from outside, such as from a script or a log.".into(),
        );
    };
    let Latency { feed_delay, order_delay, .. } = quoting.desk.latency;
    let limit = quoting
        .desk
        .position_limit
        .map_or(String::new(), |it| format!(" Its position limit is {}.", grouped(it)));
    let signal =
        if quoting.desk.signal.is_some() { " It has a signal of the public estimate." } else { "" };
    let name = if quoting.is_replaced { "your own".into() } else { built_in(quoting) };
    let [feed, order] = [feed_delay, order_delay].map(length);
    Some(format!(
        "Strategy: {name}. It sees the market {feed} late, and its orders take {order}.{limit}{signal}"
    ))
}

fn built_in(it: &Quoting) -> String {
    let size =
        it.size.map(grouped).or(it.minimum_sizes.map(|times| format!("{times} times the minimum")));
    let is_skewed = matches!(it.strategy, BuiltIn::InventorySkew | BuiltIn::Selective);
    let settings = [
        it.spread
            .filter(|_| it.strategy != BuiltIn::Minimum)
            .map(|spread| format!("a spread of {spread}")),
        size.map(|size| format!("a size of {size}")),
        is_skewed.then(|| format!("a skew of {}", it.skew)),
    ];
    Some(it.strategy).word().to_owned()
        + &listed(settings.into_iter().flatten()).map_or(String::new(), |it| format!(", with {it}"))
}

/// The market's count and the sponsor's differ for reasons that neither shows.
pub(super) fn interruptions(summary: &Summary, card: &Scorecard) -> Option<String> {
    let Activity { interruptions, .. } =
        summary.instruments.iter().find(|it| it.symbol == card.instrument)?;
    let held: u64 = card.months.iter().map(|it| it.performance.interruptions_held).sum();
    (held != *interruptions && !card.months.is_empty()).then(|| {
        format!(
            "The market had {}, and {held} of them count here. One does not count if it extends a scheduled auction or runs into one (S8), or comes while the sponsor is not measured.",
            counted(interruptions, "interruption")
        )
    })
}

/// Those that hold for the whole run.
pub(super) fn assumptions(summary: &Summary) -> Vec<String> {
    let setup = &summary.setup;
    let mut lines = Vec::new();
    if summary.warm_up_days > 0 {
        let days = counted(summary.warm_up_days, "day");
        lines.push(format!("The run begins with a warm-up of {days}, which counts in the market's totals and in no score or account."));
    }
    let mut informed =
        Vec::from_iter(setup.listings.iter().filter_map(|it| Some(it.flow.as_ref()?.informed)));
    informed.sort_unstable();
    informed.dedup();
    lines.extend(listed(informed).map(|it| format!("The other traders are simulated, and informed ones hear {it} of the news first. No public data gives that share (flow.informed).")));
    if !summary.participants.is_empty() {
        let (rate, minimum) =
            (setup.fees.rate, amount(setup.fees.minimum, summary.common_currency()));
        lines.push(format!("Fees are taken to be {rate} of a trade's value, and at least {minimum} an order (fees.rate, fees.minimum)."));
        lines.push("A position that is left at the end counts at the last price.".into());
    }
    if !summary.sponsors.is_empty() {
        lines.push("The scores follow our reading of the exchange's guide, and are not its official figures.".into());
    }
    lines
}

/// With those of each instrument.
pub(super) fn grounds(summary: &Summary) -> Vec<String> {
    let notes = summary.instruments.iter().flat_map(|it| {
        it.notes.iter().map(|note| format!("{}: {}", printable(&it.symbol), printable(note)))
    });
    notes.chain(assumptions(summary)).collect()
}
