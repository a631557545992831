//! How rough the states on the way to an equilibrium may be. The one that ends an increment is held to the full tolerances.

use super::constants::{LAW_TOLERANCE, RIPE};

/// Cells change once the lag is below this, rather than after the last slow rounds.
const NEARLY_LAWFUL: f64 = 5.0 * LAW_TOLERANCE;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    /// While the strengths lag, a residual this many times the lag is enough to improve them, up to the `roughest`.
    pub haste: f64,
    pub roughest: f64,
    /// The lags below which cells may crack, and below which they may be divided.
    pub lag_to_crack: f64,
    pub lag_to_divide: f64,
    /// A tip that moves goes on through up to `stride` cells that are down to this part of their strength.
    pub ripe_ahead: f64,
    pub stride: f64,
    /// Whether a mature crack starts only when nothing else grows.
    pub in_turn: bool,
}

/// The way through a snap decides which cracks win, so it is followed closely.
pub(super) const CAREFUL: Pace = Pace {
    haste: 1.0,
    // Beyond this, the widths would be misjudged.
    roughest: 0.1,
    lag_to_crack: NEARLY_LAWFUL,
    lag_to_divide: NEARLY_LAWFUL,
    ripe_ahead: RIPE,
    stride: 1.0,
    in_turn: false,
};

/// For cracks that grow steadily. The residual then lies in the few cells that have just changed.
const STEADY: Pace = Pace {
    haste: 10.0,
    roughest: 0.5,
    // The lag that dividing one cell causes. A tip that is moving need not wait for it to pass.
    lag_to_divide: 0.05,
    // Dividing one cell ripens the next, so on a fine mesh they would follow one by one, at some solves each.
    // Half the way to the strength would lower the peaks of brittle specimens.
    ripe_ahead: RIPE + 0.25 * (1.0 - RIPE),
    // No more, so that the cloud ahead can follow.
    stride: 6.0,
    ..CAREFUL
};

/// Bars keep their many cracks from running, even in a snap. But those always compete, so none is hurried on.
const REINFORCED: Pace = Pace {
    haste: STEADY.haste,
    roughest: 0.9,
    // Among dozens of tips some cell has always just changed, and the others need not wait for the lag of a few such.
    lag_to_crack: 3.0 * STEADY.lag_to_divide,
    lag_to_divide: 3.0 * STEADY.lag_to_divide,
    ..CAREFUL
};

impl Pace {
    pub fn new(has_bars: bool, snaps: bool) -> Self {
        match (has_bars, snaps) {
            // Bond holds several young cracks along a bar at the same width. The first to snap relieves the others.
            (true, _) => Self {
                in_turn: snaps,
                ..REINFORCED
            },
            (false, true) => CAREFUL,
            (false, false) => STEADY,
        }
    }
}
