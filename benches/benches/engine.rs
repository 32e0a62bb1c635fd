//! Criterion benchmarks: continuous matching, uncrossing and a whole month.

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use parkett_benches::venue::{Driver, crossed_orders, instrument};
use parkett_benches::{Book, stream};
use parkett_engine::{Command, XetraRules};

fn continuous_matching(criterion: &mut Criterion) {
    let messages = stream::wandering(200_000, 4_000, 150);
    let mut group = criterion.benchmark_group("continuous");
    group.throughput(Throughput::Elements(messages.len() as u64));
    group.bench_function("200,000 messages", |bencher| {
        bencher.iter(|| {
            let (mut book, mut fills) = (Driver::new(), Vec::new());
            messages.iter().for_each(|message| book.send(*message, &mut fills));
            fills
        });
    });
}

fn uncrossing(criterion: &mut Criterion) {
    let call = || {
        let mut driver = Driver::at("08:51", instrument(), XetraRules::of_2013());
        crossed_orders(10_000, 500).for_each(|order| driver.apply(&Command::Enter(order)));
        driver
    };
    criterion.bench_function("uncrossing/10,000 orders", |bencher| {
        bencher.iter_batched_ref(call, Driver::uncross, BatchSize::LargeInput);
    });
}

fn month(criterion: &mut Criterion) {
    let scenario = parkett::Scenario::load("sponsor-month").expect("it is bundled");
    let mut group = criterion.benchmark_group("month");
    group.sample_size(20);
    group.bench_function("sponsor-month", |bencher| bencher.iter(|| scenario.run().unwrap()));
}

criterion_group!(benches, continuous_matching, uncrossing, month);
criterion_main!(benches);
