//! What a study found: its runs, its figures beside what is wanted of them, and a picture.

use std::fmt;
use std::ops::RangeInclusive;

use crackel_input::diagnostic::rounded;
use crackel_mechanics::Scheme;
use crackel_plot::Figure;

use crate::trial::{Trial, greatest};

struct Check {
    name: String,
    value: f64,
    wanted: Option<RangeInclusive<f64>>,
}

#[derive(Default)]
pub struct Findings {
    rows: Vec<String>,
    checks: Vec<Check>,
    pub figure: Option<Figure>,
}

impl Findings {
    /// Lists the runs, with what is asked of every run: that it ends, converges and accounts for its energy.
    pub(crate) fn of<'a>(trials: impl IntoIterator<Item = &'a Trial>) -> Self {
        let trials: Vec<&Trial> = trials.into_iter().collect();
        let mut findings = Self::default();
        let width = trials
            .iter()
            .map(|trial| trial.label.chars().count())
            .max()
            .unwrap_or(0);
        findings.row(format!(
            "{:width$}    cells    nodes       peak       work  stab. %  solves  seconds",
            ""
        ));
        for trial in &trials {
            findings.row(format!(
                "{:width$} {:8} {:8} {:>10} {:>10} {:8.1} {:7} {:8.2}{}",
                trial.label,
                trial.analysis.model().mesh.cells.len(),
                trial.last().nodes,
                rounded(trial.peak()),
                rounded(trial.work()),
                trial.stabilisation(),
                trial.iterations(),
                trial.seconds,
                trial
                    .stop
                    .as_ref()
                    .map_or(String::new(), |stop| format!("  {stop}")),
            ));
        }
        let stabilised = || {
            trials
                .iter()
                .filter(|trial| trial.analysis.model().method.scheme == Scheme::Stabilised)
        };
        findings.at_most(
            "runs that stopped early",
            trials.iter().filter(|trial| trial.stop.is_some()).count() as f64,
            0.0,
        );
        findings.at_most(
            "largest residual",
            greatest(stabilised().map(|trial| trial.residual())),
            1e-3,
        );
        findings.at_most(
            "largest gap in the energy account, %",
            greatest(stabilised().map(|trial| trial.gap())),
            1.0,
        );
        findings
    }

    pub(crate) fn row(&mut self, row: String) {
        self.rows.push(row);
    }

    pub(crate) fn within(
        &mut self,
        name: impl Into<String>,
        value: f64,
        wanted: RangeInclusive<f64>,
    ) {
        self.checks.push(Check {
            name: name.into(),
            value,
            wanted: Some(wanted),
        });
    }

    pub(crate) fn at_most(&mut self, name: impl Into<String>, value: f64, limit: f64) {
        self.within(name, value, f64::NEG_INFINITY..=limit);
    }

    pub(crate) fn at_least(&mut self, name: impl Into<String>, value: f64, limit: f64) {
        self.within(name, value, limit..=f64::INFINITY);
    }

    /// A figure that has no reference.
    pub(crate) fn note(&mut self, name: impl Into<String>, value: f64) {
        self.checks.push(Check {
            name: name.into(),
            value,
            wanted: None,
        });
    }

    /// Whether each figure that has a reference meets it.
    pub fn verdicts(&self) -> impl Iterator<Item = bool> {
        self.checks
            .iter()
            .filter_map(|check| Some(check.wanted.as_ref()?.contains(&check.value)))
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows
            .iter()
            .try_for_each(|row| writeln!(out, "  {row}"))?;
        writeln!(out)?;
        let width = self
            .checks
            .iter()
            .map(|check| check.name.chars().count())
            .max()
            .unwrap_or(0);
        for Check {
            name,
            value,
            wanted,
        } in &self.checks
        {
            write!(out, "  {name:width$} {:>10}", rounded(*value))?;
            if let Some(range) = wanted {
                let wanted = match (*range.start(), *range.end()) {
                    (f64::NEG_INFINITY, high) => format!("at most {}", rounded(high)),
                    (low, f64::INFINITY) => format!("at least {}", rounded(low)),
                    (low, high) => format!("{} to {}", rounded(low), rounded(high)),
                };
                write!(
                    out,
                    "   {wanted:18} {}",
                    if range.contains(value) {
                        "ok"
                    } else {
                        "MISSED"
                    }
                )?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
