//! Groups on the mid-side nodes of cells of second order.
//!
//! A group that holds both ends of an edge holds its middle anyway. Any other middle has to become a corner.

use std::collections::{BTreeMap, HashMap};

use super::raw::{RawCell, RawMesh};
use crate::{Edge, edge};

impl RawMesh {
    pub(super) fn make_corners_of_named_middles(&mut self) {
        let sides = self
            .cells
            .iter()
            .flat_map(|cell| cell.middles.iter().copied().zip(cell.edges()));
        let mut ends: HashMap<usize, Edge> = sides.collect();
        self.cells
            .iter()
            .flat_map(|cell| &cell.corners)
            .for_each(|corner| _ = ends.remove(corner));
        if ends.is_empty() {
            return;
        }
        // The centre of a cell is implied by its corners in the same way.
        let centres: HashMap<usize, &[usize]> = self
            .cells
            .iter()
            .filter_map(|cell| Some((cell.centre?, &*cell.corners)))
            .collect();
        let mut promoted = BTreeMap::new();
        for group in &mut self.groups {
            group.sort();
            let holds = |node: &usize| group.nodes.binary_search(node).is_ok();
            let middles = group
                .nodes
                .iter()
                .filter_map(|node| Some((*ends.get(node)?, *node)));
            promoted.extend(middles.filter(|(ends, _)| !ends.iter().all(holds)));
            let stays = |node: &usize| {
                centres
                    .get(node)
                    .is_none_or(|corners| !corners.iter().all(holds))
            };
            group.nodes = group.nodes.iter().copied().filter(stays).collect();
        }
        let pieces = self.divide_cells(&promoted);
        let mut sides: HashMap<Edge, usize> = HashMap::new();
        self.cells
            .iter()
            .filter(|_| !promoted.is_empty())
            .flat_map(RawCell::edges)
            .for_each(|ends| *sides.entry(ends).or_default() += 1);
        for group in &mut self.groups {
            let halves = |ends: &Edge| {
                promoted.get(ends).map_or(vec![*ends], |&middle| {
                    ends.map(|end| edge(end, middle)).into()
                })
            };
            group.edges = group.edges.iter().flat_map(halves).collect();
            let holds = |node: &usize| group.nodes.binary_search(node).is_ok();
            let halves = promoted
                .iter()
                .flat_map(|(ends, &middle)| ends.map(|end| edge(end, middle)));
            group.edges.extend(
                halves.filter(|half| half.iter().all(holds) && sides.get(half) == Some(&1)),
            );
            group.nodes.retain(|node| {
                ends.get(node)
                    .is_none_or(|ends| promoted.contains_key(ends))
            });
            let further: Vec<usize> = group
                .cells
                .iter()
                .filter_map(|cell| pieces.get(cell).cloned())
                .flatten()
                .collect();
            group.cells.extend(further);
        }
        if !promoted.is_empty() {
            self.notes.push(format!("cells were divided into triangles, so that mid-side nodes which a set names without their edge became corners: {}", pieces.len()));
        }
    }

    /// Makes a fan of triangles of each cell that has such a middle. The first takes the cell's place, and the
    /// indices of the others are returned.
    fn divide_cells(
        &mut self,
        promoted: &BTreeMap<Edge, usize>,
    ) -> HashMap<usize, std::ops::Range<usize>> {
        let mut id = self.cells.iter().map(|cell| cell.id).max().unwrap_or(0);
        let mut pieces = HashMap::new();
        for index in 0..self.cells.len() {
            let cell = &self.cells[index];
            if cell.middles.is_empty() || !cell.edges().any(|ends| promoted.contains_key(&ends)) {
                continue;
            }
            // Each corner of the new outline, with the middle of the side that starts there.
            let mut outline: Vec<(usize, [f64; 3])> = Vec::new();
            let mut hub = 0;
            for (side, (&from, &middle)) in cell.corners.iter().zip(&cell.middles).enumerate() {
                let to = cell.corners[(side + 1) % cell.corners.len()];
                let quarter = |near: usize, far: usize| {
                    [0, 1, 2].map(|i| {
                        0.375 * self.positions[near][i] + 0.75 * self.positions[middle][i]
                            - 0.125 * self.positions[far][i]
                    })
                };
                if promoted.contains_key(&edge(from, to)) {
                    outline.extend([(from, quarter(from, to)), (middle, quarter(to, from))]);
                    hub = outline.len() - 1;
                } else {
                    outline.push((from, self.positions[middle]));
                }
            }
            outline.rotate_left(hub);
            let (own_id, first, last) = (cell.id, self.cells.len(), outline.len() - 1);
            for at in 1..last {
                let [hub, from, to] = [0, at, at + 1].map(|at| outline[at].0);
                let spoke = |end: usize| {
                    [0, 1, 2].map(|i| 0.5 * (self.positions[hub][i] + self.positions[end][i]))
                };
                let middles = [
                    if at == 1 { outline[0].1 } else { spoke(from) },
                    outline[at].1,
                    if at + 1 == last {
                        outline[last].1
                    } else {
                        spoke(to)
                    },
                ];
                let next = self.positions.len();
                self.positions.extend(middles);
                self.node_ids.extend([0; 3]);
                let nodes = [hub, from, to, next, next + 1, next + 2];
                if at == 1 {
                    self.cells[index] = RawCell::new(own_id, 3, &nodes);
                } else {
                    id = id.saturating_add(1);
                    self.cells.push(RawCell::new(id, 3, &nodes));
                }
            }
            pieces.insert(index, first..self.cells.len());
        }
        pieces
    }
}
