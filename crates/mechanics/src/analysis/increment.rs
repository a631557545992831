//! The step loop: increments are tried, judged, and shortened or accepted.

use super::Analysis;
use super::control::{Plan, Start};
use super::engine::Earlier;
use super::state::State;
use crate::balance::Failure;
use crate::cracking::{Attempt, CrackWork, Outcome};
use crate::tensor::{cross, norm};
use crate::{Action, Control, Drive, Energy, Response, Scheme, Stage, Step, Stop};

/// The gap in the energy account, over the external work, at which increments are shortened.
/// It is half of the 1 % that the account should close within.
const ENERGY_GAP: f64 = 0.005;

/// Energy released at once counts as a jump from this part of the external work on;
/// less is the popping of single elements.
const JUMP: f64 = 0.02;

/// An adaptive step aims to turn the curve so little that the peak is missed by less than this part of it.
const BEND: f64 = 0.004;

/// The loss of traction, over the strength, that an increment should aim at.
const SOFTENING: f64 = 0.18;

/// A specimen that carries less than this part of its peak is broken, which ends arc-length control of forces.
const BROKEN: f64 = 0.01;

/// A stage that needs this many times its nominal steps, and a thousand more, is not going to end.
const PATIENCE: usize = 50;

/// The account after an increment whose path is unknown. The faces take what a straight path would give
/// them, as far as there is energy for it. What is then left over was released.
fn after_jump(old: Energy, smooth: Energy, cracks: &CrackWork) -> Energy {
    let mut energy = Energy {
        fracture: old.fracture + cracks.fracture.least,
        stabilisation: old.stabilisation + cracks.stabilisation.least,
        ..smooth
    };
    let spare = (energy.gap() - old.gap()).max(0.0);
    let faces = spare.min(cracks.fracture.smooth - cracks.fracture.least);
    energy.fracture += faces;
    energy.released += spare - faces;
    energy
}

impl Analysis {
    fn stage(&self) -> &Stage {
        &self.specimen.model.stages[self.state.controller.stage]
    }

    /// Takes increments until one is to be reported. `reported` gets the state that the first one replaces.
    pub(super) fn take_step(&mut self, reported: &mut Option<State>) -> Result<(), Stop> {
        let (step, controller) = (self.steps.len(), self.state.controller.clone());
        let stop = |reason: String| Stop::NoEquilibrium { step, reason };
        if controller.finished {
            *reported = Some(self.state.clone());
            self.begin_next_stage()
                .map_err(|error| stop(error.message))?;
        }
        let specimen = self.specimen.clone();
        let stage = &specimen.model.stages[self.state.controller.stage];
        if self
            .steps
            .iter()
            .rev()
            .take_while(|row| row.stage == self.state.controller.stage)
            .count()
            > PATIENCE * stage.steps + 1000
        {
            return Err(stop(
                "the stage takes far more steps than planned; give it a stop rule".into(),
            ));
        }
        let (iterations, mut moved) = (self.balance.iterations, false);
        loop {
            let mut plan = self.state.controller.plan(stage, &self.start());
            if moved
                && !plan.may_shorten
                && self.state.row.energy.released == self.steps[step - 1].energy.released
            {
                // A jump may follow, so report the state at its brink.
                break;
            }
            let mut result = self.attempt(&plan);
            let ending = result
                .as_ref()
                .ok()
                .and_then(|(row, _)| self.state.controller.plan_ending(stage, &plan, row.factor));
            if let Some(ending) = ending {
                self.restore();
                plan = ending;
                result = self.attempt(&plan);
            }
            match result {
                Ok((row, outcome)) => {
                    let replaced = self.accept(&plan, row, outcome);
                    reported.get_or_insert_with(|| State {
                        controller: controller.clone(),
                        ..replaced
                    });
                    moved = true;
                    if plan.ends_step || self.state.row.jump || self.state.controller.finished {
                        break;
                    }
                }
                Err(failure) => {
                    self.restore();
                    let may_retry = failure != Failure::Interrupted
                        && specimen.model.method.scheme == Scheme::Stabilised;
                    if may_retry && self.state.controller.shorten(stage, &plan) {
                        continue;
                    }
                    if moved && failure != Failure::Interrupted {
                        // Keep what converged; the next call fails at once.
                        break;
                    }
                    if reported.is_none() {
                        self.state.controller = controller;
                    }
                    return Err(if failure == Failure::Interrupted {
                        Stop::Interrupted
                    } else {
                        stop(self.explain(failure))
                    });
                }
            }
        }
        self.state.row.iterations = self.balance.iterations - iterations;
        Ok(())
    }

    fn start(&self) -> Start<'_> {
        let boundary = self.balance.body.boundary();
        Start {
            boundary,
            factor: self.state.loading.factor,
            values: &self.state.solution[boundary.first..],
            conjugates: &self.state.conjugates,
            work: self.state.work_scale,
        }
    }

    /// Solves an increment and draws up its row, but leaves the state as it is.
    fn attempt(&mut self, plan: &Plan) -> Result<(Step, Outcome), Failure> {
        let state = &self.state;
        let stabilised = self.specimen.model.method.scheme == Scheme::Stabilised;
        let attempt = Attempt {
            target: plan.target.clone(),
            may_shorten: plan.may_shorten,
            force_scale: state.force_scale,
            interrupt: &self.interrupt,
        };
        let earlier = Earlier {
            solution: &state.earlier_solution,
            factor: state.earlier_factor,
            part: plan.resemblance,
        };
        let outcome = self.engine.equilibrate(
            &mut self.balance,
            &attempt,
            &state.solution,
            (earlier.part > 0.0).then_some(earlier),
        )?;
        let cracks = self
            .engine
            .account(&self.balance.body, &self.state.solution);
        let mut row = self.row(outcome, &cracks);
        if !stabilised {
            return Ok((row, outcome));
        }
        let (old, new) = (self.state.row.energy, row.energy);
        let work = self.state.work_scale.max(new.external);
        // Pressing a crack shut meets the equation of the arc length too, but dissipates nothing.
        if self.stage().control == Control::ArcLength
            && row.factor < self.state.loading.factor
            && new.fracture <= old.fracture
        {
            return Err(Failure::Diverged);
        }
        // A gap that older increments left is not this one's to close.
        let allowed = old.gap().abs()
            + ENERGY_GAP * (0.1 * (new.external - old.external).abs() + 0.002 * work);
        let abrupt = new.gap().abs() > allowed.max(ENERGY_GAP * work)
            || new.stabilisation - old.stabilisation > JUMP * work
            || outcome.softening > 2.0 * SOFTENING;
        if abrupt {
            if plan.may_shorten {
                return Err(Failure::TooLong);
            }
            row.energy = after_jump(old, new, &cracks);
            row.jump = row.energy.released - old.released > JUMP * work;
        }
        // A body under uniform stress peaks as it first cracks, and may then turn straight back, which is no bend.
        let sudden_onset =
            old.fracture == 0.0 && outcome.softening > 0.0 && new.fracture > BEND * work;
        if plan.may_shorten && self.adapts() && (sudden_onset || self.bend(&row) > 4.0 * BEND) {
            return Err(Failure::TooLong);
        }
        Ok((row, outcome))
    }

    /// The row of a solved increment.
    fn row(&self, outcome: Outcome, cracks: &CrackWork) -> Step {
        let (state, body) = (&self.state, &self.balance.body);
        let boundary = body.boundary();
        let old: Vec<Response> = boundary
            .conjugates(&state.solution[boundary.first..], &state.conjugates)
            .collect();
        let new: Vec<Response> = boundary
            .conjugates(self.balance.values(), self.balance.conjugates())
            .collect();
        let external = old.iter().zip(&new).map(|(old, new)| {
            0.5 * (old.force + new.force) * (new.displacement - old.displacement)
        });
        // What a cell lets go of by cracking and by getting its nodes is the crack's advance through it.
        let shed =
            cracks.shed + body.enrichment_release(state.layout.enriched.len(), &state.solution);
        let before = state.row.energy;
        Step {
            number: self.steps.len(),
            stage: state.controller.stage,
            factor: self.balance.loading.factor,
            loads: (0..state.row.loads.len())
                .map(|load| boundary.response(load, &new))
                .collect(),
            gauges: boundary
                .gauges
                .iter()
                .map(|&(global, sign)| sign * self.balance.forces[global])
                .collect(),
            energy: Energy {
                external: before.external + external.sum::<f64>(),
                elastic: 0.5 * (body.doubled_energy(&self.balance.forces) - cracks.product)
                    + cracks.elastic,
                fracture: before.fracture + cracks.fracture.smooth + shed,
                stabilisation: before.stabilisation + cracks.stabilisation.smooth,
                released: before.released,
            },
            residual: outcome.residual,
            ..Step::default()
        }
    }

    fn adapts(&self) -> bool {
        self.stage().adaptive || self.stage().control == Control::ArcLength
    }

    /// The change of the stage's first load on the way to a row.
    fn trend(&self, row: &Step) -> [f64; 2] {
        let [old, new] = [&self.state.row, row].map(|row| row.loads[self.stage().loads[0]]);
        [new.displacement - old.displacement, new.force - old.force]
    }

    /// How far a row lies off the line of the last increment, on axes scaled by the present displacement and the peak.
    fn bend(&self, row: &Step) -> f64 {
        let Response {
            displacement,
            force,
        } = row.loads[self.stage().loads[0]];
        let [old, new] = [self.state.trend, self.trend(row)]
            .map(|[x, y]| [x / displacement.abs(), y / self.state.peak.max(force.abs())]);
        let bend = 0.25 * cross(old, new).abs() / norm(old);
        if bend.is_finite() { bend } else { 0.0 }
    }

    /// Makes a solved increment the state, and returns the state that it replaces.
    fn accept(&mut self, plan: &Plan, mut row: Step, outcome: Outcome) -> State {
        let specimen = self.specimen.clone();
        let stage = &specimen.model.stages[self.state.controller.stage];
        let body = &self.balance.body;
        self.engine.commit(body);
        let histories = self.engine.histories();
        row.cracked = histories.cells().len();
        row.nodes = specimen.model.mesh.nodes.len() + body.layout.enriched.len() + row.cracked;
        let mut roughness = outcome.softening / SOFTENING;
        if self.adapts() {
            roughness = roughness.max((self.bend(&row) / BEND).sqrt());
        }
        let mut controller = self.state.controller.clone();
        controller.accept(stage, plan, row.factor, roughness, row.jump);
        let force = row.loads[stage.loads[0]].force.abs();
        let peak = self.state.peak.max(force);
        let broken =
            (stage.control == Control::ArcLength && self.driven_by_force()).then_some(BROKEN);
        let softened = row.energy.fracture > self.state.row.energy.fracture;
        controller.finished |= softened
            && stage
                .stop_at_peak_fraction
                .or(broken)
                .is_some_and(|fraction| force < fraction * peak);
        controller.finished |= stage.stop_at_crack_width.is_some_and(|width| {
            self.engine
                .segments(body)
                .iter()
                .any(|segment| !segment.initial && segment.opening >= width)
        });
        let state = State {
            solution: body.solution.clone(),
            conjugates: self.balance.conjugates().to_vec(),
            loading: self.balance.loading.clone(),
            earlier_solution: self.state.solution.clone(),
            earlier_factor: self.state.loading.factor,
            layout: body.layout.clone(),
            histories,
            controller,
            positions: self.state.positions.clone(),
            force_scale: outcome.force_scale,
            work_scale: self.state.work_scale.max(row.energy.external),
            peak,
            trend: if row.jump { [0.0; 2] } else { self.trend(&row) },
            row,
        };

        std::mem::replace(&mut self.state, state)
    }

    /// Whether no load of the stage prescribes a displacement.
    fn driven_by_force(&self) -> bool {
        self.stage()
            .loads
            .iter()
            .all(|&load| match &self.specimen.model.loads[load].action {
                Action::Displacement(_) => false,
                Action::Platen(platen) => !platen
                    .drive
                    .iter()
                    .any(|drive| matches!(drive, Some(Drive::Displacement(rate)) if *rate != 0.0)),
                _ => true,
            })
    }

    fn explain(&self, failure: Failure) -> String {
        let prescribed = matches!(self.stage().control, Control::Factor { .. });
        match failure {
            _ if prescribed && self.driven_by_force() && (self.state.row.cracked > 0 || failure == Failure::Separated) => {
                "the load is more than the specimen can carry; to follow it past the peak, control it by a gauge or by arc length"
            }
            _ if self.specimen.model.method.scheme == Scheme::Published && self.state.row.cracked > 0 => {
                "the published iteration has diverged; use the stabilised scheme"
            }
            Failure::Separated => "the specimen has come apart, and a piece of it is driven off by forces",
            Failure::Singular if !prescribed => "the controlled quantity does not respond to the loads",
            Failure::Singular => "the stiffness matrix is singular: some part of the body is free to move",
            _ => "the iteration does not converge, even in the shortest increment",
        }
        .into()
    }
}
