//! A mesh and a step as the arrays that `page/common.js` names.

use crackel_mechanics::Model;
use crackel_mesh::{Mesh, Point};
use crackel_plot::sides;
use crackel_results::frame::Frame;
use serde_json::{Value, json};

use crate::packing::Packer;

/// Binary digits that are kept. Positions and displacements stay within a pixel at a zoom of
/// several hundred, and stresses within the three digits that the page shows of the larger ones.
const POSITION_BITS: u32 = 20;
const DISPLACEMENT_BITS: u32 = 15;
const STRESS_BITS: u32 = 12;

/// `enriched` has the edge of each added node.
pub(crate) fn packed_mesh(model: &Model, enriched: &[[usize; 2]]) -> String {
    let (mesh, origin) = (&model.mesh, model.mesh.bounds()[0]);
    let mut packer = Packer::default();
    for axis in 0..2 {
        let positions = mesh.nodes.iter().map(|it| it[axis] - origin[axis]);
        packer.floats(POSITION_BITS, positions);
    }
    for corner in 0..4 {
        // A triangle repeats its last corner.
        let cells = mesh.cells.iter().map(|cell| cell.corners());
        packer.indices(cells.map(|corners| corners[corner.min(corners.len() - 1)]));
    }
    packer.indices(model.cell_materials.iter().copied());

    let outer = sides(mesh).into_iter().filter(|side| side.other.is_none());
    for edges in [outer.map(|side| side.nodes).collect(), enriched.to_vec()] {
        for end in 0..2 {
            packer.indices(edges.iter().map(|edge| edge[end]));
        }
    }
    packer.text()
}

/// Positions count from an `origin`.
pub(crate) fn packed_arrays(frame: &Frame, origin: Point, mesh_nodes: usize) -> String {
    let (fields, segments) = (&frame.fields, frame.segments.iter());
    let mut packer = Packer::default();
    for axis in 0..2 {
        let corners = fields.displacements[..mesh_nodes].iter();
        packer.floats(DISPLACEMENT_BITS, corners.map(|it| it[axis]));
    }
    for component in 0..3 {
        packer.floats(STRESS_BITS, fields.stresses.iter().map(|it| it[component]));
    }
    let paths = frame.paths.iter();
    packer.indices(paths.clone().map(|it| it.crack));
    for (axis, origin) in origin.into_iter().enumerate() {
        let positions = paths.clone().map(|it| it.at[axis] - origin);
        packer.floats(POSITION_BITS, positions);
    }
    packer.floats(POSITION_BITS, paths.map(|it| it.width));
    packer.indices(segments.clone().map(|it| it.cell));
    for (axis, origin) in origin.into_iter().enumerate() {
        let centres = segments.clone().map(|it| it.centre[axis] - origin);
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
    for (axis, origin) in origin.into_iter().enumerate() {
        packer.floats(
            DISPLACEMENT_BITS,
            bars.clone().map(|it| it.at[axis] - origin),
        );
    }
    packer
        .floats(DISPLACEMENT_BITS, bars.clone().map(|it| it.distance))
        .floats(STRESS_BITS, bars.clone().map(|it| it.stress))
        .floats(STRESS_BITS, bars.clone().map(|it| it.slip))
        .floats(STRESS_BITS, bars.map(|it| it.bond_stress));
    packer.floats(STRESS_BITS, fields.crushing.iter().map(|it| it.min(10.0)));
    packer
        .floats(STRESS_BITS, fields.crack_pressures.iter().copied())
        .floats(STRESS_BITS, fields.temperatures.iter().copied())
        .floats(STRESS_BITS, fields.stress_over_strength.iter().copied())
        .indices(fields.presence.iter().map(|&it| it as usize))
        .floats(STRESS_BITS, fields.hoop_stresses.iter().copied())
        .floats(STRESS_BITS, fields.radial_widths.iter().copied())
        .text()
}

/// One step by itself, for a page that follows a run.
pub fn packed_frame(frame: &Frame, mesh: &Mesh) -> Value {
    json!({ "step": frame.step, "added": 0, "arrays": packed_arrays(frame, mesh.bounds()[0], mesh.nodes.len()) })
}
