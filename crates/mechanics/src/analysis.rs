//! The step loop.
#![allow(unused_variables)]

use std::sync::{Arc, atomic::AtomicBool};

use serde::{Deserialize, Serialize};

use crate::{Crack, Fields, Model, ModelError, Segment, Step, Stop, Warning};

/// The state between two steps, to be stored in any self-describing serde format that keeps floats exact.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {}

/// A running analysis.
pub struct Analysis {}

impl Model {
    /// Finds, without solving, what would make the analysis impossible or doubtful:
    /// values out of range, a body free to move, contradictory supports, elements too large for their law.
    pub fn check(&self) -> Result<Vec<Warning>, ModelError> {
        todo!()
    }
}

impl Analysis {
    /// Checks the model and prepares step zero. Work is spread over the current rayon pool.
    pub fn new(model: Model) -> Result<Self, ModelError> {
        todo!()
    }
    /// Continues from a checkpoint of the same model.
    pub fn resume(model: Model, checkpoint: Checkpoint) -> Result<Self, ModelError> {
        todo!()
    }
    /// Makes `advance` return [`Stop::Interrupted`] soon after the flag is raised.
    pub fn interrupt_on(&mut self, flag: Arc<AtomicBool>) {
        todo!()
    }
    /// Computes the next step; `None` once the last stage has ended.
    pub fn advance(&mut self) -> Result<Option<&Step>, Stop> {
        todo!()
    }
    /// The model.
    pub fn model(&self) -> &Model {
        todo!()
    }
    /// Every step so far, from step zero.
    pub fn steps(&self) -> &[Step] {
        todo!()
    }
    /// The part of the test that is done, from zero to one.
    pub fn progress(&self) -> f64 {
        todo!()
    }
    /// The warnings so far, those of [`Model::check`] included.
    pub fn warnings(&self) -> &[Warning] {
        todo!()
    }
    /// The fields at the last step.
    pub fn fields(&self) -> Fields {
        todo!()
    }
    /// The crack segments at the last step, one for each cracked cell.
    pub fn segments(&self) -> Vec<Segment> {
        todo!()
    }
    /// The segments joined into cracks, the widest first.
    pub fn cracks(&self) -> Vec<Crack> {
        todo!()
    }
    /// The state at the last step.
    pub fn checkpoint(&self) -> Checkpoint {
        todo!()
    }
}
