//! Young cracks: rotating cracks on the mean strain of cells, which find the path.
//!
//! A cell's strength follows from the width of the crack, measured over the cells that share it.

mod account;
mod band;
mod cell;
mod describe;

use std::sync::Arc;

use crackel_laws::cohesion::Cohesion;
use crackel_laws::tensor::{Voigt, dot, dyad};
use crackel_mesh::Point;
use crackel_stepping::InternalWork;

use super::constants::TRANSITION_RATIO;
use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::Enrichment;
use crate::body::Body;
use crate::cracking::search::Search;
use crate::cracking::width::Windows;
use crate::domain::Domain;
use crate::system::BorderedSystem;
pub(crate) use cell::History;
use cell::Young;
pub(super) use describe::SmearedBand;

/// The young cells. All lists are in the order in which they cracked.
#[derive(Debug)]
pub(super) struct YoungCracks {
    domain: Arc<Domain>,
    pub search: Search,
    pub cells: Vec<Young>,
    pub windows: Windows,
    /// Each cell's crack strain, and the greatest width that its window has measured from those.
    strains: Vec<[f64; 1]>,
    widths: Vec<f64>,
    /// Whether the cells in the solver's wake keep the tangents that they have.
    pub keeps_wake_tangents: bool,
}

impl YoungCracks {
    pub fn new(domain: Arc<Domain>) -> Self {
        // Further edge nodes cost time, and let the crack follow the lines of a grid.
        let enrichment = domain.model.method.enrichment;
        Self {
            search: Search::new(&domain, enrichment.unwrap_or(Enrichment::Cracked)),
            domain,
            cells: Vec::new(),
            windows: Windows::default(),
            strains: Vec::new(),
            widths: Vec::new(),
            keeps_wake_tangents: false,
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|cell| cell.history.clone()).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.search.clear();
        self.cells.clear();
        self.windows.list.clear();
        for history in histories {
            self.add(body, history.clone());
        }
    }

    /// Gives a young crack to a cell that has its edge nodes, and was elastic in the state `before`.
    pub fn crack(&mut self, body: &mut Body, cell: usize, before: &[f64], weakened: f64) {
        let element = &body.cache(cell).element;
        let history = History::fresh(
            cell,
            element,
            self.domain.elasticity(cell),
            &element.gather(before),
        );
        let index = self.cells.len();
        self.add(
            body,
            History {
                weakened,
                ..history
            },
        );
        for member in 0..self.windows.list[index].members.len() {
            self.aim_window(self.windows.list[index].members[member].0);
        }
        // A cell beside an open crack starts with that crack's strength, or it would bridge it.
        self.strains.push([0.0]);
        self.widths
            .push(self.windows.width(index, &self.strains)[0]);
        self.set_width(index, self.widths[index]);
    }

    /// Ends the young cracks of those of `cells` that have one.
    pub fn retire(&mut self, body: &mut Body, cells: &[usize]) {
        let mut cached: Vec<Option<usize>> = vec![Some(0); self.cells.len()];
        for &cell in cells {
            if let Some(index) = self.search.index(cell) {
                cached[index] = None;
                body.clear_tangent(cell);
            }
        }
        (cached.iter_mut().flatten().zip(0..)).for_each(|(position, count)| *position = count);
        let mut positions = cached.iter();
        (self.cells).retain(|_| positions.next().is_some_and(Option::is_some));
        (self.search).renumber(cells, self.cells.iter().map(|cell| cell.history.cell));
        for index in self.windows.retain(&cached) {
            self.aim_window(index);
        }
        self.read_widths();
    }

    /// Whether a cell's crack is due to mature with no mature one to lead it. It must have softened twice as far then, so
    /// that of several young cracks side by side only the one that has won becomes mature.
    pub fn matures_alone(&self, index: usize) -> bool {
        let cohesion = self.cohesion(index);
        cohesion.matrix_traction(self.widths[index])
            < TRANSITION_RATIO * TRANSITION_RATIO * cohesion.strength
    }

    /// The cells that are so, those that are most open first.
    pub fn maturing_alone(&self) -> Vec<usize> {
        let mut ripe: Vec<usize> = (0..self.cells.len())
            .filter(|&index| self.matures_alone(index))
            .collect();
        let rank = |index: usize| {
            self.widths[index] * self.strains[index][0] * self.windows.list[index].size
        };
        ripe.sort_by(|&a, &b| rank(b).total_cmp(&rank(a)));
        ripe.iter()
            .map(|&index| self.cells[index].history.cell)
            .collect()
    }

    /// Whether a cell has a young crack that has lost some of its strength.
    pub fn has_softened(&self, cell: usize) -> bool {
        self.search
            .index(cell)
            .is_some_and(|index| self.cells[index].traction < self.cohesion(index).strength)
    }

    /// The mean stress of a young cell in the present state.
    pub fn present_stress(&self, cell: usize) -> Option<Voigt> {
        Some(self.cells[self.search.index(cell)?].response.stress())
    }

    /// The normal of a cell's crack, if it is young.
    pub fn normal(&self, cell: usize) -> Option<Point> {
        Some(self.cells[self.search.index(cell)?].response.frame.normal())
    }

    /// Whether a whole cell can crack, but has kept a fraction of its strength in a direction.
    pub fn holds_together(&self, cell: usize, direction: Point, fraction: f64) -> bool {
        let width = self.search.index(cell).map_or(0.0, |index| {
            let [xx, yy, xy] = self.cells[index].crack_tensor();
            dot([xx, yy, 0.5 * xy], dyad(direction, direction)) * self.windows.list[index].size
        });
        (self.domain.cohesion(cell))
            .is_some_and(|law| law.matrix_traction(width.max(0.0)) >= fraction * law.strength)
    }

    fn add(&mut self, body: &Body, history: History) {
        let cell = history.cell;
        self.search.add(cell);
        (self.windows).push(&self.domain, cell, |other| self.search.index(other));
        let strain = body.mean_strain(cell, &body.solution);
        (self.cells).push(Young::new(history, self.domain.elasticity(cell), strain));
    }

    fn cohesion(&self, index: usize) -> Cohesion<'_> {
        let history = &self.cells[index].history;
        (self
            .domain
            .cohesion(history.cell)
            .expect("a young cell can crack"))
        .weakened(history.weakened)
    }

    fn set_width(&mut self, index: usize, width: f64) {
        let (cell, window) = (&mut self.cells[index], &self.windows.list[index]);
        let cohesion = self.domain.cohesion(cell.history.cell);
        cell.set_width(
            width,
            cohesion
                .expect("a young cell can crack")
                .weakened(cell.history.weakened),
            [window.size, window.members.iter().map(|it| it.1).sum()],
        );
    }

    fn read_widths(&mut self) {
        self.strains.clear();
        (self.strains).extend(
            self.cells
                .iter()
                .map(|cell| [opening(cell.response.axes.crack_strain)]),
        );
        self.widths.clear();
        self.widths
            .extend(self.cells.iter().enumerate().map(|(index, cell)| {
                self.windows.width(index, &self.strains)[0].max(cell.history.width)
            }));
    }

    /// The greatest width of the crack at a cell up to the end of the last step.
    fn earlier_width(&self, index: usize) -> f64 {
        let history = &self.cells[index].history;
        if history.fresh {
            self.committed_width(index)
        } else {
            history.width
        }
    }

    /// What a cell's window measures from the crack strains of the last step.
    fn committed_width(&self, index: usize) -> f64 {
        let members = self.windows.list[index].members.iter();
        members
            .map(|&(other, weight)| weight * opening(self.cells[other].history.crack_strain))
            .sum()
    }

    fn aim_window(&mut self, index: usize) {
        (self.windows).aim(
            index,
            |other| self.cells[other].crack_tensor(),
            self.cells[index].strain,
            // A young cell whose crack has never opened would thin out the width of its neighbours, and so strengthen them.
            |other| self.cells[other].crack_tensor() != [0.0; 3],
        );
    }
}

/// The part of two crack strains that opens.
fn opening([first, second]: [f64; 2]) -> f64 {
    first.max(0.0) + second.max(0.0)
}

impl NonlinearTerm for YoungCracks {
    fn begin(&mut self, body: &Body) {
        self.keeps_wake_tangents = false;
        for index in 0..self.cells.len() {
            self.cells[index].anchor_law(false);
            self.set_width(index, self.cells[index].history.width);
            self.cells[index].forget_tangent();
        }
        self.update(body);
        (0..self.cells.len()).for_each(|index| self.aim_window(index));
        self.read_widths();
        (self.widths.iter_mut().zip(&self.cells))
            .for_each(|(width, cell)| *width = cell.history.width);
    }

    fn extrapolate(&mut self, repeat: f64) {
        for index in 0..self.cells.len() {
            let history = &self.cells[index].history;
            // The tangent of a law that rises needs no guess.
            let softens = self.cohesion(index).hardening(history.width) == 0.0;
            self.set_width(
                index,
                history.width + f64::from(softens) * repeat * history.growth,
            );
        }
    }

    fn update(&mut self, body: &Body) {
        for cell in &mut self.cells {
            cell.set_strain(body.mean_strain(cell.history.cell, &body.solution));
        }
    }

    fn part_count(&self) -> usize {
        self.cells.len()
    }

    fn add_forces(&mut self, part: usize, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        self.cells[part].add_forces(body, update, forces);
    }

    fn set_tangents(&mut self, body: &mut Body) {
        for cell in &mut self.cells {
            if !(self.keeps_wake_tangents && cell.has_tangent() && body.in_wake(cell.history.cell))
            {
                cell.set_tangent(body);
            }
        }
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        let cell = &mut self.cells[part];
        cell.set_search_direction(system.body.element(cell.history.cell), &system.direction);
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        self.cells[part].slope_correction(step_length)
    }

    fn advance(&mut self, part: usize, body: &Body, step_length: f64) {
        let cell = &mut self.cells[part];
        cell.advance(body.element(cell.history.cell), step_length);
    }

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        self.read_widths();
        for (index, (cell, &width)) in self.cells.iter().zip(&self.widths).enumerate() {
            let cohesion = self.cohesion(index);
            // A cell that joins an open crack takes over its strength; that is no softening of the crack.
            let own = self.strains[index][0] * self.windows.list[index].size;
            let joins = cell.history.fresh && own <= 0.5 * width;
            let earlier = if joins { width } else { cell.history.width };
            lag.add_strength(
                cohesion,
                [cell.strength_in_use(), cell::strength(cohesion, width)],
                [earlier, width],
                (self.strains[index][0] - opening(cell.history.crack_strain))
                    * self.windows.list[index].area
                    * self.domain.thickness(cell.history.cell),
            );
        }
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        for index in 0..self.cells.len() {
            self.cells[index].anchor_law(true);
            let cell = &self.cells[index];
            self.set_width(
                index,
                round.width(cell.width, self.widths[index], cell.history.width),
            );
            let cell = &mut self.cells[index];
            cell.set_strain(cell.strain);
        }
    }

    fn account(
        &self,
        body: &Body,
        before: &[f64],
        changed: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        for index in 0..self.cells.len() {
            self.add_work(
                body,
                before,
                index,
                changed(self.cells[index].history.cell),
                work,
            );
        }
    }

    fn commit(&mut self, body: &Body) {
        let works: Vec<f64> = (0..self.cells.len())
            .map(|index| self.cohesive_work(body, index).0.smooth)
            .collect();
        for ((cell, &width), work) in self.cells.iter_mut().zip(&self.widths).zip(works) {
            let element = body.element(cell.history.cell);
            cell.commit(element, &element.gather(&body.solution), width, work);
        }
    }

    fn stress(&self, _: &Body, cell: usize) -> Option<Voigt> {
        Some(self.cells[self.search.index(cell)?].history.stress)
    }
}
