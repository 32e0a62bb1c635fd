//! `parkett serve`

use super::Status;
use super::console::{Console, note};
use crate::base::Result;
use crate::live::{Place, Plan, Server, Session};
use parkett_scenarios::{MAX_SPEED, Text, printable};
use serde_json::json;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// What a program meets at the socket of a server with a home page.
const USUAL: &str = "live-xetra";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A scenario or a game; without one, a home page offers the lessons, live books and games
    scenario: Option<PathBuf>,
    /// Listen on this address; 0.0.0.0 lets the whole network in, without encryption
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
    /// Listen on this port; 0 takes a free one
    #[arg(long, value_name = "N", default_value_t = 8420)]
    port: u16,
    /// Start the clock at this time [default: the start of continuous trading]
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// Run the clock so many times as fast as the wall's; 0 starts it paused
    #[arg(long, value_name = "X", value_parser = speed, conflicts_with = "lock_step")]
    speed: Option<f64>,
    /// Use this seed in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Let a program play this sponsor or trader, and make the clock wait for it; may be repeated
    #[arg(long, value_name = "NAME", requires = "scenario")]
    lock_step: Vec<String>,
    /// Keep the session and its results in this folder, or go on with the one that is there
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the addresses and the host's key as one line of JSON, and nothing else
    #[arg(long)]
    json: bool,
}

fn speed(text: &str) -> Result<f64, String> {
    let speed = text.parse().ok().filter(|it| *it == 0.0 || (0.001..=MAX_SPEED).contains(it));
    speed.ok_or(format!("a speed is 0, or a number from 0.001 to {MAX_SPEED}"))
}

pub(super) fn serve(arguments: Arguments, console: &mut Console) -> Result<Status> {
    let Arguments { scenario, host, port, at, speed, seed, lock_step, out, json } = arguments;
    let text = Text::load(scenario.as_deref().unwrap_or(Path::new(USUAL)))?;
    let (server, has_home) = (Server::listen(&host, port)?, scenario.is_none());
    let plan = Plan { seed, at, speed, lock_step, out };
    let (session, goes_on) = Session::open(&text, &plan)?;
    session.warnings().for_each(note);
    if !server.place.is_local() {
        note(
            "warning: other machines can connect, and the traffic is not encrypted. Anyone who can read it can take a seat or the host's key.",
        );
    }
    if let Some(out) = plan.out.as_ref().filter(|_| goes_on) {
        note(format_args!("The session in {} goes on.", printable(&out.to_string_lossy())));
    }
    console.outlives_reader = true;
    let (url, socket) = (
        format!("http://{}/", server.place.authority),
        format!("ws://{}/socket", server.place.authority),
    );
    if json {
        console.print(format_args!(
            "{}\n",
            json!({"url": url, "socket": socket, "host_key": session.host_key})
        ))?;
    } else {
        console.print(directions(&session, &server.place, (&url, &socket), has_home, &plan))?;
        if has_home && io::stdout().is_terminal() {
            // Without a browser, the address above still stands.
            _ = open::that_detached(&url);
        }
    }
    let mut on_end = |session: &Session| {
        let Some(outcome) = session.outcome.as_ref().filter(|_| !has_home) else { return Ok(()) };
        outcome.messages().iter().filter(|_| !session.is_game()).for_each(note);
        match (json, session.is_game()) {
            (true, _) => Ok(()),
            (_, true) => {
                console.print(format_args!("The game has ended. Its debrief is at {url}debrief\n"))
            }
            _ => console.print(format_args!("\n{}", outcome.summary)),
        }
    };
    server.run(session, has_home, &mut on_end).map(|()| Status::Done)
}

fn directions(
    session: &Session,
    place: &Place,
    (url, socket): (&str, &str),
    has_home: bool,
    plan: &Plan,
) -> String {
    let title = printable(&session.title()).into_owned();
    let mut lines = match &plan.lock_step[..] {
        _ if has_home => vec![format!("Open {url} in a browser.")],
        [] => vec![
            title,
            format!("  Your page, as the host:  {url}host#{}", session.host_key),
            format!("  The projector's page:    {url}projector"),
            format!("  Traders join at:         {url}"),
            format!("  Programs connect to:     {socket}"),
        ],
        names => vec![
            title,
            format!("The clock waits for {} to join at {socket}", printable(&names.join(" and "))),
        ],
    };
    if place.is_local() && plan.lock_step.is_empty() {
        lines.push("Only this machine can connect. For phones, add --host 0.0.0.0.".into());
    }
    if plan.out.is_none() && !has_home {
        lines.push("Nothing is saved. To keep the session, add --out FOLDER.".into());
    }
    lines.join("\n") + "\nCtrl-C stops the server.\n"
}
