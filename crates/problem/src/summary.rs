//! The headline figures of a run.

use crackel_input::Diagnostic;
use crackel_input::diagnostic::rounded;
use crackel_mechanics::{Analysis, Crack, Mode, Stop};
use serde::{Deserialize, Serialize};

use crate::headline;
pub use crate::notice::Notice;
use crate::passes::{Pass, UNSETTLED};
use crate::problem::{Filled, Setting};
use crate::service::{CrackWidths, Mark, highest, mark};
use crate::shear::{ARCH, BENDING_MESH, SHEAR_MESH, arch, coarse_for_bending, coarse_for_shear};

/// The version of the result folder. It rises only when a name or a meaning changes.
pub const FORMAT: u32 = 1;

/// The code of the warning that goes before all others.
const UNTRUSTED: &str = "untrusted";

const UNREACHED: &str = "crack_widths";

/// The content of `summary.json`. Figures are in the problem's units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The step from which the energy account shows that the result cannot be trusted, if it does.
    #[serde(default)]
    pub untrusted_from_step: Option<usize>,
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
    /// The name of the load that is driven to failure: that of the last stage.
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
    /// The peak force, if the run shows that the member fails there. Otherwise it carries at least the peak.
    #[serde(default)]
    pub failure_load: Option<f64>,
    /// How it fails, if it has bars or can crush.
    #[serde(default)]
    pub failure_mode: Option<Mode>,
    /// The number of the crack at which it does, counted from one as in `cracks.json`.
    #[serde(default)]
    pub critical_crack: Option<usize>,
    /// The greatest force before a diagonal crack takes over. Without stirrups, only an arch carries more.
    #[serde(default)]
    pub diagonal_crack: Option<Mark>,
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
    /// The work absorbed by numerical stabilisation; negative if it has put energy in.
    pub stabilisation_work: f64,
    /// The number of cracks.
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

    /// The estimates of the mesh's error that there are, each with the name of its figure.
    #[doc(hidden)]
    pub fn mesh_errors(&self) -> impl Iterator<Item = (&'static str, f64)> {
        [
            ("peak", self.peak_error),
            ("widest crack", self.crack_width_error),
        ]
        .into_iter()
        .filter_map(|(name, error)| Some((name, error?)))
    }

    /// The warnings that only the whole run gives cause for.
    #[doc(hidden)]
    pub fn afterthoughts(&self) -> impl Iterator<Item = &Notice> {
        self.warnings.iter().filter(|notice| {
            [ARCH, BENDING_MESH, SHEAR_MESH, UNREACHED, UNSETTLED].contains(&notice.code.as_str())
        })
    }

    /// Why there is no failure load, if the run has stopped without one.
    #[doc(hidden)]
    pub fn lack_of_failure(&self) -> Option<&'static str> {
        let stopped =
            self.status == Status::Stopped && self.failure_load.is_none() && !self.collapse;
        stopped.then_some("the run stopped before the member failed, so it has no failure load")
    }

    pub(crate) fn new(
        setting: &Setting,
        doubts: &[Diagnostic],
        analysis: &Analysis,
        cracks: &[Crack],
        stop: Option<&Stop>,
        input_hash: String,
        seconds: f64,
    ) -> Self {
        let steps = analysis.steps();
        let (first, last) = (&steps[0], &steps[steps.len() - 1]);
        let (model, (load, peak)) = (analysis.model(), headline::peak(analysis.model(), steps));
        let doubts = doubts.iter().map(|doubt| Notice {
            code: doubt.warning.clone().unwrap_or_default(),
            step: 0,
            message: match &doubt.key {
                Some(key) => format!("{key}: {}", doubt.message),
                None => doubt.message.clone(),
            },
        });
        let warnings = analysis.warnings().iter().map(|warning| Notice {
            code: warning.code.clone(),
            step: warning.step,
            message: warning.message.clone(),
        });
        let collapse = matches!(stop, Some(Stop::NoEquilibrium { collapse: true, .. }));
        let failed = analysis.failed_by(load, peak.number, collapse);
        let widths = setting.crack_widths.widths(steps, load, failed.is_some());
        let unreached = widths.iter().filter_map(|it| it.err()).map(|force| {
            let message = format!(
                "the load never reaches {} {}, so there are no crack widths for that",
                rounded(force),
                setting.units.force()
            );
            Notice::new(UNREACHED, last.number, message)
        });
        let diagonal_crack = analysis
            .diagonal_step()
            .map(|step| highest(&steps[..=step], load));
        let unaided = diagonal_crack.filter(|_| !analysis.has_stirrups());
        let arch = unaided
            .and_then(|mark| arch(mark, &steps[..=peak.number], load, setting.units.force()));
        let coarse =
            unaided.and_then(|mark| coarse_for_shear(mark, analysis.cells_across(cracks)?));
        let coarse = coarse
            .or_else(|| coarse_for_bending(peak.number, analysis.cells_across_hinge(cracks)?));
        let mut warnings: Vec<Notice> = doubts
            .chain(warnings)
            .chain(unreached)
            .chain(arch)
            .chain(coarse)
            .collect();
        warnings.sort_by_key(|notice| notice.code != UNTRUSTED);
        let mode = failed.and_then(|failed| analysis.mode(load, peak.number, failed, cracks));
        Self {
            untrusted_from_step: warnings
                .first()
                .filter(|it| it.code == UNTRUSTED)
                .map(|it| it.step),
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            title: setting.title.clone(),
            input_hash,
            length_unit: setting.units.length().to_owned(),
            force_unit: setting.units.force().to_owned(),
            status: if stop.is_some() {
                Status::Stopped
            } else {
                Status::Finished
            },
            reason: stop.map(Stop::to_string),
            collapse,
            peak_load: model.loads[load].name.clone(),
            peak_force: peak.loads[load].force,
            peak_displacement: peak.loads[load].displacement,
            peak_level: model.water_level(load, peak.loads[load].factor),
            peak_step: peak.number,
            failure_load: failed.map(|_| peak.loads[load].force),
            failure_mode: mode.map(|it| it.0),
            critical_crack: mode.and_then(|it| Some(it.1? + 1)),
            diagonal_crack,
            external_work: last.energy.external,
            fracture_energy: last.energy.fracture,
            friction_work: last.energy.friction,
            steel_work: last.energy.steel,
            bond_work: last.energy.bond,
            crushing_work: last.energy.crushing,
            stabilisation_work: last.energy.stabilisation,
            cracks: cracks.len(),
            greatest_crack_width: cracks.first().map_or(0.0, |widest| widest.greatest_width),
            greatest_crack_slip: cracks
                .iter()
                .map(|crack| crack.greatest_slip)
                .fold(0.0, f64::max),
            first_crack: mark(steps, load, |state| state.cracks > 0),
            first_yield: mark(steps, load, |state| state.yielded),
            first_rupture: mark(steps, load, |state| state.ruptured),
            crack_widths: widths.into_iter().flatten().collect(),
            presets: setting.presets.clone(),
            measured: setting.measured.as_ref().map(|read| read.account.clone()),
            peak_error: None,
            crack_width_error: None,
            passes: Vec::new(),
            steps: last.number,
            jumps: steps
                .iter()
                .filter(|step| step.jump)
                .map(|step| step.number)
                .collect(),
            iterations: steps.iter().map(|step| step.iterations).sum(),
            cells: model.mesh.cells.len(),
            nodes_initial: first.nodes,
            nodes_final: last.nodes,
            max_residual: steps.iter().map(|step| step.residual).fold(0.0, f64::max),
            seconds,
            warnings,
        }
    }
}
