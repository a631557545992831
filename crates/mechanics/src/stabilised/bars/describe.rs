//! The bars at the last step, as points along them.

use crate::bar_mesh::Node;
use crackel_laws::bar_springs::ConvergedState;
use crackel_laws::tensor::{add_scaled, norm};

use super::Bars;
use crate::BarPoint;
use crate::body::springs::Kind;

impl Bars {
    /// Their nodes, and the middle of each piece that carries more than those beside it, as one across a crack does.
    pub fn points(&self, has_bars: &[bool]) -> Vec<BarPoint> {
        let is_there = |node: &Node| has_bars[node.bar] && self.domain.has(node.cell);
        let (bar_mesh, steel, bond) = (
            &self.domain.bar_mesh,
            self.converged_states(Kind::Steel),
            self.converged_states(Kind::Bond),
        );
        let (mut points, slid) = (Vec::new(), self.anchorage_slips());
        let slip = |node: usize| bond[node].strain - bond[node].origin + slid[node];
        for (index, node) in bar_mesh
            .nodes
            .iter()
            .enumerate()
            .filter(|it| is_there(it.1))
        {
            let bar = &self.domain.model.bars[node.bar];
            if node.goes_round {
                let ConvergedState {
                    stress,
                    strain,
                    origin,
                    ..
                } = steel[index];
                let Node {
                    bar,
                    cell,
                    at,
                    distance,
                    ..
                } = *node;
                points.push(BarPoint {
                    bar,
                    cell,
                    at,
                    distance,
                    stress,
                    strain: strain - origin,
                    ..BarPoint::default()
                });
                continue;
            }
            let [before, after] = [
                index - usize::from(node.end != Some(0)),
                index - usize::from(node.end == Some(1)),
            ]
            .map(|it| steel[it]);
            // An end has only one piece, and differs from it by the bond between them.
            let beyond = node.end.map_or(0.0, |end| {
                [-4.0, 4.0][end]
                    * bond[index].stress
                    * node.length
                    * bar_mesh.bonded_share(bar, index)
                    / bar.diameter
            });
            let point = BarPoint {
                bar: node.bar,
                cell: node.cell,
                at: node.at,
                distance: node.distance,
                stress: 0.5 * (before.stress + after.stress) + beyond,
                strain: 0.5 * (before.strain - before.origin + after.strain - after.origin)
                    + beyond / bar.steel.young,
                slip: slip(index),
                bond_stress: bond[index].stress,
            };
            points.push(point);
            let Some(piece) = bar_mesh.piece(index) else {
                continue;
            };
            // Bond pulls it from both sides.
            let sense = after.stress.signum();
            if sense * bond[index].stress > 0.0 && sense * bond[index + 1].stress < 0.0 {
                points.push(BarPoint {
                    at: add_scaled(node.at, 0.5, piece),
                    distance: node.distance + 0.5 * norm(piece),
                    stress: after.stress,
                    strain: after.strain - after.origin,
                    slip: 0.5 * (point.slip + slip(index + 1)),
                    bond_stress: 0.5 * (point.bond_stress + bond[index + 1].stress),
                    ..point
                });
            }
        }
        points
    }

    /// Whether any steel has yielded so far, and whether any has ruptured.
    pub fn damage(&self) -> [bool; 2] {
        let steel = || self.states().filter(|it| it.spring.kind == Kind::Steel);
        let first = |node: usize| {
            let steel = self.domain.model.bars[self.domain.bar_mesh.nodes[node].bar].steel;
            steel
                .yield_strength
                .map_or(f64::INFINITY, |strength| strength / steel.young)
        };
        [
            steel().any(|it| it.converged.max_strain >= first(it.spring.node)),
            steel().any(|it| it.converged.broken),
        ]
    }
}
