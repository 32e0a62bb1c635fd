//! What a run comes to, in the sentences that lead its summary and its page.

use super::scorecard::shortfall;
use crate::base::format::{amount, counted, percent};
use crate::explain::Person;
use crate::score::{Month, Scorecard, Summary, Total};
use parkett_engine::Money;
use parkett_scenarios::{listed, printable};

/// Further participants are left to the tables.
const MOST_NAMED: usize = 6;

pub(crate) fn verdicts(summary: &Summary) -> Vec<String> {
    let mut lines = Vec::from_iter(
        summary.participants.iter().take(MOST_NAMED).map(|it| participant(summary, it)),
    );
    lines.extend(summary.qlps.iter().take(MOST_NAMED).map(|it| {
        let (symbol, result) = (printable(&it.instrument), result("", it.profit, summary.currency_of(&it.instrument)));
        format!("The liquidity provider (QLP) in {symbol} showed valid prices for {} of the time, and {result} before fees.", percent(it.presence))
    }));
    if summary.participants.len().max(summary.qlps.len()) > MOST_NAMED {
        lines.push("The others' results follow below.".into());
    }
    if lines.is_empty() {
        lines.push(market(summary));
    }
    lines
}

/// What the verdicts must not be read without.
pub(super) fn caveats(summary: &Summary) -> Vec<String> {
    let months = || summary.sponsors.iter().flat_map(|it| &it.months);
    let has_money = !summary.participants.is_empty() || !summary.qlps.is_empty();
    let caveats = [
        (
            months().any(|it| it.indicative),
            "The run covers only a part of a month, so that month's verdict is indicative.",
        ),
        (
            months().any(|it| it.measures.effective_time.is_zero()),
            "In at least one month no trading time was measured, so its verdict says nothing of the quoting.",
        ),
        (months().any(|it| it.days_without_data > 0), "Days without data are left out."),
        (
            has_money && summary.setup.listings.iter().any(|it| it.flow.is_some()),
            "This is one run of a simulated market, so much of a profit is luck. Another seed gives another result.",
        ),
        (
            !summary.participants.is_empty() && summary.currencies().len() > 1,
            "The instruments have different currencies, and totals add them up unconverted.",
        ),
    ];
    caveats.into_iter().filter(|it| it.0).map(|it| it.1.into()).collect()
}

fn market(summary: &Summary) -> String {
    let (shares, trades) = (counted(summary.volume, "share"), counted(summary.trades, "trade"));
    match &summary.instruments[..] {
        _ if summary.trades == 0 => "Nothing was traded.".into(),
        [only] => {
            let last = only.last.map_or(String::new(), |it| format!(" The last price was {it}."));
            format!("{} had {trades}, of {shares} in all.{last}", printable(&only.symbol))
        }
        all => format!("{} had {trades}, of {shares} in all.", counted(all.len(), "instrument")),
    }
}

fn result(kind: &str, profit: Money, currency: &str) -> String {
    match profit.units() {
        0 => "made neither a profit nor a loss".into(),
        1.. => format!("made a {kind}profit of {}", amount(profit, currency)),
        _ => format!("made a {kind}loss of {}", amount(Money::default() - profit, currency)),
    }
}

fn participant(summary: &Summary, total: &Total) -> String {
    let cards =
        Vec::from_iter(summary.sponsors.iter().filter(|it| it.participant == total.participant));
    let name = printable(&Person::named(&total.participant).subject()).into_owned();
    let in_all = if total.instruments > 1 && cards.len() != total.instruments {
        format!(" in its {} instruments", total.instruments)
    } else {
        String::new()
    };
    let money = result("net ", total.net_profit, summary.common_currency()) + &in_all;
    let months =
        || cards.iter().flat_map(|card| card.months.iter().map(move |month| (*card, month)));
    let failed = Vec::from_iter(months().filter(|it| !it.1.compliant));
    let place = match cards[..] {
        [] => return format!("{name} {money}."),
        [only] => format!("its mandate in {}", printable(&only.instrument)),
        _ => format!("all its {} mandates", cards.len()),
    };
    match (months().count(), &failed[..]) {
        (0, _) => format!(
            "{name} {money}. It has no verdict as a sponsor, since it held a mandate on no day that has data."
        ),
        (1, []) => format!(
            "{name} kept {place}, and {money}. {}",
            months().map(|it| rewards(it.1)).collect::<String>()
        ),
        (_, []) => format!("{name} kept {place} in every month, and {money}."),
        (1, [(_, month)]) => {
            format!("{name} did NOT keep {place}: {}. It {money}.", shortfalls(month))
        }
        (all, [(card, month), ..]) => format!(
            "{name} did NOT keep its mandate in {} of {all} monthly scores, as in {}. It {money}.",
            failed.len(),
            failure(card, month)
        ),
    }
}

fn shortfalls(month: &Month) -> String {
    listed(month.shortfalls.iter().map(shortfall)).unwrap_or_default()
}

fn failure(card: &Scorecard, month: &Month) -> String {
    format!("{} in {}, where {}", printable(&card.instrument), month.month, shortfalls(month))
}

fn rewards(month: &Month) -> String {
    let rating =
        month.rating.as_ref().map_or("It gets no rating".into(), |it| format!("It is rated {it}"));
    let refund = match (month.refund, month.refund_undecided) {
        (true, _) => "it earns the refund of fees",
        (_, true) => "its refund of fees is undecided",
        _ => "it earns no refund of fees",
    };
    format!("{rating}, and {refund}.")
}
