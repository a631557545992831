//! Warnings about the peak of a reinforced member: an arch after a diagonal crack, and too few cells over its depth.

use crackel_input::diagnostic::rounded;
use crackel_mechanics::Step;

use crate::notice::Notice;
use crate::service::Mark;

pub(crate) const ARCH: &str = "arch";
pub(crate) const BENDING_MESH: &str = "bending_mesh";
pub(crate) const SHEAR_MESH: &str = "shear_mesh";

/// The warning for a peak, at the last of some steps, that comes after a diagonal crack has made the load fall.
pub(crate) fn arch(crack: Mark, steps: &[Step], load: usize, unit: &str) -> Option<Notice> {
    let after = steps.get(crack.step..)?;
    let fell = after
        .iter()
        .any(|step| step.loads[load].force.abs() < crack.force.abs());
    fell.then(|| {
        let message = format!(
            "the load fell when a diagonal crack formed at {} {unit}, and an arch then carried more; a slender member seldom survives that, so do not rely on its peak",
            rounded(crack.force)
        );
        Notice::new(ARCH, crack.step, message)
    })
}

/// The warning for a diagonal crack in a member that is only some `cells` deep. Shear is validated with sixteen, and
/// the cells of such a mesh scatter by an eighth.
pub(crate) fn coarse_for_shear(crack: Mark, cells: f64) -> Option<Notice> {
    (cells < 14.0).then(|| {
        let message = format!("a diagonal crack has formed where the member is only {cells:.0} cells deep, so its shear strength may be far too high; use 16 or more");
        Notice::new(SHEAR_MESH, crack.step, message)
    })
}

/// The same for a hinge. Its compression zone is about an eighth of the depth, and needs a cell of its own.
pub(crate) fn coarse_for_bending(step: usize, cells: f64) -> Option<Notice> {
    (cells.round() < 8.0).then(|| {
        let message = format!("the bars yield where the mesh has only {cells:.0} cells over the depth, so the peak may be a tenth too high, and vary as much with the steps; use 16 or more");
        Notice::new(BENDING_MESH, step, message)
    })
}
