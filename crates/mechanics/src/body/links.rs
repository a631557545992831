//! Links: what acts between the outline and the ground, or between two stretches of the outline.
//!
//! A link sees an edge as its corners and its edge node give it. That holds the mean displacement of an edge that
//! a crack crosses, so the link need not know of cracks.

use std::collections::{BTreeMap, BTreeSet};

use crackel_laws::tensor::{add_scaled, dot, norm, scaled, sub, turned, unit};
use crackel_mesh::{Facing, Point};

use crate::domain::Domain;
use crate::shape::EDGE;
use crate::{Bearing, ModelError, Stiffness, Subject};

/// Simpson's points and weights along a stretch. They lie on the nodes, which keeps pressures from swinging.
const POINTS: [[f64; 2]; 3] = [[0.0, 1.0 / 6.0], [0.5, 2.0 / 3.0], [1.0, 1.0 / 6.0]];

/// A rigid roller is this many times as stiff as shut faces. It needs no iterations, and so can be.
const ROLLER: f64 = 1e3;

/// Edges that meet at less than 30° stand for one curve, and share their normal at the node.
const SMOOTH: f64 = 0.866;

/// What made a link: a support, a joint, or a stretch of the specimen's facing edges that has closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Support(usize),
    Joint(usize),
    Notch,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub origin: Origin,
    /// Its cell, and that on the other side, or the same again.
    pub cells: [usize; 2],
    /// The edge of its cell that it lies on.
    pub edge: Option<usize>,
    pub unknowns: Vec<u32>,
    pub points: Vec<LinkPoint>,
    /// Traction per jump.
    pub stiffness: f64,
    /// `None` for a linear spring along the normal, which also pulls.
    pub friction: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct LinkPoint {
    pub at: Point,
    /// It points into the link's cell.
    pub normal: Point,
    pub area: f64,
    /// The opening and the slip that a unit value of each of the link's unknowns gives.
    pub row: Vec<[f64; 2]>,
}

/// A point of the outline: its place, the inward normal times the length of its edge, and its sites' weights.
struct Spot {
    at: Point,
    inward: Point,
    thickness: f64,
    weights: [(usize, f64); 3],
}

fn spot(domain: &Domain, edge: usize, fraction: f64) -> Spot {
    let (cell, side) = domain.owner(edge);
    let shape = domain.shape(cell);
    let ([a, b], bow) = (shape.side(side), shape.coordinates[EDGE + side]);
    let [from, to] = domain.topology.directed(&domain.model.mesh, edge);
    let bulge = 4.0 * fraction * (1.0 - fraction);
    let at = add_scaled(add_scaled(a, fraction, sub(b, a)), bulge, bow);
    Spot {
        at,
        inward: turned(add_scaled(sub(b, a), 4.0 - 8.0 * fraction, bow)),
        thickness: domain.thickness_in(cell).at(at),
        weights: [
            (2 * from, 1.0 - fraction),
            (2 * to, fraction),
            (domain.edge_unknown(edge), bulge),
        ],
    }
}

impl Link {
    fn new(
        origin: Origin,
        cells: [usize; 2],
        edge: Option<usize>,
        stiffness: f64,
        friction: Option<f64>,
    ) -> Self {
        Self {
            origin,
            cells,
            edge,
            unknowns: Vec::new(),
            points: Vec::new(),
            stiffness,
            friction,
        }
    }

    /// Lets a unit value of an unknown move the link's cell by `motion` at one point.
    pub(super) fn add_term(&mut self, point: usize, unknown: usize, motion: Point) {
        let known = self
            .unknowns
            .iter()
            .position(|&other| other as usize == unknown);
        let slot = known.unwrap_or_else(|| {
            self.unknowns.push(unknown as u32);
            (self.points.iter_mut()).for_each(|point| point.row.push([0.0; 2]));
            self.unknowns.len() - 1
        });
        let LinkPoint { normal, row, .. } = &mut self.points[point];
        row[slot] = add_scaled(
            row[slot],
            1.0,
            [dot(motion, *normal), dot(motion, turned(*normal))],
        );
    }

    fn add_point(
        &mut self,
        at: Point,
        normal: Point,
        area: f64,
        weights: impl IntoIterator<Item = (usize, f64)>,
    ) {
        let (point, row) = (self.points.len(), vec![[0.0; 2]; self.unknowns.len()]);
        self.points.push(LinkPoint {
            at,
            normal,
            area,
            row,
        });
        for (site, weight) in weights {
            self.add_term(point, site, [weight, 0.0]);
            self.add_term(point, site + 1, [0.0, weight]);
        }
    }

    /// The link over a stretch of facing edges. Its gap is a multiple of the unknown that is always one.
    pub fn across(domain: &Domain, facing: &Facing, joint: Option<usize>) -> Self {
        let edges = (facing.edges).map(|edge| {
            domain
                .topology
                .find_edge(edge)
                .expect("it is on the outline")
        });
        let cells = edges.map(|edge| domain.owner(edge).0);
        let [first, second] = cells.map(|cell| domain.material(cell).friction);
        let friction = joint.map_or(first.min(second), |joint| {
            domain.model.joints[joint].friction
        });
        let stiffness = domain
            .face_stiffness(cells[0])
            .min(domain.face_stiffness(cells[1]));
        let origin = joint.map_or(Origin::Notch, Origin::Joint);
        let mut link = Self::new(origin, cells, Some(edges[0]), stiffness, Some(friction));

        let length = facing.parts[0][1] - facing.parts[0][0];
        for (point, [along, weight]) in POINTS.into_iter().enumerate() {
            let between = |[from, to]: [f64; 2]| from + along * (to - from);
            let [own, other] =
                [0, 1].map(|side| spot(domain, edges[side], between(facing.parts[side])));
            let area = weight * length * norm(own.inward) * own.thickness.min(other.thickness);
            let (normal, theirs) = (
                unit(own.inward),
                other.weights.map(|(site, weight)| (site, -weight)),
            );
            link.add_point(own.at, normal, area, own.weights.into_iter().chain(theirs));
            link.add_term(
                point,
                domain.field_size(),
                scaled(normal, between(facing.gaps)),
            );
        }
        link
    }

    /// Lets the unknown of a gauge move the ground under some nodes. Its conjugate is then their reaction.
    pub fn add_reaction(&mut self, global: usize, nodes: &BTreeSet<usize>, along: Point) {
        // An edge's first two sites are its corners.
        let corners = if self.edge.is_some() { 2 } else { 1 };
        let inside = |corner: &usize| nodes.contains(&(self.unknowns[2 * corner] as usize / 2));
        let inside: Vec<usize> = (0..corners).filter(inside).collect();
        if !matches!(self.origin, Origin::Support(_)) || inside.is_empty() {
            return;
        }
        for point in 0..self.points.len() {
            let share: f64 = inside
                .iter()
                .map(|corner| norm(self.points[point].row[2 * corner]))
                .sum();
            self.add_term(point, global, scaled(along, -share));
        }
    }

    /// The opening and the slip at each point.
    pub fn jumps(&self, solution: &[f64]) -> Vec<[f64; 2]> {
        let jump = |point: &LinkPoint| {
            let terms = self.unknowns.iter().zip(&point.row);
            terms.fold([0.0; 2], |sum, (&unknown, &row)| {
                add_scaled(sum, solution[unknown as usize], row)
            })
        };
        self.points.iter().map(jump).collect()
    }

    /// Whether it acts. One that does not has no area, and keeps its place in the lists.
    pub fn is_there(&self) -> bool {
        self.points.iter().any(|it| it.area > 0.0)
    }

    /// Its matrix, given the slopes nn, tt and nt of the traction at each point.
    pub fn matrix(&self, tangents: impl IntoIterator<Item = [f64; 3]>) -> Vec<f64> {
        let mut matrix = vec![0.0; self.unknowns.len().pow(2)];
        for (point, tangent) in self.points.iter().zip(tangents) {
            let [nn, tt, nt] = scaled(tangent, point.area);
            for (entries, &[n, t]) in matrix.chunks_exact_mut(self.unknowns.len()).zip(&point.row) {
                let traction = [nn * n + nt * t, nt * n + tt * t];
                (entries.iter_mut().zip(&point.row))
                    .for_each(|(entry, &jump)| *entry += dot(traction, jump));
            }
        }
        matrix
    }

    /// Its matrix while it neither opens nor slides.
    pub fn closed_matrix(&self) -> Vec<f64> {
        let shear = if self.friction.is_some() {
            self.stiffness
        } else {
            0.0
        };
        self.matrix(std::iter::repeat([self.stiffness, shear, 0.0]))
    }
}

/// The links of a support's bearing, if it has one.
pub(super) fn of_support(domain: &Domain, index: usize) -> Result<Vec<Link>, ModelError> {
    let (model, support) = (&domain.model, &domain.model.supports[index]);
    let Some(bearing) = support.bearing else {
        return Ok(Vec::new());
    };
    let (origin, friction) = (
        Origin::Support(index),
        (!bearing.tension).then_some(bearing.friction),
    );
    let rigid =
        |cell: usize| domain.face_stiffness(cell) * if bearing.tension { ROLLER } else { 1.0 };
    let direction = |inward: Point, node: usize| {
        direction(bearing, inward).ok_or_else(|| {
            let (name, node) = (model.describe_support(index), model.describe_node(node));
            let cause = format!("{name} has no side to push from at {node}: it must act across the outline of the body");
            ModelError::new(Subject::Support(index), cause)
        })
    };
    let edges: Vec<usize> = domain.edges(&support.on).collect();
    let normals = node_normals(domain, &edges);
    let spots =
        |edge: usize| POINTS.map(|[fraction, weight]| (spot(domain, edge, fraction), weight));
    let area = |(spot, weight): &(Spot, f64)| weight * norm(spot.inward) * spot.thickness;
    let whole: f64 = edges
        .iter()
        .flat_map(|&edge| spots(edge))
        .map(|it| area(&it))
        .sum();
    let mut links = Vec::new();
    for &edge in &edges {
        let (cell, outer) = (
            domain.owner(edge).0,
            f64::from(domain.topology.is_outer(edge)),
        );
        let stiffness = match bearing.stiffness {
            Stiffness::Rigid => rigid(cell),
            Stiffness::Bedding(modulus) => modulus,
            Stiffness::Spring(stiffness) => stiffness / whole,
        };
        let mut link = Link::new(origin, [cell; 2], Some(edge), stiffness, friction);
        for it @ (spot, _) in &spots(edge) {
            let corner = spot.weights[..2].iter().find(|site| site.1 == 1.0);
            let shared = corner.map(|site| unit(normals[&(site.0 / 2)]));
            let own = unit(spot.inward);
            let inward = shared
                .filter(|&shared| dot(shared, own).powi(2) > 0.5 * (1.0 + SMOOTH))
                .unwrap_or(own);
            let normal = direction(scaled(inward, outer), spot.weights[0].0 / 2)?;
            link.add_point(spot.at, normal, area(it), spot.weights);
        }
        links.push(link);
    }
    let lone: Vec<usize> = (support.on.nodes.iter().copied())
        .filter(|node| !normals.contains_key(node))
        .collect();
    for &node in &lone {
        let topology = &domain.topology;
        let Some(cell) = topology.cells_at(node).next() else {
            continue;
        };
        let sides = topology
            .cells_at(node)
            .flat_map(|cell| topology.edges_of(cell));
        let outer: Vec<usize> = sides.filter(|&edge| topology.is_outer(edge)).collect();
        let [x, y] = node_normals(domain, &outer)
            .get(&node)
            .copied()
            .unwrap_or_default();
        // A corner that rests on a point stands on it, as on a floor.
        let floor = bearing.along.is_none() && !bearing.tension && y.abs() > 0.5 * x.abs();
        let area = domain.shape(cell).size() * domain.thickness(cell);
        let stiffness = match bearing.stiffness {
            Stiffness::Spring(stiffness) => stiffness / (area * lone.len() as f64),
            _ => rigid(cell),
        };
        let mut link = Link::new(origin, [cell; 2], None, stiffness, friction);
        let normal = direction([if floor { 0.0 } else { x }, y], node)?;
        link.add_point(model.mesh.nodes[node], normal, area, [(2 * node, 1.0)]);
        links.push(link);
    }
    Ok(links)
}

/// The sum of the inward normals of some edges at each of their nodes.
fn node_normals(domain: &Domain, edges: &[usize]) -> BTreeMap<usize, Point> {
    let mut normals = BTreeMap::new();
    for &edge in edges {
        for end in 0..2 {
            let spot = spot(domain, edge, end as f64);
            let sum = normals.entry(spot.weights[end].0 / 2).or_insert([0.0; 2]);
            *sum = add_scaled(*sum, 1.0, unit(spot.inward));
        }
    }
    normals
}

/// The direction in which a bearing pushes, where the outline has this normal. Inside the body that is zero.
fn direction(bearing: Bearing, inward: Point) -> Option<Point> {
    let along = unit(bearing.along.unwrap_or(inward));
    match dot(along, unit(inward)) {
        side if side.abs() > 1e-3 => Some(scaled(along, side.signum())),
        _ => bearing.along.filter(|_| bearing.tension).map(unit),
    }
}

/// The links of the joints between parts that share no nodes.
pub(super) fn of_joints(domain: &Domain) -> Result<Vec<Link>, ModelError> {
    let (model, topology) = (&domain.model, &domain.topology);
    let mut links = Vec::new();
    for (index, joint) in model.joints.iter().enumerate() {
        let outer: BTreeSet<usize> = domain
            .edges(&joint.on)
            .filter(|&edge| topology.is_outer(edge))
            .collect();
        let mut bare = outer.clone();
        for facing in domain.facing.iter().filter(|facing| facing.touches()) {
            let edges = facing
                .edges
                .into_iter()
                .filter_map(|edge| topology.find_edge(edge));
            if edges.clone().any(|edge| outer.contains(&edge)) {
                edges.for_each(|edge| _ = bare.remove(&edge));
                links.push(Link::across(domain, facing, Some(index)));
            }
        }
        if let Some(&edge) = bare.first() {
            let [a, b] = topology.edges[edge].map(|node| model.describe_node(node));
            let cause = format!(
                "joint `{}` has nothing on its other side, from {a} to {b}",
                joint.name
            );
            return Err(ModelError::new(Subject::Joint(index), cause));
        }
    }
    Ok(links)
}
