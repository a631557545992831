//! Whether a solved increment was short enough: for the energy account, for the peak, and for the curve.

use crate::account::after_jump;
use crate::control::{ControlMode, Plan};
use crate::discretisation::{Discretisation, Failure};
use crate::row::{Response, Row};
use crate::stepper::{Increment, Stepper};
use crate::work::InternalWork;

/// Energy released at once counts as a jump from this fraction of the external work on;
/// less comes from the sudden cracking of single cells.
const JUMP: f64 = 0.02;

/// An increment whose cracks took less than this fraction of the dissipation that was prescribed has only unloaded.
const UNLOADING: f64 = 0.2;

/// An adaptive step aims to turn the curve so little that the peak is missed by less than this fraction of it.
const BEND: f64 = 0.004;

impl<D: Discretisation> Stepper<D> {
    /// Refuses an increment that should be shorter. One that cannot be gets the account of a jump.
    pub(crate) fn judge(
        &self,
        mut increment: Increment,
        cracks: &InternalWork,
    ) -> Result<Increment, Failure> {
        let Increment { plan, row, .. } = &mut increment;
        let (old, new, controller) = (self.state.row.energy, row.energy, &self.state.controller);
        // Unloading meets the equation of the dissipation too, if cracks shut or bars have yielded.
        let unloads = row.factor.abs() < self.state.loading.factor.abs()
            && new.fracture + new.stabilisation - old.fracture - old.stabilisation
                <= UNLOADING * plan.change * self.state.work_scale;
        if plan.means == ControlMode::Dissipation && unloads {
            return Err(Failure::Diverged);
        }
        let bends = self.follows_curve(plan) && plan.may_shorten && self.bend(row) > 4.0 * BEND;
        if bends
            || self
                .monitor(plan)
                .is_too_long(self.structure.globals(), false)
        {
            return Err(Failure::TooLong);
        }

        let (work, tolerance) = (self.work_scale(row), self.rules().numerics.energy_gap);
        let own_work = (new.external - old.external).abs();
        // A gap that older increments left is not this one's to close.
        let allowed = old.gap().abs() + tolerance * (0.1 * own_work + 0.002 * work);
        let unexplained = new.gap().abs() > allowed.max(tolerance * work)
            || (new.stabilisation - old.stabilisation).abs() > JUMP * work;
        // Cells that are divided in a snap seem to take all that it sets free.
        let snaps = cracks.transition_energy > 0.0
            && self.monitor(plan).has_snapped(self.structure.globals());
        if !(unexplained || snaps) {
            return Ok(increment);
        }
        // Dividing a cell changes the energy at once, however short the increment. A small such change is booked as stabilisation.
        let left = new.gap() - old.gap();
        if !snaps
            && self.structure.has_divided()
            && left.abs() < tolerance * work
            && (new.stabilisation - old.stabilisation).abs() <= JUMP * work
        {
            row.energy.stabilisation += left;
            return Ok(increment);
        }
        // The rules of integration err by a fraction of the increment's own work. Beyond that, energy was set free.
        // A snap under forces does much work however short the increment. No snap lacks energy, unless it divides cells.
        let is_rough = own_work > JUMP * work && (plan.may_bracket || !self.rules().by_force);
        let lacks_energy = left < 0.0 && !self.structure.has_divided();
        if unexplained
            && plan.may_halve
            && (is_rough || lacks_energy || plan.means == ControlMode::Dissipation)
        {
            return Err(Failure::TooLong);
        }
        for (&load, water_in_jump) in &cracks.water_in_jump {
            row.loads[load].work += water_in_jump;
            row.energy.external += water_in_jump;
        }
        row.energy = after_jump(old, row.energy, cracks);
        row.jump = row.energy.released - old.released > JUMP * work;
        if row.jump && controller.may_take_fallback(self.stage(), plan, self.state.loading.factor) {
            return Err(if plan.may_bracket {
                Failure::TooLong
            } else {
                Failure::Snapped
            });
        }
        Ok(increment)
    }

    /// The length of a solved increment over the one that it should have had.
    pub(crate) fn error_indicator(&self, plan: &Plan, row: &Row) -> f64 {
        let bend = if self.follows_curve(plan) {
            (self.bend(row) / BEND).sqrt()
        } else {
            0.0
        };
        if self.rules().is_published {
            return bend;
        }
        bend.max(
            self.monitor(plan)
                .dissipation_indicator(self.structure.globals()),
        )
    }

    /// How steeply a held load may snap back. It is zero unless the curve last did, and then half way from that slope to the secant's, which counts as one.
    pub(crate) fn steepness(&self) -> f64 {
        let Response {
            displacement,
            force,
            ..
        } = self.state.row.of_lead(self.stage());
        let [stretch, rise] = [
            self.state.trend[0] / displacement,
            self.state.trend[1] / force,
        ];
        if stretch < 0.0 && rise < 0.0 {
            0.5 * (1.0 + (stretch / rise).min(0.99))
        } else {
            0.0
        }
    }

    fn follows_curve(&self, plan: &Plan) -> bool {
        self.rules().adapts() || plan.means != ControlMode::Schedule
    }

    /// The change of the stage's first load on the way to a row.
    pub(crate) fn trend(&self, row: &Row) -> [f64; 2] {
        let [old, new] = [&self.state.row, row].map(|row| row.of_lead(self.stage()));
        [new.displacement - old.displacement, new.force - old.force]
    }

    /// How far a row lies off the line of the last increment, on axes scaled by the present displacement and the peak.
    fn bend(&self, row: &Row) -> f64 {
        let Response {
            displacement,
            force,
            ..
        } = row.of_lead(self.stage());
        let [old, new] = [self.state.trend, self.trend(row)]
            .map(|[x, y]| [x / displacement.abs(), y / self.state.peak.max(force.abs())]);
        let bend = 0.25 * (old[0] * new[1] - old[1] * new[0]).abs()
            / (old[0] * old[0] + old[1] * old[1]).sqrt();
        if bend.is_finite() { bend } else { 0.0 }
    }
}
