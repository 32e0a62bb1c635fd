//! A full lecture hall on loopback: the time to an order's answer, beside a bare echo.
//!
//! Each client watches the views as a phone does, and the session is saved. Its orders rest, trade
//! and are cancelled. A hall of a tenth the size shows how the server's work grows. `-- 10` runs ten
//! seconds in place of sixty.

use futures_util::{SinkExt, StreamExt};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::time::Duration;
use tokio::time::{Instant, sleep_until, timeout_at};
use tokio_tungstenite::connect_async_with_config;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;

const CLIENTS: u64 = 200;
const ORDERS_A_SECOND: u32 = 5;

/// The waits for the orders' answers, and for the echoes.
type Waits = [Vec<Duration>; 2];

async fn client(url: String, number: u64, start: Instant, seconds: u32) -> Waits {
    let config = WebSocketConfig::default().read_buffer_size(8192);
    let (mut socket, _) =
        connect_async_with_config(url, Some(config), true).await.expect("it connects");
    for greeting in [format!(r#"{{"join": "p{number}"}}"#), r#"{"watch": "views"}"#.into()] {
        socket.send(greeting.into()).await.expect("it sends");
    }
    // One order and one echo in each fifth of a second, each at a random moment.
    let (mut chance, slot) =
        (ChaCha8Rng::seed_from_u64(number), Duration::from_secs(1) / ORDERS_A_SECOND);
    let count = seconds * ORDERS_A_SECOND;
    let mut plan = Vec::new();
    for place in 0..count {
        let (side, size) =
            (["buy", "sell"][chance.random_range(0..2)], chance.random_range(1..200));
        let price = 20.0 + f64::from(chance.random_range(-10..=10)) / 100.0;
        let messages =
            [format!(r#"{{"send": "{side} {size} @ {price:.2}"}}"#), r#"{"ping": 0}"#.into()];
        for (kind, message) in messages.into_iter().enumerate() {
            plan.push((
                start + slot.mul_f64(f64::from(place) + chance.random::<f64>()),
                kind,
                message,
            ));
        }
    }
    plan.sort_by_key(|it| std::cmp::Reverse(it.0));
    let (mut sent, mut waits): ([VecDeque<Instant>; 2], Waits) = Default::default();
    let deadline = start + Duration::from_secs((seconds + 10).into());
    while waits.iter().any(|it| it.len() < count as usize) {
        match timeout_at(plan.last().map_or(deadline, |it| it.0), socket.next()).await {
            Ok(Some(Ok(message))) => {
                let starts =
                    |start: &&str| message.to_text().is_ok_and(|it| it.starts_with(*start));
                if let Some(kind) =
                    [r#"{"type":"accepted""#, r#"{"type":"pong""#].iter().position(starts)
                {
                    waits[kind].extend(sent[kind].pop_front().map(|it| it.elapsed()));
                }
            }
            Ok(_) => break,
            Err(_) => {
                let Some((_, kind, message)) = plan.pop() else { break };
                sent[kind].push_back(Instant::now());
                socket.send(message.into()).await.expect("it sends");
            }
        }
    }
    sleep_until(start + Duration::from_secs(seconds.into())).await;
    waits
}

/// The server is this program again. It stops when its input closes, so it cannot be left behind.
fn serve(arguments: Vec<String>) {
    std::thread::spawn(|| {
        _ = std::io::stdin().read(&mut [0]);
        std::process::exit(0)
    });
    parkett::cli::run(arguments.into_iter().map(Into::into));
}

/// In the system's ticks, over all threads. Only Linux tells it.
fn processor_time(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let times = status.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    times.map(|ticks| ticks.parse::<f64>().ok()).sum()
}

/// All clients' waits, and the server's processor time.
fn hall(seats: u64, seconds: u32) -> (Waits, Option<f64>) {
    let folder = tempfile::tempdir().expect("a folder");
    let mut server = Command::new(std::env::current_exe().expect("its own path"));
    server
        .args(["serve", "live-xetra", "--at", "10:00:00", "--port", "0", "--json", "--out"])
        .arg(folder.path());
    let mut server =
        server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("it starts");
    let mut line = String::new();
    BufReader::new(server.stdout.take().expect("its output"))
        .read_line(&mut line)
        .expect("its address");
    let url = line.split('"').find(|it| it.starts_with("ws://")).expect("its socket").to_owned();

    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().expect("a runtime");
    let mut all = Waits::default();
    runtime.block_on(async {
        let start = Instant::now() + Duration::from_secs(2);
        let clients = Vec::from_iter(
            (0..seats).map(|it| tokio::spawn(client(url.clone(), it, start, seconds))),
        );
        for client in clients {
            all.iter_mut()
                .zip(client.await.expect("it ends"))
                .for_each(|(all, own)| all.extend(own));
        }
    });
    let work = processor_time(server.id());
    server.wait().expect("it stops");
    (all, work)
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if arguments.get(1).is_some_and(|it| it == "serve") {
        return serve(arguments);
    }
    let seconds = arguments.iter().find_map(|it| it.parse().ok()).unwrap_or(60);
    let ((_, little), (mut all, much)) = (hall(CLIENTS / 10, seconds), hall(CLIENTS, seconds));
    let sent = CLIENTS as usize * (seconds * ORDERS_A_SECOND) as usize;
    all.iter_mut().for_each(|it| it.sort_unstable());
    let at = |waits: &[Duration], percent: usize| waits[waits.len() * percent / 100];
    for (name, waits) in ["order", "echo"].iter().zip(&all) {
        let [median, slow] = [50, 99].map(|it| at(waits, it).as_micros());
        println!(
            "{name:5}  {sent} sent, {} lost; median {median} µs, 99th percentile {slow} µs",
            sent - waits.len()
        );
    }
    println!(
        "At the 99th percentile an order takes {:.1} times an echo.",
        at(&all[0], 99).div_duration_f64(at(&all[1], 99))
    );
    if let Some((little, much)) = little.zip(much) {
        println!(
            "Ten times the seats take {:.1} times the server's processor time.",
            much / little
        );
    }
}
