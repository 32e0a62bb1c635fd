//! A lesson's run for people: its story, its trades and its question.

use crate::base::format::{counted, grouped, wrapped};
use crate::explain::{Person, clock};
use crate::score::{Summary, TradeLine};
use parkett_scenarios::{LessonText, printable};
use std::fmt;

pub(super) fn trades(summary: &Summary) -> Vec<String> {
    let line = |TradeLine { time, buyer, seller, quantity, price, is_auction }: &TradeLine| {
        let day = if summary.days > 1 { format!("{} ", time.date()) } else { String::new() };
        let (buys, seller) = (Person::named(buyer).does("buy"), Person::named(seller));
        let (time, how) = (&clock(*time)[..8], if *is_auction { ", in an auction" } else { "" });
        printable(&format!(
            "{day}{time}  {buys} {} from {} at {price}{how}.",
            grouped(quantity),
            seller.object()
        ))
        .into_owned()
    };
    let mut lines = Vec::from_iter(summary.first_trades.iter().map(line));
    match summary.trades - lines.len() as u64 {
        0 if lines.is_empty() => lines.push("Nothing was traded.".into()),
        0 => {}
        more => lines.push(format!("... and {}", counted(more, "more trade"))),
    }
    lines
}

pub(super) fn write_story(
    f: &mut fmt::Formatter<'_>,
    lesson: &LessonText,
    summary: &Summary,
) -> fmt::Result {
    lesson.story.iter().try_for_each(|it| writeln!(f, "\n{}", wrapped("", &printable(it))))?;
    writeln!(f, "\nThe trades")?;
    trades(summary).iter().try_for_each(|line| writeln!(f, "  {line}"))
}

pub(super) fn write_question(f: &mut fmt::Formatter<'_>, lesson: &LessonText) -> fmt::Result {
    lesson
        .question
        .iter()
        .try_for_each(|it| writeln!(f, "\nThe question\n{}", wrapped("  ", &printable(it))))?;
    let answer = if lesson.answer.is_some() {
        " The page that `parkett report` writes has a model answer."
    } else {
        ""
    };
    writeln!(f, "\n`parkett explain` tells each step with its rule.{answer}")
}
