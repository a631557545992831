//! What each step keeps of its cracks and bars, to tell later how the member has failed.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Signs {
    /// The widest crack that is inclined to the main bars, and the widest of the others.
    pub diagonal_width: f64,
    pub bending_width: f64,
    /// The greatest slip of an end that carries nothing.
    pub end_slip: f64,
    pub main_yields: bool,
    /// Whether a main bar that should not harden has been stretched so far that it does.
    #[serde(default)]
    pub overstretched: bool,
    /// The web at that inclined crack, once it is half as wide as the other.
    #[serde(default)]
    pub web: Option<Web>,
    /// The force in the bars across the widest crack, over their strength. Each counts by how far it is opened.
    #[serde(default)]
    pub bar_use: Option<f64>,
    /// Whether a bar has lost all its bond somewhere, and whether that has reached a free end.
    #[serde(default)]
    pub peeled: bool,
    #[serde(default)]
    pub debonded: bool,
    /// Whether a bar that can lose all its bond, as a glued strip can, is stretched.
    #[serde(default)]
    pub glued: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub punching: Option<Punching>,
}

/// The shear around the column of a round slab.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Punching {
    /// That shear over the most that the slab's rotation allows.
    pub utilisation: f64,
    /// Whether it has neither shear steel nor fibres.
    pub is_bare: bool,
}

/// The web of a member at an inclined crack.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Web {
    /// The shear span over the effective depth; `None` in a curved member.
    pub span_ratio: Option<f64>,
    /// Whether stirrups or fibres cross it, and whether fibres alone do.
    pub has_stirrups: bool,
    #[serde(default)]
    pub relies_on_fibres: bool,
    /// The height, in cells of the size that the crack runs through.
    pub cells: f64,
}

/// How far a state is from the undeformed shape, for its equilibrium. All is zero where it cannot matter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sway {
    /// The loads over those at which the uncracked body would buckle.
    pub euler: f64,
    /// The work of the stresses on the squares of the rotations, over that of the loads on their displacements.
    pub work: f64,
    /// The mean rotation of the stressed cells.
    pub rotation: f64,
}
