//! The rows of the curve at which something happens.

use crackel_mechanics::{Model, Step};
use serde::{Deserialize, Serialize};

/// The row of the curve at which something happens.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mark {
    /// Its step.
    pub step: usize,
    /// The force of the summary's `peak_load`.
    pub force: f64,
    /// Its displacement.
    pub displacement: f64,
    /// The stage, counted from one.
    #[serde(default)]
    pub stage: usize,
    /// The load factor of that stage.
    #[serde(default)]
    pub factor: f64,
    /// The day, if there is a clock.
    #[serde(default)]
    pub day: Option<f64>,
    /// The level of the stage's first load, if that is water.
    #[serde(default)]
    pub level: Option<f64>,
}

impl Mark {
    pub(crate) fn at(model: &Model, step: &Step, load: usize) -> Self {
        let lead = model.stages[step.stage].loads.first();
        Self {
            step: step.number,
            force: step.loads[load].force,
            displacement: step.loads[load].displacement,
            stage: step.stage + 1,
            factor: step.factor,
            day: step.day(),
            level: lead.and_then(|&it| model.water_level(it, step.loads[it].factor)),
        }
    }

    /// The same step, with the figures at a `fraction` of the way to it from the one `before`.
    pub(crate) fn back_towards(self, before: Self, fraction: f64) -> Self {
        let between = |from: f64, to: f64| from + fraction * (to - from);
        Self {
            force: between(before.force, self.force),
            displacement: between(before.displacement, self.displacement),
            factor: between(
                if before.stage == self.stage {
                    before.factor
                } else {
                    0.0
                },
                self.factor,
            ),
            level: self.level.map(|to| between(before.level.unwrap_or(to), to)),
            ..self
        }
    }

    /// The step that first shows an event, or the one before if the force fell or the member jumped on the way.
    pub(crate) fn of_event(model: &Model, steps: &[Step], shown: usize, load: usize) -> Self {
        let [before, after] = [shown.saturating_sub(1), shown].map(|step| &steps[step]);
        let size = |step: &Step| step.loads[load].force.abs();
        let fell = before.stage == after.stage && (after.jump || size(after) < size(before));
        Self::at(model, if fell { before } else { after }, load)
    }
}
