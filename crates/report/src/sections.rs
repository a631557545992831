//! The text of the page. Each function gives HTML, and escapes what it takes from the user.

use crackel_input::measured::extreme;
use crackel_mechanics::{Plane, Scheme};
use crackel_plot::setup;
use crackel_plot::svg::escape;
use crackel_problem::{Status, words};

use crate::Report;
use crate::html::{counted, number, share, swatch, table};

/// The parts of the external work from the bottom of their chart: column, label and colour.
pub(crate) const ENERGIES: [(&str, &str, &str); 4] = [
    ("fracture_energy", "Fracture", "#e08a5c"),
    ("stabilisation_work", "Stabilisation", "#8b7bb5"),
    ("released_energy", "Released in jumps", "#e9c46a"),
    ("elastic_energy", "Elastic", "#9cc7e6"),
];

/// The narrower ones are left to `cracks.json`.
pub(crate) const LISTED_CRACKS: usize = 100;

impl Report<'_> {
    pub(crate) fn description(&self) -> String {
        let model = self.outcome.analysis.model();
        let plane = match model.plane {
            Plane::Stress => "Plane stress",
            _ => "Plane strain",
        };
        let scheme = match model.method.scheme {
            Scheme::Published => " · published scheme",
            _ => "",
        };
        let [low, high] = model.mesh.bounds();
        let [width, height] = [0, 1].map(|axis| number(high[axis] - low[axis]));
        escape(&format!(
            "{plane} · {width} × {height} × {} {} · {}{scheme}",
            number(model.thickness),
            self.units.length(),
            counted(model.mesh.cells.len(), "element"),
        ))
    }

    pub(crate) fn status(&self) -> String {
        let (class, text) = match self.outcome.summary.status {
            _ if self.outcome.summary.untrusted_from_step.is_some() => {
                ("stopped", "Not to be trusted")
            }
            Status::Stopped if self.outcome.summary.collapse => ("stopped", "Collapsed"),
            Status::Finished => ("finished", "Finished"),
            _ => ("stopped", "Stopped early"),
        };
        format!(r#"<span class="status {class}">{text}</span>"#)
    }

    /// What the reader must know before any figure.
    pub(crate) fn distrust(&self) -> String {
        self.outcome.summary.distrust().map_or(String::new(), |notice| {
            let text = escape(&notice.message);
            format!(r#"<section class="card notices" id="untrusted" role="alert"><h2>Not to be trusted</h2><p>The energy account shows that {text}.</p></section>"#)
        })
    }

    pub(crate) fn figures(&self) -> String {
        let summary = &self.outcome.summary;
        let (length, force) = (self.units.length(), self.units.force());
        let figure = |name: &str, value: String, unit: &str, note: String| {
            format!(
                "\n<div><dt>{name}</dt><dd class=\"value\">{value} <small>{}</small></dd>\
                 <dd class=\"quiet\">{}</dd></div>",
                escape(unit),
                escape(&note)
            )
        };
        let at = number(summary.peak_displacement);
        let level = (summary.peak_level).map_or(String::new(), |level| {
            format!(", water at y = {} {length}", number(level))
        });
        let mut figures = figure(
            "Peak load",
            number(summary.peak_force),
            force,
            format!(
                "{} at {at} {length}{level}, in step {}",
                summary.peak_load, summary.peak_step
            ),
        );
        if let Some(measured) = &self.plot.measured {
            let computed = extreme(self.column(&measured.y_column));
            let [low, high] = [&measured.lower, &measured.upper].map(|side| extreme(side));
            let (value, note) = if measured.is_envelope() {
                let inside = (low..=high).contains(&computed);
                let place = if inside { "within" } else { "outside" };
                let range = format!("{}–{}", number(low), number(high));
                (range, format!("computed: {place} it"))
            } else {
                let side = if computed.abs() < high.abs() {
                    "lower"
                } else {
                    "higher"
                };
                let gap = share((computed - high).abs(), high.abs());
                (number(high), format!("computed: {gap} {side}"))
            };
            figures += &figure("Measured peak", value, force, note);
        }
        if let Some(mode) = summary.failure_mode {
            let crack = summary.critical_crack.map_or(String::new(), |crack| {
                format!("at crack {crack}, which is shaded")
            });
            figures += &figure("Fails by", mode.to_string(), "", crack);
        } else if let Some(lack) = summary.lack_of_failure() {
            figures += &figure("Failure load", "none".into(), "", lack.into());
        }
        for (name, mark) in self.marks() {
            let at = format!(
                "at {} {length}, in step {}",
                number(mark.displacement),
                mark.step
            );
            figures += &figure(name, number(mark.force), force, at);
        }
        let spent = share(
            summary.fracture_energy
                - summary.steel_work
                - summary.bond_work
                - summary.crushing_work,
            summary.external_work,
        );
        figures += &figure(
            "Work done",
            number(summary.external_work),
            &self.units.energy(),
            format!("{spent} of it on cracks"),
        );
        figures += &figure(
            "Greatest crack width",
            number(summary.greatest_crack_width),
            length,
            format!(
                "{} at the last step, slip up to {} {length}",
                counted(summary.cracks, "crack"),
                number(summary.greatest_crack_slip)
            ),
        );
        figures += &figure(
            "Steps",
            summary.steps.to_string(),
            "",
            format!("largest residual {:.0e}", summary.max_residual).replace('-', "−"),
        );
        let added = summary.nodes_final.saturating_sub(summary.nodes_initial);
        let nodes = summary.nodes_final.to_string();
        figures + &figure("Nodes", nodes, "", format!("{added} added during the run"))
    }

    pub(crate) fn notices(&self) -> String {
        let summary = &self.outcome.summary;
        let stopped = summary.reason.iter().map(|reason| {
            format!(
                "The run stopped before the end of its test ({reason}). \
                 This page shows it up to step {}.",
                summary.steps
            )
        });
        let warnings = summary.warnings.iter().map(|notice| match notice.step {
            0 => format!("In the input: {}", notice.message),
            step => format!("Step {step}: {}", notice.message),
        });
        let items: String = (stopped.chain(warnings))
            .map(|text| format!("<li>{}</li>", escape(&text)))
            .collect();
        if items.is_empty() {
            return items;
        }
        format!(r#"<section class="card notices"><h2>Warnings</h2><ul>{items}</ul></section>"#)
    }

    pub(crate) fn energy(&self) -> String {
        let last = |name: &str| self.column(name).last().copied().unwrap_or(0.0);
        let work = last("external_work");
        let entry = |label: String, value: f64| vec![label, number(value), share(value, work)];
        let mut rows = vec![entry(swatch("#1d2430", "Work of the loads"), work)];
        let within = |label: &str, value: f64| {
            entry(swatch("transparent", &format!("of which {label}")), value)
        };
        for load in &self.outcome.analysis.model().loads {
            let column = self.outcome.curve.column(&format!("{}_work", load.name));
            rows.extend(
                column
                    .and_then(<[f64]>::last)
                    .map(|&work| within(&load.name, work)),
            );
        }
        let mut rest = work;
        for (name, label, colour) in ENERGIES {
            rest -= last(name);
            if last(name) != 0.0 {
                rows.push(entry(swatch(colour, label), last(name)));
            }
            let summary = &self.outcome.summary;
            let parts = [
                ("friction and interlock", summary.friction_work),
                ("yielding of steel", summary.steel_work),
                ("bond and dowel action", summary.bond_work),
                ("compression and crushing", summary.crushing_work),
            ];
            let parts = parts
                .into_iter()
                .filter(|part| name == "fracture_energy" && part.1 != 0.0);
            rows.extend(parts.map(|(label, work)| within(label, work)));
            if name == "elastic_energy" && last("bearing_energy") != 0.0 {
                rows.push(within("in the supports", last("bearing_energy")));
            }
        }
        rows.push(entry(swatch("#fff", "Not accounted for"), rest));
        table(
            "energies",
            &["At the last step", &self.units.energy(), "Share"],
            rows,
        )
    }

    pub(crate) fn cracks(&self) -> String {
        let cracks = &self.outcome.cracks;
        if cracks.is_empty() {
            return r#"<p class="quiet">There are none.</p>"#.to_owned();
        }
        let place = |point: Option<&[f64; 2]>| {
            point.map_or(String::new(), |&[x, y]| {
                format!("{}, {}", number(x), number(y))
            })
        };
        let rows = cracks.iter().take(LISTED_CRACKS).enumerate();
        let rows = rows.map(|(index, crack)| {
            vec![
                format!(
                    "{}{}",
                    index + 1,
                    if Some(index + 1) == self.outcome.summary.critical_crack {
                        " (critical)"
                    } else {
                        ""
                    }
                ),
                number(crack.greatest_width),
                number(crack.greatest_slip),
                number(crack.length),
                place(crack.path.first()),
                place(crack.path.last()),
                crack.cells.len().to_string(),
            ]
        });
        let heads = [
            "Crack",
            "Greatest width",
            "Greatest slip",
            "Length",
            "From",
            "To",
            "Elements",
        ];
        let mut note = format!("Lengths are in {}.", escape(self.units.length()));
        if cracks.len() > LISTED_CRACKS {
            note += &format!(" These are the {LISTED_CRACKS} widest of {}.", cracks.len());
        }
        format!(
            "<div class=\"scroll\">{}</div>\n<p class=\"quiet note\">{note} Choose a row to see its crack.</p>",
            table("cracks", &heads, rows.collect())
        )
    }

    pub(crate) fn setup(&self) -> String {
        let model = self.outcome.analysis.model();
        let rows = words::test(model, self.units).into_iter();
        let rows = rows.map(|texts| texts.iter().map(|text| escape(text)).collect());
        setup::sketch("", self.units.length(), model)
            + &table("test", &["Name", "At a load factor of one"], rows.collect())
    }

    pub(crate) fn materials(&self) -> String {
        let materials = &self.outcome.analysis.model().materials;
        let rows = (materials.iter().zip(self.material_colours())).map(|(material, colour)| {
            let [strength, energy] = match &material.fracture {
                Some(it) => [it.tensile_strength, it.fracture_energy].map(number),
                None => ["never cracks", "–"].map(str::to_owned),
            };
            let [young, poisson] = [material.young, material.poisson].map(number);
            vec![
                swatch(colour, &material.name),
                young,
                poisson,
                strength,
                energy,
            ]
        });
        let (stress, force, length) =
            (self.units.stress(), self.units.force(), self.units.length());
        let heads = [
            "Material",
            &format!("Young’s modulus ({stress})"),
            "Poisson’s ratio",
            &format!("Tensile strength ({stress})"),
            &format!("Fracture energy ({force}/{length})"),
        ];
        table("materials", &heads, rows.collect())
    }

    pub(crate) fn presets(&self) -> String {
        let filled = &self.outcome.summary.presets;
        if filled.is_empty() {
            return String::new();
        }
        let rows = filled.iter().map(|it| {
            vec![
                escape(&it.key),
                escape(&format!("{} {}", number(it.value), it.unit)),
            ]
        });
        format!(
            "<p class=\"note\">Presets filled in these values. They are <b>mean values, not design values</b>.</p>{}",
            table("presets", &["Key", "Value"], rows.collect())
        )
    }

    /// It leaves out the time taken, so that the same input gives the same page.
    pub(crate) fn footer(&self) -> String {
        let summary = &self.outcome.summary;
        escape(&format!(
            "Crackel {} · Adaptive Cracking Elements Method · {} · input {}",
            summary.version,
            counted(summary.iterations, "iteration"),
            summary.input_hash
        ))
    }
}
