//! The hoops of a body of revolution: their radial cracks, and their crushing.
//!
//! Radial cracks cross the whole section, so they are smeared. Their strain times their spacing is their width. The hoop
//! strain follows the radial displacement, and cannot gather in single cells. So they dissipate Gf on any mesh.

mod point;

use std::collections::BTreeMap;
use std::sync::Arc;

use crackel_laws::crushing::ONSET;
use crackel_laws::tensor::Voigt;
use crackel_stepping::InternalWork;

use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::body::Body;
use crate::domain::Domain;
use crate::system::BorderedSystem;
pub(super) use point::History;
use point::HoopPoint;

/// When one hoop leaves the linear range, all beyond this fraction of it are watched, which spares each a round of its own.
const NEARLY: f64 = 0.7;

/// One point for each watched cell, in the order of the layout.
#[derive(Debug)]
pub(super) struct Hoops {
    domain: Arc<Domain>,
    points: Vec<HoopPoint>,
    /// The position of each among them.
    index: BTreeMap<usize, usize>,
    /// Whether the spread of crushing stays as it is for now.
    holds_spread: bool,
}

impl Hoops {
    pub fn new(domain: Arc<Domain>) -> Self {
        Self {
            domain,
            points: Vec::new(),
            index: BTreeMap::new(),
            holds_spread: false,
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.points.iter().map(|it| it.history).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.points = histories
            .iter()
            .map(|&it| HoopPoint::new(body, it))
            .collect();
        self.index = histories.iter().map(|it| it.cell).zip(0..).collect();
    }

    /// Takes up the cells that have come to be watched.
    fn take_up(&mut self, body: &Body) {
        let fresh = body.layout.watched.iter().skip(self.points.len());
        for &cell in fresh.take_while(|_| self.domain.model.is_axisymmetric()) {
            let mut history = History::default();
            history.cell = cell;
            let mut point = HoopPoint::new(body, history);
            point.is_fresh = true;
            self.index.insert(cell, self.points.len());
            self.points.push(point);
        }
    }

    fn get(&self, cell: usize) -> Option<&HoopPoint> {
        self.points.get(*self.index.get(&cell)?)
    }

    /// The present hoop stress of any cell, which is zero in a plane body.
    pub fn stress_in(&self, body: &Body, cell: usize) -> f64 {
        match (self.get(cell), body.hoop(cell)) {
            (Some(point), _) => point.response.stress,
            (None, Some(hoop)) => hoop.elasticity.gap * body.hoop_strains(cell, &body.solution)[1],
            (None, None) => 0.0,
        }
    }

    /// The width of a cell's radial cracks at the last step.
    pub fn width(&self, cell: usize) -> f64 {
        self.domain
            .radial_spacings
            .get(cell)
            .map_or(0.0, |spacing| spacing * self.crack_strain(cell))
    }

    pub fn crack_strain(&self, cell: usize) -> f64 {
        self.get(cell).map_or(0.0, |it| it.history.crack_strain)
    }

    /// The fraction of the tensile strength in the plane that the compression of a cell's hoop takes, by Kupfer.
    pub fn weakening(&self, body: &Body, cell: usize) -> f64 {
        let law = body.hoop(cell).and_then(|_| self.domain.crushing(cell));
        law.map_or(0.0, |law| law.weakening_under(-self.stress_in(body, cell)))
    }

    /// The greatest shortening of a cell's hoop so far, over that at its peak.
    pub fn extent(&self, cell: usize) -> f64 {
        self.get(cell).map_or(0.0, HoopPoint::extent)
    }

    /// Those of some cells that are not watched and should be, if the hoop of any has left the linear range.
    pub fn overstressed(&self, body: &Body, cells: impl Iterator<Item = usize>) -> Vec<usize> {
        let load = |cell: usize| {
            let stress = self.stress_in(body, cell);
            let limit = match stress > 0.0 {
                true => self.domain.cohesion(cell)?.strength,
                false => -ONSET * self.domain.crushing(cell)?.strength,
            };
            Some((cell, stress / limit)).filter(|it| it.1 > NEARLY)
        };
        let loads: Vec<_> = cells
            .take_while(|_| self.domain.model.is_axisymmetric())
            .filter_map(load)
            .collect();
        let is_due = loads.iter().any(|it| it.1 > 1.0);
        loads
            .into_iter()
            .filter(|_| is_due)
            .map(|it| it.0)
            .collect()
    }

    /// Notes how far crushing in the plane has spread each cell by now.
    pub fn spread_by(&mut self, spread: impl Fn(usize) -> f64) {
        (self.points.iter_mut()).for_each(|it| {
            it.due_spread = if self.holds_spread {
                it.spread
            } else {
                spread(it.history.cell)
            }
        });
    }

    /// Makes the present state the history, under the lesser and the greater compression in the plane of each cell.
    pub fn commit_under(&mut self, compressions: impl Fn(usize) -> [f64; 2]) {
        (self.points.iter_mut())
            .for_each(|it| it.commit(&self.domain, compressions(it.history.cell)));
    }
}

impl NonlinearTerm for Hoops {
    fn begin(&mut self, body: &Body) {
        self.holds_spread = false;
        self.points.iter_mut().for_each(|it| it.begin(body));
        self.take_up(body);
    }

    fn extrapolate(&mut self, repeat: f64) {
        (self.points.iter_mut()).for_each(|it| it.extrapolate(&self.domain, repeat));
    }

    fn update(&mut self, body: &Body) {
        self.take_up(body);
        (self.points.iter_mut())
            .for_each(|it| it.set_gap(body.hoop_strains(it.history.cell, &body.solution)[1]));
    }

    fn part_count(&self) -> usize {
        self.points.len()
    }

    fn add_forces(&mut self, part: usize, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        let point = &mut self.points[part];
        let correction = point.take_correction(update);
        if correction != 0.0 {
            body.add_gap_forces(point.history.cell, correction, forces);
        }
    }

    fn set_tangents(&mut self, body: &mut Body) {
        for point in &mut self.points {
            if let Some(tangent) = point.renew_tangent() {
                body.set_gap_tangent(point.history.cell, tangent);
            }
        }
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        let point = &mut self.points[part];
        point.change = (system
            .body
            .hoop_strains(point.history.cell, &system.direction))[1];
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        self.points[part].slope_correction(step_length)
    }

    fn advance(&mut self, part: usize, _: &Body, step_length: f64) {
        self.points[part].advance(step_length);
    }

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        (self.points.iter()).for_each(|it| it.add_law_residual(&self.domain, lag));
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        self.holds_spread = !round.follows_confinement();
        (self.points.iter_mut()).for_each(|it| it.update_frozen_state(&self.domain, round));
    }

    fn account(
        &self,
        body: &Body,
        before: &[f64],
        _: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        for point in &self.points {
            let cell = point.history.cell;
            let earlier = match body.hoop(cell).filter(|_| point.is_fresh) {
                Some(hoop) => hoop.elasticity.gap * body.hoop_strains(cell, before)[1],
                None => point.history.stress,
            };
            point.add_work(&self.domain, earlier, work);
        }
    }

    /// It needs the stresses in the plane, and so has been done by [`Hoops::commit_under`].
    fn commit(&mut self, _: &Body) {}

    fn stress(&self, _: &Body, _: usize) -> Option<Voigt> {
        None
    }
}
