//! What the solver orders the elements by. They are the cells, and then the stretches of bar in them.

use crackel_sparse::Connectivity;

use crate::bar_mesh::Embedded;
use crate::domain::Domain;

/// The nodes of the mesh, then its edges, then the nodes of the bars.
pub(super) struct Sites<'a> {
    domain: &'a Domain,
    enriched: Vec<bool>,
}

impl<'a> Sites<'a> {
    /// Those of a body in which some `edges` have nodes.
    pub fn new(domain: &'a Domain, edges: &[usize]) -> Self {
        let mut enriched = vec![false; domain.topology.edges.len()];
        edges.iter().for_each(|&edge| enriched[edge] = true);
        Self { domain, enriched }
    }

    fn embedded(&self, element: usize) -> Option<&Embedded> {
        Some(&self.domain.bar_mesh.embedded[element.checked_sub(self.domain.cell_count())?])
    }
}

impl Connectivity for Sites<'_> {
    fn element_count(&self) -> usize {
        self.domain.cell_count() + self.domain.bar_mesh.embedded.len()
    }

    fn keys(&self, element: usize) -> [f64; 3] {
        // A stretch of bar stays with its cell, unless there are so many that it pays to cut between the bars.
        let (cell, along_bars) = match self.embedded(element) {
            Some(embedded) => (embedded.cell, embedded.nodes[0] as f64),
            None => (element, -1.0),
        };
        let [x, y] = self.domain.shape(cell).centre();
        [x, y, along_bars]
    }

    fn sites(&self, element: usize, mut visit: impl FnMut(usize, u32)) {
        let (mesh, embedded) = (&self.domain.model.mesh, self.embedded(element));
        let cell = embedded.map_or(element, |it| it.cell);
        for &node in mesh.cells[cell].corners() {
            visit(node, 2);
        }
        // About every second edge with a node has a jump too.
        for edge in (self.domain.topology.edges_of(cell)).filter(|&edge| self.enriched[edge]) {
            visit(mesh.nodes.len() + edge, 3);
        }
        if let Some(Embedded { nodes, .. }) = embedded {
            let (bar_mesh, last) = (&self.domain.bar_mesh, nodes[nodes.len() - 1]);
            let own = nodes
                .iter()
                .copied()
                .chain(bar_mesh.piece(last).map(|_| last + 1));
            // Hoops have the unknowns of their grid, or none.
            let own = own.flat_map(|node| match &bar_mesh.nodes[node] {
                hoop if hoop.goes_round => hoop.grid.map_or(0..0, |first| first..first + 2),
                _ => node..node + 1,
            });
            own.for_each(|node| visit(mesh.nodes.len() + self.enriched.len() + node, 1));
        }
    }
}
