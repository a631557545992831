//! The sentence that the page opens with.

use crackel_findings::cracks_in_words;
use crackel_findings::{Outcome, Status, Verdict, on_day};
use crackel_input::Units;
use crackel_input::diagnostic::significant;
use crackel_plot::svg::escape;

use crate::html::counted;
use crate::units::Measure::{self, Force, Motion, Size, Stress};
use crate::units::Systems;

/// What has happened in a run, and whether that can be trusted, as plain text.
pub fn in_a_sentence(outcome: &Outcome, units: &Units) -> String {
    let shown = &Systems::new(units, outcome.summary.peak_force);
    Lead {
        outcome,
        shown,
        is_html: false,
    }
    .sentence()
}

pub(crate) struct Lead<'a> {
    pub outcome: &'a Outcome,
    pub shown: &'a Systems,
    pub is_html: bool,
}

impl Lead<'_> {
    fn strong(&self, words: &str) -> String {
        if self.is_html {
            format!("<b>{words}</b>")
        } else {
            words.to_owned()
        }
    }

    fn amount(&self, value: f64, measure: Measure, digits: usize) -> String {
        let (symbol, factor) = self.shown.unit(measure);
        self.strong(&match self.is_html {
            true => format!(
                "{} {}",
                self.shown.rough(value, measure, digits),
                self.shown.symbol(measure)
            ),
            false => format!("{} {symbol}", significant(value * factor, digits)),
        })
    }

    pub fn sentence(&self) -> String {
        let summary = &self.outcome.summary;
        let trust = match (
            summary.untrusted_from_step,
            summary.warnings.len() + summary.reason.iter().len(),
        ) {
            (Some(step), _) => format!(
                "{} from step {step} on",
                self.strong("the result cannot be trusted")
            ),
            _ if summary.status == Status::Stopped && !summary.collapse => {
                "read the warnings".into()
            }
            (None, 0) => "the run can be trusted".into(),
            (None, count) => format!(
                "the run can be trusted, but read its {}",
                counted(count, "warning")
            ),
        };
        format!("{}{}; {trust}.", self.happening(), self.on_widths())
    }

    fn happening(&self) -> String {
        let summary = &self.outcome.summary;
        let manner = summary
            .failure_mode
            .map_or(String::new(), |it| format!(" by {it}"));
        if let Some((force, at)) = summary.resistance.zip(summary.resistance_at) {
            let (model, step) = (
                self.outcome.analysis.model(),
                &self.outcome.analysis.steps()[at.step],
            );
            let load = model
                .loads
                .iter()
                .position(|it| it.name == summary.peak_load);
            let level = load.and_then(|load| model.water_level(load, step.loads[load].factor));
            let load = match (summary.moment_of(at), level, summary.pressure_of(force)) {
                (Some(moment), ..) if self.is_html => escape(&moment.replace('`', "")),
                (Some(moment), ..) => moment,
                (_, Some(level), _) => {
                    format!("with the water at y = {}", self.amount(level, Size, 3))
                }
                (.., Some(pressure)) => {
                    format!("at a pressure of {}", self.amount(pressure, Stress, 3))
                }
                _ => format!(
                    "at {}{}",
                    if summary.brittle_shear { "about " } else { "" },
                    self.amount(force, Force, summary.resistance_digits(force))
                ),
            };
            let verb = if summary.rests_on_limit_point() {
                "gives way at a diagonal crack".into()
            } else {
                format!("fails{manner}")
            };
            let short = (summary
                .resistance_factor
                .filter(|&it| it < 1.0 && summary.collapse))
            .map_or(String::new(), |it| {
                format!(
                    ", which is {} of the load that was given",
                    self.strong(&format!("only {:.0} %", (100.0 * it).floor()))
                )
            });
            return format!("It {verb} {load}{short}, with no safety factor in that");
        }
        match (summary.status, summary.stages.last()) {
            _ if summary.collapse || summary.failure_mode.is_some() => format!(
                "It fails{manner} while no load is being raised, so its resistance is not known"
            ),
            (Status::Finished, Some(end)) => {
                let cracks = match end.cracks {
                    0 if end.greatest_crack_width == 0.0 => "no crack".into(),
                    count => format!(
                        "{}, up to {} wide",
                        cracks_in_words(count, end.radial_crack_width),
                        self.amount(
                            end.greatest_crack_width,
                            Motion,
                            summary.width_digits(end.greatest_crack_width)
                        )
                    ),
                };
                format!(
                    "It does not fail in this run, and ends{} with a deflection of {} and {cracks}",
                    end.day
                        .map_or(String::new(), |it| format!(" {}", on_day(it))),
                    self.amount(end.deflection, Motion, 3)
                )
            }
            (_, end) => {
                let factor = end.map_or(String::new(), |it| {
                    match it.day.filter(|_| it.passes_time(summary)) {
                        Some(day) => format!(", {}", on_day(day)),
                        None => format!(", at a load factor of {}", significant(it.factor, 3)),
                    }
                });
                format!(
                    "{}{factor}, so its last load is no failure load",
                    self.strong("The run stopped early")
                )
            }
        }
    }

    fn on_widths(&self) -> String {
        let verdicts = || {
            self.outcome
                .summary
                .crack_widths
                .iter()
                .filter_map(|it| it.judged())
        };
        if verdicts().any(|it| it == Verdict::Exceeded) {
            format!("; the limit on crack widths is {}", self.strong("exceeded"))
        } else if verdicts().any(|it| it != Verdict::Met) {
            format!(
                "; the limit on crack widths is {}",
                self.strong("undecided")
            )
        } else if verdicts().next().is_some() {
            let summary = &self.outcome.summary;
            let highest = summary
                .crack_widths
                .iter()
                .max_by(|a, b| a.force.total_cmp(&b.force))
                .filter(|it| summary.moment_of_widths(it).is_none());
            format!(
                "; the limit on crack widths is met{}",
                highest.map_or(String::new(), |it| format!(
                    " under {}",
                    self.amount(it.force, Force, 3)
                ))
            )
        } else {
            String::new()
        }
    }
}
