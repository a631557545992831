//! What the iteration asks of anything that is not linear.

use crackel_laws::tensor::{Voigt, sub};
use crackel_stepping::InternalWork;

use super::lag::{ConstitutiveResidual, StaggeredIteration};
use crate::body::Body;
use crate::system::BorderedSystem;

/// Which of its forces a term adds to those out of balance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ForceUpdate {
    Total,
    /// What they have changed by since they were last added, beyond what the tangents predicted.
    Remainder,
}

impl ForceUpdate {
    /// The part of a `present` stress that is to be added. All of it is `counted` afterwards.
    pub fn take<const N: usize>(self, counted: &mut [f64; N], present: [f64; N]) -> [f64; N] {
        let earlier = std::mem::replace(counted, present);
        match self {
            Self::Total => present,
            Self::Remainder => sub(present, earlier),
        }
    }
}

/// A nonlinear term of the equilibrium equations: all cracks, contacts or bars of one kind.
///
/// Each keeps some quantities *frozen* during Newton's method, such as a strength or the limit of friction.
/// With those frozen its forces are the slope of a convex energy. The staggered iteration then moves them towards its law.
///
/// The methods that each iteration calls take one *part* at a time, such as a cell, so that its data are fetched only once.
pub(super) trait NonlinearTerm {
    /// Starts an increment from the history alone.
    fn begin(&mut self, body: &Body);

    /// Extrapolates what is frozen by `repeat` times its change in the last increment.
    fn extrapolate(&mut self, repeat: f64);

    /// Evaluates its laws at the body's present displacements.
    fn update(&mut self, body: &Body);

    fn part_count(&self) -> usize;

    fn add_forces(&mut self, part: usize, body: &Body, update: ForceUpdate, forces: &mut [f64]);

    /// Gives the body the tangents that have changed enough to matter.
    fn set_tangents(&mut self, body: &mut Body);

    /// Stores the strains of the direction in which a line search goes.
    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem);

    /// The work of the forces on that direction after a step length along it, less what the tangents predict.
    fn slope_correction(&self, part: usize, step_length: f64) -> f64;

    /// Evaluates its laws after that step. It notes the stresses that the tangents predict, so that only the remainder is added.
    fn advance(&mut self, part: usize, body: &Body, step_length: f64);

    /// Adds the differences between its frozen quantities and those that its law gives.
    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual);

    /// Moves its frozen quantities towards those that its law gives.
    fn update_frozen_state(&mut self, round: StaggeredIteration);

    /// Adds its work in the increment from `before`. The work in cells that `changed` is booked elsewhere.
    fn account(
        &self,
        body: &Body,
        before: &[f64],
        changed: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    );

    /// Makes the present state the history.
    fn commit(&mut self, body: &Body);

    /// The mean stress of a cell at the last step, if this term decides it.
    fn stress(&self, body: &Body, cell: usize) -> Option<Voigt>;
}

/// Does the same with each term of a scheme. This is the one list of them.
macro_rules! each_term {
    (&mut $scheme:ident, |$term:ident| $action:expr) => {
        each_term!([&mut $scheme.young, &mut $scheme.mature, &mut $scheme.contacts, &mut $scheme.water, &mut $scheme.bars, &mut $scheme.crushing, &mut $scheme.second_order, &mut $scheme.hoops], |$term| $action)
    };
    (&$scheme:ident, |$term:ident| $action:expr) => {
        each_term!([&$scheme.young, &$scheme.mature, &$scheme.contacts, &$scheme.water, &$scheme.bars, &$scheme.crushing, &$scheme.second_order, &$scheme.hoops], |$term| $action)
    };
    ([$($each:expr),*], |$term:ident| $action:expr) => {
        [$({
            let $term = $each;
            $action
        }),*]
    };
}
pub(super) use each_term;
