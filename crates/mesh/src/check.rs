//! Faults of a mesh that would spoil an analysis.

use std::collections::HashMap;
use std::fmt;

use crate::spatial::BoxIndex;
use crate::vector::{
    angle_between, bounds, centroid, cross, distance, distance_to_segment, midpoint, norm, show,
    step, sub,
};
use crate::{Edge, Mesh, Point, edge};

/// Nodes coincide within this fraction of the edge at them: the rounding of a file with seven
/// digits stays below it, and any notch that was drawn on purpose lies above.
const COINCIDENT: f64 = 1e-4;

/// A kind of fault, with how often and where it occurs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Defect {
    /// What is wrong.
    pub kind: DefectKind,
    /// How many cells, edges or nodes have it.
    pub count: usize,
    /// Where the first one lies.
    pub at: Point,
    /// The fault in plain words, with the ids and the place of the first one.
    pub message: String,
}

/// What is wrong with a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DefectKind {
    /// A cell is inside out, has no area, or has a corner of more than 180°.
    TangledCell,
    /// Two cells lie on the same side of an edge.
    OverlappingCells,
    /// Two nodes lie at one place, so the cells at them are not joined.
    DuplicateNodes,
    /// A node lies on an edge of a cell of which it is no corner.
    HangingNode,
}

impl DefectKind {
    /// Whether no analysis can be right. Cells that are not joined may be a slit that was meant.
    pub fn is_fatal(self) -> bool {
        matches!(self, Self::TangledCell | Self::OverlappingCells)
    }
}

impl fmt::Display for Defect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

fn defect(kind: DefectKind, count: usize, at: Point, fault: String, advice: &str) -> Defect {
    let others = if count > 1 {
        format!(", the first of {count} such places")
    } else {
        String::new()
    };
    Defect {
        kind,
        count,
        at,
        message: format!("{fault} at {}{others}; {advice}", show(at)),
    }
}

impl Mesh {
    /// The faults of the mesh, one for each kind that it has.
    ///
    /// # Panics
    /// If a cell refers to a node that the mesh lacks. No mesh that was read or generated does.
    pub fn defects(&self) -> Vec<Defect> {
        let boundary = self.boundary_edges();
        let [duplicate, hanging] = self.unjoined_nodes(&boundary);
        [
            self.tangled_cells(),
            self.overlapping_cells(),
            duplicate,
            hanging,
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// The smallest and the largest angle of any cell, in degrees, with edges taken as straight.
    pub fn angle_range(&self) -> [f64; 2] {
        let mut range = [f64::INFINITY, f64::NEG_INFINITY];
        for [onward, back] in (0..self.cells.len()).flat_map(|cell| self.corner_arms(cell, false)) {
            let angle = angle_between(onward, back).to_degrees().rem_euclid(360.0);
            range = [range[0].min(angle), range[1].max(angle)];
        }
        range
    }

    /// At each corner, the tangents of the edge that leaves it and of the edge that arrives.
    fn corner_arms(&self, cell: usize, curved: bool) -> impl Iterator<Item = [Point; 2]> + '_ {
        let corners = self.cells[cell].corners();
        (0..corners.len()).map(move |i| {
            [1, corners.len() - 1].map(|offset| {
                let (node, other) = (corners[i], corners[(i + offset) % corners.len()]);
                let (from, to) = (self.nodes[node], self.nodes[other]);
                let middle = curved
                    .then(|| self.curved_edges.get(&edge(node, other)))
                    .flatten();
                step(
                    sub(to, from),
                    middle.map_or([0.0; 2], |&middle| sub(middle, midpoint(from, to))),
                    4.0,
                )
            })
        })
    }

    /// Whether curved edges take most of the area from a corner of a cell.
    pub(crate) fn is_folded_by_curves(&self, cell: usize) -> bool {
        let mut corners = self
            .corner_arms(cell, true)
            .zip(self.corner_arms(cell, false));
        corners.any(|([a, b], [c, d])| cross(a, b) < 0.1 * cross(c, d))
    }

    fn middle(&self, cell: usize) -> Point {
        centroid(
            self.cells[cell]
                .corners()
                .iter()
                .map(|&node| self.nodes[node]),
        )
    }

    fn tangled_cells(&self) -> Option<Defect> {
        // A flat corner is allowed, as meshers leave some on smooth boundaries and Gauss points miss it.
        let is_sound = |cell: usize| {
            let longest = self
                .corner_arms(cell, false)
                .map(|arms| norm(arms[0]))
                .fold(0.0, f64::max);
            self.cell_area(cell) > 1e-12 * longest * longest
                && self
                    .corner_arms(cell, true)
                    .all(|[a, b]| cross(a, b) > -COINCIDENT * norm(a) * norm(b))
        };
        let mut tangled = (0..self.cells.len()).filter(|&cell| !is_sound(cell));
        let first = tangled.next()?;
        let fault = format!("element {} is tangled", self.cell_id(first));
        let advice =
            "it has no area, crosses itself or has a corner beyond 180°, so mesh that place again";
        Some(defect(
            DefectKind::TangledCell,
            1 + tangled.count(),
            self.middle(first),
            fault,
            advice,
        ))
    }

    fn overlapping_cells(&self) -> Option<Defect> {
        let mut owners = HashMap::with_capacity(4 * self.cells.len());
        let mut overlaps = Vec::new();
        for (index, cell) in self.cells.iter().enumerate() {
            let corners = cell.corners();
            let directed =
                (0..corners.len()).map(|i| [corners[i], corners[(i + 1) % corners.len()]]);
            overlaps.extend(
                directed
                    .filter_map(|ends| owners.insert(ends, index))
                    .min()
                    .map(|other| [other, index]),
            );
        }
        let [first, second] = *overlaps.first()?;
        let fault = format!(
            "elements {} and {} overlap",
            self.cell_id(first),
            self.cell_id(second)
        );
        let advice = "one is folded over the other, or the surface was meshed twice";
        Some(defect(
            DefectKind::OverlappingCells,
            overlaps.len(),
            self.middle(second),
            fault,
            advice,
        ))
    }

    /// Both faults leave a slit, so only the boundary needs to be searched.
    fn unjoined_nodes(&self, boundary: &[Edge]) -> [Option<Defect>; 2] {
        let chord = |index: usize| boundary[index].map(|node| self.nodes[node]);
        let reach = |index: usize| COINCIDENT * distance(chord(index)[0], chord(index)[1]);
        let finite = |point: &Point| point.iter().all(|x| x.is_finite());
        if !self.nodes.iter().all(finite) {
            return [None, None];
        }
        let edges = BoxIndex::new(
            (0..boundary.len())
                .map(|index| crate::vector::widen(bounds(chord(index)), reach(index))),
        );
        let mut nodes = boundary.concat();
        nodes.sort_unstable();
        nodes.dedup();

        let (mut duplicates, mut hanging) = (Vec::new(), Vec::new());
        for node in nodes {
            let point = self.nodes[node];
            let mut touched = edges.near(point, 0.0).filter(|&index| {
                !boundary[index].contains(&node)
                    && distance_to_segment(chord(index), point) <= reach(index)
            });
            let Some(index) = touched.next() else {
                continue;
            };
            match boundary[index]
                .into_iter()
                .find(|&end| distance(self.nodes[end], point) <= 2.0 * reach(index))
            {
                Some(twin) if twin > node => duplicates.push([node, twin]),
                Some(_) => {}
                None => hanging.push(node),
            }
        }
        let advice = "the cells there are not joined; unless that is a slit you meant, merge the nodes (in Gmsh: Coherence)";
        let duplicate = duplicates.first().map(|&[node, twin]| {
            let fault = format!(
                "nodes {} and {} coincide",
                self.node_id(node),
                self.node_id(twin)
            );
            defect(
                DefectKind::DuplicateNodes,
                duplicates.len(),
                self.nodes[node],
                fault,
                advice,
            )
        });
        let advice = "the cells there are not joined; unless that is a slit you meant, give both sides the same nodes";
        let hanging = hanging.first().map(|&node| {
            let fault = format!(
                "node {} lies on the edge of another cell",
                self.node_id(node)
            );
            defect(
                DefectKind::HangingNode,
                hanging.len(),
                self.nodes[node],
                fault,
                advice,
            )
        });
        [duplicate, hanging]
    }
}
