//! The state at the end of each stage.

use crackel_mechanics::{Action, Analysis, Step};
use serde::{Deserialize, Serialize};

/// The state at the end of a stage, or where the run stopped in it, or on a day that the problem names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StageState {
    /// The stage, counted from one.
    pub stage: usize,
    /// The step.
    pub step: usize,
    /// The day, if there is a clock.
    #[serde(default)]
    pub day: Option<f64>,
    /// Its load factor there.
    pub factor: f64,
    /// The loads that have acted so far.
    pub loads: Vec<LoadState>,
    /// How far the point has moved that has moved farthest.
    pub deflection: f64,
    /// Its displacement in x and y.
    pub displacement: [f64; 2],
    /// Its place.
    pub at: [f64; 2],
    /// The greatest tension in any bar, if there are bars.
    pub steel_stress: Option<f64>,
    /// The number of cracks.
    pub cracks: usize,
    /// The greatest width of any.
    pub greatest_crack_width: f64,
    /// That of the radial cracks of a body of revolution, which count in the width but not in the number.
    #[serde(default)]
    pub radial_crack_width: Option<f64>,
    /// What the stage has added and removed as it began, in words.
    #[serde(default)]
    pub changes: Option<String>,
    /// Whether the energy account leaves these figures in no doubt.
    pub trusted: bool,
}

/// A load at the end of a stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LoadState {
    /// Its name.
    pub name: String,
    /// Whether the stage changes it.
    pub driven: bool,
    /// Its factor, over all stages so far.
    pub factor: f64,
    /// Its force; `None` for a temperature, a shrinkage or a prestress.
    pub force: Option<f64>,
    /// Its pressure, if it is an even one.
    pub pressure: Option<f64>,
    /// Its level, if it is water.
    pub level: Option<f64>,
}

/// A checkpoint of format 2 has not kept the ends of its earlier stages, so those are left out.
pub(crate) fn states(analysis: &Analysis, doubts: &[Option<String>]) -> Vec<StageState> {
    let ends = analysis
        .steps()
        .chunk_by(|a, b| a.stage == b.stage)
        .flat_map(<[_]>::last);
    states_at(ends, analysis, doubts)
}

/// Those at the last step of each day that is wanted, as far as the run has come.
pub(crate) fn on_days(analysis: &Analysis, doubts: &[Option<String>]) -> Vec<StageState> {
    let last_of = |day: &f64| analysis.steps().iter().rfind(|it| it.time == *day);
    states_at(
        analysis.model().wanted_days.iter().filter_map(last_of),
        analysis,
        doubts,
    )
}

fn states_at<'a>(
    chosen: impl Iterator<Item = &'a Step>,
    analysis: &Analysis,
    doubts: &[Option<String>],
) -> Vec<StageState> {
    let steps = analysis.steps();
    let trace = (analysis.model().bars.first()).map_or(0.0, |bar| 1e-10 * bar.steel.young);
    let states = chosen.filter_map(|step| {
        let is_last = step.number + 1 == steps.len();
        let extremes = (step.extremes).or_else(|| is_last.then(|| analysis.extremes()))?;
        Some(StageState {
            stage: step.stage + 1,
            step: step.number,
            day: step.day(),
            factor: step.factor,
            loads: loads(analysis, step),
            deflection: extremes.displacement[0].hypot(extremes.displacement[1]),
            displacement: extremes.displacement,
            at: extremes.at,
            // A stress of rounding's size is none.
            steel_stress: step
                .reinforced
                .map(|it| it.steel_stress * f64::from(it.steel_stress > trace)),
            cracks: extremes.cracks,
            greatest_crack_width: extremes.crack_width,
            radial_crack_width: step.radial_cracks.map(|it| it.width),
            changes: crate::life::changes(analysis.model(), step.stage),
            trusted: doubts[step.number].is_none(),
        })
    });
    states.collect()
}

fn loads(analysis: &Analysis, step: &Step) -> Vec<LoadState> {
    let model = analysis.model();
    let stages = &model.stages[..=step.stage];
    let acting = model.loads.iter().enumerate().filter(|(index, load)| {
        !load.action.is_idle() && stages.iter().any(|stage| stage.loads.contains(index))
    });
    // What is left of a force that was taken back is rounding.
    let force = |load: usize| {
        let greatest = analysis
            .steps()
            .iter()
            .map(|it| it.loads[load].force.abs())
            .fold(0.0, f64::max);
        Some(step.loads[load].force)
            .filter(|it| it.abs() > 1e-6 * greatest)
            .unwrap_or(0.0)
    };
    let states = acting.map(|(index, load)| LoadState {
        name: load.name.clone(),
        driven: stages[step.stage].loads.contains(&index),
        factor: step.loads[index].factor,
        force: (load.action.is_external()).then(|| force(index)),
        pressure: match load.action {
            Action::Pressure(pressure) => Some(pressure * step.loads[index].factor),
            _ => None,
        },
        level: model.water_level(index, step.loads[index].factor),
    });
    states.collect()
}
