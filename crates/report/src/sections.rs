//! The text of the page. Each function gives HTML, and escapes what it takes from the user.

use crackel_findings::{Status, describe};
use crackel_input::units::{LENGTH, STRESS, Unit};
use crackel_mechanics::{Plane, Scheme};
use crackel_plot::setup;
use crackel_plot::svg::escape;

use crate::Report;
use crate::html::{counted, number, share, swatch, table};
use crate::scene::material_colours;
use crate::units::Measure::{Energy, Motion, Size, Stress, Toughness};

/// The parts of the external work from the bottom of their chart: column, label and colour.
pub(crate) const ENERGIES: [(&str, &str, &str); 6] = [
    ("fracture_energy", "Fracture", "#e08a5c"),
    ("creep_work", "Creep and relaxation", "#7fb58b"),
    ("ageing_work", "Stiffening under stress", "#b9a58a"),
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
        let [width, height] = [0, 1].map(|axis| self.shown.figure(high[axis] - low[axis], Size));
        let cells = counted(model.mesh.cells.len(), "element");
        if model.is_axisymmetric() {
            let radius = self.shown.figure(high[0], Size);
            return format!(
                "Body of revolution · radius {radius}, height {} · {cells}",
                self.shown.quantity(high[1] - low[1], Size)
            );
        }
        let thicknesses = || (0..model.mesh.cells.len()).map(|cell| model.thickness_of(cell));
        let [least, most] = [
            thicknesses().fold(f64::INFINITY, f64::min),
            thicknesses().fold(0.0, f64::max),
        ];
        let thinnest = if least < most {
            self.shown.figure(least, Size) + " to "
        } else {
            String::new()
        };
        let order = if model.second_order {
            " · second order"
        } else {
            ""
        };
        format!(
            "{plane} · {width} × {height} × {thinnest}{} · {cells}{scheme}{order}",
            self.shown.quantity(most, Size)
        )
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
            format!(r#"<section class="card notices" id="untrusted" role="alert"><h2>Not to be trusted</h2><p>By its energy account, {text}.</p></section>"#)
        })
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
        let entry = |label: String, value: f64| {
            vec![label, self.shown.figure(value, Energy), share(value, work)]
        };
        let mut rows = vec![entry(
            swatch(
                "#1d2430",
                if self.outcome.analysis.model().evolves() {
                    "Work of loads, heat and shrinkage"
                } else {
                    "Work of the loads"
                },
            ),
            work,
        )];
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
        if last("second_order_work") != 0.0 && rows.len() > 1 {
            rows.push(within("by second order", last("second_order_work")));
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
            &["At the last step", &self.shown.symbol(Energy), "Share"],
            rows,
        )
    }

    pub(crate) fn cracks(&self) -> String {
        let cracks = &self.outcome.cracks;
        let place = |point: Option<&[f64; 2]>| {
            point.map_or(String::new(), |&[x, y]| {
                [x, y].map(|it| self.shown.figure(it, Size)).join(", ")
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
                self.shown.figure(crack.greatest_width, Motion),
                self.shown.figure(crack.greatest_slip, Motion),
                self.shown.figure(crack.length, Size),
                place(crack.path.first()),
                place(crack.path.last()),
            ]
        });
        let heads = [
            "Crack",
            &self.shown.head("Greatest width", Motion),
            &self.shown.head("Greatest slip", Motion),
            &self.shown.head("Length", Size),
            &self.shown.head("From", Size),
            &self.shown.head("To", Size),
        ];
        format!(
            "<div class=\"scroll\">{}</div>\n<p class=\"quiet note\" id=\"crack-note\"><span id=\"crack-count\">{} in all.</span> \
             <span class=\"on-screen\">The table has the {LISTED_CRACKS} widest at most. Choose a row to see its crack.</span>\
             <span class=\"on-paper\">The table has the 10 widest at most.</span></p>",
            table("cracks", &heads, rows.collect()),
            cracks.len()
        )
    }

    pub(crate) fn setup(&self) -> String {
        let model = self.outcome.analysis.model();
        let rows = describe::test(model, self.units).into_iter();
        let rows = rows.map(|texts| texts.iter().map(|text| escape(text)).collect());
        format!(
            "<div id=\"still-sketch\">{}</div>{}",
            setup::sketch("", self.units.length(), model),
            table(
                "test",
                &["Name", "At a load factor of one, in the problem’s units"],
                rows.collect()
            )
        )
    }

    pub(crate) fn materials(&self) -> String {
        let model = self.outcome.analysis.model();
        let rows =
            (model.materials.iter().zip(material_colours(model))).map(|(material, colour)| {
                let (shown, fracture) = (&self.shown, material.fracture.as_ref());
                vec![
                    swatch(colour, &material.name),
                    match model.is_axisymmetric() {
                        true => "–".into(),
                        false => shown.figure(material.thickness.unwrap_or(model.thickness), Size),
                    },
                    shown.figure(material.young, Stress),
                    number(material.poisson),
                    fracture.map_or("never cracks".into(), |it| {
                        shown.figure(it.tensile_strength, Stress)
                    }),
                    fracture.map_or("–".into(), |it| {
                        shown.figure(it.fracture_energy, Toughness)
                    }),
                    material
                        .compressive_strength
                        .map_or("–".into(), |it| shown.figure(it, Stress)),
                ]
            });
        let heads = [
            "Material",
            &self.shown.head("Thickness", Size),
            &self.shown.head("Young’s modulus", Stress),
            "Poisson’s ratio",
            &self.shown.head("Tensile strength", Stress),
            &self.shown.head("Fracture energy", Toughness),
            &self.shown.head("Compressive strength", Stress),
        ];
        table("materials", &heads, rows.collect())
    }

    pub(crate) fn measured(&self) -> String {
        let account = self.outcome.summary.measured.iter();
        account
            .map(|it| {
                format!(
                    "<p class=\"note\">The measured curve is from {}.</p>",
                    escape(it)
                )
            })
            .collect()
    }

    pub(crate) fn presets(&self) -> String {
        let filled = &self.outcome.summary.presets;
        if filled.is_empty() {
            return String::new();
        }
        let rows = filled.iter().map(|it| {
            let measures = [(STRESS, Stress), ([1, -1, 0], Toughness), (LENGTH, Motion)];
            let measured = Unit::parse(&it.unit).ok().and_then(|unit| {
                let measure = measures.iter().find(|it| it.0 == unit.powers)?.1;
                Some(
                    self.shown
                        .quantity(self.units.convert(it.value, unit), measure),
                )
            });
            let plain = || {
                escape(
                    &it.choice
                        .clone()
                        .unwrap_or_else(|| format!("{} {}", number(it.value), it.unit)),
                )
            };
            vec![escape(&it.key), measured.unwrap_or_else(plain)]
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
            "Crackel {} · Adaptive Cracking Elements Method · {} · {} · {} · largest residual {:.0e} · input {}",
            summary.version,
            counted(summary.steps, "step"),
            counted(summary.nodes_final, "node"),
            counted(summary.iterations, "iteration"),
            summary.max_residual,
            summary.input_hash
        ))
    }
}
