//! `report.html`: one file that needs no network. `assets/` has its template, style and script.

mod auctions;
mod chronicle;
mod dealings;
mod depth;
mod series;
mod track;
mod verdict;

pub(crate) use chronicle::Chronicle;

use crate::explain::rules;
use minijinja::value::Serde;
use minijinja::{Environment, Value};
use serde::Serialize;
use serde_json::ser::Formatter;
use std::io::{self, Write};

macro_rules! assets {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/", $name)))),*]
    };
}

/// A name that ends in `.html` has all its values escaped.
const TEMPLATES: [(&str, &str); 5] =
    assets!("base.html", "debrief.html", "mandate.html", "run.html", "sweep.html");
const FILES: [(&str, &str); 14] = assets!(
    "axis.js",
    "days.js",
    "rules.js",
    "sweep.js",
    "debrief.css",
    "debrief.js",
    "page.css",
    "page.js",
    "charts.js",
    "auctions.js",
    "player.js",
    "uplot/LICENSE",
    "uplot/uPlot.min.css",
    "uplot/uPlot.iife.min.js"
);

/// The data goes in behind the template's back, which would copy it several times.
pub(crate) fn render(template: &str, context: impl Serialize, data: impl Serialize) -> String {
    let mut environment = Environment::new();
    for (name, text) in TEMPLATES {
        environment.add_template(name, text).expect("the template is valid");
    }
    let files = FILES.map(|(name, text)| (name, Value::from_safe_string(text.into())));
    environment.add_global("files", Value::from(std::collections::BTreeMap::from(files)));
    environment.add_global("rules", Value::from(Serde(Vec::from_iter(rules()))));
    let template = environment.get_template(template).expect("the template exists");
    let page = template.render(Serde(context)).expect("the context fits the template");
    let (before, after) =
        page.split_once("<!-- data -->").expect("the template has a place for it");
    let mut json = serde_json::Serializer::with_formatter(Vec::from(before), Embedded);
    data.serialize(&mut json).expect("the data is valid JSON");
    String::from_utf8(json.into_inner()).expect("JSON is UTF-8") + after
}

/// JSON that cannot end the script element that holds it.
struct Embedded;

impl Formatter for Embedded {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        to: &mut W,
        text: &str,
    ) -> io::Result<()> {
        to.write_all(text.replace('<', "\\u003c").as_bytes())
    }

    fn write_raw_fragment<W: Write + ?Sized>(&mut self, to: &mut W, json: &str) -> io::Result<()> {
        self.write_string_fragment(to, json)
    }
}
