//! Why a run ends early, and the words for it.

use crackel_laws::tensor::norm;
use crackel_stepping::{Ending, Failure};

use super::Analysis;
use super::structure::{Snapshot, Structure};
use crate::check::rests_loosely;
use crate::cracking::Parting;
use crate::{Control, Scheme, Stop};

impl Structure {
    /// How the run ends if a failure is the last. The body must still be as that left it.
    pub(super) fn ending_after(&self, failure: Failure, from: &Snapshot) -> Ending {
        let published = self.domain.model.method.scheme == Scheme::Published;
        if let Some(words) = self
            .torn_while_fresh(from)
            .filter(|_| failure == Failure::Separated)
        {
            return Ending::Stage(words);
        }
        match failure {
            Failure::Interrupted => Ending::Interrupted,
            _ if published && !from.histories.cells().is_empty() => Ending::PublishedDiverged,
            Failure::Separated if self.has_buckled() => {
                Ending::Toppled("collapse: the structure buckles".into())
            }
            Failure::Separated if self.bears_forces() => {
                self.toppling().map_or(Ending::Collapse, Ending::Toppled)
            }
            Failure::Singular
                if !matches!(
                    self.model().stages[self.stage].control,
                    Control::Factor { .. }
                ) =>
            {
                Ending::Unresponsive
            }
            Failure::Singular => Ending::Loose,
            _ => Ending::LostConvergence,
        }
    }

    /// The words for a body that is running off a support, if it is.
    fn toppling(&self) -> Option<String> {
        let Parting { support, jump } = self.engine.stabilised()?.parting()?;
        let verb = if jump[0] > jump[1].abs() {
            "tips or lifts off"
        } else {
            "slides on"
        };
        let name = self.domain.model.describe_support(support);
        let is_loose = || rests_loosely(&self.domain, self.system.body.boundary());
        (self.system.opens_without_bound(0.0, norm(jump)) && is_loose())
            .then(|| format!("collapse: the body {verb} {name}, and nothing else holds it"))
    }

    /// Whether any force acts that could drive a mechanism. Displacements alone cannot.
    fn bears_forces(&self) -> bool {
        let (loading, loads) = (&self.system.loading, &self.domain.model.loads);
        let mut acting =
            (0..loads.len()).filter(|&load| loading.driven[load] || loading.held[load] != 0.0);
        acting.any(|load| loads[load].action.pushes())
    }
}

impl Analysis {
    /// The words for an ending in a stage.
    pub(super) fn stop(&self, ending: Ending, stage: usize) -> Stop {
        let by_force = matches!(self.model().stages[stage].control, Control::Factor { .. })
            && self.stepper.program.is_by_force(stage)
            && !self.model().stages[stage].loads.is_empty();
        let reason = match &ending {
            Ending::Interrupted => return Stop::Interrupted,
            Ending::Collapse if by_force => {
                "collapse: a mechanism has formed, and the load is more than the specimen can carry; to follow it past the peak, control it by a gauge or by arc length"
            }
            Ending::Collapse => {
                "collapse: a mechanism has formed, and the forces that are held drive it"
            }
            Ending::GaugeLeftBehind => {
                "collapse: a mechanism has formed that does not move the controlling gauge; put the gauge across the crack that opens"
            }
            Ending::LostConvergence => {
                "lost convergence: the iteration fails even in the shortest increment, so the last load is not a failure load; try another mesh or more steps"
            }
            Ending::PublishedDiverged if by_force => {
                "the published iteration has diverged; the load may be more than the specimen can carry, which the stabilised scheme can tell"
            }
            Ending::PublishedDiverged => {
                "the published iteration has diverged; use the stabilised scheme"
            }
            Ending::Unresponsive => "the controlled quantity does not respond to the loads",
            Ending::Loose => {
                "the stiffness matrix is singular: some part of the body is free to move"
            }
            Ending::Endless => "the stage takes far more steps than planned; give it a stop rule",
            Ending::Stage(message) | Ending::Toppled(message) => message,
        };
        Stop::NoEquilibrium {
            step: self.steps().len(),
            reason: reason.into(),
            collapse: ending.is_collapse(),
        }
    }
}
