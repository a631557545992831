//! Joins triangles in pairs to make quadrilaterals.

use super::triangulation::Triangle;
use crate::vector::{cross, norm, sub};
use crate::{Cell, Point};

/// Pairs are tried down to this sine of their worst corner, 165°, as smoothing mends most of them.
const TRIAL_SINE: f64 = 0.25;

/// A finished quadrilateral has corners between 35° and 145°.
const FINISHED_SINE: f64 = 0.574;

/// How many pairs may be regrouped to bring two single triangles together. Longer chains leave
/// fewer triangles, but shear the cells along them.
const CHAIN: usize = 3;

/// The sine of the corner that is furthest from square; negative if the quadrilateral is not convex.
fn worst_sine(corners: [Point; 4]) -> f64 {
    let sides = [0, 1, 2, 3].map(|i| sub(corners[(i + 1) % 4], corners[i]));
    let lengths = sides.map(norm);
    let sines =
        (0..4).map(|i| cross(sides[i], sides[(i + 1) % 4]) / (lengths[i] * lengths[(i + 1) % 4]));
    sines.fold(1.0, f64::min)
}

struct Pairing<'a> {
    triangles: &'a [Triangle],
    /// The worst sine of the quadrilateral across each edge of each triangle.
    sines: Vec<[f64; 3]>,
    partners: Vec<Option<usize>>,
    /// Triangles whose pair must stay.
    locked: Vec<bool>,
}

/// Returns the cells, each with its region. Triangles for which `is_half_cell` holds pair only with each other.
pub(super) fn pair(
    nodes: &[Point],
    triangles: &[Triangle],
    is_half_cell: impl Fn(&Triangle) -> bool,
) -> Vec<(Cell, usize)> {
    let mut pairing = Pairing {
        triangles,
        sines: Vec::new(),
        partners: vec![None; triangles.len()],
        locked: triangles.iter().map(is_half_cell).collect(),
    };
    let sine = |t, side| {
        pairing
            .joined(t, side)
            .map_or(-1.0, |quad| worst_sine(quad.map(|node| nodes[node])))
    };
    pairing.sines = (0..triangles.len())
        .map(|t| [0, 1, 2].map(|side| sine(t, side)))
        .collect();
    pairing.take_best_first();
    for length in 1..=CHAIN {
        for t in 0..triangles.len() {
            if pairing.partners[t].is_none() {
                pairing.regroup(&mut vec![t], length);
            }
        }
    }
    pairing.cells()
}

impl Pairing<'_> {
    fn joined(&self, t: usize, side: usize) -> Option<[usize; 4]> {
        let Triangle {
            corners,
            neighbours,
            ..
        } = &self.triangles[t];
        let other = &self.triangles[neighbours[side]?];
        let apex = *other.corners.iter().find(|node| !corners.contains(node))?;
        Some([
            corners[side],
            apex,
            corners[(side + 1) % 3],
            corners[(side + 2) % 3],
        ])
    }

    fn options(&self, t: usize) -> impl Iterator<Item = (usize, f64)> + use<> {
        let sides = self.triangles[t].neighbours.into_iter().zip(self.sines[t]);
        sides
            .filter_map(|(other, sine)| Some((other?, sine)))
            .filter(|option| option.1 > TRIAL_SINE)
    }

    fn join(&mut self, a: usize, b: usize) {
        self.partners[a] = Some(b);
        self.partners[b] = Some(a);
    }

    fn take_best_first(&mut self) {
        let mut pairs = Vec::new();
        for t in 0..self.triangles.len() {
            pairs.extend(
                self.options(t)
                    .filter(|option| option.0 > t)
                    .map(|(other, sine)| (sine, t, other)),
            );
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, a, b) in pairs {
            if self.partners[a].is_none() && self.partners[b].is_none() {
                self.join(a, b);
            }
        }
    }

    /// Extends a chain that starts at a single triangle and passes through whole pairs, until it
    /// meets another single one. Then each triangle of it changes its partner.
    fn regroup(&mut self, chain: &mut Vec<usize>, pairs_left: usize) -> bool {
        for (next, _) in self.options(chain[chain.len() - 1]) {
            if chain.contains(&next) {
                continue;
            }
            match self.partners[next] {
                None => {
                    chain.push(next);
                    chain.chunks(2).for_each(|pair| self.join(pair[0], pair[1]));
                    return true;
                }
                Some(partner) if pairs_left > 0 && !(self.locked[next] && self.locked[partner]) => {
                    chain.extend([next, partner]);
                    if self.regroup(chain, pairs_left - 1) {
                        return true;
                    }
                    chain.truncate(chain.len() - 2);
                }
                Some(_) => {}
            }
        }
        false
    }

    fn cells(&self) -> Vec<(Cell, usize)> {
        let cells = self
            .triangles
            .iter()
            .enumerate()
            .filter_map(|(t, triangle)| {
                let cell = match self.partners[t] {
                    None => Cell::Triangle(triangle.corners),
                    Some(partner) if partner < t => return None,
                    partner => Cell::Quad(
                        self.joined(
                            t,
                            triangle
                                .neighbours
                                .iter()
                                .position(|&other| other == partner)?,
                        )?,
                    ),
                };
                Some((cell, triangle.region))
            });
        cells.collect()
    }
}

/// Cuts each quadrilateral that stayed poor through its widest corner. Returns whether there was one.
pub(super) fn split_poor_quads(nodes: &[Point], cells: &mut Vec<(Cell, usize)>) -> bool {
    let count = cells.len();
    for index in 0..count {
        let (Cell::Quad([a, b, c, d]), region) = cells[index] else {
            continue;
        };
        if worst_sine([a, b, c, d].map(|node| nodes[node])) < FINISHED_SINE {
            let cuts = [[[a, b, c], [a, c, d]], [[b, c, d], [b, d, a]]]
                .map(|halves| halves.map(Cell::Triangle));
            let worse = |halves: &[Cell; 2]| {
                super::smoothing::quality(nodes, &halves[0])
                    .min(super::smoothing::quality(nodes, &halves[1]))
            };
            let [first, second] = cuts[usize::from(worse(&cuts[1]) > worse(&cuts[0]))];
            cells[index].0 = first;
            cells.push((second, region));
        }
    }
    cells.len() > count
}
