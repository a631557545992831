//! The picture of a body of revolution, turned round its axis.

use crackel_input::diagnostic::significant;
use crackel_plot::{Figure, Pattern, RadialTrace, sides};

use crate::Report;
use crate::units::Measure::{Motion, Size};

impl Report<'_> {
    pub(crate) fn revolution(&self) -> String {
        let (analysis, summary) = (&self.outcome.analysis, &self.outcome.summary);
        let Some(radial) = summary.radial_cracks else {
            return String::new();
        };
        let (mesh, widths) = (&analysis.model().mesh, analysis.fields().radial_widths);
        let outer = sides(mesh)
            .into_iter()
            .filter(|it| it.other.is_none() && widths[it.cell] > 0.0);
        let traces = outer.map(|it| RadialTrace {
            ends: it.nodes.map(|node| mesh.nodes[node]),
            width: widths[it.cell],
            count: analysis.radial_count(it.cell).round() as usize,
        });
        let pattern = Pattern::new(self.plot.silhouette.clone(), self.units.length())
            .bars(self.plot.bars.clone())
            .crushed(self.plot.crushed.clone())
            .cracks(&self.outcome.cracks)
            .revolved(traces);
        let mut note = "A quarter is cut away.".to_owned();
        if radial.width > 0.0 {
            note += &format!(
                " Radial cracks are widest at a radius of {} {}, where about {} of them are {} {} wide each. Their number follows from the hoops, or else from <code>model.radial_cracks</code>; their places round the axis are not computed.",
                self.shown.rough(radial.at[0], Size, 3),
                self.shown.symbol(Size),
                radial.count,
                self.shown.rough(radial.width, Motion, 2),
                self.shown.symbol(Motion),
            );
        }
        if let Some(rotation) = summary.slab_rotation {
            let moment = if summary.resistance.is_some() {
                "at the resistance"
            } else {
                "at the last step"
            };
            note += &format!(
                " The outer slab has turned by {} rad {moment}.",
                significant(rotation, 2)
            );
        }
        format!(
            r#"<section class="card" id="revolution"><div class="heading"><h2>Round the axis, at the last step</h2></div>{}<p class="quiet note">{note}</p></section>"#,
            Figure::new().pattern(pattern).to_svg()
        )
    }
}
