//! A sweep's page: profit against the chance of compliance.

use super::render;
use crate::report::sweep::{HEADER, row};
use crate::sweep::{Candidate, Results};
use serde_json::json;

pub(crate) fn sweep_page(results: &Results) -> String {
    let point = |it: &Candidate| {
        let is_best = results.best.as_ref().is_some_and(|best| best.candidate == it.candidate);
        json!({
            "number": it.candidate, "best": is_best, "cells": row(it), "compliance": it.outlook.compliance,
            "profit": [it.outlook.profit_low, Some(it.outlook.mean_profit), it.outlook.profit_high],
        })
    };
    let points: Vec<_> = results.candidates.iter().map(point).collect();
    let context = json!({
        "title": "Sweep", "subtitle": results.heading(), "verdict": results.verdict(), "header": HEADER,
        "candidates": points,
    });
    render("sweep.html", context, (results.required_compliance, &points))
}
