//! The winner on fresh seeds, beside its alternatives and in other markets.

use super::race::Finish;
use super::setting::Desk;
use super::{Goal, Lacking, Month, Pass, Setting, assumptions};
use crate::study::outlook::{Outlook, commonest};
use crate::study::statistics::{Estimate, chance_at_least};
use crate::study::store::VERSION;
use crate::study::trial::distinct_warnings;
use parkett_scenarios::{Keyword, Part};
use serde::Serialize;
use serde_json::{Map, Value};

/// The chance that counts as keeping a requirement.
pub(super) const RELIABLE: f64 = 0.95;
/// Of each hundred fresh seeds, so many run an alternative, and so many another market.
const FOR_ALTERNATIVES: u64 = 40;
const FOR_WHAT_IFS: u64 = 20;

/// It prints for people, and serializes as the command line's JSON. All money is for one month.
#[derive(Serialize)]
pub(crate) struct Answer {
    pub(super) parkett: &'static str,
    pub(super) instrument: String,
    pub(super) sponsor: String,
    pub(super) currency: String,
    pub(super) duties: assumptions::DutiesInForce,
    pub(super) position_limit: Option<u64>,
    pub(super) requirement: Requirement,
    pub(super) recommended: Recommended,
    /// What makes the mean profit zero, or nothing if there is a profit without it.
    pub(super) break_even_fee: f64,
    pub(super) confirmation: Outlook,
    /// The confirming runs' mean profit, without the luck of the position.
    pub(super) edge: Estimate,
    /// Of the confirming runs, from the worst to the best.
    pub(super) profits: Vec<f64>,
    /// The mean of the worst 5 % of them.
    pub(super) worst_months: f64,
    /// A month's largest exposure: the median, and what 95 % of the months stay within.
    pub(super) capital: f64,
    pub(super) capital_at_most: f64,
    pub(super) turnover: f64,
    /// What the best quoting for each earns less than the best that only keeps the mandate.
    pub(super) cost_of_refund: Cost,
    pub(super) cost_of_aa: Option<Cost>,
    pub(super) alternatives: Vec<Comparison>,
    pub(super) with_sponsor: Liquidity,
    pub(super) without_sponsor: Liquidity,
    pub(super) sensitivities: Vec<Comparison>,
    pub(super) assumptions: Vec<String>,
    pub warnings: Vec<String>,
    pub(super) candidates: usize,
    pub(super) runs: usize,
    /// A month of the recommended quoting, as TOML.
    pub(super) scenario: String,
    #[serde(skip)]
    pub(super) goal: Goal,
}

#[derive(Serialize)]
pub(super) struct Requirement {
    pub name: &'static str,
    /// The share of the confirming runs that met it, and the exact one-sided 95 % bound.
    pub chance: f64,
    pub chance_at_least: f64,
    pub confirmed: bool,
    pub failure: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Recommended {
    pub name: String,
    pub settings: Map<String, Value>,
    pub description: String,
    /// The search's next best, if it could not tell the two apart.
    pub rival: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Cost {
    #[serde(flatten)]
    pub amount: Estimate,
    pub quoting: String,
    /// Whether the quoting is also the best for compliance alone.
    pub is_free: bool,
    pub chance: f64,
    pub runs: usize,
    pub failure: Option<String>,
}

/// Another quoting or another market, on some of the confirming seeds.
#[derive(Serialize)]
pub(super) struct Comparison {
    /// `quoting`, `informed`, `volatility` or `delay`.
    pub varies: &'static str,
    pub name: String,
    pub runs: usize,
    /// Against the recommended quoting in the assumed market.
    pub change_in_profit: Estimate,
    pub break_even_fee: f64,
    pub compliance: f64,
    pub refund: f64,
    pub aa: f64,
}

/// Medians over the months.
#[derive(Serialize)]
pub(super) struct Liquidity {
    pub round_trips: [RoundTrip; 2],
    pub daily_turnover: f64,
    pub interruptions: f64,
    pub runs: usize,
}

/// S21: a purchase and a sale at once.
#[derive(Serialize)]
pub(super) struct RoundTrip {
    pub euros: u32,
    /// The share of continuous trading in which the book is deep enough.
    pub possible: f64,
    /// The mean cost in that time. None where most months never had the depth.
    pub basis_points: Option<f64>,
}

fn sorted(months: &[Month], value: impl Fn(&Month) -> f64) -> Vec<f64> {
    let mut values: Vec<f64> = months.iter().map(value).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The least value that so many percent of them do not exceed.
pub(super) fn percentile(sorted: &[f64], percent: usize) -> f64 {
    sorted[(sorted.len() * percent).div_ceil(100).max(1) - 1]
}

fn share(goal: Goal, months: &[Month]) -> f64 {
    goal.count(months) as f64 / months.len() as f64
}

fn failure(goal: Goal, months: &[Month]) -> Option<String> {
    commonest(months.iter().filter_map(|it| goal.failure(it)))
}

impl Liquidity {
    fn of(months: &[Month]) -> Self {
        let median = |value: &dyn Fn(&Month) -> f64| percentile(&sorted(months, value), 50);
        let round_trip = |(place, euros): (usize, u32)| {
            let cost = median(&|it| it.market.round_trips[place].1.unwrap_or(f64::INFINITY));
            let possible = median(&|it| it.market.round_trips[place].0);
            RoundTrip { euros, possible, basis_points: cost.is_finite().then_some(cost) }
        };
        Self {
            round_trips: [(0, 10_000), (1, 25_000)].map(round_trip),
            daily_turnover: median(&|it| it.market.daily_turnover),
            interruptions: median(&|it| it.market.interruptions as f64),
            runs: months.len(),
        }
    }
}

/// The runs on seeds that the search never saw.
struct Fresh {
    recommended: Vec<Month>,
    absent: Vec<Month>,
    /// The leaders of all goals, and the baselines.
    others: Vec<(Desk, Vec<Month>)>,
    what_ifs: Vec<(&'static str, String, Vec<Month>)>,
}

impl Fresh {
    fn run(pass: &Pass<'_>, finish: &Finish, winner: &Desk) -> Result<Self, Lacking> {
        let brief = pass.brief;
        let seeds = |of_a_hundred| brief.seeds(100)..brief.seeds(100) + brief.seeds(of_a_hundred);
        let one = |step, desk: &Desk, count| {
            Ok(pass.months(step, &[(&desk.clone().into(), seeds(count))])?.remove(0))
        };
        let all = |step, settings: Vec<&Setting>, count| {
            pass.months(
                step,
                &settings.into_iter().map(|it| (it, seeds(count))).collect::<Vec<_>>(),
            )
        };
        let recommended = one("The winner on fresh seeds", winner, 100)?;
        let desks = [&finish.leaders[..], &brief.baselines()].concat();
        let settings: Vec<Setting> = desks.iter().cloned().map(Setting::from).collect();
        let others = all("Its alternatives", settings.iter().collect(), FOR_ALTERNATIVES)?;
        let what_ifs = brief.what_ifs(winner);
        let months = all("Other markets", what_ifs.iter().map(|it| &it.2).collect(), FOR_WHAT_IFS)?;
        Ok(Self {
            recommended,
            absent: one("The market without a sponsor", &Desk::Absent, FOR_WHAT_IFS)?,
            others: desks.into_iter().zip(others).collect(),
            what_ifs: what_ifs
                .into_iter()
                .zip(months)
                .map(|((varies, name, _), months)| (varies, name, months))
                .collect(),
        })
    }

    fn compare(&self, varies: &'static str, name: String, months: &[Month]) -> Comparison {
        let change = Estimate::paired(months, &self.recommended, |it| it.edge);
        let mean = Estimate::of(self.recommended.iter().map(|it| it.trial.profit())).mean;
        let [compliance, refund, aa] = Goal::ALL.map(|goal| share(goal, months));
        let break_even_fee = fee(mean + change.mean);
        Comparison {
            varies,
            name,
            runs: months.len(),
            change_in_profit: change,
            break_even_fee,
            compliance,
            refund,
            aa,
        }
    }

    fn alternatives(&self, winner: &Desk) -> Vec<Comparison> {
        let is_first =
            |place: usize, desk: &Desk| self.others[..place].iter().all(|it| it.0 != *desk);
        let others = self
            .others
            .iter()
            .enumerate()
            .filter(|(place, it)| it.0 != *winner && is_first(*place, &it.0));
        others.map(|(_, (desk, months))| self.compare("quoting", desk.name(), months)).collect()
    }

    fn cost(&self, goal: Goal) -> Cost {
        let ((plain, without), (desk, with)) =
            (&self.others[Goal::Compliance as usize], &self.others[goal as usize]);
        Cost {
            amount: Estimate::paired(without, with, |it| it.edge),
            quoting: desk.name(),
            is_free: desk == plain,
            chance: share(goal, with),
            runs: with.len(),
            failure: failure(goal, with),
        }
    }
}

pub(super) fn fee(profit: f64) -> f64 {
    if profit < 0.0 { -profit } else { 0.0 }
}

impl Answer {
    pub(super) fn new(pass: &Pass<'_>, finish: &Finish) -> Result<Self, Lacking> {
        let (brief, goal) = (pass.brief, pass.brief.terms.goal);
        let winner = &finish.leaders[goal as usize];
        let fresh = Fresh::run(pass, finish, winner)?;
        let months = &fresh.recommended[..];
        let confirmation = Outlook::of(months.iter().map(|it| &it.trial));
        let (profits, capital) =
            (sorted(months, |it| it.trial.profit()), sorted(months, |it| it.capital));
        let chance_at_least = chance_at_least(goal.count(months), months.len());

        let mut scenario = brief.rewritten(&winner.clone().into());
        let title = match winner {
            Desk::Own(..) => {
                format!("for {}, without which the default strategy quotes", winner.name())
            }
            _ => "quoted as recommended".into(),
        };
        scenario.set_text(Part::Root, "title", &format!("{}, {title}", brief.symbol));
        scenario.set(Part::Root, "seed", months[0].trial.seed);
        let mut warnings = brief.warnings.clone();
        warnings.extend(distinct_warnings(months.iter().map(|it| &it.trial)));
        Ok(Self {
            parkett: VERSION,
            instrument: brief.symbol.clone(),
            sponsor: brief.sponsor.clone(),
            currency: brief.currency.clone(),
            duties: assumptions::duties(brief),
            position_limit: brief.quoting().desk.position_limit.map(|it| it.0),
            requirement: Requirement {
                name: goal.word(),
                chance: share(goal, months),
                chance_at_least,
                confirmed: chance_at_least >= RELIABLE,
                failure: failure(goal, months),
            },
            recommended: Recommended {
                name: winner.name(),
                settings: winner.settings(),
                description: assumptions::describe(brief, winner),
                rival: finish.rival.as_ref().map(Desk::name),
            },
            break_even_fee: fee(confirmation.mean_profit),
            confirmation,
            edge: Estimate::of(months.iter().map(|it| it.edge)),
            worst_months: Estimate::of(profits[..profits.len().div_ceil(20)].iter().copied()).mean,
            profits,
            capital: percentile(&capital, 50),
            capital_at_most: percentile(&capital, 95),
            turnover: Estimate::of(months.iter().map(|it| it.turnover)).mean,
            cost_of_refund: fresh.cost(Goal::Refund),
            cost_of_aa: brief.mandate.is_rated().then(|| fresh.cost(Goal::BestRating)),
            alternatives: fresh.alternatives(winner),
            with_sponsor: Liquidity::of(&months[..fresh.absent.len()]),
            without_sponsor: Liquidity::of(&fresh.absent),
            sensitivities: fresh
                .what_ifs
                .iter()
                .map(|(varies, name, months)| fresh.compare(varies, name.clone(), months))
                .collect(),
            assumptions: assumptions::all(brief, finish),
            warnings,
            candidates: finish.candidates,
            runs: pass.used.borrow().len(),
            scenario: scenario.text().text,
            goal,
        })
    }
}
