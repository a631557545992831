//! Loads as forces on the modes of cells.

use std::collections::BTreeMap;

use crackel_laws::tensor::{add_scaled, norm, scaled, sub, turned, unit};
use crackel_mesh::Point;

use crate::domain::Domain;
use crate::shape::{EDGE, PerMode};
use crate::{Action, Place, Profile};

/// Forces on the modes of some cells.
pub(super) type Pattern = BTreeMap<usize, PerMode<Point>>;

/// The consistent forces of a load on the modes of each cell that it touches.
pub(super) fn distribute(domain: &Domain, place: &Place, action: &Action) -> Pattern {
    let mut forces = BTreeMap::new();
    let mut add = |cell: usize, mode: usize, share: f64, force: Point| {
        let entry: &mut PerMode<Point> = forces.entry(cell).or_default();
        entry[mode] = add_scaled(entry[mode], share, force);
    };
    match *action {
        Action::SelfWeight(direction) => {
            for cell in (0..domain.cell_count()).filter(|&it| domain.has(it)) {
                let (shape, thickness) = (domain.shape(cell), domain.thickness_in(cell));
                for sample in shape.quadrature() {
                    let weight = scaled(
                        direction,
                        domain.material(cell).unit_weight * thickness.at_sample(&shape, &sample),
                    );
                    (0..8).for_each(|mode| {
                        add(cell, mode, sample.values[mode] * sample.area, weight)
                    });
                }
            }
        }
        Action::Force(total) if place.edges.is_empty() => {
            for &node in &place.nodes {
                if let Some(cell) = domain.topology.cells_at(node).next() {
                    let corners = domain.model.mesh.cells[cell].corners();
                    let corner = corners.iter().take_while(|&&other| other != node).count();
                    add(
                        cell,
                        corner,
                        1.0 / (place.nodes.len() + place.bar_ends.len()) as f64,
                        total,
                    );
                }
            }
        }
        Action::VaryingPressure(ref pressure) => {
            let owners = domain.edges(place).map(|edge| domain.owner(edge));
            return press(domain, owners, pressure, |point| pressure.at(point));
        }
        Action::VaryingTraction(ref components) | Action::LineLoad(ref components) => {
            let thickness = |point: &EdgePoint| match action {
                Action::LineLoad(_) => 1.0,
                _ => point.thickness,
            };
            for edge in domain.edges(place) {
                for (axis, profile) in components.iter().enumerate() {
                    for point in between_kinks(domain, domain.owner(edge), profile) {
                        let mut force = [0.0; 2];
                        force[axis] =
                            profile.at(point.at) * norm(point.tangent) * thickness(&point);
                        (point.shares.into_iter())
                            .for_each(|(mode, share)| add(point.cell, mode, share, force));
                    }
                }
            }
        }
        Action::Spreader(ref spreader) => {
            let whole: f64 = spreader.shares.iter().map(|share| share.1.abs()).sum();
            for (place, share) in &spreader.shares {
                let force = Action::Force(scaled(unit(spreader.along), share / whole));
                for (cell, forces) in distribute(domain, place, &force) {
                    (0..8).for_each(|mode| add(cell, mode, 1.0, forces[mode]));
                }
            }
        }
        _ => {
            let points: Vec<EdgePoint> = (domain.edges(place))
                .flat_map(|edge| edge_points(domain, domain.owner(edge), [-1.0, 1.0]))
                .collect();
            // A force is spread as an even stress, so a flange takes more of it than a web.
            let share = |point: &EdgePoint| {
                norm(point.tangent) * (point.thickness / domain.model.thickness)
            };
            let whole: f64 = points.iter().map(share).sum();
            for point in points {
                let thickness = point.thickness;
                let force = match *action {
                    Action::Force(total) => scaled(total, share(&point) / whole),
                    Action::Traction(traction) => scaled(traction, norm(point.tangent) * thickness),
                    Action::Pressure(pressure) => {
                        scaled(turned(point.tangent), pressure * thickness)
                    }
                    _ => [0.0; 2],
                };
                point
                    .shares
                    .into_iter()
                    .for_each(|(mode, share)| add(point.cell, mode, share, force));
            }
        }
    }
    forces
}

/// The forces of a `pressure` on sides of cells. It has kinks only where the `profile` has.
pub(super) fn press(
    domain: &Domain,
    sides: impl Iterator<Item = (usize, usize)>,
    profile: &Profile,
    pressure: impl Fn(Point) -> f64,
) -> Pattern {
    let mut forces = Pattern::new();
    for side in sides {
        let mut own = [PerMode::default()];
        press_side(domain, side, profile, |at| [pressure(at)], &mut own);
        if own[0] != PerMode::<Point>::default() {
            let entry = forces.entry(side.0).or_default();
            *entry = std::array::from_fn(|mode| add_scaled(entry[mode], 1.0, own[0][mode]));
        }
    }
    forces
}

/// Adds the forces of several such pressures on one side to those of its cell.
pub(super) fn press_side<const N: usize>(
    domain: &Domain,
    side: (usize, usize),
    profile: &Profile,
    pressures: impl Fn(Point) -> [f64; N],
    forces: &mut [PerMode<Point>; N],
) {
    for point in between_kinks(domain, side, profile) {
        for (forces, pressure) in forces.iter_mut().zip(pressures(point.at)) {
            let force = scaled(turned(point.tangent), pressure * point.thickness);
            for (mode, share) in point.shares {
                forces[mode] = add_scaled(forces[mode], share, force);
            }
        }
    }
}

/// The sum of the sizes of the forces on a cell's corners.
pub(super) fn magnitude(forces: &PerMode<Point>) -> f64 {
    forces[..EDGE].iter().map(|&force| norm(force)).sum()
}

struct EdgePoint {
    cell: usize,
    at: Point,
    thickness: f64,
    /// The three modes that are not zero on the edge, and their values.
    shares: [(usize, f64); 3],
    /// The anticlockwise piece of edge that the point stands for.
    tangent: Point,
}

fn between_kinks(
    domain: &Domain,
    (cell, side): (usize, usize),
    profile: &Profile,
) -> Vec<EdgePoint> {
    let kinks = profile.kinks(domain.shape(cell).side(side));
    let mut ends: Vec<f64> = kinks
        .map(|fraction| 2.0 * fraction - 1.0)
        .chain([-1.0, 1.0])
        .collect();
    ends.sort_by(f64::total_cmp);
    (ends.windows(2))
        .flat_map(|range| edge_points(domain, (cell, side), [range[0], range[1]]))
        .collect()
}

/// Gauss's two points on a stretch of a side, which runs from −1 to 1. They are exact for uniform pressure on a
/// parabola, and for linear pressure on a straight side.
fn edge_points(
    domain: &Domain,
    (cell, side): (usize, usize),
    [from, to]: [f64; 2],
) -> [EdgePoint; 2] {
    let shape = domain.shape(cell);
    let ([a, b], bow, half) = (
        shape.side(side),
        shape.coordinates[EDGE + side],
        0.5 * (to - from),
    );
    [-1.0, 1.0].map(|sign| {
        let s = 0.5 * (from + to) + half * sign / 3f64.sqrt();
        let at = add_scaled(add_scaled(a, 0.5 * (1.0 + s), sub(b, a)), 1.0 - s * s, bow);
        EdgePoint {
            cell,
            at,
            thickness: domain.thickness_in(cell).at(at),
            shares: [
                (side, 0.5 * (1.0 - s)),
                ((side + 1) % shape.sides, 0.5 * (1.0 + s)),
                (EDGE + side, 1.0 - s * s),
            ],
            tangent: scaled(add_scaled(scaled(sub(b, a), 0.5), -2.0 * s, bow), half),
        }
    })
}
