//! Whether a solved increment was short enough: for the energy account, for the peak, and for the curve.

use super::Analysis;
use super::account::after_jump;
use super::control::Plan;
use super::increment::Increment;
use super::state::State;
use crate::balance::{Balance, Failure};
use crate::cracking::{CrackWork, Outcome, SNAP};
use crate::tensor::{cross, norm};
use crate::{Response, Step};

/// The gap in the energy account, over the external work, at which increments are shortened.
/// It is half of the 1 % that the account should close within.
const ENERGY_GAP: f64 = 0.005;

/// Energy released at once counts as a jump from this part of the external work on;
/// less is the popping of single elements.
const JUMP: f64 = 0.02;

/// An adaptive step aims to turn the curve so little that the peak is missed by less than this part of it.
const BEND: f64 = 0.004;

/// The part of the peak that may lie unseen within an increment. Half as much again may lie between the rows of the
/// curve, which keeps the sum within 1 %.
const UNSEEN: f64 = 0.006;

/// The loss of traction, over the strength, that an increment should aim at: half of what counts as a snap.
const SOFTENING: f64 = 0.5 * SNAP;

/// A snap that dissipates less than this part of all before it is one crack's among many, and is not bracketed.
const LOCAL: f64 = 0.05;

/// A force this part below the peak so far is well clear of it: one increment's scatter is far less.
const CLEAR: f64 = 0.05;

/// A body that breaks does so by a few cracks, which relieve the rest. Where more than these start in one increment,
/// none of them has.
const DIFFUSE: usize = 30;

impl State {
    /// Whether the way to a body's present state has dissipated much.
    pub fn is_changed_much_by(&self, balance: &Balance) -> bool {
        let earlier = self.solution[balance.body.boundary().first..]
            .iter()
            .zip(&self.conjugates);
        let pairs = earlier.zip(balance.values().iter().zip(balance.conjugates()));
        let dissipated: f64 = pairs
            .map(|((u0, f0), (u, f))| 0.5 * (f0 * u - f * u0))
            .sum();
        dissipated > LOCAL * self.row.energy.fracture
    }
}

impl Analysis {
    /// Refuses an increment that should be shorter. One that cannot be gets the account of a jump.
    pub(super) fn judge(
        &self,
        mut increment: Increment,
        cracks: &CrackWork,
    ) -> Result<Increment, Failure> {
        let Increment { plan, row, outcome } = &mut increment;
        let (old, new, controller) = (self.state.row.energy, row.energy, &self.state.controller);
        let work = self.work_scale(row);
        // Pressing a crack shut meets the equation of the dissipation too, but dissipates nothing.
        let unloads = row.factor.abs() < self.state.loading.factor.abs()
            && new.fracture <= old.fracture
            && new.stabilisation <= old.stabilisation;
        if plan.by_dissipation && unloads {
            return Err(Failure::Diverged);
        }
        // A gap that older increments left is not this one's to close.
        let allowed = old.gap().abs()
            + ENERGY_GAP * (0.1 * (new.external - old.external).abs() + 0.002 * work);
        let mut unexplained = new.gap().abs() > allowed.max(ENERGY_GAP * work)
            || (new.stabilisation - old.stabilisation).abs() > JUMP * work;
        let snapped = outcome.softening > SNAP;
        // A cell that is divided pops, however short the increment. What a small pop leaves unexplained is its price.
        let left = new.gap() - old.gap();
        if unexplained
            && !snapped
            && self.engine.has_divided()
            && left.abs() < ENERGY_GAP * work
            && (new.stabilisation - old.stabilisation).abs() <= JUMP * work
        {
            row.energy.stabilisation += left;
            unexplained = false;
        }

        if unexplained
            && if snapped {
                self.brackets_snaps(plan)
            } else {
                plan.may_shorten
            }
        {
            return Err(Failure::TooLong);
        }
        if unexplained || snapped {
            for (&load, inrush) in &cracks.inrush {
                row.loads[load].work += inrush;
                row.energy.external += inrush;
            }
            row.energy = after_jump(old, row.energy, cracks);
            row.jump = row.energy.released - old.released > JUMP * work;
        }
        if row.jump && controller.may_take_detour(self.stage(), self.state.loading.factor) {
            return Err(if plan.may_bracket {
                Failure::TooLong
            } else {
                Failure::Snapped
            });
        }
        // A body under uniform stress peaks as it first cracks, and may then turn straight back, which is no bend.
        let sudden_onset =
            old.fracture == 0.0 && outcome.softening > 0.0 && new.fracture > BEND * work;
        let too_long = if self.adapts() {
            plan.may_shorten && (sudden_onset || self.bend(row) > 4.0 * BEND)
        } else {
            plan.may_bracket && self.may_hide_peak(&increment)
        };
        if too_long {
            Err(Failure::TooLong)
        } else {
            Ok(increment)
        }
    }

    /// Whether a snap in an increment is worth finding closely. Bars outlast many, and one that comes well below the
    /// peak so far changes no figure.
    pub(super) fn brackets_snaps(&self, plan: &Plan) -> bool {
        let reach = |slope: f64| self.force_of(&self.state.row) + (slope * plan.change).abs();
        let is_low = !self.specimen.model.bars.is_empty()
            && !self.adapts()
            && self
                .state
                .slope
                .is_some_and(|slope| reach(slope) < (1.0 - CLEAR) * self.state.peak);
        plan.may_bracket && !is_low
    }

    /// Whether the force may have passed through a new peak inside an increment. It cannot have risen faster
    /// than it last did, and where nothing sudden happened its curve is near a parabola.
    fn may_hide_peak(&self, Increment { plan, row, outcome }: &Increment) -> bool {
        let [old, new] = [&self.state.row, row].map(|row| row.loads[self.stage().loads[0]].force);
        let peak = self.state.peak.max(old.abs()).max(new.abs());
        let [before, after] = [self.state.row.energy, row.energy];
        let dissipated = after.fracture - before.fracture;
        // Cells that crack together have no earlier traction to lose. But the force cannot fall by some part
        // without at least that part of the stored energy going into cracks.
        let cracks = outcome.softening > 0.0 || dissipated > UNSEEN * after.elastic;
        let Some(slope) = self.state.slope else {
            return cracks && dissipated > UNSEEN * (after.external - before.external);
        };
        let rise = slope * plan.change;
        let (sense, sudden) = (
            rise.signum(),
            outcome.softening > SNAP || outcome.started > 0,
        );
        let [old, new, rise] = [old, new, rise].map(|force| sense * force);
        let shortfall = old + rise - new;
        // Where bars, or the rest of the body, take over what new cracks shed, a force that is still rising will go on.
        let is_shared = !self.specimen.model.bars.is_empty() || outcome.started > DIFFUSE;
        if is_shared && shortfall < 0.5 * rise {
            return false;
        }
        let highest = if sudden {
            old + rise
        } else if shortfall > 0.5 * rise {
            old + rise * rise / (4.0 * shortfall)
        } else {
            new
        };
        cracks && highest > (1.0 + UNSEEN) * peak
    }

    fn force_of(&self, row: &Step) -> f64 {
        row.loads[self.stage().loads[0]].force.abs()
    }

    /// Whether a row is too far below a peak to stand for it.
    fn misses(&self, row: &Step, peak: &Step) -> bool {
        self.force_of(peak) > (1.0 + 0.5 * UNSEEN) * self.force_of(row)
    }

    /// Whether the present state is a peak that the curve so far misses, given the row that follows it.
    pub(super) fn leaves_unreported_peak(&self, next: &Step) -> bool {
        let (present, rows) = (&self.state.row, self.steps.iter().rev());
        let mut rows = rows.take_while(|row| row.stage == self.state.controller.stage);
        self.force_of(present) >= self.state.peak
            && self.force_of(next) < self.force_of(present)
            && rows.all(|row| self.misses(row, present))
    }

    /// Whether the present state misses a peak too.
    pub(super) fn falls_short_of(&self, peak: &Step) -> bool {
        self.misses(&self.state.row, peak)
    }

    /// One for an increment as eventful as one should be.
    pub(super) fn roughness(&self, row: &Step, outcome: Outcome) -> f64 {
        let softening = outcome.softening / SOFTENING;
        if self.adapts() {
            return softening.max((self.bend(row) / BEND).sqrt());
        }
        let growth = row.energy.fracture / self.state.row.energy.fracture - 1.0;
        softening.min(growth / (0.5 * LOCAL)).max(0.0)
    }

    /// Zero unless the curve was last snapping back, and then half way from its slope to the secant's, which is one.
    pub(super) fn steepness(&self) -> f64 {
        let Response {
            displacement,
            force,
            ..
        } = self.state.row.loads[self.stage().loads[0]];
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

    fn adapts(&self) -> bool {
        self.stage().adaptive || self.state.controller.follows_dissipation(self.stage())
    }

    /// The change of the stage's first load on the way to a row.
    pub(super) fn trend(&self, row: &Step) -> [f64; 2] {
        let [old, new] = [&self.state.row, row].map(|row| row.loads[self.stage().loads[0]]);
        [new.displacement - old.displacement, new.force - old.force]
    }

    /// How far a row lies off the line of the last increment, on axes scaled by the present displacement and the peak.
    fn bend(&self, row: &Step) -> f64 {
        let Response {
            displacement,
            force,
            ..
        } = row.loads[self.stage().loads[0]];
        let [old, new] = [self.state.trend, self.trend(row)]
            .map(|[x, y]| [x / displacement.abs(), y / self.state.peak.max(force.abs())]);
        let bend = 0.25 * cross(old, new).abs() / norm(old);
        if bend.is_finite() { bend } else { 0.0 }
    }
}
