//! Puts instances in their places, and makes cells of their elements.

use std::collections::{BTreeMap, HashSet};

use super::deck::{Element, Scope};
use super::families::{Shape, corners};
use super::origin::Result;
use super::space::{Vector, between, length};
use crate::read::raw::{RawCell, RawMesh};
use crate::{Edge, edge};

/// Two nodes of an element are at one place if they are this much nearer than its farthest two, which leaves room
/// for the rounding of files with seven digits.
const COINCIDENT: f64 = 1e-4;

/// Where the nodes and elements of one scope went.
#[derive(Default)]
pub(super) struct Indices {
    pub nodes: BTreeMap<u64, usize>,
    pub elements: BTreeMap<u64, Placed>,
}

#[derive(Clone, Copy)]
pub(super) enum Placed {
    Cell(usize),
    Line(Edge),
    Nothing,
}

#[derive(Default)]
pub(super) struct Assembly {
    pub mesh: RawMesh,
    /// For each scope.
    pub indices: Vec<Indices>,
    /// The highest id of a node and of an element so far.
    highest: [u64; 2],
    /// The counts of layers that were closed and that became cells, and likewise of the user's elements.
    layers: [usize; 2],
    users: [usize; 2],
}

/// The pairs of some points, each with its distance.
fn pairs(points: &[Vector]) -> impl Iterator<Item = ([usize; 2], f64)> + Clone + '_ {
    (0..points.len())
        .flat_map(move |b| (0..b).map(move |a| ([a, b], length(between(points[a], points[b])))))
}

fn farthest(points: &[Vector]) -> ([usize; 2], f64) {
    pairs(points)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default()
}

/// The nodes that face each other across an element without thickness; none for any other element.
fn facing(element: &Element, scope: &Scope) -> Vec<[u64; 2]> {
    if !matches!(element.shape, Shape::Layer | Shape::User) {
        return Vec::new();
    }
    let points: Vec<Vector> = element
        .nodes
        .iter()
        .map_while(|node| scope.nodes.get(node).copied())
        .collect();
    let size = farthest(&points).1;
    let twins = pairs(&points).filter(|pair| pair.1 <= COINCIDENT * size);
    let twins: Vec<[u64; 2]> = twins
        .map(|pair| pair.0.map(|slot| element.nodes[slot]))
        .collect();
    // A single pair is a quadrilateral that has become a triangle.
    if twins.len() >= 2 { twins } else { Vec::new() }
}

/// For each node that is joined to another of a lower id, the lowest.
fn joined(scope: &Scope) -> BTreeMap<u64, u64> {
    let mut lower = BTreeMap::new();
    let lowest = |lower: &BTreeMap<u64, u64>, node: u64| {
        std::iter::successors(Some(node), |node| lower.get(node).copied())
            .last()
            .unwrap_or(node)
    };
    for pair in scope
        .elements
        .values()
        .flat_map(|element| facing(element, scope))
    {
        let [a, b] = pair.map(|node| lowest(&lower, node));
        if a != b {
            lower.insert(a.max(b), a.min(b));
        }
    }
    lower
        .keys()
        .map(|&node| (node, lowest(&lower, node)))
        .collect()
}

impl Assembly {
    pub fn new(scopes: &[&Scope]) -> Result<Self> {
        let mut assembly = Self::default();
        scopes.iter().try_for_each(|scope| assembly.place(scope))?;
        let counts = [
            (
                "cohesive elements without thickness were left out, and their faces joined",
                assembly.layers[0],
            ),
            (
                "cohesive elements with a thickness became ordinary cells",
                assembly.layers[1],
            ),
            (
                "user elements on the nodes of other cells were left out",
                assembly.users[0],
            ),
            (
                "user elements were taken as ordinary cells",
                assembly.users[1],
            ),
        ];
        let notes = counts
            .iter()
            .filter(|it| it.1 > 0)
            .map(|(note, count)| format!("{note}: {count}"));
        assembly.mesh.notes.extend(notes);
        Ok(assembly)
    }

    fn place(&mut self, scope: &Scope) -> Result<()> {
        let (mut indices, joined) = (Indices::default(), joined(scope));
        let [node_offset, element_offset] = self.highest;
        for (&id, &position) in &scope.nodes {
            self.highest[0] = id.saturating_add(node_offset);
            if let Some(lowest) = joined.get(&id) {
                indices.nodes.insert(id, indices.nodes[lowest]);
                continue;
            }
            indices.nodes.insert(id, self.mesh.positions.len());
            self.mesh.positions.push(scope.placement.place(position));
            self.mesh.node_ids.push(self.highest[0]);
        }
        let cells_before = self.mesh.cells.len();
        let (users, others): (Vec<_>, Vec<_>) = scope
            .elements
            .iter()
            .partition(|it| it.1.shape == Shape::User);
        let (mut covered, has_users) = (HashSet::new(), !users.is_empty());
        for (&id, element) in others.into_iter().chain(users) {
            let missing = |node| {
                element.origin.error(format!(
                    "element {id} uses node {node}, which is not defined"
                ))
            };
            let nodes = element.nodes.iter().map(|&node| {
                indices
                    .nodes
                    .get(&node)
                    .copied()
                    .ok_or_else(|| missing(node))
            });
            let (nodes, raised) = (
                nodes.collect::<Result<Vec<_>>>()?,
                id.saturating_add(element_offset),
            );
            self.highest[1] = self.highest[1].max(raised);
            let is_closed = !facing(element, scope).is_empty();
            self.layers[0] += usize::from(is_closed);
            let placed = match element.shape {
                Shape::Other => Placed::Nothing,
                shape if is_closed || shape == Shape::Line => {
                    // Programs differ in where they put the middle node of a line.
                    let points: Vec<Vector> = nodes
                        .iter()
                        .map(|&node| self.mesh.positions[node])
                        .collect();
                    let [a, b] = farthest(&points).0;
                    Placed::Line(edge(nodes[a], nodes[b]))
                }
                shape => {
                    let nodes = if shape == Shape::Layer {
                        &nodes[..4]
                    } else {
                        &nodes
                    };
                    let cell = RawCell::new(raised, corners(nodes.len()), nodes);
                    let is_new = !has_users || covered.insert(cell.key());
                    self.layers[1] += usize::from(shape == Shape::Layer);
                    self.users[usize::from(is_new)] += usize::from(shape == Shape::User);
                    self.mesh.cells.push(cell);
                    Placed::Cell(self.mesh.cells.len() - 1)
                }
            };
            indices.elements.insert(id, placed);
        }
        if self.mesh.cells.len() > cells_before && [node_offset, element_offset] != [0; 2] {
            let name = if scope.name.is_empty() {
                "the assembly".into()
            } else {
                format!("instance {:?}", scope.name)
            };
            self.mesh.notes.push(format!(
                "to keep ids apart, those of {name} were raised by {node_offset} for nodes and {element_offset} for elements"
            ));
        }
        self.indices.push(indices);
        Ok(())
    }
}
