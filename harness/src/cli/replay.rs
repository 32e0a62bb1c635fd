//! `parkett replay`

use super::Status;
use super::console::{Console, Format, note};
use crate::base::Result;
use crate::base::format::counted;
use crate::journal;
use crate::report::event_json;
use crate::score::Observers;
use parkett_scenarios::printable;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A journal.bin that `run --out` wrote
    journal: PathBuf,
    #[command(flatten)]
    format: Format,
}

pub(super) fn replay(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let Format { events, ref detail, .. } = arguments.format;
    let replay = |observers: Observers<'_, '_>| journal::replay(&arguments.journal, observers);
    let replayed = console
        .observe(None, events, detail.gaps, replay, |_| unreachable!("there is no folder"))?;
    match replayed {
        Ok(summary) => {
            arguments.format.print(&summary, console)?;
            note(format_args!("The replay confirms all {}.", counted(summary.events, "event")));
            Ok(Status::Done)
        }
        Err(difference) => {
            note(format_args!(
                "The replay differs from the journal at event {}:",
                difference.number
            ));
            for (side, event) in
                [("journal", &difference.stored), ("replay ", &difference.replayed)]
            {
                let event = event.as_ref().map(|event| event_json(difference.place(), event));
                note(format_args!(
                    "  {side}  {}",
                    printable(event.as_deref().unwrap_or("no event"))
                ));
            }
            Ok(Status::Failed)
        }
    }
}
