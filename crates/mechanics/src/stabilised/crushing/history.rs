//! What a crushing cell remembers.

use crackel_laws::crushing::{CrushLaw, Frozen, Lateral};
use crackel_laws::tensor::Voigt;
use serde::{Deserialize, Serialize};

use crate::body::pieces::PerSite;

/// The state of a cell, or of one of its pieces, at the end of the last step.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct ConvergedState {
    #[serde(rename = "reach")]
    pub max_effective_stress: f64,
    /// The part of that which is permanent.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub permanent: f64,
    /// As in [`Lateral`].
    pub peak: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub pressure: f64,
    #[serde(rename = "pushes")]
    pub effective_stresses: [f64; 2],
    #[serde(rename = "reliefs")]
    pub corrections: [f64; 2],
    pub stress: Voigt,
    /// The strain across its thrust by which it has yet to swell, and the pressure that this works against.
    #[serde(default, skip_serializing_if = "is_none")]
    pub dilation: Voigt,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub across: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct History {
    pub cell: usize,
    #[serde(rename = "grains")]
    pub(super) points: Vec<ConvergedState>,
    /// The fraction of the strength that cracks have left.
    pub(super) beside_cracks: f64,
    /// The shortening beyond the peak along the cell's line of thrust, and its growth in the last step.
    pub(super) shortening: f64,
    pub(super) growth: f64,
    /// The displacements of its permanent strain, and how far that has spread it out of the plane.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) permanent: Option<Box<PerSite>>,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(super) spread: f64,
}

impl ConvergedState {
    pub fn frozen(&self, law: &CrushLaw) -> Frozen {
        let curve = law.curve(Lateral {
            peak: self.peak,
            pressure: self.pressure,
        });
        Frozen {
            max_effective_stress: self.max_effective_stress,
            permanent: self.permanent,
            ..curve
        }
    }
}

fn is_none(strain: &Voigt) -> bool {
    *strain == [0.0; 3]
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}
