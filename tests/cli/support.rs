use assert_cmd::Command;
use serde_json::Value;
use std::path::PathBuf;
use std::time::Duration;
use tempfile::TempDir;

/// A folder to work in.
pub struct Desk(TempDir);

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `text` as `s.toml`.
    pub fn with(text: &str) -> Self {
        let desk = Self::new();
        desk.write("s.toml", text);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// `line` is split at its spaces.
    pub fn parkett(&self, line: &str) -> Output {
        self.parkett_with(line.split_whitespace())
    }

    pub fn parkett_with(
        &self,
        arguments: impl IntoIterator<Item: AsRef<std::ffi::OsStr>>,
    ) -> Output {
        self.parkett_typing(arguments, "")
    }

    pub fn parkett_typing(
        &self,
        arguments: impl IntoIterator<Item: AsRef<std::ffi::OsStr>>,
        input: &str,
    ) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_parkett"));
        // The timeout only turns a hang into a failure.
        command.current_dir(self.0.path()).args(arguments).timeout(Duration::from_secs(600));
        let output = command.write_stdin(input).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Output { status: output.status.code().unwrap(), out, err }
    }

    pub fn summary(&self) -> Value {
        self.parkett("run s.toml --json").json()
    }

    pub fn events(&self, kind: &str) -> Vec<Value> {
        self.parkett("run s.toml --events").events(kind)
    }
}

impl Output {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().out).unwrap()
    }

    #[track_caller]
    pub fn events(self, kind: &str) -> Vec<Value> {
        let lines = self.ok().out;
        let events = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        events.filter(|event| event["type"] == kind).collect()
    }

    /// Exit status 2, with all of `parts` in the message.
    #[track_caller]
    pub fn refused(self, parts: &[&str]) {
        assert_eq!(self.status, 2, "{}{}", self.out, self.err);
        for part in parts {
            assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        }
    }
}

/// Three lines, so that what follows starts on line 4.
pub const DEMO: &str = "[[instrument]]\nsymbol = \"DEMO\"\nreference_price = 20.00\n";

/// The script's first line is line 5.
pub fn scripted(script: &str) -> String {
    format!("{DEMO}script = \"\"\"\n{script}\n\"\"\"\n")
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).unwrap()
}

/// The values of some of an object's fields, as a list.
pub fn fields<const N: usize>(of: &Value, names: [&str; N]) -> Value {
    names.iter().map(|name| of[name].clone()).collect()
}
