//! The steps that the report can show, packed as the run goes and thinned to a budget.

use crackel_mechanics::Model;
use crackel_mesh::{Mesh, Point};
use crackel_plot::sides;
use crackel_results::frame::Frame;
use serde_json::{Value, json};

use crate::packing::Packer;

/// Most mail servers pass an attachment of 20 MB.
pub(crate) const MOST_BYTES: usize = 19_000_000;

/// More would not be seen on a slider, nor in seven seconds of play.
const MOST_FRAMES: usize = 400;

/// Binary digits that are kept. Positions and displacements stay within a pixel at a zoom of
/// several hundred, and stresses within the three digits that the page shows of the larger ones.
const POSITION_BITS: u32 = 20;
const DISPLACEMENT_BITS: u32 = 15;
const STRESS_BITS: u32 = 12;

struct PackedFrame {
    step: usize,
    force: f64,
    added_nodes: usize,
    arrays: String,
}

pub struct Recording {
    mesh_nodes: usize,
    /// Positions are counted from here, so that a distant origin costs no digits.
    pub(crate) origin: Point,
    frames: Vec<PackedFrame>,
    /// Those of the latest frame.
    edge_nodes: Vec<[Option<usize>; 4]>,
}

impl Recording {
    pub fn new(mesh: &Mesh) -> Self {
        Self {
            mesh_nodes: mesh.nodes.len(),
            origin: mesh.bounds()[0],
            frames: Vec::new(),
            edge_nodes: Vec::new(),
        }
    }

    /// Adds a step, given the force in it of the load that is driven to failure.
    pub fn add(&mut self, frame: Frame, force: f64) {
        let (fields, segments) = (frame.fields, frame.segments.iter());
        let mut packer = Packer::default();
        for axis in 0..2 {
            let corners = fields.displacements[..self.mesh_nodes].iter();
            packer.floats(DISPLACEMENT_BITS, corners.map(|it| it[axis]));
        }
        for component in 0..3 {
            packer.floats(STRESS_BITS, fields.stresses.iter().map(|it| it[component]));
        }
        let paths = frame.paths.iter();
        packer.indices(paths.clone().map(|it| it.crack));
        for axis in 0..2 {
            let positions = paths.clone().map(|it| it.at[axis] - self.origin[axis]);
            packer.floats(POSITION_BITS, positions);
        }
        packer.floats(POSITION_BITS, paths.map(|it| it.width));
        packer.indices(segments.clone().map(|it| it.cell));
        for axis in 0..2 {
            let centres = segments
                .clone()
                .map(|it| it.centre[axis] - self.origin[axis]);
            packer.floats(POSITION_BITS, centres);
        }
        packer
            .floats(STRESS_BITS, segments.clone().map(|it| it.angle))
            .floats(STRESS_BITS, segments.clone().map(|it| it.length))
            .floats(POSITION_BITS, segments.clone().map(|it| it.opening))
            .floats(POSITION_BITS, segments.clone().map(|it| it.slip.abs()))
            .indices(segments.map(|it| it.initial.into()));
        let bars = frame.bars.iter();
        packer
            .indices(bars.clone().map(|it| it.bar))
            .indices(bars.clone().map(|it| it.cell));
        for axis in 0..2 {
            packer.floats(
                DISPLACEMENT_BITS,
                bars.clone().map(|it| it.at[axis] - self.origin[axis]),
            );
        }
        packer
            .floats(DISPLACEMENT_BITS, bars.clone().map(|it| it.distance))
            .floats(STRESS_BITS, bars.clone().map(|it| it.stress))
            .floats(STRESS_BITS, bars.clone().map(|it| it.slip))
            .floats(STRESS_BITS, bars.map(|it| it.bond_stress));
        packer.floats(STRESS_BITS, fields.crushing.iter().map(|it| it.min(10.0)));
        self.frames.push(PackedFrame {
            step: frame.step,
            force: force.abs(),
            added_nodes: fields.points.len() - self.mesh_nodes,
            arrays: packer.text(),
        });
        self.edge_nodes = fields.edge_nodes;
        self.thin_to(MOST_BYTES);
    }

    /// The index of the first frame with the largest force.
    fn peak(&self) -> usize {
        let force = |index: usize| self.frames[index].force;
        let indices = (0..self.frames.len()).rev();
        let peak = indices.max_by(|&a, &b| force(a).total_cmp(&force(b)));
        peak.unwrap_or(0)
    }

    /// Drops frames where that leaves the smallest gap, but never the first, the peak or the last.
    pub(crate) fn thin_to(&mut self, most_bytes: usize) {
        // What the JSON around the arrays of a frame may take.
        const WRAPPING: usize = 64;
        loop {
            let frames = &self.frames;
            let bytes: usize = frames.iter().map(|it| it.arrays.len() + WRAPPING).sum();
            if bytes <= most_bytes && frames.len() <= MOST_FRAMES {
                return;
            }
            let peak = self.peak();
            let spare = (1..frames.len().saturating_sub(1)).filter(|&index| index != peak);
            match spare.min_by_key(|&index| frames[index + 1].step - frames[index - 1].step) {
                Some(index) => drop(self.frames.remove(index)),
                None => return,
            }
        }
    }

    pub(crate) fn add_frames_to(self, data: &mut Value) {
        data["keyFrames"] = json!([self.peak(), self.frames.len().saturating_sub(1)]);
        let frames = self.frames.into_iter();
        data["frames"] = frames
            .map(|it| json!({ "step": it.step, "added": it.added_nodes, "arrays": it.arrays }))
            .collect();
    }

    /// The arrays that `unpackMesh` in `page/common.js` names.
    pub(crate) fn packed_mesh(&self, model: &Model) -> String {
        let mesh = &model.mesh;
        let mut packer = Packer::default();
        for axis in 0..2 {
            let positions = mesh.nodes.iter().map(|it| it[axis] - self.origin[axis]);
            packer.floats(POSITION_BITS, positions);
        }
        for corner in 0..4 {
            // A triangle repeats its last corner.
            let cells = mesh.cells.iter().map(|cell| cell.corners());
            packer.indices(cells.map(|corners| corners[corner.min(corners.len() - 1)]));
        }
        packer.indices(model.cell_materials.iter().copied());

        let outer = sides(mesh).into_iter().filter(|side| side.other.is_none());
        for edges in [
            outer.map(|side| side.nodes).collect(),
            self.enriched_edges(mesh),
        ] {
            for end in 0..2 {
                packer.indices(edges.iter().map(|edge| edge[end]));
            }
        }
        packer.text()
    }

    /// The edge of each added node, in the order in which they were added.
    fn enriched_edges(&self, mesh: &Mesh) -> Vec<[usize; 2]> {
        let mut edges = vec![[0; 2]; self.frames.last().map_or(0, |it| it.added_nodes)];
        for (cell, nodes) in mesh.cells.iter().zip(&self.edge_nodes) {
            for (edge, node) in cell.edges().zip(nodes) {
                if let Some(node) = node {
                    edges[node - self.mesh_nodes] = edge;
                }
            }
        }
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_and_the_peak_and_spreads_the_rest() {
        let mut recording = Recording::new(&Mesh::default());
        for step in 0..=3000 {
            let frame = Frame {
                step,
                ..Frame::default()
            };
            recording.add(frame, -1e4 + (step as f64 - 137.0).abs());
        }
        assert_eq!(recording.frames.len(), MOST_FRAMES);
        recording.thin_to(3000);
        let steps: Vec<usize> = recording.frames.iter().map(|it| it.step).collect();
        assert!((20..40).contains(&steps.len()), "{steps:?}");
        assert!([0, 137, 3000].iter().all(|step| steps.contains(step)));
        let widest = steps.windows(2).map(|pair| pair[1] - pair[0]).max();
        assert!(widest < Some(2 * 3000 / steps.len()), "{steps:?}");
    }
}
