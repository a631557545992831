//! Water that presses on the faces of cracks and joints, and under a base that has lifted.
//!
//! It fills whatever an open way joins to the wet face. It does not flow, so its pressure is hydrostatic.

use std::collections::{BTreeMap, HashMap, HashSet};

use crackel_laws::tensor::{Voigt, add_scaled, norm, sub};
use crackel_stepping::InternalWork;
use serde::{Deserialize, Serialize};

use super::constants::STALE;
use super::faces::CrackEnd;
use super::flow_path::{FlowPath, PressurePoint, PressurePointId};
use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::body::cut::SLIVER;
use crate::body::{Attachment, Body, Tag};
use crate::reservoir::Reservoir;
use crate::system::BorderedSystem;

/// The index of a reservoir among the boundary's, and a point that it reaches.
type Key = (usize, PressurePointId);

/// The state of a point at the end of the last step.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct History {
    key: Key,
    wetness: f64,
    pressure: f64,
}

#[derive(Debug)]
struct Wet {
    cell: usize,
    point: PressurePoint,
    /// Whether the base's uplift acts on it, and whether the boundary has put that on already.
    lifted: bool,
    on_outline: bool,
    /// The part of it that is wet: as frozen, and as it should be.
    frozen: f64,
    due: f64,
    /// Its pressure when dry and what wetting adds, each with its rate with the load factor.
    dry: [f64; 2],
    added: [f64; 2],
    /// Its pressure and the rate of that, as they are counted among the forces out of balance.
    counted: [f64; 2],
}

impl Wet {
    fn pressure(&self) -> [f64; 2] {
        add_scaled(self.dry, self.frozen, self.added)
    }

    fn volume(&self, vector: &[f64]) -> f64 {
        (self.point.volumes.iter())
            .map(|&(unknown, volume)| volume * vector[unknown as usize])
            .sum()
    }
}

#[derive(Debug, Default)]
pub(super) struct Water {
    points: BTreeMap<Key, Wet>,
    histories: BTreeMap<Key, History>,
    /// What each cell has in the matrix.
    factorised: BTreeMap<usize, Attachment>,
    exact: bool,
}

/// Whether each flow path is reached from the wet face through those that `conduct`.
fn reached(
    body: &Body,
    reservoir: &Reservoir,
    flow_paths: &[FlowPath],
    conducts: impl Fn(&FlowPath) -> bool,
) -> Vec<bool> {
    let (domain, mut at_meeting) = (body.domain(), HashMap::<CrackEnd, Vec<usize>>::new());
    for (index, flow_path) in flow_paths.iter().enumerate() {
        flow_path
            .ends
            .iter()
            .for_each(|&end| at_meeting.entry(end).or_default().push(index));
    }
    let mut sources = Vec::new();
    for &edge in reservoir
        .face
        .iter()
        .chain(&reservoir.notches)
        .filter(|_| reservoir.in_cracks)
    {
        let ends = domain.topology.edges[edge].map(|node| domain.model.mesh.nodes[node]);
        sources.extend(ends.map(|end| CrackEnd::on_outline(domain, end)));
        sources.push(CrackEnd::Edge(edge));
    }
    // A joint that starts at the foot of the face may cut the outline just beyond that.
    let topology = &domain.topology;
    let wet_nodes: HashSet<usize> = reservoir
        .face
        .iter()
        .flat_map(|&edge| topology.edges[edge])
        .collect();
    for flow_path in flow_paths
        .iter()
        .filter(|flow_path| flow_path.is_joint && reservoir.in_cracks)
    {
        sources.extend(
            flow_path
                .ends
                .iter()
                .zip(&flow_path.points)
                .filter_map(|(&end, point)| {
                    let CrackEnd::Edge(edge) = end else {
                        return None;
                    };
                    let [a, b] = topology.edges[edge]
                        .map(|node| (norm(sub(domain.model.mesh.nodes[node], point.at)), node));
                    (topology.is_outer(edge)
                        && wet_nodes.contains(&if a.0 < b.0 { a.1 } else { b.1 }))
                    .then_some(end)
                }),
        );
    }
    let mut reached = vec![false; flow_paths.len()];
    while let Some(meeting) = sources.pop() {
        for index in at_meeting.remove(&meeting).unwrap_or_default() {
            reached[index] = true;
            sources.extend(
                flow_paths[index]
                    .ends
                    .iter()
                    .filter(|_| conducts(&flow_paths[index])),
            );
        }
    }
    reached
}

/// The global unknowns on which a pressure of a reservoir depends, and its rate with each.
fn rates(body: &Body, reservoir: usize, [pressure, rate]: [f64; 2]) -> [(usize, f64); 2] {
    let head = body.boundary().reservoirs[reservoir].1;
    [
        (head, rate),
        (body.boundary().first, pressure - rate * body.solution[head]),
    ]
}

impl Water {
    #[cfg(test)]
    pub fn is_empty(&self) -> bool {
        self.points.values().all(|it| it.pressure()[0] == 0.0)
    }

    pub fn histories(&self) -> Vec<History> {
        self.histories.values().copied().collect()
    }

    /// The pressure at the last step in each cell that has a wet cut.
    pub fn pressures(&self) -> impl Iterator<Item = (usize, f64)> {
        self.histories.values().filter_map(|it| match it.key.1 {
            PressurePointId::Cut(cell, ..) => Some((cell, it.pressure)),
            PressurePointId::Link(..) => None,
        })
    }

    pub fn restore(&mut self, histories: &[History]) {
        self.histories = histories
            .iter()
            .map(|history| (history.key, *history))
            .collect();
        self.points.clear();
        self.factorised.clear();
    }

    /// Finds the points that the water reaches in the present flow paths. What has been wet stays so.
    pub fn survey(&mut self, body: &Body, flow_paths: &[FlowPath]) {
        let (domain, known) = (body.domain(), std::mem::take(&mut self.points));
        for (index, (reservoir, _)) in body.boundary().reservoirs.iter().enumerate() {
            let earlier = |point: &PressurePoint| {
                self.histories
                    .get(&(index, point.id))
                    .map_or(0.0, |it| it.wetness)
            };
            let conducts = |flow_path: &FlowPath| {
                flow_path
                    .points
                    .iter()
                    .all(|point| point.openness.max(earlier(point)) > 0.0)
            };
            for (flow_path, reached) in flow_paths
                .iter()
                .zip(reached(body, reservoir, flow_paths, conducts))
            {
                let beside = 5.0 * SLIVER * domain.shape(flow_path.cell).radius();
                let on_base = flow_path.is_joint
                    && flow_path
                        .points
                        .iter()
                        .all(|point| reservoir.lifts(domain, point.at, beside));
                let lifted = on_base
                    || flow_path
                        .edge
                        .is_some_and(|edge| reservoir.base.contains(&edge));
                for point in &flow_path.points {
                    let key = (index, point.id);
                    let frozen = known.get(&key).map_or(earlier(point), |it| it.frozen);
                    let due = earlier(point).max(if reached { point.openness } else { 0.0 });
                    if on_base || frozen > 0.0 || due > 0.0 {
                        let (cell, point, on_outline) =
                            (flow_path.cell, point.clone(), flow_path.edge.is_some());
                        self.points.insert(
                            key,
                            Wet {
                                cell,
                                point,
                                lifted,
                                on_outline,
                                frozen,
                                due,
                                dry: [0.0; 2],
                                added: [0.0; 2],
                                counted: [0.0; 2],
                            },
                        );
                    }
                }
            }
        }
        self.read_pressures(body);
    }

    fn read_pressures(&mut self, body: &Body) {
        // Where two reservoirs reach a point, the higher one fills it.
        let mut filled: BTreeMap<PressurePointId, [f64; 2]> = BTreeMap::new();
        for (&(index, id), wet) in &mut self.points {
            let (reservoir, head) = &body.boundary().reservoirs[index];
            let (at, factor) = (wet.point.at, body.solution[*head]);
            let uplift = if wet.lifted {
                reservoir.uplift(at, factor)
            } else {
                [0.0; 2]
            };
            let (full, other) = (
                reservoir.pressure(at, factor),
                filled.entry(id).or_default(),
            );
            let beyond = [full[0] - other[0] - uplift[0], full[1] - uplift[1]];
            wet.added = if beyond[0] >= 0.0 { beyond } else { [0.0; 2] };
            wet.dry = if wet.on_outline { [0.0; 2] } else { uplift };
            other[0] += wet.due * wet.added[0];
        }
    }

    /// How the forces in each cell follow the level, and the volume of water the displacements.
    fn couplings(&self, body: &Body) -> BTreeMap<usize, Attachment> {
        let mut entries: BTreeMap<usize, Vec<([u32; 2], f64)>> = BTreeMap::new();
        for (key, wet) in self
            .points
            .iter()
            .filter(|it| it.1.frozen > 0.0 || it.1.dry != [0.0; 2])
        {
            let rates = rates(body, key.0, wet.pressure());
            for (&(unknown, volume), (global, rate)) in wet
                .point
                .volumes
                .iter()
                .flat_map(|it| rates.map(|rate| (it, rate)))
            {
                entries
                    .entry(wet.cell)
                    .or_default()
                    .push(([unknown, global as u32], -rate * volume));
            }
        }
        let attachment = |entries: Vec<([u32; 2], f64)>| {
            let mut unknowns: Vec<u32> = entries.iter().flat_map(|entry| entry.0).collect();
            unknowns.sort_unstable();
            unknowns.dedup();
            let mut matrix = vec![0.0; unknowns.len().pow(2)];
            for (pair, entry) in entries {
                let [row, column] =
                    pair.map(|unknown| unknowns.partition_point(|&other| other < unknown));
                matrix[row * unknowns.len() + column] += entry;
                matrix[column * unknowns.len() + row] += entry;
            }
            Attachment {
                unknowns,
                matrix,
                linear: false,
            }
        };
        entries
            .into_iter()
            .map(|(cell, entries)| (cell, attachment(entries)))
            .collect()
    }
}

impl NonlinearTerm for Water {
    fn begin(&mut self, _: &Body) {
        self.points.clear();
        self.exact = true;
    }

    fn extrapolate(&mut self, _: f64) {}

    /// The scheme surveys the flow paths instead, once the other terms have answered.
    fn update(&mut self, _: &Body) {}

    fn part_count(&self) -> usize {
        1
    }

    fn add_forces(&mut self, _: usize, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        for (key, wet) in &mut self.points {
            let present = wet.pressure();
            let pressure = update.take(&mut wet.counted, present);
            for &(unknown, volume) in &wet.point.volumes {
                forces[unknown as usize] -= pressure[0] * volume;
            }
            for (global, rate) in rates(body, key.0, pressure) {
                forces[global] -= rate * wet.volume(&body.solution);
            }
        }
    }

    fn set_tangents(&mut self, body: &mut Body) {
        let due = self.couplings(body);
        // These entries steer the load factor, which takes more care than a stiffness does.
        let tolerance = if std::mem::take(&mut self.exact) {
            0.0
        } else {
            0.05 * STALE
        };
        self.factorised.retain(|cell, _| {
            if !due.contains_key(cell) {
                body.attach(*cell, Tag::Water, None);
            }
            due.contains_key(cell)
        });
        for (cell, new) in due {
            let allowed = tolerance
                * new
                    .matrix
                    .iter()
                    .fold(0.0, |most: f64, entry| most.max(entry.abs()));
            let near = |old: &Attachment| {
                old.unknowns == new.unknowns
                    && old
                        .matrix
                        .iter()
                        .zip(&new.matrix)
                        .all(|(a, b)| (a - b).abs() <= allowed)
            };
            if !self.factorised.get(&cell).is_some_and(near) {
                body.attach(cell, Tag::Water, Some(new.clone()));
                self.factorised.insert(cell, new);
            }
        }
    }

    fn set_search_direction(&mut self, _: usize, _: &BorderedSystem) {}

    fn slope_correction(&self, _: usize, _: f64) -> f64 {
        0.0
    }

    /// Its points are found anew after each step instead.
    fn advance(&mut self, _: usize, _: &Body, _: f64) {}

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        for wet in self.points.values() {
            let area = wet
                .point
                .volumes
                .iter()
                .fold(0.0, |sum: f64, volume| sum.hypot(volume.1));
            // Too little water is too much strength.
            lag.add_force((wet.due - wet.frozen) * wet.added[0] * area, 0.0);
        }
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        (self.points.values_mut()).for_each(|wet| wet.frozen = round.load(wet.frozen, wet.due));
    }

    fn account(
        &self,
        body: &Body,
        before: &[f64],
        _: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        for (key, wet) in &self.points {
            let (volume, pressure) = (wet.volume(&body.solution), wet.pressure()[0]);
            let earlier = self
                .histories
                .get(key)
                .map_or(0.0, |history| history.pressure);
            work.product -= 2.0 * pressure * volume;
            let load = body.boundary().reservoirs[key.0].0.load;
            let swept = volume - wet.volume(before);
            *work.water.entry(load).or_default() += 0.5 * (earlier + pressure) * swept;
            *work.water_in_jump.entry(load).or_default() +=
                0.5 * (pressure - earlier).max(0.0) * swept.max(0.0);
        }
    }

    fn commit(&mut self, _: &Body) {
        let history = |(&key, wet): (&Key, &Wet)| {
            (
                key,
                History {
                    key,
                    wetness: wet.frozen,
                    pressure: wet.pressure()[0],
                },
            )
        };
        self.histories = self.points.iter().map(history).collect();
    }

    fn stress(&self, _: &Body, _: usize) -> Option<Voigt> {
        None
    }
}
