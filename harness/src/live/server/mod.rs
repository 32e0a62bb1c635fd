//! The server. One thread reads and writes the sockets, and hands the requests to the market's.

mod allowance;
mod guard;
mod hub;
mod room;
mod routes;
mod socket;

pub(crate) use guard::Place;

use super::Session;
use crate::base::{Error, Result};
use axum::serve::ListenerExt;
use hub::Hub;
use std::net::TcpListener;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// What the sockets' thread knows.
struct Front {
    place: Place,
    notes: mpsc::Sender<hub::Note>,
    has_home: bool,
    /// A program in lock-step is limited by the turn, since a limit by the second could not be repeated.
    limits_rate: bool,
    connections: AtomicUsize,
}

pub(crate) struct Server {
    pub place: Place,
    listener: TcpListener,
}

impl Server {
    pub fn listen(host: &str, port: u16) -> Result<Self> {
        let refuse = |error| {
            let cause = format!("cannot listen here: {error}; choose another --port or --host");
            Error::in_file(Path::new(&format!("{host}:{port}")), cause)
        };
        let listener = TcpListener::bind((host.trim_matches(['[', ']']), port)).map_err(refuse)?;
        listener.set_nonblocking(true).map_err(refuse)?;
        Ok(Self { place: Place::new(host, listener.local_addr().map_err(refuse)?), listener })
    }

    /// Serves until the process is stopped, or a session in lock-step has ended. With a home page,
    /// visitors may open further sessions.
    pub fn run(
        self,
        session: Session,
        has_home: bool,
        on_end: &mut dyn FnMut(&Session) -> Result<()>,
    ) -> Result<()> {
        let (notes, inbox) = mpsc::channel();
        let (limits_rate, connections) = (!session.is_lock_step(), AtomicUsize::new(0));
        let front =
            Arc::new(Front { place: self.place, notes, has_home, limits_rate, connections });
        let routes = routes::all(front.clone());
        let failed =
            |error| Error::in_file(Path::new("serve"), format!("cannot start the server: {error}"));
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
        let listener = runtime
            .block_on(async { tokio::net::TcpListener::from_std(self.listener) })
            .map_err(failed)?;
        let listener = listener.tap_io(|stream| _ = stream.set_nodelay(true));
        std::thread::spawn(move || runtime.block_on(axum::serve(listener, routes).into_future()));

        let result = Hub::new(session, has_home).run(&inbox, on_end);
        // The last messages are still on their way.
        let deadline = Instant::now() + Duration::from_secs(5);
        while front.connections.load(Ordering::Relaxed) > 0 && Instant::now() < deadline {
            inbox.try_iter().for_each(drop);
            std::thread::sleep(Duration::from_millis(5));
        }
        result
    }
}
