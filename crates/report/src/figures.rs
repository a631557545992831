//! The headline figures.

use crackel_input::measured::extreme;
use crackel_plot::svg::escape;

use crate::Report;
use crate::html::{counted, share};
use crate::units::Measure::{self, Energy, Force, Motion, Size};

/// All three are HTML.
fn entry(name: &str, value: &str, note: &str) -> String {
    format!(
        "\n<div><dt>{name}</dt><dd class=\"value\">{value}</dd><dd class=\"quiet\">{note}</dd></div>"
    )
}

impl Report<'_> {
    fn large(&self, value: f64, measure: Measure) -> String {
        format!(
            "{} <small>{}</small>",
            self.shown.figure(value, measure),
            self.shown.symbol(measure)
        )
    }

    pub(crate) fn figures(&self) -> String {
        let (summary, shown) = (&self.outcome.summary, &self.shown);
        let level = (summary.peak_level).map_or(String::new(), |level| {
            format!(", water at y = {}", shown.quantity(level, Size))
        });
        let at = format!(
            "{} at {}{level}, in step {}",
            escape(&summary.peak_load),
            shown.quantity(summary.peak_displacement, Motion),
            summary.peak_step
        );
        let error = (summary.peak_error).map_or(String::new(), |error| {
            format!("; error of the mesh about {}", share(error, 1.0))
        });
        let mut figures = entry(
            "Peak load",
            &self.large(summary.peak_force, Force),
            &(at + &error),
        );
        figures.extend(self.measured_peak());
        if let Some(mode) = summary.failure_mode {
            let crack = summary
                .critical_crack
                .map(|crack| format!("at crack {crack}, which is shaded"));
            figures += &entry("Fails by", &mode.to_string(), &crack.unwrap_or_default());
        } else if let Some(lack) = summary.lack_of_failure() {
            figures += &entry("Failure load", "none", lack);
        }
        for (name, mark) in self.marks() {
            figures += &entry(
                name,
                &self.large(mark.force, Force),
                &format!(
                    "at {}, in step {}",
                    shown.quantity(mark.displacement, Motion),
                    mark.step
                ),
            );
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
            &self.large(summary.external_work, Energy),
            &format!("{spent} of it on cracks"),
        );
        let cracks = format!(
            "{} at the last step, slip up to {}",
            counted(summary.cracks, "crack"),
            shown.quantity(summary.greatest_crack_slip, Motion)
        );
        figures += &entry(
            "Greatest crack width",
            &self.large(summary.greatest_crack_width, Motion),
            &cracks,
        );
        let residual = format!("largest residual {:.0e}", summary.max_residual).replace('-', "−");
        figures += &entry("Steps", &summary.steps.to_string(), &residual);
        let added = summary.nodes_final.saturating_sub(summary.nodes_initial);
        figures
            + &entry(
                "Nodes",
                &summary.nodes_final.to_string(),
                &format!("{added} added during the run"),
            )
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
            &(from + &self.large(high, Force)),
            &note,
        ))
    }
}
