//! New loads on a system that is factorised, condensed parts included.
//!
//! A load is the row of a kept unknown, which no pivot depends on. So one sweep from the leaves to the root finds
//! that row of each factor and of each Schur complement anew. It enters only subtrees that have the unknown.

use crate::System;
use crate::dissection::Dissection;
use crate::front::{Front, scatter_add};
use crate::tree::Node;

/// For each of the loads, its row over the unknowns of a front, or over its border. It is empty if the front lacks it.
pub(crate) type Rows = Vec<Vec<f64>>;

/// Sweeps the subtree `nodes`, whose root has the index `node` in the dissection, without the elements that `skip` flags.
pub(crate) fn sweep(
    (dissection, nodes, node): (&Dissection, &mut [Node], usize),
    system: &impl System,
    skip: Option<&[bool]>,
    loads: &[u32],
) -> Rows {
    let (Node { front, .. }, below) = nodes.split_first_mut().expect("a subtree has a root");
    if !front.layout.border().iter().any(|it| loads.contains(it)) {
        return Rows::new();
    }
    let Some([first, second]) = dissection.children(node) else {
        let elements = dissection.elements_of(node).iter().copied();
        let members = elements.filter(|&it| skip.is_none_or(|skip| !skip[it]));
        return front.reload_leaf(system, members, loads);
    };
    let (left, right) = below.split_at_mut(second - first);
    let children = [(left, first), (right, second)]
        .map(|(nodes, node)| sweep((dissection, nodes, node), system, skip, loads));
    front.reload_join(&below[0].front, children, loads)
}

impl Front {
    fn reload_leaf(
        &mut self,
        system: &impl System,
        elements: impl Iterator<Item = usize>,
        loads: &[u32],
    ) -> Rows {
        let mut rows = vec![vec![0.0; self.layout.unknowns.len()]; loads.len()];
        let (mut positions, mut unknowns, mut scratch) =
            (self.layout.positions.as_slice(), Vec::new(), Vec::new());
        for element in elements {
            unknowns.clear();
            system.unknowns(element, &mut unknowns);
            let own = positions
                .split_off(..unknowns.len())
                .expect("each unknown has a position");
            if !unknowns.iter().any(|it| loads.contains(it)) {
                continue;
            }
            scratch.clear();
            let matrix = system.matrix(element, &mut scratch);
            for (row, load) in rows.iter_mut().zip(loads) {
                if let Some(slot) = unknowns.iter().position(|it| it == load) {
                    scatter_add(own, &matrix[slot * own.len()..], row);
                }
            }
        }
        self.replace_rows(rows, loads)
    }

    /// Takes the rows that its `children` pass on. It needs the `first` of them to tell where those go.
    pub fn reload_join(&mut self, first: &Self, children: [Rows; 2], loads: &[u32]) -> Rows {
        let mut rows = vec![vec![0.0; self.layout.unknowns.len()]; loads.len()];
        for (child, positions) in children
            .iter()
            .zip(self.layout.child_positions(&first.layout))
        {
            for (row, passed) in rows.iter_mut().zip(child) {
                scatter_add(positions, passed, row);
            }
        }
        self.replace_rows(rows, loads)
    }

    fn replace_rows(&mut self, mut rows: Rows, loads: &[u32]) -> Rows {
        let (layout, pivots) = (&self.layout, self.layout.pivots);
        let place = |load: &u32| layout.border().iter().position(|it| it == load);
        // The entry between two loads needs both their rows of the factor.
        for (row, load) in rows.iter_mut().zip(loads) {
            if let Some(place) = place(load) {
                self.factor.replace_row(place, &mut row[..pivots]);
            }
        }
        for (row, load) in rows.iter_mut().zip(loads) {
            row.drain(..pivots);
            match place(load) {
                Some(place) => {
                    self.factor.condense_row(place, row);
                    self.schur.replace_row(place, row);
                }
                None => row.clear(),
            }
        }
        rows
    }
}
