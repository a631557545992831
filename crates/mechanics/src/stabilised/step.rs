//! One increment: a staggered iteration on the displacements, the strengths and the cells.
//!
//! Each solve is a Newton step with the strengths frozen. As soon as its state is roughly in balance, the strengths follow
//! their laws and cells change, unless the error that they leave is within the tolerances. Then both stay as they are, and
//! the last solves find the equilibrium. What is left of the error is made up in the next increment.

use crackel_stepping::{Attempt, ControlEquation, Failure, Outcome};

use super::Stabilised;
use super::events::Events;
use super::lag::ConstitutiveResidual;
use super::term::{ForceUpdate, NonlinearTerm, each_term};
use crate::system::{BorderedSystem, relative};

/// At first, one new crack is tried for every so many young cells, since few among many disturb little.
const YOUNG_PER_NEW_CRACK: usize = 16;

/// Beside a fully softened crack some cell is always opening or shutting a little, and each would refactorise the solver's
/// whole wake. So those keep their tangents for this many iterations, which Newton's method seldom needs.
const ITERATIONS_WITH_OLD_WAKE: usize = 6;

/// The forces are judged by their present size, down to this fraction of their greatest.
const LEAST_FORCES: f64 = 0.1;

/// An increment in which no cell changes is held to this fraction of the tolerances on forces and lag. It gets there in
/// a solve or two, and a series of them would otherwise drift along on the first guess.
const QUIET: f64 = 0.1;

/// Below this residual, a state tells the loads well enough to give up an increment that is too long.
const ROUGH_RESIDUAL: f64 = 0.3;

/// A cell that cracks loads its neighbours, and so sets free several times its own excess of energy.
const ENERGY_RELEASE_FACTOR: f64 = 5.0;

/// How far an increment has come.
struct Progress {
    equation: ControlEquation,
    /// The size of the forces, as last measured.
    forces: f64,
    /// Newton's iterations since the strengths last changed.
    iterations: usize,
    /// The changes of the strengths since a cell last changed.
    rounds: usize,
    /// Whether any cell has changed, and whether the whole body has been searched.
    has_changed: bool,
    has_searched: bool,
    /// The new cracks that were last tried at once, away from all others. One may relieve the rest; if not, more are taken.
    new_cracks: usize,
}

/// What follows an iteration.
enum Verdict {
    Iterate,
    FollowLaw,
    Change(Events),
    Converged,
}

impl Stabilised {
    /// Readies an increment. After a restore, only a factorisation tells which cells take part in the iteration.
    pub fn prepare(&mut self, system: &mut BorderedSystem, before: &[f64]) -> Result<(), Failure> {
        if system.body.is_stale() {
            self.factorise(system)?;
            // The first iteration must get fresh tangents, as it does after a commit.
            self.begin(&system.body);
        }
        self.crushing.dilate(&mut system.body);
        while self.is_overdue && self.catch_up(&mut system.body, before) {
            self.factorise(system)?;
        }
        Ok(())
    }

    /// Finds the forces of a state that has just been restored.
    pub fn find_forces(&mut self, system: &mut BorderedSystem) -> Result<(), Failure> {
        self.factorise(system)?;
        self.begin(&system.body);
        self.update_forces(system);
        Ok(())
    }

    /// Finds the equilibrium at a control equation. The last converged state was `before`.
    pub fn equilibrate(
        &mut self,
        system: &mut BorderedSystem,
        attempt: &Attempt<'_>,
        before: &[f64],
    ) -> Result<Outcome, Failure> {
        let mut progress = Progress {
            equation: attempt.equation.clone(),
            forces: attempt.forces,
            iterations: 0,
            rounds: 0,
            has_changed: false,
            has_searched: false,
            new_cracks: 0,
        };
        let most = self.numerics.most_iterations;
        self.second_order.start(attempt.start(system.globals()));
        system.follow_water(&progress.equation)?;
        self.update(system);
        self.update_forces(system);
        loop {
            attempt.check_interrupt()?;
            let lag = self.measure_lag(system);
            let verdict = self.judge(system, attempt, &lag, &mut progress)?;
            let changes = matches!(verdict, Verdict::Change(_));
            match verdict {
                Verdict::Iterate => {}
                Verdict::FollowLaw => {
                    self.follow_law(lag, &mut progress);
                    self.add_forces(&system.body, ForceUpdate::Remainder, &mut system.forces);
                    system.body.boundary().collect(&mut system.forces);
                }
                Verdict::Change(events) => {
                    let is_first_cut = events.divides() && !self.has_divided();
                    if let Some(steepness) = attempt.hold.filter(|_| is_first_cut) {
                        progress.equation = system.globals().hold(steepness);
                    }
                    self.follow_law(lag, &mut progress);
                    self.apply(&mut system.body, events, before);
                    (progress.rounds, progress.has_changed) = (0, true);
                    self.update(system);
                }
                Verdict::Converged => {
                    let force_scale = progress.forces.max(attempt.force_scale);
                    return Ok(Outcome {
                        forces: progress.forces,
                        force_scale,
                        residual: relative(system.residual_norm(), force_scale),
                    });
                }
            }
            progress.iterations += 1;
            self.young.keeps_wake_tangents = progress.iterations < ITERATIONS_WITH_OLD_WAKE;
            // At its slowest, a snap moves the strengths by about their tolerance in each round.
            if progress.iterations > most || progress.rounds > 10 * most {
                return Err(Failure::Diverged);
            }
            self.factorise(system)?;
            if changes {
                // Only the factorisation tells which cells are active now.
                self.update_forces(system);
            }
            self.iterate(system, &progress.equation)?;
            if system.follow_water(&progress.equation)?
                || !self.updates_forces_incrementally(&system.body, &progress.equation)
            {
                self.update_forces(system);
            }
            if attempt.force_scale == 0.0 {
                progress.forces = self.force_scale(system);
            }
        }
    }

    pub(super) fn update(&mut self, system: &BorderedSystem) {
        each_term!(&mut self, |term| term.update(&system.body));
        self.let_water_in(&system.body);
    }

    /// Finds how far the strengths are from the law.
    fn measure_lag(&mut self, system: &mut BorderedSystem) -> ConstitutiveResidual {
        self.measure_virials(&system.body);
        self.couple_out_of_plane(&system.body);
        self.second_order.read_drive(system);
        let mut lag = ConstitutiveResidual::default();
        each_term!(&mut self, |term| term.add_law_residual(&mut lag));
        lag
    }

    fn judge(
        &mut self,
        system: &mut BorderedSystem,
        attempt: &Attempt<'_>,
        lag: &ConstitutiveResidual,
        progress: &mut Progress,
    ) -> Result<Verdict, Failure> {
        // A control equation of dissipation can also be met by turning the loads round, which presses the cracks shut.
        if system.loading.factor * attempt.sense < 0.0 {
            return Err(Failure::Diverged);
        }
        if system.opens_without_bound(lag.widest, lag.stride) {
            return Err(Failure::Separated);
        }
        let numerics = self.numerics;
        let strictness = if progress.has_changed { 1.0 } else { QUIET };
        let (force_tolerance, lag_tolerance) =
            (strictness * numerics.force, strictness * numerics.lag);
        let scale = |progress: &Progress| progress.forces.max(LEAST_FORCES * attempt.force_scale);
        let forces = scale(progress);
        let residual = relative(system.residual_norm(), forces);
        let sizes = lag.sizes(forces, progress.rounds >= numerics.patience);
        let law_residual = sizes.strength.max(sizes.force);
        let balanced = residual <= force_tolerance;
        let rough = (numerics.forcing * law_residual).min(numerics.roughest);
        if !(system.meets(&progress.equation)
            && (balanced || (progress.iterations > 0 && residual <= rough)))
        {
            return Ok(Verdict::Iterate);
        }
        if residual < ROUGH_RESIDUAL && attempt.is_too_long(system.globals()) {
            return Err(Failure::TooLong);
        }

        let work = attempt.work(system.globals());
        // The norm of the forces that lag counts them whatever their signs, and so overstates their effect on the load.
        let obeys_laws = sizes.force <= 2.0 * lag_tolerance
            && sizes.strength <= numerics.overstress
            && (sizes.work <= lag_tolerance * work || law_residual <= 0.5 * lag_tolerance);
        // The way through a deep fall of the load decides which cracks win, so it is followed closely.
        let is_falling = attempt.shortfall(system.globals()) >= numerics.deep_fall;
        if obeys_laws || law_residual < numerics.lags_to_change[usize::from(is_falling)] {
            let events = self.events_near_cracks(&system.body, obeys_laws);
            // The first changes of an increment are always made, so no cell waits for more than one increment.
            let matters = !progress.has_changed
                || events.overstress > numerics.overstress
                || ENERGY_RELEASE_FACTOR * events.energy > numerics.lag * work;
            if matters && !events.is_empty() {
                return Ok(Verdict::Change(events));
            }
        }
        // A slight lag of the strengths is corrected while the forces converge, or two cracks side by side would both stay
        // open. That of friction is left, as each change of it may switch a point and cost further solves.
        let is_slight = sizes.strength < 0.2 * numerics.overstress && sizes.force < numerics.force;
        if !obeys_laws || (!balanced && is_slight) {
            return Ok(Verdict::FollowLaw);
        }
        // A crack that starts elsewhere would undo the last solves, so it is sought before them if that is cheap.
        let searches_early = !progress.has_searched
            && system.body.is_mostly_active()
            && residual < numerics.overstress;
        if balanced || searches_early {
            (progress.forces, progress.has_searched) = (self.force_scale(system), true);
            let new_cracks =
                (2 * progress.new_cracks).max(self.young.cells.len() / YOUNG_PER_NEW_CRACK);
            let events = self.events_anywhere(&system.body, new_cracks.max(1));
            if !events.is_empty() {
                progress.new_cracks = new_cracks.clamp(1, self.domain.cell_count());
                return Ok(Verdict::Change(events));
            }
        }
        if balanced && self.updates_forces_incrementally(&system.body, &progress.equation) {
            // The forces are found in full before a state is accepted.
            self.update_forces(system);
        }
        let has_converged =
            balanced && relative(system.residual_norm(), scale(progress)) <= force_tolerance;
        Ok(if has_converged {
            Verdict::Converged
        } else {
            Verdict::Iterate
        })
    }

    fn follow_law(&mut self, lag: ConstitutiveResidual, progress: &mut Progress) {
        let round = (self.relaxation).next(progress.rounds, self.numerics.patience, lag);
        each_term!(&mut self, |term| term.update_frozen_state(round));
        (progress.iterations, progress.rounds) = (0, progress.rounds + 1);
    }

    /// Completes the solution, and measures the reactions.
    fn force_scale(&mut self, system: &mut BorderedSystem) -> f64 {
        system.body.recover();
        system.force_scale(|body, forces| self.add_forces(body, ForceUpdate::Total, forces))
    }
}
