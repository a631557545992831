//! Moves inner nodes to improve the cells around them, or to disturb them on purpose.

use crate::random::Random;
use crate::vector::{centroid, cross, distance, dot, step, sub};
use crate::{Cell, Point};

/// Cells at least this good need no search for a better place: a rhombus with 53° has it.
const GOOD: f64 = 0.8;

/// Jitter never makes a cell worse than this, a rhombus with 17°, so that all stay strictly convex.
const JITTERED: f64 = 0.3;

/// One for a square or an equilateral triangle, zero where a corner is flat, and negative beyond.
pub(super) fn quality(nodes: &[Point], cell: &Cell) -> f64 {
    match *cell {
        Cell::Triangle(corners) => {
            let [a, b, c] = corners.map(|node| nodes[node]);
            let [u, v, w] = [sub(b, a), sub(c, b), sub(a, c)];
            12.0_f64.sqrt() * cross(u, v) / (dot(u, u) + dot(v, v) + dot(w, w))
        }
        Cell::Quad(corners) => {
            let [a, b, c, d] = corners.map(|node| nodes[node]);
            let corner = |u: Point, v: Point| 2.0 * cross(u, v) / (dot(u, u) + dot(v, v));
            let [s, t, u, v] = [sub(b, a), sub(c, b), sub(d, c), sub(a, d)];
            corner(s, t)
                .min(corner(t, u))
                .min(corner(u, v))
                .min(corner(v, s))
        }
    }
}

pub(super) struct Smoother<'a> {
    nodes: &'a mut [Point],
    /// The cells around each node, node after node.
    around: Vec<Cell>,
    /// Where each node's cells start in `around`.
    starts: Vec<usize>,
}

impl<'a> Smoother<'a> {
    pub fn new(nodes: &'a mut [Point], cells: impl Iterator<Item = Cell> + Clone) -> Self {
        let mut starts = vec![0; nodes.len() + 1];
        for cell in cells.clone() {
            cell.corners().iter().for_each(|&node| starts[node] += 1);
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut around = vec![Cell::Triangle([0; 3]); starts[nodes.len()]];
        for cell in cells {
            for &node in cell.corners() {
                starts[node] -= 1;
                around[starts[node]] = cell;
            }
        }
        Self {
            nodes,
            around,
            starts,
        }
    }

    fn cells(&self, node: usize) -> &[Cell] {
        &self.around[self.starts[node]..self.starts[node + 1]]
    }

    /// The other end of each edge of an inner node.
    fn neighbours(&self, node: usize) -> impl ExactSizeIterator<Item = Point> + '_ {
        self.cells(node).iter().map(move |cell| {
            let corners = cell.corners();
            let own = corners
                .iter()
                .position(|&corner| corner == node)
                .unwrap_or(0);
            self.nodes[corners[(own + 1) % corners.len()]]
        })
    }

    fn shortest_edge(&self, node: usize) -> f64 {
        self.neighbours(node)
            .map(|other| distance(other, self.nodes[node]))
            .fold(f64::INFINITY, f64::min)
    }

    fn worst(&self, node: usize) -> f64 {
        self.cells(node)
            .iter()
            .map(|cell| quality(self.nodes, cell))
            .fold(1.0, f64::min)
    }

    /// Moves a node if its worst cell is then better than `least`, and returns that cell's quality.
    fn try_move(&mut self, node: usize, to: Point, least: f64) -> Option<f64> {
        let from = std::mem::replace(&mut self.nodes[node], to);
        let worst = self.worst(node);
        if worst > least {
            return Some(worst);
        }
        self.nodes[node] = from;
        None
    }

    /// Moves each node to the middle of its neighbours, unless that spoils a cell.
    pub fn relax(&mut self, movable: &[usize], sweeps: usize) {
        for _ in 0..sweeps {
            for &node in movable {
                let middle = centroid(self.neighbours(node));
                if self.try_move(node, middle, GOOD).is_none() {
                    self.try_move(node, middle, self.worst(node));
                }
            }
        }
    }

    /// Searches around each node of a poor cell for the place that makes its worst cell best.
    pub fn mend(&mut self, movable: &[usize], sweeps: usize) {
        const DIRECTIONS: [Point; 6] = [
            [1.0, 0.0],
            [-1.0, 0.0],
            [0.5, 0.87],
            [-0.5, -0.87],
            [-0.5, 0.87],
            [0.5, -0.87],
        ];
        for _ in 0..sweeps {
            for &node in movable {
                let mut worst = self.worst(node);
                if worst >= GOOD {
                    continue;
                }
                let edge = self.shortest_edge(node);
                for stride in [0.15 * edge, 0.05 * edge] {
                    for direction in DIRECTIONS {
                        worst = self
                            .try_move(node, step(self.nodes[node], direction, stride), worst)
                            .unwrap_or(worst);
                    }
                }
            }
        }
    }

    pub fn jitter(&mut self, movable: &[usize], fraction: f64, random: &mut Random) {
        let reaches: Vec<f64> = movable
            .iter()
            .map(|&node| fraction * self.shortest_edge(node))
            .collect();
        for (&node, reach) in movable.iter().zip(reaches) {
            let to = step(self.nodes[node], random.point([[-1.0; 2], [1.0; 2]]), reach);
            self.try_move(node, to, JITTERED.min(self.worst(node)));
        }
    }
}
