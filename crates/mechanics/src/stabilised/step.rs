//! One increment. It alternates three things until none changes: equilibrium with the strengths held,
//! strengths from the law, and the events that change cells.

use super::Stabilised;
use super::constants::{FORCE_TOLERANCE, LAW_TOLERANCE};
use super::events::Events;
use super::lag::Lag;
use super::pace::Pace;
use super::part::{Part, each_part};
use crate::balance::{Balance, Failure, Target, relative};
use crate::cracking::{Attempt, Outcome, SNAP};

/// One new crack is tried for so many young cells from the start, since few among many disturb little.
/// Along bars they compete, and there the first comes alone.
const YOUNG_PER_ROOT: usize = 16;

/// Newton's method takes two to twenty iterations; beyond this a shorter step is quicker.
/// A snap, which moves the strengths by about the tolerance in each round at its slowest, gets ten times as many.
const MOST_ITERATIONS: usize = 200;

/// Beside a spent crack some cell is always opening or shutting by a hair, and each would refactorise the whole wake.
/// So those wait until Newton's method has taken this many iterations, which it seldom needs.
const SLOW: usize = 6;

/// How far an increment has come.
struct Progress {
    target: Target,
    /// The scale of the forces.
    scale: f64,
    /// Iterations since the strengths last changed, and changes of them since a cell last did.
    iterations: usize,
    rounds: usize,
    /// The new cracks that were last tried at once, away from all others. One may relieve the rest; if not, more are taken.
    roots: usize,
    /// All that have started so. Faces that meet, steel that ruptures and crushing count as one.
    started: usize,
}

/// What follows an iteration.
enum Verdict {
    Iterate,
    FollowLaw,
    Change(Events),
    Converged(f64),
}

impl Stabilised {
    /// Makes the body's active part known after a restore.
    pub fn prepare(&mut self, balance: &mut Balance, before: &[f64]) -> Result<(), Failure> {
        if balance.body.is_stale() {
            self.factorise(balance)?;
            // The first iteration must get fresh tangents, as it does after a commit.
            self.begin(&balance.body);
        }
        while self.catch_up(&mut balance.body, before) {
            self.factorise(balance)?;
        }
        Ok(())
    }

    /// Finds the equilibrium at a target. The last converged state was `before`.
    pub fn equilibrate(
        &mut self,
        balance: &mut Balance,
        attempt: &Attempt<'_>,
        before: &[f64],
    ) -> Result<Outcome, Failure> {
        let mut progress = Progress {
            target: attempt.target.clone(),
            scale: attempt.force_scale,
            iterations: 0,
            rounds: 0,
            roots: 0,
            started: 0,
        };
        let mut lag = self.evaluate(balance);
        loop {
            attempt.check_interrupt()?;
            match self.judge(balance, attempt, &lag, &mut progress)? {
                Verdict::Iterate => {}
                Verdict::FollowLaw => {
                    self.follow_law(lag, &mut progress);
                    self.update_held_forces(balance);
                }
                Verdict::Change(events) => {
                    if let Some(steepness) = attempt
                        .hold
                        .filter(|_| events.divides() && !self.has_divided())
                    {
                        progress.target = balance.hold(steepness);
                    }
                    self.follow_law(lag, &mut progress);
                    self.apply(&mut balance.body, events, before);
                    progress.rounds = 0;
                    self.update(balance);
                    // The forces need to know which cells are active now.
                    self.factorise(balance)?;
                    self.update_forces(balance);
                }
                Verdict::Converged(residual) => {
                    return Ok(Outcome {
                        force_scale: progress.scale,
                        residual,
                        softening: lag.softening,
                        started: progress.started,
                    });
                }
            }
            progress.iterations += 1;
            self.young.spares_wake = progress.iterations < SLOW;
            if progress.iterations > MOST_ITERATIONS || progress.rounds > 10 * MOST_ITERATIONS {
                return Err(Failure::Diverged);
            }
            self.factorise(balance)?;
            self.iterate(balance, &progress.target)?;
            lag = self.evaluate(balance);
            if attempt.force_scale == 0.0 {
                progress.scale = self.force_scale(balance);
            }
        }
    }

    fn update(&mut self, balance: &Balance) {
        each_part!(&mut self, |part| part.update(&balance.body));
        self.let_water_in(&balance.body);
    }

    /// Finds the forces of the present solution, and how far the strengths are from the law.
    fn evaluate(&mut self, balance: &mut Balance) -> Lag {
        self.update(balance);
        self.update_forces(balance);
        let mut lag = Lag::default();
        each_part!(&mut self, |part| part.measure(&mut lag));
        lag
    }

    fn judge(
        &self,
        balance: &mut Balance,
        attempt: &Attempt<'_>,
        lag: &Lag,
        progress: &mut Progress,
    ) -> Result<Verdict, Failure> {
        // A target of dissipation can also be met by turning the loads round, which presses the cracks shut.
        if balance.loading.factor * attempt.sense < 0.0 {
            return Err(Failure::Diverged);
        }
        if balance.runs_off(lag.widest, lag.stride) {
            return Err(Failure::Separated);
        }
        let residual = relative(balance.imbalance(), progress.scale);
        let behind = lag.size(progress.scale, progress.rounds);
        let balanced = residual <= FORCE_TOLERANCE;

        let snaps = lag.softening > SNAP;
        let has_bars = !self.specimen.model.bars.is_empty();
        let pace = Pace::new(has_bars, snaps);
        let roughly =
            progress.iterations > 0 && residual <= (pace.haste * behind).min(pace.roughest);
        if !(balance.meets(&progress.target) && (balanced || roughly)) {
            return Ok(Verdict::Iterate);
        }
        if snaps && (attempt.too_long)(balance) {
            return Err(Failure::TooLong);
        }
        if behind < pace.lag_to_divide {
            let events = self.events_near_cracks(&balance.body, pace);
            if !events.is_empty() && (events.divides() || behind < pace.lag_to_crack) {
                return Ok(Verdict::Change(events));
            }
        }
        if behind > LAW_TOLERANCE {
            return Ok(Verdict::FollowLaw);
        }
        if !balanced {
            return Ok(Verdict::Iterate);
        }
        progress.scale = self.force_scale(balance).max(attempt.force_scale);
        let least = if has_bars {
            0
        } else {
            self.young.cells.len() / YOUNG_PER_ROOT
        };
        let roots = progress.roots.saturating_mul(2).max(least).max(1);
        let events = self.events_anywhere(&balance.body, roots);
        if !events.is_empty() {
            progress.roots = roots;
            progress.started += events.cracking().max(1);
            return Ok(Verdict::Change(events));
        }
        Ok(match relative(balance.imbalance(), progress.scale) {
            residual @ ..=FORCE_TOLERANCE => Verdict::Converged(residual),
            _ => Verdict::Iterate,
        })
    }

    fn follow_law(&mut self, lag: Lag, progress: &mut Progress) {
        let round = self.relaxation.next(progress.rounds, lag);
        each_part!(&mut self, |part| part.follow(round));
        (progress.iterations, progress.rounds) = (0, progress.rounds + 1);
    }

    /// Completes the solution, and measures the reactions.
    fn force_scale(&self, balance: &mut Balance) -> f64 {
        balance.body.recover();
        balance.force_scale(|body, forces| {
            each_part!(&self, |part| part.add_forces(body, forces));
        })
    }
}
