//! Cracks, joints and bearings as water sees them.

use crackel_mesh::Point;
use serde::{Deserialize, Serialize};

use super::faces::Meeting;

/// A stretch along which water can run.
#[derive(Clone, Debug)]
pub(super) struct Channel {
    pub cell: usize,
    pub ends: [Meeting; 2],
    pub pores: Vec<Pore>,
    /// Whether it is a joint that cuts its cell.
    pub is_joint: bool,
    /// The edge of the outline that it lies on.
    pub edge: Option<usize>,
}

/// Tells one point of a channel from all others, for the whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Way {
    /// A cell, the side of its leg, and whether it is that leg's end at a junction.
    Cut(usize, usize, bool),
    /// A link of the boundary, and its point.
    Link(usize, usize),
}

#[derive(Clone, Debug)]
pub(super) struct Pore {
    pub way: Way,
    pub at: Point,
    /// The part of its faces that water can reach.
    pub openness: f64,
    /// The volume that a unit value of each unknown opens there.
    pub volumes: Vec<(u32, f64)>,
}
