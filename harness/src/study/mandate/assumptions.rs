//! What an answer rests on, and the recommended quoting, in words.

use super::Brief;
use super::race::Finish;
use super::setting::{Desk, Tuning};
use crate::base::format::{counted, grouped};
use crate::score::Requirement;
use parkett_engine::Date;
use parkett_scenarios::{BuiltIn, Keyword};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct DutiesInForce {
    /// Of the first week.
    pub minimum_size: u64,
    pub maximum_spread: String,
    pub liquidity_class: Option<u8>,
    pub edition: &'static str,
    #[serde(skip)]
    pub sentences: Vec<String>,
}

pub(super) fn duties(brief: &Brief) -> DutiesInForce {
    let (mandate, size, spread) =
        (brief.mandate, brief.duties.minimum_size.0, brief.duties.maximum_spread);
    let needed = |it: Requirement| it.minimum(mandate).unwrap_or(0);
    let passive = Requirement::PassiveShare.for_refund(mandate);
    let passive = passive.map_or(String::new(), |it| {
        format!(", and being the resting side of {it}% of the turnover")
    });
    let mut sentences = vec![
        format!(
            "A valid quote has at least {} on each side, and a spread of at most {spread}.{}",
            counted(size, "share"),
            if follows_price(brief) {
                " The exchange sets that size anew each week, from the price."
            } else {
                ""
            }
        ),
        format!(
            "Each month it must stand for {}% of continuous trading, in {}% of the auctions and in {}% of the volatility interruptions.",
            needed(Requirement::Presence),
            needed(Requirement::Auctions),
            needed(Requirement::Interruptions)
        ),
        format!(
            "The refund of the exchange's fees takes 90% of the time and of the auctions, 90% of the opening auctions, 80% of the interruptions{passive}."
        ),
    ];
    sentences.extend(issuers_requirements(brief));
    DutiesInForce {
        minimum_size: size,
        maximum_spread: spread.to_string(),
        liquidity_class: mandate.kind.is_share().then_some(mandate.class),
        edition: mandate.edition.word(),
        sentences,
    }
}

/// S4
fn follows_price(brief: &Brief) -> bool {
    let listing = brief.listing();
    listing.minimum_size.is_none() && (listing.listed_duties.is_none() || listing.has_listed_class)
}

fn issuers_requirements(brief: &Brief) -> Option<String> {
    let it = brief.listing().issuer_requirements?;
    let rates = [
        (it.presence, "of continuous trading"),
        (it.auctions, "of the auctions"),
        (it.opening_auctions, "of the opening auctions"),
        (it.interruptions, "of the interruptions"),
    ];
    let terms: Vec<String> = [
        it.minimum_size.map(|it| format!("{} a side", counted(it.0, "share"))),
        it.maximum_spread.map(|it| format!("a spread of at most {it}")),
    ]
    .into_iter()
    .chain(rates.map(|(rate, what)| rate.map(|it| format!("{it} {what}"))))
    .flatten()
    .collect();
    (!terms.is_empty()).then(|| {
        format!(
            "The issuer asks for {}. A month that misses this counts as a lost mandate.",
            terms.join(", ")
        )
    })
}

pub(super) fn describe(brief: &Brief, desk: &Desk) -> String {
    let times = match *desk {
        Desk::Tuned(it) if it.size != 1.0 => format!("{} times ", it.size),
        Desk::Tuned(_) | Desk::Minimum => String::new(),
        Desk::Default => "twice ".into(),
        _ => return describe_today(brief, desk),
    };
    let mut text = describe_today(brief, desk);
    if follows_price(brief) {
        text += &format!(
            " Do not keep that number of shares fixed: it is {times}the minimum size, which follows the price from week to week."
        );
    }
    text
}

fn describe_today(brief: &Brief, desk: &Desk) -> String {
    let shares = |times: f64| counted(brief.size(times).0, "share");
    let Tuning { strategy, spread, size, skew, retreat_minutes } = match *desk {
        Desk::Tuned(it) => it,
        Desk::Minimum => {
            return format!(
                "Quote no more than the duties ask: {} a side, {} apart, around your estimate of the value.",
                shares(1.0),
                brief.strictest.maximum_spread
            );
        }
        Desk::Default => {
            return format!(
                "Quote {} a side at about twice the others' spread, and lean against the position.",
                shares(2.0)
            );
        }
        Desk::Own(..) => return format!("Quote with {}.", desk.name()),
        Desk::AsWritten | Desk::Absent => return "Keep the quoting that the scenario has.".into(),
    };
    let lean = match strategy {
        BuiltIn::AvellanedaStoikov => {
            "Widen the quote when the price has been moving fast. Lower it when you are long and raise it when you are short, and the more so the faster the price moves. The strategy avellaneda-stoikov does this.".into()
        }
        _ => format!(
            "For each {} that you hold, lower the quote by {:.0}% of half its spread, and raise it likewise when you are short.",
            shares(size),
            100.0 * skew
        ),
    };
    let danger = match strategy {
        BuiltIn::Selective => {
            "pull the quote for five minutes, as long as the month's presence allows".into()
        }
        _ => format!(
            "fall back to the minimum size and the maximum spread for {}",
            counted(retreat_minutes, "minute")
        ),
    };
    let is_limited = brief.quoting().desk.position_limit.is_some()
        || brief.scenario.setup.exposure_limits(&brief.sponsor).is_set();
    let near_limit = if is_limited {
        " Quote less where a full fill would leave no room for a valid quote."
    } else {
        ""
    };
    format!(
        "Quote {} a side around your estimate of the value, {spread} apart and rounded inwards to the tick. {lean} When the price runs, {danger}.{near_limit}",
        shares(size)
    )
}

/// What else counts in its profit, or holds it back.
fn rest_of_the_desk(brief: &Brief) -> Vec<String> {
    let (setup, currency) = (&brief.scenario.setup, &brief.currency);
    let limits = setup.exposure_limits(&brief.sponsor);
    let limits = [
        (limits.gross, "Its long and short positions together"),
        (limits.net, "Its long less its short positions"),
    ];
    let mut all: Vec<String> = limits
        .into_iter()
        .filter_map(|(limit, what)| {
            Some(format!("{what} may be worth {currency} {}.", grouped(limit?)))
        })
        .collect();
    let posts = setup
        .posts()
        .filter(|it| it.participant == brief.sponsor && it.listing != brief.listing_place());
    let symbols: Vec<&str> = posts.map(|it| &*setup.listings[it.listing].symbol).collect();
    all.extend((!symbols.is_empty()).then(|| {
        format!("It also has an account in {}. Whatever it trades there counts in the profit and the capital.", symbols.join(" and "))
    }));
    all.extend((setup.warm_up_days > 0).then(|| {
        format!(
            "Each month begins with the position that is left from {}.",
            counted(setup.warm_up_days, "warm-up day")
        )
    }));
    all
}

pub(super) fn all(brief: &Brief, finish: &Finish) -> Vec<String> {
    let (setup, flow, desk) = (&brief.scenario.setup, brief.flow(), &brief.quoting().desk);
    let mut all = brief.grounds.clone();
    all.push(format!(
        "All months are simulated. The value moves by {} a day, with {} leaps a day of about {}. Informed flow is {}, which no public data shows.",
        flow.volatility, flow.jumps_per_day, flow.jump_size, flow.informed
    ));
    all.push(format!(
        "The desk sees the market after {:?}, and its orders take {:?}. It has {} and {}.",
        desk.latency.feed_delay,
        desk.latency.order_delay,
        if desk.signal.is_some() { "a signal of the value" } else { "no signal of the value" },
        desk.position_limit.map_or("no limit on its position in shares".into(), |it| format!(
            "a position limit of {}",
            counted(it.0, "share")
        )),
    ));
    all.extend(rest_of_the_desk(brief));
    let is_in_time = |from: Date| {
        let [from, start] = [from, setup.first_scored_day()].map(Date::year_month_day);
        (from.0, from.1) <= (start.0, start.1)
    };
    let sponsors = setup.sponsors.iter().filter(|it| it.listing == brief.listing_place());
    let rivals = sponsors.filter(|it| it.from.is_none_or(is_in_time)).count() - 1;
    all.push(format!(
        "It competes with {} and {}. They do not learn from its quoting.",
        if rivals == 0 { "no other sponsor".into() } else { counted(rivals, "other sponsor") },
        counted(flow.market_makers, "simulated market maker")
    ));
    let carry = [
        ("Financing a position", setup.fees.financing),
        ("Borrowing shares", setup.fees.borrowing),
    ];
    let [financing, borrowing] = carry.map(|(what, rate)| match rate {
        Some(rate) => format!("{what} costs {rate} a year."),
        None => format!("{what} is taken to be free."),
    });
    all.push(format!(
        "The exchange's fee is {} of an order's value, and at least {}. {financing} {borrowing} Staff, systems and membership are not counted.",
        setup.fees.rate, setup.fees.minimum
    ));
    all.push(format!(
        "A month has {} from {}, under edition {} of the sponsors' guide. Its last position is valued at the last price, as if it could be sold there.",
        counted(setup.days - setup.warm_up_days, "trading day"),
        setup.first_scored_day(),
        brief.mandate.edition.word()
    ));
    if brief.terms.own.is_some() {
        all.push("The quoting is your own strategy's. The scenario that comes with this answer needs it, and would otherwise quote with the default.".into());
    }
    if finish.candidates > 1 {
        all.push(format!(
            "The search tried {} ways to quote, the last of them on {}. A better one may exist.",
            grouped(finish.candidates),
            counted(finish.seeds, "seed")
        ));
    }
    all.push("The intervals hold for this simulated market. They do not cover the chance that the real one differs.".into());
    all
}
