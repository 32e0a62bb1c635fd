//! `report.html`: one file that needs no network. `assets/` has its template, style and script.

mod chronicle;
mod series;
mod sweep;
mod verdict;

pub(crate) use chronicle::Chronicle;
pub(crate) use sweep::sweep_page;

use minijinja::value::Serde;
use minijinja::{Environment, Value};
use serde::Serialize;

macro_rules! assets {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../assets/", $name)))),*]
    };
}

/// A name that ends in `.html` has all its values escaped.
const TEMPLATES: [(&str, &str); 3] = assets!("base.html", "run.html", "sweep.html");
const FILES: [(&str, &str); 8] = assets!(
    "page.css",
    "page.js",
    "charts.js",
    "auctions.js",
    "player.js",
    "uplot/LICENSE",
    "uplot/uPlot.min.css",
    "uplot/uPlot.iife.min.js"
);

fn render(template: &str, context: impl Serialize) -> String {
    let mut environment = Environment::new();
    for (name, text) in TEMPLATES {
        environment.add_template(name, text).expect("the template is valid");
    }
    let files = FILES.map(|(name, text)| (name, Value::from_safe_string(text.into())));
    environment.add_global("files", Value::from(std::collections::BTreeMap::from(files)));
    let template = environment.get_template(template).expect("the template exists");
    template.render(Serde(context)).expect("the context fits the template")
}

/// JSON that cannot end the script element that holds it.
fn embedded(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the data is valid JSON").replace('<', "\\u003c")
}
