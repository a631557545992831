//! The stored form of an analysis, and the migration of earlier formats.

use std::collections::VecDeque;
use std::sync::Arc;

use crackel_stepping::Role;
use crackel_stepping::{Controller, Converged, Loading, Row, State};
use serde::{Deserialize, Serialize};

use super::engine::Histories;
use super::stages::{anchor_tendons, boundary};
use super::structure::Snapshot;
use crate::body::{Boundary, Layout, Seating};
use crate::domain::Domain;
use crate::error::misfit;
use crate::life::Past;
use crate::{ModelError, Scheme, Step, Warning, stabilised};

/// The state between two steps, to be stored in any self-describing serde format that keeps floats exact.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(super) state: StoredState,
    pub(super) steps: Vec<Step>,
    pub(super) warnings: Vec<Warning>,
    /// The next steps, where they have been solved already.
    #[serde(default)]
    pub(super) ahead: VecDeque<StoredState>,
    #[serde(default)]
    pub(super) rest: Arc<Vec<f64>>,
}

/// A converged increment: the fields of a [`State`] and of a [`Snapshot`], side by side.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoredState {
    pub solution: Arc<Vec<f64>>,
    pub conjugates: Vec<f64>,
    pub loading: Loading,
    pub earlier_solution: Arc<Vec<f64>>,
    pub earlier_factor: f64,
    pub layout: Layout,
    pub histories: Histories,
    pub controller: Controller,
    pub positions: Vec<(usize, f64)>,
    #[serde(default)]
    pub zeros: Vec<(usize, f64)>,
    #[serde(default)]
    pub locked_energy: f64,
    pub row: Row,
    #[serde(default)]
    pub forces: Option<f64>,
    pub force_scale: f64,
    pub work_scale: f64,
    pub peak: f64,
    pub trend: [f64; 2],
    #[serde(default)]
    pub slope: Option<f64>,
    #[serde(default)]
    pub divided: bool,
    #[serde(default)]
    pub past: Option<Arc<Past>>,
    #[serde(default)]
    pub seating: Arc<Seating>,
    /// `None` where water was still a sum of levels.
    #[serde(default)]
    pub stage_start: Option<Arc<Vec<f64>>>,
}

impl StoredState {
    /// Brings a state of format 1 up to date, but for its flaws, and says whether those are still to be cut.
    /// It had no jumps among its unknowns, and its cracks all stayed young.
    pub fn migrate(&mut self, domain: &Domain) -> bool {
        let jumps = domain.jump_unknown(0)..domain.first_of_bars();
        for vector in [&mut self.solution, &mut self.earlier_solution] {
            if vector.len() == jumps.start + self.conjugates.len() {
                Arc::make_mut(vector).splice(jumps.start..jumps.start, jumps.clone().map(|_| 0.0));
            }
        }
        let Histories::AllYoung(young) = &mut self.histories else {
            return false;
        };
        self.histories = Histories::Stabilised(stabilised::Histories::of_format_1(
            domain,
            std::mem::take(young),
        ));
        self.controller.forget_last_change();
        true
    }

    /// Gives a checkpoint of format 1 or 2 the global unknowns of today.
    pub fn complete(&mut self, domain: &Domain) -> Result<(), ModelError> {
        if self.controller.stage >= domain.model.stages.len() {
            return Err(misfit());
        }
        if self.stage_start.is_none() {
            self.merge_levels(&Boundary::new(domain, self.controller.stage, &[])?)?;
        }
        let boundary = self.boundary(domain)?;
        let is_late = |role: &Role| matches!(role, Role::Loss { .. } | Role::Restraint { .. });
        let lacking = boundary.roles.get(self.conjugates.len()..).unwrap_or(&[]);
        let has_loads =
            [self.loading.held.len(), self.loading.driven.len()] == [domain.model.loads.len(); 2];
        if has_loads && !lacking.is_empty() && lacking.iter().all(is_late) {
            let zeros = || lacking.iter().map(|_| 0.0);
            self.conjugates.extend(zeros());
            Arc::make_mut(&mut self.solution).extend(zeros());
            Arc::make_mut(&mut self.earlier_solution).extend(zeros());
            anchor_tendons(&boundary, &self.loading, &mut self.positions);
        }
        Ok(())
    }

    /// Water on the outline had a global unknown for every twentieth of its depth, and more for overtopping. This puts
    /// its three terms in their place. They get their values when the state is restored.
    fn merge_levels(&mut self, boundary: &Boundary) -> Result<(), ModelError> {
        for water in &boundary.water_loads {
            let levels = 21 + (20.0 * water.reservoir.brim().ln()).ceil().clamp(0.0, 40.0) as usize;
            let (first, g) = (water.global, water.global - boundary.first);
            let lengths = [
                self.solution.len(),
                self.earlier_solution.len(),
                boundary.first + self.conjugates.len(),
            ];
            if lengths.iter().any(|&it| it < first + levels) {
                return Err(misfit());
            }
            for vector in [&mut self.solution, &mut self.earlier_solution] {
                Arc::make_mut(vector).splice(first..first + levels, [1.0, 0.0, 0.0]);
            }
            self.conjugates.splice(g..g + levels, [0.0; 3]);
            let origins = self.controller.origins_mut();
            if origins.len() >= g + levels {
                origins.splice(g..g + levels, [[0.0; 2]; 3]);
            }
            for list in [&mut self.positions, &mut self.zeros] {
                list.retain(|it| !(first..first + levels).contains(&it.0));
                (list.iter_mut().filter(|it| it.0 > first)).for_each(|it| it.0 -= levels - 3);
            }
        }
        Ok(())
    }

    fn boundary(&self, domain: &Domain) -> Result<Boundary, ModelError> {
        boundary(
            domain,
            self.controller.stage,
            &self.positions,
            &self.zeros,
            &self.seating,
        )
    }

    /// Refuses a state that does not fit the model, so that no index in it can be out of range.
    pub fn fit(&self, domain: &Domain) -> Result<Boundary, ModelError> {
        let model = &domain.model;
        if self.controller.stage >= model.stages.len() {
            return Err(misfit());
        }
        let boundary = self.boundary(domain)?;
        let Layout {
            enriched,
            watched,
            zone,
            wake,
            cuts,
            ordered,
        } = &self.layout;
        let cracked = self.histories.cells();
        let set = |indices: &[usize]| {
            indices
                .iter()
                .copied()
                .collect::<std::collections::HashSet<usize>>()
        };
        let (watched_set, zone_set, enriched_set) = (set(watched), set(zone), set(enriched));
        let published = matches!(self.histories, Histories::Published(_));
        let fits = [&self.solution, &self.earlier_solution]
            .iter()
            .all(|vector| vector.len() == boundary.size())
            && self.conjugates.len() == boundary.roles.len()
            && (self.zeros.iter()).all(|zero| (boundary.first..boundary.size()).contains(&zero.0))
            && [
                self.loading.held.len(),
                self.loading.driven.len(),
                self.row.loads.len(),
            ] == [model.loads.len(); 3]
            && self.row.gauges.len() == model.gauges.len()
            && self.past.as_ref().map(|it| it.fits(domain)) == model.evolves().then_some(true)
            && enriched
                .iter()
                .all(|&edge| edge < domain.topology.edges.len())
            && watched
                .iter()
                .chain(zone)
                .all(|&cell| cell < domain.cell_count())
            && (zone.is_empty() || watched_set.is_subset(&zone_set))
            && *ordered <= enriched.len()
            && set(wake).is_subset(&zone_set)
            && set(&cracked).len() == cracked.len()
            && cracked.iter().all(|cell| watched_set.contains(cell))
            && match &self.histories {
                Histories::Stabilised(histories) => histories.fit(domain, &boundary, &self.layout),
                Histories::Published(_) => cuts.is_empty(),
                Histories::AllYoung(_) => false,
            }
            && published == (model.method.scheme == Scheme::Published)
            && cracked.iter().all(|cell| {
                domain
                    .topology
                    .edges_of(*cell)
                    .all(|edge| enriched_set.contains(&edge))
                    && (!published || domain.cohesion(*cell).is_some())
            });
        if fits { Ok(boundary) } else { Err(misfit()) }
    }
}

impl From<Converged<Snapshot>> for StoredState {
    fn from(Converged { state, snapshot }: Converged<Snapshot>) -> Self {
        Self {
            solution: snapshot.solution,
            earlier_solution: snapshot.earlier_solution,
            layout: snapshot.layout,
            histories: snapshot.histories,
            positions: snapshot.positions,
            zeros: snapshot.zeros,
            past: snapshot.past,
            seating: snapshot.seating,
            stage_start: Some(snapshot.stage_start),
            conjugates: state.conjugates,
            loading: state.loading,
            earlier_factor: state.earlier_factor,
            controller: state.controller,
            locked_energy: state.locked_energy,
            row: state.row,
            forces: state.forces,
            force_scale: state.force_scale,
            work_scale: state.work_scale,
            peak: state.peak,
            trend: state.trend,
            slope: state.slope,
            divided: state.divided,
        }
    }
}

impl StoredState {
    /// The increment of a state that fits its model.
    pub fn open(self) -> Converged<Snapshot> {
        let state = State {
            values: self.solution[self.solution.len() - self.conjugates.len()..].to_vec(),
            conjugates: self.conjugates,
            loading: self.loading,
            earlier_factor: self.earlier_factor,
            controller: self.controller,
            locked_energy: self.locked_energy,
            row: self.row,
            forces: self.forces,
            force_scale: self.force_scale,
            work_scale: self.work_scale,
            peak: self.peak,
            trend: self.trend,
            slope: self.slope,
            divided: self.divided,
        };
        let snapshot = Snapshot {
            solution: self.solution,
            earlier_solution: self.earlier_solution,
            layout: self.layout,
            histories: self.histories,
            positions: self.positions,
            zeros: self.zeros,
            past: self.past,
            seating: self.seating,
            stage_start: self.stage_start.unwrap_or_default(),
        };
        Converged { state, snapshot }
    }
}
