//! Newton's method with a line search, for cracks whose strengths are frozen.
//!
//! With the strengths frozen the energy is convex, so a line search on its slope always makes progress.

use crackel_stepping::{ControlEquation, Failure};

use super::Stabilised;
use super::term::{ForceUpdate, NonlinearTerm, each_term};
use crate::body::Body;
use crate::system::BorderedSystem;

/// The line search ends when the slope has fallen to this fraction of its first value.
const FLAT: f64 = 0.3;

/// A cell that is about to open is far too stiff in the tangent, so a step may be lengthened this many times.
const LONGEST_STEP: f64 = 16.0;

impl Stabilised {
    /// Finds the forces out of balance anew, from terms that are up to date.
    pub(super) fn update_forces(&mut self, system: &mut BorderedSystem) {
        (system.body).elastic_product(&system.body.solution, &mut system.forces);
        self.add_forces(&system.body, ForceUpdate::Total, &mut system.forces);
        system.body.boundary().collect(&mut system.forces);
    }

    pub(super) fn add_forces(&mut self, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        each_term!(&mut self, |term| (0..term.part_count())
            .for_each(|part| term.add_forces(part, body, update, forces)));
    }

    /// Whether the forces can be carried from one iteration to the next. A solve predicts them but for what is not linear,
    /// which spares the product with all elastic cells. It misses the work on permanent strains, which goes with the
    /// first global unknown, the constant. Control by dissipation reads that, and so does a body that changes with time.
    pub(super) fn updates_forces_incrementally(
        &self,
        body: &Body,
        equation: &ControlEquation,
    ) -> bool {
        let reads_constant =
            equation.globals.iter().any(|it| it.0 == 0) || body.boundary().passing.is_some();
        !reads_constant && !self.domain.model.second_order && body.boundary().reservoirs.is_empty()
    }

    pub(super) fn factorise(&mut self, system: &mut BorderedSystem) -> Result<(), Failure> {
        // Crushing takes nearly all of a young cell's stiffness along its crack. So the tangents of both must be up to date.
        let young = &mut self.young;
        (self.crushing).renew_with(|cell| {
            young
                .search
                .index(cell)
                .map(|index| young.cells[index].forget_tangent())
                .is_some()
        });
        each_term!(&mut self, |term| term.set_tangents(&mut system.body));
        system.body.factorise().map_err(|_| Failure::Singular)
    }

    /// One iteration from up-to-date forces and factors. The terms follow it, and so do the forces if they can be carried.
    pub(super) fn iterate(
        &mut self,
        system: &mut BorderedSystem,
        equation: &ControlEquation,
    ) -> Result<(), Failure> {
        // Going beyond a full step would overshoot a control equation that is not yet met.
        let is_met = system.meets(equation);
        let longest = if is_met { LONGEST_STEP } else { 1.0 };
        let mut energy = self.second_order.solve(system, equation)?;
        // Beyond a limit of stability, Newton's method would climb to a state that no structure stays in.
        let climbs = energy < 0.0 && is_met && equation.prescribed_factor().is_some();
        if climbs && self.domain.model.second_order && !self.second_order.is_unstable {
            self.second_order.is_unstable = true;
            self.factorise(system)?;
            energy = self.second_order.solve(system, equation)?;
        }
        // The full step is always tried first, so it is evaluated while each part is at hand.
        let at_full_step = each_term!(&mut self, |term| (0..term.part_count())
            .map(|part| {
                term.set_search_direction(part, system);
                term.slope_correction(part, 1.0)
            })
            .sum::<f64>());
        // Everything else is linear, so only the terms can make the slope differ from the prediction.
        let slope = |step_length: f64| {
            let corrections = match step_length {
                1.0 => at_full_step,
                _ => each_term!(&self, |term| (0..term.part_count())
                    .map(|part| term.slope_correction(part, step_length))
                    .sum()),
            };
            step_length - 1.0 + corrections.iter().sum::<f64>() / energy
        };
        let step_length = if energy > 0.0 {
            line_search(slope, longest)
        } else {
            1.0
        };
        system.advance(step_length);
        self.second_order.advance_bowing(step_length);
        if !self.updates_forces_incrementally(&system.body, equation) {
            self.update(system);
            return Ok(());
        }
        system.predict_forces(step_length);
        let BorderedSystem { body, forces, .. } = system;
        each_term!(&mut self, |term| for part in 0..term.part_count() {
            term.advance(part, body, step_length);
            term.add_forces(part, body, ForceUpdate::Remainder, forces);
        });
        body.boundary().collect(forces);
        Ok(())
    }
}

/// Finds where a rising slope, which is −1 at zero, is nearly flat.
fn line_search(slope: impl Fn(f64) -> f64, longest: f64) -> f64 {
    let (mut low, mut high) = ((0.0, -1.0), None);
    let mut step_length = 1.0;
    // Each pass keeps at most four fifths of the bracket, and usually a fifth.
    for _ in 0..40 {
        let value = slope(step_length);
        if value.abs() < FLAT || (value < 0.0 && step_length >= longest) {
            break;
        }
        if value < 0.0 {
            low = (step_length, value);
        } else {
            high = Some((step_length, value));
        }
        step_length = match high {
            Some(high) => low.0 + (high.0 - low.0) * (low.1 / (low.1 - high.1)).clamp(0.2, 0.8),
            None => 2.0 * step_length,
        };
    }
    step_length
}
