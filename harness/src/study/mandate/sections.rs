//! The answer in plain words, the same for the terminal and the page.

use super::answer::{Comparison, Cost, Liquidity, RELIABLE, RoundTrip, fee, percentile};
use super::{Answer, Goal};
use crate::base::format::{counted, grouped};
use crate::study::outlook::{amount, at_least, chance, interval};
use crate::study::statistics::{Estimate, tries_to_show};
use ordered_float::OrderedFloat;
use serde::Serialize;

/// Fewer confirming months than these get a warning beside the verdict.
const FEW_MONTHS: usize = 40;

#[derive(Default, Serialize)]
pub(super) struct Section {
    pub id: &'static str,
    pub heading: &'static str,
    pub lines: Vec<String>,
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

fn section(id: &'static str, heading: &'static str, lines: Vec<String>) -> Section {
    Section { id, heading, lines, ..Section::default() }
}

fn signed(estimate: Estimate) -> String {
    let sign = if estimate.mean >= 0.5 { "+" } else { "" };
    format!("{sign}{}", amount(estimate.mean))
}

impl Answer {
    pub(super) fn money(&self, value: f64) -> String {
        format!("{} {}", self.currency, amount(value))
    }

    /// The fee first, unless the quoting does not do what was required.
    pub(super) fn verdict(&self) -> Vec<String> {
        let it = &self.confirmation;
        let (mean, low, high) = (it.mean_profit, it.profit_low, it.profit_high);
        let price = match low.zip(high) {
            _ if mean >= 0.0 && low.into_iter().chain(self.edge.low).any(|it| it >= 0.0) => {
                let ground = match low {
                    Some(low) if low < 0.0 => format!(
                        " That mean alone could be luck, but without the luck of price moves it is {}, and clearly above zero.",
                        self.money(self.edge.mean)
                    ),
                    _ => String::new(),
                };
                format!(
                    "The mandate pays for itself: the quoting earns {} a month without a fee.{ground}",
                    self.money(mean)
                )
            }
            Some((low, _)) if mean >= 0.0 => format!(
                "The runs cannot tell whether a fee is needed. The quoting earned {} a month, but to be safe from a mean loss, ask {}.",
                self.money(mean),
                self.money(fee(low))
            ),
            Some((low, high)) => format!(
                "Ask a fee of at least {} a month to break even (95% interval: {}).",
                self.money(fee(mean)),
                interval(Some(fee(high)), Some(fee(low)))
            ),
            None => format!("The one month came to {}.", self.money(mean)),
        };
        let mut lines = vec![price, self.reliability()];
        if self.requirement.chance < RELIABLE {
            lines.reverse();
        }
        let worst = self.sensitivities.iter().max_by_key(|it| OrderedFloat(it.break_even_fee));
        lines.extend(worst.filter(|it| it.break_even_fee > self.break_even_fee).map(|it| {
            let fee = self.money(it.break_even_fee);
            format!("That holds for the assumed market. With {}, the fee would be {fee}.", it.name)
        }));
        lines.extend((it.runs < FEW_MONTHS).then(|| {
            format!("This rests on only {}, so all figures are rough.", counted(it.runs, "month"))
        }));
        lines.extend((!self.warnings.is_empty()).then(|| {
            format!(
                "Please read the {} at the end.",
                if self.warnings.len() == 1 { "warning" } else { "warnings" }
            )
        }));
        lines
    }

    fn reliability(&self) -> String {
        let (it, runs) = (&self.requirement, self.confirmation.runs);
        let (does, did) = match self.goal {
            Goal::Compliance => ("keeps the mandate", "kept the mandate"),
            Goal::Refund => ("earns the refund", "earned the refund"),
            Goal::BestRating => ("earns an AA", "earned an AA"),
        };
        let count =
            format!("{did} in {:.0} of {}", it.chance * runs as f64, counted(runs, "fresh month"));
        let why = it
            .failure
            .as_ref()
            .map_or(String::new(), |it| format!(" The commonest failure was {it}."));
        if it.chance < RELIABLE {
            return format!(
                "NO quoting that was tried reliably {does}. The best {count}, and all figures are for that one.{why}"
            );
        }
        let doubt = match tries_to_show(RELIABLE) {
            _ if it.confirmed => String::new(),
            Some(tries) if tries > runs as u64 => {
                format!(" To confirm 95% takes at least {tries} seeds.")
            }
            _ => " That does not confirm 95%.".into(),
        };
        format!(
            "The quoting {count}, so its chance is at least {}.{doubt}{why}",
            at_least(it.chance_at_least)
        )
    }

    pub(super) fn sections(&self) -> Vec<Section> {
        let mut all = vec![
            self.advice(),
            self.month(),
            section("duties", "The duties", self.duties.sentences.clone()),
            self.rewards(),
            self.comparisons(),
            self.what_ifs(),
            self.for_issuer(),
            section("assumptions", "What this rests on", self.assumptions.clone()),
        ];
        all.extend(
            (!self.warnings.is_empty())
                .then(|| section("warnings", "Warnings", self.warnings.clone())),
        );
        all
    }

    fn advice(&self) -> Section {
        let it = &self.recommended;
        let mut lines = vec![it.description.clone()];
        lines.extend(
            (!it.description.contains(&it.name))
                .then(|| format!("In a scenario this is {}.", it.name)),
        );
        lines.extend(
            it.rival.iter().map(|it| format!("The search could not tell it apart from {it}.")),
        );
        section("advice", "How to quote", lines)
    }

    fn month(&self) -> Section {
        let (it, at) = (&self.confirmation, |percent| amount(percentile(&self.profits, percent)));
        let losses = self.profits.iter().filter(|it| **it < 0.0).count() as f64 / it.runs as f64;
        let lines = vec![
            format!(
                "The mean profit is {} (95% interval: {}), after the exchange's fees and refunds and before any fee from the issuer.",
                self.money(it.mean_profit),
                it.interval()
            ),
            format!(
                "Without the luck of the position, the mean is {} (95% interval: {}). That is the better guide to the long run.",
                self.money(self.edge.mean),
                interval(self.edge.low, self.edge.high)
            ),
            format!(
                "Half of the months lay between {} and {}, and {} made a loss.",
                at(25),
                at(75),
                chance(losses)
            ),
            format!(
                "The worst 5% of them ({}) came to {} on average, and the very worst to {}.",
                counted(it.runs.div_ceil(20), "month"),
                self.money(self.worst_months),
                at(0)
            ),
            format!(
                "The largest position ties up {} in a usual month, and at most {} in {} of the {}. The desk trades {} a month in {}.",
                self.money(self.capital),
                self.money(self.capital_at_most),
                (95 * it.runs).div_ceil(100),
                counted(it.runs, "month"),
                self.money(self.turnover),
                self.instrument
            ),
        ];
        section("month", "A month of it", lines)
    }

    fn rewards(&self) -> Section {
        let it = &self.confirmation;
        let ratings = it.ratings.iter().filter(|(_, share)| **share > 0.0);
        let ratings: Vec<String> =
            ratings.map(|(rating, share)| format!("{rating} in {}", chance(*share))).collect();
        let mut lines = vec![
            format!(
                "It kept the mandate in {} of the months, and earned the refund in {}.",
                chance(it.compliance),
                chance(it.refund)
            ),
            match self.cost_of_aa {
                Some(_) => format!(
                    "Its rating was {}. The first letter grades the time quoted, and the second the spread.",
                    ratings.join(", ")
                ),
                None => "The exchange gives no rating in this instrument.".into(),
            },
            self.cost("The refund", &self.cost_of_refund),
        ];
        lines.extend(self.cost_of_aa.iter().map(|it| self.cost("An AA", it)));
        section("rewards", "Mandate, refund and rating", lines)
    }

    fn cost(&self, what: &str, it: &Cost) -> String {
        let (Estimate { mean, low, high, .. }, reached) =
            (it.amount, format!("{} of {}", chance(it.chance), counted(it.runs, "month")));
        let price = match it.is_free {
            true => "nothing extra".into(),
            false if mean <= 0.0 || low.is_none_or(|it| it <= 0.0) => {
                format!(
                    "nothing that the runs can tell from chance ({}; 95% interval: {})",
                    self.money(mean),
                    interval(low, high)
                )
            }
            false => {
                format!("{} a month (95% interval: {})", self.money(mean), interval(low, high))
            }
        };
        let why = it
            .failure
            .as_ref()
            .map_or(String::new(), |it| format!(" The commonest failure was {it}."));
        match it.chance {
            RELIABLE.. if it.is_free => format!(
                "{what} costs nothing extra: the best quoting for the mandate alone earned it in {reached}."
            ),
            RELIABLE.. => {
                format!("{what} costs {price}. It came in {reached} with {}.", it.quoting)
            }
            0.0 => format!("{what} was out of reach of all quoting that was tried.{why}"),
            _ => format!(
                "{what} cannot be relied on. At best it came in {reached}, with {}, which costs {price}.{why}",
                it.quoting
            ),
        }
    }

    fn comparisons(&self) -> Section {
        let runs = counted(self.alternatives.first().map_or(0, |it| it.runs), "fresh month");
        let lines = vec![format!(
            "Each is compared with the recommended quoting in the same {runs}. Amounts are {} a month.",
            self.currency
        )];
        table("alternatives", "Other ways to quote", lines, &self.alternatives)
    }

    fn what_ifs(&self) -> Section {
        let runs = counted(self.sensitivities.first().map_or(0, |it| it.runs), "fresh month");
        let lines = vec![format!(
            "The quoting stays as it is, and each row has {runs}. Amounts are {} a month.",
            self.currency
        )];
        table("sensitivities", "If the market is not as assumed", lines, &self.sensitivities)
    }

    fn for_issuer(&self) -> Section {
        let (both, runs) = ([&self.without_sponsor, &self.with_sponsor], self.with_sponsor.runs);
        let row = |name: &str, cell: &dyn Fn(&Liquidity) -> String| {
            [name.into()].into_iter().chain(both.map(cell)).collect()
        };
        let mut rows: Vec<Vec<String>> = Vec::new();
        for (place, RoundTrip { euros, .. }) in self.with_sponsor.round_trips.iter().enumerate() {
            let name = format!("time in which EUR {} can be traded", grouped(*euros));
            rows.push(row(&name, &|it| chance(it.round_trips[place].possible)));
            rows.push(row("cost of that round trip", &|it| {
                let points = it.round_trips[place].basis_points;
                points.map_or("-".into(), |it| format!("{:.2}%", it / 100.0))
            }));
        }
        rows.push(row("turnover a day", &|it| self.money(it.daily_turnover)));
        rows.push(row("volatility interruptions a month", &|it| amount(it.interruptions)));
        let lines = vec![format!(
            "These are medians of {}. A round trip buys and at once sells again, as in the exchange's liquidity measure XLM. Its cost counts only while the book is deep enough for it.",
            counted(runs, "month")
        )];
        Section {
            header: vec!["", "without a sponsor", "with this quoting"],
            rows,
            ..section("issuer", "What the issuer gets", lines)
        }
    }
}

fn table(
    id: &'static str,
    heading: &'static str,
    lines: Vec<String>,
    all: &[Comparison],
) -> Section {
    let row = |it: &Comparison| {
        let change = it.change_in_profit;
        let cells = [
            it.name.clone(),
            signed(change),
            interval(change.low, change.high),
            amount(it.break_even_fee),
        ];
        cells.into_iter().chain([it.compliance, it.refund, it.aa].map(chance)).collect()
    };
    Section {
        header: vec![
            "",
            "change in profit",
            "95% interval",
            "fee needed",
            "mandate",
            "refund",
            "AA",
        ],
        rows: all.iter().map(row).collect(),
        ..section(id, heading, lines)
    }
}
