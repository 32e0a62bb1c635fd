//! The answer in a terminal, on a page and in a folder.

use super::Answer;
use crate::base::format::{counted, table};
use crate::base::{Error, Result};
use crate::report::{render, write_json, write_whole};
use crate::study::outlook::at_least;
use parkett_scenarios::printable;
use serde_json::json;
use std::fmt;
use std::path::Path;

pub(super) const FILES: [&str; 3] = ["scenario.toml", "mandate.json", "report.html"];
/// Sentences are wrapped to so many columns.
const WIDTH: usize = 100;

impl Answer {
    fn title(&self) -> String {
        format!("The price of a mandate in {}", self.instrument)
    }

    pub fn page(&self) -> String {
        let tiles = [
            ("Break-even fee", self.money(self.break_even_fee)),
            ("Mean month, no fee", self.money(self.confirmation.mean_profit)),
            ("Worst 5% of months", self.money(self.worst_months)),
            ("Usual capital", self.money(self.capital)),
            (
                "Keeps the mandate",
                format!("{} or more", at_least(self.confirmation.compliance_at_least)),
            ),
        ];
        let context = json!({
            "title": self.title(), "subtitle": format!("From {} by Parkett {}", counted(self.runs, "simulated month"), self.parkett),
            "verdict": self.verdict(), "fails": self.requirement.chance < super::answer::RELIABLE, "tiles": tiles,
            "sections": self.sections(),
        });
        render(
            "mandate.html",
            context,
            (&self.profits, self.confirmation.mean_profit, &self.currency),
        )
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let [scenario, json, page] = FILES.map(|file| folder.join(file));
        let mut bytes = Vec::new();
        write_json(&mut bytes, self).map_err(|it| Error::writing(&json, it))?;
        write_whole(&scenario, self.scenario.as_bytes())?;
        write_whole(&json, &bytes)?;
        write_whole(&page, self.page().as_bytes())
    }
}

/// Further lines hang by two more spaces, so that each statement stands out.
fn write_wrapped(f: &mut fmt::Formatter<'_>, indent: &str, text: &str) -> fmt::Result {
    let mut line = indent.to_owned();
    for word in text.split_whitespace().map(printable) {
        if line.chars().count() + word.chars().count() > WIDTH && !line.trim().is_empty() {
            writeln!(f, "{}", line.trim_end())?;
            line = format!("{indent}  ");
        }
        line = line + &word + " ";
    }
    writeln!(f, "{}", line.trim_end())
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", printable(&self.title()))?;
        self.verdict().iter().try_for_each(|it| write_wrapped(f, "", it))?;
        for section in self.sections() {
            writeln!(f, "\n{}", section.heading)?;
            section.lines.iter().try_for_each(|it| write_wrapped(f, "  ", it))?;
            if !section.rows.is_empty() {
                let rows = section
                    .rows
                    .iter()
                    .map(|row| row.iter().map(|it| printable(it).into()).collect());
                writeln!(f, "{}", table(&section.header, "lrrrrrr", rows))?;
            }
        }
        Ok(())
    }
}
