//! The headline figures.

use crackel_findings::{StageState, cracks_in_words, on_day};
use crackel_input::diagnostic::significant;
use crackel_input::measured::extreme;
use crackel_mechanics::Record;
use crackel_plot::svg::escape;

use crate::Report;
use crate::html::share;
use crate::units::Measure::{self, Energy, Force, Motion, Size, Stress};

/// All three are HTML.
fn entry(name: &str, value: &str, note: &str) -> String {
    format!(
        "\n<div><dt>{name}</dt><dd class=\"value\">{value}</dd><dd class=\"quiet\">{note}</dd></div>"
    )
}

fn mesh_error(error: Option<f64>) -> String {
    error.map_or(String::new(), |it| {
        format!("; error of the mesh about {}", share(it, 1.0))
    })
}

impl Report<'_> {
    fn large(&self, value: f64, measure: Measure, digits: usize) -> String {
        format!(
            "{} <small>{}</small>",
            self.shown.rough(value, measure, digits),
            self.shown.symbol(measure)
        )
    }

    fn large_force(&self, force: f64) -> String {
        self.large(force, Force, self.outcome.summary.force_digits(force))
    }

    /// The pressure that a force stands for, to follow other words.
    fn pressure(&self, force: f64) -> String {
        (self.outcome.summary.pressure_of(force)).map_or(String::new(), |it| {
            format!(
                ", a pressure of {} {}",
                self.shown.rough(it, Stress, 3),
                self.shown.symbol(Stress)
            )
        })
    }

    /// When a stage ends, in words.
    fn moment(&self, state: &StageState) -> String {
        match state.step == self.outcome.summary.steps {
            _ if state.passes_time(&self.outcome.summary) => on_day(state.day.unwrap_or_default()),
            true => "at the last step".into(),
            false => format!("at the end of stage {}", state.stage),
        }
    }

    fn place(&self, displacement: f64, step: usize) -> String {
        let (figure, unit) = (
            self.shown.rough(displacement, Motion, 3),
            self.shown.symbol(Motion),
        );
        format!("at {figure} {unit}, in step {step}")
    }

    /// The resistance, or why there is none, and the way of failing.
    fn verdict(&self) -> String {
        let summary = &self.outcome.summary;
        let is_limit = summary.rests_on_limit_point();
        let resistance = summary.resistance.map(|force| {
            let limit = if is_limit {
                ", where it gives way at a diagonal crack"
            } else {
                ""
            };
            let (load, error) = (
                escape(&summary.peak_load),
                mesh_error(summary.resistance_error),
            );
            let factor = (summary.resistance_factor).map_or(String::new(), |it| {
                format!(
                    ", at a load factor of {}",
                    significant(it, summary.resistance_digits(it))
                )
            });
            let moment = summary.resistance_at.and_then(|it| summary.moment_of(it));
            let moment = moment.map_or(String::new(), |it| {
                format!(" {}", escape(&it.replace('`', "")))
            });
            let note = format!(
                "of {load}{}{factor}{limit}{moment}; {}{error}",
                self.pressure(force),
                summary.proviso()
            );
            entry(
                "Resistance",
                &self.large(force, Force, summary.resistance_digits(force)),
                &note,
            )
        });
        let lack =
            (summary.lack_of_resistance()).map(|lack| entry("Resistance", "not found", lack));
        let mode = summary.failure_mode.map(|mode| {
            let crack = (summary.critical_crack)
                .map(|it| format!("at crack {it} of the last step, where it is shaded"));
            let name = if is_limit {
                "The arch fails by"
            } else {
                "Fails by"
            };
            entry(name, &mode.to_string(), &crack.unwrap_or_default())
        });
        [resistance, lack, mode].into_iter().flatten().collect()
    }

    fn peak(&self) -> Option<String> {
        let summary = Some(&self.outcome.summary).filter(|it| it.has_peak())?;
        let level = (summary.peak_level).map_or(String::new(), |level| {
            format!(", water at y = {}", self.shown.quantity(level, Size))
        });
        let note = format!(
            "{} {}{level}{}",
            escape(&summary.peak_load),
            self.place(summary.peak_displacement, summary.peak_step),
            mesh_error(summary.peak_error)
        );
        Some(entry(
            "Peak load",
            &self.large_force(summary.peak_force),
            &note,
        ))
    }

    fn deflection(&self) -> Option<String> {
        let summary = &self.outcome.summary;
        let state = (summary.stage_with_most(|it| it.deflection))
            .filter(|_| summary.resistance.is_none())?;
        let error = mesh_error(summary.deflection_error);
        let note = format!("{}, {}{error}", state.direction(), self.moment(state));
        Some(entry(
            "Greatest deflection",
            &self.large(state.deflection, Motion, 3),
            &note,
        ))
    }

    /// The temperatures, and how near it has come to cracking.
    fn through_time(&self) -> String {
        let summary = &self.outcome.summary;
        let degrees = |name, record: Option<Record>, unit| {
            record.map(|it| {
                entry(
                    name,
                    &format!("{:.1} <small>{unit}</small>", it.value),
                    &on_day(it.day),
                )
            })
        };
        let tension = match summary.first_crack_day {
            Some(day) => Some(entry(
                "A crack opens",
                &on_day(day).replacen("on ", "", 1),
                "the first, wherever it lies",
            )),
            None => summary.stress_over_strength.map(|it| {
                entry(
                    "Tension over strength",
                    &format!("{:.2}", it.value),
                    &format!("at most, {}", on_day(it.day)),
                )
            }),
        };
        let all = [
            degrees("Highest temperature", summary.highest_temperature, "°C"),
            degrees("Greatest difference", summary.temperature_difference, "K"),
            tension,
        ];
        all.into_iter().flatten().collect()
    }

    pub(crate) fn figures(&self) -> String {
        let (summary, shown) = (&self.outcome.summary, &self.shown);
        let mut figures = self.verdict() + &self.through_time();
        figures.extend(
            [self.peak(), self.measured_peak(), self.deflection()]
                .into_iter()
                .flatten(),
        );
        for (name, mark) in self.marks() {
            // The day of that crack has its own entry.
            if Some(mark) == summary.first_crack && summary.day_of(mark).is_some() {
                continue;
            }
            figures += &match summary.moment_of(mark) {
                Some(moment) => entry(
                    name,
                    &mark.day.map_or(format!("step {}", mark.step), |day| {
                        on_day(day).replacen("on ", "", 1)
                    }),
                    &if summary.day_of(mark).is_some() {
                        format!("in step {}", mark.step)
                    } else {
                        escape(&moment.replace('`', ""))
                    },
                ),
                None => entry(
                    name,
                    &self.large_force(mark.force),
                    &(self.place(mark.displacement, mark.step) + &self.pressure(mark.force)),
                ),
            };
        }
        let spent = share(
            summary.fracture_energy
                - summary.steel_work
                - summary.bond_work
                - summary.crushing_work,
            summary.external_work,
        );
        figures += &entry(
            "Work done",
            &self.large(summary.external_work, Energy, 3),
            &format!("{spent} of it on cracks"),
        );
        let earlier = (summary.stage_with_most(|it| it.greatest_crack_width))
            .filter(|it| it.step < summary.steps);
        let width = earlier.map_or(summary.greatest_crack_width, |it| it.greatest_crack_width);
        let cracks = match earlier {
            Some(state) => format!(
                "{} {}",
                cracks_in_words(state.cracks, state.radial_crack_width),
                self.moment(state)
            ),
            None => format!(
                "{} at the last step, slip up to {} {}",
                cracks_in_words(summary.cracks, summary.radial_cracks.map(|it| it.width)),
                shown.rough(summary.greatest_crack_slip, Motion, 2),
                shown.symbol(Motion)
            ),
        };
        figures += &entry(
            "Greatest crack width",
            &self.large(width, Motion, summary.width_digits(width)),
            &cracks,
        );
        figures
    }

    fn measured_peak(&self) -> Option<String> {
        let measured = self.plot.measured.as_ref()?;
        let computed = extreme(self.column(&measured.y_column));
        let [low, high] = [&measured.lower, &measured.upper].map(|side| extreme(side));
        let (from, note) = if measured.is_envelope() {
            let place = if (low..=high).contains(&computed) {
                "within"
            } else {
                "outside"
            };
            (
                self.shown.figure(low, Force) + "–",
                format!("computed: {place} it"),
            )
        } else {
            let side = if computed.abs() < high.abs() {
                "lower"
            } else {
                "higher"
            };
            (
                String::new(),
                format!(
                    "computed: {} {side}",
                    share((computed - high).abs(), high.abs())
                ),
            )
        };
        Some(entry(
            "Measured peak",
            &(from + &self.large(high, Force, 4)),
            &note,
        ))
    }
}
