//! Feeds each stream to Parkett and to three other books, checks that all fills agree, and prints
//! speeds from interleaved runs.

mod books;

use books::{Bourse, Lobster};
use parkett_benches::plain_book::PlainBook;
use parkett_benches::stream::{self, Fill, Message};
use parkett_benches::venue::Driver;
use parkett_benches::{Book, median};
use std::hint::black_box;
use std::time::{Duration, Instant};

type Run = fn(&[Message]) -> (Duration, Vec<Fill>);

#[inline(never)]
fn run<B: Book>(messages: &[Message]) -> (Duration, Vec<Fill>) {
    // Written once beforehand, so that no book is timed for the page faults of this list.
    let unused = Fill { incoming: 1, resting: 1, price: 1, quantity: 1 };
    let (mut book, mut fills) = (B::new(), black_box(vec![unused; messages.len()]));
    fills.clear();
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

/// Each command on its own, so the figure includes one reading of the clock.
fn slowest_thousandth(messages: &[Message]) -> Duration {
    let (mut book, mut fills) = (Driver::new(), Vec::new());
    let time = |message: &Message| {
        fills.clear();
        let start = Instant::now();
        book.send(*message, &mut fills);
        start.elapsed()
    };
    let mut times: Vec<Duration> = messages.iter().map(time).collect();
    *times.select_nth_unstable(messages.len() * 999 / 1000).1
}

fn compare(messages: &[Message], rounds: usize) {
    let (_, expected) = run::<PlainBook>(messages);
    let mut contenders = [
        contender::<Driver>(),
        contender::<PlainBook>(),
        contender::<Bourse>(),
        contender::<Lobster>(),
    ];
    for _ in 0..rounds {
        for (name, run, times) in &mut contenders {
            let (time, fills) = run(messages);
            assert!(fills == expected, "{name} has other fills");
            times.push(time);
        }
    }
    describe(messages, expected.len());
    // Other work on the machine only ever slows a round, and a short round more than a long one.
    let fastest = |times: &[Duration]| *times.iter().min().expect("there is a round");
    let ours = &contenders[0].2;
    for (name, _, times) in &contenders {
        let time = fastest(times);
        let speed = messages.len() as f64 / time.as_secs_f64() / 1e6;
        let ratio = time.div_duration_f64(fastest(ours));
        let by_medians = median(times.clone()).div_duration_f64(median(ours.clone()));
        println!(
            "  {name:<16} {speed:6.1} million a second, Parkett is {ratio:5.2} times as fast, \
             or {by_medians:5.2} by the medians"
        );
    }
    println!("  99.9 % of Parkett's commands take at most {:?}", slowest_thousandth(messages));
}

type Stream = fn() -> Vec<Message>;

/// An argument picks the streams whose name has it.
fn main() {
    let streams: [(&str, Stream, usize); 6] = [
        ("usual", || stream::usual(2_000_000), 7),
        ("usual with late cancels", || stream::with_late_cancels(stream::usual(2_000_000)), 7),
        ("shuffled ids", || stream::shuffled(stream::usual(2_000_000)), 3),
        ("a million resting", || stream::wandering(3_000_000, 1_000_000, 9_000), 3),
        ("flash crashes", || stream::flash_crashes(20, 4_000), 3),
        ("one long queue", || stream::one_queue(150_000, 30_000), 3),
    ];
    let wanted = std::env::args().skip(1).find(|it| !it.starts_with('-')).unwrap_or_default();
    for (name, stream, rounds) in streams.into_iter().filter(|it| it.0.contains(&wanted)) {
        print!("{name}, ");
        compare(&stream(), rounds);
    }
}
