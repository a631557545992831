//! The step loop. Each increment is planned, solved and judged, and then accepted or tried again.

use std::sync::atomic::Ordering::Relaxed;

use crate::control::{ControlMode, Controller, Plan, Rules};
use crate::discretisation::{Attempt, Discretisation, Ending, Failure, Predictor};
use crate::events::Event;
use crate::monitor::IncrementMonitor;
use crate::program::Control;
use crate::row::Row;
use crate::state::{Converged, State};
use crate::stepper::{Increment, Stepper};

/// A stage that needs this many times its nominal steps, and a thousand more, is not going to end.
const STEP_ALLOWANCE: usize = 50;

/// The tries of a step that do not converge may take this many solves, or as many as the run so far if that is more.
const LEAST_BUDGET: usize = 2000;

/// Several times the tries that halving to the shortest increment takes, by every means in turn.
const MOST_TRIES: usize = 200;

/// A try that is too long is cut to this fraction. Increments without new cracks are cheap, and tries that fail are costly.
const CUT: f64 = 1.0 / 3.0;

impl<D: Discretisation> Stepper<D> {
    /// Goes to the next row of an unfinished run.
    ///
    /// # Errors
    /// How the run ends, and in which stage. It is then still at its last row.
    pub fn advance(&mut self) -> Result<&Row, (Ending, usize)> {
        if self.interrupt.load(Relaxed) {
            return Err((Ending::Interrupted, self.state.controller.stage));
        }
        if let Some(next) = self.ahead.pop_front() {
            self.return_to(next);
        } else {
            let reported = self.converged();
            if let Err(ending) = self.take_step() {
                let stage = self.state.controller.stage;
                self.return_to(reported);
                return Err((ending, stage));
            }
        }
        self.state.row.number = self.rows.len();
        self.rows.push(self.state.row.clone());
        Ok(&self.state.row)
    }

    /// Solves one step. That may give several rows, of which it goes to the first.
    fn take_step(&mut self) -> Result<(), Ending> {
        if self.state.controller.finished {
            self.begin_next_stage().map_err(Ending::Stage)?;
        } else if self.state.controller.has_transferred() {
            self.begin_phase(self.state.controller.stage, false);
            self.restore();
        }
        self.check_progress()?;
        let mut earlier = self.take_increments()?;
        // The solves were counted from the start of the step. Each row gets its own.
        let mut counted = 0;
        for row in (earlier.iter_mut().map(|it| &mut it.state.row)).chain([&mut self.state.row]) {
            row.iterations -= std::mem::replace(&mut counted, row.iterations);
        }
        self.ahead = earlier.into();
        if let Some(first) = self.ahead.pop_front() {
            let last = self.exchange(first);
            self.ahead.push_back(last);
            self.restore();
        }
        Ok(())
    }

    fn begin_next_stage(&mut self) -> Result<(), String> {
        let index = self.state.controller.stage + 1;
        self.begin_phase(index, self.program.stages[index].transfers);
        self.structure
            .begin_stage(&mut self.state, &mut self.snapshot)?;
        self.restore();
        Ok(())
    }

    /// Starts the factor anew from the present loads, for a stage or for its *transfer*: the phase before it, in which the
    /// forces of the parts that it removes pass to the rest.
    fn begin_phase(&mut self, index: usize, is_transfer: bool) {
        let (state, stage) = (&mut self.state, self.program.phase(index, is_transfer));
        let origins = state
            .read(self.structure.globals())
            .displacements_and_forces();
        let loads = 0..self.program.moves.len();
        state.loading.held = loads.clone().map(|load| state.loading.of(load)).collect();
        state.loading.driven = loads.map(|load| stage.loads.contains(&load)).collect();
        (state.loading.factor, state.loading.is_transferring) = (0.0, is_transfer);
        let origin = match stage.control {
            Control::Gauge { gauge, .. } => state.row.gauges[gauge],
            _ => state.row.of_lead(stage).displacement,
        };
        state.controller = Controller::new(index, origin, origins);
        state.controller.is_transferring = is_transfer;
        (state.peak, state.trend, state.slope) = (0.0, [0.0; 2], None);
    }

    /// Takes increments until the present state is to be reported. It returns those on the way that get rows too: a
    /// peak that the curve would miss, and the last state before a sudden fall.
    fn take_increments(&mut self) -> Result<Vec<Converged<D::Snapshot>>, Ending> {
        let first = self.structure.solves();
        let (mut has_accepted, mut peak, mut before_fall) = (false, None, None);
        loop {
            let (plan, before, is_event) = match self.take_increment() {
                Ok(taken) => taken,
                Err(ending) if has_accepted && ending != Ending::Interrupted => {
                    // Keep what converged; the next call stops at once.
                    self.ending = Some(ending);
                    self.state.row.iterations = self.structure.solves() - first;
                    break;
                }
                Err(ending) => return Err(ending),
            };
            self.state.row.iterations = self.structure.solves() - first;
            if has_accepted && self.is_unreported_trough(&before.state) {
                self.return_to(before);
                break;
            }
            if has_accepted && self.is_unreported_peak(&before.state) {
                peak = Some(before.clone());
            }
            let (row, finished) = (&self.state.row, self.state.controller.finished);
            let falls = self.force_of(row) < self.force_of(&before.state.row);
            if plan.ends_step || finished || row.jump || is_event {
                before_fall = (has_accepted && (row.jump || (is_event && falls))).then_some(before);
                break;
            }
            has_accepted = true;
        }
        let next = before_fall
            .as_ref()
            .map_or(&self.state.row, |it| &it.state.row);
        let peak = peak.filter(|peak| self.misses(next, &peak.state.row));
        Ok(peak.into_iter().chain(before_fall).collect())
    }

    /// Tries increments until one is accepted. It returns its plan, the state before it, and whether it met an event.
    fn take_increment(&mut self) -> Result<(Plan, Converged<D::Snapshot>, bool), Ending> {
        // Whether the displacement of the loads is kept fixed once a cell is divided. Dividing one frees or takes a little energy at once,
        // which an equation for the dissipation can turn into a wild change of the load.
        let mut holding = false;
        for _ in 0..MOST_TRIES {
            let start = self.state.read(self.structure.globals());
            let plan = (self.state.controller).plan(self.rules(), start, self.state.work_scale);
            let first = self.structure.solves();
            let failure = match self.solve(plan.clone(), holding) {
                Ok(increment) => {
                    let rise = self.state.slope.unwrap_or(0.0) * plan.change;
                    let may_bracket = increment.plan.may_bracket;
                    let before = self.accept(increment);
                    match self.event(&before.state, rise) {
                        Event::Overshot(fraction) if may_bracket => {
                            self.return_to(before);
                            self.state.controller.cut(&plan, fraction);
                            continue;
                        }
                        event => return Ok((plan, before, event != Event::None)),
                    }
                }
                Err(failure) => failure,
            };
            let divided = self.structure.has_divided() && failure != Failure::Interrupted;
            holding = plan.means == ControlMode::Dissipation && divided && !holding;
            let ending = self.structure.diagnose(failure, &self.snapshot);
            self.restore();
            let solves = self.structure.solves() - first;
            if !holding && !self.replan(&plan, failure, &ending, solves) {
                return Err(ending);
            }
        }
        Err(Ending::LostConvergence)
    }

    /// Stops a run that has met its end, or that is not going to reach one.
    fn check_progress(&self) -> Result<(), Ending> {
        if let Some(ending) = &self.ending {
            Err(ending.clone())
        } else if (self.state.controller).has_lost_its_gauge(self.stage(), self.state.work_scale) {
            Err(Ending::GaugeLeftBehind)
        } else if self.rows_of_stage().count() > STEP_ALLOWANCE * self.stage().steps + 1000 {
            Err(Ending::Endless)
        } else {
            Ok(())
        }
    }

    /// Solves an increment, and again if it went past the end of its stage. It leaves the state as it is.
    fn solve(&mut self, plan: Plan, holding: bool) -> Result<Increment, Failure> {
        let increment = self.attempt(plan, holding)?;
        let (controller, factor) = (&self.state.controller, increment.row.factor);
        match controller.plan_ending(self.stage(), &increment.plan, factor) {
            Some(ending) => {
                self.restore();
                self.attempt(ending, false)
            }
            None => Ok(increment),
        }
    }

    fn attempt(&mut self, plan: Plan, holding: bool) -> Result<Increment, Failure> {
        let clock = [self.state.row.time, plan.day.unwrap_or(self.state.row.time)];
        if clock[1] > clock[0] {
            self.structure.pass_time(clock, &self.snapshot)?;
            self.state.read_time(self.structure.globals());
        }
        let state = &self.state;
        let by_dissipation = plan.means == ControlMode::Dissipation && state.work_scale > 0.0;
        let keeps_sense = by_dissipation && !self.adds_to_a_load();
        let attempt = Attempt {
            equation: plan.equation.clone(),
            clock,
            predictor: (plan.predictor_scale > 0.0).then_some(Predictor {
                scale: plan.predictor_scale,
                earlier_factor: state.earlier_factor,
                has_divided: state.divided,
            }),
            hold: (by_dissipation && (holding || !plan.may_shorten)).then(|| self.steepness()),
            sense: if keeps_sense {
                state.loading.factor
            } else {
                0.0
            },
            forces: state.forces.unwrap_or(state.force_scale),
            force_scale: state.force_scale,
            monitor: Some(IncrementMonitor {
                rules: Rules::of(&self.program, &state.controller),
                state,
                plan: &plan,
            }),
            interrupt: &self.interrupt,
        };
        let solved = self.structure.solve(&attempt, &self.snapshot)?;
        let increment = Increment {
            row: self.row(&solved, clock[1]),
            outcome: solved.outcome,
            plan,
        };
        if self.program.is_published {
            return Ok(increment);
        }
        self.judge(increment, &solved.work)
    }

    /// Makes the controller plan something else after a failure that took some `solves`, if it can.
    fn replan(&mut self, plan: &Plan, failure: Failure, ending: &Ending, solves: usize) -> bool {
        let budget = LEAST_BUDGET.max(self.rows.iter().map(|row| row.iterations).sum());
        let state = &mut self.state;
        let rules = Rules::of(&self.program, &state.controller);
        let controller = &mut state.controller;
        if failure == Failure::Interrupted || rules.is_published {
            return false;
        }
        if failure == Failure::TooLong {
            controller.cut(plan, CUT);
            return true;
        }
        controller.wasted += solves;
        let is_spent = controller.wasted > budget;
        // Once the load is known closely enough, a shorter increment would only collapse again.
        let limit_is_bracketed =
            !plan.may_bracket && (failure == Failure::Snapped || ending.is_collapse());
        let goes_on = ((is_spent || !plan.may_bracket)
            && controller.take_fallback(rules.stage, plan, &state.row, state.work_scale))
            || (!limit_is_bracketed && !is_spent && controller.shorten(rules, plan))
            || controller.abandon_fallback(rules);
        if controller.means(rules) != plan.means {
            state.slope = None;
        }
        goes_on
    }

    /// Makes a solved increment the state, and returns the state that it replaces.
    fn accept(&mut self, Increment { plan, row, outcome }: Increment) -> Converged<D::Snapshot> {
        let divided = self.structure.has_divided();
        let shortfall = self.monitor(&plan).shortfall(self.structure.globals());
        let error = self.error_indicator(&plan, &row);
        let snapshot = self.structure.commit(&self.snapshot);
        let (rules, now) = (self.rules(), self.structure.globals());
        let is_sudden = !plan.may_bracket && shortfall.abs() > rules.numerics.event;
        let (abrupt, trend) = (row.jump || is_sudden, self.trend(&row));
        let mut controller = self.state.controller.clone();
        controller.accept(rules, &plan, &row, error, abrupt);
        // The shortest increments keep the old slope, as their change of force mostly corrects the last one's error.
        let slope = match self.state.slope {
            _ if plan.means == ControlMode::Dissipation => None,
            _ if controller.means(rules) != plan.means => None,
            Some(_) if abrupt || !plan.may_bracket => self.state.slope,
            None if abrupt => None,
            _ => Some(trend[1] / plan.change),
        };
        let peak = self.state.peak.max(self.force_of(&row));
        controller.finished |= self.meets_stop_rule(&row, peak);
        let whole = &self.program.stages[controller.stage];
        controller.finished &=
            !controller.is_transferring || (whole.lead().is_none() && !whole.takes_time());
        let state = State {
            values: now.values.to_vec(),
            conjugates: now.conjugates.to_vec(),
            loading: now.loading.clone(),
            earlier_factor: self.state.loading.factor,
            controller,
            locked_energy: self.state.locked_energy,
            forces: Some(outcome.forces),
            force_scale: outcome.force_scale,
            work_scale: self.work_scale(&row),
            peak,
            divided,
            trend: if row.jump { [0.0; 2] } else { trend },
            slope,
            row,
        };
        self.exchange(Converged { state, snapshot })
    }

    /// Whether the stage's first load goes on from an earlier stage.
    fn adds_to_a_load(&self) -> bool {
        (self.stage().lead()).is_some_and(|load| self.state.loading.held[load] != 0.0)
    }
}
