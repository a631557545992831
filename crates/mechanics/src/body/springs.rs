//! The bars as springs, each of which is strained by one sum over the unknowns.

use crate::condition::Phase;
use crackel_laws::bar_springs::Law;
use crackel_laws::tensor::{add_scaled, cross, norm, scaled, sub, turned, unit};
use serde::{Deserialize, Serialize};

use crackel_mesh::Point;

use super::assembly::Assembly;
use super::attachments::Attachment;
use super::pieces::Weights;
use crate::BarEnd;
use crate::bar_mesh::{Embedded, Node};

/// An anchor gives way like this fraction of a diameter of its bar, which is nothing beside the concrete behind it.
const ANCHOR: f64 = 0.01;

/// Coefficients of unknowns.
pub(crate) type Row = Vec<(u32, f64)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Kind {
    /// The steel from a node to the next, or round the axis.
    Steel,
    Bond,
    /// What keeps an end from slipping or joins it to another, and what keeps it with the concrete sideways.
    Anchor,
    Sideways,
    /// The dowel action of that steel in the cracks of this cell.
    Dowel(usize),
    /// What keeps that steel from turning, in a tie that nothing bends.
    Straight,
}

#[derive(Clone, Debug)]
pub(crate) struct Spring {
    pub node: usize,
    pub kind: Kind,
    /// Its volume or its area.
    pub weight: f64,
    pub law: Law,
    /// Whether it acts. One that does not has only a trace of stiffness in the matrix.
    pub acts: bool,
    pub row: Row,
}

pub(crate) fn value(row: &Row, vector: &[f64]) -> f64 {
    row.iter()
        .map(|&(unknown, weight)| weight * vector[unknown as usize])
        .sum()
}

/// The matrix of some springs, with no stiffness yet.
pub(crate) fn attachment<'a>(springs: impl Iterator<Item = &'a Spring>) -> Attachment {
    let mut unknowns: Vec<u32> = springs.flat_map(|it| &it.row).map(|term| term.0).collect();
    unknowns.sort_unstable();
    unknowns.dedup();
    Attachment {
        matrix: vec![0.0; unknowns.len().pow(2)],
        unknowns,
        linear: false,
    }
}

/// Writes that matrix for these tangents.
pub(crate) fn set_stiffness<'a>(
    Attachment {
        unknowns, matrix, ..
    }: &mut Attachment,
    springs: impl Iterator<Item = (&'a Spring, f64)>,
) {
    matrix.fill(0.0);
    let mut dense = vec![0.0; unknowns.len()];
    for (spring, tangent) in springs {
        dense.fill(0.0);
        for &(unknown, weight) in &spring.row {
            dense[unknowns.partition_point(|&other| other < unknown)] += weight;
        }
        for (entries, &scale) in matrix.chunks_exact_mut(dense.len()).zip(&dense) {
            if scale != 0.0 {
                let scale = scale * spring.weight * tangent;
                (entries.iter_mut().zip(&dense))
                    .for_each(|(entry, weight)| *entry += scale * weight);
            }
        }
    }
}

/// Adds the displacement of a site along a vector.
fn push(row: &mut Row, site: usize, along: Point) {
    row.extend(
        (0..2)
            .filter(|&axis| along[axis] != 0.0)
            .map(|axis| ((site + axis) as u32, along[axis])),
    );
}

impl Assembly {
    /// Adds the concrete's displacement at a node along a vector.
    fn push_concrete(&self, row: &mut Row, node: &Node, along: Point) {
        if let Some(divided) = &self.divided[node.cell] {
            return self.push_weights(row, node.cell, &divided.pieces.weights_at(node.at), along);
        }
        let modes = self.modes(node.cell);
        for (&site, &mode) in modes.sites().iter().zip(&modes.indices) {
            push(
                row,
                site as usize,
                scaled(along, node.values[mode as usize]),
            );
        }
    }

    fn push_weights(&self, row: &mut Row, cell: usize, weights: &Weights, along: Point) {
        let sites = self.divided[cell].iter().flat_map(|it| &it.pieces.unknowns);
        sites
            .zip(weights)
            .for_each(|(&site, &weight)| push(row, site as usize, scaled(along, weight)));
    }

    /// Adds a multiple of the steel's displacement along the bar.
    fn push_steel(&self, row: &mut Row, node: &Node, scale: f64) {
        let unknown = self.domain.bar_unknown(node);
        match node.end {
            Some(_) => push(row, unknown, scaled(node.along, scale)),
            None => row.push((unknown as u32, scale)),
        }
    }

    /// The strain of the steel from a node to the next, less what is imposed.
    fn strain_row(&self, index: usize, piece: Point) -> Row {
        let (mut row, length) = (Row::new(), norm(piece));
        for (node, sense) in self.domain.bar_mesh.nodes[index..].iter().zip([-1.0, 1.0]) {
            self.push_steel(&mut row, node, sense / length);
            // Where a bar bends, the concrete that it bears on stretches it too.
            let bend = sub(unit(piece), node.along);
            if norm(bend) > 1e-9 {
                self.push_concrete(&mut row, node, scaled(bend, sense / length));
            }
        }
        self.less_imposed(index, row)
    }

    /// The same for steel that goes round the axis. It goes with the concrete, but in a square grid with the radial steel.
    /// Near the axis the two are the same bars, and no bond could pass the force of the one to the other.
    fn hoop_row(&self, index: usize) -> Row {
        let (mut row, node) = (Row::new(), &self.domain.bar_mesh.nodes[index]);
        let (mut outward, bar_mesh) = ([node.at[0].recip(), 0.0], &self.domain.bar_mesh);
        if let Some((first, piece)) = node.grid.and_then(|it| Some((it, bar_mesh.piece(it)?))) {
            let share = unit(piece)[0] * outward[0];
            (bar_mesh.nodes[first..first + 2].iter())
                .for_each(|it| self.push_steel(&mut row, it, 0.5 * share));
            outward = add_scaled(outward, -share, unit(piece));
        }
        self.push_concrete(&mut row, node, outward);
        self.less_imposed(index, row)
    }

    fn less_imposed(&self, index: usize, mut row: Row) -> Row {
        let imposed = self.boundary.bar_strains.get(index).into_iter().flatten();
        row.extend(imposed.map(|&(global, strain)| (global as u32, -strain)));
        row
    }

    /// How far the cracks of a cell shift the steel from a node to the next, across itself.
    fn shift_row(&self, cell: usize, node: &Node, piece: Point) -> Row {
        let (mut row, shape) = (Row::new(), self.domain.shape(cell));
        let Some(pieces) = self.divided[cell].as_ref().map(|it| &it.pieces) else {
            return row;
        };
        let cut = pieces.cut;
        for side in cut.sides().take(if cut.junction.is_some() { 4 } else { 1 }) {
            let start = cut.point(&shape, side);
            let (leg, apart) = (sub(cut.far_end(&shape, side), start), sub(node.at, start));
            let [on_leg, on_piece] =
                [piece, leg].map(|other| cross(apart, other) / cross(leg, piece));
            if (0.0..1.0).contains(&on_leg) && (0.0..1.0).contains(&on_piece) {
                let [near, far] = pieces.jumps[side];
                let across = scaled(turned(unit(piece)), cross(piece, leg).signum());
                self.push_weights(
                    &mut row,
                    cell,
                    &add_scaled(near, on_leg, sub(far, near)),
                    across,
                );
            }
        }
        row
    }

    /// The springs of a stretch of bar, in its cell as that is now.
    pub fn springs(&self, &Embedded { cell, ref nodes }: &Embedded) -> Vec<Spring> {
        let (domain, bar_mesh, mut springs) = (&self.domain, &self.domain.bar_mesh, Vec::new());
        for &index in nodes {
            let node = &bar_mesh.nodes[index];
            let (bar, tendon) = (
                &domain.model.bars[node.bar],
                self.boundary.tendons[node.bar],
            );
            let bond = Law::bond(
                &bar.bond,
                bar.diameter,
                domain.nominal_elasticity(cell).uniaxial(),
            );
            let is_grouted = bar.is_ground_anchor();
            let (share, piece) = (bar_mesh.bonded_share(bar, index), bar_mesh.piece(index));
            let bonded = bond.is_some() && share > 0.0 && (tendon != Some(false) || is_grouted);
            // Concrete holds a bar only once it has set.
            let is_held = |node: &Node| {
                self.boundary.has_bars[node.bar]
                    && domain.condition(node.cell).phase == Phase::Solid
            };
            let spans = is_held(node)
                && piece.map_or(node.goes_round, |_| is_held(&bar_mesh.nodes[index + 1]));
            let (area, volume) = (bar.area_at(node.at), bar_mesh.steel_volume(bar, index));
            let mut add = |kind, weight, law, acts: bool, row| {
                let acts = acts
                    && match kind {
                        Kind::Steel | Kind::Dowel(_) | Kind::Straight => spans,
                        _ => is_held(node),
                    };
                springs.push(Spring {
                    node: index,
                    kind,
                    weight,
                    law,
                    acts,
                    row,
                })
            };
            if node.goes_round {
                add(
                    Kind::Steel,
                    volume,
                    Law::steel(bar.steel),
                    true,
                    self.hoop_row(index),
                );
                continue;
            }
            if let (Some(piece), Some(strength), true) = (
                piece,
                domain.material(cell).compressive_strength,
                bonded && !bar.is_strip,
            ) {
                let row = self.shift_row(cell, node, piece);
                if !row.is_empty() {
                    add(
                        Kind::Dowel(cell),
                        area,
                        Law::dowel(bar.steel, bar.diameter, strength),
                        true,
                        row,
                    );
                }
            }
            if node.cell != cell {
                continue;
            }
            if let Some(piece) = piece {
                add(
                    Kind::Steel,
                    volume,
                    Law::steel(bar.steel),
                    true,
                    self.strain_row(index, piece),
                );
                if domain.is_central_tie {
                    let (mut turn, across) =
                        (Row::new(), scaled(turned(unit(piece)), norm(piece).recip()));
                    self.push_concrete(&mut turn, node, scaled(across, -1.0));
                    self.push_concrete(&mut turn, &bar_mesh.nodes[index + 1], across);
                    // As stiff across as along, which is several times what a crack softens by as it turns.
                    add(
                        Kind::Straight,
                        volume,
                        Law::linear(bar.steel.young),
                        true,
                        turn,
                    );
                }
            }
            let (mut slip, stiff) = (
                Row::new(),
                Law::linear(bar.steel.young / (ANCHOR * bar.diameter)),
            );
            self.push_steel(&mut slip, node, 1.0);
            self.push_concrete(&mut slip, node, scaled(node.along, -1.0));
            let trace = Law::linear(domain.nominal_elasticity(cell).uniaxial() / domain.diameter);
            add(
                Kind::Bond,
                4.0 * area / bar.diameter * node.length * if bonded { share } else { 1.0 },
                bond.unwrap_or(trace),
                bonded,
                slip.clone(),
            );
            let Some(end) = node.end else { continue };
            let onward = bar.joined[end]
                .or((end == 1 && bar.is_closed()).then_some(BarEnd::new(node.bar, false)));
            if bar.is_anchored(end) || (tendon.is_some() && !(is_grouted && end == 0)) {
                add(
                    Kind::Anchor,
                    area,
                    stiff.clone(),
                    end == 0 || tendon != Some(false),
                    slip,
                );
            } else if let Some(onward) = onward {
                // Two starts, or two ends, count their slips opposite ways.
                let (other, sense) = (
                    bar_mesh.end(onward),
                    if onward.last == (end == 1) { 1.0 } else { -1.0 },
                );
                self.push_steel(&mut slip, other, sense);
                self.push_concrete(&mut slip, other, scaled(other.along, -sense));
                add(Kind::Anchor, area, stiff.clone(), true, slip);
            }
            let mut aside = Row::new();
            push(&mut aside, domain.bar_unknown(node), turned(node.along));
            self.push_concrete(&mut aside, node, scaled(turned(node.along), -1.0));
            add(Kind::Sideways, area, stiff, true, aside);
        }
        springs
    }
}
