//! What is drawn on one layer.

use crate::chain::{Point, extent};
use crate::entities::Gathered;
use crate::join::{Joined, join};

/// Unless the user says otherwise, gaps up to this part of a layer's extent are closed: what coordinates of three or
/// four digits may be off.
const USUAL_GAP: f64 = 1e-3;

#[derive(Debug)]
pub struct Layer {
    pub joined: Joined,
    pub points: Vec<Point>,
    /// The widest gap that would be closed.
    pub gap: f64,
    /// The kinds of entity that have a shape, but were not read.
    pub unread: Vec<&'static str>,
}

impl Layer {
    pub(crate) fn new(mut gathered: Gathered, gap: Option<f64>) -> Result<Self, String> {
        let legs = gathered.chains.iter().flat_map(|chain| &chain.0);
        let extent = extent(legs.flat_map(|leg| [leg.from, leg.at(0.5), leg.to]));
        let gap = gap.unwrap_or(USUAL_GAP * extent);
        if gathered.heights.iter().any(|[low, high]| high - low > gap) {
            return Err(
                "a line on it is not parallel to the x-y plane; flatten the drawing".into(),
            );
        }
        gathered.unread.sort_unstable();
        gathered.unread.dedup();
        Ok(Self {
            joined: join(gathered.chains, gap, extent),
            points: gathered.points,
            gap,
            unread: gathered.unread,
        })
    }
}
