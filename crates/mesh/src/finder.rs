//! Finding the cells near many places.

use crate::spatial::BoxIndex;
use crate::vector::{bounds, distance, widen};
use crate::{Mesh, Point};

/// An index of a mesh's cells.
#[doc(hidden)]
pub struct CellFinder(BoxIndex);

impl CellFinder {
    pub fn new(mesh: &Mesh) -> Self {
        Self(BoxIndex::new(mesh.cells.iter().map(|cell| {
            let [low, high] = bounds(cell.corners().iter().map(|&node| mesh.nodes[node]));
            // A curved edge bulges by less than this.
            widen([low, high], 0.2 * distance(low, high))
        })))
    }

    /// The cells that may touch a straight line, in rising order.
    pub fn near(&self, ends: [Point; 2]) -> Vec<usize> {
        let mut cells: Vec<usize> = self.0.touching(bounds(ends)).collect();
        cells.sort_unstable();
        cells
    }
}
