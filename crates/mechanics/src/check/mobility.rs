//! Finds parts of the body that can move without straining.
//!
//! Cells joined by edges form one rigid part. Shared nodes, ties and links constrain the parts' motions;
//! a motion that all constraints allow is a mechanism.

use crackel_laws::tensor::{add_scaled, norm, scaled, sub, turned};
use crackel_mesh::Point;
use crackel_stepping::Role;

use crate::body::Boundary;
use crate::body::links::{Link, Origin};
use crate::domain::Domain;
use crate::error::short;
use crate::shape::EDGE;
use crate::{ModelError, Subject};

/// The search is dense in the number of parts. A mesh in more pieces has nodes that were never merged.
const MOST_PARTS: usize = 300;

/// A linear form in the unknowns of rigid motion.
pub(super) type Row = Vec<(usize, f64)>;

/// The rigid motions of a body. Their unknowns are each part's two shifts and its turn times the diameter, then the
/// global unknowns.
pub(super) struct Motions<'a> {
    domain: &'a Domain,
    part_of: Vec<usize>,
    seeds: Vec<usize>,
    /// The sum of the squares of all constraints that hold both ways.
    pub held: Vec<Vec<f64>>,
}

pub(super) fn add_square(matrix: &mut [Vec<f64>], row: &[(usize, f64)]) {
    for (&(i, a), &(j, b)) in row.iter().flat_map(|a| row.iter().map(move |b| (a, b))) {
        matrix[i][j] += a * b;
    }
}

impl<'a> Motions<'a> {
    fn new(domain: &'a Domain, boundary: &Boundary) -> Result<Self, ModelError> {
        let (part_of, seeds) = parts(domain);
        if seeds.len() > MOST_PARTS {
            let message = format!(
                "the mesh falls into {} pieces that share no edge; merge its duplicate nodes",
                seeds.len()
            );
            return Err(ModelError::new(Subject::Mesh, message));
        }
        let size = 3 * seeds.len() + boundary.roles.len();
        let (mut motions, mut held) = (
            Self {
                domain,
                part_of,
                seeds,
                held: Vec::new(),
            },
            vec![vec![0.0; size]; size],
        );
        let floats = |g: usize| matches!(boundary.roles[g], Role::ForceDriven { .. });
        for node in 0..domain.model.mesh.nodes.len() {
            let mut parts = domain
                .topology
                .cells_at(node)
                .filter(|&cell| domain.has(cell))
                .map(|cell| motions.part_of[cell]);
            let Some(first) = parts.next() else { continue };
            for (other, axis) in parts
                .filter(|&other| other != first)
                .flat_map(|other| [(other, 0), (other, 1)])
            {
                let theirs = motions
                    .of_part(other, node, axis)
                    .map(|(i, weight)| (i, -weight));
                add_square(
                    &mut held,
                    &[motions.of_part(first, node, axis), theirs].concat(),
                );
            }
            for axis in 0..2 {
                if let Some(terms) = boundary.terms(2 * node + axis) {
                    let globals = terms
                        .iter()
                        .map(|&(global, weight)| (global - boundary.first, weight));
                    let floating = globals
                        .filter(|term| floats(term.0))
                        .map(|(g, weight)| (motions.global(g), -weight));
                    add_square(
                        &mut held,
                        &floating
                            .chain(motions.of_part(first, node, axis))
                            .collect::<Row>(),
                    );
                }
            }
        }
        for (node, axis) in domain
            .bar_mesh
            .nodes
            .iter()
            .filter(|node| {
                node.end.is_some() && boundary.has_bars[node.bar] && domain.has(node.cell)
            })
            .flat_map(|node| [(node, 0), (node, 1)])
        {
            if let Some(terms) = boundary.terms(domain.bar_unknown(node) + axis) {
                let globals = terms
                    .iter()
                    .map(|&(global, weight)| (global - boundary.first, weight));
                let floating = globals
                    .filter(|term| floats(term.0))
                    .map(|(g, weight)| (motions.global(g), -weight));
                add_square(
                    &mut held,
                    &floating
                        .chain(motions.at(motions.part_of[node.cell], node.at, axis))
                        .collect::<Row>(),
                );
            }
        }
        // A ring can neither widen nor turn inside out without straining.
        for part in (0..motions.seeds.len()).filter(|_| domain.model.is_axisymmetric()) {
            [0, 2]
                .into_iter()
                .for_each(|k| add_square(&mut held, &[(3 * part + k, 1.0)]));
        }
        for g in (0..boundary.roles.len()).filter(|&g| !floats(g)) {
            add_square(&mut held, &[(motions.global(g), 1.0)]);
        }
        for link in acting(domain, boundary) {
            let coheres = matches!(link.origin, Origin::Joint(joint) if domain.model.joints[joint].fracture.is_some());
            for [opening, slip] in motions
                .jumps(link)
                .filter(|_| coheres || link.friction.is_none())
            {
                add_square(&mut held, &opening);
                if coheres {
                    add_square(&mut held, &slip);
                }
            }
        }
        motions.held = held;
        Ok(motions)
    }

    pub fn global(&self, g: usize) -> usize {
        3 * self.seeds.len() + g
    }

    fn origin(&self, part: usize) -> Point {
        self.domain.shape(self.seeds[part]).centre()
    }

    fn of_part(&self, part: usize, node: usize, axis: usize) -> [(usize, f64); 2] {
        self.at(part, self.domain.model.mesh.nodes[node], axis)
    }

    fn at(&self, part: usize, point: Point, axis: usize) -> [(usize, f64); 2] {
        let arm = sub(point, self.origin(part));
        [
            (3 * part + axis, 1.0),
            (3 * part + 2, turned(arm)[axis] / self.domain.diameter),
        ]
    }

    /// The work of some forces, each on an unknown of the field.
    pub fn work(&self, forces: impl Iterator<Item = (usize, f64)>) -> Row {
        let (domain, mut row) = (self.domain, Row::new());
        for (unknown, force) in forces.filter(|it| it.0 < domain.jump_unknown(0)) {
            if unknown < domain.edge_unknown(0) {
                let Some(cell) = domain
                    .topology
                    .cells_at(unknown / 2)
                    .find(|&it| domain.has(it))
                else {
                    continue;
                };
                row.extend(
                    self.of_part(self.part_of[cell], unknown / 2, unknown % 2)
                        .map(|(i, weight)| (i, weight * force)),
                );
            } else {
                // The node of a curved edge turns about the middle of its chord.
                let (cell, side) = domain.owner((unknown - domain.edge_unknown(0)) / 2);
                let arm = turned(domain.shape(cell).coordinates[EDGE + side])[unknown % 2];
                row.extend(
                    domain
                        .has(cell)
                        .then(|| (3 * self.part_of[cell] + 2, force * arm / domain.diameter)),
                );
            }
        }
        row
    }

    /// The opening and the slip at each point of a link.
    pub fn jumps<'b>(&'b self, link: &'b Link) -> impl Iterator<Item = [Row; 2]> + 'b {
        link.points.iter().map(|point| {
            [0, 1].map(|axis| {
                self.work(
                    link.unknowns
                        .iter()
                        .zip(&point.row)
                        .map(|(&unknown, row)| (unknown as usize, row[axis])),
                )
            })
        })
    }

    /// What moves most in a motion, and how.
    pub fn describe(&self, motion: &[f64]) -> [String; 2] {
        let amount = |part: usize| [0, 1, 2].map(|k| motion[3 * part + k]);
        let part = (0..self.seeds.len())
            .max_by(|&a, &b| norm(amount(a)).total_cmp(&norm(amount(b))))
            .unwrap_or(0);
        let who = if self.seeds.len() == 1 {
            "the body".into()
        } else {
            format!(
                "the part of the body with {}",
                self.domain.model.describe_cell(self.seeds[part])
            )
        };
        [
            who,
            describe(amount(part), self.origin(part), self.domain.diameter),
        ]
    }
}

/// The links that are there, between materials that are.
pub(super) fn acting<'a>(
    domain: &'a Domain,
    boundary: &'a Boundary,
) -> impl Iterator<Item = &'a Link> {
    let joins = |link: &Link| {
        matches!(link.origin, Origin::Support(_)) || link.cells.iter().all(|&it| domain.has(it))
    };
    boundary
        .links
        .iter()
        .filter(move |it| it.is_there() && joins(it))
}

/// Refuses a body that is free to move even while it presses on all that it touches.
pub(super) fn check<'a>(
    domain: &'a Domain,
    boundary: &Boundary,
) -> Result<Motions<'a>, ModelError> {
    let motions = Motions::new(domain, boundary)?;
    let mut normal = motions.held.clone();
    for link in acting(domain, boundary) {
        for [opening, slip] in motions.jumps(link) {
            add_square(&mut normal, &opening);
            if link.friction.is_some_and(|friction| friction > 0.0) {
                add_square(&mut normal, &slip);
            }
        }
    }
    let Some(mechanism) = mechanism(normal) else {
        return Ok(motions);
    };
    let [who, how] = motions.describe(&mechanism);
    Err(ModelError::new(
        Subject::Supports,
        format!("{who} is free to {how}; add a support that holds it"),
    ))
}

/// The part of each cell that is there, and the first cell of each part.
fn parts(domain: &Domain) -> (Vec<usize>, Vec<usize>) {
    let (mut part_of, mut seeds, mut stack) = (
        vec![usize::MAX; domain.cell_count()],
        Vec::new(),
        Vec::new(),
    );
    for seed in 0..domain.cell_count() {
        if part_of[seed] == usize::MAX && domain.has(seed) {
            stack.push(seed);
            while let Some(cell) = stack.pop() {
                if std::mem::replace(&mut part_of[cell], seeds.len()) == usize::MAX {
                    stack.extend(
                        domain
                            .topology
                            .edge_neighbours(cell)
                            .filter(|&other| part_of[other] == usize::MAX && domain.has(other)),
                    );
                }
            }
            seeds.push(seed);
        }
    }
    (part_of, seeds)
}

/// A null vector of a positive semi-definite matrix, from the first pivot that vanishes.
pub(super) fn mechanism(mut matrix: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = matrix.len();
    let scales: Vec<f64> = (0..size).map(|i| matrix[i][i].max(1.0)).collect();
    for k in 0..size {
        // Supports a millionth of the body apart do not stop it turning.
        if matrix[k][k] < 1e-12 * scales[k] {
            let mut vector = vec![0.0; size];
            vector[k] = 1.0;
            for i in (0..k).rev() {
                vector[i] =
                    -(i + 1..=k).map(|j| matrix[i][j] * vector[j]).sum::<f64>() / matrix[i][i];
            }
            return Some(vector);
        }
        let (done, rest) = matrix.split_at_mut(k + 1);
        for row in rest.iter_mut().filter(|row| row[k] != 0.0) {
            let scale = row[k] / done[k][k];
            row.iter_mut()
                .zip(&done[k])
                .for_each(|(value, pivot)| *value -= scale * pivot);
        }
    }
    None
}

fn describe([x, y, turn]: [f64; 3], origin: Point, diameter: f64) -> String {
    let shift = norm([x, y]);
    if turn.abs() > 1e-6 * shift {
        let pole = add_scaled(origin, diameter / turn, turned([x, y]));
        let [x, y] = pole.map(|value| {
            if value.abs() < 1e-6 * diameter {
                0.0
            } else {
                short(value)
            }
        });
        return format!("turn about the point ({x}, {y})");
    }
    match scaled([x, y], shift.recip()) {
        [_, y] if y.abs() < 1e-6 => "move in x".into(),
        [x, _] if x.abs() < 1e-6 => "move in y".into(),
        [x, y] => format!("move along ({}, {})", short(x), short(y)),
    }
}
