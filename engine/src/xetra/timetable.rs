//! D1: the steps of one trading day.

use crate::{Boundary, Date, Phase, TimeOfDay, Window, XetraRules};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Step {
    StartDay,
    Call(Phase, Window),
    OpenWithoutAuction,
    CloseWithoutAuction,
    EndDay,
}

/// The rules' day, cut to the session that its data covers.
pub(super) fn timetable(rules: &XetraRules, day: Date) -> Vec<(TimeOfDay, Step)> {
    let Some(session) = rules.session(day) else { return vec![(rules.post_trading, Step::EndDay)] };
    let within = |time: TimeOfDay| time.clamp(session.start, session.end);
    let boundary = |boundary: Boundary, phase: Phase, without_auction: Step| match boundary {
        Boundary::Auction(Window { start, end }) if within(end) == end => {
            (within(start), Step::Call(phase, Window { start: within(start), end }))
        }
        _ => (within(boundary.window().start), without_auction),
    };
    let (closing, _) = rules.close_on(day);
    let closes = within(closing.window().start);
    let is_covered = |call: &&Window| session.start <= call.start && call.end <= closes;
    let intraday = rules.intraday.iter().filter(is_covered);
    let mut steps = vec![(within(rules.pre_trading), Step::StartDay)];
    steps.push(boundary(rules.opening, Phase::OpeningCall, Step::OpenWithoutAuction));
    steps.extend(intraday.map(|&call| (call.start, Step::Call(Phase::IntradayCall, call))));
    steps.push(boundary(closing, Phase::ClosingCall, Step::CloseWithoutAuction));
    steps.push((within(rules.post_trading), Step::EndDay));
    steps
}
