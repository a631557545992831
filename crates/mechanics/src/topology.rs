//! Which cells, edges and nodes touch.

use crackel_mesh::{Edge, Mesh};
use rustc_hash::FxHashSet;

/// Stands for a missing cell or edge.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Topology {
    pub edges: Vec<Edge>,
    /// The edge on each side of each cell.
    pub cell_edges: Vec<[u32; 4]>,
    /// The cells on the two sides of each edge.
    edge_cells: Vec<[u32; 2]>,
    node_starts: Vec<u32>,
    node_cells: Vec<u32>,
    /// An edge that more than two cells share, which no valid mesh has.
    pub overloaded_edge: Option<Edge>,
}

impl Topology {
    pub fn new(mesh: &Mesh) -> Self {
        let mut node_starts = vec![0; mesh.nodes.len() + 1];
        for &node in mesh.cells.iter().flat_map(|cell| cell.corners()) {
            node_starts[node + 1] += 1;
        }
        for node in 0..mesh.nodes.len() {
            node_starts[node + 1] += node_starts[node];
        }
        let mut next = node_starts.clone();
        let mut node_cells = vec![0; node_starts[mesh.nodes.len()] as usize];
        for (index, cell) in mesh.cells.iter().enumerate() {
            for &node in cell.corners() {
                node_cells[next[node] as usize] = index as u32;
                next[node] += 1;
            }
        }
        let mut topology = Self {
            edges: Vec::new(),
            cell_edges: vec![[NONE; 4]; mesh.cells.len()],
            edge_cells: Vec::new(),
            node_starts,
            node_cells,
            overloaded_edge: None,
        };
        for (index, cell) in mesh.cells.iter().enumerate() {
            for (side, edge) in cell.edges().enumerate() {
                topology.cell_edges[index][side] = topology.attach(edge, index as u32);
            }
        }
        topology
    }

    fn attach(&mut self, edge: Edge, cell: u32) -> u32 {
        let Some(known) = self.find_edge(edge) else {
            self.edges.push(edge);
            self.edge_cells.push([cell, NONE]);
            return self.edges.len() as u32 - 1;
        };
        if std::mem::replace(&mut self.edge_cells[known][1], cell) != NONE {
            self.overloaded_edge = Some(edge);
        }
        known as u32
    }

    pub fn find_edge(&self, [a, b]: Edge) -> Option<usize> {
        let wanted = crackel_mesh::edge(a, b);
        self.cells_at(a)
            .flat_map(|cell| self.edges_of(cell))
            .find(|&edge| self.edges[edge] == wanted)
    }

    pub fn edges_of(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        present(self.cell_edges[cell])
    }

    pub fn cells_on(&self, edge: usize) -> impl Iterator<Item = usize> + use<> {
        present(self.edge_cells[edge])
    }

    pub fn is_outer(&self, edge: usize) -> bool {
        self.edge_cells[edge][1] == NONE
    }

    /// The nodes of an edge, anticlockwise around its first cell.
    pub fn directed(&self, mesh: &Mesh, edge: usize) -> Edge {
        let cell = self.edge_cells[edge][0] as usize;
        let (corners, side) = (mesh.cells[cell].corners(), self.side_of(cell, edge));
        [corners[side], corners[(side + 1) % corners.len()]]
    }

    /// The edges that only one cell has, each anticlockwise around it.
    pub fn outline(&self, mesh: &Mesh) -> Vec<Edge> {
        let outer = (0..self.edges.len()).filter(|&edge| self.is_outer(edge));
        outer.map(|edge| self.directed(mesh, edge)).collect()
    }

    /// Which side of a cell an edge is.
    pub fn side_of(&self, cell: usize, edge: usize) -> usize {
        self.edges_of(cell)
            .take_while(|&other| other != edge)
            .count()
    }

    /// The cell beyond a side, and which of its own sides that is.
    pub fn across(&self, cell: usize, side: usize) -> Option<(usize, usize)> {
        let edge = self.cell_edges[cell][side] as usize;
        let other = self.cells_on(edge).find(|&other| other != cell)?;
        Some((other, self.side_of(other, edge)))
    }

    pub fn cells_at(&self, node: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        let range = self.node_starts[node] as usize..self.node_starts[node + 1] as usize;
        self.node_cells[range].iter().map(|&cell| cell as usize)
    }

    /// The cells that share an edge with a cell.
    pub fn edge_neighbours(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        self.edges_of(cell)
            .flat_map(|edge| self.cells_on(edge))
            .filter(move |&other| other != cell)
    }

    /// The cells that share a node with a cell, itself included. Some come more than once.
    pub fn around<'a>(&'a self, mesh: &'a Mesh, cell: usize) -> impl Iterator<Item = usize> + 'a {
        (mesh.cells[cell].corners().iter()).flat_map(|&node| self.cells_at(node))
    }

    /// The seeds, then the cells within `rings` shared nodes of them, nearest first.
    pub fn surround(&self, mesh: &Mesh, seeds: &[usize], rings: usize) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = seeds.iter().copied().collect();
        let mut cells = seeds.to_vec();
        // Room for the rings around one cell of a grid.
        let room = (2 * rings + 1).pow(2);
        seen.reserve(room);
        cells.reserve(room);
        let mut done = 0;
        for _ in 0..rings {
            for index in std::mem::replace(&mut done, cells.len())..cells.len() {
                let around = self.around(mesh, cells[index]);
                cells.extend(around.filter(|&cell| seen.insert(cell)));
            }
        }
        cells
    }
}

fn present<const N: usize>(indices: [u32; N]) -> impl Iterator<Item = usize> {
    indices
        .into_iter()
        .filter(|&index| index != NONE)
        .map(|index| index as usize)
}
