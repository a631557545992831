//! The work of an increment, and whether it is too long, from the global unknowns alone. They tell that from the first rough
//! state on, so a try that will be refused need not be finished.

use crate::control::{ControlMode, Plan, Rules};
use crate::globals::Globals;
use crate::row::Response;
use crate::state::State;

/// An increment may dissipate this many times what it aims at.
const SLACK: f64 = 2.0;

/// One that does little work is short enough whatever it dissipates. Its work may be this many times its aim.
const WORK: f64 = 4.0;

/// A prescribed dissipation may take this fraction off the load. Beyond, the cracks are not followed on their way.
const FALL: f64 = 0.15;

/// A fall of this fraction of the peak is a snap. Dividing one cell of a sound mesh takes less.
const SNAP: f64 = 0.05;

/// The force of a rough state may yet move by this fraction of the peak, and what it has dissipated by this factor.
const ROUGH: [f64; 2] = [0.015, 1.5];

/// An increment on its way from a state.
#[derive(Clone, Copy)]
pub(crate) struct IncrementMonitor<'a> {
    pub rules: Rules<'a>,
    pub state: &'a State,
    pub plan: &'a Plan,
}

impl IncrementMonitor<'_> {
    /// The displacement and the force of each global unknown, at the start and in a trial.
    fn responses<'a>(
        &'a self,
        trial: Globals<'a>,
    ) -> impl Iterator<Item = (Response, Response)> + 'a {
        self.state.read(trial).pairs().zip(trial.pairs())
    }

    /// The work of the loads up to a trial, whatever its sign.
    fn work(&self, trial: Globals<'_>) -> f64 {
        let work = |(old, new): (Response, Response)| {
            (0.5 * (old.force + new.force) * (new.displacement - old.displacement)).abs()
        };
        self.responses(trial).map(work).sum()
    }

    /// The work that decides the load of that state. In a snap the loads do next to none.
    pub fn deciding_work(&self, trial: Globals<'_>) -> f64 {
        let dissipated = self.dissipated(trial);
        match self.plan.means {
            ControlMode::Dissipation => self.plan.change * self.state.work_scale,
            // Forces do most of their work on a large body far from its cracks, whose own work a lag must not swamp.
            _ if self.rules.by_force => self.work(trial).min(WORK * dissipated).max(dissipated),
            _ => self.work(trial).max(dissipated),
        }
    }

    /// About the elastic energy of that state.
    fn stored(&self, trial: Globals<'_>) -> f64 {
        (self.state.row.energy.elastic + self.state.locked_energy).abs() + self.work(trial)
    }

    /// What has been dissipated up to it, if the body unloads along its secant.
    fn dissipated(&self, trial: Globals<'_>) -> f64 {
        let pairs = self.responses(trial);
        pairs
            .map(|(old, new)| 0.5 * (old.force * new.displacement - new.force * old.displacement))
            .sum()
    }

    /// What a trial has dissipated, over what an increment aims to.
    pub fn dissipation_indicator(&self, trial: Globals<'_>) -> f64 {
        let work = self.work(trial);
        let aim = self.rules.numerics.increment * (self.state.work_scale + work);
        (self.dissipated(trial).min(work / WORK) / aim).max(0.0)
    }

    /// The first load's force at the start, where its slope would have taken it, and now. All count in the sense of
    /// that slope.
    fn forces(&self, trial: Globals<'_>) -> Option<[f64; 3]> {
        let (load, rise) = (
            self.rules.stage.lead()?,
            self.state.slope? * self.plan.change,
        );
        let new: Vec<Response> = self.responses(trial).map(|pair| pair.1).collect();
        let (old, new) = (
            self.state.row.loads[load].force,
            trial.response(load, &new).force,
        );
        Some([old, old + rise, new].map(|force| force * rise.signum()))
    }

    /// How far the force has fallen short of its slope, over its peak.
    pub fn shortfall(&self, trial: Globals<'_>) -> f64 {
        if self.rules.stage.lead().is_none() {
            // At a fixed displacement, forces fall by the fraction of the stored energy that is dissipated.
            return (self.dissipated(trial) / self.stored(trial)).max(0.0);
        }
        (self.forces(trial)).map_or(0.0, |[_, expected, new]| {
            (expected - new) / self.state.peak.max(new.abs())
        })
    }

    /// Whether it has fallen so far and so suddenly that the way there is unknown.
    pub fn has_snapped(&self, trial: Globals<'_>) -> bool {
        if self.rules.stage.lead().is_none() {
            return self.shortfall(trial) > SNAP;
        }
        (self.forces(trial))
            .is_some_and(|[old, expected, new]| old.min(expected) - new > SNAP * self.state.peak)
    }

    /// Whether the force may have passed a new peak within the increment, by a `margin`. It cannot have risen
    /// faster than it last did. Where it ends higher than it began, that peak would be only a limit point.
    fn may_hide_peak(&self, trial: Globals<'_>, margin: f64) -> bool {
        let numerics = self.rules.numerics;
        let Some([old, expected, new]) = self.forces(trial) else {
            // The force cannot fall by some fraction unless that fraction of the stored energy is dissipated.
            return self.dissipated(trial) > (numerics.peak + margin) * self.stored(trial);
        };
        let peak = self.state.peak.max(old.abs()).max(new.abs());
        let unseen = if new < old {
            numerics.peak
        } else {
            numerics.event
        };
        expected > (1.0 + unseen) * peak && expected - new > (unseen + margin) * peak
    }

    /// Whether a shorter increment should be taken. A `rough` state must leave no doubt.
    pub fn is_too_long(&self, trial: Globals<'_>, rough: bool) -> bool {
        if !self.plan.may_bracket {
            return false;
        }
        if self.plan.means == ControlMode::Dissipation {
            let factors = [self.state.loading.factor, trial.loading.factor];
            return (factors[0] - factors[1]) / factors[0] > FALL;
        }
        let (numerics, work) = (self.rules.numerics, self.work(trial));
        let [margin, slack] = if rough { ROUGH } else { [0.0, 1.0] };
        // The force may have fallen at the start of the increment or at its end.
        let unsure_work = 0.5 * self.shortfall(trial) * work;
        self.dissipation_indicator(trial) > slack * SLACK
            || unsure_work > slack * numerics.energy_gap * (self.state.work_scale + work)
            || (self.rules.stage.lead().is_some() && self.may_hide_peak(trial, margin))
    }
}
