//! Crushing. It takes compression off cells and pieces, whatever cracks they have.

mod cell;
mod confinement;
mod history;
mod permanent;
mod surroundings;

use std::sync::Arc;

use crackel_laws::crushing::beside_cracks;
use crackel_laws::tensor::{Voigt, dot, scaled};
use crackel_stepping::InternalWork;

use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::body::Body;
use crate::domain::Domain;
use crate::system::BorderedSystem;
use crate::topology::NONE;
use crate::{Plane, Segment};
use cell::CrushingCell;
pub(super) use history::History;

use surroundings::Gaps;

/// When one cell reaches the onset, all beyond this fraction of it are taken in, which spares each a round of its own.
const NEARLY: f64 = 0.7;

#[derive(Debug)]
pub(super) struct Crushing {
    domain: Arc<Domain>,
    cells: Vec<CrushingCell>,
    /// The position of each among them; empty if no material crushes.
    index: Vec<u32>,
    /// That of the body, when the cells were last fitted to it.
    revision: usize,
    /// Whether the confinement stays as it is for now. In plane stress there is none to follow.
    holds_confinement: bool,
}

/// Whether some histories can belong to a body. `points` counts the pieces of a cell, or is zero unless it is watched.
pub(super) fn fit(domain: &Domain, histories: &[History], points: impl Fn(usize) -> usize) -> bool {
    let mut seen = std::collections::BTreeSet::new();
    histories.iter().all(|it| {
        !it.points.is_empty()
            && it.points.len() == points(it.cell)
            && domain.crushing(it.cell).is_some()
            && seen.insert(it.cell)
    })
}

impl Crushing {
    pub fn new(domain: Arc<Domain>) -> Self {
        let crushes = domain.model.crushes();
        Self {
            index: vec![NONE; if crushes { domain.cell_count() } else { 0 }],
            domain,
            cells: Vec::new(),
            revision: 0,
            holds_confinement: true,
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|cell| cell.history.clone()).collect()
    }

    pub fn restore(&mut self, body: &mut Body, histories: &[History]) {
        let mut spent = std::collections::BTreeSet::from_iter(body.permanently_strained());
        for history in histories {
            spent.remove(&history.cell);
            body.set_permanent(history.cell, history.permanent.as_deref().copied());
        }
        spent
            .into_iter()
            .for_each(|cell| body.set_permanent(cell, None));
        self.index.fill(NONE);
        self.cells.clear();
        histories
            .iter()
            .for_each(|history| self.push(CrushingCell::new(body, history.clone())));
        self.revision = body.revision;
    }

    fn push(&mut self, cell: CrushingCell) {
        self.index[cell.history.cell] = self.cells.len() as u32;
        self.cells.push(cell);
    }

    fn get(&self, cell: usize) -> Option<&CrushingCell> {
        self.cells.get(*self.index.get(cell)? as usize)
    }

    /// Those of some cells to take in, if any has left the linear range, and how far beyond it the worst is.
    pub fn pressed(&self, body: &Body, cells: impl Iterator<Item = usize>) -> (Vec<usize>, f64) {
        if self.index.is_empty() {
            return (Vec::new(), 0.0);
        }
        let load = |cell: usize| {
            let law = self.domain.crushing(cell)?;
            let load = match body.pieces(cell) {
                Some(pieces) => {
                    let displacements = pieces.gather(&body.solution);
                    pieces
                        .list
                        .iter()
                        .map(|piece| law.load(piece.strain(&displacements)))
                        .fold(0.0, f64::max)
                }
                None => law.load(body.mean_strain(cell, &body.solution)),
            };
            (load > NEARLY).then_some((cell, load))
        };
        let loads: Vec<(usize, f64)> = cells
            .filter(|&cell| self.index[cell] == NONE)
            .filter_map(load)
            .collect();
        let beyond = loads.iter().map(|load| load.1 - 1.0).fold(0.0, f64::max);
        let cells = loads.into_iter().filter(|_| beyond > 0.0);
        (cells.map(|load| load.0).collect(), beyond)
    }

    /// Takes in cells that were linear in the state `before`. The body must be factorised before its next use.
    pub fn admit(&mut self, body: &mut Body, cells: &[usize], before: &[f64]) {
        if cells.is_empty() {
            return;
        }
        body.watch(cells);
        for &cell in cells {
            body.cache(cell);
            self.push(CrushingCell::fresh(body, cell, before));
        }
    }

    /// Lowers the strengths for a step by the cracks at the end of the last one. Radial cracks run along any thrust in the plane.
    pub fn weaken_beside_cracks(
        &mut self,
        segments: Vec<Segment>,
        radial_strain: impl Fn(usize) -> f64,
    ) {
        let gaps = Gaps::new(segments);
        // The cracks that come after the peak are a part of crushing, and its energy has allowed for them.
        for cell in self
            .cells
            .iter_mut()
            .filter(|cell| cell.history.shortening == 0.0)
        {
            let shape = self.domain.shape(cell.history.cell);
            let strain = gaps.strain_across(
                shape.centre(),
                cell.thrust(),
                (0.5 * cell.law.length).max(shape.size()),
            );
            // The loss stays while the thrust does. One that comes anew, as in a cycle, may meet other cracks or closed ones.
            let kept = if cell.is_unloaded() {
                1.0
            } else {
                cell.history.beside_cracks
            };
            cell.beside_cracks = kept.min(beside_cracks(strain + radial_strain(cell.history.cell)));
            cell.freeze(cell.frozen);
        }
    }

    /// What crushing adds to a cell's mean stress in the present state.
    pub fn present_correction(&self, cell: usize) -> Voigt {
        self.get(cell).map_or([0.0; 3], |cell| {
            [0, 1, 2].map(|component| cell.mean(|it| it.correction.stress()[component]))
        })
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Renews the next tangent of each cell that is not linear, if `also` agrees to do the same.
    pub fn renew_with(&mut self, mut also: impl FnMut(usize) -> bool) {
        for cell in self.cells.iter_mut().filter(|cell| !cell.is_linear()) {
            if also(cell.history.cell) {
                cell.forget_tangent();
            }
        }
    }

    /// What crushing adds to a cell's mean stress at the last step.
    pub fn correction(&self, cell: usize) -> Option<Voigt> {
        let cell = self.get(cell)?;
        Some([0, 1, 2].map(|component| cell.mean(|it| it.converged.stress[component])))
    }

    /// The same for the sum of its normal stresses, in the present state.
    pub fn present_trace(&self, cell: usize) -> f64 {
        self.get(cell).map_or(0.0, |cell| {
            cell.mean(|it| it.correction.corrections.iter().sum())
        })
    }

    /// The same in the present state, for each of its pieces or for the whole.
    pub fn present_corrections(&self, cell: usize) -> impl Iterator<Item = Voigt> {
        let points = self.get(cell).into_iter().flat_map(|cell| &cell.points);
        points.map(|it| it.correction.stress())
    }

    /// What it adds to a cell's forces at the last step.
    pub fn forces(&self, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        self.get(cell)
            .into_iter()
            .flat_map(|cell| &cell.points)
            .flat_map(|point| {
                let stress = scaled(point.converged.stress, point.row.volume);
                point
                    .row
                    .terms()
                    .map(move |(unknown, strain)| (unknown as usize, dot(stress, strain)))
            })
    }

    /// A cell's greatest shortening up to the last step, over that at its peak.
    pub fn extent(&self, cell: usize) -> f64 {
        self.get(cell).map_or(0.0, |cell| {
            cell.mean(|it| it.converged.max_effective_stress / it.frozen.effective_peak)
        })
    }
}

impl NonlinearTerm for Crushing {
    fn begin(&mut self, body: &Body) {
        self.holds_confinement = self.domain.model.plane == Plane::Stress;
        self.cells.iter_mut().for_each(|cell| cell.begin(body));
    }

    fn extrapolate(&mut self, repeat: f64) {
        for cell in &mut self.cells {
            cell.freeze(cell.history.shortening + repeat * cell.history.growth);
        }
    }

    fn update(&mut self, body: &Body) {
        if std::mem::replace(&mut self.revision, body.revision) != body.revision {
            self.cells.iter_mut().for_each(|cell| cell.refit(body));
        }
        self.cells.iter_mut().for_each(|cell| cell.update(body));
    }

    fn part_count(&self) -> usize {
        self.cells.len()
    }

    fn add_forces(&mut self, part: usize, _: &Body, update: ForceUpdate, forces: &mut [f64]) {
        (self.cells[part].points.iter_mut()).for_each(|it| it.add_forces(update, forces));
    }

    fn set_tangents(&mut self, body: &mut Body) {
        for cell in &mut self.cells {
            cell.set_tangent(body, self.domain.elasticity(cell.history.cell));
        }
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        self.cells[part].set_search_direction(&system.direction);
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        self.cells[part].slope_correction(step_length)
    }

    fn advance(&mut self, part: usize, _: &Body, step_length: f64) {
        self.cells[part].advance(step_length);
    }

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        if self.domain.model.plane != Plane::Stress {
            self.add_confinement_residual(lag);
        }
        let crushed: Vec<f64> = self.cells.iter().map(CrushingCell::crushed).collect();
        for (cell, &own) in self.cells.iter_mut().zip(&crushed) {
            let mut shortening = 0.0;
            if own > 0.0 {
                if cell.line.is_empty() {
                    cell.line = surroundings::line(
                        &self.domain,
                        cell.history.cell,
                        cell.thrust(),
                        cell.law.length,
                    );
                }
                let fraction = |&(other, chord): &(usize, f64)| {
                    chord * crushed.get(self.index[other] as usize).unwrap_or(&0.0)
                };
                shortening = cell.line.iter().map(fraction).sum();
            }
            cell.shortening = shortening.max(cell.history.shortening);
            if cell.shortening.max(cell.frozen) > 0.0 {
                let [used, due] = [cell.frozen, cell.shortening].map(|it| cell.left(it));
                let (size, growth) = (
                    self.domain.shape(cell.history.cell).size(),
                    cell.shortening - cell.history.shortening,
                );
                let area = size * self.domain.thickness(cell.history.cell);
                lag.add_force(
                    area * cell.law.strength * (used - due),
                    growth.min(own * size),
                );
                lag.widest = lag.widest.max(cell.shortening);
                lag.stride = lag.stride.max(growth);
            }
        }
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        self.holds_confinement =
            self.domain.model.plane == Plane::Stress || !round.follows_confinement();
        for cell in &mut self.cells {
            let shortening = round.width(cell.frozen, cell.shortening, cell.history.shortening);
            if !self.holds_confinement {
                cell.follow_confinement(round);
            } else if shortening == cell.frozen {
                continue;
            }
            cell.freeze(shortening);
        }
    }

    fn account(
        &self,
        body: &Body,
        before: &[f64],
        _: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        self.cells
            .iter()
            .for_each(|cell| cell.add_work([before, &body.solution], work));
    }

    fn commit(&mut self, _: &Body) {
        self.cells.iter_mut().for_each(CrushingCell::commit);
    }

    fn stress(&self, _: &Body, _: usize) -> Option<Voigt> {
        None
    }
}
