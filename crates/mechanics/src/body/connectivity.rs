//! What the solver orders the elements by. They are the cells, and then the stretches of bar in them.

use crackel_sparse::Connectivity;

use crate::cage::Embedded;
use crate::specimen::Specimen;

/// The nodes of the mesh, then its edges, then the nodes of the bars.
pub(super) struct Sites<'a> {
    specimen: &'a Specimen,
    enriched: Vec<bool>,
}

impl<'a> Sites<'a> {
    /// Those of a body in which some `edges` have nodes.
    pub fn new(specimen: &'a Specimen, edges: &[usize]) -> Self {
        let mut enriched = vec![false; specimen.topology.edges.len()];
        edges.iter().for_each(|&edge| enriched[edge] = true);
        Self { specimen, enriched }
    }

    fn embedded(&self, element: usize) -> Option<&Embedded> {
        Some(&self.specimen.cage.embedded[element.checked_sub(self.specimen.cell_count())?])
    }
}

impl Connectivity for Sites<'_> {
    fn element_count(&self) -> usize {
        self.specimen.cell_count() + self.specimen.cage.embedded.len()
    }

    fn keys(&self, element: usize) -> [f64; 3] {
        // A stretch of bar stays with its cell, unless there are so many that it pays to cut between the bars.
        let (cell, along_bars) = match self.embedded(element) {
            Some(embedded) => (embedded.cell, embedded.nodes[0] as f64),
            None => (element, -1.0),
        };
        let [x, y] = self.specimen.shape(cell).centre();
        [x, y, along_bars]
    }

    fn sites(&self, element: usize, mut visit: impl FnMut(usize, u32)) {
        let (mesh, embedded) = (&self.specimen.model.mesh, self.embedded(element));
        let cell = embedded.map_or(element, |it| it.cell);
        for &node in mesh.cells[cell].corners() {
            visit(node, 2);
        }
        // About every second edge with a node has a jump too.
        for edge in (self.specimen.topology.edges_of(cell)).filter(|&edge| self.enriched[edge]) {
            visit(mesh.nodes.len() + edge, 3);
        }
        if let Some(Embedded { nodes, .. }) = embedded {
            let (cage, last) = (&self.specimen.cage, nodes[nodes.len() - 1]);
            let own = nodes
                .iter()
                .copied()
                .chain(cage.piece(last).map(|_| last + 1));
            own.for_each(|node| visit(mesh.nodes.len() + self.enriched.len() + node, 1));
        }
    }
}
