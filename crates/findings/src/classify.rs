//! Which kind of failure a run has shown.

use crackel_mechanics::{CriticalSection, Mode};

use crate::failure_kind::FailureKind;
use crate::summary::Summary;

/// A wall has at least so many layers of bars in the middle half of its section. Deep beams with side bars have fewer.
const WALL_LAYERS: usize = 4;

/// It is squat up to a shear span of so many times its length. Its effective depth says little, as its bars are spread.
const SQUAT_WALL: f64 = 2.1;

fn is_a_wall(section: CriticalSection) -> bool {
    section.inner_layers >= WALL_LAYERS
        && section
            .shear_span
            .is_some_and(|it| it <= SQUAT_WALL * section.height)
}

impl FailureKind {
    /// `None` if the run has shown no resistance.
    pub(crate) fn of(summary: &Summary) -> Option<Self> {
        let at = summary.resistance_at?;
        // The tests of beams and walls say nothing of a body of revolution.
        let is_round = summary.radial_cracks.is_some();
        let section = summary
            .critical_section
            .filter(|it| it.is_in_shear && !is_round);
        let has_yielded = summary.first_yield.is_some_and(|it| it.step <= at.step);
        let in_shear = |it: CriticalSection| match it {
            _ if it.has_stirrups => Self::ShearWithStirrups,
            _ => Self::ShearWithoutStirrups,
        };
        Some(match (summary.failure_mode, section) {
            // Tests that the model has in bending have punched at about that load.
            (Some(Mode::Punching | Mode::Bending), _) => Self::Punching,
            (Some(Mode::Rupture), _) if summary.slab_rotation.is_some() => Self::Punching,
            _ if summary.brittle_shear && !is_round => Self::ShearWithoutStirrups,
            (Some(Mode::Anchorage | Mode::Debonding), _) => Self::Bond,
            // The model can miss the diagonal crack of such a member altogether.
            _ if summary.critical_section.is_some_and(|it| it.has_fibres) => Self::ShearWithFibres,
            (Some(Mode::Buckling), _) => Self::Other,
            _ if summary.brittle_shear
                || (is_round && summary.critical_section.is_some_and(|it| it.is_diagonal)) =>
            {
                Self::Other
            }
            (_, Some(it)) if is_a_wall(it) => Self::Wall,
            (_, Some(it)) if it.is_squat => Self::DeepBeam,
            (Some(Mode::DiagonalTension | Mode::CrushedStrut), Some(it)) => in_shear(it),
            // There it is the stirrups that give way.
            (Some(Mode::Yield | Mode::Rupture), Some(it)) if it.is_diagonal && it.has_stirrups => {
                Self::ShearWithStirrups
            }
            (Some(Mode::Yield), _) => Self::Yielding,
            (Some(Mode::YieldThenCrushing | Mode::Rupture), _) if has_yielded => Self::Yielding,
            _ => Self::Other,
        })
    }
}
