//! One increment. It alternates three things until none changes: equilibrium at given strengths,
//! strengths from the widths, and the cracking of further cells.

use super::Stabilised;
use crate::balance::{Balance, Failure, relative};
use crate::body::Body;
use crate::cracking::search::{independent, rankine};
use crate::cracking::{Attempt, Outcome};
use crate::tensor::dot;

/// The largest out-of-balance force that counts as equilibrium, over the largest reaction.
const FORCE_TOLERANCE: f64 = 1e-4;

/// How far a cell's strength may lag behind its law, over the traction of the strongest crack.
/// It is well below what a test resolves, and the work of the difference is booked as stabilisation.
const LAW_TOLERANCE: f64 = 2e-3;

/// Cells crack once the lag is this small, rather than after the last slow rounds.
const NEARLY_SETTLED: f64 = 5.0 * LAW_TOLERANCE;

/// While the strengths lag, a residual of this part of the lag is enough to improve them,
/// up to a limit beyond which the widths would be misjudged.
const ROUGH: f64 = 0.3;
const ROUGHEST: f64 = 6e-3;

/// The loss of traction in one increment, over the strength, beyond which the order of events is in doubt.
const GREATEST_SOFTENING: f64 = 0.35;

/// A cell beside a crack also fails when its mean stress plus the root mean square of the rest passes this
/// many strengths. The last cell of a ligament is bent with no mean tension, and would stay as an elastic hinge.
/// The cell at a crack's tip reaches about two, so ordinary growth is left to the mean stress.
const BENT: f64 = 2.5;

/// A snap moves the strengths by about the tolerance in each round at its slowest.
const MOST_ROUNDS: usize = 2000;

/// Newton's method takes two to ten iterations; beyond this a shorter step is quicker.
const MOST_ITERATIONS: usize = 200;

impl Stabilised {
    /// Makes the body's active part known after a restore.
    pub fn prepare(&mut self, balance: &mut Balance) -> Result<(), Failure> {
        if balance.body.is_stale() {
            self.factorise(balance)
        } else {
            Ok(())
        }
    }

    /// Finds the equilibrium at a target. The last converged state was `before`.
    pub fn equilibrate(
        &mut self,
        balance: &mut Balance,
        attempt: &Attempt<'_>,
        before: &[f64],
    ) -> Result<Outcome, Failure> {
        let (mut scale, mut solved, mut reshaped) = (attempt.force_scale, false, false);
        // Iterations since the strengths last changed, changes of them since a cell last cracked, and roots to try at once.
        let (mut iterations, mut rounds, mut roots) = (0, 0, 1);
        loop {
            attempt.check_interrupt()?;
            self.update_cells(balance);
            let mut factorised = std::mem::take(&mut reshaped);
            if factorised {
                self.factorise(balance)?;
            }
            self.update_forces(balance);
            if attempt.force_scale == 0.0 && solved {
                scale = self.force_scale(balance);
            }
            let (residual, lag) = (relative(balance.imbalance(), scale), self.measure());
            if lag.widest >= self.specimen.diameter {
                return Err(Failure::Separated);
            }
            let balanced = residual <= FORCE_TOLERANCE;
            let roughly = iterations > 0 && residual <= (ROUGH * lag.either_way).min(ROUGHEST);
            if balance.meets(&attempt.target) && (balanced || roughly) {
                if attempt.may_shorten && lag.softening > GREATEST_SOFTENING {
                    return Err(Failure::TooLong);
                }
                let settled = lag.within(LAW_TOLERANCE, rounds);
                let mut failing = Vec::new();
                if settled || lag.either_way < NEARLY_SETTLED {
                    failing = self.failing_near_cracks(&balance.body);
                }
                if failing.is_empty() && settled && balanced {
                    scale = self.force_scale(balance).max(attempt.force_scale);
                    // One root may relieve the others. Where it does not, take more of them each time.
                    failing = self.failing_anywhere(&balance.body, roots);
                    roots = roots.saturating_mul(2);
                    let residual = relative(balance.imbalance(), scale);
                    if failing.is_empty() && residual <= FORCE_TOLERANCE {
                        return Ok(Outcome {
                            force_scale: scale,
                            residual,
                            softening: lag.softening,
                        });
                    }
                }
                if !settled || !failing.is_empty() {
                    self.follow_law(rounds);
                    (iterations, rounds) = (0, rounds + 1);
                    if !failing.is_empty() {
                        self.crack(&mut balance.body, &failing, before);
                        (reshaped, rounds) = (true, 0);
                        continue;
                    }
                    self.update_forces(balance);
                    factorised = false;
                }
            }
            iterations += 1;
            if iterations > MOST_ITERATIONS || rounds > MOST_ROUNDS {
                return Err(Failure::Diverged);
            }
            if !factorised && !self.cells.is_empty() {
                self.factorise(balance)?;
            }
            self.iterate(balance, &attempt.target)?;
            solved = true;
        }
    }

    fn failing_near_cracks(&self, body: &Body) -> Vec<usize> {
        let load = |cell| {
            let (element, elasticity) = (body.element(cell), self.specimen.elasticity(cell));
            let local = element.modes.gather(&body.solution);
            let mean = rankine(&self.specimen, cell, || element.mean.strain(&local));
            let energy = dot(element.higher_order_forces(&local, elasticity), local).max(0.0);
            let rest = (elasticity.uniaxial() * energy / element.volume).sqrt();
            let strength = self
                .specimen
                .cohesion(cell)
                .map_or(f64::INFINITY, |cohesion| cohesion.strength);
            mean.max((mean + rest / strength) / BENT)
        };
        independent(
            &self.specimen,
            &self.search.near_cracks(1.0 + LAW_TOLERANCE, load),
            usize::MAX,
        )
    }

    fn failing_anywhere(&self, body: &Body, most: usize) -> Vec<usize> {
        let load = |cell| {
            rankine(&self.specimen, cell, || {
                body.mean_strain(cell, &body.solution)
            })
        };
        independent(
            &self.specimen,
            &self.search.anywhere(1.0 + LAW_TOLERANCE, load),
            most,
        )
    }

    /// Completes the solution, and measures the reactions.
    fn force_scale(&self, balance: &mut Balance) -> f64 {
        balance.body.recover();
        balance.force_scale(|body, cell| {
            let element = body.element(cell);
            Some(
                self.cells[self.search.index(cell)?]
                    .forces(element, &element.modes.gather(&body.solution)),
            )
        })
    }
}
