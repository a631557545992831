//! Warnings for members without stirrups in which a diagonal crack has formed.

use crackel_input::diagnostic::rounded;
use crackel_mechanics::Step;

use crate::notice::Notice;
use crate::service::Mark;

pub(crate) const ARCH: &str = "arch";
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
