//! Second order: the forces by which stresses act once their cell has turned.
//!
//! A cell's *virial* S is the sum of its normal stresses times its volume, with force times length for its bars. Turned by
//! a small ω it has the energy S ω²/2. In a column that is the work of the load on the shortening of its chord.

mod bowing;
mod drive;
mod virials;

use std::sync::Arc;

use crackel_laws::tensor::Voigt;
use crackel_stepping::InternalWork;
use serde::{Deserialize, Serialize};

use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::body::springs::{Row, value};
use crate::body::{Attachment, Body, Form, Tag};
use crate::domain::Domain;
use crate::system::BorderedSystem;

/// No structure that still stands has turned by this mean angle, and the theory would be off by several per cent.
const TOPPLED: f64 = 0.3;

/// The matrix keeps its virials until their effect is off by this fraction. Near buckling, five times that is left.
const STALE: f64 = 2e-3;

/// Cracks may lower the buckling load by this factor, so an error of the virials counts in full from there on.
const SOFTER: f64 = 20.0;

/// The bounds on the share of a change that a round takes. Under a gauge of sway, a change of the virials comes back
/// magnified by the sway over the eccentricity.
const RELAXATION_BOUNDS: [f64; 2] = [0.002, 1.5];

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct History {
    pub cell: usize,
    virial: f64,
    /// The virial that was in use, times the rotation.
    moment: f64,
    /// The change of the virial with the force of the stage, as its first solve has shown it.
    influence: f64,
}

#[derive(Debug)]
struct Turning {
    history: History,
    form: Form,
    row: Row,
    /// The virial in use, that of the present stresses, and that in the matrix.
    frozen: f64,
    due: f64,
    factorised: Option<f64>,
    /// The rotation at the last step, and now.
    earlier_rotation: f64,
    rotation: f64,
    /// The change of that along the last direction.
    change: f64,
    /// Its moment as that is counted among the forces out of balance.
    counted: [f64; 1],
}

#[derive(Debug)]
pub(super) struct SecondOrder {
    domain: Arc<Domain>,
    /// All cells in their order, or none without `second_order`.
    cells: Vec<Turning>,
    /// That of the body, when the cells were last fitted to it.
    revision: usize,
    /// Whether compression is left out of the matrix, which it has made indefinite.
    pub is_unstable: bool,
    /// The error of the last round, and the share of the change that was then taken.
    last_round: Option<[f64; 2]>,
    drive: Option<drive::Drive>,
}

impl Turning {
    fn new(body: &Body, history: History) -> Self {
        Self {
            history,
            form: body.form(history.cell),
            row: body.rotation_row(history.cell),
            frozen: history.virial,
            due: history.virial,
            factorised: None,
            earlier_rotation: 0.0,
            rotation: 0.0,
            change: 0.0,
            counted: [0.0],
        }
    }
}

impl SecondOrder {
    pub fn new(domain: Arc<Domain>) -> Self {
        Self {
            domain,
            cells: Vec::new(),
            revision: 0,
            is_unstable: false,
            last_round: None,
            drive: None,
        }
    }

    /// The cells that it needs watched from the start.
    pub fn cells_to_watch(&self) -> std::ops::Range<usize> {
        0..usize::from(self.domain.model.second_order) * self.domain.cell_count()
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|it| it.history).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        let at_rest = self.cells_to_watch().filter(|_| histories.is_empty());
        let at_rest = at_rest.map(|cell| History {
            cell,
            ..History::default()
        });
        self.cells = histories
            .iter()
            .copied()
            .chain(at_rest)
            .map(|it| Turning::new(body, it))
            .collect();
        self.revision = body.revision;
    }

    /// The virial of each cell in the last state that was evaluated, under `second_order`.
    pub fn virials(&self) -> Vec<f64> {
        self.cells.iter().map(|it| it.due).collect()
    }

    /// The sum of something of each cell, times the square of its rotation.
    fn turned(&self, virial: impl Fn(&Turning) -> f64) -> f64 {
        self.cells
            .iter()
            .map(|it| virial(it) * it.rotation * it.rotation)
            .sum()
    }

    fn mean_rotation(&self) -> f64 {
        let whole: f64 = self.cells.iter().map(|it| it.frozen.abs()).sum();
        if whole > 0.0 {
            (self.turned(|it| it.frozen.abs()) / whole).sqrt()
        } else {
            0.0
        }
    }

    pub fn has_toppled(&self) -> bool {
        self.mean_rotation() >= TOPPLED
    }

    /// About the error of the deflections if the virials are off by some amounts.
    fn error(&self, excess: impl Fn(&Turning) -> f64) -> f64 {
        let whole = self.turned(|it| it.due.abs());
        if whole == 0.0 {
            return 0.0;
        }
        let sum = |value: fn(f64) -> f64| self.cells.iter().map(|it| value(it.due)).sum::<f64>();
        // Twice the strain energy is at least this.
        let energy = sum(f64::abs).powi(2) / self.domain.stiffness;
        let effect = (-sum(|it| it) / self.domain.rough_buckling_virial())
            .max(self.turned(|it| it.due).abs() / energy);
        self.turned(excess).abs() / whole * (SOFTER * effect).min(1.0)
    }
}

impl NonlinearTerm for SecondOrder {
    fn begin(&mut self, body: &Body) {
        (self.is_unstable, self.last_round, self.drive) = (false, None, None);
        for cell in &mut self.cells {
            (cell.frozen, cell.due, cell.factorised) =
                (cell.history.virial, cell.history.virial, None);
        }
        self.update(body);
        (self.cells.iter_mut()).for_each(|it| it.earlier_rotation = it.rotation);
    }

    fn extrapolate(&mut self, _: f64) {}

    fn update(&mut self, body: &Body) {
        let has_changed = std::mem::replace(&mut self.revision, body.revision) != body.revision;
        for it in &mut self.cells {
            let cell = it.history.cell;
            if has_changed && it.form != body.form(cell) {
                (it.form, it.row, it.factorised) = (body.form(cell), body.rotation_row(cell), None);
            }
            it.rotation = value(&it.row, &body.solution);
        }
    }

    fn part_count(&self) -> usize {
        self.cells.len()
    }

    fn add_forces(&mut self, part: usize, _: &Body, update: ForceUpdate, forces: &mut [f64]) {
        let cell = &mut self.cells[part];
        let [moment] = update.take(&mut cell.counted, [cell.frozen * cell.rotation]);
        (cell.row.iter())
            .for_each(|&(unknown, weight)| forces[unknown as usize] += moment * weight);
    }

    fn set_tangents(&mut self, body: &mut Body) {
        let least = if self.is_unstable {
            0.0
        } else {
            f64::NEG_INFINITY
        };
        let is_stale =
            self.error(|it| it.factorised.map_or(0.0, |old| old - it.frozen.max(least))) > STALE;
        for cell in self
            .cells
            .iter_mut()
            .filter(|it| is_stale || it.factorised.is_none_or(|old| old < least))
        {
            let virial = *cell.factorised.insert(cell.frozen.max(least));
            let products = cell
                .row
                .iter()
                .flat_map(|a| cell.row.iter().map(|b| virial * a.1 * b.1));
            let attachment = Attachment {
                unknowns: cell.row.iter().map(|term| term.0).collect(),
                matrix: products.collect(),
                linear: false,
            };
            body.attach(cell.history.cell, Tag::SecondOrder, Some(attachment));
        }
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        let cell = &mut self.cells[part];
        cell.change = value(&cell.row, &system.direction);
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        let cell = &self.cells[part];
        step_length * (cell.frozen - cell.factorised.unwrap_or(0.0)) * cell.change * cell.change
    }

    /// Under second order all terms are updated anew after each step instead.
    fn advance(&mut self, _: usize, _: &Body, _: f64) {}

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        lag.virials = self.error(|it| it.frozen - it.due).max(self.bowing_error());
        if self.has_toppled() {
            lag.widest = f64::INFINITY;
        }
    }

    fn update_frozen_state(&mut self, _: StaggeredIteration) {
        self.learn_influences();
        // The secant method, on the one sum that matters.
        let error = self.turned(|it| it.due - it.frozen) / self.turned(|it| it.due.abs());
        let share = match self.last_round {
            _ if self.follows_force() => 1.0,
            Some([last, share]) if error / last < 1.0 => share * last / (last - error),
            Some([_, share]) => (2.0 * share).min(1.0),
            None => 1.0,
        };
        let share = share.clamp(RELAXATION_BOUNDS[0], RELAXATION_BOUNDS[1]);
        self.last_round = error.is_normal().then_some([error, share]);
        (self.cells.iter_mut()).for_each(|it| it.frozen += share * (it.due - it.frozen));
        if let Some(drive) = &mut self.drive {
            drive.frozen_force = drive.force;
        }
    }

    fn account(
        &self,
        _: &Body,
        before: &[f64],
        _: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        for cell in &self.cells {
            let moment = cell.frozen * cell.rotation;
            work.product += moment * cell.rotation;
            work.second_order -=
                0.5 * (cell.history.moment + moment) * (cell.rotation - value(&cell.row, before));
        }
    }

    fn commit(&mut self, _: &Body) {
        self.learn_influences();
        for cell in &mut self.cells {
            cell.history = History {
                cell: cell.history.cell,
                virial: cell.due,
                influence: cell.history.influence,
                moment: cell.frozen * cell.rotation,
            };
        }
    }

    fn stress(&self, _: &Body, _: usize) -> Option<Voigt> {
        None
    }
}
