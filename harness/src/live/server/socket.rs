//! One connection. Whatever it does, it waits alone.

use super::Front;
use super::allowance::{Allowance, TOO_FAST};
use super::hub::Note;
use crate::live::Request;
use crate::live::protocol::MOST_BYTES;
use axum::extract::ws::{Message, Utf8Bytes, WebSocket, WebSocketUpgrade};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use futures_util::stream::{SplitSink, SplitStream};
use futures_util::{SinkExt, StreamExt};
use serde_json::json;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use tokio::sync::{Semaphore, mpsc};
use tokio::time::{sleep, timeout};

const MOST_CONNECTIONS: usize = 900;
/// A longer message is not even read, and ends the connection.
const MOST_READ: usize = 1 << 16;
/// A client that lets so many messages pile up, or takes none for so long, is dropped.
const MOST_UNREAD: usize = 500_000;
const PATIENCE: Duration = Duration::from_secs(30);
/// Of one connection's requests, on the market's thread.
const MOST_PENDING: usize = 32;

struct Counted(Arc<Front>);

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.connections.fetch_sub(1, Ordering::Relaxed);
    }
}

pub(super) fn accept(upgrade: WebSocketUpgrade, front: Arc<Front>, room: String) -> Response {
    let (count, counted) = (front.connections.fetch_add(1, Ordering::Relaxed), Counted(front));
    if count >= MOST_CONNECTIONS {
        return (StatusCode::SERVICE_UNAVAILABLE, "There are too many connections.")
            .into_response();
    }
    let upgrade = upgrade
        .read_buffer_size(2 * MOST_BYTES)
        .max_message_size(MOST_READ)
        .max_frame_size(MOST_READ);
    upgrade.on_upgrade(move |socket| converse(socket, counted, room))
}

async fn converse(socket: WebSocket, counted: Counted, room: String) {
    static NUMBERS: AtomicU64 = AtomicU64::new(0);
    let (front, client) = (&counted.0, NUMBERS.fetch_add(1, Ordering::Relaxed));
    let ((sink, stream), (outbox, letters)) = (socket.split(), mpsc::channel(MOST_UNREAD));
    // The market's thread holds the only strong end, so that it can hang up.
    let echo = outbox.downgrade();
    _ = front.notes.send(Note::Come { client, room, outbox });
    let mut writing = std::pin::pin!(write(sink, letters));
    let is_written = tokio::select! {
        _ = &mut writing => true,
        _ = read(stream, front, client, echo) => false,
    };
    _ = front.notes.send(Note::Leave { client });
    if !is_written {
        _ = timeout(Duration::from_secs(2), writing).await;
    }
}

async fn read(
    mut stream: SplitStream<WebSocket>,
    front: &Front,
    client: u64,
    echo: mpsc::WeakSender<Utf8Bytes>,
) -> Option<()> {
    let (mut allowance, pending) =
        (Allowance::of_messages(), Arc::new(Semaphore::new(MOST_PENDING)));
    loop {
        let message = stream.next().await?;
        let is_allowed = !front.limits_rate || allowance.take(Instant::now());
        let request = match &message {
            Ok(Message::Close(_)) => return None,
            Ok(Message::Text(_) | Message::Binary(_)) if !is_allowed => Some(Err(TOO_FAST.into())),
            Ok(Message::Text(text)) => Some(Request::parse(text)),
            Ok(Message::Binary(_)) => Some(Err("a message is text, and this one is binary".into())),
            Ok(_) => None,
            Err(_) => Some(Err(format!(
                "a message is at most {MOST_BYTES} bytes of text, so the connection ends"
            ))),
        };
        match request {
            Some(Ok(Request::Ping(value))) => {
                echo.upgrade()?
                    .try_send(json!({"type": "pong", "ping": value}).to_string().into())
                    .ok()?;
            }
            Some(request) => {
                let permit = pending.clone().acquire_owned().await.ok()?;
                front.notes.send(Note::Ask { client, request, _permit: permit }).ok()?;
            }
            None => {}
        }
        message.ok()?;
        // A flood then backs up in its own socket.
        if !is_allowed {
            sleep(Duration::from_millis(2)).await;
        }
    }
}

async fn write(
    mut sink: SplitSink<WebSocket, Message>,
    mut letters: mpsc::Receiver<Utf8Bytes>,
) -> Option<()> {
    let mut batch = Vec::new();
    loop {
        // Only writing shows that a phone has vanished.
        let count = timeout(PATIENCE, letters.recv_many(&mut batch, 256)).await;
        let last = match count {
            Ok(0) => Some(Message::Close(None)),
            Ok(_) => None,
            Err(_) => Some(Message::Ping(Default::default())),
        };
        let mut messages =
            futures_util::stream::iter(batch.drain(..).map(Message::Text).chain(last).map(Ok));
        timeout(PATIENCE, sink.send_all(&mut messages)).await.ok()?.ok()?;
        if count == Ok(0) {
            return None;
        }
    }
}
