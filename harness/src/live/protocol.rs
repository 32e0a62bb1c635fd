//! What a client may say: one JSON object with one verb.

use super::mail::Refusal;
use parkett_scenarios::{MAX_SPEED, nearest, printable};
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use std::fmt;
use std::time::Duration;

pub(crate) const MOST_BYTES: usize = 2048;
const LONGEST_NAME: usize = 40;
const LONGEST_NEWS: usize = 300;
const VERBS: &[&str] = &[
    "join", "seat", "host", "send", "why", "watch", "done", "ping", "clock", "speed", "news",
    "remove", "door", "open",
];

#[derive(Debug, PartialEq)]
pub(crate) enum Request {
    Join(String),
    Seat(String),
    Host(String),
    Send(String, Instrument),
    Why(String, Instrument),
    Watch(Watch, Instrument),
    /// With the latest time for the next turn, from now.
    Done(Option<Duration>),
    Ping(Value),
    Clock(Switch),
    Speed(f64),
    News(String),
    Remove(String),
    Door(bool),
    Open(String),
}

pub(crate) type Instrument = Option<String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Watch {
    pub views: bool,
    pub events: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    Run,
    Pause,
    Next,
    End,
}

impl Request {
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        if text.len() > MOST_BYTES {
            return Err(format!("a message is at most {MOST_BYTES} bytes"));
        }
        let mut fields =
            read_fields(text).map_err(|it| format!("expected one JSON object: {it}"))?;
        let instrument = fields.iter().position(|(key, _)| key == "instrument");
        let instrument = instrument.map(|place| string(&fields.remove(place))).transpose()?;
        if let Some((key, _)) = fields.iter().find(|(key, _)| !VERBS.contains(&&**key)) {
            let hint =
                nearest(key, VERBS.iter().copied()).map(|it| format!("; did you mean `{it}`?"));
            return Err(format!("unknown key `{}`{}", printable(key), hint.unwrap_or_default()));
        }
        let [field @ (verb, value)] = &fields[..] else {
            return Err(format!("a message has exactly one of the keys {}", VERBS.join(", ")));
        };
        let watch = |views, events| Watch { views, events };
        Ok(match &**verb {
            "send" if string(field)?.trim().contains(['\n', '\r']) => {
                return Err("`send` takes one line".into());
            }
            "send" => Self::Send(string(field)?, instrument),
            "why" => Self::Why(string(field)?, instrument),
            "watch" => {
                let kinds = [
                    ("views", watch(true, false)),
                    ("events", watch(false, true)),
                    ("all", watch(true, true)),
                ];
                Self::Watch(choice(field, &kinds)?, instrument)
            }
            _ if instrument.is_some() => return Err(format!("`{verb}` takes no `instrument`")),
            "join" => Self::Join(name(&string(field)?)?),
            "seat" => Self::Seat(string(field)?),
            "host" => Self::Host(string(field)?),
            "done" => Self::Done(alarm(value)?),
            "ping" => Self::Ping(value.clone()),
            "clock" => {
                use Switch::*;
                Self::Clock(choice(
                    field,
                    &[("run", Run), ("pause", Pause), ("next", Next), ("end", End)],
                )?)
            }
            "speed" => Self::Speed(
                (value.as_f64().filter(|it| (0.001..=MAX_SPEED).contains(it)))
                    .ok_or(format!("`speed` is a number from 0.001 to {MAX_SPEED}"))?,
            ),
            "news" => Self::News(line("news", &string(field)?, LONGEST_NEWS)?),
            "remove" => Self::Remove(string(field)?),
            "door" => Self::Door(choice(field, &[("open", true), ("closed", false)])?),
            _ => Self::Open(string(field)?),
        })
    }
}

/// A map would keep only the last of two equal keys, and so lose an order in silence.
fn read_fields(text: &str) -> serde_json::Result<Vec<(String, Value)>> {
    struct Fields;
    impl<'de> Visitor<'de> for Fields {
        type Value = Vec<(String, Value)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let fields = reader.deserialize_map(Fields)?;
    reader.end().map(|()| fields)
}

fn string((key, value): &(String, Value)) -> Result<String, Refusal> {
    value.as_str().map(Into::into).ok_or_else(|| format!("`{key}` takes a string"))
}

fn choice<T: Copy>((key, value): &(String, Value), words: &[(&str, T)]) -> Result<T, Refusal> {
    let found = words.iter().find(|(word, _)| value == word).map(|(_, it)| *it);
    let known = || Vec::from_iter(words.iter().map(|(word, _)| format!("\"{word}\"")));
    found.ok_or_else(|| format!("`{key}` is one of {}", known().join(", ")))
}

fn alarm(value: &Value) -> Result<Option<Duration>, Refusal> {
    match value.as_f64() {
        _ if *value == true => Ok(None),
        Some(seconds @ 0.001..=1e7) => Ok(Some(Duration::from_secs_f64(seconds))),
        _ => Err("`done` is true, or the most seconds until the next turn, from 0.001 to 10000000"
            .into()),
    }
}

fn line(what: &str, text: &str, longest: usize) -> Result<String, Refusal> {
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    if !(1..=longest).contains(&text.chars().count()) {
        return Err(format!("{what} has 1 to {longest} characters"));
    }
    if printable(&text) != text {
        Err(format!("{what} has no control characters"))
    } else {
        Ok(text)
    }
}

fn name(text: &str) -> Result<String, Refusal> {
    let name = line("a name", text, LONGEST_NAME)?;
    let is_invisible = |it: char| matches!(it, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}');
    if name.contains(is_invisible) {
        return Err("a name has no invisible characters".into());
    }
    if name.contains('#') { Err("only a bot's name has a `#`".into()) } else { Ok(name) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_read_whole_or_refused() {
        let order = Request::parse(r#"{"instrument": "X", "send": "pull"}"#);
        assert_eq!(order, Ok(Request::Send("pull".into(), Some("X".into()))));
        assert_eq!(
            Request::parse(r#"{"join": " Ann \t Lee"}"#),
            Ok(Request::Join("Ann Lee".into()))
        );
        for (text, cause) in [
            (r#"{"send": "a", "send": "b"}"#, "exactly one"),
            ("{}", "exactly one"),
            (r#"{"sned": "pull"}"#, "did you mean `send`"),
            (r#"{"send": 5}"#, "takes a string"),
            (r#"{"join": "a"} {"join": "b"}"#, "one JSON object"),
            ("[]", "one JSON object"),
            (r#"{"join": "a", "instrument": "X"}"#, "takes no `instrument`"),
            (r#"{"join": "\u001b[2J"}"#, "control"),
            (r#"{"join": "a\u200bnn"}"#, "invisible"),
            (r#"{"join": " "}"#, "1 to 40"),
            (r#"{"speed": -1}"#, "from 0.001"),
            (r#"{"done": false}"#, "is true"),
            (r#"{"clock": "stop"}"#, "\"pause\""),
        ] {
            let refusal = Request::parse(text).unwrap_err();
            assert!(refusal.contains(cause), "{text}: {refusal}");
        }
    }
}
