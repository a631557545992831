//! The lines along which joints cut the cells beside them.

use std::collections::BTreeMap;

use crackel_mesh::Point;

use crate::Joint;
use crate::body::cut::SLIVER;
use crate::specimen::Specimen;
use crate::tensor::{add_scaled, dot, norm, sub, turned, unit};

/// How far a line runs beside its edges, as a part of them: enough to fall to one side in spite of rounding.
const ASIDE: f64 = 1e-6;

/// The lines of a joint's edges inside the body. Each runs just within the weaker side, so that a crack which comes
/// through that side can reach it.
pub(super) fn paths(specimen: &Specimen, joint: &Joint) -> Vec<Vec<Point>> {
    let path = |mut nodes: Vec<usize>| {
        if weakness_on_the_left(specimen, &nodes) < 0.0 {
            nodes.reverse();
        }
        beside(
            nodes
                .iter()
                .map(|&node| specimen.model.mesh.nodes[node])
                .collect(),
        )
    };
    chains(specimen, joint).into_iter().map(path).collect()
}

/// The nodes along the joint, in chains that go as straight as they can where it forks.
fn chains(specimen: &Specimen, joint: &Joint) -> Vec<Vec<usize>> {
    let (topology, points) = (&specimen.topology, &specimen.model.mesh.nodes);
    let mut neighbours: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for [a, b] in specimen
        .edges(&joint.on)
        .filter(|&edge| !topology.is_outer(edge))
        .map(|edge| topology.edges[edge])
    {
        for [from, to] in [[a, b], [b, a]] {
            let known = neighbours.entry(from).or_default();
            known.extend((!known.contains(&to)).then_some(to));
        }
    }
    let mut chains = Vec::new();
    while let Some(&start) = neighbours.keys().next() {
        let mut chain = vec![start];
        for _ in 0..2 {
            while let Some(onward) = neighbours.get(&chain[chain.len() - 1]) {
                let last = chain[chain.len() - 1];
                let heading = sub(points[last], points[chain[chain.len().saturating_sub(2)]]);
                let straightness =
                    |&node: &usize| dot(heading, unit(sub(points[node], points[last])));
                let next = *(onward
                    .iter()
                    .max_by(|a, b| straightness(a).total_cmp(&straightness(b))))
                .expect("no list is empty");
                for [from, to] in [[last, next], [next, last]] {
                    neighbours
                        .entry(from)
                        .or_default()
                        .retain(|&node| node != to);
                    if neighbours[&from].is_empty() {
                        neighbours.remove(&from);
                    }
                }
                chain.push(next);
            }
            chain.reverse();
        }
        chains.push(chain);
    }
    chains
}

/// Positive if the cells on the left of a chain crack more readily than those on its right.
fn weakness_on_the_left(specimen: &Specimen, nodes: &[usize]) -> f64 {
    let (mesh, topology) = (&specimen.model.mesh, &specimen.topology);
    let weakness = |pair: &[usize]| {
        let edge = topology
            .find_edge([pair[0], pair[1]])
            .expect("a chain runs along edges");
        let sense = if topology.directed(mesh, edge)[0] == pair[0] {
            1.0
        } else {
            -1.0
        };
        let cells = topology.cells_on(edge).zip([sense, -sense]);
        let fractures = cells.filter_map(|(cell, sense)| {
            Some(sense / specimen.material(cell).fracture.as_ref()?.tensile_strength)
        });
        fractures.sum::<f64>()
    };
    nodes.windows(2).map(weakness).sum()
}

/// A line just to the left of another. Unless it is closed, it reaches a little beyond both ends.
fn beside(points: Vec<Point>) -> Vec<Point> {
    let last = points.len() - 1;
    let closed = points[0] == points[last];
    let leg = |index: usize| sub(points[index + 1], points[index]);
    let shifted = |index: usize| {
        let before = index.checked_sub(1).or(closed.then_some(last - 1)).map(leg);
        let after = (index < last)
            .then_some(index)
            .or(closed.then_some(0))
            .map(leg);
        let legs = || before.into_iter().chain(after);
        let length = legs().map(norm).fold(f64::INFINITY, f64::min);
        let along = unit(legs().fold([0.0; 2], |sum, leg| add_scaled(sum, 1.0, unit(leg))));
        // The odd step along keeps the corners of the line off the edges that meet at the node.
        let overshoot = 0.1 * SLIVER * (f64::from(after.is_none()) - f64::from(before.is_none()))
            + 0.37 * ASIDE;
        add_scaled(
            add_scaled(points[index], ASIDE * length, turned(along)),
            overshoot * length,
            along,
        )
    };
    (0..=last).map(shifted).collect()
}
