//! The kinds of failure by which the program is scored.

use serde::{Deserialize, Serialize};

/// A class of failures that the model predicts about equally well.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FailureKind {
    /// The steel yields, in a tie or in bending.
    Yielding,
    /// A slender member without stirrups fails in shear.
    ShearWithoutStirrups,
    /// One with stirrups does.
    ShearWithStirrups,
    /// One with bars and fibres, but no stirrups, fails in whatever way.
    ShearWithFibres,
    /// A deep beam or a corbel fails, in whatever way.
    DeepBeam,
    /// A squat wall does.
    Wall,
    /// An anchorage or a strip gives way.
    Bond,
    /// A round slab fails, by punching or in bending.
    Punching,
    /// Any other, such as crushing, buckling or the cracking of plain concrete.
    Other,
}

impl std::fmt::Display for FailureKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Yielding => "yielding of the steel",
            Self::ShearWithoutStirrups => "shear without stirrups",
            Self::ShearWithStirrups => "shear with stirrups",
            Self::ShearWithFibres => "shear with fibres",
            Self::DeepBeam => "a deep beam",
            Self::Wall => "a squat wall",
            Self::Bond => "loss of bond",
            Self::Punching => "punching",
            Self::Other => "brittle, of another kind",
        })
    }
}
