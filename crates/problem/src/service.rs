//! What a reinforced member does on its way to failure: its first crack, its first yield, and its crack widths.

use crackel_mechanics::{Reinforced, Step};
use serde::{Deserialize, Serialize};

/// What the problem asks for.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub forces: Vec<f64>,
    pub limit: Option<f64>,
}

/// The row of the curve at which something happens.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mark {
    /// Its step.
    pub step: usize,
    /// The force of the load that is driven to failure.
    pub force: f64,
    /// Its displacement.
    pub displacement: f64,
}

/// The cracks along the bars under one force. They are mean predictions, where the codes' widths are characteristic.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CrackWidths {
    /// The force of the load that is driven to failure.
    pub force: f64,
    /// The first step that reaches it.
    pub step: usize,
    /// The state when the force first gets there, between that step and the one before.
    #[serde(flatten)]
    pub state: Reinforced,
    /// The width that the problem gives as its limit.
    pub limit: Option<f64>,
}

impl CrackWidths {
    /// Whether the widest crack on the surface is within the limit, if there is one.
    pub fn is_within_limit(&self) -> Option<bool> {
        self.limit.map(|limit| self.state.width_at_surface <= limit)
    }
}

/// The first step in which something has happened, or the one before if the force fell on the way.
pub(crate) fn mark(
    steps: &[Step],
    load: usize,
    has_happened: fn(&Reinforced) -> bool,
) -> Option<Mark> {
    let first = steps
        .iter()
        .position(|step| step.reinforced.as_ref().is_some_and(has_happened))?;
    Some(highest(&steps[first.saturating_sub(1)..=first], load))
}

/// The last of some steps with their greatest force.
pub(crate) fn highest(steps: &[Step], load: usize) -> Mark {
    let size = |step: &&Step| step.loads[load].force.abs();
    let step = steps
        .iter()
        .max_by(|a, b| size(a).total_cmp(&size(b)))
        .expect("there is a step");
    Mark {
        step: step.number,
        force: step.loads[load].force,
        displacement: step.loads[load].displacement,
    }
}

impl Request {
    /// The widths at each force, or that force if the run never reaches it. A member that has `failed` has
    /// none at its last step, unless there is a limit to check.
    pub(crate) fn widths(
        &self,
        steps: &[Step],
        load: usize,
        failed: bool,
    ) -> Vec<Result<CrackWidths, f64>> {
        let (last, force_of) = (&steps[steps.len() - 1], |step: &Step| {
            step.loads[load].force
        });
        let at = |force: f64| {
            let reached = steps
                .windows(2)
                .find(|pair| force_of(&pair[1]) >= force * (1.0 - 1e-9))?;
            let [from, to] = [&reached[0], &reached[1]];
            let share =
                ((force - force_of(from)) / (force_of(to) - force_of(from))).clamp(0.0, 1.0);
            Some(CrackWidths {
                force,
                step: to.number,
                state: between(from.reinforced?, to.reinforced?, share),
                limit: self.limit,
            })
        };
        let final_state = last
            .reinforced
            .filter(|_| self.forces.is_empty() && (!failed || self.limit.is_some()));
        let at_the_end = final_state.map(|state| {
            Ok(CrackWidths {
                force: force_of(last),
                step: last.number,
                state,
                limit: self.limit,
            })
        });
        self.forces
            .iter()
            .map(|&force| at(force).ok_or(force))
            .chain(at_the_end)
            .collect()
    }
}

/// What is counted is that of the later state.
fn between(from: Reinforced, mut to: Reinforced, share: f64) -> Reinforced {
    let mix = |from: f64, to: &mut f64| *to = from + share * (*to - from);
    mix(from.steel_stress, &mut to.steel_stress);
    mix(from.mean_width, &mut to.mean_width);
    mix(from.width_at_bars, &mut to.width_at_bars);
    mix(from.width_at_surface, &mut to.width_at_surface);
    for (from, to) in from
        .code_widths
        .into_iter()
        .flatten()
        .zip(to.code_widths.iter_mut().flatten())
    {
        mix(from, to);
    }
    to
}
