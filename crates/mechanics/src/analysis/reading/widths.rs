//! The cracks that cross the bars: their spacing and their widths, beside those of the codes.

use crackel_laws::tensor::{cross, dot, sub};
use crackel_mesh::Point;

use super::code_chord::Kind;
use super::crossings::Crossing;
use super::member::{is_inclined, runs_along};
use crate::analysis::structure::Structure;
use crate::{BarPoint, CodeTerms, Crack, Plane, Reinforced};

/// A crack narrower than this fraction of the widest on its bar is one of the small ones that bond makes between the main
/// cracks, which no count of cracks on a test includes.
const MINOR: f64 = 0.25;

impl Structure {
    /// Whether a crack crosses a bar in the present state.
    pub(in crate::analysis) fn has_cracked_to_a_bar(&self) -> bool {
        let points = self.bars();
        (self.crossings(&points, &self.cracks()).iter()).any(|it| it.width > 0.0)
            || self.has_cracked_to_a_hoop(&points)
    }

    pub(super) fn reinforced(
        &self,
        points: &[BarPoint],
        cracks: &[Crack],
        all: &[Crossing],
    ) -> Option<Reinforced> {
        let bars = &self.domain.model.bars;
        let [yielded, ruptured] = self.engine.stabilised()?.steel_damage();
        let surface: Vec<f64> = cracks
            .iter()
            .map(|crack| self.width_at_surface(crack))
            .collect();
        let mut state = Reinforced {
            steel_stress: points.iter().map(|point| point.stress).fold(0.0, f64::max),
            yielded,
            ruptured,
            width_at_bars: all.iter().map(|it| it.width).fold(0.0, f64::max),
            width_at_surface: surface.iter().copied().fold(0.0, f64::max),
            ..Reinforced::default()
        };
        let force = |it: &&Crossing| it.point.stress * bars[it.point.bar].area_at(it.point.at);
        let Some(&most) = all.iter().max_by(|a, b| force(a).total_cmp(&force(b))) else {
            return Some(state);
        };
        let mut main: Vec<Crossing> = all
            .iter()
            .copied()
            .filter(|it| it.point.bar == most.point.bar)
            .collect();
        // A crack that winds along the bar counts once.
        main.sort_by(|a, b| a.crack.cmp(&b.crack).then(b.width.total_cmp(&a.width)));
        main.dedup_by_key(|it| it.crack);
        let widest = main.iter().map(|it| it.width).fold(0.0, f64::max);
        main.retain(|it| it.width > MINOR * widest);
        let distances = || main.iter().map(|it| it.point.distance);
        state.cracks = main.len();
        state.mean_width = main.iter().map(|it| it.width).sum::<f64>() / main.len().max(1) as f64;
        if main.len() > 1 {
            state.spacing = (distances().fold(0.0, f64::max)
                - distances().fold(f64::INFINITY, f64::min))
                / (main.len() - 1) as f64;
        }
        // The codes measure covers and spacings through a thickness.
        let by_code = (!yielded && !self.model().is_axisymmetric())
            .then(|| self.code_widths(points, cracks, all, most.along));
        (state.code_widths, state.code_terms) = by_code.flatten().unzip();
        Some(state)
    }

    /// The codes' widths where the bars along an axis carry most at a crack that is square to them. Tendons count by
    /// themselves only if no such crack crosses a ribbed bar.
    fn code_widths(
        &self,
        points: &[BarPoint],
        cracks: &[Crack],
        all: &[Crossing],
        axis: Point,
    ) -> Option<([f64; 2], CodeTerms)> {
        let rank = |it: &Crossing| {
            let force = it.point.stress * self.model().bars[it.point.bar].area;
            (self.kind_of(it.point.bar) == Kind::Ribbed, force)
        };
        let square = (all
            .iter()
            .filter(|it| it.width > 0.0 && runs_along(it.along, axis)))
        .filter(|it| !is_inclined(&cracks[it.crack], it.along));
        let (crossing, _) = (square.map(|&it| (it, rank(&it))))
            .max_by(|a, b| a.1.0.cmp(&b.1.0).then(a.1.1.total_cmp(&b.1.1)))?;
        let crack = &cracks[crossing.crack];
        let is_through = self.ends_on_outline(crack).filter(|&it| it > 0.0).count() == 2;
        let across = cross(
            sub(crack.path[0], crack.path[crack.path.len() - 1]),
            crossing.along,
        );
        Some(
            self.chord(crossing, points, f64::from(is_through) * across.abs())?
                .widths(),
        )
    }

    /// The widths at those ends of a crack that lie on the outline.
    fn ends_on_outline<'a>(&'a self, crack: &'a Crack) -> impl Iterator<Item = f64> + 'a {
        let (topology, nodes) = (&self.domain.topology, &self.domain.model.mesh.nodes);
        let is_outer = move |point: Point| {
            let edges = crack.cells.iter().flat_map(|&cell| topology.edges_of(cell));
            edges.filter(|&edge| topology.is_outer(edge)).any(|edge| {
                let [a, b] = topology.edges[edge].map(|node| sub(nodes[node], point));
                // Within a tenth of the edge, which allows for its curve.
                dot(a, b) <= 0.0 && cross(a, b).abs() < 0.1 * dot(sub(b, a), sub(b, a))
            })
        };
        let ends = [0, crack.path.len() - 1].into_iter();
        ends.filter(move |&end| is_outer(crack.path[end]))
            .map(|end| crack.widths[end])
    }

    fn width_at_surface(&self, crack: &Crack) -> f64 {
        if self.model().plane == Plane::Stress {
            // All of a plate lies on its two faces.
            crack.greatest_width
        } else {
            self.ends_on_outline(crack).fold(0.0, f64::max)
        }
    }
}
