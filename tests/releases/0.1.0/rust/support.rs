//! What several topics need.

use parkett::engine::{Limit, Offer, Order, OrderId, Participant, Price, Quantity, Side, Time};
use serde_json::Value;
use std::fmt::Debug;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::str::FromStr;
use tempfile::TempDir;

pub const ANN: Participant = Participant(1);
pub const BOB: Participant = Participant(2);

pub fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

pub fn price(text: &str) -> Price {
    parse(text)
}

/// On a Monday that is a trading day.
pub fn at(time: &str) -> Time {
    parse(&format!("2026-03-02T{time}"))
}

pub fn order(id: u64, who: Participant, side: Side, quantity: u64, limit: &str) -> Order {
    Order::new(OrderId(id), who, side, Quantity(quantity), Limit::At(price(limit)))
}

pub fn offer(limit: &str) -> Offer {
    Offer { price: price(limit), size: None }
}

/// Asserts that the value comes back from its JSON.
macro_rules! assert_round_trip {
    ($kind:ty, $value:expr) => {{
        let value: &$kind = &$value;
        let json = serde_json::to_string(value).unwrap();
        assert_eq!(&serde_json::from_reader::<_, $kind>(json.as_bytes()).unwrap(), value);
    }};
}
pub(crate) use assert_round_trip;

/// A path within this release's folder.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/releases/0.1.0").join(name)
}

pub fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The lines of a data file, without comments and empty lines.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// A copy of one of the release's folders, so that no test writes to the original.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn of(folder: &str) -> Self {
        let copy = TempDir::new().unwrap();
        copy_folder(&path(folder), copy.path());
        Self(copy)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        read(&self.path(name))
    }

    /// Runs `parkett`, asserts its exit status, and returns its standard output.
    pub fn expect(&self, expected: i32, line: &str) -> String {
        let (arguments, input) = match line.split_once(" < ") {
            Some((arguments, file)) => (arguments, File::open(self.path(file)).unwrap().into()),
            None => (line, Stdio::null()),
        };
        let Output { status, stdout, stderr } = Command::new(env!("CARGO_BIN_EXE_parkett"))
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .stdin(input)
            .output()
            .unwrap();
        let (stdout, stderr) =
            (String::from_utf8(stdout).unwrap(), String::from_utf8_lossy(&stderr));
        assert_eq!(status.code(), Some(expected), "parkett {line}\n{stdout}\n{stderr}");
        stdout
    }

    pub fn run(&self, line: &str) -> String {
        self.expect(0, line)
    }

    pub fn json(&self, line: &str) -> Value {
        parse(&self.run(line))
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}
