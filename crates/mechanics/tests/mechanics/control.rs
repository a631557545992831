//! Jumps, stop rules, adaptive steps, and runs that cannot go on.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crackel_mechanics::{Action, Analysis, Control, Model, Stop};

use crate::specimens::*;

/// Three times as long as a bar that just snaps back.
fn long_bar(action: Action) -> Model {
    let mut model = bar(grid([100, 1], 10.0), concrete(), action, 50);
    model.strength_factors = (0..100)
        .map(|cell| if cell == 50 { 1.0 } else { 2.0 })
        .collect();
    model
}

const PEAK: f64 = STRENGTH * 10.0 * THICKNESS;

#[test]
fn displacement_control_passes_a_snap_back_as_a_jump_and_says_so() {
    let analysis = run(long_bar(pull(0.33)));
    assert_eq!(analysis.steps().iter().filter(|step| step.jump).count(), 1);
    assert!(
        analysis
            .warnings()
            .iter()
            .any(|warning| warning.code == "jump")
    );
    assert_near(peak(&analysis), PEAK, 0.01);
    let energy = last(&analysis).energy;
    assert_near(energy.fracture, ENERGY * 10.0 * THICKNESS, 0.01);
    assert!(energy.released > 0.3 * energy.external);
    assert_balanced(&analysis);
}

#[test]
fn a_force_beyond_the_strength_stops_at_the_peak_with_a_reason() {
    let mut analysis = Analysis::new(long_bar(Action::Force([1.3 * PEAK, 0.0]))).unwrap();
    let stop = analysis.finish().unwrap_err();
    assert!(
        stop.to_string()
            .contains("more than the specimen can carry"),
        "{stop}"
    );
    assert_near(last(&analysis).loads[0].force, PEAK, 0.01);
    assert_balanced(&analysis);
}

#[test]
fn arc_length_follows_a_force_until_the_bar_is_broken() {
    let mut model = long_bar(Action::Force([1.3 * PEAK, 0.0]));
    model.stages[0].control = Control::ArcLength;
    let analysis = run(model);
    assert_near(peak(&analysis), PEAK, 0.01);
    assert!(
        last(&analysis).loads[0].force < 0.01 * PEAK
            && analysis.steps().iter().all(|step| !step.jump)
    );
    assert_near(
        last(&analysis).energy.fracture,
        ENERGY * 10.0 * THICKNESS,
        0.02,
    );
}

#[test]
fn adaptive_steps_resolve_a_peak_that_equal_ones_miss() {
    let [fine, coarse, adaptive] =
        [(300, false), (3, false), (3, true)].map(|(steps, adaptive)| {
            let mut model = notched_plate(5.0);
            (model.stages[0].steps, model.stages[0].adaptive) = (steps, adaptive);
            run(model)
        });
    assert!(peak(&coarse) < 0.9 * peak(&fine));
    assert_near(peak(&adaptive), peak(&fine), 0.01);
    assert!(adaptive.steps().len() < 60);
}

#[test]
fn stop_rules_end_the_stage_at_the_first_step_that_meets_them() {
    let mut model = notched_plate(5.0);
    model.stages[0].stop_at_peak_fraction = Some(0.7);
    let analysis = run(model);
    let [.., before, after] = forces(&analysis)[..] else {
        panic!()
    };
    assert!(after < 0.7 * peak(&analysis) && before >= 0.7 * peak(&analysis));

    let mut model = notched_plate(5.0);
    model.stages[0].stop_at_crack_width = Some(0.03);
    let widest = run(model)
        .segments()
        .iter()
        .map(|segment| segment.opening)
        .fold(0.0, f64::max);
    assert!((0.03..0.035).contains(&widest), "{widest}");
}

#[test]
fn an_interrupted_analysis_goes_on_as_if_nothing_had_happened() {
    let (mut analysis, flag) = (
        Analysis::new(notched_plate(5.0)).unwrap(),
        Arc::new(AtomicBool::new(false)),
    );
    analysis.interrupt_on(flag.clone());
    (0..9).for_each(|_| _ = analysis.advance().unwrap());
    flag.store(true, Ordering::Relaxed);
    assert_eq!(analysis.advance().unwrap_err(), Stop::Interrupted);
    flag.store(false, Ordering::Relaxed);
    assert!(analysis.finish().unwrap() == run(notched_plate(5.0)).steps());
}
