//! The two halves of a solve on the active nodes of a tree, and the recovery of the rest.
//!
//! Each node works on a vector of its own, so that subtrees run side by side and sums keep their order.

use crate::dissection::Dissection;
use crate::front::{gather, scatter_add};
use crate::parallel::both;
use crate::prefetch::prefetch;
use crate::tree::{Node, PARALLEL_SIZE, Tree};

/// A solve is about ten times cheaper than a factorisation, and so needs as much more to be worth a thread.
const PARALLEL_SOLVE: usize = 10 * PARALLEL_SIZE;

/// Each half of a recovery needs lists of its own.
const PARALLEL_RECOVERY: usize = 4 * PARALLEL_SOLVE;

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
        [&left[0], &right[0]].into_iter().for_each(fetch);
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

/// Turns what [`up`] has left in each active node into the solution. That on the subtree's border is in `known`, at `positions`.
pub(crate) fn down(
    dissection: &Dissection,
    nodes: &mut [Node],
    node: usize,
    (known, positions): (&[f64], &[u32]),
) {
    let Some((Node { front, values, .. }, below)) = active_root(nodes) else {
        return;
    };
    for (value, &position) in values[front.layout.pivots..].iter_mut().zip(positions) {
        *value = known[position as usize];
    }
    front.backward(values);
    if let Some([first, second]) = dissection.children(node) {
        let (left, right) = below.split_at_mut(second - first);
        [&left[0], &right[0]].into_iter().for_each(fetch);
        let positions = front.layout.child_positions(&left[0].front.layout);
        // The child that the way up has left in the cache comes first.
        both(
            is_parallel(dissection, node, [left, right]),
            || down(dissection, right, second, (values, positions[1])),
            || down(dissection, left, first, (values, positions[0])),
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

/// Lists each unknown inside the subtree at `node` with its value. `stack` ends with its front's vector, which is
/// zero but on the border. The values of active nodes are in `vector`.
pub(crate) fn recover(
    tree: &Tree,
    node: usize,
    vector: &[f64],
    stack: &mut Vec<f64>,
    found: &mut Vec<(u32, f64)>,
) {
    let Node { front, active, .. } = &tree.nodes[node];
    let (layout, first) = (&front.layout, stack.len() - front.layout.unknowns.len());
    let (values, pivots) = (&mut stack[first..], layout.pivot_unknowns());
    if *active {
        (values.iter_mut().zip(pivots))
            .for_each(|(value, &unknown)| *value = vector[unknown as usize]);
    } else {
        front.backward(values);
        found.extend(pivots.iter().copied().zip(values.iter().copied()));
    }
    let Some(children) = tree.dissection.children(node) else {
        return;
    };
    let positions = layout.child_positions(&tree.nodes[children[0]].front.layout);
    let descend = |child: usize, stack: &mut Vec<f64>, found: &mut Vec<(u32, f64)>| {
        let top = stack.len();
        stack.resize(
            top + tree.nodes[children[child]].front.layout.pivots + positions[child].len(),
            0.0,
        );
        let (own, passed) = stack.split_at_mut(top);
        for (value, &position) in passed.iter_mut().rev().zip(positions[child].iter().rev()) {
            *value = own[first + position as usize];
        }
        recover(tree, children[child], vector, stack, found);
        stack.truncate(top);
    };
    if tree.dissection.elements_of(node).len() > PARALLEL_RECOVERY
        && rayon::current_num_threads() > 1
    {
        let (mut other_stack, mut other) = (stack.clone(), Vec::new());
        both(
            true,
            || descend(0, stack, found),
            || descend(1, &mut other_stack, &mut other),
        );
        found.extend(other);
    } else {
        descend(0, stack, found);
        descend(1, stack, found);
    }
}

/// Asks for what a sweep reads of a node, while its sibling or its children are worked on.
fn fetch(node: &Node) {
    if node.active {
        prefetch(&node.front.layout.unknowns);
        prefetch(&node.front.layout.positions);
        prefetch(&node.values);
        node.front.factor.prefetch();
    }
}
