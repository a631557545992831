//! The load that a test drives to failure, and its peak.

use crackel_mechanics::{Action, Control, Model, Step};

/// A change of force within the tolerance on the strengths has no sense of its own: cracks of an earlier stage settle.
const TRACE: f64 = 2e-3;

/// The load of the last stage up to this one that does more than take loads back. Of several it is the model's
/// first, or else the stage's first, but the weight only if there is no other.
pub fn load(model: &Model, stage: usize) -> usize {
    let stages = &model.stages[..=stage];
    let takes_back = |index: &usize| {
        let applied = |load: &usize| {
            stages[..*index]
                .iter()
                .any(|earlier| earlier.loads.contains(load))
        };
        let falls = matches!(&stages[*index].control, Control::Factor { history } if history.iter().all(|&factor| factor <= 0.0));
        falls && stages[*index].loads.iter().all(applied)
    };
    let loads = &stages[(0..=stage)
        .rfind(|index| !takes_back(index))
        .unwrap_or(stage)]
    .loads;
    let rank = |&load: &usize| match &model.loads[load].action {
        Action::Platen(platen) if platen.is_idle() => 3,
        Action::SelfWeight(_) => 2,
        _ => usize::from(load > 0),
    };
    loads.iter().copied().min_by_key(rank).unwrap_or(0)
}

/// That load at the last of some steps, and the step of its greatest force in the stages that drive it. That force
/// counts in the sense in which they first change it: in a cycle, a closed crack may carry far more the other way.
pub fn peak<'a>(model: &Model, steps: &'a [Step]) -> (usize, &'a Step) {
    let load = load(model, steps[steps.len() - 1].stage);
    let force = |step: &Step| step.loads[load].force;
    let trace = TRACE
        * steps
            .iter()
            .map(|step| force(step).abs())
            .fold(0.0, f64::max);
    let driven = steps
        .iter()
        .filter(|step| model.stages[step.stage].loads.contains(&load));
    let mut moved = driven.skip_while(|step| change(steps, step, load).abs() <= trace);
    let Some(first) = moved.next() else {
        return (load, &steps[0]);
    };
    let sense = change(steps, first, load).signum();
    (
        load,
        moved.fold(first, |peak, step| {
            if sense * force(step) > sense * force(peak) {
                step
            } else {
                peak
            }
        }),
    )
}

/// How far the test's last load has come in a step, which is greatest at about its peak.
pub fn height(model: &Model, steps: &[Step], step: usize) -> f64 {
    let (load, step) = (load(model, model.stages.len() - 1), &steps[step]);
    let driven = model.stages[step.stage].loads.contains(&load);
    if driven {
        change(steps, step, load).abs()
    } else {
        0.0
    }
}

/// The change of a load's force from the start of a step's stage.
fn change(steps: &[Step], step: &Step, load: usize) -> f64 {
    let start = steps
        .partition_point(|other| other.stage < step.stage)
        .saturating_sub(1);
    step.loads[load].force - steps[start].loads[load].force
}
