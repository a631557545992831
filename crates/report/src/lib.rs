//! `report.html`: one page that shows a run, and needs no other file and no network.
//!
//! The text and a still picture are written here. The scripts in `page/` add the viewer.
//!
//! This crate serves `crackel`, and has no stable interface of its own.

#![expect(missing_docs, reason = "only what `crackel` re-exports is for users")]

mod arrays;
mod bars;
mod data;
mod diagrams;
mod figures;
mod html;
mod lead;
mod packing;
mod passes;
mod recording;
mod revolution;
mod scene;
mod sections;
mod stages;
mod subject;
mod units;

use crackel_plot::svg::escape;
use crackel_plot::{Chart, Figure, Pattern, Series};

pub use self::arrays::packed_frame;
use self::lead::Lead;
pub use self::lead::in_a_sentence;
use self::recording::MOST_BYTES;
pub use self::recording::Recording;
pub use self::scene::scene;
pub use self::subject::Report;

const TEMPLATE: &str = include_str!("page/page.html");

/// The style and the scripts of the viewer, which the live page shares.
pub const STYLE: &str = include_str!("page/style.css");
pub const VIEWER: &str = concat!(
    include_str!("page/common.js"),
    include_str!("page/units.js"),
    include_str!("page/charts.js"),
    include_str!("page/export.js"),
    include_str!("page/fields.js"),
    include_str!("page/symbols.js"),
    include_str!("page/water.js"),
    include_str!("page/bars.js"),
    include_str!("page/specimen.js"),
    include_str!("page/pointing.js"),
);

const SCRIPT: &str = concat!(
    include_str!("page/curves.js"),
    include_str!("page/bar-chart.js"),
    include_str!("page/diagrams.js"),
    include_str!("page/cracks.js"),
    include_str!("page/viewer.js"),
);

impl Report<'_> {
    pub fn html(&self, mut recording: Recording) -> String {
        let mut data = self.data(&recording);
        let mut parts = vec![
            ("title", escape(self.title())),
            ("style", STYLE.to_owned()),
            ("script", [VIEWER, SCRIPT].concat()),
            (
                "lead",
                Lead {
                    outcome: self.outcome,
                    shown: &self.shown,
                    is_html: true,
                }
                .sentence(),
            ),
            ("description", self.description()),
            (
                "curve",
                if self.plot.axes()[0] == "day" {
                    "Through time"
                } else {
                    "Load curve"
                }
                .into(),
            ),
            ("status", self.status()),
            ("distrust", self.distrust()),
            ("figures", self.figures()),
            ("notices", self.notices()),
            ("still", self.still().to_svg()),
            ("revolution", self.revolution()),
            ("energy", self.energy()),
            ("cracks", self.cracks()),
            ("passes", self.passes()),
            ("stages", self.stages()),
            ("bars", self.bars()),
            ("diagrams", self.diagrams()),
            ("presets", self.presets()),
            ("setup", self.setup()),
            ("materials", self.materials()),
            ("measured", self.measured()),
            ("input", escape(self.input)),
            ("footer", self.footer()),
        ];
        let taken: usize = parts.iter().map(|(_, part)| part.len()).sum();
        recording.thin_to(MOST_BYTES.saturating_sub(taken + data.to_string().len()));
        recording.add_frames_to(&mut data);
        // No text of the user's can then close the script element.
        parts.push(("data", data.to_string().replace('<', "\\u003c")));
        fill(TEMPLATE, &parts)
    }

    fn still(&self) -> Figure {
        let [x, y] = self.plot.axes();
        let mut chart = Chart::new(self.plot.axis_label(x), self.plot.axis_label(y));
        if let Some(measured) = &self.plot.measured {
            chart = chart.series(measured.series("Measured"));
        }
        let points = (self.column(x).iter().zip(self.column(y))).map(|(&x, &y)| [x, y]);
        let segments = self.outcome.analysis.segments();
        let pattern = Pattern::new(self.plot.silhouette.clone(), self.units.length())
            .bars(self.plot.bars.clone())
            .crushed(self.plot.crushed.clone())
            .segments(segments.iter().filter(|segment| segment.initial))
            .cracks(&self.outcome.cracks);
        let chart = chart.series(Series::line("Computed", points));
        Figure::new().chart(chart).pattern(pattern)
    }
}

/// Replaces each `{{name}}`, in one pass, so that braces in the parts stay as they are.
pub fn fill(template: &str, parts: &[(&str, String)]) -> String {
    let mut pieces = template.split("{{");
    let mut page = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece
            .split_once("}}")
            .expect("braces in the template pair up");
        let part = parts.iter().find(|(known, _)| *known == name);
        page += &part.expect("the template names only known parts").1;
        page += rest;
    }
    page
}
