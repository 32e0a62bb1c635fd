//! Problems on continuous trading: a book, and one order that walks through it.

use super::marking::Answer;
use super::{Exercise, Session};
use crate::base::Stream;
use crate::base::format::{counted, grouped, table, wrapped};
use parkett_engine::{EventKind, Price, Quantity, Side};
use parkett_scenarios::Scenario;
use std::path::Path;

const NAMES: [&str; 6] = ["Ann", "Bob", "Cem", "Dea", "Eli", "Fay"];

/// Name, side, quantity and limit. A market order has none.
type Row = (&'static str, Side, u64, Option<Price>);

/// Four orders that the last one can meet, and one on its own side. No two of the first five cross.
fn draw(stream: &mut Stream) -> (Price, Vec<Row>) {
    let mut below = |bound: u64| (stream.uniform() * bound as f64) as u64;
    let (centre, unit, side) = (
        100 + below(800).cast_signed(),
        [20, 50, 100, 200][below(4) as usize],
        Side::BOTH[below(2) as usize],
    );
    let price = |ticks: i64| {
        Price::from_cents(10 * (centre + if side == Side::Buy { ticks } else { -ticks }))
    };
    let own = below(5) as usize;
    let row = |(place, name)| match place {
        5 => (
            name,
            side,
            unit * (3 + below(7)),
            (below(5) > 0).then(|| price(1 + below(3).cast_signed())),
        ),
        _ if place == own => (name, side, unit * (1 + below(4)), Some(price(-1))),
        _ => {
            (name, side.opposite(), unit * (1 + below(4)), Some(price(1 + below(4).cast_signed())))
        }
    };
    (price(0), NAMES.into_iter().enumerate().map(row).collect())
}

pub(super) fn exercise(seed: u64, market: &str) -> Exercise {
    let mut stream = Stream::new(seed, market, "continuous");
    // More than half of all books make at least two trades at different prices.
    loop {
        let (reference, rows) = draw(&mut stream);
        let cells = rows.iter().enumerate().map(|(place, (name, side, quantity, limit))| {
            let limit = limit.map_or("market".into(), |it| it.to_string());
            vec![
                format!("10:00:{:02}", 5 * place),
                (*name).into(),
                side.name().into(),
                quantity.to_string(),
                limit,
            ]
        });
        let cells = Vec::from_iter(cells);
        let blank = format!(
            "title = \"Problem {seed}\"\nmarket = \"{market}\"\n[[instrument]]\nsymbol = \"DEMO\"\nreference_price = {reference}\ntick = 0.10"
        );
        let mut session = Session::after(
            &Scenario::parse("exercise", &blank, Path::new("")).expect("it is valid"),
        )
        .expect("it opens");
        let mut enter = |it: &Vec<String>| {
            session
                .enter(&format!("{} {} {} {} @ {} id={}", it[0], it[1], it[2], it[3], it[4], it[1]))
                .expect("it is valid")
        };
        let told = cells.iter().map(&mut enter).last().expect("there are orders");
        let trades = session
            .take_events()
            .into_iter()
            .filter_map(|it| if let EventKind::Traded(it) = it.kind { Some(it) } else { None });
        let trades = Vec::from_iter(trades);
        let [first, .., last] = trades[..] else { continue };
        if first.price == last.price {
            continue;
        }
        let volume = Quantity(trades.iter().map(|it| it.quantity.0).sum());
        let answer = Answer { price: last.price, volume, left_over: Quantity(rows[5].2) - volume };
        let task = "Which trades does Fay's order make? Give the price of its last trade, the shares that it trades in all, and the shares of it that are left over.";
        let result = format!(
            "Fay trades {}, the last at {}, and is left with {}.",
            counted(volume, "share"),
            last.price,
            grouped(answer.left_over)
        );
        return Exercise {
            problem: format!(
                "Problem {seed}\n\nTrading is continuous, and the book is empty. Then these orders arrive:\n\n{}\n\n{}\n\n",
                table(&["time", "who", "side", "quantity", "limit"], "lllrr", cells),
                wrapped("", task),
            ),
            solution: format!(
                "Solution {seed}: {result}\n\nThe best limit goes first, and at one limit the earlier order (O4).\n\n{told}\n{}\n",
                session.ladder(10)
            ),
            scenario: session.scenario(),
            answer,
        };
    }
}
