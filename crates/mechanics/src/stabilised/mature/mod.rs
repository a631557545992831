//! Mature cracks: true jumps between the elastic pieces of divided cells. Initial flaws and joints are such cracks too.

mod account;
mod cell;
mod describe;
mod flaws;
mod fragments;
mod history;
mod joints;

use std::collections::BTreeMap;
use std::sync::Arc;

use crackel_laws::cohesion::Cohesion;
use crackel_laws::tensor::{Voigt, scaled};
use crackel_stepping::InternalWork;

use super::faces::{CrackInitialState, FacePoint};
use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::body::Body;
use crate::body::cut::Cut;
use crate::domain::Domain;
use crate::system::BorderedSystem;
pub(super) use cell::Mature;
pub(crate) use flaws::cut_flaws;
pub(super) use flaws::meets_flaw;
pub(crate) use history::History;

/// The divided cells, in the order of the layout's cuts.
#[derive(Debug)]
pub(super) struct MatureCracks {
    domain: Arc<Domain>,
    pub cells: Vec<Mature>,
    /// The position of each among them.
    index: BTreeMap<usize, usize>,
    /// Whether any has been cut in this step.
    pub has_grown: bool,
}

impl MatureCracks {
    pub fn new(domain: Arc<Domain>) -> Self {
        Self {
            domain,
            cells: Vec::new(),
            index: BTreeMap::new(),
            has_grown: false,
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(Mature::history).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.cells = histories
            .iter()
            .map(|history| Mature::new(body, history))
            .collect();
        self.index = histories
            .iter()
            .map(|history| history.cell)
            .zip(0..)
            .collect();
        self.hold_chips(body);
    }

    /// Divides a cell that has its edge nodes, or divides it further. `initial` is asked about each new side.
    pub fn divide(
        &mut self,
        body: &mut Body,
        cut: Cut,
        initial: impl Fn(usize) -> CrackInitialState,
    ) {
        let domain = &self.domain;
        // A first guess at each new jump: the width of the young crack.
        for side in cut.sides() {
            let edge = domain.topology.cell_edges[cut.cell][side] as usize;
            let forward =
                domain.topology.edges[edge][0] == domain.model.mesh.cells[cut.cell].corners()[side];
            let CrackInitialState { normal, width, .. } = initial(side);
            body.guess_jump(edge, scaled(normal, if forward { width } else { -width }));
        }
        body.divide(cut);
        self.has_grown = true;
        let position = *self.index.entry(cut.cell).or_insert(self.cells.len());
        let earlier = self.cells.get(position);
        let history = History::after(earlier.map(Mature::history), &cut, &initial);
        let mut cell = Mature::new(body, &history);
        for point in &mut cell.points {
            let side = point.history.side;
            match earlier
                .and_then(|cell| cell.points.iter().find(|known| known.history.side == side))
            {
                Some(known) => point.take_over(known),
                None => point.start(point.history.law(domain, cut.cell), initial(side)),
            }
        }
        match self.cells.get_mut(position) {
            Some(earlier) => *earlier = cell,
            None => self.cells.push(cell),
        }
    }

    /// Does something with each point, and its law.
    fn change_points(&mut self, mut change: impl FnMut(&mut FacePoint, Option<Cohesion<'_>>)) {
        for cell in &mut self.cells {
            for point in &mut cell.points {
                change(point, point.history.law(&self.domain, cell.cell));
            }
        }
    }
}

impl NonlinearTerm for MatureCracks {
    fn begin(&mut self, body: &Body) {
        self.has_grown = false;
        self.extrapolate(0.0);
        self.cells.iter_mut().for_each(|cell| cell.exact = true);
        self.update(body);
    }

    fn extrapolate(&mut self, repeat: f64) {
        self.change_points(|point, cohesion| point.begin(cohesion, repeat));
    }

    fn update(&mut self, body: &Body) {
        self.cells.iter_mut().for_each(|cell| cell.update(body));
    }

    fn part_count(&self) -> usize {
        self.cells.len()
    }

    fn add_forces(&mut self, part: usize, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        let cell = &mut self.cells[part];
        cell.add_forces(body, update, forces);
        cell.points.iter_mut().for_each(FacePoint::count);
    }

    fn set_tangents(&mut self, body: &mut Body) {
        self.cells
            .iter_mut()
            .for_each(|cell| cell.set_tangent(body));
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        self.cells[part].set_search_direction(&system.body, &system.direction);
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        let points = self.cells[part].points.iter();
        points
            .map(|point| point.slope_correction(step_length))
            .sum()
    }

    fn advance(&mut self, part: usize, _: &Body, step_length: f64) {
        self.cells[part].advance(step_length);
    }

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        self.change_points(|point, cohesion| point.add_law_residual(cohesion, lag));
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        self.change_points(|point, cohesion| point.update_frozen_state(cohesion, round));
    }

    fn account(
        &self,
        _: &Body,
        _: &[f64],
        changed: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        for cell in &self.cells {
            let changed = changed(cell.cell);
            for point in &cell.points {
                point.add_work(point.history.law(&self.domain, cell.cell), changed, work);
            }
        }
    }

    fn commit(&mut self, _: &Body) {
        self.change_points(FacePoint::commit);
    }

    fn stress(&self, body: &Body, cell: usize) -> Option<Voigt> {
        let pieces = body.pieces(cell)?;
        Some(
            (self.domain.elasticity(cell))
                .stress(pieces.mean_strain(&pieces.gather(&body.solution))),
        )
    }
}
