//! What the passes of a mesh that chooses itself aim at, and what they keep.

pub(crate) mod estimate;
pub(crate) mod grading;
mod pass;

use serde::{Deserialize, Serialize};

pub(crate) use self::estimate::SCATTER;
pub use self::grading::Grading;
pub(crate) use self::grading::first_size;
pub use self::pass::Pass;

use self::grading::Met;

pub(crate) const UNSETTLED: &str = "unsettled";

/// What a problem asks of its passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aims {
    pub first_size: f64,
    pub tolerance: f64,
    pub most_cells: usize,
    pub seconds: Option<f64>,
}

/// The passes of a run so far. They do nothing where the problem has a mesh of its own.
#[doc(hidden)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Passes {
    pub done: Vec<Pass>,
    /// The headline curve of each.
    pub curves: Vec<Vec<[f64; 2]>>,
    /// That of the present pass, unless it is the first.
    pub grading: Option<Grading>,
    pub(crate) met: Vec<Met>,
}
