//! What a class is shown afterwards: each round against its theory, the rankings, and the grades.

use super::exchange::{Figure, Round, Verdict};
use crate::base::Result;
use crate::base::format::{counted, length, money};
use crate::report::{render, text_cell, write_whole};
use crate::score::Summary;
use parkett_engine::Money;
use serde::Serialize;
use serde_json::{Value, json};
use std::path::Path;
use std::time::Duration;

/// A round's orders under another rule.
#[derive(Serialize)]
pub(super) struct Rerun {
    pub rule: String,
    pub figures: Vec<Figure>,
}

#[derive(Serialize)]
struct Standing {
    name: String,
    #[serde(skip)]
    seat: Option<usize>,
    is_bot: bool,
    role: &'static str,
    /// Among those of the role, bots included. Equal points share a rank.
    rank: usize,
    of: usize,
    /// From 100 for the first of a role down to 0 for the last. Who sent nothing gets 0.
    grade: u32,
    profit: String,
    par: Option<String>,
    points: String,
    orders: u64,
    traded: u64,
    remark: String,
    /// What the run's summary says of this player as a sponsor, market maker or trader.
    #[serde(skip)]
    cards: Value,
}

#[derive(Serialize)]
pub(super) struct Played {
    title: Option<String>,
    rule: Option<String>,
    #[serde(flatten)]
    pub verdict: Verdict,
    pub reruns: Vec<Rerun>,
    /// By role, and the best first.
    standings: Vec<Standing>,
    #[serde(skip)]
    digest: String,
}

fn cards(summary: &Summary, name: &str) -> Value {
    json!({
        "sponsors": Vec::from_iter(summary.sponsors.iter().filter(|it| it.participant == name)),
        "market_makers": Vec::from_iter(summary.market_makers.iter().filter(|it| it.participant == name)),
        "traders": Vec::from_iter(summary.traders.iter().filter(|it| it.participant == name)),
    })
}

impl Played {
    pub fn new(round: &Round, verdict: Verdict, summary: &Summary) -> Self {
        let standing = |(place, (outcome, player)): (
            usize,
            (&super::exchange::Outcome, &super::exchange::Player),
        )| {
            let rivals = || verdict.outcomes.iter().filter(|it| it.role == outcome.role);
            let (better, of) =
                (rivals().filter(|it| it.points() > outcome.points()).count(), rivals().count());
            let worse = rivals().filter(|it| it.points() < outcome.points()).count();
            // Equals share the mean of their places.
            let grade = if of == 1 {
                100.0
            } else {
                50.0 * (of - 1 + worse - better) as f64 / (of - 1) as f64
            };
            let (orders, traded) = round.activity(place);
            Standing {
                name: player.name.clone(),
                seat: player.seat,
                is_bot: player.seat.is_none(),
                role: outcome.role,
                rank: better + 1,
                of,
                grade: if orders == 0 { 0 } else { grade.round() as u32 },
                profit: money(outcome.profit),
                par: outcome.par.map(money),
                points: money(outcome.points()),
                orders,
                traded: traded as u64,
                remark: outcome.remark.clone(),
                cards: cards(summary, &player.name),
            }
        };
        let mut standings: Vec<Standing> =
            verdict.outcomes.iter().zip(round.players()).enumerate().map(standing).collect();
        standings.sort_by_key(|it| (it.role, it.rank));
        Self {
            title: None,
            rule: None,
            verdict,
            reruns: Vec::new(),
            standings,
            digest: summary.digest().into(),
        }
    }

    /// For a round of a game. `cut` is how long it had run when the host ended it.
    pub fn describe(&mut self, title: &str, rule: &str, cut: Option<Duration>, reruns: Vec<Rerun>) {
        (self.title, self.rule, self.reruns) = (Some(title.into()), Some(rule.into()), reruns);
        let bots = self.standings.iter().filter(|it| it.is_bot).count();
        let idle = self.standings.iter().filter(|it| !it.is_bot && it.orders == 0).count();
        let grounds = [
            (bots > 0).then(|| format!("Bots had {bots} of the {}, and so shaped the result.", counted(self.standings.len(), "seat"))),
            (idle > 0).then(|| format!("{} had no order that the game allowed.", counted(idle, "player"))),
            cut.map(|it| format!("The host ended the round after {}. Only bots and resting orders traded after that.", length(it))),
        ];
        self.verdict.grounds.splice(0..0, grounds.into_iter().flatten());
    }

    pub fn headline(&self) -> &str {
        &self.verdict.headline
    }

    pub fn result(&self, seat: usize) -> Option<Value> {
        let it = self.standings.iter().find(|it| it.seat == Some(seat))?;
        let mut result = json!({
            "type": "result",
            "role": it.role,
            "profit": plain(&it.profit),
            "points": plain(&it.points),
            "rank": it.rank,
            "of": it.of,
            "remark": it.remark,
            "digest": self.digest,
        });
        result.as_object_mut()?.extend(it.cards.as_object()?.clone());
        Some(result)
    }
}

fn plain(amount: &str) -> String {
    amount.replace(',', "")
}

pub(crate) struct Debrief {
    pub page: String,
    pub grades: String,
}

impl Debrief {
    pub(super) fn new(title: &str, rounds: &[Played]) -> Self {
        let context = json!({"title": title, "subtitle": "Debrief", "rounds": rounds});
        let charts = Vec::from_iter(rounds.iter().map(|it| &it.verdict.charts));
        Self { page: render("debrief.html", context, charts), grades: grades(rounds) }
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        // A lecturer may have edited them since the session first ended.
        let files = [("debrief.html", &self.page), ("grades.csv", &self.grades)]
            .map(|(name, text)| (folder.join(name), text));
        files
            .iter()
            .filter(|(path, _)| !path.exists())
            .try_for_each(|(path, text)| write_whole(path, text.as_bytes()))
    }
}

/// A row for each person and round, with the person's mean grade beside it.
fn grades(rounds: &[Played]) -> String {
    let standings = rounds
        .iter()
        .enumerate()
        .flat_map(|(round, it)| it.standings.iter().map(move |it| (round + 1, it)));
    let mut rows: Vec<_> = standings.filter(|(_, it)| !it.is_bot).collect();
    rows.sort_by_cached_key(|(round, it)| (it.name.to_lowercase(), *round));
    // The mark makes Excel read names as UTF-8.
    let mut table = csv::Writer::from_writer(Vec::from("\u{feff}"));
    let mut write = |cells: &[String]| table.write_record(cells).expect("memory takes it");
    write(
        &[
            "name",
            "round",
            "role",
            "profit",
            "par",
            "points",
            "rank",
            "of",
            "orders",
            "shares_traded",
            "grade",
            "mean_grade",
        ]
        .map(Into::into),
    );
    for person in rows.chunk_by(|a, b| a.1.seat == b.1.seat) {
        let mean =
            person.iter().map(|(_, it)| f64::from(it.grade)).sum::<f64>() / person.len() as f64;
        for (round, it) in person {
            let [profit, par, points] = [
                &*it.profit,
                it.par.as_deref().unwrap_or(&Money::default().to_string()),
                &it.points,
            ]
            .map(plain);
            let [round, rank, of, orders, traded, grade] = [
                *round as u64,
                it.rank as u64,
                it.of as u64,
                it.orders,
                it.traded,
                it.grade.into(),
            ]
            .map(|it| it.to_string());
            write(&[
                text_cell(&it.name),
                round,
                it.role.into(),
                profit,
                par,
                points,
                rank,
                of,
                orders,
                traded,
                grade,
                format!("{mean:.1}"),
            ]);
        }
    }
    String::from_utf8(table.into_inner().expect("memory takes it")).expect("the cells are UTF-8")
}
