//! The search: all candidates meet the same markets, and those that fall behind are run no further.

use super::setting::Desk;
use super::{Goal, Lacking, Month, Pass, Setting};
use crate::study::statistics::Estimate;
use ordered_float::OrderedFloat;
use std::cmp::Reverse;

/// Each round's seeds, and how many go on from it for the required goal and for each other one.
const ROUNDS: [(u64, usize, usize); 4] = [(4, 8, 2), (12, 5, 2), (28, 3, 1), (60, 2, 1)];
/// After this round the leader's neighbours join in.
const REFINED: usize = 1;
/// A candidate may miss a goal once more in so many runs than the most reliable one does.
const RUNS_PER_MISS: usize = 50;

pub(super) struct Finish {
    /// One for each of [`Goal::ALL`].
    pub leaders: Vec<Desk>,
    /// The next best for the required goal, unless that is clearly behind.
    pub rival: Option<Desk>,
    pub candidates: usize,
    pub seeds: u64,
}

type Entry = (Desk, Vec<Month>);

pub(super) fn run(pass: &Pass<'_>) -> Result<Finish, Lacking> {
    let (brief, mut field) = (pass.brief, pass.brief.field());
    let mut finish = Finish {
        leaders: vec![field[0].clone(); 3],
        rival: None,
        candidates: field.len(),
        seeds: 0,
    };
    for (round, (seeds, for_required, for_others)) in ROUNDS.into_iter().enumerate() {
        if field.len() == 1 {
            break;
        }
        finish.seeds = brief.seeds(seeds);
        let name = format!("Round {} of {}", round + 1, ROUNDS.len());
        let mut entries = enter(pass, &name, &field, finish.seeds)?;
        if round == REFINED {
            let ranked = ranked(&entries, brief.terms.goal).into_iter().chain(&entries);
            let best = ranked
                .filter_map(|it| if let Desk::Tuned(it) = it.0 { Some(it) } else { None })
                .next();
            let mut known = brief.field();
            let first_new = known.len();
            best.into_iter()
                .flat_map(|it| brief.neighbours(it))
                .for_each(|it| add(&mut known, &it));
            finish.candidates = known.len();
            entries.extend(enter(
                pass,
                &format!("{name}, near the leader"),
                &known[first_new..],
                finish.seeds,
            )?);
        }
        // The baselines stay until the last round, in case the others prove unreliable.
        field.retain(|it| round + 2 < ROUNDS.len() && brief.baselines().contains(it));
        for (goal, leader) in Goal::ALL.into_iter().zip(&mut finish.leaders) {
            let is_required = goal == brief.terms.goal;
            let ranked = ranked(&entries, goal);
            let gap = |it: &Entry| Estimate::paired(&it.1, &ranked[0].1, |month| month.edge);
            // Until the neighbours have joined, one that is behind may still be the best of its kind.
            let close =
                ranked.iter().filter(|it| round < REFINED || !gap(it).is_clearly_negative());
            let close: Vec<&Desk> = close
                .map(|it| &it.0)
                .take(if is_required { for_required } else { for_others })
                .collect();
            close.iter().for_each(|it| add(&mut field, it));
            *leader = close[0].clone();
            if is_required {
                finish.rival = close.get(1).copied().cloned();
            }
        }
    }
    Ok(finish)
}

fn add(field: &mut Vec<Desk>, desk: &Desk) {
    if field.iter().all(|it| it.name() != desk.name()) {
        field.push(desk.clone());
    }
}

fn enter(pass: &Pass<'_>, step: &str, field: &[Desk], seeds: u64) -> Result<Vec<Entry>, Lacking> {
    let settings: Vec<Setting> = field.iter().cloned().map(Setting::from).collect();
    let wanted: Vec<_> = settings.iter().map(|it| (it, 0..seeds)).collect();
    Ok(field.iter().cloned().zip(pass.months(step, &wanted)?).collect())
}

/// Those that keep the mandate and reach the goal about as often as any, the most profitable first.
fn ranked(entries: &[Entry], goal: Goal) -> Vec<&Entry> {
    let mut kept: Vec<&Entry> = entries.iter().collect();
    for goal in [goal, Goal::Compliance] {
        let most = kept.iter().map(|it| goal.count(&it.1)).max().unwrap_or(0);
        kept.retain(|it| goal.count(&it.1) + it.1.len() / RUNS_PER_MISS >= most);
    }
    kept.sort_by_key(|it| Reverse(OrderedFloat(it.1.iter().map(|month| month.edge).sum::<f64>())));
    kept
}
