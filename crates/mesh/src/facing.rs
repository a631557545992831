//! Edges of the outline that face each other across a narrow gap, or across none.

use crate::spatial::BoxIndex;
use crate::vector::{bounds, distance, dot, left, step, sub, unit, widen};
use crate::{Edge, Mesh};

/// Faces whose normals are within 45° of opposite can bear on each other. Blunter ones meet at a corner only.
const OPPOSITE: f64 = -std::f64::consts::FRAC_1_SQRT_2;

/// What rounded coordinates leave of a gap or of an overlap, as a part of an edge.
const SLACK: f64 = 1e-3;

/// The stretch over which two edges face each other.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Facing {
    /// Each runs anticlockwise around its cell.
    pub edges: [Edge; 2],
    /// For each edge, the parts of it at which the stretch starts and ends.
    pub parts: [[f64; 2]; 2],
    /// The gap at those two places, along the normal of the first edge.
    pub gaps: [f64; 2],
}

impl Facing {
    /// Whether there is no gap, as between two parts that share no nodes.
    pub fn touches(&self) -> bool {
        self.gaps == [0.0; 2]
    }
}

impl Mesh {
    /// The stretches between these anticlockwise edges of the outline that are nowhere wider than `reach`.
    #[doc(hidden)]
    pub fn facing(&self, outline: &[Edge], reach: f64) -> Vec<Facing> {
        let around = |edge: &Edge| bounds(edge.map(|node| self.nodes[node]));
        let index = BoxIndex::new(outline.iter().map(around));
        let mut found = Vec::new();
        for (first, edge) in outline.iter().enumerate() {
            let mut near: Vec<usize> = index.touching(widen(around(edge), reach)).collect();
            near.sort_unstable();
            let later = near.into_iter().filter(|&second| second > first);
            let stretches = later.filter_map(|second| self.stretch([*edge, outline[second]]));
            found.extend(stretches.filter(|it| it.gaps.iter().all(|&gap| gap <= reach)));
        }
        found
    }

    /// The edges that only one cell has, each anticlockwise around it.
    #[doc(hidden)]
    pub fn anticlockwise_outline(&self) -> Vec<Edge> {
        let outer: std::collections::HashSet<Edge> = self.boundary_edges().into_iter().collect();
        let sides = self.cells.iter().flat_map(|cell| {
            let corners = cell.corners();
            (0..corners.len()).map(move |side| [corners[side], corners[(side + 1) % corners.len()]])
        });
        sides
            .filter(|&[a, b]| outer.contains(&crate::edge(a, b)))
            .collect()
    }

    fn stretch(&self, edges: [Edge; 2]) -> Option<Facing> {
        let [[a, b], [c, d]] = edges.map(|edge| edge.map(|node| self.nodes[node]));
        let (along, length) = (unit(sub(b, a)), distance(a, b));
        let [start, end] = [d, c].map(|point| dot(sub(point, a), along) / length);
        let own = [start.max(0.0), end.min(1.0)];
        if dot(along, unit(sub(d, c))) > OPPOSITE || own[1] - own[0] < SLACK {
            return None;
        }
        let other = own.map(|part| (end - part) / (end - start));
        let gaps = other.map(|part| dot(sub(a, step(c, sub(d, c), part)), left(along)));
        let slack = SLACK * length;
        gaps.iter().all(|&gap| gap > -slack).then(|| Facing {
            edges,
            parts: [own, other],
            gaps: gaps.map(|gap| if gap < slack { 0.0 } else { gap }),
        })
    }
}
