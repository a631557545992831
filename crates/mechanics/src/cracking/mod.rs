//! What both schemes share: finding the next cell, measuring a crack's width, and joining segments.

pub(crate) mod join;
pub(crate) mod search;
pub(crate) mod width;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::balance::{Balance, Failure, Target};

/// One try at a step.
pub(crate) struct Attempt<'a> {
    pub target: Target,
    /// Whether to give up for a shorter increment, in a state that is roughly in balance.
    pub too_long: &'a dyn Fn(&Balance) -> bool,
    /// The work of the increment up to such a state, beside which that of a lag counts.
    pub work: &'a dyn Fn(&Balance) -> f64,
    /// How far the load has fallen short of its slope in such a state, over its peak.
    pub fall: &'a dyn Fn(&Balance) -> f64,
    /// For a target of dissipation: how steep a snap-back to allow for, if the loads are to be held once a cell is
    /// divided. See [`Balance::hold`].
    pub hold: Option<f64>,
    /// The sign that the load factor must keep, or zero.
    pub sense: f64,
    /// The norm of the reactions in the last increment, and the largest so far.
    pub forces: f64,
    pub force_scale: f64,
    pub interrupt: &'a AtomicBool,
}

impl Attempt<'_> {
    pub fn check_interrupt(&self) -> Result<(), Failure> {
        if self.interrupt.load(Relaxed) {
            Err(Failure::Interrupted)
        } else {
            Ok(())
        }
    }
}

/// How an attempt ended. The body's solution is complete.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// The norm of the reactions, and the largest so far.
    pub forces: f64,
    pub force_scale: f64,
    pub residual: f64,
}

/// How far the body has lifted off a support, and slid on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parting {
    pub support: usize,
    pub jump: [f64; 2],
}

/// The part of the energy account that lies in cracked cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct CrackWork {
    /// Their nodal forces times their displacements.
    pub product: f64,
    /// Their strain energy.
    pub elastic: f64,
    /// The part of that in bearings.
    pub bearings: f64,
    /// The work of this step by each water load, on the faces of cracks and joints.
    pub water: BTreeMap<usize, f64>,
    /// What it does beyond that if it fills the new openings at once, as it may in a jump.
    pub inrush: BTreeMap<usize, f64>,
    /// The work of this step on crack faces.
    pub fracture: PathWork,
    /// That of friction and interlock.
    pub friction: PathWork,
    /// That of yielding steel, and that of bond and dowel action.
    pub steel: PathWork,
    pub bond: PathWork,
    pub crushing: PathWork,
    /// The work of this step on stiffness and strength that the law does not give.
    pub stabilisation: PathWork,
    /// What dividing and healing cells took, along a straight path.
    pub handover: f64,
}

/// Work that depends on the path through a step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PathWork {
    /// Along a straight path.
    pub smooth: f64,
    /// The least that it can be on any path, which is all that is known in a jump.
    pub least: f64,
}

impl PathWork {
    pub fn exactly(work: f64) -> Self {
        Self {
            smooth: work,
            least: work,
        }
    }
}

impl std::ops::AddAssign for PathWork {
    fn add_assign(&mut self, other: Self) {
        self.smooth += other.smooth;
        self.least += other.least;
    }
}

/// Degrees from the x axis to the line with this normal, in `[0, 180)`.
pub(crate) fn line_angle(normal: [f64; 2]) -> f64 {
    (normal[1].atan2(normal[0]).to_degrees() + 270.0) % 180.0
}
