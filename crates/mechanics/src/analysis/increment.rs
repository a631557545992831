//! The step loop. Each increment is planned, solved and judged, and then accepted or tried again.

use std::sync::Arc;

use super::Analysis;
use super::control::{Plan, Start};
use super::engine::Earlier;
use super::state::{Ending, State};
use crate::balance::{Balance, Failure};
use crate::cracking::{Attempt, Outcome, SNAP};
use crate::stabilised::LAW_TOLERANCE;
use crate::{Control, Scheme, Stage, Step, Stop};

/// A specimen that carries less than this part of its peak is broken, which ends control of forces by dissipation.
const BROKEN: f64 = 0.01;

/// A stage that needs this many times its nominal steps, and a thousand more, is not going to end.
const PATIENCE: usize = 50;

/// The solves that a step may spend on tries that do not converge, if the run so far has taken fewer.
const LEAST_BUDGET: usize = 2000;

/// A solved increment.
pub(super) struct Increment {
    pub plan: Plan,
    pub row: Step,
    pub outcome: Outcome,
}

/// What has happened so far in a step.
#[derive(Default)]
struct Tries {
    /// Whether an increment has been accepted.
    moved: bool,
    /// The solves of those that did not converge.
    wasted: usize,
    /// Whether the next one is to hold the loads once it divides a cell. Dividing one frees or takes a little
    /// energy at once, which a target of dissipation can turn into a wild change of the load.
    holding: bool,
}

impl Analysis {
    pub(super) fn stage(&self) -> &Stage {
        &self.specimen.model.stages[self.state.controller.stage]
    }

    /// Takes increments until one is to be reported. `reported` gets the state that the first one replaces.
    pub(super) fn take_step(&mut self, reported: &mut Option<State>) -> Result<(), Stop> {
        let controller = self.state.controller.clone();
        if controller.finished {
            *reported = Some(self.state.clone());
            self.begin_next_stage()
                .map_err(|error| self.stop(Ending::Stage(error.message)))?;
        }
        self.check_progress()?;
        if let Some(state) = self.ahead.take() {
            self.return_to(state);
            return Ok(());
        }
        let (iterations, mut tries) = (self.balance.iterations, Tries::default());
        let mut summit = None;
        loop {
            let plan = self.state.controller.plan(self.stage(), &self.start());
            let first = self.balance.iterations;
            let failure = match self.solve(plan.clone(), tries.holding) {
                // The state at the brink of a jump is worth a row of the curve.
                Ok(increment) if tries.moved && increment.row.jump => {
                    self.put_off(increment, first, tries.holding);
                    break;
                }
                Ok(increment) => {
                    if tries.moved && self.leaves_unreported_peak(&increment.row) {
                        summit = Some(self.state.clone());
                    }
                    let ends_step = increment.plan.ends_step || increment.row.jump;
                    let replaced = self.accept(increment);
                    reported.get_or_insert_with(|| State {
                        controller: controller.clone(),
                        ..replaced
                    });
                    (tries.moved, tries.holding) = (true, false);
                    if ends_step || self.state.controller.finished {
                        break;
                    }
                    continue;
                }
                Err(failure) => failure,
            };
            let solves = self.balance.iterations - first;
            match self.try_again(&plan, failure, solves, &mut tries) {
                Ok(()) => {}
                Err(ending) if tries.moved && ending != Ending::Interrupted => {
                    // Keep what converged; the next call stops at once.
                    self.ending = Some(ending);
                    break;
                }
                Err(ending) => {
                    let stop = self.stop(ending);
                    if reported.is_none() {
                        self.state.controller = controller;
                    }
                    return Err(stop);
                }
            }
        }
        if let Some(summit) = summit.filter(|summit| self.falls_short_of(&summit.row)) {
            (self.ending, self.ahead) = (None, None);
            self.return_to(summit);
        }
        self.state.row.iterations = self.balance.iterations - iterations;
        Ok(())
    }

    /// Keeps an increment for the next step, if that would find it at its first try. Its solves, which began
    /// at the count `first`, go with it.
    fn put_off(&mut self, mut increment: Increment, first: usize, holding: bool) {
        if holding {
            return self.restore();
        }
        increment.row.iterations = self.balance.iterations - first;
        self.balance.iterations = first;
        let present = self.accept(increment);
        self.ahead = Some(self.state.clone());
        self.return_to(present);
    }

    /// Stops a run that has met its end, or that is not going to reach one.
    fn check_progress(&self) -> Result<(), Stop> {
        let controller = &self.state.controller;
        let rows = self.steps.iter().rev();
        if let Some(ending) = &self.ending {
            Err(self.stop(ending.clone()))
        } else if controller.has_lost_its_gauge(self.state.work_scale) {
            Err(self.stop(Ending::GaugeLeftBehind))
        } else if rows.take_while(|row| row.stage == controller.stage).count()
            > PATIENCE * self.stage().steps + 1000
        {
            Err(self.stop(Ending::Endless))
        } else {
            Ok(())
        }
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

    /// Solves an increment, and again if it went past the end of its stage. It leaves the state as it is.
    fn solve(&mut self, plan: Plan, holding: bool) -> Result<Increment, Failure> {
        let increment = self.attempt(plan, holding)?;
        match (self.state.controller).plan_ending(
            self.stage(),
            &increment.plan,
            increment.row.factor,
        ) {
            Some(ending) => {
                self.restore();
                self.attempt(ending, false)
            }
            None => Ok(increment),
        }
    }

    fn attempt(&mut self, plan: Plan, holding: bool) -> Result<Increment, Failure> {
        let state = &self.state;
        let brackets = self.brackets_snaps(&plan);
        let too_long = |balance: &Balance| brackets && state.is_changed_much_by(balance);
        let attempt = Attempt {
            target: plan.target.clone(),
            too_long: &too_long,
            hold: (plan.by_dissipation && (holding || !plan.may_shorten)).then(|| self.steepness()),
            sense: if plan.by_dissipation && !self.adds_to_a_load() {
                state.loading.factor
            } else {
                0.0
            },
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
        let row = self.row(outcome, &cracks);
        let increment = Increment { plan, row, outcome };
        if self.specimen.model.method.scheme == Scheme::Published {
            return Ok(increment);
        }
        self.judge(increment, &cracks)
    }

    /// Makes the controller plan something else after a failure that took some `solves`, or says how the run ends.
    fn try_again(
        &mut self,
        plan: &Plan,
        failure: Failure,
        solves: usize,
        tries: &mut Tries,
    ) -> Result<(), Ending> {
        let divided = self.engine.has_divided() && failure != Failure::Interrupted;
        tries.holding = plan.by_dissipation && divided && !tries.holding;
        let ending = self.ending_after(failure);
        self.restore();
        if tries.holding {
            return Ok(());
        }
        if failure == Failure::Interrupted || self.specimen.model.method.scheme == Scheme::Published
        {
            return Err(ending);
        }
        if failure != Failure::TooLong {
            tries.wasted += solves;
        }
        let (specimen, state) = (self.specimen.clone(), &mut self.state);
        let stage = &specimen.model.stages[state.controller.stage];
        // Once the load is known closely enough, a shorter increment would only collapse again.
        let settled = !plan.may_bracket && (failure == Failure::Snapped || ending.is_collapse());
        let stuck = !plan.may_bracket && failure != Failure::TooLong;
        let budget = LEAST_BUDGET.max(self.steps.iter().map(|row| row.iterations).sum());
        let controller = &mut state.controller;
        let goes_on = (stuck
            && controller.take_detour(stage, plan, state.loading.factor, state.work_scale))
            || (!settled && tries.wasted <= budget && controller.shorten(stage, plan))
            || controller.abandon_detour();
        if goes_on { Ok(()) } else { Err(ending) }
    }

    /// Makes a solved increment the state, and returns the state that it replaces.
    fn accept(
        &mut self,
        Increment {
            plan,
            mut row,
            outcome,
        }: Increment,
    ) -> State {
        let specimen = self.specimen.clone();
        let stage = &specimen.model.stages[self.state.controller.stage];
        self.engine.commit(&self.balance.body);
        let (body, histories) = (&self.balance.body, self.engine.histories());
        row.cracked = histories.cells().len();
        row.nodes = specimen.model.mesh.nodes.len() + body.layout.enriched.len() + row.cracked;
        let (abrupt, trend) = (row.jump || outcome.softening > SNAP, self.trend(&row));
        let mut controller = self.state.controller.clone();
        controller.accept(stage, &plan, &row, self.roughness(&row, outcome), abrupt);
        let peak = self.state.peak.max(row.loads[stage.loads[0]].force.abs());
        controller.finished |= self.meets_stop_rule(&row, peak);
        let mut solution = std::mem::replace(&mut self.spare, self.state.earlier_solution.clone());
        Arc::make_mut(&mut solution).clone_from(&body.solution);
        let state = State {
            solution,
            conjugates: self.balance.conjugates().to_vec(),
            loading: self.balance.loading.clone(),
            earlier_solution: self.state.solution.clone(),
            earlier_factor: self.state.loading.factor,
            layout: body.layout.clone(),
            histories,
            controller,
            positions: self.state.positions.clone(),
            zeros: self.state.zeros.clone(),
            locked_energy: self.state.locked_energy,
            force_scale: outcome.force_scale,
            work_scale: self.work_scale(&row),
            peak,
            trend: if row.jump { [0.0; 2] } else { trend },
            slope: if abrupt || self.state.controller.is_on_detour() {
                self.state.slope
            } else {
                Some(trend[1] / plan.change)
            },
            row,
        };
        std::mem::replace(&mut self.state, state)
    }

    /// Whether the stage's first load goes on from an earlier stage.
    fn adds_to_a_load(&self) -> bool {
        self.state.loading.held[self.stage().loads[0]] != 0.0
    }

    fn meets_stop_rule(&self, row: &Step, peak: f64) -> bool {
        let (stage, controller) = (self.stage(), &self.state.controller);
        let unbounded = controller.is_on_detour()
            || (stage.control == Control::ArcLength && self.driven_by_force());
        let fraction = stage.stop_at_peak_fraction.or(unbounded.then_some(BROKEN));
        let softened = row.energy.fracture > self.state.row.energy.fracture;
        let force = row.loads[stage.loads[0]].force.abs();
        // What earlier stages left of a load stays, so it is this stage's share that can be spent.
        let factors = self
            .steps
            .iter()
            .filter(|step| step.stage == row.stage)
            .map(|step| step.factor);
        let farthest = factors
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(row.factor);
        let spent = unbounded && self.adds_to_a_load() && row.factor / farthest < BROKEN;
        // A smaller part of all forces may be what an earlier stage left unsettled.
        let has_fallen = peak > LAW_TOLERANCE * self.state.force_scale
            && fraction.is_some_and(|fraction| force < fraction * peak);
        (softened && (spent || has_fallen))
            || stage.stop_at_crack_width.is_some_and(|width| {
                let segments = self.engine.segments(&self.balance.body);
                (segments.iter()).any(|segment| !segment.initial && segment.opening >= width)
            })
    }
}
