//! A sweep's page: profit against the setting that was varied.

use super::text::{HEADER, row};
use super::{Candidate, Results};
use crate::report::render;
use crate::study::outlook::at_least;
use serde_json::json;

impl Results {
    pub fn page(&self) -> String {
        let point = |it: &Candidate| {
            let is_best = self.cases[it.case - 1].best == Some(it.candidate);
            json!({
                "settings": it.settings, "best": is_best, "cells": row(it), "is_compliant": it.outlook.compliance >= self.required_compliance,
                "profit": [it.outlook.profit_low, Some(it.outlook.mean_profit), it.outlook.profit_high],
            })
        };
        let points: Vec<_> = self.candidates.iter().map(point).collect();
        let context = json!({
            "title": "Sweep", "subtitle": self.heading(), "verdict": self.verdict(), "header": HEADER,
            "candidates": points, "warnings": self.warnings, "required": at_least(self.required_compliance),
        });
        render("sweep.html", context, (&self.currency, &points))
    }
}
