//! The width of a crack as a gauge would read it: from the displacements of the sound cells on its two sides.
//!
//! Once a crack carries nothing, its cells trade opening freely, and the width from their strains
//! scatters by a quarter. The sound cells take no part in that.

use crackel_mesh::Point;

use crate::body::Body;
use crate::tensor::{Voigt, add_scaled, dot, dyad, scaled, sub, turned};

/// The most cracked cells to cross each way: three rows of triangles. Beyond, there are several cracks.
const MOST_CELLS: usize = 6;

/// The jump along `normal` across the cracked cells around `cell`, if there is sound material on both sides.
/// `elastic` gives the elastic strain of a cell that is cracked.
pub(crate) fn read_across(
    body: &Body,
    cell: usize,
    normal: Point,
    elastic: impl Fn(usize) -> Option<Voigt>,
) -> Option<f64> {
    let specimen = body.specimen();
    let (origin, solution) = (
        specimen.shape(cell).centre(),
        body.solution.as_chunks::<2>().0,
    );
    let one_way = |direction: Point| {
        let (mut cell, mut travelled, mut stretch) = (cell, 0.0, 0.0);
        for _ in 0..MOST_CELLS {
            let shape = specimen.shape(cell);
            let exits = (0..shape.sides).filter_map(|side| {
                let [a, b] = shape.side(side);
                let outward = turned(sub(a, b));
                let rate = dot(direction, outward);
                (rate > 0.0).then(|| (side, dot(sub(a, origin), outward) / rate))
            });
            let (side, distance) = exits.min_by(|a, b| a.1.total_cmp(&b.1))?;
            let [xx, yy, xy] = elastic(cell)?;
            stretch += (distance - travelled) * dot([xx, yy, 0.5 * xy], dyad(normal, normal));
            travelled = distance;
            let edge = specimen.topology.cell_edges[cell][side] as usize;
            cell = specimen
                .topology
                .cells_on(edge)
                .find(|&other| other != cell)?;
            if elastic(cell).is_none() {
                let ends = specimen.topology.edges[edge];
                let [a, b] = ends.map(|node| specimen.model.mesh.nodes[node]);
                let t = dot(sub(add_scaled(origin, distance, direction), a), sub(b, a))
                    / dot(sub(b, a), sub(b, a));
                let straight = add_scaled(scaled(solution[ends[0]], 1.0 - t), t, solution[ends[1]]);
                let displacement = add_scaled(
                    straight,
                    4.0 * t * (1.0 - t),
                    solution[specimen.edge_unknown(edge) / 2],
                );
                return Some(dot(displacement, direction) - stretch);
            }
        }
        None
    };
    Some(one_way(normal)? + one_way(scaled(normal, -1.0))?)
}
