//! A `parkett serve` on loopback, and clients for it.

use crate::support::Desk;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use tungstenite::{Message, WebSocket};

pub struct Server {
    pub child: Child,
    pub greeting: Value,
    pub address: String,
}

pub struct Client {
    pub socket: WebSocket<TcpStream>,
    /// All that it has read.
    pub heard: Vec<Value>,
}

impl Server {
    pub fn start(desk: &Desk, arguments: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_parkett"));
        command.args(["serve", "--port", "0", "--json"]).args(arguments.split_whitespace());
        let mut child = command.current_dir(desk.path("")).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let greeting: Value = serde_json::from_str(&line).unwrap();
        let address = greeting["url"].as_str().unwrap().split('/').nth(2).unwrap().into();
        Self { child, greeting, address }
    }

    fn stream(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.address).unwrap();
        // It only turns a hang into a failure.
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream.set_nodelay(true).unwrap();
        stream
    }

    pub fn visit_room(&self, room: &str) -> Client {
        let url = format!("{}?room={room}", self.greeting["socket"].as_str().unwrap());
        Client { socket: tungstenite::client(url, self.stream()).unwrap().0, heard: Vec::new() }
    }

    pub fn visit(&self) -> Client {
        self.visit_room("")
    }

    /// Its first message is `joined`.
    pub fn enter(&self, greeting: Value) -> Client {
        let mut client = self.visit();
        assert_eq!(client.ask(greeting)["type"], "joined", "{:?}", client.heard);
        client
    }

    pub fn join(&self, name: &str) -> Client {
        self.enter(json!({"join": name}))
    }

    pub fn host(&self) -> Client {
        self.enter(json!({"host": self.greeting["host_key"]}))
    }

    /// The whole answer to a request with these header lines.
    pub fn get(&self, path: &str, headers: &str) -> String {
        let (mut stream, mut answer) = (self.stream(), String::new());
        write!(stream, "GET {path} HTTP/1.0\r\n{headers}\r\n\r\n").unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    }

    pub fn page(&self, path: &str) -> String {
        self.get(path, &format!("Host: {}", self.address))
    }
}

/// As `kill -9` does.
impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Client {
    pub fn say(&mut self, message: Value) {
        self.socket.send(message.to_string().into()).unwrap();
    }

    #[track_caller]
    pub fn next(&mut self) -> Value {
        loop {
            if let Message::Text(text) = self.socket.read().unwrap() {
                self.heard.push(serde_json::from_str(&text).unwrap());
                return self.heard.last().unwrap().clone();
            }
        }
    }

    #[track_caller]
    pub fn ask(&mut self, message: Value) -> Value {
        self.say(message);
        self.next()
    }

    #[track_caller]
    pub fn until(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            match self.next() {
                message if is_it(&message) => return message,
                message => assert_ne!(message["type"], "error", "{message}"),
            }
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, kind: &str) -> Value {
        self.until(|it| it["type"] == kind)
    }

    /// Sends a line, and waits for a message of that kind.
    #[track_caller]
    pub fn send(&mut self, line: &str, kind: &str) -> Value {
        self.say(json!({"send": line}));
        self.wait_for(kind)
    }

    #[track_caller]
    pub fn refuses(&mut self, message: Value, cause: &str) {
        self.say(message);
        let error = self.wait_for("error");
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    }

    /// All that it was sent before now has been read afterwards.
    pub fn catch_up(&mut self) {
        self.refuses(json!({}), "exactly one");
    }

    /// The present view of that kind.
    pub fn view(&mut self, kind: &str) -> Value {
        self.catch_up();
        self.say(json!({"watch": "all"}));
        self.catch_up();
        let view = self
            .heard
            .iter()
            .rev()
            .skip(1)
            .take_while(|it| it["type"] != "error")
            .find(|it| it["type"] == kind)
            .cloned();
        view.unwrap_or_else(|| self.wait_for(kind))
    }

    pub fn why(&mut self, id: &str) -> String {
        self.say(json!({"why": id}));
        let reasons = self.wait_for("why")["reasons"].take();
        Vec::from_iter(
            reasons.as_array().unwrap().iter().map(|it| {
                format!("{} {}", it["rule"].as_str().unwrap(), it["text"].as_str().unwrap())
            }),
        )
        .join("\n")
    }
}
