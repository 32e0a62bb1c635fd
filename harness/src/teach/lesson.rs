//! A bundled lesson as a story to step through, with a prediction before each result.

use super::commentary::Commentary;
use crate::base::Result;
use crate::base::format::grouped;
use crate::explain::{Ladder, clock, is_aside};
use crate::report::verdicts;
use crate::sim::Simulation;
use parkett_engine::{Clearing, Command, Event, EventKind, Indication, Side};
use parkett_scenarios::script::{Claim, Line};
use parkett_scenarios::{Scenario, Setup, bundled};
use serde::Serialize;
use serde_json::{Value, json};
use std::path::Path;

/// What a bundled scenario says of itself. One that is no lesson tells its story in its first comment.
#[derive(Serialize)]
pub(crate) struct Introduction {
    pub title: String,
    story: String,
    question: Option<String>,
    answer: Option<String>,
}

pub(crate) fn introduction(text: &str) -> Introduction {
    let Setup { title, lesson, .. } =
        Scenario::parse("", text, Path::new("")).expect("it is bundled").setup;
    let comment = text.lines().map_while(|line| line.strip_prefix('#')).map(str::trim);
    let comment = Vec::from_iter(comment.filter(|line| !line.starts_with("Try:"))).join(" ");
    let (story, question, answer) =
        lesson.map(|it| (it.story, it.question, it.answer)).unwrap_or_default();
    Introduction {
        title: title.unwrap_or_default(),
        story: story.unwrap_or(comment),
        question,
        answer,
    }
}

#[derive(Serialize)]
pub(crate) struct Lesson {
    #[serde(flatten)]
    introduction: Introduction,
    reference_price: String,
    steps: Vec<Step>,
    /// The verdicts on its sponsors.
    verdicts: Vec<String>,
}

#[derive(Serialize)]
struct Step {
    time: String,
    line: String,
    prediction: Option<Prediction>,
    /// The lesson's own words, which often give the result away.
    comment: String,
    /// A rule id and a sentence each.
    events: Vec<(&'static str, String)>,
    auction: Option<Value>,
    status: String,
    /// The buys and the sells, each with the first in line first.
    book: Value,
}

#[derive(Serialize)]
struct Prediction {
    question: &'static str,
    /// Without any, the answer is a number.
    choices: &'static [&'static str],
    answer: String,
}

impl Prediction {
    fn of(line: &Line, events: &[Event]) -> Option<Self> {
        let number = |question, answer: String| Some(Self { question, choices: &[], answer });
        let kinds = || events.iter().rev().map(|it| &it.kind);
        let price = |it: &Clearing| it.price.to_string();
        let is_passive =
            matches!(&line.command, Some(Command::Enter(it)) if it.conditions.is_passive());
        match line.expectations.first()?.claim {
            Claim::Auction(Some(it)) => {
                number("An auction is about to end. What will its price be?", it.price.to_string())
            }
            Claim::Indicative(Some(_)) => {
                let shown = kinds().find_map(|it| {
                    if let EventKind::Indicated(Indication::Crossed(it)) = it {
                        Some(it)
                    } else {
                        None
                    }
                });
                number("Which price will the call show after this?", price(shown?))
            }
            Claim::Trade { .. } => {
                let trades =
                    Vec::from_iter(kinds().filter_map(|it| {
                        if let EventKind::Traded(it) = it { Some(it) } else { None }
                    }));
                match trades[..] {
                    [only] => number("At which price will this trade?", only.price.to_string()),
                    [last, ..] if trades.iter().all(|it| it.price == last.price) => {
                        number("In how many separate trades will this fill?", grouped(trades.len()))
                    }
                    _ => number(
                        "At which price will its last share trade?",
                        trades.first()?.price.to_string(),
                    ),
                }
            }
            _ if is_passive => {
                let answer = if kinds().any(|it| matches!(it, EventKind::Rejected { .. })) {
                    "rejected"
                } else {
                    "accepted"
                };
                Some(Self {
                    question: "Will the exchange take this order?",
                    choices: &["accepted", "rejected"],
                    answer: answer.into(),
                })
            }
            _ => None,
        }
    }
}

/// Each timed line without its time, and the comments above and beside it.
fn commented_lines(text: &str) -> Vec<(String, String)> {
    let (mut lines, mut comments) = (Vec::new(), Vec::new());
    for line in text.lines().skip_while(|line| !line.starts_with("script")) {
        let (command, comment) = line.split_once('#').unwrap_or((line, ""));
        comments.extend(Some(comment.trim()).filter(|it| !it.is_empty()));
        if let Some((_, rest)) =
            command.split_once(' ').filter(|_| line.starts_with(|it: char| it.is_ascii_digit()))
        {
            lines.push((rest.trim().into(), std::mem::take(&mut comments).join(" ")));
        }
    }
    lines
}

impl Lesson {
    /// Their names and texts, in the order of their numbers.
    pub fn all() -> Vec<(&'static str, &'static str)> {
        let mut lessons =
            Vec::from_iter(bundled::all().filter(|(name, _)| name.starts_with("lesson-")));
        lessons.sort_by_cached_key(|(_, text)| {
            introduction(text).title.split([' ', ':']).find_map(|it| it.parse::<u32>().ok())
        });
        lessons
    }

    pub fn named(name: &str) -> Option<Self> {
        let (name, text) = Self::all().into_iter().find(|it| it.0 == name)?;
        Some(Self::play(name, text).expect("a bundled lesson runs"))
    }

    fn play(name: &str, text: &str) -> Result<Self> {
        let mut scenario = Scenario::parse(name, text, Path::new(""))?;
        let script = std::mem::take(&mut scenario.inputs[0].script);
        let mut commentary = Commentary::new(&scenario.setup);
        let mut simulation = Simulation::new(&scenario, &mut [&mut commentary])?;
        let mut steps = Vec::new();
        for (timed, (line, comment)) in script.lines.iter().zip(commented_lines(text)) {
            commentary.start_line();
            simulation.advance_to(timed.time, &mut [], &mut [&mut commentary])?;
            // The way from midnight to the first line is no part of any lesson.
            if steps.is_empty() {
                commentary.start_line();
            }
            timed
                .command
                .iter()
                .try_for_each(|it| simulation.send(0, it, &mut [&mut commentary]))?;
            let auction = commentary.last_auction.take().filter(|it| {
                !it.candidates.is_empty()
                    && timed.expectations.iter().any(|it| matches!(it.claim, Claim::Auction(_)))
            });
            let ladder = Ladder {
                follower: &commentary.follower,
                book: &simulation.ledger(0).book,
                names: simulation.names(0),
                depth: 12,
            };
            let day = (timed.time.date() > scenario.setup.first_day()).then_some("next day, ");
            // An indicative price that nobody was asked for would give the auction's away.
            let shows_call =
                timed.expectations.iter().any(|it| matches!(it.claim, Claim::Indicative(_)));
            let is_told = |event: &EventKind| {
                !is_aside(event) && (shows_call || !matches!(event, EventKind::Indicated(_)))
            };
            steps.push(Step {
                time: format!("{}{}", day.unwrap_or_default(), clock(timed.time)),
                line,
                prediction: Prediction::of(timed, &commentary.events),
                comment,
                events: commentary.sentences.iter().zip(&commentary.events).filter(|it| is_told(&it.1.kind)).map(|(it, _)| (it.rule, it.text.clone())).collect(),
                auction: auction.map(|it| json!({"candidates": Vec::from_iter(it.candidate_rows()), "steps": it.steps})),
                status: ladder.status().split(" If ").next().unwrap_or_default().into(),
                book: json!(Side::BOTH.map(|side| ladder.rungs(side))),
            });
        }
        let summary = simulation.finish(&mut [], &mut [&mut commentary])?.summary;
        Ok(Self {
            introduction: introduction(text),
            reference_price: scenario.setup.listings[0].instrument.reference_price.to_string(),
            steps,
            verdicts: if summary.sponsors.is_empty() { Vec::new() } else { verdicts(&summary) },
        })
    }
}
