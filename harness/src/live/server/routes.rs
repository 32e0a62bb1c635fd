//! The pages, which are all in the binary, and the few answers that they fetch.

use super::hub::{Note, on_offer};
use super::{Front, socket};
use crate::explain::rules;
use crate::teach::{Lesson, introduction};
use axum::Router;
use axum::extract::{Path, Query, Request, State, WebSocketUpgrade};
use axum::http::StatusCode;
use axum::http::header::{self, HeaderValue};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use qrcode::QrCode;
use qrcode::render::svg;
use serde::Deserialize;
use serde_json::json;
use std::sync::Arc;

macro_rules! assets {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/live/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = &assets!(
    "home.html",
    "lesson.html",
    "trade.html",
    "host.html",
    "projector.html",
    "live.css",
    "dom.js",
    "link.js",
    "words.js",
    "book.js",
    "ticket.js",
    "controls.js",
    "home.js",
    "lesson.js",
    "trade.js",
    "host.js",
    "projector.js"
);
const POLICY: &str = "default-src 'self'; img-src 'self' data:; connect-src 'self' ws:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

#[derive(Deserialize)]
struct Address {
    #[serde(default)]
    room: String,
}

type Shared = State<Arc<Front>>;

pub(super) fn all(front: Arc<Front>) -> Router {
    let start =
        |State(front): Shared| async move { file(if front.has_home { "home" } else { "trade" }) };
    let socket = |State(front): Shared, Query(it): Query<Address>, upgrade: WebSocketUpgrade| async {
        socket::accept(upgrade, front, it.room)
    };
    Router::new()
        .route("/", get(start))
        .route("/socket", get(socket))
        .route("/debrief", get(debrief))
        .route("/invitation.json", get(invitation))
        .route("/catalogue.json", get(async || typed("json", catalogue())))
        .route(
            "/rules.json",
            get(async || typed("json", json!(Vec::from_iter(rules())).to_string())),
        )
        .route("/lessons/{name}", get(lesson))
        .route("/{name}", get(async |Path(name): Path<String>| file(&name)))
        .layer(from_fn_with_state(front.clone(), guard))
        .with_state(front)
}

async fn guard(State(front): Shared, request: Request, next: Next) -> Response {
    let headers = request.headers();
    let [host, origin] = [header::HOST, header::ORIGIN]
        .map(|name| headers.get(name).map(|it| it.to_str().unwrap_or("?")));
    if !front.place.admits(host, origin) {
        return (
            StatusCode::FORBIDDEN,
            "This server answers only its own pages, under its own address.",
        )
            .into_response();
    }
    let mut response = next.run(request).await;
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

fn typed(ending: &str, body: impl IntoResponse) -> Response {
    let kind = match ending {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        _ => "application/json",
    };
    ([(header::CONTENT_TYPE, kind)], body).into_response()
}

fn missing(what: &'static str) -> Response {
    (StatusCode::NOT_FOUND, what).into_response()
}

fn file(name: &str) -> Response {
    let found =
        FILES.iter().find(|(file, _)| *file == name || file.strip_suffix(".html") == Some(name));
    found.map_or_else(
        || missing("There is no such page."),
        |(file, text)| typed(file.rsplit('.').next().unwrap_or_default(), *text),
    )
}

fn catalogue() -> String {
    let entry = |(name, text)| json!({"name": name, "about": introduction(text)});
    let [lessons, markets] = [
        Vec::from_iter(Lesson::all().into_iter().map(entry)),
        Vec::from_iter(on_offer().map(entry)),
    ];
    json!({"lessons": lessons, "markets": markets}).to_string()
}

async fn lesson(Path(name): Path<String>) -> Response {
    let lesson = Lesson::named(&name).and_then(|it| serde_json::to_string(&it).ok());
    lesson.map_or_else(|| missing("There is no such lesson."), |it| typed("json", it))
}

/// Where a phone joins, as an address and as its QR code.
async fn invitation(State(front): Shared, Query(Address { room }): Query<Address>) -> Response {
    let path = match &*room {
        "" if !front.has_home => String::new(),
        "" => "trade".into(),
        _ if room.len() <= 32 && room.bytes().all(|it| it.is_ascii_hexdigit()) => {
            format!("trade?room={room}")
        }
        _ => return missing("There is no such market."),
    };
    let url = format!("http://{}/{path}", front.place.authority);
    let code = QrCode::new(&url).ok().map(|it| it.render::<svg::Color<'_>>().build());
    typed("json", json!({"url": url, "code": code, "is_local": front.place.is_local()}).to_string())
}

async fn debrief(State(front): Shared, Query(Address { room }): Query<Address>) -> Response {
    let (reply, page) = tokio::sync::oneshot::channel();
    _ = front.notes.send(Note::Debrief { room, reply });
    let Ok(Some(page)) = page.await else {
        return missing("The debrief comes when the session has ended.");
    };
    // It is the page of the session's folder, which has its own policy.
    ([(header::CONTENT_SECURITY_POLICY, "frame-ancestors 'none'")], typed("html", page))
        .into_response()
}
