//! The two halves of a solve on the active nodes of a tree.
//!
//! Each node works on a vector of its own, so that subtrees run side by side and sums keep their order.

use crate::dissection::Dissection;
use crate::front::{gather, scatter_add};
use crate::team::both;
use crate::tree::{Node, PARALLEL_SIZE};

/// A solve is about ten times cheaper than a factorisation, and so needs as much more to be worth a thread.
const PARALLEL_SOLVE: usize = 10 * PARALLEL_SIZE;

/// Leaves in each active node its eliminated pivots, and what it passes on to its border.
/// `nodes` is the subtree whose root has the index `node` in the dissection.
pub(crate) fn up(dissection: &Dissection, nodes: &mut [Node], node: usize, vector: &[f64]) {
    let Some((Node { front, values, .. }, below)) = active_root(nodes) else {
        return;
    };
    gather(front.layout.pivot_unknowns(), vector, values);
    values.resize(front.layout.unknowns.len(), 0.0);
    if let Some([first, second]) = dissection.children(node) {
        let (left, right) = below.split_at_mut(second - first);
        both(
            is_parallel(dissection, node, [left, right]),
            || up(dissection, left, first, vector),
            || up(dissection, right, second, vector),
        );
        let positions = front.layout.child_positions(&left[0].front.layout);
        for (child, positions) in [&left[0], &right[0]].into_iter().zip(positions) {
            if child.active {
                scatter_add(
                    positions,
                    &child.values[child.front.layout.pivots..],
                    values,
                );
            }
        }
    }
    front.forward(values);
}

/// Leaves the solution in each active node. That on the subtree's border is in `known`, at `positions`.
pub(crate) fn down(
    dissection: &Dissection,
    nodes: &mut [Node],
    node: usize,
    vector: &[f64],
    (known, positions): (&[f64], &[u32]),
) {
    let Some((Node { front, values, .. }, below)) = active_root(nodes) else {
        return;
    };
    gather(front.layout.pivot_unknowns(), vector, values);
    values.extend(positions.iter().map(|&position| known[position as usize]));
    front.backward(values);
    if let Some([first, second]) = dissection.children(node) {
        let (left, right) = below.split_at_mut(second - first);
        let positions = front.layout.child_positions(&left[0].front.layout);
        both(
            is_parallel(dissection, node, [left, right]),
            || down(dissection, left, first, vector, (values, positions[0])),
            || down(dissection, right, second, vector, (values, positions[1])),
        );
    }
}

fn is_parallel(dissection: &Dissection, node: usize, children: [&[Node]; 2]) -> bool {
    dissection.elements_of(node).len() > PARALLEL_SOLVE
        && children.iter().all(|child| child[0].active)
}

fn active_root(nodes: &mut [Node]) -> Option<(&mut Node, &mut [Node])> {
    nodes.split_first_mut().filter(|(root, _)| root.active)
}
