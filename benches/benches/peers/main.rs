//! Feeds one stream to Parkett and to three other books, checks that all fills agree, and prints
//! speeds from interleaved runs.

mod books;

use books::{Bourse, Lobster};
use parkett_benches::plain_book::PlainBook;
use parkett_benches::stream::{self, Fill, Message};
use parkett_benches::venue::Driver;
use parkett_benches::{Book, median};
use std::time::{Duration, Instant};

const ROUNDS: usize = 7;

type Run = fn(&[Message]) -> (Duration, Vec<Fill>);

#[inline(never)]
fn run<B: Book>(messages: &[Message]) -> (Duration, Vec<Fill>) {
    let (mut book, mut fills) = (B::new(), Vec::with_capacity(messages.len()));
    let start = Instant::now();
    messages.iter().for_each(|message| book.send(*message, &mut fills));
    (start.elapsed(), fills)
}

fn contender<B: Book>() -> (&'static str, Run, Vec<Duration>) {
    (B::NAME, run::<B>, Vec::new())
}

fn describe(messages: &[Message], fills: usize) {
    let share = |wanted: fn(&&Message) -> bool| {
        100.0 * messages.iter().filter(wanted).count() as f64 / messages.len() as f64
    };
    println!(
        "{} messages: {:.1} % adds, {:.1} % cancels, {:.1} % IOC; {fills} fills, the same in all books",
        messages.len(),
        share(|it| matches!(it, Message::Order { ioc: false, .. })),
        share(|it| matches!(it, Message::Cancel(_))),
        share(|it| matches!(it, Message::Order { ioc: true, .. })),
    );
}

fn main() {
    let messages = stream::wandering(2_000_000, 4_000);
    let (_, expected) = run::<PlainBook>(&messages);
    let mut contenders = [
        contender::<Driver>(),
        contender::<PlainBook>(),
        contender::<Bourse>(),
        contender::<Lobster>(),
    ];
    for _ in 0..ROUNDS {
        for (name, run, times) in &mut contenders {
            let (time, fills) = run(&messages);
            assert!(fills == expected, "{name} has other fills");
            times.push(time);
        }
    }
    describe(&messages, expected.len());
    let ours = median(contenders[0].2.clone());
    for (name, _, times) in contenders {
        let time = median(times);
        let speed = messages.len() as f64 / time.as_secs_f64() / 1e6;
        let ratio = time.div_duration_f64(ours);
        println!("  {name:<16} {speed:6.1} million a second, Parkett is {ratio:5.2} times as fast");
    }
}
