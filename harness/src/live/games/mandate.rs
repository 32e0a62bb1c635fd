//! Game 4: every player is a Designated Sponsor, and is scored like any other.

use super::{Deal, Rota, euros, mean, room_within};
use crate::base::format::{grouped, money, percent};
use crate::base::{to_float, to_price};
use crate::live::exchange::{
    Blotter, Card, Chart, Figure, Line, Outcome, Play, Player, Table, Verdict,
};
use crate::score::{Duties, Scorecard, Summary};
use parkett_engine::{Event, Money, Price, Quantity, Side, Ticks, Time};
use parkett_scenarios::{Edition, Sponsor};

/// Without a fee, a bot quotes so many times the maximum spread.
const FREE_SPREAD: f64 = 4.0;

pub(super) fn sponsor(player: &Player) -> Sponsor {
    Sponsor {
        participant: player.name.clone(),
        listing: 0,
        designated: true,
        principal: None,
        from: None,
        notice: None,
        renew: false,
        edition: Edition::Of2025,
        rating_requested: false,
        quoting: None,
    }
}

pub(super) struct Mandate {
    fee: Money,
    position_limit: Quantity,
    duties: Duties,
    ticks: Ticks,
    rota: Rota,
    /// The market's spread since so many seconds.
    spread: (f64, Option<f64>),
    /// Each spread that it has had, and for how many seconds.
    spreads: Vec<(f64, f64)>,
    seconds: f64,
}

impl Mandate {
    pub fn new(deal: &Deal, fee: Money, position_limit: Quantity) -> Self {
        let listing = &deal.setup().listings[0];
        Self {
            fee,
            position_limit,
            duties: Duties::of_listing(listing, Edition::Of2025, listing.liquidity_class, None),
            ticks: deal.instrument().ticks,
            rota: Rota::new(deal, deal.bots(), deal.start, [1.0, 6.0]),
            spread: (0.0, None),
            spreads: Vec::new(),
            seconds: deal.seconds(),
        }
    }

    /// Around the last price, and leaning against the position.
    fn quote(&self, bot: usize, table: Table<'_>) -> Option<String> {
        let (blotter, [bid, ask], last) =
            (table.blotter(bot), table.best(), table.sight.last_price());
        let centre = last.max(bid.unwrap_or(last)).min(ask.unwrap_or(Price::MAX));
        let allowed = |bid: Price| to_float(self.duties.maximum_spread.amount_at(bid));
        let width = if self.fee.units() > 0 { 1.0 } else { FREE_SPREAD };
        let lean =
            0.4 * (blotter.account.position as f64 / self.position_limit.0 as f64).clamp(-1.0, 1.0);
        let bid = self.ticks.round_up(to_price(
            (to_float(centre) - (0.5 + lean) * width * allowed(centre)).max(to_float(centre) / 2.0),
        ));
        let ask = self.ticks.round_down(to_price(to_float(bid) + width * allowed(bid)));
        let [bids, asks] = Side::BOTH.map(|side| {
            room_within(self.position_limit.0, side, blotter.account.position)
                .min(2 * u128::from(self.duties.minimum_size.0))
        });
        (bids > 0 && asks > 0).then(|| format!("quote {bids} @ {bid} / {asks} @ {ask}"))
    }
}

/// By time. A mean would follow one absurd quote that is best for a few seconds.
fn median(mut spreads: Vec<(f64, f64)>) -> Option<f64> {
    spreads.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = spreads.iter().map(|it| it.1).sum::<f64>() / 2.0;
    let middle = spreads.iter().find(|(_, seconds)| {
        left -= seconds;
        left < 0.0
    });
    middle.map(|it| it.0)
}

fn is_kept(card: &Scorecard) -> bool {
    card.months.iter().all(|month| month.compliant)
}

impl Play for Mandate {
    fn card(&self, _: usize) -> Option<Card> {
        let Duties { minimum_size, maximum_spread } = self.duties;
        Some(Card {
            role: "sponsor",
            task: format!(
                "You earn the fee if, for 90% of the time, you quote at least {} shares a side at most {maximum_spread} apart. A fill may leave your quote too small. Your position will count at the true value, which some traders know.",
                grouped(minimum_size)
            ),
            facts: vec![("Fee", money(self.fee)), ("Position limit", grouped(self.position_limit))],
            order_type: "quote",
            size: (2 * minimum_size.0).min(self.position_limit.0),
        })
    }

    fn room(&self, _: usize, _: usize, side: Side, blotter: &Blotter) -> Option<u128> {
        Some(room_within(self.position_limit.0, side, blotter.account.position))
    }

    fn takes_early_orders(&self) -> bool {
        true
    }

    fn next_time(&self) -> Option<Time> {
        self.rota.next_time()
    }

    fn act(&mut self, table: Table<'_>) -> Vec<(usize, String)> {
        let bot = self.rota.take(table.now);
        Vec::from_iter(bot.and_then(|bot| Some((bot, self.quote(bot, table)?))))
    }

    fn see(&mut self, table: Table<'_>, _: &[Event]) {
        let ([bid, ask], now) =
            (table.best().map(|it| it.map(to_float)), table.seconds.min(self.seconds));
        let spread = ask.zip(bid).map(|(ask, bid)| ask / bid - 1.0);
        if let (since, Some(spread)) = std::mem::replace(&mut self.spread, (now, spread)) {
            self.spreads.push((spread, now - since));
        }
    }

    fn verdict(&self, table: Table<'_>, summary: &Summary) -> Verdict {
        let cards = &summary.sponsors[summary.sponsors.len() - table.players().len()..];
        let result = |card: &Scorecard| {
            card.accounts.net_profit_at_true_value.unwrap_or(card.accounts.net_profit)
        };
        let outcome = |card: &Scorecard| {
            let presence = percent(card.months.first().and_then(|it| it.performance.presence));
            let (verdict, fee) =
                if is_kept(card) { ("kept", self.fee) } else { ("missed", Money::default()) };
            let remark = format!(
                "{verdict} the duties; valid quote {presence} of the time; trading {}",
                money(result(card))
            );
            Outcome { role: "sponsor", remark, profit: result(card) + fee, par: None }
        };
        let outcomes: Vec<Outcome> = cards.iter().map(outcome).collect();
        let kept = cards.iter().filter(|it| is_kept(it)).count();
        let trading = |has_kept| {
            mean(cards.iter().filter(|it| is_kept(it) == has_kept).map(|it| euros(result(it))))
        };
        let spread =
            Figure::rate("spread", "the market's median spread", median(self.spreads.clone()));
        let headline = format!(
            "For a fee of {}, {kept} of {} sponsors kept the duties. The market's median spread was {}.",
            money(self.fee),
            cards.len(),
            spread.text
        );
        let figures = vec![
            Figure::count("kept", "sponsors who kept the duties", kept).against(
                if self.fee.units() > 0 {
                    "all, if the fee covers the cost"
                } else {
                    "none, if it costs money"
                },
            ),
            spread,
            Figure::amount("with_duties", "mean trading result of those who did", trading(true)),
            Figure::amount("without_duties", "mean trading result of the others", trading(false)),
            Figure::amount(
                "profit",
                "mean profit with the fee",
                mean(outcomes.iter().map(|it| euros(it.profit))),
            ),
        ];
        let lines = vec![
            Line::new("true value", "truth", &table.trace.true_value),
            Line::new("best bid", "bid", &table.trace.best[0]),
            Line::new("best ask", "ask", &table.trace.best[1]),
        ];
        Verdict {
            headline,
            theory: "Where informed traders are many, a narrow quote loses money, and a free market maker quotes wide. An issuer who wants a narrow spread must therefore pay for it.".into(),
            figures,
            charts: vec![Chart { title: "The best quotes and the true value", axis: ("time", self.seconds), lines, mark: None }],
            grounds: vec![
                "The round is scored as if it were a month (S9). Trading results are after the exchange's fees, with the position at the true value, so luck is a large part of them.".into(),
                format!("A bot keeps the duties whenever there is any fee. Without one, it quotes {FREE_SPREAD} times as wide as they allow."),
            ],
            outcomes,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_brief_absurd_spread_does_not_move_the_median() {
        assert_eq!(super::median(vec![(0.01, 500.0), (99.0, 5.0), (0.02, 695.0)]), Some(0.02));
        assert_eq!(super::median(vec![(0.01, 0.0)]), None);
    }
}
