//! The headline figures of a run.

use crackel_adapt::Pass;
use crackel_mechanics::{CriticalSection, Mode, RadialCracks, Record};
use serde::{Deserialize, Serialize};

use crate::afterthoughts::{
    ARCH, AWAITS_BARS, BENDING_MESH, FIBRES, PUNCHING, SHEAR_MESH, SHEAR_SPAN, UNCHECKED_SLAB,
    UNSETTLED, WIDTHS,
};
use crate::failure_kind::FailureKind;
use crate::filled::Filled;
use crate::mark::Mark;
use crate::notice::Notice;
use crate::stages::StageState;
use crate::widths::CrackWidths;

/// The version of the result folder. It rises only when a name or a meaning changes.
pub const FORMAT: u32 = 1;

/// The code of the warning that goes before all others.
pub(crate) const UNTRUSTED: &str = "untrusted";

/// The content of `summary.json`. Figures are in the problem's units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The step from which the energy account shows that the result cannot be trusted, if it does.
    #[serde(default)]
    pub untrusted_from_step: Option<usize>,
    /// The load that the member can be relied on to carry, if the run has shown one. It is `failure_load`, except where
    /// a slender member without shear steel gives way at a diagonal crack and then carries more as an arch, and where a round slab
    /// meets the criterion of punching first.
    #[serde(default)]
    pub resistance: Option<f64>,
    /// Its row of the curve. If it lies between two, this is the later step with the figures of the resistance.
    #[serde(default)]
    pub resistance_at: Option<Mark>,
    /// The multiple of the load, as the problem gives it, that this is; `None` if the load is a displacement or water.
    #[serde(default)]
    pub resistance_factor: Option<f64>,
    /// The same estimate for it as `peak_error`.
    #[serde(default)]
    pub resistance_error: Option<f64>,
    /// The version of the result folder.
    pub format: u32,
    /// The version of Crackel that wrote it.
    pub version: String,
    /// The problem's title.
    pub title: String,
    /// A hash of the problem's values and of its mesh.
    pub input_hash: String,
    /// The unit of lengths.
    pub length_unit: String,
    /// The unit of forces.
    pub force_unit: String,
    /// Whether the test reached its end.
    pub status: Status,
    /// Why it did not.
    pub reason: Option<String>,
    /// Whether it did not because a mechanism formed under the loads.
    #[serde(default)]
    pub collapse: bool,
    /// The name of the load that was last raised. A temperature, a shrinkage or a prestress counts only if there is no other.
    #[serde(default)]
    pub peak_load: String,
    /// Its largest force, in the sense in which it is driven.
    pub peak_force: f64,
    /// An estimate of its relative error against an ever finer mesh, if the mesh has chosen itself.
    #[serde(default)]
    pub peak_error: Option<f64>,
    /// Its displacement at that force.
    pub peak_displacement: f64,
    /// Its level at that force, if it is water.
    #[serde(default)]
    pub peak_level: Option<f64>,
    /// The step in which it was reached.
    pub peak_step: usize,
    /// The greatest force before the member fails, if the run shows that it does.
    #[serde(default)]
    pub failure_load: Option<f64>,
    /// How it fails, if it has bars or can crush.
    #[serde(default)]
    pub failure_mode: Option<Mode>,
    /// The kind of failure that sets the resistance, by which an assessment chooses its model factor.
    #[serde(default)]
    pub failure_kind: Option<FailureKind>,
    /// The section there, if it has bars.
    #[serde(default)]
    pub critical_section: Option<CriticalSection>,
    /// The number of the crack at which it does, counted from one as in `cracks.json`.
    #[serde(default)]
    pub critical_crack: Option<usize>,
    /// The greatest force before a diagonal crack takes over. Without stirrups, only an arch carries more.
    #[serde(default)]
    pub diagonal_crack: Option<Mark>,
    /// The shear span at that crack over the effective depth, in a straight member. Above 2.1 it is slender.
    #[serde(default)]
    pub shear_span_ratio: Option<f64>,
    /// Whether the resistance is set by a diagonal crack in a slender member without stirrups, which is partly chance.
    #[serde(default)]
    pub brittle_shear: bool,
    /// The rotation of a round slab in radians: at its resistance, or else at the last step.
    #[serde(default)]
    pub slab_rotation: Option<f64>,
    /// The radial cracks of a body of revolution at the last step.
    #[serde(default)]
    pub radial_cracks: Option<RadialCracks>,
    /// The greatest compression and tension round its axis in any cell then.
    #[serde(default)]
    pub hoop_stresses: Option<[f64; 2]>,
    /// The state at the end of each stage.
    #[serde(default)]
    pub stages: Vec<StageState>,
    /// The state on each day that the problem names.
    #[serde(default)]
    pub days: Vec<StageState>,
    /// The highest temperature in °C, if heat flows.
    #[serde(default)]
    pub highest_temperature: Option<Record>,
    /// The greatest difference of temperature within one material at one time.
    #[serde(default)]
    pub temperature_difference: Option<Record>,
    /// The greatest tension over the strength of its day, if there is a clock. At one it starts to crack.
    #[serde(default)]
    pub stress_over_strength: Option<Record>,
    /// The day on which the first crack has matured, if there is a clock.
    #[serde(default)]
    pub first_crack_day: Option<f64>,
    /// The same estimate as `peak_error`, for the deflection at the end.
    #[serde(default)]
    pub deflection_error: Option<f64>,
    /// The work of all loads.
    pub external_work: f64,
    /// The work done on the faces of cracks, friction included.
    pub fracture_energy: f64,
    /// The part of it that is friction and aggregate interlock.
    #[serde(default)]
    pub friction_work: f64,
    /// The part of it that has gone into the yielding of steel.
    #[serde(default)]
    pub steel_work: f64,
    /// The part of it that has gone into bond and dowel action.
    #[serde(default)]
    pub bond_work: f64,
    /// The part of it that concrete has taken in compression.
    #[serde(default)]
    pub crushing_work: f64,
    /// The work that creep and relaxation have taken.
    #[serde(default)]
    pub creep_work: f64,
    /// The strain energy that was lost as concrete stiffened under stress.
    #[serde(default)]
    pub ageing_work: f64,
    /// The work absorbed by numerical stabilisation; negative if it has put energy in.
    pub stabilisation_work: f64,
    /// The number of cracks, without the radial ones of a body of revolution.
    pub cracks: usize,
    /// The greatest width of any crack at the last step.
    pub greatest_crack_width: f64,
    /// The same estimate for it as `peak_error`.
    #[serde(default)]
    pub crack_width_error: Option<f64>,
    /// The greatest slip of any crack at the last step.
    #[serde(default)]
    pub greatest_crack_slip: f64,
    /// Where a crack first crosses a bar.
    #[serde(default)]
    pub first_crack: Option<Mark>,
    /// Where a bar first yields.
    #[serde(default)]
    pub first_yield: Option<Mark>,
    /// Where one first ruptures.
    #[serde(default)]
    pub first_rupture: Option<Mark>,
    /// Where one first loses all its bond.
    #[serde(default)]
    pub first_debonding: Option<Mark>,
    /// The cracks along the bars, at the forces that the problem names or else at the last step.
    #[serde(default)]
    pub crack_widths: Vec<CrackWidths>,
    /// The mean values that presets have filled in.
    #[serde(default)]
    pub presets: Vec<Filled>,
    /// What was read as the measured curve: its columns, units, rows and peak.
    #[serde(default)]
    pub measured: Option<String>,
    /// The passes of a mesh that has chosen itself. All other figures but the time are those of the last.
    #[serde(default)]
    pub passes: Vec<Pass>,
    /// The converged steps, without step zero.
    pub steps: usize,
    /// The steps in which the specimen snapped to a distant state.
    pub jumps: Vec<usize>,
    /// The linear solves of all steps.
    pub iterations: usize,
    /// The number of cells.
    pub cells: usize,
    /// The number of nodes at the start.
    pub nodes_initial: usize,
    /// The number of nodes at the end.
    pub nodes_final: usize,
    /// The largest residual of any step.
    pub max_residual: f64,
    /// The time that the run took on the clock, its parts before a resumption included.
    pub seconds: f64,
    /// What the user should know about the input and the result.
    pub warnings: Vec<Notice>,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The last stage reached its end or one of its stop rules.
    Finished,
    /// The run was interrupted, or found no equilibrium.
    Stopped,
}

impl Summary {
    /// Why the result cannot be trusted, if it cannot.
    #[doc(hidden)]
    pub fn distrust(&self) -> Option<&Notice> {
        self.warnings.iter().find(|notice| notice.code == UNTRUSTED)
    }

    /// The warnings that only the whole run gives cause for.
    #[doc(hidden)]
    pub fn afterthoughts(&self) -> impl Iterator<Item = &Notice> {
        let codes = [
            ARCH,
            AWAITS_BARS,
            FIBRES,
            PUNCHING,
            UNCHECKED_SLAB,
            BENDING_MESH,
            SHEAR_MESH,
            SHEAR_SPAN,
            UNSETTLED,
            WIDTHS,
        ];
        (self.warnings.iter()).filter(move |notice| codes.contains(&notice.code.as_str()))
    }
}
